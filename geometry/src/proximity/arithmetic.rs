//! Conversions to and from one backend's numbers.

use std::any::Any;

use verispline_backends::Ball;
use verispline_kernel::{Rational, Scalar};

use super::grid::{Grid, rational};

/// A backend at one precision.
pub(super) struct Arithmetic<S: Scalar> {
    pub(super) context: S::Context,
    pub(super) grid: Grid,
    /// Its place among the arithmetics of a run.
    pub(super) rung: usize,
    /// Its precision, as far as it matters to the run.
    pub(super) bits: u32,
    /// Whether its numbers grow without rounding.
    pub(super) is_exact: bool,
}

impl<S: Scalar> Arithmetic<S> {
    pub(super) fn number(&self, value: &Rational) -> S {
        S::from_rational(value, &self.context)
    }

    /// A short number near the value.
    pub(super) fn middle(&self, value: &S) -> Rational {
        if self.bits <= f64::MANTISSA_DIGITS {
            return rational(estimate(value));
        }
        value.enclosure().map(|range| self.grid.round(&range.midpoint())).unwrap_or_default()
    }

    /// Turns the result of a guess into a number, so that its error is not carried on.
    pub(super) fn settled(&self, value: &S) -> S {
        let ball = (value as &dyn Any).downcast_ref::<Ball>().map(|ball| Ball::new(ball.midpoint(), 0.0));
        let quick = ball.as_ref().and_then(|ball| (ball as &dyn Any).downcast_ref().cloned());
        quick.unwrap_or_else(|| self.number(&self.middle(value)))
    }

    /// Whether a step of Newton's method is so small that the next would be lost in rounding.
    pub(super) fn has_converged(&self, step: f64) -> bool {
        step * step <= (-f64::from(self.bits)).exp2()
    }
}

pub(super) fn estimate<S: Scalar>(value: &S) -> f64 {
    let [lo, hi] = value.bounds();
    lo.midpoint(hi)
}

/// An upper bound on `|value|`.
#[inline]
pub(super) fn magnitude<S: Scalar>(value: &S) -> f64 {
    let [lo, hi] = value.bounds();
    hi.max(-lo)
}

/// Bounds a nonnegative number that was computed in doubles by fewer than 2²² sums, products and quotients of
/// nonnegative numbers in a row: each is off by a factor of at most `1 + 2⁻⁵³`, or by an underflow that is not
/// magnified afterwards.
#[inline]
pub(super) fn up(computed: f64) -> f64 {
    if computed.is_nan() { f64::INFINITY } else { computed * (1.0 + 1e-9) + 1e-300 }
}
