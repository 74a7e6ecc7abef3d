//! Constructions that rational numbers cannot always hold.

use std::fmt;

use rug::Float;
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::Built;
use crate::ProblemError;

/// A number is rounded by at most `2⁻ᴮᴵᵀˢ` of itself, which is below 1.4e-17.
pub(crate) const BITS: u32 = 56;
/// The precision of the few correctly rounded steps before that, whose errors vanish in the slack of each stated bound.
pub(super) const PRECISION: u32 = 128;

/// A spline, and how it differs from what was asked for, if it does.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let across = |normal| construct::circle(&at([0, 0, 0]), &1.into(), Some(&at(normal)), &());
/// assert!(across([2, 3, 6])?.exact().is_ok() && across([1, 1, 1])?.exact().is_err());
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rounded<S: Scalar = Rational> {
    /// The spline.
    pub spline: Nurbs<S>,
    /// `None` if the spline is exactly what was asked for.
    pub rounding: Option<Rounding>,
}

/// A number that had to be rounded. It is displayed as a sentence with the bound.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let (start, origin, up) = (construct::point(&at([5, 0, 0]), &())?, at([0, 0, 0]), at([0, 0, 1]));
/// let arc = construct::revolved(&start, &origin, &up, &construct::Turn::Degrees(10.into()), &())?;
/// assert_eq!(arc.rounding, Some(construct::Rounding::Angle));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// The angle of a turn, by less than 1e-15 degrees. Every point is still exactly a turned point.
    Angle,
    /// The radii, or a cone's slope, by less than 1e-16 of themselves. The centre and the axis are exact.
    Radius,
    /// The parameter of a jump, by less than 1e-16 of the curve's range.
    Jump,
}

impl<S: Scalar> Rounded<S> {
    /// The spline, or an error if anything was rounded.
    pub fn exact(self) -> Built<S> {
        self.rounding.map_or(Ok(self.spline), |rounding| Err(ProblemError::new("", rounding.cause())))
    }
}

impl<S: Scalar> From<Nurbs<S>> for Rounded<S> {
    fn from(spline: Nurbs<S>) -> Self {
        Rounded { spline, rounding: None }
    }
}

impl Rounding {
    fn cause(self) -> &'static str {
        match self {
            Rounding::Angle => "this turn about this axis is not rational",
            Rounding::Radius => "no rational vector of unit length is known across its axis",
            Rounding::Jump => "it crosses an open tear at a parameter that is not known to be rational",
        }
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let change = match self {
            Rounding::Angle => "its angle is changed by less than 1e-15 degrees",
            Rounding::Radius => "its radii are changed by less than 1e-16 of themselves",
            Rounding::Jump => "the jump is moved by less than 1e-16 of the parameter's range",
        };
        write!(out, "{}, so {change}; answers are about the changed shape", self.cause())
    }
}

/// The simplest fraction within `2⁻ᴮᴵᵀˢ` of a finite number, relatively.
pub(super) fn near(value: &Float) -> Rational {
    let value = value.to_rational().expect("it is finite");
    let slack = value.clone() >> BITS;
    Enclosure::new(value.clone() - &slack, value + slack).simplest()
}

/// The square root of a number that is not negative, and whether that is exact.
pub(super) fn root(square: &Rational) -> (Rational, bool) {
    let exact = crate::vector::rational_root(square).map(|root| (root, true));
    exact.unwrap_or_else(|| (near(&Float::with_val(PRECISION, square).sqrt()), false))
}
