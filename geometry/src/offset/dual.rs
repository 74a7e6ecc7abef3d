//! Models that carry their derivatives, and vectors of either.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::model::Model;

/// A function with its derivatives by the first `K` parameters of the point of contact.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dual<const V: usize, const K: usize> {
    pub(super) value: Model<V>,
    pub(super) slopes: [Model<V>; K],
}

impl<const V: usize, const K: usize> Dual<V, K> {
    pub(super) fn fixed(value: Model<V>) -> Self {
        Dual { value, slopes: [Model::ZERO; K] }
    }

    /// The product with something that does not move.
    pub(super) fn times(&self, factor: Model<V>) -> Self {
        Dual { value: self.value * factor, slopes: from_fn(|k| self.slopes[k] * factor) }
    }

    pub(super) fn inverse_root(self) -> Self {
        let value = self.value.inverse_root();
        let rate = (value * value * value).scaled(-0.5);
        Dual { value, slopes: self.slopes.map(|slope| slope * rate) }
    }
}

impl<const V: usize> Dual<V, 2> {
    pub(super) fn truncated<const K: usize>(&self) -> Dual<V, K> {
        Dual { value: self.value, slopes: from_fn(|k| self.slopes[k]) }
    }
}

impl<const V: usize, const K: usize> Add for Dual<V, K> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Dual { value: self.value + other.value, slopes: from_fn(|k| self.slopes[k] + other.slopes[k]) }
    }
}

impl<const V: usize, const K: usize> Sub for Dual<V, K> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Dual { value: self.value - other.value, slopes: from_fn(|k| self.slopes[k] - other.slopes[k]) }
    }
}

impl<const V: usize, const K: usize> Mul for Dual<V, K> {
    type Output = Self;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "the product rule")]
    fn mul(self, other: Self) -> Self {
        let slopes = from_fn(|k| self.slopes[k] * other.value + self.value * other.slopes[k]);
        Dual { value: self.value * other.value, slopes }
    }
}

pub(super) type Vector<const V: usize> = [Model<V>; 3];
