//! Knot vectors.

use std::collections::BTreeMap;
use std::iter::repeat_n;
use std::sync::Arc;

use rug::Rational;

use super::SplineError;
use crate::{Enclosure, Side};

/// Breakpoints with their multiplicities, both ends of the domain included.
type Breaks = BTreeMap<Rational, usize>;

/// A degree `p` and a knot vector `t₀ ≤ … ≤ tₙ₊ₚ`: the B-spline basis of one parameter, on the domain `[tₚ, tₙ]`.
///
/// ```
/// # use verispline_kernel::spline::{Knots, SplineError};
/// let unclamped = Knots::new(2, [0, 1, 2, 3, 4, 5, 6])?;
/// assert_eq!(unclamped.breakpoints(), [2, 3, 4]);
/// assert_eq!(Knots::new(1, [0, 0, 2, 1, 3, 3]), Err(SplineError::DecreasingKnots { index: 3 }));
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Knots {
    degree: usize,
    /// No value occurs more than `degree + 1` times. When periodic, span `degree` is not empty.
    values: Arc<[Rational]>,
    /// Each `k` with `tₖ < tₖ₊₁` inside the domain; at least one.
    spans: Arc<[usize]>,
    periodic: bool,
}

impl Knots {
    /// A full knot vector, clamped or not. A knot may occur up to `degree + 1` times, also inside the domain.
    pub fn new(degree: usize, values: impl IntoIterator<Item = impl Into<Rational>>) -> Result<Self, SplineError> {
        let values = rising(values)?;
        if values.len() < 2 * SplineError::check_degree(degree)? + 2 {
            return Err(SplineError::TooFewKnots { degree, found: values.len() });
        }
        let last = values.len() - degree - 1;
        if values[degree] == values[last] {
            return Err(SplineError::EmptyDomain { first: degree, last });
        }
        check_multiplicities(degree, &values)?;
        Ok(Self::from_valid(degree, values, false))
    }

    /// As [`Knots::new`], but first checks that the vector suits this number of control points.
    pub fn for_points(degree: usize, points: usize, values: Vec<Rational>) -> Result<Self, SplineError> {
        if values.len() != points.saturating_add(SplineError::check_degree(degree)? + 1) {
            return Err(SplineError::KnotCount { degree, points, found: values.len() });
        }
        Self::new(degree, values)
    }

    /// The Bernstein basis on `[0, 1]`.
    pub fn bezier(degree: usize) -> Result<Self, SplineError> {
        Ok(Self::unit(SplineError::check_degree(degree)?))
    }

    /// Knots that repeat for ever. `values` is one period from end to end, with the seam at its full multiplicity at
    /// the start and once more at the end.
    ///
    /// A spline has one coefficient for each knot but the last. Its first piece uses coefficients `0..=degree`.
    pub fn periodic(degree: usize, values: impl IntoIterator<Item = impl Into<Rational>>) -> Result<Self, SplineError> {
        let values = rising(values)?;
        let [first, .., last] = &values[..] else {
            return Err(SplineError::TooFewKnots { degree, found: values.len() });
        };
        if first == last {
            return Err(SplineError::EmptyDomain { first: 0, last: values.len() - 1 });
        }
        check_multiplicities(SplineError::check_degree(degree)?, &values)?;
        let breaks: Breaks = runs(&values).collect();
        SplineError::check_count("knot at the end of the period", 1, breaks[last])?;
        Ok(Self::from_breaks(degree, breaks, true))
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The full vector. A periodic one is continued by `degree` knots past each end of the domain.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// The number of coefficients that a spline has along this parameter.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1 - if self.periodic { self.degree } else { 0 }
    }

    /// Whether it was made by [`Knots::periodic`], or derived from such knots alone.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// Whether both ends of the vector occur `degree + 1` times.
    pub fn is_clamped(&self) -> bool {
        self.values.first() == Some(self.start()) && self.values.last() == Some(self.end())
    }

    /// The range of the parameter; one period if periodic.
    pub fn domain(&self) -> Enclosure {
        Enclosure::new(self.start(), self.end())
    }

