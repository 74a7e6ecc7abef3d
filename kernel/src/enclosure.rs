//! Closed intervals with exact ends.

use std::ops::{Add, Mul, Neg, Sub};

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::Sign;

/// A closed interval with rational ends. A box is a slice of these, one for each variable.
///
/// ```
/// # use verispline_kernel::*;
/// let side = Enclosure::new(-1, (1, 2));
/// assert!(side.contains(&0.into()) && side.sign().is_none());
/// assert_eq!(side.power(2), Enclosure::new(0, 1));
/// assert_eq!((&side * &side).to_doubles(), [-0.5, 1.0]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Enclosure {
    /// Never above `hi`.
    lo: Rational,
    hi: Rational,
}

impl Enclosure {
    /// The interval between two numbers, given in either order.
    pub fn new(a: impl Into<Rational>, b: impl Into<Rational>) -> Self {
        let (a, b) = (a.into(), b.into());
        if a <= b { Enclosure { lo: a, hi: b } } else { Enclosure { lo: b, hi: a } }
    }

    /// The interval that holds `value` alone.
    pub fn point(value: impl Into<Rational>) -> Self {
        let value = value.into();
        Enclosure { lo: value.clone(), hi: value }
    }

    /// The lower end.
    pub fn lo(&self) -> &Rational {
        &self.lo
    }

    /// The upper end.
    pub fn hi(&self) -> &Rational {
        &self.hi
    }

    /// `hi − lo`.
    pub fn width(&self) -> Rational {
        Rational::from(&self.hi - &self.lo)
    }

    /// `(lo + hi) / 2`.
    pub fn midpoint(&self) -> Rational {
        Rational::from(&self.lo + &self.hi) >> 1u32
    }

    /// The least absolute value in the interval.
    #[doc(hidden)]
    pub fn least_magnitude(&self) -> Rational {
        match self.sign() {
            Some(Sign::Positive) => self.lo.clone(),
            Some(Sign::Negative) => -self.hi.clone(),
            _ => Rational::new(),
        }
    }

    /// Whether both ends are one number.
    pub fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    /// Whether `lo ≤ value ≤ hi`.
    pub fn contains(&self, value: &Rational) -> bool {
        self.lo <= *value && *value <= self.hi
    }

    /// Whether `other` is a subset.
    pub fn encloses(&self, other: &Enclosure) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
    }

    /// Whether the two share a number.
    pub fn meets(&self, other: &Enclosure) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    /// The numbers that the two share, if any.
    pub fn intersection(&self, other: &Enclosure) -> Option<Enclosure> {
        self.meets(other).then(|| Enclosure::new((&self.lo).max(&other.lo), (&self.hi).min(&other.hi)))
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Enclosure) -> Enclosure {
        Enclosure::new((&self.lo).min(&other.lo), (&self.hi).max(&other.hi))
    }

    /// The sign that all its numbers share, if any.
    pub fn sign(&self) -> Option<Sign> {
        (self.lo.cmp0() == self.hi.cmp0()).then(|| self.lo.cmp0().into())
    }

    /// The exact range of `xⁿ`.
    pub fn power(&self, exponent: u32) -> Enclosure {
        let ends = Enclosure::new(self.lo.clone().pow(exponent), self.hi.clone().pow(exponent));
        let turns = exponent > 0 && exponent.is_multiple_of(2) && self.sign().is_none();
        if turns { Enclosure::new(0, ends.hi) } else { ends }
    }

    /// The ends rounded outward to doubles, which may be infinite.
    pub fn to_doubles(&self) -> [f64; 2] {
        [round_down(&self.lo), -round_down(&self.hi.as_neg())]
    }

    /// The fraction of least denominator in the interval, found by continued fractions.
    #[doc(hidden)]
    pub fn simplest(&self) -> Rational {
        if self.sign().is_none() {
            return Rational::new();
        }
        let (mut lo, mut hi) = (self.lo.clone(), self.hi.clone());
        let mut quotients: Vec<Integer> = Vec::new();
        while Rational::from(lo.ceil_ref()) > hi {
            let (fraction, whole) = lo.fract_floor(Integer::new());
            (lo, hi) = ((hi - &whole).recip(), fraction.recip());
            quotients.push(whole);
        }
        quotients.into_iter().rev().fold(lo.ceil(), |tail, whole| tail.recip() + whole)
    }
}

fn round_down(value: &Rational) -> f64 {
    let mut double = value.to_f64().min(f64::MAX);
    while *value < double {
        double = double.next_down();
    }
    double
}

impl Add for &Enclosure {
    type Output = Enclosure;

    fn add(self, other: &Enclosure) -> Enclosure {
        Enclosure { lo: (&self.lo + &other.lo).into(), hi: (&self.hi + &other.hi).into() }
    }
}

impl Sub for &Enclosure {
    type Output = Enclosure;

    fn sub(self, other: &Enclosure) -> Enclosure {
        Enclosure { lo: (&self.lo - &other.hi).into(), hi: (&self.hi - &other.lo).into() }
    }
}

impl Mul for &Enclosure {
    type Output = Enclosure;

    fn mul(self, other: &Enclosure) -> Enclosure {
        let scaled = |factor: &Rational| Enclosure::new(factor * &other.lo, factor * &other.hi);
        if self.is_point() { scaled(&self.lo) } else { scaled(&self.lo).hull(&scaled(&self.hi)) }
    }
}

impl Neg for &Enclosure {
    type Output = Enclosure;

    fn neg(self) -> Enclosure {
        Enclosure { lo: (-&self.hi).into(), hi: (-&self.lo).into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simplest_fraction_has_the_least_denominator() {
        assert_eq!(Enclosure::new((31, 100), (34, 100)).simplest(), Rational::from((1, 3)));
        assert_eq!(Enclosure::new((-3142, 1000), (-3143, 1000)).simplest(), Rational::from((-22, 7)));
        assert_eq!(Enclosure::point((5, 8)).simplest(), Rational::from((5, 8)));
    }

    #[test]
    fn doubles_round_outward_past_both_ends_of_their_range() {
        let [lo, hi] = Enclosure::point((1, 10)).to_doubles();
        assert_eq!([lo.next_up(), hi], [0.1, 0.1]);
        assert_eq!(Enclosure::point(Rational::from(1) << 2000u32).to_doubles(), [f64::MAX, f64::INFINITY]);
        assert_eq!(Enclosure::point(Rational::from(-1) >> 2000u32).to_doubles(), [-5e-324, 0.0]);
    }

    #[test]
    fn even_powers_turn_at_zero() {
        assert_eq!(Enclosure::new(-2, 1).power(2), Enclosure::new(0, 4));
        assert_eq!(Enclosure::new(-2, 1).power(3), Enclosure::new(-8, 1));
        assert_eq!(Enclosure::new(-2, 1).power(0), Enclosure::point(1));
    }
}
