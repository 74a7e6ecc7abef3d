//! Proved roots, curves and intersections for freeform geometry.
