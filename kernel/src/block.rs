//! The solver's hot operations, on all coefficients of a system at once.

mod dense;

use std::ops::Range;

use rug::{Integer, Rational};

use crate::{Limits, Lines};
pub(crate) use dense::Dense;

/// Exact Bernstein coefficients of some equations, one row each, every row up to a positive factor of its own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct IntegerRows {
    /// The rows, all of one length and none empty.
    pub rows: Vec<Vec<Integer>>,
    /// A row is the sum of tensors in disjoint sets of variables. These are their places within the row.
    pub summands: Vec<Range<usize>>,
}

/// The place `below / (below + above)` in the unit interval. Both parts are positive and their sum fits 63 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    /// The share of the interval below the place.
    pub below: u64,
    /// The share above it.
    pub above: u64,
}

impl Ratio {
    /// The place as a fraction.
    pub fn to_rational(self) -> Rational {
        Rational::from((self.below, self.below + self.above))
    }
}

/// One end of an interval, or one part of a split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Towards smaller coordinates.
    Lower,
    /// Towards larger coordinates.
    Upper,
}

/// One part of a de Casteljau split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clip {
    /// The lines that are split.
    pub lines: Lines,
    /// Where.
    pub at: Ratio,
    /// The part that is kept.
    pub keep: Side,
}

/// A block as doubles: each coefficient of row `i` lies within `radii[i]` of its midpoint.
///
/// Midpoints are finite and at most 2⁵¹² in size; a row that cannot keep to that has an infinite radius.
#[derive(Clone, Copy, Debug)]
pub struct Sketch<'a> {
    /// Panels of [`Sketch::lanes`] rows, the last one padded. Within a panel the rows are interleaved, so that one
    /// vector instruction serves them all.
    pub midpoints: &'a [f64],
    /// One for each row, never NaN.
    pub radii: &'a [f64],
}

impl<'a> Sketch<'a> {
    /// How many rows share a panel in a block of so many rows.
    pub fn lanes(rows: usize) -> usize {
        rows.min(8).next_power_of_two()
    }

    /// How many midpoints a block of so many rows has for each column.
    pub fn padded_rows(rows: usize) -> usize {
        if rows <= 8 { Self::lanes(rows).min(8 * rows) } else { rows.next_multiple_of(8) }
    }

    /// The places of one row's midpoints, in a block of `rows` rows of `width` coefficients.
    pub fn places(rows: usize, width: usize, row: usize) -> impl Iterator<Item = usize> {
        let (lanes, first) = (Self::lanes(rows), row / 8 * 8 * width + row % 8);
        (0..width).map(move |column| first + column * lanes)
    }

    /// The midpoints of one row.
    pub fn row(self, row: usize) -> impl Iterator<Item = f64> + 'a {
        let rows = self.radii.len();
        Self::places(rows, self.midpoints.len() / Self::padded_rows(rows), row).map(move |place| self.midpoints[place])
    }
}

/// Makes a block from one or more rows of doubles, one after the other, and a bound on each row's errors. The numbers
/// may be of any size, or not finite.
pub type FromDoubles = fn(&[f64], &[f64]) -> Box<dyn Block>;

/// Rows of Bernstein coefficients in some arithmetic.
///
/// After any operation, a row may be multiplied by a positive number, and a constant may be moved from one of its
/// summands to another: neither changes the sign of its polynomial anywhere. Rows are never mixed but by `combine`.
pub trait Block: Send + Sync {
    /// A copy.
    fn duplicate(&self) -> Box<dyn Block>;

    /// The rows as doubles. The solver draws every conclusion from this.
    fn sketch(&self) -> Sketch<'_>;

    /// Applies the clips in turn, to every row.
    fn clip(&mut self, clips: &[Clip]);

    /// Keeps the lower part of a de Casteljau split of `lines`, and returns the upper one.
    fn split(&mut self, lines: Lines, at: Ratio) -> Box<dyn Block> {
        let mut upper = self.duplicate();
        upper.clip(&[Clip { lines, at, keep: Side::Upper }]);
        self.clip(&[Clip { lines, at, keep: Side::Lower }]);
        upper
    }

    /// The block whose rows keep only the given columns, which form the given summands.
    fn select(&self, columns: &[usize], summands: &[Range<usize>]) -> Box<dyn Block>;

    /// The product of a square row-major matrix of finite `weights` with the rows as `sketch` shows them.
    fn combine(&self, weights: &[f64]) -> Box<dyn Block>;

    /// Allows this block, and those made from it, to drop a long operation once `limits` say to stop. Their radii are
    /// infinite from then on.
    fn watch(&mut self, _limits: &Limits) {}

    /// The work of one multiplication and addition, in hundredths of the units of [`Meter`](crate::Meter).
    fn cost(&self) -> u64;

    /// Roughly how many bytes it holds.
    fn bytes(&self) -> usize;
}
