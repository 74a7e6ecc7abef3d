//! Real root isolation by Descartes' rule in the Bernstein basis, on coefficients known only approximately.

use rug::{Integer, Rational};
use verispline_kernel::{Enclosure, Reason, Sign};

use super::ball::{Ball, accuracy, length, longest};
use super::bracket::Bracket;
use super::context::{Context, Outcome};

/// Rising brackets for all roots of a polynomial in a window slightly wider than `range`.
///
/// The polynomial has no multiple real root. `coefficients` encloses it, lowest degree first, the better the more bits
/// it is asked for. An attempt fails where a sign at a cut is unknown; the next has more bits and another window, so
/// that no cut stays on a root.
pub fn isolate(
    range: &Enclosure,
    coefficients: impl Fn(u32) -> Outcome<Vec<Ball>>,
    cx: &Context,
) -> Outcome<Vec<Bracket>> {
    for attempt in 0..18 {
        let precision = 120 << attempt;
        let scale = (accuracy(&range.width()) + 12 + attempt).max(0) as u32;
        let ball = Ball::around(range, scale);
        let start = ball.middle - &ball.radius - (7 + 11 * attempt);
        let width = ball.radius * 2 + (25 + 34 * attempt);
        let window = Enclosure::new(Rational::from(&start) >> scale, Rational::from(start.clone() + &width) >> scale);
        let whole = Span::new(window, &coefficients(precision)?, [&start, &width], scale, precision, cx)?;
        if let Some(brackets) = whole.brackets(cx)? {
            return Ok(brackets);
        }
    }
    Err(Reason::Work)
}

/// Bernstein coefficients of a positive multiple of the polynomial on an interval, each within `error`.
struct Span {
    interval: Enclosure,
    values: Vec<Integer>,
    error: Integer,
}

impl Span {
    /// `interval` runs from `start · 2^−scale` over `width · 2^−scale`.
    fn new(
        interval: Enclosure,
        coefficients: &[Ball],
        [start, width]: [&Integer; 2],
        scale: u32,
        precision: u32,
        cx: &Context,
    ) -> Outcome<Span> {
        let degree = coefficients.len() - 1;
        let reach = start.clone().abs() + width;
        let growth = degree as u64 * length(&reach).max(scale.into());
        let bits = longest(coefficients.iter().map(|ball| &ball.middle)) + growth;
        cx.room(degree + 1, bits + u64::from(precision))?;
        let lifted = |value: &Integer, power: usize| Integer::from(value << (scale as usize * (degree - power)));
        // No Bernstein coefficient of xᵏ exceeds the k-th power of the interval's largest magnitude.
        let mut error = Integer::new();
        for (power, ball) in coefficients.iter().enumerate().rev() {
            error = error * &reach + lifted(&ball.radius, power);
            cx.poll(&error)?;
        }
        let mut values: Vec<Integer> = (0..=degree).map(|power| lifted(&coefficients[power].middle, power)).collect();
        let mut stretch = Integer::from(1);
        for done in 0..=degree {
            cx.products(degree - done + 4, bits, length(start))?;
            cx.products(1, bits, length(&stretch))?;
            for power in (done..degree).rev() {
                let (low, high) = values.split_at_mut(power + 1);
                low[power] += &high[0] * start;
                cx.poll(&low[power])?;
            }
            values[done] *= &stretch;
            stretch *= width;
        }
        let excess = longest(&values) as i32 - precision as i32 - 2 * degree as i32;
        let mut binomial = Integer::from(1);
        for (power, value) in values.iter_mut().enumerate() {
            *value >>= excess;
            *value /= &binomial;
            binomial = binomial * (degree - power) / (power + 1);
        }
        // Each term is off by less than 2 here, and a Bernstein coefficient sums at most 2^degree of them.
        for done in 0..degree {
            cx.products(degree - done, u64::from(precision) + 3 * degree as u64, 1)?;
            for index in (done..degree).rev() {
                let (low, high) = values.split_at_mut(index + 1);
                high[0] += &low[index];
            }
        }
        values.iter_mut().for_each(|value| *value >>= degree);
        Ok(Span { interval, values, error: (error >> (excess + degree as i32)) + 4 })
    }

    fn sign(&self, index: usize) -> Option<Sign> {
        self.values[index].cmp_abs(&self.error).is_gt().then(|| self.values[index].cmp0().into())
    }

    fn brackets(self, cx: &Context) -> Outcome<Option<Vec<Bracket>>> {
        let (count, bits) = (self.values.len(), longest(&self.values));
        let (mut pending, mut brackets) = (vec![self], Vec::new());
        while let Some(span) = pending.pop() {
            let (Some(below), Some(_)) = (span.sign(0), span.sign(count - 1)) else { return Ok(None) };
            let signs: Option<Vec<Sign>> = (0..count).map(|index| span.sign(index)).collect();
            match signs.map(|signs| signs.windows(2).filter(|pair| pair[0] != pair[1]).count()) {
                Some(0) => {}
                Some(1) => brackets.push(Bracket::new(span.interval, below)),
                _ => {
                    cx.room(count * (pending.len() + 2), bits)?;
                    pending.extend(span.halves(bits, cx)?);
                }
            }
        }
        Ok(Some(brackets))
    }

    /// The upper half, then the lower.
    fn halves(mut self, bits: u64, cx: &Context) -> Outcome<[Span; 2]> {
        let degree = self.values.len() - 1;
        let mut lower = Vec::with_capacity(degree + 1);
        cx.charge(1000)?;
        for level in 0..=degree {
            cx.charge(60 + (degree - level) * (8 + (bits as usize + level) / 128))?;
            lower.push(Integer::from(&self.values[0] >> level));
            for index in 0..degree - level {
                let (low, high) = self.values.split_at_mut(index + 1);
                low[index] += &high[0];
            }
            self.values[degree - level] >>= level;
        }
        let (middle, error) = (self.interval.midpoint(), self.error + 1u32);
        Ok([
            Span { interval: Enclosure::new(&middle, self.interval.hi()), values: self.values, error: error.clone() },
            Span { interval: Enclosure::new(self.interval.lo(), middle), values: lower, error },
        ])
    }
}
