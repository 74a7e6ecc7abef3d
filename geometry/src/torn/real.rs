//! Coordinates and parameters where tears meet, which are compared exactly.

use std::cmp::Ordering;
use std::sync::Arc;

use verispline_backends::Algebra;
use verispline_kernel::solver::{Oracle, Piece};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use crate::boxes::reciprocal;
use crate::polynomials::embedded;

pub(super) type Outcome<T> = Result<T, Reason>;

/// A rational function at an algebraic number.
#[derive(Clone, Debug)]
pub(super) struct Real {
    bounds: Enclosure,
    /// `None` if the bounds are a point.
    root: Option<Arc<Root>>,
}

#[derive(Clone, Debug)]
struct Root {
    /// The denominator is positive at `at`.
    quotient: [Polynomial; 2],
    at: Algebraic,
}

impl Root {
    /// Narrows `at` until it gives bounds, which are within `width` if that is given.
    fn narrow(&mut self, width: Option<&Rational>, meter: &Meter) -> Outcome<Enclosure> {
        let degrees = self.quotient.iter().map(|each| each.degree(0) as usize + 1).sum::<usize>() as u64;
        loop {
            let bits = u64::from(self.at.interval().lo().denom().significant_bits());
            let own = self.at.polynomial().len() as u64;
            meter.charge(32 * own * (100 + own * bits / 16) + degrees * (3000 + 4 * degrees * bits))?;
            self.at.refine(&(self.at.interval().width() >> 32u32));
            let [above, below] =
                self.quotient.each_ref().map(|each| each.range(std::slice::from_ref(self.at.interval())));
            if below.lo().is_positive() {
                let bounds = &above * &reciprocal(&below);
                if width.is_none_or(|width| bounds.width() <= *width) {
                    return Ok(bounds);
                }
            }
        }
    }
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Real {
        Real { bounds: Enclosure::point(value), root: None }
    }
}

impl Real {
    /// The denominator is positive at `at`.
    pub(super) fn of(quotient: [&Polynomial; 2], at: &Algebraic, meter: &Meter) -> Outcome<Real> {
        if let Some(at) = at.as_rational() {
            let [above, below] = quotient.map(|each| each.evaluate(std::slice::from_ref(at)));
            meter.charge(4000 + 20 * u64::from(above.denom().significant_bits()))?;
            return Ok((above / below).into());
        }
        let mut root = Root { quotient: quotient.map(Polynomial::clone), at: at.clone() };
        let bounds = root.narrow(None, meter)?;
        Ok(Real { root: (!bounds.is_point()).then(|| Arc::new(root)), bounds })
    }

    pub(super) fn parameter(at: &Algebraic, meter: &Meter) -> Outcome<Real> {
        Real::of([&Polynomial::variable(1, 0), &Polynomial::constant(1, 1)], at, meter)
    }

    /// The number that a [`Real::parameter`] was made from.
    pub(super) fn root(&self) -> Algebraic {
        self.root.as_ref().map_or_else(|| self.bounds.lo().clone().into(), |root| root.at.clone())
    }

    pub(super) fn bounds(&self) -> &Enclosure {
        &self.bounds
    }

    /// The number as a fraction, when it is known to be one.
    pub(super) fn as_rational(&self) -> Option<&Rational> {
        self.root.is_none().then(|| self.bounds.lo())
    }

    /// Bounds within a positive width.
    pub(super) fn enclosure(&self, width: &Rational, meter: &Meter) -> Outcome<Enclosure> {
        match &self.root {
            Some(root) if self.bounds.width() > *width => Root::clone(root).narrow(Some(width), meter),
            _ => Ok(self.bounds.clone()),
        }
    }

    pub(super) fn compare(&self, other: &Real, meter: &Meter) -> Outcome<Ordering> {
        meter.charge(200)?;
        let (difference, at) = match (&self.root, &other.root) {
            (None, None) => return Ok(self.bounds.lo().cmp(other.bounds.lo())),
            _ if !self.bounds.meets(&other.bounds) => return Ok(self.bounds.lo().cmp(other.bounds.lo())),
            (None, Some(_)) => return other.compare(self, meter).map(Ordering::reverse),
            (Some(a), None) => (&a.quotient[0] - &a.quotient[1].scaled(other.bounds.lo()), vec![a.at.clone()]),
            (Some(a), Some(b)) if Arc::ptr_eq(a, b) => return Ok(Ordering::Equal),
            (Some(a), Some(b)) => {
                let term = |own: usize| &embedded(&a.quotient[own], 0, 2) * &embedded(&b.quotient[1 - own], 1, 2);
                (&term(0) - &term(1), vec![a.at.clone(), b.at.clone()])
            }
        };
        Ok(Algebra::default().sign(&difference, &at, meter)?.cmp(&Sign::Zero))
    }

