//! Connects the stops of a cell in which the solutions are a graph over one axis.
//!
//! Each slice across that axis holds at most one solution, and a solution strictly inside the cell goes on both ways.
//! So between two consecutive stops there is either one arc or nothing, and each crossing changes which. One contact
//! is allowed, since the parity of the crossings says whether it changes that too.

use smallvec::SmallVec;

use super::cell::Cell;
use super::curves::{Known, Passage, Stop, tighten_stops};
use super::findings::{Cover, FoundEdge, FoundVertex};
use super::job::Job;
use super::search::Search;
use super::span::{Span, copied};
use super::survey::{Slopes, Survey};
use crate::Sign;

type Few<T> = SmallVec<[T; 6]>;

/// Records the cell's arcs and returns true, or records nothing when it must be split first.
pub(crate) fn connect(job: &Job, cell: &mut Cell, survey: &Survey, slopes: &Slopes, search: &mut Search) -> bool {
    let Some(axis) = (0..cell.spans.len()).find(|axis| !survey.pivots.contains(axis)) else { return false };
    let (samples, mut stops) = (job.run.options.samples, in_order(cell, axis));
    if samples > 0 || stops.is_none() {
        if known_stops(cell).is_none() {
            return false;
        }
        drop(stops);
        tighten_stops(job, cell, if samples > 0 { -14 } else { -8 }, &mut search.work);
        stops = in_order(cell, axis);
    }
    let Some(stops) = stops else { return false };
    let Some(arcs) = pair_up(&stops) else { return false };
    let Some(admitted) = arcs.iter().map(|ends| is_admitted(cell, ends)).collect::<Option<Few<bool>>>() else {
        return false;
    };
    let singular = job.has_redundant_equations(cell.rows.count());
    for stop in &stops {
        if let Some(signs) = &stop.signs {
            let admits = |(index, sign): (usize, &Sign)| job.inequalities()[index].admits(*sign);
            let included = signs.iter().enumerate().all(admits);
            search.findings.vertices.push(FoundVertex { sighting: stop.sighting.clone(), included, singular });
        }
    }
    for (ends, _) in arcs.into_iter().zip(admitted).filter(|(_, admitted)| *admitted) {
        let [from, to] = ends.map(|stop| cell.spans[axis].fractions_of(&stop.sighting.spans[axis]));
        let mut cover = copied(&cell.spans);
        cover[axis] = cover[axis].narrowed([from[0].min(to[0]), from[1].max(to[1])]);
        search.findings.is_infinite = true;
        search.findings.has_singular_curve |= singular;
        search.findings.edges.push(FoundEdge {
            ends: ends.map(|stop| stop.sighting.point.clone()),
            cover: Cover::Cell(cover),
            monotone: Some(axis),
            crossed: ends.map(crossed_axis),
            path: path(job, cell, survey, slopes, ends),
            singular,
            walls: Vec::new(),
            on_pole: false,
        });
    }
    true
}

fn crossed_axis(stop: &Known) -> Option<usize> {
    stop.sighting.spans.iter().position(Span::is_pinned).filter(|_| stop.passage == Passage::Crossing)
}

/// `None` when one is unknown, or more than one is a contact.
fn known_stops(cell: &Cell) -> Option<Few<&Known>> {
    let known = cell.stops.iter().map(|stop| match stop {
        Stop::Known(known) => Some(known),
        Stop::Unknown(..) => None,
    });
    let known: Few<&Known> = known.collect::<Option<_>>()?;
    (known.iter().filter(|stop| stop.passage == Passage::Contact).count() <= 1).then_some(known)
}

/// The stops along `axis`, in a proved order where the order matters.
fn in_order(cell: &Cell, axis: usize) -> Option<Few<&Known>> {
    let mut stops = known_stops(cell)?;
    let place = |stop: &Known| cell.spans[axis].fractions_of(&stop.sighting.spans[axis]).iter().sum::<f64>();
    stops.sort_by(|a, b| place(a).total_cmp(&place(b)));
    let is_proved = stops.is_sorted_by(|a, b| a.sighting.spans[axis].precedes(&b.sighting.spans[axis]));
    (is_proved || stops.len() <= 2).then_some(stops)
}

/// `None` when the stops contradict each other, which only unbounded rounding errors can cause.
fn pair_up<'a>(stops: &[&'a Known]) -> Option<Few<[&'a Known; 2]>> {
    let crossings = stops.iter().filter(|stop| stop.passage == Passage::Crossing).count();
    let (mut arcs, mut last) = (Few::new(), None);
    for &stop in stops {
        let changes = match stop.passage {
            Passage::Crossing => true,
            Passage::Contact => crossings % 2 == 1,
            Passage::Mark(_) => last.map(|_| false)?,
        };
        arcs.extend(last.map(|from| [from, stop]));
        last = (last.is_some() != changes).then_some(stop);
    }
    last.is_none().then_some(arcs)
}

/// Whether an arc satisfies the inequalities. None of them is zero inside it, so either end may tell.
fn is_admitted(cell: &Cell, ends: &[&Known; 2]) -> Option<bool> {
    let Some(guards) = &cell.guards else { return Some(true) };
    let sign_at = |stop: &Known, index: usize| match &stop.signs {
        Some(signs) => Some(signs[index]).filter(|sign| *sign != Sign::Zero),
        None => cell.around(guards, &stop.sighting.spans)?.rows.signs()[index],
    };
    let sign =
        |(index, sign): (usize, Option<Sign>)| sign.or_else(|| ends.iter().find_map(|stop| sign_at(stop, index)));
    let signs: Vec<Option<Sign>> = guards.signs().into_iter().enumerate().map(sign).collect();
    if signs.contains(&Some(Sign::Negative)) { Some(false) } else { signs.iter().all(Option::is_some).then_some(true) }
}

/// Estimated points along an arc. The inner ones come from Gauss–Seidel steps, which dominance makes converge.
fn path(job: &Job, cell: &Cell, survey: &Survey, slopes: &Slopes, ends: [&Known; 2]) -> Vec<Vec<f64>> {
    let middle = |stop: &Known| -> Few<f64> {
        let sides = cell.spans.iter().zip(&stop.sighting.spans);
        sides.map(|(own, other)| 0.5 * own.fractions_of(other).iter().sum::<f64>()).collect()
    };
    let ([from, to], steps) = (ends.map(middle), job.run.options.samples + 1);
    let rows = survey.rows(&cell.rows).view();
    let point = |step: usize| {
        let t = step as f64 / steps as f64;
        let mut point: Few<f64> = from.iter().zip(&to).map(|(a, b)| a + t * (b - a)).collect();
        for _ in 0..if step.is_multiple_of(steps) { 0 } else { 24 } {
            for (index, &axis) in survey.pivots.iter().enumerate() {
                let slope = slopes.magnitude(index, axis) * if slopes.rises(index, axis) { 1.0 } else { -1.0 };
                // The steepest slope gives a step that may be far too short, so it is doubled until it passes the zero.
                let (start, value) = (point[axis], rows.estimate(index, &point));
                for doublings in 0..16 {
                    let last = point[axis];
                    point[axis] = (start - f64::from(1 << doublings) * value / slope).clamp(0.0, 1.0);
                    if doublings > 0 && (point[axis] == last || rows.estimate(index, &point) * value.signum() < 0.0) {
                        point[axis] = last;
                        break;
                    }
                }
            }
        }
        job.source.estimate(&cell.spans, &point)
    };
    (0..=steps).map(point).collect()
}
