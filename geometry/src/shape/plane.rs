//! The plane.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// A plane in space.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let plane = Plane::new(at([1, 0, 0]), at([1, 1, 1]))?;
/// assert_eq!(plane.implicit().evaluate(&at([0, 3, -2])), 0);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plane {
    point: [Rational; 3],
    normal: [Rational; 3],
}

impl Plane {
    /// Fails when the normal is zero.
    pub fn new(point: [Rational; 3], normal: [Rational; 3]) -> Result<Self, ProblemError> {
        let normal = space::direction("normal", normal)?;
        Ok(Plane { point, normal })
    }

    /// A point on it.
    pub fn point(&self) -> &[Rational; 3] {
        &self.point
    }

    /// Its normal, of any length.
    pub fn normal(&self) -> &[Rational; 3] {
        &self.normal
    }

    /// `(x − point) · normal`.
    pub fn implicit(&self) -> Polynomial {
        space::along(&self.point, &self.normal)
    }
}
