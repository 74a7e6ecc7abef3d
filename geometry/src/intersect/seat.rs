//! One shape's tile among the variables of a system, and boxes in space around parts of it.

use verispline_kernel::{Enclosure, Rational};

use crate::boxes::is_within;
use crate::complex::{Complex, wall_at};
use crate::net::Bounds;

/// One shape's tile in a patch of the system.
#[derive(Clone, Copy)]
pub(crate) struct Seat<'a> {
    pub(crate) complex: &'a Complex<'a>,
    pub(crate) tile: usize,
    /// The system's variable that is the tile's first parameter.
    pub(crate) first: usize,
}

impl Seat<'_> {
    pub(super) fn sides<'b>(&self, bounds: &'b [Enclosure]) -> &'b [Enclosure] {
        &bounds[self.first..][..self.complex.parameters]
    }

    /// Proved bounds in space from doubles, given those of each of the system's variables.
    pub(super) fn rough_bounds(&self, fractions: impl Fn(usize) -> [f64; 2]) -> Bounds {
        let side = |axis: usize| if axis < self.complex.parameters { fractions(self.first + axis) } else { [0.0, 1.0] };
        self.complex.tiles[self.tile].net.bounds_over([side(0), side(1)])
    }

    pub(super) fn is_on_border(&self, bounds: &[Enclosure]) -> bool {
        self.complex.glue(self.tile, &self.sides(bounds).iter().map(wall_at).collect::<Vec<_>>()).is_border
    }
}

pub(super) fn exact_bounds(bounds: &Bounds) -> Option<Vec<Enclosure>> {
    bounds.iter().map(|&[lo, hi]| Some(Enclosure::new(Rational::from_f64(lo)?, Rational::from_f64(hi)?))).collect()
}

/// A box in space around the image of a box of the system; within `tolerance`, if that box is small enough.
pub(crate) fn enclose(seat: Seat, bounds: &[Enclosure], tolerance: Option<&Rational>) -> Vec<Enclosure> {
    let rough = exact_bounds(&seat.rough_bounds(|axis| bounds[axis].to_doubles()));
    let rough = rough.filter(|rough| tolerance.is_none_or(|tolerance| is_within(rough, tolerance)));
    rough.unwrap_or_else(|| seat.complex.enclose(seat.tile, seat.sides(bounds)).into())
}

/// A box in space around a box of a tile. Further sides are ignored.
pub(crate) fn in_space(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Vec<Enclosure> {
    enclose(Seat { complex, tile, first: 0 }, sides, None)
}