    /// The distinct knots in the domain, both ends included.
    pub fn breakpoints(&self) -> Vec<Rational> {
        self.spans.iter().map(|&span| &self.values[span]).chain([self.end()]).cloned().collect()
    }

    /// The number of polynomial pieces.
    pub fn piece_count(&self) -> usize {
        self.spans.len()
    }

    /// How often `value` occurs in the vector.
    pub fn multiplicity(&self, value: &Rational) -> usize {
        let value = if self.periodic && value == self.end() { self.start() } else { value };
        self.values.partition_point(|knot| knot <= value) - self.values.partition_point(|knot| knot < value)
    }

    fn from_valid(degree: usize, values: Vec<Rational>, periodic: bool) -> Self {
        let spans = (degree..values.len() - degree - 1).filter(|&k| values[k] != values[k + 1]).collect();
        Knots { degree, values: values.into(), spans, periodic }
    }

    /// Clamped or periodic knots. Of the multiplicities at the ends, only that of a periodic start is read.
    fn from_breaks(degree: usize, mut breaks: Breaks, periodic: bool) -> Self {
        let (start, seam) = breaks.pop_first().expect("a domain has a start");
        let (end, _) = breaks.pop_last().expect("a domain has an end");
        let inner = breaks.into_iter().flat_map(|(value, multiplicity)| repeat_n(value, multiplicity));
        if !periodic {
            let values = repeat_n(start, degree + 1).chain(inner).chain(repeat_n(end, degree + 1));
            return Self::from_valid(degree, values.collect(), false);
        }
        let period = end - &start;
        let cycle: Vec<Rational> = repeat_n(start, seam).chain(inner).collect();
        let (length, first) = (cycle.len() as isize, seam as isize - 1 - degree as isize);
        let knot = |k: isize| period.clone() * k.div_euclid(length) + &cycle[k.rem_euclid(length) as usize];
        Self::from_valid(degree, (first..=first + length + 2 * degree as isize).map(knot).collect(), true)
    }

    pub(super) fn unit(degree: usize) -> Self {
        Self::from_breaks(degree, Breaks::from([(0.into(), 0), (1.into(), 0)]), false)
    }

    fn breaks(&self) -> Breaks {
        runs(&self.values).filter(|(value, _)| self.start() <= value && value <= self.end()).collect()
    }

    fn map_breaks(&self, degree: usize, periodic: bool, map: impl Fn(usize) -> usize) -> Self {
        Self::from_breaks(degree, self.breaks().into_iter().map(|(value, m)| (value, map(m))).collect(), periodic)
    }

    pub(super) fn start(&self) -> &Rational {
        &self.values[self.degree]
    }

    pub(super) fn end(&self) -> &Rational {
        &self.values[self.values.len() - self.degree - 1]
    }

    pub(super) fn spans(&self) -> &[usize] {
        &self.spans
    }

    pub(super) fn span_range(&self, span: usize) -> Enclosure {
        Enclosure::new(&self.values[span], &self.values[span + 1])
    }

    /// The span on one side of `value`, or else the nearest span of the domain.
    pub(super) fn span_beside(&self, value: &Rational, side: Side) -> usize {
        let is_past = |&span: &usize| match side {
            Side::Lower => self.values[span] < *value,
            Side::Upper => self.values[span] <= *value,
        };
        self.spans[self.spans.partition_point(is_past).saturating_sub(1)]
    }

    pub(super) fn check_inside(&self, axis: usize, value: &Rational) -> Result<(), SplineError> {
        if self.start() <= value && value <= self.end() {
            return Ok(());
        }
        Err(SplineError::OutsideDomain { axis, value: value.clone(), domain: Box::new(self.domain()) })
    }

    /// The parameter within the domain that `value` stands for.
    pub(super) fn locate(&self, axis: usize, value: &Rational) -> Result<Rational, SplineError> {
        match self.check_inside(axis, value) {
            Err(_) if self.periodic => {
                let period = self.domain().width();
                Ok(((value.clone() - self.start()) / &period).rem_floor() * period + self.start())
            }
            inside => inside.map(|()| value.clone()),
        }
    }

