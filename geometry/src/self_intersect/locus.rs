//! The harvests of all systems as one graph, and that as an answer.

use verispline_kernel::solver::{Count, Partition, Topology};
use verispline_kernel::{Enclosure, Reason};

use super::capsule::{Capsule, in_tile, in_tiles};
use super::harvest::{Arc, Harvest, Vertex, hull_in_space};
use super::stitch::{GUESS_GAP, Sighting, Spot, stitch};
use crate::boxes::{is_within, meet};
use crate::complex::Complex;
use crate::intersect::{Run, Seat, enclose};
use crate::{Answer, Branch, Location, Point, Settings, Undecided, solve};

pub(super) struct Locus<'a> {
    complex: &'a Complex<'a>,
    vertices: Vec<Vertex>,
    /// For each vertex, a box in space.
    places: Vec<Vec<Enclosure>>,
    /// The vertices that stand for a point of the set; the ends of arcs are among them.
    nodes: Vec<usize>,
    arcs: Vec<Arc>,
    /// For each vertex, the arcs that leave it and by which end.
    leaving: Vec<Vec<(usize, usize)>>,
    undecided: Vec<(Vec<Enclosure>, Reason)>,
    /// For a set of dimension two, its components if they are known.
    sheet: Option<Option<usize>>,
    hides_singular_points: bool,
    has_witness: bool,
    cells: u64,
    /// Whether narrower boxes may settle what is undecided.
    pub(super) needs_precision: bool,
    /// Whether other tiles may.
    pub(super) needs_other_tiles: bool,
}

impl<'a> Locus<'a> {
    pub(super) fn new(
        complex: &'a Complex<'a>,
        harvests: Vec<Harvest>,
        capsules: &[Capsule],
        settings: &Settings,
    ) -> Self {
        let (is_rigorous, count) = (settings.backend.is_rigorous(), complex.parameters);
        let is_alone = harvests.iter().filter(|each| !each.is_empty()).count() == 1;
        let mut locus = Locus {
            complex,
            vertices: Vec::new(),
            places: Vec::new(),
            nodes: Vec::new(),
            arcs: Vec::new(),
            leaving: Vec::new(),
            undecided: Vec::new(),
            sheet: None,
            hides_singular_points: harvests.iter().any(|each| each.hides_singular_points),
            has_witness: harvests.iter().any(|each| each.has_witness),
            cells: harvests.iter().map(|each| each.cells).sum(),
            needs_precision: false,
            needs_other_tiles: harvests.iter().any(|each| each.has_shared_curve),
        };
        let mut sightings = Vec::new();
        for (system, harvest) in harvests.into_iter().enumerate() {
            let (first, mut is_used) = (sightings.len(), vec![false; harvest.vertices.len()]);
            harvest.arcs.iter().flat_map(|arc| arc.ends).flatten().for_each(|end| is_used[end] = true);
            for (vertex, is_used) in harvest.vertices.into_iter().zip(is_used) {
                let seat = Seat { complex, tile: vertex.tiles[0], first: 0 };
                let place = enclose(seat, &vertex.sides, Some(&settings.tolerance));
                let sides: Vec<Enclosure> = vertex.sides.iter().map(|side| snapped(side, is_rigorous)).collect();
                let spot = |k: usize| {
                    Spot::new(
                        complex,
                        vertex.tiles[k],
                        &sides[k * count..][..count],
                        &vertex.reach[k * count..][..count],
                    )
                };
                // A singular point that no double pair approaches is no part of the set.
                let is_member = is_used || !vertex.is_diagonal;
                locus.nodes.extend(is_member.then_some(sightings.len()));
                sightings.push((
                    is_member,
                    Sighting {
                        system,
                        spots: [spot(0), spot(1)],
                        is_diagonal: vertex.is_diagonal,
                        is_on_border: vertex.is_on_border,
                        in_space: std::array::from_fn(|k| place[k].to_doubles()),
                    },
                ));
                locus.places.push(place);
                locus.vertices.push(vertex);
            }
            let shifted = |arc: Arc| Arc { ends: arc.ends.map(|end| Some(end? + first)), ..arc };
            locus.arcs.extend(harvest.arcs.into_iter().map(shifted));
            locus.undecided.extend(harvest.undecided);
            if let Some((bounds, components)) = harvest.sheet {
                let components = components.filter(|_| is_alone).or((!is_rigorous).then_some(1));
                locus.undecided.extend(components.is_none().then_some((bounds, Reason::Dimension)));
                locus.sheet = Some(components);
            }
        }
        let members: Vec<Sighting> =
            sightings.into_iter().filter_map(|(is_member, each)| is_member.then_some(each)).collect();
        locus.join(&members, settings);
        capsules.iter().for_each(|capsule| locus.fill(capsule));
        if !is_rigorous {
            locus.undecided.retain(|(_, reason)| matches!(reason, Reason::Time | Reason::Interrupted));
        }
        locus
    }

