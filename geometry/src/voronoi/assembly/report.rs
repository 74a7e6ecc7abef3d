//! The answer: arcs joined into edges, the nodes that are vertices, and the faces.

use std::collections::BTreeSet;

use rayon::prelude::*;
use verispline_kernel::Reason;

use super::Assembly;
use crate::range::Range;
use crate::solve::{self, clustered, status_of};
use crate::voronoi::locus::Tie;
use crate::voronoi::site::DISTANCE;
use crate::voronoi::{Cell, CellEdge, CellFace, CellVertex, conic, pieces};
use crate::{Answer, Branch, Point};

/// An arc, and one of its two ends.
type End = (usize, usize);

/// The indices in `others`.
fn others<'a>(sites: impl IntoIterator<Item = &'a usize>) -> Vec<usize> {
    sites.into_iter().map(|site| site - 1).collect()
}

impl Assembly<'_> {
    pub(super) fn finish(mut self) -> Answer {
        if self.undecided.is_empty() {
            // The cell may touch the box along an edge whose faces are both outside.
            self.arcs.retain(|arc| arc.sites.iter().any(|site| self.neighbors.contains(site)));
        }
        let mut stars = vec![Vec::new(); self.nodes.all.len()];
        for (index, arc) in self.arcs.iter().enumerate() {
            (0..2).for_each(|end| arc.ends[end].into_iter().for_each(|node| stars[node].push((index, end))));
        }
        // No edge just stops, so one that seems to has lost its sequel.
        if self.undecided.is_empty() {
            for node in (0..stars.len()).filter(|&node| stars[node].len() == 1) {
                self.doubt(&self.nodes.all[node].bounds.clone(), Reason::Degenerate);
            }
        }
        let (mut answer, mut cell) = (Answer { cells: self.cells, ..Answer::default() }, Cell::default());
        let mut numbers = vec![None; stars.len()];
        for ((node, star), number) in self.nodes.all.iter().zip(&stars).zip(&mut numbers) {
            let is_guess = !self.is_rigorous() && node.sites.len() > 2;
            if !self.goes_on(star) && (is_guess || !star.is_empty()) {
                *number = Some(cell.vertices.len());
                let (bounds, branches) = (node.bounds[..3].to_vec(), star.len());
                answer.vertices.push(Point { bounds, branches, ..Point::default() });
                let guessed = node.sites.intersection(&self.neighbors).filter(|_| is_guess);
                let sites = BTreeSet::from_iter(star.iter().flat_map(|&(arc, _)| &self.arcs[arc].sites).chain(guessed));
                cell.vertices.push(CellVertex { neighbors: others(sites), distance: node.bounds[DISTANCE].clone() });
            }
        }
        let mut edge_of = vec![0; self.arcs.len()];
        for chain in self.chains(&stars) {
            chain.iter().for_each(|&(arc, _)| edge_of[arc] = cell.edges.len());
            let (branch, edge) = self.edge(&chain, &numbers);
            answer.branches.push(branch);
            cell.edges.push(edge);
        }
        cell.faces = self.neighbors.par_iter().flat_map_iter(|&site| self.faces(site, &edge_of)).collect();
        let extent = self.loci.bounds(&Tie { sites: Vec::new(), is_on_base: false }).unwrap_or([Range::point(0.0); 4]);
        cell.extent = [0, 1, 2].map(|k| [extent[k].lo, extent[k].hi]);
        if self.undecided.is_empty() {
            answer.summary.neighbors = Some(others(&self.neighbors));
            answer.summary.vertices = Some(cell.vertices.len());
        }
        let status = status_of(self.undecided.is_empty(), self.loci.settings);
        Answer { status, undecided: clustered(self.undecided), cell: Some(cell), ..answer }
    }

    /// Whether the ends at a node are those of one smooth edge. A curve that sites share on the base is a line or an
    /// ellipse, though its tie is singular.
    fn goes_on(&self, star: &[End]) -> bool {
        let &[(a, end), (b, _)] = star else { return false };
        let (a, b) = (&self.arcs[a], &self.arcs[b]);
        let is_regular = a.branch().ends[end].is_some_and(|vertex| !a.locus.solution.vertices[vertex].singular);
        std::ptr::eq(a.locus, b.locus) && a.sites == b.sites && (is_regular || a.locus.tie.order() == 3)
    }

    /// The edges, each as the ends by which it enters its arcs.
    fn chains(&self, stars: &[Vec<End>]) -> Vec<Vec<End>> {
        let partner = |(arc, end): End| {
            let star = Some(&stars[self.arcs[arc].ends[end]?]).filter(|star| self.goes_on(star))?;
            star.iter().copied().find(|&other| other != (arc, end))
        };
        let (mut is_walked, mut chains) = (vec![false; self.arcs.len()], Vec::new());
        let ends = (0..self.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]);
        // What the first round leaves are loops without a vertex.
        for start in ends.clone().filter(|&end| partner(end).is_none()).chain(ends) {
            let (mut chain, mut next) = (Vec::new(), Some(start));
            while let Some((arc, end)) = next.filter(|&(arc, _)| !is_walked[arc]) {
                is_walked[arc] = true;
                chain.push((arc, end));
                next = partner((arc, 1 - end));
            }
            chains.extend((!chain.is_empty()).then_some(chain));
        }
        chains
    }

    fn edge(&self, chain: &[End], numbers: &[Option<usize>]) -> (Branch, CellEdge) {
        let mut whole = Branch::default();
        for &(arc, end) in chain {
            let mut part = solve::branch(self.arcs[arc].branch());
            if end == 1 {
                part.enclosure.reverse();
                part.path.reverse();
            }
            whole.enclosure.append(&mut part.enclosure);
            whole.path.extend(part.path.into_iter().skip(usize::from(!whole.path.is_empty())));
        }
        let (first, (last, entry)) = (&self.arcs[chain[0].0], chain[chain.len() - 1]);
        let ends = [chain[0], (last, 1 - entry)];
        let [from, to] = ends.map(|(arc, end)| self.arcs[arc].branch().ends[end]);
        whole.closed = first.branch().closed || (from.is_some() && from == to);
        let conic = conic::find(self.loci.sites, first.locus, first.index, self.meter);
        whole.enclosure.iter_mut().for_each(|sides| sides.truncate(3));
        whole.path.iter_mut().for_each(|point| point.truncate(3));
        let ends = ends.map(|(arc, end)| numbers[self.arcs[arc].ends[end]?]);
        (whole, CellEdge { neighbors: others(&first.sites), ends, conic })
    }

    /// The faces shared with one neighbour.
    fn faces(&self, site: usize, edge_of: &[usize]) -> Vec<CellFace> {
        let own = self.arcs_of(site);
        let found = self.undecided.is_empty().then(|| pieces::find(self.loci, &self.outline(site))).flatten();
        let is_connected = found.is_some();
        let face = |piece: pieces::Piece| {
            let edges = BTreeSet::from_iter(piece.arcs.iter().map(|&arc| edge_of[own[arc]]));
            CellFace { neighbor: site - 1, edges: Vec::from_iter(edges), is_connected, landmarks: piece.landmarks }
        };
        found.unwrap_or_else(|| vec![pieces::Piece::whole(own.len())]).into_iter().map(face).collect()
    }
}
