//! The cell, put together from the loci of its ties.

mod contacts;

use std::collections::BTreeSet;

use rayon::prelude::*;
use verispline_backends::{Algebra, Backend};
use verispline_kernel::solver::{self, Oracle, Vertex};
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational, Reason};

use super::locus::{Loci, Locus, Tie, meet, shows_face};
use super::site::{DISTANCE, Site};
use super::{Cell, CellEdge, CellFace, CellVertex, conic, pieces, presence, wedge};
use crate::range::Range;
use crate::{Answer, Branch, Point, Settings, Status, Undecided};
use contacts::{Contacts, with_contacts};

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
    /// The branch's place in the locus.
    index: usize,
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

pub(super) fn answer(sites: Vec<Site>, region: &[Enclosure], settings: &Settings) -> Answer {
    let mut attempt = with_contacts(&sites, region, settings);
    // Vertices that nearly coincide need narrower boxes before the ends of edges can be matched with them.
    for bits in [128u32, 512].into_iter().filter(|_| matches!(settings.backend, Backend::Auto | Backend::Exact)) {
        if attempt.as_ref().is_ok_and(|answer| answer.undecided.iter().any(|part| part.reason == Reason::Precision)) {
            let tolerance = (Rational::from(1) >> bits).min(settings.tolerance.clone());
            attempt = with_contacts(&sites, region, &Settings { tolerance, ..settings.clone() });
        }
    }
    let mut answer = attempt.unwrap_or_else(|reason| Answer {
        undecided: vec![Undecided { bounds: region.to_vec(), reason }],
        ..Answer::default()
    });
    answer.cell.get_or_insert_default().sites = sites;
    answer
}

