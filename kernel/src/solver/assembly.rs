//! Joins the findings of all patches into one solution.

use std::collections::HashMap;
use std::sync::Arc;

use super::face::Face;
use super::findings::{Findings, FoundEdge};
use super::graph::{Graph, Node};
use super::job::{Job, tolerated_log_width};
use super::partition::Partition;
use super::point::{Point, Registry};
use super::run::{Run, Source};
use super::search::map_in_order;
use super::span::log_size;
use super::undecided::cluster;
use super::{Axis, Branch, Segment, Solution, Topology, Undecided, Vertex, exact};
use crate::{Enclosure, Meter, Rational, Reason};

pub(crate) fn solve(run: &Run) -> Solution {
    let search = |patch: Vec<usize>| {
        let findings = Job::new(run, Source::new(Face::of_patch(&patch))).solve();
        (patch, findings)
    };
    let mut patches = map_in_order(run.system.patches(), search);
    add_shared_curves(run, &mut patches);
    let mut assembly = Assembly::new(run);
    patches.into_iter().for_each(|(patch, findings)| assembly.add(patch, findings));
    assembly.undecided = cluster(std::mem::take(&mut assembly.undecided));
    let is_stopped = assembly.undecided.iter().any(|each| matches!(each.reason, Reason::Time | Reason::Interrupted));
    if !run.arithmetic.rigorous && !is_stopped {
        assembly.guess_undecided();
    }
    assembly.merge_nodes();
    assembly.finish()
}

fn add_shared_curves(run: &Run, patches: &mut [(Vec<usize>, Findings)]) {
    let Some(oracle) = run.options.oracle.filter(|_| patches.iter().any(|(_, found)| found.owns_shared_curves)) else {
        return;
    };
    let mut pins: HashMap<Vec<usize>, Vec<_>> = HashMap::new();
    for point in patches.iter().flat_map(|(_, found)| &found.vertices).map(|vertex| &vertex.sighting.point) {
        if point.face().is_shared(run.axes) {
            pins.entry(point.face().owner(run.axes)).or_default().extend(point.exact.clone());
        }
    }
    let owners = patches.iter_mut().filter(|(_, found)| found.owns_shared_curves).collect();
    map_in_order(owners, |(patch, found): &mut (Vec<usize>, Findings)| {
        let job = Job::new(run, Source::new(Face::of_patch(patch)));
        let curves = exact::shared_curves(&job, oracle, pins.get(patch).map_or(&[], Vec::as_slice));
        found.absorb(curves.unwrap_or_else(|reason| Findings::undecided(job.face().spans(), reason)));
    });
}

/// Where a node of the graph lies.
enum Place {
    Point(Arc<Point>),
    /// Somewhere in a box that an arithmetic without error bounds could not settle.
    Guess(Vec<Enclosure>),
}

struct Assembly<'a> {
    run: &'a Run<'a>,
    graph: Graph,
    places: Vec<Place>,
    /// Nodes by the address of their point, which `seen` keeps alive.
    by_address: HashMap<usize, usize>,
    seen: Vec<Arc<Point>>,
    registry: Registry,
    /// The patch and the details of each edge of the graph.
    edges: Vec<(Vec<usize>, FoundEdge)>,
    /// Pairs of nodes that stand for one point.
    same: Vec<[usize; 2]>,
    undecided: Vec<Undecided>,
    has_singular_curve: bool,
    cells: u64,
}

impl<'a> Assembly<'a> {
    fn new(run: &'a Run<'a>) -> Self {
        Assembly {
            run,
            graph: Graph::default(),
            places: Vec::new(),
            by_address: HashMap::new(),
            seen: Vec::new(),
            registry: Registry::default(),
            edges: Vec::new(),
            same: Vec::new(),
            undecided: Vec::new(),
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
            self.undecided.push(Undecided { bounds: point.region(self.run, &point.spans), reason });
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

    fn add(&mut self, patch: Vec<usize>, findings: Findings) {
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
                self.edges.push((patch.clone(), edge));
            }
        }
        for sheet in &findings.sheets {
            let nodes = sheet.iter().map(|point| self.node(point)).collect();
            self.graph.sheets.push(nodes);
        }
        let face = Face::of_patch(&patch);
        let boxes = findings.undecided.iter().map(|(spans, reason)| (face.region(spans, self.run.axes), *reason));
        self.undecided.extend(boxes.map(|(bounds, reason)| Undecided { bounds, reason }));
    }

    fn bounds(&self, node: usize) -> Vec<Enclosure> {
        match &self.places[node] {
            Place::Point(point) => point.region(self.run, &point.spans),
            Place::Guess(bounds) => bounds.iter().map(|side| Enclosure::point(side.midpoint())).collect(),
        }
    }

