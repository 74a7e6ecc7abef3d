//! A plane, sphere or cylinder as a distance function.

use verispline_kernel::{Polynomial, Rational};

use crate::range::Range;
use crate::vector::{cross, dot, is_zero, minus, rational_root, squared};
use crate::{Shape, triple};

/// The index of the distance `r` among the variables, after the coordinates.
pub(super) const DISTANCE: usize = 3;

/// Outside is where the signed distance is positive: for a plane, along its normal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Outside,
    Inside,
}

impl Side {
    pub(super) fn sign(self) -> Rational {
        if self == Side::Outside { 1 } else { -1 }.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plane,
    /// A point is a sphere without radius.
    Sphere,
    Cylinder,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) kind: Kind,
    pub(super) anchor: [Rational; 3],
    /// The normal or axis; zero for a sphere.
    direction: [Rational; 3],
    /// In `x`, `y`, `z` and `r`: the height along a plane's normal, or the squared distance from the centre or axis.
    pub(super) form: Polynomial,
    /// A plane's squared length of the normal, or the radius.
    pub(super) size: Rational,
    origin: [Range; 3],
    /// The unit normal or axis; zero for a sphere.
    unit: [Range; 3],
    radius: Range,
}

/// The direction with a last nonzero entry of 1, so that equal sites have equal forms.
fn standard(direction: &[Rational; 3]) -> [Rational; 3] {
    let last = direction.iter().rfind(|entry| !entry.is_zero()).expect("a direction is not zero");
    direction.each_ref().map(|entry| (entry / last).into())
}

pub(super) fn length([x, y, z]: [Range; 3]) -> Range {
    (x.square() + y.square() + z.square()).sqrt()
}

impl Site {
    pub(super) fn new(shape: &Shape) -> Result<Site, String> {
        let none = || [0, 0, 0].map(Rational::from);
        let (kind, anchor, direction, radius) = match shape.parts()[..] {
            [Shape::Plane(plane)] => (Kind::Plane, plane.point().clone(), standard(plane.normal()), 0.into()),
            [Shape::Sphere(sphere)] => (Kind::Sphere, sphere.center().clone(), none(), sphere.radius().clone()),
            [Shape::Cylinder(own)] => (Kind::Cylinder, own.point().clone(), standard(own.axis()), own.radius().clone()),
            [Shape::Point(point)] => match point.at().to_vec().try_into() {
                Ok(at) => (Kind::Sphere, at, none(), 0.into()),
                Err(_) => return Err(format!("the point has {} coordinates; a cell needs 3", point.at().len())),
            },
            _ => return Err(format!("a cell takes planes, spheres, cylinders and points, not a {}", shape.kind())),
        };
        if anchor.iter().chain([&radius]).any(|value| value.to_f64().abs() > 1e100) {
            return Err("its numbers are past the limit of 1e100".to_owned());
        }
        let offsets = [0, 1, 2].map(|k| &Polynomial::variable(4, k) - &Polynomial::constant(4, &anchor[k]));
        let sum = |term: &dyn Fn(usize) -> Polynomial| (0..3).fold(Polynomial::zero(4), |sum, k| &sum + &term(k));
        let (height, squares) = (sum(&|k| offsets[k].scaled(&direction[k])), sum(&|k| offsets[k].power(2)));
        let length = squared(&direction);
        let (form, size) = match kind {
            Kind::Plane => (height, length.clone()),
            Kind::Sphere => (squares, radius.clone()),
            Kind::Cylinder => (&squares - &height.power(2).scaled(&length.clone().recip()), radius.clone()),
        };
        let unit = direction.clone().map(|entry| match entry.cmp0() as i32 {
            0 => Range::point(0.0),
            sign => Range::point(sign.into()) * Range::of(&(entry.square() / &length)).sqrt(),
        });
        Ok(Site {
            kind,
            origin: anchor.each_ref().map(Range::of),
            anchor,
            direction,
            form,
            size,
            unit,
            radius: Range::of(&radius),
        })
    }

    pub(super) fn is_same_as(&self, other: &Site) -> bool {
        self.size == other.size && self.form == other.form
    }

    /// Whether it is a point of the other, which is no point.
    pub(super) fn lies_on(&self, other: &Site) -> bool {
        let at = || [&self.anchor[..], &[0.into()]].concat();
        self.size.is_zero()
            && !other.size.is_zero()
            && other.distance(self.origin).is_positive().is_none()
            && other.surface(Side::Outside).evaluate(&at()).is_zero()
    }

