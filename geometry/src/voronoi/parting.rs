//! Blocks that cover one face. Two points of it that no chain of touching blocks joins are in different pieces.

use std::collections::{BTreeSet, VecDeque};

use verispline_kernel::solver::Partition;

use super::patch::{self, Patch};
use super::site::Site;
use super::survey::Block;
use crate::range::Range;

/// No block is halved once this many have been made.
const MAX_BLOCKS: usize = 60_000;
/// About the most points that mark one piece.
const LANDMARKS: usize = 4096;

/// Boxes that each hold a point of one connected part of the face.
pub(super) type Anchors = Vec<[Range; 3]>;

struct Tile {
    block: Block,
    /// Whether halving it is unlikely to break a chain.
    is_plain: bool,
    touching: Vec<usize>,
}

pub(super) struct Cover<'a> {
    sites: &'a [Site],
    site: usize,
    /// Within the walls, which also part pieces.
    interior: [Range; 3],
    /// `None` for one that has been halved.
    tiles: Vec<Option<Tile>>,
}

fn touch(a: [Range; 3], b: [Range; 3]) -> bool {
    (0..3).all(|k| a[k].meets(b[k]))
}

impl<'a> Cover<'a> {
    pub(super) fn new(sites: &'a [Site], site: usize, interior: [Range; 3], mut blocks: Vec<&Block>) -> Self {
        let (mut cover, mut open) = (Cover { sites, site, interior, tiles: Vec::new() }, Vec::new());
        blocks.sort_by(|a, b| a.sides[0].lo.total_cmp(&b.sides[0].lo));
        for block in blocks {
            open.retain(|&tile| cover.tile(tile).block.sides[0].hi >= block.sides[0].lo);
            cover.add(block.clone(), &mut open);
        }
        cover
    }

    fn tile(&self, index: usize) -> &Tile {
        self.tiles[index].as_ref().expect("a halved tile is no one's neighbour")
    }

    fn tile_mut(&mut self, index: usize) -> &mut Tile {
        self.tiles[index].as_mut().expect("a halved tile is no one's neighbour")
    }

    fn all(&self) -> impl Iterator<Item = (usize, &Tile)> {
        self.tiles.iter().enumerate().filter_map(|(index, tile)| Some((index, tile.as_ref()?)))
    }

    fn meeting(&self, sides: [Range; 3]) -> impl Iterator<Item = usize> {
        self.all().filter(move |(_, tile)| touch(tile.block.sides, sides)).map(|(index, _)| index)
    }

    /// The tiles that it touches are all `near`, to which it is added unless the face misses it.
    fn add(&mut self, block: Block, near: &mut Vec<usize>) {
        let (patch, index) = (patch::within(&block, self.site, self.sites), self.tiles.len());
        if patch == Patch::Empty {
            return;
        }
        let touching =
            Vec::from_iter(near.iter().copied().filter(|&own| touch(self.tile(own).block.sides, block.sides)));
        touching.iter().for_each(|&other| self.tile_mut(other).touching.push(index));
        let is_inner =
            (0..3).all(|k| self.interior[k].lo < block.sides[k].lo && block.sides[k].hi < self.interior[k].hi);
        self.tiles.push(Some(Tile { block, is_plain: patch == Patch::Plain && is_inner, touching }));
        near.push(index);
    }

    fn halve(&mut self, index: usize) {
        if self.tiles.len() < MAX_BLOCKS
            && let Some(Tile { block, mut touching, .. }) = self.tiles[index].take()
        {
            touching.iter().for_each(|&other| self.tile_mut(other).touching.retain(|&own| own != index));
            block.parts(self.sites).into_iter().for_each(|part| self.add(part, &mut touching));
        }
    }

    /// Halves the tiles that are not plain on the chains between different parts that have the fewest such tiles.
    pub(super) fn refine(&mut self, parts: &[Anchors]) {
        // For each tile, the part from which it is reached first, and the tile before it.
        let mut reached: Vec<Option<(usize, Option<usize>)>> = vec![None; self.tiles.len()];
        let (mut queue, mut fronts) = (VecDeque::new(), Vec::new());
        for (part, anchors) in parts.iter().enumerate() {
            queue.extend(anchors.iter().flat_map(|&sides| self.meeting(sides)).map(|tile| (tile, part, None)));
        }
        while let Some((tile, part, before)) = queue.pop_front() {
            if let Some((first, _)) = reached[tile] {
                fronts.extend(before.into_iter().chain([tile]).filter(|_| first != part));
                continue;
            }
            reached[tile] = Some((part, before));
            for &next in &self.tile(tile).touching {
                let step = (next, part, Some(tile));
                if self.tile(next).is_plain { queue.push_front(step) } else { queue.push_back(step) }
            }
        }
        while let Some(tile) = fronts.pop() {
            if let Some((_, before)) = reached[tile].take() {
                fronts.extend(before);
                if !self.tile(tile).is_plain {
                    self.halve(tile);
                }
            }
        }
    }

    /// Points near the piece of each part, if no chain leads from one to another.
    pub(super) fn parted(&self, parts: &[Anchors]) -> Option<Vec<Vec<[f64; 3]>>> {
        let mut clusters = Partition::new(self.tiles.len());
        self.all().for_each(|(index, tile)| tile.touching.iter().for_each(|&other| clusters.join(index, other)));
        let labels: Vec<usize> = (0..self.tiles.len()).map(|tile| clusters.class(tile)).collect();
        let (mut taken, mut landmarks) = (BTreeSet::new(), Vec::new());
        for anchors in parts {
            let near = |&sides: &[Range; 3]| BTreeSet::from_iter(self.meeting(sides).map(|tile| labels[tile]));
            let possible = anchors.iter().map(near).reduce(|all, each| &all & &each)?;
            if possible.is_empty() || !possible.is_disjoint(&taken) {
                return None;
            }
            let own = Vec::from_iter(self.all().filter(|(index, _)| possible.contains(&labels[*index])));
            let middles = own.iter().map(|(_, tile)| tile.block.sides.map(Range::middle));
            landmarks.push(middles.step_by(1 + own.len() / LANDMARKS).collect());
            taken.extend(possible);
        }
        Some(landmarks)
    }
}
