//! The points off the walls at which edges may end. Boxes only show that points differ; that two are the same, or that
//! one is on a curve, takes exact algebra.

use std::collections::BTreeSet;

use verispline_backends::{Algebra, Backend};
use verispline_kernel::solver::{Oracle, Vertex};
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational, Reason};

use super::conditions::Conditions;
use super::locus::Locus;
use crate::boxes::meet;

pub(super) struct Node {
    /// In the variables of `conditions`, of which it is a vertex.
    pub(super) bounds: Vec<Enclosure>,
    conditions: Conditions,
    exact: Option<Vec<Algebraic>>,
    /// The sites of the ties that have it as a vertex.
    pub(super) sites: BTreeSet<usize>,
    /// Whether one of those ties is singular there.
    is_singular: bool,
    /// How many branches of `conditions` leave it.
    branches: usize,
}

/// No two are the same.
pub(super) struct Nodes<'a> {
    pub(super) all: Vec<Node>,
    backend: Backend,
    meter: &'a Meter<'a>,
}

/// Whether a regular curve stops there. It never just does, so one more site is tied, or the distance is zero.
pub(super) fn is_plain_end(vertex: &Vertex) -> bool {
    vertex.branches == 1 && !vertex.singular
}

pub(super) fn are_equal(a: &[Algebraic], b: &[Algebraic], meter: &Meter) -> Result<bool, Reason> {
    (0..3).try_fold(true, |so_far, k| Ok(so_far && Algebra::default().equal(&a[k], &b[k], meter)?))
}

impl<'a> Nodes<'a> {
    pub(super) fn new(backend: Backend, meter: &'a Meter<'a>) -> Self {
        Nodes { all: Vec::new(), backend, meter }
    }

    /// The node at a vertex off the walls, which is added unless it is there. Those of the ties of three come first.
    pub(super) fn at(&mut self, locus: &Locus, vertex: &Vertex) -> Result<usize, Reason> {
        let mut near: Vec<usize> = (0..self.all.len()).filter(|&node| self.may_be(node, &vertex.bounds)).collect();
        if is_plain_end(vertex) && locus.tie.order() == 2 {
            let is_tied = |node: &&usize| locus.tie.sites.iter().all(|site| self.all[**node].sites.contains(site));
            if let [&only] = Vec::from_iter(near.iter().filter(is_tied))[..] {
                return Ok(only);
            } else if vertex.exact.is_none() && self.backend.is_rigorous() {
                return Err(Reason::Precision);
            }
        }
        let mut node = Node {
            bounds: vertex.bounds.clone(),
            conditions: locus.conditions.clone(),
            exact: vertex.exact.clone(),
            sites: locus.tie.sites.iter().copied().collect(),
            is_singular: vertex.singular,
            branches: vertex.branches,
        };
        if self.backend.is_rigorous() && !near.is_empty() {
            let own = node.exact(self.backend, self.meter)?;
            let equal = near.iter().map(|&other| Ok(self.is_at(other, &own)?.then_some(other)));
            near = equal.filter_map(Result::transpose).collect::<Result<_, Reason>>()?;
        }
        let Some(&same) = near.first() else {
            self.all.push(node);
            return Ok(self.all.len() - 1);
        };
        self.all[same].sites.append(&mut node.sites);
        self.all[same].is_singular |= node.is_singular;
        Ok(same)
    }

    /// The coordinates of the nodes that lie within a branch of the locus.
    ///
    /// A smooth curve of the cell that goes through a node touches all that is tied there, so that node is singular.
    /// Only a locus with a singular curve has branches that may not be smooth.
    pub(super) fn within(&mut self, locus: &Locus) -> Result<Vec<Vec<Algebraic>>, Reason> {
        let (is_smooth, mut within) = (locus.segments().all(|segment| !segment.singular), Vec::new());
        for index in 0..self.all.len() {
            let bounds = self.all[index].bounds[..4].to_vec();
            if (is_smooth && !self.all[index].is_singular)
                || !locus.conditions.may_hold(&bounds)
                || !locus.segments().any(|segment| meet(&segment.enclosure(), &bounds))
            {
                continue;
            }
            let mut near = locus.solution.vertices.iter().filter(|own| !own.is_on_border && meet(&own.bounds, &bounds));
            if !near.try_fold(false, |stops, own| Ok(stops || self.at(locus, own)? == index))? {
                let point = self.all[index].exact(self.backend, self.meter)?;
                within.extend(locus.conditions.holds(&point, self.meter)?.then_some(point));
            }
        }
        Ok(within)
    }

    /// `f64` guesses by distance.
    fn may_be(&self, node: usize, bounds: &[Enclosure]) -> bool {
        let own = &self.all[node].bounds[..4];
        let is_near = |(a, b): (&Enclosure, &Enclosure)| {
            (a - b).least_magnitude().to_f64() <= 1e-9 * a.lo().to_f64().abs().max(1.0)
        };
        if self.backend.is_rigorous() { meet(own, bounds) } else { own.iter().zip(bounds).all(is_near) }
    }

    fn is_at(&mut self, node: usize, point: &[Algebraic]) -> Result<bool, Reason> {
        are_equal(&self.all[node].exact(self.backend, self.meter)?, point, self.meter)
    }
}

impl Node {
    /// Its `x`, `y`, `z` and `r`.
    fn exact(&mut self, backend: Backend, meter: &Meter) -> Result<Vec<Algebraic>, Reason> {
        if !matches!(backend, Backend::Auto | Backend::Exact) {
            return Err(Reason::Degenerate);
        } else if let Some(exact) = &self.exact {
            return Ok(exact[..4].to_vec());
        }
        let widest = self.bounds.iter().map(Enclosure::width).max().filter(Rational::is_positive);
        let margin = widest.unwrap_or((1, 1u64 << 40).into());
        let cell = Vec::from_iter(self.bounds.iter().map(|side| side + &Enclosure::new(-margin.clone(), &margin)));
        let set = self.conditions.decide(&cell, meter)?;
        let is_candidate = |vertex: &usize| {
            let mut sides = set.vertices[*vertex].point.iter().zip(&self.bounds);
            sides.all(|(x, side)| x.compare(side.lo()).is_ge() && x.compare(side.hi()).is_le())
        };
        // A point with two branches can be inside an edge; any other is among the vertices.
        match Vec::from_iter((0..set.vertices.len()).filter(is_candidate))[..] {
            [only] if self.branches != 2 => Ok(self.exact.insert(set.vertices[only].point.clone())[..4].to_vec()),
            _ => Err(Reason::Precision),
        }
    }
}
