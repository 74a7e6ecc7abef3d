//! The shapes and queries of verispline.

mod answer;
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
mod piecewise;
mod problem;
mod regularity;
mod reknot;
mod roots;
mod self_intersect;
mod settings;
mod shape;
mod slice;
mod solve;
mod sweep;
mod torn;
mod torus_sphere;

pub use answer::{Answer, Branch, Circle, Location, Point, Section, Status, Summary, Undecided};
pub use critical::{CriticalPoints, minimal_norm_system};
pub use cubic::{Cubic, Fit, Trace};
pub use curvature::{Bend, Cut, Isocurves, Region, Tool, ToolPath};
pub use feature::Feature;
pub use problem::{Constraint, Function, Problem, ProblemError, System};
pub use settings::Settings;
pub use shape::{Cone, Cylinder, Plane, Position, Shape, Sphere, Torus};
pub use sweep::Sweep;
pub use torn::Torn;
pub use torus_sphere::torus_sphere_system;
