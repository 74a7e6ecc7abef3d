//! The joints and pieces that the curves share. For the points of a wall, mirror images in it count as shared too.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use verispline_kernel::{Enclosure, Meter};

use super::arc::{Frame, Rect};
use super::curve::{Curve, Piece, Vector, corners, is_pointed, point_on};
use super::feet::{Feet, Pair};
use super::mirror::Mirror;
use super::star::Star;
use super::view::View;
use crate::vector::{dot, minus};

pub(super) struct Hinge {
    /// That on the first curve, for mirror images.
    pub(super) point: Vector,
    pub(super) at: Rect,
    /// Its number on each curve.
    pub(super) joints: [usize; 2],
    pub(super) is_in_box: bool,
    /// Whether the wedge behind all its arms shares an area with the box. Near the hinge that wedge is equally far,
    /// unless a curve passes through it once more.
    pub(super) has_wedge: bool,
    pub(super) star: Option<Star>,
}

#[derive(Clone)]
pub(super) struct Hinges<'a> {
    pub(super) curves: &'a [Curve; 2],
    pub(super) all: Vec<Rc<Hinge>>,
    /// For each curve, the hinge at each joint that is one.
    numbers: [BTreeMap<usize, usize>; 2],
    /// Those that are not mirror images.
    by_point: BTreeMap<&'a Vector, usize>,
    /// For each curve, the piece of the other that is the same as each of its own.
    pub(super) twins: [BTreeMap<usize, usize>; 2],
}

/// Two convex sets share no area if and only if the line of an edge parts them.
fn has_wedge(point: &Vector, arms: &[Vector], region: &[Enclosure]) -> bool {
    let is_ahead = |arm: &Vector| corners(region).iter().all(|corner| dot(&minus(corner, point), arm) >= 0);
    let stays_out = |axis: usize, outward: i32| {
        !is_pointed(&Vec::from_iter(arms.iter().cloned().chain([point_on(axis, outward.into(), 0.into())])))
    };
    let is_beyond_wall = |k: usize| {
        (point[k] <= *region[k].lo() && stays_out(k, -1)) || (point[k] >= *region[k].hi() && stays_out(k, 1))
    };
    is_pointed(arms) && !arms.iter().any(is_ahead) && !(0..2).any(is_beyond_wall)
}

impl Hinge {
    pub(super) fn has_whisker(&self) -> bool {
        self.star.iter().any(|star| star.whiskers().next().is_some())
    }
}

impl<'a> Hinges<'a> {
    pub(super) fn none(curves: &'a [Curve; 2]) -> Self {
        let (all, numbers, by_point, twins) = Default::default();
        Hinges { curves, all, numbers, by_point, twins }
    }

    pub(super) fn new(curves: &'a [Curve; 2], region: &[Enclosure], frame: &Frame, meter: &Meter) -> Self {
        let mut hinges = Hinges::none(curves);
        for joints in hinges.pair_up(Vector::clone, Piece::clone) {
            let arms = (0..2).flat_map(|side| {
                let ends = curves[side].joints[joints[side]].ends.iter();
                ends.map(move |&(piece, end)| curves[side].pieces[piece].leaving(end))
            });
            let point = &curves[0].joints[joints[0]].at;
            let (at, has_wedge) = (frame.place(point), has_wedge(point, &Vec::from_iter(arms), region));
            let is_in_box = region.iter().zip(point).all(|(side, x)| side.contains(x));
            let star = Star::new(&hinges, joints, at, frame, meter);
            hinges.by_point.insert(point, hinges.all.len());
            hinges.add(Hinge { point: point.clone(), at, joints, is_in_box, has_wedge, star });
        }
        hinges
    }

    /// For the points of a line, from which mirror images in it are equally far.
    pub(super) fn mirrored(&self, mirror: &Mirror, frame: &Frame) -> Self {
        let mut hinges = self.clone();
        for joints in hinges.pair_up(|at| mirror.point(at), |piece| mirror.piece(piece)) {
            if (0..2).all(|side| !self.numbers[side].contains_key(&joints[side])) {
                let point = self.curves[0].joints[joints[0]].at.clone();
                hinges.add(Hinge {
                    at: frame.place(&point),
                    point,
                    joints,
                    is_in_box: false,
                    has_wedge: false,
                    star: None,
                });
            }
        }
        hinges
    }

