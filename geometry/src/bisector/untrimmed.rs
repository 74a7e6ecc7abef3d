//! The untrimmed bisector: the zeros of Elber and Kim's `F₃` in the curves' parameters, mapped to the plane.
//!
//! With `D = A − B`, a circle touches both curves at these points when `F₃ = (D·A′)(D×B′) + (D·B′)(D×A′)` is zero.
//! Its centre is `A + |D|² / (2 D×A′) · A′⊥`, which unlike the meeting point of the normals exists where they coincide.

use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Segment, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::curve::{Curve, Piece};
use crate::polynomials::embedded;
use crate::range::Range;
use crate::{Answer, Branch, Point, ProblemError, Settings, Undecided, solve};

const MAX_PAIRS: usize = 40_000;

/// A curve's pieces, and the ends that are glued: those where just two meet, and the second goes on as the first came.
struct Track {
    pieces: Vec<Piece>,
    /// For each end of each piece, the piece that goes on from there.
    neighbours: Vec<[Option<usize>; 2]>,
}

impl Track {
    /// A point by itself is a piece that stands still.
    fn new(curve: &Curve) -> Track {
        let mut pieces = curve.pieces.clone();
        for joint in curve.joints.iter().filter(|joint| joint.ends.is_empty()) {
            let (numerators, zero) = (joint.at.each_ref().map(|x| Polynomial::constant(1, x)), Polynomial::zero(1));
            pieces.push(Piece {
                numerators,
                weight: Polynomial::constant(1, 1),
                tangent: [zero.clone(), zero],
                joints: [0, 0],
            });
        }
        let mut neighbours = vec![[None; 2]; pieces.len()];
        for joint in &curve.joints {
            if let [(before, 1), (after, 0)] | [(after, 0), (before, 1)] = joint.ends[..] {
                let ([ax, ay], [bx, by]) = (pieces[before].leaving(1), pieces[after].leaving(0));
                if Rational::from(&ax * &by) == Rational::from(&ay * &bx) && ax * bx + ay * by < 0 {
                    (neighbours[before][1], neighbours[after][0]) = (Some(after), Some(before));
                }
            }
        }
        Track { pieces, neighbours }
    }
}

struct Contacts([Track; 2]);

/// One pair of pieces in both parameters.
struct Contact {
    /// `D` times both weights.
    chord: [Polynomial; 2],
    tangents: [[Polynomial; 2]; 2],
    places: [[Polynomial; 3]; 2],
}

fn dot(a: &[Polynomial; 2], b: &[Polynomial; 2]) -> Polynomial {
    &(&a[0] * &b[0]) + &(&a[1] * &b[1])
}

fn cross(a: &[Polynomial; 2], b: &[Polynomial; 2]) -> Polynomial {
    &(&a[0] * &b[1]) - &(&a[1] * &b[0])
}

impl Contact {
    fn is_still(&self, side: usize) -> bool {
        self.tangents[side].iter().all(Polynomial::is_zero)
    }

    /// Every point of a curve pairs with a point that stands still, whose own parameter is then pinned.
    fn equation(&self) -> Polynomial {
        let (chord, [a, b]) = (&self.chord, &self.tangents);
        match (self.is_still(0), self.is_still(1)) {
            (false, false) => &(&dot(chord, a) * &cross(chord, b)) + &(&dot(chord, b) * &cross(chord, a)),
            (true, true) => Polynomial::constant(2, 1),
            (_, is_second) => &Polynomial::variable(2, usize::from(is_second)) - &Polynomial::constant(2, (1, 3)),
        }
    }

