//! The critical sections: those that touch the surface, where the curve turns back in `t`.
//!
//! To the reduced equations `f = g = 0` comes `f_u·g_v − f_v·g_u = 0`. On their solutions this is a positive multiple of
//! `⟨∇F × ∇G, S_u × S_v⟩`, the section's tangent times the surface's normal.

use std::sync::Arc;

use verispline_kernel::Enclosure;
use verispline_kernel::solver::{Piece, System};

use super::pairing::Pairing;
use super::reduced::Reduced;
use super::seat::enclose;
use crate::{Section, Settings, boxes, solve};

/// The third equation jumps at creases, so nothing is glued.
struct Tangency<'a>(&'a Reduced<'a>);

impl System for Tangency<'_> {
    fn variables(&self) -> usize {
        3
    }

    fn patches(&self) -> Vec<usize> {
        self.0.patches()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.0.domain(patch)
    }

    fn piece(&self, patch: usize) -> Piece {
        let mut piece = self.0.piece(patch);
        let [f, g] = [0, 1].map(|row| [0, 1].map(|axis| piece.equations[row].derivative(axis)));
        piece.equations.push(&(&f[0] * &g[1]) - &(&f[1] * &g[0]));
        piece
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

/// In the order of `t`. `None` unless they are proved to be finitely many.
pub(super) fn critical(reduced: &Reduced, settings: &Settings) -> Option<Vec<Section>> {
    let mut inner = settings.clone();
    inner.tolerance >>= 10u32;
    let solution = solve::solution(&Tangency(reduced), &inner);
    solution.topology.dimension.filter(|&dimension| dimension <= 0)?;
    let mut sections: Vec<Section> = Vec::new();
    for vertex in &solution.vertices {
        let sweep = reduced.seats(vertex.patch)[reduced.side]?;
        let parameter = sweep.complex.in_part(sweep.tile, &vertex.bounds[2..]).remove(0);
        let bounds = enclose(reduced.seat(vertex.patch), &vertex.bounds, Some(&settings.tolerance));
        let meets = |known: &&mut Section| known.parameter.meets(&parameter) && boxes::meet(&known.bounds, &bounds);
        // A point on a wall is found from both sides.
        match sections.iter_mut().find(meets) {
            Some(known) => {
                known.parameter = known.parameter.hull(&parameter);
                known.bounds.iter_mut().zip(&bounds).for_each(|(own, other)| *own = own.hull(other));
            }
            None => sections.push(Section { parameter, bounds }),
        }
    }
    sections.sort_by(|a, b| a.parameter.lo().cmp(b.parameter.lo()));
    Some(sections)
}
