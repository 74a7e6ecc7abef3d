//! The trimmed bisector, by cutting a rectangle around the box into cells in which it is of a simple kind.
//!
//! Each cut has all its changes of sign found once, so cells share them by identity.

use std::collections::VecDeque;

use verispline_kernel::solver::Undecided;
use verispline_kernel::{Enclosure, Meter, Reason, Sign};

use super::arc::{Rect, meet, size};
use super::border::Border;
use super::cell::{Cell, Exit, Site};
use super::curve::Curve;
use super::feet::Pair;
use super::line::{Change, Line, SHARES, STEP_WORK, cuts, is_spent};
use super::network::Network;
use super::scene::{Scene, is_exact};
use super::sketch::Sketch;
use super::{contact, whisker};
use crate::Settings;
use crate::range::Range;

/// How far the first cell reaches beyond the walls, against the box. They differ, to keep its corners off the diagonals.
const MARGINS: [Range; 2] = [Range { lo: -0.061_37, hi: 0.055_91 }, Range { lo: -0.052_43, hi: 0.067_19 }];
/// A cell beside a doubt on a wall is given up at this share of the box.
const DOUBTFUL: f64 = 1.0 / 128.0;

pub(super) struct Search<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) sketch: Sketch<'a>,
    pub(super) border: Border,
    /// The ends of whiskers that the rest of the bisector passes through.
    pub(super) landings: Vec<usize>,
}

pub(super) fn network(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings, work: u64) -> Network {
    let hinged = is_exact(settings).then(|| contact::hinged(curves, region, &Meter::new(&settings.limits, work / 2)));
    let scene = Scene::new(hinged.as_ref().unwrap_or(curves), region, settings, work);
    Search::new(&scene).and_then(Search::run).unwrap_or_else(|reason| Network {
        undecided: vec![Undecided::new(0, region.to_vec(), reason)],
        ..Network::default()
    })
}

impl<'a> Search<'a> {
    fn new(scene: &'a Scene<'a>) -> Result<Self, Reason> {
        if scene.rect().into_iter().any(is_spent) {
            return Err(Reason::Precision);
        }
        let mut sketch = Sketch::new(scene);
        let border = Border::new(scene, &mut sketch)?;
        let landings = whisker::add_all(scene, &border, &mut sketch);
        Ok(Search { scene, sketch, border, landings })
    }

    fn run(mut self) -> Result<Network, Reason> {
        let largest = size(self.scene.rect()) / if self.scene.settings.samples > 0 { 64.0 } else { 8.0 };
        let (mut open, mut cells) = (VecDeque::from([self.first_cell()?]), 0);
        while let Some(mut cell) = open.pop_front() {
            cells += 1;
            let outcome = self.scene.meter.charge(STEP_WORK).and_then(|()| {
                cell.feet = cell.feet.narrowed(cell.rect);
                // Small cells make a smooth path, and tight boxes around it.
                let is_fine = size(cell.rect) <= largest || cell.exits.iter().all(|exit| exit.ends == [false; 2]);
                if is_fine && self.settle(&cell) { Ok(None) } else { self.split(&cell).map(Some) }
            });
            match outcome {
                Ok(halves) => {
                    open.extend(halves.into_iter().flatten().filter(|half| meet(half.rect, self.scene.rect())))
                }
                Err(Reason::Degenerate) if self.settle(&cell) => {}
                Err(reason) => self.give_up(&cell, reason),
            }
        }
        self.border.link_spans(&mut self.sketch);
        Ok(self.sketch.finish(cells))
    }

    fn first_cell(&mut self) -> Result<Cell, Reason> {
        let inner = self.scene.rect();
        'margins: for share in SHARES {
            let rect = [0, 1].map(|k| inner[k] + MARGINS[k] * Range::point(inner[k].width() * share));
            let (feet, mut changes) = (self.scene.whole.narrowed(rect), Vec::new());
            for (across, level) in (0..2).flat_map(|k| [(k, rect[k].lo), (k, rect[k].hi)]) {
                let Some(own) = self.changes(&feet, rect, across, level)? else { continue 'margins };
                changes.extend(own);
            }
            if let Some(exits) = self.exits(&changes) {
                return Ok(Cell { rect, feet, exits });
            }
        }
        Err(Reason::Degenerate)
    }

