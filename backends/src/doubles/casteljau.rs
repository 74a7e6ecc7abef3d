//! De Casteljau's algorithm on a panel of doubles, in the widest vectors that the processor has.
//!
//! Lines that lie side by side share a vector, and several levels are taken in one pass, within the registers. No
//! product is fused with its sum, so every instruction set gives the same bits.

use multiversion::multiversion;
use verispline_kernel::{Clip, Side};

/// The levels of one pass.
const DEPTH: usize = 4;

#[inline(always)]
fn mix<const WIDTH: usize>(mut x: [f64; WIDTH], y: [f64; WIDTH], [s, t]: [f64; 2]) -> [f64; WIDTH] {
    for lane in 0..WIDTH {
        x[lane] = s * x[lane] + t * y[lane];
    }
    x
}

/// Some neighbouring lines of a panel. A stride that wraps around reads them backwards.
#[derive(Clone, Copy)]
struct Bundle {
    first: usize,
    stride: usize,
    weights: [f64; 2],
}

impl Bundle {
    #[inline(always)]
    fn entry<const WIDTH: usize>(self, panel: &mut [f64], k: usize) -> &mut [f64; WIDTH] {
        let entries = &mut panel[self.first.wrapping_add(k.wrapping_mul(self.stride))..];
        entries.first_chunk_mut().expect("the lines lie within the panel")
    }

    /// Feeds the next entry of a line through some levels, each of which remembers its last entry.
    #[inline(always)]
    fn feed<const WIDTH: usize>(self, levels: &mut [[f64; WIDTH]], mut next: [f64; WIDTH]) -> [f64; WIDTH] {
        for level in levels {
            next = mix(std::mem::replace(level, next), next, self.weights);
        }
        next
    }

    /// Takes `LEVELS` more levels after `done`, of a line of `length` entries.
    #[inline(always)]
    fn pass<const WIDTH: usize, const LEVELS: usize>(self, sides: &mut impl Sides, length: usize, done: usize) {
        let (mut levels, left) = ([[0.0; WIDTH]; LEVELS], length - done);
        for k in 0..LEVELS {
            let next = *self.entry(sides.kept(), k);
            levels[k] = self.feed(&mut levels[..k], next);
            if let Some(other) = sides.other() {
                *self.entry(other, done + k) = levels[k];
            }
        }
        let kept = sides.kept();
        for k in LEVELS..left {
            *self.entry(kept, k - LEVELS) = self.feed(&mut levels, *self.entry(kept, k));
        }
        for level in 0..LEVELS - 1 {
            *self.entry(kept, left - 2 - level) = levels[level + 1];
        }
    }

    /// Keeps the part at the last entries of lines that fit the registers; and then, given the weights for reading
    /// them `back`, the part at their first entries.
    #[inline(always)]
    fn clip_short<const WIDTH: usize, const LENGTH: usize>(self, panel: &mut [f64], back: Option<[f64; 2]>) {
        let mut line = [[0.0; WIDTH]; LENGTH];
        for (k, entry) in line.iter_mut().enumerate() {
            *entry = *self.entry(panel, k);
        }
        for level in 1..LENGTH {
            for k in 0..LENGTH - level {
                line[k] = mix(line[k], line[k + 1], self.weights);
            }
        }
        if let Some(weights) = back {
            for level in 1..LENGTH {
                for k in 0..LENGTH - level {
                    line[LENGTH - 1 - k] = mix(line[LENGTH - 1 - k], line[LENGTH - 2 - k], weights);
                }
            }
        }
        for (k, entry) in line.iter().enumerate() {
            *self.entry(panel, k) = *entry;
        }
    }

    /// Keeps the part at the lines' last entries.
    #[inline(always)]
    fn divide<const WIDTH: usize>(self, sides: &mut impl Sides, length: usize) {
        let mut done = 0;
        while length - done > DEPTH {
            self.pass::<WIDTH, DEPTH>(sides, length, done);
            done += DEPTH;
        }
        match length - done {
            4 => self.pass::<WIDTH, 3>(sides, done + 4, done),
            3 => self.pass::<WIDTH, 2>(sides, done + 3, done),
            2 => self.pass::<WIDTH, 1>(sides, done + 2, done),
            _ => {}
        }
        let middle: [f64; WIDTH] = *self.entry(sides.kept(), 0);
        if let Some(other) = sides.other() {
            *self.entry(other, length - 1) = middle;
        }
    }
}

