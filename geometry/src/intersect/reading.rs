//! From the solver's answer in the parameters of tiles to one in space.

use std::collections::BTreeMap;

use rayon::prelude::*;
use verispline_kernel::solver::{self, Segment, Solution, System, Vertex};
use verispline_kernel::{Enclosure, Rational, Reason};

use super::borders;
use super::fit::{Pieces, Probe, State, Tracer};
use crate::complex::{Complex, wall_at};
use crate::net::Bounds;
use crate::{Answer, Branch, Cubic, Fit, Location, Point, Settings, Status, Trace, Undecided, solve};

/// One shape's tile in a patch of the system.
#[derive(Clone, Copy)]
pub(crate) struct Seat<'a> {
    pub(crate) complex: &'a Complex<'a>,
    pub(crate) tile: usize,
    /// The system's variable that is the tile's first parameter.
    pub(crate) first: usize,
}

impl Seat<'_> {
    fn sides<'b>(&self, bounds: &'b [Enclosure]) -> &'b [Enclosure] {
        &bounds[self.first..][..self.complex.parameters]
    }

    /// Proved bounds in space from doubles, given those of each of the system's variables.
    fn rough_bounds(&self, fractions: impl Fn(usize) -> [f64; 2]) -> Bounds {
        let side = |axis: usize| if axis < self.complex.parameters { fractions(self.first + axis) } else { [0.0, 1.0] };
        self.complex.tiles[self.tile].net.bounds_over([side(0), side(1)])
    }

    fn is_on_border(&self, bounds: &[Enclosure]) -> bool {
        self.complex.glue(self.tile, &self.sides(bounds).iter().map(wall_at).collect::<Vec<_>>()).is_border
    }
}

/// A system whose solutions are the pairs of coinciding points of two operands, at least one of them splines.
pub(crate) trait Pairing: System + Sized {
    /// The tile of each shape that is splines.
    fn seats(&self, patch: usize) -> [Option<Seat<'_>>; 2];

    /// The equations of a patch in doubles.
    fn probe(&self, patch: usize) -> impl Probe;

    /// How many residuals the probe has.
    fn equations(&self) -> usize;

    /// The largest length that the probe computes with, apart from those of the tiles.
    fn size(&self) -> f64 {
        0.0
    }

    fn seat(&self, patch: usize) -> Seat<'_> {
        let [a, b] = self.seats(patch);
        a.or(b).expect("one of the operands is splines")
    }

    /// A box of the system, followed by the tiles' parameters that are none of its variables.
    fn completed(&self, _patch: usize, bounds: &[Enclosure]) -> Vec<Enclosure> {
        bounds.to_vec()
    }

    /// The same for an estimated point.
    fn complete_estimate(&self, _patch: usize, _at: &mut Vec<f64>) {}

    /// The vertices, with these boxes in space, that may not be what the system takes them for.
    fn unsure(&self, solution: &Solution, places: &[Vec<Enclosure>]) -> Vec<usize> {
        loose_ends_that_may_meet(self, solution, places)
    }

    /// Boxes in space around the curves that may have been counted more than once.
    fn doubled(&self, solution: &Solution, settings: &Settings) -> Vec<(Vec<Enclosure>, Reason)> {
        borders::doubled(self, solution, settings)
    }
}

pub(crate) fn is_within(bounds: &[Enclosure], tolerance: &Rational) -> bool {
    bounds.iter().all(|side| side.width() * 2 <= side.least_magnitude().max(1.into()) * tolerance)
}

fn exact_bounds(bounds: &Bounds) -> Option<Vec<Enclosure>> {
    bounds.iter().map(|&[lo, hi]| Some(Enclosure::new(Rational::from_f64(lo)?, Rational::from_f64(hi)?))).collect()
}

