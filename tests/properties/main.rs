//! Seeded properties of the queries, on inputs whose answers are known by construction.

mod arrangements;
mod bisectors;
mod block;
mod borders;
mod curvature;
mod fits;
mod harness;
mod invariance;
mod perturbations;
mod regularity;
mod roots;
mod self_intersections;
mod tangencies;
mod threads;
mod voronoi;
