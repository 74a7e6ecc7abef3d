//! The solver's block for `ball` and `f64`: plain doubles, and for `ball` one error bound for each row.
//!
//! Below, `u = 2⁻⁵³`, `M` bounds the size of a row's doubles and `r` their distance from the true coefficients.
//!
//! **Split.** The weights `s + t = 1` are quotients of two rounded integers, so each is off by a factor within
//! `(1 ± u)³`. One step computes `s·x + t·y` with two more roundings on either term. That is a convex combination, so it
//! passes `r` on unchanged, and adds at most `((1 + u)⁵ − 1)·M < 6u·M` to both `r` and `M`. After `n < 2³²` levels they
//! have grown by at most `((1 + 6u)ⁿ − 1)·M < 7nu·M`. After a series of splits `M` is read off the result, so that the
//! errors of later splits shrink with the coefficients.
//!
//! **Combination.** A sum of `m < 2³²` products `wⱼ·xⱼ` is off by at most `(m + 1)u·Σ|wⱼ|Mⱼ`, on top of `Σ|wⱼ|rⱼ`.
//!
//! **Underflow** adds at most `2⁻¹⁰⁷⁴` for each product, and [`inflate`] adds far more than all of those.
//! **Overflow** cannot happen: a row that could pass `2⁵⁰⁰` becomes zeros with an infinite radius instead.

mod casteljau;

use std::ops::Range;

use multiversion::multiversion;
use verispline_kernel::{Block, Clip, IntegerRows, Lines, Ratio, Side, Sketch};

const ROUNDOFF: f64 = f64::EPSILON / 2.0;
const HUGE: f64 = 3e150;

/// Bounds from above a nonnegative formula with fewer than 2²² roundings in a chain, and any underflows before it.
#[inline]
fn inflate(computed: f64) -> f64 {
    computed * (1.0 + 1e-9) + 1e-290
}

#[derive(Clone)]
pub(crate) struct Doubles<const BOUNDED: bool> {
    /// `r` for each row, `M` for each row, and then the panels of a [`Sketch`]. Without `BOUNDED`, `r` stays zero and
    /// `M` is only kept high enough.
    values: Vec<f64>,
    rows: usize,
    width: usize,
}

impl<const BOUNDED: bool> Doubles<BOUNDED> {
    fn zeros(rows: usize, width: usize) -> Self {
        Doubles { values: vec![0.0; 2 * rows + Sketch::padded_rows(rows) * width], rows, width }
    }

    /// Scales each row to below 1. Truncating to a double is then off by less than `2u`.
    pub(crate) fn new(exact: &IntegerRows) -> Self {
        let mut block = Self::zeros(exact.rows.len(), exact.summands.last().map_or(1, |summand| summand.end));
        for (index, row) in exact.rows.iter().enumerate() {
            let bits = row.iter().map(|value| value.significant_bits()).max().unwrap_or(0);
            let scaled = row.iter().map(|value| match value.to_f64_exp() {
                (mantissa, exponent) if bits - exponent < 900 => {
                    mantissa * f64::from_bits(u64::from(1023 - (bits - exponent)) << 52)
                }
                _ => 0.0,
            });
            block.set_row(index, scaled, 2.0 * ROUNDOFF, 1.0);
        }
        block
    }

    pub(crate) fn from_doubles(midpoints: &[f64], radii: &[f64]) -> Box<dyn Block> {
        let mut block = Self::zeros(radii.len(), midpoints.len() / radii.len());
        for (index, (row, &radius)) in midpoints.chunks_exact(block.width).zip(radii).enumerate() {
            // As integers, sizes keep their order and NaN comes last.
            let size = f64::from_bits(row.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0));
            if radius >= 0.0 && size <= HUGE {
                block.set_row(index, row.iter().copied(), radius, size);
            } else {
                block.values[index] = f64::INFINITY;
            }
        }
        Box::new(block)
    }

    fn set_row(&mut self, index: usize, row: impl Iterator<Item = f64>, radius: f64, size: f64) {
        (self.values[index], self.values[self.rows + index]) = (if BOUNDED { radius } else { 0.0 }, size);
        let panels = &mut self.values[2 * self.rows..];
        Sketch::places(self.rows, self.width, index).zip(row).for_each(|(place, value)| panels[place] = value);
    }

    fn panel_length(&self) -> usize {
        Sketch::lanes(self.rows) * self.width
    }

    fn panels(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let (length, mut rest) = (self.panel_length(), &mut self.values[2 * self.rows..]);
        std::iter::from_fn(move || rest.split_off_mut(..length))
    }

    /// Brings the bounds up to date after so many levels of de Casteljau's algorithm.
    fn account_for(&mut self, levels: usize) {
        if !BOUNDED {
            return;
        }
        let (length, lanes) = (self.panel_length(), Sketch::lanes(self.rows));
        let (bounds, panels) = self.values.split_at_mut(2 * self.rows);
        let (radii, sizes) = bounds.split_at_mut(self.rows);
        for (radius, size) in radii.iter_mut().zip(&*sizes) {
            *radius = inflate(*radius + 7.0 * levels as f64 * ROUNDOFF * size);
        }
        for (index, sizes) in sizes.chunks_mut(8).enumerate() {
            casteljau::measure(&panels[index * length..][..length], lanes, sizes);
        }
    }
}

