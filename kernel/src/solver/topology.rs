//! The numbers that describe a solution set.

/// A number of points, which may be infinite.
///
/// ```
/// # use verispline_kernel::solver::*;
/// let is_smooth = |topology: &Topology| topology.singular == Some(Count::Finite(0));
/// let mut touching = Topology::default();
/// touching.singular = Some(Count::Infinite);
/// assert!(!is_smooth(&touching));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// So many.
    Finite(usize),
    /// A whole curve or more.
    Infinite,
}

/// What is known of a set. An entry is `None` when it is not proved, or has no meaning for the set.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
/// # let piece = Piece { equations: vec![&y - &x.power(2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(-1, 1), Enclosure::new(-2, 2)], piece).unwrap();
/// # let topology = solve::<Rational>(&system, &(), &Options::default()).proved().topology;
/// // Of the parabola y = x² in a box.
/// assert_eq!((topology.dimension, topology.components), (Some(1), Some(1)));
/// assert_eq!((topology.ends, topology.loops, topology.singular), (Some(2), Some(0), Some(Count::Finite(0))));
/// ```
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
