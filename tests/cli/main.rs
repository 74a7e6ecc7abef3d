//! The command, run as a user runs it.

mod build;
mod certificates;
mod certify;
mod critical;
mod errors;
mod files;
mod intersect;
mod manual;
mod offset;
mod pictures;
mod sandbox;
mod schema;
mod solve;
mod stability;
mod stored;
mod stress;
mod studies;
mod swept;
mod terminal;
