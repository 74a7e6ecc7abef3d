//! The numeric trait, spline algebra and subdivision solver of verispline.
//!
//! Input is exact: [`Rational`] numbers, knots and [`Polynomial`]s. Work is done in any [`Scalar`].

mod algebraic;
mod block;
mod enclosure;
mod evidence;
mod limits;
mod lines;
mod polynomial;
mod profile;
mod scalar;
pub mod solver;
pub mod spline;

pub use algebraic::Algebraic;
pub use block::{Block, Clip, FromDoubles, IntegerRows, Ratio, Side, Sketch};
pub use enclosure::Enclosure;
pub use evidence::{Claim, Evidence, Guessed, Proved};
pub use limits::{Limits, Meter, Reason};
pub use lines::Lines;
pub use polynomial::Polynomial;
pub use profile::{Profile, Rung};
pub use rug::{Integer, Rational};
pub use scalar::{Scalar, Sign};
