//! The numerical last step of the minimal-norm method. Its tolerances decide only guesses.

use nalgebra::{DMatrix, DVector};
use verispline_kernel::solver::Piece;
use verispline_kernel::{Enclosure, Polynomial, Rational};

/// Enough for the linear convergence at a multiple root.
const STEPS: usize = 80;

/// A point is kept if no equation, scaled to about 1 on its patch, is above this.
const RESIDUAL: f64 = 1e-12;

/// Points closer than this share of the domain are taken for one.
const SEPARATION: f64 = 1e-7;

/// Moves the middle of `start` to a least-squares solution in `region`; `None` unless that solves the piece.
pub(super) fn polish(piece: &Piece, region: &[Enclosure], start: &[Enclosure]) -> Option<Vec<Enclosure>> {
    let (rows, columns) = (piece.equations.len(), region.len());
    let slopes =
        |each: &Polynomial| (0..columns).map(|axis| each.derivative(axis).scaled(&region[axis].width())).collect();
    let jacobian: Vec<Vec<Polynomial>> = piece.equations.iter().map(slopes).collect();
    let residual = |at: &[Rational]| DVector::from_fn(rows, |row, _| piece.equations[row].evaluate(at).to_f64());
    let mut point: Vec<Rational> = start.iter().map(Enclosure::midpoint).collect();
    for _ in 0..if rows == 0 { 0 } else { STEPS } {
        let matrix = DMatrix::from_fn(rows, columns, |row, axis| jacobian[row][axis].evaluate(&point).to_f64());
        let step = matrix.try_svd(true, true, f64::EPSILON, 1000)?.solve(&residual(&point), 1e-30).ok()?;
        for ((coordinate, side), step) in point.iter_mut().zip(region).zip(&step) {
            let moved = Rational::from_f64(coordinate.to_f64() - step * side.width().to_f64())?;
            *coordinate = moved.clamp(side.lo(), side.hi());
        }
        if step.amax() < 1e-14 {
            break;
        }
    }
    let is_admitted = piece.inequalities.iter().all(|each| {
        let value = each.polynomial.evaluate(&point).to_f64();
        if each.strict { value > 0.0 } else { value >= -RESIDUAL }
    });
    let solves = residual(&point).iter().all(|value| value.abs() <= RESIDUAL);
    (is_admitted && solves).then(|| point.into_iter().map(Enclosure::point).collect())
}

/// Whether two guesses stand for one point.
pub(super) fn is_near(a: &[Enclosure], b: &[Enclosure], domain: &[Enclosure]) -> bool {
    a.iter().zip(b).zip(domain).all(|((a, b), range)| (a - b).least_magnitude() / range.width() < SEPARATION)
}
