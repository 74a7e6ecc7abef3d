//! The solver's block for `ball` and `f64`: plain doubles, and for `ball` one error bound for each row.
//!
//! Below, `u = 2⁻⁵³`, `M` bounds the size of a row's doubles and `r` their distance from the true coefficients.
//!
//! **Split.** The weights `s + t = 1` are quotients of two rounded integers, so each is off by a factor within
//! `(1 ± u)³`. One step computes `s·x + t·y` with two more roundings on either term. That is a convex combination, so it
//! passes `r` on unchanged, and adds at most `((1 + u)⁵ − 1)·M < 6u·M` to both `r` and `M`. After `n < 2³²` levels they
//! have grown by at most `((1 + 6u)ⁿ − 1)·M < 7nu·M`. No coefficient needs to be read for this bound.
//!
//! **Combination.** A sum of `m < 2³²` products `wⱼ·xⱼ` is off by at most `(m + 1)u·Σ|wⱼ|Mⱼ`, on top of `Σ|wⱼ|rⱼ`.
//!
//! **Underflow** adds at most `2⁻¹⁰⁷⁴` for each product, and [`inflate`] adds far more than all of those.
//! **Overflow** cannot happen: a row that could pass `2⁵⁰⁰` becomes zeros with an infinite radius instead.

use std::ops::Range;

use verispline_kernel::{Block, IntegerRows, Lines, Ratio, Side, Sketch};

const ROUNDOFF: f64 = f64::EPSILON / 2.0;
const HUGE: f64 = 3e150;

/// Bounds from above a nonnegative formula with fewer than 2²² roundings in a chain, and any underflows before it.
#[inline]
fn inflate(computed: f64) -> f64 {
    computed * (1.0 + 1e-9) + 1e-290
}

#[derive(Clone)]
pub(crate) struct Doubles<const BOUNDED: bool> {
    /// `r` for each row, `M` for each row, and then the rows. Without `BOUNDED`, `r` stays zero.
    values: Vec<f64>,
    rows: usize,
    width: usize,
}

impl<const BOUNDED: bool> Doubles<BOUNDED> {
    /// Scales each row to below 1. Truncating to a double is then off by less than `2u`.
    pub(crate) fn new(exact: &IntegerRows) -> Self {
        let (rows, width) = (exact.rows.len(), exact.summands.last().map_or(1, |summand| summand.end));
        let mut values = Vec::with_capacity(rows * (width + 2));
        values.resize(rows, if BOUNDED { 2.0 * ROUNDOFF } else { 0.0 });
        values.resize(2 * rows, 1.0);
        for row in &exact.rows {
            let bits = row.iter().map(|value| value.significant_bits()).max().unwrap_or(0);
            values.extend(row.iter().map(|value| match value.to_f64_exp() {
                (mantissa, exponent) if bits - exponent < 900 => {
                    mantissa * f64::from_bits(u64::from(1023 - (bits - exponent)) << 52)
                }
                _ => 0.0,
            }));
        }
        Doubles { values, rows, width }
    }

    pub(crate) fn from_sketch(sketch: Sketch<'_>) -> Box<dyn Block> {
        let (rows, width) = (sketch.radii.len(), sketch.midpoints.len() / sketch.radii.len());
        let mut values = Vec::with_capacity(rows * (width + 2));
        values.resize(2 * rows, 0.0);
        for (index, (row, &radius)) in sketch.midpoints.chunks_exact(width).zip(sketch.radii).enumerate() {
            if radius >= 0.0 && row.iter().fold(true, |is_tame, value| is_tame & (value.abs() <= HUGE)) {
                values[index] = if BOUNDED { radius } else { 0.0 };
                values[rows + index] =
                    row.iter().fold(0.0, |size, value| if value.abs() > size { value.abs() } else { size });
                values.extend_from_slice(row);
            } else {
                values[index] = f64::INFINITY;
                values.resize(values.len() + width, 0.0);
            }
        }
        Box::new(Self { values, rows, width })
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.values[2 * self.rows + index * self.width..][..self.width]
    }

    /// Accounts for a split along lines of this length.
    fn grow_bounds(&mut self, length: usize) {
        if BOUNDED {
            let (radii, sizes) = self.values[..2 * self.rows].split_at_mut(self.rows);
            for (radius, size) in radii.iter_mut().zip(sizes) {
                let error = 7.0 * (length - 1) as f64 * ROUNDOFF * *size;
                (*radius, *size) = (inflate(*radius + error), inflate(*size + error));
            }
        }
    }

    /// The parts of all rows that hold whole lines, one for each value of the earlier axes.
    fn slabs(&mut self, lines: Lines) -> impl Iterator<Item = &mut [f64]> {
        let rows = self.values[2 * self.rows..].chunks_exact_mut(self.width);
        rows.flat_map(move |row| row[lines.span()].chunks_exact_mut(lines.len * lines.inner))
    }
}

