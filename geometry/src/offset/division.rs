//! The kept and the trimmed parts of windows on a plane curve, by exact algebra.
//!
//! The trimmed parameters of a tile are an open set. At its border the ball is tangent to the curve a second time, passes
//! the end of a tile, or has the curve's own curvature. Those events are the marks, and one rational parameter decides the
//! stretch between two. A family of second contacts, as along a slot, has no event inside: between regular tiles each is a
//! strict minimum of the distance, unless the curvatures agree.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::solver::Partition;
use verispline_kernel::{Algebraic, Enclosure, Polynomial, Rational, Reason, Sign};

use super::cell::Cell;
use super::pair::{Pair, Referee, along_other, along_own, is_empty, whole};
use super::place::Place;
use super::search::Search;
use super::sheet::{Joint, Sheet, exact};
use crate::net::overlap;

/// A parameter at which the verdict may change.
pub(super) struct Mark {
    pub(super) at: Algebraic,
    pub(super) is_kept: bool,
    /// Kept marks have the same number just if they have the same offset point.
    pub(super) class: usize,
}

/// Open cells that follow each other in one tile.
pub(super) struct Window {
    pub(super) tile: usize,
    range: Enclosure,
    /// The tiles that hold all nearest points.
    rivals: BTreeSet<usize>,
    /// In order, from one end to the other.
    pub(super) marks: Vec<Mark>,
    /// For each stretch between two marks.
    pub(super) is_kept: Vec<bool>,
    /// Whether it is an arc of the ball, so that its offset is one point.
    pub(super) is_collapsed: bool,
}

impl Window {
    fn new(sheet: &Sheet, cells: &[&Cell]) -> Window {
        let tiles = cells.iter().flat_map(|cell| &cell.rivals).map(|rival| rival.place.tile);
        let with_fans = |tile: usize| {
            let beside = [false, true].map(|upper| sheet.beyond(tile, 0, upper));
            beside.into_iter().filter(|each| each.0 == Joint::Round).map(|each| each.1).chain([tile])
        };
        let (tile, last) = (cells[0].place.tile, cells[cells.len() - 1]);
        Window {
            tile,
            range: Enclosure::new(exact(cells[0].place.rect[0][0]), exact(last.place.rect[0][1])),
            rivals: tiles.flat_map(with_fans).filter(|&other| other != tile || !sheet.tiles[tile].is_fan).collect(),
            marks: Vec::new(),
            is_kept: Vec::new(),
            is_collapsed: false,
        }
    }

    /// The place from one mark to another, rounded outward.
    pub(super) fn place(&self, from: usize, to: usize) -> Place {
        let [lo, hi] = self.marks[from].at.interval().hull(self.marks[to].at.interval()).to_doubles();
        let side = [(lo - f64::EPSILON).max(-1.0), (hi + f64::EPSILON).min(1.0)];
        Place { tile: self.tile, rect: [side, [0.0; 2]] }
    }

    /// Whether the stretches before and after a mark are there and trimmed.
    pub(super) fn trimmed_beside(&self, mark: usize) -> [bool; 2] {
        [mark.wrapping_sub(1), mark].map(|stretch| self.is_kept.get(stretch) == Some(&false))
    }

    fn sample(&self, stretch: usize) -> Rational {
        between(&self.marks[stretch].at, &self.marks[stretch + 1].at)
    }

    fn holds(&self, at: &Algebraic) -> bool {
        at.compare(self.range.lo()).is_ge() && at.compare(self.range.hi()).is_le()
    }

    /// The mark at a parameter, or else the first one past it.
    fn find(&mut self, referee: &Referee, at: &mut Algebraic) -> Result<Result<usize, usize>, Reason> {
        for (index, mark) in self.marks.iter_mut().enumerate() {
            if referee.coincide(&mut mark.at, at)? {
                return Ok(Ok(index));
            } else if at.interval().hi() < mark.at.interval().lo() {
                return Ok(Err(index));
            }
        }
        Ok(Err(self.marks.len()))
    }
}

/// A simple number well between two whose intervals are apart.
fn between(a: &Algebraic, b: &Algebraic) -> Rational {
    let (lo, hi) = (a.interval().hi(), b.interval().lo());
    let third = Rational::from(hi - lo) / 3u8;
    Enclosure::new(Rational::from(lo + &third), hi - third).simplest()
}

