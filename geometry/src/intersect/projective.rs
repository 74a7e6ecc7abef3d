//! The equations of two primitives on all of space.
//!
//! Space is covered by the points `(X, Y, Z, W)` with `W > 0` on the surface of the cube `[−1, 1]⁴`: one facet for the
//! middle and six for the directions. The equations keep their degrees there, and infinity is the wall `W = 0`.

use std::ops::Range;
use std::sync::Arc;

use verispline_kernel::solver::{AxisImage, Face, Gluing, Inequality, Piece, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::field::Field;
use super::operand::Implicit;
use crate::polynomials::homogenized;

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
#[derive(Clone)]
pub(super) struct Space {
    forms: Vec<Polynomial>,
    pub(super) center: [Rational; 3],
    pub(super) scale: Rational,
    facets: Range<usize>,
    /// The greatest `W`.
    depth: Rational,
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
        Space { forms, center, scale, facets: 0..FACETS.len(), depth: 1.into() }
    }

    /// The image of the part of a box where `W` is at least `least`.
    pub(super) fn enclose(&self, facet: usize, bounds: &[Enclosure], least: &Rational) -> Option<Vec<Enclosure>> {
        let all = lifted(facet, bounds.iter().cloned(), Enclosure::point);
        let w = all[3].intersection(&Enclosure::new(least, 1))?;
        let factor = Enclosure::new(&self.scale / w.lo(), &self.scale / w.hi());
        Some((0..3).map(|k| &(&all[k] * &factor) + &Enclosure::point(&self.center[k])).collect())
    }

    /// The points with `W` at least `least`, which is at most 1.
    pub(super) fn window(&self, least: &Rational) -> Vec<Enclosure> {
        let reach = Rational::from(&self.scale / least);
        self.center.iter().map(|middle| Enclosure::new(middle - &reach, middle + &reach)).collect()
    }

    /// The part where `W` is at most `depth`, which is below 1.
    pub(super) fn outskirts(&self, depth: Rational) -> Space {
        Space { facets: 1..FACETS.len(), depth, ..self.clone() }
    }

    /// Whether the two shapes are one surface.
    pub(super) fn is_one_surface(&self) -> bool {
        let [first, second] = &self.forms[..] else { return false };
        first.terms().zip(second.terms()).next().is_some_and(|((_, p), (_, q))| first.scaled(q) == second.scaled(p))
    }
}

/// The range of `W` on a box of a facet.
pub(super) fn nearness(facet: usize, bounds: &[Enclosure]) -> Enclosure {
    if facet == 0 { Enclosure::point(1) } else { bounds[2].clone() }
}

impl System for Space {
    fn variables(&self) -> usize {
        3
    }

    fn patches(&self) -> Vec<usize> {
        self.facets.clone().collect()
    }

    fn domain(&self, facet: usize) -> Arc<[Enclosure]> {
        coordinates(facet)
            .map(|k| if k == 3 { Enclosure::new(0, &self.depth) } else { Enclosure::new(-1, 1) })
            .collect()
    }

    fn piece(&self, facet: usize) -> Piece {
        let all = lifted(facet, (0..3).map(|k| Polynomial::variable(3, k)), |value| Polynomial::constant(3, value));
        let equations = self.forms.iter().map(|form| form.compose(3, &all)).collect();
        Piece { equations, inequalities: vec![Inequality { polynomial: all[3].clone(), strict: true }] }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let walls = lifted(face.patch(), face.walls().iter().copied(), |_| Some(FACETS[face.patch()].1));
        let mut facets = self.facets.clone().filter(|&facet| walls[FACETS[facet].0] == Some(FACETS[facet].1));
        let first = facets.next().unwrap_or(face.patch());
        let mut gluing = Gluing::alone(Face::new(first, coordinates(first).map(|k| walls[k])));
        let image =
            |k: usize| AxisImage { axis: coordinates(first).position(|own| own == k).unwrap_or(0), reversed: false };
        gluing.axes = coordinates(face.patch()).map(image).collect();
        gluing.is_shared = facets.next().is_some();
        gluing.is_border = walls[3].is_some_and(|side| side == Side::Lower || self.facets.start > 0);
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}
