//! Joins the answers for the blocks between creases, on whose two sides the Jacobian differs.

use verispline_backends::Algebra;
use verispline_kernel::solver::{Oracle, Solution, System, Topology};
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational, Reason};

use super::smoothness::RoughKnots;
use super::window::Window;
use super::{gauss_newton, undecided};
use crate::{Answer, Point, Settings, Status, Undecided, boxes, solve};

/// The answer for one closed block.
pub(super) struct Block {
    pub(super) answer: Answer,
    /// The coordinates of its first isolated points, where they are known.
    pub(super) exact: Vec<Option<Vec<Algebraic>>>,
}

/// Gives exact coordinates to the points on creases that are simple fractions.
///
/// In a finite set that is fully decided, a solution in a point's box is that point.
pub(super) fn recognise_fractions(window: &Window, creases: &RoughKnots, solution: &mut Solution) {
    if solution.topology.dimension != Some(0) {
        return;
    }
    for vertex in solution.vertices.iter_mut().filter(|each| each.exact.is_none() && creases.meets(&each.bounds)) {
        let guess: Vec<Rational> = vertex.bounds.iter().map(Enclosure::simplest).collect();
        let piece = window.piece(vertex.patch);
        if piece.equations.iter().all(|equation| equation.evaluate(&guess).is_zero())
            && piece.inequalities.iter().all(|each| each.admits(each.polynomial.evaluate(&guess).cmp0().into()))
        {
            vertex.exact = Some(guess.into_iter().map(Algebraic::from).collect());
        }
    }
}

/// The union. It is undecided where a curve reaches a crease, or two points on one may be the same.
pub(super) fn join(blocks: Vec<Block>, creases: &RoughKnots, domain: &[Enclosure], settings: &Settings) -> Answer {
    let is_rigorous = settings.backend.is_rigorous();
    if is_rigorous && blocks.iter().any(|block| block.answer.summary.topology.dimension > Some(1)) {
        return undecided(domain, Reason::Dimension);
    }
    let unsure = |bounds: &[Enclosure]| Undecided { bounds: bounds.to_vec(), reason: Reason::Degenerate };
    let is_partial = blocks.iter().any(|block| block.answer.status == Status::Partial);
    let (mut all, mut topology) = (Answer::default(), finite(0));
    let mut on_creases: Vec<(Point, Option<Vec<Algebraic>>)> = Vec::new();
    for Block { answer, exact } in blocks {
        add_curves(&mut topology, &answer.summary.topology);
        for (point, exact) in answer.points.into_iter().zip(exact.into_iter().chain(std::iter::repeat(None))) {
            if !is_rigorous {
                let is_new = !all.points.iter().any(|old| gauss_newton::is_near(&old.bounds, &point.bounds, domain));
                all.points.extend(is_new.then_some(point));
            } else if !creases.meets(&point.bounds) {
                all.points.push(point);
            } else if is_partial {
                // It may lie on a surface of the next block, which a partial answer does not show.
                all.undecided.push(unsure(&point.bounds));
            } else if let Some((old, known)) = on_creases.iter().find(|old| boxes::meet(&old.0.bounds, &point.bounds)) {
                if !are_equal(known.as_deref(), exact.as_deref(), settings) {
                    all.undecided.extend([unsure(&old.bounds), unsure(&point.bounds)]);
                }
            } else {
                on_creases.push((point, exact));
            }
        }
        let covers = answer.branches.iter().flat_map(|branch| &branch.enclosure);
        all.undecided.extend(covers.filter(|cover| is_rigorous && creases.meets(cover)).map(|cover| unsure(cover)));
        all.undecided.extend(answer.undecided);
        all.vertices.extend(answer.vertices);
        all.branches.extend(answer.branches);
        all.cells += answer.cells;
    }
    all.points.extend(on_creases.into_iter().map(|(point, _)| point));
    for points in [&mut all.points, &mut all.vertices] {
        let is_unsure = |point: &mut Point| all.undecided.iter().any(|each| boxes::meet(&each.bounds, &point.bounds));
        let lost: Vec<Point> = points.extract_if(.., is_unsure).collect();
        all.undecided.extend(lost.iter().map(|point| unsure(&point.bounds)));
        points.sort_by(|a, b| a.bounds.cmp(&b.bounds));
    }
    if !all.undecided.is_empty() {
        return Answer { status: Status::Partial, ..all };
    }
    let points = finite(all.points.len());
    topology.dimension = topology.dimension.max(points.dimension);
    topology.components = topology.components.map(|curves| curves + all.points.len());
    topology.points = points.points;
    all.summary.topology = topology;
    Answer { status: solve::status_of(true, settings), ..all }
}

/// The topology of so many points.
pub(super) fn finite(count: usize) -> Topology {
    let mut topology = Topology::default();
    topology.dimension = Some(if count == 0 { -1 } else { 0 });
    (topology.components, topology.points) = (Some(count), Some(count));
    (topology.loops, topology.ends, topology.junctions) = (Some(0), Some(0), Some(Vec::new()));
    topology
}

/// Adds all of a disjoint set but its isolated points.
fn add_curves(sum: &mut Topology, part: &Topology) {
    let add = |sum: &mut Option<usize>, part: Option<usize>| *sum = sum.map(|sum| sum + part.unwrap_or(0));
    sum.dimension = sum.dimension.max(part.dimension.filter(|&dimension| dimension > 0));
    add(&mut sum.components, part.components.map(|components| components - part.points.unwrap_or(0)));
    add(&mut sum.loops, part.loops);
    add(&mut sum.ends, part.ends);
    let junctions = sum.junctions.get_or_insert_default();
    junctions.extend(part.junctions.iter().flatten());
    junctions.sort_unstable();
}

fn are_equal(a: Option<&[Algebraic]>, b: Option<&[Algebraic]>, settings: &Settings) -> bool {
    let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(u64::MAX));
    let equal = |(a, b)| Algebra::default().equal(a, b, &meter) == Ok(true);
    a.zip(b).is_some_and(|(a, b)| a.iter().zip(b).all(equal))
}