    /// Leaves one node of each class of equal ones.
    fn join(&mut self, sightings: &[Sighting], settings: &Settings) {
        let (mut classes, mut unsure) = stitch(sightings, settings.backend.is_rigorous());
        unsure.extend((0..self.nodes.len()).filter(|&k| !is_within(&self.places[self.nodes[k]], &settings.tolerance)));
        self.needs_precision = settings.backend.is_rigorous() && self.undecided.is_empty() && !unsure.is_empty();
        self.undecided.extend(unsure.into_iter().map(|k| (self.places[self.nodes[k]].clone(), Reason::Precision)));
        let mut stand_in: Vec<usize> = (0..self.vertices.len()).collect();
        for (rank, &node) in self.nodes.iter().enumerate() {
            stand_in[node] = self.nodes[classes.class(rank)];
            self.vertices[stand_in[node]].singular |= self.vertices[node].singular;
        }
        self.nodes.retain(|&node| stand_in[node] == node);
        self.leaving = vec![Vec::new(); self.vertices.len()];
        for (index, arc) in self.arcs.iter_mut().enumerate() {
            arc.ends = arc.ends.map(|end| Some(stand_in[end?]));
            (0..2).filter_map(|k| Some((arc.ends[k]?, k))).for_each(|(node, k)| self.leaving[node].push((index, k)));
        }
    }

    /// Adds the arc within a capsule, if the one point on its rim shows that there is one.
    fn fill(&mut self, capsule: &Capsule) {
        let points = |vertex: &'_ Vertex| [0, 1].map(|k| (vertex.tiles[k], vertex.sides[2 * k..][..2].to_vec()));
        let is_near = |node: &usize| {
            points(&self.vertices[*node]).iter().all(|(tile, sides)| capsule.meeting(*tile, sides).is_some())
        };
        let hull = |boxes: &[(usize, Vec<Enclosure>)]| {
            hull_in_space(self.complex, boxes.iter().map(|(tile, sides)| (*tile, &sides[..])))
        };
        let enclosure = vec![hull(&capsule.boxes)];
        let is_entry = |node: usize| {
            let vertex = &self.vertices[node];
            let is_on_rim = points(vertex).iter().all(|(tile, sides)| capsule.holds(*tile, sides));
            is_on_rim && self.leaving[node].len() == 1 && !vertex.singular && !vertex.is_diagonal
        };
        let entry = match self.nodes.iter().copied().filter(is_near).collect::<Vec<_>>()[..] {
            [] => return,
            [node] if is_entry(node) && self.is_decided() => node,
            _ => return self.undecided.push((hull(&capsule.boxes), Reason::Degenerate)),
        };
        let (pinch, tile) = (self.vertices.len(), capsule.boxes[0].0);
        let sides = [0, 1, 0, 1].map(|axis| in_tile(self.complex, tile, axis, &capsule.pinch[axis])).to_vec();
        self.vertices.push(Vertex {
            tiles: [tile; 2],
            reach: sides.clone(),
            sides,
            is_diagonal: true,
            is_on_border: false,
            singular: false,
        });
        self.places.push(hull(&in_tiles(self.complex, tile, &capsule.pinch)));
        self.nodes.push(pinch);
        self.leaving[entry].push((self.arcs.len(), 0));
        self.leaving.push(vec![(self.arcs.len(), 1)]);
        let stretches = vec![(self.vertices[entry].tiles, capsule.chord(self.complex, &self.vertices[entry]))];
        self.arcs.push(Arc { ends: [Some(entry), Some(pinch)], closed: false, singular: false, enclosure, stretches });
    }

    fn is_decided(&self) -> bool {
        self.undecided.is_empty()
    }

    /// Whether two sheets are tangent there. At a pinch point there is only one.
    fn is_singular(&self, node: usize) -> bool {
        self.vertices[node].singular && !self.vertices[node].is_diagonal
    }

    fn is_plain(&self, node: usize) -> bool {
        let is_on_singular_curve = self.leaving[node].iter().all(|&(arc, _)| self.arcs[arc].singular);
        self.leaving[node].len() == 2
            && !self.vertices[node].is_diagonal
            && (!self.is_singular(node) || is_on_singular_curve)
    }

    fn topology(&self) -> Topology {
        let mut topology = Topology::default();
        if let Some(components) = self.sheet {
            (topology.dimension, topology.components) = (Some(2), components.filter(|_| self.is_decided()));
        }
        if self.sheet.is_some() || !self.is_decided() {
            return topology;
        }
        let (mut parts, mut cycles, mut free_loops) = (Partition::new(self.vertices.len()), 0, 0);
        for arc in &self.arcs {
            match arc.ends {
                [Some(a), Some(b)] if parts.class(a) == parts.class(b) => cycles += 1,
                [Some(a), Some(b)] => parts.join(a, b),
                _ => free_loops += 1,
            }
        }
        let mut degrees: Vec<usize> = self.nodes.iter().map(|&node| self.leaving[node].len()).collect();
        degrees.sort_unstable();
        let count = |degree: usize| Some(degrees.iter().filter(|&&each| each == degree).count());
        topology.dimension = Some(if self.arcs.is_empty() { i32::from(!self.nodes.is_empty()) - 1 } else { 1 });
        topology.components = Some(self.nodes.iter().filter(|&&node| parts.class(node) == node).count() + free_loops);
        (topology.points, topology.ends, topology.loops) = (count(0), count(1), Some(cycles + free_loops));
        topology.junctions = Some(degrees.iter().copied().filter(|&degree| degree > 2).collect());
        let singular = Count::Finite(self.nodes.iter().filter(|&&node| self.is_singular(node)).count());
        let is_everywhere = self.arcs.iter().any(|arc| arc.singular);
        topology.singular =
            if is_everywhere { Some(Count::Infinite) } else { Some(singular).filter(|_| !self.hides_singular_points) };
        topology
    }

