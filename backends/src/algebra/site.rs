//! Points known by one algebraic coordinate and the roots over it.

use verispline_kernel::Sign;

use super::ball::Ball;
use super::context::{Context, Outcome};
use super::fibre::Height;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::every;
use super::real::{Real, persist};

/// Much cheaper to find than a [`Point`](super::point::Point), since the heights need no polynomials of their own.
#[derive(Clone)]
pub struct Site {
    pub x: Number,
    pub heights: Vec<Height>,
}

impl Site {
    pub fn balls(&self, bits: u32, cx: &Context) -> Outcome<Vec<Ball>> {
        [self.x.ball(bits, cx)].into_iter().chain(self.heights.iter().map(|height| height.ball(bits, cx))).collect()
    }

    /// False when enclosures show that some polynomial is not zero here. `resolution` is that of the region.
    pub fn may_vanish(&self, polynomials: &[Multivariate], resolution: u32, cx: &Context) -> Outcome<bool> {
        // In space the exact test is dear, so more bits are worth trying first.
        let last = if self.heights.len() > 1 { 4 * resolution + 400 } else { resolution + 96 };
        every([resolution + 6, resolution + 28, resolution + 96, last], |bits| {
            let balls = self.balls(bits, cx)?;
            every(polynomials, |polynomial| Ok(polynomial.ball(&balls, cx)?.sign().is_none()))
        })
    }

    /// The sign of a polynomial that is known not to vanish here.
    pub fn nonzero_sign(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Sign> {
        persist(6, cx, |bits| Ok(polynomial.ball(&self.balls(bits, cx)?, cx)?.sign()))
    }
}
