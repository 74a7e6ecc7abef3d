//! Two primitives, whose intersection may be unbounded.
//!
//! The solver's boxes may touch infinity, where they have no image. So they are cut off at a horizon, beyond which
//! there is proved to be nothing but the tails of the unbounded curves.

use verispline_kernel::solver::{self, Segment, Solution, Vertex};
use verispline_kernel::{Enclosure, Rational, Reason};

use super::operand::Implicit;
use super::projective::{Space, lifted, nearness};
use super::tracing::fit_branch;
use crate::boxes::is_within;
use crate::{Answer, Branch, Point, Settings, Undecided, solve};

/// The horizon is this many halvings of `W` beyond all that is finite.
const MARGIN: u32 = 3;

/// The most bits by which a tolerance is narrowed, or the horizon moved, in one step.
const MAX_BITS: u32 = 1 << 18;

pub(super) fn intersect(a: &Implicit, b: &Implicit, settings: &Settings) -> Answer {
    let space = Space::new([a, b]);
    if space.is_one_surface() {
        let mut answer = Answer { status: solve::status_of(true, settings), ..Answer::default() };
        (answer.summary.topology.dimension, answer.summary.topology.components) = (Some(2), Some(1));
        return answer;
    }
    let mut solution = tight_solution(&space, settings);
    let is_decided = solution.undecided.is_empty();
    let is_unbounded = |branch: &solver::Branch| is_decided && has_open_end(branch);
    let bounded = solution.branches.iter().filter(|branch| !is_unbounded(branch)).flat_map(|branch| &branch.segments);
    let mut finite: Vec<Enclosure> = bounded.map(|each| nearness(each.patch, &each.enclosure())).collect();
    finite.extend(solution.vertices.iter().map(|each| nearness(each.patch, &each.bounds)));
    finite.extend(solution.undecided.iter().map(|each| nearness(each.patch, &each.bounds)));
    let ends = finite.iter().flat_map(|range| [range.lo(), range.hi()]).filter(|end| end.is_positive());
    let mut horizon = ends.min().cloned().unwrap_or(1.into()) >> MARGIN;
    let mut is_cut_off = finite.iter().any(|range| !range.lo().is_positive());
    // An unbounded branch may lie beyond the horizon as a whole, or leave it and come back.
    if is_decided && (is_cut_off || solution.branches.iter().any(is_unbounded)) {
        match clear_horizon(&space, &horizon, settings) {
            Ok(proved) => (horizon, is_cut_off) = (proved, false),
            Err(reason) if settings.backend.is_rigorous() => {
                let segments = solution.branches.iter().flat_map(|branch| &branch.segments);
                let far = segments.filter(|each| !nearness(each.patch, &each.enclosure()).lo().is_positive());
                solution.undecided.extend(far.map(|each| solver::Undecided::new(each.patch, each.enclosure(), reason)));
            }
            Err(_) => {}
        }
    }

    let mut answer = Answer { status: solve::status(&solution, settings), cells: solution.cells, ..Answer::default() };
    answer.summary.topology = solution.topology.clone();
    let point = |vertex: &Vertex| {
        let bounds = space.enclose(vertex.patch, &vertex.bounds, &horizon)?;
        Some(Point { bounds, branches: vertex.branches, singular: vertex.singular, ..Point::default() })
    };
    (answer.points, answer.vertices) =
        solution.vertices.iter().filter_map(point).partition(|point| point.branches == 0);
    let branch = |each| Branch { unbounded: is_unbounded(each), ..branch(&space, each, &horizon) };
    answer.branches = solution.branches.iter().map(branch).collect();
    answer.undecided = solution.undecided.iter().map(|each| undecided(&space, each, &horizon)).collect();
    if is_cut_off || answer.branches.iter().any(|each| each.unbounded) {
        answer.windows.push(space.window(&horizon));
    }
    for (branch, found) in answer.branches.iter_mut().zip(&solution.branches) {
        let is_tangential = found.segments.iter().any(|segment| segment.singular);
        fit_branch(branch, [a, b], is_tangential, !answer.vertices.is_empty(), settings);
    }
    answer
}

