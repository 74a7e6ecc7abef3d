//! Keeps proofs and guesses apart in the type system.

use std::marker::PhantomData;

/// What a computation in some arithmetic is worth: [`Proved`] or [`Guessed`].
///
/// ```
/// # use verispline_kernel::*;
/// assert!(<Rational as Scalar>::Evidence::RIGOROUS);
/// ```
pub trait Evidence: sealed::Sealed + Send + Sync + 'static {
    /// Whether results are theorems about the exact input.
    const RIGOROUS: bool;
}

/// Marks an arithmetic that encloses every rounding error.
///
/// ```
/// # use verispline_kernel::*;
/// assert!(Proved::RIGOROUS);
/// ```
#[derive(Debug)]
pub enum Proved {}

/// Marks an arithmetic that ignores rounding errors.
///
/// ```
/// # use verispline_kernel::*;
/// assert!(!Guessed::RIGOROUS);
/// ```
#[derive(Debug)]
pub enum Guessed {}

impl Evidence for Proved {
    const RIGOROUS: bool = true;
}

impl Evidence for Guessed {
    const RIGOROUS: bool = false;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Proved {}
    impl Sealed for super::Guessed {}
}

/// A result together with what it is worth.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let x = Polynomial::variable(1, 0);
/// # let piece = Piece { equations: vec![&x.power(2) - &Polynomial::constant(1, 2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(0, 2)], piece).unwrap();
/// // The system is x² = 2 on [0, 2].
/// let claim: Claim<Proved, Solution> = solve::<Rational>(&system, &(), &Options::default());
/// assert_eq!(claim.proved().topology.points, Some(1));
/// ```
///
/// A guess cannot be taken for a proof:
///
/// ```compile_fail
/// # use verispline_kernel::{Claim, Guessed};
/// fn loops(claim: Claim<Guessed, usize>) -> usize {
///     claim.proved()
/// }
/// ```
#[derive(Debug)]
pub struct Claim<E: Evidence, T> {
    value: T,
    evidence: PhantomData<E>,
}

impl<E: Evidence, T> Claim<E, T> {
    /// Wraps a value computed in an arithmetic whose evidence is `E`.
    pub(crate) fn new(value: T) -> Self {
        Claim { value, evidence: PhantomData }
    }

    /// The value with no promise attached, which any arithmetic can give.
    pub fn unverified(self) -> T {
        self.value
    }
}

impl<T> Claim<Proved, T> {
    /// The value, as a theorem about the exact input.
    pub fn proved(self) -> T {
        self.value
    }
}
