//! The points of one infinite cone that are nearest to another, and farthest from it.

use verispline_kernel::{Enclosure, Rational};

use super::field::Field;
use super::grid::Grid;
use crate::boxes::reciprocal;
use crate::vector::{cross, dot, is_zero, minus, moved, nth_normal, rejection, squared};

/// A cone and its slope.
pub(super) type Cone<'a> = (&'a Field, &'a Rational);

type Vector = [Enclosure; 3];

/// The bilinear form whose square is negative inside the cone.
fn form((cone, slope): Cone, u: &[Rational], v: &[Rational]) -> Rational {
    dot(u, v) - (slope.clone().square() + 1u32) * dot(u, &cone.axis) * dot(v, &cone.axis) / squared(&cone.axis)
}

/// Whether a line in this direction stays within a bounded distance of the cone.
pub(super) fn runs_along(cone: Cone, direction: &[Rational]) -> bool {
    form(cone, direction, direction).is_zero()
}

/// A point within a step of where `a` is nearest to `b`; `None` if their distance is zero.
///
/// If their half-angles add up to the angle between the axes or more, one has a line that passes into the other, or
/// they close in along a common direction. Otherwise the signed distance to `b` has a least value on `a`: on the axis of
/// `b`, at the apex of `a`, or where the two have parallel tangent planes.
pub(super) fn nearest(a: Cone, b: Cone, grid: Grid) -> Option<Vec<Rational>> {
    let cosine_squared = dot(&a.0.axis, &b.0.axis).square() / squared(&a.0.axis) / squared(&b.0.axis);
    let lean = 1u32 - Rational::from(a.1 * b.1);
    let secants = (a.1.clone().square() + 1u32) * (b.1.clone().square() + 1u32);
    if !lean.is_positive() || secants * &cosine_squared >= lean.square() {
        return None;
    }
    let (offset, axis) = (minus(&b.0.origin, &a.0.origin), &b.0.axis);
    if form(a, &offset, axis).square() >= form(a, &offset, &offset) * form(a, axis, axis) {
        return None;
    }
    let narrowed = |signs| {
        let attempts =
            (1..).filter_map(|round| facing(a, b, &cosine_squared, signs, Grid { bits: grid.bits << round }));
        let mut narrow = attempts.filter(|point| point.iter().all(|side| side.width() <= grid.step() / 2u32));
        narrow.next().into_iter().flatten().map(|side| grid.round(&side.midpoint())).collect()
    };
    let points = [[1, 1], [1, -1], [-1, 1], [-1, -1]].map(narrowed).into_iter().chain([a.0.origin.clone()]);
    let (least, point) = points.map(|point: Vec<Rational>| (b.0.signed(&point, grid).hi().clone(), point)).min()?;
    (least > grid.step() * -2i32).then_some(point)
}

/// The point of `a` that faces `b` along one of the four normals `n` that they share; `None` if the grid is too coarse.
///
/// With unit axes, `n·a` and `±n·b` are the sines of the half-angles. The lines that these tangent planes touch are not
/// parallel, since the cones share no direction.
fn facing(a: Cone, b: Cone, cosine_squared: &Rational, signs: [i32; 2], grid: Grid) -> Option<Vector> {
    let [u, v] = [a, b].map(|(cone, _)| grid.unit(&cone.axis));
    let sine = |slope: &Rational| grid.root(&(slope.clone().square() / (slope.clone().square() + 1u32)));
    let (s, t) = (sine(a.1), &sine(b.1) * &Enclosure::point(signs[0]));
    let product = |p: &[Enclosure], q: &[Enclosure]| &(&(&p[0] * &q[0]) + &(&p[1] * &q[1])) + &(&p[2] * &q[2]);
    let normal =
        |p: &[Enclosure], q: &[Enclosure]| [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &(&p[i] * &q[j]) - &(&p[j] * &q[i]));
    let (cosine, factor) = (product(&u, &v), Enclosure::point((1u32 - cosine_squared.clone()).recip()));
    let (x, y) = (&(&s - &(&cosine * &t)) * &factor, &(&t - &(&cosine * &s)) * &factor);
    let rest = &(&(&Enclosure::point(1) - &(&x * &s)) - &(&y * &t)) * &factor;
    let (z, w) = (&grid.root_of(&rest) * &Enclosure::point(signs[1]), normal(&u, &v));
    let n = [0, 1, 2].map(|k| &(&(&x * &u[k]) + &(&y * &v[k])) + &(&z * &w[k]));
    let [line, other] = [(&u, &s), (&v, &t)].map(|(axis, sine)| [0, 1, 2].map(|k| &axis[k] - &(sine * &n[k])));
    let (across, offset) = (normal(&other, &n), minus(&b.0.origin, &a.0.origin));
    let speed = Some(product(&line, &across)).filter(|speed| speed.least_magnitude().is_positive())?;
    let time = &product(&Vec::from_iter(offset.iter().map(Enclosure::point)), &across) * &reciprocal(&speed);
    Some([0, 1, 2].map(|k| &Enclosure::point(&a.0.origin[k]) + &(&time * &line[k])))
}

pub(super) fn are_translates(a: Cone, b: Cone) -> bool {
    a.1 == b.1 && is_zero(&cross(&a.0.axis, &b.0.axis))
}

/// A point within a step of where `a` is farthest from its translate `b`.
///
/// A shift by `δ` along the axis and `ε` across it changes the signed distance by at most `δ sin α + ε cos α`. That is
/// attained on the far side, level with the apex of `b` and at any number of axes `beyond` it. Without `ε` every
/// side is the far one, and `turn` picks one.
pub(super) fn farthest(a: Cone, b: Cone, beyond: &Rational, turn: u32, grid: Grid) -> Vec<Rational> {
    let offset = minus(&b.0.origin, &a.0.origin);
    let along = dot(&offset, &a.0.axis) / squared(&a.0.axis);
    let along = if along.is_negative() { along - beyond } else { along + beyond };
    let (level, across) = (moved(&a.0.origin, &along, &a.0.axis), rejection(&offset, &[&a.0.axis]));
    let outward = if is_zero(&across) { nth_normal(&a.0.axis, turn) } else { across };
    minus(&level, &grid.scaled_to(&outward, &((along * a.1).square() * squared(&a.0.axis))))
}
