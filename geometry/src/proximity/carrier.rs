//! The flat, and the sphere within it, on which a tile lies exactly.

use verispline_kernel::{Enclosure, Rational};

use super::bezier::Bezier;
use super::grid::Grid;
use crate::vector::{extend_basis, is_zero, minus, moved, rejection, squared};

/// A larger patch is not tested for being round.
const LARGEST: usize = 256;

/// A set that holds a tile. Bounds from carriers are exact for parallel flats and for concentric circles and spheres.
pub(super) struct Carrier {
    /// A point of the flat: the centre, if the tile is round.
    pub(super) origin: Vec<Rational>,
    /// Orthogonal directions that span the flat.
    basis: Vec<Vec<Rational>>,
    pub(super) radius_squared: Option<Rational>,
}

impl Carrier {
    pub(super) fn of(patch: &Bezier<Rational>) -> Carrier {
        let control = |index| patch.control(index).flatten().collect::<Vec<_>>();
        let count = patch.components[0].len();
        if let Some(round) = (patch.is_rational && count <= LARGEST).then(|| Carrier::round(patch)).flatten() {
            return round;
        }
        let (origin, mut basis) = (control(0), Vec::new());
        for index in 1..count {
            if basis.len() < origin.len() {
                extend_basis(&mut basis, &minus(&control(index), &origin));
            }
        }
        Carrier { origin, radius_squared: basis.is_empty().then(Rational::new), basis }
    }

    /// The equations of a flat and a sphere have at most twice the patch's degrees, so they hold everywhere if they do
    /// on a grid with more points than that along each axis.
    fn round(patch: &Bezier<Rational>) -> Option<Carrier> {
        let sample = |mut index: usize| {
            let parameter = |length: &usize| {
                let step = index % (2 * length - 1);
                index /= 2 * length - 1;
                Rational::from((step, 2 * length))
            };
            patch.point(&patch.lengths.iter().map(parameter).collect::<Vec<_>>())
        };
        let (mut origin, mut basis, mut radius_squared) = (sample(0), Vec::new(), Rational::new());
        for point in (1..patch.lengths.iter().map(|length| 2 * length - 1).product()).map(sample) {
            let offset = minus(&point, &origin);
            let (beyond, excess) = (rejection(&offset, &basis), squared(&offset) - &radius_squared);
            if !is_zero(&beyond) {
                origin = moved(&origin, &((excess / squared(&beyond)) >> 1u32), &beyond);
                radius_squared = squared(&minus(&point, &origin));
                basis.push(beyond);
            } else if !excess.is_zero() {
                return None;
            }
        }
        Some(Carrier { origin, basis, radius_squared: Some(radius_squared) })
    }

    /// Holds the distances from a point to those of a round carrier.
    pub(super) fn distances(&self, point: &[Rational], grid: Grid) -> Option<Enclosure> {
        let (radius, offset) = (grid.root(self.radius_squared.as_ref()?), minus(point, &self.origin));
        let height_squared = squared(&rejection(&offset, &self.basis));
        let within = grid.root(&(squared(&offset) - &height_squared));
        let squares = (&within - &radius).power(2).hull(&(&within + &radius).power(2));
        Some(grid.root_of(&(&squares + &Enclosure::point(height_squared))))
    }

    /// No two points of the carriers are nearer.
    pub(super) fn gap(&self, other: &Carrier, grid: Grid) -> Rational {
        let (mut basis, offset) = (self.basis.clone(), minus(&self.origin, &other.origin));
        other.basis.iter().for_each(|direction| extend_basis(&mut basis, direction));
        let flats = grid.root(&squared(&rejection(&offset, &basis))).lo().clone();
        let shell = |(inner, outer): (&Carrier, &Carrier)| {
            let radius = grid.root(inner.radius_squared.as_ref()?);
            Some((&outer.distances(&inner.origin, grid)? - &radius).least_magnitude())
        };
        [(self, other), (other, self)].into_iter().filter_map(shell).fold(flats, Rational::max)
    }
}
