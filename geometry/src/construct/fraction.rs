//! Sums and products of rational splines that keep numerators and denominators apart, so that degrees stay low.

use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::Built;
use super::known::{are_equal, are_same, is_positive, unproved};
use super::size::{MOST_COEFFICIENTS, check_operand, check_size, conversion, length, merged_size};
use crate::ProblemError;

/// How often spans are halved to make a denominator's coefficients positive.
const HALVINGS: usize = 10;

pub(super) fn plus<S: Scalar>(a: &BSpline<S>, b: &BSpline<S>) -> Result<BSpline<S>, ProblemError> {
    check_size(merged_size(a, b, usize::max), conversion(a, b))?;
    Ok(a.sum(b)?)
}

pub(super) fn times<S: Scalar>(a: &BSpline<S>, b: &BSpline<S>) -> Result<BSpline<S>, ProblemError> {
    let terms: usize = a.degrees().into_iter().zip(b.degrees()).map(|(p, q)| p.min(q) + 1).product();
    check_size(
        merged_size(a, b, |p, q| p + q),
        terms.saturating_mul(1 + length(a.coefficients()) + length(b.coefficients())),
    )?;
    Ok(a.product(b)?)
}

/// `a·d − b·c`.
pub(super) fn determinant<S: Scalar>(
    [a, b]: [&BSpline<S>; 2],
    [c, d]: [&BSpline<S>; 2],
) -> Result<BSpline<S>, ProblemError> {
    plus(&times(a, d)?, &-&times(b, c)?)
}

/// The vectors have the same number of coordinates, at least one.
pub(super) fn dot<S: Scalar>(a: &[BSpline<S>], b: &[BSpline<S>]) -> Result<BSpline<S>, ProblemError> {
    a.iter().zip(b).skip(1).try_fold(times(&a[0], &b[0])?, |sum, (a, b)| plus(&sum, &times(a, b)?))
}

/// The vectors have three coordinates.
pub(super) fn cross<S: Scalar>(a: &[BSpline<S>], b: &[BSpline<S>]) -> Result<Vec<BSpline<S>>, ProblemError> {
    [[1, 2], [2, 0], [0, 1]].into_iter().map(|[i, j]| determinant([&a[i], &a[j]], [&b[i], &b[j]])).collect()
}

pub(super) fn scaled<S: Scalar>(
    vector: &[BSpline<S>],
    factor: Option<&BSpline<S>>,
) -> Result<Vec<BSpline<S>>, ProblemError> {
    vector.iter().map(|each| factor.map_or_else(|| Ok(each.clone()), |factor| times(each, factor))).collect()
}

/// The part of `vector` across `along`, times the square of the latter's length, and that square.
pub(super) fn rejection<S: Scalar>(
    vector: &[BSpline<S>],
    along: &[BSpline<S>],
) -> Result<(Vec<BSpline<S>>, BSpline<S>), ProblemError> {
    let (square, share) = (dot(along, along)?, dot(vector, along)?);
    let across = vector.iter().zip(along).map(|(v, a)| determinant([v, a], [&share, &square]));
    Ok((across.collect::<Result<_, _>>()?, square))
}

pub(super) fn weight_product<S: Scalar>(
    a: Option<&BSpline<S>>,
    b: Option<&BSpline<S>>,
) -> Result<Option<BSpline<S>>, ProblemError> {
    a.zip(b).map_or_else(|| Ok(a.or(b).cloned()), |(a, b)| times(a, b).map(Some))
}

/// The one constant function on a range.
pub(super) fn flat_knots(range: &Enclosure) -> Result<Knots, ProblemError> {
    Ok(Knots::new(0, [range.lo(), range.hi()])?)
}

/// The product with a function of a new parameter, which gets the place `axis`.
fn spread<S: Scalar>(
    spline: &BSpline<S>,
    axis: usize,
    knots: &Knots,
    factors: &[Rational],
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    let mut all = spline.knots().to_vec();
    let rows = spline.coefficients().chunks(all[axis..].iter().map(Knots::count).product());
    all.insert(axis, knots.clone());
    check_size(all.iter().map(|knots| [0, knots.count()]), 1)?;
    let factors: Vec<S> = factors.iter().map(|factor| S::from_rational(factor, context)).collect();
    let values = rows.flat_map(|row| factors.iter().flat_map(move |f| row.iter().map(move |x| x.clone() * f)));
    Ok(BSpline::with_context(all, values.collect(), context.clone())?)
}

/// Coordinates over a weight. They share a domain, but not their knots.
#[derive(Clone)]
pub(super) struct Fraction<S: Scalar> {
    pub(super) numerators: Vec<BSpline<S>>,
    pub(super) weight: Option<BSpline<S>>,
}

