//! The points of a box that are equally far from two plane curves. `docs/bisector.md` has the proofs.
//!
//! `F` is the squared distance to `a` less that to `b`. `wall` finds its zeros on the walls, `whisker` those at which it
//! keeps its sign, and `search` the rest, cell by cell. `arrangement` takes over for segments and arcs.

mod arc;
mod arm;
mod arrangement;
mod border;
mod carrier;
mod cell;
mod contact;
mod crossing;
mod curve;
mod exact;
mod feet;
mod hinge;
mod line;
mod mirror;
mod network;
mod scene;
mod search;
mod settle;
mod sketch;
mod star;
mod stretch;
mod untrimmed;
mod view;
mod wall;
mod whisker;

use verispline_kernel::Enclosure;

use crate::boxes::check_box;
use crate::{Answer, ProblemError, Settings, Shape};
use arrangement::Arrangement;
use carrier::Features;
use curve::Curve;
use network::Network;

/// The work of subdivision when the caller sets none, and that of a first try where exact algebra can take over.
const WORK: u64 = 10_000_000_000;
const FIRST_WORK: u64 = 200_000_000;

/// The bisector of two curves or points in the plane.
///
/// That of two points is one segment across the box:
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// let [a, b] = [[0, 0], [2, 0]].map(|at| Shape::Point(Position::new(at.map(Rational::from).into()).unwrap()));
/// let bisector = Bisector::new(a, b, vec![Enclosure::new(-5, 5); 2]);
/// let answer = Problem::Bisector(bisector).run(&Settings::default()).unwrap();
///
/// assert_eq!(answer.status, Status::Certified);
/// assert_eq!(answer.summary.topology.ends, Some(2));
/// assert!(answer.vertices.iter().all(|end| end.bounds[0].contains(&1.into())));
/// ```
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
    if !problem.trim && curves.iter().any(|curve| !curve.pieces.is_empty() || curve.joints.len() > 1) {
        return untrimmed::answer(&curves, &problem.region, settings);
    }
    let curves = curves.map(|curve| curve.straightened());
    if curves[0] == curves[1] {
        return Ok(Network::everything(&problem.region).answer(settings));
    }
    let search = |work: u64| search::network(&curves, &problem.region, settings, work);
    let work = settings.limits.work.unwrap_or(WORK);
    let features = scene::is_exact(settings).then(|| Some([Features::new(&curves[0])?, Features::new(&curves[1])?]));
    let Some(features) = features.flatten() else { return Ok(search(work).answer(settings)) };
    let first = search(work.min(FIRST_WORK));
    if first.undecided.is_empty() {
        return Ok(first.answer(settings));
    }
    let exact =
        Arrangement::new(&curves, features, &problem.region, settings).and_then(|own| own.network(&settings.tolerance));
    Ok(exact.unwrap_or_else(|_| search(work)).answer(settings))
}
