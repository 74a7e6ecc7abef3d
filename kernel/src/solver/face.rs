//! The patches of the grid, their walls, the walls of those, and so on down to corners.

use smallvec::SmallVec;

use super::Axis;
use super::span::{Span, Spans};
use crate::{Enclosure, Side};

/// For each axis, `2k` for breakpoint `k` or `2k + 1` for the side after it. A seam is always breakpoint 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Face(SmallVec<[u32; 6]>);

impl Face {
    pub(crate) fn of_patch(patch: &[usize]) -> Face {
        Face(patch.iter().map(|&side| 2 * side as u32 + 1).collect())
    }

    pub(crate) fn is_free(&self, axis: usize) -> bool {
        self.0[axis] % 2 == 1
    }

    pub(crate) fn free_axes(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.0.len()).filter(|&axis| self.is_free(axis))
    }

    pub(crate) fn dimension(&self) -> usize {
        self.free_axes().count()
    }

    /// The wall across a free axis.
    pub(crate) fn wall(&self, axis: usize, side: Side, axes: &[Axis]) -> Face {
        let mut wall = self.clone();
        wall.0[axis] = if side == Side::Lower { self.0[axis] - 1 } else { self.0[axis] + 1 };
        if axes[axis].is_closed() && wall.index(axis) == axes[axis].sides().len() {
            wall.0[axis] = 0;
        }
        wall
    }

    fn index(&self, axis: usize) -> usize {
        self.0[axis] as usize / 2
    }

    /// The patch that answers for this face: the one after each breakpoint, where there is one.
    pub(crate) fn owner(&self, axes: &[Axis]) -> Vec<usize> {
        axes.iter().enumerate().map(|(axis, along)| self.index(axis).min(along.sides().len() - 1)).collect()
    }

    /// Which wall of the owner the face lies in, along a pinned axis.
    pub(crate) fn side_in_owner(&self, axis: usize, axes: &[Axis]) -> Side {
        if self.index(axis) == axes[axis].sides().len() { Side::Upper } else { Side::Lower }
    }

    fn pinned_axes(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.0.len()).filter(|&axis| !self.is_free(axis))
    }

    fn is_border_along(&self, axis: usize, axes: &[Axis]) -> bool {
        !axes[axis].is_closed() && [0, axes[axis].sides().len()].contains(&self.index(axis))
    }

    /// Whether it lies between two patches, or on a seam.
    pub(crate) fn is_shared(&self, axes: &[Axis]) -> bool {
        self.pinned_axes().any(|axis| !self.is_border_along(axis, axes))
    }

    /// Whether it lies in a wall of the whole domain.
    pub(crate) fn is_on_border(&self, axes: &[Axis]) -> bool {
        self.pinned_axes().any(|axis| self.is_border_along(axis, axes))
    }

    pub(crate) fn is_on_pole(&self, axes: &[Axis]) -> bool {
        self.pinned_axes().any(|axis| axes[axis].is_pole(self.index(axis)))
    }

    /// The whole face as a cell.
    pub(crate) fn spans(&self) -> Spans {
        (0..self.0.len()).map(|axis| if self.is_free(axis) { Span::WHOLE } else { Span::wall(Side::Lower) }).collect()
    }

    /// The coordinates along one axis.
    pub(crate) fn range(&self, axis: usize, axes: &[Axis]) -> Enclosure {
        let sides = axes[axis].sides();
        match sides.get(self.index(axis)) {
            Some(side) if self.is_free(axis) => side.clone(),
            Some(side) => Enclosure::point(side.lo()),
            None => Enclosure::point(sides[sides.len() - 1].hi()),
        }
    }

    /// The exact box of a cell of this face.
    pub(crate) fn region(&self, spans: &[Span], axes: &[Axis]) -> Vec<Enclosure> {
        let side = |(axis, span): (usize, &Span)| match self.is_free(axis) {
            true => span.enclosure(&axes[axis].sides()[self.index(axis)]),
            false => self.range(axis, axes),
        };
        spans.iter().enumerate().map(side).collect()
    }

    /// An estimate of the point at the given fractions of a cell of this patch.
    pub(crate) fn estimate(&self, spans: &[Span], fractions: &[f64], axes: &[Axis]) -> Vec<f64> {
        let coordinate = |axis: usize| axes[axis].estimate(self.index(axis), spans[axis].estimate(fractions[axis]));
        (0..axes.len()).map(coordinate).collect()
    }
}
