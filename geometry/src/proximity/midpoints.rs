//! The hot operations on series of balls. They work on midpoints alone, and return one bound for all their errors.

use std::any::Any;

use verispline_backends::Ball;

use super::arithmetic::up;
use super::monomials::Monomials;

/// The unit roundoff, with room for the terms of higher order in a sum of up to 10⁴ products.
const ROUNDOFF: f64 = 0.501 * f64::EPSILON;

/// The terms, if they are balls.
pub(super) fn balls(terms: &dyn Any) -> Option<&Vec<Ball>> {
    terms.downcast_ref()
}

fn radii(terms: &[Ball]) -> f64 {
    terms.iter().map(Ball::radius).sum()
}

/// The terms of a product up to an order. `sizes` bounds the factors' terms, degree by degree.
///
/// A sum of `n` products is off by `n` roundings of each. A monomial of degree `d` has at most
/// `2ᵈ` divisors, all of them within that degree.
pub(super) fn product(
    table: &Monomials,
    order: usize,
    [a, b]: [&[Ball]; 2],
    sizes: [&[f64]; 2],
    product: &mut [Ball],
) -> f64 {
    let mut sums = vec![0.0; product.len()];
    let right: Vec<f64> = b.iter().take(sums.len()).map(Ball::midpoint).collect();
    for (i, a) in a.iter().map(Ball::midpoint).enumerate().take(sums.len()).filter(|&(_, a)| a != 0.0) {
        for (b, &k) in right.iter().zip(&table.products[i][..table.count(order - table.degrees[i])]) {
            sums[k as usize] += a * b;
        }
    }
    product.iter_mut().zip(sums).for_each(|(term, sum)| *term = Ball::new(sum, 0.0));
    let mut rounded = 0.0;
    for (i, left) in sizes[0].iter().enumerate() {
        for (degree, right) in (i..=order).zip(sizes[1]) {
            rounded += table.count(degree).min(1 << degree.min(20)) as f64 * left * right;
        }
    }
    up(ROUNDOFF * rounded + radii(a) * sizes[1].iter().sum::<f64>() + radii(b) * sizes[0].iter().sum::<f64>())
}

/// Adds a multiple of `other` to the first terms.
pub(super) fn add_scaled(terms: &mut [Ball], factor: Ball, other: &[Ball]) -> f64 {
    let (mut rounded, mut size, mut spread) = (0.0, 0.0, 0.0);
    for (term, value) in terms.iter_mut().zip(other) {
        let scaled = factor.midpoint() * value.midpoint();
        let sum = term.midpoint() + scaled;
        *term = Ball::new(sum, term.radius());
        (rounded, size, spread) =
            (rounded + scaled.abs() + sum.abs(), size + value.midpoint().abs(), spread + value.radius());
    }
    up(ROUNDOFF * rounded + factor.radius() * (size + spread) + factor.midpoint().abs() * spread)
}
