//! The trimming curves of a surface's offset, and their components in space.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use verispline_kernel::solver::Partition;

use super::cell::{COARSEST, Cell, Verdict};
use super::contour::{self, Chain, Contour, Corners, Edge};
use super::outline::{Curve, Outline};
use super::place::Place;
use super::search::Search;
use super::sheet::Joint;
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;
use crate::{Answer, Settings};

/// A curve whose image is still one box with this many leaves is given up: it may be a single point.
const MOST_LEAVES_OF_A_POINT: usize = 5000;

#[derive(Default)]
struct Map {
    leaves: Vec<Cell>,
    stuck: Vec<Cell>,
    kept: Vec<Place>,
}

impl Map {
    /// Splits cells until they are decided or leaves. Roots are assessed whole first.
    fn add(&mut self, search: &Search<4>, mut open: Vec<Cell>, mut are_roots: bool) {
        while !open.is_empty() {
            let work = |cell: Cell| {
                let parts = if are_roots {
                    vec![search.part(&cell, cell.place)]
                } else {
                    search.split(&cell, cell.contour_axes())
                };
                let is_leaf = |cell: &mut Cell| {
                    cell.verdict == Verdict::Open && cell.place.width() <= COARSEST && contour::is_leaf(search, cell)
                };
                parts.into_iter().map(|mut part| (is_leaf(&mut part), part)).collect()
            };
            let (parts, left) = search.map(std::mem::take(&mut open), work, |_| false);
            self.stuck.extend(left);
            for (is_leaf, cell) in parts {
                match cell.verdict {
                    Verdict::Trimmed => {}
                    Verdict::Kept => self.kept.push(cell.place),
                    Verdict::Open if is_leaf => self.leaves.push(cell),
                    // Once the answer is partial, finer cells would only draw it better.
                    Verdict::Open if !self.stuck.is_empty() && cell.place.width() < 1e-3 => self.stuck.push(cell),
                    Verdict::Open if search.can_split(&cell) => open.push(cell),
                    Verdict::Open => self.stuck.push(cell),
                }
            }
            are_roots = false;
        }
    }
}

/// Places that hold the other contact of a curve in a leaf, if that is sure to have the same offset point as its own.
fn partners(search: &Search<4>, cell: &Cell) -> Option<Vec<Place>> {
    let (sheet, stance) = (search.sheet, search.tool.stance::<0>(search.sheet, cell.place));
    let places = cell.others(sheet);
    let is_in_front = |place: &Place| {
        sheet.joints_at(place).all(|joint| joint == Joint::Smooth)
            && Cell::facing(search, &stance, *place).0 == Some(true)
    };
    places.iter().all(is_in_front).then_some(places)
}

/// The chains that are proved to meet in space, and the leaves at which others may.
fn components(search: &Search<4>, leaves: &[Cell], contour: &Contour) -> (Partition, Vec<bool>) {
    let mut boxes: Vec<Vec<(usize, Bounds)>> = vec![Vec::new(); contour.chains.len()];
    let mut chains_of_band = BTreeMap::<usize, BTreeSet<usize>>::new();
    for (leaf, chain) in contour.labels.iter().enumerate().filter_map(|(leaf, label)| Some((leaf, (*label)?))) {
        boxes[chain].push((leaf, leaves[leaf].image));
        chains_of_band.entry(contour.bands[leaf]).or_default().insert(chain);
    }
    let (all, mut near, mut done) = (boxes.concat(), BTreeMap::<usize, Vec<usize>>::new(), 0);
    for own in &boxes {
        done += own.len();
        for [a, b] in overlapping_pairs(own, &all[done..]).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            near.entry(a).or_default().push(b);
        }
    }
    let (mut partition, label) = (Partition::new(boxes.len()), |leaf: usize| contour.labels[leaf].unwrap_or(0));
    let is_in_doubt = |partition: &mut Partition, leaf: usize| {
        near.get(&leaf)
            .is_some_and(|others| others.iter().any(|&k| partition.class(label(k)) != partition.class(label(leaf))))
    };
    for (&leaf, others) in near.iter().filter(|(leaf, _)| contour.crossings[**leaf].is_some()) {
        if !is_in_doubt(&mut partition, leaf) || !search.budget.is_live() {
            continue;
        }
        // The other contact is kept and has a contact of its own, so it lies on a curve in some leaf.
        let Some(places) = partners(search, &leaves[leaf]) else { continue };
        let may_hold = |k: &&usize| places.iter().any(|place| place.meets(&leaves[**k].place));
        let holders = others.iter().chain(boxes[label(leaf)].iter().map(|each| &each.0)).filter(may_hold);
        let classes: BTreeSet<usize> =
            holders.flat_map(|&k| &chains_of_band[&contour.bands[k]]).map(|&chain| partition.class(chain)).collect();
        if let Some(&only) = classes.first().filter(|_| classes.len() == 1) {
            partition.join(label(leaf), only);
        }
    }
    let doubts = (0..leaves.len()).map(|leaf| is_in_doubt(&mut partition, leaf)).collect();
    (partition, doubts)
}

