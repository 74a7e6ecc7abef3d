//! A patch, one of its walls, a wall of that, and so on down to corners; and which of them are one and the same.

use smallvec::{SmallVec, smallvec};

use super::span::{Span, Spans};
use crate::Side;

/// The part of a patch where some variables are at an end of their range.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Face {
    patch: usize,
    walls: SmallVec<[Option<Side>; 16]>,
}

impl Face {
    /// The face of `patch` that lies in the given wall along each axis, or is free along it.
    pub fn new(patch: usize, walls: impl IntoIterator<Item = Option<Side>>) -> Face {
        Face { patch, walls: walls.into_iter().collect() }
    }

    pub(crate) fn whole(patch: usize, variables: usize) -> Face {
        Face { patch, walls: smallvec![None; variables] }
    }

    /// The patch.
    pub fn patch(&self) -> usize {
        self.patch
    }

    /// For each axis, the wall in which the face lies, if any.
    pub fn walls(&self) -> &[Option<Side>] {
        &self.walls
    }

    pub(crate) fn free_axes(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.walls.len()).filter(|&axis| self.walls[axis].is_none())
    }

    pub(crate) fn dimension(&self) -> usize {
        self.free_axes().count()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.walls.iter().all(Option::is_none)
    }

    /// The wall across a free axis.
    pub(crate) fn wall(&self, axis: usize, side: Side) -> Face {
        let mut wall = self.clone();
        wall.walls[axis] = Some(side);
        wall
    }

    /// The part of this face that also lies in `walls`.
    pub(crate) fn within(&self, walls: &[Option<Side>]) -> Face {
        Face::new(self.patch, self.walls.iter().zip(walls).map(|(own, other)| own.or(*other)))
    }

    /// The whole face as a cell of its patch.
    pub(crate) fn spans(&self) -> Spans {
        self.walls.iter().map(|wall| wall.map_or(Span::WHOLE, Span::wall)).collect()
    }
}

/// Where an axis of one face goes in another: both ranges are matched end to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisImage {
    /// The other face's axis.
    pub axis: usize,
    /// Whether it runs the other way.
    pub reversed: bool,
}

pub(crate) type AxisMap = SmallVec<[AxisImage; 4]>;

pub(crate) fn identity(variables: usize) -> AxisMap {
    (0..variables).map(|axis| AxisImage { axis, reversed: false }).collect()
}

/// What a face is within the whole domain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gluing {
    /// The one face that stands for all those that are glued to this one. It stands for itself.
    pub face: Face,
    /// For each free axis, its image in that face.
    pub axes: SmallVec<[AxisImage; 4]>,
    /// Whether any other face is glued to it.
    pub is_shared: bool,
    /// Whether it lies on the border of the whole domain.
    pub is_border: bool,
    /// Whether each curve of solutions within it stands for a single point.
    pub is_pole: bool,
}

impl Gluing {
    /// A face that is glued to nothing, and so lies on the border unless it is a whole patch.
    pub fn alone(face: Face) -> Gluing {
        Gluing { axes: identity(face.walls.len()), is_shared: false, is_border: !face.is_whole(), is_pole: false, face }
    }
}
