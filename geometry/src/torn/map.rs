//! A domain cut into tiles by its knot lines, its tears, and an upright line through each mark on these.
//!
//! Between two such lines is a slab, in which no two tears or knot lines meet unless they coincide. So they are stacked
//! as they are at any one rational abscissa.

use std::collections::BTreeMap;

use verispline_kernel::{Meter, Rational, Reason};

use super::network::Network;
use super::path::Place;
use super::real::{Outcome, Real, classes, distinct};

/// An open region between two levels of a slab. It lies in one knot cell, and no tear enters it.
#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub(super) inside: Place,
    /// Its knot span along each parameter.
    pub(super) cell: [usize; 2],
}

/// A knot line, strands of tears, or both, which coincide across a slab.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) knot: Option<Rational>,
    pub(super) strands: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Slab {
    /// Its lowest tile.
    pub(super) first: usize,
    /// Upward.
    pub(super) levels: Vec<Level>,
}

#[derive(Clone, Debug)]
pub(super) struct Map {
    pub(super) network: Network,
    /// Along each parameter, the knots. Along the first, also the upright tears.
    pub(super) stops: [Vec<Rational>; 2],
    /// The borders of the slabs.
    pub(super) cuts: Vec<Real>,
    pub(super) slabs: Vec<Slab>,
    /// Slab by slab, and upward in each.
    pub(super) tiles: Vec<Tile>,
    /// The pairs that share a stretch of border which is not torn; the lower or left one first.
    pub(super) windows: Vec<[usize; 2]>,
}

/// Where a level or an upright tear ends on a cut.
enum Height {
    Known(Real),
    /// This strand has no mark there, so nothing else meets it there.
    Passing(usize),
}

impl Map {
    /// The tears lie in the domain. `None` when there are more than `most` tiles.
    pub(super) fn new(
        network: Network,
        breaks: &[Vec<Rational>; 2],
        most: usize,
        meter: &Meter,
    ) -> Outcome<Option<Map>> {
        let marked = network.marks.iter().flatten().map(|mark| mark.point[0].clone());
        let (cuts, places) =
            distinct(&marked.chain(breaks[0].iter().cloned().map(Real::from)).collect::<Vec<_>>(), meter)?;
        let mut places = places.into_iter();
        let places: Vec<Vec<usize>> =
            network.marks.iter().map(|marks| places.by_ref().take(marks.len()).collect()).collect();
        // For each strand, its height on each cut where it has a mark.
        let marked = network.strands.iter().map(|strand| {
            let height = |mark: usize| (places[strand.path][mark], network.marks[strand.path][mark].point[1].clone());
            (strand.marks[0]..=strand.marks[1]).map(height).collect()
        });
        let marked: Vec<BTreeMap<usize, Real>> = marked.collect();
        let crossed = |heights: &BTreeMap<usize, Real>| {
            heights.keys().next().map_or(0..0, |&first| first..heights.keys().fold(0, |_, &last| last))
        };
        let crossed: Vec<_> = marked.iter().map(crossed).collect();
        let upright: Vec<usize> = (0..network.paths.len()).filter(|&path| network.paths[path].is_upright()).collect();
        let mut stops = breaks.clone();
        stops[0].extend(upright.iter().map(|&path| network.paths[path].hull[0].lo().clone()));
        stops[0].sort();
        if (cuts.len() - 1) * (breaks[1].len() - 1) > most {
            return Ok(None);
        }
        let mut map = Map { network, stops, cuts, slabs: Vec::new(), tiles: Vec::new(), windows: Vec::new() };
        for slab in 0..map.cuts.len() - 1 {
            let strands: Vec<usize> = (0..crossed.len()).filter(|&strand| crossed[strand].contains(&slab)).collect();
            map.add_slab(&strands, breaks, meter)?;
            if slab > 0 {
                let walls: Vec<usize> = upright.iter().copied().filter(|&path| places[path][0] == slab).collect();
                map.join_slabs(&marked, &walls, meter)?;
            }
            if map.tiles.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(map))
    }

