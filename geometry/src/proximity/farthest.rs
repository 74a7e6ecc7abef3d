//! The greatest distance from the points of tiles to a target, by branch and bound over cells.

use std::rc::Rc;

use verispline_kernel::{Enclosure, Rational, Reason};

use super::bounds;
use super::carrier::Carrier;
use super::cell::Cell;
use super::descent;
use super::effort::{Effort, Next, Task};
use super::grid::{absolute, rational};
use super::nearest::CARRIER_DEPTH;
use super::prover::{Bound, Foot};
use super::queue::Queue;
use super::site::Site;
use super::target::Target;
use super::tile::Tile;
use super::tree::Tree;

/// The rounding error of an estimated distance.
const NOISE: f64 = 1e-14;

struct Item<'a> {
    cell: Cell,
    target: &'a Target,
    rung: usize,
    has_tried_carrier: bool,
}

pub(super) struct Farthest<'a> {
    effort: &'a Effort<'a>,
    tolerance: Rational,
    /// By their upper bounds.
    open: Queue<Rational, Item<'a>>,
    /// The first of `sites` is at least this far from its target.
    pub(super) lower: Rational,
    /// A site and its foot, once one is above the floor.
    pub(super) sites: Option<[Site; 2]>,
    /// No point of a cell that has left the queue is farther.
    upper: Rational,
    /// Why the search ended early, if it did.
    pub(super) stopped: Option<Reason>,
}

impl<'a> Farthest<'a> {
    /// Points that are no farther than `floor` are of no interest.
    pub(super) fn new(floor: Rational, tolerance: Rational, effort: &'a Effort<'a>) -> Self {
        let (open, upper) = (Queue::default(), floor.clone());
        Farthest { effort, tolerance, open, lower: floor, sites: None, upper, stopped: None }
    }

    pub(super) fn add(&mut self, tile: &Rc<Tile>, target: &'a Target) {
        let cell = Cell::whole(tile, self.effort.first());
        let bound = match &target.tree {
            // Exact, so that a sphere that only points hold has a tight centre.
            Some(Tree::Leaf(point)) if tile.parameters() == 0 && point.parameters() == 0 => {
                self.carried(tile, &Foot::Tile(point.clone(), Vec::new())).expect("a point is a round carrier")
            }
            Some(tree) => rational(bounds::reach(&cell.hull, &tree.first().bounds)),
            // More than the diagonal of the frame, in which each field has a point.
            None => Rational::from(8),
        };
        self.open.push(bound, 0, Item { cell, target, rung: 0, has_tried_carrier: false });
    }

    /// Makes sure that there are sites, if any point is above the floor: this one's distance is proved.
    pub(super) fn measure(&mut self, site: &Site, target: &Target) {
        let found = target.distance(site, &(self.tolerance.clone() >> 3u32), self.effort);
        self.stopped = self.stopped.or(found.stopped);
        if *found.value.lo() > self.lower || (self.sites.is_none() && *found.value.lo() == self.lower) {
            (self.lower, self.sites) = (found.value.lo().clone(), Some(found.sites));
        }
    }

    /// Holds the greatest distance over the tiles that were added so far, or the floor if that is greater.
    pub(super) fn run(&mut self) -> Enclosure {
        while let Some((mut bound, item)) = self.open.pop() {
            let sides = item.cell.bounds.clone();
            if bound <= self.level() {
                self.open = Queue::default();
            } else if self.stopped.is_none() {
                match self.open.check().and_then(|()| self.refine(item, &mut bound)) {
                    Ok(true) => continue,
                    Ok(false) => {}
                    Err(reason) => self.stopped = Some(reason),
                }
            }
            if bound > self.level() {
                self.effort.give_up(self.stopped.unwrap_or(Reason::Precision), &sides);
            }
            self.upper = bound.max(self.upper.clone());
        }
        Enclosure::new(&self.lower, (&self.upper).max(&self.lower))
    }

    /// A cell with no point farther than this is closed.
    fn level(&self) -> Rational {
        (&self.lower + &self.tolerance).into()
    }

