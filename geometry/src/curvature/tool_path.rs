//! A path along isocurves, and its parts for each tool.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational};

use crate::{Fit, ProblemError};

const MAX_PASSES: usize = 10_000;

/// Which isocurves of each part a path follows.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let tool_path = Some(ToolPath::new((1, 10).into(), 0, Isocurves::Count(3)));
/// let answer = Problem::CurvatureRegions { shape: saddle, tool_path }.run(&Settings::default())?;
/// assert_eq!(answer.cuts[1].at, Rational::from((1, 2)));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Isocurves {
    /// Those at these values of the fixed parameter.
    At(Vec<Rational>),
    /// So many, evenly spaced from border to border.
    Count(usize),
}

/// An isoparametric path for a flat-end tool that is held along the normal.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let tool_path = Some(ToolPath::new((1, 10).into(), 0, Isocurves::Count(5)));
/// let answer = Problem::CurvatureRegions { shape: saddle, tool_path }.run(&Settings::default())?;
/// assert_eq!(answer.summary.cuts, Some([0, 5])); // A flat end gouges a saddle everywhere.
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolPath {
    /// The tool's positive radius.
    pub radius: Rational,
    /// The parameter that runs along each pass, 0 or 1.
    pub along: usize,
    /// The passes.
    pub isocurves: Isocurves,
}

/// The tool for a part of a pass.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let tool_path = Some(ToolPath::new((1, 10).into(), 0, Isocurves::Count(2)));
/// let answer = Problem::CurvatureRegions { shape: saddle, tool_path }.run(&Settings::default())?;
/// assert_eq!((answer.cuts[0].tool, Tool::Ball.name()), (Tool::Ball, "ball"));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tool {
    /// The flat end does not gouge locally.
    Flat,
    /// It might, so a ball end is needed.
    Ball,
}

impl Tool {
    /// The word for it in results.
    pub fn name(self) -> &'static str {
        if self == Tool::Flat { "flat" } else { "ball" }
    }
}

/// A part of one pass that one tool cuts.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let tool_path = Some(ToolPath::new((1, 10).into(), 0, Isocurves::At(vec![(1, 3).into()])));
/// let answer = Problem::CurvatureRegions { shape: saddle, tool_path }.run(&Settings::default())?;
/// assert_eq!(answer.cuts[0].ends, [0, 1].map(Enclosure::point)); // One tool cuts the whole pass.
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cut {
    /// The tool.
    pub tool: Tool,
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// The value of the fixed parameter.
    pub at: Rational,
    /// Boxes around the running parameter at its start and end. The claim holds strictly between them.
    pub ends: [Enclosure; 2],
    /// The point of contact as splines.
    pub fits: Vec<Fit>,
}

impl ToolPath {
    /// The path for a tool of this radius, with one parameter running along the isocurves.
    pub fn new(radius: Rational, along: usize, isocurves: Isocurves) -> Self {
        ToolPath { radius, along, isocurves }
    }

    pub(super) fn check(&self, splines: &[Nurbs<Rational>]) -> Result<(), ProblemError> {
        let refuse = |field: &str, cause: &str| Err(ProblemError::new(format!("tool_path.{field}"), cause));
        if !self.radius.is_positive() {
            return refuse("radius", "the radius must be above zero");
        }
        if self.along > 1 {
            return refuse("along", "a surface has the parameters 0 and 1");
        }
        let is_outside = |at: &Rational| splines.iter().any(|each| !each.domain()[1 - self.along].contains(at));
        match &self.isocurves {
            Isocurves::Count(2..=MAX_PASSES) => Ok(()),
            Isocurves::Count(_) => refuse("passes", &format!("there must be 2 to {MAX_PASSES} passes")),
            Isocurves::At(all) if !(1..=MAX_PASSES).contains(&all.len()) => {
                refuse("at", &format!("there must be 1 to {MAX_PASSES} passes"))
            }
            Isocurves::At(all) => match all.iter().position(is_outside) {
                Some(index) => refuse(&format!("at[{index}]"), "it lies outside the range of the fixed parameter"),
                None => Ok(()),
            },
        }
    }

    pub(super) fn values(&self, range: &Enclosure) -> Vec<Rational> {
        match &self.isocurves {
            Isocurves::At(values) => values.clone(),
            Isocurves::Count(count) => (0..*count).map(|k| range.width() * k / (count - 1) + range.lo()).collect(),
        }
    }
}
