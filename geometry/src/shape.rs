//! The shapes that queries take.

mod cone;
mod cylinder;
mod plane;
mod position;
mod space;
mod sphere;
mod torus;

pub use cone::Cone;
pub use cylinder::Cylinder;
pub use plane::Plane;
pub use position::Position;
pub(crate) use space::direction;
pub use sphere::Sphere;
pub use torus::Torus;

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use crate::{Sweep, Torn};

/// A set of points, given exactly.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let model = Shape::Model(vec![ball(0)?, Shape::Model(vec![ball(3)?, ball(6)?])]);
/// assert_eq!((model.kind(), model.parts().len()), ("model", 3));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// One point, in any dimension.
    Point(Position),
    /// A plane in space.
    Plane(Plane),
    /// A sphere.
    Sphere(Sphere),
    /// An infinite circular cylinder.
    Cylinder(Cylinder),
    /// An infinite double cone.
    Cone(Cone),
    /// A ring torus.
    Torus(Torus),
    /// A curve, surface or volume, in any dimension.
    Spline(Nurbs<Rational>),
    /// A ruled, ringed or implicitly swept surface.
    Sweep(Sweep),
    /// A surface that jumps across tears. Only [`Feature::Tears`](crate::Feature::Tears) takes it.
    Torn(Box<Torn>),
    /// Patches or other shapes, taken as one.
    Model(Vec<Shape>),
}

impl Shape {
    /// Its `type` in a problem file.
    pub fn kind(&self) -> &'static str {
        match self {
            Shape::Point(_) => "point",
            Shape::Plane(_) => "plane",
            Shape::Sphere(_) => "sphere",
            Shape::Cylinder(_) => "cylinder",
            Shape::Cone(_) => "cone",
            Shape::Torus(_) => "torus",
            Shape::Spline(_) => "spline",
            Shape::Sweep(sweep) => sweep.kind(),
            Shape::Torn(_) => "torn",
            Shape::Model(_) => "model",
        }
    }

    /// The shapes in a model and in the models within it, in order; any other shape is its own only part.
    ///
    /// A sweep that has a spline form is given as that spline.
    pub fn parts(&self) -> Vec<&Shape> {
        match self {
            Shape::Model(shapes) => shapes.iter().flat_map(Shape::parts).collect(),
            Shape::Sweep(sweep) => vec![sweep.form().unwrap_or(self)],
            shape => vec![shape],
        }
    }

    /// A polynomial in the coordinates whose real zeros are the shape, where one is known.
    pub fn implicit(&self) -> Option<Polynomial> {
        Some(match self {
            Shape::Point(point) => point.implicit(),
            Shape::Plane(plane) => plane.implicit(),
            Shape::Sphere(sphere) => sphere.implicit(),
            Shape::Cylinder(cylinder) => cylinder.implicit(),
            Shape::Cone(cone) => cone.implicit(),
            Shape::Torus(torus) => torus.implicit(),
            Shape::Spline(_) | Shape::Sweep(_) | Shape::Torn(_) | Shape::Model(_) => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(coordinates: [i32; 3]) -> [Rational; 3] {
        coordinates.map(Rational::from)
    }

    /// From the base point, `(2, 3, 6)`, `(3, −6, 2)` and `(6, 2, −3)` are orthogonal and 7 long.
    #[test]
    fn implicit_equations_vanish_on_the_shape_and_are_negative_inside() -> Result<(), crate::ProblemError> {
        let (base, axis) = (|| at([1, 1, 1]), || at([4, 6, 12]));
        let shapes = [
            (Shape::Plane(Plane::new(base(), axis())?), [4, -5, 3], [0, 0, 0]),
            (Shape::Sphere(Sphere::new(base(), 7.into())?), [3, 4, 7], [1, 1, 1]),
            (Shape::Cylinder(Cylinder::new(base(), axis(), 7.into())?), [6, -2, 9], [21, 31, 61]),
            (Shape::Cone(Cone::new(base(), axis(), 2.into())?), [5, -14, -1], [3, 4, 7]),
            (Shape::Torus(Torus::new(base(), axis(), 14.into(), 7.into())?), [9, -8, 11], [13, 5, -5]),
        ];
        for (shape, on, inside) in shapes {
            let implicit = shape.implicit().unwrap();
            assert_eq!(implicit.evaluate(&at(on)), 0, "{shape:?}");
            assert!(implicit.evaluate(&at(inside)) < 0, "{shape:?}");
            assert!(implicit.evaluate(&at([61, 21, -28])) > 0, "{shape:?}");
        }
        assert_eq!(Position::new(vec![1.into(), 2.into()])?.implicit().evaluate(&[4.into(), 6.into()]), 25);
        Ok(())
    }

    #[test]
    fn errors_name_the_field() {
        let (zero, up) = (|| at([0, 0, 0]), || at([0, 0, 1]));
        assert_eq!(Position::new(Vec::new()).unwrap_err().place, "at");
        assert_eq!(Plane::new(up(), zero()).unwrap_err().place, "normal");
        assert_eq!(Sphere::new(up(), 0.into()).unwrap_err().place, "radius");
        assert_eq!(Cylinder::new(up(), zero(), 1.into()).unwrap_err().place, "axis");
        assert_eq!(Cone::new(zero(), up(), (-1).into()).unwrap_err().place, "slope");
        assert_eq!(Torus::new(zero(), up(), 0.into(), 1.into()).unwrap_err().place, "major");
        assert_eq!(Torus::new(zero(), up(), 1.into(), 1.into()).unwrap_err().place, "minor");
    }
}
