//! A stretch of a normal along which a hinge is nearest, while one curve is nearer on both sides of it.
//!
//! `F` has a zero there without changing sign. The stretch ends at the centre of the largest empty circle that touches
//! the curve at the hinge.

use verispline_kernel::{Enclosure, Meter, Rational, Reason, Sign};

use super::curve::{Curve, Vector};
use super::exact::{Distance, least_of, sign_at, zeros};
use super::hinge::{Hinge, Hinges};
use crate::proximity::vector::{dot, minus, moved, squared};
use crate::roots::deflated;

/// The points `hinge + λ·normal` within the box.
pub(super) struct Whisker {
    pub(super) start: Vec<Rational>,
    /// `None` if the box holds only the start.
    pub(super) end: Option<Vec<Enclosure>>,
    /// Whether the other curve is as near at the end, so that the rest of the bisector passes through it.
    pub(super) lands: bool,
}

/// The range of `λ ≥ 0` within the box.
pub(super) fn clipped(from: &Vector, normal: &Vector, region: &[Enclosure]) -> Option<Enclosure> {
    let mut ranges = Vec::new();
    for (k, side) in region.iter().enumerate() {
        if !normal[k].is_zero() {
            ranges.push(&(side - &Enclosure::point(&from[k])) * &Enclosure::point(normal[k].clone().recip()));
        } else if !side.contains(&from[k]) {
            return None;
        }
    }
    let onward = Enclosure::new(0, ranges[0].hi().clone().max(0.into()));
    ranges.iter().try_fold(onward, |all, range| all.intersection(range))
}

/// The `λ` of the circle through another point, if that is ahead.
fn through(point: &Vector, from: &Vector, normal: &Vector) -> Option<Distance> {
    let offset = minus(point, from);
    let height = Some(dot(&offset, normal)).filter(Rational::is_positive)?;
    Some(Distance::of(squared(&offset) / height / 2u32))
}

/// The least `λ = |y − hinge|² / 2(y − hinge)·normal` over the points `y` of a curve that are ahead, or its limit at the
/// hinge; `None` if there are none.
fn reach(curve: &Curve, from: &Vector, normal: &Vector, meter: &Meter) -> Result<Option<Distance>, Reason> {
    let mut all: Vec<Distance> = curve.joints.iter().filter_map(|joint| through(&joint.at, from, normal)).collect();
    for piece in &curve.pieces {
        let [x, y] = piece.offset(from);
        let height = &(&x.scaled(&normal[0]) + &y.scaled(&normal[1])) * &piece.weight.scaled(&2.into());
        if height.is_zero() {
            continue;
        }
        let [above, below] = deflated([&x.power(2) + &y.power(2), height], 0);
        let slope = &(&above.derivative(0) * &below) - &(&above * &below.derivative(0));
        let mut places: Vec<_> = [0, 1].map(|end| vec![Rational::from(end).into()]).into();
        places.extend(if slope.is_zero() { Vec::new() } else { zeros(vec![slope], meter)? });
        for mut at in places {
            match (sign_at(&below, &at, meter)?, sign_at(&above, &at, meter)?) {
                (Sign::Negative, _) | (Sign::Zero, Sign::Positive) => {}
                (Sign::Positive, Sign::Positive) => {
                    all.push(Distance::new([above.clone(), below.clone()], at.remove(0)))
                }
                // The piece passes through the hinge, or has a cusp there.
                _ => return Err(Reason::Degenerate),
            }
        }
    }
    least_of(all, meter)
}

impl Whisker {
    /// The curve `side` is the nearer one beside it, and `range` is that of [`clipped`]. The box of its end `is_narrow`.
    pub(super) fn new(
        (curves, hinges): (&[Curve; 2], &Hinges),
        (hinge, normal, side): (&Hinge, &Vector, usize),
        range: &Enclosure,
        is_narrow: impl Fn(&[Enclosure]) -> bool,
        meter: &Meter,
    ) -> Result<Option<Whisker>, Reason> {
        let at = |share: &Rational| moved(&hinge.point, share, normal);
        let (own, other) = (
            reach(&curves[side], &hinge.point, normal, meter)?,
            reach(&curves[1 - side], &hinge.point, normal, meter)?,
        );
        let lands = match (&own, &other) {
            (Some(own), Some(other)) => other.compare(own, meter)? != Sign::Positive,
            _ => other.is_some(),
        };
        let mut whisker = Whisker { start: at(range.lo()), end: None, lands: false };
        let beyond = |reach: &Distance, share: &Rational| reach.compare(&Distance::of(share.clone()), meter);
        let mut reach = match if lands { other } else { own } {
            Some(reach) if beyond(&reach, range.hi())? != Sign::Positive => reach,
            _ => {
                whisker.end = (!range.is_point()).then(|| at(range.hi()).into_iter().map(Enclosure::point).collect());
                return Ok(Some(whisker));
            }
        };
        let from_start = beyond(&reach, range.lo())?;
        if from_start == Sign::Negative {
            return Ok(None);
        }
        // Two whiskers may end at one point.
        for rival in hinges.all.iter().filter(|rival| rival.has_whisker()) {
            if let Some(share) = through(&rival.point, &hinge.point, normal)
                && share.compare(&reach, meter)? == Sign::Zero
            {
                return Err(Reason::Degenerate);
            }
        }
        if from_start == Sign::Zero {
            return if lands { Err(Reason::Degenerate) } else { Ok(Some(whisker)) };
        }
        for bits in (6..20).map(|round| 1u32 << round) {
            meter.charge(u64::from(bits).pow(2))?;
            let Some(share) = reach.enclosure(bits).and_then(|share| share.intersection(range)) else { continue };
            let end = [0, 1].map(|k| &Enclosure::point(&hinge.point[k]) + &(&share * &Enclosure::point(&normal[k])));
            if is_narrow(&end) {
                return Ok(Some(Whisker { end: Some(end.into()), lands, ..whisker }));
            }
        }
        Err(Reason::Precision)
    }
}
