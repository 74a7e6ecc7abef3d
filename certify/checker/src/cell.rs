//! Closed boxes in a patch's coordinates.

use rug::Rational;

/// Its lower and upper end.
pub type Interval = [Rational; 2];

/// A closed box. A side may be a single value, as on a face.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub sides: Vec<Interval>,
    /// For each axis, whether the lower and the upper face are proved to hold no solution.
    pub(crate) clear: Vec<[bool; 2]>,
}

impl Cell {
    pub fn new(sides: Vec<Interval>) -> Self {
        Cell { clear: vec![[false; 2]; sides.len()], sides }
    }

    pub fn unit(axes: usize) -> Self {
        Cell::new(vec![[0.into(), 1.into()]; axes])
    }

    pub fn width(&self, axis: usize) -> Rational {
        Rational::from(&self.sides[axis][1] - &self.sides[axis][0])
    }

    pub fn middle(&self, axis: usize) -> Rational {
        Rational::from(&self.sides[axis][1] + &self.sides[axis][0]) >> 1
    }

    pub fn is_free(&self, axis: usize) -> bool {
        self.sides.get(axis).is_some_and(|[lo, hi]| lo != hi)
    }

    /// The axes along which it has some width.
    pub fn free(&self) -> Vec<usize> {
        (0..self.sides.len()).filter(|&axis| self.is_free(axis)).collect()
    }

    /// The parts below and above a value strictly within a side.
    pub fn split(&self, axis: usize, at: &Rational) -> [Cell; 2] {
        [1, 0].map(|end| {
            let mut half = self.clone();
            (half.sides[axis][end], half.clear[axis][end]) = (at.clone(), false);
            half
        })
    }

    pub fn slice(&self, axis: usize, at: &Rational) -> Cell {
        let mut slice = Cell::new(self.sides.clone());
        slice.sides[axis] = [at.clone(), at.clone()];
        slice
    }

    /// Whether each side of `inner` is a single value in this cell's side, or lies strictly within that.
    ///
    /// For a point in `inner`, it is then known exactly on which faces it lies.
    pub fn holds(&self, inner: &Cell) -> bool {
        let holds =
            |([lo, hi], [a, b]): (&Interval, &Interval)| if a == b { lo <= a && a <= hi } else { lo < a && b < hi };
        self.sides.iter().zip(&inner.sides).all(holds)
    }

    /// The axes with a face on which lies a point that this cell holds.
    pub fn walls_of(&self, point: &Cell) -> Vec<usize> {
        (0..self.sides.len()).filter(|&axis| self.sides[axis].contains(&point.sides[axis][0])).collect()
    }

    pub fn meets(&self, other: &Cell) -> bool {
        boxes_meet(&self.sides, &other.sides)
    }
}

pub fn boxes_meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
}

/// The binary digits of the numerator less those of the denominator: within one of `log₂ |value|`.
pub fn magnitude(value: &Rational) -> i32 {
    value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32
}
