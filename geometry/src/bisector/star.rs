//! The arms that leave a point of both curves, in their order around it.

use std::cmp::Ordering;

use verispline_kernel::{Enclosure, Meter, Polynomial, Rational};

use super::arc::{Arc, Frame, Rect, cross, distance_squared, dot, minus, size};
use super::curve::{Curve, Piece, Vector, skew, turned};
use super::feet::Pair;
use crate::proximity::vector;
use crate::range::Range;

const MAX_ARMS: usize = 16;
/// Arms are not cut shorter than this, in the frame, and not more often.
const SHORTEST: f64 = 1e-9;
const ROUNDS: usize = 120;
const ARM_WORK: u64 = 200_000;

/// The start of a piece, seen from one of its ends.
struct Arm {
    /// Which curve.
    side: usize,
    piece: usize,
    end: usize,
    /// The share of the piece's parameters that it has.
    reach: f64,
    leaving: Vector,
    /// Its own parameter starts at the centre.
    own: Piece,
    arc: Arc,
}

/// Arms whose tangents each stay within `atan ¼` of their first, and that share only the centre.
pub(super) struct Star {
    at: Rect,
    /// Counter-clockwise.
    arms: Vec<Arm>,
    /// Each arm gets this far in its first direction.
    radius: f64,
}

/// Whether some direction has a positive product with every vector. The widest gap between their angles guesses it.
pub(super) fn are_one_sided(vectors: &[Rect]) -> bool {
    let mut angles: Vec<f64> = vectors.iter().map(|[x, y]| y.middle().atan2(x.middle())).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
    let Some(gap) = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))) else { return true };
    let (sine, cosine) = gap[0].midpoint(gap[1]).sin_cos();
    vectors.iter().all(|&each| dot(each, [-cosine, -sine].map(Range::point)).lo > 0.0)
}

/// A box around the vector at length 1.
pub(super) fn unit(vector: &Vector) -> Rect {
    let length = vector::squared(vector);
    vector.each_ref().map(|x| Range::of(&(x.clone().square() / &length)).sqrt() * Range::of(&x.clone().signum()))
}

fn are_alike(a: &Vector, b: &Vector) -> bool {
    skew(a, b).is_zero() && vector::dot(a, b).is_positive()
}

/// Whether the directions lie in an open half-plane, so that the centre is nearest to a whole wedge.
pub(super) fn is_pointed(directions: &[Vector]) -> bool {
    let is_first =
        |first: &Vector| directions.iter().all(|each| skew(first, each).is_positive() || are_alike(first, each));
    directions.is_empty() || directions.iter().any(is_first)
}

impl Arm {
    fn new(side: usize, (piece, end): (usize, usize), reach: f64, curves: &[Curve; 2], frame: &Frame) -> Option<Arm> {
        let stop = Rational::from_f64(reach).map(|reach| if end == 0 { reach } else { 1u32 - reach })?;
        let own = curves[side].pieces[piece].between(&end.into(), &stop);
        Some(Arm { side, piece, end, reach, leaving: own.leaving(0), arc: Arc::whole(piece, &own, frame), own })
    }

    fn is_narrow(&self) -> bool {
        let first = unit(&self.leaving);
        self.arc.tangents().all(|each| (dot(first, each) - cross(first, each).abs() * Range::point(4.0)).lo > 0.0)
    }

    /// Holds `κ|κ|` for the curvature `κ` all along it.
    fn bend(&self) -> Option<Enclosure> {
        let [x, y] = self.own.velocity();
        let range = |each: &Polynomial| each.range(&[Enclosure::new(0, 1)]);
        let turn = range(&(&(&x * &y.derivative(0)) - &(&y * &x.derivative(0))));
        let turn = Enclosure::new(turn.lo().clone().abs() * turn.lo(), turn.hi().clone().abs() * turn.hi());
        if turn == Enclosure::point(0) {
            return Some(turn);
        }
        let speed = Some(range(&(&x.power(2) + &y.power(2)))).filter(|speed| speed.lo().is_positive())?.power(3);
        Some(
            &(&turn * &range(&self.own.weight).power(4))
                * &Enclosure::new(speed.lo().clone().recip(), speed.hi().clone().recip()),
        )
    }