    /// The centre, as `(x·w, y·w, w)`.
    fn center(&self) -> Center {
        let own = usize::from(self.is_still(0));
        let ([x, y, weight], [tx, ty]) = (&self.places[own], &self.tangents[own]);
        let length = dot(&self.chord, &self.chord);
        let factor = (&cross(&self.chord, &self.tangents[own]) * &self.places[1 - own][2]).scaled(&[2, -2][own].into());
        let parts = [&(x * &factor) - &(&length * ty), &(y * &factor) + &(&length * tx), weight * &factor];
        let largest =
            parts.iter().flat_map(Polynomial::terms).map(|term| term.1.clone().abs()).max().unwrap_or(1.into());
        let term =
            |(powers, value): (&[u32], &Rational)| ([powers[0], powers[1]], Range::of(&(value.clone() / &largest)));
        Center(parts.each_ref().map(|part| part.terms().map(term).collect()))
    }
}

/// The terms of the centre's homogeneous coordinates.
struct Center([Vec<([u32; 2], Range)>; 3]);

impl Center {
    fn over(&self, sides: [Range; 2]) -> [Range; 2] {
        let degree = self.0.iter().flatten().flat_map(|term| term.0).max().unwrap_or(0) as usize;
        let powers = |side: Range| {
            std::iter::successors(Some(Range::point(1.0)), |&power| Some(power * side)).take(degree + 1).collect()
        };
        let [s, t]: [Vec<Range>; 2] = sides.map(powers);
        let term = |&([i, j], value): &([u32; 2], Range)| value * s[i as usize] * t[j as usize];
        let [x, y, w] = self.0.each_ref().map(|terms| terms.iter().map(term).fold(Range::point(0.0), |a, b| a + b));
        [x / w, y / w]
    }

    /// A box around the centres in `region` that belong to a box of parameters; `None` if there are none.
    fn enclose(&self, sides: &[Enclosure], region: &[Enclosure]) -> Option<Vec<Enclosure>> {
        let image = self.over([0, 1].map(|k| Range::of(sides[k].lo()).hull(Range::of(sides[k].hi()))));
        (0..2)
            .map(|k| image[k].enclosure().map_or(Some(region[k].clone()), |side| side.intersection(&region[k])))
            .collect()
    }
}

impl Contacts {
    fn indices(&self, patch: usize) -> [usize; 2] {
        [patch / self.0[1].pieces.len(), patch % self.0[1].pieces.len()]
    }

    fn contact(&self, patch: usize) -> Contact {
        let pieces = [0, 1].map(|k| &self.0[k].pieces[self.indices(patch)[k]]);
        let places = [0, 1].map(|k| {
            [&pieces[k].numerators[0], &pieces[k].numerators[1], &pieces[k].weight].map(|each| embedded(each, k, 2))
        });
        let chord = [0, 1].map(|k| &(&places[0][k] * &places[1][2]) - &(&places[1][k] * &places[0][2]));
        Contact {
            chord,
            tangents: [0, 1].map(|k| pieces[k].tangent.each_ref().map(|each| embedded(each, k, 2))),
            places,
        }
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
    let contacts = Contacts(curves.each_ref().map(Track::new));
    if contacts.0[0].pieces.len() * contacts.0[1].pieces.len() > MAX_PAIRS {
        return Err(ProblemError::new("trim", format!("without it, the limit is {MAX_PAIRS} pairs of pieces")));
    }
    let solution = solve::solution(&contacts, &Settings { samples: settings.samples.max(15), ..settings.clone() });
    let mut answer = Answer { status: solve::status(&solution, settings), cells: solution.cells, ..Answer::default() };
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
    for vertex in solution.vertices.iter().filter(|vertex| vertex.branches == 1) {
        let image = center(vertex.patch).enclose(&vertex.bounds, region).filter(|bounds| bounds != region);
        answer.vertices.extend(image.map(|bounds| Point { bounds, branches: 1, ..Point::default() }));
    }
    let image = |part: &solver::Undecided| {
        let bounds = center(part.patch).enclose(&part.bounds, region).unwrap_or_else(|| region.to_vec());
        solver::Undecided::new(0, bounds, part.reason)
    };
    let undecided = solver::cluster(solution.undecided.iter().map(image).collect());
    answer.undecided =
        undecided.into_iter().map(|part| Undecided { bounds: part.bounds, reason: part.reason }).collect();
    Ok(answer)
}
