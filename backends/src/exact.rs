//! Rational arithmetic.

/// Rationals of any size: nothing is rounded, and every sign is known.
pub type Exact = verispline_kernel::Rational;