/// Whether some curve's image is more than a point. That of a loop about an axis of revolution is not.
fn has_length(leaves: &[Cell], contour: &Contour) -> bool {
    contour.chains.iter().any(|chain| {
        let sides = |axis: usize| chain.leaves.iter().map(move |&k| leaves[k].image[axis]);
        (0..3).any(|axis| {
            sides(axis).fold(f64::INFINITY, |least, side| least.min(side[1]))
                < sides(axis).fold(f64::MIN, |most, side| most.max(side[0]))
        })
    })
}

/// An estimate of where an edge is crossed.
fn crossing(search: &Search<4>, leaf: &Cell, edge: &Edge, starts_kept: bool) -> Place {
    let between = |[a, b]: [Place; 2]| Place { rect: [0, 1].map(|k| [0.5 * (a.rect[k][0] + b.rect[k][0]); 2]), ..a };
    let mut ends = edge.ends;
    let length = |[a, b]: &[Place; 2]| (a.rect[0][0] - b.rect[0][0]).abs() + (a.rect[1][0] - b.rect[1][0]).abs();
    while length(&ends) > COARSEST / 64.0 && search.budget.is_live() {
        let middle = between(ends);
        ends[usize::from((leaf.part(search, middle).verdict == Verdict::Kept) != starts_kept)] = middle;
    }
    between(ends)
}

pub(super) fn offset(search: &Search<4>, settings: &Settings) -> Answer {
    let (sheet, mut map, mut corners) = (search.sheet, Map::default(), Corners::default());
    map.add(search, search.roots(), true);
    let (contour, mut partition) = loop {
        let contour = Contour::new(search, &map.leaves, &mut corners);
        let (mut partition, mut doubts) = (Partition::new(contour.chains.len()), contour.is_unsure.clone());
        let mut is_hopeless = !map.stuck.is_empty() || search.budget.check().is_err();
        if is_hopeless || !doubts.contains(&true) {
            let apart;
            (partition, apart) = components(search, &map.leaves, &contour);
            let is_short = !has_length(&map.leaves, &contour);
            is_hopeless |= is_short && map.leaves.len() > MOST_LEAVES_OF_A_POINT;
            (0..doubts.len()).for_each(|k| doubts[k] |= apart[k] || (is_short && contour.labels[k].is_some()));
        }
        let unsure = map.leaves.iter().zip(&doubts).filter(|each| *each.1).map(|(leaf, _)| leaf);
        if is_hopeless || !doubts.contains(&true) {
            map.stuck.extend(unsure.cloned());
            break (contour, partition);
        }
        let mut flags = doubts.into_iter();
        let (open, stuck): (Vec<_>, Vec<_>) =
            map.leaves.extract_if(.., |_| flags.next() == Some(true)).partition(|cell| search.can_split(cell));
        map.stuck.extend(stuck);
        map.add(search, open, false);
    };
    let curve = |(index, chain): (usize, &Chain)| {
        let ends: Vec<_> = chain.leaves.iter().map(|&k| (k, 0)).chain(chain.leaves.last().map(|&k| (k, 1))).collect();
        let point =
            |(k, end): (usize, usize)| Some(crossing(search, &map.leaves[k], &contour.crossings[k]?[end], end == 0));
        let cells = map.leaves.iter().zip(&contour.labels).filter(|each| *each.1 == Some(index));
        let cover = cells.map(|(cell, _)| (cell.place, cell.image)).collect();
        Curve { is_closed: chain.is_closed, cover, points: ends.into_par_iter().filter_map(point).collect() }
    };
    let outline = Outline {
        curves: contour.chains.iter().enumerate().map(curve).collect(),
        components: (0..contour.chains.len()).filter(|&k| partition.class(k) == k).count(),
        has_length: has_length(&map.leaves, &contour),
    };
    let mut needed = vec![Vec::new(); sheet.tiles.len()];
    let open = map.leaves.iter().chain(&map.stuck).map(|cell| &cell.place);
    map.kept.iter().chain(open).for_each(|place| needed[place.tile].push(place.rect));
    let is_needed = |place: &Place| {
        needed[place.tile].iter().any(|rect| place.rect.iter().zip(rect).all(|(a, b)| a[0] < b[1] && b[0] < a[1]))
    };
    Answer { undecided: search.undecided(map.stuck.iter()), ..outline.answer(search, is_needed, settings) }
}
