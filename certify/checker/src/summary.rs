//! The solution set as a graph, and its numbers.

use serde_json::{Value, json};

use crate::Checked;
use crate::point::Points;

/// Its vertices are the certificate's points.
pub struct Graph {
    pub arcs: Vec<[usize; 2]>,
    /// A point that no step names might lie within an arc, and so is refused.
    pub is_named: Vec<bool>,
    pub is_singular: Vec<bool>,
}

fn root(parents: &mut [usize], mut vertex: usize) -> usize {
    while parents[vertex] != vertex {
        parents[vertex] = parents[parents[vertex]];
        vertex = parents[vertex];
    }
    vertex
}

impl Graph {
    pub fn new(points: usize) -> Self {
        Graph { arcs: Vec::new(), is_named: vec![false; points], is_singular: vec![false; points] }
    }

    pub fn summary(&self, points: &Points) -> Checked<Value> {
        if let Some(index) = self.is_named.iter().position(|named| !named) {
            return Err(format!("proof.points[{index}]: no step names it"));
        }
        let count = points.all.len();
        let (mut parents, mut branches, mut loops) = (Vec::from_iter(0..count), vec![0usize; count], 0);
        for arc in &self.arcs {
            arc.iter().for_each(|&end| branches[end] += 1);
            let [a, b] = arc.map(|end| root(&mut parents, end));
            loops += usize::from(a == b);
            parents[a] = b;
        }
        let vertices: Vec<usize> = (0..count).filter(|&vertex| points.all[vertex].is_admitted).collect();
        let how_many = |test: &dyn Fn(usize) -> bool| vertices.iter().filter(|&&vertex| test(vertex)).count();
        let mut junctions: Vec<usize> = branches.iter().copied().filter(|&count| count > 2).collect();
        junctions.sort();
        Ok(json!({
            "dimension": i32::from(!self.arcs.is_empty()) - i32::from(vertices.is_empty()),
            "components": how_many(&|vertex| parents[vertex] == vertex),
            "points": how_many(&|vertex| branches[vertex] == 0),
            "loops": loops,
            "ends": how_many(&|vertex| branches[vertex] == 1),
            "junctions": junctions,
            "singular": how_many(&|vertex| self.is_singular[vertex]),
        }))
    }
}
