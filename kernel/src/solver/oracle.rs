//! The exact algebra that the solver calls where enclosures cannot decide.

use super::{Maps, Piece};
use crate::{Algebraic, Enclosure, Meter, Polynomial, Reason, Side, Sign};

/// Decides solution sets exactly. Every method is deterministic, and stops with the meter's reason when it fails.
pub trait Oracle: Sync {
    /// The solution set of `piece` within each of the closed `cells`, in their order.
    ///
    /// Every side of a cell has positive width. Each of `pins` that lies in the closure of a cell's set becomes a
    /// vertex of it; the others are ignored.
    fn decide(
        &self,
        piece: &Piece,
        cells: &[Vec<Enclosure>],
        pins: &[Vec<Algebraic>],
        meter: &Meter,
    ) -> Result<Vec<ExactSet>, Reason>;

    /// Where two maps agree on their whole box, as in [`Oracle::decide`]; `None` if their form is of no help.
    ///
    /// A wall that a map takes to one point may stand for that point: edges within it then only join its vertices, and
    /// an edge that arrives there may end at any of them.
    fn decide_maps(&self, _maps: &Maps, _pins: &[Vec<Algebraic>], _meter: &Meter) -> Result<Option<ExactSet>, Reason> {
        Ok(None)
    }

    /// The sign of `polynomial` at `point`.
    fn sign(&self, polynomial: &Polynomial, point: &[Algebraic], meter: &Meter) -> Result<Sign, Reason>;

    /// An interval around the number, narrower than `2^−bits`.
    fn enclose(&self, number: &Algebraic, bits: u32, meter: &Meter) -> Result<Enclosure, Reason>;

    /// Whether two numbers are the same.
    fn equal(&self, a: &Algebraic, b: &Algebraic, meter: &Meter) -> Result<bool, Reason>;
}

/// A solution set within a closed cell, as a graph.
///
/// Vertices are distinct points. Among them are all isolated points, ends and junctions, all singular points that are
/// not inside a singular edge, and all points where an edge meets a wall of the cell in which it does not lie. There
/// may be more, but none inside an edge, and each is a point of the set or the end of an edge.
#[derive(Clone, Debug, Default)]
pub struct ExactSet {
    /// The vertices.
    pub vertices: Vec<ExactVertex>,
    /// The edges: disjoint open arcs that lie in the set.
    pub edges: Vec<ExactEdge>,
    /// Connected two-dimensional parts, each as the included vertices in its closure, of which it has at least one.
    /// When there are any, only connectivity is described; then every part of the set on a wall is still given as
    /// edges and vertices, and each such edge has an included end, so that neighbouring cells can be joined.
    pub sheets: Vec<Vec<usize>>,
}

/// A vertex of an [`ExactSet`].
#[derive(Clone, Debug)]
pub struct ExactVertex {
    /// Its coordinates.
    pub point: Vec<Algebraic>,
    /// False for the end of an edge that a strict inequality removes.
    pub included: bool,
    /// Whether it is singular, as [`Piece`] defines that.
    pub singular: bool,
}

/// An edge of an [`ExactSet`].
#[derive(Clone, Debug)]
pub struct ExactEdge {
    /// Indices of its vertices.
    pub ends: [usize; 2],
    /// For each axis, the wall of the cell in which the whole edge lies, if any.
    pub walls: Vec<Option<Side>>,
    /// Whether all its points are singular. Otherwise none is.
    pub singular: bool,
    /// A proved box around it.
    pub enclosure: Vec<Enclosure>,
    /// Estimated points along it from `ends[0]` to `ends[1]`, both included, for drawing.
    pub path: Vec<Vec<f64>>,
}
