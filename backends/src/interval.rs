//! Intervals with 53-bit ends.

use std::ops::{Add, Mul, Neg, Sub};

use verispline_kernel::{Enclosure, Proved, Rational, Scalar, Sign};

use crate::operators::owned_operators;

/// An interval with 53-bit ends, rounded outward.
///
/// It comes from inari where that compiles: on AArch64, and on x86-64 with AVX and FMA switched on. Elsewhere it comes
/// from MPFR, which is slower and has a wider range of exponents. [`Interval::LIBRARY`] says which.
#[derive(Clone, Debug)]
pub struct Interval(library::Ends);

impl Interval {
    /// The library that serves intervals in this build: `"inari"` or `"mpfr"`.
    pub const LIBRARY: &str = library::NAME;
}

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
mod library {
    use super::{Enclosure, Interval, Proved, Rational, Scalar, Sign};
    use inari::const_interval;

    pub const NAME: &str = "inari";

    /// Never empty, since no divisor holds zero.
    pub type Ends = inari::Interval;

    pub fn zero() -> Ends {
        const_interval!(0.0, 0.0)
    }

    pub fn one() -> Ends {
        const_interval!(1.0, 1.0)
    }

    impl Scalar for Interval {
        type Context = ();
        type Evidence = Proved;

        fn from_rational(value: &Rational, (): &()) -> Self {
            let [lo, hi] = crate::Mpfr::from_rational(value, &f64::MANTISSA_DIGITS).bounds();
            Interval(Ends::try_from((lo, hi)).unwrap_or(Ends::ENTIRE))
        }

        #[inline]
        fn checked_div(&self, divisor: &Self) -> Option<Self> {
            (!divisor.0.contains(0.0)).then(|| Interval(self.0 / divisor.0))
        }

        #[inline]
        fn sign(&self) -> Option<Sign> {
            let [lo, hi] = self.bounds().map(|end| end.partial_cmp(&0.0));
            lo.filter(|_| lo == hi).map(Sign::from)
        }

        fn enclosure(&self) -> Option<Enclosure> {
            let [lo, hi] = self.bounds().map(Rational::from_f64);
            Some(Enclosure::new(lo?, hi?))
        }

        #[inline]
        fn bounds(&self) -> [f64; 2] {
            [self.0.inf(), self.0.sup()]
        }
    }
}

#[cfg(not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
mod library {
    use super::{Enclosure, Interval, Proved, Rational, Scalar, Sign};
    pub use num_traits::{one, zero};

    pub const NAME: &str = "mpfr";

    pub type Ends = crate::Mpfr;

    impl Scalar for Interval {
        type Context = ();
        type Evidence = Proved;

        fn from_rational(value: &Rational, (): &()) -> Self {
            Interval(Ends::from_rational(value, &f64::MANTISSA_DIGITS))
        }

        fn checked_div(&self, divisor: &Self) -> Option<Self> {
            self.0.checked_div(&divisor.0).map(Interval)
        }

        fn sign(&self) -> Option<Sign> {
            self.0.sign()
        }

        fn enclosure(&self) -> Option<Enclosure> {
            self.0.enclosure()
        }

        fn bounds(&self) -> [f64; 2] {
            self.0.bounds()
        }
    }
}

impl Add<&Interval> for Interval {
    type Output = Interval;

    #[inline]
    fn add(self, other: &Interval) -> Interval {
        Interval(self.0.add(&other.0))
    }
}

impl Sub<&Interval> for Interval {
    type Output = Interval;

    #[inline]
    fn sub(self, other: &Interval) -> Interval {
        Interval(self.0.sub(&other.0))
    }
}

impl Mul<&Interval> for Interval {
    type Output = Interval;

    #[inline]
    fn mul(self, other: &Interval) -> Interval {
        Interval(self.0.mul(&other.0))
    }
}

impl Neg for Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        Interval(-self.0)
    }
}

owned_operators!(Interval, zero: Interval(library::zero()), one: Interval(library::one()));
