//! A box cut into patches along its axes.

use std::sync::Arc;

use super::{Face, Gluing};
use crate::{Enclosure, Rational, Side};

/// The patches that breakpoints cut a box into, numbered row-major. It serves a [`System`](super::System) on them.
#[derive(Clone, Debug)]
pub struct Grid {
    /// For each axis at least one side; each has a positive width and begins where the last one ends.
    sides: Vec<Vec<Enclosure>>,
}

impl Grid {
    /// `None` unless there is an axis, each has two or more breakpoints that strictly rise, and the patches can be
    /// counted.
    pub fn new(breakpoints: &[Vec<Rational>]) -> Option<Grid> {
        let is_valid = |breaks: &Vec<Rational>| breaks.len() > 1 && breaks.is_sorted_by(|a, b| a < b);
        let sides = |breaks: &Vec<Rational>| breaks.windows(2).map(|ends| Enclosure::new(&ends[0], &ends[1])).collect();
        let grid = Grid { sides: breakpoints.iter().map(sides).collect() };
        grid.sides.iter().try_fold(1usize, |count, sides| count.checked_mul(sides.len()))?;
        (!breakpoints.is_empty() && breakpoints.iter().all(is_valid)).then_some(grid)
    }

    /// The number of patches.
    pub fn patch_count(&self) -> usize {
        self.sides.iter().map(Vec::len).product()
    }

    /// For each axis, the sides of the patches in order.
    pub fn sides(&self) -> &[Vec<Enclosure>] {
        &self.sides
    }

    /// For each axis, the patch's index along it and the step to the next patch that way.
    fn places(&self, patch: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.sides.iter().scan(self.patch_count(), move |stride, sides| {
            *stride /= sides.len();
            Some((patch / *stride % sides.len(), *stride))
        })
    }

    /// The box of a patch.
    pub fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.places(patch).zip(&self.sides).map(|((index, _), sides)| sides[index].clone()).collect()
    }

    /// Glues each inner wall to the patch above it.
    pub fn glue(&self, face: &Face) -> Gluing {
        let (mut patch, mut walls) = (face.patch(), face.walls().to_vec());
        let (mut is_shared, mut is_border) = (false, false);
        for (((index, stride), sides), wall) in self.places(face.patch()).zip(&self.sides).zip(&mut walls) {
            let Some(side) = *wall else { continue };
            let is_outer = index == if side == Side::Lower { 0 } else { sides.len() - 1 };
            (is_border, is_shared) = (is_border || is_outer, is_shared || !is_outer);
            if side == Side::Upper && !is_outer {
                (patch, *wall) = (patch + stride, Some(Side::Lower));
            }
        }
        Gluing { is_shared, is_border, ..Gluing::alone(Face::new(patch, walls)) }
    }
}
