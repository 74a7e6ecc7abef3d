//! The random numbers of one problem, which favour the places where arithmetic goes wrong.

use verispline_formats::evaluate;
use verispline_kernel::Rational;

use crate::study::{Random, substituted};

pub(super) struct Draw {
    random: Random,
    /// Whether all gaps are wide.
    is_mild: bool,
}

impl Draw {
    pub(super) fn new(seed: u64, number: usize) -> Draw {
        let mut random = Random::new(seed, "stress", number);
        Draw { is_mild: random.below(3) == 0, random }
    }

    /// Makes tiny gaps rarer, for a problem in which they cost much.
    pub(super) fn soften(&mut self) {
        self.is_mild |= !self.one_in(3);
    }

    /// From `least` to `most`.
    pub(super) fn whole(&mut self, least: i32, most: i32) -> i32 {
        least + self.random.below(most.abs_diff(least) + 1) as i32
    }

    pub(super) fn one_in(&mut self, count: u32) -> bool {
        self.random.below(count) == 0
    }

    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.below(items.len() as u32) as usize]
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.random.below(last as u32 + 1) as usize));
    }

    /// From -1 to 1. It is often a place where cells are split, and often has no double.
    pub(super) fn fraction(&mut self) -> Rational {
        let below = self.pick(&[1, 2, 3, 4, 7, 8, 10, 64, 997]);
        (self.whole(-below, below), below).into()
    }

    /// A power of 2 or 10 that is about `10^digits`.
    pub(super) fn power(&mut self, digits: i32) -> Rational {
        match self.one_in(2) {
            true => number(&format!("10^({digits})")),
            false => number(&format!("2^({})", digits * 10 / 3)),
        }
    }

    /// Above 0, and at most 1/20. Many lie near the precision of a double.
    pub(super) fn gap(&mut self) -> Rational {
        let (least, most) = if self.is_mild { (1, 2) } else { self.pick(&[(1, 4), (2, 8), (6, 18), (14, 45)]) };
        let digits = self.whole(least, most);
        self.power(-digits) * Rational::from((1, self.pick(&[4, 3])))
    }

    /// Zero, or a gap to either side of it.
    pub(super) fn offset(&mut self) -> Rational {
        self.gap() * self.whole(-1, 1)
    }

    /// A rational point of the unit circle.
    pub(super) fn direction(&mut self) -> [Rational; 2] {
        let (t, sign) = (self.fraction(), self.pick(&[-1, 1]));
        ["(1 - x^2)/(1 + x^2)", "2*x/(1 + x^2)"].map(|text| value(text, &[&t]) * sign)
    }

    /// A polynomial of degree 2 at most in `x`, which stays within ±1/2 on [-1, 1].
    pub(super) fn bend(&mut self) -> String {
        let curvature = self.fraction() * self.whole(0, 1);
        format!("(({})*x/4 + ({curvature})*x^2/4)", self.fraction())
    }

    /// A bilinear function of `x` and `y`, which stays within ±1 on [-1, 1] × [-2, 2].
    pub(super) fn twist(&mut self) -> String {
        let twist = self.fraction() * self.whole(0, 1);
        format!("(({})*x/2 + ({})*y/8 + ({twist})*x*y/8)", self.fraction(), self.fraction())
    }
}

/// The text with other texts in the place of `x`, `y` and `z`.
pub(super) fn composed(text: &str, inner: &[impl ToString]) -> String {
    let values: Vec<(&str, String)> = ["x", "y", "z"].into_iter().zip(inner.iter().map(ToString::to_string)).collect();
    substituted(text, &values)
}

/// The value of an expression in `x`, `y` and `z`.
pub(super) fn value(text: &str, at: &[&Rational]) -> Rational {
    number(&composed(text, at))
}

pub(super) fn number(text: &str) -> Rational {
    evaluate(text).expect("a planted expression is well formed")
}
