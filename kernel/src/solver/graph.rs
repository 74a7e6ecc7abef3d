//! An abstract graph, and the topology that is read from it.

use smallvec::SmallVec;

use super::partition::Partition;
use super::{Count, Topology};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// False for a point that is only the limit of edges.
    pub(crate) included: bool,
    pub(crate) singular: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<[usize; 2]>,
    /// The nodes that each two-dimensional part connects.
    pub(crate) sheets: Vec<Vec<usize>>,
}

/// A maximal path whose inner nodes are plain.
pub(crate) struct Chain {
    pub(crate) ends: [usize; 2],
    /// Each edge, and whether it is walked backwards.
    pub(crate) steps: Vec<(usize, bool)>,
}

impl Graph {
    pub(crate) fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.nodes.len()];
        self.edges.iter().flatten().for_each(|&node| degrees[node] += 1);
        degrees
    }

    pub(crate) fn topology(&self, has_singular_curve: bool) -> Topology {
        // Edges are members too, since one whose ends are both removed is a component of its own.
        let mut parts = Partition::new(self.nodes.len() + self.edges.len());
        let mut incidences = 0;
        for (edge, ends) in self.edges.iter().enumerate() {
            for &end in ends.iter().filter(|&&end| self.nodes[end].included) {
                parts.join(end, self.nodes.len() + edge);
                incidences += 1;
            }
        }
        self.sheets.iter().flat_map(|sheet| sheet.windows(2)).for_each(|pair| parts.join(pair[0], pair[1]));
        let included: Vec<usize> = (0..self.nodes.len()).filter(|&node| self.nodes[node].included).collect();
        let members = included.iter().copied().chain(self.nodes.len()..self.nodes.len() + self.edges.len());
        let components = members.filter(|&member| parts.class(member) == member).count();
        if !self.sheets.is_empty() {
            return Topology { dimension: Some(2), components: Some(components), ..Topology::default() };
        }
        let degrees = self.degrees();
        let count = |degree: usize| included.iter().filter(|&&node| degrees[node] == degree).count();
        let mut junctions: Vec<usize> = included.iter().map(|&node| degrees[node]).filter(|&d| d >= 3).collect();
        junctions.sort_unstable();
        let singular = included.iter().filter(|&&node| self.nodes[node].singular).count();
        Topology {
            dimension: Some(if self.edges.is_empty() { i32::from(!included.is_empty()) - 1 } else { 1 }),
            components: Some(components),
            points: Some(count(0)),
            loops: Some(incidences + components - included.len() - self.edges.len()),
            ends: Some(count(1)),
            junctions: Some(junctions),
            singular: Some(if has_singular_curve { Count::Infinite } else { Count::Finite(singular) }),
        }
    }

    /// Cuts the edges into chains at the nodes that are not `plain`. A plain node must have two edges.
    pub(crate) fn chains(&self, plain: &[bool]) -> Vec<Chain> {
        let mut leaving = vec![SmallVec::<[(usize, bool); 2]>::new(); self.nodes.len()];
        for (edge, &[from, to]) in self.edges.iter().enumerate() {
            leaving[from].push((edge, false));
            leaving[to].push((edge, true));
        }
        let mut walked = vec![false; self.edges.len()];
        let mut chains = Vec::new();
        let starts = (0..plain.len()).filter(|&node| !plain[node]).chain((0..plain.len()).filter(|&node| plain[node]));
        for start in starts {
            loop {
                let (mut at, mut steps) = (start, Vec::new());
                while let Some(&(edge, backwards)) = leaving[at].iter().find(|(edge, _)| !walked[*edge]) {
                    walked[edge] = true;
                    steps.push((edge, backwards));
                    at = self.edges[edge][usize::from(!backwards)];
                    if !plain[at] {
                        break;
                    }
                }
                if steps.is_empty() {
                    break;
                }
                chains.push(Chain { ends: [start, at], steps });
            }
        }
        chains
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figure_eight(center_included: bool) -> Graph {
        let plain = Node { included: true, singular: false };
        let nodes = vec![Node { included: center_included, singular: true }, plain, plain];
        Graph { nodes, edges: vec![[0, 1], [1, 0], [0, 2], [2, 0]], sheets: Vec::new() }
    }

    #[test]
    fn figure_eight_has_two_loops_and_one_junction() {
        let topology = figure_eight(true).topology(false);
        assert_eq!((topology.components, topology.loops, topology.junctions), (Some(1), Some(2), Some(vec![4])));
        assert_eq!(figure_eight(true).chains(&[false, true, true]).len(), 2);
    }

    #[test]
    fn figure_eight_without_its_center_is_two_open_arcs() {
        let topology = figure_eight(false).topology(false);
        assert_eq!((topology.components, topology.loops, topology.ends), (Some(2), Some(0), Some(0)));
        assert_eq!(topology.singular, Some(Count::Finite(0)));
    }
}
