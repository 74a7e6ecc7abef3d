//! The Bernstein coefficients of some functions on a cell, and the bounds that follow from them.
//!
//! Every bound here is rounded outward. None can be NaN, since midpoints are finite and far from overflow.

use std::sync::Arc;

use smallvec::SmallVec;

use super::layout::Layout;
use super::profile::{Profiles, profiles};
use super::scan::{self, Extremes};
use super::span::Span;
use crate::{Block, Clip, Ratio, Side, Sign, Sketch};

pub(crate) type PerRow<T> = SmallVec<[T; 6]>;

/// Quicker than `smallvec!`, since the inline room has a constant size.
#[inline(always)]
pub(crate) fn filled<T: Copy, const N: usize>(value: T, length: usize) -> SmallVec<[T; N]> {
    if length <= N { SmallVec::from_buf_and_len([value; N], length) } else { SmallVec::from_vec(vec![value; length]) }
}

/// A block of coefficients with its layout.
pub(crate) struct Rows {
    layout: Arc<Layout>,
    block: Box<dyn Block>,
}

impl Clone for Rows {
    fn clone(&self) -> Self {
        Rows { layout: self.layout.clone(), block: self.block.duplicate() }
    }
}

impl Rows {
    pub(crate) fn new(layout: Arc<Layout>, block: Box<dyn Block>) -> Self {
        Rows { layout, block }
    }

    pub(crate) fn count(&self) -> usize {
        self.block.sketch().radii.len()
    }

    pub(crate) fn view(&self) -> View<'_> {
        let sketch = self.block.sketch();
        View { layout: &self.layout, lanes: Sketch::lanes(sketch.radii.len()), sketch }
    }

    /// For each row, its sign on the whole cell, if that is proved to be positive or negative.
    pub(crate) fn signs(&self) -> PerRow<Option<Sign>> {
        self.view().ranges().iter().map(Range::sign).collect()
    }

    /// Restricts the rows from the cell `spans` to `parts`, which have its units.
    pub(crate) fn clip(&mut self, spans: &[Span], parts: &[Span]) {
        let mut clips = SmallVec::<[Clip; 12]>::new();
        for (axis, (span, part)) in spans.iter().zip(parts).enumerate() {
            let lines = self.layout.lines(axis);
            if lines.len > 1 && !span.is_pinned() {
                span.cuts_to(part).for_each(|(at, keep)| clips.push(Clip { lines, at, keep }));
            }
        }
        if !clips.is_empty() {
            self.block.clip(&clips);
        }
    }

    /// Keeps the lower part, and returns the upper one.
    pub(crate) fn split(&mut self, axis: usize, at: Ratio) -> Rows {
        Rows { layout: self.layout.clone(), block: self.block.split(self.layout.lines(axis), at) }
    }

    pub(crate) fn wall(&self, axis: usize, side: Side) -> Rows {
        let (layout, columns) = self.layout.wall(axis, side);
        Rows { layout: layout.clone(), block: self.block.select(columns, layout.summands()) }
    }

    pub(crate) fn combine(&self, weights: &[f64]) -> Rows {
        Rows { layout: self.layout.clone(), block: self.block.combine(weights) }
    }

    /// The work of examining and splitting these rows once, in the units of a meter.
    pub(crate) fn step_cost(&self) -> u64 {
        let (count, width) = (self.count(), self.layout.width());
        let operations = count * (width * (count + 2) + 2 * self.layout.longest_split());
        let scans = count.div_ceil(4) * width * (self.layout.axes() + 2);
        400 + operations as u64 * self.block.cost() / 100 + scans as u64
    }

    pub(crate) fn bytes(&self) -> usize {
        self.block.bytes()
    }
}

/// What is known of one function's values on a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Range {
    /// The rounded sums of each summand's least and greatest midpoint.
    sums: [f64; 2],
    /// Exceeds the noise by more than any sum of one midpoint from each summand, or one more, can round.
    slack: f64,
    /// A bound on how far the function is from the one with the midpoints as coefficients.
    pub(crate) noise: f64,
}

impl Range {
    /// Bounds on the values, by the convex hull property.
    pub(crate) fn bounds(&self) -> [f64; 2] {
        [self.sums[0] - self.slack, self.sums[1] + self.slack]
    }

    /// Bounds on the noise and all summands but one, whose midpoints have these extremes.
    #[inline(always)]
    pub(crate) fn without(&self, [least, most]: [f64; 2]) -> [f64; 2] {
        [self.sums[0] - least - self.slack, self.sums[1] - most + self.slack]
    }

    pub(crate) fn sign(&self) -> Option<Sign> {
        let [lo, hi] = self.bounds();
        if lo > 0.0 { Some(Sign::Positive) } else { (hi < 0.0).then_some(Sign::Negative) }
    }

    pub(crate) fn size(&self) -> f64 {
        let [lo, hi] = self.bounds();
        if hi > -lo { hi } else { -lo }
    }

