//! One step of the search for isolated roots.

use super::cell::{CUTS, Cell, GOOD_CONTRACTION};
use super::findings::{FoundVertex, Sighting};
use super::job::{Job, Mode};
use super::point::{Point, all_vanish};
use super::search::{Search, plain_roots};
use super::span::{Span, Spans, copied, free_axes, log_size};
use super::survey::Survey;
use crate::{Algebraic, Enclosure, Polynomial, Rational, Reason, Side};

/// A cell this small that still touches a wall, or still solves too many equations, is tested for a coincidence.
const SUSPICIOUS_LOG_SIZE: i32 = -12;

/// Excludes the cell, proves its one root, or splits it.
pub(crate) fn examine(job: &Job, mut cell: Cell, search: &mut Search) {
    let dimension = free_axes(&cell.spans).count();
    loop {
        let survey = match cell.survey(job, &mut search.work) {
            Ok(Some(survey)) => survey,
            Ok(None) => return,
            Err(reason) => return search.give_up(cell, reason),
        };
        let has_full_rank = survey.pivots.len() == dimension;
        let is_bracketed = has_full_rank && survey.brackets && cell.rows.count() == dimension;
        let is_suspicious = has_full_rank && job.mode == Mode::Roots && log_size(&cell.spans) < SUSPICIOUS_LOG_SIZE;
        let mut slopes = (is_bracketed || is_suspicious).then(|| survey.slopes(&cell.rows));
        if slopes.as_ref().is_some_and(|slopes| slopes.is_regular(&survey.pivots)) {
            // The cell holds at most one root. If it is bracketed, it holds one (Poincaré–Miranda), strictly inside.
            if is_bracketed {
                let Some(spans) = refine(job, &mut cell, survey, &mut search.work) else {
                    return split_widest(cell, search);
                };
                let point = Point { source: job.source.clone(), spans, exact: None };
                return search.findings.vertices.push(FoundVertex::regular(Sighting::of(point)));
            }
            if let Some(roots) = coincidence(job, &cell, search) {
                return search.findings.vertices.extend(roots.into_iter().map(FoundVertex::regular));
            }
        }
        if Cell::is_drowned(&survey) || dimension == 0 {
            return search.give_up(cell, Reason::Precision);
        }
        let parts = cell.contraction(&survey, true);
        let kept: f64 = free_axes(&parts).map(|axis| cell.spans[axis].share(&parts[axis])).product();
        if kept < GOOD_CONTRACTION && log_size(&cell.spans) >= search.floor {
            cell.clip(parts);
            continue;
        }
        let slopes = slopes.take().unwrap_or_else(|| survey.slopes(&cell.rows));
        let shares = cell.clip(parts);
        let axis = slopes.axes_to_split(&cell.spans, &shares)[0];
        return split(cell, axis, search);
    }
}

fn split_widest(cell: Cell, search: &mut Search) {
    let widest = (0..cell.spans.len()).max_by_key(|&axis| cell.spans[axis].log_width()).unwrap_or(0);
    split(cell, widest, search);
}

fn split(mut cell: Cell, axis: usize, search: &mut Search) {
    if cell.spans[axis].log_width() < search.floor {
        return search.parked.push(cell);
    }
    cell.spans[axis].magnify();
    let upper = cell.split(axis, cell.spans[axis].cut_near(CUTS[0]));
    search.open.extend([upper, cell]);
}

/// Contracts a cell that is known to hold a root, to the job's goal or as far as rounding errors allow.
///
/// `None` when the contraction stalls for another cause; the cell then still holds all its roots.
pub(crate) fn refine(job: &Job, cell: &mut Cell, mut survey: Survey, work: &mut u64) -> Option<Spans> {
    let guards = cell.guards.take();
    let mut is_fresh = false;
    let original = guards.is_some().then(|| Cell { guards, ..cell.clone() });
    loop {
        let is_short = |tight: &[Span], axis: usize| tight[axis].log_width() > job.goal[axis];
        let mut tight = kept(&cell.spans, &survey);
        if free_axes(&tight).any(|axis| is_short(&tight, axis) && tight[axis].is_cramped()) {
            cell.spans.iter_mut().for_each(Span::magnify);
            tight = kept(&cell.spans, &survey);
        }
        if !free_axes(&tight).any(|axis| is_short(&tight, axis)) {
            return Some(tight);
        }
        let parts = cell.contraction(&survey, false);
        let moves = free_axes(&tight).any(|axis| is_short(&tight, axis) && cell.spans[axis].share(&parts[axis]) < 1.0);
        let is_blurred = survey.noise.max(survey.combined_noise[0]) > 1e-3;
        let next = if moves {
            cell.clip(parts);
            job.charge_step(&cell.rows, work).ok().and_then(|()| Survey::of(&mut cell.rows, &cell.spans, true))
        } else if is_blurred && job.recompute && !is_fresh {
            cell.survey(job, work).ok().flatten()
        } else if is_blurred {
            None
        } else {
            *cell = original.unwrap_or_else(|| cell.clone());
            return None;
        };
        let Some(next) = next else { return Some(tight) };
        (survey, is_fresh) = (next, !moves);
    }
}

