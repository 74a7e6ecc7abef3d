//! The plane.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// A plane in space.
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
