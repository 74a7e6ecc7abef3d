//! A point as a shape.

use verispline_kernel::{Polynomial, Rational};

use super::space;
use crate::ProblemError;

/// One exact point, in any dimension.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let point = Position::new(vec![1.into(), 2.into()])?;
/// assert_eq!(point.implicit().evaluate(&[4.into(), 6.into()]), 25);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    at: Vec<Rational>,
}

impl Position {
    /// Fails when there is no coordinate.
    pub fn new(at: Vec<Rational>) -> Result<Self, ProblemError> {
        if at.is_empty() {
            return Err(ProblemError::new("at", "a point needs at least one coordinate"));
        }
        Ok(Position { at })
    }

    /// Its coordinates.
    pub fn at(&self) -> &[Rational] {
        &self.at
    }

    /// The squared distance from it, with one variable for each coordinate. Its gradient vanishes at the point.
    pub fn implicit(&self) -> Polynomial {
        space::distance_squared(&self.at)
    }
}
