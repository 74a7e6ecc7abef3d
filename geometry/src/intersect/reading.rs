//! From the solver's answer in the parameters of tiles to one in space.

use std::collections::BTreeMap;

use verispline_kernel::solver::{self, Segment, Solution, Vertex, map_in_order};
use verispline_kernel::{Enclosure, Reason};

use super::fit::{Pieces, Tracer};
use super::pairing::Pairing;
use super::run::Run;
use super::seat::{Seat, enclose, exact_bounds};
use crate::boxes::is_within;
use crate::{Answer, Branch, Cubic, Location, Point, Settings, Status, solve};

pub(crate) fn answer(pairing: &impl Pairing, settings: &Settings) -> Answer {
    let mut inner = settings.clone();
    inner.tolerance >>= (8.0 * pairing.seat(0).complex.speed()).log2().clamp(0.0, 64.0).ceil() as u32;
    inner.samples = 0;
    let mut round = 0;
    let (solution, places, unsure) = loop {
        let solution = solve::solution(pairing, &inner);
        // Later rounds tell apart points that doubles cannot.
        let tolerance = if round == 0 { settings.tolerance.clone() } else { inner.tolerance.clone() << 20u32 };
        let place = |vertex: &Vertex| enclose(pairing.seat(vertex.patch), &vertex.bounds, Some(&tolerance));
        let places = map_in_order(solution.vertices.iter().collect(), place);
        let mut unsure = pairing.unsure(&solution, &places);
        unsure.extend((0..places.len()).filter(|&index| !is_within(&places[index], &settings.tolerance)));
        if unsure.is_empty() || round == 3 || !solution.undecided.is_empty() || !settings.backend.is_rigorous() {
            break (solution, places, unsure);
        }
        round += 1;
        inner.tolerance >>= (16u32 << (2 * round)) + if round == 1 { pairing.seat(0).complex.whole_bits() } else { 0 };
    };

    let mut answer = Answer { status: solve::status(&solution, settings), cells: solution.cells, ..Answer::default() };
    answer.summary.topology = solution.topology.clone();
    let undecided =
        solution.undecided.iter().map(|each| (enclose(pairing.seat(each.patch), &each.bounds, None), each.reason));
    let unsure: Vec<usize> = if settings.backend.is_rigorous() { unsure } else { Vec::new() };
    let undecided = undecided.chain(unsure.iter().map(|&index| (places[index].clone(), Reason::Degenerate)));
    let doubled = if settings.backend.is_rigorous() { pairing.doubled(&solution, settings) } else { Vec::new() };
    let is_unsure = !unsure.is_empty() || !doubled.is_empty();
    answer.undecided = solve::clustered(undecided.chain(doubled));
    answer.undecided_on = undecided_locations(pairing, &solution);
    if is_unsure {
        (answer.status, answer.summary) = (Status::Partial, Default::default());
    }
    let vertices = solution.vertices.iter().zip(places).enumerate();
    let notable = vertices.filter(|(index, (vertex, _))| solve::is_notable(vertex) && !unsure.contains(index));
    (answer.points, answer.vertices) =
        notable.map(|(_, (vertex, bounds))| point(pairing, vertex, bounds)).partition(|point| point.branches == 0);
    answer.branches = map_in_order(solution.branches.iter().collect(), |each| branch(pairing, each, settings));
    answer
}

fn locations(pairing: &impl Pairing, patch: usize, bounds: &[Enclosure]) -> [Option<Location>; 2] {
    let parameters = pairing.completed(patch, bounds);
    let location = |seat: Seat| Location {
        part: seat.complex.part(seat.tile).index,
        parameters: seat.complex.in_part(seat.tile, seat.sides(&parameters)),
    };
    pairing.seats(patch).map(|seat| seat.map(location))
}

fn point(pairing: &impl Pairing, vertex: &Vertex, bounds: Vec<Enclosure>) -> Point {
    let on = locations(pairing, vertex.patch, &vertex.bounds);
    Point { bounds, branches: vertex.branches, singular: vertex.singular, on, ..Point::default() }
}

