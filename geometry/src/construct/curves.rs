//! Several curves as functions of one parameter.

use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};
use verispline_kernel::{Rational, Scalar};

use super::known::are_same;
use super::parameters::{padded, stretched};
use crate::ProblemError;

/// The curve that stays at one point, on `[0, 1]`, as a [`Sweep`](crate::Sweep) takes a constant.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// assert_eq!(construct::constant(&[7.into()])?.evaluate(&[(1, 2).into()])?, [7]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn constant(point: &[Rational]) -> Result<Nurbs<Rational>, SplineError> {
    Nurbs::new(vec![Knots::bezier(0)?], &[point.to_vec()], None)
}

/// The curves, clamped, with their domains stretched to that of the first, and with zeros up to three coordinates.
pub(crate) fn aligned<S: Scalar>(curves: &[&Nurbs<S>], context: &S::Context) -> Result<Vec<Nurbs<S>>, ProblemError> {
    if curves.iter().any(|curve| curve.parameters() != 1 || curve.dimension() > 3) {
        return Err(ProblemError::new("", "expected curves: one parameter, and at most three coordinates"));
    }
    curves.iter().map(|curve| padded(&stretched(curve, &curves[0].domain(), context)?, 3)).collect()
}

/// All coordinates of curves on one domain, over the product of their distinct weights.
pub(crate) fn joined<S: Scalar>(curves: &[Nurbs<S>]) -> Result<Nurbs<S>, SplineError> {
    let mut weights: Vec<&BSpline<S>> = Vec::new();
    for weight in curves.iter().filter_map(Nurbs::weight) {
        weights.extend(Some(weight).filter(|&weight| !weights.iter().any(|&seen| are_same(Some(seen), Some(weight)))));
    }
    let widened = |spline: &BSpline<S>, own: Option<&BSpline<S>>| {
        let mut others = weights.iter().filter(|&&weight| !are_same(Some(weight), own));
        others.try_fold(spline.clone(), |product, weight| product.product(weight))
    };
    let components =
        curves.iter().flat_map(|curve| curve.components().iter().map(|each| widened(each, curve.weight())));
    let weight = weights.first().map(|&first| widened(first, Some(first))).transpose()?;
    Nurbs::from_homogeneous(components.collect::<Result<_, _>>()?, weight)
}
