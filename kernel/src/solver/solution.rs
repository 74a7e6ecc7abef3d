//! The solver's answer.

use std::sync::Arc;

use super::findings::Cover;
use super::{Topology, Undecided};
use crate::{Enclosure, Side};

/// A solution set as a graph. What it says holds outside the boxes in `undecided`.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let x = Polynomial::variable(1, 0);
/// # let piece = Piece { equations: vec![&x.power(2) - &Polynomial::constant(1, 2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(0, 2)], piece).unwrap();
/// // The system is x² = 2 on [0, 2].
/// let solution = solve::<Rational>(&system, &(), &Options::default()).proved();
/// assert!(solution.undecided.is_empty());
/// assert_eq!(solution.topology.points, Some(1));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The counts, all `None` while a box is undecided.
    pub topology: Topology,
    /// The isolated points, ends, junctions, singular points, and points where a curve meets the border.
    pub vertices: Vec<Vertex>,
    /// The curves between them.
    #[doc(hidden)]
    pub branches: Vec<Branch>,
    /// Where the search failed. An arithmetic that only guesses lists nothing here, unless it was stopped.
    pub undecided: Vec<Undecided>,
    /// How many cells were examined.
    #[doc(hidden)]
    pub cells: u64,
}

/// A notable point.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let x = Polynomial::variable(1, 0);
/// # let piece = Piece { equations: vec![&x.power(2) - &Polynomial::constant(1, 2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(0, 2)], piece).unwrap();
/// // The system is x² = 2 on [0, 2].
/// let solution = solve::<Rational>(&system, &(), &Options::default()).proved();
/// let root = &solution.vertices[0];
/// assert!(root.bounds[0].power(2).contains(&2.into()) && root.branches == 0 && !root.singular);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vertex {
    /// A box around it. Those of isolated points are pairwise disjoint, and within the tolerance.
    pub bounds: Vec<Enclosure>,
    /// The patch in whose coordinates the box is.
    #[doc(hidden)]
    pub patch: usize,
    /// Whether it lies on the border of the whole domain.
    pub is_on_border: bool,
    /// How many branches leave it; 0 when it is isolated.
    pub branches: usize,
    /// Whether the Jacobian has less than full rank there.
    pub singular: bool,
    /// Its exact coordinates, where the proof found them.
    #[doc(hidden)]
    pub exact: Option<Vec<crate::Algebraic>>,
}

/// A curve with no vertex inside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    /// The vertices at its start and end. An end has none on a plain loop, at an undecided box, and where a strict
    /// inequality removes the point.
    pub ends: [Option<usize>; 2],
    /// Whether it ends where it starts.
    pub closed: bool,
    /// Its parts, in order.
    pub segments: Vec<Segment>,
}

/// A part of a branch within one patch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segment {
    /// The patch.
    pub patch: usize,
    /// Estimated points along it, both ends included.
    pub path: Vec<Vec<f64>>,
    /// An axis along which it is strictly monotone, and with a regular Jacobian in the others, if one is known.
    pub monotone: Option<usize>,
    /// For each end, the axis of the wall that the curve crosses there. The estimate of such an end is exact along that
    /// axis and may be rough along the others; any other end is estimated closely.
    pub crossed: [Option<usize>; 2],
    /// Whether all its points are singular.
    pub singular: bool,
    /// For each axis, the wall of the patch in which it lies; empty when it lies in none.
    pub walls: Vec<Option<Side>>,
    pub(crate) cover: Cover,
    pub(crate) domain: Arc<[Enclosure]>,
}

impl Segment {
    /// A proved box around it.
    pub fn enclosure(&self) -> Vec<Enclosure> {
        match &self.cover {
            Cover::Cell(spans) => spans.iter().zip(&*self.domain).map(|(span, side)| span.enclosure(side)).collect(),
            Cover::Exact(region) => region.clone(),
        }
    }

    /// Proved bounds along one axis, as fractions of the patch's side. Far cheaper than [`Segment::enclosure`].
    pub fn fractions(&self, axis: usize) -> [f64; 2] {
        match &self.cover {
            Cover::Cell(spans) => spans[axis].doubles(),
            Cover::Exact(region) => {
                let side = &self.domain[axis];
                let offsets = &region[axis] - &Enclosure::point(side.lo());
                (&offsets * &Enclosure::point(side.width().recip())).to_doubles().map(|end| end.clamp(0.0, 1.0))
            }
        }
    }
}
