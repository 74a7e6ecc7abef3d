//! The trimmed bisector, by cutting the box into cells in which it is one arc, one crossing, or one star.
//!
//! Each wall and each cut has all its changes of sign found once, so cells share them by identity.

use std::collections::{BTreeMap, VecDeque};

use verispline_backends::Backend;
use verispline_kernel::solver::Undecided;
use verispline_kernel::{Enclosure, Meter, Rational, Reason, Sign};

use super::arc::{Frame, Rect, hull, meet, size};
use super::curve::Curve;
use super::feet::Pair;
use super::hinge::{Hinges, View};
use super::line::{self, Change, Line, STEP_WORK, Stop, cuts, is_spent, signed};
use super::network::{Link, Network, Node};
use super::wall::{Candidate, Stretch};
use super::whisker::{self, Whisker};
use super::{contact, crossing, exact};
use crate::Settings;
use crate::proximity::vector::moved;
use crate::range::Range;

/// A node on the border of a cell.
#[derive(Clone, Copy)]
struct Exit {
    node: usize,
    /// Whether a stretch of the border ends there on which `a` is nearer, and one on which `b` is. A corner of the cell
    /// within an area of zeros has neither.
    ends: [bool; 2],
}

struct Cell {
    /// The lower and upper wall along each axis. Those of the box may fall between doubles.
    walls: [[Range; 2]; 2],
    feet: Pair,
    /// At least one in each connected part of the bisector on its border.
    exits: Vec<Exit>,
}

impl Cell {
    fn rect(&self) -> Rect {
        self.walls.map(|[lo, hi]| lo.hull(hi))
    }

    fn surrounds(&self, place: Rect) -> bool {
        (0..2).all(|k| self.walls[k][0].hi < place[k].lo && place[k].hi < self.walls[k][1].lo)
    }

    /// The exits at which one curve stops being the nearer.
    fn ends(&self, side: usize) -> Vec<usize> {
        self.exits.iter().filter(|exit| exit.ends[side]).map(|exit| exit.node).collect()
    }
}

/// How to narrow the box of an end or junction.
enum Rough {
    /// On a wall along this axis, at this level, after a stretch with this sign.
    End(usize, Rational, Sign),
    /// The only common point of the curves in this cell.
    Crossing(Rect),
}

struct Search<'a> {
    curves: &'a [Curve; 2],
    region: &'a [Enclosure],
    settings: &'a Settings,
    frame: &'a Frame,
    hinges: &'a Hinges<'a>,
    meter: &'a Meter<'a>,
    whole: Pair,
    /// The box of each node, in the frame.
    places: Vec<Rect>,
    rough: Vec<(usize, Rough)>,
    /// The node of each hinge that has one.
    centers: BTreeMap<usize, usize>,
    /// The ends of whiskers that the rest of the bisector passes through.
    landings: Vec<usize>,
    /// Whether the bisector is proved to hold an area, and whether only its components are being found.
    has_area: bool,
    needs_area: bool,
    network: Network,
}

fn is_exact(settings: &Settings) -> bool {
    matches!(settings.backend, Backend::Auto | Backend::Exact)
}

