//! The least distance, by branch and bound over pairs of cells.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::rc::Rc;

use verispline_kernel::{Enclosure, Rational, Reason};

use super::bounds::{self, Bounds};
use super::cell::Cell;
use super::descent::{self, Jet};
use super::effort::{Effort, Next, Task};
use super::field::Field;
use super::grid::{absolute, rational};
use super::prover::Bound;
use super::queue::Queue;
use super::site::Site;
use super::tile::Tile;
use super::tree::Tree;
use crate::vector::{minus, squared};

/// Exact carriers are dear, so they are only tried on cells that were split this often.
pub(super) const CARRIER_DEPTH: usize = 3;

/// One of a pair. A field is only ever the second.
#[derive(Clone)]
pub(super) enum Side {
    Group(Tree),
    Cell(Rc<Cell>),
    Field(Rc<Field>),
}

impl Side {
    fn bounds(&self) -> Option<&Bounds> {
        match self {
            Side::Group(tree) => Some(tree.bounds()),
            Side::Cell(cell) => Some(&cell.bounds),
            Side::Field(_) => None,
        }
    }
}

/// The least distance lies in `value`, and the sites are no farther apart than its upper end.
pub(super) struct Nearest {
    pub(super) value: Enclosure,
    pub(super) sites: [Site; 2],
    /// Why the search ended early, if it did.
    pub(super) stopped: Option<Reason>,
}

struct Search<'a> {
    effort: &'a Effort<'a>,
    tolerance: &'a Rational,
    /// Pairs with their rungs, by their lower bounds.
    open: Queue<Reverse<Rational>, ([Side; 2], usize)>,
    upper: Rational,
    sites: [Site; 2],
    /// What the carriers of two tiles, or of a tile and a field, prove.
    gaps: HashMap<[*const (); 2], Rational>,
}

/// The least distance over some pairs, of which there is at least one.
pub(super) fn nearest(pairs: &[(Tree, Side)], tolerance: &Rational, effort: &Effort) -> Nearest {
    let corner = |tile| Site::corner(tile, effort.grid);
    let first = corner(pairs[0].0.first());
    let (upper, sites) = match &pairs[0].1 {
        Side::Group(tree) => measured([first, corner(tree.first())], effort),
        Side::Cell(cell) => measured([first, corner(&cell.tile)], effort),
        Side::Field(field) => dropped(first, field, effort),
    };
    let mut search = Search { effort, tolerance, open: Queue::default(), upper, sites, gaps: HashMap::new() };
    pairs.iter().cloned().for_each(|(tree, other)| search.push([Side::Group(tree), other], &Rational::new(), 0));
    let (mut lower, mut stopped) = (search.upper.clone(), None);
    while let Some((Reverse(mut bound), (pair, rung))) = search.open.pop() {
        let mut is_open = bound < search.level();
        if is_open && stopped.is_none() {
            match search.open.check().and_then(|()| search.refine(&pair, &mut bound, rung)) {
                Ok(true) => continue,
                Ok(false) => is_open = bound < search.level(),
                Err(reason) => stopped = Some(reason),
            }
        } else if !is_open {
            search.open = Queue::default();
        }
        if let Some(sides) = pair[0].bounds().filter(|_| is_open) {
            effort.give_up(stopped.unwrap_or(Reason::Precision), sides);
        }
        lower = lower.min(bound);
    }
    Nearest { value: Enclosure::new(lower.min(search.upper.clone()), search.upper), sites: search.sites, stopped }
}

fn measured(sites: [Site; 2], effort: &Effort) -> (Rational, [Site; 2]) {
    (effort.grid.root(&squared(&minus(&sites[0].point(), &sites[1].point()))).hi().clone(), sites)
}

fn dropped(site: Site, field: &Field, effort: &Effort) -> (Rational, [Site; 2]) {
    let point = site.point();
    let foot = Site { label: field.label, on: None, bounds: field.foot(&point, effort.grid) };
    (absolute(&field.signed(&point, effort.grid)).hi().clone(), [site, foot])
}

