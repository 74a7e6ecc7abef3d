//! The connected pieces of what the cell shares with one neighbour.
//!
//! A piece without an edge or a curve on a wall is a whole closed bisector, and then the only one. So the pieces are
//! classes of such curves. Curves that share a point, or that a cut through the face joins, are in one piece; those
//! that the octree parts are not.

use std::collections::BTreeSet;

use verispline_kernel::solver::{Partition, Segment, Solution};
use verispline_kernel::{Enclosure, Rational};

use super::locus::{Loci, Locus, Slice, Tie, meet, shows_face};
use super::survey::Block;
use crate::range::Range;

/// The rounds of cutting and parting, and the most blocks that are halved.
const ROUNDS: usize = 6;
const CROWD: usize = 4000;
/// Where the cuts of each round are, as shares of an extent. None is a simple fraction, since input is often symmetric.
const SHARES: [f64; ROUNDS] = [0.463, 0.541, 0.437, 0.173, 0.811, 0.293];
/// The most cuts through one face.
const CUTS: usize = 12;
/// The work for one cut, unless the caller allows less.
const WORK: u64 = 400_000_000;

/// A connected piece of a face.
pub(super) struct Piece {
    /// Places in the list of edges that was given.
    pub(super) edges: Vec<usize>,
    /// Points near it, if the face has other pieces.
    pub(super) landmarks: Vec<[f64; 3]>,
}

/// An edge of the face: a branch of a locus, and the cell's vertices at its ends.
pub(super) type Rim<'a> = (&'a Locus, usize, [Option<usize>; 2]);

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Edge,
    Wall(usize),
    Cut,
}

/// A branch or an isolated point.
struct Curve {
    origin: Origin,
    /// They cover it, and each holds some of it.
    boxes: Vec<Vec<Enclosure>>,
    /// Those of them in which it can meet a wall.
    ports: Vec<Vec<Enclosure>>,
    /// Estimated points along it; none for an isolated point.
    path: Vec<Vec<f64>>,
    /// Whether the face is proved to lie beside it, within the box.
    has_face: bool,
}

/// A point of one curve that is known to lie on some curve of these origins.
struct Meeting {
    curve: usize,
    bounds: Vec<Enclosure>,
    among: Vec<Origin>,
}

struct Roadmap<'a> {
    loci: &'a Loci<'a>,
    tie: Tie,
    walls: Vec<Slice>,
    curves: Vec<Curve>,
    joined: Vec<[usize; 2]>,
    meetings: Vec<Meeting>,
}

/// `None` if they are not proved. The neighbour must not touch the cell along a curve that is no edge.
pub(super) fn find(loci: &Loci, site: usize, edges: &[Rim]) -> Option<Vec<Piece>> {
    let whole = || vec![Piece { edges: (0..edges.len()).collect(), landmarks: Vec::new() }];
    if loci.is_convex() {
        return Some(whole());
    }
    let (tie, mut cuts) = (Tie { sites: vec![site], is_on_base: false }, 0);
    let mut map = Roadmap { loci, tie, walls: loci.walls(), curves: vec![], joined: vec![], meetings: vec![] };
    for (index, &(locus, branch, ends)) in edges.iter().enumerate() {
        map.add_branch(&locus.solution, branch, Origin::Edge);
        let shares_end = |other: &usize| ends.iter().flatten().any(|end| edges[*other].2.contains(&Some(*end)));
        map.joined.extend((0..index).filter(shares_end).map(|other| [other, index]));
    }
    for (index, wall) in loci.walls().iter().enumerate() {
        if loci.has_face_in(site, wall) {
            return None;
        }
        map.add_slice(wall, Origin::Wall(index))?;
    }
    // A regular curve on a wall may be an edge whose face is outside the box.
    if map.curves[..edges.len()].iter().any(|edge| !edge.has_face) {
        map.curves[edges.len()..].iter_mut().for_each(|curve| curve.has_face = false);
    }
    let mut blocks: Vec<Block> = loci.blocks(&map.tie).into_iter().cloned().collect();
    for round in 0..ROUNDS {
        let classes = map.classes();
        let own_edges = |class: &[usize]| class.iter().copied().filter(|&curve| curve < edges.len()).collect();
        if classes.len() < 2 {
            return Some(whole());
        } else if let Some(landmarks) = map.parted(&classes, &blocks) {
            let piece = |(class, landmarks): (&Vec<usize>, _)| Piece { edges: own_edges(class), landmarks };
            return Some(classes.iter().zip(landmarks).map(piece).collect());
        }
        for class in classes.iter().take(CUTS - cuts) {
            cuts += 1;
            let cut = map.cut_through(class, round)?;
            if !map.walls.contains(&cut) {
                map.add_slice(&cut, Origin::Cut)?;
            }
        }
        loci.settings.limits.check().ok()?;
        if blocks.len() <= CROWD {
            let parts = blocks.iter().flat_map(|block| block.parts(loci.sites));
            blocks = parts.filter(|block| block.rivals.contains(&site)).collect();
        }
    }
    None
}

