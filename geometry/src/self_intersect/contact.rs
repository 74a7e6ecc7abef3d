//! Where tiles and their blocks touch, and the proof that they meet nowhere else.

use std::collections::{BTreeMap, HashMap};

use verispline_kernel::{Enclosure, Rational, Side};

use super::block::{Block, end, is_pointed, reversed};
use super::cone::Vector;
use crate::complex::Complex;

pub(super) type Walls = [Option<Side>; 2];

/// The face that stands for an edge, a corner or a pole; or a whole tile.
pub(super) type Key = (usize, Walls);

/// Points that two tiles share, or two blocks of one tile.
#[derive(Clone, Debug)]
pub(super) struct Contact {
    /// On each of the two, the parameters that are fixed.
    pub(super) sites: [[Option<Rational>; 2]; 2],
    /// For an edge, whether the two run opposite ways along it. Otherwise it is one point.
    pub(super) edge: Option<bool>,
}

/// A contact that two blocks have, with the walls of each in which it lies.
pub(super) struct Touch<'a> {
    pub(super) contact: &'a Contact,
    pub(super) walls: [Walls; 2],
}

impl Contact {
    /// What the lower and the upper half of a block share: the cut, and any pole of their tile.
    pub(super) fn of_halves(complex: &Complex, lower: &Block, axis: usize) -> Vec<Contact> {
        let shared = |site: [Option<Rational>; 2], edge| Contact { sites: [site.clone(), site], edge };
        let cut = [0, 1].map(|k| (k == axis).then(|| lower.sides[axis].hi().clone()));
        let walls = [Side::Lower, Side::Upper].map(|side| [0, 1].map(|k| (k != axis).then_some(side)));
        let poles =
            walls.into_iter().filter(|walls| complex.parameters == 2 && complex.glue(lower.tile, walls).is_pole);
        let poles = poles.map(|walls| shared(site(&walls), None));
        [shared(cut, (complex.parameters == 2).then_some(false))].into_iter().chain(poles).collect()
    }

    pub(super) fn between(&self, blocks: [&Block; 2]) -> Option<Touch<'_>> {
        let mut walls = [[None; 2]; 2];
        for (which, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if let Some(at) = &self.sites[which][axis] {
                let is_there = |side: &Side| end(&blocks[which].sides[axis], *side) == at;
                walls[which][axis] = Some([Side::Lower, Side::Upper].into_iter().find(is_there)?);
            }
        }
        let ranges_meet = |is_reversed: bool| {
            let [a, b] = [0, 1].map(|which| &blocks[which].sides[free_axis(&walls[which])]);
            if is_reversed { a.meets(&(&Enclosure::point(1) - b)) } else { a.meets(b) }
        };
        self.edge.is_none_or(ranges_meet).then_some(Touch { contact: self, walls })
    }
}

fn site(walls: &Walls) -> [Option<Rational>; 2] {
    walls.map(|wall| wall.map(|side| Rational::from(side as i32)))
}

pub(super) fn free_axis(walls: &Walls) -> usize {
    usize::from(walls[0].is_some())
}

impl Touch<'_> {
    /// For an edge, the steps along it in one direction, on both blocks.
    pub(super) fn along(&self, blocks: [&Block; 2]) -> Option<Vec<Vector>> {
        let starts = [Side::Lower, if self.contact.edge? { Side::Upper } else { Side::Lower }];
        let steps = |which: usize| {
            let axis = free_axis(&self.walls[which]);
            blocks[which].steps(axis, starts[which], self.walls[which][1 - axis])
        };
        Some([steps(0), steps(1)].concat())
    }

    /// Whether the blocks are proved to meet only here.
    ///
    /// A path from a point of one to a point of the other steps to the contact, along it, and away from it.
    pub(super) fn is_all(&self, blocks: [&Block; 2]) -> bool {
        let away = |which: usize| -> Vec<Vector> {
            let steps = |axis: usize| Some(blocks[which].steps(axis, self.walls[which][axis]?, None));
            (0..2).filter_map(steps).flatten().collect()
        };
        let across = [reversed(away(0)), away(1)].concat();
        match self.along(blocks) {
            None => is_pointed(&across),
            Some(along) => {
                is_pointed(&[&across[..], &along].concat()) && is_pointed(&[across, reversed(along)].concat())
            }
        }
    }
}

/// Which tiles of a complex touch.
pub(super) struct Neighbours {
    around: HashMap<Key, Vec<(usize, Walls)>>,
    /// For each pair of tiles in rising order, edges first.
    pub(super) contacts: BTreeMap<[usize; 2], Vec<Contact>>,
}

pub(super) fn key(complex: &Complex, tile: usize, walls: &[Option<Side>]) -> Key {
    let mut glued = complex.glue(tile, walls);
    if glued.is_pole {
        glued = complex.glue(glued.tile, &glued.walls.map(|wall| wall.or(Some(Side::Lower))));
    }
    (glued.tile, glued.walls)
}

impl Neighbours {
    pub(super) fn new(complex: &Complex) -> Neighbours {
        let choices = [None, Some(Side::Lower), Some(Side::Upper)];
        let seconds = if complex.parameters == 1 { &choices[..1] } else { &choices[..] };
        let faces: Vec<Walls> = choices.iter().flat_map(|&u| seconds.iter().map(move |&v| [u, v])).skip(1).collect();
        let mut around = HashMap::<Key, Vec<(usize, Walls)>>::new();
        let mut keys = Vec::new();
        for (tile, &[u, v]) in complex.live_tiles().flat_map(|tile| faces.iter().map(move |face| (tile, face))) {
            let is_on_pole = |wall: Walls| complex.glue(tile, &wall).is_pole;
            if u.is_none() || v.is_none() || !(is_on_pole([u, None]) || is_on_pole([None, v])) {
                let key = key(complex, tile, &[u, v]);
                let members = around.entry(key).or_default();
                keys.extend(members.is_empty().then_some(key));
                members.push((tile, [u, v]));
            }
        }
        let mut contacts = BTreeMap::<[usize; 2], Vec<Contact>>::new();
        keys.sort_by_key(|(_, walls)| !walls.contains(&None));
        for key in keys {
            let (members, is_edge) = (&around[&key], complex.parameters == 2 && key.1.contains(&None));
            let runs_back = |(tile, walls): &(usize, Walls)| complex.glue(*tile, walls).axes[free_axis(walls)].reversed;
            for (a, b) in members.iter().enumerate().flat_map(|(rank, b)| members[..rank].iter().map(move |a| (a, b))) {
                let sites = [site(&a.1), site(&b.1)];
                let edge = is_edge.then(|| runs_back(a) != runs_back(b));
                contacts.entry([a.0, b.0]).or_default().push(Contact { sites, edge });
            }
        }
        Neighbours { around, contacts }
    }

    pub(super) fn touch(&self, [a, b]: [usize; 2]) -> bool {
        a == b || self.contacts.contains_key(&[a.min(b), a.max(b)])
    }

    /// Whether a tile that holds one face touches a tile that holds the other.
    pub(super) fn are_near(&self, keys: [Key; 2]) -> bool {
        let own = keys.map(|key| [key]);
        let [a, b] = [0, 1].map(|which| self.around.get(&keys[which]).map_or(&own[which][..], Vec::as_slice));
        a.iter().any(|(a, _)| b.iter().any(|(b, _)| self.touch([*a, *b])))
    }
}
