//! The solver's answer.

use std::sync::Arc;

use super::face::Face;
use super::findings::Cover;
use super::{Axis, Topology, Undecided};
use crate::Enclosure;

/// A solution set as a graph. What it says holds outside the boxes in `undecided`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The counts, all `None` while a box is undecided.
    pub topology: Topology,
    /// The isolated points, ends, junctions and singular points, in lexicographic order of their boxes.
    pub vertices: Vec<Vertex>,
    /// The curves between them.
    pub branches: Vec<Branch>,
    /// Where the search failed. An arithmetic that only guesses lists nothing here, unless it was stopped.
    pub undecided: Vec<Undecided>,
    /// How many cells were examined.
    pub cells: u64,
}

/// A notable point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vertex {
    /// A box around it. Those of isolated points are pairwise disjoint, and within the tolerance.
    pub bounds: Vec<Enclosure>,
    /// A patch that holds the box.
    pub patch: Vec<usize>,
    /// How many branches leave it; 0 when it is isolated.
    pub branches: usize,
    /// Whether the Jacobian has less than full rank there.
    pub singular: bool,
    /// Its exact coordinates, where the proof found them.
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
    pub patch: Vec<usize>,
    /// Estimated points along it, both ends included.
    pub path: Vec<Vec<f64>>,
    /// An axis along which it is strictly monotone, and with a regular Jacobian in the others, if one is known.
    pub monotone: Option<usize>,
    /// Whether all its points are singular.
    pub singular: bool,
    pub(crate) cover: Cover,
    pub(crate) axes: Arc<[Axis]>,
}

impl Segment {
    /// A proved box around it.
    pub fn enclosure(&self) -> Vec<Enclosure> {
        match &self.cover {
            Cover::Cell(spans) => Face::of_patch(&self.patch).region(spans, &self.axes),
            Cover::Exact(region) => region.clone(),
        }
    }
}
