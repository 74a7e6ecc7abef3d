//! Finds borders of a surface that share a point or an arc without being glued, as at a T-junction between patches.
//!
//! What lies there is found on both borders, so the solver's counts are not those of the set in space.

use std::collections::BTreeSet;

use verispline_kernel::solver::Solution;
use verispline_kernel::{Enclosure, Polynomial, Reason, Side};

use super::pairing::Pairing;
use super::seat::{Seat, enclose};
use crate::Settings;
use crate::boxes::meet;
use crate::complex::Complex;
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;
use crate::polynomials::embedded;
use crate::slice::unless_at_most;

/// A tile, the parameter that is fixed along its edge, and that parameter's value.
type Edge = (usize, usize, u8);

fn is_border(complex: &Complex, (tile, axis, end): Edge) -> bool {
    let mut walls = [None; 2];
    walls[axis] = Some([Side::Lower, Side::Upper][usize::from(end)]);
    complex.glue(tile, &walls).is_border
}

/// Boxes in space around the borders on which the solution may have been counted twice.
pub(super) fn doubled(
    pairing: &impl Pairing,
    solution: &Solution,
    settings: &Settings,
) -> Vec<(Vec<Enclosure>, Reason)> {
    // Surfaces come without their curves, so then any border may join two components.
    let is_any_suspect = solution.topology.dimension == Some(2) && solution.topology.components != Some(1);
    let mut boxes = Vec::new();
    for (side, seat) in pairing.seats(0).into_iter().enumerate() {
        let Some(seat @ Seat { complex, first, .. }) = seat.filter(|seat| seat.complex.parameters == 2) else {
            continue;
        };
        let mut edges: BTreeSet<Edge> = BTreeSet::new();
        // The reduced equations of a ruled surface do not tell which of its borders a curve runs along.
        if is_any_suspect || (first + 2 > pairing.variables() && !solution.branches.is_empty()) {
            edges
                .extend(complex.live_tiles().flat_map(|tile| [(tile, 0, 0), (tile, 0, 1), (tile, 1, 0), (tile, 1, 1)]));
        }
        for segment in solution.branches.iter().flat_map(|branch| &branch.segments) {
            let (axis, end) = match segment.walls.get(first..first + 2) {
                Some(&[Some(end), None]) => (0, end),
                Some(&[None, Some(end)]) => (1, end),
                _ => continue,
            };
            edges.extend(pairing.seats(segment.patch)[side].map(|seat| (seat.tile, axis, end as u8)));
        }
        let edges: Vec<Edge> = edges.into_iter().filter(|&edge| is_border(complex, edge)).collect();
        let bounds = |&(tile, axis, end): &Edge| {
            complex.tiles[tile].net.bounds_over([0, 1].map(|k| if k == axis { [end.into(); 2] } else { [0.0, 1.0] }))
        };
        let numbered: Vec<(usize, Bounds)> = edges.iter().map(bounds).enumerate().collect();
        for [i, j] in overlapping_pairs(&numbered, &numbered).into_iter().filter(|[i, j]| i < j) {
            if let Some(reason) = may_share_an_arc(complex, [edges[i], edges[j]], settings) {
                let (tile, axis, end) = edges[i];
                let mut sides = [Enclosure::new(0, 1), Enclosure::new(0, 1)];
                sides[axis] = Enclosure::point(end);
                boxes.push((enclose(Seat { tile, first: 0, ..seat }, &sides, None), reason));
            }
        }
    }
    boxes
}

/// `None` when the two edges are proved to meet in points at most.
fn may_share_an_arc(complex: &Complex, edges: [Edge; 2], settings: &Settings) -> Option<Reason> {
    let [a, b] = [0, 1].map(|variable| {
        let (tile, axis, end) = edges[variable];
        let mut values = [Polynomial::variable(1, 0), Polynomial::constant(1, end)];
        values.swap(1, axis);
        complex.polynomials(tile).each_ref().map(|each| embedded(&each.compose(1, &values), variable, 2))
    });
    let equations = (0..3).map(|k| &(&a[k] * &b[3]) - &(&b[k] * &a[3])).collect();
    unless_at_most(0, &[Enclosure::new(0, 1), Enclosure::new(0, 1)], equations, &settings.limits)
}

/// Vertices on two borders of one surface that are not glued, yet may be one point of the other shape.
///
/// Borders can coincide without being the same curves piece by piece. Counting such a point twice would be wrong.
pub(super) fn loose_ends_that_may_meet(
    pairing: &impl Pairing,
    solution: &Solution,
    places: &[Vec<Enclosure>],
) -> Vec<usize> {
    let on_border = (0..places.len()).filter(|&index| solution.vertices[index].is_on_border);
    let rough = |index: usize| (index, std::array::from_fn(|k| places[index][k].to_doubles()));
    let on_border: Vec<(usize, Bounds)> = on_border.map(rough).collect();
    let may_meet = |&[i, j]: &[usize; 2]| {
        let (p, q) = (&solution.vertices[i], &solution.vertices[j]);
        let seats = pairing.seats(p.patch).into_iter().zip(pairing.seats(q.patch)).filter_map(|(a, b)| a.zip(b));
        let mut are_loose = false;
        for (a, b) in seats {
            let is_loose = a.complex.parameters == 2 && a.is_on_border(&p.bounds) && b.is_on_border(&q.bounds);
            let may_be_same = a.tile == b.tile && meet(a.sides(&p.bounds), b.sides(&q.bounds));
            if !is_loose && !may_be_same {
                return false;
            }
            are_loose |= is_loose;
        }
        i != j && are_loose && meet(&places[i], &places[j])
    };
    overlapping_pairs(&on_border, &on_border).into_iter().filter(may_meet).map(|[i, _]| i).collect()
}
