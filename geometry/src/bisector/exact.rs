//! Exact distances from rational points to the curves.

use verispline_backends::Algebra;
use verispline_kernel::solver::{self, ExactSet, Oracle};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use super::contact::product;
use super::curve::{Curve, Piece};
use super::feet::{Feet, Pair};
use crate::boxes::reciprocal;
use crate::vector::{minus, squared};

fn solved(equations: Vec<Polynomial>, cell: Vec<Enclosure>, meter: &Meter) -> Result<ExactSet, Reason> {
    let system = solver::Piece { equations, inequalities: Vec::new() };
    Ok(Algebra::default().decide(&system, &[cell], &[], meter)?.swap_remove(0))
}

/// The vertices of a solution set in the unit interval or square. They are all its points if those are finitely many.
pub(super) fn zeros(equations: Vec<Polynomial>, meter: &Meter) -> Result<Vec<Vec<Algebraic>>, Reason> {
    let cell = vec![Enclosure::new(0, 1); equations[0].variables()];
    Ok(solved(equations, cell, meter)?.vertices.into_iter().map(|vertex| vertex.point).collect())
}

/// The solutions in a box. Fails unless they are finitely many.
pub(super) fn finite_zeros(
    equations: Vec<Polynomial>,
    cell: Vec<Enclosure>,
    meter: &Meter,
) -> Result<Vec<Vec<Algebraic>>, Reason> {
    let set = solved(equations, cell, meter)?;
    let is_finite = set.edges.is_empty() && set.sheets.is_empty();
    is_finite.then(|| set.vertices.into_iter().map(|vertex| vertex.point).collect()).ok_or(Reason::Degenerate)
}

pub(super) fn sign_at(polynomial: &Polynomial, at: &[Algebraic], meter: &Meter) -> Result<Sign, Reason> {
    Algebra::default().sign(polynomial, at, meter)
}

/// Holds a quotient at a parameter, if that is narrow enough to show that the divisor is positive.
pub(super) fn quotient(above: &Polynomial, below: &Polynomial, at: &Algebraic) -> Option<Enclosure> {
    let [above, below] = [above, below].map(|each| each.range(std::slice::from_ref(at.interval())));
    below.lo().is_positive().then(|| &above * &reciprocal(&below))
}

/// A distance or its square, as a quotient of polynomials at a parameter where the divisor is positive.
pub(super) struct Distance {
    quotient: [Polynomial; 2],
    at: Algebraic,
}

impl Distance {
    pub(super) fn new(quotient: [Polynomial; 2], at: Algebraic) -> Distance {
        Distance { quotient, at }
    }

    pub(super) fn of(value: Rational) -> Distance {
        Distance::new([value, 1.into()].map(|each| Polynomial::constant(1, each)), Rational::new().into())
    }

    /// From so many bits of the parameter.
    pub(super) fn enclosure(&mut self, bits: u32) -> Option<Enclosure> {
        self.at.refine(&(Rational::from(1) >> bits));
        quotient(&self.quotient[0], &self.quotient[1], &self.at)
    }

    pub(super) fn compare(&self, other: &Distance, meter: &Meter) -> Result<Sign, Reason> {
        let term = |own: usize| product(&self.quotient[own], &other.quotient[1 - own]);
        sign_at(&(&term(0) - &term(1)), &[self.at.clone(), other.at.clone()], meter)
    }
}

/// The distances to the feet of the normals through the point, or one distance if all normals pass through it.
fn stationary(piece: &Piece, point: &[Rational; 2], meter: &Meter) -> Result<Vec<Distance>, Reason> {
    let [x, y] = piece.offset(point);
    let normal = &(&x * &piece.tangent[0]) + &(&y * &piece.tangent[1]);
    let equation = if normal.is_zero() { Polynomial::variable(1, 0) } else { normal };
    let quotient = [&x.power(2) + &y.power(2), piece.weight.power(2)];
    Ok(zeros(vec![equation], meter)?.into_iter().flatten().map(|at| Distance::new(quotient.clone(), at)).collect())
}

pub(super) fn least_of(mut all: Vec<Distance>, meter: &Meter) -> Result<Option<Distance>, Reason> {
    let Some(first) = all.pop() else { return Ok(None) };
    let lesser =
        |best: Distance, next: Distance| Ok(if next.compare(&best, meter)? == Sign::Negative { next } else { best });
    all.into_iter().try_fold(first, lesser).map(Some)
}

fn least(curve: &Curve, feet: &Feet, point: &[Rational; 2], meter: &Meter) -> Result<Distance, Reason> {
    let mut distances = Vec::new();
    for corner in &feet.corners {
        distances.push(Distance::of(squared(&minus(&curve.joints[corner.joint].at, point))));
    }
    for piece in feet.pieces() {
        distances.extend(stationary(&curve.pieces[piece], point, meter)?);
    }
    least_of(distances, meter)?.ok_or(Reason::Degenerate)
}

/// The sign of the distance from the first curve less that from the second, at a point with these feet.
pub(super) fn sign(curves: &[Curve; 2], feet: &Pair, point: &[Rational; 2], meter: &Meter) -> Result<Sign, Reason> {
    least(&curves[0], &feet.0[0], point, meter)?.compare(&least(&curves[1], &feet.0[1], point, meter)?, meter)
}

/// Narrows a box along an axis, around the one place where the sign goes from one value to another.
pub(super) fn change(
    curves: &[Curve; 2],
    feet: &Pair,
    mut bounds: Vec<Enclosure>,
    (axis, [before, after]): (usize, [Sign; 2]),
    is_narrow: impl Fn(&[Enclosure]) -> bool,
    meter: &Meter,
) -> Result<Vec<Enclosure>, Reason> {
    let mut share = 0;
    while !is_narrow(&bounds) {
        meter.charge(10_000)?;
        // A zero between two signs tells no side, so the next try is beside it.
        let at: Rational = bounds[axis].width() * [8u32, 7, 9][share] / 16u32 + bounds[axis].lo();
        let point = [0, 1].map(|k| if k == axis { at.clone() } else { bounds[k].lo().clone() });
        match sign(curves, feet, &point, meter)? {
            own if own == before => (bounds[axis], share) = (Enclosure::new(at, bounds[axis].hi()), 0),
            own if own == after => (bounds[axis], share) = (Enclosure::new(at, bounds[axis].lo()), 0),
            _ if share == 2 => return Err(Reason::Degenerate),
            _ => share += 1,
        }
    }
    Ok(bounds)
}
