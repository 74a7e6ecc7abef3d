//! A primitive as its signed distance, which has a closed form in the height `h` along its axis and the distance `ρ`
//! from it.

use verispline_kernel::{Enclosure, Rational, Scalar};

use super::arithmetic::Arithmetic;
use super::frame::Frame;
use super::grid::Grid;
use super::host;
use super::series::Series;
use super::tile::{Label, Tile};
use crate::Shape;
use crate::vector::{dot, is_zero, minus, normal_to, rejection, squared};

#[derive(Clone)]
pub(super) enum Profile {
    /// `h`.
    Plane,
    /// `ρ − radius`.
    Cylinder { radius: Rational },
    /// `(ρ − slope·|h|) / √(1 + slope²)`.
    Cone { slope: Rational },
    /// `√((ρ − major)² + h²) − minor`: a torus, or a sphere when `major` is zero.
    Ring { major: Rational, minor: Rational },
}

#[derive(Clone)]
pub(super) struct Field {
    pub(super) label: Label,
    pub(super) origin: Vec<Rational>,
    /// Not zero.
    pub(super) axis: Vec<Rational>,
    pub(super) profile: Profile,
}

impl Field {
    pub(super) fn of(label: Label, shape: &Shape) -> Option<Field> {
        let (up, ring) = ([0, 0, 1].map(Rational::from), |major, minor| Profile::Ring { major, minor });
        let (origin, axis, profile) = match shape {
            Shape::Plane(plane) => (plane.point(), plane.normal(), Profile::Plane),
            Shape::Sphere(sphere) => (sphere.center(), &up, ring(0.into(), sphere.radius().clone())),
            Shape::Cylinder(tube) => (tube.point(), tube.axis(), Profile::Cylinder { radius: tube.radius().clone() }),
            Shape::Cone(cone) => (cone.apex(), cone.axis(), Profile::Cone { slope: cone.slope().clone() }),
            Shape::Torus(torus) => (torus.center(), torus.axis(), ring(torus.major().clone(), torus.minor().clone())),
            _ => return None,
        };
        Field::new(label, origin.to_vec(), axis, profile)
    }

    pub(super) fn new(label: Label, origin: Vec<Rational>, axis: &[Rational], profile: Profile) -> Option<Field> {
        let longest = axis.iter().map(|entry| entry.clone().abs()).max()?;
        let axis = axis.iter().map(|entry| Rational::from(entry / &longest)).collect();
        Some(Field { label, origin, axis, profile })
    }

    /// It and its slope, if it is a cone.
    pub(super) fn as_cone(&self) -> Option<(&Field, &Rational)> {
        if let Profile::Cone { slope } = &self.profile { Some((self, slope)) } else { None }
    }

    /// Its largest radius.
    pub(super) fn girth(&self) -> Rational {
        match &self.profile {
            Profile::Plane | Profile::Cone { .. } => Rational::new(),
            Profile::Cylinder { radius } => radius.clone(),
            Profile::Ring { major, minor } => (major + minor).into(),
        }
    }

    /// The circle of a cylinder about a point of its axis.
    pub(super) fn circle(&self, center: Vec<Rational>) -> Field {
        Field { origin: center, profile: Profile::Ring { major: self.girth(), minor: Rational::new() }, ..self.clone() }
    }

    pub(super) fn in_frame(&self, frame: &Frame) -> Field {
        let profile = match &self.profile {
            Profile::Cylinder { radius } => Profile::Cylinder { radius: frame.length(radius) },
            Profile::Ring { major, minor } => Profile::Ring { major: frame.length(major), minor: frame.length(minor) },
            unchanged => unchanged.clone(),
        };
        Field { label: self.label, origin: frame.point(&self.origin), axis: self.axis.clone(), profile }
    }

    /// The part of the offset from the origin that is normal to the axis, `h²`, and whether `h` is negative.
    fn meridian(&self, point: &[Rational]) -> (Vec<Rational>, Rational, bool) {
        let offset = minus(point, &self.origin);
        let along = dot(&offset, &self.axis);
        (rejection(&offset, &[&self.axis]), along.clone().square() / squared(&self.axis), along.is_negative())
    }

    pub(super) fn signed(&self, point: &[Rational], grid: Grid) -> Enclosure {
        let (radial, height_squared, is_below) = self.meridian(point);
        match &self.profile {
            Profile::Plane if is_below => -&grid.root(&height_squared),
            Profile::Plane => grid.root(&height_squared),
            Profile::Cylinder { radius } => &grid.root(&squared(&radial)) - &Enclosure::point(radius),
            Profile::Cone { slope } => {
                let (steep, whole) = (slope.clone().square(), slope.clone().square() + 1u32);
                &grid.root(&(squared(&radial) / &whole)) - &grid.root(&(height_squared * steep / whole))
            }
            Profile::Ring { major, minor } => {
                let across = &grid.root(&squared(&radial)) - &Enclosure::point(major);
                &grid.root_of(&(&across.power(2) + &Enclosure::point(height_squared))) - &Enclosure::point(minor)
            }
        }
    }