    pub(super) fn answer(self, settings: &Settings) -> Answer {
        let mut answer =
            Answer { status: solve::status_of(self.is_decided(), settings), cells: self.cells, ..Answer::default() };
        let is_empty = self.nodes.is_empty() && self.arcs.is_empty() && self.sheet.is_none();
        answer.summary.free =
            if is_empty && !self.has_witness { self.is_decided().then_some(true) } else { Some(false) };
        answer.summary.topology = self.topology();
        answer.undecided = solve::clustered(self.undecided.iter().cloned());
        let is_in_doubt = |node: usize| {
            let meets = |each: &Undecided| meet(&each.bounds, &self.places[node]);
            self.sheet.is_some() || answer.undecided.iter().any(meets)
        };
        let notable = self.nodes.iter().filter(|&&node| !self.is_plain(node) && !is_in_doubt(node));
        let points: Vec<Point> = notable.map(|&node| self.point(node)).collect();
        (answer.points, answer.vertices) = points.into_iter().partition(|point| point.branches == 0);
        answer.branches = self.branches();
        answer
    }

    fn point(&self, node: usize) -> Point {
        let (vertex, complex, count) = (&self.vertices[node], self.complex, self.complex.parameters);
        let location = |k: usize| Location {
            part: complex.part(vertex.tiles[k]).index,
            parameters: complex.in_part(vertex.tiles[k], &vertex.sides[k * count..][..count]),
        };
        Point {
            bounds: self.places[node].clone(),
            branches: self.leaving[node].len(),
            singular: self.is_singular(node),
            kind: vertex.is_diagonal.then_some(if count == 1 { "turn" } else { "pinch" }),
            on: [Some(location(0)), Some(location(1))],
            ..Point::default()
        }
    }

    /// The arcs, chained through plain nodes: first those with an end, then the loops.
    fn branches(&self) -> Vec<Branch> {
        let is_end = |&(arc, end): &(usize, usize)| self.arcs[arc].ends[end].is_none_or(|node| !self.is_plain(node));
        let starts = (0..self.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]);
        let (mut is_walked, mut branches) = (vec![false; self.arcs.len()], Vec::new());
        for start in starts.clone().filter(is_end).chain(starts) {
            let (mut next, mut steps) = (Some(start), Vec::new());
            while let Some((arc, end)) = next.filter(|&(arc, _)| !std::mem::replace(&mut is_walked[arc], true)) {
                steps.push((arc, end));
                let node = self.arcs[arc].ends[1 - end].filter(|&node| self.is_plain(node));
                next = node.and_then(|node| self.leaving[node].iter().copied().find(|&other| other != (arc, 1 - end)));
            }
            if let Some(&(last, end)) = steps.last() {
                let (from, to) = (self.arcs[start.0].ends[start.1], self.arcs[last].ends[1 - end]);
                branches.push(self.branch(&steps, self.arcs[last].closed || (from.is_some() && from == to)));
            }
        }
        branches
    }

    fn branch(&self, steps: &[(usize, usize)], closed: bool) -> Branch {
        let (mut branch, mut run) = (Branch { closed, ..Branch::default() }, Run::default());
        for &(arc, end) in steps {
            let (mut enclosure, mut stretches) = (self.arcs[arc].enclosure.clone(), self.arcs[arc].stretches.clone());
            if end == 1 {
                enclosure.reverse();
                stretches.reverse();
                stretches.iter_mut().for_each(|(_, pieces)| pieces.controls.reverse());
            }
            branch.enclosure.extend(enclosure);
            for (tiles, pieces) in stretches {
                let seat =
                    |k: usize| Some(Seat { complex: self.complex, tile: tiles[k], first: k * self.complex.parameters });
                if !run.extend([seat(0), seat(1)], &pieces) && !run.extend([seat(1), seat(0)], &pieces) {
                    branch.fits.extend(std::mem::take(&mut run).finish());
                    run.extend([seat(0), seat(1)], &pieces);
                }
            }
        }
        run.complete(&mut branch);
        branch
    }
}

/// In a guess, a parameter next to a tile's wall is taken to lie in it.
fn snapped(side: &Enclosure, is_rigorous: bool) -> Enclosure {
    let mut ends = [0, 1].into_iter().filter(|_| !is_rigorous);
    ends.find(|&end| (side.lo().to_f64() - f64::from(end)).abs() < GUESS_GAP).map_or(side.clone(), Enclosure::point)
}
