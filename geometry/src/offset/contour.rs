//! The border of the trimmed part in a surface's parameters, from the verdicts at the corners of monotone cells.
//!
//! In a leaf all clearances rise along one axis, so the border is a graph over the other. The corners of all leaves cut
//! their walls into edges. An edge along which a leaf is monotone is crossed once at most. Two crossings of any other
//! edge bound a finger. It points along the axis, through leaves that rise the same way, and if it held a corner some
//! leaf would change verdict twice on one wall. Such leaves are split, so every finger can be drawn back, and the
//! border is isotopic, within the leaves, to the one that the corners show.
//!
//! Where two curves meet in a sharp corner, the clearances may rise together only along a slanted direction. Such a leaf
//! holds no loop either. Its walls get corners of their own, until no edge can be crossed twice.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;
use verispline_kernel::solver::Partition;

use super::cell::{Cell, Verdict};
use super::jet::Jet;
use super::place::Place;
use super::search::Search;
use super::sheet::{Joint, Sheet};
use super::zone::share_a_half_plane;
use crate::triple::{difference, dot};

/// The walls counterclockwise from the corner where both parameters are least, each as its axis and whether it is upper.
const WALLS: [(usize, bool); 4] = [(1, false), (0, true), (1, true), (0, false)];

/// A wider cell without slopes is split, which is cheaper and mostly finds some.
const WIDEST_SLANTED: f64 = 1e-3;

/// A strip, and the bits of a parameter in it. A smooth joint has one name.
type Level = (usize, u64);

/// The walls at one level of an axis, within one strip of the other.
type Line = (usize, Level, usize);

fn level(sheet: &Sheet, tile: usize, axis: usize, at: f64) -> Level {
    match sheet.beyond(tile, axis, true) {
        (Joint::Smooth, next) if at == 1.0 => (sheet.strips(next)[axis], (-1f64).to_bits()),
        _ => (sheet.strips(tile)[axis], at.to_bits()),
    }
}

fn wall(place: &Place, axis: usize, upper: bool) -> Place {
    place.with(axis, [place.rect[axis][usize::from(upper)]; 2])
}

/// Whether the clearances of a cell all rise along one direction, with the other points fixed.
fn has_slant(search: &Search<4>, cell: &Cell) -> bool {
    let (stance, others) = (search.tool.stance::<2>(search.sheet, cell.place), cell.others(search.sheet));
    search.budget.charge(8 + others.len() as u64);
    let gradient = |other: Place| {
        let way = difference(&stance.offset(), &Jet::new(search.sheet, other, 2).get(0));
        let [u, v] = [0, 1].map(|axis| dot(&way, &stance.centre.map(|each| each.slopes[axis])).bounds());
        [u, v, [0.0; 2]]
    };
    !others.is_empty() && share_a_half_plane(&others.into_iter().map(gradient).collect::<Vec<_>>())
}

/// Where to cut a part of a wall, so that each stretch has one verdict or is monotone.
fn cuts(search: &Search<4>, cell: &Cell, side: Place, along: usize, depth: usize) -> Option<Vec<f64>> {
    let part = search.part(cell, side);
    if part.verdict != Verdict::Open || part.slopes[along].is_some() {
        return Some(Vec::new());
    }
    let ([lower, upper], depth) = (side.halves(along), depth.checked_sub(1)?);
    let within = |half: Place| cuts(search, &part, half, along, depth);
    Some([within(lower)?, vec![lower.rect[along][1]], within(upper)?].concat())
}

