//! Curves that are made of points, segments and circular arcs, whose distances have closed forms.

use std::collections::BTreeSet;

use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Algebraic, Meter, Polynomial, Rational, Reason, Sign};

use super::curve::{Curve, Piece, Vector, turned};
use super::feet::Feet;
use crate::vector::{dot, minus};

/// A point, line or circle. The squared distance from it is `plain − √radicand`.
#[derive(Clone, PartialEq)]
pub(super) struct Carrier {
    plain: Polynomial,
    radicand: Polynomial,
    /// Of a circle.
    pub(super) center: Option<Vector>,
}

/// A part of a carrier, whose distance it has where no polynomial of its zone is negative.
struct Feature {
    carrier: Carrier,
    zone: Vec<Polynomial>,
    /// For more than half a circle, one polynomial that is not negative is enough.
    is_reflex: bool,
}

/// One for each piece, and then one for each joint that matters. The distance from the curve is the least of theirs.
pub(super) struct Features(Vec<Option<Feature>>);

/// `(x − from) · direction`.
fn along(from: &Vector, direction: &[Rational]) -> Polynomial {
    let [x, y] =
        [0, 1].map(|k| (&Polynomial::variable(2, k) - &Polynomial::constant(2, &from[k])).scaled(&direction[k]));
    &x + &y
}

impl Carrier {
    fn point(at: &Vector) -> Carrier {
        let [x, y] = [[1, 0], [0, 1]].map(|axis| along(at, &axis.map(Rational::from)).power(2));
        Carrier { plain: &x + &y, radicand: Polynomial::zero(2), center: None }
    }

    /// A polynomial that vanishes where the two are equally far. It is zero only if they are the same.
    pub(super) fn tie(&self, other: &Carrier) -> Polynomial {
        let gap = &self.plain - &other.plain;
        let rest = &(&gap.power(2) - &self.radicand) - &other.radicand;
        match (self.radicand.is_zero(), other.radicand.is_zero()) {
            (true, true) => gap,
            (false, false) => &rest.power(2) - &(&self.radicand * &other.radicand).scaled(&4.into()),
            _ => rest,
        }
    }
}

impl Feature {
    /// An arc's zone is a wedge. It can be more than half a circle, when it was given at a degree above 2.
    fn new(piece: &Piece) -> Option<Feature> {
        if piece.numerators.iter().chain([&piece.weight]).any(|each| each.degree(0) > 2) {
            return None;
        }
        let [from, to] = [0, 1].map(|end| piece.at(&end.into()));
        let (chord, leaving) = (minus(&to, &from), [0, 1].map(|end| piece.leaving(end)));
        let (length, bend) = (dot(&chord, &chord), dot(&chord, &turned(&leaving[0])));
        if length.is_zero() {
            return None;
        } else if bend.is_zero() {
            let plain = along(&from, &turned(&chord)).power(2).scaled(&length.recip());
            let zone = vec![along(&from, &chord), -&along(&to, &chord)];
            let is_plain = dot(&leaving[0], &chord) >= 0 && dot(&leaving[1], &chord) <= 0;
            return is_plain.then(|| Feature {
                carrier: Carrier { plain, radicand: Polynomial::zero(2), center: None },
                zone,
                is_reflex: false,
            });
        }
        let to_center = turned(&leaving[0]).map(|x| x * &length / &bend / 2u32);
        let (center, square) = ([0, 1].map(|k| Rational::from(&from[k] + &to_center[k])), dot(&to_center, &to_center));
        let [x, y] = piece.offset(&center).map(|each| each.power(2));
        let reach = Carrier::point(&center).plain;
        let (plain, radicand) = (&reach + &Polynomial::constant(2, &square), reach.scaled(&(square.clone() * 4u32)));
        (&x + &y == piece.weight.power(2).scaled(&square)).then(|| Feature {
            carrier: Carrier { plain, radicand, center: Some(center) },
            zone: vec![along(&from, &leaving[0]), along(&to, &leaving[1])],
            is_reflex: dot(&leaving[0], &chord) < 0,
        })
    }
}

