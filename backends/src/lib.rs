//! The arithmetics and the exact algebra of verispline.

mod backend;

pub use backend::{Backend, UnknownBackend};
