//! Taylor models: polynomials on the box `[−1, 1]ⁿ` with a bound on what they leave out.

use std::any::Any;

use verispline_backends::Ball;
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::arithmetic::{Arithmetic, estimate, magnitude, up};
use super::midpoints::{self, balls};
use super::monomials::{Monomials, ORDER};

/// The functions that are everywhere on the box within `error` of a polynomial whose coefficients lie in `terms`.
/// They need not be continuous. Each operation encloses its result for all functions in its operands.
#[derive(Clone)]
pub(super) struct Series<S> {
    pub(super) table: &'static Monomials,
    pub(super) order: usize,
    /// One for each monomial up to `order`.
    pub(super) terms: Vec<S>,
    /// Never NaN.
    pub(super) error: f64,
}

impl<S: Scalar> Series<S> {
    pub(super) fn zero(table: &'static Monomials, order: usize) -> Self {
        Series { table, order, terms: vec![S::zero(); table.count(order)], error: 0.0 }
    }

    pub(super) fn constant(table: &'static Monomials, value: S) -> Self {
        Series { table, order: 0, terms: vec![value], error: 0.0 }
    }

    /// Any function with values in a range.
    pub(super) fn within(table: &'static Monomials, range: &Enclosure, arithmetic: &Arithmetic<S>) -> Self {
        let error = Enclosure::point(range.width() >> 1u32).to_doubles()[1];
        Series { error, ..Series::constant(table, arithmetic.number(&range.midpoint())) }
    }

    /// The polynomial with these row-major coefficients of powers.
    pub(super) fn from_powers(lengths: &[usize], powers: Vec<S>, order: usize) -> Self {
        let table = Monomials::of(lengths.len());
        let mut series = Series::zero(table, order.min(lengths.iter().map(|length| length - 1).sum()));
        for (flat, value) in powers.into_iter().enumerate() {
            let (mut rest, mut degree, mut index) = (flat, 0, 0);
            for (variable, length) in lengths.iter().enumerate().rev() {
                degree += rest % length;
                if degree <= order {
                    index = table.raised(index, variable, rest % length);
                }
                rest /= length;
            }
            if degree <= order {
                series.terms[index] = value;
            } else {
                series.error = up(series.error + magnitude(&value));
            }
        }
        series
    }

    /// The same function, with its variables placed from `first` on in a larger table.
    pub(super) fn embedded(&self, table: &'static Monomials, first: usize) -> Self {
        let mut series = Series { error: self.error, ..Series::zero(table, self.order) };
        for (value, exponents) in self.terms.iter().zip(&self.table.exponents) {
            let raise = |index, (variable, &power)| table.raised(index, variable, usize::from(power));
            series.terms[(first..).zip(exponents).fold(0, raise)] = value.clone();
        }
        series
    }

    /// The coefficient of one variable.
    pub(super) fn slope(&self, variable: usize) -> S {
        self.terms.get(1 + variable).cloned().unwrap_or_else(S::zero)
    }

    /// For each degree, the sum of the sizes of its terms.
    pub(super) fn sizes(&self) -> [f64; ORDER + 1] {
        let mut sizes = [0.0; ORDER + 1];
        let mut start = 0;
        for (degree, size) in sizes.iter_mut().enumerate().take(self.order + 1) {
            let end = self.table.count(degree);
            (*size, start) = (self.terms[start..end].iter().map(magnitude).sum(), end);
        }
        sizes
    }

    /// Bounds the distance of the function from the constant term.
    pub(super) fn spread(&self) -> f64 {
        up(self.terms[1..].iter().map(magnitude).sum::<f64>() + self.error)
    }

    /// Bounds the size of the function.
    pub(super) fn norm(&self) -> f64 {
        up(magnitude(&self.terms[0]) + self.spread())
    }

    /// A lower bound on the function, if that is positive.
    pub(super) fn clearance(&self) -> Option<f64> {
        Some((self.terms[0].bounds()[0] - self.spread()).next_down()).filter(|&least| least > 0.0)
    }

    /// Adds a multiple of another series.
    pub(super) fn add_scaled(&mut self, factor: &S, other: &Self) {
        if factor.is_zero() {
            return;
        }
        self.raise(other.order);
        if let (Some(&factor), Some(other)) = ((factor as &dyn Any).downcast_ref(), balls(&other.terms))
            && let Some(terms) = (&mut self.terms as &mut dyn Any).downcast_mut::<Vec<Ball>>()
        {
            self.error += midpoints::add_scaled(terms, factor, other);
        } else {
            for (term, value) in self.terms.iter_mut().zip(&other.terms) {
                *term = value.clone() * factor + &*term;
            }
        }
        self.error = up(self.error + magnitude(factor) * other.error);
    }