/// `None` when it has learnt more about the contacts, and must be run again.
fn assemble(
    sites: &[Site],
    region: &[Enclosure],
    contacts: &mut Contacts,
    settings: &Settings,
) -> Result<Option<Answer>, Reason> {
    let mut loci = Loci::new(sites, region, settings)?;
    loci.pins.clone_from(&contacts.pins);
    let (mut ties, edges): (Vec<Tie>, Vec<Tie>) = loci.ties()?.into_iter().partition(|tie| tie.order() == 3);
    let mut solved: Vec<Result<Vec<Locus>, Reason>> = ties.par_iter().map(|tie| loci.solve(tie, None)).collect();
    let is_shared_curve = |locus: &&Locus| locus.tie.is_on_base && !locus.solution.branches.is_empty();
    for locus in solved.iter().flatten().flatten().filter(is_shared_curve) {
        let (a, b) = (locus.tie.sites[0], locus.tie.sites[1]);
        if [(a, b), (b, a)].iter().any(|&(own, other)| *loci.partners.entry(own).or_insert(other) != other) {
            return Err(Reason::Degenerate);
        }
    }
    let loci = &loci;
    solved.par_extend(edges.par_iter().map(|tie| loci.solve(tie, None)));
    ties.extend(edges);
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
    let mut touching = BTreeSet::new();
    for triple in of_order(3) {
        assembly.add_nodes(triple);
    }
    for triple in of_order(3) {
        if triple.tie.is_on_base {
            (0..triple.solution.branches.len()).for_each(|branch| assembly.add_edge(triple, branch));
            continue;
        }
        match wedge::hidden(sites, triple, &pairs) {
            Some(branches) => {
                hidden.extend(branches.iter().map(|(name, _)| *name));
                touching.extend(branches.iter().map(|(_, site)| *site));
            }
            None => assembly.doubt_tie(&triple.tie, Reason::Degenerate),
        }
    }
    for (index, locus) in pairs.iter().enumerate() {
        let own = (0..locus.solution.branches.len()).filter(|&branch| !hidden.contains(&(index, branch)));
        own.for_each(|branch| assembly.add_edge(locus, branch));
    }
    let mut has_learnt = false;
    for triple in of_order(3) {
        let vertices = triple.solution.vertices.iter();
        for vertex in vertices.filter(|vertex| vertex.singular && vertex.branches == 0 && !vertex.is_on_border) {
            has_learnt |= assembly.review_contact(&triple.tie, vertex, &pairs, contacts)?;
        }
    }
    if has_learnt {
        return Ok(None);
    }
    for site in &loci.rivals() - &assembly.neighbors {
        let tie = Tie { sites: vec![site], is_on_base: false };
        let own = hidden.iter().filter(|(index, _)| pairs[*index].tie.sites.contains(&site));
        let contacts: Vec<_> = own.map(|&(index, branch)| boxes_along(pairs[index], branch)).collect();
        let edges = assembly.edges.iter().filter(|edge| edge.locus.tie.sites.contains(&site));
        let edges: Vec<_> = edges.map(|edge| edge.branch).collect();
        match presence::has_face(loci, &tie, &edges, &contacts, &mut assembly.cells) {
            Ok(has_face) => assembly.neighbors.extend(has_face.then_some(site)),
            Err(reason) => assembly.doubt_tie(&tie, reason),
        }
    }
    Ok(Some(assembly.finish(&touching)))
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
    fn add_edge(&mut self, locus: &'a Locus, index: usize) {
        let (branch, mut ends) = (&locus.solution.branches[index], [None; 2]);
        // It may end on the curve that its locus leaves out.
        if branch.ends.contains(&None) && locus.piece.inequalities.iter().any(|each| each.strict) {
            self.doubt_tie(&locus.tie, Reason::Degenerate);
        }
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
        self.edges.push(Edge { locus, branch, index, ends });
    }

    /// The faces shared with one neighbour. One that is `touching` the cell along other curves is left whole.
    fn faces(&self, site: usize, touching: &BTreeSet<usize>) -> Vec<CellFace> {
        let own: Vec<usize> =
            (0..self.edges.len()).filter(|&k| self.edges[k].locus.tie.sites.contains(&site)).collect();
        let rims: Vec<_> =
            own.iter().map(|&k| (self.edges[k].locus, self.edges[k].index, self.edges[k].ends)).collect();
        let may_split = self.undecided.is_empty() && !touching.contains(&site);
        let face = |edges, is_connected, landmarks| CellFace { neighbor: site - 1, edges, is_connected, landmarks };
        let part = |piece: pieces::Piece| face(piece.edges.iter().map(|&k| own[k]).collect(), true, piece.landmarks);
        match may_split.then(|| pieces::find(self.loci, site, &rims)).flatten() {
            Some(pieces) => pieces.into_iter().map(part).collect(),
            None => vec![face(own.clone(), false, Vec::new())],
        }
    }

    fn finish(mut self, touching: &BTreeSet<usize>) -> Answer {
        if self.undecided.is_empty() {
            // The cell may touch the box along an edge whose faces are both outside.
            self.edges.retain(|edge| edge.locus.tie.sites.iter().any(|site| self.neighbors.contains(site)));
        }
        let is_tip: Vec<bool> = (0..self.nodes.len()).map(|node| self.is_tip_of_contact(node)).collect();
        let others = |sites: &mut dyn Iterator<Item = &usize>| -> Vec<usize> { sites.map(|site| site - 1).collect() };
        let (mut answer, mut cell) = (Answer { cells: self.cells, ..Answer::default() }, Cell::default());
        let mut numbers = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let branches = self.edges.iter().flat_map(|edge| edge.ends).filter(|end| *end == Some(index)).count();
            if (branches > 0 && !is_tip[index]) || (!self.is_rigorous() && node.sites.len() > 2) {
                numbers[index] = Some(cell.vertices.len());
                answer.vertices.push(Point { bounds: node.bounds[..3].to_vec(), branches, ..Point::default() });
                let neighbors = others(&mut node.sites.intersection(&self.neighbors));
                cell.vertices.push(CellVertex { neighbors, distance: node.bounds[DISTANCE].clone() });
            }
        }
        for Edge { locus, branch, ends, .. } in &self.edges {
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
        cell.faces = self.neighbors.par_iter().flat_map_iter(|&site| self.faces(site, touching)).collect();
        let extent = self.loci.bounds(&Tie { sites: Vec::new(), is_on_base: false }).unwrap_or([Range::point(0.0); 4]);
        cell.extent = [0, 1, 2].map(|k| [extent[k].lo, extent[k].hi]);
        if self.undecided.is_empty() {
            answer.status = if self.is_rigorous() { Status::Certified } else { Status::Unverified };
            answer.summary.neighbors = Some(others(&mut self.neighbors.iter()));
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

impl Node<'_> {
    /// The guess that `f64` makes in place of a proof of equality.
    fn is_near(&self, bounds: &[Enclosure]) -> bool {
        let is_near = |(a, b): (&Enclosure, &Enclosure)| {
            (a - b).least_magnitude().to_f64() <= 1e-9 * a.lo().to_f64().abs().max(1.0)
        };
        self.bounds.iter().zip(bounds).all(is_near)
    }
}
