//! The untrimmed bisector: the zeros of Elber and Kim's `F₃` in the curves' parameters, mapped to the plane.
//!
//! With `D = A − B`, a circle touches both curves at these points when `F₃ = (D·A′)(D×B′) + (D·B′)(D×A′)` is zero.
//! Its centre is `A + |D|² / (2 D×A′) · A′⊥`, which unlike the meeting point of the normals exists where they coincide.

mod contact;
mod ends;

use std::collections::BTreeMap;
use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Segment, System};
use verispline_kernel::{Enclosure, Meter, Polynomial, Side};

use super::WORK;
use super::curve::{Curve, Piece};
use crate::range::Range;
use crate::{Answer, Branch, Point, ProblemError, Settings, solve};
use contact::{Center, Contact};

const MAX_PAIRS: usize = 40_000;

/// A curve's pieces, turned so that the end of one is glued to the start of the next.
struct Track {
    pieces: Vec<Piece>,
    /// For each end of each piece, the piece that goes on from there.
    neighbours: Vec<[Option<usize>; 2]>,
}

/// For each end of each piece, the end that leaves its joint the opposite way, if no third has either direction.
fn partners(pieces: &[Piece]) -> Vec<[Option<(usize, usize)>; 2]> {
    let way = |piece: &Piece, end: usize, sign: i32| {
        let leaving = piece.leaving(end);
        let length = leaving[0].clone().abs() + leaving[1].clone().abs();
        (piece.joints[end], leaving.map(|x| x * sign / &length))
    };
    let mut ends: BTreeMap<_, Vec<(usize, usize)>> = BTreeMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        (0..2).for_each(|end| ends.entry(way(piece, end, 1)).or_default().push((index, end)));
    }
    let partner =
        |piece: &Piece, end: usize| match (&ends[&way(piece, end, 1)][..], &ends.get(&way(piece, end, -1))?[..]) {
            (&[_], &[other]) => Some(other),
            _ => None,
        };
    pieces.iter().map(|piece| [0, 1].map(|end| partner(piece, end))).collect()
}

impl Track {
    /// A point by itself is a piece that stands still.
    fn new(curve: &Curve) -> Track {
        let (mut pieces, partners) = (curve.pieces.clone(), partners(&curve.pieces));
        let (mut neighbours, mut is_seen) = (vec![[None; 2]; pieces.len()], vec![false; pieces.len()]);
        // Each piece with the end at which it is to start.
        let mut open = Vec::from_iter((0..pieces.len()).rev().map(|index| (index, 0)));
        while let Some((index, start)) = open.pop() {
            if std::mem::replace(&mut is_seen[index], true) {
                continue;
            } else if start == 1 {
                pieces[index] = pieces[index].between(&1.into(), &0.into());
            }
            let [before, after] = [start, 1 - start].map(|end| partners[index][end]);
            neighbours[index] = [before, after].map(|partner| Some(partner?.0));
            open.extend(before.map(|(other, end)| (other, 1 - end)).into_iter().chain(after));
        }
        for at in curve.lone_points() {
            pieces.push(Piece::new(at.each_ref().map(|x| Polynomial::constant(1, x)), Polynomial::constant(1, 1)));
            neighbours.push([None; 2]);
        }
        Track { pieces, neighbours }
    }
}

struct Contacts([Track; 2]);

impl Contacts {
    fn indices(&self, patch: usize) -> [usize; 2] {
        [patch / self.0[1].pieces.len(), patch % self.0[1].pieces.len()]
    }

    fn contact(&self, patch: usize) -> Contact {
        Contact::new([0, 1].map(|k| &self.0[k].pieces[self.indices(patch)[k]]))
    }
}

impl System for Contacts {
    fn variables(&self) -> usize {
        2
    }

    fn patches(&self) -> Vec<usize> {
        (0..self.0[0].pieces.len() * self.0[1].pieces.len()).collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        vec![Enclosure::new(0, 1); 2].into()
    }