/// A solution whose vertices are within the tolerance in space. Those that cannot be brought there are undecided.
fn tight_solution(space: &Space, settings: &Settings) -> Solution {
    let mut inner = settings.clone();
    inner.tolerance /= space.scale.clone().max(1.into()) * 8u32;
    inner.samples = inner.samples.max(3);
    let is_loose = |vertex: &mut Vertex| {
        let least = nearness(vertex.patch, &vertex.bounds).lo().clone();
        let image = least.is_positive().then(|| space.enclose(vertex.patch, &vertex.bounds, &least)).flatten();
        settings.backend.is_rigorous() && !image.is_some_and(|image| is_within(&image, &settings.tolerance))
    };
    let mut bits = 64;
    loop {
        let mut solution = solve::solution(space, &inner);
        let loose: Vec<Vertex> = solution.vertices.extract_if(.., is_loose).collect();
        if loose.is_empty() || bits > MAX_BITS || !solution.undecided.is_empty() {
            let undecided = |each: Vertex| solver::Undecided::new(each.patch, each.bounds, Reason::Precision);
            solution.undecided.extend(loose.into_iter().map(undecided));
            return solution;
        }
        inner.tolerance >>= bits;
        bits *= 2;
    }
}

/// Where nothing is undecided, only infinity takes away the end of a branch.
fn has_open_end(branch: &solver::Branch) -> bool {
    !branch.closed && branch.ends.contains(&None)
}

/// Whether a branch in the outskirts runs from their inner wall to infinity.
fn is_tail(branch: &solver::Branch) -> bool {
    has_open_end(branch) && branch.ends.iter().any(Option::is_some)
}

/// A `W` at most `start`, below which every part of the set runs from there to infinity.
///
/// `start` is below all vertices, so these parts lie within branches, and those are unbounded.
fn clear_horizon(space: &Space, start: &Rational, settings: &Settings) -> Result<Rational, Reason> {
    let is_clear = |bits: u32| {
        let beyond = solve::solution(&space.outskirts(start.clone() >> bits), settings);
        let is_curves =
            beyond.topology.dimension != Some(2) && beyond.vertices.iter().all(|vertex| vertex.branches > 0);
        match beyond.undecided.first() {
            Some(undecided) => Err(undecided.reason),
            None => Ok(is_curves && beyond.branches.iter().all(is_tail)),
        }
    };
    let (mut near, mut far) = (0, 0);
    while !is_clear(far)? {
        (near, far) = (far, 4 * far + MARGIN);
        if far > MAX_BITS {
            return Err(Reason::Precision);
        }
    }
    // A horizon that is too far only makes the boxes loose.
    while far - near > MARGIN.max(far / 16) {
        let middle = near.midpoint(far);
        *(if is_clear(middle) == Ok(true) { &mut far } else { &mut near }) = middle;
    }
    Ok(start.clone() >> far)
}

/// An undecided box in space. One that lies wholly beyond the horizon stands as a corner of the window.
pub(super) fn undecided(space: &Space, each: &solver::Undecided, horizon: &Rational) -> Undecided {
    let corner = || space.window(horizon).iter().map(|side| Enclosure::point(side.hi())).collect();
    Undecided { bounds: space.enclose(each.patch, &each.bounds, horizon).unwrap_or_else(corner), reason: each.reason }
}

fn branch(space: &Space, branch: &solver::Branch, horizon: &Rational) -> Branch {
    let mut result = Branch { closed: branch.closed, ..Branch::default() };
    let (center, scale) = (space.center.each_ref().map(Rational::to_f64), space.scale.to_f64());
    for segment @ Segment { patch, path, .. } in &branch.segments {
        result.enclosure.extend(space.enclose(*patch, &segment.enclosure(), horizon));
        let points = path.iter().skip(usize::from(!result.path.is_empty()));
        let points = points.map(|point| lifted(*patch, point.iter().copied(), f64::from));
        let visible = points.filter(|all| all[3] > horizon.to_f64());
        let places = visible.map(|all| (0..3).map(|k| center[k] + scale * all[k] / all[3]).collect::<Vec<f64>>());
        result.path.extend(places.filter(|place| place.iter().all(|value| value.is_finite())));
    }
    if let ([first, .., last], true) = (&mut result.path[..], branch.closed) {
        last.clone_from(first);
    }
    result
}
