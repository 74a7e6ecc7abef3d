//! The start of a piece, seen from a hinge.

use verispline_kernel::{Enclosure, Meter, Polynomial, Reason, Sign};

use super::arc::{Arc, Frame, are_one_sided, cross, dot, unit};
use super::contact::equations;
use super::curve::{Curve, Piece, Vector, are_alike, skew, turned};
use super::exact::{finite_zeros, sign_at, zeros};
use crate::boxes::reciprocal;
use crate::range::Range;
use crate::vector;

pub(super) struct Arm {
    /// Which curve.
    pub(super) side: usize,
    /// Whether the other has this piece too.
    pub(super) is_shared: bool,
    piece: usize,
    end: usize,
    /// The share of the piece's parameters that it has.
    reach: f64,
    pub(super) leaving: Vector,
    /// Its own parameter starts at the hinge.
    pub(super) own: Piece,
    pub(super) arc: Arc,
}

impl Arm {
    pub(super) fn new(
        side: usize,
        (piece, end): (usize, usize),
        is_shared: bool,
        curves: &[Curve; 2],
        frame: &Frame,
    ) -> Arm {
        let own = curves[side].pieces[piece].between(&end.into(), &(1, 2).into());
        Arm {
            side,
            is_shared,
            piece,
            end,
            reach: 0.5,
            leaving: own.leaving(0),
            arc: Arc::whole(piece, &own, frame),
            own,
        }
    }

    pub(super) fn halve(&mut self, frame: &Frame) {
        self.own = self.own.between(&0.into(), &(1, 2).into());
        self.arc = Arc::whole(self.piece, &self.own, frame);
        self.reach *= 0.5;
    }

    /// The curve that has it alone.
    pub(super) fn owner(&self) -> Option<usize> {
        (!self.is_shared).then_some(self.side)
    }

    /// Whether its tangents stay within `atan ¼` of the first.
    pub(super) fn is_narrow(&self) -> bool {
        let first = unit(&self.leaving);
        self.arc.tangents().all(|each| (dot(first, each) - cross(first, each).abs() * Range::point(4.0)).lo > 0.0)
    }

    pub(super) fn holds(&self, side: usize, arc: &Arc) -> bool {
        let is_near = if self.end == 0 { arc.span[1] <= self.reach } else { 1.0 - arc.span[0] <= self.reach };
        side == self.side && arc.piece == self.piece && is_near
    }

    /// Holds `κ|κ|` for the curvature `κ` up to a parameter.
    fn bend(&self, until: i32) -> Option<Enclosure> {
        let [x, y] = self.own.velocity();
        let range = |each: &Polynomial| each.range(&[Enclosure::new(0, until)]);
        let turn = range(&(&(&x * &y.derivative(0)) - &(&y * &x.derivative(0))));
        let turn = Enclosure::new(turn.lo().clone().abs() * turn.lo(), turn.hi().clone().abs() * turn.hi());
        let speed = Some(range(&(&x.power(2) + &y.power(2)))).filter(|speed| speed.lo().is_positive())?.power(3);
        let inverse = reciprocal(&speed);
        Some(&(&turn * &range(&self.own.weight).power(4)) * &inverse)
    }

    /// Whether it comes before another narrow arm, counter-clockwise from the first axis; `None` unless they are proved
    /// to share only the hinge. Fails if halving them will not help.
    pub(super) fn precedes(&self, other: &Arm, meter: &Meter) -> Result<Option<bool>, Reason> {
        if !are_alike(&self.leaving, &other.leaving) {
            let backward = other.arc.tangents().map(|each| each.map(|x| -x));
            let is_below = |[x, y]: &Vector| y.is_negative() || (y.is_zero() && x.is_negative());
            let order = is_below(&self.leaving).cmp(&is_below(&other.leaving));
            let is_first = order.then_with(|| skew(&other.leaving, &self.leaving).cmp0()).is_lt();
            return Ok(are_one_sided(&Vec::from_iter(self.arc.tangents().chain(backward))).then_some(is_first));
        }
        let bends = |until: i32| self.bend(until).zip(other.bend(until)).filter(|(own, other)| !own.meets(other));
        if bends(0).is_some() {
            return Ok(bends(1).map(|(own, other)| own.hi() < other.lo()));
        }
        self.is_right_of(other, meter)
    }

    /// For arms that osculate. Both are graphs over their tangent, so if they do not meet again, one place tells.
    fn is_right_of(&self, other: &Arm, meter: &Meter) -> Result<Option<bool>, Reason> {
        if finite_zeros(equations(&self.own, &other.own), [0, 1].map(|_| Enclosure::new(0, 1)).into(), meter)?.len() > 1
        {
            return Ok(None);
        }
        let tips = [self, other].map(|arm| arm.own.at(&1.into()));
        let is_shorter = vector::dot(&vector::minus(&tips[0], &tips[1]), &self.leaving).is_negative();
        let [x, y] = if is_shorter { other.own.offset(&tips[0]) } else { self.own.offset(&tips[1]) };
        let along = |way: &Vector| &x.scaled(&way[0]) + &y.scaled(&way[1]);
        let beside = zeros(vec![along(&self.leaving)], meter)?.pop().ok_or(Reason::Degenerate)?;
        Ok(Some((sign_at(&along(&turned(&self.leaving)), &beside, meter)? == Sign::Positive) == is_shorter))
    }
}
