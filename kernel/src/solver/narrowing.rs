//! Brings the boxes of vertices within the tolerance.

use super::point::Point;
use super::run::Run;
use super::span::log_size;
use super::{Undecided, Vertex};
use crate::{Enclosure, Integer, Rational, Reason};

/// Narrows all boxes, and parts those of isolated points. Each vertex comes with its node, of which `point` knows.
///
/// An isolated point for which that fails is taken out, and returned as undecided.
pub(crate) fn narrow<'a>(
    run: &Run,
    vertices: &mut Vec<(usize, Vertex)>,
    point: impl Fn(usize) -> Option<&'a Point>,
) -> Vec<Undecided> {
    let (tolerance, mut undecided) = (&run.options.tolerance, Vec::new());
    let is_wide = |side: &Enclosure| side.width() * 2 > side.least_magnitude().max(Rational::from(1)) * tolerance;
    for round in 0..24 {
        let mut marked = if run.arithmetic.rigorous {
            overlapping(vertices, run.system.has_one_frame())
        } else {
            vec![false; vertices.len()]
        };
        marked.iter_mut().zip(&*vertices).for_each(|(mark, (_, each))| *mark |= each.bounds.iter().any(is_wide));
        if !marked.contains(&true) {
            break;
        }
        let mut marks = marked.into_iter();
        vertices.retain_mut(|(node, vertex)| {
            let (Some(true), Some(point)) = (marks.next(), point(*node)) else { return true };
            if !run.arithmetic.rigorous {
                vertex.bounds.iter_mut().for_each(|side| *side = Enclosure::point(side.midpoint()));
                return true;
            }
            let ranges = point.face().free_axes().map(|axis| &point.source.domain[axis]);
            let goal = ranges.map(|range| tolerated_log_width(range, tolerance)).min().unwrap_or(0);
            let log_width = goal.min(log_size(&point.spans).max(-(1 << 20))) - (8 << round);
            let narrowed = if round < 16 { point.narrowed(run, log_width) } else { Err(Reason::Precision) };
            match narrowed {
                Ok(spans) => vertex.bounds = point.region(&spans),
                Err(reason) if vertex.branches == 0 => {
                    undecided.push(Undecided::new(vertex.patch, vertex.bounds.clone(), reason));
                    return false;
                }
                Err(_) => {}
            }
            true
        });
    }
    undecided
}

/// For each vertex, whether it is isolated and its box meets that of another isolated one.
fn overlapping(vertices: &[(usize, Vertex)], across_patches: bool) -> Vec<bool> {
    let bounds = |index: usize| &vertices[index].1.bounds;
    let mut order: Vec<usize> = (0..vertices.len()).filter(|&index| vertices[index].1.branches == 0).collect();
    order.sort_by(|&a, &b| bounds(a)[0].lo().cmp(bounds(b)[0].lo()));
    let mut marked = vec![false; vertices.len()];
    for (rank, &a) in order.iter().enumerate() {
        for &b in order[rank + 1..].iter().take_while(|&&b| bounds(b)[0].lo() <= bounds(a)[0].hi()) {
            let is_comparable = across_patches || vertices[a].1.patch == vertices[b].1.patch;
            if is_comparable && bounds(a).iter().zip(bounds(b)).rev().all(|(own, other)| own.meets(other)) {
                (marked[a], marked[b]) = (true, true);
            }
        }
    }
    marked
}

/// A `log_width` of a part of `range` that is within `tolerance` wherever it lies, with room for printing.
pub(crate) fn tolerated_log_width(range: &Enclosure, tolerance: &Rational) -> i32 {
    let log = |value: &Integer| {
        let (mantissa, exponent) = value.to_f64_exp();
        mantissa.log2() + f64::from(exponent)
    };
    let log = |value: &Rational| log(value.numer()) - log(value.denom());
    (log(tolerance) + log(&range.least_magnitude()).max(0.0) - log(&range.width()) - 0.01).floor() as i32 - 2
}
