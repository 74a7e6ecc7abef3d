//! A rectangle of the subdivision, and the zeros on its sides.

use super::arc::Rect;
use super::feet::Pair;
use crate::range::Range;

/// Where a zero on a cut is, against the box.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    /// With its node.
    Inside(usize),
    /// On a stretch of the bisector that lies in a wall.
    Wall,
    Outside,
}

/// A zero on a side of a cell.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub(super) place: Rect,
    pub(super) site: Site,
    /// Whether a stretch of the sides ends there on which `a` is nearer, and one on which `b` is. A corner of the cell
    /// within an area of zeros has neither.
    pub(super) ends: [bool; 2],
}

/// It may reach beyond the box. No side lies in a wall of the box.
pub(super) struct Cell {
    pub(super) rect: Rect,
    pub(super) feet: Pair,
    /// At least one in each connected part of the bisector on its sides.
    pub(super) exits: Vec<Exit>,
}

impl Exit {
    pub(super) fn node(&self) -> Option<usize> {
        if let Site::Inside(node) = self.site { Some(node) } else { None }
    }
}

impl Cell {
    pub(super) fn surrounds(&self, place: Rect) -> bool {
        (0..2).all(|k| self.rect[k].lo < place[k].lo && place[k].hi < self.rect[k].hi)
    }

    /// The exits at which one curve stops being the nearer.
    pub(super) fn ends(&self, side: usize) -> impl Iterator<Item = &Exit> {
        self.exits.iter().filter(move |exit| exit.ends[side])
    }

    /// The nodes of the exits that are inside the box.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        self.exits.iter().filter_map(Exit::node)
    }

    /// The parts on both sides of a cut that meets no exit, and has the `shared` ones.
    pub(super) fn halves(&self, across: usize, level: f64, shared: &[Exit]) -> [Cell; 2] {
        let side = self.rect[across];
        [Range { hi: level, ..side }, Range { lo: level, ..side }].map(|half| {
            let mut rect = self.rect;
            rect[across] = half;
            let own = self.exits.iter().filter(|exit| exit.place[across].meets(half));
            Cell { rect, feet: self.feet.clone(), exits: own.chain(shared).copied().collect() }
        })
    }
}
