//! Plain floating point.

use std::ops::{Add, Mul, Neg, Sub};

use rug::Float;
use verispline_kernel::{Block, Enclosure, FromDoubles, Guessed, IntegerRows, Rational, Scalar, Sign};

use crate::doubles::Doubles;
use crate::operators::owned_operators;

/// A double that is taken at its word: rounding errors are ignored, so its results are [`Guessed`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Double(pub f64);

impl Scalar for Double {
    type Context = ();
    type Evidence = Guessed;

    const BLOCK_FROM_DOUBLES: Option<FromDoubles> = Some(Doubles::<false>::from_doubles);

    fn from_rational(value: &Rational, (): &()) -> Self {
        // `Rational::to_f64` truncates.
        Double(Float::with_val(f64::MANTISSA_DIGITS, value).to_f64())
    }

    #[inline]
    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (divisor.0.abs() > 0.0).then(|| Double(self.0 / divisor.0))
    }

    #[inline]
    fn sign(&self) -> Option<Sign> {
        self.0.partial_cmp(&0.0).map(Sign::from)
    }

    fn enclosure(&self) -> Option<Enclosure> {
        Rational::from_f64(self.0).map(Enclosure::point)
    }

    #[inline]
    fn bounds(&self) -> [f64; 2] {
        if self.0.is_finite() { [self.0; 2] } else { [f64::NEG_INFINITY, f64::INFINITY] }
    }

    fn block(rows: &IntegerRows, (): &()) -> Box<dyn Block> {
        Box::new(Doubles::<false>::new(rows))
    }
}

impl Add<&Double> for Double {
    type Output = Double;

    #[inline]
    fn add(self, other: &Double) -> Double {
        Double(self.0 + other.0)
    }
}

impl Sub<&Double> for Double {
    type Output = Double;

    #[inline]
    fn sub(self, other: &Double) -> Double {
        Double(self.0 - other.0)
    }
}

impl Mul<&Double> for Double {
    type Output = Double;

    #[inline]
    fn mul(self, other: &Double) -> Double {
        Double(self.0 * other.0)
    }
}

impl Neg for Double {
    type Output = Double;

    #[inline]
    fn neg(self) -> Double {
        Double(-self.0)
    }
}

owned_operators!(Double, zero: Double(0.0), one: Double(1.0));
