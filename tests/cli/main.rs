//! The command, run as a user runs it.

mod certify;
mod errors;
mod intersect;
mod sandbox;
mod solve;
