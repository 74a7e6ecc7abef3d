//! A hierarchy of boxes, to find those that overlap without trying all pairs.

use crate::net::{Bounds, hull, overlap};

/// Smaller trees are not worth handing to another thread.
const PARALLEL_LEAVES: usize = 256;

/// A balanced tree in an array: the subtree over a range of leaves has its root at the range's middle gap.
struct Hierarchy {
    leaves: Vec<(usize, Bounds)>,
    /// Entry `k` bounds the subtree that is split between leaves `k − 1` and `k`.
    inner: Vec<Bounds>,
}

type Subtree = [usize; 2];

impl Hierarchy {
    fn new(items: &[(usize, Bounds)]) -> Hierarchy {
        let mut hierarchy = Hierarchy { leaves: items.to_vec(), inner: vec![[[0.0; 2]; 3]; items.len()] };
        hierarchy.arrange([0, items.len()]);
        hierarchy
    }

    fn arrange(&mut self, [start, end]: Subtree) {
        if end - start > 1 {
            let (leaves, middle) = (&mut self.leaves[start..end], start.midpoint(end));
            let all = leaves.iter().fold(leaves[0].1, |all, (_, each)| hull(&all, each));
            let longest =
                (0..3).max_by(|&a, &b| (all[a][1] - all[a][0]).total_cmp(&(all[b][1] - all[b][0]))).unwrap_or(0);
            leaves.select_nth_unstable_by(middle - start, |a, b| a.1[longest][0].total_cmp(&b.1[longest][0]));
            self.inner[middle] = all;
            self.arrange([start, middle]);
            self.arrange([middle, end]);
        }
    }

    fn bounds(&self, [start, end]: Subtree) -> &Bounds {
        if end - start == 1 { &self.leaves[start].1 } else { &self.inner[start.midpoint(end)] }
    }
}

/// The sorted pairs of labels, one from each list, whose boxes overlap.
pub(crate) fn overlapping_pairs(a: &[(usize, Bounds)], b: &[(usize, Bounds)]) -> Vec<[usize; 2]> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let (first, second) = (|| Hierarchy::new(a), || Hierarchy::new(b));
    let is_large = a.len().min(b.len()) >= PARALLEL_LEAVES;
    let (first, second) = if is_large { rayon::join(first, second) } else { (first(), second()) };
    let mut pairs = Vec::new();
    add_pairs(&[first, second], [[0, a.len()], [0, b.len()]], &mut pairs);
    pairs.sort_unstable();
    pairs
}

fn add_pairs(trees: &[Hierarchy; 2], pair: [Subtree; 2], pairs: &mut Vec<[usize; 2]>) {
    if !overlap(trees[0].bounds(pair[0]), trees[1].bounds(pair[1])) {
        return;
    }
    let larger = usize::from(pair[1][1] - pair[1][0] > pair[0][1] - pair[0][0]);
    let [start, end] = pair[larger];
    if end - start == 1 {
        return pairs.push([0, 1].map(|side| trees[side].leaves[pair[side][0]].0));
    }
    let (mut halves, mut others) = ([pair; 2], Vec::new());
    (halves[0][larger][1], halves[1][larger][0]) = (start.midpoint(end), start.midpoint(end));
    if end - start < PARALLEL_LEAVES {
        return halves.into_iter().for_each(|half| add_pairs(trees, half, pairs));
    }
    rayon::join(|| add_pairs(trees, halves[0], pairs), || add_pairs(trees, halves[1], &mut others));
    pairs.append(&mut others);
}
