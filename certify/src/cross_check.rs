//! Second methods.

use verispline_geometry::{Answer, Problem, Shape, minimal_norm_system, torus_sphere_system};
use verispline_kernel::solver::Count;

/// Another way to answer some problems, whose result must agree with the usual one.
pub trait CrossCheck: Sync {
    /// Its column in the report.
    fn name(&self) -> &str;

    /// A problem with the same answer that is solved by other code, if there is one. `proved` is a certified answer.
    fn restate(&self, problem: &Problem, proved: &Answer) -> Option<Problem>;
}

pub(crate) fn built_in() -> Vec<Box<dyn CrossCheck>> {
    vec![Box::new(GeneralSolver), Box::new(MinimalNorm)]
}

/// A torus and a sphere that are nowhere tangent, as two implicit equations.
struct GeneralSolver;

impl CrossCheck for GeneralSolver {
    fn name(&self) -> &str {
        "general-solver"
    }

    fn restate(&self, problem: &Problem, proved: &Answer) -> Option<Problem> {
        let (Problem::Intersect { a: Shape::Torus(torus), b: Shape::Sphere(sphere) }
        | Problem::Intersect { a: Shape::Sphere(sphere), b: Shape::Torus(torus) }) = problem
        else {
            return None;
        };
        let regular = proved.summary.topology.singular == Some(Count::Finite(0));
        regular.then(|| Problem::Solve(torus_sphere_system(torus, sphere)))
    }
}

/// Finitely many critical points, as the minima of the sum of the squares of the equations and minors.
struct MinimalNorm;

impl CrossCheck for MinimalNorm {
    fn name(&self) -> &str {
        "minimal-norm"
    }

    fn restate(&self, problem: &Problem, proved: &Answer) -> Option<Problem> {
        let Problem::CriticalPoints(problem) = problem else { return None };
        let is_finite = proved.summary.topology.dimension? <= 0;
        is_finite.then(|| minimal_norm_system(problem)).flatten().map(Problem::Solve)
    }
}
