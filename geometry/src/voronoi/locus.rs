//! The points of the cell where given sites are all as near as the base.

use verispline_kernel::Rational;
use verispline_kernel::solver::{Branch, Segment, Solution};

use super::conditions::Conditions;
use super::site::Side;

/// Which sites are tied with the base.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tie {
    /// Rising.
    pub(super) sites: Vec<usize>,
    /// Whether the distance is zero, so that they all pass through the point.
    pub(super) is_on_base: bool,
}

impl Tie {
    pub(super) fn face(site: usize) -> Tie {
        Tie { sites: vec![site], is_on_base: false }
    }

    /// 1 for a face, 2 for an edge, 3 for a vertex.
    pub(super) fn order(&self) -> usize {
        self.sites.len() + usize::from(self.is_on_base)
    }
}

/// A tie with a side for each site, and its solutions.
pub(super) struct Locus {
    pub(super) tie: Tie,
    pub(super) sides: Vec<Side>,
    /// The other sites that must be no nearer than the base, in the order of the first inequalities.
    pub(super) bystanders: Vec<usize>,
    pub(super) conditions: Conditions,
    pub(super) solution: Solution,
}

impl Locus {
    pub(super) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.solution.branches.iter().flat_map(|branch| &branch.segments)
    }
}

/// The plane in which one coordinate has a value.
pub(super) type Slice = (usize, Rational);

pub(super) fn is_in_wall(segment: &Segment) -> bool {
    segment.walls.iter().any(Option::is_some)
}

/// Whether some part of a branch is regular and lies in no wall.
pub(super) fn shows_face(branch: &Branch) -> bool {
    branch.segments.iter().any(|segment| !segment.singular && !is_in_wall(segment))
}
