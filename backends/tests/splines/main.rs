//! The spline algebra against independent evaluation, and in each arithmetic against the exact one.

mod enclosures;
mod errors;
mod examples;
mod identities;
mod samples;
