//! Reals that can be enclosed as tightly as wished.

use verispline_kernel::{Enclosure, Reason};

use super::ball::{Ball, accuracy};
use super::context::{Context, Outcome};

pub trait Real {
    /// An interval around the number, narrower than `2^−bits`.
    fn enclosure(&self, bits: u32, cx: &Context) -> Outcome<Enclosure>;

    fn ball(&self, bits: u32, cx: &Context) -> Outcome<Ball> {
        Ok(Ball::around(&self.enclosure(bits, cx)?, bits + 16))
    }
}

/// Repeats `attempt` with doubling precision until it has an answer.
pub fn persist<T>(mut bits: u32, cx: &Context, mut attempt: impl FnMut(u32) -> Outcome<Option<T>>) -> Outcome<T> {
    loop {
        cx.products(20, bits.into(), 64)?;
        if let Some(answer) = attempt(bits)? {
            return Ok(answer);
        }
        bits = 2 * bits + 4;
    }
}

/// The index of `target` among distinct `candidates`, one of which it is known to be.
pub fn locate(candidates: &[impl Real], target: impl Fn(u32) -> Outcome<Enclosure>, cx: &Context) -> Outcome<usize> {
    let mut left: Vec<usize> = (0..candidates.len()).collect();
    persist(0, cx, |bits| {
        let target = target(bits)?;
        for index in std::mem::take(&mut left) {
            if candidates[index].enclosure(bits, cx)?.meets(&target) {
                left.push(index);
            }
        }
        if left.is_empty() { Err(Reason::Degenerate) } else { Ok((left.len() == 1).then(|| left[0])) }
    })
}

/// An interval strictly between two numbers, of which `lower` is known to be less, that covers most of the way.
pub fn gap(lower: &impl Real, upper: &impl Real, cx: &Context) -> Outcome<Enclosure> {
    let rough = persist(0, cx, |bits| {
        let (a, b) = (lower.enclosure(bits, cx)?, upper.enclosure(bits, cx)?);
        Ok((a.hi() < b.lo()).then(|| Enclosure::new(a.hi(), b.lo())))
    })?;
    let bits = (accuracy(&rough.width()) + 10).max(0) as u32;
    let (a, b) = (Ball::around(&lower.enclosure(bits, cx)?, bits), Ball::around(&upper.enclosure(bits, cx)?, bits));
    let widened = |mut ball: Ball| {
        ball.radius += 1;
        ball.enclosure()
    };
    Ok(Enclosure::new(widened(a).hi(), widened(b).lo()))
}

/// A short fraction well inside an interval.
pub fn inside(interval: &Enclosure) -> rug::Rational {
    let quarter = interval.width() >> 2u32;
    Enclosure::new(quarter.clone() + interval.lo(), interval.hi() - quarter).simplest()
}