/// A window, and one of its stretches.
pub(super) type Stretch = [usize; 2];

pub(super) struct Division<'a> {
    search: &'a Search<'a, 2>,
    referee: &'a Referee<'a>,
    pairs: BTreeMap<[usize; 2], Pair>,
    pub(super) windows: Vec<Window>,
    /// How many marks there are. Every class is less.
    pub(super) count: usize,
}

impl<'a> Division<'a> {
    /// Of open cells. Two marks are compared only if both are among them.
    pub(super) fn new(search: &'a Search<2>, referee: &'a Referee, mut cells: Vec<&Cell>) -> Result<Self, Reason> {
        cells.sort_by(|a, b| a.place.order(&b.place));
        let windows = cells.chunk_by(|a, b| a.place.precedes(&b.place)).map(|cells| Window::new(search.sheet, cells));
        let mut division = Division { search, referee, pairs: BTreeMap::new(), windows: windows.collect(), count: 0 };
        let tiles = division.windows.iter().flat_map(|window| window.rivals.iter().chain([&window.tile]));
        for &tile in tiles.collect::<BTreeSet<_>>() {
            let heading = search.sheet.tiles[tile].heading.as_ref().ok_or(Reason::Degenerate)?;
            let [x, y] = heading.exact.each_ref().map(|each| along_own(each, &0.into()));
            if !is_empty(&referee.solve(&[&x, &y], (&[], false), vec![whole()])?) {
                return Err(Reason::Degenerate);
            }
        }
        let mut links = Vec::new();
        for window in 0..division.windows.len() {
            division.mark_events(window, &mut links)?;
        }
        (0..division.windows.len()).try_for_each(|window| division.judge(window))?;
        division.classify(&links)?;
        Ok(division)
    }

    fn prepare(&mut self, tiles: [usize; 2]) -> Result<(), Reason> {
        if !self.pairs.contains_key(&tiles) {
            self.pairs.insert(tiles, Pair::new(self.search.sheet, &self.search.tool.size, tiles)?);
        }
        Ok(())
    }

    /// The number of the mark at a parameter, which is added if it is new; `None` outside all windows.
    fn mark(&mut self, tile: usize, mut at: Algebraic) -> Result<Option<usize>, Reason> {
        let Some(window) = self.windows.iter_mut().find(|each| each.tile == tile && each.holds(&at)) else {
            return Ok(None);
        };
        let index = window.find(self.referee, &mut at)?.unwrap_or_else(|index| {
            at.refine(&exact(f64::EPSILON / 4.0));
            window.marks.insert(index, Mark { at, is_kept: false, class: self.count });
            self.count += 1;
            index
        });
        Ok(Some(window.marks[index].class))
    }

    /// `links` gains the marks that are found to have one offset point.
    fn mark_events(&mut self, index: usize, links: &mut Vec<[usize; 2]>) -> Result<(), Reason> {
        let (sheet, referee, window) = (self.search.sheet, self.referee, &mut self.windows[index]);
        let (tile, range, rivals) = (window.tile, window.range.clone(), window.rivals.clone());
        let [bend, excess] = sheet.tiles[tile].bending(&self.search.tool.size).map(|each| along_own(&each, &0.into()));
        let is_collapsed = excess.is_zero() && bend.evaluate(&[0.into()]) > 0;
        window.is_collapsed = is_collapsed;
        let zeros = |polynomial: &Polynomial, side: &Polynomial| -> Result<Vec<Algebraic>, Reason> {
            let set = referee.solve(&[polynomial], (&[side], false), vec![range.clone()])?;
            Ok(set.vertices.into_iter().flat_map(|vertex| vertex.point).collect())
        };
        let mut events = vec![range.lo().clone().into(), range.hi().clone().into()];
        events.extend(zeros(&excess, &bend)?);
        let mut contacts = Vec::new();
        for other in rivals {
            self.prepare([tile, other])?;
            if is_collapsed {
                continue;
            }
            let (pair, cell) = (&self.pairs[&[tile, other]], vec![range.clone(), whole()]);
            for end in [-1, 1].map(Rational::from) {
                events.extend(zeros(&along_own(&pair.depth, &end), &along_own(&pair.rise, &end))?);
            }
            if sheet.tiles[tile].is_fan {
                // A curve through the corner itself enters the ball as soon as it is not tangent.
                let set = referee.solve(&[&pair.way[0], &pair.way[1], &pair.turn], (&[], false), cell.clone())?;
                events.extend(set.vertices.iter().map(|vertex| vertex.point[0].clone()));
            }
            let set = referee.solve(&[&pair.depth, &pair.touch], (&[&pair.rise], false), cell)?;
            if !set.sheets.is_empty() {
                return Err(Reason::Degenerate);
            }
            for vertex in set.vertices {
                events.push(vertex.point[0].clone());
                contacts.extend(pair.face_each_other(referee, &vertex.point)?.then_some((other, vertex.point)));
            }
        }
        events.into_iter().try_for_each(|at| self.mark(tile, at).map(drop))?;
        for (other, point) in contacts {
            let marks = self.mark(tile, point[0].clone())?.zip(self.mark(other, point[1].clone())?);
            links.extend(marks.map(<[usize; 2]>::from));
        }
        Ok(())
    }

