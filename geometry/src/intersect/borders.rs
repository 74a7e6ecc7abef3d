//! Finds borders of a surface that share an arc without being glued, as at a T-junction between patches.
//!
//! What lies along such an arc is found on both borders, so the solver's counts are not those of the set in space.

use std::collections::BTreeSet;

use verispline_backends::Backend;
use verispline_kernel::solver::{OnePiece, Piece, Solution};
use verispline_kernel::{Enclosure, Polynomial, Reason, Side};

use super::reading::{Pairing, Seat, enclose};
use crate::complex::{Complex, embedded};
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;
use crate::{Settings, solve};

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
    let unit = [Enclosure::new(0, 1), Enclosure::new(0, 1)];
    let system = OnePiece::new(&unit, Piece { equations, inequalities: Vec::new() }).expect("the square has width");
    // Like the gluing, this is a fact about the input alone, and is decided exactly for every backend.
    let exactly = Settings { backend: Backend::Auto, limits: settings.limits.clone(), ..Settings::default() };
    let common = solve::solution(&system, &exactly);
    let shares = common.topology.dimension.is_none_or(|dimension| dimension > 0);
    shares.then(|| common.undecided.first().map_or(Reason::Degenerate, |each| each.reason))
}
