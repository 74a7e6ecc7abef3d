//! The zeros of `F` on a short stretch of a wall, by exact algebra, where the bisector touches it or has a kink on it.
//!
//! A foot's normal meets the wall at a rational function of its parameter, and the squared distance is another. Making
//! both agree for the two curves gives two equations in two variables. They hold all along for a hinge or a piece of both
//! curves, so such a pair is left out: where it stops being nearest, it agrees with another foot.

use std::collections::{BTreeMap, BTreeSet};
use std::slice::from_ref;

use verispline_kernel::{Algebraic, Enclosure, Polynomial, Rational, Reason, Sign};

use super::contact::product;
use super::curve::{Piece, Vector, point_on};
use super::exact::{finite_zeros, quotient, sign_at};
use super::feet::{Feet, Pair};
use super::scene::Scene;
use crate::roots::deflated;

/// The points whose coordinate along `axis` is in `range`, and whose other one is `level`.
pub(super) struct Stretch<'a> {
    pub(super) scene: &'a Scene<'a>,
    /// For pieces of `a`, the piece of `b` that is the same or its mirror image in the wall.
    pub(super) twins: &'a BTreeMap<usize, usize>,
    pub(super) axis: usize,
    pub(super) level: &'a Rational,
    pub(super) range: Enclosure,
    /// An end that is no candidate, since it is known to be a zero.
    pub(super) pin: Option<&'a Vector>,
}

/// The points of the wall that have their foot at one point, or within one span of a piece.
struct Family {
    /// `None` for a point.
    piece: Option<usize>,
    span: Enclosure,
    /// The place along the wall and the squared distance, each as a quotient with a positive divisor.
    quotients: [[Polynomial; 2]; 2],
}

/// The one point that may be a zero by itself, or the end of a stretch of zeros.
pub(super) enum Candidate {
    None,
    Rational(Vector),
    /// With whether it is proved to be one.
    Irrational {
        range: Enclosure,
        is_zero: bool,
    },
}

/// The sign of a polynomial, if its range shows that it has one.
fn sign_on(polynomial: &Polynomial, span: &Enclosure) -> Option<Sign> {
    polynomial.range(from_ref(span)).sign().filter(|sign| *sign != Sign::Zero)
}

impl Family {
    /// Whether no two of its feet belong to one point.
    fn is_injective(&self) -> bool {
        let [above, below] = &self.quotients[0];
        sign_on(&(&(&above.derivative(0) * below) - &(above * &below.derivative(0))), &self.span).is_some()
    }
}

impl Stretch<'_> {
    fn point(&self, along: &Rational) -> Vector {
        point_on(self.axis, along.clone(), self.level.clone())
    }

    fn of_point(&self, at: &Vector) -> Family {
        let (one, place) = (Polynomial::constant(1, 1), Polynomial::variable(1, 0));
        let along = &place - &Polynomial::constant(1, &at[self.axis]);
        let across = Polynomial::constant(1, Rational::from(&at[1 - self.axis] - self.level).square());
        Family {
            piece: None,
            span: self.range.clone(),
            quotients: [[place, one.clone()], [&along.power(2) + &across, one]],
        }
    }

    /// `None` if a normal may be parallel to the wall. One at an end that is the wall itself belongs to the joint.
    fn of_piece(&self, index: usize, piece: &Piece, span: Enclosure) -> Option<Family> {
        let [along, across] = [self.axis, 1 - self.axis].map(|k| &piece.tangent[k]);
        let height = piece.offset(&self.point(&0.into()))[1 - self.axis].clone();
        if along.is_zero() {
            // A segment at a right angle, whose foot is where it crosses the wall, if it does.
            let crosses = height.evaluate(&[0.into()]) * height.evaluate(&[1.into()]) < 0;
            return crosses.then(|| self.of_point(&self.point(&piece.at(&0.into())[self.axis])));
        }
        let [height, slant] = deflated([height, along.clone()], 0);
        let below = &piece.weight * &slant;
        let sign = Rational::from(if sign_on(&below, &span)? == Sign::Positive { 1 } else { -1 });
        let place = [&(&piece.numerators[self.axis] * &slant) + &(&height * across), below.clone()];
        let square = [&height.power(2) * &(&along.power(2) + &across.power(2)), below.power(2)];
        Some(Family { piece: Some(index), span, quotients: [place.map(|each| each.scaled(&sign)), square] })
    }

    fn families(&self, side: usize, feet: &Feet) -> Option<Vec<Family>> {
        let curve = &self.scene.curves[side];
        let of_joints = feet.corners.iter().map(|corner| Some(self.of_point(&curve.joints[corner.joint].at)));
        let of_pieces = feet.runs().map(|(piece, span)| self.of_piece(piece, &curve.pieces[piece], span.enclosure()?));
        of_joints.chain(of_pieces).collect()
    }

    /// The parameters in the first family at which both agree. Fails unless they are finitely many.
    fn agreements(&self, a: &Family, b: &Family) -> Result<Vec<Algebraic>, Reason> {
        let is_shared = match (a.piece, b.piece) {
            (None, None) => a.quotients == b.quotients,
            (Some(own), Some(other)) => self.twins.get(&own) == Some(&other),
            _ => false,
        };
        if is_shared {
            return Ok(Vec::new());
        }
        let agree = |(a, b): (&[Polynomial; 2], &[Polynomial; 2])| &product(&a[0], &b[1]) - &product(&a[1], &b[0]);
        let equations = a.quotients.iter().zip(&b.quotients).map(agree).collect();
        let found = finite_zeros(equations, vec![a.span.clone(), b.span.clone()], &self.scene.meter)?;
        Ok(found.into_iter().map(|mut point| point.swap_remove(0)).collect())
    }

    /// Fails if there may be more than one.
    pub(super) fn candidate(&self, feet: &Pair) -> Result<Candidate, Reason> {
        let [on_a, on_b] = [0, 1].map(|side| self.families(side, &feet.0[side]));
        let (on_a, on_b) = on_a.zip(on_b).ok_or(Reason::Degenerate)?;
        // Where each point has just one possible foot on a curve, that is its nearest point.
        let are_nearest = [&on_a, &on_b].iter().all(|all| matches!(&all[..], [own] if own.is_injective()));
        let (mut rational, mut irrational) = (BTreeSet::new(), Vec::new());
        for (a, b) in on_a.iter().flat_map(|a| on_b.iter().map(move |b| (a, b))) {
            for mut at in self.agreements(a, b)? {
                at.refine(&(Rational::from(1) >> 64u32));
                let [[above, below], [square, _]] = &a.quotients;
                let place = quotient(above, below, &at).ok_or(Reason::Precision)?;
                let Some(range) = place.intersection(&self.range) else { continue };
                if place.is_point() {
                    rational.extend(Some(self.point(place.lo())).filter(|point| Some(point) != self.pin));
                } else {
                    let is_common = || sign_at(square, from_ref(&at), &self.scene.meter) == Ok(Sign::Zero);
                    irrational
                        .push(Candidate::Irrational { is_zero: range == place && (are_nearest || is_common()), range });
                }
            }
        }
        let mut all = rational.into_iter().map(Candidate::Rational).chain(irrational);
        let first = all.next().unwrap_or(Candidate::None);
        if all.next().is_none() { Ok(first) } else { Err(Reason::Degenerate) }
    }
}
