//! Polynomials with rational coefficients.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use rug::Rational;

use crate::cell::Interval;

/// The most variables that a problem may have.
pub const VARIABLES: usize = 8;

const MOST_HALVINGS: usize = 400;

pub type Exponents = [u32; VARIABLES];

/// Its terms, none of which is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(pub(crate) BTreeMap<Exponents, Rational>);

impl Polynomial {
    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::univariate(0, &[value.into()])
    }

    pub fn variable(axis: usize) -> Self {
        Self::univariate(axis, &[0.into(), 1.into()])
    }

    /// From its coefficients, the constant one first.
    pub fn univariate(axis: usize, coefficients: &[Rational]) -> Self {
        let term = |(power, value): (u32, &Rational)| {
            (std::array::from_fn(|other| if other == axis { power } else { 0 }), value.clone())
        };
        Self::sum((0..).zip(coefficients).map(term))
    }

    pub fn sum(terms: impl IntoIterator<Item = (Exponents, Rational)>) -> Self {
        let mut sum = BTreeMap::<Exponents, Rational>::new();
        for (exponents, value) in terms {
            sum.entry(exponents).and_modify(|sum| *sum += &value).or_insert(value);
        }
        sum.retain(|_, value| !value.is_zero());
        Polynomial(sum)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The total degree.
    pub fn degree(&self) -> u32 {
        self.0.keys().map(|exponents| exponents.iter().sum()).max().unwrap_or(0)
    }

    pub fn coefficient(&self, power: u32) -> Rational {
        self.0.get(&std::array::from_fn(|axis| if axis == 0 { power } else { 0 })).cloned().unwrap_or_default()
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::sum(self.0.iter().map(|(exponents, value)| (*exponents, Rational::from(value * factor))))
    }

    pub fn derivative(&self, axis: usize) -> Self {
        Self::sum(self.0.iter().filter(|(exponents, _)| exponents[axis] > 0).map(|(exponents, value)| {
            let mut lowered = *exponents;
            lowered[axis] -= 1;
            (lowered, Rational::from(value * exponents[axis]))
        }))
    }

    /// With `values` in place of the first variables, which must be all that it has.
    pub fn compose(&self, values: &[Polynomial]) -> Self {
        let mut powers = vec![vec![Self::constant(1)]; values.len()];
        Self::sum(self.0.iter().flat_map(|(exponents, value)| {
            let mut term = Self::constant(value);
            for ((powers, value), &power) in powers.iter_mut().zip(values).zip(exponents) {
                while powers.len() <= power as usize {
                    powers.push(&powers[powers.len() - 1] * value);
                }
                term = &term * &powers[power as usize];
            }
            term.0
        }))
    }

    /// With each variable renamed to the one `offset` further on.
    pub fn shifted(&self, offset: usize) -> Self {
        let shift = |old: &Exponents| std::array::from_fn(|axis| axis.checked_sub(offset).map_or(0, |axis| old[axis]));
        Self::sum(self.0.iter().map(|(exponents, value)| (shift(exponents), value.clone())))
    }

    /// For polynomials in the first variable, and a divisor that is not constant.
    pub fn is_multiple_of(&self, divisor: &Self) -> bool {
        let (mut rest, degree) = (self.clone(), divisor.degree());
        while let Some(excess) = rest.degree().checked_sub(degree) {
            let mut quotient = vec![Rational::new(); excess as usize];
            quotient.push(rest.coefficient(rest.degree()) / divisor.coefficient(degree));
            rest = &rest - &(divisor * &Self::univariate(0, &quotient));
        }
        rest.is_zero()
    }

    /// Whether a polynomial in the first variable is proved positive strictly between 0 and 1, by a bounded halving.
    pub(crate) fn is_positive_within(&self) -> bool {
        let mut own = self.clone();
        // The roots at 0 are divided out, and then, in the mirror image, those at 1.
        for _ in 0..2 {
            let powers = (0..=own.degree()).map(|power| own.coefficient(power));
            let rest: Vec<Rational> = powers.skip_while(Rational::is_zero).collect();
            own = Self::univariate(0, &rest).compose(&[Self::univariate(0, &[1.into(), (-1).into()])]);
        }
        let mut open: Vec<Interval> = vec![[0.into(), 1.into()]];
        for _ in 0..MOST_HALVINGS {
            let Some(side) = open.pop() else { return true };
            if own.range(&side)[0] <= 0 {
                let ([lo, hi], middle) = (side.clone(), Rational::from(&side[0] + &side[1]) >> 1u32);
                open.extend([[lo, middle.clone()], [middle, hi]]);
            }
        }
        false
    }

    /// Encloses the values of a polynomial in the first variable. Exact for a constant, and at a single point.
    pub fn range(&self, [lo, hi]: &Interval) -> Interval {
        let (middle, radius) = (Rational::from(lo + hi) / 2, Rational::from(hi - lo) / 2);
        let centred = self.compose(&[Self::univariate(0, &[middle, radius])]);
        let spread: Rational = (1..=centred.degree()).map(|power| centred.coefficient(power).abs()).sum();
        [centred.coefficient(0) - &spread, centred.coefficient(0) + &spread]
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        Polynomial::sum(self.0.iter().chain(&other.0).map(|(exponents, value)| (*exponents, value.clone())))
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let negated = other.0.iter().map(|(exponents, value)| (*exponents, -value.clone()));
        Polynomial::sum(self.0.clone().into_iter().chain(negated))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Polynomial::sum(pairs.map(|((i, a), (j, b))| (std::array::from_fn(|k| i[k] + j[k]), Rational::from(a * b))))
    }
}
