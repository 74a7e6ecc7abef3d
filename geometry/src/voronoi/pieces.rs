//! The connected pieces of what the cell shares with one neighbour.
//!
//! A piece without an edge or a curve on a wall is a whole closed bisector, and then the only one. So the pieces are
//! classes of such curves. Curves that share a point, or that a cut through the face joins, are in one piece; those
//! that the blocks around the face part are not.

use std::collections::BTreeSet;

use verispline_kernel::solver::{Partition, Segment, Vertex};
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational};

use super::conditions::Conditions;
use super::loci::Loci;
use super::locus::{Locus, Slice, Tie, is_in_wall, shows_face};
use super::nodes::{are_equal, is_plain_end};
use super::outline::Outline;
use super::parting::{Anchors, Cover};
use crate::boxes::meet;
use crate::range::Range;

/// The rounds of parting and cutting, and how often blocks are halved in each.
const ROUNDS: usize = 6;
const HALVINGS: usize = 5;
/// The most boxes by which a class is found among the blocks.
const ANCHORS: usize = 16;
/// Where the cuts of each round are, as shares of an extent. None is a simple fraction, since input is often symmetric.
const SHARES: [f64; ROUNDS] = [0.463, 0.541, 0.437, 0.173, 0.811, 0.293];
/// The most cuts through one face.
const CUTS: usize = 12;
/// The work for one cut, unless the caller allows less.
const WORK: u64 = 400_000_000;

/// A connected piece of a face.
pub(super) struct Piece {
    /// Places among the arcs of the outline.
    pub(super) arcs: Vec<usize>,
    /// Points near it, if the face has other pieces.
    pub(super) landmarks: Vec<[f64; 3]>,
}

