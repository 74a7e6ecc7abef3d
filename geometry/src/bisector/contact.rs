//! Exact common points of the curves.

use std::collections::BTreeSet;

use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason};

use super::arc::{Arc, Frame, Rect, cross, meet, size};
use super::curve::{Curve, Piece, Vector, corners};
use super::exact::{quotient, zeros};
use super::feet::{Feet, Pair};
use crate::polynomials::embedded;
use crate::range::Range;

/// Two arcs are halved so often in all before exact algebra looks for a tangency.
const DEPTH: usize = 20;

/// In the parameters of both pieces.
pub(super) fn equations(a: &Piece, b: &Piece) -> Vec<Polynomial> {
    (0..2).map(|k| &product(&a.numerators[k], &b.weight) - &product(&a.weight, &b.numerators[k])).collect()
}

/// Of a polynomial in the first of two variables and one in the second.
pub(super) fn product(first: &Polynomial, second: &Polynomial) -> Polynomial {
    &embedded(first, 0, 2) * &embedded(second, 1, 2)
}

fn may_touch(a: &Arc, b: &Arc, depth: usize) -> bool {
    let are_oblique = || {
        let mut signs = a.tangents().flat_map(|own| b.tangents().map(move |other| cross(own, other).is_positive()));
        signs.next().flatten().is_some_and(|first| signs.all(|sign| sign == Some(first)))
    };
    let (large, small) = if size(a.bounds) < size(b.bounds) { (b, a) } else { (a, b) };
    meet(a.bounds, b.bounds)
        && !are_oblique()
        && (depth == 0 || large.halves().iter().any(|half| may_touch(half, small, depth - 1)))
}

/// The points with rational parameters at which a wall is the normal of a piece.
fn feet_of_walls(piece: &Piece, arc: &Arc, region: &[Enclosure], frame: &Frame, meter: &Meter) -> Vec<Vector> {
    let mut points = Vec::new();
    for (axis, across) in [(0, 1), (1, 0)] {
        let slopes = arc.tangents().map(|tangent| tangent[axis]).reduce(Range::hull);
        for level in [region[across].lo(), region[across].hi()] {
            if slopes.and_then(Range::is_positive).is_none() && arc.bounds[across].meets(frame.inward(across, level)) {
                let height = &piece.numerators[across] - &piece.weight.scaled(level);
                let found = zeros(vec![height, piece.tangent[axis].clone()], meter).unwrap_or_default();
                points.extend(found.iter().filter_map(|at| Some(piece.at(at[0].as_rational()?))));
            }
        }
    }
    points
}

/// The rational parameters at which a piece is found to pass through a point.
fn passes(piece: &Piece, point: &Vector, meter: &Meter) -> Vec<Rational> {
    let found = zeros(piece.offset(point).into(), meter).unwrap_or_default();
    found.iter().filter_map(|at| at[0].as_rational().cloned()).collect()
}

/// The same curves, with a joint on both wherever one has a joint on the other, they touch at a rational parameter,
/// or they meet in a corner of the box or where a wall is a normal. What is not found within the work only leaves its
/// cell undecided.
pub(super) fn hinged(curves: &[Curve; 2], region: &[Enclosure], meter: &Meter) -> [Curve; 2] {
    let frame = Frame::new(curves);
    let Pair([on_a, on_b]) = Pair::all(curves, &frame);
    let is_on = |point: &Vector, curve: &Curve, feet: &Feet| {
        let place = frame.place(point);
        let mut near = curve.pieces.iter().zip(&feet.arcs).filter(|(_, arc)| meet(place, arc.bounds));
        near.any(|(piece, _)| !passes(piece, point, meter).is_empty())
    };
    let is_common = |point: &Vector| is_on(point, &curves[0], &on_a) && is_on(point, &curves[1], &on_b);
    let mut common = BTreeSet::from_iter(corners(region).into_iter().filter(is_common));
    for (own, feet, other, others) in [(&curves[0], &on_a, &curves[1], &on_b), (&curves[1], &on_b, &curves[0], &on_a)] {
        let joints = BTreeSet::from_iter(other.joints.iter().map(|joint| &joint.at));
        let on_walls =
            own.pieces.iter().zip(&feet.arcs).flat_map(|(piece, arc)| feet_of_walls(piece, arc, region, &frame, meter));
        let points = own.joints.iter().map(|joint| joint.at.clone()).chain(on_walls);
        common.extend(points.filter(|point| joints.contains(point) || is_on(point, other, others)));
    }
    for (a, own) in curves[0].pieces.iter().zip(&on_a.arcs).take_while(|_| meter.charge(on_b.arcs.len() as u64).is_ok())
    {
        for (b, _) in curves[1].pieces.iter().zip(&on_b.arcs).filter(|(_, other)| may_touch(own, other, DEPTH)) {
            let mut all = equations(a, b);
            all.push(&product(&a.tangent[0], &b.tangent[1]) - &product(&a.tangent[1], &b.tangent[0]));
            let found = zeros(all, meter).unwrap_or_default();
            common.extend(found.iter().filter_map(|at| Some(a.at(at[0].as_rational()?))));
        }
    }
    let points: Vec<(&Vector, Rect)> = common.iter().map(|point| (point, frame.place(point))).collect();
    [(0, &on_a), (1, &on_b)].map(|(side, feet)| {
        curves[side].cut(|index, piece| {
            let near = points.iter().filter(|(_, place)| meet(*place, feet.arcs[index].bounds));
            near.flat_map(|(point, _)| passes(piece, point, meter)).collect()
        })
    })
}

/// A box that `is_fit` around a common point of the pieces that these feet are on.
pub(super) fn crossing(
    curves: &[Curve; 2],
    feet: &Pair,
    is_fit: impl Fn(&[Enclosure]) -> Option<bool>,
    meter: &Meter,
) -> Result<Vec<Enclosure>, Reason> {
    let [on_a, on_b] = feet.0.each_ref().map(Feet::pieces);
    for (a, b) in on_a.iter().flat_map(|&a| on_b.iter().map(move |&b| (&curves[0].pieces[a], &curves[1].pieces[b]))) {
        for mut at in zeros(equations(a, b), meter)? {
            let around = |at: &Algebraic| a.numerators.iter().map(|x| quotient(x, &a.weight, at)).collect();
            for bits in (6..20).map(|round| 1u32 << round) {
                meter.charge(u64::from(bits).pow(2))?;
                at[0].refine(&(Rational::from(1) >> bits));
                let Some(bounds): Option<Vec<Enclosure>> = around(&at[0]) else { continue };
                match is_fit(&bounds) {
                    Some(true) => return Ok(bounds),
                    Some(false) => break,
                    None => {}
                }
            }
        }
    }
    Err(Reason::Precision)
}