    /// Takes each undecided box for one singular point at which all loose ends in it meet, or for a surface.
    fn guess_undecided(&mut self) {
        let degrees = self.graph.degrees();
        let loose = (0..degrees.len()).filter(|&node| degrees[node] < 2 && !self.undecided.is_empty());
        let loose: Vec<(usize, Vec<Enclosure>)> = loose.map(|node| (node, self.bounds(node))).collect();
        for undecided in std::mem::take(&mut self.undecided) {
            let guess = self.places.len();
            let inside = loose.iter().filter(|(_, bounds)| undecided.meets(bounds));
            self.same.extend(inside.map(|(node, _)| [*node, guess]));
            self.graph.sheets.extend((undecided.reason == Reason::Dimension).then(|| vec![guess]));
            self.graph.nodes.push(Node { included: true, singular: true });
            self.places.push(Place::Guess(undecided.bounds));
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

    fn finish(mut self) -> Solution {
        let degrees = self.graph.degrees();
        let is_plain = |(node, &degree): (&Node, &usize)| {
            node.included && degree == 2 && (!node.singular || self.has_singular_curve)
        };
        let plain: Vec<bool> = self.graph.nodes.iter().zip(&degrees).map(is_plain).collect();
        let has_sheets = !self.graph.sheets.is_empty();
        let notable = (0..plain.len()).filter(|&node| !plain[node] && self.graph.nodes[node].included && !has_sheets);
        let mut vertices: Vec<(usize, Vertex)> = notable.filter_map(|node| self.vertex(node, degrees[node])).collect();
        self.narrow_vertices(&mut vertices);
        vertices.sort_by(|a, b| a.1.bounds.cmp(&b.1.bounds));
        let numbers: HashMap<usize, usize> = vertices.iter().map(|(node, _)| *node).zip(0..).collect();

        let mut topology = Topology::default();
        if self.undecided.is_empty() {
            topology = self.graph.topology(self.has_singular_curve);
            // The rank of the Jacobian at a pole says nothing about the point that the pole stands for.
            if (0..plain.len()).filter_map(|node| self.point(node)).any(|point| point.face().is_on_pole(self.run.axes))
            {
                topology.singular = None;
            }
        }
        let axes: Arc<[Axis]> = if self.edges.is_empty() { Arc::new([]) } else { self.run.axes.into() };
        let mut edges: Vec<_> = self.edges.into_iter().map(Some).collect();
        let mut segment = |(index, backwards): (usize, bool)| {
            let (patch, FoundEdge { mut path, cover, monotone, singular, .. }) = edges[index].take()?;
            if backwards {
                path.reverse();
            }
            Some(Segment { patch, path, monotone, singular, cover, axes: axes.clone() })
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

    /// `None` when an undecided box may hold more of its branches.
    fn vertex(&self, node: usize, branches: usize) -> Option<(usize, Vertex)> {
        let (bounds, axes) = (self.bounds(node), self.run.axes);
        let touches = |undecided: &Undecided| {
            let sides = undecided.bounds.iter().zip(&bounds).zip(axes);
            sides.into_iter().all(|((side, own), axis)| side.meets(own) || axis.joins_over_seam(own, side))
        };
        if self.undecided.iter().any(touches) {
            return None;
        }
        let side_of = |(axis, side): (&Axis, &Enclosure)| axis.sides().partition_point(|each| each.hi() < side.hi());
        let patch = axes.iter().zip(&bounds).map(side_of).collect();
        let exact = self.point(node).and_then(|point| point.exact.clone());
        Some((node, Vertex { bounds, patch, branches, singular: self.graph.nodes[node].singular, exact }))
    }

    /// Brings all boxes within the tolerance, and parts those of isolated points.
    fn narrow_vertices(&mut self, vertices: &mut Vec<(usize, Vertex)>) {
        let (run, tolerance) = (self.run, &self.run.options.tolerance);
        let is_wide = |side: &Enclosure| side.width() * 2 > side.least_magnitude().max(Rational::from(1)) * tolerance;
        for round in 0..24 {
            let mut marked = if run.arithmetic.rigorous { overlapping(vertices) } else { vec![false; vertices.len()] };
            marked.iter_mut().zip(&*vertices).for_each(|(mark, (_, each))| *mark |= each.bounds.iter().any(is_wide));
            if !marked.contains(&true) {
                return;
            }
            let mut marks = marked.into_iter();
            vertices.retain_mut(|(node, vertex)| {
                let (Some(true), Place::Point(point)) = (marks.next(), &self.places[*node]) else { return true };
                if !run.arithmetic.rigorous {
                    vertex.bounds.iter_mut().for_each(|side| *side = Enclosure::point(side.midpoint()));
                    return true;
                }
                let ranges = point.face().free_axes().map(|axis| point.face().range(axis, run.axes));
                let goal = ranges.map(|range| tolerated_log_width(&range, tolerance)).min().unwrap_or(0);
                let log_width = goal.min(log_size(&point.spans).max(-(1 << 20))) - (8 << round);
                let narrowed = if round < 16 { point.narrowed(run, log_width) } else { Err(Reason::Precision) };
                match narrowed {
                    Ok(spans) => vertex.bounds = point.region(run, &spans),
                    Err(reason) if vertex.branches == 0 => {
                        self.undecided.push(Undecided { bounds: vertex.bounds.clone(), reason });
                        return false;
                    }
                    Err(_) => {}
                }
                true
            });
        }
    }
}

/// For each vertex, whether it is isolated and its box meets that of another isolated one.
fn overlapping(vertices: &[(usize, Vertex)]) -> Vec<bool> {
    let bounds = |index: usize| &vertices[index].1.bounds;
    let mut order: Vec<usize> = (0..vertices.len()).filter(|&index| vertices[index].1.branches == 0).collect();
    order.sort_by(|&a, &b| bounds(a)[0].lo().cmp(bounds(b)[0].lo()));
    let mut marked = vec![false; vertices.len()];
    for (rank, &a) in order.iter().enumerate() {
        for &b in order[rank + 1..].iter().take_while(|&&b| bounds(b)[0].lo() <= bounds(a)[0].hi()) {
            if bounds(a).iter().zip(bounds(b)).rev().all(|(own, other)| own.meets(other)) {
                (marked[a], marked[b]) = (true, true);
            }
        }
    }
    marked
}