    /// The side on which all of the other site lies, if that does not cut through this one. They may touch.
    ///
    /// A point on the far side is nearer to this one, or else on the normal at a contact, which has no volume.
    pub(super) fn side_of(&self, other: &Site) -> Option<Side> {
        let form_at = |site: &Site, at: &Site| site.form.evaluate(&[&at.anchor[..], &[0.into()]].concat());
        let normal = cross(&self.direction, &other.direction);
        let clears = |plane: &Site, round: &Site| {
            let height = form_at(plane, round);
            let is_level = dot(&plane.direction, &round.direction).is_zero() && !height.is_zero();
            is_level && height.square() >= round.size.clone().square() * &plane.size
        };
        let by_height = || if form_at(self, other).is_positive() { Side::Outside } else { Side::Inside };
        // The squared distance between the centres or axes, and whether each of the two can hold the other.
        let (gap, holds, is_held) = match (self.kind, other.kind) {
            (Kind::Plane, Kind::Plane) => return is_zero(&normal).then(by_height),
            (Kind::Plane, _) => return clears(self, other).then(by_height),
            (_, Kind::Plane) => return clears(other, self).then_some(Side::Outside),
            (Kind::Sphere, Kind::Cylinder) => (form_at(other, self), false, true),
            (Kind::Cylinder, Kind::Sphere) => (form_at(self, other), true, false),
            _ if is_zero(&normal) => (form_at(self, other), true, true),
            _ => (dot(&minus(&self.anchor, &other.anchor), &normal).square() / squared(&normal), false, false),
        };
        let (sum, lead) = (Rational::from(&self.size + &other.size), Rational::from(&self.size - &other.size));
        let is_nested = gap <= lead.clone().square();
        match (gap >= sum.square(), is_nested) {
            // A point that lies on the other site has nothing but that normal.
            (true, true) => None,
            (true, false) => Some(Side::Outside),
            // A cylinder also holds a sphere of its own radius.
            (false, true) if lead.is_positive() || (lead.is_zero() && !is_held) => holds.then_some(Side::Inside),
            (false, _) => (is_nested && is_held).then_some(Side::Outside),
        }
    }

    /// Whether it is the other's mirror image in the plane where one coordinate is `level`.
    pub(super) fn mirrors(&self, other: &Site, axis: usize, level: &Rational) -> bool {
        let mut image = [0, 1, 2, 3].map(|k| Polynomial::variable(4, k));
        image[axis] = &Polynomial::constant(4, level.clone() * 2u32) - &image[axis];
        let form = other.form.compose(4, &image);
        match (self.kind, other.kind) {
            (Kind::Plane, Kind::Plane) => self.form.power(2).scaled(&other.size) == form.power(2).scaled(&self.size),
            _ => self.size == other.size && self.form == form,
        }
    }

    /// The signed distances of the points of a box.
    pub(super) fn distance(&self, at: [Range; 3]) -> Range {
        let (offset, unit) = ([0, 1, 2].map(|k| at[k] - self.origin[k]), self.unit);
        match self.kind {
            Kind::Plane => offset[0] * unit[0] + offset[1] * unit[1] + offset[2] * unit[2],
            Kind::Sphere => length(offset) - self.radius,
            Kind::Cylinder => length(triple::cross(&offset, &unit)) - self.radius,
        }
    }

    /// The gradients of the signed distance on a box. At the centre or axis, any vector no longer than 1 is one.
    pub(super) fn gradient(&self, at: [Range; 3]) -> [Range; 3] {
        let offset = [0, 1, 2].map(|k| at[k] - self.origin[k]);
        let away = match self.kind {
            Kind::Plane => return self.unit,
            Kind::Sphere => offset,
            Kind::Cylinder => triple::cross(&self.unit, &triple::cross(&offset, &self.unit)),
        };
        let length = length(away);
        away.map(|entry| (entry / length).within(Range { lo: -1.0, hi: 1.0 }))
    }

    /// Whether one polynomial serves both sides, so that only the outside is listed.
    pub(super) fn has_one_sheet(&self) -> bool {
        if self.kind == Kind::Plane { rational_root(&self.size).is_none() } else { self.size.is_zero() }
    }

    /// Whether it is a plane whose normal has an irrational length.
    pub(super) fn has_irrational_length(&self) -> bool {
        self.kind == Kind::Plane && self.has_one_sheet()
    }

    /// Not negative where a point on that side is at least `r` away, and zero where it is exactly that far, for `r ≥ 0`
    /// and under the [`Site::proviso`].
    pub(super) fn sheet(&self, side: Side) -> Polynomial {
        let r = Polynomial::variable(4, DISTANCE);
        if self.kind != Kind::Plane {
            let reach = &Polynomial::constant(4, &self.size) + &r.scaled(&side.sign());
            return (&self.form - &reach.power(2)).scaled(&side.sign());
        }
        match rational_root(&self.size) {
            Some(length) => &self.form.scaled(&side.sign()) - &r.scaled(&length),
            None => &self.form.power(2) - &r.power(2).scaled(&self.size),
        }
    }

    /// Within a sphere or cylinder, `r` is at most the radius.
    pub(super) fn proviso(&self, side: Side) -> Option<Polynomial> {
        let room = || &Polynomial::constant(4, &self.size) - &Polynomial::variable(4, DISTANCE);
        (self.kind != Kind::Plane && side == Side::Inside).then(room)
    }

    /// Zero on the site itself, and positive on that side.
    pub(super) fn surface(&self, side: Side) -> Polynomial {
        let level = if self.kind == Kind::Plane { 0.into() } else { self.size.clone().square() };
        (&self.form - &Polynomial::constant(4, level)).scaled(&side.sign())
    }
}