/// Calls `$function::<LANES>`.
macro_rules! by_lanes {
    ($function:ident, $lanes:expr $(, $argument:expr)*) => {
        match $lanes {
            1 => $function::<1>($($argument),*),
            2 => $function::<2>($($argument),*),
            4 => $function::<4>($($argument),*),
            _ => $function::<8>($($argument),*),
        }
    };
}

/// Adds to each lane of `sums` the lanes of `terms`, lane `j` with the weight `weights[j]` of that sum's lane. The
/// panels are those of `count` rows.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn combine_panels(sums: &mut [f64], terms: &[f64], count: usize, weights: &[[f64; 8]; 8]) {
    #[inline(always)]
    fn pass<const LANES: usize, const TERMS: usize>(sums: &mut [f64], terms: &[f64], weights: &[[f64; 8]; 8]) {
        for (sums, terms) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(terms.as_chunks::<LANES>().0) {
            let mut total = *sums;
            for (term, weights) in terms.iter().zip(&weights[..TERMS]) {
                for lane in 0..LANES {
                    total[lane] += weights[lane] * term;
                }
            }
            *sums = total;
        }
    }
    match (Sketch::lanes(count), count) {
        (1, _) => pass::<1, 1>(sums, terms, weights),
        (2, _) => pass::<2, 2>(sums, terms, weights),
        (4, 3) => pass::<4, 3>(sums, terms, weights),
        (4, _) => pass::<4, 4>(sums, terms, weights),
        (_, 5) => pass::<8, 5>(sums, terms, weights),
        (_, 6) => pass::<8, 6>(sums, terms, weights),
        _ => pass::<8, 8>(sums, terms, weights),
    }
}

impl<const BOUNDED: bool> Block for Doubles<BOUNDED> {
    fn duplicate(&self) -> Box<dyn Block> {
        Box::new(self.clone())
    }

    fn sketch(&self) -> Sketch<'_> {
        Sketch { midpoints: &self.values[2 * self.rows..], radii: &self.values[..self.rows] }
    }

    fn clip(&mut self, clips: &[Clip]) {
        let lanes = Sketch::lanes(self.rows);
        self.panels().for_each(|panel| casteljau::clip(panel, lanes, clips));
        self.account_for(clips.iter().map(|clip| clip.lines.len - 1).sum());
    }

    fn split(&mut self, lines: Lines, at: Ratio) -> Box<dyn Block> {
        let (mut upper, lanes) = (Box::new(self.clone()), Sketch::lanes(self.rows));
        let clip = Clip { lines, at, keep: Side::Upper };
        upper.panels().zip(self.panels()).for_each(|(upper, lower)| casteljau::split([upper, lower], lanes, &clip));
        upper.account_for(lines.len - 1);
        self.account_for(lines.len - 1);
        upper
    }

    fn select(&self, columns: &[usize], _: &[Range<usize>]) -> Box<dyn Block> {
        fn gather<const LANES: usize>(panel: &[f64], columns: &[usize], values: &mut Vec<f64>) {
            columns.iter().for_each(|&column| values.extend_from_slice(&panel.as_chunks::<LANES>().0[column]));
        }
        let mut values = Vec::with_capacity(2 * self.rows + Sketch::padded_rows(self.rows) * columns.len());
        values.extend_from_slice(&self.values[..2 * self.rows]);
        for panel in self.values[2 * self.rows..].chunks_exact(self.panel_length()) {
            by_lanes!(gather, Sketch::lanes(self.rows), panel, columns, &mut values);
        }
        Box::new(Self { values, rows: self.rows, width: columns.len() })
    }

    fn combine(&self, weights: &[f64]) -> Box<dyn Block> {
        let (rows, length) = (self.rows, self.panel_length());
        let mut result = Self::zeros(rows, self.width);
        let ((bounds, sums), (known, terms)) = (result.values.split_at_mut(2 * rows), self.values.split_at(2 * rows));
        for index in 0..rows {
            let (mut radius, mut size) = (0.0, 0.0);
            for (j, weight) in weights[index * rows..][..rows].iter().enumerate().filter(|(_, weight)| **weight != 0.0)
            {
                (radius, size) = (radius + weight.abs() * known[j], size + weight.abs() * known[rows + j]);
            }
            let radius = if BOUNDED { inflate(radius + (rows + 1) as f64 * ROUNDOFF * inflate(size)) } else { 0.0 };
            (bounds[index], bounds[rows + index]) =
                if size <= HUGE { (radius, inflate(size)) } else { (f64::INFINITY, 0.0) };
        }
        for (target, source) in
            (0..rows.div_ceil(8)).flat_map(|target| (0..rows.div_ceil(8)).map(move |source| (target, source)))
        {
            let mut transposed = [[0.0; 8]; 8];
            for index in (8 * target..rows.min(8 * target + 8)).filter(|&index| bounds[rows + index] > 0.0) {
                let row = &weights[index * rows..][8 * source..rows.min(8 * source + 8)];
                transposed.iter_mut().zip(row).for_each(|(column, weight)| column[index % 8] = *weight);
            }
            let (sums, terms) = (&mut sums[target * length..][..length], &terms[source * length..][..length]);
            combine_panels(sums, terms, rows, &transposed);
        }
        Box::new(result)
    }

    fn cost(&self) -> u64 {
        20
    }

    fn bytes(&self) -> usize {
        size_of_val(self.values.as_slice())
    }
}
