//! Primitives as splines.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::frame::unit_across;
use super::known::{is_positive, unproved};
use super::{Built, Rounded, Rounding, Turn, point, revolved};
use crate::{ProblemError, Shape};

type Vector = [Rational; 3];

/// The spline form of a shape with one part. A cylinder or cone needs `heights`, in multiples of its axis.
///
/// A [`Shape`] is exact, and so is its form; [`Nurbs::convert`] takes it to any arithmetic. The radii of a torus,
/// cylinder or cone are rounded where those of a [`circle`] about its axis are.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = Sphere::new([1, 2, 3].map(Rational::from), 2.into())?;
/// let surface = construct::form(&Shape::Sphere(ball.clone()), None)?.exact()?;
/// assert_eq!(ball.implicit().evaluate(&surface.evaluate(&[(1, 3).into(), (5, 7).into()])?), 0);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn form(shape: &Shape, heights: Option<&Enclosure>) -> Result<Rounded, ProblemError> {
    let refuse = |cause: &str| ProblemError::new("shape", cause);
    let step = |from: &Vector, factor: &Rational, by: &Vector| [0, 1, 2].map(|k| factor.clone() * &by[k] + &from[k]);
    let cross =
        |a: &Vector, b: &Vector| [[1, 2], [2, 0], [0, 1]].map(|[i, j]| a[i].clone() * &b[j] - a[j].clone() * &b[i]);
    let turned = |shape: &Nurbs<Rational>, base: &Vector, axis: &Vector, degrees: i32| {
        revolved(shape, base, axis, &Turn::Degrees(degrees.into()), &())?.exact()
    };
    // `profile` gets a unit vector across the axis.
    let about = |base: &Vector, axis: &Vector, profile: &dyn Fn(&Vector) -> Built| {
        let (out, is_exact) = unit_across(axis);
        let spline = turned(&profile(&out)?, base, axis, 360)?;
        Ok(Rounded { spline, rounding: (!is_exact).then_some(Rounding::Radius) })
    };
    let line = |base: &Vector, along: &Vector| {
        let heights = heights.ok_or_else(|| refuse("it is infinite; give it to the type \"nurbs\" with heights"))?;
        let knots = Knots::new(1, [heights.lo(), heights.lo(), heights.hi(), heights.hi()])?;
        Ok(Nurbs::new(vec![knots], &[heights.lo(), heights.hi()].map(|end| step(base, end, along).to_vec()), None)?)
    };
    match shape.parts()[..] {
        [Shape::Spline(spline)] => Ok(spline.clone().into()),
        [Shape::Point(position)] => Ok(point(position.at(), &())?.into()),
        [Shape::Sphere(sphere)] => {
            let (center, [y, z]) = (sphere.center(), [[0, 1, 0], [0, 0, 1]].map(|axis| axis.map(Rational::from)));
            about(center, &z, &|_| turned(&point(&step(center, sphere.radius(), &z), &())?, center, &y, 180))
        }
        [Shape::Torus(torus)] => about(torus.center(), torus.axis(), &|out| {
            let middle = step(torus.center(), torus.major(), out);
            turned(&point(&step(&middle, torus.minor(), out), &())?, &middle, &cross(out, torus.axis()), 360)
        }),
        [Shape::Cylinder(tube)] => {
            about(tube.point(), tube.axis(), &|out| line(&step(tube.point(), tube.radius(), out), tube.axis()))
        }
        // The cross product is as long as the axis, so no irrational length is needed.
        [Shape::Cone(cone)] => about(cone.apex(), cone.axis(), &|out| {
            let length = crate::vector::rational_root(&cone.axis().iter().map(|each| each.clone().square()).sum());
            let across =
                length.map_or_else(|| cross(cone.axis(), out), |length| out.clone().map(|each| each * &length));
            line(cone.apex(), &step(cone.axis(), cone.slope(), &across))
        }),
        [part] => Err(refuse(&format!("a shape of type {} has no spline form", part.kind()))),
        _ => Err(refuse("expected one shape, not several")),
    }
}

/// A circle on `[0, 4]`, in the plane, or in space anticlockwise about `normal`, which is `z` unless it is given.
///
/// The radius is exact if the square of the normal's length is found to be a sum of two squares of fractions, as for
/// `(1, 1, 0)` or `(2, 3, 6)`. If it is no such sum, as for `(1, 1, 1)`, no rational circle has that radius and normal.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// assert_eq!(circle.evaluate(&[1.into()])?, [0, 2]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn circle<S: Scalar>(
    center: &[S],
    radius: &S,
    normal: Option<&[Rational; 3]>,
    context: &S::Context,
) -> Result<Rounded<S>, ProblemError> {
    let up = [0, 0, 1].map(Rational::from);
    let axis = normal.unwrap_or(&up);
    if center.len() != 3 && (center.len() != 2 || normal.is_some()) {
        return Err(ProblemError::new("center", "expected three coordinates, or two and no normal"));
    } else if !is_positive(radius) {
        return Err(unproved("radius", "it must be above zero", [radius]));
    } else if axis.iter().all(Rational::is_zero) {
        return Err(ProblemError::new("normal", "it has no length"));
    }
    let (out, is_exact) = unit_across(axis);
    let unit = revolved(&point(&out, &())?, &Default::default(), axis, &Turn::Degrees(360.into()), &())?.exact()?;
    let row = |i: usize| (0..3).map(|j| if i == j { radius.clone() } else { S::zero() }).collect();
    let matrix: Vec<Vec<S>> = (0..center.len()).map(row).collect();
    let spline = super::transformed(&unit.convert(context), &matrix, center, context)?;
    Ok(Rounded { spline, rounding: (!is_exact).then_some(Rounding::Radius) })
}

/// The solid box between two corners, with one parameter on `[0, 1]` for each coordinate.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let brick = construct::cuboid(&at([0, 0, 0]), &at([2, 4, 6]), &())?;
/// assert_eq!(brick.evaluate(&[(1, 2); 3].map(Rational::from))?, [1, 2, 3]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn cuboid<S: Scalar>(from: &[S], to: &[S], context: &S::Context) -> Built<S> {
    let count = from.len();
    if count != to.len() || !(1..=8).contains(&count) {
        return Err(ProblemError::new("to", "the corners need the same number of coordinates, from 1 to 8"));
    }
    let knots: Vec<Knots> = vec![Knots::bezier(1)?; count];
    let component = |k: usize| {
        let values = (0..1usize << count).map(|bits| [from, to][bits >> (count - 1 - k) & 1][k].clone());
        BSpline::with_context(knots.clone(), values.collect(), context.clone())
    };
    Ok(Nurbs::from_homogeneous((0..count).map(component).collect::<Result<_, _>>()?, None)?)
}