impl Features {
    /// `None` if a piece is neither straight nor circular.
    pub(super) fn new(curve: &Curve) -> Option<Features> {
        let mut joints = Vec::new();
        let features: Vec<Feature> = curve.pieces.iter().map(Feature::new).collect::<Option<_>>()?;
        for joint in &curve.joints {
            // Where a carrier just goes on, its own distance serves.
            let goes_on = matches!(joint.ends[..], [(a, a_end), (b, b_end)] if features[a].carrier == features[b].carrier
                && dot(&curve.pieces[a].leaving(a_end), &curve.pieces[b].leaving(b_end)) < 0);
            joints.push((!goes_on).then(|| Feature {
                carrier: Carrier::point(&joint.at),
                zone: Vec::new(),
                is_reflex: false,
            }));
        }
        Some(Features(features.into_iter().map(Some).chain(joints).collect()))
    }

    /// The carriers that these feet lie on.
    pub(super) fn carriers(&self, curve: &Curve, feet: &Feet) -> Vec<&Carrier> {
        let joints = feet.corners.iter().map(|corner| curve.pieces.len() + corner.joint);
        let indices: BTreeSet<usize> = feet.arcs.iter().map(|arc| arc.piece).chain(joints).collect();
        indices.into_iter().filter_map(|index| Some(&self.0[index].as_ref()?.carrier)).collect()
    }
}

/// Exact comparisons at one point.
pub(super) struct Probe<'a> {
    pub(super) point: &'a [Algebraic],
    pub(super) meter: &'a Meter<'a>,
}

impl Probe<'_> {
    fn sign(&self, polynomial: &Polynomial) -> Result<i32, Reason> {
        Ok(match Algebra::default().sign(polynomial, self.point, self.meter)? {
            Sign::Negative => -1,
            Sign::Zero => 0,
            Sign::Positive => 1,
        })
    }

    /// The sign of `plain − factor·√radicand`.
    fn sign_less_root(&self, plain: &Polynomial, factor: &Polynomial, radicand: &Polynomial) -> Result<i32, Reason> {
        let (first, second) = (self.sign(plain)?, self.sign(factor)? * self.sign(radicand)?);
        if first != second {
            return Ok((first - second).signum());
        }
        Ok(first * self.sign(&(&plain.power(2) - &(&factor.power(2) * radicand)))?)
    }

    /// The sign of the distance from `a` less that from `b`, which is that of `(gap − √a) + √b`.
    fn compare(&self, a: &Carrier, b: &Carrier) -> Result<i32, Reason> {
        let gap = &a.plain - &b.plain;
        let (first, second) =
            (self.sign_less_root(&gap, &Polynomial::constant(2, 1), &a.radicand)?, self.sign(&b.radicand)?);
        if first >= 0 || second == 0 {
            return Ok((first + second).signum());
        }
        let squares = &(&gap.power(2) + &a.radicand) - &b.radicand;
        Ok(-self.sign_less_root(&squares, &gap.scaled(&2.into()), &a.radicand)?)
    }

    fn nearest<'f>(&self, features: &'f Features) -> Result<&'f Carrier, Reason> {
        let mut best = None;
        for Feature { carrier, zone, is_reflex } in features.0.iter().flatten() {
            let within =
                zone.iter().try_fold(0, |count, side| Ok::<_, Reason>(count + usize::from(self.sign(side)? >= 0)))?;
            let is_in_zone = if *is_reflex { within > 0 } else { within == zone.len() };
            if is_in_zone && best.map_or(Ok(-1), |best| self.compare(carrier, best))? < 0 {
                best = Some(carrier);
            }
        }
        best.ok_or(Reason::Degenerate)
    }

    pub(super) fn is_tied(&self, [a, b]: &[Features; 2]) -> Result<bool, Reason> {
        Ok(self.compare(self.nearest(a)?, self.nearest(b)?)? == 0)
    }
}
