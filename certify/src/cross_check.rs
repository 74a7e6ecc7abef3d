//! Second methods.

use verispline_geometry::{
    Answer, Problem, Settings, Shape, Sphere, Torus, construct, minimal_norm_system, torus_sphere_system,
};
use verispline_kernel::Rational;
use verispline_kernel::solver::Count;

/// Another way to answer some problems, whose result must agree with the usual one.
pub trait CrossCheck: Send + Sync {
    /// Its column in the report.
    fn name(&self) -> &str;

    /// A problem with the same answer that is solved by other code, if there is one. `proved` is a certified answer.
    fn restate(&self, problem: &Problem, proved: &Answer) -> Option<Problem>;

    /// The work that it gets for each piece.
    fn work(&self) -> u64 {
        500_000_000
    }
}

pub(crate) fn built_in() -> Vec<Box<dyn CrossCheck>> {
    vec![Box::new(GeneralSolver), Box::new(MinimalNorm), Box::new(AsNurbs)]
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

/// Shapes that have a method of their own, as exact splines: a sweep that was answered by its reduced equations, and a
/// torus with a sphere that are nowhere tangent.
struct AsNurbs;

impl CrossCheck for AsNurbs {
    fn name(&self) -> &str {
        "as-nurbs"
    }

    /// There are many pieces, one for each pair of patches.
    fn work(&self) -> u64 {
        30_000_000
    }

    fn restate(&self, problem: &Problem, proved: &Answer) -> Option<Problem> {
        let Problem::Intersect { a, b } = problem else { return None };
        let is_classified = match (a, b) {
            (Shape::Torus(torus), Shape::Sphere(sphere)) | (Shape::Sphere(sphere), Shape::Torus(torus)) => {
                proved.summary.topology.singular == Some(Count::Finite(0)) && !may_hug(torus, sphere, proved)
            }
            _ => false,
        };
        let spline = |shape: &Shape| match shape {
            Shape::Sweep(sweep) => sweep.form().cloned(),
            Shape::Torus(_) | Shape::Sphere(_) => construct::form(shape, None).ok()?.exact().ok().map(Shape::Spline),
            _ => shape.parts().iter().all(|part| matches!(part, Shape::Spline(_))).then(|| shape.clone()),
        };
        (is_classified || proved.method.is_some()).then(|| Some(Problem::Intersect { a: spline(a)?, b: spline(b)? }))?
    }
}

/// Whether the two may be nearly tangent along a whole circle, where subdivision would only use up its work: the
/// sphere is centred on the torus's axis or main circle, and a slightly different radius gives another case.
fn may_hug(torus: &Torus, sphere: &Sphere, proved: &Answer) -> bool {
    let offset = [0, 1, 2].map(|k| Rational::from(&sphere.center()[k] - &torus.center()[k]));
    let dot =
        |a: &[Rational; 3], b: &[Rational; 3]| a.iter().zip(b).map(|(a, b)| Rational::from(a * b)).sum::<Rational>();
    let (height, distance) =
        (dot(&offset, torus.axis()).square() / dot(torus.axis(), torus.axis()), dot(&offset, &offset));
    let differs = |percent: i32| {
        let other = Sphere::new(sphere.center().clone(), sphere.radius().clone() * percent / 100).map(Shape::Sphere);
        let answer =
            other.and_then(|b| Problem::Intersect { a: Shape::Torus(torus.clone()), b }.run(&Settings::default()));
        !answer.is_ok_and(|answer| answer.case == proved.case)
    };
    (height == distance || (height == 0 && distance == torus.major().clone().square())) && (differs(99) || differs(101))
}
