//! Exact constructions of splines from other splines and from primitives.
//!
//! ```
//! use verispline_geometry::construct;
//! use verispline_kernel::Rational;
//!
//! let apex = construct::constant(&[0, 0, 2].map(Rational::from))?;
//! let cone = construct::ruled(&construct::circle(), &apex)?;
//! assert_eq!(cone.evaluate(&[(1, 2).into(), (1, 2).into()])?, [(3, 10), (2, 5), (1, 1)].map(Rational::from));
//! # Ok::<(), verispline_kernel::spline::SplineError>(())
//! ```

mod blend;
mod boolean_sum;
mod composition;
mod conic;
mod curves;
mod field;
mod fraction;
mod loft;
mod motion;
mod parameters;
mod primitive;
mod round;

use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

pub use blend::{CrossTangent, Rail, blend};
pub use boolean_sum::{boolean_sum, tube_volume};
pub use composition::composed;
pub(crate) use composition::{Stretch, assembled, homogeneous, stretches};
pub use conic::{arc, conic, ellipse, revolved};
pub use curves::constant;
pub(crate) use curves::{aligned, joined};
pub use field::{cross, curvature_vector, derivative, dot, gaussian_curvature, normal, product, sum};
pub use loft::{extruded, hermite, interpolated};
pub use motion::{moved, ruled, swept};
pub use parameters::{permuted, point, refined, reversed, transformed};
pub use primitive::{circle_about, cuboid, form};
pub(crate) use round::reflected_axes;
pub use round::{circle, sphere, torus};

/// An exact spline, or what is wrong with its data. The error's place is a field of the shape in a problem file.
pub type Built = Result<Nurbs<Rational>, crate::ProblemError>;
