//! Exact boxes: one range for each coordinate.

use verispline_kernel::{Enclosure, Rational};

use crate::ProblemError;

pub(crate) fn meet(a: &[Enclosure], b: &[Enclosure]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.meets(b))
}

pub(crate) fn hull(a: Vec<Enclosure>, b: Vec<Enclosure>) -> Vec<Enclosure> {
    a.iter().zip(&b).map(|(a, b)| a.hull(b)).collect()
}

/// The range must not hold zero.
pub(crate) fn reciprocal(range: &Enclosure) -> Enclosure {
    Enclosure::new(range.lo().clone().recip(), range.hi().clone().recip())
}

/// Whether a point's box is within the tolerance, with half of that to spare for printing it.
pub(crate) fn is_within(bounds: &[Enclosure], tolerance: &Rational) -> bool {
    bounds.iter().all(|side| side.width() * 2 <= side.least_magnitude().max(1.into()) * tolerance)
}

/// Checks the field `box` of a problem.
pub(crate) fn check_box(region: &[Enclosure], dimension: usize) -> Result<(), ProblemError> {
    if region.len() != dimension {
        return Err(ProblemError::new("box", format!("it has {} ranges, and needs {dimension}", region.len())));
    }
    for (axis, side) in region.iter().enumerate() {
        if side.is_point() {
            return Err(ProblemError::new(format!("box[{axis}]"), "the range has no width"));
        } else if side.to_doubles().iter().any(|end| end.abs() > 1e100) {
            return Err(ProblemError::new(format!("box[{axis}]"), "its ends are past the limit of 1e100"));
        }
    }
    Ok(())
}