/// A box in space around the image of a box of the system; within `tolerance`, if that box is small enough.
pub(crate) fn enclose(seat: Seat, bounds: &[Enclosure], tolerance: Option<&Rational>) -> Vec<Enclosure> {
    let rough = exact_bounds(&seat.rough_bounds(|axis| bounds[axis].to_doubles()));
    let rough = rough.filter(|rough| tolerance.is_none_or(|tolerance| is_within(rough, tolerance)));
    rough.unwrap_or_else(|| seat.complex.enclose(seat.tile, seat.sides(bounds)).into())
}

/// A box in space around a box of a tile. Further sides are ignored.
pub(crate) fn in_space(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Vec<Enclosure> {
    enclose(Seat { complex, tile, first: 0 }, sides, None)
}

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
        let places = map_in_order(&solution.vertices, place);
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
    let undecided = solver::cluster(
        undecided.chain(doubled).map(|(bounds, reason)| solver::Undecided::new(0, bounds, reason)).collect(),
    );
    answer.undecided =
        undecided.into_iter().map(|each| Undecided { bounds: each.bounds, reason: each.reason }).collect();
    answer.undecided_on = undecided_locations(pairing, &solution);
    if is_unsure {
        (answer.status, answer.summary) = (Status::Partial, Default::default());
    }
    let vertices = solution.vertices.iter().zip(places).enumerate();
    let notable = vertices.filter(|(index, (vertex, _))| solve::is_notable(vertex) && !unsure.contains(index));
    (answer.points, answer.vertices) =
        notable.map(|(_, (vertex, bounds))| point(pairing, vertex, bounds)).partition(|point| point.branches == 0);
    answer.branches = map_in_order(&solution.branches, |each| branch(pairing, each, settings));
    answer
}

