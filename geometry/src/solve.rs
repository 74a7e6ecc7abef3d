//! The solution set of a system, and the reading of the solver's answer that other queries share.

use verispline_kernel::solver::{self, Options, Solution};
use verispline_kernel::{Algebraic, Enclosure, Reason};

use crate::piecewise::Piecewise;
use crate::{Answer, Branch, Point, ProblemError, Settings, Status, System, Undecided};

pub(crate) fn solve(system: &System, settings: &Settings) -> Result<Answer, ProblemError> {
    Ok(answer(&solution(&Piecewise::new(system)?, settings), settings))
}

pub(crate) fn solution(system: &dyn solver::System, settings: &Settings) -> Solution {
    pinned_solution(system, &[], settings)
}

/// See [`Options::pins`].
pub(crate) fn pinned_solution(system: &dyn solver::System, pins: &[Vec<Algebraic>], settings: &Settings) -> Solution {
    let mut options = Options::default();
    options.pins = pins;
    options.tolerance = settings.tolerance.clone();
    options.limits = settings.limits.clone();
    options.samples = settings.samples;
    settings.backend.solve(system, &options)
}

pub(crate) fn status(solution: &Solution, settings: &Settings) -> Status {
    status_of(solution.undecided.is_empty(), settings)
}

pub(crate) fn status_of(is_decided: bool, settings: &Settings) -> Status {
    match (is_decided, settings.backend.is_rigorous()) {
        (false, _) => Status::Partial,
        (true, true) => Status::Certified,
        (true, false) => Status::Unverified,
    }
}

/// Sets the status. `failure` is one that has no particular place.
pub(crate) fn conclude(mut answer: Answer, failure: Option<Reason>, settings: &Settings) -> Answer {
    answer.undecided.extend(failure.map(|reason| Undecided { bounds: Vec::new(), reason }));
    Answer { status: status_of(answer.undecided.is_empty(), settings), ..answer }
}

/// A few boxes that cover all of these, which share their coordinates.
pub(crate) fn clustered(boxes: impl IntoIterator<Item = (Vec<Enclosure>, Reason)>) -> Vec<Undecided> {
    let boxes = boxes.into_iter().map(|(bounds, reason)| solver::Undecided::new(0, bounds, reason));
    solver::cluster(boxes.collect())
        .into_iter()
        .map(|each| Undecided { bounds: each.bounds, reason: each.reason })
        .collect()
}

/// The solution in the solver's own variables.
pub(crate) fn answer(solution: &Solution, settings: &Settings) -> Answer {
    let status = status(solution, settings);
    let point = |vertex: &solver::Vertex| Point {
        bounds: vertex.bounds.clone(),
        branches: vertex.branches,
        singular: vertex.singular,
        ..Point::default()
    };
    let (points, vertices) =
        solution.vertices.iter().filter(|vertex| is_notable(vertex)).map(point).partition(|point| point.branches == 0);
    let undecided = solver::cluster(solution.undecided.clone())
        .into_iter()
        .map(|each| Undecided { bounds: each.bounds, reason: each.reason });
    let mut answer = Answer { status, points, vertices, cells: solution.cells, ..Answer::default() };
    answer.summary.topology = solution.topology.clone();
    answer.branches = solution.branches.iter().map(branch).collect();
    answer.undecided = undecided.collect();
    answer
}

/// False for a place where a curve merely touches the border.
pub(crate) fn is_notable(vertex: &solver::Vertex) -> bool {
    vertex.branches != 2 || vertex.singular
}

pub(crate) fn branch(branch: &solver::Branch) -> Branch {
    let mut path: Vec<Vec<f64>> = Vec::new();
    for segment in &branch.segments {
        path.extend(segment.path.iter().skip(usize::from(!path.is_empty())).cloned());
    }
    Branch {
        closed: branch.closed,
        enclosure: branch.segments.iter().map(solver::Segment::enclosure).collect(),
        path,
        ..Branch::default()
    }
}
