//! The shapes and queries of verispline.
//!
//! Programs should depend on the crate `verispline`. What that does not export is no stable interface.

mod answer;
mod bisector;
mod boxes;
mod complex;
pub mod construct;
mod critical;
mod cubic;
mod curvature;
mod determinant;
mod feature;
mod hierarchy;
mod intersect;
mod net;
mod offset;
mod piecewise;
mod polynomials;
mod problem;
mod proximity;
mod range;
mod regularity;
mod reknot;
mod roots;
mod self_intersect;
mod settings;
mod shape;
mod slice;
mod solve;
mod stability;
mod sweep;
mod torn;
mod torus_sphere;
mod triple;
mod vector;
mod voronoi;

pub use answer::{Answer, Branch, Circle, Location, Place, Point, Section, Status, Summary, Undecided};
pub use bisector::Bisector;
pub use critical::{CriticalPoints, minimal_norm_system};
pub use cubic::{Cubic, Fit, Trace};
pub use curvature::{Bend, Cut, Isocurves, Region, Tool, ToolPath};
pub use feature::Feature;
pub use offset::{Cutter, Gouge, OffsetPatch, SafeRadius, Trim, Undercut};
pub use problem::{Constraint, Function, Problem, ProblemError, System};
pub use settings::Settings;
pub use shape::{Cone, Cylinder, Plane, Position, Shape, Sphere, Torus};
pub use stability::Stability;
pub use sweep::Sweep;
pub use torn::Torn;
pub use torus_sphere::torus_sphere_system;
pub use voronoi::{Cell, CellEdge, CellFace, CellVertex, Conic, VoronoiCell};
