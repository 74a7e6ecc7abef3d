//! The parts of a curve that hold all its nearest points to the points of a box.

use std::collections::BTreeSet;
use std::rc::Rc;

use verispline_kernel::Rational;

use super::arc::{Arc, Corner, Frame, Rect, distance_squared, dot, hull, minus, size};
use super::curve::Curve;
use crate::range::Range;

/// Arcs are halved until there are so many, unless they are tiny.
const ENOUGH: usize = 8;
/// Near a centre of curvature many arcs stay, and halving ends here.
const MOST: usize = 256;

/// Rounding errors are as large as an arc of this size.
const FINEST: f64 = 4e-15;

/// Never empty, except in a view from a hinge. A nearest point is a joint, or has its normal through the box.
#[derive(Clone)]
pub(super) struct Feet {
    pub(super) arcs: Vec<Rc<Arc>>,
    pub(super) corners: Vec<Rc<Corner>>,
}

impl Feet {
    fn all(curve: &Curve, frame: &Frame) -> Feet {
        let arcs = curve.pieces.iter().enumerate().map(|(index, piece)| Rc::new(Arc::whole(index, piece, frame)));
        let corners = (0..curve.joints.len()).map(|joint| Rc::new(Corner::new(joint, curve, frame)));
        Feet { arcs: arcs.collect(), corners: corners.collect() }
    }

    /// The feet of a box within the one that these belong to. Arcs below `finest` are left whole.
    pub(super) fn narrowed(&self, rect: Rect, finest: f64) -> Feet {
        let mut feet = self.clone();
        loop {
            feet.prune(rect);
            let largest =
                feet.arcs.iter().filter(|arc| !arc.is_least()).map(|arc| size(arc.bounds)).fold(0.0, f64::max);
            let count = feet.arcs.len();
            if largest <= finest || count >= MOST || (count >= ENOUGH && largest <= size(rect)) {
                return feet;
            }
            for arc in std::mem::take(&mut feet.arcs) {
                if arc.is_least() || size(arc.bounds) < 0.5 * largest {
                    feet.arcs.push(arc);
                } else {
                    feet.arcs.extend(arc.halves());
                }
            }
        }
    }

    /// The feet of a point, or of a box that is as small as rounding leaves it.
    pub(super) fn of_point(&self, point: Rect) -> Feet {
        self.narrowed(point, size(point).max(FINEST))
    }

    fn prune(&mut self, rect: Rect) {
        self.arcs.retain(|arc| arc.may_face(rect));
        self.corners.retain(|corner| corner.may_face(rect));
        let center = rect.map(|side| Range::point(side.middle()));
        let rivals = self.points().map(|point| (distance_squared(point, center).hi, point));
        let Some((_, rival)) = rivals.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let (reach, from_rival) = (distance_squared(rival, rect).hi, minus(rect, rival));
        // |x − a|² − |x − c|² = (c − a)·((x − a) + (x − c)).
        let may_win = |part: Rect| {
            let from_part = minus(rect, part);
            let lead = dot(minus(rival, part), [from_part[0] + from_rival[0], from_part[1] + from_rival[1]]);
            lead.lo <= 0.0 && distance_squared(part, rect).lo <= reach
        };
        self.arcs.retain(|arc| may_win(arc.bounds));
        self.corners.retain(|corner| may_win(corner.at));
    }

    /// Boxes around some points of the curve.
    fn points(&self) -> impl Iterator<Item = Rect> + '_ {
        self.arcs.iter().map(|arc| arc.start()).chain(self.corners.iter().map(|corner| corner.at))
    }

    /// Boxes that cover the feet.
    pub(super) fn boxes(&self) -> impl Iterator<Item = Rect> + '_ {
        self.arcs.iter().map(|arc| arc.bounds).chain(self.corners.iter().map(|corner| corner.at))
    }

    pub(super) fn pieces(&self) -> BTreeSet<usize> {
        self.arcs.iter().map(|arc| arc.piece).collect()
    }

    /// The pieces, each with a range of parameters that neighbouring arcs fill.
    pub(super) fn runs(&self) -> impl Iterator<Item = (usize, Range)> + '_ {
        let runs = self.arcs.chunk_by(|a, b| a.piece == b.piece && a.span[1] == b.span[0]);
        runs.map(|run| (run[0].piece, Range { lo: run[0].span[0], hi: run[run.len() - 1].span[1] }))
    }

    pub(super) fn bounds(&self) -> Rect {
        self.boxes().reduce(hull).expect("every point has a nearest one")
    }

    /// The squared distances from the curve to the points of the box.
    pub(super) fn distance_squared(&self, rect: Rect) -> Range {
        let lo = self.boxes().map(|part| distance_squared(part, rect).lo).fold(f64::INFINITY, f64::min);
        Range { lo, hi: self.points().map(|point| distance_squared(point, rect).hi).fold(f64::INFINITY, f64::min) }
    }
}

/// The feet on both curves. They bound `F = d(x, a)² − d(x, b)²`, whose slopes are means of `2(b − a)` over the feet.
#[derive(Clone)]
pub(super) struct Pair(pub(super) [Feet; 2]);

impl Pair {
    pub(super) fn all(curves: &[Curve; 2], frame: &Frame) -> Pair {
        Pair(curves.each_ref().map(|curve| Feet::all(curve, frame)))
    }