    /// A range with a width, from this number or above to a greater one or below.
    pub(super) fn gap(&self, greater: &Real, meter: &Meter) -> Outcome<Enclosure> {
        let mut ends = [self.bounds.clone(), greater.bounds.clone()];
        while ends[0].hi() >= ends[1].lo() {
            meter.charge(1000)?;
            let width = ends[0].width().max(ends[1].width()) >> 32u32;
            ends = [self.enclosure(&width, meter)?, greater.enclosure(&width, meter)?];
        }
        Ok(Enclosure::new(ends[0].hi(), ends[1].lo()))
    }

    /// A short fraction strictly between this number and a greater one.
    pub(super) fn between(&self, greater: &Real, meter: &Meter) -> Outcome<Rational> {
        Ok(middle(&self.gap(greater, meter)?))
    }

    /// Takes the other, which is the same number, if that is known as a fraction.
    pub(super) fn learn(&mut self, same: &Real) {
        if same.root.is_none() {
            self.clone_from(same);
        }
    }
}

/// A short fraction in the middle half of a range.
pub(super) fn middle(range: &Enclosure) -> Rational {
    let quarter = range.width() >> 2u32;
    Enclosure::new(quarter.clone() + range.lo(), range.hi() - quarter).simplest()
}

/// The indices of the items, in classes of equal ones that rise.
pub(super) fn classes<T>(items: &[T], compare: impl Fn(&T, &T) -> Outcome<Ordering>) -> Outcome<Vec<Vec<usize>>> {
    let mut all: Vec<Vec<usize>> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        match search(all.len(), |class| compare(&items[all[class][0]], item))? {
            Ok(class) => all[class].push(index),
            Err(class) => all.insert(class, vec![index]),
        }
    }
    Ok(all)
}

/// The distinct numbers as they rise, and the place among them of each that was given.
pub(super) fn distinct(values: &[Real], meter: &Meter) -> Outcome<(Vec<Real>, Vec<usize>)> {
    let (mut all, mut places) = (Vec::new(), vec![0; values.len()]);
    for class in classes(values, |a, b| a.compare(b, meter))? {
        let mut value = values[class[0]].clone();
        for index in class {
            value.learn(&values[index]);
            places[index] = all.len();
        }
        all.push(value);
    }
    Ok((all, places))
}

/// As [`slice::binary_search_by`], with a comparison that may fail.
pub(super) fn search(count: usize, compare: impl Fn(usize) -> Outcome<Ordering>) -> Outcome<Result<usize, usize>> {
    let (mut lo, mut hi) = (0, count);
    while lo < hi {
        let middle = lo.midpoint(hi);
        match compare(middle)? {
            Ordering::Less => lo = middle + 1,
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Greater => hi = middle,
        }
    }
    Ok(Err(lo))
}

/// The isolated solutions in the closed unit box, and the ends and junctions of any curves of them.
pub(super) fn solutions(equations: Vec<Polynomial>, meter: &Meter) -> Outcome<Vec<Vec<Algebraic>>> {
    let cell = vec![Enclosure::new(0, 1); equations[0].variables()];
    let equations: Vec<Polynomial> = equations.into_iter().filter(|each| !each.is_zero()).collect();
    if equations.is_empty() || equations.iter().any(|each| each.total_degree() == 0) {
        return Ok(Vec::new());
    }
    let sets = Algebra::default().decide(&Piece { equations, inequalities: Vec::new() }, &[cell], &[], meter)?;
    Ok(sets.into_iter().flat_map(|set| set.vertices).map(|vertex| vertex.point).collect())
}

/// The zeros in `[0, 1]`. The zero polynomial gives none.
pub(super) fn roots(polynomial: Polynomial, meter: &Meter) -> Outcome<Vec<Algebraic>> {
    meter.charge(3000)?;
    if let (1, Some(slope)) = (polynomial.degree(0), polynomial.coefficient(&[1])) {
        let root = -polynomial.coefficient(&[0]).cloned().unwrap_or_default() / slope;
        return Ok(Enclosure::new(0, 1).contains(&root).then(|| root.into()).into_iter().collect());
    }
    Ok(solutions(vec![polynomial], meter)?.concat())
}
