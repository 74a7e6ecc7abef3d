//! Intervals of any precision.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_traits::Zero;
use rug::Float;
use rug::float::{self, Round, Special};
use rug::ops::{AddAssignRound, AssignRound, SubAssignRound};
use verispline_kernel::{Enclosure, Proved, Rational, Scalar, Sign};

use crate::operators::owned_operators;

/// The precision of values made from `zero()` and `one()` alone, which have seen no context.
const CONSTANT_BITS: u32 = 64;

/// An interval of MPFR numbers, rounded outward. Its context is the precision in bits.
///
/// A result has the higher precision of its operands; `zero()` and `one()` take that of the other operand.
///
/// ```
/// # use verispline_backends::Mpfr;
/// # use verispline_kernel::{Rational, Scalar};
/// let third = Mpfr::from_rational(&Rational::from((1, 3)), &200);
/// assert_eq!(third.enclosure().unwrap().width(), Rational::from(1) >> 201u32);
/// ```
#[derive(Clone, Debug)]
pub struct Mpfr {
    /// At most `hi`, and never NaN or `+∞`.
    lo: Float,
    /// Never NaN or `−∞`.
    hi: Float,
    /// The highest precision that a context has asked for, if any.
    bits: Option<u32>,
}

impl Mpfr {
    fn outward<L, H>(lo: L, hi: H, bits: Option<u32>) -> Self
    where
        Float: AssignRound<L, Round = Round, Ordering = Ordering> + AssignRound<H, Round = Round, Ordering = Ordering>,
    {
        let precision = bits.unwrap_or(CONSTANT_BITS);
        let lo = Float::with_val_round(precision, lo, Round::Down).0;
        Mpfr { lo, hi: Float::with_val_round(precision, hi, Round::Up).0, bits }
    }

    /// Itself at the precision of a result with `other`.
    fn matched(self, other: &Mpfr) -> Self {
        if self.bits >= other.bits { self } else { Mpfr::outward(&self.lo, &self.hi, other.bits) }
    }

    /// `Greater` if nothing in it is negative, `Less` if nothing is positive, and `Equal` if it has both signs.
    fn side(&self) -> Ordering {
        (self.lo >= 0).cmp(&(self.hi <= 0))
    }
}

impl Scalar for Mpfr {
    type Context = u32;
    type Evidence = Proved;

    fn from_rational(value: &Rational, bits: &u32) -> Self {
        Mpfr::outward(value, value, Some((*bits).clamp(float::prec_min(), float::prec_max())))
    }

    // Each quotient has a finite operand and a nonzero divisor, so none is NaN.
    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let (lo, hi, near, far) = match divisor.sign()? {
            Sign::Zero => return None,
            Sign::Positive => (&self.lo, &self.hi, &divisor.lo, &divisor.hi),
            Sign::Negative => (&self.hi, &self.lo, &divisor.hi, &divisor.lo),
        };
        let is_positive = |end: &Float| end.cmp0() == near.cmp0();
        let (under_lo, under_hi) = (if is_positive(lo) { far } else { near }, if is_positive(hi) { near } else { far });
        Some(Mpfr::outward(lo / under_lo, hi / under_hi, self.bits.max(divisor.bits)))
    }

    fn sign(&self) -> Option<Sign> {
        self.lo.cmp0().filter(|&sign| Some(sign) == self.hi.cmp0()).map(Sign::from)
    }

    fn enclosure(&self) -> Option<Enclosure> {
        Some(Enclosure::new(self.lo.to_rational()?, self.hi.to_rational()?))
    }

    fn bounds(&self) -> [f64; 2] {
        [self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up)]
    }
}

impl Add<&Mpfr> for Mpfr {
    type Output = Mpfr;

    fn add(self, other: &Mpfr) -> Mpfr {
        let mut sum = self.matched(other);
        sum.lo.add_assign_round(&other.lo, Round::Down);
        sum.hi.add_assign_round(&other.hi, Round::Up);
        sum
    }
}

impl Sub<&Mpfr> for Mpfr {
    type Output = Mpfr;

    fn sub(self, other: &Mpfr) -> Mpfr {
        let mut difference = self.matched(other);
        difference.lo.sub_assign_round(&other.hi, Round::Down);
        difference.hi.sub_assign_round(&other.lo, Round::Up);
        difference
    }
}

impl Mul<&Mpfr> for Mpfr {
    type Output = Mpfr;

    // Once zero is set aside, no case pairs an end that may be zero with one that may be infinite.
    fn mul(self, other: &Mpfr) -> Mpfr {
        use Ordering::{Equal, Greater, Less};
        let bits = self.bits.max(other.bits);
        if self.is_zero() || other.is_zero() {
            return Mpfr::outward(Special::Zero, Special::Zero, bits);
        }
        let (a, b, c, d) = (&self.lo, &self.hi, &other.lo, &other.hi);
        let (lo, hi) = match (self.side(), other.side()) {
            (Greater, Greater) => (a * c, b * d),
            (Greater, Equal) => (b * c, b * d),
            (Greater, Less) => (b * c, a * d),
            (Equal, Greater) => (a * d, b * d),
            (Equal, Less) => (b * c, a * c),
            (Less, Greater) => (a * d, b * c),
            (Less, Equal) => (a * d, a * c),
            (Less, Less) => (b * d, a * c),
            (Equal, Equal) => {
                let (first, second) = (Mpfr::outward(a * d, a * c, bits), Mpfr::outward(b * c, b * d, bits));
                return Mpfr { lo: first.lo.min(&second.lo), hi: first.hi.max(&second.hi), bits };
            }
        };
        Mpfr::outward(lo, hi, bits)
    }
}

impl Neg for Mpfr {
    type Output = Mpfr;

    fn neg(self) -> Mpfr {
        Mpfr { lo: -self.hi, hi: -self.lo, bits: self.bits }
    }
}

owned_operators!(Mpfr, zero: Mpfr::outward(0, 0, None), one: Mpfr::outward(1, 1, None));
