//! The questions that can be asked.

use std::fmt;

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::bisector::{Bisector, bisector};
use crate::voronoi::{VoronoiCell, voronoi_cell};
use crate::{Answer, CriticalPoints, Feature, Settings, Shape, ToolPath, Undercut};
use crate::{critical, curvature, intersect, offset, proximity, regularity, self_intersect, solve};

/// A function of a system's variables.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let mut system = System::default();
/// (system.variables, system.domain) = (vec!["x".into()], vec![Enclosure::new(0, 1)]);
/// system.equations = vec![Function::Spline(construct::cuboid(&[(-1).into()], &[3.into()], &())?)]; // 4x − 1
/// let answer = Problem::Solve(system).run(&Settings::default())?;
/// assert!(answer.points[0].bounds[0].contains(&(1, 4).into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Function {
    /// One polynomial on the whole domain.
    Polynomial(Polynomial),
    /// A continuous spline with one coordinate, whose parameters are the variables.
    Spline(Nurbs<Rational>),
}

/// The condition `function ≥ 0`, or `function > 0` when strict.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let mut system = System::default();
/// (system.variables, system.domain) = (vec!["x".into()], vec![Enclosure::new(-2, 2)]);
/// let x = Polynomial::variable(1, 0);
/// system.equations = vec![Function::Polynomial(&x.power(3) - &x)];
/// system.inequalities = vec![Constraint { function: Function::Polynomial(x), strict: false }];
/// assert_eq!(Problem::Solve(system).run(&Settings::default())?.points.len(), 2); // 0 and 1
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Constraint {
    /// The left-hand side.
    pub function: Function,
    /// Whether zero is left out.
    pub strict: bool,
}

/// Equations and inequalities on a closed box.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let mut system = System::default();
/// (system.variables, system.domain) = (vec!["x".into()], vec![Enclosure::new(-2, 2)]);
/// system.equations = vec![Function::Polynomial(Polynomial::variable(1, 0).power(2))];
/// let root = Problem::Solve(system).run(&Settings::default())?.points.remove(0);
/// assert!(root.singular && root.bounds[0].contains(&0.into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct System {
    /// The names of the variables.
    pub variables: Vec<String>,
    /// The range of each variable.
    pub domain: Vec<Enclosure>,
    /// Each is `= 0`.
    pub equations: Vec<Function>,
    /// Further conditions.
    pub inequalities: Vec<Constraint>,
}

/// A query with its exact input.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let problem = Problem::EnclosingSphere { shapes: vec![ball(0)?, ball(4)?] };
/// assert!(problem.run(&Settings::default())?.summary.value.unwrap().contains(&3.into()));
/// assert_eq!(problem.shapes()[1].0, "shapes[1]");
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a run has one problem")]
pub enum Problem {
    /// The solution set of a system.
    Solve(System),
    /// The points where a system's Jacobian loses rank.
    CriticalPoints(CriticalPoints),
    /// An everyday question about one shape.
    Feature {
        /// The shape.
        shape: Shape,
        /// The question.
        feature: Feature,
    },
    /// The points that are equally far from two plane curves.
    Bisector(Bisector),
    /// The points that are nearest to one plane, sphere or cylinder.
    VoronoiCell(VoronoiCell),
    /// The points that two shapes share.
    Intersect {
        /// One shape.
        a: Shape,
        /// The other.
        b: Shape,
    },
    /// The pairs of distinct points of a curve or surface that coincide.
    SelfIntersect(Shape),
    /// The convex, concave, saddle and developable regions of a surface.
    CurvatureRegions {
        /// The surface.
        shape: Shape,
        /// A path to split between a flat-end and a ball-end tool.
        tool_path: Option<ToolPath>,
    },
    /// The sign and the minimum of a map's Jacobian determinant.
    Regularity(Shape),
    /// The least distance between two shapes.
    Distance {
        /// One shape.
        a: Shape,
        /// The other.
        b: Shape,
    },
    /// The greatest distance from a point of one shape to the other shape.
    Hausdorff {
        /// One shape.
        a: Shape,
        /// The other.
        b: Shape,
        /// Whether only the points of `a` count.
        one_sided: bool,
    },
    /// The least sphere that has all the shapes on it or inside.
    EnclosingSphere {
        /// At least one, all bounded.
        shapes: Vec<Shape>,
    },
    /// The offset points of a plane curve or a surface that are no nearer to it than the distance.
    Offset {
        /// The curve or surface.
        shape: Shape,
        /// Positive to the left of a curve, and along `Sᵤ × Sᵥ`.
        distance: Rational,
    },
    /// Whether a cutter gouges a shape.
    Undercut(Undercut),
}

