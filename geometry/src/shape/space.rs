//! Lengths and directions: their checks, and distances as polynomials in the coordinates.

use verispline_kernel::{Polynomial, Rational};

use crate::ProblemError;

pub(super) fn positive(field: &str, value: Rational) -> Result<Rational, ProblemError> {
    if value > 0 { Ok(value) } else { Err(ProblemError::new(field, "must be greater than 0")) }
}

pub(crate) fn direction(field: &str, vector: [Rational; 3]) -> Result<[Rational; 3], ProblemError> {
    if vector.iter().all(Rational::is_zero) {
        return Err(ProblemError::new(field, "the zero vector has no direction"));
    }
    Ok(vector)
}

/// The constant `length²`.
pub(super) fn squared(length: &Rational) -> Polynomial {
    Polynomial::constant(3, length.square_ref())
}

/// The coordinates of `x − origin`.
fn offsets(origin: &[Rational]) -> impl Iterator<Item = Polynomial> {
    let count = origin.len();
    (0..count).map(move |index| &Polynomial::variable(count, index) - &Polynomial::constant(count, &origin[index]))
}

/// `(x − origin) · vector`.
pub(super) fn along(origin: &[Rational; 3], vector: &[Rational; 3]) -> Polynomial {
    offsets(origin).zip(vector).fold(Polynomial::zero(3), |sum, (offset, factor)| &sum + &offset.scaled(factor))
}

/// `|x − origin|²`.
pub(super) fn distance_squared(origin: &[Rational]) -> Polynomial {
    offsets(origin).fold(Polynomial::zero(origin.len()), |sum, offset| &sum + &offset.power(2))
}

/// The squared distance from the plane through `origin` that is normal to `axis`.
pub(super) fn height_squared(origin: &[Rational; 3], axis: &[Rational; 3]) -> Polynomial {
    let length_squared: Rational = axis.iter().map(|entry| entry.clone().square()).sum();
    along(origin, axis).power(2).scaled(&length_squared.recip())
}

/// The squared distance from the line through `origin` along `axis`.
pub(super) fn radial_squared(origin: &[Rational; 3], axis: &[Rational; 3]) -> Polynomial {
    &distance_squared(origin) - &height_squared(origin, axis)
}