pub(super) fn network(curves: &[Curve; 2], region: &[Enclosure], settings: &Settings, work: u64) -> Network {
    let hinged = is_exact(settings).then(|| contact::hinged(curves, &Meter::new(&settings.limits, work / 2)));
    let curves = hinged.as_ref().unwrap_or(curves);
    let (frame, meter) = (&Frame::new(curves), &Meter::new(&settings.limits, work));
    let hinges = &if is_exact(settings) { Hinges::new(curves, frame, meter) } else { Hinges::none(curves) };
    let mut search = Search {
        curves,
        region,
        settings,
        frame,
        hinges,
        meter,
        whole: Pair::all(curves, frame),
        places: Vec::new(),
        rough: Vec::new(),
        centers: BTreeMap::new(),
        landings: Vec::new(),
        has_area: false,
        needs_area: false,
        network: Network::default(),
    };
    match search.run() {
        Ok(()) => search.network,
        Err(reason) => Network { undecided: vec![Undecided::new(0, region.to_vec(), reason)], ..Network::default() },
    }
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Result<(), Reason> {
        let first = self.first_cell()?;
        self.add_whiskers(&first);
        let largest = size(first.rect()) / if self.settings.samples > 0 { 64.0 } else { 8.0 };
        let mut open = VecDeque::from([first]);
        while let Some(mut cell) = open.pop_front() {
            self.network.cells += 1;
            let outcome = self.meter.charge(STEP_WORK).and_then(|()| {
                cell.feet = cell.feet.narrowed(cell.rect());
                // Small cells make a smooth path, and tight boxes around it.
                let is_fine = size(cell.rect()) <= largest || cell.exits.iter().all(|exit| exit.ends == [false; 2]);
                if is_fine && self.settle(&cell) { Ok(None) } else { self.split(&cell).map(Some) }
            });
            match outcome {
                Ok(halves) => open.extend(halves.into_iter().flatten()),
                Err(Reason::Degenerate) if self.settle(&cell) => {}
                Err(reason) => self.give_up(&cell, reason),
            }
        }
        if self.has_area {
            self.network.sheets.extend(self.places.first().map(|_| [0, 0]));
        } else if self.needs_area {
            return Err(Reason::Degenerate);
        } else if self.settings.backend.is_rigorous() {
            std::mem::take(&mut self.rough).into_iter().for_each(|(node, rough)| self.narrow(node, &rough));
        }
        Ok(())
    }

    fn node(&mut self, place: Rect) -> usize {
        let (bounds, estimate) = (self.frame.outward(place, self.region), self.frame.estimate(place));
        self.network.nodes.push(Node { bounds, estimate });
        self.places.push(place);
        self.places.len() - 1
    }

    fn node_in(&mut self, bounds: Vec<Enclosure>) -> usize {
        let node = self.node(self.frame.rect(&bounds));
        self.network.nodes[node].bounds = bounds;
        node
    }

    fn center(&mut self, hinge: usize) -> usize {
        if !self.centers.contains_key(&hinge) {
            let node = self.node_in(self.hinges.all[hinge].point.iter().map(Enclosure::point).collect());
            self.centers.insert(hinge, node);
        }
        self.centers[&hinge]
    }

    fn link(&mut self, ends: [usize; 2], rect: Rect) {
        self.network.links.push(Link { ends, enclosure: self.frame.outward(rect, self.region), inner: Vec::new() });
    }

    fn line(&self, axis: usize, level: Range) -> Line<'a> {
        Line { axis, level, hinges: self.hinges, meter: self.meter }
    }

    fn exit(&mut self, Change { place, signs }: &Change) -> Exit {
        Exit { node: self.node(*place), ends: [Sign::Negative, Sign::Positive].map(|sign| signs.contains(&sign)) }
    }

    fn first_cell(&mut self) -> Result<Cell, Reason> {
        let ends = [0, 1].map(|k| [self.region[k].lo(), self.region[k].hi()]);
        let walls = [0, 1].map(|k| ends[k].map(|end| self.frame.inward(k, end)));
        if walls.iter().any(|[lo, hi]| is_spent(lo.hull(*hi))) {
            return Err(Reason::Precision);
        }
        let feet = self.whole.narrowed(walls.map(|[lo, hi]| lo.hull(hi)));
        let (mut signs, mut exits) = ([[Sign::Zero; 2]; 2], Vec::new());
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let place = [walls[0][i], walls[1][j]];
            signs[i][j] = self.corner(&feet, place, [i, j])?;
            if signs[i][j] == Sign::Zero {
                exits.push(Exit { node: self.node(place), ends: [false; 2] });
            }
        }
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let stop = |end: usize| Stop {
                at: walls[axis][end],
                sign: if axis == 0 { signs[end][side] } else { signs[side][end] },
            };
            let (wall, may_guess) = (self.line(axis, walls[1 - axis][side]), !self.settings.backend.is_rigorous());
            let mut decide = |feet: &Pair, rect, signs| self.graze(feet, rect, signs, [axis, side]).is_some();
            for change in wall.changes(&feet, [stop(0), stop(1)], Some(&mut decide), may_guess)? {
                let exit = self.exit(&change);
                self.has_area |= change.signs.contains(&Sign::Zero) && !self.needs_area;
                self.rough.push((exit.node, Rough::End(axis, ends[1 - axis][side].clone(), change.signs[0])));
                exits.push(exit);
            }
        }
        Ok(Cell { walls, feet, exits })
    }

    /// Proves that a stretch of a wall has at most one zero, and that the bisector is one curve there. Without a change
    /// of sign that curve touches the wall: from inside it just goes on, and from outside it leaves an isolated point.
    fn graze(&mut self, feet: &Pair, rect: Rect, signs: [Sign; 2], [axis, side]: [usize; 2]) -> Option<()> {
        let is_plain = is_exact(self.settings) && !signs.contains(&Sign::Zero);
        let rises_inward = feet.gradient()[1 - axis].is_positive().filter(|_| is_plain)? == (side == 0);
        let (range, level) =
            (self.frame.outward(rect, self.region), [self.region[1 - axis].lo(), self.region[1 - axis].hi()][side]);
        let stretch = Stretch { axis, level, range: &range[axis] };
        let candidate = stretch.candidate(self.curves, feet, self.meter).ok()?;
        match candidate {
            _ if signs != [signed(rises_inward); 2] => {}
            Candidate::None => {}
            Candidate::Irrational => return None,
            Candidate::Rational(point) => {
                // A corner that is a zero has been dealt with.
                if [range[axis].lo(), range[axis].hi()].contains(&&point[axis]) {
                    return None;
                } else if exact::sign(self.curves, &feet.0, &point, self.meter).ok()? == Sign::Zero {
                    self.node_in(point.map(Enclosure::point).into());
                }
            }
        }
        Some(())
    }

    /// The sign that stands for a corner of the box.
    ///
    /// A zero there is an isolated point if `F` has one sign along both walls, and takes that sign. Otherwise it is an
    /// end, which either sign hands to exactly one of the walls. On the rim of an area it stays zero.
    fn corner(&mut self, feet: &Pair, place: Rect, sides: [usize; 2]) -> Result<Sign, Reason> {
        if let Some(sign) = line::sign(feet, place, self.hinges) {
            self.has_area |= sign == Sign::Zero;
            return Ok(sign);
        }
        let (feet, point) =
            (feet.of_point(place), [0, 1].map(|k| [self.region[k].lo(), self.region[k].hi()][sides[k]].clone()));
        let sign = match self.settings.backend {
            Backend::Auto | Backend::Exact => exact::sign(self.curves, &feet.0, &point, self.meter)?,
            Backend::F64 => Sign::Positive,
            _ => return Err(Reason::Degenerate),
        };
        if sign != Sign::Zero {
            return Ok(sign);
        } else if self.hinges.may_have_whisker(&feet) {
            return Err(Reason::Degenerate);
        }
        // Feet that are as short as rounding errors show no direction from a hinge.
        let around = place.map(|side| side + Range { lo: -1e-7, hi: 1e-7 });
        let view = self.hinges.view(&self.whole.narrowed(around), around).filter(|view| view.sign().is_none());
        let rises = |k: usize| feet.gradient()[k].is_positive().or_else(|| view.as_ref()?.rises(k));
        if view.as_ref().is_some_and(View::has_pointed_hinge) {
            self.needs_area = true;
            return Ok(Sign::Zero);
        }
        let [along_x, along_y] = [0, 1].map(|k| rises(k).map(|rises| rises == (sides[k] == 0)));
        let (along_x, along_y) = along_x.zip(along_y).ok_or(Reason::Degenerate)?;
        if along_x == along_y {
            self.node_in(point.map(Enclosure::point).into());
        }
        Ok(signed(along_x))
    }

    fn is_narrow(&self, bounds: &[Enclosure]) -> bool {
        // Half, to leave room for printing.
        bounds.iter().all(|side| side.width() * 2u32 <= side.least_magnitude().max(1.into()) * &self.settings.tolerance)
    }

    fn add_whiskers(&mut self, first: &Cell) {
        for (index, hinge) in self.hinges.all.iter().enumerate() {
            for (normal, side) in hinge.star.iter().flat_map(|star| star.whiskers()) {
                let Some(range) = whisker::clipped(&hinge.point, &normal, self.region) else { continue };
                let is_narrow = |end: &[Enclosure]| {
                    self.is_narrow(end) && size(self.frame.rect(end)) < 1e-12 * size(first.rect()).max(1.0)
                };
                let found =
                    Whisker::new((self.curves, self.hinges), (hinge, &normal, side), &range, is_narrow, self.meter);
                if let Err(reason) =
                    found.and_then(|found| found.map_or(Ok(()), |own| self.add_whisker(index, own, first)))
                {
                    let [from, to] = [range.lo(), range.hi()].map(|share| moved(&hinge.point, share, &normal));
                    let bounds = from.iter().zip(&to).map(|(from, to)| Enclosure::new(from, to)).collect();
                    self.network.undecided.push(Undecided::new(0, bounds, reason));
                }
            }
        }
    }

    fn add_whisker(
        &mut self,
        hinge: usize,
        Whisker { start, end, lands }: Whisker,
        first: &Cell,
    ) -> Result<(), Reason> {
        let is_rooted = start == self.hinges.all[hinge].point;
        let is_landing_clear = !lands || end.as_ref().is_some_and(|end| first.surrounds(self.frame.rect(end)));
        if !is_landing_clear || (is_rooted && !first.surrounds(self.hinges.all[hinge].at)) {
            return Err(Reason::Degenerate);
        }
        let start = if is_rooted {
            self.center(hinge)
        } else {
            self.node_in(start.into_iter().map(Enclosure::point).collect())
        };
        if let Some(end) = end.map(|end| self.node_in(end)) {
            self.link([start, end], hull(self.places[start], self.places[end]));
            self.landings.extend(lands.then_some(end));
        }
        Ok(())
    }

    fn give_up(&mut self, cell: &Cell, reason: Reason) {
        self.network.undecided.push(Undecided::new(0, self.frame.outward(cell.rect(), self.region), reason));
        if !self.settings.backend.is_rigorous() && !cell.exits.is_empty() {
            let center = self.node(cell.rect());
            self.join(cell, Some(center));
        }
    }

    /// Records that the bisector in the cell is connected, through a node if there is one.
    fn join(&mut self, cell: &Cell, center: Option<usize>) {
        let mut rims: Vec<Vec<usize>> = vec![cell.ends(0), cell.ends(1)];
        rims.dedup();
        for rim in rims {
            match (center, &rim[..]) {
                (Some(center), _) => rim.iter().for_each(|&exit| self.link([exit, center], cell.rect())),
                (None, &[from, to]) => self.link([from, to], cell.rect()),
                (None, _) => {}
            }
        }
        if cell.exits.iter().any(|exit| exit.ends != [true; 2]) {
            let nodes: Vec<usize> = cell.exits.iter().map(|exit| exit.node).chain(center).collect();
            self.network.sheets.extend(nodes.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }

    /// Records the bisector in the cell, if it is of a simple kind.
    ///
    /// Where the sign of `F` is monotone in some direction, each part of the bisector reaches the border, and two parts
    /// have a chord of one sign between them. So it is connected if the border has at most one stretch of each sign.
    fn settle(&mut self, cell: &Cell) -> bool {
        let (rect, counts) = (cell.rect(), [0, 1].map(|side| cell.ends(side).len()));
        let landings: Vec<usize> = self.landings.iter().copied().filter(|&end| meet(self.places[end], rect)).collect();
        let view = self.hinges.view(&cell.feet, rect);
        let inside =
            view.iter().flat_map(|view| &view.shared).copied().find(|&own| cell.surrounds(self.hinges.all[own].at));
        let is_connected = counts.iter().all(|&count| count <= 2)
            && (cell.feet.is_monotone() || view.as_ref().is_some_and(|view| self.is_monotone(view, inside)));
        if (is_connected && landings.len() < 2) || (cell.exits.is_empty() && cell.feet.excludes(rect)) {
            self.join(cell, landings.first().copied());
            return true;
        } else if !landings.is_empty() {
            return false;
        }
        if let Some((index, hinge)) = inside.map(|index| (index, &self.hinges.all[index]))
            && hinge.star.as_ref().is_some_and(|star| star.explains(&cell.feet, hinge.joints, rect, counts))
        {
            self.has_area |= hinge.is_pointed;
            let center = self.center(index);
            self.join(cell, Some(center));
            return true;
        }
        let exits: Vec<Rect> = cell.exits.iter().map(|exit| self.places[exit.node]).collect();
        let is_candidate = exits.len() == 4 && counts == [4; 2];
        let Some(place) = is_candidate.then(|| crossing::find(&cell.feet, &self.whole, self.curves, &exits)).flatten()
        else {
            return false;
        };
        let center = self.node(place);
        self.rough.push((center, Rough::Crossing(rect)));
        self.join(cell, Some(center));
        true
    }

    /// Beside a pointed hinge the zeros may be thick, which is only allowed once they are known to be so somewhere. They
    /// are if the hinge is `inside`, since the line that parts the feet leaves no other way through it.
    fn is_monotone(&mut self, view: &View, inside: Option<usize>) -> bool {
        if let Some(sign) = view.sign() {
            self.has_area |= sign == Sign::Zero;
            return true;
        }
        let is_monotone = view.is_monotone();
        self.has_area |= is_monotone && inside.is_some_and(|hinge| self.hinges.all[hinge].is_pointed);
        is_monotone && (self.has_area || !view.has_pointed_hinge())
    }

    fn split(&mut self, cell: &Cell) -> Result<[Cell; 2], Reason> {
        let rect = cell.rect();
        let across = usize::from(rect[1].width() > rect[0].width());
        for level in cuts(rect[across]).filter(|_| !is_spent(rect[across])) {
            let mut marks = cell.exits.iter().map(|exit| exit.node).chain(self.landings.iter().copied());
            if marks.any(|node| self.places[node][across].meets(level)) {
                continue;
            }
            let line = self.line(1 - across, level);
            let [Some(from), Some(to)] = cell.walls[line.axis].map(|at| line.stop(&cell.feet, at)) else { continue };
            let mut changes = match line.changes(&cell.feet, [from, to], None, false) {
                Err(Reason::Degenerate) => continue,
                other => other?,
            };
            let corners = [from, to].into_iter().filter(|stop| stop.sign == Sign::Zero);
            changes.extend(corners.map(|stop| Change { place: line.over(stop.at), signs: [Sign::Zero; 2] }));
            self.has_area |= changes.iter().any(|change| change.signs.contains(&Sign::Zero));
            let shared: Vec<Exit> = changes.iter().map(|change| self.exit(change)).collect();
            return Ok([0, 1].map(|half| {
                let mut walls = cell.walls;
                walls[across][1 - half] = level;
                let own =
                    cell.exits.iter().filter(|exit| (self.places[exit.node][across].lo > level.hi) == (half == 1));
                Cell { walls, feet: cell.feet.clone(), exits: own.chain(&shared).copied().collect() }
            }));
        }
        Err(Reason::Degenerate)
    }

    /// Brings the box of a node within the tolerance, by exact algebra if doubles did not.
    fn narrow(&mut self, node: usize, rough: &Rough) {
        let mut bounds = self.network.nodes[node].bounds.clone();
        if let Rough::End(axis, level, _) = rough {
            bounds[1 - axis] = Enclosure::point(level);
        }
        let feet = || self.whole.narrowed(self.places[node]);
        let meter = Meter::new(&self.settings.limits, self.settings.limits.work.unwrap_or(super::WORK));
        let narrowed = match rough {
            _ if self.is_narrow(&bounds) => Ok(bounds.clone()),
            _ if !is_exact(self.settings) => Err(Reason::Precision),
            Rough::End(axis, _, before) => {
                let is_narrow = |bounds: &[Enclosure]| self.is_narrow(bounds);
                exact::change(self.curves, &feet(), bounds.clone(), (*axis, *before), is_narrow, &meter)
            }
            Rough::Crossing(cell) => {
                let cell = self.frame.outward(*cell, self.region);
                let is_fit = |found: &[Enclosure]| {
                    let is_inside = cell.iter().zip(found).all(|(side, own)| side.encloses(own));
                    let is_elsewhere = bounds.iter().zip(found).any(|(side, own)| !side.meets(own));
                    (is_elsewhere || (is_inside && self.is_narrow(found))).then_some(!is_elsewhere)
                };
                contact::crossing(self.curves, &feet(), is_fit, &meter)
            }
        };
        match narrowed {
            Ok(narrowed) => self.network.nodes[node].bounds = narrowed,
            Err(reason) => self.network.undecided.push(Undecided::new(0, bounds, reason)),
        }
    }
}