/// The panel that is divided in place, and the one that receives the other part, if that is wanted.
trait Sides {
    fn kept(&mut self) -> &mut [f64];
    fn other(&mut self) -> Option<&mut [f64]>;
}

impl Sides for &mut [f64] {
    #[inline(always)]
    fn kept(&mut self) -> &mut [f64] {
        self
    }

    #[inline(always)]
    fn other(&mut self) -> Option<&mut [f64]> {
        None
    }
}

impl Sides for [&mut [f64]; 2] {
    #[inline(always)]
    fn kept(&mut self) -> &mut [f64] {
        self[0]
    }

    #[inline(always)]
    fn other(&mut self) -> Option<&mut [f64]> {
        Some(self[1])
    }
}

/// The weights of a line's entry and of the next one, when it is read towards the part that is kept.
#[inline(always)]
fn weights(&Clip { at, keep, .. }: &Clip) -> [f64; 2] {
    let total = (at.below + at.above) as f64;
    let [s, t] = [at.above as f64 / total, at.below as f64 / total];
    if keep == Side::Upper { [s, t] } else { [t, s] }
}

/// Runs `$body` on each bundle of the clip's lines, with `$width` as its constant width.
macro_rules! for_bundles {
    ($clip:expr, $lanes:expr, |$bundle:ident, $width:ident| $body:expr) => {{
        let (lines, weights, run) = ($clip.lines, weights($clip), $clip.lines.inner * $lanes);
        // The lower part is the upper part of the line read backwards.
        let (offset, stride) =
            if $clip.keep == Side::Upper { (0, run) } else { ((lines.len - 1) * run, run.wrapping_neg()) };
        let mut first = lines.start * $lanes + offset;
        for _ in 0..lines.outer {
            let end = first + run;
            for_bundles!(@take 8, first, end, stride, weights, $bundle, $width, $body);
            for_bundles!(@take 4, first, end, stride, weights, $bundle, $width, $body);
            for_bundles!(@take 2, first, end, stride, weights, $bundle, $width, $body);
            for_bundles!(@take 1, first, end, stride, weights, $bundle, $width, $body);
            first += (lines.len - 1) * run;
        }
    }};
    (@take $size:literal, $first:ident, $end:ident, $stride:ident, $weights:ident, $bundle:ident, $width:ident, $body:expr) => {
        while $end - $first >= $size {
            const $width: usize = $size;
            let $bundle = Bundle { first: $first, stride: $stride, weights: $weights };
            $body;
            $first += $size;
        }
    };
}

/// Applies the clips in turn.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn clip(mut panel: &mut [f64], lanes: usize, mut clips: &[Clip]) {
    while let Some(clip) = clips.split_off_first() {
        let length = clip.lines.len;
        let opposite = clips.first().filter(|next| length <= 5 && next.lines == clip.lines && next.keep != clip.keep);
        let back = opposite.map(weights);
        clips = &clips[usize::from(back.is_some())..];
        match length {
            2 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.clip_short::<WIDTH, 2>(panel, back)),
            3 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.clip_short::<WIDTH, 3>(panel, back)),
            4 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.clip_short::<WIDTH, 4>(panel, back)),
            5 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.clip_short::<WIDTH, 5>(panel, back)),
            _ => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.divide::<WIDTH>(&mut panel, length)),
        }
    }
}

/// Of two equal panels, leaves in the first the part that `clip` keeps, and in the second the other part.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn split(mut panels: [&mut [f64]; 2], lanes: usize, clip: &Clip) {
    match clip.lines.len {
        3 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.divide::<WIDTH>(&mut panels, 3)),
        4 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.divide::<WIDTH>(&mut panels, 4)),
        5 => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.divide::<WIDTH>(&mut panels, 5)),
        length => for_bundles!(clip, lanes, |bundle, WIDTH| bundle.divide::<WIDTH>(&mut panels, length)),
    }
}

/// Puts the largest size in each lane into `sizes`.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(super) fn measure(panel: &[f64], lanes: usize, sizes: &mut [f64]) {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let ((vectors, rest), mut all) = (panel.as_chunks::<8>(), [0.0; 8]);
    for vector in vectors {
        for lane in 0..8 {
            all[lane] = larger(all[lane], vector[lane].abs());
        }
    }
    for (size, value) in all.iter_mut().zip(rest) {
        *size = larger(*size, value.abs());
    }
    for half in [4, 2, 1] {
        if lanes <= half {
            (0..half).for_each(|lane| all[lane] = larger(all[lane], all[lane + half]));
        }
    }
    sizes.iter_mut().zip(all).for_each(|(size, measured)| *size = measured);
}
