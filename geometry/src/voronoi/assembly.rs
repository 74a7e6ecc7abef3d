//! The cell, put together from the loci of its ties.

use std::collections::BTreeSet;

use rayon::prelude::*;
use verispline_backends::{Algebra, Backend};
use verispline_kernel::solver::{self, Oracle, Vertex};
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational, Reason};

use super::locus::{Loci, Locus, Slice, Tie};
use super::site::{DISTANCE, Kind, Site};
use super::{Cell, CellEdge, CellFace, CellVertex, conic, wedge};
use crate::range::Range;
use crate::{Answer, Branch, Point, Settings, Status, Undecided};

/// The work allowed for telling points apart when the caller sets none.
const WORK: u64 = 20_000_000_000;

/// A point off the walls at which edges may end. No two are the same.
struct Node<'a> {
    locus: &'a Locus,
    bounds: Vec<Enclosure>,
    exact: Option<Vec<Algebraic>>,
    sites: BTreeSet<usize>,
}

struct Edge<'a> {
    locus: &'a Locus,
    branch: &'a solver::Branch,
    ends: [Option<usize>; 2],
}

struct Assembly<'a> {
    loci: &'a Loci<'a>,
    meter: Meter<'a>,
    nodes: Vec<Node<'a>>,
    edges: Vec<Edge<'a>>,
    neighbors: BTreeSet<usize>,
    undecided: Vec<solver::Undecided>,
    cells: u64,
}

fn meet(a: &[Enclosure], b: &[Enclosure]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.meets(b))
}

pub(super) fn answer(sites: Vec<Site>, region: &[Enclosure], settings: &Settings) -> Answer {
    let mut attempt = assemble(&sites, region, settings);
    // Vertices that nearly coincide need narrower boxes before the ends of edges can be matched with them.
    for bits in [128u32, 512].into_iter().filter(|_| matches!(settings.backend, Backend::Auto | Backend::Exact)) {
        if attempt.as_ref().is_ok_and(|answer| answer.undecided.iter().any(|part| part.reason == Reason::Precision)) {
            let tolerance = (Rational::from(1) >> bits).min(settings.tolerance.clone());
            attempt = assemble(&sites, region, &Settings { tolerance, ..settings.clone() });
        }
    }
    let mut answer = attempt.unwrap_or_else(|reason| Answer {
        undecided: vec![Undecided { bounds: region.to_vec(), reason }],
        ..Answer::default()
    });
    answer.cell.get_or_insert_default().sites = sites;
    answer
}

fn assemble(sites: &[Site], region: &[Enclosure], settings: &Settings) -> Result<Answer, Reason> {
    let loci = &Loci::new(sites, region, settings)?;
    let ties = loci.ties()?;
    let solved: Vec<Result<Vec<Locus>, Reason>> = ties.par_iter().map(|tie| loci.solve(tie, None)).collect();
    let mut assembly = Assembly {
        loci,
        meter: Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK)),
        nodes: Vec::new(),
        edges: Vec::new(),
        neighbors: loci.survey.witnessed.clone(),
        undecided: Vec::new(),
        cells: loci.survey.examined,
    };
    for (tie, solved) in ties.iter().zip(&solved) {
        match solved {
            Ok(all) => all.iter().for_each(|locus| assembly.count(locus)),
            Err(reason) => assembly.doubt_tie(tie, *reason),
        }
    }
    let of_order = |order: usize| solved.iter().flatten().flatten().filter(move |locus| locus.tie.order() == order);
    let (pairs, mut hidden): (Vec<&Locus>, _) = (of_order(2).collect(), BTreeSet::new());
    for triple in of_order(3) {
        assembly.add_nodes(triple);
        match wedge::hidden(sites, triple, &pairs) {
            Some(branches) => hidden.extend(branches),
            None => assembly.doubt_tie(&triple.tie, Reason::Degenerate),
        }
    }
    for (index, locus) in pairs.iter().enumerate() {
        let own = locus.solution.branches.iter().enumerate().filter(|(branch, _)| !hidden.contains(&(index, *branch)));
        own.for_each(|(_, branch)| assembly.add_edge(locus, branch));
    }
    for site in &loci.rivals() - &assembly.neighbors {
        let tie = Tie { sites: vec![site], is_on_base: false };
        let own = hidden.iter().filter(|(index, _)| pairs[*index].tie.sites.contains(&site));
        let contacts: Vec<_> = own.map(|&(index, branch)| boxes_along(pairs[index], branch)).collect();
        if let Err(reason) = assembly.seek_face(&tie, &contacts) {
            assembly.doubt_tie(&tie, reason);
        }
    }
    Ok(assembly.finish())
}