    /// These whole curves, for the points of a line along an axis.
    pub(super) fn on_line(&self, curves: &[Curve; 2], frame: &Frame, axis: usize, level: &Rational) -> Pair {
        let mut pair = self.clone();
        for (feet, curve) in pair.0.iter_mut().zip(curves) {
            let ends = curve.joints.iter().filter(|joint| joint.at[1 - axis] == *level).flat_map(|joint| &joint.ends);
            for &(index, _) in ends.filter(|(index, end)| curve.pieces[*index].leaving(*end)[axis].is_zero()) {
                feet.arcs[index] = Rc::new(feet.arcs[index].seen_from_line(&curve.pieces[index], frame, axis, level));
            }
        }
        pair
    }

    pub(super) fn narrowed(&self, rect: Rect) -> Pair {
        Pair(self.0.each_ref().map(|feet| feet.narrowed(rect, (size(rect).min(1.0) / 16.0).max(FINEST))))
    }

    pub(super) fn of_point(&self, point: Rect) -> Pair {
        Pair(self.0.each_ref().map(|feet| feet.of_point(point)))
    }

    /// Ever shorter feet of a point, down to those of [`Pair::of_point`]. Most questions are answered long before.
    pub(super) fn sharpening(&self, point: Rect) -> impl Iterator<Item = Pair> {
        let least = size(point).max(FINEST);
        let largest = self.0.iter().flat_map(Feet::boxes).map(size).fold(least, f64::max).min(1.0);
        let mut state = Some((self.clone(), largest));
        std::iter::from_fn(move || {
            let (pair, before) = state.take()?;
            let finest = least.max(before / 8.0);
            let pair = Pair(pair.0.each_ref().map(|feet| feet.narrowed(point, finest)));
            state = (finest > least).then(|| (pair.clone(), finest));
            Some(pair)
        })
    }

    /// `F` on the box that the feet belong to.
    pub(super) fn values(&self, rect: Rect) -> Range {
        let [a, b] = &self.0;
        let (on_a, on_b) = (a.bounds(), b.bounds());
        let [from_a, from_b] = [on_a, on_b].map(|foot| minus(rect, foot));
        let product = dot(minus(on_b, on_a), [from_a[0] + from_b[0], from_a[1] + from_b[1]]);
        product.within(a.distance_squared(rect) - b.distance_squared(rect))
    }

    /// `F` at a point of that box.
    pub(super) fn value(&self, point: Rect) -> Range {
        self.of_point(point).values(point)
    }

    pub(super) fn gradient(&self) -> Rect {
        minus(self.0[1].bounds(), self.0[0].bounds()).map(|side| side + side)
    }

    /// Whether `F` is proved to keep its sign on the box.
    pub(super) fn excludes(&self, rect: Rect) -> bool {
        let center = rect.map(|side| Range::point(side.middle()));
        let change = || dot(self.gradient(), minus(rect, center));
        let rough =
            || Pair(self.0.each_ref().map(|feet| feet.narrowed(center, (size(rect).min(1.0) / 64.0).max(FINEST))));
        self.values(rect).is_positive().is_some() || (rough().values(center) + change()).is_positive().is_some()
    }

    /// Whether a line parts the feet on one curve from those on the other. `F` then rises strictly across it.
    pub(super) fn is_monotone(&self) -> bool {
        self.are_boxes_parted() || self.are_hulls_parted()
    }

    /// Curves that run close beside each other are parted by a line along them, long before their boxes are.
    fn are_hulls_parted(&self) -> bool {
        let mut way = [0.0; 2];
        for tangent in self.0.iter().flat_map(|feet| &feet.arcs).flat_map(|arc| arc.tangents()) {
            let [x, y] = tangent.map(Range::middle);
            let length = x.hypot(y).max(f64::MIN_POSITIVE).copysign(x * way[0] + y * way[1]);
            way = [way[0] + x / length, way[1] + y / length];
        }
        let heights = self.0.each_ref().map(|feet| {
            let points =
                feet.arcs.iter().flat_map(|arc| arc.controls()).chain(feet.corners.iter().map(|corner| corner.at));
            points.map(|point| dot(point, [-way[1], way[0]].map(Range::point))).reduce(Range::hull)
        });
        matches!(heights, [Some(a), Some(b)] if a.hi < b.lo || b.hi < a.lo)
    }

    /// Gilbert's walk towards the shortest difference guesses the direction.
    fn are_boxes_parted(&self) -> bool {
        let middle = |rect: Rect| rect.map(Range::middle);
        let mut direction = middle(self.gradient());
        for _ in 0..24 {
            let along = |part: Rect| dot(part, direction.map(Range::point));
            let highest = self.0[0].boxes().map(|part| (along(part).hi, part)).max_by(|p, q| p.0.total_cmp(&q.0));
            let lowest = self.0[1].boxes().map(|part| (along(part).lo, part)).min_by(|p, q| p.0.total_cmp(&q.0));
            let (Some(a), Some(b)) = (highest, lowest) else { return false };
            if a.0 < b.0 {
                return true;
            }
            let gap = minus(b.1, a.1);
            let step = [0, 1].map(|k| if direction[k] > 0.0 { gap[k].lo } else { gap[k].hi } - direction[k]);
            let share = -(direction[0] * step[0] + direction[1] * step[1]) / (step[0] * step[0] + step[1] * step[1]);
            if share.is_nan() || share <= 0.0 {
                return false;
            }
            direction = [0, 1].map(|k| direction[k] + share.min(1.0) * step[k]);
        }
        false
    }
}
