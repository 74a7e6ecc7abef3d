//! The solver's hot operations, on all coefficients of a system at once.

mod dense;

use std::ops::Range;

use rug::{Integer, Rational};

use crate::Lines;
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

/// A block as doubles: coefficient `k` of row `i` lies within `radii[i]` of `midpoints[i·width + k]`.
///
/// Midpoints are finite and at most 2⁵¹² in size; a row that cannot keep to that has an infinite radius.
#[derive(Clone, Copy, Debug)]
pub struct Sketch<'a> {
    /// All rows, one after the other.
    pub midpoints: &'a [f64],
    /// One for each row, never NaN.
    pub radii: &'a [f64],
}

/// Makes a block from doubles with error bounds, which may be of any size or not finite. There is at least one row.
pub type FromSketch = fn(Sketch<'_>) -> Box<dyn Block>;

/// Rows of Bernstein coefficients in some arithmetic.
///
/// After any operation, a row may be multiplied by a positive number, and a constant may be moved from one of its
/// summands to another: neither changes the sign of its polynomial anywhere. Rows are never mixed but by `combine`.
pub trait Block: Send + Sync {
    /// A copy.
    fn duplicate(&self) -> Box<dyn Block>;

    /// The rows as doubles. The solver draws every conclusion from this.
    fn sketch(&self) -> Sketch<'_>;

    /// Keeps one part of a de Casteljau split of `lines`, in every row.
    fn clip(&mut self, lines: Lines, at: Ratio, keep: Side);

    /// Keeps the lower part of a de Casteljau split of `lines`, and returns the upper one.
    fn split(&mut self, lines: Lines, at: Ratio) -> Box<dyn Block> {
        let mut upper = self.duplicate();
        upper.clip(lines, at, Side::Upper);
        self.clip(lines, at, Side::Lower);
        upper
    }

    /// The block whose rows keep only the given columns, which form the given summands.
    fn select(&self, columns: &[usize], summands: &[Range<usize>]) -> Box<dyn Block>;

    /// The product of a square row-major matrix of finite `weights` with the rows as `sketch` shows them.
    fn combine(&self, weights: &[f64]) -> Box<dyn Block>;

    /// The work of one multiplication and addition, in hundredths of the units of [`Meter`](crate::Meter).
    fn cost(&self) -> u64;

    /// Roughly how many bytes it holds.
    fn bytes(&self) -> usize;
}
