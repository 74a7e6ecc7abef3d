//! Taylor models in doubles: a polynomial on `[−1, 1]ⱽ`, and a proved bound on its distance from a function.
//!
//! With `u = 2⁻⁵³` and `|a|` the sum of the sizes of the coefficients: a sum is off by at most `u·|a + b|`, and a product
//! by `13u·|a||b|`, since no coefficient adds more than 12 terms. [`inflate`] covers the roundings of the bound itself and
//! all underflow. An overflow leaves a bound that is not finite, and such a model has no sign.

use std::ops::{Add, Mul, Neg, Sub};

use verispline_kernel::Rational;

const ROUNDOFF: f64 = f64::EPSILON / 2.0;
const TERMS: usize = 21;

/// Bounds from above a nonnegative formula with up to a few thousand roundings.
#[inline]
pub(super) fn inflate(computed: f64) -> f64 {
    computed * (1.0 + 1e-12) + 1e-100
}

/// The monomials in order of degree, and the triples `i, j, k` with `monomial i · monomial j = monomial k`.
struct Table {
    exponents: [[usize; 4]; TERMS],
    degrees: [usize; TERMS],
    products: [[usize; 3]; 126],
    product_count: usize,
}

const fn table(variables: usize, order: usize) -> Table {
    let mut table =
        Table { exponents: [[0; 4]; TERMS], degrees: [0; TERMS], products: [[0; 3]; 126], product_count: 0 };
    let (base, mut codes, mut count, mut degree) = (order + 1, [0; TERMS], 0, 0);
    while degree <= order {
        let mut code = 0;
        while code < base.pow(variables as u32) {
            let digits = [code % base, code / base % base, code / base.pow(2) % base, code / base.pow(3)];
            if digits[0] + digits[1] + digits[2] + digits[3] == degree {
                (table.exponents[count], table.degrees[count], codes[count]) = (digits, degree, code);
                count += 1;
            }
            code += 1;
        }
        degree += 1;
    }
    let mut triple = 0;
    while triple < count * count * count {
        let [i, j, k] = [triple % count, triple / count % count, triple / count / count];
        if table.degrees[i] + table.degrees[j] == table.degrees[k] && codes[i] + codes[j] == codes[k] {
            table.products[table.product_count] = [i, j, k];
            table.product_count += 1;
        }
        triple += 1;
    }
    table
}

/// A function of two variables to order five, or of four to order two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Model<const V: usize> {
    terms: [f64; TERMS],
    pub(super) error: f64,
}

/// The middle of an interval, and a radius that covers it.
pub(super) fn centred([lo, hi]: [f64; 2]) -> (f64, f64) {
    let middle = 0.5 * (lo + hi);
    (middle, if lo == hi { 0.0 } else { (hi - middle).max(middle - lo).next_up() })
}

impl<const V: usize> Model<V> {
    pub(super) const ORDER: usize = if V == 2 { 5 } else { 2 };
    const LEN: usize = if V == 2 { TERMS } else { 15 };
    const TABLE: &'static Table = &table(V, Self::ORDER);
    pub(super) const ZERO: Self = Model { terms: [0.0; TERMS], error: 0.0 };
    pub(super) const UNKNOWN: Self = Model { terms: [0.0; TERMS], error: f64::INFINITY };

    pub(super) fn constant(value: f64) -> Self {
        let mut model = Self::ZERO;
        model.terms[0] = value;
        model
    }

    pub(super) fn rounded(value: &Rational) -> Self {
        let value = value.to_f64();
        Self::constant(value).widened(value.abs() * f64::EPSILON)
    }

    /// A constant as a function of another number of variables.
    pub(super) fn fixed<const W: usize>(self) -> Model<W> {
        Model::constant(self.middle()).widened(self.error)
    }

    /// Any function with values in an interval.
    pub(super) fn within(side: [f64; 2]) -> Self {
        let (middle, radius) = centred(side);
        Self::constant(middle).widened(radius)
    }

    /// The variable that sweeps an interval.
    pub(super) fn variable(index: usize, side: [f64; 2]) -> Self {
        let (middle, radius) = centred(side);
        let mut model = Self::constant(middle);
        model.terms[1 + index] = radius;
        model
    }

    /// A polynomial in the variables `first` and `first + 1`, from its coefficients up to the order.
    pub(super) fn from_pair(first: usize, error: f64, coefficient: impl Fn(usize, usize) -> f64) -> Self {
        let mut model = Self::ZERO.widened(error);
        for k in 0..Self::LEN {
            let [i, j] = [Self::TABLE.exponents[k][first], Self::TABLE.exponents[k][first + 1]];
            if i + j == Self::TABLE.degrees[k] {
                model.terms[k] = coefficient(i, j);
            }
        }
        model
    }