    pub(super) fn raise(&mut self, order: usize) {
        self.order = self.order.max(order);
        self.terms.resize(self.table.count(self.order), S::zero());
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        self.raise(other.order);
        self.terms.iter_mut().zip(&other.terms).for_each(|(term, value)| *term = value.clone() + &*term);
        self.error = up(self.error + other.error);
        self
    }

    pub(super) fn minus(self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(super) fn negated(&self) -> Self {
        Series { terms: self.terms.iter().map(|term| -term.clone()).collect(), ..*self }
    }

    pub(super) fn shifted(mut self, amount: &S) -> Self {
        self.terms[0] = amount.clone() + &self.terms[0];
        self
    }

    /// The product, with the terms above `order` moved into the error.
    pub(super) fn times(&self, other: &Self, order: usize) -> Self {
        let (table, order) = (self.table, order.min(self.order + other.order));
        let mut product = Series::zero(table, order);
        let (left, right) = (self.sizes(), other.sizes());
        let (left, right) = (&left[..=self.order], &right[..=other.order]);
        if let (Some(a), Some(b)) = (balls(&self.terms), balls(&other.terms))
            && let Some(terms) = (&mut product.terms as &mut dyn Any).downcast_mut::<Vec<Ball>>()
        {
            product.error = midpoints::product(table, order, [a, b], [left, right], terms);
        } else {
            for (i, a) in self.terms.iter().enumerate().take(table.count(order)).filter(|(_, a)| !a.is_zero()) {
                for (b, &k) in other.terms.iter().zip(&table.products[i][..table.count(order - table.degrees[i])]) {
                    product.terms[k as usize] = a.clone() * b + &product.terms[k as usize];
                }
            }
        }
        let beyond = |(i, size): (usize, &f64)| size * right.iter().skip((order + 1).saturating_sub(i)).sum::<f64>();
        let carried = left.iter().sum::<f64>() * other.error + self.error * (right.iter().sum::<f64>() + other.error);
        product.error = up(left.iter().enumerate().map(beyond).sum::<f64>() + carried + product.error);
        product
    }

    /// The scalar product of two vectors, which are not empty.
    pub(super) fn dot(a: &[Self], b: &[Self], order: usize) -> Self {
        a.iter().zip(b).skip(1).fold(a[0].times(&b[0], order), |sum, (a, b)| sum.plus(&a.times(b, order)))
    }

    /// Continues a guess by one degree: its terms of that degree are those of `factor · residual`.
    pub(super) fn continue_with(&mut self, degree: usize, factor: &S, residual: &Self, arithmetic: &Arithmetic<S>) {
        self.raise(degree);
        for (term, value) in self.terms.iter_mut().zip(&residual.terms).skip(self.table.count(degree - 1)) {
            *term = arithmetic.settled(&(value.clone() * factor));
        }
    }

    /// `1/x`. For any `r`, and `e = 1 − rx`, that is `r + re/(1 − e)`.
    pub(super) fn reciprocal(&self, order: usize, arithmetic: &Arithmetic<S>) -> Option<Self> {
        let first = arithmetic.settled(&S::one().checked_div(&self.terms[0])?);
        let mut guess = Series::constant(self.table, first.clone());
        for degree in (1..=order).filter(|_| self.order > 0) {
            guess.continue_with(degree, &-first.clone(), &guess.times(self, degree), arithmetic);
        }
        let miss = guess.times(self, order).shifted(&-S::one()).norm();
        guess.error = up(guess.norm() * miss / (1.0 - miss));
        (miss < 0.5).then_some(guess)
    }

    /// `√x` for a function that is not negative. For any `r > 0`, `|√x − r| ≤ |x − r²| / r`.
    pub(super) fn root(&self, order: usize, arithmetic: &Arithmetic<S>) -> Option<Self> {
        let smooth = || {
            let first = arithmetic.grid.root(&arithmetic.middle(&self.terms[0])).midpoint();
            let mut guess = Series::constant(self.table, arithmetic.settled(&arithmetic.number(&first)));
            let factor = S::one().checked_div(&(guess.terms[0].clone() + &guess.terms[0]))?;
            for degree in 1..=order {
                guess.continue_with(degree, &factor, &guess.times(&guess, degree).negated().plus(self), arithmetic);
            }
            guess.error = up(guess.times(&guess, order).minus(self).norm() / guess.clearance()?);
            Some(guess)
        };
        let smooth = smooth();
        if smooth.as_ref().is_some_and(|root| root.error < root.spread() / 4.0) {
            return smooth;
        }
        let range = arithmetic.grid.root_of(&self.range(arithmetic)?);
        let rough = Series::within(self.table, &range, arithmetic);
        Some(smooth.filter(|root| root.error < rough.error).unwrap_or(rough))
    }

    /// The polynomial's coefficients of the powers of one variable, as series in the others. They have no error.
    pub(super) fn slices(&self, variable: usize) -> Vec<Self> {
        let fewer = Monomials::of(self.table.variables - 1);
        let mut slices: Vec<Self> = (0..=self.order).rev().map(|order| Series::zero(fewer, order)).collect();
        for (index, term) in self.terms.iter().enumerate() {
            let power = usize::from(self.table.exponents[index][variable]);
            slices[power].terms[self.table.without[variable][index]] = term.clone();
        }
        slices
    }

    /// The function of the other variables, where one has a value in `[−1, 1]`.
    pub(super) fn face(&self, variable: usize, at: &S) -> Self {
        let mut slices = self.slices(variable).into_iter().rev();
        let top = slices.next().expect("there is a slice for the power 0");
        let face = slices.fold(top, |higher, mut slice| {
            slice.add_scaled(at, &higher);
            slice
        });
        // Sums of balls leave their roundings and radii in the error, not in the terms.
        Series { error: up(self.error + face.error), ..face }
    }

    /// An estimate of the value of the polynomial.
    pub(super) fn value(&self, at: &[S]) -> S {
        at.iter().fold(self.clone(), |rest, at| rest.face(0, at)).terms.swap_remove(0)
    }

    /// The variable with the largest coefficient.
    pub(super) fn steepest(&self) -> Option<usize> {
        (0..self.table.variables).max_by(|&a, &b| magnitude(&self.slope(a)).total_cmp(&magnitude(&self.slope(b))))
    }

    /// A guess at the value of one variable that makes the polynomial zero, the others being as in `at`.
    pub(super) fn crossing(&self, variable: usize, at: &[S], arithmetic: &Arithmetic<S>) -> Option<S> {
        let others = [&at[..variable], &at[variable + 1..]].concat();
        newton(&self.slices(variable).iter().map(|slice| slice.value(&others)).collect::<Vec<_>>(), arithmetic)
    }

    /// A guess at the polynomial `q` for which `self − q · divisor` does not depend on a variable.
    pub(super) fn quotient(
        &self,
        divisor: &Self,
        variable: usize,
        order: usize,
        arithmetic: &Arithmetic<S>,
    ) -> Option<Self> {
        let factor = S::one().checked_div(&divisor.slope(variable))?;
        let mut quotient = Series::zero(self.table, order - 1);
        for _ in 0..2 * order {
            let mut rest = quotient.times(divisor, order).negated().plus(self);
            rest.raise(order);
            let mut change = 0.0f64;
            for (term, &raised) in quotient.terms.iter_mut().zip(&self.table.products[1 + variable]) {
                let step = rest.terms[raised as usize].clone() * &factor;
                change = change.max(estimate(&step).abs());
                *term = arithmetic.settled(&(step + &*term));
            }
            if arithmetic.has_converged(change.sqrt() / 16.0) {
                break;
            }
        }
        Some(quotient)
    }

    /// The same function with short coefficients, where the arithmetic would let them grow.
    pub(super) fn shortened(mut self, arithmetic: &Arithmetic<S>) -> Self {
        for term in self.terms.iter_mut().filter(|_| arithmetic.is_exact) {
            let short = arithmetic.settled(term);
            self.error = up(self.error + magnitude(&(std::mem::replace(term, short) - &*term)));
        }
        self
    }
}

/// A guess at a root near `[−1, 1]` of the polynomial with these coefficients.
pub(super) fn newton<S: Scalar>(coefficients: &[S], arithmetic: &Arithmetic<S>) -> Option<S> {
    let mut root = arithmetic.number(&Rational::new());
    for _ in 0..16 {
        let horner = |(value, slope): (S, S), term: &S| (value.clone() * &root + term, slope * &root + value);
        let (value, slope) = coefficients.iter().rev().fold((S::zero(), S::zero()), horner);
        let step = value.checked_div(&slope)?;
        root = arithmetic.settled(&(root - &step));
        if magnitude(&root) > 16.0 {
            return None;
        }
        if arithmetic.has_converged(estimate(&step)) {
            break;
        }
    }
    Some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_face_keeps_what_its_sums_lose() {
        let tiny = f64::EPSILON / 256.0;
        for (slope, most) in [(Ball::new(tiny, 0.0), tiny), (Ball::new(0.0, 0.25), 0.25)] {
            let line = Series { terms: vec![Ball::new(1.0, 0.0), slope], ..Series::zero(Monomials::of(1), 1) };
            let face = line.face(0, &Ball::new(1.0, 0.0));
            assert!(face.terms[0].midpoint() - 1.0 + face.terms[0].radius() + face.error >= most);
        }
    }
}