impl<S: Scalar> Fraction<S> {
    /// The weight begins with 1 and has degree 0 where it can, so that equal weights are mostly seen to be.
    pub(super) fn of(spline: &Nurbs<S>, context: &S::Context) -> Result<Self, ProblemError> {
        check_operand(spline)?;
        let spline = spline.clamped();
        let Some(mut weight) = spline.weight().cloned() else {
            return Ok(Fraction { numerators: spline.components().to_vec(), weight: None });
        };
        for (axis, range) in spline.domain().iter().enumerate() {
            let stride: usize = weight.knots()[axis + 1..].iter().map(Knots::count).product();
            let is_flat = |block: &[S]| block.iter().zip(&block[stride..]).all(|(a, b)| are_equal(a, b));
            if weight.coefficients().chunks(stride * weight.knots()[axis].count()).all(is_flat) {
                weight = spread(&weight.face(axis, range.lo())?, axis, &flat_knots(range)?, &[1.into()], context)?;
            }
        }
        let scale = S::one().checked_div(&weight.coefficients()[0]).ok_or(SplineError::UncertainDenominator)?;
        let numerators = spline.components().iter().map(|each| each.scaled(&scale)).collect();
        Ok(Fraction {
            numerators,
            weight: Some(weight.scaled(&scale)).filter(|weight| weight.coefficients().len() > 1),
        })
    }

    /// The product with the spline of a new parameter that has these knots and coefficients.
    pub(super) fn spread(
        &self,
        axis: usize,
        knots: &Knots,
        factors: &[Rational],
        context: &S::Context,
    ) -> Result<Self, ProblemError> {
        let flat = flat_knots(&knots.domain())?;
        let numerators = self.numerators.iter().map(|each| spread(each, axis, knots, factors, context));
        Ok(Fraction {
            numerators: numerators.collect::<Result<_, _>>()?,
            weight: self.weight.as_ref().map(|weight| spread(weight, axis, &flat, &[1.into()], context)).transpose()?,
        })
    }

    pub(super) fn negated(self) -> Self {
        Fraction { numerators: self.numerators.iter().map(|each| -each).collect(), ..self }
    }

    /// These numerators over the product of both weights.
    pub(super) fn over_both(&self, other: &Self, numerators: Vec<BSpline<S>>) -> Result<Self, ProblemError> {
        Ok(Fraction { numerators, weight: weight_product(self.weight.as_ref(), other.weight.as_ref())? })
    }

    /// The product with the first coordinate of another.
    pub(super) fn times(&self, factor: &Self) -> Result<Self, ProblemError> {
        self.over_both(factor, scaled(&self.numerators, factor.numerators.first())?)
    }

    /// The sum of at least one, over the product of their distinct weights.
    pub(super) fn total(terms: impl IntoIterator<Item = Result<Self, ProblemError>>) -> Result<Self, ProblemError> {
        let added =
            |a: &[BSpline<S>], b: &[BSpline<S>]| a.iter().zip(b).map(|(a, b)| plus(a, b)).collect::<Result<_, _>>();
        let mut groups: Vec<Fraction<S>> = Vec::new();
        for term in terms {
            let term = term?;
            match groups.iter_mut().find(|group| are_same(group.weight.as_ref(), term.weight.as_ref())) {
                Some(group) => group.numerators = added(&group.numerators, &term.numerators)?,
                None => groups.push(term),
            }
        }
        let last = groups.pop().expect("there is a term");
        groups.iter().try_fold(last, |a, b| {
            let [left, right] = [(&a, b), (b, &a)].map(|(f, g)| scaled(&f.numerators, g.weight.as_ref()));
            a.over_both(b, added(&left?, &right?)?)
        })
    }

    /// The spline, with knots inserted until the weights are positive, which proves that the denominator is.
    pub(super) fn built(self) -> Built<S> {
        let Some(mut weight) = self.weight else { return Ok(Nurbs::from_homogeneous(self.numerators, None)?) };
        for _ in 0..=HALVINGS {
            if weight.coefficients().iter().all(is_positive) {
                let first = &self.numerators[0];
                check_size(merged_size(first, &weight, usize::max), conversion(first, &weight))?;
                return Ok(Nurbs::from_homogeneous(self.numerators, Some(weight))?);
            }
            let low = weight
                .pieces()
                .into_iter()
                .filter(|piece| piece.polynomial.coefficients().iter().any(|c| !is_positive(c)));
            let low: Vec<_> = low.map(|piece| piece.domain).collect();
            let corner = |domain: &Vec<Enclosure>| domain.iter().map(|side| side.lo().clone()).collect::<Vec<_>>();
            if weight.coefficients().len() > MOST_COEFFICIENTS / 16
                || low.iter().any(|domain| weight.evaluate(&corner(domain)).is_ok_and(|value| !is_positive(&value)))
            {
                break;
            }
            for axis in 0..weight.parameters() {
                let knots = weight.knots()[axis].clone();
                let mut extra: Vec<Rational> = low.iter().map(|domain| domain[axis].midpoint()).collect();
                extra.sort();
                extra.dedup();
                // Once all pieces have positive coefficients, Bézier knots make them those of the spline.
                for knot in knots.breakpoints().into_iter().filter(|_| low.is_empty()) {
                    extra.extend(vec![knot.clone(); knots.degree().saturating_sub(knots.multiplicity(&knot))]);
                }
                if knots.degree() > 0 {
                    weight = weight.insert_knots(axis, &extra)?;
                }
            }
        }
        let cause = "its denominator is zero, or too near it, as at a pole or a cusp; take a region";
        Err(unproved("", cause, weight.coefficients()))
    }
}
