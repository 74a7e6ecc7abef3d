//! The sphere.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// A sphere in space.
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
