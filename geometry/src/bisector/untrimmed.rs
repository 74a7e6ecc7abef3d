//! The untrimmed bisector: the zeros of Elber and Kim's `F₃` in the curves' parameters, mapped to the plane.
//!
//! With `D = A − B`, a circle touches both curves at these points when `F₃ = (D·A′)(D×B′) + (D·B′)(D×A′)` is zero.
//! Its centre is `A + |D|² / (2 D×A′) · A′⊥`, which unlike the meeting point of the normals exists where they coincide.

mod contact;
mod drawing;
mod ends;
mod image;

use std::collections::BTreeMap;
use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, System};
use verispline_kernel::{Enclosure, Meter, Polynomial, Side};

use super::WORK;
use super::curve::{Curve, Piece};
use crate::{Answer, Point, ProblemError, Settings, solve};
use contact::Contact;
use image::Image;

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
        for at in curve.points() {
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

pub(super) fn answer(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings) -> Result<Answer, ProblemError> {
    // The circles through two points have no feet that move, so they are no curve in the parameters.
    if curves.iter().all(|curve| curve.points().next().is_some()) {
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
    let is_listed = |vertex: &&solver::Vertex| vertex.branches < 2;
    let segments = solution.branches.iter().flat_map(|branch| &branch.segments);
    let patches = segments.map(|own| own.patch).chain(solution.vertices.iter().filter(is_listed).map(|own| own.patch));
    let image = |patch: usize| Image::new(&contacts.contact(patch), region, &settings.limits);
    let mut images = BTreeMap::new();
    patches.for_each(|patch| _ = images.entry(patch).or_insert_with(|| image(patch)));
    answer.branches = solution.branches.iter().flat_map(|own| drawing::branches(own, &images, region)).collect();

    let (meter, mut doubts) = (Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK)), Vec::new());
    for vertex in solution.vertices.iter().filter(is_listed) {
        let Some(rough) = images[&vertex.patch].enclose(&vertex.bounds) else { continue };
        let list = if vertex.branches == 0 { &mut answer.points } else { &mut answer.vertices };
        match ends::center(&contacts.contact(vertex.patch), vertex, region, settings, &meter) {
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
    Ok(solve::conclude(answer, None, settings))
}
