//! Questions about primitives alone, reduced to a bounded section of one of them.

use verispline_kernel::Rational;

use super::cones;
use super::field::{Field, Profile};
use super::grid::Grid;
use super::source::Source;
use crate::vector::{cross, dot, is_zero, minus, moved, normal_to, rejection, squared};

/// What decides the distance between two primitives.
pub(super) enum Reduction<'a> {
    /// Their distance is zero.
    Meet,
    /// It is that from a bounded set to a primitive, within a few steps of the grid.
    Section(Source<'static>, &'a Field),
}

pub(super) fn reduce<'a>(a: &'a Field, b: &'a Field, grid: Grid) -> Reduction<'a> {
    use Profile::{Cone, Cylinder, Plane, Ring};
    let section = |at: Vec<Rational>| Reduction::Section(section(a, at), b);
    match (&a.profile, &b.profile) {
        // A sphere is the better field, and a torus the better source.
        (Ring { major, .. }, Ring { major: other, .. }) if major.is_zero() && !other.is_zero() => reduce(b, a, grid),
        (Ring { .. }, _) => Reduction::Section(Source::Ring(meridian(a, &[b], grid).unwrap_or_else(|| a.clone())), b),
        (_, Ring { .. }) | (Plane | Cone { .. }, Cylinder { .. }) => reduce(b, a, grid),
        (Cone { slope }, Cone { slope: other }) => {
            cones::nearest((a, slope), (b, other), grid).map_or(Reduction::Meet, section)
        }
        _ if slides_along(a, b) => section(a.origin.clone()),
        (Plane, _) | (_, Plane) => Reduction::Meet,
        (Cylinder { radius }, Cylinder { .. } | Cone { .. }) => match nearest_on_axis(a, b, grid) {
            // The other surface leaves the cylinder somewhere, so it meets it if it comes this near to its axis.
            Some(at) if b.signed(&at, grid).hi() > radius => section(at),
            _ => Reduction::Meet,
        },
    }
}

/// A circle that sweeps out a sphere or torus, within a step, if each of the others turns into itself meanwhile.
pub(super) fn meridian(ring: &Field, others: &[&Field], grid: Grid) -> Option<Field> {
    let Profile::Ring { major, minor } = &ring.profile else { return None };
    let is_sphere = |field: &Field| matches!(&field.profile, Profile::Ring { major, .. } if major.is_zero());
    let axis = &[ring].iter().chain(others).find(|field| !is_sphere(field))?.axis;
    let is_coaxial = |other: &&Field| {
        (is_sphere(other) || is_zero(&cross(&other.axis, axis)))
            && (matches!(other.profile, Profile::Plane) || is_zero(&cross(&minus(&other.origin, &ring.origin), axis)))
    };
    let outward = Some(normal_to(axis, axis)).filter(|_| others.iter().all(is_coaxial))?;
    let center = moved(&ring.origin, &1.into(), &grid.scaled_to(&outward, &major.clone().square()));
    Field::new(
        ring.label,
        center,
        &cross(axis, &outward),
        Profile::Ring { major: minor.clone(), minor: Rational::new() },
    )
}

/// Whether each translation that maps the plane or cylinder `a` to itself does the same to `b`.
pub(super) fn slides_along(a: &Field, b: &Field) -> bool {
    match (&a.profile, &b.profile) {
        (Profile::Plane, Profile::Plane) | (Profile::Cylinder { .. }, Profile::Cylinder { .. }) => {
            is_zero(&rejection(&a.axis, &[&b.axis]))
        }
        (Profile::Cylinder { .. }, Profile::Plane) => dot(&a.axis, &b.axis).is_zero(),
        _ => false,
    }
}

/// A point of a plane or cone, or the circle of a cylinder about a point of its axis.
pub(super) fn section(field: &Field, at: Vec<Rational>) -> Source<'static> {
    match field.profile {
        Profile::Cylinder { .. } => Source::Ring(field.circle(at)),
        _ => Source::Point(field.label, at),
    }
}

/// Where the signed distance to a cylinder or cone is least on the axis of `a`; `None` if the axis is so steep that
/// its distance to the cone is zero.
///
/// From the point nearest to the other axis, `ρ² = ρ₀² + αt²` and `|h|` grows by `βt` at most. So `ρ − slope·|h|` is
/// least where `t² = γρ₀² / α(α − γ)`, with `γ = slope²·β²`.
fn nearest_on_axis(a: &Field, b: &Field, grid: Grid) -> Option<Vec<Rational>> {
    let across = |vector: &[Rational]| rejection(vector, &[&b.axis]);
    let (drift, rise) = (across(&a.axis), dot(&a.axis, &b.axis));
    let slope = if let Profile::Cone { slope } = &b.profile { slope.clone() } else { Rational::new() };
    let (alpha, gamma) = (squared(&drift), (slope * &rise).square() / squared(&b.axis));
    if alpha <= gamma {
        return None;
    }
    let nearest = moved(&a.origin, &(dot(&minus(&b.origin, &a.origin), &drift) / &alpha), &a.axis);
    let offset = minus(&nearest, &b.origin);
    let onward = grid.root(&(squared(&across(&offset)) * &gamma / &alpha / (alpha - gamma))).midpoint();
    let is_backward = (dot(&offset, &b.axis) * rise).is_negative();
    Some(moved(&nearest, &if is_backward { -onward } else { onward }, &a.axis))
}