    /// A box around a point of the primitive that is nearest, but for rounding.
    pub(super) fn foot(&self, point: &[Rational], grid: Grid) -> Vec<Enclosure> {
        let (radial, height_squared, is_below) = self.meridian(point);
        let (away, side) = (grid.root(&squared(&radial)).midpoint(), if is_below { -1 } else { 1 });
        let height = grid.root(&height_squared).midpoint();
        let radial = normal_to(&self.axis, &radial);
        let (away, height) = match &self.profile {
            Profile::Plane => (Enclosure::point(away), Enclosure::point(0)),
            Profile::Cylinder { radius } => (Enclosure::point(radius), Enclosure::point(height)),
            Profile::Cone { slope } => {
                let height = (away * slope + height) / (slope.clone().square() + 1u32);
                (Enclosure::point(&height * slope), Enclosure::point(height))
            }
            Profile::Ring { major, minor } => {
                let outward = [away - major, height];
                let unit = grid.unit(&if is_zero(&outward) { [1.into(), 0.into()] } else { outward });
                let minor = Enclosure::point(minor);
                (&(&unit[0] * &minor) + &Enclosure::point(major), &unit[1] * &minor)
            }
        };
        let (radial, axis, height) = (grid.unit(&radial), grid.unit(&self.axis), &height * &Enclosure::point(side));
        (0..3).map(|k| &(&Enclosure::point(&self.origin[k]) + &(&away * &radial[k])) + &(&height * &axis[k])).collect()
    }

    /// Holds the signed distances on a whole tile, where they follow from exact properties of it.
    pub(super) fn over(&self, tile: &Tile, grid: Grid) -> Option<Enclosure> {
        match &self.profile {
            Profile::Plane => (0..tile.exact.components[0].len())
                .map(|index| self.signed(&tile.exact.control(index).flatten().collect::<Vec<_>>(), grid))
                .reduce(|all, each| all.hull(&each)),
            Profile::Ring { major, minor } if major.is_zero() => {
                Some(&tile.carrier().distances(&self.origin, grid)? - &Enclosure::point(minor))
            }
            _ if tile.host().is_some() => host::distances(tile.host()?, self, grid),
            _ => {
                let radius = grid.root(tile.carrier().radius_squared.as_ref()?);
                Some(&self.signed(&tile.carrier().origin, grid) + &radius.hull(&-&radius))
            }
        }
    }

    /// An estimate of the distance.
    pub(super) fn estimator(&self) -> impl Fn(&[f64]) -> f64 + use<> {
        let doubles = |vector: &[Rational]| [0, 1, 2].map(|k| vector[k].to_f64());
        let (origin, length) = (doubles(&self.origin), squared(&self.axis).to_f64().sqrt());
        let axis = doubles(&self.axis).map(|entry| entry / length);
        let profile: Box<dyn Fn(f64, f64) -> f64> = match &self.profile {
            Profile::Plane => Box::new(|_, height| height),
            Profile::Cylinder { radius } => {
                let radius = radius.to_f64();
                Box::new(move |away, _| away - radius)
            }
            Profile::Cone { slope } => {
                let (sine, cosine) = slope.to_f64().atan().sin_cos();
                Box::new(move |away, height| away * cosine - height.abs() * sine)
            }
            Profile::Ring { major, minor } => {
                let (major, minor) = (major.to_f64(), minor.to_f64());
                Box::new(move |away, height| (away - major).hypot(height) - minor)
            }
        };
        move |point| {
            let height: f64 = (0..3).map(|k| (point[k] - origin[k]) * axis[k]).sum();
            let away: f64 = (0..3).map(|k| (point[k] - origin[k] - height * axis[k]).powi(2)).sum();
            profile(away.sqrt(), height).abs()
        }
    }

    /// Signed distances of a point that moves, of which the least in size is its distance.
    ///
    /// A cone has one for each of its lines in the point's meridian plane, so that neither has a kink level with the apex.
    pub(super) fn series<S: Scalar>(
        &self,
        point: &[Series<S>],
        order: usize,
        arithmetic: &Arithmetic<S>,
    ) -> Option<Vec<Series<S>>> {
        let (grid, less) =
            (arithmetic.grid, |series: Series<S>, by: &Rational| series.shifted(&-arithmetic.number(by)));
        let constant = |range: &Enclosure| Series::within(point[0].table, range, arithmetic);
        let length = |vector: &[Series<S>]| Series::dot(vector, vector, order).root(order, arithmetic);
        let offset: Vec<_> = point.iter().zip(&self.origin).map(|(x, origin)| less(x.clone(), origin)).collect();
        let axis: Vec<_> = grid.unit(&self.axis).iter().map(constant).collect();
        let height = Series::dot(&axis, &offset, order);
        let across = |(axis, x): (&Series<S>, &Series<S>)| axis.times(&height, order).minus(x);
        let away = || length(&axis.iter().zip(&offset).map(across).collect::<Vec<_>>());
        Some(vec![match &self.profile {
            Profile::Plane => height,
            Profile::Cylinder { radius } => less(away()?, radius),
            Profile::Cone { slope } => {
                let cosine_squared = (slope.clone().square() + 1u32).recip();
                let [cosine, sine] = [cosine_squared.clone(), 1u32 - cosine_squared].map(|x| constant(&grid.root(&x)));
                let (out, up) = (cosine.times(&away()?, order), sine.times(&height, order));
                return Some(vec![out.clone().minus(&up), out.plus(&up)]);
            }
            Profile::Ring { major, minor } if major.is_zero() => less(length(&offset)?, minor),
            Profile::Ring { major, minor } => less(length(&[less(away()?, major), height.clone()])?, minor),
        }])
    }
}
