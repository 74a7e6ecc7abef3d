//! A plane curve or a surface as a grid of polynomial tiles on `[−1, 1]`, moved to the origin and scaled to about 1.

use std::array::from_fn;
use std::sync::OnceLock;

use verispline_kernel::{Enclosure, Rational};

use super::overhang::Overhang;
use super::place::Place;
use super::pole::Pole;
use super::quadric::Quadric;
use super::tile::Tile;
use crate::net::Bounds;
use crate::{Location, ProblemError};

/// How two strips of tiles meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// They do not.
    Open,
    /// With one derivative, once the parameter of one of them is scaled.
    Smooth,
    /// One of them is the fan of normals at a curve's corner that turns away from the offset.
    Round,
    /// A curve turns towards the offset, by less than a right angle.
    Kink,
    /// In any other way.
    Crease,
}

pub(super) struct Sheet {
    /// 1 or 2.
    pub(super) parameters: usize,
    /// Row-major. A curve may have more than its strips, which are joined to nothing.
    pub(super) tiles: Vec<Tile>,
    /// For each axis, the joint at the upper end of each strip. A closed axis has four strips or more.
    pub(super) joints: [Vec<Joint>; 2],
    pub(super) is_rational: bool,
    /// A point of the shape is `origin + unit · x` for a point `x` of a tile. The unit is a power of two.
    pub(super) origin: [f64; 3],
    pub(super) unit: f64,
    quadric: OnceLock<Option<Quadric>>,
    poles: OnceLock<Vec<Pole>>,
}

impl Sheet {
    /// With all joints open.
    pub(super) fn of_tiles(
        parameters: usize,
        counts: [usize; 2],
        tiles: Vec<Tile>,
        is_rational: bool,
        (origin, unit): ([f64; 3], f64),
    ) -> Sheet {
        let joints = counts.map(|count| vec![Joint::Open; count]);
        Sheet { parameters, tiles, joints, is_rational, origin, unit, quadric: OnceLock::new(), poles: OnceLock::new() }
    }

    /// The quadric on which a surface lies.
    pub(super) fn quadric(&self) -> Option<&Quadric> {
        self.quadric.get_or_init(|| (self.parameters == 2).then(|| Quadric::under(&self.tiles))?).as_ref()
    }

    /// The poles at which a surface has a tangent plane.
    pub(super) fn poles(&self) -> &[Pole] {
        let walls = [(0, false), (0, true), (1, false), (1, true)].into_iter().filter(|_| self.parameters == 2);
        self.poles.get_or_init(|| walls.filter_map(|(axis, upper)| Pole::new(self, axis, upper)).collect())
    }

    pub(super) fn overhang(&self, tile: usize) -> &Overhang {
        self.tiles[tile].overhang.get_or_init(|| Overhang::new(self, tile))
    }

    pub(super) fn strips(&self, tile: usize) -> [usize; 2] {
        [tile / self.joints[1].len(), tile % self.joints[1].len()]
    }

    pub(super) fn tile_at(&self, [row, column]: [usize; 2]) -> usize {
        row * self.joints[1].len() + column
    }

    /// The joint at a wall, and the tile beyond it unless the joint is open.
    pub(super) fn beyond(&self, tile: usize, axis: usize, upper: bool) -> (Joint, usize) {
        let (mut strips, count) = (self.strips(tile), self.joints[axis].len());
        let own = strips[axis];
        if own >= count {
            return (Joint::Open, tile);
        }
        strips[axis] = (own + if upper { 1 } else { count - 1 }) % count;
        (self.joints[axis][if upper { own } else { strips[axis] }], self.tile_at(strips))
    }

    /// The joints that a place touches.
    pub(super) fn joints_at(&self, place: &Place) -> impl Iterator<Item = Joint> {
        let walls = (0..self.parameters).flat_map(|axis| [(axis, false), (axis, true)]);
        walls
            .filter(|&(axis, upper)| place.touches(axis, upper))
            .map(|(axis, upper)| self.beyond(place.tile, axis, upper).0)
    }

    pub(super) fn whole(&self, tile: usize) -> Place {
        Place { tile, rect: from_fn(|axis| if axis < self.parameters { [-1.0, 1.0] } else { [0.0; 2] }) }
    }

    /// A box in the shape's own coordinates. One that is unbounded is cut down to where an offset at this distance lies.
    pub(super) fn in_space(&self, bounds: &Bounds, distance: f64) -> Vec<Enclosure> {
        let limit = (2.0 + 2.0 * distance.abs()).min(f64::MAX);
        let end = |k: usize, end: f64| exact(end.clamp(-limit, limit)) * exact(self.unit) + exact(self.origin[k]);
        (0..=self.parameters).map(|k| Enclosure::new(end(k, bounds[k][0]), end(k, bounds[k][1]))).collect()
    }

    pub(super) fn point_in_space(&self, point: [f64; 3]) -> Vec<f64> {
        (0..=self.parameters).map(|k| self.origin[k] + self.unit * point[k]).collect()
    }

    /// A length in the sheet's unit. `field` names it in an error.
    pub(super) fn scaled(&self, field: &str, length: &Rational) -> Result<Rational, ProblemError> {
        let scaled = length / exact(self.unit);
        if *length == 0 {
            Err(ProblemError::new(field, "it must not be zero, since its sign chooses the side"))
        } else if !(1e-12..=1e12).contains(&scaled.to_f64().abs()) {
            Err(ProblemError::new(field, "it must be within a factor of 1e12 of the size of the shape"))
        } else {
            Ok(scaled)
        }
    }

    /// An estimate of one of the spline's own parameters.
    pub(super) fn parameter(&self, tile: usize, axis: usize, at: f64) -> f64 {
        let range = &self.tiles[tile].domain[axis];
        0.5 * (range.lo().to_f64() * (1.0 - at) + range.hi().to_f64() * (1.0 + at))
    }

    /// A place in the spline's own parameters.
    pub(super) fn location(&self, place: &Place) -> Location {
        let side = |(range, side): (&Enclosure, &[f64; 2])| {
            let [lo, hi] = side.map(|end| range.midpoint() + range.width() * exact(end) / 2);
            Enclosure::new(lo, hi)
        };
        Location { part: 0, parameters: self.tiles[place.tile].domain.iter().zip(&place.rect).map(side).collect() }
    }
}

pub(super) fn exact(value: f64) -> Rational {
    Rational::from_f64(value).expect("the number is finite")
}
