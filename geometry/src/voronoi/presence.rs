//! Whether a site that no edge has shown to be a neighbour is one, from cuts through what it shares with the cell.

use verispline_kernel::{Enclosure, Meter, Rational, Reason};

use super::loci::Loci;
use super::locus::{Slice, Tie, is_in_wall, shows_face};
use super::outline::Outline;
use super::probe;
use super::site::{Kind, Site};
use crate::range::Range;

/// Where a wall is tested, as shares of its sides. None is a simple fraction, since input is often symmetric.
const SHARES: [[u32; 2]; 3] = [[29, 37], [11, 53], [47, 7]];

/// A face without edges ends on a wall, or is closed and then encloses the centre of one of its two sites.
///
/// A curve proves no face in a slice that may hold a contact. A curve on a wall that is singular, or on two walls, or
/// an edge, may have the face beyond the wall. That is the same all along it, so one cut across it decides.
pub(super) fn has_face(loci: &Loci, outline: &Outline, meter: &Meter, cells: &mut u64) -> Result<bool, Reason> {
    let (walls, mut slices, mut doubt) = (loci.walls(), Vec::new(), None);
    for wall in &walls {
        match loci.is_mirrored(outline.site, wall).then(|| has_face_in(loci, outline, wall)) {
            Some(Some(true)) => return Ok(true),
            Some(Some(false)) => {}
            Some(None) => doubt = Some(Reason::Degenerate),
            None => slices.push(wall.clone()),
        }
    }
    if outline.arcs.iter().flat_map(|arc| &arc.branch().segments).any(|part| !is_in_wall(part)) {
        return Err(Reason::Degenerate);
    }
    let through = |site: &Site| {
        let mut planes = (0..3).map(|axis| (axis, site.anchor[axis].clone()));
        planes.find(|plane| outline.is_clear(plane) && !walls.contains(plane)).unwrap_or((0, site.anchor[0].clone()))
    };
    let spheres = [&loci.sites[0], &loci.sites[outline.site]].into_iter().filter(|site| site.kind == Kind::Sphere);
    // A centre on a wall is that of no closed face in the box.
    slices.extend(spheres.map(through).filter(|plane| !walls.contains(plane)));
    let mut next = 0;
    while let Some(slice) = slices.get(next).cloned() {
        let is_wall = walls.contains(&slice);
        let is_trusted = if is_wall { outline.trusts(&slice) } else { outline.is_clear(&slice) };
        next += 1;
        for locus in loci.solve(&Tie::face(outline.site), Some(&slice), loci.settings)? {
            let solution = &locus.solution;
            *cells += solution.cells;
            doubt = doubt.or(solution.undecided.first().map(|part| part.reason));
            doubt = doubt.or((solution.topology.dimension > Some(1)).then_some(Reason::Degenerate));
            for (index, branch) in solution.branches.iter().enumerate() {
                if is_trusted && solution.undecided.is_empty() && shows_face(branch) {
                    return Ok(true);
                }
                match is_wall.then(|| across(&probe::boxes_along(&locus, index, meter))).flatten() {
                    Some(cut) if slices.contains(&cut) => {}
                    Some(cut) => slices.push(cut),
                    // A curve in a wall is that wall's to decide.
                    None if !is_wall && branch.segments.iter().all(is_in_wall) => {}
                    None => doubt = doubt.or(Some(Reason::Degenerate)),
                }
            }
        }
    }
    doubt.map_or(Ok(false), Err)
}

/// Whether a wall that is a part of the site's bisector holds a face.
///
/// A regular edge within the wall has that face beside it. With no edge there, the face is all of the wall or none.
fn has_face_in(loci: &Loci, outline: &Outline, wall: &Slice) -> Option<bool> {
    let inner =
        outline.arcs.iter().filter(|arc| arc.parts_in(wall).any(|part| part.walls.iter().flatten().count() == 1));
    let orders: Vec<usize> = inner.map(|arc| arc.locus.tie.order()).collect();
    let is_in_cell = |shares: [u32; 2]| {
        let at = [0, 1, 2].map(|k| {
            let (side, share) = (&loci.region[k], Rational::from((shares[(k + 3 - wall.0) % 3 % 2], 61)));
            Range::of(&if k == wall.0 { wall.1.clone() } else { side.width() * share + side.lo() })
        });
        let distance = |site: usize| loci.sites[site].distance(at).abs();
        let others = (1..loci.sites.len()).filter(|&other| other != outline.site);
        let leads: Vec<Option<bool>> = others.map(|other| (distance(other) - distance(0)).is_positive()).collect();
        if leads.contains(&Some(false)) { Some(false) } else { (!leads.contains(&None)).then_some(true) }
    };
    if orders.contains(&2) {
        Some(true)
    } else {
        SHARES.into_iter().find_map(is_in_cell).filter(|&is_in| is_in || orders.is_empty())
    }
}

/// A plane that has two of the boxes strictly on its two sides.
fn across(boxes: &[Vec<Enclosure>]) -> Option<Slice> {
    let gap = |axis: usize| {
        let lowest = boxes.iter().map(|sides| sides[axis].hi()).min()?;
        let highest = boxes.iter().map(|sides| sides[axis].lo()).max()?;
        (lowest < highest).then(|| (axis, Enclosure::new(lowest, highest)))
    };
    let (axis, gap) = (0..3).filter_map(gap).max_by_key(|(_, gap)| gap.width())?;
    let at = |share: u32| gap.width() * share / 64u32 + gap.lo();
    Some((axis, Enclosure::new(at(37), at(39)).simplest()))
}
