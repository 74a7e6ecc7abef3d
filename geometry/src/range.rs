//! Intervals of doubles, for the filters that run before and beside the solver.

use std::ops::{Add, Div, Mul, Neg, Sub};

use verispline_kernel::{Enclosure, Rational};

/// The reals from `lo` to `hi`. Each operation rounds to nearest and then steps outward, so it encloses its results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

impl Range {
    const ALL: Range = Range { lo: f64::NEG_INFINITY, hi: f64::INFINITY };

    pub(crate) const fn point(value: f64) -> Range {
        Range { lo: value, hi: value }
    }

    pub(crate) fn of(value: &Rational) -> Range {
        let [lo, hi] = Enclosure::point(value).to_doubles();
        Range { lo, hi }
    }

    /// A NaN, which only infinite ends give, makes it the whole line.
    fn outward(lo: f64, hi: f64) -> Range {
        if lo <= hi { Range { lo: lo.next_down(), hi: hi.next_up() } } else { Range::ALL }
    }

    fn spanning([a, b, c, d]: [f64; 4]) -> Range {
        if (a + b + c + d).is_nan() {
            return Range::ALL;
        }
        Range::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    /// `None` if an end is infinite.
    pub(crate) fn enclosure(self) -> Option<Enclosure> {
        Some(Enclosure::new(Rational::from_f64(self.lo)?, Rational::from_f64(self.hi)?))
    }

    pub(crate) fn middle(self) -> f64 {
        0.5 * self.lo + 0.5 * self.hi
    }

    pub(crate) fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub(crate) fn hull(self, other: Range) -> Range {
        Range { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// The common part of two ranges that are known to share a number.
    pub(crate) fn within(self, other: Range) -> Range {
        Range { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    pub(crate) fn meets(self, other: Range) -> bool {
        self.lo <= other.hi && other.lo <= self.hi
    }

    /// Whether all its numbers are positive, or all negative; `None` if it holds zero.
    pub(crate) fn is_positive(self) -> Option<bool> {
        (self.lo > 0.0 || self.hi < 0.0).then_some(self.lo > 0.0)
    }

    pub(crate) fn abs(self) -> Range {
        Range { lo: self.lo.max(-self.hi).max(0.0), hi: self.hi.max(-self.lo) }
    }

    pub(crate) fn square(self) -> Range {
        let Range { lo, hi } = self.abs();
        Range::outward(lo * lo, hi * hi)
    }

    /// The roots of its numbers that are not negative.
    pub(crate) fn sqrt(self) -> Range {
        Range::outward(self.lo.max(0.0).sqrt(), self.hi.sqrt())
    }

    /// `(self + other) / 2`.
    pub(crate) fn mean(self, other: Range) -> Range {
        let sum = self + other;
        // Halving is exact unless it underflows, and then the summand makes up for it.
        Range { lo: 0.5 * sum.lo - f64::MIN_POSITIVE, hi: 0.5 * sum.hi + f64::MIN_POSITIVE }
    }
}

impl Add for Range {
    type Output = Range;

    fn add(self, other: Range) -> Range {
        Range::outward(self.lo + other.lo, self.hi + other.hi)
    }
}

impl Neg for Range {
    type Output = Range;

    fn neg(self) -> Range {
        Range { lo: -self.hi, hi: -self.lo }
    }
}

impl Sub for Range {
    type Output = Range;

    fn sub(self, other: Range) -> Range {
        self + -other
    }
}

impl Mul for Range {
    type Output = Range;

    fn mul(self, other: Range) -> Range {
        Range::spanning([self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi])
    }
}

impl Div for Range {
    type Output = Range;

    fn div(self, other: Range) -> Range {
        let quotients = [self.lo / other.lo, self.lo / other.hi, self.hi / other.lo, self.hi / other.hi];
        other.is_positive().map_or(Range::ALL, |_| Range::spanning(quotients))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_enclose_the_exact_results() {
        let values = [(1, 3), (-22, 7), (1, 10), (-5, 1)].map(Rational::from);
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Range::of(a), Range::of(b));
            let holds = |range: Range, exact: Rational| assert!(range.enclosure().unwrap().contains(&exact));
            holds(x - y, (a - b).into());
            holds(x * y, (a * b).into());
            holds(x / y, (a / b).into());
            holds(x.mean(y), Rational::from(a + b) / 2);
            holds(x.square().sqrt(), a.clone().abs());
        }
        assert_eq!(Range::point(0.0) * Range::ALL, Range::ALL);
    }
}
