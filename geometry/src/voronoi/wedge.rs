//! Edges along which three neighbours are tied. Across such an edge the cell is a wedge between two of them, and the
//! one in the middle only touches it.

use verispline_kernel::solver::Vertex;
use verispline_kernel::{Enclosure, Sign};

use super::locus::{Locus, meet};
use super::site::Site;

/// A branch, by its locus's place in a list and its own place in that locus.
pub(super) type BranchName = (usize, usize);

fn determinant([a, b, c]: [[&Enclosure; 3]; 3]) -> Enclosure {
    let term = |i: usize, j: usize, k: usize| a[i] * &(&(b[j] * c[k]) - &(b[k] * c[j]));
    &(&term(0, 1, 2) + &term(1, 2, 0)) + &term(2, 0, 1)
}

/// The tied site whose gradient, up to the base's, is a positive sum of the other two's at this point of the curve.
fn middle(sites: &[Site], triple: &Locus, at: &[Enclosure]) -> Option<usize> {
    let gradient = |site: usize| [0, 1, 2, 3].map(|k| sites[site].sheet(triple.sides[site]).derivative(k).range(at));
    let (base, tied) = (gradient(0), [0, 1, 2].map(|k| gradient(triple.tie.sites[k])));
    [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]].into_iter().find_map(|axes: [usize; 3]| {
        // The factors of the one relation among the three are the turns between the other two.
        let turn = |k: usize| {
            let rows = [&base, &tied[(k + 1) % 3], &tied[(k + 2) % 3]];
            determinant(rows.map(|row| axes.map(|axis| &row[axis]))).sign().filter(|sign| *sign != Sign::Zero)
        };
        let turns = [turn(0)?, turn(1)?, turn(2)?];
        let odd = (0..3).find(|&k| turns[k] != turns[(k + 1) % 3] && turns[k] != turns[(k + 2) % 3])?;
        Some(triple.tie.sites[odd])
    })
}

/// The one branch of two sites' loci that ends at a point, if they consist of regular arcs only.
fn branch_at(pairs: &[&Locus], sites: [usize; 2], end: &Vertex) -> Option<BranchName> {
    let mut found = Vec::new();
    for (index, locus) in pairs.iter().enumerate().filter(|(_, locus)| locus.tie.sites == sites) {
        let solution = &locus.solution;
        let is_singular = solution.branches.iter().flat_map(|branch| &branch.segments).any(|segment| segment.singular);
        if is_singular || solution.vertices.iter().any(|vertex| vertex.singular || vertex.branches > 1) {
            return None;
        }
        let is_here = |&vertex: &usize| meet(&solution.vertices[vertex].bounds, &end.bounds);
        let own = solution.branches.iter().enumerate().filter(|(_, branch)| branch.ends.iter().flatten().any(is_here));
        found.extend(own.map(|(branch, _)| (index, branch)));
    }
    (found.len() == 1).then(|| found[0])
}

/// The branches of `pairs` that coincide with a curve of `triple` and belong to the site in the middle, with that site.
///
/// Where all three pairs are regular no turn is zero, so the middle site is the same all along.
pub(super) fn hidden(sites: &[Site], triple: &Locus, pairs: &[&Locus]) -> Option<Vec<(BranchName, usize)>> {
    let mut hidden = Vec::new();
    for branch in &triple.solution.branches {
        let &[a, b, c] = &triple.tie.sites[..] else { return None };
        let end = Some(&triple.solution.vertices[branch.ends[0]?]).filter(|end| end.branches == 1)?;
        let middle = middle(sites, triple, &end.bounds)?;
        for pair in [[a, b], [a, c], [b, c]] {
            let name = branch_at(pairs, pair, end)?;
            hidden.extend(pair.contains(&middle).then_some((name, middle)));
        }
    }
    Some(hidden)
}
