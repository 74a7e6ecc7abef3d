//! Exact points on a branch, for what is the same all along it.

use verispline_kernel::solver::Branch;
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use super::locus::{Locus, Slice};
use crate::boxes::{hull, meet};

/// Where along its path a branch is probed. None is a simple fraction, since input is often symmetric.
const SHARES: [f64; 6] = [0.463, 0.173, 0.811, 0.293, 0.641, 0.057];
/// The boxes around an end are a few times the domain over these.
const REACHES: [u32; 2] = [97, 100_003];

/// Points of a locus. None is a vertex, and at least one is on the branch in question.
pub(super) type Probe = Vec<Vec<Algebraic>>;

pub(super) fn bounds(point: &[Algebraic]) -> Vec<Enclosure> {
    point.iter().map(|coordinate| coordinate.interval().clone()).collect()
}

/// Those of a few probes that succeed.
pub(super) fn probes(locus: &Locus, index: usize, meter: &Meter) -> impl Iterator<Item = Result<Probe, Reason>> {
    let path = crate::solve::branch(&locus.solution.branches[index]).path;
    let across = SHARES.into_iter().filter_map(move |share| {
        let (slice, step) = slice_at(&path, share)?;
        probe(locus, index, &slice, &(step >> 96u32), meter).transpose()
    });
    let ends = locus.solution.branches[index].ends.into_iter().flatten();
    let places = ends.flat_map(|end| REACHES.map(|reach| (end, reach)));
    across.chain(places.filter_map(move |(end, reach)| probe_beside(locus, end, reach, meter).transpose()))
}

/// The points that the branches of a vertex reach in a small box. That tells apart branches whose boxes are the same.
fn probe_beside(locus: &Locus, end: usize, reach: u32, meter: &Meter) -> Result<Option<Probe>, Reason> {
    let (vertices, domain) = (&locus.solution.vertices, &locus.conditions.domain);
    let around = |(own, side): (&Enclosure, &Enclosure)| {
        let margin = |share: u32| side.width() * share / reach;
        let lo = Enclosure::new(own.lo() - margin(3), own.lo() - margin(2)).simplest();
        let hi = Enclosure::new(own.hi() + margin(2), own.hi() + margin(3)).simplest();
        Enclosure::new(lo, hi).intersection(side)
    };
    let Some(cell) = vertices[end].bounds.iter().zip(domain).map(around).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let is_alone = vertices.iter().filter(|vertex| meet(&vertex.bounds, &cell)).count() == 1;
    // Only a point with two branches can be inside an edge.
    if !is_alone || vertices[end].branches == 2 || !locus.solution.undecided.is_empty() {
        return Ok(None);
    }
    let mut set = locus.conditions.decide(&cell, meter)?;
    let width = cell.iter().map(Enclosure::width).sum::<Rational>() >> 96u32;
    set.vertices.iter_mut().flat_map(|vertex| &mut vertex.point).for_each(|coordinate| coordinate.refine(&width));
    let may_be_end = |vertex: &usize| meet(&vertices[end].bounds, &bounds(&set.vertices[*vertex].point));
    let [own] = Vec::from_iter((0..set.vertices.len()).filter(may_be_end))[..] else { return Ok(None) };
    let far = set.edges.iter().filter(|edge| edge.ends.contains(&own)).flat_map(|edge| edge.ends);
    let points: Probe = far.filter(|&vertex| vertex != own).map(|vertex| set.vertices[vertex].point.clone()).collect();
    Ok((points.len() == vertices[end].branches).then_some(points))
}

/// A plane that seems to cross a path, and the length of the step in which it does.
fn slice_at(path: &[Vec<f64>], share: f64) -> Option<(Slice, Rational)> {
    let place = share * path.len().checked_sub(1)? as f64;
    let (from, to) = (path.get(place as usize)?, path.get(place as usize + 1)?);
    let step = |axis: usize| to[axis] - from[axis];
    let axis = (0..3).max_by(|&a, &b| step(a).abs().total_cmp(&step(b).abs()))?;
    let at = |offset: f64| Rational::from_f64(from[axis] + (0.9 * place.fract() + offset) * step(axis));
    let length = Rational::from_f64(step(axis).abs()).filter(Rational::is_positive)?;
    Some(((axis, Enclosure::new(at(0.01)?, at(0.09)?).simplest()), length))
}

/// The points have boxes no wider than `width`.
fn probe(locus: &Locus, index: usize, slice: &Slice, width: &Rational, meter: &Meter) -> Result<Option<Probe>, Reason> {
    let set = locus.conditions.clone().in_slice(slice).decide(&locus.conditions.domain, meter)?;
    let (branches, vertices) = (&locus.solution.branches, &locus.solution.vertices);
    let may_hold = |branch: &Branch, point: &[Algebraic]| {
        branch.segments.iter().any(|segment| meet(&segment.enclosure(), &bounds(point)))
    };
    let mut points: Probe = set.vertices.into_iter().map(|vertex| vertex.point).collect();
    points.iter_mut().flatten().for_each(|coordinate| coordinate.refine(width));
    points.retain(|point| may_hold(&branches[index], point));
    let may_be_vertex = |point: &Vec<Algebraic>| vertices.iter().any(|vertex| meet(&vertex.bounds, &bounds(point)));
    if !set.edges.is_empty() || !locus.solution.undecided.is_empty() || points.iter().any(may_be_vertex) {
        return Ok(None);
    }
    let is_sure = |point: &&Vec<Algebraic>| branches.iter().filter(|branch| may_hold(branch, point)).count() == 1;
    let (known, (axis, level)) = (known_boxes(locus, index), slice);
    let crosses = known.iter().any(|own| own[*axis].hi() < level) && known.iter().any(|own| own[*axis].lo() > level);
    Ok(points
        .iter()
        .find(is_sure)
        .map(|point| vec![point.clone()])
        .or((crosses && !points.is_empty()).then_some(points)))
}

fn known_boxes(locus: &Locus, index: usize) -> Vec<Vec<Enclosure>> {
    let branch = &locus.solution.branches[index];
    let ends = branch.ends.iter().flatten().map(|&end| locus.solution.vertices[end].bounds.clone());
    ends.chain(branch.segments.iter().map(|segment| segment.enclosure())).collect()
}

/// A box around each probe, which so holds some of the branch.
fn probed_boxes(locus: &Locus, index: usize, meter: &Meter) -> impl Iterator<Item = Option<Vec<Enclosure>>> {
    probes(locus, index, meter).map(|probe| probe.ok()?.iter().map(|point| bounds(point)).reduce(hull))
}

/// Boxes that each hold some of a branch. A loop has no two ends to tell where it runs, so it is probed.
pub(super) fn boxes_along(locus: &Locus, index: usize, meter: &Meter) -> Vec<Vec<Enclosure>> {
    let probed = probed_boxes(locus, index, meter).take(if locus.solution.branches[index].closed { 3 } else { 0 });
    known_boxes(locus, index).into_iter().chain(probed.flatten()).collect()
}

/// The sign of a polynomial in `x`, `y`, `z` and `r` that has just one along a branch.
pub(super) fn sign_along(polynomial: &Polynomial, locus: &Locus, index: usize, meter: &Meter) -> Option<Sign> {
    let sign = |sides: Vec<Enclosure>| polynomial.range(&sides[..4]).sign();
    let known = known_boxes(locus, index).into_iter().find_map(sign);
    known.or_else(|| probed_boxes(locus, index, meter).flatten().find_map(sign))
}
