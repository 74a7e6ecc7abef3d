//! The equations and inequalities of a locus, and what they say of single points.

use std::sync::Arc;

use verispline_backends::Algebra;
use verispline_kernel::solver::{ExactSet, Inequality, OnePiece, Oracle, Piece, Solution};
use verispline_kernel::{Algebraic, Enclosure, Integer, Meter, Polynomial, Rational, Reason, Sign};

use super::locus::Slice;
use crate::{Settings, solve};

/// A system in `x`, `y`, `z`, `r` and the positive roots of `squares`, which are irrational lengths of normals.
#[derive(Clone)]
pub(super) struct Conditions {
    pub(super) piece: Piece,
    pub(super) domain: Vec<Enclosure>,
    pub(super) squares: Vec<Rational>,
}

pub(super) fn square_root(square: &Rational) -> Algebraic {
    let polynomial = Arc::from([-square.numer().clone(), Integer::new(), square.denom().clone()]);
    Algebraic::new(polynomial, Enclosure::new(0, square.clone() + 1))
}

impl Conditions {
    pub(super) fn in_slice(mut self, (axis, level): &Slice) -> Conditions {
        let count = self.domain.len();
        self.piece.equations.push(&Polynomial::variable(count, *axis) - &Polynomial::constant(count, level));
        self
    }

    /// Its curves are cut at the `pins`. The solver keeps a pin where a curve touches the edge of an inequality, so
    /// each gets one that holds everywhere and is zero there.
    pub(super) fn solve(&self, pins: &[Vec<Algebraic>], settings: &Settings) -> Result<Solution, Reason> {
        let (mut piece, count) = (self.piece.clone(), self.domain.len());
        for pin in pins {
            let square = |axis: usize| {
                let horner = |sum: Polynomial, coefficient: &Integer| {
                    &(&sum * &Polynomial::variable(count, axis)) + &Polynomial::constant(count, coefficient)
                };
                pin[axis].polynomial().iter().rev().fold(Polynomial::zero(count), horner).power(2)
            };
            piece.inequalities.push(Inequality { polynomial: &(&square(0) + &square(1)) + &square(2), strict: false });
        }
        Ok(solve::pinned_solution(&OnePiece::new(&self.domain, piece).ok_or(Reason::Precision)?, pins, settings))
    }

    /// The solutions in a box, by exact algebra alone.
    pub(super) fn decide(&self, cell: &[Enclosure], meter: &Meter) -> Result<ExactSet, Reason> {
        Ok(Algebra::default().decide(&self.piece, &[cell.to_vec()], &[], meter)?.remove(0))
    }

    /// False if no solution has its `x`, `y`, `z` and `r` in a box.
    pub(super) fn may_hold(&self, bounds: &[Enclosure]) -> bool {
        let bounds = [&bounds[..4], &self.domain[4..]].concat();
        self.piece.equations.iter().all(|each| each.range(&bounds).contains(&0.into()))
            && self.piece.inequalities.iter().all(|each| !each.polynomial.range(&bounds).hi().is_negative())
    }

    /// Whether a solution has this `x`, `y`, `z` and `r`.
    pub(super) fn holds(&self, point: &[Algebraic], meter: &Meter) -> Result<bool, Reason> {
        let point = Vec::from_iter(point[..4].iter().cloned().chain(self.squares.iter().map(square_root)));
        let sign = |polynomial| Algebra::default().sign(polynomial, &point, meter);
        let is_zero = self.piece.equations.iter().try_fold(true, |all, each| Ok(all && sign(each)? == Sign::Zero))?;
        self.piece.inequalities.iter().try_fold(is_zero, |all, each| Ok(all && each.admits(sign(&each.polynomial)?)))
    }
}
