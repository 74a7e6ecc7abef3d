//! A hierarchy of boxes over tiles, in any dimension.

use std::rc::Rc;

use super::bounds::{self, Bounds};
use super::tile::Tile;

#[derive(Clone)]
pub(super) enum Tree {
    Leaf(Rc<Tile>),
    Fork(Rc<(Bounds, [Tree; 2])>),
}

impl Tree {
    /// `None` without tiles.
    pub(super) fn new(tiles: &mut [Rc<Tile>]) -> Option<Tree> {
        let (first, rest) = tiles.split_first()?;
        if rest.is_empty() {
            return Some(Tree::Leaf(first.clone()));
        }
        let all = rest.iter().fold(first.bounds.clone(), |all, tile| bounds::joined(&all, &tile.bounds));
        let (widest, half) = (bounds::widest(&all), tiles.len() / 2);
        let axis = all.iter().position(|[lo, hi]| hi - lo == widest).unwrap_or(0);
        let centre = |tile: &Tile| tile.bounds[axis][0] + tile.bounds[axis][1];
        tiles.select_nth_unstable_by(half, |a, b| centre(a).total_cmp(&centre(b)));
        let (lower, upper) = tiles.split_at_mut(half);
        Some(Tree::Fork(Rc::new((all, [Tree::new(lower)?, Tree::new(upper)?]))))
    }

    pub(super) fn bounds(&self) -> &Bounds {
        match self {
            Tree::Leaf(tile) => &tile.bounds,
            Tree::Fork(fork) => &fork.0,
        }
    }

    pub(super) fn first(&self) -> &Rc<Tile> {
        match self {
            Tree::Leaf(tile) => tile,
            Tree::Fork(fork) => fork.1[0].first(),
        }
    }

    /// Visits the tiles within a distance of a box, roughly the nearest first. The visitor may lower that distance.
    pub(super) fn near(&self, from: &[[f64; 2]], within: &mut f64, visit: &mut dyn FnMut(&Rc<Tile>, &mut f64)) {
        match self {
            _ if bounds::gap(self.bounds(), from) > *within => {}
            Tree::Leaf(tile) => visit(tile, within),
            Tree::Fork(fork) => {
                let [first, second] = fork.1.each_ref().map(|half| bounds::gap(half.bounds(), from));
                let nearer = usize::from(second < first);
                fork.1[nearer].near(from, within, visit);
                fork.1[1 - nearer].near(from, within, visit);
            }
        }
    }
}
