//! The numbers that describe a solution set.

/// A number of points, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// So many.
    Finite(usize),
    /// A whole curve or more.
    Infinite,
}

/// What is known of a set. An entry is `None` when it is not proved, or has no meaning for the set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topology {
    /// -1 empty, 0 points, 1 curves, 2 surfaces.
    pub dimension: Option<i32>,
    /// Connected components, isolated points included.
    pub components: Option<usize>,
    /// Isolated points.
    pub points: Option<usize>,
    /// Independent cycles.
    pub loops: Option<usize>,
    /// Points of the set where exactly one branch leaves.
    pub ends: Option<usize>,
    /// The sorted branch counts of the points where three or more leave.
    pub junctions: Option<Vec<usize>>,
    /// Points where the Jacobian has less than full rank.
    pub singular: Option<Count>,
}