    fn piece(&self, patch: usize) -> solver::Piece {
        solver::Piece { equations: vec![self.contact(patch).equation()], inequalities: Vec::new() }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let (mut indices, mut walls) = (self.indices(face.patch()), face.walls().to_vec());
        let (mut is_shared, mut is_border) = (false, false);
        for axis in 0..2 {
            let Some(side) = walls[axis] else { continue };
            let neighbour = self.0[axis].neighbours[indices[axis]][usize::from(side == Side::Upper)];
            (is_shared, is_border) = (is_shared || neighbour.is_some(), is_border || neighbour.is_none());
            if let (Side::Upper, Some(next)) = (side, neighbour) {
                (indices[axis], walls[axis]) = (next, Some(Side::Lower));
            }
        }
        let mut gluing = Gluing::alone(Face::new(indices[0] * self.0[1].pieces.len() + indices[1], walls));
        (gluing.is_shared, gluing.is_border) = (is_shared, is_border);
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

/// Adds the image of a segment to the last branch, and begins a new one wherever the image leaves the region.
fn draw(segment: &Segment, center: &Center, region: &[Enclosure], branches: &mut Vec<Branch>) {
    let (enclosure, first) = (center.enclose(&segment.enclosure(), region), branches.len() - 1);
    for feet in &segment.path {
        let at = center.over([0, 1].map(|k| Range::point(feet[k]))).map(Range::middle);
        let is_inside = (0..2).all(|k| *region[k].lo() <= at[k] && at[k] <= *region[k].hi());
        match branches.last_mut() {
            Some(last) if is_inside => last.path.push(at.into()),
            // A centre is undefined where the curves cross, and the branch goes on beyond.
            Some(last) if last.path.is_empty() || at.iter().any(|x| x.is_nan()) => {}
            _ => branches.push(Branch::default()),
        }
    }
    branches[first..].iter_mut().for_each(|branch| branch.enclosure.extend(enclosure.clone()));
}

pub(super) fn answer(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings) -> Result<Answer, ProblemError> {
    // The circles through two points have no feet that move, so they are no curve in the parameters.
    if curves.iter().all(|curve| curve.lone_points().next().is_some()) {
        return Err(ProblemError::new("trim", "without it, only one shape may hold points, unless each is just one"));
    }
    let contacts = Contacts(curves.each_ref().map(Track::new));
    if contacts.0[0].pieces.len() * contacts.0[1].pieces.len() > MAX_PAIRS {
        return Err(ProblemError::new("trim", format!("without it, the limit is {MAX_PAIRS} pairs of pieces")));
    }
    let solution = solve::solution(&contacts, &Settings { samples: settings.samples.max(15), ..settings.clone() });
    let mut answer = Answer { cells: solution.cells, ..Answer::default() };
    answer.summary.topology = solution.topology.clone();
    // The equation that pins a point's parameter says nothing about singular points, nor does a kink at a joint.
    answer.summary.topology.singular = None;
    let mut centers = std::collections::HashMap::new();
    let mut center =
        |patch: usize| Arc::clone(centers.entry(patch).or_insert_with(|| Arc::new(contacts.contact(patch).center())));
    for branch in &solution.branches {
        let mut parts = vec![Branch::default()];
        branch.segments.iter().for_each(|segment| draw(segment, &center(segment.patch), region, &mut parts));
        parts[0].closed = branch.closed && parts.len() == 1;
        answer.branches.extend(parts.into_iter().filter(|part| !part.enclosure.is_empty()));
    }
    let (meter, mut doubts) = (Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK)), Vec::new());
    for vertex in solution.vertices.iter().filter(|vertex| vertex.branches == 1) {
        let Some(rough) = center(vertex.patch).enclose(&vertex.bounds, region) else { continue };
        match ends::center(&contacts.contact(vertex.patch), vertex, region, settings, &meter) {
            Ok(image) => answer.vertices.extend(image.map(|bounds| Point { bounds, branches: 1, ..Point::default() })),
            Err(reason) => doubts.push((rough, reason)),
        }
    }
    let image = |part: &solver::Undecided| {
        let bounds = center(part.patch).enclose(&part.bounds, region).unwrap_or_else(|| region.to_vec());
        (bounds, part.reason)
    };
    answer.undecided = solve::clustered(solution.undecided.iter().map(image).chain(doubts));
    Ok(solve::conclude(answer, None, settings))
}
