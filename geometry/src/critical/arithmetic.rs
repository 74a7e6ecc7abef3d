//! Two ways to compute with the values of polynomials at a point.

use rug::Float;
use rug::float::Round;
use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Sign};

use super::jacobian::product;
use crate::boxes::reciprocal;

/// Real numbers whose signs may be unknown. `None` is always "not found", never a fact.
pub(super) trait Arithmetic {
    type Value: Clone;

    fn value(&self, polynomial: &Polynomial) -> Self::Value;

    fn constant(&self, value: Rational) -> Self::Value;

    /// `Σ aᵢ·bᵢ`.
    fn dot(&self, pairs: &[(&Self::Value, &Self::Value)]) -> Option<Self::Value>;

    /// `[s, t]` with `s ≠ 0` and `s·entry + t·pivot = 0`. The pivot has a known sign that is not zero.
    fn eliminator(&self, entry: &Self::Value, pivot: &Self::Value) -> [Self::Value; 2];

    fn sign(&self, value: &Self::Value) -> Option<Sign>;
}

/// Intervals over a box around the point. They are exact when the box is a point.
pub(super) struct OnBox<'a>(pub(super) &'a [Enclosure]);

impl OnBox<'_> {
    /// An interval's ends never cancel, so their lengths would double at each step.
    fn shortened(value: Enclosure) -> Enclosure {
        let round = |end: &Rational, way| Float::with_val_round(512, end, way).0.to_rational();
        match (round(value.lo(), Round::Down), round(value.hi(), Round::Up)) {
            (Some(lo), Some(hi)) if !value.is_point() => Enclosure::new(lo, hi),
            _ => value,
        }
    }
}

impl Arithmetic for OnBox<'_> {
    type Value = Enclosure;

    fn value(&self, polynomial: &Polynomial) -> Enclosure {
        Self::shortened(polynomial.range(self.0))
    }

    fn constant(&self, value: Rational) -> Enclosure {
        Enclosure::point(value)
    }

    fn dot(&self, pairs: &[(&Enclosure, &Enclosure)]) -> Option<Enclosure> {
        Some(Self::shortened(pairs.iter().fold(Enclosure::point(0), |sum, &(a, b)| &sum + &(a * b))))
    }

    fn eliminator(&self, entry: &Enclosure, pivot: &Enclosure) -> [Enclosure; 2] {
        let inverse = reciprocal(pivot);
        [Enclosure::point(1), Self::shortened(&-entry * &inverse)]
    }

    fn sign(&self, value: &Enclosure) -> Option<Sign> {
        value.sign()
    }
}

/// Polynomials in the point's algebraic coordinates.
pub(super) struct AtPoint<'a> {
    pub(super) point: &'a [Algebraic],
    pub(super) meter: Meter<'a>,
}

impl Arithmetic for AtPoint<'_> {
    type Value = Polynomial;

    fn value(&self, polynomial: &Polynomial) -> Polynomial {
        let fractions = self.point.iter().enumerate().filter_map(|(axis, each)| Some((axis, each.as_rational()?)));
        fractions.fold(polynomial.clone(), |rest, (axis, value)| rest.pinned(axis, value))
    }

    fn constant(&self, value: Rational) -> Polynomial {
        Polynomial::constant(self.point.len(), value)
    }

    fn dot(&self, pairs: &[(&Polynomial, &Polynomial)]) -> Option<Polynomial> {
        let zero = Polynomial::zero(self.point.len());
        pairs.iter().try_fold(zero, |sum, (a, b)| Some(&sum + &product(a, b, &self.meter).ok()?))
    }

    fn eliminator(&self, entry: &Polynomial, pivot: &Polynomial) -> [Polynomial; 2] {
        if entry.is_zero() { [self.constant(1.into()), entry.clone()] } else { [pivot.clone(), -entry] }
    }

    fn sign(&self, value: &Polynomial) -> Option<Sign> {
        Algebra::default().sign(value, self.point, &self.meter).ok()
    }
}
