//! The points of a box that are equally far from two plane curves. `docs/bisector.md` has the proofs.

mod arc;
mod arrangement;
mod carrier;
mod contact;
mod crossing;
mod curve;
mod exact;
mod feet;
mod hinge;
mod line;
mod network;
mod search;
mod star;
mod untrimmed;
mod wall;
mod whisker;

use verispline_backends::Backend;
use verispline_kernel::Enclosure;

use crate::region::check_box;
use crate::{Answer, ProblemError, Settings, Shape};
use arrangement::Arrangement;
use carrier::Features;
use curve::Curve;
use network::Network;

/// The work of subdivision when the caller sets none, and that of a first try where exact algebra can take over.
const WORK: u64 = 10_000_000_000;
const FIRST_WORK: u64 = 200_000_000;

/// The bisector of two curves or points in the plane.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bisector {
    /// A point, a plane curve, or a model of those.
    pub a: Shape,
    /// The other.
    pub b: Shape,
    /// The closed box in which it is wanted: two ranges.
    pub region: Vec<Enclosure>,
    /// If false, the answer is the centres of all circles that touch both curves, whether or not they are empty.
    pub trim: bool,
}

impl Bisector {
    /// The trimmed bisector.
    pub fn new(a: Shape, b: Shape, region: Vec<Enclosure>) -> Self {
        Bisector { a, b, region, trim: true }
    }
}

pub(crate) fn bisector(problem: &Bisector, settings: &Settings) -> Result<Answer, ProblemError> {
    check_box(&problem.region, 2)?;
    let curves = [Curve::new("a", &problem.a)?, Curve::new("b", &problem.b)?];
    if !problem.trim && curves.iter().any(|curve| !curve.pieces.is_empty()) {
        return untrimmed::answer(&curves, &problem.region, settings);
    }
    let curves = curves.map(|curve| curve.straightened());
    if curves[0] == curves[1] {
        return Ok(Network::everything(&problem.region).answer(settings));
    }
    let search = |work: u64| search::network(&curves, &problem.region, settings, work);
    let work = settings.limits.work.unwrap_or(WORK);
    let may_be_exact = matches!(settings.backend, Backend::Auto | Backend::Exact);
    let features = may_be_exact.then(|| Some([Features::new(&curves[0])?, Features::new(&curves[1])?]));
    let Some(features) = features.flatten() else { return Ok(search(work).answer(settings)) };
    let first = search(work.min(FIRST_WORK));
    if first.undecided.is_empty() {
        return Ok(first.answer(settings));
    }
    let exact =
        Arrangement::new(&curves, features, &problem.region, settings).and_then(|own| own.network(&settings.tolerance));
    Ok(exact.unwrap_or_else(|_| search(work)).answer(settings))
}
