//! A box with the coefficients of the system on it.

use smallvec::SmallVec;

use super::curves::Stop;
use super::job::{Job, Mode};
use super::rows::{Rows, filled};
use super::span::{Span, Spans, copied, free_axes};
use super::survey::Survey;
use crate::{Polynomial, Reason, Rung, Side, Sign};

/// Coefficients are computed anew when rounding errors pass this share of a row.
const NOISY: f64 = 1.0 / 16_384.0;

/// Rounding errors of this share of a row leave nothing to learn from it.
const DROWNED: f64 = 0.25;

/// Fractions at which to split. None is the middle, where symmetric input has its solutions.
pub(crate) const CUTS: [f64; 7] = [0.4871, 0.5393, 0.4317, 0.5911, 0.3643, 0.6719, 0.2579];

/// A contraction that keeps less than this share of a cell is tried again before the cell is split.
pub(crate) const GOOD_CONTRACTION: f64 = 0.7;

/// The share of each side that a contraction kept.
pub(crate) type Shares = SmallVec<[f64; 6]>;

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) spans: Spans,
    pub(crate) rows: Rows,
    /// The inequalities; `None` once all are proved to hold strictly.
    pub(crate) guards: Option<Rows>,
    /// When looking for curves: every solution on the cell's walls, and every other place where a curve must be cut.
    pub(crate) stops: Vec<Stop>,
    /// The equations have been seen to cancel, here or in a larger cell.
    pub(crate) separated: bool,
}

impl Cell {
    pub(crate) fn new(spans: Spans, rows: Rows) -> Cell {
        Cell { spans, rows, guards: None, stops: Vec::new(), separated: false }
    }

    /// The cell with coefficients from the exact input.
    pub(crate) fn lowered(job: &Job, spans: Spans, work: &mut u64) -> Result<Cell, Reason> {
        let rows = job.rows(&job.exact().equations, &spans, false, work)?;
        let mut cell = Cell::new(spans, rows);
        if job.mode != Mode::PlainRoots && !job.inequalities().is_empty() {
            cell.lower_guards(job, work)?;
        }
        Ok(cell)
    }

    fn lower_guards(&mut self, job: &Job, work: &mut u64) -> Result<(), Reason> {
        let inequalities = job.inequalities();
        let polynomials: Vec<Polynomial> = inequalities.iter().map(|each| each.polynomial.clone()).collect();
        self.guards = Some(job.rows(&polynomials, &self.spans, false, work)?);
        Ok(())
    }

    /// Whether some point of the cell may satisfy the inequalities.
    pub(crate) fn may_be_admitted(&mut self, job: &Job, work: &mut u64) -> Result<bool, Reason> {
        let Some(guards) = &self.guards else { return Ok(true) };
        job.charge_step(guards, work)?;
        let ranges = guards.view().ranges();
        if ranges.iter().any(|range| range.sign() == Some(Sign::Negative)) {
            return Ok(false);
        }
        let is_noisy = ranges.iter().any(|range| range.sign().is_none() && range.noise_share() > NOISY);
        if ranges.iter().all(|range| range.sign().is_some()) {
            self.guards = None;
        } else if job.recompute && is_noisy {
            self.lower_guards(job, work)?;
        }
        Ok(true)
    }

    /// `None` when the cell holds no solution. This is where `recompute` climbs out of rounding errors.
    pub(crate) fn survey(&mut self, job: &Job, work: &mut u64) -> Result<Option<Survey>, Reason> {
        if !self.may_be_admitted(job, work)? {
            return Ok(None);
        }
        let mut is_fresh = false;
        loop {
            job.charge_step(&self.rows, work)?;
            let Some(survey) = Survey::of(&mut self.rows, &self.spans, false) else { return Ok(None) };
            let is_noisy = survey.noise.max(survey.combined_noise[0]) > NOISY;
            if !job.recompute || !is_noisy || (is_fresh && self.separated) {
                return Ok(Some(survey));
            }
            self.separated |= is_fresh || survey.noise * 1024.0 < survey.combined_noise[0];
            let recompute = || job.rows(&job.exact().equations, &self.spans, self.separated, work);
            self.rows = job.run.options.limits.timed(Rung::Recomputation, recompute)?;
            is_fresh = true;
        }
    }

