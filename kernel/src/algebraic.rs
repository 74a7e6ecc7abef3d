//! Real algebraic numbers as data.

use std::cmp::Ordering;
use std::sync::Arc;

use rug::{Integer, Rational};

use crate::Enclosure;

/// A real algebraic number: a polynomial, and an interval that isolates one simple root of it.
#[derive(Clone, Debug)]
pub struct Algebraic {
    /// Lowest degree first.
    polynomial: Arc<[Integer]>,
    /// Either the number itself, or an interval with exactly one root, at whose ends the signs are opposite.
    interval: Enclosure,
}

impl Algebraic {
    /// The root of `polynomial` (lowest degree first) in `interval`. The caller has proved that the closed interval
    /// holds exactly one root, and that it is simple.
    pub fn new(polynomial: Arc<[Integer]>, interval: Enclosure) -> Self {
        if let [constant, slope] = &*polynomial {
            return Rational::from((-constant.clone(), slope)).into();
        }
        let root_at_end = [interval.lo(), interval.hi()].into_iter().find(|end| sign_at(&polynomial, end).is_eq());
        match root_at_end {
            Some(end) => end.clone().into(),
            None => Algebraic { polynomial, interval },
        }
    }

    /// The defining polynomial, lowest degree first. It need not be irreducible.
    pub fn polynomial(&self) -> &Arc<[Integer]> {
        &self.polynomial
    }

    /// The isolating interval.
    pub fn interval(&self) -> &Enclosure {
        &self.interval
    }

    /// The number as a fraction, when it is known to be one.
    pub fn as_rational(&self) -> Option<&Rational> {
        self.interval.is_point().then(|| self.interval.lo())
    }

    /// Compares the number exactly with a fraction.
    pub fn compare(&self, value: &Rational) -> Ordering {
        if self.interval.is_point() || !self.interval.contains(value) {
            return self.interval.lo().cmp(value);
        }
        match sign_at(&self.polynomial, value) {
            Ordering::Equal => Ordering::Equal,
            sign if sign == sign_at(&self.polynomial, self.interval.lo()) => Ordering::Greater,
            _ => Ordering::Less,
        }
    }

    /// Bisects the interval until it is no wider than the positive `width`. Nothing stops it, so for many bits use
    /// [`Oracle::enclose`](crate::solver::Oracle::enclose).
    pub fn refine(&mut self, width: &Rational) {
        if self.interval.width() <= *width {
            return;
        }
        let sign_below = sign_at(&self.polynomial, self.interval.lo());
        while self.interval.width() > *width {
            let middle = self.interval.midpoint();
            match sign_at(&self.polynomial, &middle) {
                Ordering::Equal => *self = middle.into(),
                sign if sign == sign_below => self.interval = Enclosure::new(middle, self.interval.hi()),
                _ => self.interval = Enclosure::new(self.interval.lo(), middle),
            }
        }
    }
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        let polynomial = Arc::from([-value.numer().clone(), value.denom().clone()]);
        Algebraic { polynomial, interval: Enclosure::point(value) }
    }
}

/// Horner's rule on the homogenised polynomial, which needs no gcd.
fn sign_at(polynomial: &[Integer], at: &Rational) -> Ordering {
    let (mut value, mut scale) = (Integer::new(), Integer::from(1));
    for coefficient in polynomial.iter().rev() {
        value *= at.numer();
        value += coefficient * &scale;
        scale *= at.denom();
    }
    value.cmp0()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn square_root_of_two_compares_and_refines() {
        let mut root = Algebraic::new([-2, 0, 1].map(Integer::from).into(), Enclosure::new(1, 2));
        assert_eq!(root.compare(&(140, 99).into()), Ordering::Greater);
        assert_eq!(root.compare(&(99, 70).into()), Ordering::Less);
        root.refine(&(1, 1000).into());
        assert!(Enclosure::new((1413, 1000), (1416, 1000)).encloses(root.interval()));
        assert!(root.interval().power(2).contains(&2.into()));
    }
}