    /// A pair of tiles and a guess at a parameter inside the ball that touches at `at`. `None` proves that there is none.
    fn gouge(&self, window: &Window, at: &Rational) -> Result<Option<(&Pair, Rational)>, Reason> {
        for pair in window.rivals.iter().map(|&other| &self.pairs[&[window.tile, other]]) {
            let [rise, depth] = [&pair.rise, &pair.depth].map(|each| along_other(each, at));
            let set = self.referee.solve(&[], (&[&rise, &depth], true), vec![whole()])?;
            if let Some(edge) = set.edges.first() {
                let [mut a, mut b] = edge.ends.map(|end| set.vertices[end].point[0].clone());
                self.referee.coincide(&mut a, &mut b)?;
                return Ok(Some((
                    pair,
                    if a.interval().lo() < b.interval().lo() { between(&a, &b) } else { between(&b, &a) },
                )));
            } else if !is_empty(&set) {
                return Err(Reason::Degenerate);
            }
        }
        Ok(None)
    }

    /// For a mark with no kept stretch beside it.
    fn is_kept_alone(&self, window: &Window, mark: usize) -> Result<bool, Reason> {
        let mut at = window.marks[mark].at.clone();
        if let Some(at) = at.as_rational() {
            return Ok(self.gouge(window, at)?.is_none());
        }
        // What is inside a ball very near by is nearly always inside this one.
        at.refine(&((window.sample(mark) - window.sample(mark - 1)) >> 32u32));
        if let Some((pair, inside)) = self.gouge(window, &at.interval().simplest())? {
            let sign = |each: &Polynomial| self.referee.sign(&along_own(each, &inside), std::slice::from_ref(&at));
            if sign(&pair.rise)? == Sign::Positive && sign(&pair.depth)? == Sign::Positive {
                return Ok(false);
            }
        }
        if let Some(at) = at.as_rational() {
            return Ok(self.gouge(window, at)?.is_none());
        }
        let mut there = Polynomial::zero(2);
        at.polynomial().iter().zip(0..).for_each(|(value, power)| there.add_term(&[power, 0], value.into()));
        window.rivals.iter().try_fold(true, |is_kept, &other| {
            let (pair, cell) = (&self.pairs[&[window.tile, other]], vec![at.interval().clone(), whole()]);
            Ok(is_kept && is_empty(&self.referee.solve(&[&there], (&[&pair.rise, &pair.depth], true), cell)?))
        })
    }

    fn judge(&mut self, index: usize) -> Result<(), Reason> {
        let window = &self.windows[index];
        let stretches = (1..window.marks.len()).map(|end| Ok(self.gouge(window, &window.sample(end - 1))?.is_none()));
        let stretches = stretches.collect::<Result<Vec<bool>, Reason>>()?;
        let is_kept = |mark: usize| {
            let is_beside = stretches[mark.saturating_sub(1)..].iter().take(mark.min(1) + 1).any(|&is_kept| is_kept);
            Ok(is_beside || self.is_kept_alone(window, mark)?)
        };
        let marks = (0..window.marks.len()).map(is_kept).collect::<Result<Vec<bool>, Reason>>()?;
        let window = &mut self.windows[index];
        window.marks.iter_mut().zip(marks).for_each(|(mark, is_kept)| mark.is_kept = is_kept);
        window.is_kept = stretches;
        Ok(())
    }

