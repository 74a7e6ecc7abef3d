//! The subdivision solver.

mod oracle;
mod system;
mod topology;

pub use oracle::{ExactEdge, ExactSet, ExactVertex, Oracle};
pub use system::{Inequality, Piece};
pub use topology::{Count, Topology};
