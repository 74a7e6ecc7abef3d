//! The search of one face.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::cell::Cell;
use super::face::Face;
use super::findings::Findings;
use super::lowering::{lower, separate};
use super::rows::Rows;
use super::run::{Exact, Run, Source};
use super::span::Span;
use super::{curves, escalation};
use crate::{Enclosure, Meter, Polynomial, Rational, Reason};

/// What a search looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Points. With too few equations it can only exclude cells.
    Roots,
    /// Points on a cell of our own choosing, where a failure is cheap: walls and inequalities are not looked at.
    PlainRoots,
    Curves,
}

#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) source: Arc<Source>,
    pub(crate) mode: Mode,
    pub(crate) recompute: bool,
    /// For each axis, the `log_width` to which a root's box is narrowed.
    pub(crate) goal: SmallVec<[i32; 6]>,
}

impl<'a> Job<'a> {
    /// Narrow enough for the planes of a curve's cells to pass between its points.
    const CROSSING_GOAL: i32 = -6;

    pub(crate) fn new(run: &'a Run<'a>, source: Arc<Source>) -> Self {
        let axes = run.axes;
        let mut goal = smallvec![Self::CROSSING_GOAL; axes.len()];
        if !source.face.is_shared(axes) || source.face.is_on_border(axes) {
            for axis in source.face.free_axes() {
                goal[axis] = tolerated_log_width(&source.face.range(axis, axes), &run.options.tolerance);
            }
        }
        Job { run, source, mode: Mode::Roots, recompute: run.options.recompute, goal }
    }

    /// A search for the roots of `source` in a cell, to boxes of the given `log_width`s.
    pub(crate) fn plain(run: &'a Run<'a>, source: Arc<Source>, goal: SmallVec<[i32; 6]>) -> Self {
        Job { run, source, mode: Mode::PlainRoots, recompute: run.options.recompute, goal }
    }

    pub(crate) fn face(&self) -> &Face {
        &self.source.face
    }

    pub(crate) fn exact(&self) -> &Exact {
        self.run.exact(&self.source)
    }

    pub(crate) fn is_patch(&self) -> bool {
        self.face().dimension() == self.run.axes.len()
    }

    /// Whether the Jacobian lacks full rank everywhere, given that `rows` of the equations are independent.
    pub(crate) fn has_redundant_equations(&self, rows: usize) -> bool {
        self.exact().piece.equations.len() > rows
    }

    /// The exact box of a cell.
    pub(crate) fn region(&self, spans: &[Span]) -> Vec<Enclosure> {
        self.face().region(spans, self.run.axes)
    }

    /// A meter for a step that is not worth a budget of its own.
    pub(crate) fn meter(&self) -> Meter<'a> {
        let limits = &self.run.options.limits;
        Meter::new(limits, limits.work.unwrap_or(escalation::DEFAULT_WORK))
    }

    /// The coefficients of `polynomials` on a cell, rounded once; `separated` allows combining them first.
    pub(crate) fn rows(
        &self,
        polynomials: &[Polynomial],
        spans: &[Span],
        separated: bool,
        work: &mut u64,
    ) -> Result<Rows, Reason> {
        let meter = self.meter();
        let (layout, mut exact) = lower(polynomials, &self.region(spans), &meter)?;
        if separated {
            separate(&mut exact.rows, &meter)?;
        }
        *work += 5_000 + meter.spent();
        Ok(Rows::new(Arc::new(layout), (self.run.arithmetic.block)(&exact)))
    }

    /// Everything on the closed face.
    pub(crate) fn solve(mut self) -> Findings {
        if self.is_patch() && self.exact().equations.len() + 1 == self.run.axes.len() {
            self.mode = Mode::Curves;
        }
        self.search()
    }

    /// Everything on the closed face, looked for in the job's present mode.
    pub(crate) fn search(self) -> Findings {
        let first = self.run.options.limits.check().and_then(|()| Cell::lowered(&self, self.face().spans(), &mut 0));
        match first {
            Ok(cell) if self.mode == Mode::Curves => curves::solve(&self, cell),
            Ok(cell) => escalation::settle(&self, cell),
            Err(reason) => escalation::decide_whole(&self, reason),
        }
    }
}

/// A `log_width` of a part of `range` that is within `tolerance` wherever it lies, with room for printing.
pub(crate) fn tolerated_log_width(range: &Enclosure, tolerance: &Rational) -> i32 {
    let log = |value: &Rational| value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32;
    log(tolerance) + (log(&range.least_magnitude()) - 1).max(0) - log(&range.width()) - 4
}