    /// Whether rounding errors would hide the answer in every smaller cell too.
    pub(crate) fn is_drowned(survey: &Survey) -> bool {
        survey.noise.max(survey.combined_noise[1]) > DROWNED
    }

    /// The parts of the sides that hold all solutions, strictly, with room around them for the next proof.
    ///
    /// With `keep_shape`, no side is made much thinner than the widest, and all stop when one row grows noisy: rounding
    /// errors would drown it in vain.
    pub(crate) fn contraction(&mut self, survey: &Survey, keep_shape: bool) -> Spans {
        let noise = if keep_shape { survey.noise } else { 0.0 };
        self.spans.iter_mut().for_each(Span::magnify);
        let padded = |axis: usize| {
            let [from, to] = survey.keep[axis];
            (to - from) * 1.25 + 64.0 * survey.blur[axis].max(noise) + 1e-6
        };
        let log_width = |axis: usize| self.spans[axis].log_width();
        let exponent = |share: f64| (share.min(1.0).to_bits() >> 52) as i32 - 1023;
        let widths = free_axes(&self.spans).map(|axis| log_width(axis) + exponent(padded(axis)));
        let thinnest = if keep_shape { widths.max().unwrap_or(0) - 11 } else { i32::MIN / 2 };
        let mut parts = copied(&self.spans);
        for axis in free_axes(&self.spans).filter(|&axis| padded(axis) < 1.25 && log_width(axis) > thinnest) {
            let [from, to] = survey.keep[axis];
            let least = 1.0 / (1u64 << (log_width(axis) - thinnest).min(40)) as f64;
            let pad = 0.5 * (padded(axis).max(least) - (to - from));
            let (from, to) = ((from - pad).max(0.0), (to + pad).min(1.0));
            if to - from < 0.8 {
                parts[axis] = self.spans[axis].narrowed([from, to]);
            }
        }
        parts
    }

    /// Restricts the cell to `parts`, which have its units.
    pub(crate) fn clip(&mut self, parts: Spans) -> Shares {
        let mut shares = filled(1.0, parts.len());
        free_axes(&self.spans).for_each(|axis| shares[axis] = self.spans[axis].share(&parts[axis]));
        self.rows.clip(&self.spans, &parts);
        self.guards.iter_mut().for_each(|guards| guards.clip(&self.spans, &parts));
        self.spans = parts;
        shares
    }

    /// Keeps the lower half at the unit `cut`, and returns the upper one, without stops.
    pub(crate) fn split(&mut self, axis: usize, cut: u64) -> Cell {
        let at = self.spans[axis].ratio(cut);
        let mut spans = copied(&self.spans);
        spans[axis] = spans[axis].half(cut, Side::Upper);
        self.spans[axis] = self.spans[axis].half(cut, Side::Lower);
        let (rows, guards) = (self.rows.split(axis, at), self.guards.as_mut().map(|guards| guards.split(axis, at)));
        Cell { spans, rows, guards, stops: Vec::new(), separated: self.separated }
    }

    /// The equations on one wall.
    pub(crate) fn wall(&self, axis: usize, side: Side) -> Cell {
        let mut spans = copied(&self.spans);
        spans[axis] = spans[axis].end(side);
        Cell { separated: self.separated, ..Cell::new(spans, self.rows.wall(axis, side)) }
    }

    /// The cell whose rows are `rows` on the part of this one that covers `inner`, which may lie in walls.
    pub(crate) fn around(&self, rows: &Rows, inner: &[Span]) -> Option<Cell> {
        let mut part = Cell { separated: self.separated, ..Cell::new(copied(&self.spans), rows.clone()) };
        for axis in free_axes(&self.spans).filter(|&axis| inner[axis].is_pinned()) {
            let side = if inner[axis].precedes(&self.spans[axis]) { Side::Lower } else { Side::Upper };
            part = part.wall(axis, side);
        }
        let mut parts = part.spans.clone();
        for axis in free_axes(&part.spans) {
            parts[axis] = part.spans[axis].overlap(&inner[axis]).filter(|overlap| !overlap.is_pinned())?;
        }
        part.clip(parts);
        Some(part)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Cell>() + self.rows.bytes() + self.guards.as_ref().map_or(0, Rows::bytes)
    }
}
