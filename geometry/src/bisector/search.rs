//! The trimmed bisector, by cutting the box into cells in which it is one arc or one crossing.
//!
//! Each wall and each cut has all its zeros found once, and proved to be simple, so cells share them by identity.

use std::collections::VecDeque;

use verispline_backends::Backend;
use verispline_kernel::solver::Undecided;
use verispline_kernel::{Enclosure, Meter, Reason, Sign};

use super::arc::{Frame, Rect, size};
use super::curve::Curve;
use super::feet::Pair;
use super::network::{Link, Network, Node};
use super::{crossing, exact};
use crate::Settings;
use crate::range::Range;

/// Where a cut is tried, as shares of the side. None is a simple fraction, since input is often symmetric.
const SHARES: [f64; 4] = [0.493_271_548_6, 0.541_836_207_9, 0.437_918_463_2, 0.618_033_988_7];
/// The work of examining one box, in the units of [`Meter`].
const STEP_WORK: u64 = 50_000;

/// The most stretches of one line that are examined.
const LINE_STEPS: usize = 4000;

struct Cell {
    /// The lower and upper wall along each axis. Those of the box may fall between doubles.
    walls: [[Range; 2]; 2],
    feet: Pair,
    /// All zeros on its border, as nodes.
    exits: Vec<usize>,
}

/// A point of a line, and whether `F` is positive there.
#[derive(Clone, Copy)]
struct Stop {
    at: Range,
    is_positive: bool,
}

/// The points whose coordinate across `axis` is `level`.
#[derive(Clone, Copy)]
struct Line {
    axis: usize,
    level: Range,
}

impl Line {
    fn over(self, stretch: Range) -> Rect {
        if self.axis == 0 { [stretch, self.level] } else { [self.level, stretch] }
    }
}

struct Search<'a> {
    curves: &'a [Curve; 2],
    region: &'a [Enclosure],
    settings: &'a Settings,
    frame: Frame,
    whole: Pair,
    meter: Meter<'a>,
    /// The box of each node, in the frame.
    places: Vec<Rect>,
    network: Network,
}

pub(super) fn network(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings, work: u64) -> Network {
    let frame = Frame::new(curves);
    let whole = Pair::all(curves, &frame);
    let meter = Meter::new(&settings.limits, work);
    let mut search =
        Search { curves, region, settings, frame, whole, meter, places: Vec::new(), network: Network::default() };
    match search.first_cell() {
        Ok(cell) => search.run(cell),
        Err(reason) => {
            search.network = Network::default();
            search.network.undecided.push(Undecided::new(0, region.to_vec(), reason));
        }
    }
    search.network
}

/// Whether doubles can no longer tell the parts of a range apart.
fn is_spent(side: Range) -> bool {
    side.width() <= 1e-12 * side.abs().hi.max(1.0) || !side.width().is_finite()
}

fn cut_at(side: Range, share: f64) -> Range {
    Range::point(side.lo + share * side.width())
}

