//! Sums and products of rational splines that keep numerators and denominators apart, so that degrees stay low.

use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs, SplineError};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::Built;
use super::bezier::{self, HIGH_DEGREE, combined, is_cut, pieces};
use super::known::{are_equal, are_same, is_positive, unproved};
use super::size::{MOST_COEFFICIENTS, check_operand, check_size, conversion, length, merged_size};
use crate::ProblemError;

/// How often spans are halved to make a denominator's coefficients positive.
const HALVINGS: usize = 10;

pub(super) fn plus<S: Scalar>(
    a: &BSpline<S>,
    b: &BSpline<S>,
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    let size = merged_size(a, b, usize::max);
    check_size(size.clone(), conversion(a, b))?;
    if a.knots() == b.knots() || !is_high(&size) {
        return Ok(a.sum(b)?);
    }

    Ok(combined([a, b], usize::max, Bernstein::sum, context)?)
}

fn is_high(size: &[[usize; 2]]) -> bool {
    size.iter().any(|&[degree, _]| degree > HIGH_DEGREE)
}

pub(super) fn times<S: Scalar>(
    a: &BSpline<S>,
    b: &BSpline<S>,
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    let terms: usize = a.degrees().into_iter().zip(b.degrees()).map(|(p, q)| p.min(q) + 1).product();
    let work = terms.saturating_mul(1 + length(a.coefficients()) + length(b.coefficients()));
    let size = merged_size(a, b, |p, q| p + q);
    if !is_high(&size) {
        // Each of the kernel's terms takes several gcds.
        check_size(size, work.saturating_mul(4))?;
        return Ok(a.product(b)?);
    }
    check_size(size, work)?;
    Ok(combined([a, b], |p, q| p + q, |a, b| bezier::product(a, b, context), context)?)
}

/// `a·d − b·c`.
pub(super) fn determinant<S: Scalar>(
    [a, b]: [&BSpline<S>; 2],
    [c, d]: [&BSpline<S>; 2],
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    plus(&times(a, d, context)?, &-&times(b, c, context)?, context)
}

/// The vectors have the same number of coordinates, at least one.
pub(super) fn dot<S: Scalar>(
    a: &[BSpline<S>],
    b: &[BSpline<S>],
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    a.iter()
        .zip(b)
        .skip(1)
        .try_fold(times(&a[0], &b[0], context)?, |sum, (a, b)| plus(&sum, &times(a, b, context)?, context))
}

/// The vectors have three coordinates.
pub(super) fn cross<S: Scalar>(
    a: &[BSpline<S>],
    b: &[BSpline<S>],
    context: &S::Context,
) -> Result<Vec<BSpline<S>>, ProblemError> {
    [[1, 2], [2, 0], [0, 1]].into_iter().map(|[i, j]| determinant([&a[i], &a[j]], [&b[i], &b[j]], context)).collect()
}

pub(super) fn scaled<S: Scalar>(
    vector: &[BSpline<S>],
    factor: Option<&BSpline<S>>,
    context: &S::Context,
) -> Result<Vec<BSpline<S>>, ProblemError> {
    vector.iter().map(|each| factor.map_or_else(|| Ok(each.clone()), |factor| times(each, factor, context))).collect()
}

/// The part of `vector` across `along`, times the square of the latter's length, and that square.
pub(super) fn rejection<S: Scalar>(
    vector: &[BSpline<S>],
    along: &[BSpline<S>],
    context: &S::Context,
) -> Result<(Vec<BSpline<S>>, BSpline<S>), ProblemError> {
    let (square, share) = (dot(along, along, context)?, dot(vector, along, context)?);
    let across = vector.iter().zip(along).map(|(v, a)| determinant([v, a], [&share, &square], context));
    Ok((across.collect::<Result<_, _>>()?, square))
}

