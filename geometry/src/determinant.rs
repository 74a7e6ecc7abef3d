//! Determinants of a patch's derivatives.

use verispline_kernel::Scalar;
use verispline_kernel::spline::{Bernstein, Patch, SplineError};

/// A vector of polynomials.
pub(crate) type Field<S> = Vec<Bernstein<S>>;

/// The weight, if there is one, and then each coordinate times the weight.
pub(crate) fn homogeneous<S: Scalar>(patch: &Patch<S>) -> Field<S> {
    patch.weight.iter().chain(&patch.components).cloned().collect()
}

pub(crate) fn derivative<S: Scalar>(field: &Field<S>, axis: usize) -> Result<Field<S>, SplineError> {
    field.iter().map(|each| each.derivative(axis)).collect()
}

/// The field whose dot product with any other is the determinant of `rows` and then that one.
///
/// There is at least one row, and each has one entry more than there are rows.
pub(crate) fn cofactors<S: Scalar>(rows: &[Field<S>]) -> Result<Field<S>, SplineError> {
    let cofactor = |column: usize| {
        let without = |row: &Field<S>| [&row[..column], &row[column + 1..]].concat();
        let minor = determinant(&rows.iter().map(without).collect::<Vec<_>>())?;
        Ok(if (rows.len() + column).is_multiple_of(2) { minor } else { -&minor })
    };
    (0..=rows.len()).map(cofactor).collect()
}

/// Of fields that are not empty.
pub(crate) fn dot<S: Scalar>(a: &Field<S>, b: &Field<S>) -> Result<Bernstein<S>, SplineError> {
    a.iter().zip(b).skip(1).try_fold(a[0].product(&b[0])?, |sum, (a, b)| sum.sum(&a.product(b)?))
}

/// Of a square matrix that is not empty.
pub(crate) fn determinant<S: Scalar>(rows: &[Field<S>]) -> Result<Bernstein<S>, SplineError> {
    let (others, last) = (&rows[..rows.len() - 1], &rows[rows.len() - 1]);
    if others.is_empty() { Ok(last[0].clone()) } else { dot(&cofactors(others)?, last) }
}