    /// Lowers the bound of a cell, and tells whether smaller or more precise cells have taken its place.
    fn refine(&mut self, mut item: Item<'a>, bound: &mut Rational) -> Result<bool, Reason> {
        let (cell, target, effort) = (&item.cell, item.target, self.effort);
        effort.examine(16 * cell.tile.work())?;
        let cap = |bound: &mut Rational, at: Rational| *bound = at.min(bound.clone());
        let middle = descent::middle(&cell.ranges());
        let centre = descent::point(&cell.tile, &middle);
        let radius = bounds::reach(&cell.hull, &centre.iter().map(|&x| [x; 2]).collect::<Vec<_>>());
        let (feet, distances): (Vec<Foot>, Vec<f64>) = target.feet(&centre, 2.0 * radius + NOISE).into_iter().unzip();
        if let Some(Foot::Tile(tile, at)) = feet.first() {
            let sides: Vec<_> = at.iter().map(|&at| Enclosure::point(rational(at))).collect();
            cap(bound, rational(bounds::reach(&cell.hull, &effort.first().hull(tile, &sides)[..centre.len()])));
        }
        let is_carrier_due = cell.sides.is_empty() || cell.tile.exact.is_rational || cell.depth >= CARRIER_DEPTH;
        if *bound > self.level() && is_carrier_due && !item.has_tried_carrier {
            item.has_tried_carrier = true;
            feet.first().and_then(|foot| self.carried(&cell.tile, foot)).into_iter().for_each(|most| cap(bound, most));
        }
        if *bound <= self.level() {
            return Ok(false);
        }
        let products = |foot: &Foot| match foot {
            Foot::Tile(tile, _) => 4 * (tile.exact.components[0].len() + 2) * (1 + tile.parameters()),
            Foot::Field(_) => 24,
        };
        let work = [cell.tile.work(), feet.iter().map(products).sum()];
        let (variables, tolerance) = (cell.sides.len(), self.tolerance.to_f64());
        let task = Task { rung: item.rung, variables, work, size: cell.size(), tolerance, condition: 1.0 };
        let (level, negligible) = (self.level(), effort.negligible(&task));
        let proved = effort.sharpen(&task, &|proved| (&proved.value - &level).into(), &|prover, order| {
            prover.cover(cell, &feet, order, &level, negligible)
        })?;
        proved.iter().for_each(|proved| cap(bound, proved.value.clone()));
        if *bound > self.level() {
            self.witness(&item, bound, proved.as_ref(), distances.first().copied().unwrap_or(0.0));
        }
        if *bound <= self.level() {
            return Ok(false);
        }
        match effort.next(&task, &(&*bound - self.level())) {
            Next::GiveUp => return Ok(false),
            Next::Climb => self.open.push(bound.clone(), cell.depth, Item { rung: item.rung + 1, ..item }),
            Next::Split => {
                for cell in cell.split(proved.and_then(|proved| proved.cut), effort.first()) {
                    self.open.push(bound.clone(), cell.depth, Item { cell, ..item });
                }
            }
        }
        Ok(true)
    }

    /// What the carrier of a tile proves about its distance to a point or a primitive; and that of its difference from
    /// a tile like it, about the distance between points with the same parameters.
    fn carried(&self, tile: &Tile, foot: &Foot) -> Option<Rational> {
        let range = match foot {
            Foot::Tile(point, _) if point.parameters() == 0 => {
                tile.carrier().distances(&point.carrier().origin, self.effort.grid)
            }
            Foot::Tile(other, _) => tile.exact.minus(&other.exact).and_then(|difference| {
                Carrier::of(&difference).distances(&vec![Rational::new(); tile.bounds.len()], self.effort.grid)
            }),
            Foot::Field(field) => field.over(tile, self.effort.grid),
        };
        Some(absolute(&range?).hi().clone())
    }

    /// Proves the distance of a point of the cell, if that promises to close a good part of the gap to its bound.
    fn witness(&mut self, Item { cell, target, .. }: &Item, bound: &Rational, proved: Option<&Bound>, at_centre: f64) {
        let worthwhile = (Rational::from(bound - &self.lower) >> 2u32) + &self.lower;
        let distance = |at: &[f64]| target.estimate(&descent::point(&cell.tile, at));
        let mut best = None;
        if let Some(proved) = proved.filter(|proved| proved.attained > worthwhile) {
            let at = cell.parameters(&proved.at);
            let estimate = distance(&at.iter().map(Rational::to_f64).collect::<Vec<_>>());
            best = Some((at, estimate + NOISE)).filter(|best| worthwhile < best.1 && at_centre < best.1);
        }
        if best.is_none() && (worthwhile < at_centre - NOISE || cell.sides.is_empty()) {
            best = Some((cell.sides.iter().map(Enclosure::midpoint).collect(), at_centre));
        }
        // The distance to a primitive has a kink at its axis, which series do not find.
        if let Some((_, estimate)) = best.as_ref().filter(|_| target.tree.is_none()) {
            let (at, negated) = descent::compass(&|at| -distance(at), &cell.ranges());
            if -negated > *estimate {
                best = Some((at.into_iter().map(rational).collect(), -negated));
            }
        }
        if let Some((at, _)) = best {
            self.measure(&Site::new(&cell.tile, &at, self.effort.grid), target);
        }
    }
}
