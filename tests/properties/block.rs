//! The `ball` block encloses exact coefficients through long chains of its operations, at extreme scales too.

use proptest::prelude::*;
use verispline_backends::Ball;
use verispline_kernel::{Block, Clip, Integer, IntegerRows, Lines, Ratio, Rational, Scalar, Side};

use crate::harness::seeded;

/// One or two rows in a block, and the same in rationals.
struct Twin {
    block: Box<dyn Block>,
    exact: Vec<Vec<Rational>>,
    lengths: [usize; 2],
}

impl Twin {
    fn new(count: usize, lengths: [usize; 2], entries: &[(i64, u32)]) -> Twin {
        let width = lengths[0] * lengths[1];
        let row =
            |entries: &[(i64, u32)]| entries.iter().map(|&(value, shift)| Integer::from(value) << shift).collect();
        let mut rows = IntegerRows::default();
        rows.rows = entries.chunks(width).take(count).map(row).collect();
        rows.summands.push(0..width);
        // The block scales each row by a power of two to below 1.
        let scaled = |row: &Vec<Integer>| {
            let bits = row.iter().map(Integer::significant_bits).max().unwrap();
            row.iter().map(|value| Rational::from(value) >> bits).collect()
        };
        Twin { block: Ball::block(&rows, &()), exact: rows.rows.iter().map(scaled).collect(), lengths }
    }

    fn clip(&mut self, clips: &[Clip]) {
        self.block.clip(clips);
        clips.iter().for_each(|clip| self.follow(clip));
    }

    fn split(&mut self, clip: Clip) {
        let upper = self.block.split(clip.lines, clip.at);
        if clip.keep == Side::Upper {
            self.block = upper;
        }
        self.follow(&clip);
    }

    fn follow(&mut self, &Clip { lines, at, keep }: &Clip) {
        let t = at.to_rational();
        for row in &mut self.exact {
            for first in lines.firsts() {
                let mut level: Vec<Rational> = (0..lines.len).map(|k| row[first + k * lines.inner].clone()).collect();
                for k in 0..lines.len {
                    let (to, from) = if keep == Side::Lower { (k, 0) } else { (level.len() - 1, level.len() - 1) };
                    row[first + to * lines.inner] = level[from].clone();
                    level = level.windows(2).map(|pair| (pair[1].clone() - &pair[0]) * &t + &pair[0]).collect();
                }
            }
        }
    }

    fn combine(&mut self, weights: [f64; 4]) {
        let weights = &weights[..self.exact.len().pow(2)];
        self.block = self.block.combine(weights);
        let entry = |weights: &[f64], column: usize| -> Rational {
            self.exact
                .iter()
                .zip(weights)
                .map(|(row, &weight)| Rational::from_f64(weight).unwrap() * &row[column])
                .sum()
        };
        let row = |weights: &[f64]| (0..self.exact[0].len()).map(|column| entry(weights, column)).collect();
        self.exact = weights.chunks(self.exact.len()).map(row).collect();
    }

    /// Keeps the wall at the upper end of the second axis.
    fn select(&mut self) {
        let columns: Vec<usize> = (1..=self.lengths[0]).map(|k| k * self.lengths[1] - 1).collect();
        self.block = self.block.select(&columns, std::slice::from_ref(&(0..columns.len())));
        self.exact.iter_mut().for_each(|row| *row = columns.iter().map(|&k| row[k].clone()).collect());
        self.lengths[1] = 1;
    }

    fn assert_encloses(&self) {
        let sketch = self.block.sketch();
        assert_eq!(sketch.midpoints.len(), self.exact.len() * self.exact[0].len());
        for (index, (radius, row)) in sketch.radii.iter().zip(&self.exact).enumerate() {
            for (midpoint, exact) in sketch.row(index).zip(row) {
                let error = (Rational::from_f64(midpoint).unwrap() - exact).abs();
                assert!(error <= *radius, "{midpoint:e} ± {radius:e} is off by {:e}", error.to_f64());
            }
        }
    }
}

fn share() -> impl Strategy<Value = u64> {
    prop_oneof![4 => 1..1000u64, 1 => (1u64 << 54)..(1 << 62)]
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn chains_enclose_the_exact_coefficients(
        count in 1..=2usize,
        lengths in [2..=10usize, 1..=7usize],
        entries in prop::collection::vec((any::<i64>(), prop::sample::select(&[0, 0, 0, 40, 880, 1200])), 140),
        scale in prop::sample::select(&[1.0, 1.0, 1e-100, 1e-310, 1e100, 1e300]),
        steps in prop::collection::vec((0..12usize, share(), share(), prop::array::uniform4(-1.0..1.0f64)), 14),
    ) {
        let mut twin = Twin::new(count, lengths, &entries);
        twin.assert_encloses();
        for (index, (operation, below, above, weights)) in steps.into_iter().enumerate() {
                        let lines = Lines::along(&twin.lengths, operation % 2);
            let [keep, other] = if operation & 2 == 0 { [Side::Lower, Side::Upper] } else { [Side::Upper, Side::Lower] };
            let clip = Clip { lines, at: Ratio { below, above }, keep };
            match operation {
                _ if index == 11 => twin.select(),
                8 => twin.combine(weights),
                9 => twin.combine(weights.map(|weight| weight * scale)),
                0..4 if index % 2 == 0 => twin.clip(&[clip]),
                4..8 => twin.split(clip),
                _ => twin.clip(&[clip, Clip { keep: other, ..clip }]),
            }
            twin.assert_encloses();
        }
        // An infinite radius encloses anything, so ordinary scales must keep theirs small.
        prop_assert!(scale > 1.0 || twin.block.sketch().radii.iter().all(|&radius| radius < 1e-9));
    }
}
