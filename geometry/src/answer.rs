//! What a query returns.

use verispline_kernel::solver::Topology;
use verispline_kernel::{Enclosure, Reason};

use crate::{Cut, Fit, Region};
use crate::{Gouge, OffsetPatch, SafeRadius, Trim};

/// What an [`Answer`] promises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The summary and every enclosure are proved for the exact input.
    Certified,
    /// All is proved outside the undecided boxes, and the summary holds only proved entries.
    #[default]
    Partial,
    /// A best guess in plain doubles.
    Unverified,
}

/// The numbers by which answers are compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The topology of the set.
    pub topology: Topology,
    /// For a point and a closed curve: `inside`, `outside` or `on`.
    pub side: Option<&'static str>,
    /// How often the curve winds anticlockwise around a point that is not on it.
    pub winding: Option<i64>,
    /// Whether a torn surface is as smooth off its tears as its knots promise.
    pub smooth: Option<bool>,
    /// For a torus with a sphere: how many whole circles the set contains.
    pub circles: Option<usize>,
    /// For a Voronoi cell: the rising indices of the sites that share a face with the base.
    pub neighbors: Option<Vec<usize>>,
    /// For a Voronoi cell: how many vertices it has off the walls of the box.
    pub vertices: Option<usize>,
    /// Whether the cutter gouges.
    pub undercut: Option<bool>,
    /// The number that was asked for. Unless the answer is partial, it is narrower than the tolerance.
    pub value: Option<Enclosure>,
    /// Whether a shape is free of self-intersections.
    pub free: Option<bool>,
    /// Whether a Jacobian determinant has one strict sign throughout.
    pub regular: Option<bool>,
    /// How many regions of a surface bend each way, in the order of [`Bend::ALL`](crate::Bend::ALL).
    pub regions: Option<[usize; 4]>,
    /// How many parts of a tool path are listed for the flat end, and for the ball end.
    pub cuts: Option<[usize; 2]>,
}

/// A notable point of the set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Point {
    /// A box around it.
    pub bounds: Vec<Enclosure>,
    /// How many branches leave it.
    pub branches: usize,
    /// Whether the Jacobian has less than full rank there, or the shapes are tangent.
    pub singular: bool,
    /// What it is, where that is proved.
    pub kind: Option<&'static str>,
    /// For an event: `birth`, `death`, `merge` or `split` as the parameter rises, where that is proved.
    pub change: Option<&'static str>,
    /// In an intersection: where it lies on each of the two shapes that has parameters.
    pub on: [Option<Location>; 2],
}

/// A place on a shape.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// A box around the parameters.
    pub parameters: Vec<Enclosure>,
}

/// A point of a shape at which a distance or radius is attained, to within the tolerance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The shape's place in the problem: 0 for `a` and 1 for `b`, or its index in `shapes`.
    pub shape: usize,
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// Its parameters, on a spline.
    pub parameters: Vec<Enclosure>,
    /// A box around it.
    pub bounds: Vec<Enclosure>,
    /// An estimate of how it lies: `normal`, `border`, `crease`, `point` or `along`.
    pub kind: &'static str,
}

/// A curve of the set between two notable points, or a closed loop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Branch {
    /// Whether it ends where it begins.
    pub closed: bool,
    /// Proved boxes that together cover it.
    pub enclosure: Vec<Vec<Enclosure>>,
    /// Estimated points along it, in order.
    pub path: Vec<Vec<f64>>,
    /// Whether it is proved to go to infinity. Its boxes, points and fits then stop at one of the [`Answer::windows`].
    pub unbounded: bool,
    /// In an intersection or a plane offset: the curve as splines, one stretch after the other. A seam or a new part begins a stretch.
    pub fits: Vec<Fit>,
}

/// A whole circle in the set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Circle {
    /// `profile`, `cross-section` or `villarceau`.
    pub kind: &'static str,
    /// Its centre.
    pub center: [Enclosure; 3],
    /// A unit normal of its plane.
    pub normal: [Enclosure; 3],
    /// Its radius.
    pub radius: Enclosure,
}

/// A place where a section of a sweep touches the other surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The sweep's parameter.
    pub parameter: Enclosure,
    /// A box around the point of contact.
    pub bounds: Vec<Enclosure>,
}

/// A box about which nothing is claimed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Undecided {
    /// The box.
    pub bounds: Vec<Enclosure>,
    /// Why.
    pub reason: Reason,
}

/// The result of a query. Boxes are in the problem's variables, or in space for shapes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// What it promises.
    pub status: Status,
    /// The counts.
    pub summary: Summary,
    /// The isolated points, in pairwise disjoint boxes within the tolerance.
    pub points: Vec<Point>,
    /// The ends, junctions and singular points that lie on curves.
    pub vertices: Vec<Point>,
    /// For a bounding box: the least and the greatest value of each coordinate.
    pub extent: Vec<[Enclosure; 2]>,
    /// The curves.
    pub branches: Vec<Branch>,
    /// One box for each pair of primitives whose curves or undecided boxes may reach infinity, and are cut off at it.
    pub windows: Vec<Vec<Enclosure>>,
    /// For a torus with a sphere: the name of the case. For critical points: `everywhere-degenerate`, if so.
    pub case: Option<&'static str>,
    /// For a torus with a sphere: a box around one point of each component.
    pub starts: Vec<Vec<Enclosure>>,
    /// For a torus with a sphere: the whole circles.
    pub circles: Vec<Circle>,
    /// `reduced` when a sweep's reduced equations gave the answer.
    pub method: Option<&'static str>,
    /// For a sweep with a surface: all critical sections, where they are proved. Each entry holds at least one.
    pub sections: Option<Vec<Section>>,
    /// For curvature: the regions.
    pub regions: Vec<Region>,
    /// For a tool path: its parts, pass by pass.
    pub cuts: Vec<Cut>,
    /// For a Voronoi cell: its faces, edges and vertices.
    pub cell: Option<crate::Cell>,
    /// For a distance: a point, and then those of the other shape that it is measured to. For a sphere: its contacts.
    pub places: Vec<Place>,
    /// For a distance: an estimate of why it is extreme there.
    pub event: Option<&'static str>,
    /// For an enclosing sphere: a box around its centre.
    pub center: Option<Vec<Enclosure>>,
    /// For the offset of a surface: the trimming curves in its parameters, one for each branch.
    pub trims: Vec<Trim>,
    /// For the offset of a surface: patches that cover its kept part.
    pub patches: Vec<OffsetPatch>,
    /// For an undercut: a position that shows it.
    pub gouge: Option<Gouge>,
    /// For a ball cutter: the largest size that does not gouge.
    pub safe_radius: Option<SafeRadius>,
    /// Empty unless the status is partial.
    pub undecided: Vec<Undecided>,
    /// In an intersection: where the search failed, in the parameters of each of the two shapes that has any.
    pub undecided_on: [Vec<Location>; 2],
    /// How many cells the solver examined.
    pub cells: u64,
}