pub(super) fn weight_product<S: Scalar>(
    a: Option<&BSpline<S>>,
    b: Option<&BSpline<S>>,
    context: &S::Context,
) -> Result<Option<BSpline<S>>, ProblemError> {
    a.zip(b).map_or_else(|| Ok(a.or(b).cloned()), |(a, b)| times(a, b, context).map(Some))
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
    pub(super) fn over_both(
        &self,
        other: &Self,
        numerators: Vec<BSpline<S>>,
        context: &S::Context,
    ) -> Result<Self, ProblemError> {
        Ok(Fraction { numerators, weight: weight_product(self.weight.as_ref(), other.weight.as_ref(), context)? })
    }

    /// The product with the first coordinate of another.
    pub(super) fn times(&self, factor: &Self, context: &S::Context) -> Result<Self, ProblemError> {
        self.over_both(factor, scaled(&self.numerators, factor.numerators.first(), context)?, context)
    }

    /// The sum of at least one, over the product of their distinct weights.
    pub(super) fn total(
        terms: impl IntoIterator<Item = Result<Self, ProblemError>>,
        context: &S::Context,
    ) -> Result<Self, ProblemError> {
        let added = |a: &[BSpline<S>], b: &[BSpline<S>]| {
            a.iter().zip(b).map(|(a, b)| plus(a, b, context)).collect::<Result<_, _>>()
        };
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
            let [left, right] = [(&a, b), (b, &a)].map(|(f, g)| scaled(&f.numerators, g.weight.as_ref(), context));
            a.over_both(b, added(&left?, &right?)?, context)
        })
    }

    /// The spline, with knots inserted until the weights are positive, which proves that the denominator is.
    pub(super) fn built(self, context: &S::Context) -> Built<S> {
        let Some(mut weight) = self.weight else { return on_shared_knots(self.numerators, None, context) };
        for _ in 0..=HALVINGS {
            if weight.coefficients().iter().all(is_positive) {
                return on_shared_knots(self.numerators, Some(weight), context);
            }
            let cut = weight.knots().iter().map(|knots| [knots.degree(), (knots.degree() + 1) * knots.piece_count()]);
            let terms: usize = weight.knots().iter().filter(|knots| !is_cut(knots)).map(Knots::degree).sum();
            check_size(cut, 16 * terms * (1 + length(weight.coefficients())))?;
            let low =
                pieces(&weight, context).into_iter().filter(|(_, piece)| !piece.coefficients().iter().all(is_positive));
            let low: Vec<_> = low.map(|(domain, _)| domain).collect();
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
                if knots.degree() > HIGH_DEGREE {
                    weight = plus(&weight, &zero_with_corners(&weight, axis, extra, context)?, context)?;
                } else if knots.degree() > 0 {
                    weight = weight.insert_knots(axis, &extra)?;
                }
            }
        }
        let cause = "its denominator is zero, or too near it, as at a pole or a cusp; take a region";
        Err(unproved("", cause, weight.coefficients()))
    }
}

fn on_shared_knots<S: Scalar>(
    numerators: Vec<BSpline<S>>,
    weight: Option<BSpline<S>>,
    context: &S::Context,
) -> Built<S> {
    let mut zeros = numerators.iter().chain(&weight).map(|each| each.scaled(&S::zero()));
    let first = zeros.next().ok_or(SplineError::NoCoordinates)?;
    let zero = zeros.try_fold(first, |sum, zero| plus(&sum, &zero, context))?;
    let shared = |each: BSpline<S>| if each.knots() == zero.knots() { Ok(each) } else { plus(&each, &zero, context) };
    let numerators = numerators.into_iter().map(shared).collect::<Result<_, _>>()?;
    Ok(Nurbs::from_homogeneous(numerators, weight.map(shared).transpose()?)?)
}

/// Zero on a spline's domain, with corners at these places along one axis. Adding it cuts a spline there.
fn zero_with_corners<S: Scalar>(
    like: &BSpline<S>,
    axis: usize,
    mut corners: Vec<Rational>,
    context: &S::Context,
) -> Result<BSpline<S>, ProblemError> {
    let (domain, mut knots) = (like.domain(), like.domain().iter().map(flat_knots).collect::<Result<Vec<_>, _>>()?);
    corners.dedup();
    let count = corners.len() + 2;
    knots[axis] = Knots::new(1, [domain[axis].lo(); 2].into_iter().chain(&corners).chain([domain[axis].hi(); 2]))?;
    Ok(BSpline::with_context(knots, vec![S::zero(); count], context.clone())?)
}
