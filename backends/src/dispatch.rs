//! From a backend's name to its number type.

use verispline_kernel::Scalar;

use crate::{Backend, Ball, Double, Exact, Interval, Mpfr};

/// A computation that is written once for all number types.
pub trait Visitor {
    /// What it returns.
    type Output;

    /// Runs it in the arithmetic `S`.
    fn visit<S: Scalar>(self, context: &S::Context) -> Self::Output;
}

impl Backend {
    /// Runs `visitor` in this backend's arithmetic. `Auto` means its first rung, [`Ball`]; the caller climbs.
    ///
    /// ```
    /// # use verispline_backends::{Backend, Visitor};
    /// # use verispline_kernel::{Scalar, Sign};
    /// struct Residue;
    ///
    /// impl Visitor for Residue {
    ///     type Output = Option<Sign>;
    ///
    ///     fn visit<S: Scalar>(self, context: &S::Context) -> Option<Sign> {
    ///         let third = S::from_rational(&(1, 3).into(), context);
    ///         (third.clone() + &third + &third - S::one()).sign()
    ///     }
    /// }
    ///
    /// assert_eq!(Backend::Ball.dispatch(Residue), None);
    /// assert_eq!(Backend::Exact.dispatch(Residue), Some(Sign::Zero));
    /// ```
    #[doc(hidden)]
    pub fn dispatch<V: Visitor>(self, visitor: V) -> V::Output {
        match self {
            Backend::F64 => visitor.visit::<Double>(&()),
            Backend::Interval => visitor.visit::<Interval>(&()),
            Backend::Auto | Backend::Ball => visitor.visit::<Ball>(&()),
            Backend::Mpfr(bits) => visitor.visit::<Mpfr>(&bits),
            Backend::Exact => visitor.visit::<Exact>(&()),
        }
    }
}