impl Piece {
    pub(super) fn whole(arcs: usize) -> Piece {
        Piece { arcs: (0..arcs).collect(), landmarks: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Edge,
    Wall(usize),
    Cut,
}

/// A branch or an isolated point.
struct Curve {
    origin: Origin,
    conditions: Conditions,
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
    outline: &'a Outline<'a>,
    walls: Vec<Slice>,
    /// The walls that are a part of the bisector. They have no curves; the other walls bound a face in them.
    mirrors: Vec<usize>,
    curves: Vec<Curve>,
    joined: Vec<[usize; 2]>,
    /// The ends that are known exactly, each with a curve that has it.
    corners: Vec<(Vec<Algebraic>, usize)>,
    meetings: Vec<Meeting>,
}

/// `None` if they are not proved.
pub(super) fn find(loci: &Loci, outline: &Outline) -> Option<Vec<Piece>> {
    let (site, arcs, mut cuts) = (outline.site, outline.arcs.len(), 0);
    if loci.is_convex() {
        return Some(vec![Piece::whole(arcs)]);
    }
    let (mut map, mut cover) = (Roadmap::new(loci, outline)?, None);
    for round in 0..ROUNDS {
        let classes = map.classes();
        let own_arcs = |class: &[usize]| class.iter().copied().filter(|&curve| curve < arcs).collect();
        if classes.len() < 2 {
            return Some(vec![Piece::whole(arcs)]);
        } else if let Some(parts) = classes.iter().map(|class| map.anchors(class)).collect::<Option<Vec<_>>>() {
            let blocks = || loci.blocks(&Tie::face(site));
            let cover = cover.get_or_insert_with(|| Cover::new(loci.sites, site, loci.survey.inner, blocks()));
            for _ in 0..HALVINGS {
                if let Some(landmarks) = cover.parted(&parts) {
                    let piece = |(class, landmarks): (&Vec<usize>, _)| Piece { arcs: own_arcs(class), landmarks };
                    return Some(classes.iter().zip(landmarks).map(piece).collect());
                }
                loci.settings.limits.check().ok()?;
                cover.refine(&parts);
            }
        }
        for class in classes.iter().take(CUTS - cuts) {
            cuts += 1;
            let cut = map.cut_through(class, round)?;
            if !map.walls.contains(&cut) {
                map.add_slice(&cut, Origin::Cut)?;
            }
        }
        loci.settings.limits.check().ok()?;
    }
    None
}

impl<'a> Roadmap<'a> {
    /// The arcs come first among its curves.
    fn new(loci: &'a Loci, outline: &'a Outline) -> Option<Self> {
        let walls = loci.walls();
        let (mirrors, plain): (Vec<usize>, Vec<usize>) =
            (0..6).partition(|&wall| loci.is_mirrored(outline.site, &walls[wall]));
        let (curves, joined, corners, meetings) = Default::default();
        let mut map = Roadmap { loci, outline, walls, mirrors, curves, joined, corners, meetings };
        for (index, arc) in outline.arcs.iter().enumerate() {
            map.add_branch(arc.locus, arc.index, Origin::Edge, arc.shows_faces());
            let shares_end =
                |other: &usize| arc.ends.iter().flatten().any(|end| outline.arcs[*other].ends.contains(&Some(*end)));
            map.joined.extend((0..index).filter(shares_end).map(|other| [other, index]));
        }
        plain.into_iter().try_for_each(|wall| map.add_slice(&map.walls[wall].clone(), Origin::Wall(wall)))?;
        Some(map)
    }

    fn add_branch(&mut self, locus: &Locus, index: usize, origin: Origin, has_face: bool) {
        let branch = &locus.solution.branches[index];
        let ends = branch.ends.iter().flatten().map(|&end| &locus.solution.vertices[end]);
        ends.clone().for_each(|vertex| self.add_end(vertex, origin));
        let ends = ends.map(|vertex| vertex.bounds[..4].to_vec());
        let cover = |segment: &Segment| segment.enclosure()[..4].to_vec();
        let ports = branch.segments.iter().filter(|part| is_in_wall(part)).map(cover).chain(ends.clone()).collect();
        let boxes = branch.segments.iter().map(cover).chain(ends).collect();
        let (conditions, path) = (locus.conditions.clone(), crate::solve::branch(branch).path);
        self.curves.push(Curve { origin, conditions, boxes, ports, path, has_face });
    }

    /// Notes what the next curve meets at one of its ends.
    fn add_end(&mut self, vertex: &Vertex, origin: Origin) {
        let (curve, bounds) = (self.curves.len(), &vertex.bounds[..4]);
        let fraction = |side: &Enclosure| side.is_point().then(|| Algebraic::from(side.lo().clone()));
        let exact = vertex.exact.as_ref().map(|point| point[..3].to_vec());
        let exact: Option<Vec<Algebraic>> = exact.or_else(|| bounds[..3].iter().map(fraction).collect());
        if let Some(point) = exact.as_ref().filter(|_| self.loci.settings.backend.is_rigorous()) {
            let meter = Meter::new(&self.loci.settings.limits, WORK);
            match self.corners.iter().find(|(other, _)| are_equal(point, other, &meter) == Ok(true)) {
                Some(&(_, other)) => self.joined.push([other, curve]),
                None => self.corners.push((point.clone(), curve)),
            }
        }
        let mut meet = |among: Vec<Origin>| self.meetings.push(Meeting { curve, bounds: bounds.to_vec(), among });
        let may_hold = |wall: &usize| vertex.is_on_border && bounds[self.walls[*wall].0].contains(&self.walls[*wall].1);
        let (mirrors, walls): (Vec<usize>, Vec<usize>) = (0..6)
            .filter(|wall| may_hold(wall) && origin != Origin::Wall(*wall))
            .partition(|wall| self.mirrors.contains(wall));
        let is_sure = |wall: &&usize| match &exact {
            Some(point) => point[self.walls[**wall].0].compare(&self.walls[**wall].1).is_eq(),
            None => bounds[self.walls[**wall].0].is_point(),
        };
        walls.iter().filter(is_sure).for_each(|&wall| meet(vec![Origin::Wall(wall)]));
        if walls.is_empty() && origin != Origin::Edge && is_plain_end(vertex) {
            meet(vec![Origin::Edge]);
        } else if !walls.is_empty() && mirrors.is_empty() {
            meet(walls.into_iter().map(Origin::Wall).collect());
        }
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
        let has_faces = matches!(origin, Origin::Wall(_)) && self.outline.trusts(slice);
        let settings = self.loci.settings.with_work_at_most(WORK);
        let loci = self.loci.solve(&Tie::face(self.outline.site), Some(slice), &settings).ok()?;
        let is_open = |own: &Locus| !own.solution.undecided.is_empty() || own.solution.topology.dimension > Some(1);
        if !self.outline.is_clear(slice) || loci.iter().any(is_open) {
            return None;
        }
        for locus in &loci {
            let (solution, first) = (&locus.solution, self.curves.len());
            for (index, branch) in solution.branches.iter().enumerate() {
                self.add_branch(locus, index, origin, has_faces && shows_face(branch));
                let shares_end = |other: &usize| {
                    branch.ends.iter().flatten().any(|end| solution.branches[*other].ends.contains(&Some(*end)))
                };
                self.joined.extend((0..index).filter(shares_end).map(|other| [first + other, first + index]));
            }
            for point in solution.vertices.iter().filter(|vertex| vertex.branches == 0) {
                let (boxes, conditions) = (vec![point.bounds[..4].to_vec()], locus.conditions.clone());
                self.curves.push(Curve {
                    origin,
                    conditions,
                    ports: boxes.clone(),
                    boxes,
                    path: Vec::new(),
                    has_face: false,
                });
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
                meeting.among.contains(&curve.origin)
                    && boxes.iter().any(|sides| meet(sides, &meeting.bounds))
                    && curve.conditions.may_hold(&meeting.bounds)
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

    /// The smallest boxes of a class. `None` unless the face is proved to lie beside it.
    fn anchors(&self, class: &[usize]) -> Option<Anchors> {
        let rounded =
            |sides: &Vec<Enclosure>| [0, 1, 2].map(|k| Range::of(sides[k].lo()).hull(Range::of(sides[k].hi())));
        let size = |sides: &[Range; 3]| sides.iter().map(|side| side.width()).sum::<f64>();
        let mut boxes = Vec::from_iter(class.iter().flat_map(|&curve| &self.curves[curve].boxes).map(rounded));
        boxes.sort_by(|a, b| size(a).total_cmp(&size(b)));
        // A box around a whole curve says little beside one around its end.
        let largest = size(boxes.first()?).max(size(&self.loci.survey.inner) / 1024.0);
        boxes.retain(|sides| size(sides) <= largest);
        boxes.truncate(ANCHORS);
        class.iter().any(|&curve| self.curves[curve].has_face).then_some(boxes)
    }
}