    /// Arms that start alike are apart if one bends more throughout, and others if a line parts their tangents.
    fn is_apart(&self, other: &Arm) -> bool {
        if are_alike(&self.leaving, &other.leaving) {
            return self.bend().zip(other.bend()).is_some_and(|(own, other)| !own.meets(&other));
        }
        are_one_sided(&Vec::from_iter(self.arc.tangents().chain(other.arc.tangents().map(|each| each.map(|x| -x)))))
    }

    fn turning(&self, other: &Arm) -> Ordering {
        let is_below = |[x, y]: &Vector| y.is_negative() || (y.is_zero() && x.is_negative());
        (is_below(&self.leaving).cmp(&is_below(&other.leaving)))
            .then_with(|| skew(&other.leaving, &self.leaving).cmp0())
            .then_with(|| self.bend().cmp(&other.bend()))
    }

    fn holds(&self, side: usize, arc: &Arc) -> bool {
        let is_near = if self.end == 0 { arc.span[1] <= self.reach } else { 1.0 - arc.span[0] <= self.reach };
        side == self.side && arc.piece == self.piece && is_near
    }
}

impl Star {
    /// `None` without arms, and where two of them osculate.
    pub(super) fn new(curves: &[Curve; 2], joints: [usize; 2], at: Rect, frame: &Frame, meter: &Meter) -> Option<Star> {
        let ends = (0..2).flat_map(|side| curves[side].joints[joints[side]].ends.iter().map(move |&end| (side, end)));
        let arms = ends.take(MAX_ARMS + 1).map(|(side, end)| Arm::new(side, end, 0.5, curves, frame));
        let mut arms: Vec<Arm> =
            arms.collect::<Option<_>>().filter(|arms: &Vec<Arm>| (1..=MAX_ARMS).contains(&arms.len()))?;
        let is_pointed = is_pointed(&Vec::from_iter(arms.iter().map(|arm| arm.leaving.clone())));
        for _ in 0..ROUNDS {
            meter.charge(ARM_WORK * arms.len() as u64).ok()?;
            let are_apart = || (0..arms.len()).all(|i| (0..i).all(|j| arms[i].is_apart(&arms[j])));
            let leave_wedge = || are_one_sided(&Vec::from_iter(arms.iter().flat_map(|arm| arm.arc.tangents())));
            if arms.iter().all(Arm::is_narrow) && (!is_pointed || leave_wedge()) && are_apart() {
                arms.sort_by(Arm::turning);
                let extent = |arm: &Arm| dot(minus(frame.place(&arm.own.at(&1.into())), at), unit(&arm.leaving)).lo;
                let radius = arms.iter().map(extent).fold(f64::INFINITY, f64::min);
                return (radius > 0.0).then_some(Star { at, arms, radius });
            }
            let longest = arms.iter().map(|arm| size(arm.arc.bounds)).fold(0.0, f64::max);
            if longest < SHORTEST {
                return None;
            }
            for arm in arms.iter_mut().filter(|arm| size(arm.arc.bounds) >= 0.5 * longest) {
                *arm = Arm::new(arm.side, (arm.piece, arm.end), 0.5 * arm.reach, curves, frame)?;
            }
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
        let own = self.sectors().filter(move |(a, b, _)| a.side == b.side && is_straight(a, b));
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
    /// arms of different curves has a branch, and any further part of the bisector would have exits of its own.
    pub(super) fn explains(&self, pair: &Pair, joints: [usize; 2], rect: Rect, exits: [usize; 2]) -> bool {
        let mut expected = [0, 0];
        for (a, b, is_last) in self.sectors() {
            if a.side != b.side {
                expected = expected.map(|count| count + 1);
            } else if skew(&a.leaving, &b.leaving).is_negative() || (is_last && are_alike(&a.leaving, &b.leaving)) {
                expected[a.side] += 2;
            }
        }
        let is_on_arms = |side: usize| {
            pair.0[side].corners.iter().all(|corner| corner.joint == joints[side])
                && pair.0[side].arcs.iter().all(|arc| self.arms.iter().any(|arm| arm.holds(side, arc)))
        };
        exits == expected && 2.0 * distance_squared(rect, self.at).sqrt().hi < self.radius && (0..2).all(is_on_arms)
    }
}
