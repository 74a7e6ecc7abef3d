//! The solver on a backend chosen by name.

use verispline_kernel::Scalar;
use verispline_kernel::solver::{Options, Solution, System, solve};

use crate::{Algebra, Backend, Visitor};

impl Backend {
    /// Finds the solution set of `system`. It is proved if the backend [is rigorous](Backend::is_rigorous).
    ///
    /// The backend sets `recompute` and `oracle` in the options. `Auto` works in balls, and climbs for each cell that
    /// needs it: first to coefficients that are recomputed exactly, rescaled and rounded once; then to exact algebra.
    pub fn solve(self, system: &dyn System, options: &Options) -> Solution {
        let mut options = options.clone();
        options.recompute = self == Backend::Auto;
        options.oracle = matches!(self, Backend::Auto | Backend::Exact).then_some(&Algebra);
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
