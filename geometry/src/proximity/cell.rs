//! A box of a tile's parameters.

use std::rc::Rc;

use verispline_kernel::{Enclosure, Rational};

use super::bounds::{self, Bounds};
use super::prover::Prover;
use super::tile::Tile;

/// Below this length, differences of rounded control points say nothing.
const RESOLVED: f64 = 1e-12;

pub(super) struct Cell {
    pub(super) tile: Rc<Tile>,
    pub(super) sides: Vec<Enclosure>,
    /// Control points whose hull holds the cell's image, as a flat list.
    pub(super) hull: Bounds,
    pub(super) bounds: Bounds,
    /// How many splits made it.
    pub(super) depth: usize,
    /// An estimate of its length in space along each parameter.
    lengths: Vec<f64>,
}

impl Cell {
    pub(super) fn whole(tile: &Rc<Tile>, prover: &dyn Prover) -> Cell {
        let count = tile.parameters();
        Cell::new(tile, vec![Enclosure::new(0, 1); count], 0, vec![RESOLVED; count], prover)
    }

    fn new(tile: &Rc<Tile>, sides: Vec<Enclosure>, depth: usize, mut lengths: Vec<f64>, prover: &dyn Prover) -> Cell {
        let (hull, patch, dimension) = (prover.hull(tile, &sides), &tile.rounded, tile.bounds.len());
        for (axis, length) in lengths.iter_mut().enumerate() {
            let (count, stride) = (patch.lengths[axis], patch.stride(axis));
            let point = |index: usize| &hull[index * dimension..][..dimension];
            let leg = |index: usize| bounds::gap(point(index), point(index + stride));
            let line = |start: usize| (0..count - 1).map(|k| leg(start + k * stride)).sum::<f64>();
            let starts = (0..hull.len() / dimension).filter(|index| (index / stride).is_multiple_of(count));
            let measured = starts.map(line).fold(0.0, f64::max);
            *length = if measured > RESOLVED { measured } else { length.min(RESOLVED) };
        }
        Cell { tile: tile.clone(), sides, bounds: bounds::around(&hull, dimension), hull, depth, lengths }
    }

    pub(super) fn size(&self) -> f64 {
        self.lengths.iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn ranges(&self) -> Vec<[f64; 2]> {
        self.sides.iter().map(|side| [side.lo().to_f64(), side.hi().to_f64()]).collect()
    }

    /// The parts on the two sides of a cut, or else the halves across its longest axis. It must have a parameter.
    pub(super) fn split(&self, cut: Option<(usize, Rational)>, prover: &dyn Prover) -> [Cell; 2] {
        let (axis, at) = cut.unwrap_or_else(|| {
            let axis = self.lengths.iter().position(|&length| length == self.size()).unwrap_or(0);
            (axis, self.sides[axis].midpoint())
        });
        [self.sides[axis].lo(), self.sides[axis].hi()].map(|end| {
            let (mut sides, mut lengths) = (self.sides.clone(), self.lengths.clone());
            sides[axis] = Enclosure::new(end, &at);
            lengths[axis] *= (sides[axis].width() / self.sides[axis].width()).to_f64();
            Cell::new(&self.tile, sides, self.depth + 1, lengths, prover)
        })
    }

    /// The tile's parameters for coordinates in which the cell is `[−1, 1]ⁿ`, kept within the tile.
    pub(super) fn parameters(&self, local: &[Rational]) -> Vec<Rational> {
        let parameter = |(side, x): (&Enclosure, &Rational)| side.midpoint() + ((side.width() * x) >> 1u32);
        self.sides.iter().zip(local).map(parameter).map(|t| t.max(0.into()).min(1.into())).collect()
    }
}