fn weights(at: Ratio) -> [f64; 2] {
    let total = (at.below + at.above) as f64;
    [at.above as f64 / total, at.below as f64 / total]
}

/// Both parts of a line whose length is known when compiling, so that it stays in registers.
#[inline(always)]
fn split_line<const LEN: usize>(mut line: [f64; LEN], [s, t]: [f64; 2]) -> [[f64; LEN]; 2] {
    let mut lower = line;
    for (level, first) in lower.iter_mut().enumerate().skip(1) {
        for k in 0..LEN - level {
            line[k] = s * line[k] + t * line[k + 1];
        }
        *first = line[0];
    }
    [lower, line]
}

#[inline(always)]
fn clip_short<'a, const LEN: usize>(slabs: impl Iterator<Item = &'a mut [f64]>, weights: [f64; 2], keep: Side) {
    for slab in slabs {
        let inner = slab.len() / LEN;
        for column in 0..inner {
            let [lower, upper] = split_line::<LEN>(std::array::from_fn(|k| slab[k * inner + column]), weights);
            let kept = if keep == Side::Lower { lower } else { upper };
            (0..LEN).for_each(|k| slab[k * inner + column] = kept[k]);
        }
    }
}

/// One level at a time over the whole slab, which is contiguous and so runs in vectors.
fn clip_long<'a>(slabs: impl Iterator<Item = &'a mut [f64]>, inner: usize, [s, t]: [f64; 2], keep: Side) {
    let mut level_values = Vec::new();
    for slab in slabs {
        for done in (inner..slab.len()).step_by(inner) {
            let active = if keep == Side::Lower { done - inner..slab.len() } else { 0..slab.len() - done + inner };
            let source = &slab[active];
            level_values.clear();
            level_values.extend(source.iter().zip(&source[inner..]).map(|(x, y)| s * x + t * y));
            let start = if keep == Side::Lower { done } else { 0 };
            slab[start..][..level_values.len()].copy_from_slice(&level_values);
        }
    }
}

impl<const BOUNDED: bool> Block for Doubles<BOUNDED> {
    fn duplicate(&self) -> Box<dyn Block> {
        Box::new(self.clone())
    }

    fn sketch(&self) -> Sketch<'_> {
        Sketch { midpoints: &self.values[2 * self.rows..], radii: &self.values[..self.rows] }
    }

    fn clip(&mut self, lines: Lines, at: Ratio, keep: Side) {
        self.grow_bounds(lines.len);
        let (slabs, weights) = (self.slabs(lines), weights(at));
        match lines.len {
            1 => {}
            2 => clip_short::<2>(slabs, weights, keep),
            3 => clip_short::<3>(slabs, weights, keep),
            4 => clip_short::<4>(slabs, weights, keep),
            5 => clip_short::<5>(slabs, weights, keep),
            6 => clip_short::<6>(slabs, weights, keep),
            7 => clip_short::<7>(slabs, weights, keep),
            _ => clip_long(slabs, lines.inner, weights, keep),
        }
    }

    fn select(&self, columns: &[usize], _: &[Range<usize>]) -> Box<dyn Block> {
        let mut values = Vec::with_capacity(self.rows * (columns.len() + 2));
        values.extend_from_slice(&self.values[..2 * self.rows]);
        (0..self.rows).map(|index| self.row(index)).for_each(|row| values.extend(columns.iter().map(|&k| row[k])));
        Box::new(Self { values, rows: self.rows, width: columns.len() })
    }

    fn combine(&self, weights: &[f64]) -> Box<dyn Block> {
        let rows = self.rows;
        let mut values = vec![0.0; self.values.len()];
        let (bounds, sums) = values.split_at_mut(2 * rows);
        for (index, (sum, weights)) in sums.chunks_exact_mut(self.width).zip(weights.chunks_exact(rows)).enumerate() {
            let terms = || weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0);
            let bound = |offset: usize| terms().map(|(j, weight)| weight.abs() * self.values[offset + j]).sum::<f64>();
            let size = inflate(bound(rows));
            if size > HUGE {
                bounds[index] = f64::INFINITY;
                continue;
            }
            bounds[rows + index] = size;
            if BOUNDED {
                bounds[index] = inflate(bound(0) + (rows + 1) as f64 * ROUNDOFF * size);
            }
            for (j, weight) in terms() {
                sum.iter_mut().zip(self.row(j)).for_each(|(sum, value)| *sum += weight * value);
            }
        }
        Box::new(Self { values, rows, width: self.width })
    }

    fn cost(&self) -> u64 {
        30
    }

    fn bytes(&self) -> usize {
        size_of_val(self.values.as_slice())
    }
}
