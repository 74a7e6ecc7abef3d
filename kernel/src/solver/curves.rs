//! The search for curves: each cell knows the solutions on its walls, and is split until they pair up.
//!
//! A split solves the equations on the new wall once, for both halves. If that wall touches the curve or comes near a
//! known point, another is tried.

use smallvec::SmallVec;

use super::cell::{CUTS, Cell, GOOD_CONTRACTION};
use super::findings::{Findings, Sighting, spans_through};
use super::job::Job;
use super::point::Point;
use super::rows::{Rows, filled};
use super::run::Run;
use super::search::{Search, plain_roots};
use super::source::Source;
use super::span::{Span, Spans, copied, free_axes, log_size};
use super::survey::Survey;
use super::{OnePiece, Piece, escalation, leaf, roots};
use crate::{Polynomial, Reason, Side, Sign};

/// The roots on a new wall may need this many halvings of it; if they need more, another wall is cheaper.
const WALL_DEPTH: i32 = 30;

/// A cell around an undecided box is split down to this `log_width`.
const UNKNOWN_FLOOR: i32 = -20;

/// How the curve passes through a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    /// Across one wall of the cell, transversally: exactly one branch is in the cell.
    Crossing,
    /// On a wall of the patch in any other way.
    Contact,
    /// Inside the patch, where the polynomial of the inequality with this index is zero.
    Mark(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Known {
    pub(crate) sighting: Sighting,
    pub(crate) passage: Passage,
    /// The inequalities' signs; `None` on a wall of our own, where none is zero.
    pub(crate) signs: Option<Vec<Sign>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Stop {
    Known(Known),
    /// A box in which the points that should be stops could not be found.
    Unknown(Spans, Reason),
}

impl Stop {
    fn spans(&self) -> &[Span] {
        match self {
            Stop::Known(known) => &known.sighting.spans,
            Stop::Unknown(spans, _) => spans,
        }
    }
}

/// Everything on a patch whose equations are one fewer than its variables.
pub(crate) fn solve(job: &Job, mut cell: Cell) -> Findings {
    if is_soon_excluded(job, &mut cell) {
        return Findings { cells: 1, ..Findings::default() };
    }
    if add_wall_stops(job, &mut cell).and_then(|()| add_marks(job, &mut cell)).is_none() {
        return escalation::decide_whole(job, Reason::Degenerate);
    }
    escalation::settle(job, cell)
}

/// Whether contraction alone empties the cell, which spares solving its walls.
fn is_soon_excluded(job: &Job, cell: &mut Cell) -> bool {
    loop {
        match cell.survey(job, &mut 0) {
            Ok(Some(survey)) => {
                let parts = cell.contraction(&survey, true);
                if cell.clip(parts).iter().product::<f64>() > GOOD_CONTRACTION || log_size(&cell.spans) < -4 {
                    return false;
                }
            }
            outcome => return outcome.is_ok(),
        }
    }
}

/// One survey costs far less than the wall's own coefficients.
fn is_plainly_empty(mut wall: Cell) -> bool {
    Survey::of(&mut wall.rows, &wall.spans, false).is_none()
}

/// `None` when a wall holds a curve.
fn add_wall_stops(job: &Job, cell: &mut Cell) -> Option<()> {
    for (axis, side) in (0..job.variables()).flat_map(|axis| [(axis, Side::Lower), (axis, Side::Upper)]) {
        if !cell.spans[axis].touches(side) || is_plainly_empty(cell.wall(axis, side)) {
            continue;
        }
        let face = job.face().wall(axis, side);
        let gluing = job.run.system.glue(&face);
        let wall = job.run.wall(&gluing);
        if wall.is_infinite {
            return None;
        }
        for vertex in &wall.vertices {
            let sighting = vertex.sighting.through(&face, &gluing);
            if !cell.stops.iter().any(|stop| matches!(stop, Stop::Known(known) if known.sighting.is_same(&sighting))) {
                let crosses = sighting.point.exact.is_none() && *sighting.point.face() == gluing.face;
                cell.stops.push(stop_at(
                    job,
                    cell,
                    sighting,
                    if crosses { Passage::Crossing } else { Passage::Contact },
                ));
            }
        }
        let unknown = |(spans, reason): &(Spans, Reason)| Stop::Unknown(spans_through(spans, &face, &gluing), *reason);
        cell.stops.extend(wall.undecided.iter().map(unknown));
    }
    Some(())
}

fn stop_at(job: &Job, cell: &Cell, sighting: Sighting, passage: Passage) -> Stop {
    let sign = |(index, sign): (usize, Option<Sign>)| match sign {
        _ if passage == Passage::Mark(index) => Ok(Sign::Zero),
        Some(sign) => Ok(sign),
        None => sighting.point.sign(job, index),
    };
    match cell.guards.iter().flat_map(Rows::signs).enumerate().map(sign).collect() {
        Ok(signs) => Stop::Known(Known { sighting, passage, signs: Some(signs) }),
        Err(reason) => Stop::Unknown(sighting.spans, reason),
    }
}

/// Adds the points inside the patch where an inequality's polynomial is zero; `None` when they form a curve.
fn add_marks(job: &Job, cell: &mut Cell) -> Option<()> {
    let signs: Vec<Option<Sign>> = cell.guards.iter().flat_map(Rows::signs).collect();
    for index in (0..signs.len()).filter(|&index| signs[index].is_none()) {
        let exact = job.exact();
        let boundary = exact.piece.inequalities[index].polynomial.clone();
        let equations: Vec<Polynomial> = exact.equations.iter().cloned().chain([boundary]).collect();
        let source = job.source.with_equations(job.run.system, equations.clone());
        let system = OnePiece::new(&job.source.domain, Piece { equations, inequalities: Vec::new() })?;
        let run = Run::new(&system, job.run.arithmetic, job.run.options);
        let found = Job::new(&run, Source::of_patch(&system, 0)).solve();
        if found.is_infinite {
            return None;
        }
        cell.stops.extend(found.undecided.into_iter().map(|(spans, reason)| Stop::Unknown(spans, reason)));
        for point in found.vertices.iter().map(|vertex| &vertex.sighting.point).filter(|point| point.face().is_whole())
        {
            let mark = Point { source: source.clone(), spans: copied(&point.spans), exact: point.exact.clone() };
            let stop = stop_at(job, cell, Sighting::of(mark), Passage::Mark(index));
            let is_repeat = |known: &Known| known.signs.iter().any(|signs| signs[..index].contains(&Sign::Zero));
            if !matches!(&stop, Stop::Known(known) if is_repeat(known)) {
                cell.stops.push(stop);
            }
        }
    }
    Some(())
}

/// Excludes the cell, connects its stops, or splits it.
pub(crate) fn examine(job: &Job, mut cell: Cell, search: &mut Search) {
    loop {
        let survey = match cell.survey(job, &mut search.work) {
            Ok(Some(survey)) => survey,
            Ok(None) => return,
            Err(reason) => return search.give_up(cell, reason),
        };
        let slopes = survey.slopes(&cell.rows);
        let is_graph = survey.pivots.len() + 1 == job.variables() && slopes.is_regular(&survey.pivots);
        if is_graph && leaf::connect(job, &mut cell, &survey, &slopes, search) {
            return;
        }
        if Cell::is_drowned(&survey) {
            return search.give_up(cell, Reason::Precision);
        }
        let parts = cell.contraction(&survey, true);
        let shares = cell.clip(parts);
        let spans = &cell.spans;
        cell.stops.retain(|stop| spans.iter().zip(stop.spans()).all(|(own, other)| own.overlap(other).is_some()));
        if shares.iter().product::<f64>() > GOOD_CONTRACTION || log_size(&cell.spans) < search.floor {
            let axes = slopes.axes_to_split(&cell.spans, &shares);
            return split(job, cell, &axes, search);
        }
    }
}

fn split(job: &Job, mut cell: Cell, axes: &[usize], search: &mut Search) {
    let unknown = cell.stops.iter().find_map(|stop| match stop {
        Stop::Unknown(_, reason) => Some(*reason),
        Stop::Known(_) => None,
    });
    let log_width = cell.spans[axes[0]].log_width();
    if let Some(reason) = unknown.filter(|_| log_width < UNKNOWN_FLOOR) {
        return search.give_up(cell, reason);
    }
    if log_width < search.floor {
        return search.parked.push(cell);
    }
    cell.spans.iter_mut().for_each(Span::magnify);
    let mut failure = Reason::Degenerate;
    // A side much thinner than the one that needs the split is no substitute for it.
    for &axis in axes {
        if cell.spans[axis].log_width() <= log_width - 4 {
            continue;
        }
        let mut tries = 0;
        for (rank, fraction) in CUTS.into_iter().enumerate() {
            if rank == 2 {
                tighten_stops(job, &mut cell, -8, &mut search.work);
            }
            let (span, cut) = (&cell.spans[axis], cell.spans[axis].cut_near(fraction));
            if tries < 3 && cell.stops.iter().all(|stop| span.side_of(cut, &stop.spans()[axis]).is_some()) {
                tries += 1;
                match open_halves(job, &mut cell, axis, cut, search) {
                    Ok(()) => return,
                    Err(reason) => failure = reason,
                }
            }
        }
    }
    search.give_up(cell, unknown.unwrap_or(failure));
}

/// Splits at a unit that avoids all stops, and so all solutions on the rim of the new wall. A failure changes nothing.
fn open_halves(job: &Job, cell: &mut Cell, axis: usize, cut: u64, search: &mut Search) -> Result<(), Reason> {
    let (rows, guards) = (cell.rows.clone(), cell.guards.clone());
    let mut lower = Cell { spans: copied(&cell.spans), rows, guards, stops: Vec::new(), separated: cell.separated };
    let mut upper = lower.split(axis, cut);
    let wall = lower.wall(axis, Side::Upper);
    let goal = log_widths(&wall.spans, -5);
    let floor = free_axes(&wall.spans).map(|axis| wall.spans[axis].log_width()).min().unwrap_or(0) - WALL_DEPTH;
    let plain = Job::plain(job.run, job.source.clone(), goal);
    let crossings = plain_roots(&plain, wall, floor, &mut search.work, &mut search.findings.cells)?;
    lower.stops = std::mem::take(&mut cell.stops);
    let is_above = |stop: &mut Stop| cell.spans[axis].side_of(cut, &stop.spans()[axis]) != Some(Side::Lower);
    upper.stops.extend(lower.stops.extract_if(.., is_above));
    for sighting in crossings {
        let stop = Stop::Known(Known { sighting, passage: Passage::Crossing, signs: None });
        lower.stops.push(stop.clone());
        upper.stops.push(stop);
    }
    search.open.push(upper);
    search.open.push(lower);
    Ok(())
}

/// The `log_width`s of a share of each side.
fn log_widths(spans: &[Span], log_share: i32) -> SmallVec<[i32; 6]> {
    let mut widths = filled(log_share, spans.len());
    widths.iter_mut().zip(spans).for_each(|(width, span)| *width += span.log_width());
    widths
}

/// Narrows the stops' boxes to about `2^log_share` of the cell's sides, as far as that succeeds.
pub(crate) fn tighten_stops(job: &Job, cell: &mut Cell, log_share: i32, work: &mut u64) {
    let plain = Job::plain(job.run, job.source.clone(), log_widths(&cell.spans, log_share));
    let mut stops = std::mem::take(&mut cell.stops);
    for stop in &mut stops {
        let Stop::Known(Known { sighting, passage, .. }) = stop else { continue };
        let excess = |axis: &usize| sighting.spans[*axis].log_width() > plain.goal[*axis];
        let Some(log_width) = free_axes(&sighting.spans).filter(excess).map(|axis| plain.goal[axis]).min() else {
            continue;
        };
        let in_cell = (*passage == Passage::Crossing).then(|| {
            let mut part = cell.around(&cell.rows, &sighting.spans)?;
            let survey = part.survey(&plain, work).ok()??;
            roots::refine(&plain, &mut part, survey, work)
        });
        if let Some(spans) = in_cell.flatten() {
            sighting.spans = spans;
        } else if let Ok(spans) = sighting.point.narrowed(job.run, log_width - 24) {
            // Going well past the need spares the next, smaller cells this costly way.
            sighting.narrow_to(&spans);
        }
    }
    cell.stops = stops;
}
