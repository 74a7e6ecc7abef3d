//! Bernstein polynomials and tensor-product B-splines, polynomial and rational, over any [`Scalar`](crate::Scalar).
//!
//! Knots and parameters are exact. Coefficients are flat and row-major: the last parameter's index runs fastest.

mod bernstein;
mod bspline;
mod continuity;
mod error;
mod knots;
mod nurbs;
mod pieces;
mod power_basis;
mod product;
mod stencil;
mod tensor;

pub use bernstein::Bernstein;
pub use bspline::BSpline;
pub use continuity::Jump;
pub use error::SplineError;
pub use knots::Knots;
pub use nurbs::Nurbs;
pub use pieces::{Patch, Piece};

/// The highest degree that input, or degree raising, may ask for. It may rise.
pub const MAX_DEGREE: usize = 4096;

/// The most coefficients that input, a product, a sum or degree raising may ask for. It may rise.
pub const MAX_COEFFICIENTS: usize = 1 << 26;
