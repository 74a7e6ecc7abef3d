//! The torus.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// A ring torus: the points at the distance `minor` from a circle of the radius `major`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let torus = Torus::new(at([0, 0, 0]), at([0, 0, 1]), 5.into(), 1.into())?;
/// assert_eq!(torus.implicit().evaluate(&at([3, 4, 1])), 0);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Torus {
    center: [Rational; 3],
    axis: [Rational; 3],
    major: Rational,
    minor: Rational,
}

impl Torus {
    /// Fails when the axis is zero, and unless `0 < minor < major`.
    pub fn new(
        center: [Rational; 3],
        axis: [Rational; 3],
        major: Rational,
        minor: Rational,
    ) -> Result<Self, ProblemError> {
        let axis = space::direction("axis", axis)?;
        let major = space::positive("major", major)?;
        let minor = space::positive("minor", minor)?;
        if minor >= major {
            return Err(ProblemError::new("minor", "must be less than major"));
        }
        Ok(Torus { center, axis, major, minor })
    }

    /// Its centre.
    pub fn center(&self) -> &[Rational; 3] {
        &self.center
    }

    /// The direction of its axis, of any length.
    pub fn axis(&self) -> &[Rational; 3] {
        &self.axis
    }

    /// The radius of its main circle.
    pub fn major(&self) -> &Rational {
        &self.major
    }

    /// The radius of its tube.
    pub fn minor(&self) -> &Rational {
        &self.minor
    }

    /// `(|x − center|² + major² − minor²)² − 4·major²·ρ²`, where `ρ` is the distance from the axis.
    pub fn implicit(&self) -> Polynomial {
        let major_squared = space::squared(&self.major);
        let sum = &(&space::distance_squared(&self.center) + &major_squared) - &space::squared(&self.minor);
        &sum.power(2) - &(&major_squared.scaled(&4.into()) * &space::radial_squared(&self.center, &self.axis))
    }
}
