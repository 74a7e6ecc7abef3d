//! Works through a stack of cells, in parallel and in a fixed order.

use rayon::prelude::*;

use super::cell::Cell;
use super::curves::Stop;
use super::findings::{Findings, Sighting};
use super::job::{Job, Mode};
use super::span::Spans;
use super::{curves, roots};
use crate::Reason;

/// How many cells a round takes, and the work it gives to each. Neither depends on the number of threads.
const ROUND_CELLS: usize = 48;
const SLICE_WORK: u64 = 500_000;

/// The most work for one plain search. Its caller has other ways to go on.
const PLAIN_WORK: u64 = 20_000_000_000;
const PLAIN_CELLS: u64 = 200_000;

/// A cell without its coefficients.
#[derive(Clone)]
pub(crate) struct Outline {
    pub(crate) spans: Spans,
    pub(crate) stops: Vec<Stop>,
}

impl Outline {
    pub(crate) fn of(cell: &Cell) -> Outline {
        Outline { spans: cell.spans.clone(), stops: cell.stops.clone() }
    }
}

/// The state of a search. Its cells and findings together account for every solution.
#[derive(Default)]
pub(crate) struct Search {
    /// No side whose `log_width` is below this is split.
    pub(crate) floor: i32,
    pub(crate) open: Vec<Cell>,
    /// Cells that reached the floor.
    pub(crate) parked: Vec<Cell>,
    /// Cells that no further subdivision would settle.
    pub(crate) stuck: Vec<(Outline, Reason)>,
    pub(crate) findings: Findings,
    pub(crate) work: u64,
}

impl Search {
    pub(crate) fn new(open: Vec<Cell>, floor: i32) -> Search {
        Search { open, floor, ..Search::default() }
    }

    pub(crate) fn give_up(&mut self, cell: Cell, reason: Reason) {
        self.stuck.push((Outline { spans: cell.spans, stops: cell.stops }, reason));
    }

    fn step(&mut self, job: &Job) -> bool {
        self.open.pop().map(|cell| self.examine(job, cell)).is_some()
    }

    fn examine(&mut self, job: &Job, cell: Cell) {
        self.findings.cells += 1;
        match job.mode {
            Mode::Roots | Mode::PlainRoots => roots::examine(job, cell, self),
            Mode::Curves => curves::examine(job, cell, self),
        }
    }

    /// Advances the cells on top of the stack, each by a slice of work.
    pub(crate) fn round(&mut self, job: &Job) {
        let taken = self.open.split_off(self.open.len().saturating_sub(ROUND_CELLS));
        let floor = self.floor;
        let advance = |cell: Cell| {
            let mut slice = Search::new(vec![cell], floor);
            while slice.work < SLICE_WORK && job.run.options.limits.check().is_ok() && slice.step(job) {}
            slice
        };
        for slice in map_in_order(taken, advance) {
            self.open.extend(slice.open);
            self.parked.extend(slice.parked);
            self.stuck.extend(slice.stuck);
            self.findings.absorb(slice.findings);
            self.work += slice.work;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let each = self.open.last().or(self.parked.last()).map_or(0, Cell::bytes);
        each * (self.open.len() + self.parked.len()) + size_of_val(self.stuck.as_slice())
    }
}

/// Maps on the pool, unless handing the work over could gain nothing.
pub fn map_in_order<T: Send, U: Send>(items: Vec<T>, map: impl Fn(T) -> U + Send + Sync) -> Vec<U> {
    if items.len() < 2 || rayon::current_num_threads() < 2 {
        items.into_iter().map(map).collect()
    } else {
        items.into_par_iter().map(map).collect()
    }
}

/// All roots in the closed cell, each regular and strictly inside; or why that could not be proved above `floor`.
pub(crate) fn plain_roots(
    job: &Job,
    cell: Cell,
    floor: i32,
    work: &mut u64,
    cells: &mut u64,
) -> Result<Vec<Sighting>, Reason> {
    let limits = &job.run.options.limits;
    let mut search = Search::new(Vec::new(), floor);
    search.examine(job, cell);
    let outcome = loop {
        let outcome = match search.stuck.first() {
            Some((_, reason)) => Err(*reason),
            None if !search.parked.is_empty() || search.findings.cells > PLAIN_CELLS => Err(Reason::Degenerate),
            None if search.work > limits.work.unwrap_or(PLAIN_WORK) => Err(Reason::Work),
            None if search.work > SLICE_WORK => limits.check(),
            None => Ok(()),
        };
        if outcome.is_err() || !search.step(job) {
            break outcome;
        }
    };
    *work += search.work;
    *cells += search.findings.cells;
    outcome.map(|()| search.findings.vertices.into_iter().map(|vertex| vertex.sighting).collect())
}
