//! The offset of a plane curve as arcs between nodes, and the answer that it gives.

use rayon::prelude::*;
use verispline_kernel::solver::Partition;

use super::division::{Division, Stretch};
use super::fit;
use super::place::Place;
use super::search::Search;
use super::sheet::Joint;
use crate::net::Bounds;
use crate::{Answer, Branch, Point, Settings};

pub(super) struct Node {
    pub(super) bounds: Bounds,
    /// Whether something is proved to be trimmed there.
    pub(super) is_corner: bool,
    /// Otherwise it is a best guess.
    pub(super) is_proved: bool,
}

pub(super) struct Arc {
    /// In the curve's order, each with a box around its offset.
    pub(super) parts: Vec<(Place, Bounds)>,
    /// A plain loop has none.
    pub(super) ends: [Option<usize>; 2],
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) nodes: Vec<Option<Node>>,
    pub(super) arcs: Vec<Arc>,
}

impl Graph {
    pub(super) fn add(&mut self, node: Node) -> Option<usize> {
        self.nodes.push(Some(node));
        Some(self.nodes.len() - 1)
    }

    /// Adds the kept marks and some stretches. Returns the node of class 0, which the others follow.
    pub(super) fn add_division(&mut self, search: &Search<2>, division: &Division, arcs: &[Stretch]) -> usize {
        let (first, image) = (self.nodes.len(), |place: Place| search.tool.stance::<0>(search.sheet, place).image());
        self.nodes.resize_with(first + division.count, || None);
        for window in &division.windows {
            for (index, mark) in window.marks.iter().enumerate().filter(|each| each.1.is_kept) {
                let node = Node { bounds: image(window.place(index, index)), is_corner: false, is_proved: true };
                self.nodes[first + mark.class].get_or_insert(node).is_corner |=
                    window.trimmed_beside(index) != [false; 2];
            }
        }
        for &[window, stretch] in arcs {
            let mut places = vec![division.windows[window].place(stretch, stretch + 1)];
            while let Some(index) = places.iter().position(|&place| place.width() > 1e-9 && is_unbounded(&image(place)))
            {
                places.splice(index..=index, places[index].halves(0));
            }
            let ends = division.ends([window, stretch]).map(|class| Some(first + class));
            self.arcs.push(Arc { parts: places.into_iter().map(|place| (place, image(place))).collect(), ends });
        }
        first
    }

    /// Removes a node if one arc simply runs on through it.
    pub(super) fn smooth(&mut self, search: &Search<2>, node: usize) {
        let at = |end: usize| (0..self.arcs.len()).filter(|&k| self.arcs[k].ends[end] == Some(node)).collect();
        let (before, after): (Vec<usize>, Vec<usize>) = (at(1), at(0));
        let (&[before], &[after]) = (&before[..], &after[..]) else { return };
        let (last, next) = (self.arcs[before].parts[self.arcs[before].parts.len() - 1].0, self.arcs[after].parts[0].0);
        let (joint, beyond) = search.sheet.beyond(last.tile, 0, true);
        let crosses = last.touches(0, true) && next.touches(0, false) && beyond == next.tile;
        let runs_on = last.meets(&next) || (crosses && matches!(joint, Joint::Smooth | Joint::Round));
        if self.nodes[node].take_if(|node| runs_on && !node.is_corner).is_none() {
            return;
        }
        if before == after {
            self.arcs[before].ends = [None; 2];
        } else {
            let Arc { parts, ends } = self.arcs.remove(after);
            let arc = &mut self.arcs[before - usize::from(after < before)];
            arc.parts.extend(parts);
            arc.ends[1] = ends[1];
        }
    }

    pub(super) fn answer(&self, search: &Search<2>, settings: &Settings) -> Answer {
        let (mut answer, mut partition) = (Answer::default(), Partition::new(self.nodes.len()));
        let (mut degrees, mut cycles, mut rings) = (vec![0; self.nodes.len()], 0, 0);
        for arc in &self.arcs {
            if let [Some(a), Some(b)] = arc.ends {
                cycles += usize::from(partition.class(a) == partition.class(b));
                partition.join(a, b);
                degrees[a] += 1;
                degrees[b] += 1;
            } else {
                rings += 1;
            }
        }
        let nodes = || self.nodes.iter().enumerate().filter_map(|(k, node)| Some((k, node.as_ref()?)));
        for (k, node) in nodes().filter(|each| each.1.is_proved || !settings.backend.is_rigorous()) {
            let kind = (degrees[k] == 2).then_some(if node.is_corner { "corner" } else { "join" });
            let point = Point { bounds: search.in_space(&node.bounds), branches: degrees[k], kind, ..Point::default() };
            if point.branches == 0 { &mut answer.points } else { &mut answer.vertices }.push(point);
        }
        let is_closed = |arc: &Arc| {
            arc.ends[0] == arc.ends[1]
                && arc.ends[0].and_then(|k| self.nodes[k].as_ref()).is_none_or(|end| end.is_proved)
        };
        answer.branches = self.arcs.par_iter().map(|arc| branch(search, arc, is_closed(arc), settings)).collect();
        let mut degrees: Vec<usize> = nodes().map(|(k, _)| degrees[k]).collect();
        degrees.sort_unstable();
        let with = |degree: usize| degrees.iter().filter(|&&each| each == degree).count();
        let topology = &mut answer.summary.topology;
        topology.dimension = Some(if self.arcs.is_empty() { i32::from(with(0) > 0) - 1 } else { 1 });
        topology.components = Some(rings + nodes().filter(|&(k, _)| partition.class(k) == k).count());
        (topology.loops, topology.points, topology.ends) = (Some(cycles + rings), Some(with(0)), Some(with(1)));
        topology.junctions = Some(degrees.iter().copied().filter(|&degree| degree > 2).collect());
        answer
    }
}

fn is_unbounded(image: &Bounds) -> bool {
    image.iter().any(|[lo, hi]| !(hi - lo).is_finite())
}

fn branch(search: &Search<2>, arc: &Arc, closed: bool, settings: &Settings) -> Branch {
    let mut places: Vec<Place> = Vec::new();
    for (place, _) in &arc.parts {
        match places.last_mut().filter(|last| last.meets(place) && last.rect[0][0] <= place.rect[0][0]) {
            Some(last) => last.rect[0][1] = last.rect[0][1].max(place.rect[0][1]),
            None => places.push(*place),
        }
    }
    let fit = |stretch| fit::curve(search.sheet, &search.tool, stretch, settings.fit, search.budget);
    // The parameter jumps where the curve stands still over a span.
    let domain = |place: &Place| &search.sheet.tiles[place.tile].domain[0];
    let fits: Vec<_> = places.chunk_by(|a, b| a.tile < b.tile && domain(a).hi() == domain(b).lo()).map(fit).collect();
    let (steps, mut path) = (settings.samples + 1, Vec::new());
    for fit in &fits {
        let pieces = fit.breaks.len() - 1;
        let inner = (0..pieces * steps).map(|k| (k / steps, (k % steps) as f64 / steps as f64));
        path.extend(inner.chain([(pieces - 1, 1.0)]).filter_map(|(piece, t)| fit.space.evaluate(piece, t)));
    }
    let enclosure = arc.parts.iter().map(|(_, image)| search.in_space(image)).collect();
    Branch { closed, enclosure, path, fits, ..Branch::default() }
}