/// Whether the corners of an open cell can speak for it, with the `cuts` that it is given here if it has no slopes. No
/// finger may leave over a border or a crease.
pub(super) fn is_leaf(search: &Search<4>, cell: &mut Cell) -> bool {
    if cell.slopes == [None; 2] {
        let all = |cell: &Cell| {
            let each =
                WALLS.iter().map(|&(axis, upper)| cuts(search, cell, wall(&cell.place, axis, upper), 1 - axis, 6));
            each.collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        cell.cuts = (cell.place.width() < WIDEST_SLANTED && has_slant(search, cell)).then(|| all(cell)).flatten();
        return cell.cuts.is_some();
    }
    let is_simple = |&(axis, upper): &(usize, bool)| {
        let is_inner =
            !cell.place.touches(axis, upper) || search.sheet.beyond(cell.place.tile, axis, upper).0 == Joint::Smooth;
        is_inner || cell.slopes[1 - axis].is_some() || {
            let wall = search.part(cell, wall(&cell.place, axis, upper));
            wall.verdict != Verdict::Open || wall.slopes[1 - axis].is_some()
        }
    };
    WALLS.iter().all(is_simple)
}

/// A part of a leaf's wall between two corners, run counterclockwise.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    line: Line,
    pub(super) ends: [Place; 2],
}

impl Edge {
    fn name(&self) -> (Line, u64) {
        let along = 1 - self.line.0;
        (self.line, self.ends[0].rect[along][0].min(self.ends[1].rect[along][0]).to_bits())
    }
}

/// For each leaf, its edges in order.
fn rings(sheet: &Sheet, leaves: &[Cell]) -> Vec<Vec<Edge>> {
    let line = |place: &Place, (axis, upper): (usize, bool)| {
        (axis, level(sheet, place.tile, axis, place.rect[axis][usize::from(upper)]), sheet.strips(place.tile)[1 - axis])
    };
    let mut cuts = HashMap::<Line, Vec<f64>>::new();
    for (leaf, k) in leaves.iter().flat_map(|leaf| [0, 1, 2, 3].map(|k| (leaf, k))) {
        let own = leaf.place.rect[1 - WALLS[k].0].iter().chain(leaf.cuts.iter().flat_map(|all| &all[k]));
        cuts.entry(line(&leaf.place, WALLS[k])).or_default().extend(own);
    }
    for cuts in cuts.values_mut() {
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
    }
    let ring = |Cell { place, .. }: &Cell| {
        let mut edges = Vec::new();
        for (index, (axis, upper)) in WALLS.into_iter().enumerate() {
            let (line, [lo, hi]) = (line(place, (axis, upper)), place.rect[1 - axis]);
            let cuts = &cuts[&line];
            let own = &cuts[cuts.partition_point(|&cut| cut < lo)..cuts.partition_point(|&cut| cut <= hi)];
            let mut corners: Vec<Place> =
                own.iter().map(|&cut| wall(place, axis, upper).with(1 - axis, [cut; 2])).collect();
            if index >= 2 {
                corners.reverse();
            }
            edges.extend(corners.windows(2).map(|ends| Edge { line, ends: [ends[0], ends[1]] }));
        }
        edges
    };
    leaves.iter().map(ring).collect()
}

/// The verdicts at the corners that have been asked for.
#[derive(Default)]
pub(super) struct Corners(HashMap<[Level; 2], Verdict>);

/// A curve with the kept part on its left.
pub(super) struct Chain {
    pub(super) leaves: Vec<usize>,
    pub(super) is_closed: bool,
}

pub(super) struct Contour {
    /// For each leaf that is crossed: the edges by which the curve enters and leaves.
    pub(super) crossings: Vec<Option<[Edge; 2]>>,
    pub(super) chains: Vec<Chain>,
    /// For each leaf, the first leaf of those connected to it. A curve within it is a chain of the same band.
    pub(super) bands: Vec<usize>,
    /// For each leaf, the nearest chain in its band. Without one, the whole band has one verdict.
    pub(super) labels: Vec<Option<usize>>,
    /// For each leaf, whether it must be split before any of this is proved.
    pub(super) is_unsure: Vec<bool>,
}

