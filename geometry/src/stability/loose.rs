//! Polynomials whose coefficients lie in intervals, and the implicit equations of uncertain primitives.

use verispline_backends::Ball;
use verispline_kernel::{Enclosure, Polynomial, Rational, Scalar};

use super::Row;
use crate::Shape;

/// All polynomials whose coefficients differ from those of `middle` by at most those of `spread`.
#[derive(Clone)]
pub(crate) struct Loose {
    middle: Polynomial,
    spread: Polynomial,
}

fn mapped(polynomial: &Polynomial, map: impl Fn(&Rational) -> Rational) -> Polynomial {
    let mut result = Polynomial::zero(polynomial.variables());
    polynomial.terms().for_each(|(exponents, value)| result.add_term(exponents, map(value)));
    result
}

impl Loose {
    /// Each term that is there may move by `radius`.
    pub(super) fn around(polynomial: &Polynomial, radius: &Rational) -> Loose {
        Loose { middle: polynomial.clone(), spread: mapped(polynomial, |_| radius.clone()) }
    }

    /// Bounds the size of each coefficient.
    fn size(&self) -> Polynomial {
        &mapped(&self.middle, |value| value.clone().abs()) + &self.spread
    }

    fn plus(&self, other: &Loose) -> Loose {
        Loose { middle: &self.middle + &other.middle, spread: &self.spread + &other.spread }
    }

    fn minus(&self, other: &Loose) -> Loose {
        Loose { middle: &self.middle - &other.middle, spread: &self.spread + &other.spread }
    }

    /// `|xy − x̃ỹ| ≤ |x|·e(y) + e(x)·|ỹ|`.
    fn times(&self, other: &Loose) -> Loose {
        let spread = &(&self.size() * &other.spread) + &(&self.spread * &(&other.size() - &other.spread));
        Loose { middle: &self.middle * &other.middle, spread }
    }

    fn squared(&self) -> Loose {
        self.times(self)
    }

    /// At any degree, a monomial's Bernstein coefficients are averages of products of the ends of the sides.
    pub(crate) fn row(&self, region: &[Enclosure]) -> Row {
        let reach: Vec<Rational> =
            region.iter().map(|side| side.lo().clone().abs().max(side.hi().clone().abs())).collect();
        let size = self.size();
        let degrees = (0..region.len()).map(|axis| size.degree(axis) as usize).collect();
        Row { middle: self.middle.clone(), degrees, radius: self.spread.evaluate(&reach) }
    }

    /// The terms in falling order, each with its exponents.
    pub(crate) fn balls(&self) -> Vec<(Vec<u32>, Ball)> {
        let ball = |exponents: &[u32]| {
            let [middle, spread] =
                [&self.middle, &self.spread].map(|each| each.coefficient(exponents).cloned().unwrap_or_default());
            Ball::from_rational(&middle, &()) + Ball::new(0.0, Enclosure::point(spread).to_doubles()[1])
        };
        self.size().terms().rev().map(|(exponents, _)| (exponents.to_vec(), ball(exponents))).collect()
    }
}

/// The point that places a primitive. Measured from it, the bounds on the coefficients are tightest.
pub(crate) fn anchor(shape: &Shape) -> [Rational; 3] {
    let given: &[Rational] = match shape {
        Shape::Point(point) => point.at(),
        Shape::Plane(plane) => plane.point(),
        Shape::Sphere(sphere) => sphere.center(),
        Shape::Cylinder(cylinder) => cylinder.point(),
        Shape::Cone(cone) => cone.apex(),
        Shape::Torus(torus) => torus.center(),
        _ => &[],
    };
    std::array::from_fn(|k| given.get(k).cloned().unwrap_or_default())
}

/// The equations of all primitives whose numbers lie within `radius` of this one's, at the point `origin + (x, y, z)/w`.
///
/// Each is a form in `x`, `y`, `z` and `w`. `None` when some of these numbers describe no shape, as a radius of 0 does.
pub(crate) fn forms(
    shape: &Shape,
    radius: &Rational,
    origin: &[Rational; 3],
    point: &[Polynomial; 4],
) -> Option<Vec<Loose>> {
    let variables = point[0].variables();
    let exact = |middle: &Polynomial| Loose { middle: middle.clone(), spread: Polynomial::zero(variables) };
    let number = |value: &Rational| Loose {
        middle: Polynomial::constant(variables, value),
        spread: Polynomial::constant(variables, radius),
    };
    let positive = |value: &Rational| (value > radius).then(|| number(value));
    let direction = |vector: &[Rational; 3]| {
        vector.iter().any(|entry| entry.clone().abs() > *radius).then(|| vector.each_ref().map(number))
    };
    let dot = |a: &[Loose; 3], b: &[Loose; 3]| a[0].times(&b[0]).plus(&a[1].times(&b[1])).plus(&a[2].times(&b[2]));
    let (w, anchor) = (exact(&point[3]), anchor(shape));
    let offset = [0, 1, 2].map(|k| exact(&point[k]).minus(&number(&(&anchor[k] - &origin[k]).into()).times(&w)));
    let length = |value: &Rational| Some(positive(value)?.times(&w).squared());
    // The axis's squared length, and that times the squared distance from the axis.
    let radial = |axis: &[Loose; 3]| {
        let minor = |i: usize, j: usize| offset[i].times(&axis[j]).minus(&offset[j].times(&axis[i]));
        let moment = [minor(0, 1), minor(1, 2), minor(2, 0)];
        (dot(axis, axis), dot(&moment, &moment))
    };
    Some(vec![match shape {
        Shape::Point(_) => return Some(offset.to_vec()),
        Shape::Plane(plane) => dot(&offset, &direction(plane.normal())?),
        Shape::Sphere(sphere) => dot(&offset, &offset).minus(&length(sphere.radius())?),
        Shape::Cylinder(cylinder) => {
            let (norm, radial) = radial(&direction(cylinder.axis())?);
            radial.minus(&norm.times(&length(cylinder.radius())?))
        }
        Shape::Cone(cone) => {
            let axis = direction(cone.axis())?;
            radial(&axis).1.minus(&positive(cone.slope())?.times(&dot(&offset, &axis)).squared())
        }
        Shape::Torus(torus) => {
            positive(&(Rational::from(torus.major() - torus.minor()) / 2))?;
            let ((norm, radial), major) = (radial(&direction(torus.axis())?), length(torus.major())?);
            let sum = dot(&offset, &offset).plus(&major).minus(&length(torus.minor())?);
            let four = exact(&Polynomial::constant(variables, 4));
            norm.times(&sum.squared()).minus(&four.times(&major).times(&radial))
        }
        _ => return None,
    }])
}