/// The part of a cell that its survey keeps.
fn kept(spans: &[Span], survey: &Survey) -> Spans {
    let mut kept = copied(spans);
    free_axes(spans).for_each(|axis| kept[axis] = spans[axis].narrowed(survey.keep[axis]));
    kept
}

/// The roots of a cell that has at most one, when it lies on a wall or solves more equations than unknowns.
fn coincidence(job: &Job, cell: &Cell, search: &mut Search) -> Option<Vec<Sighting>> {
    if job.run.options.is_family {
        return None;
    }
    if let Some(root) = root_on_wall(job, &cell.spans) {
        return Some(vec![root]);
    }
    if cell.rows.count() == job.face().dimension() {
        return None;
    }
    let region = job.region(&cell.spans);
    search.work += 20_000;
    rational_root(job, &region).map(|root| vec![root]).or_else(|| roots_in_chart(job, cell, &region, search))
}

fn root_on_wall(job: &Job, spans: &[Span]) -> Option<Sighting> {
    let walls = job.face().free_axes().flat_map(|axis| [(axis, Side::Lower), (axis, Side::Upper)]);
    let thinnest = free_axes(spans).map(|axis| spans[axis].log_width()).min()?;
    for (axis, side) in walls.filter(|&(axis, side)| spans[axis].touches(side)) {
        let face = job.face().wall(axis, side);
        let gluing = job.run.system.glue(&face);
        let wall = job.run.wall(&gluing);
        for vertex in wall.vertices.iter().filter(|_| !wall.is_infinite) {
            let mut seen = vertex.sighting.through(&face, &gluing);
            if spans.iter().zip(&seen.spans).all(|(own, other)| own.overlap(other).is_some()) {
                seen.narrow_to(&seen.point.narrowed(job.run, thinnest - 8).ok()?);
                if spans.iter().zip(&seen.spans).all(|(own, other)| own.encloses(other)) {
                    return Some(seen);
                }
            }
        }
    }
    None
}

/// The simplest point of the region, if it is strictly inside and solves the equations.
fn rational_root(job: &Job, region: &[Enclosure]) -> Option<Sighting> {
    let guess: Vec<Rational> = region.iter().map(Enclosure::simplest).collect();
    let is_inside = |axis: usize| *region[axis].lo() < guess[axis] && guess[axis] < *region[axis].hi();
    let solves =
        job.face().free_axes().all(is_inside) && all_vanish(&job.exact().equations, &guess, &job.meter()).ok()?;
    let coordinates = guess.into_iter().map(Algebraic::from);
    solves.then(|| Sighting::of(Point::known_exactly(job.source.clone(), coordinates.collect())))
}

fn roots_in_chart(job: &Job, cell: &Cell, region: &[Enclosure], search: &mut Search) -> Option<Vec<Sighting>> {
    if !job.is_patch() {
        return None;
    }
    let holds = |guard: &Polynomial| {
        guard.range_within(region, &job.meter()).is_ok_and(|range| !range.contains(Rational::ZERO))
    };
    let charts = job.run.system.charts(job.face().patch());
    charts.into_iter().filter(|chart| holds(&chart.guard)).find_map(|chart| {
        let source = job.source.with_equations(job.run.system, chart.equations);
        let square = Job::plain(job.run, source, job.goal.clone());
        let first = Cell::lowered(&square, copied(&cell.spans), &mut search.work).ok()?;
        let floor = log_size(&cell.spans) - 40;
        plain_roots(&square, first, floor, &mut search.work, &mut search.findings.cells).ok()
    })
}