/// A few boxes for each part of each shape that cover the solver's undecided ones.
fn undecided_locations(pairing: &impl Pairing, solution: &Solution) -> [Vec<Location>; 2] {
    let mut by_part: [BTreeMap<usize, Vec<solver::Undecided>>; 2] = Default::default();
    for each in &solution.undecided {
        for (parts, location) in by_part.iter_mut().zip(locations(pairing, each.patch, &each.bounds)) {
            let Some(Location { part, parameters }) = location else { continue };
            parts.entry(part).or_default().push(solver::Undecided::new(part, parameters, each.reason));
        }
    }
    let location = |each: solver::Undecided| Location { part: each.patch, parameters: each.bounds };
    by_part.map(|parts| parts.into_values().flat_map(solver::cluster).map(location).collect())
}

fn branch(pairing: &impl Pairing, branch: &solver::Branch, settings: &Settings) -> Branch {
    let mut result = Branch { closed: branch.closed, ..Branch::default() };
    let mut run = Run::default();
    let read = |segment: &Segment| {
        let seat = pairing.seat(segment.patch);
        let rough = exact_bounds(&seat.rough_bounds(|axis| segment.fractions(axis)));
        (rough.unwrap_or_else(|| enclose(seat, &segment.enclosure(), None)), fit(pairing, segment, settings))
    };
    for (segment, (bounds, pieces)) in branch.segments.iter().zip(map_in_order(branch.segments.iter().collect(), read))
    {
        result.enclosure.push(bounds);
        let seats = pairing.seats(segment.patch);
        if !run.extend(seats, &pieces) {
            result.fits.extend(std::mem::take(&mut run).finish());
            run.extend(seats, &pieces);
        }
    }
    run.complete(&mut result);
    result
}

pub(crate) fn fit(pairing: &impl Pairing, segment: &Segment, settings: &Settings) -> Pieces {
    let mut path = segment.path.clone();
    path.iter_mut().for_each(|point| pairing.complete_estimate(segment.patch, point));
    let variables = path.first().map_or(pairing.variables(), Vec::len);
    let bounds = std::array::from_fn(|axis| match axis < pairing.variables() {
        true => segment.fractions(axis),
        false => [0.0, f64::from(axis < variables)],
    });
    let (probe, equations) = (pairing.probe(segment.patch), pairing.equations());
    let seats = pairing.seats(segment.patch).into_iter().flatten();
    let size = seats.map(|seat| seat.complex.size(seat.tile)).fold(pairing.size(), f64::max);
    let (is_tangential, tolerance, limits) = (segment.singular, settings.fit, &settings.limits);
    let tracer = Tracer { probe, variables, equations, bounds, is_tangential, tolerance, size, limits };
    let mut pieces = Pieces::default();
    match (segment.monotone, &path[..]) {
        (Some(axis), [from, to]) => {
            let [from, to] = [(from, segment.crossed[0]), (to, segment.crossed[1])].map(|(point, crossed)| {
                let at = std::array::from_fn(|k| point.get(k).copied().unwrap_or(0.0));
                crossed.map_or_else(|| tracer.given(at, axis), |fixed| tracer.project(at, fixed))
            });
            tracer.join(&from, &to, axis, &mut pieces);
        }
        _ => tracer.follow(&path, true, &mut pieces),
    }
    pieces
}

/// Keeps the first coordinates of an answer.
pub(crate) fn truncate(answer: &mut Answer, dimension: usize) {
    answer.points.iter_mut().chain(&mut answer.vertices).for_each(|point| point.bounds.truncate(dimension));
    answer.undecided.iter_mut().for_each(|each| each.bounds.truncate(dimension));
    for branch in &mut answer.branches {
        branch.enclosure.iter_mut().for_each(|bounds| bounds.truncate(dimension));
        branch.path.iter_mut().for_each(|point| point.truncate(dimension));
        for fit in &mut branch.fits {
            fit.space =
                Cubic::new(dimension, fit.space.points().flat_map(|point| &point[..dimension]).copied().collect());
        }
    }
}
