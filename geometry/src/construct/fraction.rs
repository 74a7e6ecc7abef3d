//! Sums and products of rational splines that keep numerators and denominators apart, so that degrees stay low.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational};

use super::Built;
use crate::ProblemError;

pub(super) type Spline = BSpline<Rational>;

const MOST_DEGREE: usize = 256;
/// The most coefficients of one coordinate.
const MOST_COEFFICIENTS: usize = 250_000;
/// In multiplications of small fractions.
const MOST_WORK: usize = 20_000_000;
/// How often spans are halved to make a denominator's coefficients positive.
const HALVINGS: usize = 10;

/// Refuses a step whose result has these knots' degrees and counts, or that takes so much work.
pub(super) fn check_size(axes: impl IntoIterator<Item = [usize; 2]>, work: usize) -> Result<(), ProblemError> {
    let (degree, count) = axes.into_iter().fold((0, 1usize), |(d, c), [p, n]| (d.max(p), c.saturating_mul(n)));
    if degree <= MOST_DEGREE && count <= MOST_COEFFICIENTS && count.saturating_mul(work) <= MOST_WORK {
        return Ok(());
    }
    let limits = format!("degree {MOST_DEGREE}, {MOST_COEFFICIENTS} control points or {MOST_WORK} products in a step");
    Err(ProblemError::new("", format!("the construction is past the limit of {limits}")))
}

/// Bounds on the degree and count along each axis of a result whose degree `degree` finds from the operands'.
fn merged_size(a: &Spline, b: &Spline, degree: fn(usize, usize) -> usize) -> Vec<[usize; 2]> {
    let size = |(a, b): (&Knots, &Knots)| {
        let pieces = if a.breakpoints() == b.breakpoints() { 0 } else { b.piece_count() - 1 } + a.piece_count();
        let degree = degree(a.degree(), b.degree());
        [degree, a.count().max(b.count()) + (degree - a.degree().min(b.degree())) * pieces]
    };
    a.knots().iter().zip(b.knots()).map(size).collect()
}

pub(super) fn plus(a: &Spline, b: &Spline) -> Result<Spline, ProblemError> {
    check_size(merged_size(a, b, usize::max), 1)?;
    Ok(a.sum(b)?)
}

pub(super) fn times(a: &Spline, b: &Spline) -> Result<Spline, ProblemError> {
    let terms: usize = a.degrees().into_iter().zip(b.degrees()).map(|(p, q)| p.min(q) + 1).product();
    let words = |spline: &Spline| {
        let bits = |value: &Rational| value.numer().significant_bits() + value.denom().significant_bits();
        spline.coefficients().iter().map(bits).max().unwrap_or(0) as usize / 512
    };
    check_size(merged_size(a, b, |p, q| p + q), terms.saturating_mul(1 + words(a) + words(b)))?;
    Ok(a.product(b)?)
}

/// `a·d − b·c`.
pub(super) fn determinant([a, b]: [&Spline; 2], [c, d]: [&Spline; 2]) -> Result<Spline, ProblemError> {
    plus(&times(a, d)?, &-&times(b, c)?)
}

/// The vectors have the same number of coordinates, at least one.
pub(super) fn dot(a: &[Spline], b: &[Spline]) -> Result<Spline, ProblemError> {
    a.iter().zip(b).skip(1).try_fold(times(&a[0], &b[0])?, |sum, (a, b)| plus(&sum, &times(a, b)?))
}

/// The vectors have three coordinates.
pub(super) fn cross(a: &[Spline], b: &[Spline]) -> Result<Vec<Spline>, ProblemError> {
    [[1, 2], [2, 0], [0, 1]].into_iter().map(|[i, j]| determinant([&a[i], &a[j]], [&b[i], &b[j]])).collect()
}

pub(super) fn scaled(vector: &[Spline], factor: Option<&Spline>) -> Result<Vec<Spline>, ProblemError> {
    vector.iter().map(|each| factor.map_or_else(|| Ok(each.clone()), |factor| times(each, factor))).collect()
}

/// The part of `vector` across `along`, times the square of the latter's length, and that square.
pub(super) fn rejection(vector: &[Spline], along: &[Spline]) -> Result<(Vec<Spline>, Spline), ProblemError> {
    let (square, share) = (dot(along, along)?, dot(vector, along)?);
    let across = vector.iter().zip(along).map(|(v, a)| determinant([v, a], [&share, &square]));
    Ok((across.collect::<Result<_, _>>()?, square))
}

pub(super) fn weight_product(a: Option<&Spline>, b: Option<&Spline>) -> Result<Option<Spline>, ProblemError> {
    a.zip(b).map_or_else(|| Ok(a.or(b).cloned()), |(a, b)| times(a, b).map(Some))
}

pub(super) fn is_zero(spline: &Spline) -> bool {
    spline.coefficients().iter().all(Rational::is_zero)
}

