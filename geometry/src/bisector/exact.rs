//! Whether a rational point is exactly as far from one curve as from the other.

use verispline_backends::Algebra;
use verispline_kernel::solver::{self, Oracle};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use super::curve::{Curve, Piece};
use super::feet::Feet;
use crate::complex::embedded;

/// A squared distance, as a quotient of polynomials at a parameter.
struct Distance {
    quotient: [Polynomial; 2],
    at: Algebraic,
}

impl Distance {
    fn compare(&self, other: &Distance, meter: &Meter) -> Result<Sign, Reason> {
        let term = |own: usize| &embedded(&self.quotient[own], 0, 2) * &embedded(&other.quotient[1 - own], 1, 2);
        Algebra::default().sign(&(&term(0) - &term(1)), &[self.at.clone(), other.at.clone()], meter)
    }
}

/// The distances to the feet of the normals through the point, or one distance if all normals pass through it.
fn stationary(piece: &Piece, point: &[Rational; 2], meter: &Meter) -> Result<Vec<Distance>, Reason> {
    let [x, y] = [0, 1].map(|k| &piece.numerators[k] - &piece.weight.scaled(&point[k]));
    let normal = &(&x * &piece.tangent[0]) + &(&y * &piece.tangent[1]);
    let equation = if normal.is_zero() { Polynomial::variable(1, 0) } else { normal };
    let system = solver::Piece { equations: vec![equation], inequalities: Vec::new() };
    let sets = Algebra::default().decide(&system, &[vec![Enclosure::new(0, 1)]], &[], meter)?;
    let quotient = [&x.power(2) + &y.power(2), piece.weight.power(2)];
    Ok(sets[0].vertices.iter().map(|foot| Distance { quotient: quotient.clone(), at: foot.point[0].clone() }).collect())
}

fn least(curve: &Curve, feet: &Feet, point: &[Rational; 2], meter: &Meter) -> Result<Distance, Reason> {
    let mut distances = Vec::new();
    for corner in &feet.corners {
        let at = &curve.joints[corner.joint].at;
        let value: Rational = (0..2).map(|k| Rational::from(&at[k] - &point[k]).square()).sum();
        let quotient = [value, 1.into()].map(|each| Polynomial::constant(1, each));
        distances.push(Distance { quotient, at: Rational::new().into() });
    }
    for arcs in feet.arcs.chunk_by(|a, b| a.piece == b.piece) {
        distances.extend(stationary(&curve.pieces[arcs[0].piece], point, meter)?);
    }
    let first = distances.pop().ok_or(Reason::Degenerate)?;
    distances
        .into_iter()
        .try_fold(first, |best, next| Ok(if next.compare(&best, meter)? == Sign::Negative { next } else { best }))
}

/// The sign of the distance from the first curve less that from the second, at a point with these feet.
pub(super) fn sign(
    curves: &[Curve; 2],
    feet: &[Feet; 2],
    point: &[Rational; 2],
    meter: &Meter,
) -> Result<Sign, Reason> {
    least(&curves[0], &feet[0], point, meter)?.compare(&least(&curves[1], &feet[1], point, meter)?, meter)
}
