//! One tool on one sheet: the first cells, and the account of the work on them.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use verispline_kernel::{Limits, Reason};

use super::cell::Cell;
use super::jet::Jet;
use super::model::inflate;
use super::sheet::{Place, Sheet};
use super::tool::Tool;
use super::zone::{self, Span};
use crate::Undecided;
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;

/// What one enclosure of a clearance costs, in the units of [`Limits::work`].
const UNIT_COST: u64 = 2000;

/// Work is checked between batches of this many cells, so that the result does not depend on the threads.
const BATCH: usize = 32;

/// The number of clearances that may be enclosed.
pub(super) struct Budget<'a> {
    limits: &'a Limits,
    pub(super) allowance: u64,
    spent: AtomicU64,
}

impl<'a> Budget<'a> {
    pub(super) fn new(sheet: &Sheet, limits: &'a Limits) -> Self {
        let tiles = sheet.tiles.len() as u64;
        let usual = if sheet.parameters == 1 { 150_000 + 10_000 * tiles } else { 4_000_000 + 200_000 * tiles.min(200) };
        let allowance = limits.work.map_or(usual, |work| (work / UNIT_COST).saturating_mul(tiles));
        Budget { limits, allowance, spent: AtomicU64::new(0) }
    }

    pub(super) fn share(&self, allowance: u64) -> Budget<'a> {
        Budget { limits: self.limits, allowance, spent: AtomicU64::new(0) }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub(super) fn charge(&self, cost: u64) {
        self.spent.fetch_add(cost, Ordering::Relaxed);
    }

    /// Whether there is time left, whatever the work.
    pub(super) fn is_live(&self) -> bool {
        self.limits.check().is_ok()
    }

    pub(super) fn check(&self) -> Result<(), Reason> {
        self.limits.check()?;
        if self.spent() > self.allowance { Err(Reason::Work) } else { Ok(()) }
    }
}

pub(super) struct Search<'a, const V: usize> {
    pub(super) sheet: &'a Sheet,
    pub(super) tool: Tool<V>,
    /// Of a curve.
    pub(super) spans: Vec<Span>,
    pub(super) wants_slopes: bool,
    pub(super) budget: &'a Budget<'a>,
}

impl<'a, const V: usize> Search<'a, V> {
    pub(super) fn new(sheet: &'a Sheet, tool: Tool<V>, wants_slopes: bool, budget: &'a Budget<'a>) -> Self {
        let spans = zone::spans(sheet, tool.radius);
        budget.charge(spans.len() as u64);
        Search { sheet, tool, spans, wants_slopes, budget }
    }

    /// Each tile, with the tiles within a diameter of it as its rivals. None is assessed.
    pub(super) fn roots(&self) -> Vec<Cell> {
        let sheet = self.sheet;
        let reach = if self.tool.profile.is_some() { 4.0 } else { inflate(self.tool.radius.size()).min(4.0) };
        let around = |tile: usize| -> (usize, Bounds) {
            let bounds = Jet::<V>::new(sheet, sheet.whole(tile), 0).get(0).map(|each| each.bounds());
            (tile, bounds.map(|[lo, hi]| [(lo.max(-2.0) - reach).next_down(), (hi.min(2.0) + reach).next_up()]))
        };
        let boxes: Vec<_> = (0..sheet.tiles.len()).map(around).collect();
        let root = |pairs: &[[usize; 2]]| {
            let rivals = pairs.iter().filter(|pair| !sheet.tiles[pair[1]].is_fan).map(|pair| sheet.whole(pair[1]));
            Cell::root(sheet.whole(pairs[0][0]), rivals)
        };
        overlapping_pairs(&boxes, &boxes).chunk_by(|a, b| a[0] == b[0]).map(root).collect()
    }

    pub(super) fn part(&self, cell: &Cell, place: Place) -> Cell {
        let part = cell.part(self, place);
        self.budget.charge(part.cost);
        part
    }

    /// The parts of a cell that is halved along some axes.
    pub(super) fn split(&self, cell: &Cell, axes: [bool; 2]) -> Vec<Cell> {
        let mut places = vec![cell.place];
        for axis in (0..self.sheet.parameters).filter(|&axis| axes[axis]) {
            places = places.iter().flat_map(|place| place.halves(axis)).collect();
        }
        places.into_iter().map(|place| self.part(cell, place)).collect()
    }

    /// Works on cells in order until the budget ends or `is_final` holds of a result. Returns those that are left, too.
    pub(super) fn map<T: Send>(
        &self,
        cells: Vec<Cell>,
        work: impl Fn(Cell) -> Vec<T> + Sync,
        is_final: impl Fn(&T) -> bool,
    ) -> (Vec<T>, Vec<Cell>) {
        let (mut results, mut cells) = (Vec::new(), cells.into_iter());
        while cells.len() > 0 && self.budget.check().is_ok() {
            let (batch, known): (Vec<Cell>, _) = (cells.by_ref().take(BATCH).collect(), results.len());
            results.extend(batch.into_par_iter().map(&work).collect::<Vec<_>>().into_iter().flatten());
            if results[known..].iter().any(&is_final) {
                break;
            }
        }
        (results, cells.collect())
    }

    /// Whether splitting can still tell more of an open cell.
    pub(super) fn can_split(&self, cell: &Cell) -> bool {
        let extent = cell.extent();
        let finest = if extent.is_finite() || V == 2 { super::cell::FINEST } else { 1e-3 };
        cell.place.width() > finest && extent > 1e-13 * (1.0 + self.tool.radius.size())
    }

    pub(super) fn in_space(&self, bounds: &Bounds) -> Vec<verispline_kernel::Enclosure> {
        self.sheet.in_space(bounds, if self.tool.profile.is_some() { 1e100 } else { self.tool.radius.size() })
    }

    /// A few boxes in space around the images of cells that stay open.
    pub(super) fn undecided<'c>(&self, cells: impl Iterator<Item = &'c Cell>) -> Vec<Undecided> {
        let reason = self.budget.check().err().unwrap_or(Reason::Degenerate);
        let mut by_tile = std::collections::BTreeMap::<usize, Bounds>::new();
        for cell in cells {
            let known = by_tile.entry(cell.place.tile).or_insert(cell.image);
            *known = crate::net::hull(known, &cell.image);
        }
        by_tile.values().map(|bounds| Undecided { bounds: self.in_space(bounds), reason }).collect()
    }
}
