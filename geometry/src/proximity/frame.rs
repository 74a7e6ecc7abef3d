//! The exact change of origin and scale that puts a problem within `[−1, 1]` in each coordinate.

use verispline_kernel::{Enclosure, Rational};

use super::grid::exponent;

#[derive(Clone)]
pub(super) struct Frame {
    origin: Vec<Rational>,
    /// The unit is 2 to this power.
    scale: i32,
}

impl Frame {
    /// The frame for a box with at least one side. It leaves a margin.
    pub(super) fn around(sides: &[Enclosure]) -> Frame {
        let widest = sides.iter().map(Enclosure::width).max().filter(|width| !width.is_zero());
        let scale = widest.map_or(0, |width| exponent(&width) + 1);
        // A coarse origin keeps short numbers short.
        let origin = sides.iter().map(|side| (side.midpoint() >> (scale - 2)).round() << (scale - 2)).collect();
        Frame { origin, scale }
    }

    pub(super) fn dimension(&self) -> usize {
        self.origin.len()
    }

    pub(super) fn length(&self, length: &Rational) -> Rational {
        (length >> self.scale).into()
    }

    /// One coordinate of a point times its weight.
    pub(super) fn coordinate(&self, index: usize, value: Option<&Rational>, weight: Option<&Rational>) -> Rational {
        let mut coordinate = value.cloned().unwrap_or_default();
        match weight {
            Some(weight) => coordinate -= Rational::from(weight * &self.origin[index]),
            None => coordinate -= &self.origin[index],
        }
        coordinate >> self.scale
    }

    /// Coordinates that the point lacks are zero.
    pub(super) fn point(&self, point: &[Rational]) -> Vec<Rational> {
        (0..self.dimension()).map(|index| self.coordinate(index, point.get(index), None)).collect()
    }

    /// A length in the problem's own units.
    pub(super) fn restored_length(&self, length: &Enclosure) -> Enclosure {
        Enclosure::new(length.lo() << self.scale, length.hi() << self.scale)
    }

    /// A box in the problem's own coordinates.
    pub(super) fn restored(&self, sides: &[Enclosure]) -> Vec<Enclosure> {
        let side = |(side, origin)| &self.restored_length(side) + &Enclosure::point(origin);
        sides.iter().zip(&self.origin).map(side).collect()
    }
}
