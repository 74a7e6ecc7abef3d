//! What can be wrong with a spline or a request to one.

use std::fmt;

use rug::Rational;

use super::{MAX_COEFFICIENTS, MAX_DEGREE};
use crate::Enclosure;

/// Why a spline cannot be built, or an operation cannot be done. Indices count from 0, and an axis is a parameter's.
///
/// ```
/// # use verispline_kernel::spline::*;
/// let error = Knots::new(2, [0, 0, 1, 1]).unwrap_err();
/// assert_eq!(error, SplineError::TooFewKnots { degree: 2, found: 4 });
/// assert_eq!(error.to_string(), "4 knots are too few for degree 2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum SplineError {
    /// Knot `index` is below the one before it.
    DecreasingKnots { index: usize },
    /// `found` knots are too few for any spline of this `degree`.
    TooFewKnots { degree: usize, found: usize },
    /// `found` knots do not suit this `degree` and number of control `points`.
    KnotCount { degree: usize, points: usize, found: usize },
    /// The knots `first` and `last`, which bound the domain, are equal.
    EmptyDomain { first: usize, last: usize },
    /// The knot that first stands at `index` occurs `found` times, which is above `degree + 1`.
    Multiplicity { index: usize, found: usize, degree: usize },
    /// Weight `index` is zero, or may be.
    ZeroWeight { index: usize },
    /// Weight `index` has another sign than weight 0.
    WeightSign { index: usize },
    /// The arithmetic cannot tell the denominator from zero.
    UncertainDenominator,
    /// Point `index` has `found` coordinates where point 0 has `expected`.
    RaggedPoint { index: usize, expected: usize, found: usize },
    /// There is no coordinate.
    NoCoordinates,
    /// There are `found` of `what` where `expected` are needed.
    Count { what: &'static str, expected: usize, found: usize },
    /// `index` names none of the `count` there are of `what`.
    Index { what: &'static str, index: usize, count: usize },
    /// Two operands have different domains along `axis`.
    MismatchedDomains { axis: usize, domains: Box<[Enclosure; 2]> },
    /// `value` is outside the `domain` of `axis`.
    OutsideDomain { axis: usize, value: Rational, domain: Box<Enclosure> },
    /// A box has no width along `axis`.
    EmptyRange { axis: usize },
    /// The `degree` is above [`MAX_DEGREE`].
    DegreeTooHigh { degree: usize },
    /// More than [`MAX_COEFFICIENTS`] are needed.
    TooLarge,
}

impl SplineError {
    pub(super) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Count { what, expected, found }) }
    }

    pub(super) fn check_index(what: &'static str, index: usize, count: usize) -> Result<(), Self> {
        if index < count { Ok(()) } else { Err(Self::Index { what, index, count }) }
    }

    pub(super) fn check_degree(degree: usize) -> Result<usize, Self> {
        if degree <= MAX_DEGREE { Ok(degree) } else { Err(Self::DegreeTooHigh { degree }) }
    }

    /// The size of a tensor with these lengths.
    pub(super) fn check_size(lengths: impl IntoIterator<Item = usize>) -> Result<usize, Self> {
        let size = lengths.into_iter().fold(1, usize::saturating_mul);
        if size <= MAX_COEFFICIENTS { Ok(size) } else { Err(Self::TooLarge) }
    }
}

impl fmt::Display for SplineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |domain: &Enclosure| format!("[{}, {}]", domain.lo(), domain.hi());
        match self {
            Self::DecreasingKnots { index } => {
                write!(f, "knots must not decrease, but knot {index} is below the one before it")
            }
            Self::TooFewKnots { degree, found } => write!(f, "{found} knots are too few for degree {degree}"),
            Self::KnotCount { degree, points, found } => {
                let expected = points.saturating_add(*degree).saturating_add(1);
                write!(f, "{points} control points of degree {degree} need {expected} knots, not {found}")
            }
            Self::EmptyDomain { first, last } => {
                write!(f, "the domain is empty: knots {first} and {last}, which bound it, are equal")
            }
            Self::Multiplicity { index, found, degree } => {
                let most = degree.saturating_add(1);
                write!(f, "knot {index} has multiplicity {found}, but degree {degree} allows at most {most}")
            }
            Self::ZeroWeight { index } => write!(f, "weight {index} is zero"),
            Self::WeightSign { index } => {
                write!(f, "weights must share one sign, but weight {index} differs in sign from weight 0")
            }
            Self::UncertainDenominator => write!(f, "this arithmetic cannot tell the denominator from zero"),
            Self::RaggedPoint { index, expected, found } => {
                write!(f, "point {index} has {found} coordinates, but point 0 has {expected}")
            }
            Self::NoCoordinates => write!(f, "points need at least one coordinate"),
            Self::Count { what, expected, found } => write!(f, "expected {expected} {what}, found {found}"),
            Self::Index { what, index, count } => write!(f, "there is no {what} {index} among {count}, counted from 0"),
            Self::MismatchedDomains { axis, domains } => {
                write!(f, "the domains of parameter {axis} differ: {} and {}", range(&domains[0]), range(&domains[1]))
            }
            Self::OutsideDomain { axis, value, domain } => {
                write!(f, "{value} is outside the domain {} of parameter {axis}", range(domain))
            }
            Self::EmptyRange { axis } => write!(f, "the range of parameter {axis} has no width"),
            Self::DegreeTooHigh { degree } => write!(f, "degree {degree} is above the limit of {MAX_DEGREE}"),
            Self::TooLarge => write!(f, "the spline needs more than the limit of {MAX_COEFFICIENTS} coefficients"),
        }
    }
}

impl std::error::Error for SplineError {}
