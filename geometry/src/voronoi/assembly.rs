//! The cell, put together from the loci of its ties.

mod report;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use verispline_backends::Backend;
use verispline_kernel::solver::{Branch, Segment};
use verispline_kernel::{Enclosure, Meter, Rational, Reason};

use super::loci::Loci;
use super::locus::{Locus, Tie};
use super::nodes::{Nodes, is_plain_end};
use super::outline::{Arc, Contact, Outline};
use super::site::Site;
use super::wedge::{self, Role};
use super::{presence, probe};
use crate::boxes::meet;
use crate::{Answer, Settings, Undecided};

/// The work allowed for exact tests of single points when the caller sets none.
const WORK: u64 = 20_000_000_000;

struct Assembly<'a> {
    loci: &'a Loci<'a>,
    meter: &'a Meter<'a>,
    nodes: Nodes<'a>,
    arcs: Vec<Arc<'a>>,
    contacts: BTreeMap<usize, Vec<Contact>>,
    neighbors: BTreeSet<usize>,
    undecided: Vec<(Vec<Enclosure>, Reason)>,
    cells: u64,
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
    let (loci, mut all) = (&Loci::new(sites, region, settings)?, Vec::new());
    let meter = &Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK));
    let mut assembly = Assembly {
        loci,
        meter,
        nodes: Nodes::new(settings.backend, meter),
        arcs: Vec::new(),
        contacts: BTreeMap::new(),
        neighbors: loci.survey.witnessed.clone(),
        undecided: Vec::new(),
        cells: loci.survey.examined,
    };
    let mut ties = loci.ties()?;
    ties.sort_by_key(|tie| tie.order() < 3);
    let solved: Vec<_> = ties.par_iter().map(|tie| loci.solve(tie, None, settings)).collect();
    for (tie, solved) in ties.iter().zip(solved) {
        all.extend(solved.inspect_err(|&reason| assembly.doubt_tie(tie, reason)).into_iter().flatten());
    }
    all.iter().for_each(|locus| assembly.add_nodes(locus));
    // The curves of three sites off the base are also those of each two.
    let has_edges = |locus: &Locus| locus.tie.sites.len() < 3 && !locus.solution.branches.is_empty();
    for locus in all.iter_mut().filter(|locus| has_edges(locus) && settings.backend.is_rigorous()) {
        assembly.cut_at_nodes(locus).unwrap_or_else(|reason| assembly.doubt_tie(&locus.tie, reason));
    }
    let shared = Vec::from_iter(all.iter().filter(|own| own.tie.order() == 3 && !own.solution.branches.is_empty()));
    for locus in all.iter().filter(|locus| has_edges(locus)) {
        (0..locus.solution.branches.len()).for_each(|index| assembly.add_branch(locus, index, &shared));
    }
    for site in &loci.rivals() - &assembly.neighbors {
        assembly.add_if_neighbor(site);
    }
    Ok(assembly.finish())
}

/// Whether a branch may run along a curve of a tie that has its own sites among three.
fn may_be_shared(locus: &Locus, branch: &Branch, shared: &[&Locus]) -> bool {
    let is_larger = |other: &&&Locus| locus.tie.sites.iter().all(|site| other.tie.sites.contains(site));
    let boxes = Vec::from_iter(shared.iter().filter(is_larger).flat_map(|own| own.segments()).map(Segment::enclosure));
    let is_near = |own: Vec<Enclosure>| boxes.iter().any(|other| meet(&own, other));
    !boxes.is_empty() && branch.segments.iter().map(Segment::enclosure).all(is_near)
}

impl<'a> Assembly<'a> {
    fn is_rigorous(&self) -> bool {
        self.loci.settings.backend.is_rigorous()
    }