impl Contour {
    pub(super) fn new(search: &Search<4>, leaves: &[Cell], corners: &mut Corners) -> Contour {
        let (sheet, rings) = (search.sheet, rings(search.sheet, leaves));
        let name = |corner: &Place| [0, 1].map(|axis| level(sheet, corner.tile, axis, corner.rect[axis][0]));
        let all = rings.iter().zip(leaves).flat_map(|(ring, leaf)| ring.iter().map(move |edge| (edge.ends[0], leaf)));
        let is_new =
            |(corner, _): &(Place, &Cell)| corners.0.get(&name(corner)).is_none_or(|&known| known == Verdict::Open);
        let new: BTreeMap<_, _> = all.filter(is_new).map(|each| (name(&each.0), each)).collect();
        let verdict = |corner: Place, leaf: &Cell| {
            if search.budget.is_live() { search.part(leaf, corner).verdict } else { Verdict::Open }
        };
        corners.0.par_extend(new.into_par_iter().map(|(name, (corner, leaf))| (name, verdict(corner, leaf))));

        let (mut crossings, mut is_unsure) = (Vec::new(), Vec::new());
        for (ring, leaf) in rings.iter().zip(leaves) {
            let verdicts = |edge: &Edge| edge.ends.map(|end| corners.0[&name(&end)]);
            let with = |wanted: [Verdict; 2]| ring.iter().filter(move |edge| verdicts(edge) == wanted);
            let (entries, mut exits) =
                (with([Verdict::Kept, Verdict::Trimmed]), with([Verdict::Trimmed, Verdict::Kept]));
            let crossing = entries.clone().next().zip(exits.next()).map(|(entry, exit)| [*entry, *exit]);
            let is_unknown = ring.iter().any(|edge| verdicts(edge)[0] == Verdict::Open);
            let turns_back = leaf.cuts.is_none() && crossing.is_some_and(|[entry, exit]| entry.line == exit.line);
            is_unsure.push(is_unknown || entries.count() > 1 || turns_back);
            crossings.push(crossing);
        }

        let (mut owners, mut neighbours) = (HashMap::new(), vec![Vec::new(); leaves.len()]);
        let (mut partition, mut next) = (Partition::new(leaves.len()), vec![None; leaves.len()]);
        for (leaf, edge) in rings.iter().enumerate().flat_map(|(leaf, ring)| ring.iter().map(move |edge| (leaf, edge)))
        {
            let Some(other) = owners.insert(edge.name(), leaf) else { continue };
            let ([a, b], across) = ([leaf, other].map(|k| leaves[k].slopes), edge.line.0);
            let is_opposed = a[1 - across].is_none()
                && b[1 - across].is_none()
                && a[across].zip(b[across]).is_some_and(|(a, b)| a != b);
            partition.join(leaf, other);
            for [from, to] in [[leaf, other], [other, leaf]] {
                is_unsure[from] |= is_opposed;
                neighbours[from].push(to);
                if crossings[from].is_some_and(|[_, exit]| exit.name() == edge.name()) && crossings[to].is_some() {
                    next[from] = Some(to);
                }
            }
        }

        let (mut is_first, mut labels, mut chains) = (vec![true; leaves.len()], vec![None; leaves.len()], Vec::new());
        next.iter().flatten().for_each(|&k| is_first[k] = false);
        let crossed = (0..leaves.len()).filter(|&k| crossings[k].is_some());
        for start in crossed.clone().filter(|&k| is_first[k]).chain(crossed.clone()) {
            let along = std::iter::successors(Some(start), |&k| next[k]);
            let is_fresh = |&k: &usize| labels[k].is_none() && labels[k].replace(chains.len()).is_none();
            let leaves: Vec<usize> = along.take_while(is_fresh).collect();
            chains.extend((!leaves.is_empty()).then_some(Chain { leaves, is_closed: !is_first[start] }));
        }
        let mut front: std::collections::VecDeque<usize> = crossed.collect();
        while let Some(leaf) = front.pop_front() {
            for &other in &neighbours[leaf] {
                if labels[other].is_none() {
                    labels[other] = labels[leaf];
                    front.push_back(other);
                }
            }
        }
        let bands = (0..leaves.len()).map(|leaf| partition.class(leaf)).collect();
        Contour { crossings, chains, bands, labels, is_unsure }
    }
}