impl Search<'_> {
    /// A pair that is at least this far apart is closed.
    fn level(&self) -> Rational {
        (&self.upper - self.tolerance).into()
    }

    fn push(&mut self, pair: [Side; 2], bound: &Rational, rung: usize) {
        let gap = pair[0].bounds().zip(pair[1].bounds()).map_or(0.0, |(a, b)| bounds::gap(a, b));
        // Among equal bounds the smallest pair goes first, which dives to a witness.
        let depth = pair.iter().map(|side| if let Side::Cell(cell) = side { 1 + cell.depth } else { 0 }).sum();
        self.open.push(Reverse(rational(gap).max(bound.clone())), depth, (pair, rung));
    }

    /// Raises the bound of a pair, and tells whether smaller or more precise pairs have taken its place.
    fn refine(&mut self, pair: &[Side; 2], bound: &mut Rational, rung: usize) -> Result<bool, Reason> {
        let width = |side: &Side| match side {
            Side::Group(tree) => bounds::widest(tree.bounds()),
            _ => -1.0,
        };
        let mut index = usize::from(width(&pair[1]) > width(&pair[0]));
        let parts = match (&pair[index], pair) {
            (Side::Group(Tree::Fork(fork)), _) => {
                self.effort.charge(2000)?;
                fork.1.clone().map(Side::Group).to_vec()
            }
            (Side::Group(Tree::Leaf(tile)), _) => vec![Side::Cell(Rc::new(Cell::whole(tile, self.effort.first())))],
            (_, [Side::Cell(cell), other]) => {
                let Some(task) = self.bound(cell, other, bound, rung)? else { return Ok(false) };
                let larger = match other {
                    Side::Cell(other) if other.size() > cell.size() => other,
                    _ => cell,
                };
                index = usize::from(!Rc::ptr_eq(larger, cell));
                match self.effort.next(&task, &(self.level() - &*bound)) {
                    Next::GiveUp => return Ok(false),
                    Next::Climb => {
                        self.push(pair.clone(), bound, rung + 1);
                        return Ok(true);
                    }
                    Next::Split => {
                        larger.split(None, self.effort.first()).map(|half| Side::Cell(Rc::new(half))).to_vec()
                    }
                }
            }
            _ => unreachable!("the first of a pair is a group or a cell"),
        };
        for part in parts {
            let mut pair = pair.clone();
            pair[index] = part;
            self.push(pair, bound, rung);
        }
        Ok(true)
    }

    /// Tries the bounds from the cheapest on. `None` when one closes the pair.
    fn bound(&mut self, cell: &Cell, other: &Side, bound: &mut Rational, rung: usize) -> Result<Option<Task>, Reason> {
        let cells: Vec<&Cell> =
            [cell].into_iter().chain(if let Side::Cell(other) = other { Some(&**other) } else { None }).collect();
        let (work, variables) =
            (cells.iter().map(|cell| cell.tile.work()).sum(), cells.iter().map(|cell| cell.sides.len()).sum());
        self.effort.examine(4 * work)?;
        let raise = |bound: &mut Rational, to: Rational| *bound = to.max(bound.clone());
        raise(bound, rational(self.guess(cell, other)));
        let depth: usize = cells.iter().map(|cell| cell.depth).sum();
        if *bound < self.level() && (variables == 0 || depth >= CARRIER_DEPTH) {
            raise(bound, self.carriers(&cell.tile, other));
        }
        if *bound >= self.level() {
            return Ok(None);
        }
        let (size, level) = (cells.iter().map(|cell| cell.size()).fold(0.0, f64::max), self.level());
        // Between cells it is the squared distance that is rounded.
        let condition = if cells.len() == 2 { 1.0 + size / level.to_f64() } else { 1.0 };
        let task = Task { rung, variables, work: [work, 16], size, tolerance: self.tolerance.to_f64(), condition };
        let proved =
            self.effort.sharpen(&task, &|proved| (&level - &proved.value).into(), &|prover, order| match other {
                Side::Field(field) => prover.clearance(cell, field, order),
                _ => prover.between([cell, cells[1]], order),
            })?;
        if let Some(Bound { value, at, attained, .. }) = proved {
            if attained + Rational::from(self.tolerance >> 4u32) < self.upper {
                self.effort.charge(500 * work as u64)?;
                let second = cells.get(1).map(|other| other.parameters(&at[cell.sides.len()..])).unwrap_or_default();
                self.witness(cell, other, &[cell.parameters(&at), second].concat());
            }
            raise(bound, value);
        }
        Ok((*bound < self.level()).then_some(task))
    }

    /// Looks for a nearer pair of points in doubles, and gives the bound from the slab between them.
    fn guess(&mut self, cell: &Cell, other: &Side) -> f64 {
        let (mut ranges, count) = (cell.ranges(), cell.sides.len());
        let better =
            self.upper.to_f64() - self.tolerance.to_f64() / 16.0 + if self.upper > 1e-14 { -1e-15 } else { -1.0 };
        let (at, distance, slab) = match other {
            Side::Cell(other) => {
                ranges.extend(other.ranges());
                let vector = |at: &[f64]| Jet::of(&cell.tile, &at[..count]).minus(Jet::of(&other.tile, &at[count..]));
                let (at, offset) = descent::shortest(&vector, &ranges, descent::middle(&ranges));
                (at, descent::dot(&offset, &offset).sqrt(), bounds::separation(&cell.hull, &other.hull, &offset))
            }
            Side::Field(field) => {
                let estimator = field.estimator();
                let distance = |at: &[f64]| estimator(&descent::point(&cell.tile, at));
                if distance(&descent::middle(&ranges)) >= better {
                    return 0.0;
                }
                let (at, distance) = descent::compass(&distance, &ranges);
                (at, distance, 0.0)
            }
            Side::Group(_) => return 0.0,
        };
        if distance < better || ranges.is_empty() {
            self.witness(cell, other, &at.into_iter().map(rational).collect::<Vec<_>>());
        }
        slab
    }

    fn witness(&mut self, cell: &Cell, other: &Side, at: &[Rational]) {
        let ((first, second), grid) = (at.split_at(cell.sides.len()), self.effort.grid);
        let site = Site::new(&cell.tile, first, grid);
        let (distance, sites) = match other {
            Side::Cell(other) => measured([site, Site::new(&other.tile, second, grid)], self.effort),
            Side::Field(field) => dropped(site, field, self.effort),
            Side::Group(_) => return,
        };
        if distance < self.upper {
            (self.upper, self.sites) = (distance, sites);
        }
    }

    /// The tiles and fields outlive the search, so their addresses name them.
    fn carriers(&mut self, tile: &Rc<Tile>, other: &Side) -> Rational {
        let (grid, first) = (self.effort.grid, Rc::as_ptr(tile).cast());
        match other {
            Side::Cell(other) => (self.gaps.entry([first, Rc::as_ptr(&other.tile).cast()]))
                .or_insert_with(|| {
                    let hosts = other.tile.host().and_then(|host| host.over(tile, grid));
                    tile.carrier()
                        .gap(other.tile.carrier(), grid)
                        .max(hosts.map(|range| range.least_magnitude()).unwrap_or_default())
                })
                .clone(),
            Side::Field(field) => (self.gaps.entry([first, Rc::as_ptr(field).cast()]))
                .or_insert_with(|| field.over(tile, grid).map(|range| range.least_magnitude()).unwrap_or_default())
                .clone(),
            Side::Group(_) => Rational::new(),
        }
    }
}
