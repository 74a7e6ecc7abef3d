//! The arithmetics and the exact algebra of verispline.
//!
//! Of this crate, only what the crate `verispline` exports keeps working in later releases.

mod algebra;
mod backend;
mod ball;
mod dispatch;
mod double;
mod doubles;
mod exact;
mod interval;
mod ladder;
mod mpfr;
mod operators;

pub use algebra::Algebra;
pub use backend::{Backend, UnknownBackend};
pub use ball::Ball;
pub use dispatch::Visitor;
pub use double::Double;
pub use exact::Exact;
pub use interval::Interval;
pub use mpfr::Mpfr;