/// Maps on the pool, unless handing the work over could gain nothing.
fn map_in_order<T: Sync, U: Send>(items: &[T], map: impl Fn(&T) -> U + Send + Sync) -> Vec<U> {
    match items.len() > 1 && rayon::current_num_threads() > 1 {
        true => items.par_iter().map(map).collect(),
        false => items.iter().map(map).collect(),
    }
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

/// Vertices on two borders of one surface that are not glued, yet may be one point of the other shape.
///
/// Borders can coincide without being the same curves piece by piece. Counting such a point twice would be wrong.
fn loose_ends_that_may_meet(pairing: &impl Pairing, solution: &Solution, places: &[Vec<Enclosure>]) -> Vec<usize> {
    let meet = |a: &[Enclosure], b: &[Enclosure]| a.iter().zip(b).all(|(a, b)| a.meets(b));
    let on_border = (0..places.len()).filter(|&index| solution.vertices[index].is_on_border);
    let rough = |index: usize| (index, std::array::from_fn(|k| places[index][k].to_doubles()));
    let on_border: Vec<(usize, Bounds)> = on_border.map(rough).collect();
    let may_meet = |&[i, j]: &[usize; 2]| {
        let (p, q) = (&solution.vertices[i], &solution.vertices[j]);
        let seats = pairing.seats(p.patch).into_iter().zip(pairing.seats(q.patch)).filter_map(|(a, b)| a.zip(b));
        let mut are_loose = false;
        for (a, b) in seats {
            let is_loose = a.complex.parameters == 2 && a.is_on_border(&p.bounds) && b.is_on_border(&q.bounds);
            let may_be_same = a.tile == b.tile && meet(a.sides(&p.bounds), b.sides(&q.bounds));
            if !is_loose && !may_be_same {
                return false;
            }
            are_loose |= is_loose;
        }
        i != j && are_loose && meet(&places[i], &places[j])
    };
    crate::hierarchy::overlapping_pairs(&on_border, &on_border).into_iter().filter(may_meet).map(|[i, _]| i).collect()
}

fn branch(pairing: &impl Pairing, branch: &solver::Branch, settings: &Settings) -> Branch {
    let mut result = Branch { closed: branch.closed, ..Branch::default() };
    let mut run = Run::default();
    let read = |segment: &Segment| {
        let seat = pairing.seat(segment.patch);
        let rough = exact_bounds(&seat.rough_bounds(|axis| segment.fractions(axis)));
        (rough.unwrap_or_else(|| enclose(seat, &segment.enclosure(), None)), fit(pairing, segment, settings))
    };
    for (segment, (bounds, pieces)) in branch.segments.iter().zip(map_in_order(&branch.segments, read)) {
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

/// Pieces that are continuous in the parameters of one part of each shape.
#[derive(Default)]
pub(crate) struct Run {
    /// For each shape that is splines: the part, and how many parameters it has.
    parts: [Option<(usize, usize)>; 2],
    /// The parameters of the first shape, those of the second, and the point.
    controls: Vec<State>,
    error: f64,
}

impl Run {
    /// Appends the pieces, unless they begin in another part or across a seam.
    pub(crate) fn extend(&mut self, seats: [Option<Seat>; 2], pieces: &Pieces) -> bool {
        let parts = seats.map(|seat| seat.map(|seat| (seat.complex.part(seat.tile).index, seat.complex.parameters)));
        // For each parameter: the system's variable, and the start and width of its range.
        let ranges: [(usize, f64, f64); 4] = std::array::from_fn(|k| {
            seats[k / 2].filter(|seat| k % 2 < seat.complex.parameters).map_or((0, 0.0, 0.0), |seat| {
                let [lo, hi] = seat.complex.range(seat.tile, k % 2).map(Rational::to_f64);
                (seat.first + k % 2, lo, hi - lo)
            })
        });
        let mut controls = pieces.controls.iter().map(|state| -> State {
            std::array::from_fn(|k| {
                ranges.get(k).map_or(state[k], |&(variable, start, width)| start + width * state[variable])
            })
        });
        if let Some((last, first)) = self.controls.last().and_then(|last| Some((last, controls.next()?))) {
            let goes_on = (0..4).all(|k| (last[k] - first[k]).abs() <= 1e-4 * ranges[k].2 + 1e-14 * first[k].abs());
            if parts != self.parts || !goes_on {
                return false;
            }
        }
        (self.parts, self.error) = (parts, self.error.max(pieces.error));
        self.controls.extend(controls);
        true
    }

    /// Ends a branch's fits with this run, and takes their nodes as its path.
    pub(crate) fn complete(self, branch: &mut Branch) {
        branch.fits.extend(self.finish());
        let nodes =
            branch.fits.iter().enumerate().flat_map(|(rank, fit)| fit.space.points().step_by(3).skip(rank.min(1)));
        branch.path = nodes.map(<[f64]>::to_vec).collect();
    }

    /// `None` without pieces, or when doubles cannot hold them.
    pub(crate) fn finish(self) -> Option<Fit> {
        if self.controls.len() < 4
            || !self.controls.as_flattened().iter().fold(true, |all, value| all & value.is_finite())
        {
            return None;
        }
        let cubic = |first: usize, dimension: usize| {
            let coordinates = match dimension {
                3 => {
                    self.controls.iter().flat_map(|state| [state[first], state[first + 1], state[first + 2]]).collect()
                }
                2 => self.controls.iter().flat_map(|state| [state[first], state[first + 1]]).collect(),
                _ => self.controls.iter().map(|state| state[first]).collect(),
            };
            Cubic::new(dimension, coordinates)
        };
        let mut breaks = vec![0.0f64];
        for piece in self.controls.windows(4).step_by(3) {
            let (last, chord) =
                (breaks[breaks.len() - 1], (4..7).map(|k| (piece[3][k] - piece[0][k]).powi(2)).sum::<f64>());
            breaks.push((last + chord.sqrt()).max(last.next_up()));
        }
        let on = [0, 1]
            .map(|side| self.parts[side].map(|(part, parameters)| Trace { part, curve: cubic(2 * side, parameters) }));
        Some(Fit { breaks, space: cubic(4, 3), on, error: self.error })
    }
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
