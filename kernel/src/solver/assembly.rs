//! Joins the findings of all patches into one solution.

use std::collections::HashMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::findings::{Findings, FoundEdge};
use super::graph::{Graph, Node};
use super::job::Job;
use super::narrowing::narrow;
use super::partition::Partition;
use super::point::{Point, Registry};
use super::run::Run;
use super::search::map_in_order;
use super::source::Source;
use super::span::Spans;
use super::undecided::cluster;
use super::{Branch, Face, Segment, Solution, Topology, Undecided, Vertex, exact};
use crate::{Enclosure, Meter, Reason, Side};

const MAX_UNSURE_FACES: usize = 200_000;

pub(crate) fn solve(run: &Run) -> Solution {
    let search = |patch: usize| {
        let source = Source::of_patch(run.system, patch);
        (source.clone(), Job::new(run, source).solve())
    };
    let mut patches = map_in_order(run.system.patches(), search);
    add_shared_curves(run, &mut patches);
    let mut assembly = Assembly::new(run);
    patches.into_iter().for_each(|(source, findings)| assembly.add(&source, findings));
    assembly.find_unsure_faces();
    let is_stopped = assembly.undecided.iter().any(|each| matches!(each.reason, Reason::Time | Reason::Interrupted));
    if !run.arithmetic.rigorous && !is_stopped {
        assembly.guess_undecided();
    }
    assembly.merge_nodes();
    assembly.finish()
}

fn add_shared_curves(run: &Run, patches: &mut [(Arc<Source>, Findings)]) {
    let Some(oracle) = run.options.oracle.filter(|_| patches.iter().any(|(_, found)| found.owns_shared_curves)) else {
        return;
    };
    let mut pins: HashMap<usize, Vec<_>> = HashMap::new();
    for point in patches.iter().flat_map(|(_, found)| &found.vertices).map(|vertex| &vertex.sighting.point) {
        if point.source.is_shared {
            pins.entry(point.face().patch()).or_default().extend(point.exact.clone());
        }
    }
    let owners = patches.iter_mut().filter(|(_, found)| found.owns_shared_curves).collect();
    map_in_order(owners, |(source, found): &mut (Arc<Source>, Findings)| {
        let job = Job::new(run, source.clone());
        let curves = exact::shared_curves(&job, oracle, pins.get(&source.face.patch()).map_or(&[], Vec::as_slice));
        found.absorb(curves.unwrap_or_else(|reason| Findings::undecided(job.face().spans(), reason)));
    });
}

/// Where a node of the graph lies.
enum Place {
    Point(Arc<Point>),
    /// Somewhere in a box that an arithmetic without error bounds could not settle.
    Guess(Undecided),
}

struct Assembly<'a> {
    run: &'a Run<'a>,
    graph: Graph,
    places: Vec<Place>,
    /// Nodes by the address of their point, which `seen` keeps alive.
    by_address: FxHashMap<usize, usize>,
    seen: Vec<Arc<Point>>,
    registry: Registry,
    /// The patch and the details of each edge of the graph.
    edges: Vec<(Arc<Source>, FoundEdge)>,
    /// Pairs of nodes that stand for one point.
    same: Vec<[usize; 2]>,
    undecided: Vec<Undecided>,
    /// The shared faces that undecided boxes touch, each with those boxes; `None` when there are too many to list.
    unsure_faces: Option<HashMap<Face, Vec<usize>>>,
    has_singular_curve: bool,
    cells: u64,
}

impl<'a> Assembly<'a> {
    fn new(run: &'a Run<'a>) -> Self {
        Assembly {
            run,
            graph: Graph::default(),
            places: Vec::new(),
            by_address: FxHashMap::default(),
            seen: Vec::new(),
            registry: Registry::default(),
            edges: Vec::new(),
            same: Vec::new(),
            undecided: Vec::new(),
            unsure_faces: None,
            has_singular_curve: false,
            cells: run.cells_on_walls(),
        }
    }

    fn node(&mut self, point: &Arc<Point>) -> usize {
        if let Some(&node) = self.by_address.get(&Arc::as_ptr(point).addr()) {
            return node;
        }
        let meter = Meter::new(&self.run.options.limits, u64::MAX);
        let first = self.registry.intern(self.run, point, &meter).unwrap_or_else(|reason| {
            self.undecided.push(Undecided::new(point.face().patch(), point.region(&point.spans), reason));
            point.clone()
        });
        let node = *self.by_address.entry(Arc::as_ptr(&first).addr()).or_insert(self.places.len());
        if node == self.places.len() {
            self.places.push(Place::Point(first));
            self.graph.nodes.push(Node { included: true, singular: false });
        } else {
            self.by_address.insert(Arc::as_ptr(point).addr(), node);
            self.seen.push(point.clone());
        }
        node
    }

