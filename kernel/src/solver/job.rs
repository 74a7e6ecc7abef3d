//! The search of one face.

use std::sync::Arc;

use smallvec::SmallVec;

use super::cell::Cell;
use super::elimination::separate;
use super::face::Face;
use super::findings::Findings;
use super::lowering::lower;
use super::narrowing::tolerated_log_width;
use super::rows::Rows;
use super::run::Run;
use super::source::{Exact, Source};
use super::span::Span;
use super::{Inequality, curves, escalation};
use crate::{Enclosure, Meter, Polynomial, Reason};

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
    /// The search began with the system's rounded coefficients, which may depend on each other.
    pub(crate) is_rounded: bool,
    /// For each axis, the `log_width` to which a root's box is narrowed.
    pub(crate) goal: SmallVec<[i32; 6]>,
}

impl<'a> Job<'a> {
    /// Narrow enough for the planes of a curve's cells to pass between its points.
    const CROSSING_GOAL: i32 = -6;

    /// About a millisecond.
    const LONG_STEP: u64 = 1 << 20;

    pub(crate) fn new(run: &'a Run<'a>, source: Arc<Source>) -> Self {
        Job {
            run,
            source,
            mode: Mode::Roots,
            recompute: run.options.recompute,
            is_rounded: false,
            goal: SmallVec::new(),
        }
    }

    /// A search for the roots of `source` in a cell, to boxes of the given `log_width`s.
    pub(crate) fn plain(run: &'a Run<'a>, source: Arc<Source>, goal: SmallVec<[i32; 6]>) -> Self {
        Job { mode: Mode::PlainRoots, goal, ..Job::new(run, source) }
    }

    pub(crate) fn face(&self) -> &Face {
        &self.source.face
    }

    pub(crate) fn exact(&self) -> &Exact {
        self.source.exact(self.run.system)
    }

    pub(crate) fn is_patch(&self) -> bool {
        self.face().is_whole()
    }

    pub(crate) fn variables(&self) -> usize {
        self.source.domain.len()
    }

    /// The inequalities, which hold on patches; a wall is solved without them.
    pub(crate) fn inequalities(&self) -> &[Inequality] {
        if self.is_patch() && !self.is_rounded { &self.exact().piece.inequalities } else { &[] }
    }

    /// Whether the Jacobian lacks full rank everywhere, given that `rows` of the equations are independent.
    pub(crate) fn has_redundant_equations(&self, rows: usize) -> bool {
        !self.is_rounded && self.exact().piece.equations.len() > rows
    }

    /// The exact box of a cell.
    pub(crate) fn region(&self, spans: &[Span]) -> Vec<Enclosure> {
        self.source.region(spans)
    }

    /// A meter for a step that is not worth a budget of its own.
    pub(crate) fn meter(&self) -> Meter<'a> {
        let limits = &self.run.options.limits;
        Meter::new(limits, limits.work.unwrap_or(escalation::DEFAULT_WORK))
    }

    /// Adds the work of one step on `rows`. Before a long step it looks at the limits.
    pub(crate) fn charge_step(&self, rows: &Rows, work: &mut u64) -> Result<(), Reason> {
        let cost = rows.step_cost();
        *work += cost;
        if cost > Self::LONG_STEP { self.run.options.limits.check() } else { Ok(()) }
    }

    /// The coefficients of `polynomials` on a cell, rounded once; `separated` allows combining them first.
    pub(crate) fn rows(
        &self,
        polynomials: &[Polynomial],
        spans: &[Span],
        separated: bool,
        work: &mut u64,
    ) -> Result<Rows, Reason> {
        if self.run.options.is_family {
            return Err(Reason::Precision);
        }
        let meter = self.meter();
        let (layout, mut exact) =
            lower(polynomials, &self.region(spans), self.run.arithmetic.coefficient_bits, &meter)?;
        if separated {
            separate(&mut exact.rows, &meter)?;
        }
        *work += 5_000 + meter.spent();
        let mut block = (self.run.arithmetic.block)(&exact);
        block.watch(&self.run.options.limits);
        Ok(Rows::new(Arc::new(layout), block))
    }

    /// Everything on the closed face.
    pub(crate) fn solve(mut self) -> Findings {
        if let Err(reason) = self.run.options.limits.check() {
            return Findings::undecided(self.face().spans(), reason);
        } else if !self.run.options.tolerance.is_positive() {
            return Findings::undecided(self.face().spans(), Reason::Precision);
        }
        if let Some(rows) = self.run.rounded_rows(self.face()) {
            if rows.signs().iter().any(Option::is_some) {
                return Findings { cells: 1, ..Findings::default() };
            }
            self.is_rounded = true;
            let findings = self.search(Cell::new(self.face().spans(), rows));
            // Exact coefficients are more precise, and show equations that depend on the others.
            let is_final = self.recompute || self.run.options.is_family;
            if findings.undecided.is_empty() || is_final || self.run.options.limits.check().is_err() {
                return findings;
            }
            self.is_rounded = false;
        }
        if let Err(reason) = self.source.exact_within(self.run.system, &self.meter()) {
            return Findings::undecided(self.face().spans(), reason);
        }
        match Cell::lowered(&self, self.face().spans(), &mut 0) {
            Ok(cell) => self.search(cell),
            Err(reason) => escalation::decide_whole(&self, reason),
        }
    }

    fn search(&mut self, first: Cell) -> Findings {
        if self.is_patch() && first.rows.count() + 1 == self.variables() {
            self.mode = Mode::Curves;
            return curves::solve(self, first);
        }
        self.mode = Mode::Roots;
        // Points between patches are mostly passed through, so they are narrowed only when it turns out to matter.
        let is_reported =
            self.source.is_border || !self.source.is_shared || self.face().dimension() + 1 < self.variables();
        let goal = |side| {
            if is_reported { tolerated_log_width(side, &self.run.options.tolerance) } else { Self::CROSSING_GOAL }
        };
        self.goal = self.source.domain.iter().map(goal).collect();
        escalation::settle(self, first)
    }
}