    /// Adds the next slab, which these strands cross.
    fn add_slab(&mut self, strands: &[usize], breaks: &[Vec<Rational>; 2], meter: &Meter) -> Outcome<()> {
        let u = self.cuts[self.slabs.len()].between(&self.cuts[self.slabs.len() + 1], meter)?;
        let torn = strands.iter().map(|&strand| self.network.height(strand, &u, meter));
        let heights: Vec<Real> =
            breaks[1].iter().map(|knot| Ok(knot.clone().into())).chain(torn).collect::<Outcome<_>>()?;
        let (heights, places) = distinct(&heights, meter)?;
        let mut levels = vec![Level { knot: None, strands: Vec::new() }; heights.len()];
        breaks[1].iter().zip(&places).for_each(|(knot, &level)| levels[level].knot = Some(knot.clone()));
        strands.iter().zip(&places[breaks[1].len()..]).for_each(|(&strand, &level)| levels[level].strands.push(strand));
        let first = self.tiles.len();
        for ((tile, pair), below) in (first..).zip(heights.windows(2)).zip(&levels) {
            let inside = [u.clone(), pair[0].between(&pair[1], meter)?];
            let cell = [0, 1].map(|axis| breaks[axis].partition_point(|knot| *knot <= inside[axis]) - 1);
            self.tiles.push(Tile { inside, cell });
            self.windows.extend((tile > first && below.strands.is_empty()).then(|| [tile - 1, tile]));
        }
        self.slabs.push(Slab { first, levels });
        Ok(())
    }

    /// Adds the windows between the last two slabs. `walls` are the paths that lie in the cut between them.
    fn join_slabs(&mut self, marked: &[BTreeMap<usize, Real>], walls: &[usize], meter: &Meter) -> Outcome<()> {
        let cut = self.slabs.len() - 1;
        let (u, left, right) = (&self.cuts[cut], &self.slabs[cut - 1], &self.slabs[cut]);
        let end = |level: &Level| match (
            level.strands.iter().find(|&&strand| !marked[strand].contains_key(&cut)),
            u.as_rational(),
        ) {
            _ if level.knot.is_some() => self.height(level, Rational::ZERO, meter).map(Height::Known),
            (None, _) => Ok(Height::Known(marked[level.strands[0]][&cut].clone())),
            (Some(_), Some(u)) => self.height(level, u, meter).map(Height::Known),
            (Some(&strand), None) => Ok(Height::Passing(strand)),
        };
        let mut heights: Vec<Height> = left.levels.iter().chain(&right.levels).map(end).collect::<Outcome<_>>()?;
        let mut spans = Vec::new();
        for marks in walls.iter().map(|&path| &self.network.marks[path]) {
            spans.push(heights.len()..heights.len() + marks.len());
            heights.extend(marks.iter().map(|mark| Height::Known(mark.point[1].clone())));
        }
        let level = |strand: &usize| {
            left.levels.iter().position(|level| level.strands.contains(strand)).ok_or(Reason::Degenerate)
        };
        let order = classes(&heights, |a, b| match (a, b) {
            (Height::Known(a), Height::Known(b)) => a.compare(b, meter),
            (Height::Passing(a), Height::Passing(b)) => Ok(level(a)?.cmp(&level(b)?)),
            (Height::Passing(a), Height::Known(b)) => self.network.passes(*a, [u, b], meter),
            (Height::Known(a), Height::Passing(b)) => Ok(self.network.passes(*b, [u, a], meter)?.reverse()),
        })?;
        let mut ranks = vec![0; heights.len()];
        order.iter().enumerate().for_each(|(rank, class)| class.iter().for_each(|&index| ranks[index] = rank));
        let (before, after) = ranks[..left.levels.len() + right.levels.len()].split_at(left.levels.len());
        // Each stretch of the cut between two heights is torn throughout, or is a window.
        for rank in 0..order.len() - 1 {
            let covers = |wall: &[usize]| wall.iter().any(|&end| end <= rank) && wall.iter().any(|&end| end > rank);
            let tile = |slab: &Slab, ranks: &[usize]| slab.first + ranks.partition_point(|&level| level <= rank) - 1;
            let window = [tile(left, before), tile(right, after)];
            if !spans.iter().any(|span| covers(&ranks[span.clone()])) && self.windows.last() != Some(&window) {
                self.windows.push(window);
            }
        }
        Ok(())
    }

    /// The second coordinate of a level, at a first in its closed slab.
    pub(super) fn height(&self, level: &Level, u: &Rational, meter: &Meter) -> Outcome<Real> {
        level.knot.clone().map_or_else(|| self.network.height(level.strands[0], u, meter), |knot| Ok(knot.into()))
    }
}