    /// `f64` goes on with its guess, unless it was stopped.
    fn doubt(&mut self, bounds: &[Enclosure], reason: Reason) {
        if self.is_rigorous() || matches!(reason, Reason::Time | Reason::Interrupted | Reason::Work) {
            self.undecided.push((bounds[..3].to_vec(), reason));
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

    /// Every vertex of a tie of three, and the points where the curves of a smaller tie are singular.
    fn add_nodes(&mut self, locus: &Locus) {
        self.count(locus);
        for vertex in locus.solution.vertices.iter().filter(|vertex| !vertex.is_on_border) {
            if (locus.tie.order() == 3 || (vertex.branches > 0 && !is_plain_end(vertex)))
                && let Err(reason) = self.nodes.at(locus, vertex)
            {
                self.doubt(&vertex.bounds, reason);
            }
        }
    }

    /// A curve goes on through a node whose further sites only touch it, yet other edges may meet it there.
    fn cut_at_nodes(&mut self, locus: &mut Locus) -> Result<(), Reason> {
        let pins = if locus.solution.undecided.is_empty() { self.nodes.within(locus)? } else { Vec::new() };
        if pins.is_empty() {
            return Ok(());
        }
        locus.solution = locus.conditions.solve(&pins, self.loci.settings)?;
        self.count(locus);
        let is_cut = !locus.solution.undecided.is_empty() || self.nodes.within(locus)?.is_empty();
        if is_cut { Ok(()) } else { Err(Reason::Degenerate) }
    }

    fn role(&self, locus: &Locus, index: usize, shared: &[&Locus]) -> Result<Role, Reason> {
        let branch = &locus.solution.branches[index];
        let role = if self.is_rigorous() && may_be_shared(locus, branch, shared) {
            wedge::role(self.loci.sites, locus, index, self.meter)?
        } else {
            Role { sites: locus.tie.sites.clone(), is_edge: true }
        };
        // Off the base, a singular curve is the normal at a point where the three sites cross and touch.
        let is_singular = !locus.tie.is_on_base && branch.segments.iter().any(|segment| segment.singular);
        if role.is_edge && is_singular { Err(Reason::Degenerate) } else { Ok(role) }
    }

    fn add_branch(&mut self, locus: &'a Locus, index: usize, shared: &[&Locus]) {
        let Role { sites, is_edge } = match self.role(locus, index, shared) {
            Ok(role) => role,
            Err(reason) => return self.doubt_tie(&locus.tie, reason),
        };
        for &site in locus.tie.sites.iter().filter(|site| !sites.contains(site)) {
            self.contacts.entry(site).or_default().push(probe::boxes_along(locus, index, self.meter));
        }
        if is_edge {
            let ends = locus.solution.branches[index].ends.map(|end| {
                let vertex = Some(&locus.solution.vertices[end?]).filter(|vertex| !vertex.is_on_border)?;
                self.nodes.at(locus, vertex).inspect_err(|&reason| self.doubt(&vertex.bounds, reason)).ok()
            });
            let arc = Arc { locus, index, ends, sites };
            self.neighbors.extend(arc.sites.iter().filter(|_| arc.shows_faces()));
            self.arcs.push(arc);
        }
    }

    /// The places in `arcs` of those beside a site's faces.
    fn arcs_of(&self, site: usize) -> Vec<usize> {
        (0..self.arcs.len()).filter(|&arc| self.arcs[arc].sites.contains(&site)).collect()
    }

    fn outline(&self, site: usize) -> Outline<'_> {
        let arcs = self.arcs_of(site).into_iter().map(|arc| &self.arcs[arc]).collect();
        Outline { site, arcs, contacts: self.contacts.get(&site).map_or(&[], Vec::as_slice) }
    }

    fn add_if_neighbor(&mut self, site: usize) {
        let mut cells = 0;
        match presence::has_face(self.loci, &self.outline(site), self.meter, &mut cells) {
            Ok(has_face) => self.neighbors.extend(has_face.then_some(site)),
            Err(reason) => self.doubt_tie(&Tie::face(site), reason),
        }
        self.cells += cells;
    }
}
