//! The whole circles in the intersection.

use super::Pair;
use super::arc::{Arc, Frame};
use super::case::Case;
use super::endpoint::Endpoint;
use super::span::{Span, Vector, enclosures};
use crate::Circle;

/// The circles of `case`, or `None` when rounding leaves one unbounded.
pub(super) fn circles<E: Endpoint>(pair: &Pair, case: Case, arc: &Arc<E>, bits: u32) -> Option<Vec<Circle>> {
    let frame @ Frame { major, minor, height, basis: [.., up], .. } = &arc.frame;
    let zero = Span::exact(0.0);
    let count = if case.is_double() { 1 } else { 2 };
    let sides = [1.0, -1.0].map(Span::<E>::exact).into_iter().take(count);
    match case {
        Case::ProfileCircles | Case::TangentProfileCircle => (arc.around_tube(&arc.ends[0]).iter().take(count))
            .map(|[radial, height]| circle("profile", &frame.point([&zero, &zero, height]), up, radial))
            .collect(),
        Case::CrossSectionCircles | Case::TangentCrossSectionCircle => {
            let [cos, sin] = arc.ends[0].around_axis();
            let section = |side| {
                let sin = &sin * &side;
                let center = frame.point([&(major * &cos), &(major * &sin), &zero]);
                circle("cross-section", &center, &frame.direction([&-&sin, &cos, &zero]), minor)
            };
            sides.map(section).collect()
        }
        // Each has its centre in the main plane, at the distance r and an angle ψ, and is tilted by asin(r / R).
        Case::VillarceauCircles => {
            let (radius, tilt_sin) = (Span::around(pair.sphere.radius(), bits), minor / major);
            let tilt_cos = &(&(major - minor) * &(major + minor)).sqrt() / major;
            let (cos, sin) = (major / &radius, (height / &(&radius * &tilt_cos)).within(-1.0, 1.0));
            let tilted = |side| {
                let center = frame.point([&(minor * &cos), &-&(&side * &(minor * &sin)), &zero]);
                let normal = frame.direction([&(&tilt_sin * &sin), &(&side * &(&tilt_sin * &cos)), &tilt_cos]);
                circle("villarceau", &center, &normal, major)
            };
            sides.map(tilted).collect()
        }
        _ => Some(Vec::new()),
    }
}

fn circle<E: Endpoint>(kind: &'static str, center: &Vector<E>, normal: &Vector<E>, radius: &Span<E>) -> Option<Circle> {
    Some(Circle { kind, center: enclosures(center)?, normal: enclosures(normal)?, radius: radius.enclosure()? })
}
