//! Curves that are each other's images in a line, and the junction where another branch crosses that line.
//!
//! The line is part of the bisector. A point beside it has its nearest points on its own side, since their images
//! would be nearer otherwise.

use std::collections::BTreeSet;

use verispline_kernel::Rational;

use super::arc::{Rect, dot, minus, unit};
use super::curve::{Curve, Piece, Vector, point_on, turned};
use super::feet::{Feet, Pair};
use super::line::cuts;
use super::scene::Scene;

use crate::range::Range;
use crate::vector;

/// A line, by a point and a normal.
pub(super) struct Mirror {
    point: Vector,
    normal: Vector,
}

impl Mirror {
    pub(super) fn along(axis: usize, level: &Rational) -> Mirror {
        Mirror { point: point_on(axis, 0.into(), level.clone()), normal: point_on(axis, 0.into(), 1.into()) }
    }

    /// The one that swaps two different points.
    fn between(a: &Vector, b: &Vector) -> Mirror {
        let point = [0, 1].map(|k| Rational::from(&a[k] + &b[k]) / 2u32);
        Mirror { point, normal: [0, 1].map(|k| (&b[k] - &a[k]).into()) }
    }

    /// A point's image is that point less its product with the normal, from the line, times this.
    fn step(&self) -> Vector {
        let length = vector::squared(&self.normal);
        self.normal.clone().map(|x| x * 2u32 / &length)
    }

    pub(super) fn point(&self, at: &Vector) -> Vector {
        let (height, step) = (vector::dot(&vector::minus(at, &self.point), &self.normal), self.step());
        [0, 1].map(|k| &at[k] - height.clone() * &step[k])
    }

    pub(super) fn piece(&self, piece: &Piece) -> Piece {
        let ([x, y], step) = (piece.offset(&self.point), self.step());
        let height = &x.scaled(&self.normal[0]) + &y.scaled(&self.normal[1]);
        Piece::new([0, 1].map(|k| &piece.numerators[k] - &height.scaled(&step[k])), piece.weight.clone())
    }

    /// Whether the images of these feet are on the other curve.
    fn maps(&self, feet: &Feet, own: &Curve, other: &Curve) -> bool {
        let image = |joint: usize| {
            let at = self.point(&own.joints[joint].at);
            other.joints.iter().find(|joint| joint.at == at)
        };
        let has_twin = |piece: &Piece| {
            let mut ends = image(piece.joints[0]).into_iter().flat_map(|joint| &joint.ends);
            ends.any(|&(twin, end)| self.piece(piece).is_same(&other.pieces[twin], end))
        };
        feet.corners.iter().all(|corner| image(corner.joint).is_some())
            && feet.pieces().into_iter().all(|piece| has_twin(&own.pieces[piece]))
    }

    /// On each side, the feet of one curve come before those of the other along the line. So that side's part of the
    /// bisector is a graph with at most one point on the line, to which its one exit leads.
    fn junction(&self, scene: &Scene, pair: &Pair, exits: &[Rect]) -> Option<Rect> {
        let (origin, normal, way) = (scene.frame.place(&self.point), unit(&self.normal), unit(&turned(&self.normal)));
        let (side, along) =
            (|rect: Rect| dot(minus(rect, origin), normal).is_positive(), |rect: Rect| dot(minus(rect, origin), way));
        let on = |wanted: Option<bool>| Vec::from_iter(exits.iter().filter(|exit| side(**exit) == wanted));
        let (&[_], &[_], &[first, second]) = (&on(Some(true))[..], &on(Some(false))[..], &on(None)[..]) else {
            return None;
        };
        pair.0.iter().flat_map(Feet::boxes).try_for_each(|part| side(part).map(drop))?;
        let is_a_last = |wanted: bool| {
            let places =
                |feet: &Feet| feet.boxes().filter(|part| side(*part) == Some(wanted)).map(along).reduce(Range::hull);
            (places(&pair.0[0])? - places(&pair.0[1])?).is_positive()
        };
        let (side_after, _) = is_a_last(true).zip(is_a_last(false))?;
        if !(0..2).all(|k| self.maps(&pair.0[k], &scene.curves[k], &scene.curves[1 - k])) {
            return None;
        }
        // At the junction the nearest point of `a` jumps across the line.
        let at = |share: Range| [0, 1].map(|k| origin[k] + share * way[k]);
        let is_after = |share: Range| {
            let sides = BTreeSet::from_iter(pair.0[0].of_point(at(share)).boxes().map(side));
            sides.first().filter(|_| sides.len() == 1)?.map(|own| own == side_after)
        };
        let ends = [*first, *second].map(along);
        let mut range = ends[0].hull(ends[1]);
        let is_between = |share: &Range| !ends.iter().any(|end| end.meets(*share));
        while let Some((share, is_after)) = cuts(range)
            .filter(|share| is_between(share) && range.lo < share.lo && share.hi < range.hi && range.width() > 1e-14)
            .find_map(|share| Some((share, is_after(share)?)))
        {
            range = if is_after { Range { hi: share.hi, ..range } } else { Range { lo: share.lo, ..range } };
        }
        Some(at(range))
    }
}

/// A box around the junction, if the bisector in a cell is proved to be a mirror and one branch across it. Each of the
/// four `exits` holds one zero.
pub(super) fn junction(scene: &Scene, pair: &Pair, exits: &[Rect]) -> Option<Rect> {
    let [on_a, on_b] = [0, 1].map(|side| {
        let (feet, curve) = (&pair.0[side], &scene.curves[side]);
        let ends = feet.pieces().into_iter().flat_map(|piece| curve.pieces[piece].joints);
        Vec::from_iter(ends.chain(feet.corners.iter().map(|corner| corner.joint)).map(|joint| &curve.joints[joint].at))
    });
    // One of the first two is off the line, unless a piece has both ends on it.
    let guesses =
        on_a.iter().take(2).flat_map(|a| on_b.iter().filter(move |b| a != *b).map(move |b| Mirror::between(a, b)));
    let fallback = || {
        let [from, to] = on_a.first_chunk().filter(|[from, to]| from != to)?;
        Some(Mirror { point: (*from).clone(), normal: turned(&vector::minus(*to, *from)) })
    };
    guesses.chain(fallback()).find_map(|mirror| mirror.junction(scene, pair, exits))
}
