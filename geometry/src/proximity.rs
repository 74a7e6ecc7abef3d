//! Least and greatest distances: `distance`, `hausdorff` and `enclosing-sphere`.
//!
//! Exact points of the shapes bound a value from one side. Branch and bound over cells bounds it from the other: by
//! hulls of control points, by the flats and spheres that tiles lie on, and by Taylor models in the chosen arithmetic.
//! docs/distances.md states the bounds.

mod arithmetic;
mod bezier;
mod bounds;
mod carrier;
mod cell;
mod centred;
mod cones;
mod cover;
mod descent;
mod effort;
mod enclosing;
mod excess;
mod extreme;
mod farthest;
mod field;
mod frame;
mod grid;
mod host;
mod midpoints;
mod miniball;
mod monomials;
mod nearest;
mod pair;
mod prover;
mod queue;
mod remote;
mod series;
mod site;
mod source;
mod stage;
mod target;
mod tile;
mod track;
mod tree;
mod unbounded;
mod whole;

pub(crate) use enclosing::enclosing_sphere;
pub(crate) use pair::{distance, hausdorff};
