//! A factor that brings a field of vectors near to unit length.

use rug::Float;
use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Scalar, Sign};

use super::bezier::{pieces, product};
use super::fraction::{Fraction, dot, times};
use super::known::unproved;
use super::size::{check_size, length};
use crate::ProblemError;

/// The most pieces that are added to the field's own.
const MOST_SPANS: usize = 256;

/// A quadratic spline `M` with `|M·T|` within `bound` of 1, for a continuous `T` without zeros.
///
/// `M` is a quasi-interpolant of rounded values of `1/|T|`. The bound holds on a span when the Bernstein coefficients
/// of `M²·|T|²` lie between `(1 ± bound)²` times those of the denominator; other spans are halved.
pub(super) fn unit_factor<S: Scalar>(
    tangent: &Fraction<S>,
    bound: &Rational,
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    let refuse = |cause: String| ProblemError::new("normalize", cause);
    if *bound <= 0 || *bound >= 1 {
        return Err(refuse("it must lie strictly between 0 and 1".to_owned()));
    }
    let weight = tangent.weight.as_ref().map(|weight| times(weight, weight, context)).transpose()?;
    let square: Nurbs<S> =
        Fraction { numerators: vec![dot(&tangent.numerators, &tangent.numerators, context)?], weight }
            .built(context)?;
    let one = Bernstein::new(&[0], vec![Rational::from(1)])?.convert(context);
    let mut weights = square.weight().map(|weight| pieces(weight, context)).into_iter().flatten();
    let span = |(mut domain, above): (Vec<Enclosure>, _)| {
        (domain.remove(0), [above, weights.next().map_or_else(|| one.clone(), |(_, below)| below)])
    };
    let mut spans: Vec<(Enclosure, [Bernstein<S>; 2])> =
        pieces(&square.components()[0], context).into_iter().map(span).collect();
    let [low, high] = [-1i32, 1].map(|sign| S::from_rational(&(bound.clone() * sign + 1u8).square(), context));
    let (domain, most) = (square.knots()[0].domain(), MOST_SPANS + spans.len());
    while spans.len() <= most {
        let (degree, digits) = (square.degrees()[0], length(square.components()[0].coefficients()));
        check_size([[0, spans.len() * (degree + 1)]], (degree + 16) * (2 + digits))?;
        let mut samples = Vec::new();
        for (_, [above, below]) in &spans {
            let sample = |halves: i32| -> Result<Rational, ProblemError> {
                let at = [Rational::from((halves, 2))];
                let quotient =
                    below.evaluate(&at)?.checked_div(&above.evaluate(&at)?).and_then(|each| each.enclosure());
                let inverse = quotient.and_then(|range| Float::with_val(40, range.midpoint()).sqrt().to_rational());
                inverse.ok_or_else(|| refuse("this arithmetic cannot tell the tangent's length from zero".to_owned()))
            };
            samples.push([sample(0)?, sample(1)?, sample(2)?]);
        }
        let inner = samples.iter().map(|[a, b, c]| (b.clone() * 4u8 - a - c) / 2u8);
        let coefficients =
            [samples[0][0].clone()].into_iter().chain(inner).chain([samples[spans.len() - 1][2].clone()]);
        let values = [domain.lo(); 3].into_iter().chain(spans.iter().map(|span| span.0.hi())).chain([domain.hi(); 2]);
        let factor = BSpline::new(vec![Knots::new(2, values)?], coefficients.collect())?.convert(context);
        let mut next = Vec::new();
        for ((range, [above, below]), piece) in spans.iter().zip(factor.pieces()) {
            let length = product(&piece.polynomial.product(&piece.polynomial)?, above, context)?;
            let margins = [length.difference(&below.scaled(&low))?, below.scaled(&high).difference(&length)?];
            if margins.iter().flat_map(Bernstein::coefficients).all(|margin| margin.sign() >= Some(Sign::Zero)) {
                next.push((range.clone(), [above.clone(), below.clone()]));
                continue;
            }
            let (half, middle) = (Rational::from((1, 2)), range.midpoint());
            let halves = above.split(0, &half)?.into_iter().zip(below.split(0, &half)?).zip([range.lo(), range.hi()]);
            next.extend(halves.map(|(pair, end)| (Enclosure::new(end, &middle), pair.into())));
        }
        if next.len() == spans.len() {
            return Ok(factor);
        }
        spans = next;
    }
    let cause = format!("so tight a bound is past the limit of {MOST_SPANS} further spans");
    Err(unproved("normalize", cause, square.components()[0].coefficients()))
}
