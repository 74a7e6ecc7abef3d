//! The Bernstein coefficients of some functions on a cell, and the bounds that follow from them.
//!
//! Every bound here is rounded outward. None can be NaN, since midpoints are finite and far from overflow.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::layout::Layout;
use crate::{Block, Lines, Ratio, Side, Sign};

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

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let sketch = self.block.sketch();
        let rows = sketch.midpoints.chunks_exact(self.layout.width()).zip(sketch.radii);
        rows.map(|(midpoints, &radius)| Row { layout: &self.layout, midpoints, radius })
    }

    pub(crate) fn clip(&mut self, axis: usize, at: Ratio, keep: Side) {
        if self.layout.lines(axis).len > 1 {
            self.block.clip(self.layout.lines(axis), at, keep);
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
        let lines = (0..self.layout.axes()).map(|axis| self.layout.lines(axis));
        let longest = lines.map(|lines| lines.span().len() * lines.len).max().unwrap_or(0);
        let operations = self.count() * (self.layout.width() * (self.count() + 2) + 2 * longest);
        let scans = self.count() * self.layout.width() * (self.layout.axes() + 2);
        400 + operations as u64 * self.block.cost() / 100 + scans as u64 / 2
    }

    pub(crate) fn bytes(&self) -> usize {
        self.block.bytes()
    }
}

/// One function on a cell, whose sides are taken as `[0, 1]`.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    layout: &'a Layout,
    midpoints: &'a [f64],
    radius: f64,
}

const EMPTY: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

#[inline]
fn include([lo, hi]: [f64; 2], value: f64) -> [f64; 2] {
    [if value < lo { value } else { lo }, if value > hi { value } else { hi }]
}

#[inline]
fn extremes(values: &[f64]) -> [f64; 2] {
    let (quads, rest) = values.as_chunks::<4>();
    let (mut lows, mut highs) = ([EMPTY[0]; 4], [EMPTY[1]; 4]);
    for quad in quads {
        for lane in 0..4 {
            [lows[lane], highs[lane]] = include([lows[lane], highs[lane]], quad[lane]);
        }
    }
    let lo = lows.into_iter().fold(EMPTY[0], |lo, value| if value < lo { value } else { lo });
    let hi = highs.into_iter().fold(EMPTY[1], |hi, value| if value > hi { value } else { hi });
    rest.iter().copied().fold([lo, hi], include)
}

#[inline]
fn sum(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [(a[0] + b[0]).next_down(), (a[1] + b[1]).next_up()]
}

impl Row<'_> {
    /// A bound on how far the function is from the one with the midpoints as coefficients.
    pub(crate) fn noise(&self) -> f64 {
        (self.radius * self.layout.summands().len() as f64).next_up()
    }

    /// Bounds on the sum of the noise and of all summands but `skipped`.
    fn range_without(&self, skipped: Option<usize>) -> [f64; 2] {
        let summands = self.layout.summands().iter().enumerate().filter(|(group, _)| Some(*group) != skipped);
        let noise = self.noise();
        summands.fold([-noise, noise], |range, (_, summand)| sum(range, extremes(&self.midpoints[summand.clone()])))
    }

    /// Bounds on the values, by the convex hull property.
    pub(crate) fn range(&self) -> [f64; 2] {
        self.range_without(None)
    }

    /// The sign on the whole cell, if it is proved to be positive or negative.
    pub(crate) fn sign(&self) -> Option<Sign> {
        let [lo, hi] = self.range();
        if lo > 0.0 { Some(Sign::Positive) } else { (hi < 0.0).then_some(Sign::Negative) }
    }

    fn slabs(&self, lines: Lines) -> std::slice::ChunksExact<'_, f64> {
        self.midpoints[lines.span()].chunks_exact(lines.len * lines.inner)
    }

    /// Bernstein coefficients in the variable of `axis` alone, of one polynomial below the function and one above.
    pub(crate) fn profile(&self, axis: usize) -> SmallVec<[[f64; 2]; 16]> {
        let lines = self.layout.lines(axis);
        let mut profile: SmallVec<[[f64; 2]; 16]> = smallvec![EMPTY; lines.len];
        for slab in self.slabs(lines) {
            for (bounds, layer) in profile.iter_mut().zip(slab.chunks_exact(lines.inner)) {
                *bounds = if layer.len() < 8 {
                    layer.iter().copied().fold(*bounds, include)
                } else {
                    extremes(layer).into_iter().fold(*bounds, include)
                };
            }
        }
        let others = self.range_without(Some(self.layout.group(axis)));
        profile.iter_mut().for_each(|bounds| *bounds = sum(*bounds, others));
        profile
    }

    /// Bounds on the partial derivative along `axis`.
    pub(crate) fn slope(&self, axis: usize) -> [f64; 2] {
        let lines = self.layout.lines(axis);
        if lines.len == 1 {
            return [0.0, 0.0];
        }
        let steps = self.slabs(lines).flat_map(|slab| slab[lines.inner..].iter().zip(slab).map(|(b, a)| b - a));
        let [lo, hi] = steps.fold(EMPTY, include);
        let [lo, hi] = sum([lo.next_down(), hi.next_up()], [-2.0 * self.radius, 2.0 * self.radius]);
        let degree = (lines.len - 1) as f64;
        [(lo * degree).next_down(), (hi * degree).next_up()]
    }

    /// An estimate of the mean of the partial derivative along `axis`.
    pub(crate) fn mean_slope(&self, axis: usize) -> f64 {
        let lines = self.layout.lines(axis);
        let last = (lines.len - 1) * lines.inner;
        let rises = self.slabs(lines).flat_map(|slab| slab[last..].iter().zip(slab).map(|(b, a)| b - a));
        rises.sum::<f64>() / (lines.outer * lines.inner) as f64
    }

    /// An estimate of the value at a point.
    pub(crate) fn estimate(&self, point: &[f64]) -> f64 {
        let mut values = self.midpoints.to_vec();
        // Going from the first axis on leaves the result of each stage at the front of its summand.
        for (axis, &t) in point.iter().enumerate() {
            let Lines { start, len, inner, .. } = self.layout.lines(axis);
            for index in (1..len).rev().flat_map(|level| start..start + level * inner) {
                values[index] += t * (values[index + inner] - values[index]);
            }
        }
        self.layout.summands().iter().map(|summand| values[summand.start]).sum()
    }
}
