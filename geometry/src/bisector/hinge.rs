//! The joints that the curves share. Where such a hinge is nearest, `F` and its slopes vanish, so its sign and its
//! monotony are read from the feet instead.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::{Meter, Sign};

use super::arc::{Frame, Rect, dot, minus};
use super::curve::{Curve, Vector, turned};
use super::feet::{Feet, Pair};
use super::star::{Star, are_one_sided, is_pointed, unit};
use crate::range::Range;

pub(super) struct Hinge {
    pub(super) point: Vector,
    pub(super) at: Rect,
    /// Its number on each curve.
    pub(super) joints: [usize; 2],
    /// Whether it is nearest to a wedge beside it, unless a curve passes through it once more.
    pub(super) is_pointed: bool,
    pub(super) star: Option<Star>,
}

pub(super) struct Hinges<'a> {
    curves: &'a [Curve; 2],
    pub(super) all: Vec<Hinge>,
    /// For each curve, the hinge at each joint that is one.
    numbers: [BTreeMap<usize, usize>; 2],
}

/// Feet that hold all nearest points of the two curves together, but for a hinge that is nearest along a whisker. The
/// distances to them differ with the sign of `F`, and on a whisker with the sign that `F` has beside it.
pub(super) struct View<'a> {
    hinges: &'a Hinges<'a>,
    feet: Pair,
    /// The hinges that are among the feet on both curves.
    pub(super) shared: Vec<usize>,
}

impl Hinge {
    pub(super) fn has_whisker(&self) -> bool {
        self.star.iter().any(|star| star.whiskers().next().is_some())
    }
}

impl<'a> Hinges<'a> {
    pub(super) fn none(curves: &'a [Curve; 2]) -> Self {
        Hinges { curves, all: Vec::new(), numbers: Default::default() }
    }

    pub(super) fn new(curves: &'a [Curve; 2], frame: &Frame, meter: &Meter) -> Self {
        let on_b: BTreeMap<&Vector, usize> = curves[1].joints.iter().map(|joint| &joint.at).zip(0..).collect();
        let mut hinges = Hinges::none(curves);
        for (index, joint) in curves[0].joints.iter().enumerate() {
            let Some(joints) = on_b.get(&joint.at).map(|&other| [index, other]) else { continue };
            let leaving = |side: usize| {
                curves[side].joints[joints[side]]
                    .ends
                    .iter()
                    .map(move |&(piece, end)| curves[side].pieces[piece].leaving(end))
            };
            let (at, is_pointed) = (frame.place(&joint.at), is_pointed(&Vec::from_iter((0..2).flat_map(leaving))));
            (0..2).for_each(|side| _ = hinges.numbers[side].insert(joints[side], hinges.all.len()));
            let star = Star::new(curves, joints, at, frame, meter);
            hinges.all.push(Hinge { point: joint.at.clone(), at, joints, is_pointed, star });
        }
        hinges
    }

    fn among(&self, side: usize, feet: &Feet) -> BTreeSet<usize> {
        feet.corners.iter().filter_map(|corner| self.numbers[side].get(&corner.joint).copied()).collect()
    }

    /// Whether a point with these feet may lie on a whisker.
    pub(super) fn may_have_whisker(&self, pair: &Pair) -> bool {
        self.among(0, &pair.0[0]).intersection(&self.among(1, &pair.0[1])).any(|&hinge| self.all[hinge].has_whisker())
    }

