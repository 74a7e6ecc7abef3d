//! A system on a part of its domain.

use std::sync::Arc;

use verispline_kernel::solver::{Chart, Face, Gluing, Grid, Piece, System};
use verispline_kernel::{Enclosure, Polynomial, Rational};

/// A system within a box. A variable whose side has no width takes that value, and is no variable of the window.
pub(super) struct Window<'a> {
    whole: &'a dyn System,
    whole_grid: &'a Grid,
    pub(super) region: Vec<Enclosure>,
    free: Vec<usize>,
    grid: Grid,
}

/// The patches that hold the lower corner of `region`: the last one, and its neighbours along the axes of `both_ways`.
pub(super) fn patches_at(grid: &Grid, region: &[Enclosure], both_ways: &[usize]) -> Vec<usize> {
    grid.sides().iter().zip(region).enumerate().fold(vec![0], |patches, (axis, (sides, side))| {
        let last = sides[1..].partition_point(|each| each.lo() <= side.lo());
        let first = last.saturating_sub(usize::from(both_ways.contains(&axis)));
        patches.iter().flat_map(|patch| (first..=last).map(move |index| patch * sides.len() + index)).collect()
    })
}

impl<'a> Window<'a> {
    /// `region` lies in the grid of `whole`, and is not a single point.
    pub(super) fn new(whole: &'a dyn System, whole_grid: &'a Grid, region: Vec<Enclosure>) -> Self {
        let free: Vec<usize> = (0..region.len()).filter(|&axis| !region[axis].is_point()).collect();
        let breakpoints = |&axis: &usize| -> Vec<Rational> {
            let (lo, hi) = (region[axis].lo(), region[axis].hi());
            let knots = whole_grid.sides()[axis].iter().map(Enclosure::hi).filter(|knot| lo < *knot && *knot < hi);
            [lo].into_iter().chain(knots).chain([hi]).cloned().collect()
        };
        let grid = Grid::new(&free.iter().map(breakpoints).collect::<Vec<_>>()).expect("the breakpoints rise");
        Window { whole, whole_grid, region, free, grid }
    }

    /// A box of the window in the variables of the whole system.
    pub(super) fn lift(&self, bounds: &[Enclosure]) -> Vec<Enclosure> {
        let mut lifted = self.region.clone();
        self.free.iter().zip(bounds).for_each(|(&axis, side)| lifted[axis] = side.clone());
        lifted
    }

    fn whole_patch(&self, patch: usize) -> usize {
        patches_at(self.whole_grid, &self.lift(&self.grid.domain(patch)), &[])[0]
    }

    fn is_slice(&self) -> bool {
        self.free.len() < self.region.len()
    }
}

impl System for Window<'_> {
    fn variables(&self) -> usize {
        self.free.len()
    }

    fn patches(&self) -> Vec<usize> {
        (0..self.grid.patch_count()).collect()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.grid.domain(patch)
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.grid.glue(face)
    }

    fn piece(&self, patch: usize) -> Piece {
        let mut piece = self.whole.piece(self.whole_patch(patch));
        if self.is_slice() {
            let count = self.free.len();
            let value = |(axis, side): (usize, &Enclosure)| match self.free.binary_search(&axis) {
                Ok(index) => Polynomial::variable(count, index),
                Err(_) => Polynomial::constant(count, side.lo()),
            };
            let values: Vec<Polynomial> = self.region.iter().enumerate().map(value).collect();
            let guards = piece.inequalities.iter_mut().map(|each| &mut each.polynomial);
            piece.equations.iter_mut().chain(guards).for_each(|each| *each = each.compose(count, &values));
        }
        piece
    }

    fn charts(&self, patch: usize) -> Vec<Chart> {
        if self.is_slice() { Vec::new() } else { self.whole.charts(self.whole_patch(patch)) }
    }
}
