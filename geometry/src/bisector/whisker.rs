//! A stretch of a normal along which a hinge is nearest, while one curve is nearer on both sides of it.
//!
//! `F` has a zero there without changing sign. The stretch ends at the centre of the largest empty circle that touches
//! the curve at the hinge.

use verispline_kernel::{Enclosure, Meter, Rational, Reason, Sign};

use super::arc::{hull, size};
use super::border::Border;
use super::curve::{Curve, Vector};
use super::exact::{Distance, least_of, sign_at, zeros};
use super::hinge::Hinge;
use super::scene::Scene;
use super::sketch::Sketch;
use crate::roots::deflated;
use crate::vector::{dot, minus, moved, squared};

/// The points `hinge + λ·normal` within the box.
struct Whisker {
    start: Vector,
    /// `None` if the box holds only the start.
    end: Option<Vec<Enclosure>>,
    /// Whether the other curve is as near at the end, so that the rest of the bisector passes through it.
    lands: bool,
    ends_on_wall: bool,
}

/// Draws all whiskers, and returns the nodes at which they land.
pub(super) fn add_all(scene: &Scene, border: &Border, sketch: &mut Sketch) -> Vec<usize> {
    let mut landings = Vec::new();
    for hinge in &scene.hinges.all {
        for (normal, side) in hinge.star.iter().flat_map(|star| star.whiskers()) {
            let Some(range) = clipped(&hinge.point, &normal, scene.region) else { continue };
            let whisker = Whisker::new(scene, hinge, &normal, side, &range);
            match whisker.and_then(|own| own.map_or(Ok(None), |own| own.add(scene, border, sketch))) {
                Ok(landing) => landings.extend(landing),
                Err(reason) => {
                    let [from, to] = [range.lo(), range.hi()].map(|share| moved(&hinge.point, share, &normal));
                    let bounds = from.iter().zip(&to).map(|(from, to)| Enclosure::new(from, to)).collect();
                    sketch.leave_undecided(bounds, reason);
                }
            }
        }
    }
    landings
}

/// The range of `λ ≥ 0` within the box.
fn clipped(from: &Vector, normal: &Vector, region: &[Enclosure]) -> Option<Enclosure> {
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

/// The least `λ = |y − hinge|² / 2(y − hinge)·normal` over the points `y` of a curve that are ahead; `None` if there are
/// none. Its limit at the hinge counts for the nearer curve. That of the other is never less, and is no second foot.
fn reach(
    curve: &Curve,
    is_nearer: bool,
    from: &Vector,
    normal: &Vector,
    meter: &Meter,
) -> Result<Option<Distance>, Reason> {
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
        let is_hinge = |t: &Rational| (*t == 0 || *t == 1) && piece.at(t) == *from;
        for mut at in places.into_iter().filter(|at| is_nearer || !at[0].as_rational().is_some_and(is_hinge)) {
            match (sign_at(&below, &at, meter)?, sign_at(&above, &at, meter)?) {
                (Sign::Negative, _) | (Sign::Zero, Sign::Positive) => {}
                (Sign::Positive, Sign::Positive) => {
                    all.push(Distance::new([above.clone(), below.clone()], at.remove(0)))
                }
                // It leaves the hinge with infinite curvature.
                (Sign::Positive, Sign::Zero) if at[0].as_rational().is_some_and(is_hinge) => {
                    all.push(Distance::of(Rational::new()))
                }
                // The piece passes through the hinge, or has a cusp there.
                _ => return Err(Reason::Degenerate),
            }
        }
    }
    least_of(all, meter)
}

impl Whisker {
    /// The curve `side` is the nearer one beside it, and `range` is that of [`clipped`]. `None` if it adds nothing.
    fn new(
        scene: &Scene,
        hinge: &Hinge,
        normal: &Vector,
        side: usize,
        range: &Enclosure,
    ) -> Result<Option<Whisker>, Reason> {
        let Scene { curves, hinges, meter, region, .. } = scene;
        let at = |share: &Rational| [0, 1].map(|k| Rational::from(share * &normal[k]) + &hinge.point[k]);
        let (own, other) = (
            reach(&curves[side], true, &hinge.point, normal, meter)?,
            reach(&curves[1 - side], false, &hinge.point, normal, meter)?,
        );
        let lands = match (&own, &other) {
            (Some(own), Some(other)) => other.compare(own, meter)? != Sign::Positive,
            _ => other.is_some(),
        };
        let mut whisker = Whisker { start: at(range.lo()), end: None, lands: false, ends_on_wall: true };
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
            // A landing is a zero of the rest as well.
            return Ok((!lands).then_some(whisker));
        }
        let is_in_wall = |k: usize| normal[k].is_zero() && [region[k].lo(), region[k].hi()].contains(&&hinge.point[k]);
        whisker.ends_on_wall = (0..2).any(is_in_wall) || beyond(&reach, range.hi())? == Sign::Zero;
        for bits in (6..20).map(|round| 1u32 << round) {
            meter.charge(u64::from(bits).pow(2))?;
            let Some(share) = reach.enclosure(bits).and_then(|share| share.intersection(range)) else { continue };
            let end = [0, 1].map(|k| &Enclosure::point(&hinge.point[k]) + &(&share * &Enclosure::point(&normal[k])));
            if scene.is_narrow(&end) && size(scene.frame.rect(&end)) < 1e-12 * size(scene.rect()).max(1.0) {
                return Ok(Some(Whisker { end: Some(end.into()), lands, ..whisker }));
            }
        }
        Err(Reason::Precision)
    }

    /// Returns its end if it lands. On a wall, that is the one zero that has been found there.
    fn add(self, scene: &Scene, border: &Border, sketch: &mut Sketch) -> Result<Option<usize>, Reason> {
        let start = sketch.node_at(&self.start);
        let Some(bounds) = self.end else { return Ok(None) };
        let place = scene.frame.rect(&bounds);
        let is_known = border.spans_in(place).next().is_none() && border.doubts_in(place).next().is_none();
        let end = match Vec::from_iter(border.marks_in(place))[..] {
            _ if !self.lands || scene.surrounds(place) => sketch.node_in(bounds),
            [mark] if self.ends_on_wall && mark.is_single && is_known => {
                sketch.confine(mark.node, bounds);
                mark.node
            }
            _ => return Err(Reason::Degenerate),
        };
        sketch.link([start, end], hull(sketch.places[start], sketch.places[end]));
        Ok(self.lands.then_some(end))
    }
}
