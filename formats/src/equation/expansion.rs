//! Polynomial arithmetic that stops at the limits on input.

use rug::ops::Pow;
use rug::{Integer, Rational};
use verispline_kernel::Polynomial;

use crate::budget::{self, Budget, COEFFICIENT_BITS, DEGREE, DENSE_COEFFICIENTS, TERMS};

/// A polynomial whose memory is counted in a budget until it is dropped.
pub(super) struct Expansion<'a> {
    polynomial: Polynomial,
    bytes: u64,
    budget: &'a Budget,
}

impl<'a> Expansion<'a> {
    pub(super) fn term(exponents: &[u32], coefficient: Rational, budget: &'a Budget) -> Result<Self, String> {
        let mut term = Expansion { polynomial: Polynomial::zero(exponents.len()), bytes: 0, budget };
        term.add_term(exponents, coefficient)?;
        Ok(term)
    }

    fn constant(&self, value: impl Into<Rational>) -> Result<Self, String> {
        Self::term(&vec![0; self.polynomial.variables()], value.into(), self.budget)
    }

    /// The polynomial, whose memory stays counted.
    pub(super) fn finish(mut self) -> Result<Polynomial, String> {
        let dense = self.degrees().fold(1u64, |count, degree| count.saturating_mul(u64::from(degree) + 1));
        if dense > DENSE_COEFFICIENTS {
            return Err(format!("its degrees need more Bernstein coefficients than the limit of {DENSE_COEFFICIENTS}"));
        }
        // The least that a tree of terms allocates.
        self.budget.hold(1024)?;
        self.bytes = 0;
        Ok(std::mem::replace(&mut self.polynomial, Polynomial::zero(0)))
    }

    pub(super) fn plus(mut self, other: &Self) -> Result<Self, String> {
        other.polynomial.terms().try_for_each(|(exponents, value)| self.add_term(exponents, value.clone()))?;
        Ok(self)
    }

    pub(super) fn minus(mut self, other: &Self) -> Result<Self, String> {
        other.polynomial.terms().try_for_each(|(exponents, value)| self.add_term(exponents, -value.clone()))?;
        Ok(self)
    }

    pub(super) fn negated(&self) -> Result<Self, String> {
        self.constant(0)?.minus(self)
    }

    pub(super) fn times(&self, other: &Self) -> Result<Self, String> {
        self.degrees().zip(other.degrees()).try_for_each(|(a, b)| check_degree(u64::from(a + b)))?;
        let mut product = self.constant(0)?;
        let mut exponents = Vec::new();
        for (left, a) in self.polynomial.terms() {
            for (right, b) in other.polynomial.terms() {
                exponents.clear();
                exponents.extend(left.iter().zip(right).map(|(i, j)| i + j));
                self.budget.spend(cost(a).min(cost(b)))?;
                product.add_term(&exponents, Rational::from(a * b))?;
            }
        }
        Ok(product)
    }

    pub(super) fn over(&self, divisor: &Self) -> Result<Self, String> {
        match divisor.as_constant() {
            None => Err("only division by a constant is allowed; multiply the equation by the denominator".to_owned()),
            Some(value) if value.is_zero() => Err("division by zero".to_owned()),
            Some(value) => self.times(&self.constant(value.recip())?),
        }
    }

    pub(super) fn power(&self, exponent: &Self) -> Result<Self, String> {
        let exponent =
            exponent.as_constant().filter(Rational::is_integer).ok_or("an exponent must be a whole number")?;
        let size = exponent.numer().as_abs().to_u32().unwrap_or(u32::MAX);
        if exponent.is_negative() {
            self.as_constant().ok_or("only a constant may have a negative exponent")?;
            return self.constant(1)?.over(&self.power(&self.constant(size)?)?);
        }
        self.degrees().try_for_each(|degree| check_degree(u64::from(degree) * u64::from(size)))?;
        let mut terms = self.polynomial.terms();
        let Some((exponents, coefficient)) = terms.next() else { return self.constant(u32::from(size == 0)) };
        check_bits((budget::bits(coefficient) - 2).max(1) * u64::from(size))?;
        let first_to = |power: u32, factor: &Integer| {
            let exponents: Vec<u32> = exponents.iter().map(|degree| degree * power).collect();
            Self::term(&exponents, Rational::from(coefficient.pow(power)) * factor, self.budget)
        };
        let mut sum = first_to(size, Integer::ONE)?;
        if terms.len() == 0 {
            return Ok(sum);
        }
        // The binomial theorem, on the first term and the rest, forms powers of the rest alone, which are far smaller.
        let (mut rest, mut rest_power, mut binomial) = (self.constant(0)?, self.constant(1)?, Integer::from(1));
        terms.try_for_each(|(exponents, value)| rest.add_term(exponents, value.clone()))?;
        for k in 1..=size {
            (rest_power, binomial) = (rest_power.times(&rest)?, binomial * (size - k + 1) / k);
            sum = sum.plus(&first_to(size - k, &binomial)?.times(&rest_power)?)?;
        }
        Ok(sum)
    }

    fn as_constant(&self) -> Option<Rational> {
        (self.polynomial.total_degree() == 0).then(|| self.polynomial.terms().map(|term| term.1).sum())
    }

    fn degrees(&self) -> impl Iterator<Item = u32> {
        (0..self.polynomial.variables()).map(|variable| self.polynomial.degree(variable))
    }

    fn add_term(&mut self, exponents: &[u32], value: Rational) -> Result<(), String> {
        let overhead = 96 + 4 * exponents.len() as u64;
        let size = |value: Option<&Rational>| value.map_or(0, |value| overhead + budget::bytes(value));
        let old = self.polynomial.coefficient(exponents);
        let before = size(old);
        let search = u64::from((self.polynomial.terms().len() + 1).ilog2()) * (25 + 2 * exponents.len() as u64);
        self.budget.spend(150 + search + 10 * exponents.len() as u64 + cost(&value) + old.map_or(0, cost))?;
        self.polynomial.add_term(exponents, value);
        let new = self.polynomial.coefficient(exponents);
        self.bytes = self.bytes + size(new) - before;
        self.budget.release(before);
        self.budget.hold(size(new))?;
        if self.polynomial.terms().len() > TERMS {
            return Err(format!("multiplied out, it is past the limit of {TERMS} terms"));
        }
        check_bits(new.map_or(0, budget::bits))
    }
}

impl Drop for Expansion<'_> {
    fn drop(&mut self) {
        self.budget.release(self.bytes);
    }
}

/// Roughly the nanoseconds of one operation on a number. Fractions pay for a gcd.
fn cost(value: &Rational) -> u64 {
    let words = budget::bits(value) / 64 + 1;
    words * words.isqrt() * if value.is_integer() { 3 } else { 40 }
}

fn check_degree(degree: u64) -> Result<(), String> {
    if degree > u64::from(DEGREE) { Err(format!("the degree is past the limit of {DEGREE}")) } else { Ok(()) }
}

fn check_bits(bits: u64) -> Result<(), String> {
    if bits > COEFFICIENT_BITS {
        return Err(format!("a coefficient is past the limit of {COEFFICIENT_BITS} bits"));
    }
    Ok(())
}
