//! Proofs that a topology survives small changes of the input. `docs/stability.md` says what may change.
//!
//! The solver runs on balls that hold the coefficients of every input in the family, and nothing exact concludes. It
//! then settles a cell only where all members have no solution, or have a Jacobian of full rank; and so on every wall
//! of every patch. The family is connected, so all its members have one topology (Thom's isotopy lemma).

mod blurred;
mod equations;
mod loose;

use verispline_kernel::{Limits, Rational};

use crate::{Problem, ProblemError, Undecided, intersect};
pub(crate) use blurred::{Row, doubts, rounded};
pub(crate) use loose::{Loose, anchor, forms};

/// What is proved about all inputs near the given one.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let within = |x| Problem::Intersect { a: ball(0)?, b: ball(x)? }.stability(&(1, 1000).into(), &Limits::default());
/// assert!(within(1)?.doubts.is_empty()); // They cross, and still do after any such change.
/// assert!(!within(2)?.doubts.is_empty()); // They touch.
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stability {
    /// How far each number of the input may move.
    pub radius: Rational,
    /// The places where the topology may change. Without any, it is the same for all these inputs.
    pub doubts: Vec<Undecided>,
    /// For a torus with a sphere: whether the number of whole circles is proved to stay the same too.
    pub keeps_circles: bool,
}

impl Problem {
    /// Tries to prove that the topology is the same for every input whose numbers lie within `radius` of this one's.
    pub fn stability(&self, radius: &Rational, limits: &Limits) -> Result<Stability, ProblemError> {
        if !radius.is_positive() {
            return Err(ProblemError::new("uncertainty", "must be greater than 0"));
        }
        let (doubts, keeps_circles) = match self {
            Problem::Solve(system) => (equations::doubts(system, radius, limits)?, false),
            Problem::Intersect { a, b } => intersect::stability(a, b, radius, limits)?,
            _ => return Err(ProblemError::new("uncertainty", "only solve and intersect take an uncertainty")),
        };
        Ok(Stability { radius: radius.clone(), doubts, keeps_circles })
    }
}
