//! An interval around one simple root, and how it is narrowed.

use rug::{Integer, Rational};
use verispline_kernel::{Enclosure, Sign};

use super::ball::{Ball, accuracy};
use super::context::{Context, Outcome};

/// The function has one root in the interval, and opposite signs at its ends.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub interval: Enclosure,
    /// The sign at the lower end.
    pub below: Sign,
    /// The bits that the next secant step tries to gain.
    stride: i32,
    /// The bits that evaluation is expected to lose.
    guard: u32,
}

impl Bracket {
    pub fn new(interval: Enclosure, below: Sign) -> Self {
        Bracket { interval, below, stride: 4, guard: 48 }
    }

    /// Narrows it below `2^−bits`. Secants guess, with a stride that doubles on success; only proved signs move an end.
    ///
    /// `function` encloses the value at a point, working with at least the given number of bits.
    pub fn narrow(
        &mut self,
        bits: u32,
        function: impl Fn(&Rational, u32) -> Outcome<Ball>,
        cx: &Context,
    ) -> Outcome<()> {
        loop {
            let width = self.interval.width();
            let reached = accuracy(&width);
            if reached >= bits as i32 || width.is_zero() {
                return Ok(());
            }
            let stride = self.stride.min(bits as i32 - reached + 1).max(2);
            let target = reached + stride;
            let precision = target.max(0) as u32 + self.guard;
            cx.products(100, precision.into(), 64)?;
            cx.products(4, precision.into(), stride as u64)?;
            let (a, b) = (function(self.interval.lo(), precision)?, function(self.interval.hi(), precision)?);
            let rise = b.middle.abs() + &*a.middle.as_abs();
            if rise <= (a.radius + b.radius) << (stride + 3) {
                self.guard *= 2;
                continue;
            }
            let share = (a.middle.abs() << (stride + 4)) / rise;
            let guess = ((width * share) >> (stride + 4)) + self.interval.lo();
            let step = (guess << (target + 3)).fract_floor(Integer::new()).1;
            let mut certain = true;
            for offset in [-4, 4] {
                certain &= self.probe(Rational::from(step.clone() + offset) >> (target + 3), precision, &function)?;
            }
            if accuracy(&self.interval.width()) >= target - 1 {
                self.stride = self.stride.max(2 * stride);
            } else {
                self.stride = stride / 2;
                certain &= self.probe(self.interval.midpoint(), precision, &function)?;
                self.guard += if certain { 0 } else { self.guard / 2 };
            }
        }
    }

    /// Moves an end to `at` if that is inside, and tells whether the precision was enough.
    fn probe(
        &mut self,
        at: Rational,
        precision: u32,
        function: impl Fn(&Rational, u32) -> Outcome<Ball>,
    ) -> Outcome<bool> {
        if self.interval.contains(&at) {
            let Some(sign) = function(&at, precision)?.sign() else { return Ok(false) };
            self.interval =
                Enclosure::new(at, if sign == self.below { self.interval.hi() } else { self.interval.lo() });
        }
        Ok(true)
    }
}
