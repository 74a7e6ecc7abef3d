//! A bounded part of a primitive that is as far from another shape as all of it is.

use verispline_kernel::{Enclosure, Rational};

use super::cones;
use super::field::{Field, Profile};
use super::grid::{Grid, absolute};
use super::source::{Parts, Source};
use super::unbounded::{meridian, section, slides_along};
use crate::vector::{dot, minus, moved, nth_normal};

/// How often the way out along a primitive is doubled, to leave the other parts behind.
const DOUBLINGS: u32 = 4096;

const INFINITE: &str = "this shape is unbounded and leaves the other behind, so the Hausdorff distance from it is \
                        infinite; \"one_sided\": true measures from a to b only";
const CROWDED: &str = "the Hausdorff distance from this shape is not found, since a cone of the other stays near it \
                       without end and further parts may be nearer; measure to that cone alone for an upper bound";

/// Fails with the cause.
pub(super) fn remote(field: &Field, other: &Parts, grid: Grid) -> Result<Source<'static>, &'static str> {
    if matches!(field.profile, Profile::Ring { .. }) {
        let circle = other.sources.is_empty().then(|| meridian(field, &Vec::from_iter(&other.fields), grid));
        return Ok(Source::Ring(circle.flatten().unwrap_or_else(|| field.clone())));
    }
    let stays_near = |other: &&Field| match (field.as_cone(), other.as_cone()) {
        (Some(own), Some(cone)) => cones::are_translates(own, cone),
        (None, Some(cone)) => matches!(field.profile, Profile::Cylinder { .. }) && cones::runs_along(cone, &field.axis),
        _ => slides_along(field, other),
    };
    let (near, rest): (Vec<&Field>, Vec<&Field>) = other.fields.iter().partition(stays_near);
    let first = *near.first().ok_or(INFINITE)?;
    if near.len() > 1 && near.iter().any(|each| each.as_cone().is_some()) {
        return Err(CROWDED);
    }
    if field.as_cone().is_none() && first.as_cone().is_some() {
        return (rest.is_empty() && other.sources.is_empty()).then(|| waist(field, first)).ok_or(CROWDED);
    }
    // The distance to the near parts is greatest at each of these. On a plane or a coaxial cone no two go the same way,
    // so that all but a few ways leave the rest behind.
    let out = |way: &Rational, turn: u32| match (field.as_cone().zip(first.as_cone()), &field.profile) {
        (Some((own, cone)), _) => cones::farthest(own, cone, way, turn, grid),
        (_, Profile::Plane) => moved(&field.origin, way, &nth_normal(&field.axis, turn)),
        _ => moved(&field.origin, way, &field.axis),
    };
    let start = out(&Rational::new(), 0);
    let reach = field.girth() * 2u32 + grid.step() * 16u32 + absolute(&first.signed(&start, grid)).hi();
    let outline: Vec<_> = other.sources.iter().flat_map(Source::outline).collect();
    let side = |k: usize| {
        outline
            .iter()
            .map(|point| Enclosure::point(point.get(k).cloned().unwrap_or_default()))
            .reduce(|a, b| a.hull(&b))
    };
    let sides = [0, 1, 2].map(side);
    let is_apart = |(side, x): (&Option<Enclosure>, &Rational)| {
        side.as_ref().is_none_or(|side| (side - &Enclosure::point(x)).least_magnitude() > reach)
    };
    let is_clear = |at: &Vec<Rational>| {
        sides.iter().zip(at).any(is_apart) && rest.iter().all(|each| each.signed(at, grid).least_magnitude() > reach)
    };
    let mut points = [start].into_iter().chain((0..DOUBLINGS).map(|k| out(&(reach.clone() << k), k)));
    points.find(is_clear).map(|at| section(field, at)).ok_or(CROWDED)
}

/// Where a cylinder along a line of a cone is level with the apex.
///
/// Along a line of the cylinder, the signed distance to one half of the cone falls and that to the other rises, so the
/// lesser is greatest there. Their limits are the distance from one tangent plane, which is no greater.
fn waist(cylinder: &Field, cone: &Field) -> Source<'static> {
    let way = dot(&minus(&cone.origin, &cylinder.origin), &cone.axis) / dot(&cylinder.axis, &cone.axis);
    Source::Ellipse(cylinder.circle(moved(&cylinder.origin, &way, &cylinder.axis)), cone.axis.clone())
}
