//! One tool on one sheet: the first cells, and their refinement.

use rayon::prelude::*;
use verispline_kernel::Reason;

use super::atlas::Atlas;
use super::budget::Budget;
use super::cell::{Cell, Verdict};
use super::jet::Jet;
use super::model::inflate;
use super::place::Place;
use super::pole::Cap;
use super::sheet::Sheet;
use super::tool::Tool;
use super::zone::{self, Span};
use crate::Undecided;
use crate::hierarchy::overlapping_pairs;
use crate::net::{Bounds, overlap};

/// So many open cells in a row on a curve are taken for a tie, which no splitting decides.
const CROWD: usize = 256;

/// Work is checked between batches of this many cells, so that the result does not depend on the threads.
const BATCH: usize = 32;

/// Removes the long rows from the open cells of a curve.
pub(super) fn take_crowds(cells: &mut Vec<Cell>) -> Vec<Cell> {
    let rows = cells.chunk_by(|a, b| a.place.precedes(&b.place));
    // An arc of the ball has all its points as rivals of all others, and an offset that does not move.
    let is_collapsed = |row: &[Cell]| {
        let spans_tile = row[0].place.touches(0, false) && row[row.len() - 1].place.touches(0, true);
        spans_tile
            && row.len() >= CROWD / 16
            && row.iter().all(|cell| cell.extent() < 1e-5 && overlap(&cell.image, &row[0].image))
    };
    let mut flags =
        rows.flat_map(|row| vec![row.len() >= CROWD || is_collapsed(row); row.len()]).collect::<Vec<_>>().into_iter();
    cells.extract_if(.., |_| flags.next() == Some(true)).collect()
}

pub(super) struct Search<'a, const V: usize> {
    pub(super) sheet: &'a Sheet,
    pub(super) tool: Tool<V>,
    /// Of a curve.
    pub(super) spans: Vec<Span>,
    /// Of a surface, for a ball.
    pub(super) caps: Vec<Cap>,
    pub(super) atlas: Atlas<V>,
    pub(super) wants_slopes: bool,
    pub(super) budget: &'a Budget<'a>,
}

impl<'a, const V: usize> Search<'a, V> {
    pub(super) fn new(sheet: &'a Sheet, tool: Tool<V>, wants_slopes: bool, budget: &'a Budget<'a>) -> Self {
        let spans = zone::spans(sheet, tool.radius);
        budget.charge(spans.len() as u64);
        let poles = sheet.poles().iter().filter(|_| tool.profile.is_none());
        let caps = poles.filter_map(|pole| pole.cap(sheet, &tool.size)).collect();
        Search { sheet, tool, spans, caps, atlas: Atlas::new(sheet), wants_slopes, budget }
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
        let pairs = overlapping_pairs(&boxes, &boxes);
        pairs.chunk_by(|a, b| a[0] == b[0]).filter(|pairs| sheet.tiles[pairs[0][0]].is_touched).map(root).collect()
    }

    /// The roots, assessed as far as the budget goes.
    pub(super) fn assessed_roots(&self) -> Vec<Cell> {
        let (mut cells, left) = self.map(self.roots(), |root| vec![self.part(&root, root.place)], |_| false);
        cells.extend(left);
        cells
    }

    /// Splits the open cells of a curve while their images exceed a size. Returns all that they became.
    pub(super) fn refine(&self, cells: Vec<Cell>, size: f64, is_patient: bool) -> Vec<Cell> {
        let (mut done, mut open) = (Vec::new(), cells);
        loop {
            let is_wanted = |cell: &Cell| cell.verdict == Verdict::Open && cell.extent() > size && self.can_split(cell);
            done.extend(open.extract_if(.., |cell| !is_wanted(cell)));
            if !is_patient {
                done.extend(take_crowds(&mut open));
            }
            if open.is_empty() || self.budget.check().is_err() {
                done.extend(open);
                return done;
            }
            let left;
            (open, left) = self.map(open, |cell| self.split(&cell, [true; 2]), |_| false);
            open.extend(left);
        }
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
        self.sheet.in_space(bounds, self.tool.reach())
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