    fn add(&mut self, source: &Arc<Source>, findings: Findings) {
        self.cells += findings.cells;
        self.has_singular_curve |= findings.has_singular_curve;
        for vertex in &findings.vertices {
            let node = self.node(&vertex.sighting.point);
            self.graph.nodes[node].included &= vertex.included;
            self.graph.nodes[node].singular |= vertex.singular;
        }
        for edge in findings.edges {
            let ends = edge.ends.each_ref().map(|end| self.node(end));
            if edge.on_pole {
                self.same.push(ends);
            } else {
                self.graph.edges.push(ends);
                self.edges.push((source.clone(), edge));
            }
        }
        for sheet in &findings.sheets {
            let nodes = sheet.iter().map(|point| self.node(point)).collect();
            self.graph.sheets.push(nodes);
        }
        let undecided =
            |(spans, reason): &(Spans, Reason)| Undecided::new(source.face.patch(), source.region(spans), *reason);
        self.undecided.extend(cluster(findings.undecided.iter().map(undecided).collect()));
    }

    fn find_unsure_faces(&mut self) {
        let (system, mut unsure) = (self.run.system, HashMap::<Face, Vec<usize>>::new());
        let mut count = 0;
        for (index, undecided) in self.undecided.iter().enumerate() {
            let mut faces = vec![Face::whole(undecided.patch, undecided.bounds.len())];
            for (axis, (side, range)) in undecided.bounds.iter().zip(&*system.domain(undecided.patch)).enumerate() {
                let ends = [(range.lo(), Side::Lower), (range.hi(), Side::Upper)];
                let touched = ends.into_iter().filter(|(end, _)| side.contains(end));
                let walls: Vec<Face> =
                    touched.flat_map(|(_, end)| faces.iter().map(move |face| face.wall(axis, end))).collect();
                count += walls.len();
                if count > MAX_UNSURE_FACES {
                    return;
                }
                faces.extend(walls);
            }
            for gluing in faces[1..].iter().map(|face| system.glue(face)).filter(|gluing| gluing.is_shared) {
                unsure.entry(gluing.face).or_default().push(index);
            }
        }
        self.unsure_faces = Some(unsure);
    }

    /// The undecided boxes that may reach a point.
    fn doubts(&self, point: &Point) -> Vec<usize> {
        if self.undecided.is_empty() {
            return Vec::new();
        }
        if point.source.is_shared {
            return self
                .unsure_faces
                .as_ref()
                .map_or(vec![0], |faces| faces.get(point.face()).cloned().unwrap_or_default());
        }
        let region = point.region(&point.spans);
        let reaches = |undecided: &Undecided| undecided.patch == point.face().patch() && undecided.meets(&region);
        (0..self.undecided.len()).filter(|&index| reaches(&self.undecided[index])).collect()
    }

    /// Takes each undecided box for one singular point at which all loose ends in it meet, or for a surface.
    fn guess_undecided(&mut self) {
        let (degrees, first_guess) = (self.graph.degrees(), self.places.len());
        let mut same = Vec::new();
        for (node, point) in
            (0..first_guess).filter(|&node| degrees[node] < 2).filter_map(|node| Some((node, self.point(node)?)))
        {
            same.extend(self.doubts(point).into_iter().map(|index| [node, first_guess + index]));
        }
        for boxes in self.unsure_faces.iter().flat_map(HashMap::values) {
            same.extend(boxes.windows(2).map(|pair| [first_guess + pair[0], first_guess + pair[1]]));
        }
        self.same.extend(same);
        for undecided in std::mem::take(&mut self.undecided) {
            self.graph.sheets.extend((undecided.reason == Reason::Dimension).then(|| vec![self.places.len()]));
            self.graph.nodes.push(Node { included: true, singular: true });
            self.places.push(Place::Guess(undecided));
        }
    }

    /// Moves all edges to one node of each class of `same`, and leaves the others out of the set.
    fn merge_nodes(&mut self) {
        let mut classes = Partition::new(self.places.len());
        self.same.iter().for_each(|&[a, b]| classes.join(a, b));
        for node in 0..self.places.len() {
            let first = classes.class(node);
            if first != node {
                self.graph.nodes[first].singular |= self.graph.nodes[node].singular;
                self.graph.nodes[node].included = false;
            }
        }
        let members = self.graph.edges.iter_mut().flatten().chain(self.graph.sheets.iter_mut().flatten());
        members.for_each(|node| *node = classes.class(*node));
    }

    fn point(&self, node: usize) -> Option<&Arc<Point>> {
        match &self.places[node] {
            Place::Point(point) => Some(point),
            Place::Guess(_) => None,
        }
    }

    fn is_on_border(&self, node: usize) -> bool {
        self.point(node).is_some_and(|point| point.source.is_border)
    }

