//! What an arithmetic knows of signs, equalities, zeros and jumps. For rationals that is everything.

use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Scalar, Sign};

use super::bezier::pieces;
use crate::roots::{has_one_sign, zeros};
use crate::{ProblemError, Settings};

pub(super) fn is_zero<S: Scalar>(value: &S) -> bool {
    value.sign() == Some(Sign::Zero)
}

pub(super) fn is_positive<S: Scalar>(value: &S) -> bool {
    value.sign() == Some(Sign::Positive)
}

pub(super) fn are_equal<S: Scalar>(a: &S, b: &S) -> bool {
    is_zero(&(a.clone() - b))
}

/// Whether the knots and coefficients are known to be equal.
pub(crate) fn are_same<S: Scalar>(a: Option<&BSpline<S>>, b: Option<&BSpline<S>>) -> bool {
    let Some((a, b)) = a.zip(b) else { return a.is_none() && b.is_none() };
    let mut pairs = a.coefficients().iter().zip(b.coefficients());
    std::ptr::eq(a, b) || (a.knots() == b.knots() && pairs.all(|(a, b)| are_equal(a, b)))
}

/// The error for a condition on these values that is not proved. Unless they are points, it may yet hold.
pub(super) fn unproved<'a, S: Scalar>(
    place: &str,
    cause: impl Into<String>,
    values: impl IntoIterator<Item = &'a S>,
) -> ProblemError {
    let is_certain = values.into_iter().all(|value| value.enclosure().is_some_and(|range| range.is_point()));
    ProblemError::new(place, cause.into() + if is_certain { "" } else { "; or this arithmetic cannot tell" })
}

/// An exact spline with the same walls across these axes, if the coefficients that they depend on are points.
pub(super) fn with_exact_walls<S: Scalar>(spline: &Nurbs<S>, axes: &[usize]) -> Option<Nurbs<Rational>> {
    let knots = spline.knots();
    let matters = |flat: usize| {
        axes.iter().any(|&axis| {
            let index = flat / knots[axis + 1..].iter().map(Knots::count).product::<usize>() % knots[axis].count();
            !knots[axis].is_clamped() || index == 0 || index + 1 == knots[axis].count()
        })
    };
    let exact = |column: &BSpline<S>| {
        let value = |(flat, value): (usize, &S)| {
            value.enclosure().filter(|range| range.is_point() || !matters(flat)).map(|range| range.hi().clone())
        };
        BSpline::new(knots.to_vec(), column.coefficients().iter().enumerate().map(value).collect::<Option<_>>()?).ok()
    };
    let weight = spline.weight().map_or(Some(None), |weight| exact(weight).map(Some))?;
    Nurbs::from_homogeneous(spline.components().iter().map(exact).collect::<Option<_>>()?, weight).ok()
}

/// The first knot of a parameter across which the spline is not known to be continuous.
pub(crate) fn first_jump<S: Scalar>(spline: &Nurbs<S>, axis: usize) -> Result<Option<Rational>, ProblemError> {
    let spline = spline.clamped();
    let (knots, breaks) = (&spline.knots()[axis], spline.knots()[axis].breakpoints());
    let stride: usize = spline.knots()[axis + 1..].iter().map(Knots::count).product();
    for at in breaks[1..breaks.len() - 1].iter().filter(|at| knots.multiplicity(at) > knots.degree()) {
        // On clamped knots, the rows of coefficients next to such a knot are the two limits.
        let first = knots.values().partition_point(|knot| knot < at);
        let row = |column: &BSpline<S>, index: usize| -> Vec<S> {
            let blocks = column.coefficients().chunks(stride * knots.count());
            blocks.flat_map(|block| &block[index * stride..][..stride]).cloned().collect()
        };
        let agrees = |column: &BSpline<S>| {
            let above = row(column, first);
            row(column, first - 1).iter().zip(&above).all(|(a, b)| are_equal(a, b))
        };
        if spline.components().iter().chain(spline.weight()).all(agrees) {
            continue;
        }
        if spline.parameters() == 1 {
            let weight =
                |index: usize| spline.weight().map_or_else(S::one, |weight| weight.coefficients()[index].clone());
            let term = |column: &BSpline<S>, own: usize, other: usize| weight(other) * &column.coefficients()[own];
            match spline
                .components()
                .iter()
                .all(|each| are_equal(&term(each, first - 1, first), &term(each, first, first - 1)))
            {
                true => continue,
                false => return Ok(Some(at.clone())),
            }
        }
        let jump = spline.split(axis, at)?[0].face(axis, at)?.difference(&spline.face(axis, at)?)?;
        if !jump.components().iter().flat_map(BSpline::coefficients).all(is_zero) {
            return Ok(Some(at.clone()));
        }
    }
    Ok(None)
}

/// Why a function of one parameter is not known to keep one strict sign.
pub(super) enum Lapse {
    /// It may be zero near this parameter.
    Zero(Rational),
    /// It jumps to the other sign at this knot.
    Flip(Rational),
}

/// `None` proves that the function has one strict sign on all its closed pieces.
///
/// The Bernstein basis is not negative, so the ends of the coefficients give exact polynomials below and above a piece.
pub(super) fn first_lapse<S: Scalar>(function: &BSpline<S>, context: &S::Context) -> Option<Lapse> {
    let mut sign = None;
    pieces(function, context).into_iter().find_map(|(domain, piece)| {
        let (range, values) = (&domain[0], piece.coefficients());
        let zero = |share: Rational| Some(Lapse::Zero(range.width() * share + range.lo()));
        let own = values[0].sign().filter(|&own| own != Sign::Zero);
        let nearest = |value: &S| {
            value.enclosure().map(|ends| if own == Some(Sign::Positive) { ends.lo() } else { ends.hi() }.clone())
        };
        let (Some(own), Some(bound)) = (own, values.iter().map(nearest).collect::<Option<Vec<_>>>()) else {
            return zero(Rational::new());
        };
        if *sign.get_or_insert(own) != own {
            return Some(Lapse::Flip(range.lo().clone()));
        } else if has_one_sign(&bound) {
            return None;
        }
        let bound = Bernstein::new(&[bound.len() - 1], bound).and_then(|b| b.to_polynomial(&[Enclosure::new(0, 1)]));
        zero(zeros(&bound.expect("there is one variable"), Settings::default().tolerance).first()?.0.midpoint())
    })
}
