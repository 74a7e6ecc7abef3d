//! Trimmed offsets, and whether a cutter gouges. `docs/offsets.md` has the arguments.
//!
//! Both ask for which `u` the tool that touches at `u` holds no point of the shape. That is a statement about all other
//! points, with a square root in it, so branch and bound on Taylor models comes first. The ties that it leaves on a plane
//! curve, or on a surface that one describes, go to exact algebra; those on a quadric go to the solver.

mod atlas;
mod budget;
mod cell;
mod chord;
mod contour;
mod cutter;
mod dense;
mod division;
mod dual;
mod estimate;
mod fit;
mod graph;
mod jet;
mod jump;
mod model;
mod newton;
mod outline;
mod overhang;
mod pair;
mod place;
mod plane;
mod pole;
mod probe;
mod quadric;
mod safe_radius;
mod search;
mod section;
mod sheet;
mod tile;
mod tiled;
mod tiling;
mod tool;
mod trend;
mod trims;
mod undercut;
mod zone;

use verispline_kernel::{Enclosure, Rational, Reason};

pub use cutter::Cutter;
pub use safe_radius::SafeRadius;
pub(crate) use undercut::undercut;
pub use undercut::{Gouge, Undercut};

use crate::{Answer, ProblemError, Settings, Shape, Status, Undecided};
use budget::Budget;
use search::Search;
use section::Section;
use sheet::Sheet;
use tool::Tool;

/// A bicubic Bézier patch near the offset of a box of a surface's parameters.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let edge = construct::extruded(&construct::point(&at([0, 0, 0]), &())?, &at([1, 0, 0]), &())?;
/// let square = Shape::Spline(construct::extruded(&edge, &at([0, 1, 0]), &())?);
/// let patch = Problem::Offset { shape: square, distance: 2.into() }.run(&Settings::default())?.patches.remove(0);
/// assert!((patch.points[0][0][2] - 2.0).abs() <= patch.error && patch.error < 1e-7);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OffsetPatch {
    /// The box, onto which the patch's unit square is mapped.
    pub domain: Vec<Enclosure>,
    /// The control points, with the first index along the first parameter.
    pub points: [[[f64; 3]; 4]; 4],
    /// A proved bound on the distance between the patch and the offset at the same parameters.
    pub error: f64,
}

/// A curve in a surface's parameters that has the kept part on its left and the trimmed part on its right.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// # let at = |point: [i32; 3]| point.map(Rational::from);
/// # let parabola = Nurbs::new(vec![Knots::bezier(2)?], &[[-2, 0, 4], [0, 0, -4], [2, 0, 4]].map(|p| at(p).to_vec()), None)?;
/// let trough = Shape::Spline(construct::extruded(&parabola, &at([0, 1, 0]), &())?); // z = x², for x from −2 to 2
/// let trims = Problem::Offset { shape: trough, distance: 1.into() }.run(&Settings::default())?.trims;
/// // The ball rests on both sides where x = 4u − 2 = ±√3/2.
/// let is_at_rest = |at: &Vec<f64>| ((4.0 * at[0] - 2.0).powi(2) - 0.75).abs() < 1e-6;
/// assert!(trims.len() == 2 && trims.iter().all(|trim| !trim.closed && trim.path.iter().all(is_at_rest)));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trim {
    /// Whether it ends where it begins, seams glued.
    pub closed: bool,
    /// Proved boxes along it. Those of all trims together cover all trimming curves.
    pub enclosure: Vec<Vec<Enclosure>>,
    /// Estimated points along it, in order.
    pub path: Vec<Vec<f64>>,
}

pub(crate) fn offset(shape: &Shape, distance: &Rational, settings: &Settings) -> Result<Answer, ProblemError> {
    let sheet = Sheet::new(shape, *distance > 0, None)?;
    let (distance, budget) = (sheet.scaled("distance", distance)?, Budget::new(&sheet, settings));
    let mut answer = if sheet.parameters == 1 {
        plane::offset(&Search::new(&sheet, Tool::ball(&distance), true, &budget), settings)
    } else {
        let search = Search::new(&sheet, Tool::ball(&distance), true, &budget);
        let by_section = Section::new(&sheet, distance > 0).and_then(|section| section.offset(&search, settings));
        let by_form = by_section.or_else(|| sheet.quadric()?.offset(&search, settings));
        by_form.unwrap_or_else(|| trims::offset(&search, settings))
    };
    answer.cells = budget.spent();
    conclude(&mut answer, settings);
    Ok(answer)
}

/// Sets the status of an answer that holds the best guess, and drops the summary if that is all it is.
fn conclude(answer: &mut Answer, settings: &Settings) {
    if !settings.backend.is_rigorous() {
        answer.undecided.retain(|Undecided { reason, .. }| matches!(reason, Reason::Time | Reason::Interrupted));
    }
    answer.status = match (answer.undecided.is_empty(), settings.backend.is_rigorous()) {
        (false, _) => Status::Partial,
        (true, true) => Status::Certified,
        (true, false) => Status::Unverified,
    };
    if answer.status == Status::Partial {
        answer.summary = Default::default();
    }
}
