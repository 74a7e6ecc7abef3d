//! Keeps proofs and guesses apart in the type system.

use std::marker::PhantomData;

/// What a computation in some arithmetic is worth: [`Proved`] or [`Guessed`].
pub trait Evidence: sealed::Sealed + Send + Sync + 'static {
    /// Whether results are theorems about the exact input.
    const RIGOROUS: bool;
}

/// Marks an arithmetic that encloses every rounding error.
#[derive(Debug)]
pub enum Proved {}

/// Marks an arithmetic that ignores rounding errors.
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
/// ```compile_fail
/// # use verispline_kernel::{Claim, Guessed};
/// let loops: usize = Claim::<Guessed, usize>::new(2).proved();
/// ```
#[derive(Debug)]
pub struct Claim<E: Evidence, T> {
    value: T,
    evidence: PhantomData<E>,
}

impl<E: Evidence, T> Claim<E, T> {
    /// Wraps a value computed in an arithmetic whose evidence is `E`.
    pub fn new(value: T) -> Self {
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
