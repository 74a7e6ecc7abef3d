//! Exact sparse polynomials: the form in which equations reach the solver.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, Mul, Neg, Sub};

use rug::Rational;
use rug::ops::Pow;
use smallvec::{SmallVec, smallvec};

use crate::{Enclosure, Meter, Reason};

type Exponents = SmallVec<[u32; 6]>;

/// A polynomial with rational coefficients in a fixed number of variables, in the power basis.
///
/// Like indexing, its methods panic on a variable that it does not have, on a list without an entry for each variable,
/// on operands with different numbers of variables, and on an exponent past `u32`.
///
/// ```
/// # use verispline_kernel::Polynomial;
/// let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
/// let difference = &(&x + &y) * &(&x - &y);
/// assert_eq!(difference, &x.power(2) - &y.power(2));
/// assert_eq!(difference.evaluate(&[5.into(), 3.into()]), 16);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    variables: usize,
    /// No coefficient is zero, and each key has `variables` entries.
    terms: BTreeMap<Exponents, Rational>,
}

impl Polynomial {
    /// The zero polynomial.
    pub fn zero(variables: usize) -> Self {
        Polynomial { variables, terms: BTreeMap::new() }
    }

    /// A constant.
    pub fn constant(variables: usize, value: impl Into<Rational>) -> Self {
        let mut polynomial = Self::zero(variables);
        polynomial.add_term(&vec![0; variables], value.into());
        polynomial
    }

    /// The variable number `index`, counted from 0.
    pub fn variable(variables: usize, index: usize) -> Self {
        let mut exponents: Exponents = smallvec![0; variables];
        exponents[index] = 1;
        Polynomial { variables, terms: BTreeMap::from([(exponents, Rational::from(1))]) }
    }

    /// Adds `coefficient · x^exponents`, where `exponents` has one entry for each variable.
    pub fn add_term(&mut self, exponents: &[u32], coefficient: Rational) {
        assert_eq!(exponents.len(), self.variables, "one exponent for each variable");
        match self.terms.entry(Exponents::from_slice(exponents)) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The exponents and the nonzero coefficient of each term, in rising lexicographic order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[u32], &Rational)> + DoubleEndedIterator {
        self.terms.iter().map(|(exponents, coefficient)| (exponents.as_slice(), coefficient))
    }

    /// The coefficient of `x^exponents`, unless it is zero.
    pub fn coefficient(&self, exponents: &[u32]) -> Option<&Rational> {
        self.terms.get(exponents)
    }

    /// Whether it has no term.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The highest power of one variable; 0 for the zero polynomial.
    pub fn degree(&self, variable: usize) -> u32 {
        self.terms.keys().map(|exponents| exponents[variable]).max().unwrap_or(0)
    }

    /// The highest sum of exponents, up to `u32::MAX`; 0 for the zero polynomial.
    pub fn total_degree(&self) -> u32 {
        let total = |exponents: &Exponents| exponents.iter().copied().fold(0, u32::saturating_add);
        self.terms.keys().map(total).max().unwrap_or(0)
    }

