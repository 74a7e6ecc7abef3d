//! The signed distance from a primitive, in doubles, for fitting curves.

use nalgebra::Vector3;
use verispline_kernel::Rational;

use crate::Shape;

/// A surface of revolution by its profile in the distance `ρ` from its axis and the height `h` along it.
#[derive(Clone, Copy, Debug)]
enum Profile {
    /// `h = 0`.
    Plane,
    /// The circle about `(ρ, h) = (major, 0)`.
    Circle { major: f64, minor: f64 },
    /// `ρ = radius + slope·|h|`.
    Line { radius: f64, slope: f64 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub(super) origin: Vector3<f64>,
    axis: Vector3<f64>,
    profile: Profile,
}

fn vector(exact: &[Rational]) -> Vector3<f64> {
    Vector3::from_fn(|k, _| exact.get(k).map_or(0.0, Rational::to_f64))
}

impl Field {
    pub(super) fn of(shape: &Shape) -> Field {
        let up = [0, 0, 1].map(Rational::from);
        let circle = |major: f64, minor: &Rational| Profile::Circle { major, minor: minor.to_f64() };
        let (origin, axis, profile): (&[Rational], _, _) = match shape {
            Shape::Plane(plane) => (plane.point(), plane.normal(), Profile::Plane),
            Shape::Sphere(sphere) => (sphere.center(), &up, circle(0.0, sphere.radius())),
            Shape::Torus(torus) => (torus.center(), torus.axis(), circle(torus.major().to_f64(), torus.minor())),
            Shape::Cylinder(tube) => {
                (tube.point(), tube.axis(), Profile::Line { radius: tube.radius().to_f64(), slope: 0.0 })
            }
            Shape::Cone(cone) => {
                (cone.apex(), cone.axis(), Profile::Line { radius: 0.0, slope: cone.slope().to_f64() })
            }
            Shape::Point(point) => (point.at(), &up, circle(0.0, &Rational::new())),
            _ => (&[], &up, Profile::Plane),
        };
        let longest = axis.iter().map(|each| each.clone().abs()).max().unwrap_or(1.into());
        let axis = vector(&axis.each_ref().map(|each| Rational::from(each / &longest))).normalize();
        Field { origin: vector(origin), axis, profile }
    }

    /// The largest radius that it was given with.
    pub(super) fn size(&self) -> f64 {
        match self.profile {
            Profile::Plane => 0.0,
            Profile::Circle { major, minor } => major + minor,
            Profile::Line { radius, .. } => radius,
        }
    }

    /// The largest length in its description.
    pub(super) fn reach(&self) -> f64 {
        self.origin.amax().max(self.size())
    }

    /// The distance and its gradient.
    #[inline(always)]
    pub(super) fn at(&self, point: [f64; 3]) -> (f64, [f64; 3]) {
        let offset = Vector3::from(point) - self.origin;
        let height = offset.dot(&self.axis);
        let outward = offset - self.axis * height;
        let reach = outward.norm();
        let (distance, by_reach, by_height) = match self.profile {
            Profile::Plane => (height, 0.0, 1.0),
            Profile::Circle { major, minor } => {
                let length = ((reach - major).powi(2) + height * height).sqrt().max(f64::MIN_POSITIVE);
                (length - minor, (reach - major) / length, height / length)
            }
            Profile::Line { radius, slope } => {
                let cosine = (1.0 + slope * slope).sqrt().recip();
                ((reach - radius - slope * height.abs()) * cosine, cosine, -slope * cosine * height.signum())
            }
        };
        (distance, (outward * (by_reach / reach.max(f64::MIN_POSITIVE)) + self.axis * by_height).into())
    }
}
