//! Constructions of splines from other splines and from primitives, in any arithmetic.
//!
//! Coordinates are of any [`Scalar`](verispline_kernel::Scalar) type, whose context is the last argument: `&()` for
//! all backends but `Mpfr`. Whatever lies in a domain, and the axis and angle of a turn, are exact. In rationals, so is
//! the result:
//!
//! ```
//! use verispline_geometry::construct::{self, Turn};
//! use verispline_kernel::Rational;
//!
//! let [start, origin, diagonal] = [[1, 0, 0], [0, 0, 0], [1, 1, 1]].map(|each| each.map(Rational::from));
//! let third = Turn::Degrees(120.into());
//! let arc = construct::revolved(&construct::point(&start, &())?, &origin, &diagonal, &third, &())?.exact()?;
//! assert_eq!(arc.evaluate(&[(120, 90).into()])?, [0, 1, 0]);
//! # Ok::<(), verispline_geometry::ProblemError>(())
//! ```
//!
//! In intervals or balls it encloses the exact result for all operands within those given. Where that needs a sign or
//! an equality which the arithmetic cannot tell, the error says so.
//!
//! ```
//! use verispline_backends::Ball;
//! use verispline_geometry::construct;
//! use verispline_kernel::{Rational, Scalar};
//!
//! let tenths = |count: i32| Ball::from_rational(&Rational::from((count, 10)), &());
//! let circle = construct::circle(&[tenths(1), tenths(2)], &tenths(3), None, &())?.exact()?;
//! let top = circle.evaluate(&[1.into()])?;
//! assert!(top[1].enclosure().unwrap().contains(&(1, 2).into()));
//!
//! let [a, b, c] = [1, 2, 3].map(|k| [tenths(k), tenths(k)]);
//! assert!(construct::arc([&a, &b, &c], &()).unwrap_err().cause.contains("cannot tell"));
//! # Ok::<(), verispline_geometry::ProblemError>(())
//! ```

mod bezier;
mod blend;
mod boolean_sum;
mod composition;
mod conic;
mod curves;
mod field;
mod fraction;
mod frame;
mod known;
mod loft;
mod motion;
mod normalization;
mod parameters;
mod primitive;
mod revolution;
mod rounded;
mod size;

use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

pub use blend::{CrossTangent, Rail, blend};
pub use boolean_sum::{boolean_sum, tube_volume};
pub use composition::composed;
pub(crate) use composition::{Stretch, along, assembled, homogeneous, hull};
pub use conic::{arc, conic, ellipse};
pub use curves::constant;
pub(crate) use curves::{aligned, joined};
pub use field::{cross, curvature_vector, derivative, dot, gaussian_curvature, normal, product, sum};
pub(crate) use frame::reflected_axes;
pub(crate) use known::{are_same, first_jump};
pub use loft::{extruded, hermite, interpolated};
pub(crate) use motion::moved;
pub use motion::{ruled, swept};
pub use parameters::{iso, permuted, point, refined, region, reversed, transformed};
pub use primitive::{circle, cuboid, form};
pub(crate) use revolution::unit_circle;
pub use revolution::{Turn, revolved};
pub(crate) use rounded::BITS;
pub use rounded::{Rounded, Rounding};
pub(crate) use size::check_operand;

/// A spline, or what is wrong with its data. The error's place is a field of the shape in a problem file.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let no_corner: construct::Built = construct::cuboid(&[], &[], &());
/// assert_eq!(no_corner.unwrap_err().place, "to");
/// ```
pub type Built<S = Rational> = Result<Nurbs<S>, crate::ProblemError>;
