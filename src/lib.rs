//! Proved roots, curves and intersections for freeform geometry.
//!
#![doc = include_str!("../docs/library.md")]

pub use verispline_backends::Backend;
pub use verispline_formats::{Export, InputError, Inventory, Margin, Outcome, Picture, Query, Statements};
pub use verispline_geometry::{
    Answer, Branch, Circle, Constraint, Feature, Function, Place, Point, Problem, ProblemError, Section, Settings,
    Stability, Status, Summary, System, Undecided,
};
pub use verispline_geometry::{Bend, Cut, Isocurves, Region, Tool, ToolPath};
pub use verispline_geometry::{Bisector, Cell, CellEdge, CellFace, CellVertex, Conic, VoronoiCell};
pub use verispline_geometry::{CriticalPoints, Cubic, Fit, Location, Trace};
pub use verispline_geometry::{Cutter, Gouge, OffsetPatch, SafeRadius, Trim, Undercut};
pub use verispline_kernel::solver::{Count, Topology};
pub use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason};

/// The shapes that problems take.
pub mod shape {
    pub use verispline_geometry::{Cone, Cylinder, Plane, Position, Shape, Sphere, Sweep, Torn, Torus, construct};
    pub use verispline_kernel::spline::{Knots, Nurbs, SplineError};
}