    /// The share of rounding errors in the values.
    pub(crate) fn noise_share(&self) -> f64 {
        if self.slack < 1e200 && self.size() > 1e-280 { self.noise / self.size() } else { 1.0 }
    }
}

/// Functions on a cell, whose sides are taken as `[0, 1]`.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    layout: &'a Layout,
    sketch: Sketch<'a>,
    lanes: usize,
}

const NO_EXTREMES: Extremes = [[0.0; 8]; 2];

/// Room for the extremes of each layer along one axis, and the profiles that were last read from them.
#[derive(Default)]
pub(crate) struct Layers {
    room: Vec<Extremes>,
    pub(crate) profiles: Profiles,
}

impl<'a> View<'a> {
    fn panel(&self, first_row: usize) -> &'a [f64] {
        &self.sketch.midpoints[first_row * self.layout.width()..][..self.lanes * self.layout.width()]
    }

    /// The rows of each panel.
    fn panels(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let (count, lanes) = (self.sketch.radii.len(), self.lanes);
        (0..count.div_ceil(8)).map(move |panel| 8 * panel..count.min(8 * panel + lanes))
    }

    pub(crate) fn ranges(&self) -> PerRow<Range> {
        let mut rows: PerRow<Range> = filled(Range::default(), self.sketch.radii.len());
        let (summands, mut extremes) = (self.layout.summands(), NO_EXTREMES);
        for panel in self.panels() {
            for summand in summands {
                scan::extremes(self.panel(panel.start), self.lanes, summand.clone(), &mut extremes);
                for ((range, &lo), &hi) in rows[panel.clone()].iter_mut().zip(&extremes[0]).zip(&extremes[1]) {
                    range.sums = [range.sums[0] + lo, range.sums[1] + hi];
                    range.slack += if hi > -lo { hi } else { -lo };
                }
            }
        }
        let count = summands.len() as f64;
        for (range, radius) in rows.iter_mut().zip(self.sketch.radii) {
            range.noise = radius * count;
            range.slack = range.noise + (count + 4.0) * f64::EPSILON * (range.slack + range.noise) + 1e-300;
        }
        rows
    }

    /// Finds the profiles along `axis` of the panel that holds `row`, given the ranges of all rows.
    pub(crate) fn scan_layers(&self, row: usize, axis: usize, ranges: &[Range], layers: &mut Layers) {
        let (lines, first) = (self.layout.lines(axis), row / 8 * 8);
        if layers.room.len() < lines.len {
            layers.room.resize(lines.len, NO_EXTREMES);
        }
        let room = &mut layers.room[..lines.len];
        scan::layers(self.panel(first), self.lanes, lines, room);
        profiles(room, self.lanes, &ranges[first..], &mut layers.profiles);
    }

    /// Bounds on each row's partial derivative along each axis, row-major.
    pub(crate) fn slopes(&self) -> SmallVec<[[f64; 2]; 16]> {
        let (axes, mut steps) = (self.layout.axes(), NO_EXTREMES);
        let mut slopes = filled([0.0; 2], self.sketch.radii.len() * axes);
        for panel in self.panels() {
            for (axis, lines) in
                (0..axes).map(|axis| (axis, self.layout.lines(axis))).filter(|(_, lines)| lines.len > 1)
            {
                scan::steps(self.panel(panel.start), self.lanes, lines, &mut steps);
                for ((row, &lo), &hi) in panel.clone().zip(&steps[0]).zip(&steps[1]) {
                    // Three roundings each: the difference, the sum and the product.
                    let slack = 2.0 * self.sketch.radii[row] * (1.0 + 1e-14) + 1e-15 * (lo.abs() + hi.abs()) + 1e-300;
                    slopes[row * axes + axis] = [lo - slack, hi + slack].map(|step| step * (lines.len - 1) as f64);
                }
            }
        }
        slopes
    }

    /// Puts into `means` estimates of the mean of each row's partial derivative along `axes`, row-major.
    pub(crate) fn mean_slopes(&self, axes: &[usize], means: &mut [f64]) {
        let mut rises = [0.0; 8];
        for panel in self.panels() {
            for (column, lines) in axes.iter().map(|&axis| self.layout.lines(axis)).enumerate() {
                scan::rises(self.panel(panel.start), self.lanes, lines, &mut rises);
                let share = ((lines.outer * lines.inner) as f64).recip();
                panel.clone().zip(&rises).for_each(|(row, rise)| means[row * axes.len() + column] = rise * share);
            }
        }
    }

    /// An estimate of one row's value at a point.
    pub(crate) fn estimate(&self, row: usize, point: &[f64]) -> f64 {
        let mut values: Vec<f64> = self.sketch.row(row).collect();
        // Going from the first axis on leaves the result of each stage at the front of its summand.
        for (lines, &t) in (0..).map(|axis| self.layout.lines(axis)).take(point.len()).zip(point) {
            for index in (1..lines.len).rev().flat_map(|level| lines.start..lines.start + level * lines.inner) {
                values[index] += t * (values[index + lines.inner] - values[index]);
            }
        }
        self.layout.summands().iter().map(|summand| values[summand.start]).sum()
    }
}
