//! Benchmarks of verispline.