    /// Any point may be made a vertex, so one that cannot be told from a pin is.
    fn is_pinned(&self, node: usize) -> bool {
        let (options, exact) = (self.run.options, self.point(node).and_then(|point| point.exact.as_ref()));
        let Some((oracle, own)) = options.oracle.zip(exact) else { return false };
        let meter = Meter::new(&options.limits, u64::MAX);
        options.pins.iter().any(|pin| pin.iter().zip(own).all(|(a, b)| oracle.equal(a, b, &meter) != Ok(false)))
    }

    fn finish(mut self) -> Solution {
        let degrees = self.graph.degrees();
        let is_plain = |node: usize| {
            let (Node { included, singular }, is_on_border) = (self.graph.nodes[node], self.is_on_border(node));
            included
                && degrees[node] == 2
                && !is_on_border
                && (!singular || self.has_singular_curve)
                && !self.is_pinned(node)
        };
        let plain: Vec<bool> = (0..degrees.len()).map(is_plain).collect();
        let has_sheets = !self.graph.sheets.is_empty();
        let notable = (0..plain.len()).filter(|&node| !plain[node] && self.graph.nodes[node].included && !has_sheets);
        let (mut vertices, mut unsure) = (Vec::new(), Vec::new());
        for node in notable {
            match self.point(node).map(|point| (point, self.doubts(point))).filter(|(_, doubts)| !doubts.is_empty()) {
                Some((point, doubts)) => unsure.extend(self.cover_for(point, &doubts)),
                None => vertices.push((node, self.vertex(node, degrees[node]))),
            }
        }
        self.undecided.extend(unsure);
        if !self.run.options.is_family {
            let failures = narrow(self.run, &mut vertices, |node| self.point(node).map(Arc::as_ref));
            self.undecided.extend(failures);
        }
        vertices.sort_by(|a, b| a.1.bounds.cmp(&b.1.bounds));
        let numbers: HashMap<usize, usize> = vertices.iter().map(|(node, _)| *node).zip(0..).collect();

        let mut topology = Topology::default();
        if self.undecided.is_empty() {
            topology = self.graph.topology(self.has_singular_curve);
            // The rank of the Jacobian at a pole says nothing about the point that the pole stands for.
            if (0..plain.len()).filter_map(|node| self.point(node)).any(|point| point.source.is_pole) {
                topology.singular = None;
            }
        }

        let mut edges: Vec<_> = self.edges.into_iter().map(Some).collect();
        let mut segment = |(index, backwards): (usize, bool)| {
            let (source, FoundEdge { mut path, cover, monotone, singular, walls, mut crossed, .. }) =
                edges[index].take()?;
            if backwards {
                path.reverse();
                crossed.reverse();
            }
            Some(Segment {
                patch: source.face.patch(),
                path,
                monotone,
                singular,
                walls,
                crossed,
                cover,
                domain: source.domain.clone(),
            })
        };
        let chains = if has_sheets { Vec::new() } else { self.graph.chains(&plain) };
        let branches = chains.into_iter().map(|chain| Branch {
            ends: chain.ends.map(|node| numbers.get(&node).copied()),
            closed: chain.ends[0] == chain.ends[1] && self.graph.nodes[chain.ends[0]].included,
            segments: chain.steps.into_iter().filter_map(&mut segment).collect(),
        });
        let (branches, vertices) = (branches.collect(), vertices.into_iter().map(|(_, vertex)| vertex).collect());
        Solution { topology, vertices, branches, undecided: self.undecided, cells: self.cells }
    }

    /// A point to which undecided boxes may add branches is not reported, so it must lie within such a box itself.
    fn cover_for(&self, point: &Point, doubts: &[usize]) -> Option<Undecided> {
        let own = Undecided::new(point.face().patch(), point.region(&point.spans), self.undecided[doubts[0]].reason);
        let holds = |other: &Undecided| {
            other.patch == own.patch && other.bounds.iter().zip(&own.bounds).all(|(outer, inner)| outer.encloses(inner))
        };
        (!doubts.iter().any(|&index| holds(&self.undecided[index]))).then_some(own)
    }

    fn vertex(&self, node: usize, branches: usize) -> Vertex {
        let (patch, bounds, exact) = match &self.places[node] {
            Place::Point(point) => (point.face().patch(), point.region(&point.spans), point.exact.clone()),
            Place::Guess(guess) => {
                (guess.patch, guess.bounds.iter().map(|side| Enclosure::point(side.midpoint())).collect(), None)
            }
        };
        let is_pole = self.point(node).is_some_and(|point| point.source.is_pole);
        let (singular, is_on_border) = (self.graph.nodes[node].singular && !is_pole, self.is_on_border(node));
        Vertex { bounds, patch, is_on_border, branches, singular, exact }
    }
}