    pub(super) fn widened(mut self, by: f64) -> Self {
        self.error = inflate(self.error + by);
        self
    }

    /// The polynomial alone, as a function of its own.
    pub(super) fn polynomial(mut self) -> Self {
        self.error = 0.0;
        self
    }

    pub(super) fn middle(&self) -> f64 {
        self.terms[0]
    }

    pub(super) fn linear(&self, variable: usize) -> f64 {
        self.terms[1 + variable]
    }

    /// An estimate at a point of the first two variables.
    pub(super) fn at(&self, [x, y]: [f64; 2]) -> f64 {
        let term = |(value, [i, j, ..]): (&f64, &[usize; 4])| value * x.powi(*i as i32) * y.powi(*j as i32);
        self.terms.iter().zip(&Self::TABLE.exponents).map(term).sum()
    }

    /// Bounds where all variables from `free` on are zero. They may be infinite, but are never NaN.
    pub(super) fn bounds_along(&self, free: usize) -> [f64; 2] {
        let (mut below, mut above) = (self.error, self.error);
        for k in 1..Self::LEN {
            let (value, exponents) = (self.terms[k], &Self::TABLE.exponents[k]);
            if free == V || exponents[free..] == [0; 4][free..] {
                let is_square = (exponents[0] | exponents[1] | exponents[2] | exponents[3]) & 1 == 0;
                below += if is_square && value > 0.0 { 0.0 } else { value.abs() };
                above += if is_square && value < 0.0 { 0.0 } else { value.abs() };
            }
        }
        if !(below + above + self.terms[0]).is_finite() {
            return [f64::NEG_INFINITY, f64::INFINITY];
        }
        [(self.terms[0] - inflate(below)).next_down(), (self.terms[0] + inflate(above)).next_up()]
    }

    pub(super) fn bounds(&self) -> [f64; 2] {
        self.bounds_along(V)
    }

    pub(super) fn size(&self) -> f64 {
        let [lo, hi] = self.bounds();
        hi.max(-lo)
    }

    /// True if it is positive throughout, false if negative.
    pub(super) fn sign(&self) -> Option<bool> {
        let [lo, hi] = self.bounds();
        (lo > 0.0 || hi < 0.0).then_some(lo > 0.0)
    }

    pub(super) fn is_positive(&self) -> bool {
        self.sign() == Some(true)
    }

    /// Like [`Model::is_positive`], but sharp along a valley: it also tries with squares of linear forms taken away.
    pub(super) fn is_positive_in_valley(mut self) -> bool {
        if self.is_positive() || self.middle() <= self.error {
            return self.is_positive();
        }
        (0..V).rev().any(|variable| {
            let (own, mut slope) = (1 + variable, Self::ZERO);
            for &[i, _, k] in
                Self::TABLE.products[..Self::TABLE.product_count].iter().filter(|p| p[1] == own && p[0] <= V)
            {
                slope.terms[i] = self.terms[k] * if i == own { 2.0 } else { 1.0 };
            }
            // Otherwise the floor of the valley is outside the box.
            let is_valley = slope.terms[own] > slope.middle().abs();
            if is_valley {
                self = self - (slope * slope).scaled(0.5 / slope.terms[own]);
            }
            is_valley && self.is_positive()
        })
    }

    /// For each variable, the size of the terms in which it is the first to occur.
    pub(super) fn variation(&self) -> [f64; 4] {
        let mut sums = [0.0; 4];
        for k in 1..Self::LEN {
            let first = Self::TABLE.exponents[k].iter().position(|&exponent| exponent > 0).unwrap_or(0);
            sums[first] += self.terms[k].abs();
        }
        sums
    }

    pub(super) fn scaled(mut self, factor: f64) -> Self {
        let mut norm = 0.0;
        for term in &mut self.terms[..Self::LEN] {
            *term *= factor;
            norm += term.abs();
        }
        self.error = inflate(self.error * factor.abs() + ROUNDOFF * norm);
        self
    }

    /// `(1 + self)^exponent` for an exponent of −1 or −½, whose binomial coefficients are exact and at most 1 in size.
    fn binomial_series(self, exponent: f64) -> Self {
        let size = self.size();
        if size >= 0.9 {
            return Self::UNKNOWN;
        }
        let mut coefficients = [1.0; 6];
        (1..6).for_each(|k| coefficients[k] = coefficients[k - 1] * (exponent + 1.0 - k as f64) / k as f64);
        let degree = (1..Self::ORDER).find(|&k| size.powi(k as i32 + 1) < 1e-17).unwrap_or(Self::ORDER);
        let sum = (0..degree)
            .rev()
            .fold(Self::constant(coefficients[degree]), |sum, k| sum * self + Self::constant(coefficients[k]));
        sum.widened(size.powi(degree as i32 + 1) / (1.0 - size))
    }