impl Search<'_> {
    fn node(&mut self, place: Rect) -> usize {
        let (bounds, estimate) = (self.frame.outward(place, self.region), self.frame.estimate(place));
        self.network.nodes.push(Node { bounds, estimate });
        self.places.push(place);
        self.places.len() - 1
    }

    fn link(&mut self, ends: [usize; 2], rect: Rect) {
        self.network.links.push(Link { ends, enclosure: self.frame.outward(rect, self.region), inner: Vec::new() });
    }

    fn first_cell(&mut self) -> Result<Cell, Reason> {
        let walls = [0, 1].map(|k| [self.region[k].lo(), self.region[k].hi()].map(|end| self.frame.inward(k, end)));
        if walls.iter().any(|[lo, hi]| is_spent(lo.hull(*hi))) {
            return Err(Reason::Precision);
        }
        let feet = self.whole.narrowed(walls.map(|[lo, hi]| lo.hull(hi)));
        let mut signs = [[false; 2]; 2];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            signs[i][j] = self.corner(&feet, [walls[0][i], walls[1][j]], [i, j])?;
        }
        let mut exits = Vec::new();
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let stop = |end: usize| Stop {
                at: walls[axis][end],
                is_positive: if axis == 0 { signs[end][side] } else { signs[side][end] },
            };
            for place in self.zeros(&feet, Line { axis, level: walls[1 - axis][side] }, [stop(0), stop(1)], true)? {
                exits.push(self.node(place));
            }
        }
        Ok(Cell { walls, feet, exits })
    }

    /// The sign that stands for a corner of the box.
    ///
    /// A zero there is an isolated point if `F` has one sign along both walls, and takes that sign. Otherwise it is an
    /// end, which either sign hands to exactly one of the walls.
    fn corner(&mut self, feet: &Pair, place: Rect, sides: [usize; 2]) -> Result<bool, Reason> {
        let feet = feet.of_point(place);
        if let Some(is_positive) = feet.values(place).is_positive() {
            return Ok(is_positive);
        }
        let sign = match self.settings.backend {
            Backend::Auto | Backend::Exact => {
                let point = [0, 1].map(|k| [self.region[k].lo(), self.region[k].hi()][sides[k]].clone());
                exact::sign(self.curves, &feet.0, &point, &self.meter)?
            }
            Backend::F64 => return Ok(true),
            _ => return Err(Reason::Degenerate),
        };
        if sign != Sign::Zero {
            return Ok(sign == Sign::Positive);
        }
        let [along_x, along_y] = [0, 1].map(|k| feet.gradient()[k].is_positive().map(|rises| rises == (sides[k] == 0)));
        let (along_x, along_y) = along_x.zip(along_y).ok_or(Reason::Degenerate)?;
        if along_x == along_y {
            self.node(place);
        }
        Ok(along_x)
    }

    /// Boxes around all zeros between two points of a line, at each of which `F` is strictly monotone along it.
    ///
    /// On a wall, `f64` passes over what it cannot prove.
    fn zeros(&self, feet: &Pair, line: Line, stops: [Stop; 2], is_wall: bool) -> Result<Vec<Rect>, Reason> {
        let may_guess = is_wall && !self.settings.backend.is_rigorous();
        let (mut open, mut found, mut steps) = (VecDeque::from([(feet.clone(), stops)]), Vec::new(), 0);
        while let Some((feet, [from, to])) = open.pop_front() {
            self.meter.charge(STEP_WORK)?;
            steps += 1;
            let stretch = from.at.hull(to.at);
            let (rect, changes) = (line.over(stretch), from.is_positive != to.is_positive);
            let feet = feet.narrowed(rect);
            if feet.gradient()[line.axis].is_positive().is_some() {
                found.extend(changes.then(|| line.over(self.narrow(feet, line, stretch))));
                continue;
            } else if !changes && feet.excludes(rect) {
                continue;
            }
            let stop = |share: &f64| {
                let at = cut_at(stretch, *share);
                feet.value(line.over(at)).is_positive().map(|is_positive| Stop { at, is_positive })
            };
            let is_open = !is_spent(stretch) && steps < if is_wall { 10 * LINE_STEPS } else { LINE_STEPS };
            match SHARES.iter().filter(|_| is_open).find_map(stop) {
                Some(middle) => open.extend([(feet.clone(), [from, middle]), (feet, [middle, to])]),
                None if may_guess => found.extend(changes.then_some(rect)),
                None => return Err(Reason::Degenerate),
            }
        }
        Ok(found)
    }

    /// Newton's method in intervals, on a stretch that holds one zero.
    fn narrow(&self, mut feet: Pair, line: Line, mut stretch: Range) -> Range {
        let mut slope = feet.gradient()[line.axis];
        loop {
            let (middle, before) = (Range::point(stretch.middle()), stretch.width());
            stretch = stretch.within(middle - feet.value(line.over(middle)) / slope);
            if stretch.width() >= 0.75 * before || stretch.width() < 1e-13 {
                return stretch;
            }
            feet = feet.narrowed(line.over(stretch));
            slope = slope.within(feet.gradient()[line.axis]);
        }
    }

    fn run(&mut self, first: Cell) {
        let extent = size(first.walls.map(|[lo, hi]| lo.hull(hi)));
        let largest = extent / if self.settings.samples > 0 { 64.0 } else { 8.0 };
        let mut open = VecDeque::from([first]);
        while let Some(mut cell) = open.pop_front() {
            self.network.cells += 1;
            let rect = cell.walls.map(|[lo, hi]| lo.hull(hi));
            let outcome = self.meter.charge(STEP_WORK).and_then(|()| {
                cell.feet = cell.feet.narrowed(rect);
                // Small cells make a smooth path, and tight boxes around it.
                let is_fine = size(rect) <= largest || cell.exits.is_empty();
                if is_fine && self.settle(&cell, rect) { Ok(None) } else { self.split(&cell, rect).map(Some) }
            });
            match outcome {
                Ok(halves) => open.extend(halves.into_iter().flatten()),
                Err(Reason::Degenerate) if self.settle(&cell, rect) => {}
                Err(reason) => self.give_up(&cell, rect, reason),
            }
        }
    }

    fn give_up(&mut self, cell: &Cell, rect: Rect, reason: Reason) {
        self.network.undecided.push(Undecided::new(0, self.frame.outward(rect, self.region), reason));
        if !self.settings.backend.is_rigorous() && !cell.exits.is_empty() {
            let center = self.node(rect);
            cell.exits.iter().for_each(|&exit| self.link([exit, center], rect));
        }
    }

    /// Records the bisector in the cell, if it is of a simple kind.
    ///
    /// Where `F` is strictly monotone in some direction, its zeros are disjoint arcs, each with two exits.
    fn settle(&mut self, cell: &Cell, rect: Rect) -> bool {
        match cell.exits[..] {
            [] => return cell.feet.is_monotone() || cell.feet.excludes(rect),
            [from, to] if cell.feet.is_monotone() => self.link([from, to], rect),
            [_, _, _, _] => {
                let exits: Vec<Rect> = cell.exits.iter().map(|&exit| self.places[exit]).collect();
                let Some(place) = crossing::find(&cell.feet, &self.whole, self.curves, &exits) else { return false };
                let center = self.node(place);
                cell.exits.iter().for_each(|&exit| self.link([exit, center], rect));
            }
            _ => return false,
        }
        true
    }

    fn split(&mut self, cell: &Cell, rect: Rect) -> Result<[Cell; 2], Reason> {
        let across = usize::from(rect[1].width() > rect[0].width());
        for share in SHARES.into_iter().filter(|_| !is_spent(rect[across])) {
            let line = Line { axis: 1 - across, level: cut_at(rect[across], share) };
            if cell.exits.iter().any(|&exit| self.places[exit][across].meets(line.level)) {
                continue;
            }
            let stop =
                |at: Range| cell.feet.value(line.over(at)).is_positive().map(|is_positive| Stop { at, is_positive });
            let [Some(from), Some(to)] = cell.walls[line.axis].map(stop) else { continue };
            let places = match self.zeros(&cell.feet, line, [from, to], false) {
                Err(Reason::Degenerate) => continue,
                other => other?,
            };
            let shared: Vec<usize> = places.into_iter().map(|place| self.node(place)).collect();
            return Ok([0, 1].map(|half| {
                let mut walls = cell.walls;
                walls[across][1 - half] = line.level;
                let own =
                    cell.exits.iter().filter(|&&exit| (self.places[exit][across].lo > line.level.hi) == (half == 1));
                Cell { walls, feet: cell.feet.clone(), exits: own.chain(&shared).copied().collect() }
            }));
        }
        Err(Reason::Degenerate)
    }
}
