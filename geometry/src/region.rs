//! The box of a problem in the plane or in space.

use verispline_kernel::Enclosure;

use crate::ProblemError;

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
