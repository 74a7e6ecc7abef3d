//! The places on a wall or cut where the sign of `F` changes.

use std::collections::VecDeque;

use verispline_kernel::{Meter, Reason, Sign};

use super::arc::Rect;
use super::feet::Pair;
use super::hinge::Hinges;
use crate::range::Range;

/// Where a cut is tried, as shares of the side. None is a simple fraction, since input is often symmetric.
const SHARES: [f64; 4] = [0.493_271_548_6, 0.541_836_207_9, 0.437_918_463_2, 0.618_033_988_7];
/// The work of examining one box, in the units of [`Meter`].
pub(super) const STEP_WORK: u64 = 50_000;
/// The most stretches of one line that are examined.
const LINE_STEPS: usize = 4000;
/// A zero's box is not narrowed further.
const NARROW: f64 = 1e-13;

/// A stretch of a wall that is open at this width, against its place, goes to exact algebra, and so many times at most.
const SHORT: f64 = 1e-5;
const CONSULTATIONS: usize = 24;

/// Whether it proves that a box on a wall, with these feet and these signs at its ends, has at most one zero.
pub(super) type Decide<'a> = &'a mut dyn FnMut(&Pair, Rect, [Sign; 2]) -> bool;

/// A point of a line, and the sign of `F` there.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) at: Range,
    pub(super) sign: Sign,
}

/// A box on a line within which the sign goes from one value to another without turning back.
pub(super) struct Change {
    pub(super) place: Rect,
    pub(super) signs: [Sign; 2],
}

/// The points whose coordinate across `axis` is `level`.
pub(super) struct Line<'a> {
    pub(super) axis: usize,
    pub(super) level: Range,
    pub(super) hinges: &'a Hinges<'a>,
    pub(super) meter: &'a Meter<'a>,
}

/// Whether doubles can no longer tell the parts of a range apart.
pub(super) fn is_spent(side: Range) -> bool {
    side.width() <= 1e-12 * side.abs().hi.max(1.0) || !side.width().is_finite()
}

pub(super) fn cuts(side: Range) -> impl Iterator<Item = Range> {
    SHARES.into_iter().map(move |share| Range::point(side.lo + share * side.width()))
}

pub(super) fn signed(is_positive: bool) -> Sign {
    if is_positive { Sign::Positive } else { Sign::Negative }
}

/// The sign at a point of the box that the feet belong to. It is zero only inside an area of zeros.
pub(super) fn sign(feet: &Pair, point: Rect, hinges: &Hinges) -> Option<Sign> {
    let feet = feet.of_point(point);
    feet.values(point).is_positive().map(signed).or_else(|| hinges.view(&feet, point)?.sign())
}

impl Line<'_> {
    pub(super) fn over(&self, stretch: Range) -> Rect {
        if self.axis == 0 { [stretch, self.level] } else { [self.level, stretch] }
    }

    pub(super) fn stop(&self, feet: &Pair, at: Range) -> Option<Stop> {
        Some(Stop { at, sign: sign(feet, self.over(at), self.hinges)? })
    }

    /// All changes between two points. On a `wall`, which cannot be moved, it tries longer, and with `may_guess` passes
    /// over what it cannot prove.
    pub(super) fn changes(
        &self,
        feet: &Pair,
        stops: [Stop; 2],
        mut wall: Option<Decide>,
        may_guess: bool,
    ) -> Result<Vec<Change>, Reason> {
        let (mut open, mut found, mut steps) = (VecDeque::from([(feet.clone(), stops)]), Vec::new(), 0);
        let (is_wall, mut consulted) = (wall.is_some(), 0);
        while let Some((feet, [from, to])) = open.pop_front() {
            self.meter.charge(STEP_WORK)?;
            steps += 1;
            let (stretch, signs, changes) = (from.at.hull(to.at), [from.sign, to.sign], from.sign != to.sign);
            let rect = self.over(stretch);
            let feet = feet.narrowed(rect);
            if feet.gradient()[self.axis].is_positive().is_some() {
                found.extend(changes.then(|| Change { place: self.over(self.narrow(feet, stretch)), signs }));
                continue;
            } else if self
                .hinges
                .view(&feet, rect)
                .is_some_and(|view| view.sign().is_some() || view.rises(self.axis).is_some())
            {
                self.bisect(&feet, [from, to], &mut found)?;
                continue;
            } else if !changes && feet.excludes(rect) {
                continue;
            }
            let is_short = stretch.width() < SHORT * stretch.abs().hi.max(1.0);
            if let Some(decide) = wall.as_mut().filter(|_| is_short && consulted < CONSULTATIONS) {
                consulted += 1;
                if decide(&feet, rect, signs) {
                    found.extend(changes.then_some(Change { place: rect, signs }));
                    continue;
                }
            }
            let is_open = !is_spent(stretch) && steps < if is_wall { 10 * LINE_STEPS } else { LINE_STEPS };
            match cuts(stretch).filter(|_| is_open).find_map(|at| self.stop(&feet, at)) {
                Some(middle) => open.extend([(feet.clone(), [from, middle]), (feet, [middle, to])]),
                None if may_guess => found.extend(changes.then_some(Change { place: rect, signs })),
                None => return Err(Reason::Degenerate),
            }
        }
        Ok(found)
    }

    /// Newton's method in intervals, on a stretch that holds one zero.
    fn narrow(&self, mut feet: Pair, mut stretch: Range) -> Range {
        let mut slope = feet.gradient()[self.axis];
        loop {
            let (middle, before) = (Range::point(stretch.middle()), stretch.width());
            stretch = stretch.within(middle - feet.value(self.over(middle)) / slope);
            if stretch.width() >= 0.75 * before || stretch.width() < NARROW {
                return stretch;
            }
            feet = feet.narrowed(self.over(stretch));
            slope = slope.within(feet.gradient()[self.axis]);
        }
    }

    /// The changes on a stretch along which the sign does not turn back.
    fn bisect(&self, feet: &Pair, [from, to]: [Stop; 2], found: &mut Vec<Change>) -> Result<(), Reason> {
        if from.sign == to.sign {
            return Ok(());
        }
        self.meter.charge(STEP_WORK / 4)?;
        let stretch = from.at.hull(to.at);
        let feet = feet.narrowed(self.over(stretch));
        let is_inside = |at: &Range| stretch.width() >= NARROW && from.at.hi < at.lo && at.hi < to.at.lo;
        let Some(middle) = cuts(stretch).filter(is_inside).find_map(|at| self.stop(&feet, at)) else {
            found.push(Change { place: self.over(stretch), signs: [from.sign, to.sign] });
            return Ok(());
        };
        self.bisect(&feet, [from, middle], found)?;
        self.bisect(&feet, [middle, to], found)
    }
}