impl<'a> Assembly<'a> {
    fn is_rigorous(&self) -> bool {
        self.loci.settings.backend.is_rigorous()
    }

    /// `f64` goes on with its guess, unless it was stopped.
    fn doubt(&mut self, bounds: &[Enclosure], reason: Reason) {
        if self.is_rigorous() || matches!(reason, Reason::Time | Reason::Interrupted | Reason::Work) {
            self.undecided.push(solver::Undecided::new(0, bounds[..3].to_vec(), reason));
        }
    }

    fn doubt_tie(&mut self, tie: &Tie, reason: Reason) {
        let (bounds, region) = (self.loci.bounds(tie), self.loci.region);
        let side = |k: usize| bounds?[k].enclosure()?.intersection(&region[k]);
        self.doubt(&[0, 1, 2].map(|k| side(k).unwrap_or_else(|| region[k].clone())), reason);
    }

    fn count(&mut self, locus: &Locus) {
        self.cells += locus.solution.cells;
        locus.solution.undecided.iter().for_each(|part| self.doubt(&part.bounds, part.reason));
        if locus.solution.topology.dimension > Some(1) {
            self.doubt_tie(&locus.tie, Reason::Dimension);
        }
    }

    /// The coordinates of a node, which is the only solution of its locus in its box.
    fn exact(&self, node: &Node) -> Result<Vec<Algebraic>, Reason> {
        if let Some(exact) = &node.exact {
            return Ok(exact.clone());
        }
        let margin = node
            .bounds
            .iter()
            .map(Enclosure::width)
            .max()
            .filter(Rational::is_positive)
            .unwrap_or((1, 1u64 << 40).into());
        let cell = node.bounds.iter().map(|side| side + &Enclosure::new(-margin.clone(), &margin)).collect();
        match &Algebra::default().decide(&node.locus.piece, &[cell], &[], &self.meter)?[0].vertices[..] {
            [only] => Ok(only.point.clone()),
            _ => Err(Reason::Degenerate),
        }
    }

