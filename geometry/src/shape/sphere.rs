//! The sphere.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// A sphere in space.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let sphere = Sphere::new(at([0, 0, 0]), 7.into())?;
/// assert_eq!(sphere.implicit().evaluate(&at([2, 3, 6])), 0);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sphere {
    center: [Rational; 3],
    radius: Rational,
}

impl Sphere {
    /// Fails unless the radius is positive.
    pub fn new(center: [Rational; 3], radius: Rational) -> Result<Self, ProblemError> {
        let radius = space::positive("radius", radius)?;
        Ok(Sphere { center, radius })
    }

    /// Its centre.
    pub fn center(&self) -> &[Rational; 3] {
        &self.center
    }

    /// Its radius.
    pub fn radius(&self) -> &Rational {
        &self.radius
    }

    /// `|x − center|² − radius²`.
    pub fn implicit(&self) -> Polynomial {
        &space::distance_squared(&self.center) - &space::squared(&self.radius)
    }
}
