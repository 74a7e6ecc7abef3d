//! The solver on a backend chosen by name.

use verispline_kernel::solver::{ExactSet, Maps, Options, Oracle, Piece, Solution, System, solve};
use verispline_kernel::{Algebraic, Enclosure, Limits, Meter, Polynomial, Reason, Rung, Scalar, Sign};

use crate::{Algebra, Backend, Visitor};

impl Backend {
    /// Finds the solution set of `system`. It is proved if the backend [is rigorous](Backend::is_rigorous).
    ///
    /// The backend sets `recompute` and `oracle` in the options. `Auto` works in balls, and climbs for each cell that
    /// needs it: first to coefficients that are recomputed exactly, rescaled and rounded once; then to exact algebra.
    #[doc(hidden)]
    pub fn solve(self, system: &dyn System, options: &Options) -> Solution {
        let oracle = Timed(&options.limits);
        let mut options = options.clone();
        options.recompute = self == Backend::Auto;
        options.oracle = matches!(self, Backend::Auto | Backend::Exact).then_some(&oracle);
        self.dispatch(Solve { system, options: &options })
    }
}

struct Solve<'a> {
    system: &'a dyn System,
    options: &'a Options<'a>,
}

impl Visitor for Solve<'_> {
    type Output = Solution;

    fn visit<S: Scalar>(self, context: &S::Context) -> Solution {
        solve::<S>(self.system, context, self.options).unverified()
    }
}

/// The exact algebra, with its time in the profile.
struct Timed<'a>(&'a Limits);

#[deny(clippy::missing_trait_methods, reason = "a default would silently take the place of the algebra")]
impl Oracle for Timed<'_> {
    fn decide(
        &self,
        piece: &Piece,
        cells: &[Vec<Enclosure>],
        pins: &[Vec<Algebraic>],
        meter: &Meter,
    ) -> Result<Vec<ExactSet>, Reason> {
        self.0.timed(Rung::Algebra, || Oracle::decide(&Algebra, piece, cells, pins, meter))
    }

    fn decide_maps(&self, maps: &Maps, pins: &[Vec<Algebraic>], meter: &Meter) -> Result<Option<ExactSet>, Reason> {
        self.0.timed(Rung::Algebra, || Oracle::decide_maps(&Algebra, maps, pins, meter))
    }

    fn sign(&self, polynomial: &Polynomial, point: &[Algebraic], meter: &Meter) -> Result<Sign, Reason> {
        self.0.timed(Rung::Algebra, || Oracle::sign(&Algebra, polynomial, point, meter))
    }

    fn enclose(&self, number: &Algebraic, bits: u32, meter: &Meter) -> Result<Enclosure, Reason> {
        self.0.timed(Rung::Algebra, || Oracle::enclose(&Algebra, number, bits, meter))
    }

    fn equal(&self, a: &Algebraic, b: &Algebraic, meter: &Meter) -> Result<bool, Reason> {
        self.0.timed(Rung::Algebra, || Oracle::equal(&Algebra, a, b, meter))
    }
}
