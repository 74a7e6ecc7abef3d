//! A set in the plane as nodes and links, and the answer that is read from it.

use verispline_kernel::solver::{self, Partition, Topology};
use verispline_kernel::{Enclosure, Reason};

use crate::boxes::meet;
use crate::solve::clustered;
use crate::{Answer, Branch, Point, Settings, Status};

pub(super) struct Node {
    pub(super) bounds: Vec<Enclosure>,
    pub(super) estimate: Vec<f64>,
}

/// An open arc between two nodes.
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) enclosure: Vec<Enclosure>,
    /// Estimated points between the ends.
    pub(super) inner: Vec<Vec<f64>>,
}

#[derive(Default)]
pub(super) struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    /// Nodes that a two-dimensional part joins.
    pub(super) sheets: Vec<[usize; 2]>,
    pub(super) undecided: Vec<solver::Undecided>,
    pub(super) cells: u64,
}

impl Network {
    /// The whole box.
    pub(super) fn everything(region: &[Enclosure]) -> Network {
        let node = Node { bounds: region.to_vec(), estimate: region.iter().map(|side| side.lo().to_f64()).collect() };
        Network { nodes: vec![node], sheets: vec![[0, 0]], ..Network::default() }
    }

    pub(super) fn answer(self, settings: &Settings) -> Answer {
        let is_stopped = self.undecided.iter().any(|part| matches!(part.reason, Reason::Time | Reason::Interrupted));
        let status = match settings.backend.is_rigorous() {
            false if !is_stopped => Status::Unverified,
            _ if self.undecided.is_empty() => Status::Certified,
            _ => Status::Partial,
        };
        let mut leaving = vec![Vec::new(); self.nodes.len()];
        for (index, link) in self.links.iter().enumerate() {
            (0..2).for_each(|end| leaving[link.ends[end]].push((index, end)));
        }
        let mut answer = Answer { status, cells: self.cells, branches: self.branches(&leaving), ..Answer::default() };
        if status == Status::Partial {
            answer.undecided = clustered(self.undecided.iter().map(|part| (part.bounds.clone(), part.reason)));
        } else {
            answer.summary.topology = self.topology(&leaving);
        }
        for (node, links) in
            self.nodes.iter().zip(&leaving).filter(|(_, links)| links.len() != 2 && self.sheets.is_empty())
        {
            if !answer.undecided.iter().any(|part| meet(&part.bounds, &node.bounds)) {
                let point = Point { bounds: node.bounds.clone(), branches: links.len(), ..Point::default() };
                if links.is_empty() { &mut answer.points } else { &mut answer.vertices }.push(point);
            }
        }
        answer
    }

    fn topology(&self, leaving: &[Vec<(usize, usize)>]) -> Topology {
        let mut parts = Partition::new(self.nodes.len());
        self.links.iter().for_each(|link| parts.join(link.ends[0], link.ends[1]));
        self.sheets.iter().for_each(|sheet| parts.join(sheet[0], sheet[1]));
        let components = (0..self.nodes.len()).filter(|&node| parts.class(node) == node).count();
        let mut degrees: Vec<usize> = leaving.iter().map(Vec::len).collect();
        degrees.sort_unstable();
        let count = |wanted: usize| Some(degrees.iter().filter(|&&degree| degree == wanted).count());
        let mut topology = Topology::default();
        if !self.sheets.is_empty() {
            (topology.dimension, topology.components) = (Some(2), Some(components));
            return topology;
        }
        topology.dimension = Some(i32::from(!self.links.is_empty()) + i32::from(components > 0) - 1);
        (topology.components, topology.points, topology.ends) = (Some(components), count(0), count(1));
        topology.loops = Some(self.links.len() + components - self.nodes.len());
        topology.junctions = Some(degrees.into_iter().filter(|&degree| degree >= 3).collect());
        topology
    }

    /// The chains of links between nodes that do not have two, and then the plain loops.
    fn branches(&self, leaving: &[Vec<(usize, usize)>]) -> Vec<Branch> {
        let (plain, notable): (Vec<usize>, Vec<usize>) = (0..leaving.len()).partition(|&node| leaving[node].len() == 2);
        let (mut is_walked, mut branches) = (vec![false; self.links.len()], Vec::new());
        for start in notable.into_iter().chain(plain) {
            for &first in &leaving[start] {
                let mut branch = Branch { path: vec![self.nodes[start].estimate.clone()], ..Branch::default() };
                let mut step = Some(first).filter(|(link, _)| !is_walked[*link]);
                while let Some((index, from)) = step {
                    let (link, at) = (&self.links[index], self.links[index].ends[1 - from]);
                    is_walked[index] = true;
                    let mut inner = link.inner.clone();
                    if from == 1 {
                        inner.reverse();
                    }
                    branch.path.extend(inner.into_iter().chain([self.nodes[at].estimate.clone()]));
                    branch.enclosure.push(link.enclosure.clone());
                    branch.closed = at == start;
                    step = leaving[at].iter().copied().find(|(next, _)| leaving[at].len() == 2 && !is_walked[*next]);
                }
                branches.extend((branch.path.len() > 1).then_some(branch));
            }
        }
        branches
    }
}
