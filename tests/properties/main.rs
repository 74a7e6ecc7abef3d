//! Seeded properties of `solve` and `intersect`, on inputs whose answers are known by construction.

mod arrangements;
mod block;
mod borders;
mod fits;
mod harness;
mod invariance;
mod perturbations;
mod roots;
mod tangencies;
mod threads;