    pub(super) fn reciprocal(self) -> Self {
        let guess = self.middle().recip();
        (self.scaled(guess) - Self::constant(1.0)).binomial_series(-1.0).scaled(guess)
    }

    pub(super) fn inverse_root(self) -> Self {
        let guess = self.middle().sqrt().recip();
        (self.scaled(guess).scaled(guess) - Self::constant(1.0)).binomial_series(-0.5).scaled(guess)
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        self.error == 0.0 && self.terms == [0.0; TERMS]
    }
}

impl<const V: usize> Add for Model<V> {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        let mut norm = 0.0;
        for k in 0..Self::LEN {
            self.terms[k] += other.terms[k];
            norm += self.terms[k].abs();
        }
        self.widened(other.error + ROUNDOFF * norm)
    }
}

impl<const V: usize> Neg for Model<V> {
    type Output = Self;

    #[inline]
    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| *term = -*term);
        self
    }
}

impl<const V: usize> Sub for Model<V> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// Runs a block for each constant index, so that the table is read while compiling.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:block) => {
        unrolled!(@tens $index, $count, $body, 0 10 20 30 40 50 60 70 80 90 100 110 120)
    };
    (@tens $index:ident, $count:expr, $body:block, $($tens:literal)*) => {
        $(unrolled!(@ones $index, $count, $body, $tens, 0 1 2 3 4 5 6 7 8 9);)*
    };
    (@ones $index:ident, $count:expr, $body:block, $tens:literal, $($ones:literal)*) => {
        $(let $index: usize = $tens + $ones; if $index < $count $body)*
    };
}

impl<const V: usize> Mul for Model<V> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let mut product = Self::ZERO;
        if self.is_zero() || other.is_zero() {
            return product;
        }
        unrolled!(entry < Self::TABLE.product_count, {
            let [i, j, k] = Self::TABLE.products[entry % 126];
            product.terms[k] += self.terms[i] * other.terms[j];
        });
        let (mut a, mut b) = ([0.0; 6], [0.0; 6]);
        unrolled!(k < Self::LEN, {
            a[Self::TABLE.degrees[k % TERMS]] += self.terms[k % TERMS].abs();
            b[Self::TABLE.degrees[k % TERMS]] += other.terms[k % TERMS].abs();
        });
        let (mut dropped, mut norm, mut tail) = (0.0, a[0], 0.0);
        for degree in 1..Self::ORDER + 1 {
            tail += b[Self::ORDER + 1 - degree];
            dropped += a[degree] * tail;
            norm += a[degree];
        }
        let other_norm = tail + b[0];
        let passed_on = self.error * (other_norm + other.error) + other.error * norm;
        product.widened(dropped + passed_on + 13.0 * ROUNDOFF * norm * other_norm)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `1/√(1 + x + y²)` and `1/(1 + x + y²)` are rational at these points.
    fn holds_exact_values<const V: usize>() {
        let sum = Model::<V>::constant(1.0) + Model::variable(0, [-0.25, 0.25]);
        let y = Model::variable(1, [-0.25, 0.25]);
        let (root, reciprocal) = ((sum + y * y).inverse_root(), (sum + y * y).reciprocal());
        for (at, side) in [([0.0, 0.0], 1.0), ([0.265625, 1.0], 1.0625_f64), ([-0.9375, 0.0], 0.875)] {
            assert!((root.at(at) - 1.0 / side).abs() <= root.error);
            assert!((reciprocal.at(at) - 1.0 / (side * side)).abs() <= reciprocal.error);
        }
        assert!(root.error < 0.08 && reciprocal.error < 0.1);
    }

    #[test]
    fn series_enclose_their_functions() {
        holds_exact_values::<2>();
        holds_exact_values::<4>();
    }

    #[test]
    fn what_may_be_zero_or_overflows_has_no_sign() {
        let across = Model::<2>::variable(0, [-1.0, 3.0]);
        let huge = Model::<2>::constant(1e200);
        for model in [across.reciprocal(), across.inverse_root(), Model::ZERO.reciprocal(), huge * huge] {
            assert_eq!(model.sign(), None);
        }
        let third = Model::<4>::rounded(&(1, 3).into());
        assert_eq!((third + third + third - Model::constant(1.0)).sign(), None);
    }
}
