//! The cone.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// An infinite circular cone, with both of its halves.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let cone = Cone::new(at([0, 0, 0]), at([0, 0, 1]), 5.into())?;
/// assert_eq!(cone.implicit().evaluate(&at([3, 4, -1])), 0);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cone {
    apex: [Rational; 3],
    axis: [Rational; 3],
    slope: Rational,
}

impl Cone {
    /// Fails when the axis is zero or the slope is not positive.
    pub fn new(apex: [Rational; 3], axis: [Rational; 3], slope: Rational) -> Result<Self, ProblemError> {
        let axis = space::direction("axis", axis)?;
        let slope = space::positive("slope", slope)?;
        Ok(Cone { apex, axis, slope })
    }

    /// Where its halves meet.
    pub fn apex(&self) -> &[Rational; 3] {
        &self.apex
    }

    /// The direction of its axis, of any length.
    pub fn axis(&self) -> &[Rational; 3] {
        &self.axis
    }

    /// Its radius for each unit of height.
    pub fn slope(&self) -> &Rational {
        &self.slope
    }

    /// `ρ² − slope²·h²`, where `ρ` is the distance from the axis and `h` the height above the apex.
    pub fn implicit(&self) -> Polynomial {
        let radius_squared = &space::squared(&self.slope) * &space::height_squared(&self.apex, &self.axis);
        &space::radial_squared(&self.apex, &self.axis) - &radius_squared
    }
}
