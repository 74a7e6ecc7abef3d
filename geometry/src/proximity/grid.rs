//! Square roots and rounding of exact numbers.

use verispline_kernel::{Enclosure, Integer, Rational};

use crate::vector::{rational_root, squared};

/// The multiples of a power of two. Its step is far below the square of a tolerance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) bits: u32,
}

/// About `log₂ |value|`: the size of a nonzero value is within a factor 2 of this power.
pub(super) fn exponent(value: &Rational) -> i32 {
    value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32
}

impl Grid {
    pub(super) fn below(tolerance: &Rational) -> Grid {
        Grid { bits: 2 * (-exponent(tolerance)).max(30) as u32 + 64 }
    }

    pub(super) fn step(self) -> Rational {
        Rational::from(1) >> self.bits
    }

    pub(super) fn round(self, value: &Rational) -> Rational {
        Rational::from(value << self.bits).round() >> self.bits
    }

    /// The square root, within a step. A negative number counts as zero.
    pub(super) fn root(self, value: &Rational) -> Enclosure {
        if *value <= 0 {
            return Enclosure::point(0);
        }
        if let Some(root) = rational_root(value) {
            return Enclosure::point(root);
        }
        let below = (Integer::from(value.numer() << (2 * self.bits)) / value.denom()).sqrt();
        let below = Rational::from(below) >> self.bits;
        Enclosure::new(self.step() + &below, below)
    }

    pub(super) fn root_of(self, range: &Enclosure) -> Enclosure {
        self.root(range.lo()).hull(&self.root(range.hi()))
    }

    /// A nonzero vector at another squared length, each coordinate within a step.
    pub(super) fn scaled_to(self, vector: &[Rational], length_squared: &Rational) -> Vec<Rational> {
        let scale = length_squared / squared(vector);
        vector.iter().map(|x| self.root(&(x.clone().square() * &scale)).midpoint() * x.clone().signum()).collect()
    }

    /// A nonzero vector at length 1, each coordinate within a step.
    pub(super) fn unit(self, vector: &[Rational]) -> Vec<Enclosure> {
        let length_squared = squared(vector);
        let coordinate = |entry: &Rational| {
            let size = self.root(&(entry.clone().square() / &length_squared));
            if entry.is_negative() { -&size } else { size }
        };
        vector.iter().map(coordinate).collect()
    }
}

/// The range of `|x|`.
pub(super) fn absolute(range: &Enclosure) -> Enclosure {
    Enclosure::new(range.least_magnitude(), range.lo().clone().abs().max(range.hi().clone().abs()))
}

/// The number that a finite double is; zero for any other.
pub(super) fn rational(double: f64) -> Rational {
    Rational::from_f64(double).unwrap_or_default()
}
