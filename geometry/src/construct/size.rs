//! The limits on one step of a construction, which are checked before it is taken.

use std::collections::BTreeSet;

use verispline_kernel::Scalar;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

use super::bezier::{HIGH_DEGREE, is_cut};
use crate::ProblemError;

const MOST_DEGREE: usize = 256;
/// The most coefficients of one coordinate.
pub(super) const MOST_COEFFICIENTS: usize = 250_000;
/// In multiplications of small fractions.
const MOST_WORK: usize = 20_000_000;

/// Refuses a step whose result has these knots' degrees and counts, or that takes so much work for each coefficient.
pub(super) fn check_size(axes: impl IntoIterator<Item = [usize; 2]>, work: usize) -> Result<(), ProblemError> {
    let (degree, count) = axes.into_iter().fold((0, 1usize), |(d, c), [p, n]| (d.max(p), c.saturating_mul(n)));
    if degree <= MOST_DEGREE && count <= MOST_COEFFICIENTS && count.saturating_mul(work) <= MOST_WORK {
        return Ok(());
    }
    let limits = format!("degree {MOST_DEGREE}, {MOST_COEFFICIENTS} control points or {MOST_WORK} products in a step");
    Err(ProblemError::new("", format!("the construction is past the limit of {limits}")))
}

/// The degree and count along each axis.
pub(super) fn size(knots: &[Knots]) -> impl Iterator<Item = [usize; 2]> {
    knots.iter().map(|knots| [knots.degree(), knots.count()])
}

/// Refuses an operand that is itself too large, or whose knots would take too long to cut into pieces.
pub(crate) fn check_operand<S: Scalar>(spline: &Nurbs<S>) -> Result<(), ProblemError> {
    check_size(size(spline.knots()), 1)?;
    spline.knots().iter().filter(|knots| !is_cut(knots)).try_for_each(|knots| {
        let degree = knots.degree();
        check_size([[degree, knots.piece_count()]], degree.pow(3) * (1 + degree / 16))
    })
}

/// Bounds on the degree and count along each axis of a result whose degree `degree` finds from the operands'.
///
/// One of a high degree keeps no more than continuity.
pub(super) fn merged_size<S: Scalar>(
    a: &BSpline<S>,
    b: &BSpline<S>,
    degree: fn(usize, usize) -> usize,
) -> Vec<[usize; 2]> {
    let pairs = || a.knots().iter().zip(b.knots());
    let is_high = pairs().any(|(a, b)| degree(a.degree(), b.degree()) > HIGH_DEGREE);
    let size = |(a, b): (&Knots, &Knots)| {
        let pieces = a.breakpoints().into_iter().chain(b.breakpoints()).collect::<BTreeSet<_>>().len() - 1;
        let degree = degree(a.degree(), b.degree());
        let smooth = a.count().max(b.count()) + (degree - a.degree().min(b.degree())) * pieces;
        [degree, if is_high { (degree + 1) * pieces } else { smooth }]
    };
    pairs().map(size).collect()
}

/// How many products of small fractions a product with the longest of these values costs, beyond the first.
pub(super) fn length<'a, S: Scalar>(values: impl IntoIterator<Item = &'a S>) -> usize {
    let bits = |value: &S| {
        value.enclosure().map_or(0, |ends| ends.hi().numer().significant_bits() + ends.hi().denom().significant_bits())
    };
    values.into_iter().map(bits).max().unwrap_or(0) as usize / 512
}

/// The products for each coefficient when two splines are brought to the same knots.
pub(super) fn conversion<S: Scalar>(a: &BSpline<S>, b: &BSpline<S>) -> usize {
    let differing = a.knots().iter().zip(b.knots()).filter(|(a, b)| a != b);
    1 + differing.map(|(a, b)| a.degree().min(b.degree()) + 1).sum::<usize>()
}
