//! Two primitives, whose intersection may be unbounded.
//!
//! Space is covered by the points `(X, Y, Z, W)` with `W > 0` on the surface of the cube `[−1, 1]⁴`: one facet for the
//! middle and six for the directions. The equations keep their degrees there, and infinity is the wall `W = 0`.

use std::sync::Arc;

use verispline_kernel::solver::{self, AxisImage, Face, Gluing, Inequality, Piece, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::field::Field;
use super::fit::{Pieces, Sample, Tracer};
use super::operand::Implicit;
use super::reading::{Run, is_within};
use super::substitution::homogenized;
use crate::{Answer, Branch, Point, Settings, Shape, Undecided, solve};

/// Of a curve that goes to infinity, the part with `W` above this is given.
const HORIZON: (i32, i32) = (1, 8);

/// The coordinate that each facet fixes, and at which end.
const FACETS: [(usize, Side); 7] = [
    (3, Side::Upper),
    (0, Side::Lower),
    (0, Side::Upper),
    (1, Side::Lower),
    (1, Side::Upper),
    (2, Side::Lower),
    (2, Side::Upper),
];

/// The point is `center + scale·(X, Y, Z)/W`.
pub(super) struct Space {
    forms: Vec<Polynomial>,
    pub(super) center: [Rational; 3],
    pub(super) scale: Rational,
}

/// The coordinates that are a facet's variables.
fn coordinates(facet: usize) -> impl Iterator<Item = usize> {
    (0..4).filter(move |&k| k != FACETS[facet].0)
}

/// All four coordinates, from a facet's variables.
pub(super) fn lifted<T>(facet: usize, variables: impl IntoIterator<Item = T>, fixed: impl FnOnce(i32) -> T) -> Vec<T> {
    let mut all: Vec<T> = variables.into_iter().collect();
    all.insert(FACETS[facet].0, fixed(if FACETS[facet].1 == Side::Lower { -1 } else { 1 }));
    all
}

impl Space {
    /// The middle facet holds what is finite of both shapes, and is placed off centre so that its walls meet nothing.
    pub(super) fn new(shapes: [&Implicit; 2]) -> Space {
        let [a, b] = shapes.map(|each| Field::of(&each.shape));
        let reach = (a.origin - b.origin).amax() + a.size().max(b.size());
        let scale = Rational::from_f64(if reach > 0.0 { (reach.log2().ceil() + 1.0).exp2() } else { 1.0 });
        let scale = scale.filter(Rational::is_positive).unwrap_or(1.into());
        let center = [(0, 3), (1, 7), (2, 13)].map(|(k, shift)| {
            let steps = Rational::from_f64(a.origin[k]).unwrap_or_default() / &scale * 8u32;
            (steps.round() / 8u32 + Rational::from((shift, 101))) * &scale
        });
        let moved = |k: usize| &Polynomial::variable(3, k).scaled(&scale) + &Polynomial::constant(3, &center[k]);
        let equations = shapes.iter().flat_map(|each| each.equations());
        let forms = equations.map(|equation| homogenized(&equation.compose(3, &[0, 1, 2].map(moved)))).collect();
        Space { forms, center, scale }
    }

    /// The image of the part of a box where `W` is at least `least`.
    pub(super) fn enclose(&self, facet: usize, bounds: &[Enclosure], least: &Rational) -> Option<Vec<Enclosure>> {
        let all = lifted(facet, bounds.iter().cloned(), Enclosure::point);
        let w = all[3].intersection(&Enclosure::new(least, 1))?;
        let factor = Enclosure::new(&self.scale / w.lo(), &self.scale / w.hi());
        Some((0..3).map(|k| &(&all[k] * &factor) + &Enclosure::point(&self.center[k])).collect())
    }

    fn branch(&self, branch: &solver::Branch, horizon: &Rational) -> Branch {
        let mut result = Branch { closed: branch.closed, ..Branch::default() };
        let reaches_infinity = |segment: &solver::Segment| segment.patch > 0 && segment.fractions(2)[0] <= 0.0;
        result.unbounded =
            branch.ends.contains(&None) && !branch.closed && branch.segments.iter().any(reaches_infinity);
        let least = if result.unbounded { horizon.clone() } else { Rational::from(1) >> 4096u32 };
        let (center, scale) = (self.center.each_ref().map(Rational::to_f64), self.scale.to_f64());
        for segment in &branch.segments {
            result.enclosure.extend(self.enclose(segment.patch, &segment.enclosure(), &least));
            let points = segment.path.iter().skip(usize::from(!result.path.is_empty()));
            let points = points.map(|point| lifted(segment.patch, point.iter().copied(), f64::from));
            let visible = points.filter(|all| all[3] > least.to_f64());
            result.path.extend(visible.map(|all| (0..3).map(|k| center[k] + scale * all[k] / all[3]).collect()));
        }
        if let ([first, .., last], true) = (&mut result.path[..], branch.closed) {
            last.clone_from(first);
        }
        result
    }
}

impl System for Space {
    fn variables(&self) -> usize {
        3
    }

    fn patches(&self) -> Vec<usize> {
        (0..FACETS.len()).collect()
    }

    fn domain(&self, facet: usize) -> Arc<[Enclosure]> {
        coordinates(facet).map(|k| Enclosure::new(if k == 3 { 0 } else { -1 }, 1)).collect()
    }

    fn piece(&self, facet: usize) -> Piece {
        let all = lifted(facet, (0..3).map(|k| Polynomial::variable(3, k)), |value| Polynomial::constant(3, value));
        let equations = self.forms.iter().map(|form| form.compose(3, &all)).collect();
        Piece { equations, inequalities: vec![Inequality { polynomial: all[3].clone(), strict: true }] }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let walls = lifted(face.patch(), face.walls().iter().copied(), |_| Some(FACETS[face.patch()].1));
        let mut facets = (0..FACETS.len()).filter(|&facet| walls[FACETS[facet].0] == Some(FACETS[facet].1));
        let first = facets.next().unwrap_or(face.patch());
        let mut gluing = Gluing::alone(Face::new(first, coordinates(first).map(|k| walls[k])));
        let image =
            |k: usize| AxisImage { axis: coordinates(first).position(|own| own == k).unwrap_or(0), reversed: false };
        gluing.axes = coordinates(face.patch()).map(image).collect();
        (gluing.is_shared, gluing.is_border) = (facets.next().is_some(), walls[3] == Some(Side::Lower));
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

pub(super) fn intersect(a: &Implicit, b: &Implicit, settings: &Settings) -> Answer {
    let space = Space::new([a, b]);
    let mut inner = settings.clone();
    inner.tolerance /= space.scale.clone().max(1.into()) * 8u32;
    inner.samples = inner.samples.max(3);
    if let [first, second] = &space.forms[..]
        && first.terms().zip(second.terms()).next().is_some_and(|((_, p), (_, q))| first.scaled(q) == second.scaled(p))
    {
        let mut answer = Answer { status: solve::status(&Default::default(), settings), ..Answer::default() };
        (answer.summary.topology.dimension, answer.summary.topology.components) = (Some(2), Some(1));
        return answer;
    }
    let least = Rational::from(1) >> 4096u32;
    let mut rounds = 0;
    loop {
        let solution = solve::solution(&space, &inner);
        let mut answer =
            Answer { status: solve::status(&solution, settings), cells: solution.cells, ..Answer::default() };
        let point = |vertex: &solver::Vertex| {
            let bounds = space.enclose(vertex.patch, &vertex.bounds, &least)?;
            Some(Point { bounds, branches: vertex.branches, singular: vertex.singular, ..Point::default() })
        };
        (answer.points, answer.vertices) =
            solution.vertices.iter().filter_map(point).partition(|point| point.branches == 0);
        rounds += 1;
        let is_tight =
            answer.points.iter().chain(&answer.vertices).all(|point| is_within(&point.bounds, &settings.tolerance));
        if !is_tight && rounds < 8 && solution.undecided.is_empty() && settings.backend.is_rigorous() {
            inner.tolerance >>= 32u32 << rounds;
            continue;
        }
        answer.summary.topology = solution.topology.clone();
        let outer =
            solution.vertices.iter().filter(|vertex| vertex.patch > 0).map(|vertex| vertex.bounds[2].lo().clone());
        let horizon =
            outer.filter(Rational::is_positive).fold(Rational::from(1), Rational::min) * Rational::from(HORIZON);
        answer.branches = solution.branches.iter().map(|branch| space.branch(branch, &horizon)).collect();
        let undecided = solution.undecided.iter().map(|each| {
            let least = (each.bounds[2].hi().clone() >> 64u32).max(least.clone());
            let bounds = space.enclose(each.patch, &each.bounds, &least.min(1.into()));
            Undecided {
                bounds: bounds.unwrap_or_else(|| space.center.iter().map(Enclosure::point).collect()),
                reason: each.reason,
            }
        });
        answer.undecided = undecided.collect();
        fit_branches(&mut answer, [a, b], settings);
        return answer;
    }
}

/// Fits cubics along the branches' paths.
pub(super) fn fit_branches(answer: &mut Answer, shapes: [&Implicit; 2], settings: &Settings) {
    if shapes.iter().any(|each| matches!(*each.shape, Shape::Point(_))) {
        return;
    }
    let fields = shapes.map(|each| Field::of(&each.shape));
    let probe = |&[x, y, z, _]: &[f64; 4]| {
        let [(first, across), (second, along)] = fields.each_ref().map(|field| field.at([x, y, z]));
        let mut sample = Sample::at([x, y, z], [first, second, 0.0]);
        for k in 0..3 {
            (sample.slopes[k], sample.motions[k][k], sample.speeds[k]) = ([across[k], along[k], 0.0], 1.0, 1.0);
        }
        sample
    };
    let is_tangential = answer.summary.topology.singular == Some(solver::Count::Infinite);
    let bounds = [[f64::MIN, f64::MAX]; 4];
    let (tolerance, size, limits) = (settings.fit, fields[0].reach().max(fields[1].reach()), &settings.limits);
    let tracer = Tracer { probe, variables: 3, equations: 2, bounds, is_tangential, tolerance, size, limits };
    let keep_ends = !answer.vertices.is_empty();
    for branch in &mut answer.branches {
        let (mut pieces, mut run) = (Pieces::default(), Run::default());
        tracer.follow(&branch.path, keep_ends && !branch.unbounded, &mut pieces);
        run.extend([None, None], &pieces);
        branch.fits.extend(run.finish());
    }
}
