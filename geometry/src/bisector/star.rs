//! The arms that leave a point of both curves, in their order around it.

use verispline_kernel::{Meter, Reason};

use super::arc::{Arc, Frame, Rect, are_one_sided, cross, distance_squared, dot, minus, size, unit};
use super::arm::Arm;
use super::curve::{Vector, are_alike, is_pointed, skew, turned};
use super::feet::Pair;
use super::hinge::Hinges;
use crate::range::Range;

const MAX_ARMS: usize = 16;
/// Arms are not cut shorter than this, in the frame, and not more often.
const SHORTEST: f64 = 1e-9;
const ROUNDS: usize = 120;
const ARM_WORK: u64 = 200_000;

/// Arms whose tangents each stay within `atan ¼` of their first, and that share only the centre.
pub(super) struct Star {
    at: Rect,
    /// Counter-clockwise.
    arms: Vec<Arm>,
    /// Each arm gets this far in its first direction.
    radius: f64,
}

/// The place of each arm around the centre; `None` unless all are proved apart.
fn ranks(arms: &[Arm], meter: &Meter) -> Result<Option<Vec<usize>>, Reason> {
    let mut ranks = vec![0; arms.len()];
    for (i, j) in (0..arms.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let Some(is_first) = arms[i].precedes(&arms[j], meter)? else { return Ok(None) };
        ranks[if is_first { j } else { i }] += 1;
    }
    Ok(Some(ranks))
}

impl Star {
    /// `None` if no curve has an arm of its own, and where two arms overlap without being twins. Of twins, the one on
    /// `a` stands for both.
    pub(super) fn new(hinges: &Hinges, joints: [usize; 2], at: Rect, frame: &Frame, meter: &Meter) -> Option<Star> {
        let is_shared = |side: usize, piece: usize| hinges.twins[side].contains_key(&piece);
        let ends =
            (0..2).flat_map(|side| hinges.curves[side].joints[joints[side]].ends.iter().map(move |&end| (side, end)));
        let ends = Vec::from_iter(ends.filter(|&(side, (piece, _))| side == 0 || !is_shared(side, piece)));
        if ends.len() > MAX_ARMS || ends.iter().all(|&(side, (piece, _))| is_shared(side, piece)) {
            return None;
        }
        let arm =
            |(side, end): (usize, (usize, usize))| Arm::new(side, end, is_shared(side, end.0), hinges.curves, frame);
        let mut arms = Vec::from_iter(ends.into_iter().map(arm));
        let is_pointed = is_pointed(&Vec::from_iter(arms.iter().map(|arm| arm.leaving.clone())));
        for _ in 0..ROUNDS {
            meter.charge(ARM_WORK * arms.len() as u64).ok()?;
            let leave_wedge = || are_one_sided(&Vec::from_iter(arms.iter().flat_map(|arm| arm.arc.tangents())));
            if arms.iter().all(Arm::is_narrow)
                && (!is_pointed || leave_wedge())
                && let Some(ranks) = ranks(&arms, meter).ok()?
            {
                let mut ranked = Vec::from_iter(ranks.into_iter().zip(arms));
                ranked.sort_by_key(|(rank, _)| *rank);
                let arms = Vec::from_iter(ranked.into_iter().map(|(_, arm)| arm));
                let extent = |arm: &Arm| dot(minus(frame.place(&arm.own.at(&1.into())), at), unit(&arm.leaving)).lo;
                let radius = arms.iter().map(extent).fold(f64::INFINITY, f64::min);
                return (radius > 0.0).then_some(Star { at, arms, radius });
            }
            let longest = arms.iter().map(|arm| size(arm.arc.bounds)).fold(0.0, f64::max);
            if longest < SHORTEST {
                return None;
            }
            arms.iter_mut().filter(|arm| size(arm.arc.bounds) >= 0.5 * longest).for_each(|arm| arm.halve(frame));
        }
        None
    }

    /// Each arm with the next, and whether that is the first again.
    fn sectors(&self) -> impl Iterator<Item = (&Arm, &Arm, bool)> {
        let count = self.arms.len();
        (0..count).map(move |k| (&self.arms[k], &self.arms[(k + 1) % count], k + 1 == count))
    }

    /// The normals along which the centre is nearest while one curve is nearer on both sides, each with that curve.
    pub(super) fn whiskers(&self) -> impl Iterator<Item = (Vector, usize)> {
        let is_straight =
            |a: &Arm, b: &Arm| skew(&a.leaving, &b.leaving).is_zero() && !are_alike(&a.leaving, &b.leaving);
        let own = self.sectors().filter(move |(a, b, _)| !a.is_shared && a.owner() == b.owner() && is_straight(a, b));
        own.map(|(arm, ..)| (turned(&arm.leaving), arm.side))
    }

    /// Whether the box is within half a right angle of a direction from the centre.
    fn faces(&self, rect: Rect, direction: &Vector) -> bool {
        let (offset, direction) = (minus(rect, self.at), unit(direction));
        (dot(direction, offset) - cross(direction, offset).abs()).lo > 0.0
    }

    /// Drops the arcs that another arm hides from the box, and beside a whisker the farther curve's joint.
    pub(super) fn reduce(&self, pair: &mut Pair, joints: [usize; 2], rect: Rect) {
        let limit = Range::point(self.radius).square().lo;
        for (right, left, _) in self.sectors().filter(|(a, b, is_last)| !is_last && are_alike(&a.leaving, &b.leaving)) {
            let normal = turned(&right.leaving);
            for (arm, normal) in [(right, normal.clone()), (left, normal.map(|x| -x))] {
                if self.faces(rect, &normal) {
                    let is_hidden =
                        |arc: &Arc| arm.holds(arm.side, arc) && distance_squared(arc.bounds, self.at).hi < limit;
                    pair.0[arm.side].arcs.retain(|arc| !is_hidden(arc));
                }
            }
        }
        for (_, side) in self.whiskers().filter(|(normal, _)| self.faces(rect, normal)) {
            pair.0[1 - side].corners.retain(|corner| corner.joint != joints[1 - side]);
        }
    }

    /// Whether the bisector in a cell around the centre is connected to it, with one branch for each exit. `exits`
    /// counts the ends of the stretches of the border on which each curve is nearer.
    ///
    /// The feet of a point are on the two arms beside it, and `F` is monotone between two arms. So each sector between
    /// arms of different owners has a branch or rim, and any further part of the bisector would have exits of its own.
    pub(super) fn explains(
        &self,
        hinges: &Hinges,
        pair: &Pair,
        joints: [usize; 2],
        rect: Rect,
        exits: [usize; 2],
    ) -> bool {
        let mut expected = [0, 0];
        for (a, b, is_last) in self.sectors() {
            let is_reflex =
                skew(&a.leaving, &b.leaving).is_negative() || (is_last && are_alike(&a.leaving, &b.leaving));
            if a.owner() != b.owner() || is_reflex {
                [a, b].into_iter().filter_map(Arm::owner).for_each(|side| expected[side] += 1);
            }
        }
        // Where a twin on `b` holds a nearest point, so does the one on `a`.
        let is_held = |side: usize, arc: &Arc| {
            (side == 1 && hinges.twins[1].contains_key(&arc.piece)) || self.arms.iter().any(|arm| arm.holds(side, arc))
        };
        let is_on_arms = |side: usize| {
            pair.0[side].corners.iter().all(|corner| corner.joint == joints[side])
                && pair.0[side].arcs.iter().all(|arc| is_held(side, arc))
        };
        exits == expected && 2.0 * distance_squared(rect, self.at).sqrt().hi < self.radius && (0..2).all(is_on_arms)
    }
}
