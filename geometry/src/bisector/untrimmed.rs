//! The untrimmed bisector: the zeros of Elber and Kim's `F₃` in the curves' parameters, mapped to the plane.
//!
//! With `D = A − B`, a circle touches both curves at these points when `F₃ = (D·A′)(D×B′) + (D·B′)(D×A′)` is zero.
//! Its centre is `A + |D|² / (2 D×A′) · A′⊥`, which unlike the meeting point of the normals exists where they coincide.

mod contact;
mod drawing;
mod ends;
mod image;
mod system;

use std::collections::BTreeMap;

use verispline_kernel::solver::Vertex;
use verispline_kernel::{Enclosure, Meter, Reason};

use super::WORK;
use super::curve::Curve;
use crate::{Answer, Point, ProblemError, Settings, Undecided, solve};
use image::Image;
use system::Contacts;

const MAX_PAIRS: usize = 40_000;
/// So many pairs are mapped to the plane even when the time is up, so that a small problem keeps what was found.
const LATE_IMAGES: usize = 16;

pub(super) fn answer(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings) -> Result<Answer, ProblemError> {
    // The circles through two points have no feet that move, so they are no curve in the parameters.
    if curves.iter().all(|curve| curve.points().next().is_some()) {
        return Err(ProblemError::new("trim", "without it, only one shape may hold points, unless each is just one"));
    }
    let contacts = Contacts::new(curves);
    if contacts.pairs() > MAX_PAIRS {
        return Err(ProblemError::new("trim", format!("without it, the limit is {MAX_PAIRS} pairs of pieces")));
    }
    let answer = centers(contacts, region, &Settings { samples: settings.samples.max(15), ..settings.clone() });
    let stopped =
        |reason| Answer { undecided: vec![Undecided { bounds: region.to_vec(), reason }], ..Answer::default() };
    Ok(solve::conclude(answer.unwrap_or_else(stopped), None, settings))
}

fn centers(contacts: Contacts, region: &[Enclosure], settings: &Settings) -> Result<Answer, Reason> {
    // The solver describes no curves beside an area, so those are found again without it.
    let areas = contacts.areas(&settings.limits)?;
    let whole = (!areas.is_empty()).then(|| solve::solution(&contacts, settings));
    let contacts = contacts.without(areas);
    let solution = solve::solution(&contacts, settings);
    let mut answer = Answer { cells: solution.cells, ..Answer::default() };
    let mut doubts = Vec::new();
    if let Some(whole) = &whole {
        answer.cells += whole.cells;
        doubts.extend(whole.undecided.first().map(|part| (region.to_vec(), part.reason)));
    }
    answer.summary.topology = whole.as_ref().unwrap_or(&solution).topology.clone();
    // The equation that pins a point's parameter says nothing about singular points, nor does a kink at a joint.
    answer.summary.topology.singular = None;

    let is_listed = |vertex: &&Vertex| vertex.branches < 2 && !contacts.is_at_gap(vertex);
    let segments = solution.branches.iter().flat_map(|branch| &branch.segments);
    let patches = segments.map(|own| own.patch).chain(solution.vertices.iter().filter(is_listed).map(|own| own.patch));
    let image = |patch: usize| Image::new(&contacts.contact(patch), region, &settings.limits);
    let mut images = BTreeMap::new();
    for patch in patches {
        if images.len() > LATE_IMAGES {
            settings.limits.check()?;
        }
        images.entry(patch).or_insert_with(|| image(patch));
    }
    answer.branches = solution.branches.iter().flat_map(|own| drawing::branches(own, &images, region)).collect();

    let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK));
    for vertex in solution.vertices.iter().filter(is_listed) {
        let Some(rough) = images[&vertex.patch].enclose(&vertex.bounds) else { continue };
        let list = if vertex.branches == 0 { &mut answer.points } else { &mut answer.vertices };
        let center = || ends::center(&contacts.contact(vertex.patch), vertex, region, settings, &meter);
        match settings.limits.check().and_then(|()| center()) {
            Ok(own) => list.extend(own.map(|bounds| Point { bounds, branches: vertex.branches, ..Point::default() })),
            Err(reason) => doubts.push((rough, reason)),
        }
    }
    for part in &solution.undecided {
        let known =
            settings.limits.check().ok().map(|()| images.entry(part.patch).or_insert_with(|| image(part.patch)));
        doubts.push((known.and_then(|own| own.enclose(&part.bounds)).unwrap_or_else(|| region.to_vec()), part.reason));
    }
    answer.undecided = solve::clustered(doubts);
    Ok(answer)
}
