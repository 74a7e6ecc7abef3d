//! Planes, spheres, cylinders, cones and tori.

use rug::{Float, Rational};
use verispline_geometry::{Cone, Cylinder, Plane, ProblemError, Shape, Sphere, Torus};

use super::exchange::{Attribute, Exchange, Instance};
use super::units::{Angle, Units};
use crate::budget::Budget;
use crate::contents::Entry;
use crate::number::exact_text;
use crate::{InputError, parse_number};

pub(super) const FORMS: &[&str] = &[
    "PLANE",
    "SPHERICAL_SURFACE",
    "CYLINDRICAL_SURFACE",
    "CONICAL_SURFACE",
    "TOROIDAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
];

/// The significant digits of irrational numbers, which is more than files give of the angle.
const DIGITS: usize = 20;
const WORKING_BITS: u32 = 256;

type Vector = [Rational; 3];

pub(super) fn read(
    exchange: &Exchange,
    instance: &Instance,
    form: &str,
    units: Option<&Units>,
    budget: &Budget,
) -> Result<Entry, InputError> {
    let types = ["ELEMENTARY_SURFACE", form];
    let [position] = exchange.attributes(instance, 1, &types)?;
    let (point, axis) = placement(position, budget)?;
    let one = || exchange.attributes(instance, 1, &types).and_then(|[_, size]| size.number(budget));
    let two =
        || exchange.attributes(instance, 1, &types).and_then(|[_, a, b]| Ok((a.number(budget)?, b.number(budget)?)));
    Ok(Entry::new(match form {
        "PLANE" => Plane::new(point, axis).map(Shape::Plane).map_err(reason),
        "SPHERICAL_SURFACE" => Sphere::new(point, one()?).map(Shape::Sphere).map_err(reason),
        "CYLINDRICAL_SURFACE" => Cylinder::new(point, axis, one()?).map(Shape::Cylinder).map_err(reason),
        "CONICAL_SURFACE" => {
            let (radius, angle) = two()?;
            return Ok(cone(point, axis, radius, angle, units).unwrap_or_else(|cause| Entry::new(Err(cause))));
        }
        _ => match two()? {
            (major, minor) if minor >= major => {
                Err("the torus is not a ring: its minor radius is not below its major one".to_owned())
            }
            (major, minor) => Torus::new(point, axis, major, minor).map(Shape::Torus).map_err(reason),
        },
    }))
}

fn reason(error: ProblemError) -> String {
    format!("its {} {}", error.place, error.cause)
}

/// The origin and the z axis. The x axis only places the seam, which these shapes do not have.
fn placement(position: Attribute, budget: &Budget) -> Result<(Vector, Vector), InputError> {
    let [location, axis] = position.item(&["PLACEMENT", "AXIS2_PLACEMENT_3D"])?;
    let vector = |reference: Attribute, kind| {
        Vector::try_from(reference.coordinates(kind, budget)?).map_err(|_| reference.error("expected 3 coordinates"))
    };
    let axis = if axis.is_unset() { [0, 0, 1].map(Rational::from) } else { vector(axis, "DIRECTION")? };
    Ok((vector(location, "CARTESIAN_POINT")?, axis))
}

/// The cone that has `radius` at `point`, and widens along `axis` at the half-angle `angle`.
fn cone(
    point: Vector,
    axis: Vector,
    radius: Rational,
    angle: Rational,
    units: Option<&Units>,
) -> Result<Entry, String> {
    let unit = &units.ok_or("the file has several angle units, and none is assigned to this cone")?.angle;
    let pi = Float::with_val(WORKING_BITS, rug::float::Constant::Pi);
    let (radians, is_acute, name) = match unit {
        Angle::Degree => (pi * &angle / 180, angle < 90, "degrees".to_owned()),
        Angle::Radians(factor) => {
            let radians = Float::with_val(WORKING_BITS, angle.clone() * factor);
            let name =
                if *factor == 1 { "radians".to_owned() } else { format!("times {} radians", exact_text(factor)) };
            (radians.clone(), radians < pi / 2, name)
        }
    };
    if angle <= 0 || !is_acute {
        return Err("its half-angle is not between zero and a right angle".to_owned());
    }
    // By Niven's theorem, no other rational number of degrees in this range has a rational tangent.
    let is_exact = *unit == Angle::Degree && angle == 45;
    let slope = if is_exact { 1.into() } else { rounded(radians.tan())? };
    let mut notes = Vec::new();
    if !is_exact {
        let (angle, slope) = (exact_text(&angle), exact_text(&slope));
        notes.push(format!("the cone's slope, the tangent of {angle} {name}, is rounded to {DIGITS} digits: {slope}"));
    }
    let square: Rational = axis.iter().map(|x| x.clone().square()).sum();
    if square.is_zero() || slope <= 0 {
        return Err("its axis or its slope is zero".to_owned());
    }
    let length = if square.numer().is_perfect_square() && square.denom().is_perfect_square() {
        Rational::from((square.numer().clone().sqrt(), square.denom().clone().sqrt()))
    } else {
        if !radius.is_zero() {
            notes.push(format!("the cone's apex is found with the length of its axis rounded to {DIGITS} digits"));
        }
        rounded(Float::with_val(WORKING_BITS, square).sqrt())?
    };
    let back = radius / &slope / length;
    let apex = std::array::from_fn(|k| &point[k] - back.clone() * &axis[k]);
    Ok(Entry { notes, ..Entry::new(Cone::new(apex, axis, slope).map(Shape::Cone).map_err(reason)) })
}

fn rounded(value: Float) -> Result<Rational, String> {
    parse_number(&value.to_string_radix(10, Some(DIGITS)))
}