impl Roadmap<'_> {
    fn add_branch(&mut self, solution: &Solution, index: usize, origin: Origin) {
        let branch = &solution.branches[index];
        for vertex in branch.ends.iter().flatten().map(|&end| &solution.vertices[end]) {
            let (curve, bounds) = (self.curves.len(), &vertex.bounds[..3]);
            let mut meet = |among: Vec<Origin>| self.meetings.push(Meeting { curve, bounds: bounds.to_vec(), among });
            if vertex.is_on_border {
                let may_hold = |wall: &usize| bounds[self.walls[*wall].0].contains(&self.walls[*wall].1);
                let walls: Vec<usize> = (0..6).filter(|wall| may_hold(wall) && origin != Origin::Wall(*wall)).collect();
                let is_sure = |wall: &&usize| match &vertex.exact {
                    Some(point) => point[self.walls[**wall].0].compare(&self.walls[**wall].1).is_eq(),
                    None => bounds[self.walls[**wall].0].is_point(),
                };
                walls.iter().filter(is_sure).for_each(|&wall| meet(vec![Origin::Wall(wall)]));
                meet(walls.into_iter().map(Origin::Wall).collect());
            } else if origin != Origin::Edge && vertex.branches == 1 && !vertex.singular {
                // A regular curve stops only where another site takes over, or where the distance is zero.
                meet(vec![Origin::Edge]);
            }
        }
        let ends = branch.ends.iter().flatten().map(|&end| solution.vertices[end].bounds[..3].to_vec());
        let cover = |segment: &Segment| segment.enclosure()[..3].to_vec();
        let in_walls = branch.segments.iter().filter(|segment| segment.walls.iter().any(Option::is_some));
        let ports = in_walls.map(cover).chain(ends.clone()).collect();
        let boxes = branch.segments.iter().map(cover).chain(ends).collect();
        let path = crate::solve::branch(branch).path;
        self.curves.push(Curve { origin, boxes, ports, path, has_face: shows_face(branch) });
    }

    /// A plane that seems to cross a class, and another in each round.
    fn cut_through(&self, class: &[usize], round: usize) -> Option<Slice> {
        let points = || class.iter().flat_map(|&curve| &self.curves[curve].path);
        let extent = |axis: usize| Some((axis, points().map(|at| Range::point(at[axis])).reduce(Range::hull)?));
        let mut extents: Vec<(usize, Range)> = (0..3).filter_map(extent).collect();
        extents.sort_by(|a, b| b.1.width().total_cmp(&a.1.width()));
        let longest = extents.first()?.1.width();
        extents.retain(|(_, extent)| extent.width() >= longest / 16.0);
        let (axis, extent) = extents[round % extents.len()];
        let at = |share: f64| Rational::from_f64(extent.lo + (SHARES[round] + share) * extent.width());
        Some((axis, Enclosure::new(at(0.0)?, at(0.002)?).simplest()))
    }

    /// Adds all the face's points in a plane, or none.
    fn add_slice(&mut self, slice: &Slice, origin: Origin) -> Option<()> {
        let mut settings = self.loci.settings.clone();
        settings.limits.work = Some(settings.limits.work.map_or(WORK, |work| work.min(WORK)));
        let loci = self.loci.solve_with(&self.tie, Some(slice), &settings).ok()?;
        if loci.iter().any(|own| !own.solution.undecided.is_empty() || own.solution.topology.dimension > Some(1)) {
            return None;
        }
        for Locus { solution, .. } in &loci {
            let first = self.curves.len();
            for (index, branch) in solution.branches.iter().enumerate() {
                self.add_branch(solution, index, origin);
                let shares_end = |other: &usize| {
                    branch.ends.iter().flatten().any(|end| solution.branches[*other].ends.contains(&Some(*end)))
                };
                self.joined.extend((0..index).filter(shares_end).map(|other| [first + other, first + index]));
            }
            for point in solution.vertices.iter().filter(|vertex| vertex.branches == 0) {
                let boxes = vec![point.bounds[..3].to_vec()];
                self.curves.push(Curve { origin, ports: boxes.clone(), boxes, path: Vec::new(), has_face: false });
            }
        }
        Some(())
    }

    /// The edges and the curves on walls, in classes that are proved to be connected.
    fn classes(&self) -> Vec<Vec<usize>> {
        let mut parts = Partition::new(self.curves.len());
        self.joined.iter().for_each(|&[a, b]| parts.join(a, b));
        let candidates = |meeting: &Meeting| -> Vec<usize> {
            let is_on_wall = matches!(self.curves[meeting.curve].origin, Origin::Wall(_));
            let may_hold = |curve: &Curve| {
                let boxes = if is_on_wall { &curve.ports } else { &curve.boxes };
                meeting.among.contains(&curve.origin) && boxes.iter().any(|sides| meet(sides, &meeting.bounds))
            };
            (0..self.curves.len()).filter(|&curve| may_hold(&self.curves[curve])).collect()
        };
        let mut open: Vec<_> = self.meetings.iter().map(|meeting| (meeting.curve, candidates(meeting))).collect();
        let mut before = usize::MAX;
        while open.len() < before {
            before = open.len();
            open.retain(|(curve, candidates)| {
                let own = parts.class(*curve);
                let classes: BTreeSet<usize> = candidates.iter().map(|&other| parts.class(other)).collect();
                classes.iter().filter(|_| classes.len() == 1).for_each(|&only| parts.join(own, only));
                classes.len() > 1
            });
        }
        let mut classes = vec![Vec::new(); self.curves.len()];
        for (index, curve) in self.curves.iter().enumerate() {
            if curve.origin != Origin::Cut && !curve.path.is_empty() {
                classes[parts.class(index)].push(index);
            }
        }
        classes.retain(|class| !class.is_empty());
        classes.sort();
        classes
    }

    /// Points near each class, if each has a face beside it and no chain of touching blocks leads to another.
    fn parted(&self, classes: &[Vec<usize>], blocks: &[Block]) -> Option<Vec<Vec<[f64; 3]>>> {
        let (mut clusters, mut order) = (Partition::new(blocks.len()), Vec::from_iter(0..blocks.len()));
        order.sort_by(|&a, &b| blocks[a].sides[0].lo.total_cmp(&blocks[b].sides[0].lo));
        let touch = |a: [Range; 3], b: [Range; 3]| (0..3).all(|k| a[k].meets(b[k]));
        for (place, &a) in order.iter().enumerate() {
            let later = order[place + 1..].iter().take_while(|&&b| blocks[b].sides[0].lo <= blocks[a].sides[0].hi);
            later.filter(|&&b| touch(blocks[a].sides, blocks[b].sides)).for_each(|&b| clusters.join(a, b));
        }
        let labels: Vec<usize> = (0..blocks.len()).map(|block| clusters.class(block)).collect();
        let (mut taken, mut landmarks) = (BTreeSet::new(), Vec::new());
        for class in classes {
            let near = |sides: &Vec<Enclosure>| -> BTreeSet<usize> {
                let sides = [0, 1, 2].map(|k| Range::of(sides[k].lo()).hull(Range::of(sides[k].hi())));
                blocks.iter().zip(&labels).filter(|(block, _)| touch(block.sides, sides)).map(|each| *each.1).collect()
            };
            // Its cluster meets each of its boxes, so a few of them will do.
            let boxes = class.iter().flat_map(|&curve| self.curves[curve].boxes.iter().rev().take(4));
            let possible = boxes.map(near).reduce(|all, each| &all & &each)?;
            if !possible.is_disjoint(&taken) || !class.iter().any(|&curve| self.curves[curve].has_face) {
                return None;
            }
            let own = blocks.iter().zip(&labels).filter(|(_, label)| possible.contains(label));
            landmarks
                .push(own.step_by(1 + blocks.len() / 4096).map(|(block, _)| block.sides.map(Range::middle)).collect());
            taken.extend(possible);
        }
        Some(landmarks)
    }
}
