//! The points where a site is tied with an edge only tangentially. The edge goes on, yet another may meet it there.

use verispline_kernel::solver::Vertex;
use verispline_kernel::{Algebraic, Enclosure, Reason};

use super::{Assembly, Edge, assemble};
use crate::voronoi::locus::{Locus, Tie, meet};
use crate::voronoi::site::Site;
use crate::{Answer, Settings};

#[derive(Default)]
pub(super) struct Contacts {
    /// The edges are cut at these.
    pub(super) pins: Vec<Vec<Algebraic>>,
    /// Cutting has shown that no other edge meets it at these.
    plain: Vec<Vec<Algebraic>>,
}

/// The first round finds the contacts, the second cuts at them, and the third takes back the cuts that were needless.
pub(super) fn with_contacts(sites: &[Site], region: &[Enclosure], settings: &Settings) -> Result<Answer, Reason> {
    let mut contacts = Contacts::default();
    for _ in 0..3 {
        if let Some(answer) = assemble(sites, region, &mut contacts, settings)? {
            return Ok(answer);
        }
    }
    Err(Reason::Degenerate)
}

impl Assembly<'_> {
    /// Whether the contacts have changed on account of a singular point of a tie of three.
    pub(super) fn review_contact(
        &mut self,
        tie: &Tie,
        vertex: &Vertex,
        pairs: &[&Locus],
        contacts: &mut Contacts,
    ) -> Result<bool, Reason> {
        let is_near = |edge: &&Edge| edge.branch.segments.iter().any(|each| meet(&each.enclosure(), &vertex.bounds));
        let near: Vec<&Edge> = self.edges.iter().filter(is_near).collect();
        let ends = near.iter().flat_map(|edge| edge.ends).flatten();
        let ends = ends.filter(|&end| meet(&self.nodes[end].bounds, &vertex.bounds)).count();
        // A locus that holds the point passes through it, unless it has a vertex there.
        let stops = |locus: &Locus| locus.solution.vertices.iter().any(|own| meet(&own.bounds, &vertex.bounds));
        let is_smaller = |locus: &&Locus| locus.tie.sites.iter().all(|site| tie.sites.contains(site));
        let passing: Vec<&Locus> =
            near.iter().map(|edge| edge.locus).filter(is_smaller).filter(|locus| !stops(locus)).collect();
        let may_pass = !passing.is_empty();
        // The point is in some locus of each smaller tie, so a cut there must show.
        let is_uncut = |own: &&Locus| !pairs.iter().any(|locus| locus.tie == own.tie && stops(locus));
        let may_meet = near.len() + ends > 1;
        let Some(point) = vertex.exact.as_ref().map(|exact| exact[..3].to_vec()) else {
            if may_pass && may_meet {
                self.doubt(&vertex.bounds, Reason::Degenerate);
            }
            return Ok(false);
        };
        let place = |list: &[Vec<Algebraic>]| {
            let found =
                list.iter().map(|other| self.are_equal(other, &point)).collect::<Result<Vec<bool>, Reason>>()?;
            Ok::<_, Reason>(found.iter().position(|&is_equal| is_equal))
        };
        match (place(&self.loci.pins)?, place(&contacts.pins)?, place(&contacts.plain)?) {
            (None, None, None) if may_pass && may_meet => contacts.pins.push(point),
            (Some(_), ..) if passing.iter().any(is_uncut) => return Err(Reason::Degenerate),
            (Some(_), Some(index), _) if ends == 2 => contacts.plain.push(contacts.pins.remove(index)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Two neighbours that touch along a curve are tied over it without an edge, so its ends prove no vertex. A node at
    /// which that leaves the count open is put in doubt.
    pub(super) fn is_tip_of_contact(&mut self, node: usize) -> bool {
        let mut ends = [0, 0];
        for edge in &self.edges {
            let is_contact = !edge.locus.tie.is_on_base && edge.branch.segments.iter().all(|each| each.singular);
            ends[usize::from(is_contact)] += edge.ends.iter().filter(|end| **end == Some(node)).count();
        }
        let [regular, contacts] = ends;
        if contacts > 0 && regular < 3 && ends != [0, 1] {
            self.doubt(&self.nodes[node].bounds.clone(), Reason::Degenerate);
        }
        ends == [0, 1]
    }
}