    /// `None` if no foot is at a hinge or on a piece that ends at one.
    pub(super) fn view(&'a self, pair: &Pair, rect: Rect) -> Option<View<'a>> {
        let mut near = BTreeSet::new();
        for (side, feet) in pair.0.iter().enumerate().filter(|_| !self.all.is_empty()) {
            let ends = feet.arcs.iter().flat_map(|arc| self.curves[side].pieces[arc.piece].joints);
            near.extend(ends.filter_map(|joint| self.numbers[side].get(&joint).copied()).chain(self.among(side, feet)));
        }
        let mut feet = near.first().map(|_| pair.clone())?;
        for hinge in near.iter().map(|&index| &self.all[index]) {
            hinge.star.iter().for_each(|star| star.reduce(&mut feet, hinge.joints, rect));
        }
        let shared = Vec::from_iter(&self.among(0, &feet.0[0]) & &self.among(1, &feet.0[1]));
        Some(View { hinges: self, feet, shared })
    }
}

impl View<'_> {
    /// The sign throughout the box, if it follows from a curve having no feet but hinges. Zero holds around the box too.
    pub(super) fn sign(&self) -> Option<Sign> {
        let [a, b] = [0, 1].map(|side| {
            let feet = &self.feet.0[side];
            feet.arcs.is_empty() && feet.corners.len() == self.hinges.among(side, feet).len()
        });
        let is_empty = |side: usize| self.feet.0[side].boxes().next().is_none();
        match () {
            () if is_empty(0) => Some(Sign::Positive),
            () if is_empty(1) => Some(Sign::Negative),
            () if a && b => Some(Sign::Zero),
            () if a != b && self.shared.is_empty() => Some(if a { Sign::Positive } else { Sign::Negative }),
            () => None,
        }
    }

    pub(super) fn has_pointed_hinge(&self) -> bool {
        self.shared.iter().any(|&hinge| self.hinges.all[hinge].is_pointed)
    }

    /// Vectors whose sums with factors that are not negative hold `b − hinge` and `hinge − a` for all feet. Such a sum
    /// needs a factor above zero unless the foot is a shared hinge. An arc from the second one is measured from there.
    fn spokes(&self) -> Vec<Rect> {
        let (center, mut spokes) = (self.hinges.all[self.shared[0]].at, Vec::new());
        for (side, feet) in self.feet.0.iter().enumerate() {
            let is_shared = |joint: usize| self.shared.iter().any(|&own| self.hinges.all[own].joints[side] == joint);
            let mut add = |vector: Rect, is_outward: bool| {
                spokes.push(if is_outward == (side == 1) { vector } else { vector.map(|x| -x) });
            };
            for arc in &feet.arcs {
                let joints = self.hinges.curves[side].pieces[arc.piece].joints;
                match (0..2).find(|&end| arc.span[end] == end as f64 && is_shared(joints[end])) {
                    Some(end) => arc.tangents().for_each(|tangent| add(tangent, end == 0)),
                    None => arc.controls().for_each(|point| add(minus(point, center), true)),
                }
            }
            let others = feet.corners.iter().filter(|corner| !is_shared(corner.joint));
            others.for_each(|corner| add(minus(corner.at, center), true));
        }
        spokes
    }

    /// Whether the sign rises or falls along a direction, if a line across that parts the feet.
    fn rises_across(&self, direction: Rect) -> Option<bool> {
        let mut signs = self.spokes().into_iter().map(|spoke| dot(spoke, direction).is_positive());
        let first = signs.next()?;
        first.filter(|_| signs.all(|sign| sign == first))
    }

    /// Whether the sign never falls along an axis, or never rises. It rests at zero only where a hinge is nearest.
    pub(super) fn rises(&self, axis: usize) -> Option<bool> {
        match self.shared[..] {
            [] => self.feet.gradient()[axis].is_positive(),
            [_] => self.rises_across([0, 1].map(|k| Range::point(f64::from(u8::from(k == axis))))),
            _ => None,
        }
    }

    /// Whether the same holds along some direction. The line that parts the feet passes through the shared hinges.
    pub(super) fn is_monotone(&self) -> bool {
        match self.shared[..] {
            [] => self.feet.is_monotone(),
            [_] => are_one_sided(&self.spokes()),
            [first, second] => {
                let [from, to] = [first, second].map(|hinge| &self.hinges.all[hinge].point);
                self.rises_across(unit(&turned(&[0, 1].map(|k| (&to[k] - &from[k]).into())))).is_some()
            }
            _ => false,
        }
    }
}
