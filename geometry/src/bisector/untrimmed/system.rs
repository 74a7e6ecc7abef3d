//! All pairs of pieces as one system for the solver, glued where a curve goes on smoothly.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, System, Vertex};
use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason, Side};

use super::contact::Contact;
use crate::bisector::curve::{Curve, Piece, Vector, skew};
use crate::vector::dot;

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

/// The equation on each pair of pieces, as a patch.
pub(super) struct Contacts {
    tracks: [Track; 2],
    left_out: BTreeSet<usize>,
}

impl Contacts {
    pub(super) fn new(curves: &[Curve; 2]) -> Contacts {
        Contacts { tracks: curves.each_ref().map(Track::new), left_out: BTreeSet::new() }
    }

    /// Without these patches, and with nothing glued where they were.
    pub(super) fn without(self, left_out: BTreeSet<usize>) -> Contacts {
        Contacts { left_out, ..self }
    }

    pub(super) fn pairs(&self) -> usize {
        self.tracks[0].pieces.len() * self.tracks[1].pieces.len()
    }

    fn indices(&self, patch: usize) -> [usize; 2] {
        [patch / self.tracks[1].pieces.len(), patch % self.tracks[1].pieces.len()]
    }

    fn patch(&self, indices: [usize; 2]) -> usize {
        indices[0] * self.tracks[1].pieces.len() + indices[1]
    }

    pub(super) fn contact(&self, patch: usize) -> Contact {
        Contact::new([0, 1].map(|k| &self.tracks[k].pieces[self.indices(patch)[k]]))
    }

    /// The patches on which the equation is zero throughout. One value rules out nearly all others.
    pub(super) fn areas(&self, limits: &Limits) -> Result<BTreeSet<usize>, Reason> {
        let [a, b] = [(0, (3, 7)), (1, (4, 11))].map(|(k, at)| {
            let at = [Rational::from(at)];
            let foot = |piece: &Piece| (piece.at(&at[0]), piece.tangent.each_ref().map(|x| x.evaluate(&at)));
            Vec::from_iter(self.tracks[k].pieces.iter().map(foot))
        });
        let mut areas = BTreeSet::new();
        for patch in 0..self.pairs() {
            let [i, j] = self.indices(patch);
            let chord = [0, 1].map(|k| Rational::from(&a[i].0[k] - &b[j].0[k]));
            let term = |u: &Vector, v: &Vector| dot(&chord, u) * skew(&chord, v);
            let is_still = self.tracks[0].pieces[i].is_still() || self.tracks[1].pieces[j].is_still();
            if !is_still && (term(&a[i].1, &b[j].1) + term(&b[j].1, &a[i].1)).is_zero() {
                limits.check()?;
                areas.extend(self.contact(patch).equation().is_zero().then_some(patch));
            }
        }
        Ok(areas)
    }

    /// Whether a patch that is left out shares the face on these walls.
    fn borders_gap(&self, patch: usize, walls: &[Option<Side>]) -> bool {
        let [rows, columns] = [0, 1].map(|axis| {
            let own = self.indices(patch)[axis];
            let beyond =
                walls[axis].and_then(|side| self.tracks[axis].neighbours[own][usize::from(side == Side::Upper)]);
            [own, beyond.unwrap_or(own)]
        });
        rows.iter().any(|&row| columns.iter().any(|&column| self.left_out.contains(&self.patch([row, column]))))
    }

    pub(super) fn is_at_gap(&self, vertex: &Vertex) -> bool {
        let wall = |side: &Enclosure| match side.is_point() {
            true if *side.lo() == 0 => Some(Side::Lower),
            true if *side.lo() == 1 => Some(Side::Upper),
            _ => None,
        };
        self.borders_gap(vertex.patch, &Vec::from_iter(vertex.bounds.iter().map(wall)))
    }
}

impl System for Contacts {
    fn variables(&self) -> usize {
        2
    }

    fn patches(&self) -> Vec<usize> {
        (0..self.pairs()).filter(|patch| !self.left_out.contains(patch)).collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        vec![Enclosure::new(0, 1); 2].into()
    }

    fn piece(&self, patch: usize) -> solver::Piece {
        solver::Piece { equations: vec![self.contact(patch).equation()], inequalities: Vec::new() }
    }

    fn glue(&self, face: &Face) -> Gluing {
        if self.borders_gap(face.patch(), face.walls()) {
            return Gluing::alone(face.clone());
        }
        let (mut indices, mut walls) = (self.indices(face.patch()), face.walls().to_vec());
        let (mut is_shared, mut is_border) = (false, false);
        for axis in 0..2 {
            let Some(side) = walls[axis] else { continue };
            let neighbour = self.tracks[axis].neighbours[indices[axis]][usize::from(side == Side::Upper)];
            (is_shared, is_border) = (is_shared || neighbour.is_some(), is_border || neighbour.is_none());
            if let (Side::Upper, Some(next)) = (side, neighbour) {
                (indices[axis], walls[axis]) = (next, Some(Side::Lower));
            }
        }
        let mut gluing = Gluing::alone(Face::new(self.patch(indices), walls));
        (gluing.is_shared, gluing.is_border) = (is_shared, is_border);
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}
