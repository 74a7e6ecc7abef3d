//! Proved roots, curves and intersections for freeform geometry.

pub use verispline_backends::Backend;
pub use verispline_formats::{InputError, Outcome, Query, Statements};
pub use verispline_geometry::{Answer, Problem, ProblemError, Settings, Status};
pub use verispline_kernel::{Enclosure, Limits, Rational};
