//! The numeric trait.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

use num_traits::{One, Zero};
use rug::Rational;

use crate::block::{Block, Dense, FromDoubles, IntegerRows};
use crate::{Enclosure, Evidence, Proved};

/// The sign of a real number.
///
/// ```
/// # use verispline_kernel::*;
/// assert_eq!(Sign::from((-3).cmp(&0)), Sign::Negative);
/// assert_eq!(Enclosure::new(1, 2).sign(), Some(Sign::Positive));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative,
    /// Exactly zero.
    Zero,
    /// Above zero.
    Positive,
}

impl From<Ordering> for Sign {
    /// Reads the result of comparing a number with zero.
    fn from(against_zero: Ordering) -> Self {
        match against_zero {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }
}

/// A number type on which the kernel runs.
///
/// A value stands for a set of reals. When [`Scalar::Evidence`] is [`Proved`], every operation must satisfy
/// `x ∈ a ∧ y ∈ b ⇒ x ∘ y ∈ a ∘ b`, overflow and underflow included, and `zero()` and `one()` must be exact.
/// There is no order: the way to branch is [`Scalar::sign`]. Later releases add only items that have a default.
///
/// ```
/// # use verispline_kernel::*;
/// fn is_root_of_two<S: Scalar>(x: &Rational, context: &S::Context) -> Option<bool> {
///     let x = S::from_rational(x, context);
///     Some((x.clone() * &x - S::one() - S::one()).sign()? == Sign::Zero)
/// }
///
/// assert_eq!(is_root_of_two::<Rational>(&(99, 70).into(), &()), Some(false));
/// ```
pub trait Scalar:
    Clone
    + Debug
    + Send
    + Sync
    + 'static
    + Zero
    + One
    + Neg<Output = Self>
    + Sub<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
{
    /// What a conversion must know, such as a precision; `()` for most types.
    type Context: Clone + Debug + Send + Sync + 'static;

    /// Whether results are [`Proved`] or [`Guessed`](crate::Guessed).
    type Evidence: Evidence;

    /// For a type no more precise than doubles: lets the solver start from coefficients that are already rounded.
    #[doc(hidden)]
    const BLOCK_FROM_DOUBLES: Option<FromDoubles> = None;

    /// A value that holds `value`.
    fn from_rational(value: &Rational, context: &Self::Context) -> Self;

    /// The quotient, or `None` when `divisor` may be zero.
    fn checked_div(&self, divisor: &Self) -> Option<Self>;

    /// The sign that all reals in the value share, or `None` when there may be none.
    fn sign(&self) -> Option<Sign>;

    /// Exact bounds on the value, or `None` when it is unbounded or not a number.
    fn enclosure(&self) -> Option<Enclosure>;

    /// Doubles `[lo, hi]` around the value, infinite if need be and never NaN. Override it for speed.
    fn bounds(&self) -> [f64; 2] {
        self.enclosure().map_or([f64::NEG_INFINITY, f64::INFINITY], |enclosure| enclosure.to_doubles())
    }

    /// Converts the solver's coefficients. Override it to do the hot operations on a whole block at once.
    #[doc(hidden)]
    fn block(rows: &IntegerRows, context: &Self::Context) -> Box<dyn Block> {
        Box::new(Dense::<Self>::new(rows, context))
    }
}

// Rationals are the type of the input, so the kernel's algebra must run on them before any backend is chosen.
impl Scalar for Rational {
    type Context = ();
    type Evidence = Proved;

    fn from_rational(value: &Rational, (): &()) -> Self {
        value.clone()
    }

    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| Rational::from(self / divisor))
    }

    fn sign(&self) -> Option<Sign> {
        Some(self.cmp0().into())
    }

    fn enclosure(&self) -> Option<Enclosure> {
        Some(Enclosure::point(self.clone()))
    }
}