    /// The polynomial times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        self.map_terms(|_, coefficient| Rational::from(coefficient * factor))
    }

    /// The polynomial raised to a power.
    pub fn power(&self, exponent: u32) -> Self {
        (0..exponent).fold(Self::constant(self.variables, 1), |product, _| &product * self)
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        self.map_terms(|exponents, coefficient| {
            let exponent = exponents[variable];
            exponents[variable] = exponent.saturating_sub(1);
            Rational::from(coefficient * exponent)
        })
    }

    /// Gives one variable a value. The number of variables stays.
    pub fn pinned(&self, variable: usize, value: &Rational) -> Self {
        Meter::unlimited(|meter| self.pinned_within(variable, value, meter))
    }

    pub(crate) fn pinned_within(&self, variable: usize, value: &Rational, meter: &Meter) -> Result<Self, Reason> {
        if value.is_zero() {
            let kept = self.terms.iter().filter(|(exponents, _)| exponents[variable] == 0);
            let terms = kept.map(|(exponents, coefficient)| (exponents.clone(), coefficient.clone())).collect();
            return Ok(Polynomial { variables: self.variables, terms });
        }
        let (mut pinned, mut powers) = (Self::zero(self.variables), BTreeMap::<u32, Rational>::new());
        for (exponents, coefficient) in &self.terms {
            let mut exponents = exponents.clone();
            let exponent = std::mem::take(&mut exponents[variable]);
            let term =
                Rational::from(coefficient * &*powers.entry(exponent).or_insert_with(|| value.pow(exponent).into()));
            meter.poll_if_tall(&term)?;
            pinned.add_term(&exponents, term);
        }
        Ok(pinned)
    }

    /// Replaces each variable by a polynomial in `variables` variables.
    pub fn compose(&self, variables: usize, values: &[Polynomial]) -> Self {
        assert_eq!(values.len(), self.variables, "one value for each variable");
        horner(&self.terms().collect::<Vec<_>>(), 0, variables, values)
    }

    /// The value at a point.
    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        Meter::unlimited(|meter| self.evaluate_within(point, meter))
    }

    pub(crate) fn evaluate_within(&self, point: &[Rational], meter: &Meter) -> Result<Rational, Reason> {
        self.assert_only_first(point.len());
        let mut rest = None;
        for (variable, value) in point.iter().enumerate() {
            rest = Some(rest.as_ref().unwrap_or(self).pinned_within(variable, value, meter)?);
        }
        Ok(rest.as_ref().unwrap_or(self).terms.values().sum())
    }

    /// Bounds on the values in a box. They converge as the box shrinks, but are loose on a wide one.
    pub fn range(&self, region: &[Enclosure]) -> Enclosure {
        Meter::unlimited(|meter| self.range_within(region, meter))
    }

    pub(crate) fn range_within(&self, region: &[Enclosure], meter: &Meter) -> Result<Enclosure, Reason> {
        self.assert_only_first(region.len());
        let (mut sum, mut powers) = (Enclosure::point(0), BTreeMap::<(usize, u32), Enclosure>::new());
        for (exponents, coefficient) in self.terms() {
            let mut term = Enclosure::point(coefficient);
            for (variable, &k) in exponents.iter().enumerate().filter(|(_, k)| **k > 0) {
                term = &term * &*powers.entry((variable, k)).or_insert_with(|| region[variable].power(k));
            }
            sum = &sum + &term;
            meter.poll_if_tall(sum.lo()).and_then(|()| meter.poll_if_tall(sum.hi()))?;
        }
        Ok(sum)
    }

    fn assert_only_first(&self, given: usize) {
        assert!((given..self.variables).all(|variable| self.degree(variable) == 0), "one value for each variable");
    }

    fn map_terms(&self, map: impl Fn(&mut Exponents, &Rational) -> Rational) -> Self {
        let mut result = Self::zero(self.variables);
        for (exponents, coefficient) in &self.terms {
            let mut exponents = exponents.clone();
            let coefficient = map(&mut exponents, coefficient);
            result.add_term(&exponents, coefficient);
        }
        result
    }
}

/// Evaluates sorted terms that agree in the exponents before `variable`.
fn horner(terms: &[(&[u32], &Rational)], variable: usize, variables: usize, values: &[Polynomial]) -> Polynomial {
    let Some(value) = values.get(variable) else {
        return Polynomial::constant(variables, terms.iter().map(|term| term.1).sum::<Rational>());
    };
    let mut sum = Polynomial::zero(variables);
    let mut level = terms.last().map_or(0, |term| term.0[variable]);
    for run in terms.chunk_by(|a, b| a.0[variable] == b.0[variable]).rev() {
        let exponent = run[0].0[variable];
        sum = &(exponent..level).fold(sum, |sum, _| &sum * value) + &horner(run, variable + 1, variables, values);
        level = exponent;
    }
    (0..level).fold(sum, |sum, _| &sum * value)
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        other.terms().for_each(|(exponents, coefficient)| sum.add_term(exponents, coefficient.clone()));
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        let mut difference = self.clone();
        other.terms().for_each(|(exponents, coefficient)| difference.add_term(exponents, (-coefficient).into()));
        difference
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        assert_eq!(self.variables, other.variables, "factors have the same variables");
        if other.terms.len() == 1
            && other.terms().all(|(exponents, value)| *value == 1 && exponents.iter().all(|&k| k == 0))
        {
            return self.clone();
        }
        let mut product = Polynomial::zero(self.variables);
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let exponents: Exponents = left.iter().zip(right).map(|(i, j)| i.strict_add(*j)).collect();
                product.add_term(&exponents, Rational::from(a * b));
            }
        }
        product
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.map_terms(|_, coefficient| Rational::from(-coefficient))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    #[test]
    fn work_on_long_numbers_stops_at_the_deadline() {
        let (power, long) = (Polynomial::variable(1, 0).power(40), [Rational::from((1, 3)) >> 1000u32]);
        let limits = Limits::expired();
        let meter = &Meter::new(&limits, u64::MAX);
        assert_eq!(power.evaluate_within(&long, meter), Err(Reason::Time));
        assert_eq!(power.range_within(&[Enclosure::new(0, &long[0])], meter), Err(Reason::Time));
    }

    #[test]
    #[should_panic(expected = "one value for each variable")]
    fn a_variable_without_a_value_is_not_taken_for_one() {
        Polynomial::variable(2, 1).evaluate(&[5.into()]);
    }
}
