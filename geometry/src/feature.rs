//! The everyday questions about one shape.

mod bends;
mod extent;
mod outline;
mod ray;
mod reading;
mod seams;
mod winding;

use std::collections::BTreeSet;

use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

use crate::{Answer, Plane, ProblemError, Settings, Shape, construct, intersect, torn};

const MOST_LEVELS: usize = 1000;

/// What to find of one shape. Points and directions may leave out coordinates that are zero.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let feature = Feature::Winding(vec![1.into(), 1.into()]);
/// let summary = Problem::Feature { shape: Shape::Spline(circle), feature }.run(&Settings::default())?.summary;
/// assert_eq!((summary.side, summary.winding), (Some("inside"), Some(1)));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Feature {
    /// The points of the shape where `normal · x` is one of the levels.
    Contour {
        /// The direction in which height is measured.
        normal: Vec<Rational>,
        /// The heights, at least one.
        levels: Vec<Rational>,
    },
    /// The points of a surface whose normal is at right angles to the way to an eye.
    Silhouette {
        /// Where the eye is.
        eye: Vec<Rational>,
    },
    /// The points of a surface where `Sᵤ × Sᵥ` makes a given angle with a direction. A right angle gives its silhouette.
    Isocline {
        /// The direction.
        direction: Vec<Rational>,
        /// The angle's cosine times the magnitude of that cosine.
        signed_square: Rational,
    },
    /// The points where a plane curve's curvature changes sign.
    Inflections,
    /// The strict local extrema of a curve's curvature.
    CurvatureExtrema,
    /// The points of the shape on a ray, nearest first.
    Ray {
        /// Where it starts.
        origin: Vec<Rational>,
        /// Where it goes.
        direction: Vec<Rational>,
    },
    /// How often a closed plane curve winds around a point.
    Winding(Vec<Rational>),
    /// The least box around the shape.
    BoundingBox,
    /// The widest gap of a torn surface, and its smoothness elsewhere.
    Tears,
}

impl Feature {
    pub(crate) fn find(&self, shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
        match self {
            Feature::Contour { normal, levels } => contour(shape, normal, levels, settings),
            Feature::Silhouette { eye } => outline::silhouette(shape, eye, settings),
            Feature::Isocline { direction, signed_square } => {
                outline::isocline(shape, direction, signed_square, settings)
            }
            Feature::Inflections => bends::find(shape, bends::Kind::Inflection, settings),
            Feature::CurvatureExtrema => bends::find(shape, bends::Kind::Extremum, settings),
            Feature::Ray { origin, direction } => ray::hits(shape, origin, direction, settings),
            Feature::Winding(point) => winding::around(shape, point, settings),
            Feature::BoundingBox => extent::bounding_box(shape, settings),
            Feature::Tears => torn::tears(shape, settings),
        }
    }
}

fn contour(
    shape: &Shape,
    normal: &[Rational],
    levels: &[Rational],
    settings: &Settings,
) -> Result<Answer, ProblemError> {
    let (normal, levels) = (direction_in_space(normal, "normal")?, levels.iter().collect::<BTreeSet<_>>());
    if !(1..=MOST_LEVELS).contains(&levels.len()) {
        return Err(ProblemError::new("levels", format!("expected 1 to {MOST_LEVELS} levels")));
    }
    let square: Rational = normal.iter().map(|each| each.clone().square()).sum();
    let plane = |level| Plane::new(normal.clone().map(|each| each * level / &square), normal.clone()).map(Shape::Plane);
    meeting(shape, &Shape::Model(levels.into_iter().map(plane).collect::<Result<_, _>>()?), settings)
}

fn meeting(shape: &Shape, probe: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    intersect::intersect(shape, probe, settings).map_err(|error| ProblemError::new("shape", error.cause))
}

/// A query has no notes, so only an exact form will do.
fn form(part: &Shape) -> construct::Built {
    let hint = "; the type \"nurbs\" gives a spline with rounded radii";
    construct::form(part, None)?.exact().map_err(|error| ProblemError::new("shape", error.cause + hint))
}

/// The spline form of each part.
fn forms(shape: &Shape) -> Result<Vec<Nurbs<Rational>>, ProblemError> {
    let forms: Vec<_> = shape.parts().into_iter().map(form).collect::<Result<_, _>>()?;
    if forms.is_empty() { Err(ProblemError::new("shape", "a model has no parts")) } else { Ok(forms) }
}

fn in_space(vector: &[Rational], field: &str) -> Result<[Rational; 3], ProblemError> {
    if vector.len() > 3 {
        return Err(ProblemError::new(field, "expected at most three coordinates"));
    }
    Ok([0, 1, 2].map(|k| vector.get(k).cloned().unwrap_or_default()))
}

fn direction_in_space(vector: &[Rational], field: &str) -> Result<[Rational; 3], ProblemError> {
    crate::shape::direction(field, in_space(vector, field)?)
}