    /// The index of the node, which is added unless it is proved equal to one that is there.
    fn intern(&mut self, locus: &'a Locus, vertex: &Vertex) -> Result<usize, Reason> {
        let sites = locus.tie.sites.iter().copied().collect();
        let mut node = Node { locus, bounds: vertex.bounds.clone(), exact: vertex.exact.clone(), sites };
        for index in 0..self.nodes.len() {
            let is_same = match self.loci.settings.backend {
                Backend::F64 => self.nodes[index].is_near(&node.bounds),
                _ if !meet(&self.nodes[index].bounds, &node.bounds) => false,
                Backend::Auto | Backend::Exact => {
                    let (own, other) = (self.exact(&node)?, self.exact(&self.nodes[index])?);
                    let is_same = self.are_equal(&own, &other)?;
                    (node.exact, self.nodes[index].exact) = (Some(own), Some(other));
                    is_same
                }
                _ => return Err(Reason::Degenerate),
            };
            if is_same {
                self.nodes[index].sites.append(&mut node.sites);
                return Ok(index);
            }
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn are_equal(&self, a: &[Algebraic], b: &[Algebraic]) -> Result<bool, Reason> {
        (0..3).try_fold(true, |so_far, k| Ok(so_far && Algebra::default().equal(&a[k], &b[k], &self.meter)?))
    }

    fn add_nodes(&mut self, locus: &'a Locus) {
        for vertex in locus.solution.vertices.iter().filter(|vertex| vertex.branches == 0 && !vertex.is_on_border) {
            if let Err(reason) = self.intern(locus, vertex) {
                self.doubt(&vertex.bounds, reason);
            }
        }
    }

    /// The node at the end of an edge. A real curve never just stops, so a plain end is a tie with one more site, and
    /// is the node of such a tie that its box meets.
    fn end(&mut self, locus: &'a Locus, vertex: &Vertex) -> Result<Option<usize>, Reason> {
        if vertex.is_on_border {
            return Ok(None);
        }
        let is_candidate = |node: &Node| {
            let is_close =
                if self.is_rigorous() { meet(&node.bounds, &vertex.bounds) } else { node.is_near(&vertex.bounds) };
            is_close && locus.tie.sites.iter().all(|site| node.sites.contains(site))
        };
        let candidates: Vec<usize> = (0..self.nodes.len()).filter(|&index| is_candidate(&self.nodes[index])).collect();
        match candidates[..] {
            [only] if vertex.branches == 1 && !vertex.singular => Ok(Some(only)),
            _ if vertex.exact.is_some() || !self.is_rigorous() => self.intern(locus, vertex).map(Some),
            _ => Err(Reason::Precision),
        }
    }

    /// Where two faces meet at an angle and neither is hidden by a third, each goes on to one side of the edge.
    fn add_edge(&mut self, locus: &'a Locus, branch: &'a solver::Branch) {
        let mut ends = [None; 2];
        for (end, vertex) in ends.iter_mut().zip(branch.ends) {
            let Some(vertex) = vertex.map(|index| &locus.solution.vertices[index]) else { continue };
            match self.end(locus, vertex) {
                Ok(node) => *end = node,
                Err(reason) => self.doubt(&vertex.bounds, reason),
            }
        }
        if shows_face(branch) && locus.solution.undecided.is_empty() {
            self.neighbors.extend(&locus.tie.sites);
        }
        self.edges.push(Edge { locus, branch, ends });
    }

    /// Decides a site that no edge has shown to be a neighbour. A face without edges ends on a wall, or is closed and
    /// then encloses the centre of one of its two sites.
    ///
    /// Along its `contacts` it only touches the cell, so a curve proves no face in a slice that may hold one of those.
    fn seek_face(&mut self, tie: &Tie, contacts: &[Vec<Vec<Enclosure>>]) -> Result<(), Reason> {
        let is_clear = |(axis, level): &Slice| {
            contacts.iter().all(|boxes| boxes.iter().any(|sides| !sides[*axis].contains(level)))
        };
        let through = |site: &Site| {
            (0..3)
                .map(|axis| (axis, site.anchor[axis].clone()))
                .find(is_clear)
                .unwrap_or_else(|| (0, site.anchor[0].clone()))
        };
        let (sites, region) = (self.loci.sites, self.loci.region);
        let walls = (0..3).flat_map(|axis| [region[axis].lo(), region[axis].hi()].map(|end| (axis, end.clone())));
        let spheres = [&sites[0], &sites[tie.sites[0]]].into_iter().filter(|site| site.kind == Kind::Sphere);
        let slices: Vec<Slice> = walls.chain(spheres.map(through)).collect();
        if slices[..6].iter().any(|wall| self.loci.has_face_in(tie.sites[0], wall)) {
            self.neighbors.extend(&tie.sites);
            return Ok(());
        }
        let has_edge = self.edges.iter().any(|edge| edge.locus.tie.sites.contains(&tie.sites[0]));
        let mut doubt = has_edge.then_some(Reason::Degenerate);
        for slice in &slices {
            for Locus { solution, .. } in self.loci.solve(tie, Some(slice))? {
                self.cells += solution.cells;
                let is_proof = !has_edge && is_clear(slice) && solution.undecided.is_empty();
                if is_proof && solution.branches.iter().any(shows_face) {
                    self.neighbors.extend(&tie.sites);
                    return Ok(());
                }
                doubt = doubt.or(solution.undecided.first().map(|part| part.reason));
                doubt = doubt.or((solution.topology.dimension > Some(0)).then_some(Reason::Degenerate));
            }
        }
        doubt.map_or(Ok(()), Err)
    }

    fn finish(self) -> Answer {
        let others = |sites: &mut dyn Iterator<Item = &usize>| -> Vec<usize> { sites.map(|site| site - 1).collect() };
        let (mut answer, mut cell) = (Answer { cells: self.cells, ..Answer::default() }, Cell::default());
        let mut numbers = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let branches = self.edges.iter().flat_map(|edge| edge.ends).filter(|end| *end == Some(index)).count();
            if branches > 0 || (!self.is_rigorous() && node.sites.len() > 2) {
                numbers[index] = Some(cell.vertices.len());
                answer.vertices.push(Point { bounds: node.bounds[..3].to_vec(), branches, ..Point::default() });
                let neighbors = others(&mut node.sites.intersection(&self.neighbors));
                cell.vertices.push(CellVertex { neighbors, distance: node.bounds[DISTANCE].clone() });
            }
        }
        for Edge { locus, branch, ends } in &self.edges {
            let Branch { closed, mut enclosure, mut path, .. } = crate::solve::branch(branch);
            let conic = conic::find(self.loci.sites, locus, &enclosure, &self.meter);
            enclosure.iter_mut().for_each(|sides| sides.truncate(3));
            path.iter_mut().for_each(|point| point.truncate(3));
            answer.branches.push(Branch { closed, enclosure, path, ..Branch::default() });
            cell.edges.push(CellEdge {
                neighbors: others(&mut locus.tie.sites.iter()),
                ends: ends.map(|end| numbers[end?]),
                conic,
            });
        }
        for neighbor in others(&mut self.neighbors.iter()) {
            let edges = (0..cell.edges.len()).filter(|&edge| cell.edges[edge].neighbors.contains(&neighbor)).collect();
            cell.faces.push(CellFace { neighbor, edges });
        }
        let extent = self.loci.bounds(&Tie { sites: Vec::new(), is_on_base: false }).unwrap_or([Range::point(0.0); 4]);
        cell.extent = [0, 1, 2].map(|k| [extent[k].lo, extent[k].hi]);
        if self.undecided.is_empty() {
            answer.status = if self.is_rigorous() { Status::Certified } else { Status::Unverified };
            answer.summary.neighbors = Some(cell.faces.iter().map(|face| face.neighbor).collect());
            answer.summary.vertices = Some(cell.vertices.len());
        }
        let undecided = solver::cluster(self.undecided).into_iter();
        answer.undecided = undecided.map(|part| Undecided { bounds: part.bounds, reason: part.reason }).collect();
        answer.cell = Some(cell);
        answer
    }
}

/// Boxes that each hold some of a regular branch. A plane that misses one holds no stretch of the branch.
fn boxes_along(locus: &Locus, index: usize) -> Vec<Vec<Enclosure>> {
    let branch = &locus.solution.branches[index];
    let ends = branch.ends.iter().flatten().map(|&end| locus.solution.vertices[end].bounds.clone());
    ends.chain(branch.segments.iter().map(|segment| segment.enclosure())).collect()
}

/// Whether some part of a branch is regular and lies in no wall.
fn shows_face(branch: &solver::Branch) -> bool {
    branch.segments.iter().any(|segment| !segment.singular && segment.walls.iter().all(Option::is_none))
}

impl Node<'_> {
    /// The guess that `f64` makes in place of a proof of equality.
    fn is_near(&self, bounds: &[Enclosure]) -> bool {
        let is_near = |(a, b): (&Enclosure, &Enclosure)| {
            (a - b).least_magnitude().to_f64() <= 1e-9 * a.lo().to_f64().abs().max(1.0)
        };
        self.bounds.iter().zip(bounds).all(is_near)
    }
}
