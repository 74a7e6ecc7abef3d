//! The places on a line where the sign of `F` changes.

use std::collections::VecDeque;

use verispline_kernel::{Meter, Reason, Sign};

use super::arc::Rect;
use super::curve::point_on;
use super::feet::Pair;
use super::hinge::Hinges;
use crate::range::Range;

/// Where a cut is tried, as shares of the side. None is a simple fraction, since input is often symmetric.
pub(super) const SHARES: [f64; 4] = [0.493_271_548_6, 0.541_836_207_9, 0.437_918_463_2, 0.618_033_988_7];
/// The work of examining one box, in the units of [`Meter`].
pub(super) const STEP_WORK: u64 = 50_000;
/// The most stretches of one line that are examined.
const LINE_STEPS: usize = 4000;
/// A zero's box is not narrowed further.
const NARROW: f64 = 1e-13;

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

fn signed(is_positive: bool) -> Sign {
    if is_positive { Sign::Positive } else { Sign::Negative }
}

impl Line<'_> {
    pub(super) fn over(&self, stretch: Range) -> Rect {
        point_on(self.axis, stretch, self.level)
    }

    /// The sign at a point of the box that the feet belong to. It is zero only inside a stretch of zeros.
    pub(super) fn stop(&self, feet: &Pair, at: Range) -> Option<Stop> {
        let point = self.over(at);
        let sign_of = |feet: Pair| {
            feet.values(point).is_positive().map(signed).or_else(|| self.hinges.view(&feet, point)?.sign())
        };
        let sign = feet.sharpening(point).find_map(sign_of)?;
        Some(Stop { at, sign })
    }

    /// All changes between two points; `None` if they cannot be told.
    pub(super) fn changes(&self, feet: &Pair, stops: [Stop; 2]) -> Result<Option<Vec<Change>>, Reason> {
        let (mut open, mut found, mut steps) = (VecDeque::from([(feet.clone(), stops)]), Vec::new(), 0);
        while let Some((feet, [from, to])) = open.pop_front() {
            self.meter.charge(STEP_WORK)?;
            steps += 1;
            let stretch = from.at.hull(to.at);
            let feet = feet.narrowed(self.over(stretch));
            if let Some(changes) = self.plain_changes(&feet, [from, to])? {
                found.extend(changes);
                continue;
            }
            let mut tries = cuts(stretch).filter(|_| !is_spent(stretch) && steps < LINE_STEPS);
            let Some(middle) = tries.find_map(|at| self.stop(&feet, at)) else { return Ok(None) };
            open.extend([(feet.clone(), [from, middle]), (feet, [middle, to])]);
        }
        Ok(Some(found))
    }

    /// The changes between two points, if the feet of that stretch show that it is monotone or has no zero.
    pub(super) fn plain_changes(&self, feet: &Pair, [from, to]: [Stop; 2]) -> Result<Option<Vec<Change>>, Reason> {
        let (stretch, signs, changes) = (from.at.hull(to.at), [from.sign, to.sign], from.sign != to.sign);
        let mut found = Vec::new();
        if feet.gradient()[self.axis].is_positive().is_some() {
            found.extend(changes.then(|| Change { place: self.over(self.narrow(feet.clone(), stretch)), signs }));
        } else if self.never_turns_back(feet, stretch) {
            self.bisect(feet, [from, to], &mut found)?;
        } else if changes || !feet.excludes(self.over(stretch)) {
            return Ok(None);
        }
        Ok(Some(found))
    }

    /// Whether the sign is proved to be monotone on a stretch near something that the curves share.
    pub(super) fn never_turns_back(&self, feet: &Pair, stretch: Range) -> bool {
        let view = self.hinges.view(feet, self.over(stretch));
        view.is_some_and(|view| view.sign().is_some() || view.is_monotone_along(self.axis))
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