    /// With more knots, all in the domain. Basis functions that vanish on the whole domain are dropped.
    pub(super) fn inserted(&self, extra: &[Rational]) -> Result<Self, SplineError> {
        let degree = self.degree;
        if self.periodic {
            let mut breaks = self.breaks();
            for value in extra {
                *breaks.entry(if value == self.end() { self.start() } else { value }.clone()).or_default() += 1;
            }
            let cycle = breaks.iter().filter(|(value, _)| *value != self.end());
            return Self::periodic(degree, cycle.flat_map(|(value, &m)| repeat_n(value, m)).chain([self.end()]));
        }
        let mut values = [&self.values, extra].concat();
        values.sort();
        check_multiplicities(degree, &values)?;
        let first = values.partition_point(|knot| knot <= self.start()) - degree - 1;
        let last = values.partition_point(|knot| knot < self.end()) + degree;
        Ok(Self::from_valid(degree, values[first..=last].to_vec(), false))
    }

    /// Clamped to a part of the domain that has some width.
    pub(super) fn restricted(&self, range: &Enclosure) -> Self {
        let first = self.values.partition_point(|knot| knot <= range.lo());
        let inner = &self.values[first..self.values.partition_point(|knot| knot < range.hi())];
        let ends = [range.lo(), range.hi()].map(|end| (end.clone(), 0));
        Self::from_breaks(self.degree, runs(inner).chain(ends).collect(), false)
    }

    /// Clamped, with each multiplicity at least the degree, so that coefficients are Bézier coefficients.
    pub(super) fn saturated(&self) -> Self {
        self.map_breaks(self.degree, false, |multiplicity| multiplicity.max(self.degree))
    }

    /// The same smoothness at a higher degree.
    pub(super) fn raised(&self, by: usize) -> Self {
        self.map_breaks(self.degree + by, self.periodic, |multiplicity| multiplicity + by)
    }

    /// The knots of a derivative, and for each of its coefficients the `i` of `cᵢ₊₁ − cᵢ`. The degree is positive.
    pub(super) fn differentiated(&self) -> (Self, Vec<usize>) {
        let (degree, t) = (self.degree, &self.values);
        let differences = if self.periodic { self.count() } else { self.count() - 1 };
        let kept: Vec<usize> = (0..differences).filter(|i| t[i + 1] != t[i + degree + 1]).collect();
        if self.periodic {
            return (self.map_breaks(degree - 1, true, |multiplicity| multiplicity.min(degree)), kept);
        }
        let values = kept.iter().map(|i| &t[i + 1]).chain(&t[self.count()..t.len() - 1]);
        (Self::from_valid(degree - 1, values.cloned().collect(), false), kept)
    }

    /// The fewest knots of a `degree`, at least that of both, that are nowhere smoother than either.
    pub(super) fn merged(&self, other: &Knots, degree: usize, axis: usize) -> Result<Self, SplineError> {
        if (self.start(), self.end()) != (other.start(), other.end()) {
            return Err(SplineError::MismatchedDomains { axis, domains: Box::new([self.domain(), other.domain()]) });
        }
        let mut breaks = Breaks::new();
        for knots in [self, other] {
            for (value, multiplicity) in knots.breaks() {
                let needed = breaks.entry(value).or_default();
                *needed = (*needed).max(multiplicity + degree - knots.degree);
            }
        }
        Ok(Self::from_breaks(degree, breaks, self.periodic && other.periodic))
    }
}

/// The distinct values of a sorted list, each with its multiplicity.
fn runs(values: &[Rational]) -> impl Iterator<Item = (Rational, usize)> {
    values.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), run.len()))
}

fn rising(values: impl IntoIterator<Item = impl Into<Rational>>) -> Result<Vec<Rational>, SplineError> {
    let values: Vec<Rational> = values.into_iter().map(Into::into).collect();
    match (1..values.len()).find(|&index| values[index] < values[index - 1]) {
        Some(index) => Err(SplineError::DecreasingKnots { index }),
        None => Ok(values),
    }
}

fn check_multiplicities(degree: usize, values: &[Rational]) -> Result<(), SplineError> {
    let mut index = 0;
    for (_, found) in runs(values) {
        if found > degree + 1 {
            return Err(SplineError::Multiplicity { index, found, degree });
        }
        index += found;
    }
    Ok(())
}
