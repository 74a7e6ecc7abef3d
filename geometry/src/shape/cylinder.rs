//! The cylinder.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// An infinite circular cylinder.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let cylinder = Cylinder::new(at([0, 0, 0]), at([0, 0, 2]), 5.into())?;
/// assert_eq!(cylinder.implicit().evaluate(&at([3, 4, 100])), 0);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cylinder {
    point: [Rational; 3],
    axis: [Rational; 3],
    radius: Rational,
}

impl Cylinder {
    /// Fails when the axis is zero or the radius is not positive.
    pub fn new(point: [Rational; 3], axis: [Rational; 3], radius: Rational) -> Result<Self, ProblemError> {
        let axis = space::direction("axis", axis)?;
        let radius = space::positive("radius", radius)?;
        Ok(Cylinder { point, axis, radius })
    }

    /// A point on its axis.
    pub fn point(&self) -> &[Rational; 3] {
        &self.point
    }

    /// The direction of its axis, of any length.
    pub fn axis(&self) -> &[Rational; 3] {
        &self.axis
    }

    /// Its radius.
    pub fn radius(&self) -> &Rational {
        &self.radius
    }

    /// `ρ² − radius²`, where `ρ` is the distance from the axis.
    pub fn implicit(&self) -> Polynomial {
        &space::radial_squared(&self.point, &self.axis) - &space::squared(&self.radius)
    }
}
