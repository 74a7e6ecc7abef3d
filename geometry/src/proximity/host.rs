//! The cylinder or torus on which a patch lies exactly.

use verispline_kernel::{Enclosure, Rational};

use super::bezier::Bezier;
use super::field::{Field, Profile};
use super::grid::Grid;
use super::tile::Label;
use crate::vector::{cross, dot, is_zero, minus, moved, rational_root, rejection, squared};

/// A larger patch is not tested.
const LARGEST: usize = 36;

/// The centre, normal and squared radius of the circle through three points of the middle line along a parameter.
fn circle(patch: &Bezier<Rational>, axis: usize) -> Option<(Vec<Rational>, Vec<Rational>, Rational)> {
    let [first, second, third] =
        [0, 1, 2].map(|step| patch.point(&[0, 1].map(|k| Rational::from((if k == axis { step } else { 1 }, 2)))));
    let (u, v) = (minus(&second, &first), minus(&third, &first));
    let normal = Some(cross(&u, &v)).filter(|normal| !is_zero(normal))?;
    let middle = moved(&first, &(1, 2).into(), &u);
    let inward = cross(&normal, &u);
    let center = moved(&middle, &((squared(&v) - dot(&u, &v)) / dot(&inward, &v) / 2u32), &inward);
    let radius_squared = squared(&minus(&first, &center));
    Some((center, normal, radius_squared))
}

/// The middle lines suggest it, if they are its circles and its radii are rational.
///
/// Its equation has at most four times the patch's degrees, so it holds everywhere if it does on a grid with more points
/// than that along each axis.
pub(super) fn host(label: Label, patch: &Bezier<Rational>) -> Option<Field> {
    let &[rows, columns] = &patch.lengths[..] else { return None };
    if !patch.is_rational || patch.dimension() != 3 || rows * columns > LARGEST {
        return None;
    }
    let holds = |field: &Field| {
        (0..4 * rows - 3).flat_map(|i| (0..4 * columns - 3).map(move |j| (i, j))).all(|(i, j)| {
            let offset = minus(&patch.point(&[(i, 4 * rows).into(), (j, 4 * columns).into()]), &field.origin);
            let away = squared(&rejection(&offset, &[&field.axis]));
            match &field.profile {
                Profile::Ring { major, minor } => {
                    let major = major.clone().square();
                    (squared(&offset) + &major - minor.clone().square()).square() == away * major * 4u32
                }
                _ => away == field.girth().square(),
            }
        })
    };
    let circles = [0, 1].map(|axis| circle(patch, axis));
    (0..2).find_map(|around| {
        let (center, normal, radius_squared) = circles[around].as_ref()?;
        let (origin, profile) = match &circles[1 - around] {
            None => (center.clone(), Profile::Cylinder { radius: rational_root(radius_squared)? }),
            Some((core, _, minor_squared)) => {
                let outward = rejection(&minus(core, center), &[normal]);
                let (major, minor) = (rational_root(&squared(&outward))?, rational_root(minor_squared)?);
                (minus(core, &outward), (minor < major).then_some(Profile::Ring { major, minor })?)
            }
        };
        Field::new(label, origin, normal, profile).filter(holds)
    })
}

/// For parallel cylinders and for tori with one axis: the radii of the circles that sweep them, and how far apart their
/// centres are, squared.
fn sections<'a>(a: &'a Field, b: &'a Field) -> Option<([&'a Rational; 2], Rational)> {
    let offset = Some(minus(&a.origin, &b.origin)).filter(|_| is_zero(&cross(&a.axis, &b.axis)))?;
    let across = squared(&rejection(&offset, &[&a.axis]));
    match (&a.profile, &b.profile) {
        (Profile::Cylinder { radius }, Profile::Cylinder { radius: other }) => Some(([radius, other], across)),
        (Profile::Ring { major, minor }, Profile::Ring { major: far, minor: other }) if across.is_zero() => {
            Some(([minor, other], squared(&offset) + Rational::from(major - far).square()))
        }
        _ => None,
    }
}

pub(super) fn are_same(a: &Field, b: &Field) -> bool {
    sections(a, b).is_some_and(|([own, other], gap)| own == other && gap.is_zero())
}

/// Holds the signed distances from a host to a field that is swept the same way.
pub(super) fn distances(host: &Field, field: &Field, grid: Grid) -> Option<Enclosure> {
    let ([own, other], gap) = sections(host, field)?;
    let (gap, own) = (grid.root(&gap), Enclosure::point(own));
    Some(&Enclosure::new((&gap - &own).least_magnitude(), (&gap + &own).hi()) - &Enclosure::point(other))
}
