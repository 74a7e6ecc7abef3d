//! Whether a site that no edge has shown to be a neighbour is one, from cuts through what it shares with the cell.

use verispline_kernel::solver::{Branch, Solution};
use verispline_kernel::{Enclosure, Reason};

use super::locus::{Loci, Locus, Slice, Tie, shows_face};
use super::site::{Kind, Site};

/// Whether the tie's site has a face. A face without edges ends on a wall, or is closed and then encloses the centre of
/// one of its two sites.
///
/// Along its `contacts` it only touches the cell, so a curve proves no face in a slice that may hold one of those. A
/// curve on a wall that is singular, or on two walls, or one of the `edges`, may have the face beyond the wall. That is
/// the same all along it, so one cut across it decides.
pub(super) fn has_face(
    loci: &Loci,
    tie: &Tie,
    edges: &[&Branch],
    contacts: &[Vec<Vec<Enclosure>>],
    cells: &mut u64,
) -> Result<bool, Reason> {
    let is_clear =
        |(axis, level): &Slice| contacts.iter().all(|boxes| boxes.iter().any(|sides| !sides[*axis].contains(level)));
    let through = |site: &Site| {
        (0..3).map(|axis| (axis, site.anchor[axis].clone())).find(is_clear).unwrap_or((0, site.anchor[0].clone()))
    };
    let mut slices = loci.walls();
    if slices.iter().any(|wall| loci.has_face_in(tie.sites[0], wall)) {
        return Ok(true);
    } else if edges.iter().flat_map(|edge| &edge.segments).any(|part| part.walls.iter().all(Option::is_none)) {
        return Err(Reason::Degenerate);
    }
    let spheres = [&loci.sites[0], &loci.sites[tie.sites[0]]].into_iter().filter(|site| site.kind == Kind::Sphere);
    slices.extend(spheres.map(through));
    let (walls, mut doubt, mut next) = (loci.walls(), None, 0);
    while let Some(slice) = slices.get(next).cloned() {
        let is_wall = walls.contains(&slice);
        next += 1;
        for Locus { solution, .. } in loci.solve(tie, Some(&slice))? {
            *cells += solution.cells;
            doubt = doubt.or(solution.undecided.first().map(|part| part.reason));
            doubt = doubt.or((solution.topology.dimension > Some(1)).then_some(Reason::Degenerate));
            let is_proof = (edges.is_empty() || !is_wall) && is_clear(&slice) && solution.undecided.is_empty();
            for branch in &solution.branches {
                if is_proof && shows_face(branch) {
                    return Ok(true);
                }
                // A curve in a wall is that wall's to decide.
                let is_in_wall = branch.segments.iter().all(|part| part.walls.iter().any(Option::is_some));
                match across(&solution, branch).filter(|_| is_wall) {
                    Some(cut) if slices.contains(&cut) => {}
                    Some(cut) => slices.push(cut),
                    None if is_in_wall && !is_wall => {}
                    None => doubt = doubt.or(Some(Reason::Degenerate)),
                }
            }
        }
    }
    doubt.map_or(Ok(false), Err)
}

/// A plane that has the ends of a branch strictly on its two sides.
fn across(solution: &Solution, branch: &Branch) -> Option<Slice> {
    let [from, to] = [branch.ends[0]?, branch.ends[1]?].map(|end| &solution.vertices[end].bounds);
    let axis = (0..3).max_by_key(|&axis| (&from[axis] - &to[axis]).least_magnitude())?;
    let (a, b) = (&from[axis], &to[axis]);
    let gap = Enclosure::new(a.hi().min(b.hi()), a.lo().max(b.lo()));
    let at = |share: u32| gap.width() * share / 64u32 + gap.lo();
    (!a.meets(b)).then(|| (axis, Enclosure::new(at(37), at(39)).simplest()))
}
