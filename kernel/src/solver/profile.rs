//! How far from both ends of a side a function is proved to have no zero, for all rows of a panel at once.
//!
//! The extremes of each layer across the side are the Bernstein coefficients, in that one variable, of a polynomial
//! below the function and of one above it.

use multiversion::multiversion;

use super::rows::Range;
use super::scan::Extremes;

/// Covers the relative rounding error of a formula with far fewer than 2¹² operations in a chain.
pub(crate) const ROUNDING: f64 = 1.0 / (1u64 << 40) as f64;

/// What the two polynomials prove of each lane.
#[derive(Default)]
pub(crate) struct Profiles {
    /// From either end, a `t` such that there is no zero nearer than the fraction `t`; above 1 if there is none at all.
    runs: [[f64; 8]; 2],
    /// On either wall, the strict sign, or 0 if there is none.
    signs: [[f64; 8]; 2],
}

impl Profiles {
    /// Cuts from `keep` the ends of the side where the row has no zero; `None` when nothing is left.
    pub(crate) fn narrow(&self, row: usize, keep: &mut [f64; 2]) -> Option<()> {
        let (from, to) = (self.runs[0][row % 8], 1.0 - self.runs[1][row % 8] + 1e-15);
        *keep = [larger(from, keep[0]), smaller(to, keep[1])];
        (keep[0] <= keep[1]).then_some(())
    }

    /// Whether the row has opposite strict signs on the two walls.
    pub(crate) fn brackets(&self, row: usize) -> bool {
        self.signs[0][row % 8] * self.signs[1][row % 8] < 0.0
    }
}

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Bounds on the other summands and the noise, which the layers leave out.
#[inline(always)]
fn rest<const LANES: usize>(layers: &[Extremes], ranges: &[Range]) -> [[f64; LANES]; 2] {
    let (mut least, mut most) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    for [lows, highs] in layers {
        for lane in 0..LANES {
            (least[lane], most[lane]) = (smaller(least[lane], lows[lane]), larger(most[lane], highs[lane]));
        }
    }
    let mut rest = [[0.0; LANES]; 2];
    for lane in 0..LANES {
        if let Some(range) = ranges.get(lane) {
            [rest[0][lane], rest[1][lane]] = range.without([least[lane], most[lane]]);
        }
    }
    rest
}

/// If the lower coefficients `c` begin with `c₀ > 0`, they all lie above the steepest line from the first to another,
/// and so does their polynomial. That line reaches zero at the least `(k/n)·c₀/(c₀ − cₖ)`.
#[inline(always)]
fn clear_run<'a, const LANES: usize>(
    mut layers: impl Iterator<Item = &'a Extremes>,
    rest: &[[f64; LANES]; 2],
    [runs, signs]: [&mut [f64; 8]; 2],
) {
    let Some([lows, highs]) = layers.next() else { return };
    let (mut start, mut steepest, mut degree) = ([0.0; LANES], [0.0; LANES], 0.0);
    for lane in 0..LANES {
        let (lo, hi) = (lows[lane] + rest[0][lane], highs[lane] + rest[1][lane]);
        start[lane] = larger(lo, -hi);
        signs[lane] = (if lo > 0.0 { 1.0 } else { 0.0 }) - (if hi < 0.0 { 1.0 } else { 0.0 });
    }
    for [lows, highs] in layers {
        degree += 1.0;
        for lane in 0..LANES {
            let (lo, hi) = (lows[lane] + rest[0][lane], highs[lane] + rest[1][lane]);
            let fall = start[lane] - if signs[lane] > 0.0 { lo } else { -hi };
            steepest[lane] = larger(fall / degree, steepest[lane]);
        }
    }
    for lane in 0..LANES {
        // The floor keeps the quotient finite, and outweighs any underflow above.
        let run = start[lane] / larger(steepest[lane] * degree, 0.5 * start[lane]) * (1.0 - ROUNDING);
        runs[lane] = if (start[lane] >= 1e-280) & (run > ROUNDING) { run } else { 0.0 };
    }
}

/// `ranges` are those of the panel's rows.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(crate) fn profiles(layers: &[Extremes], lanes: usize, ranges: &[Range], result: &mut Profiles) {
    #[inline(always)]
    fn pass<const LANES: usize>(layers: &[Extremes], ranges: &[Range], result: &mut Profiles) {
        let rest = rest::<LANES>(layers, ranges);
        clear_run(layers.iter(), &rest, [&mut result.runs[0], &mut result.signs[0]]);
        clear_run(layers.iter().rev(), &rest, [&mut result.runs[1], &mut result.signs[1]]);
    }
    match lanes {
        1 => pass::<1>(layers, ranges, result),
        2 => pass::<2>(layers, ranges, result),
        4 => pass::<4>(layers, ranges, result),
        _ => pass::<8>(layers, ranges, result),
    }
}
