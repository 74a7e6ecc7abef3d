//! How to run a problem.

use verispline_backends::Backend;
use verispline_kernel::{Limits, Rational};

/// The choices that are not part of a problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The arithmetic.
    pub backend: Backend,
    /// A point's box is no wider than this positive number times the larger of 1 and its coordinate.
    pub tolerance: Rational,
    /// When to give up.
    pub limits: Limits,
    /// How many points to estimate inside each proved part of a curve. More make a smoother picture.
    pub samples: usize,
    /// The positive distance within which splines are fitted to intersection curves.
    pub fit: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            backend: Backend::Auto,
            tolerance: Rational::from((1, 1_000_000_000)),
            limits: Limits::default(),
            samples: 0,
            fit: 1e-7,
        }
    }
}
