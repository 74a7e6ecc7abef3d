//! Fixed-point balls: the filter in front of every exact test.

use rug::ops::DivRounding;
use rug::{Integer, Rational};
use verispline_kernel::{Enclosure, Sign};

/// The reals within `radius · 2^−bits` of `middle · 2^−bits`. Operands have the same `bits`.
#[derive(Clone, Debug)]
pub struct Ball {
    pub middle: Integer,
    pub radius: Integer,
    pub bits: u32,
}

/// The length of an integer in bits.
pub fn length(value: &Integer) -> u64 {
    value.significant_bits().into()
}

/// The length of the longest of some integers.
pub fn longest<'a>(values: impl IntoIterator<Item = &'a Integer>) -> u64 {
    values.into_iter().map(length).max().unwrap_or(0)
}

/// About the memory that some integers take, in bits.
pub fn footprint<'a>(values: impl IntoIterator<Item = &'a Integer>) -> u64 {
    values.into_iter().map(|value| length(value) + 256).sum()
}

/// The length of a fraction's longer part.
pub fn height(value: &Rational) -> u64 {
    longest([value.numer(), value.denom()])
}

/// A `k` with `2^−(k+2) < width < 2^−k`, for a positive width.
pub fn accuracy(width: &Rational) -> i32 {
    width.denom().significant_bits() as i32 - width.numer().significant_bits() as i32 - 1
}

/// About how many bits after the point tell the ends of the narrowest side apart.
pub fn resolution(region: &[Enclosure]) -> u32 {
    region.iter().map(|side| accuracy(&side.width()).max(0) as u32).max().unwrap_or(0)
}

impl Ball {
    pub fn whole(value: &Integer, bits: u32) -> Ball {
        Ball { middle: Integer::from(value << bits), radius: Integer::new(), bits }
    }

    pub fn at(value: &Rational, bits: u32) -> Ball {
        let (middle, rest) = Integer::from(value.numer() << bits).div_rem_floor(value.denom().clone());
        Ball { middle, radius: u32::from(!rest.is_zero()).into(), bits }
    }

    pub fn around(interval: &Enclosure, bits: u32) -> Ball {
        let lo = Integer::from(interval.lo().numer() << bits).div_floor(interval.lo().denom());
        let hi = Integer::from(interval.hi().numer() << bits).div_ceil(interval.hi().denom());
        let middle = (lo + &hi) >> 1u32;
        Ball { radius: hi - &middle, middle, bits }
    }

    pub fn enclosure(&self) -> Enclosure {
        let end = |end: Integer| Rational::from(end) >> self.bits;
        Enclosure::new(end((&self.middle - &self.radius).into()), end((&self.middle + &self.radius).into()))
    }

    /// The sign of all its numbers, if none is zero.
    pub fn sign(&self) -> Option<Sign> {
        self.middle.cmp_abs(&self.radius).is_gt().then(|| self.middle.cmp0().into())
    }

    pub fn add(&mut self, other: &Ball) {
        self.middle += &other.middle;
        self.radius += &other.radius;
    }

    pub fn subtract(&mut self, other: &Ball) {
        self.middle -= &other.middle;
        self.radius += &other.radius;
    }

    pub fn times(&self, other: &Ball) -> Ball {
        let mut radius = Integer::from(&self.radius * &other.radius);
        radius += &*self.middle.as_abs() * &other.radius;
        radius += &*other.middle.as_abs() * &self.radius;
        let middle = Integer::from(&self.middle * &other.middle) >> self.bits;
        Ball { middle, radius: (radius >> self.bits) + 2u32, bits: self.bits }
    }

    /// The quotient, unless the divisor holds zero.
    pub fn over(&self, divisor: &Ball) -> Option<Ball> {
        divisor.sign()?;
        let middle = Integer::from(&self.middle << self.bits) / &divisor.middle;
        // |a/b − m/n| ≤ (|a − m| + |m/n|·|b − n|) / |b|
        let spread = (middle.clone().abs() + 1u32) * &divisor.radius + Integer::from(&self.radius << self.bits);
        let radius = spread / (divisor.middle.clone().abs() - &divisor.radius) + 2u32;
        Some(Ball { middle, radius, bits: self.bits })
    }
}
