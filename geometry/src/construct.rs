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

mod curves;
mod motion;
mod round;

pub use curves::constant;
pub(crate) use curves::{aligned, joined};
pub use motion::{moved, ruled, swept};
pub(crate) use round::reflected_axes;
pub use round::{circle, sphere, torus};