    fn classify(&mut self, links: &[[usize; 2]]) -> Result<(), Reason> {
        let (mut partition, mut kept) = (Partition::new(self.count), Vec::new());
        links.iter().for_each(|&[a, b]| partition.join(a, b));
        for window in &self.windows {
            for (index, mark) in window.marks.iter().enumerate().filter(|each| each.1.is_kept) {
                let image = self.search.tool.stance::<0>(self.search.sheet, window.place(index, index)).image();
                kept.push((window.tile, mark.at.clone(), mark.class, image));
            }
        }
        for (index, (tile, at, class, image)) in kept.iter().enumerate() {
            for (other, there, other_class, _) in kept[..index].iter().filter(|each| overlap(image, &each.3)) {
                if partition.class(*class) != partition.class(*other_class) {
                    self.prepare([*tile, *other])?;
                    if self.pairs[&[*tile, *other]].share_a_centre(self.referee, &[at.clone(), there.clone()])? {
                        partition.join(*class, *other_class);
                    }
                }
            }
        }
        let marks = self.windows.iter_mut().flat_map(|window| &mut window.marks);
        marks.for_each(|mark| mark.class = partition.class(mark.class));
        Ok(())
    }

    /// The class of the mark at a point that ends a window.
    pub(super) fn class_at(&self, point: &Place) -> Option<usize> {
        let marks = self.windows.iter().filter(|window| window.tile == point.tile).flat_map(|window| &window.marks);
        let at = exact(point.rect[0][0]);
        marks.filter(|mark| mark.at.compare(&at).is_eq()).map(|mark| mark.class).next()
    }

    /// The classes of the marks at the ends of a stretch.
    pub(super) fn ends(&self, [window, stretch]: Stretch) -> [usize; 2] {
        [stretch, stretch + 1].map(|mark| self.windows[window].marks[mark].class)
    }

    /// The kept stretches whose offsets have a length. Of two with the same offset, as along a slot, only the first.
    pub(super) fn arcs(&mut self) -> Result<Vec<Stretch>, Reason> {
        let mut twins = BTreeMap::new();
        for window in 0..self.windows.len() {
            for stretch in 0..self.windows[window].is_kept.len() {
                if self.windows[window].is_kept[stretch] && !self.windows[window].is_collapsed {
                    twins.insert([window, stretch], self.twin([window, stretch])?);
                }
            }
        }
        let is_mutual = |(&own, twin): (&Stretch, &Stretch)| {
            let ([a, b], others) = (self.ends(own), self.ends(*twin));
            twins.get(twin) == Some(&own) && (others == [a, b] || others == [b, a])
        };
        let firsts = twins.iter().filter(|(own, twin)| own <= twin).map(|each| *each.0);
        if twins.iter().all(is_mutual) { Ok(firsts.collect()) } else { Err(Reason::Degenerate) }
    }

    /// The one other stretch that shares an offset point with the inside of this one, or else itself.
    fn twin(&mut self, own: Stretch) -> Result<Stretch, Reason> {
        let (window, mut twin) = (&self.windows[own[0]], own);
        let (tile, at) = (window.tile, window.sample(own[1]));
        for other in window.rivals.clone() {
            let pair = &self.pairs[&[tile, other]];
            let [depth, touch, rise] = [&pair.depth, &pair.touch, &pair.rise].map(|each| along_other(each, &at));
            let set = self.referee.solve(&[&depth, &touch], (&[&rise], false), vec![whole()])?;
            if !set.edges.is_empty() {
                return Err(Reason::Degenerate);
            }
            for mut there in set.vertices.into_iter().flat_map(|vertex| vertex.point) {
                let is_itself = other == tile && there.compare(&at).is_eq();
                if is_itself || !pair.share_a_centre(self.referee, &[at.clone().into(), there.clone()])? {
                    continue;
                }
                let window = self.windows.iter().position(|each| each.tile == other && each.holds(&there));
                let window = window.filter(|_| twin == own).ok_or(Reason::Degenerate)?;
                let next = self.windows[window].find(self.referee, &mut there)?.err().ok_or(Reason::Degenerate)?;
                twin = [window, next - 1];
                if twin == own {
                    return Err(Reason::Degenerate);
                }
            }
        }
        Ok(twin)
    }
}
