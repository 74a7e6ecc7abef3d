//! Where something that the curves share is nearest, `F` and its slopes vanish. So its sign and its monotony are read
//! from the feet instead.
//!
//! As a point moves in some direction, its nearest point never moves against that. If the feet of `a` alone come first
//! in that direction, then the common ones, and then those of `b` alone, the sign never turns back.

use std::collections::BTreeSet;

use verispline_kernel::Sign;

use super::arc::{Arc, Rect, are_one_sided, dot, minus, unit};
use super::curve::{point_on, turned};
use super::feet::Pair;
use super::hinge::Hinges;

use crate::range::Range;

/// Feet that hold all nearest points of the two curves together, but for a hinge that is nearest along a whisker. The
/// distances to them differ with the sign of `F`, and on a whisker with the sign that `F` has beside it.
pub(super) struct View<'a> {
    hinges: &'a Hinges<'a>,
    feet: Pair,
    /// The hinges that are among the feet on both curves.
    pub(super) shared: Vec<usize>,
    /// The pieces of each curve that have feet, and whose twins have too.
    overlap: [BTreeSet<usize>; 2],
}

/// An arc or a joint.
struct Part {
    bounds: Rect,
    /// The shared hinge that it is or starts from, and its tangents away from there.
    root: Option<(usize, Vec<Rect>)>,
}

impl<'a> View<'a> {
    pub(super) fn new(hinges: &'a Hinges<'a>, feet: Pair) -> Self {
        View { hinges, shared: hinges.shared(&feet), overlap: hinges.overlap(&feet), feet }
    }

    fn has_overlap(&self) -> bool {
        !self.overlap[0].is_empty()
    }

    /// Whether a point of both curves may be nearest.
    pub(super) fn has_common_foot(&self) -> bool {
        self.has_overlap() || !self.shared.is_empty()
    }

    /// Whether the zeros may hold an area within the box.
    pub(super) fn may_be_thick(&self) -> bool {
        self.has_overlap() || self.shared.iter().any(|&hinge| self.hinges.all[hinge].has_wedge)
    }

    /// The sign throughout the box, if it follows from a curve having no feet of its own. Zero holds around the box too.
    pub(super) fn sign(&self) -> Option<Sign> {
        let is_empty = |side: usize| self.feet.0[side].boxes().next().is_none();
        let is_common = |side: usize| {
            let feet = &self.feet.0[side];
            feet.arcs.iter().all(|arc| self.overlap[side].contains(&arc.piece))
                && feet.corners.iter().all(|corner| self.shared_at(side, corner.joint).is_some())
        };
        match () {
            () if is_empty(0) => Some(Sign::Positive),
            () if is_empty(1) => Some(Sign::Negative),
            () => (0..2).all(is_common).then_some(Sign::Zero),
        }
    }

    fn shared_at(&self, side: usize, joint: usize) -> Option<usize> {
        self.hinges.of_joint(side, joint).filter(|hinge| self.shared.contains(hinge))
    }

    /// The shared hinge at which an arc ends, and its tangents away from there.
    fn root(&self, side: usize, arc: &Arc) -> Option<(usize, Vec<Rect>)> {
        let joints = self.hinges.curves[side].pieces[arc.piece].joints;
        let mut ends = (0..2).filter(|&end| arc.span[end] == end as f64);
        let (end, hinge) = ends.find_map(|end| Some((end, self.shared_at(side, joints[end])?)))?;
        Some((hinge, arc.tangents().map(|tangent| if end == 0 { tangent } else { tangent.map(|x| -x) }).collect()))
    }

    /// Without overlap: vectors whose sums with factors that are not negative hold `b − hinge` and `hinge − a` for all
    /// feet. Such a sum needs a factor above zero unless the foot is a shared hinge. An arc from the second one is
    /// measured from there.
    fn spokes(&self) -> Vec<Rect> {
        let (center, mut spokes) = (self.hinges.all[self.shared[0]].at, Vec::new());
        for (side, feet) in self.feet.0.iter().enumerate() {
            let mut add = |vector: Rect| spokes.push(if side == 1 { vector } else { vector.map(|x| -x) });
            for arc in &feet.arcs {
                match self.root(side, arc) {
                    Some((_, tangents)) => tangents.into_iter().for_each(&mut add),
                    None => arc.controls().for_each(|point| add(minus(point, center))),
                }
            }
            let others = feet.corners.iter().filter(|corner| self.shared_at(side, corner.joint).is_none());
            others.for_each(|corner| add(minus(corner.at, center)));
        }
        spokes
    }

    /// The feet of one curve that are common, or the others.
    fn parts(&self, side: usize, are_common: bool) -> Vec<Part> {
        let feet = &self.feet.0[side];
        let arcs = feet.arcs.iter().filter(|arc| self.overlap[side].contains(&arc.piece) == are_common);
        let corners = feet.corners.iter().map(|corner| Part {
            bounds: corner.at,
            root: self.shared_at(side, corner.joint).map(|hinge| (hinge, Vec::new())),
        });
        let arcs = arcs.map(|arc| Part { bounds: arc.bounds, root: self.root(side, arc) });
        arcs.chain(corners.filter(|part| part.root.is_some() == are_common)).collect()
    }

    /// With overlap: such vectors for the steps from the feet of `a` alone to the common ones, and on to those of `b`.
    fn steps(&self) -> Vec<Rect> {
        let (layers, mut steps) = ([self.parts(0, false), self.parts(0, true), self.parts(1, false)], Vec::new());
        for pair in layers.windows(2) {
            for (from, to) in pair[0].iter().flat_map(|from| pair[1].iter().map(move |to| (from, to))) {
                match (&from.root, &to.root) {
                    (Some((own, back)), Some((other, on))) if own == other => {
                        steps.extend(back.iter().map(|tangent| tangent.map(|x| -x)).chain(on.iter().copied()));
                    }
                    _ => steps.push(minus(to.bounds, from.bounds)),
                }
            }
        }
        steps
    }

    /// Whether a sign that is not constant never turns back along an axis. It rests at zero only where a common foot
    /// is nearest.
    pub(super) fn is_monotone_along(&self, axis: usize) -> bool {
        let direction = point_on(axis, 1.0, 0.0).map(Range::point);
        match self.shared[..] {
            _ if self.has_overlap() => are_aligned(&self.steps(), direction),
            [] => self.feet.gradient()[axis].is_positive().is_some(),
            [_] => are_aligned(&self.spokes(), direction),
            _ => false,
        }
    }

    /// Whether the same holds along some direction.
    pub(super) fn is_monotone(&self) -> bool {
        match self.shared[..] {
            _ if self.has_overlap() => are_one_sided(&self.steps()),
            [] => self.feet.is_monotone(),
            [_] => are_one_sided(&self.spokes()),
            [first, second] => {
                let [from, to] = [first, second].map(|hinge| &self.hinges.all[hinge].point);
                are_aligned(&self.spokes(), unit(&turned(&[0, 1].map(|k| (&to[k] - &from[k]).into()))))
            }
            _ => false,
        }
    }
}

/// Whether there are vectors, and all point along a direction or all against it.
fn are_aligned(vectors: &[Rect], direction: Rect) -> bool {
    let mut signs = vectors.iter().map(|&vector| dot(vector, direction).is_positive());
    signs.next().flatten().is_some_and(|first| signs.all(|sign| sign == Some(first)))
}
