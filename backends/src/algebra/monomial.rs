//! Power products in graded reverse lexicographic order.

use std::cmp::Ordering;

/// The most variables of a system.
pub const VARIABLES: usize = 15;
/// The highest total degree of a polynomial. Sums of a few such degrees fit the exponents.
pub const DEGREE: usize = 1 << 14;

/// Variable 0 is the least in the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial {
    degree: u16,
    exponents: [u16; VARIABLES],
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        self.degree.cmp(&other.degree).then_with(|| other.exponents.cmp(&self.exponents))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Monomial {
    pub fn power(variable: usize, exponent: usize) -> Self {
        Monomial::default().with(variable, exponent)
    }

    pub fn with(mut self, variable: usize, exponent: usize) -> Self {
        self.degree = self.degree - self.exponents[variable] + exponent as u16;
        self.exponents[variable] = exponent as u16;
        self
    }

    pub fn exponent(&self, variable: usize) -> usize {
        self.exponents[variable].into()
    }

    pub fn degree(&self) -> usize {
        self.degree.into()
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.exponents.iter().zip(&other.exponents).all(|(a, b)| a <= b)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a + b)
    }

    pub fn over(&self, divisor: &Self) -> Self {
        self.combined(divisor, |a, b| a - b)
    }

    pub fn lcm(&self, other: &Self) -> Self {
        self.combined(other, u16::max)
    }

    fn combined(&self, other: &Self, rule: impl Fn(u16, u16) -> u16) -> Self {
        let exponents: [u16; VARIABLES] = std::array::from_fn(|i| rule(self.exponents[i], other.exponents[i]));
        Monomial { degree: exponents.iter().sum(), exponents }
    }
}