    /// The changes on a cut through a rectangle, with its ends if they are in an area; `None` if it must be moved.
    fn changes(&self, feet: &Pair, rect: Rect, across: usize, level: f64) -> Result<Option<Vec<Change>>, Reason> {
        let (hinges, meter) = (&self.scene.hinges, &self.scene.meter);
        let line = Line { axis: 1 - across, level: Range::point(level), hinges, meter };
        let ends = [rect[line.axis].lo, rect[line.axis].hi].map(|at| line.stop(feet, Range::point(at)));
        let [Some(from), Some(to)] = ends else { return Ok(None) };
        let corners = [from, to].into_iter().filter(|stop| stop.sign == Sign::Zero);
        let corners = corners.map(|stop| Change { place: line.over(stop.at), signs: [Sign::Zero; 2] });
        Ok(line.changes(feet, [from, to])?.map(|changes| changes.into_iter().chain(corners).collect()))
    }

    /// `None` if one is too near a wall to tell its side.
    fn exits(&mut self, changes: &[Change]) -> Option<Vec<Exit>> {
        let (inner, outer): (Vec<_>, Vec<_>) = changes.iter().partition(|change| self.scene.surrounds(change.place));
        let exit = |change: &Change, site: Site| {
            let ends = [Sign::Negative, Sign::Positive].map(|sign| change.signs.contains(&sign));
            Exit { place: change.place, site, ends }
        };
        let guess = (!self.scene.settings.backend.is_rigorous()).then_some(Site::Wall);
        let outer =
            outer.iter().map(|change| Some(exit(change, self.border.site(self.scene, change.place).or(guess)?)));
        let mut exits: Vec<Exit> = outer.collect::<Option<_>>()?;
        for change in inner {
            self.sketch.has_area |= change.signs.contains(&Sign::Zero);
            exits.push(exit(change, Site::Inside(self.sketch.node(change.place))));
        }
        Some(exits)
    }

    fn split(&mut self, cell: &Cell) -> Result<[Cell; 2], Reason> {
        let rect = cell.rect;
        if let Some((_, reason)) = self.border.doubts_in(rect).next()
            && size(rect) <= DOUBTFUL * size(self.scene.rect())
        {
            return Err(*reason);
        }
        let across = usize::from(rect[1].width() > rect[0].width());
        let landings = self.landings.iter().map(|&node| self.sketch.places[node]).filter(|place| meet(*place, rect));
        let marks = self.border.marks_in(rect).map(|mark| mark.place);
        let places = cell.exits.iter().map(|exit| exit.place).chain(landings).chain(marks);
        let avoided: Vec<Range> = places.map(|place| place[across]).chain(self.scene.walls[across]).collect();
        for level in cuts(rect[across]).filter(|_| !is_spent(rect[across])) {
            if !avoided.iter().any(|range| range.meets(level))
                && let Some(changes) = self.changes(&cell.feet, rect, across, level.lo)?
                && let Some(shared) = self.exits(&changes)
            {
                return Ok(cell.halves(across, level.lo, &shared));
            }
        }
        Err(Reason::Degenerate)
    }

    /// Without rigour, the guess is that all zeros in the cell are joined.
    fn give_up(&mut self, cell: &Cell, reason: Reason) {
        self.sketch.leave_undecided(self.scene.outward(cell.rect), reason);
        let nodes = Vec::from_iter(cell.nodes().chain(self.border.marks_in(cell.rect).map(|mark| mark.node)));
        if !self.scene.settings.backend.is_rigorous() && !nodes.is_empty() {
            let center = self.sketch.node([0, 1].map(|k| cell.rect[k].within(self.scene.rect()[k])));
            nodes.into_iter().for_each(|node| self.sketch.link([node, center], cell.rect));
        }
    }
}