    /// The joints of `a` whose images are joints of `b`, each with that. Such pieces become twins, unless one is already.
    fn pair_up(&mut self, of_point: impl Fn(&Vector) -> Vector, of_piece: impl Fn(&Piece) -> Piece) -> Vec<[usize; 2]> {
        let [a, b] = self.curves;
        let on_b: BTreeMap<&Vector, usize> = b.joints.iter().map(|joint| &joint.at).zip(0..).collect();
        let images: Vec<Option<usize>> = a.joints.iter().map(|joint| on_b.get(&of_point(&joint.at)).copied()).collect();
        for (index, piece) in a.pieces.iter().enumerate() {
            let [Some(start), Some(_)] = piece.joints.map(|joint| images[joint]) else { continue };
            let (image, mut ends) = (of_piece(piece), b.joints[start].ends.iter());
            let twin =
                ends.find(|(other, end)| !self.twins[1].contains_key(other) && image.is_same(&b.pieces[*other], *end));
            if let Some(&(other, _)) = twin.filter(|_| !self.twins[0].contains_key(&index)) {
                self.twins[0].insert(index, other);
                self.twins[1].insert(other, index);
            }
        }
        images.into_iter().enumerate().filter_map(|(own, other)| Some([own, other?])).collect()
    }

    fn add(&mut self, hinge: Hinge) {
        (0..2).for_each(|side| _ = self.numbers[side].insert(hinge.joints[side], self.all.len()));
        self.all.push(Rc::new(hinge));
    }

    pub(super) fn at(&self, point: &Vector) -> Option<usize> {
        self.by_point.get(point).copied()
    }

    pub(super) fn of_joint(&self, side: usize, joint: usize) -> Option<usize> {
        self.numbers[side].get(&joint).copied()
    }

    fn among(&self, side: usize, feet: &Feet) -> BTreeSet<usize> {
        feet.corners.iter().filter_map(|corner| self.of_joint(side, corner.joint)).collect()
    }

    /// The hinges that are among the feet on both curves.
    pub(super) fn shared(&self, pair: &Pair) -> Vec<usize> {
        Vec::from_iter(&self.among(0, &pair.0[0]) & &self.among(1, &pair.0[1]))
    }

    /// The pieces of each curve that have feet, and whose twins have too.
    pub(super) fn overlap(&self, pair: &Pair) -> [BTreeSet<usize>; 2] {
        let pieces = pair.0.each_ref().map(Feet::pieces);
        [0, 1].map(|side| {
            let has_twin =
                |piece: &usize| self.twins[side].get(piece).is_some_and(|twin| pieces[1 - side].contains(twin));
            pieces[side].iter().copied().filter(has_twin).collect()
        })
    }

    /// Whether a point with these feet may lie on a whisker.
    pub(super) fn may_have_whisker(&self, pair: &Pair) -> bool {
        self.shared(pair).into_iter().any(|hinge| self.all[hinge].has_whisker())
    }

    /// `None` if no foot is at a hinge or on a piece that ends at one.
    pub(super) fn view(&'a self, pair: &Pair, rect: Rect) -> Option<View<'a>> {
        let mut near = BTreeSet::new();
        for (side, feet) in pair.0.iter().enumerate().filter(|_| !self.all.is_empty()) {
            let ends = feet.arcs.iter().flat_map(|arc| self.curves[side].pieces[arc.piece].joints);
            near.extend(ends.filter_map(|joint| self.of_joint(side, joint)).chain(self.among(side, feet)));
        }
        let mut feet = near.first().map(|_| pair.clone())?;
        // What both curves have is nearest on both or on neither.
        let (shared, overlap) = (self.shared(pair), self.overlap(pair));
        for (side, feet) in feet.0.iter_mut().enumerate() {
            feet.corners.retain(|corner| self.of_joint(side, corner.joint).is_none_or(|hinge| shared.contains(&hinge)));
            feet.arcs.retain(|arc| !self.twins[side].contains_key(&arc.piece) || overlap[side].contains(&arc.piece));
        }
        for hinge in near.iter().map(|&index| &self.all[index]) {
            hinge.star.iter().for_each(|star| star.reduce(&mut feet, hinge.joints, rect));
        }
        Some(View::new(self, feet))
    }
}
