//! The convex body that touches the shape.

use std::array::from_fn;

use verispline_kernel::Rational;

use super::dual::{Dual, Vector};
use super::jet::Jet;
use super::model::Model;
use super::place::Place;
use super::sheet::Sheet;
use crate::net::Bounds;
use crate::triple::{cross, dot};

/// The body `height ≥ f(q)`, where `q` is the squared distance from the axis and `f` has no negative coefficient.
pub(super) struct Profile<const V: usize> {
    /// A unit vector.
    axis: Vector<V>,
    /// The coefficients of `f`, `f′` and `f″`. The first of `f′` is positive.
    coefficients: [Vec<Model<V>>; 3],
}

impl<const V: usize> Profile<V> {
    /// From the coefficients of `q`, `q²` and so on.
    pub(super) fn new(axis: &[Rational; 3], coefficients: &[Rational]) -> Self {
        let size = axis.iter().map(|each| each.clone().abs()).max().unwrap_or_default();
        let axis = axis.each_ref().map(|each| Model::rounded(&(each / &size).into()));
        let scale = dot(&axis, &axis).inverse_root();
        let value: Vec<_> = [Model::ZERO].into_iter().chain(coefficients.iter().map(Model::rounded)).collect();
        let derived = |of: &[Model<V>]| -> Vec<_> { (1..of.len()).map(|k| of[k].scaled(k as f64)).collect() };
        let (slope, bend) = (derived(&value), derived(&derived(&value)));
        Profile { axis: axis.map(|each| each * scale), coefficients: [value, slope, bend] }
    }

    fn derivative(&self, order: usize, q: Model<V>) -> Model<V> {
        self.coefficients[order].iter().rev().fold(Model::ZERO, |sum, &coefficient| sum * q + coefficient)
    }

    pub(super) fn height(&self, vector: &Vector<V>) -> Model<V> {
        dot(vector, &self.axis)
    }

    fn radial(&self, vector: &Vector<V>) -> Vector<V> {
        let height = self.height(vector);
        from_fn(|k| vector[k] - height * self.axis[k])
    }

    /// The point of the body's surface that has this inward normal, of any length.
    ///
    /// Its radial part is `−g/y`, where `g` is the normal's slope and `χ(y) = y − 2f′(|g|²/y²) = 0`. Since `χ′ ≥ 1`, any
    /// positive guess is within `|χ|` of the root.
    fn support(&self, normal: &Vector<V>) -> Vector<V> {
        let height = self.height(normal);
        if !height.is_positive() {
            return [Model::UNKNOWN; 3];
        }
        let steepness = height.reciprocal();
        let slope = self.radial(normal).map(|each| each * steepness);
        let square = dot(&slope, &slope);
        let rough = |y: f64| {
            let q = square.middle() / (y * y);
            y - 2.0 * self.coefficients[1].iter().rev().fold(0.0, |sum, each| sum * q + each.middle())
        };
        let mut root = 2.0 * self.coefficients[1][0].middle();
        let rate = |y: f64| (rough(y * (1.0 + 1e-7)) - rough(y)) / (y * 1e-7);
        (0..200).for_each(|_| root -= rough(root) / rate(root));
        let residual = |y: Model<V>| y - self.derivative(1, square * (y * y).reciprocal()).scaled(2.0);
        let guess =
            (0..3).fold(Model::constant(root), |y, _| (y - residual(y).scaled(rate(root).recip())).polynomial());
        if !guess.is_positive() {
            return [Model::UNKNOWN; 3];
        }
        let scale = -guess.widened(residual(guess).size()).reciprocal();
        let rise = self.derivative(0, square * scale * scale);
        from_fn(|k| slope[k] * scale + rise * self.axis[k])
    }
}

/// A ball, or a cutter with a profile, on one side of a sheet.
pub(super) struct Tool<const V: usize> {
    /// Signed. Of a profile, only the sign counts.
    pub(super) radius: Model<V>,
    /// The same, exactly.
    pub(super) size: Rational,
    pub(super) profile: Option<Profile<V>>,
}

/// The tool as it touches each point of a place, which the first variables sweep.
pub(super) struct Stance<const V: usize, const K: usize> {
    pub(super) point: [Dual<V, K>; 3],
    pub(super) normal: [Dual<V, K>; 3],
    /// The offset point: the ball's centre, or the cutter's tip. Only a ball's has slopes.
    pub(super) centre: [Dual<V, K>; 3],
}

impl<const V: usize, const K: usize> Stance<V, K> {
    pub(super) fn offset(&self) -> Vector<V> {
        from_fn(|k| self.centre[k].value)
    }

    pub(super) fn image(&self) -> Bounds {
        from_fn(|k| self.centre[k].value.bounds())
    }
}

impl<const V: usize> Tool<V> {
    pub(super) fn ball(radius: &Rational) -> Self {
        Tool { radius: Model::rounded(radius), size: radius.clone(), profile: None }
    }

    /// How far the offset point may be from the contact.
    pub(super) fn reach(&self) -> f64 {
        if self.profile.is_some() { 1e100 } else { self.radius.size() }
    }

    /// Turns a normal of the sheet towards the tool.
    pub(super) fn facing<const K: usize>(&self, normal: &[Dual<V, K>; 3]) -> Vector<V> {
        from_fn(|k| if self.radius.middle().is_sign_positive() { normal[k].value } else { -normal[k].value })
    }

    pub(super) fn stance<const K: usize>(&self, sheet: &Sheet, place: Place) -> Stance<V, K> {
        let mut jet = Jet::new(sheet, place, 0);
        let (point, normal) = (jet.point(), jet.normal());
        let centre = match &self.profile {
            None => from_fn(|k| point[k] + normal[k].times(self.radius)),
            Some(profile) => {
                let support = profile.support(&self.facing(&cross(&jet.get(1), &jet.get(2)).map(Dual::<V, 0>::fixed)));
                from_fn(|k| Dual::fixed(point[k].value - support[k]))
            }
        };
        Stance { point, normal, centre }
    }

    /// A convex function of the way from the offset point, which is negative exactly inside the tool.
    pub(super) fn clearance(&self, way: &Vector<V>) -> Model<V> {
        match &self.profile {
            None => dot(way, way) - self.radius * self.radius,
            Some(profile) => {
                let radial = profile.radial(way);
                profile.derivative(0, dot(&radial, &radial)) - profile.height(way)
            }
        }
    }

    /// Half the gradient of the clearance.
    pub(super) fn gradient(&self, way: &Vector<V>) -> Vector<V> {
        let Some(profile) = &self.profile else { return *way };
        let radial = profile.radial(way);
        let slope = profile.derivative(1, dot(&radial, &radial));
        from_fn(|k| slope * radial[k] - profile.axis[k].scaled(0.5))
    }

    /// Half the Hessian of the clearance, on two vectors.
    pub(super) fn hessian(&self, way: &Vector<V>, a: &Vector<V>, b: &Vector<V>) -> Model<V> {
        let Some(profile) = &self.profile else { return dot(a, b) };
        let radial = profile.radial(way);
        let q = dot(&radial, &radial);
        profile.derivative(1, q) * dot(&profile.radial(a), b)
            + (profile.derivative(2, q) * dot(&radial, a) * dot(&radial, b)).scaled(2.0)
    }
}
