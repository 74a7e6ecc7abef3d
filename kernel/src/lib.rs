//! The numeric trait, spline algebra and subdivision solver of verispline.
//!
//! Input is exact: [`Rational`] numbers, knots and [`Polynomial`]s. Work is done in any [`Scalar`].
//!
//! What this reference shows keeps working in later releases. Items that it hides serve verispline's other crates, and
//! may change in any release.

mod algebraic;
mod basis_change;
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

pub use enclosure::Enclosure;
pub use evidence::{Claim, Evidence, Guessed, Proved};
pub use limits::{Limits, Reason};
pub use polynomial::Polynomial;
pub use rug::{Integer, Rational};
pub use scalar::{Scalar, Sign};

#[doc(hidden)]
pub use self::{
    algebraic::Algebraic,
    block::{Block, Clip, FromDoubles, IntegerRows, Ratio, Side, Sketch},
    limits::Meter,
    lines::Lines,
    profile::{Profile, Rung},
};
