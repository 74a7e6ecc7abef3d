//! The unordered pairs of points on tiles that do not touch, as one glued system.

use std::sync::Arc;

use verispline_kernel::Enclosure;
use verispline_kernel::solver::{Face, Gluing, Maps, Piece, Rounded, System};

use super::contact::{Neighbours, key};
use crate::complex::Complex;
use crate::intersect::Difference;

pub(super) struct Distant<'a> {
    pub(super) complex: &'a Complex<'a>,
    pub(super) neighbours: &'a Neighbours,
    /// Of the complex with itself.
    pub(super) difference: Difference<'a>,
}

impl System for Distant<'_> {
    fn variables(&self) -> usize {
        self.difference.variables()
    }

    fn patches(&self) -> Vec<usize> {
        let is_kept = |tiles: [usize; 2]| tiles[0] < tiles[1] && !self.neighbours.touch(tiles);
        self.difference.patches().into_iter().filter(|&patch| is_kept(self.difference.tiles(patch))).collect()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.difference.domain(patch)
    }

    fn piece(&self, patch: usize) -> Piece {
        self.difference.piece(patch)
    }

    /// A face is also glued to its mirror image, on which the equations change sign. One that touching tiles share
    /// counts as border, so that its points are listed.
    fn glue(&self, face: &Face) -> Gluing {
        let (mut gluing, count) = (self.difference.glue(face), self.complex.parameters);
        let ([a, b], walls) = (self.difference.tiles(gluing.face.patch()), gluing.face.walls().to_vec());
        let (on_a, on_b) = walls.split_at(count);
        gluing.is_border |= self.neighbours.are_near([key(self.complex, a, on_a), key(self.complex, b, on_b)]);
        let rank = |walls: &[Option<_>]| walls.iter().map(|wall| wall.map(|side| side as u8)).collect::<Vec<_>>();
        if a > b || (a == b && rank(on_a) > rank(on_b)) {
            gluing.face = Face::new(self.difference.patch([b, a]), [on_b, on_a].concat());
            gluing.axes.iter_mut().for_each(|image| image.axis = (image.axis + count) % (2 * count));
        }
        gluing
    }

    fn maps(&self, patch: usize) -> Option<Maps> {
        self.difference.maps(patch)
    }

    fn has_one_frame(&self) -> bool {
        false
    }

    fn rounded(&self, patch: usize) -> Option<Rounded> {
        self.difference.rounded(patch)
    }
}
