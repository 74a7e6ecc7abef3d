//! A sweep that has no spline form against a primitive or another such sweep: all equations in `x`, `y`, `z` and each `t`.

use std::sync::Arc;

use verispline_kernel::solver::{Face, Gluing, Piece, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::operand::Implicit;
use super::repeats::Repeats;
use super::sweeps;
use crate::hierarchy::overlapping_pairs;
use crate::polynomials::embedded;
use crate::sweep::{Family, Span};
use crate::{Answer, Settings, Shape, Status, Undecided, solve};

struct Spatial<'a> {
    /// One or two.
    families: &'a [&'a Family],
    fixed: Vec<Polynomial>,
    /// No solution lies on a wall of `x`, `y` or `z`.
    domain: Arc<[Enclosure]>,
}

impl Spatial<'_> {
    fn columns(&self) -> usize {
        self.families.get(1).map_or(1, |family| family.spans.len())
    }

    fn spans(&self, patch: usize) -> [usize; 2] {
        [patch / self.columns(), patch % self.columns()]
    }
}

impl System for Spatial<'_> {
    fn variables(&self) -> usize {
        self.domain.len()
    }

    fn patches(&self) -> Vec<usize> {
        let bounds = |family: &Family| family.spans.iter().map(Span::bounds).enumerate().collect::<Vec<_>>();
        let second = self.families.get(1).map_or(vec![(0, crate::net::EVERYWHERE)], |family| bounds(family));
        overlapping_pairs(&bounds(self.families[0]), &second).into_iter().map(|[a, b]| a * self.columns() + b).collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.domain.clone()
    }

    fn piece(&self, patch: usize) -> Piece {
        let count = self.variables();
        let mut equations: Vec<Polynomial> = self.fixed.iter().map(|each| embedded(each, 0, count)).collect();
        for ((family, span), t) in self.families.iter().zip(self.spans(patch)).zip(3..) {
            let values = [0, 1, 2, t].map(|k| Polynomial::variable(count, k));
            equations.extend(family.spans[span].equations.iter().map(|each| each.compose(count, &values)));
        }
        Piece { equations, inequalities: Vec::new() }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let (mut spans, mut walls) = (self.spans(face.patch()), face.walls().to_vec());
        let (mut is_shared, mut is_border) = (false, walls[..3].iter().any(Option::is_some));
        for ((family, span), wall) in self.families.iter().zip(&mut spans).zip(&mut walls[3..]) {
            if let Some(side) = wall {
                let is_glued;
                (*span, *side, is_glued) = family.glue(*span, *side);
                (is_shared, is_border) = (is_shared || is_glued, is_border || !is_glued);
            }
        }
        let mut gluing = Gluing::alone(Face::new(spans[0] * self.columns() + spans[1], walls));
        (gluing.is_shared, gluing.is_border) = (is_shared, is_border);
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

fn extent_of_family(family: &Family) -> Option<[Enclosure; 3]> {
    let extents = family.spans.iter().map(|span| span.extent.clone());
    extents.reduce(|a, b| a.zip(b).map(|(a, b)| [0, 1, 2].map(|k| a[k].hull(&b[k]))))?
}

fn extent_of_primitive(shape: &Shape) -> Option<[Enclosure; 3]> {
    let (center, reach): (&[Rational], Rational) = match shape {
        Shape::Point(point) => (point.at(), 1.into()),
        Shape::Sphere(sphere) => (sphere.center(), sphere.radius().clone()),
        Shape::Torus(torus) => (torus.center(), (torus.major() + torus.minor()).into()),
        _ => return None,
    };
    let around = Enclosure::new(-reach.clone(), reach);
    Some([0, 1, 2].map(|k| &Enclosure::point(center.get(k).cloned().unwrap_or_default()) + &around))
}

/// `None` when no shape is known to be bounded.
pub(super) fn intersect(families: &[&Family], primitive: Option<&Implicit>, settings: &Settings) -> Option<Answer> {
    let extent = families
        .iter()
        .find_map(|family| extent_of_family(family))
        .or_else(|| extent_of_primitive(&primitive?.shape))?;
    // Uneven, so that the solver's first cuts miss planes of symmetry.
    let widened = |side: Enclosure| &side + &Enclosure::new(-side.width() / 7, side.width() / 16);
    let domain = extent.map(widened).into_iter().chain(families.iter().map(|_| Enclosure::new(0, 1))).collect();
    let system = Spatial { families, fixed: primitive.map(Implicit::equations).unwrap_or_default(), domain };
    let mut inner = settings.clone();
    inner.samples = inner.samples.max(3);
    let solution = solve::solution(&system, &inner);
    let places: Vec<Vec<Enclosure>> = solution.vertices.iter().map(|vertex| vertex.bounds[..3].to_vec()).collect();
    let unsure = sweeps::unsure(&solution, &places, |vertex| {
        let mut ends = families.iter().zip(system.spans(vertex.patch)).zip(&vertex.bounds[3..]);
        ends.any(|((family, span), t)| family.may_be_tip(span, t))
    });
    let mut answer = solve::answer(&solution, settings);
    super::reading::truncate(&mut answer, 3);
    for index in unsure.into_iter().filter(|_| settings.backend.is_rigorous()) {
        (answer.status, answer.summary) = (Status::Partial, Default::default());
        [&mut answer.points, &mut answer.vertices]
            .into_iter()
            .for_each(|list| list.retain(|each| each.bounds != places[index]));
        answer.undecided.push(Undecided { bounds: places[index].clone(), reason: Reason::Degenerate });
    }
    for (index, family) in families.iter().enumerate().filter(|_| settings.backend.is_rigorous()) {
        let span = &|patch| system.spans(patch)[index];
        let place = &|_, bounds: &[Enclosure]| bounds[..3].to_vec();
        let repeats = Repeats { system: &system, family, axis: 3 + index, span, place };
        for (bounds, reason) in repeats.find(&solution, &settings.limits) {
            (answer.status, answer.summary) = (Status::Partial, Default::default());
            answer.undecided.push(Undecided { bounds, reason });
        }
    }
    Some(answer)
}
