//! Trimmed offsets, and whether a cutter gouges. `docs/offsets.md` has the arguments.
//!
//! Both ask for which `u` the tool that touches at `u` holds no point of the shape. That is a statement about all other
//! points, with a square root in it, so branch and bound on Taylor models comes first. The ties that it leaves on a plane
//! curve, or on a surface that one describes, go to exact algebra; those on a quadric go to the solver.

mod atlas;
mod cell;
mod chord;
mod contour;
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
mod quadric;
mod search;
mod section;
mod sheet;
mod tile;
mod tiling;
mod tool;
mod trend;
mod trims;
mod undercut;
mod zone;

use verispline_kernel::{Enclosure, Rational, Reason};

pub(crate) use undercut::undercut;
pub use undercut::{Cutter, Gouge, SafeRadius, Undercut};

use crate::{Answer, ProblemError, Settings, Shape, Status, Undecided};
use search::{Budget, Search};
use section::Section;
use sheet::Sheet;
use tool::Tool;

/// A bicubic Bézier patch near the offset of a box of a surface's parameters.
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
