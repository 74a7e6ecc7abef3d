//! Primitives as splines.

use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational};

use super::round::frame;
use super::{Built, ellipse, point, revolved, sphere, torus};
use crate::{ProblemError, Shape};

const IRRATIONAL: &str = "its spline form needs a direction of rational length, such as [0, 0, 1] or [2, 3, 6]";

/// The spline form of a shape with one part. A cylinder or cone needs `heights`, in multiples of its axis.
pub fn form(shape: &Shape, heights: Option<&Enclosure>) -> Built {
    let refuse = |cause: &str| ProblemError::new("shape", cause);
    let tube = |base: &[Rational; 3], axis: &[Rational; 3], radius: &dyn Fn(Rational) -> Rational| {
        let heights = heights.ok_or_else(|| refuse("it is infinite; give it to the type \"nurbs\" with heights"))?;
        let [out, _, up] = frame(axis).ok_or_else(|| refuse(IRRATIONAL))?;
        let length: Rational = axis.iter().zip(&up).map(|(a, b)| Rational::from(a * b)).sum();
        let end = |height: &Rational| -> Vec<Rational> {
            (0..3).map(|k| radius(length.clone() * height) * &out[k] + axis[k].clone() * height + &base[k]).collect()
        };
        let knots = Knots::new(1, [heights.lo(), heights.lo(), heights.hi(), heights.hi()])?;
        revolved(&Nurbs::new(vec![knots], &[end(heights.lo()), end(heights.hi())], None)?, base, axis, 4)
    };
    match shape.parts()[..] {
        [Shape::Spline(spline)] => Ok(spline.clone()),
        [Shape::Point(position)] => point(position.at()),
        [Shape::Sphere(round)] => Ok(sphere(round)),
        [Shape::Torus(ring)] => torus(ring).ok_or_else(|| refuse(IRRATIONAL)),
        [Shape::Cylinder(cylinder)] => tube(cylinder.point(), cylinder.axis(), &|_| cylinder.radius().clone()),
        [Shape::Cone(cone)] => tube(cone.apex(), cone.axis(), &|height| height * cone.slope()),
        [part] => Err(refuse(&format!("a shape of type {} has no spline form", part.kind()))),
        _ => Err(refuse("expected one shape, not several")),
    }
}

/// A circle in the plane, or in space across `normal`, which is `z` unless it is given.
pub fn circle_about(center: &[Rational], radius: &Rational, normal: Option<&[Rational; 3]>) -> Built {
    if center.len() != 3 && (center.len() != 2 || normal.is_some()) {
        return Err(ProblemError::new("center", "expected three coordinates, or two and no normal"));
    } else if *radius <= 0 {
        return Err(ProblemError::new("radius", "it must be above zero"));
    }
    let axes = frame(normal.unwrap_or(&[0, 0, 1].map(Rational::from)));
    let axes = axes.ok_or_else(|| ProblemError::new("normal", format!("{IRRATIONAL}; or revolve a point")))?;
    let [mut a, mut b, _] = axes.map(|axis| axis.map(|each| each * radius));
    // Such a frame is left-handed.
    if normal.is_some_and(|normal| normal[2] < 0) {
        std::mem::swap(&mut a, &mut b);
    }
    ellipse(center, [&a[..center.len()], &b[..center.len()]])
}

/// The solid box between two corners, with one parameter on `[0, 1]` for each coordinate.
pub fn cuboid(from: &[Rational], to: &[Rational]) -> Built {
    let count = from.len();
    if count != to.len() || !(1..=8).contains(&count) {
        return Err(ProblemError::new("to", "the corners need the same number of coordinates, from 1 to 8"));
    }
    let corner = |bits: usize| (0..count).map(|k| [from, to][bits >> (count - 1 - k) & 1][k].clone()).collect();
    Ok(Nurbs::new(vec![Knots::bezier(1)?; count], &(0..1 << count).map(corner).collect::<Vec<_>>(), None)?)
}
