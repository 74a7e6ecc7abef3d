//! What the solver is asked.

use crate::Polynomial;

/// The condition `polynomial ≥ 0`, or `polynomial > 0` when strict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// The left-hand side.
    pub polynomial: Polynomial,
    /// Whether zero is left out.
    pub strict: bool,
}

/// A system on one patch, where all its functions are polynomials.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Piece {
    /// Each is `= 0`. A solution is singular where their Jacobian's rank is below both their number and the number of
    /// variables.
    pub equations: Vec<Polynomial>,
    /// Further conditions on a solution.
    pub inequalities: Vec<Inequality>,
}
