//! Floating-point numbers with directed rounding.

use std::ops::Neg;

use rug::Float;
use rug::float::Round;
use rug::ops::AssignRound;
use verispline_kernel::{Enclosure, Rational};

/// An end of a [`Span`](super::span::Span). It may be infinite and is never NaN.
///
/// An operation returns a bound above the exact result when `UP`, and one below it otherwise.
pub(super) trait Endpoint: Clone + PartialOrd + PartialOrd<f64> + Neg<Output = Self> {
    /// Exactly `value`.
    fn exact(value: f64) -> Self;
    /// Bounds below and above `value`, with `bits` of precision if there is a choice.
    fn around(value: &Rational, bits: u32) -> [Self; 2];
    fn plus<const UP: bool>(&self, other: &Self) -> Self;
    fn times<const UP: bool>(&self, other: &Self) -> Self;
    /// `self` is positive.
    fn inverse<const UP: bool>(&self) -> Self;
    /// `self` is not negative.
    fn root<const UP: bool>(&self) -> Self;
    fn double<const UP: bool>(&self) -> f64;
    /// `None` when infinite.
    fn rational(&self) -> Option<Rational>;
}

/// A bound on a number whose nearest double is `nearest`.
fn step<const UP: bool>(nearest: f64) -> f64 {
    match (UP, nearest.is_nan()) {
        (true, false) => nearest.next_up(),
        (false, false) => nearest.next_down(),
        (true, true) => f64::INFINITY,
        (false, true) => f64::NEG_INFINITY,
    }
}

// Exact zeros stay exact, which keeps subnormal numbers out of the work and the results.
impl Endpoint for f64 {
    fn exact(value: f64) -> Self {
        value
    }

    fn around(value: &Rational, _: u32) -> [Self; 2] {
        // GMP rounds towards zero, by less than one step.
        match value.to_f64() {
            truncated if !truncated.is_normal() => Enclosure::point(value).to_doubles(),
            truncated if truncated > 0.0 => [truncated, truncated.next_up()],
            truncated => [truncated.next_down(), truncated],
        }
    }

    fn plus<const UP: bool>(&self, other: &Self) -> Self {
        let sum = self + other;
        if sum == 0.0 { sum } else { step::<UP>(sum) }
    }

    fn times<const UP: bool>(&self, other: &Self) -> Self {
        if *self == 0.0 || *other == 0.0 { 0.0 } else { step::<UP>(self * other) }
    }

    fn inverse<const UP: bool>(&self) -> Self {
        step::<UP>(self.recip())
    }

    fn root<const UP: bool>(&self) -> Self {
        if *self == 0.0 { 0.0 } else { step::<UP>(self.sqrt()) }
    }

    fn double<const UP: bool>(&self) -> f64 {
        *self
    }

    fn rational(&self) -> Option<Rational> {
        Rational::from_f64(*self)
    }
}

const fn direction<const UP: bool>() -> Round {
    if UP { Round::Up } else { Round::Down }
}

fn rounded<const UP: bool, T>(bits: u32, value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
{
    match Float::with_val_round(bits, value, direction::<UP>()).0 {
        result if result.is_nan() => Float::exact(step::<UP>(f64::NAN)),
        result => result,
    }
}

// A result has the larger precision of its operands, so constants can be made without knowing it.
impl Endpoint for Float {
    fn exact(value: f64) -> Self {
        Float::with_val(f64::MANTISSA_DIGITS, value)
    }

    fn around(value: &Rational, bits: u32) -> [Self; 2] {
        [rounded::<false, _>(bits, value), rounded::<true, _>(bits, value)]
    }

    fn plus<const UP: bool>(&self, other: &Self) -> Self {
        rounded::<UP, _>(self.prec().max(other.prec()), self + other)
    }

    fn times<const UP: bool>(&self, other: &Self) -> Self {
        rounded::<UP, _>(self.prec().max(other.prec()), self * other)
    }

    fn inverse<const UP: bool>(&self) -> Self {
        rounded::<UP, _>(self.prec(), self.recip_ref())
    }

    fn root<const UP: bool>(&self) -> Self {
        rounded::<UP, _>(self.prec(), self.sqrt_ref())
    }

    fn double<const UP: bool>(&self) -> f64 {
        self.to_f64_round(direction::<UP>())
    }

    fn rational(&self) -> Option<Rational> {
        self.to_rational()
    }
}