/// The one constant function on a range.
pub(super) fn flat_knots(range: &Enclosure) -> Result<Knots, ProblemError> {
    Ok(Knots::new(0, [range.lo(), range.hi()])?)
}

/// The product with a function of a new parameter, which gets the place `axis`.
fn spread(spline: &Spline, axis: usize, knots: &Knots, factors: &[Rational]) -> Result<Spline, ProblemError> {
    let mut all = spline.knots().to_vec();
    let rows = spline.coefficients().chunks(all[axis..].iter().map(Knots::count).product());
    all.insert(axis, knots.clone());
    check_size(all.iter().map(|knots| [0, knots.count()]), 1)?;
    let values = rows.flat_map(|row| factors.iter().flat_map(move |f| row.iter().map(move |x| Rational::from(x * f))));
    Ok(BSpline::new(all, values.collect())?)
}

/// Coordinates over a weight. They share a domain, but not their knots.
#[derive(Clone)]
pub(super) struct Fraction {
    pub(super) numerators: Vec<Spline>,
    pub(super) weight: Option<Spline>,
}

impl Fraction {
    /// The weight begins with 1 and has degree 0 where it can, so that equal weights are mostly seen to be.
    pub(super) fn of(spline: &Nurbs<Rational>) -> Result<Self, ProblemError> {
        let spline = spline.clamped();
        let Some(weight) = spline.weight() else {
            return Ok(Fraction { numerators: spline.components().to_vec(), weight: None });
        };
        let scale = weight.coefficients()[0].clone().recip();
        let mut weight = weight.scaled(&scale);
        for (axis, range) in spline.domain().iter().enumerate() {
            let flat = spread(&weight.face(axis, range.lo())?, axis, &flat_knots(range)?, &[1.into()])?;
            if is_zero(&weight.difference(&flat)?) {
                weight = flat;
            }
        }
        let numerators = spline.components().iter().map(|each| each.scaled(&scale)).collect();
        Ok(Fraction { numerators, weight: Some(weight).filter(|weight| weight.coefficients().len() > 1) })
    }

    /// The product with the spline of a new parameter that has these knots and coefficients.
    pub(super) fn spread(&self, axis: usize, knots: &Knots, factors: &[Rational]) -> Result<Self, ProblemError> {
        let flat = flat_knots(&knots.domain())?;
        let numerators = self.numerators.iter().map(|each| spread(each, axis, knots, factors));
        Ok(Fraction {
            numerators: numerators.collect::<Result<_, _>>()?,
            weight: self.weight.as_ref().map(|weight| spread(weight, axis, &flat, &[1.into()])).transpose()?,
        })
    }

    pub(super) fn negated(self) -> Self {
        Fraction { numerators: self.numerators.iter().map(|each| -each).collect(), ..self }
    }

    /// These numerators over the product of both weights.
    pub(super) fn over_both(&self, other: &Self, numerators: Vec<Spline>) -> Result<Self, ProblemError> {
        Ok(Fraction { numerators, weight: weight_product(self.weight.as_ref(), other.weight.as_ref())? })
    }

    /// The product with the first coordinate of another.
    pub(super) fn times(&self, factor: &Self) -> Result<Self, ProblemError> {
        self.over_both(factor, scaled(&self.numerators, factor.numerators.first())?)
    }

    /// The sum of at least one, over the product of their distinct weights.
    pub(super) fn total(terms: impl IntoIterator<Item = Result<Self, ProblemError>>) -> Result<Self, ProblemError> {
        let added = |a: &[Spline], b: &[Spline]| a.iter().zip(b).map(|(a, b)| plus(a, b)).collect::<Result<_, _>>();
        let mut groups: Vec<Fraction> = Vec::new();
        for term in terms {
            let term = term?;
            match groups.iter_mut().find(|group| group.weight == term.weight) {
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
    pub(super) fn built(self) -> Built {
        let Some(mut weight) = self.weight else { return Ok(Nurbs::from_homogeneous(self.numerators, None)?) };
        for _ in 0..=HALVINGS {
            if weight.coefficients().iter().all(Rational::is_positive) {
                check_size(merged_size(&self.numerators[0], &weight, usize::max), 1)?;
                return Ok(Nurbs::from_homogeneous(self.numerators, Some(weight))?);
            }
            let low =
                weight.pieces().into_iter().filter(|piece| piece.polynomial.coefficients().iter().any(|c| *c <= 0));
            let low: Vec<_> = low.map(|piece| piece.domain).collect();
            let corner = |domain: &Vec<Enclosure>| domain.iter().map(|side| side.lo().clone()).collect::<Vec<_>>();
            if weight.coefficients().len() > MOST_COEFFICIENTS / 16
                || low.iter().any(|domain| weight.evaluate(&corner(domain)).is_ok_and(|value| value <= 0))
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
        Err(ProblemError::new("", "its denominator is zero, or too near it, as at a pole or a cusp; take a region"))
    }
}
