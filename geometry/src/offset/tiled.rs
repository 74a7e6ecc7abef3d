//! Polynomials on the tiles of a sheet, as a system for the solver.

use std::sync::Arc;

use verispline_kernel::solver::{Face, Gluing, Grid, Inequality, Piece, Solution, System};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::tile::Tile;
use crate::{Settings, solve};

/// One piece for each tile, of which number `k` along an axis runs from `2k − 1` to `2k + 1`.
struct Tiled {
    grid: Grid,
    pieces: Vec<Piece>,
}

impl System for Tiled {
    fn variables(&self) -> usize {
        2
    }

    fn patches(&self) -> Vec<usize> {
        (0..self.pieces.len()).collect()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.grid.domain(patch)
    }

    fn piece(&self, patch: usize) -> Piece {
        self.pieces[patch].clone()
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.grid.glue(face)
    }
}

/// Where an equation, if any, is zero and a bound is positive; `None` unless all is decided.
pub(super) fn solved(
    tiles: &[Tile],
    columns: usize,
    of: impl Fn(&Tile) -> (Option<Polynomial>, Polynomial),
    settings: &Settings,
) -> Option<Solution> {
    let breaks = [tiles.len() / columns, columns].map(|count| (0..=count).map(|k| Rational::from(2 * k) - 1).collect());
    let piece = |tile: usize| {
        let shift = |axis: usize| {
            &Polynomial::variable(2, axis) - &Polynomial::constant(2, 2 * [tile / columns, tile % columns][axis])
        };
        let (moved, (equation, bound)) = (|each: Polynomial| each.compose(2, &[0, 1].map(shift)), of(&tiles[tile]));
        let inequalities = vec![Inequality { polynomial: moved(bound), strict: true }];
        Piece { equations: equation.into_iter().map(moved).collect(), inequalities }
    };
    let system = Tiled { grid: Grid::new(&breaks)?, pieces: (0..tiles.len()).map(piece).collect() };
    Some(solve::solution(&system, settings)).filter(|solution| solution.undecided.is_empty())
}

/// Whether a polynomial is proved to be nowhere positive.
pub(super) fn is_never_positive(tiles: &[Tile], of: impl Fn(&Tile) -> Polynomial, settings: &Settings) -> bool {
    let samples = || (-2..=2).flat_map(|x| (-2..=2).map(move |y| [x, y].map(|k| Rational::from((k, 2)))));
    tiles.iter().map(&of).all(|polynomial| samples().all(|at| polynomial.evaluate(&at) <= 0))
        && tiles.chunks(1).all(|tile| {
            solved(tile, 1, |tile| (None, of(tile)), settings).is_some_and(|set| set.topology.dimension == Some(-1))
        })
}
