//! Proved roots, curves and intersections for freeform geometry.
//!
//! A [`Query`] holds an exact problem, read from equations or from JSON. Running it on a [`Backend`] gives an
//! [`Outcome`], whose [`Answer`] is a theorem about the input when its [`Status`] is certified.
//!
//! ```
//! use verispline::{Backend, Limits, Query, Status};
//!
//! let query = Query::from_json(
//!     r#"{"op": "intersect",
//!         "a": {"type": "torus", "center": [0, 0, 0], "axis": [0, 0, 1], "major": 3, "minor": 1},
//!         "b": {"type": "sphere", "center": [4.1, 0, 0], "radius": 0.1}}"#,
//! )?;
//! let answer = query.run(Backend::Auto, Limits::default())?.answer;
//! assert_eq!(answer.status, Status::Certified);
//! assert_eq!(answer.summary.topology.points, Some(1));
//! assert!(answer.points[0].bounds[0].contains(&4.into()));
//! # Ok::<(), verispline::InputError>(())
//! ```
//!
//! [`Query::solve`] takes equations as text. A [`Problem`] can also be built from [`shape`]s or a [`System`], and run
//! with [`Settings`]. To compute in a number type of your own, depend on `verispline-kernel`.

pub use verispline_backends::Backend;
pub use verispline_formats::{Export, InputError, Inventory, Margin, Outcome, Picture, Query, Statements};
pub use verispline_geometry::{
    Answer, Branch, Circle, Constraint, Feature, Function, Place, Point, Problem, ProblemError, Section, Settings,
    Stability, Status, Summary, System, Undecided,
};
pub use verispline_geometry::{Bend, Cut, Isocurves, Region, Tool, ToolPath};
pub use verispline_geometry::{Bisector, Cell, CellEdge, CellFace, CellVertex, Conic, VoronoiCell};
pub use verispline_kernel::solver::{Count, Topology};
pub use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason};

/// The shapes that problems take.
pub mod shape {
    pub use verispline_geometry::{Cone, Cylinder, Plane, Position, Shape, Sphere, Sweep, Torn, Torus, construct};
    pub use verispline_kernel::spline::{Knots, Nurbs, SplineError};
}
