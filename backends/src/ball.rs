//! Midpoint and radius arithmetic in doubles, rounded to nearest.
//!
//! The proofs use `u = 2⁻⁵³` and `η = 2⁻¹⁰⁷⁴`. Short of overflow, a rounded sum is within a factor `1 ± u` of the true
//! one, and exact when it is subnormal; a product, quotient or fused multiply-add may be off by another `η/2`. An
//! overflow leaves an infinity or a NaN in the midpoint or the radius, which [`Ball::new`] turns into the whole line.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_traits::Zero;
use rug::Float;
use rug::float::Round;
use verispline_kernel::{Block, Enclosure, FromDoubles, IntegerRows, Proved, Rational, Scalar, Sign};

use crate::doubles::Doubles;
use crate::operators::owned_operators;

/// `u`.
const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// `η`.
const LEAST: f64 = f64::from_bits(1);
/// `2⁻⁹⁶⁰`. A product of doubles that is this large has at most 106 bits, so it is a multiple of `η`.
const CLEAR_OF_UNDERFLOW: f64 = f64::from_bits((1023 - 960) << 52);

/// The reals within a radius of a midpoint. Operations on points give a point if nothing is rounded or near underflow.
///
/// ```
/// # use verispline_backends::Ball;
/// # use verispline_kernel::{Rational, Scalar, Sign};
/// let [tenth, quarter] = [(1, 10), (1, 4)].map(|value| Ball::from_rational(&Rational::from(value), &()));
/// assert_eq!((tenth - tenth).sign(), None);
/// assert_eq!((quarter - quarter).sign(), Some(Sign::Zero));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    /// Finite.
    midpoint: f64,
    /// Neither negative nor NaN; infinite for the whole line.
    radius: f64,
}

impl Ball {
    /// The reals within `|radius|` of `midpoint`; the whole line unless both are finite.
    #[inline]
    pub fn new(midpoint: f64, radius: f64) -> Self {
        if midpoint.is_finite() && radius.is_finite() {
            Ball { midpoint, radius: radius.abs() }
        } else {
            Ball { midpoint: 0.0, radius: f64::INFINITY }
        }
    }

    /// The centre, which is finite.
    pub fn midpoint(&self) -> f64 {
        self.midpoint
    }

    /// The error bound, which may be infinite but is never NaN.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

/// Bounds a nonnegative expression whose computed value `t` has met at most four roundings in a row and three
/// underflows, none of them magnified afterwards.
///
/// The true value is at most `(t + 3η/2) / (1 − u)⁴ ≤ t(1 + 5u) + 2η`, and the result is at least
/// `(t(1 + 16u)(1 − u) − η/2 + 4η)(1 − u) ≥ t(1 + 13u) + 3η`.
#[inline]
fn widen(computed: f64) -> f64 {
    computed * (1.0 + 16.0 * ROUNDOFF) + 4.0 * LEAST
}

impl Scalar for Ball {
    type Context = ();
    type Evidence = Proved;

    const BLOCK_FROM_DOUBLES: Option<FromDoubles> = Some(Doubles::<true>::from_doubles);

    /// A normal midpoint is off by half a unit in its last place, a power of two below `u·|midpoint|`. A subnormal one
    /// is rounded twice, by less than `η` in all.
    fn from_rational(value: &Rational, (): &()) -> Self {
        let (rounded, direction) = Float::with_val_round(f64::MANTISSA_DIGITS, value, Round::Nearest);
        let midpoint = rounded.to_f64();
        let is_exact = direction == Ordering::Equal && rounded == midpoint;
        Ball::new(midpoint, if is_exact { 0.0 } else { (midpoint.abs() * ROUNDOFF).max(LEAST) })
    }

    /// For `x ∈ a ± r`, `y ∈ b ± s` and any `q`: `|x/y − q| = |x − qy| / |y| ≤ (|a − qb| + r + |q|s) / (|b| − s)`.
    #[inline]
    fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let clearance = divisor.midpoint.abs() - divisor.radius;
        if clearance <= 0.0 {
            return None;
        }
        if self.is_zero() {
            return Some(*self);
        }
        let quotient = self.midpoint / divisor.midpoint;
        let residual = quotient.mul_add(-divisor.midpoint, self.midpoint).abs();
        if residual + self.radius + divisor.radius == 0.0 && self.midpoint.abs() >= CLEAR_OF_UNDERFLOW {
            return Some(Ball::new(quotient, 0.0));
        }
        let excess = widen(residual + self.radius + quotient.abs() * divisor.radius);
        Some(Ball::new(quotient, widen(excess / clearance)))
    }

    #[inline]
    fn sign(&self) -> Option<Sign> {
        let is_known = self.radius == 0.0 || self.midpoint.abs() > self.radius;
        self.midpoint.partial_cmp(&0.0).filter(|_| is_known).map(Sign::from)
    }

    fn enclosure(&self) -> Option<Enclosure> {
        let (midpoint, radius) = (Rational::from_f64(self.midpoint)?, Rational::from_f64(self.radius)?);
        Some(Enclosure::new(&midpoint - &radius, &midpoint + &radius))
    }

    #[inline]
    fn bounds(&self) -> [f64; 2] {
        if self.radius == 0.0 {
            return [self.midpoint; 2];
        }
        [(self.midpoint - self.radius).next_down(), (self.midpoint + self.radius).next_up()]
    }

    fn block(rows: &IntegerRows, (): &()) -> Box<dyn Block> {
        Box::new(Doubles::<true>::new(rows))
    }
}

impl Add<&Ball> for Ball {
    type Output = Ball;

    /// The two-sum transformation gives the midpoint's error exactly. The radius adds three terms: exactly if their sum
    /// is subnormal, and otherwise the factor `1 + 8u` outweighs both roundings and its own.
    #[inline]
    fn add(self, other: &Ball) -> Ball {
        let sum = self.midpoint + other.midpoint;
        let share = sum - self.midpoint;
        let error = (self.midpoint - (sum - share)) + (other.midpoint - share);
        Ball::new(sum, (self.radius + other.radius + error.abs()) * (1.0 + 8.0 * ROUNDOFF))
    }
}

impl Sub<&Ball> for Ball {
    type Output = Ball;

    #[inline]
    fn sub(self, other: &Ball) -> Ball {
        self + -*other
    }
}

impl Mul<&Ball> for Ball {
    type Output = Ball;

    /// For `x ∈ a ± r`, `y ∈ b ± s` and any `p`: `|xy − p| ≤ |a|s + r(|b| + s) + |ab − p|`.
    #[inline]
    fn mul(self, other: &Ball) -> Ball {
        let product = self.midpoint * other.midpoint;
        let error = self.midpoint.mul_add(other.midpoint, -product).abs();
        if product.abs() >= CLEAR_OF_UNDERFLOW {
            if self.radius + other.radius == 0.0 {
                return Ball::new(product, error);
            }
        } else if self.is_zero() || other.is_zero() {
            return Ball::zero();
        }
        let spread = self.midpoint.abs() * other.radius + self.radius * (other.midpoint.abs() + other.radius);
        Ball::new(product, widen(spread + error))
    }
}

impl Neg for Ball {
    type Output = Ball;

    #[inline]
    fn neg(self) -> Ball {
        Ball { midpoint: -self.midpoint, radius: self.radius }
    }
}

owned_operators!(Ball, zero: Ball::new(0.0, 0.0), one: Ball::new(1.0, 0.0));