impl Problem {
    /// Answers the query, on the current rayon pool.
    pub fn run(&self, settings: &Settings) -> Result<Answer, ProblemError> {
        settings.check()?;
        let is_torn = |(_, shape): &(String, &Shape)| shape.parts().iter().any(|part| matches!(part, Shape::Torn(_)));
        let takes_torn = matches!(self, Problem::Feature { feature: Feature::Tears, .. });
        if let Some((name, _)) = self.shapes().into_iter().find(is_torn).filter(|_| !takes_torn) {
            return Err(ProblemError::new(name, "this query takes no torn surface; give it one of its isocurves"));
        }
        match self {
            Problem::Feature { shape, feature } => feature.find(shape, settings),
            Problem::Solve(system) => solve::solve(system, settings),
            Problem::Bisector(problem) => bisector(problem, settings),
            Problem::VoronoiCell(problem) => voronoi_cell(problem, settings),
            Problem::CriticalPoints(problem) => critical::critical_points(problem, settings),
            Problem::Intersect { a, b } => intersect::intersect(a, b, settings),
            Problem::SelfIntersect(shape) => self_intersect::self_intersect(shape, settings),
            Problem::CurvatureRegions { shape, tool_path } => curvature::regions(shape, tool_path.as_ref(), settings),
            Problem::Regularity(shape) => regularity::regularity(shape, settings),
            Problem::Distance { a, b } => proximity::distance(a, b, settings),
            Problem::Hausdorff { a, b, one_sided } => proximity::hausdorff(a, b, *one_sided, settings),
            Problem::EnclosingSphere { shapes } => proximity::enclosing_sphere(shapes, settings),
            Problem::Offset { shape, distance } => offset::offset(shape, distance, settings),
            Problem::Undercut(problem) => offset::undercut(problem, settings),
        }
    }

    /// Its shapes, each with the name of its field.
    pub fn shapes(&self) -> Vec<(String, &Shape)> {
        match self {
            Problem::VoronoiCell(problem) => problem.shapes(),
            Problem::Solve(_) | Problem::CriticalPoints(_) => Vec::new(),
            Problem::Feature { shape, .. }
            | Problem::SelfIntersect(shape)
            | Problem::CurvatureRegions { shape, .. }
            | Problem::Regularity(shape)
            | Problem::Offset { shape, .. }
            | Problem::Undercut(Undercut { shape, .. }) => {
                vec![("shape".to_owned(), shape)]
            }
            Problem::Intersect { a, b }
            | Problem::Bisector(Bisector { a, b, .. })
            | Problem::Distance { a, b }
            | Problem::Hausdorff { a, b, .. } => {
                vec![("a".to_owned(), a), ("b".to_owned(), b)]
            }
            Problem::EnclosingSphere { shapes } => {
                shapes.iter().enumerate().map(|(index, shape)| (format!("shapes[{index}]"), shape)).collect()
            }
        }
    }

    /// Its system, when the answer lies in the variables of one and not in space.
    pub fn system(&self) -> Option<&System> {
        match self {
            Problem::Solve(system) => Some(system),
            Problem::CriticalPoints(problem) => Some(&problem.system),
            _ => None,
        }
    }
}

/// Input that has no meaning, or lies past a limit.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let error = Sphere::new(Default::default(), 0.into()).unwrap_err();
/// assert_eq!(error.to_string(), "radius: must be greater than 0");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProblemError {
    /// The field at fault, as in a problem file: `equations[1]`. It is empty when no one field is.
    pub place: String,
    /// What is wrong with it.
    pub cause: String,
}

impl ProblemError {
    /// An error in a field.
    pub fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        ProblemError { place: place.into(), cause: cause.into() }
    }

    /// About one of so many parts of a shape.
    pub(crate) fn of_part(place: &str, index: usize, parts: usize, cause: &str) -> Self {
        ProblemError::new(place, if parts > 1 { format!("part {index}: {cause}") } else { cause.to_owned() })
    }
}

impl fmt::Display for ProblemError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place.as_str() {
            "" => formatter.write_str(&self.cause),
            place => write!(formatter, "{place}: {}", self.cause),
        }
    }
}

impl std::error::Error for ProblemError {}

impl From<verispline_kernel::spline::SplineError> for ProblemError {
    fn from(error: verispline_kernel::spline::SplineError) -> Self {
        ProblemError::new("", error.to_string())
    }
}
