//! The curves along which a site meets the cell.

use verispline_kernel::Enclosure;
use verispline_kernel::solver::{Branch, Segment};

use super::locus::{Locus, Slice, is_in_wall};

/// A branch that is an edge, or the part of one between two nodes.
pub(super) struct Arc<'a> {
    pub(super) locus: &'a Locus,
    /// The branch's place in the locus.
    pub(super) index: usize,
    pub(super) ends: [Option<usize>; 2],
    /// Those with a face beside it.
    pub(super) sites: Vec<usize>,
}

impl Arc<'_> {
    pub(super) fn branch(&self) -> &Branch {
        &self.locus.solution.branches[self.index]
    }

    /// Whether its faces are proved to be in the box.
    pub(super) fn shows_faces(&self) -> bool {
        self.branch().segments.iter().any(|part| !is_in_wall(part)) && self.locus.solution.undecided.is_empty()
    }

    /// Its parts that lie in a wall.
    pub(super) fn parts_in(&self, (axis, level): &Slice) -> impl Iterator<Item = &Segment> {
        let is_in_plane = move |part: &&Segment| part.walls.get(*axis).is_some_and(Option::is_some);
        let is_in_wall = move |part: &&Segment| {
            let (side, end) = (&self.locus.conditions.domain[*axis], part.walls[*axis]);
            level == if end == Some(verispline_kernel::Side::Lower) { side.lo() } else { side.hi() }
        };
        self.branch().segments.iter().filter(is_in_plane).filter(is_in_wall)
    }
}

/// A curve along which a site touches the cell without a face, as boxes that each hold some of it.
pub(super) type Contact = Vec<Vec<Enclosure>>;

/// Where a site is tied with others.
pub(super) struct Outline<'a> {
    pub(super) site: usize,
    pub(super) arcs: Vec<&'a Arc<'a>>,
    pub(super) contacts: &'a [Contact],
}

impl Outline<'_> {
    /// Whether a plane holds no stretch of a contact. One that holds a stretch holds all of it.
    pub(super) fn is_clear(&self, (axis, level): &Slice) -> bool {
        self.contacts.iter().all(|boxes| boxes.iter().any(|sides| !sides[*axis].contains(level)))
    }

    /// Whether every regular curve of the site's in a wall has a face beside it in the box. An edge's may be beyond.
    pub(super) fn trusts(&self, wall: &Slice) -> bool {
        self.is_clear(wall) && self.arcs.iter().all(|arc| arc.parts_in(wall).next().is_none())
    }
}
