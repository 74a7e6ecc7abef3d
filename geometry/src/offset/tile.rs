//! One polynomial piece of a curve or a surface, on `[−1, 1]` in each parameter.

use std::array::from_fn;
use std::sync::OnceLock;

use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::dense::{Dense, on_wall, shed};
use super::overhang::Overhang;
use crate::polynomials::{cross, dot, slope};
use crate::roots::is_nowhere_zero;

/// A curve's derivative as `speed · direction / w²`, with a direction that does not vanish at the ends.
pub(super) struct Heading {
    pub(super) exact: [Polynomial; 2],
    pub(super) direction: [Dense; 2],
    pub(super) speed: Dense,
    /// Whether it is known to be straight or to turn away from the offset.
    pub(super) is_gentle: bool,
}

pub(super) struct Tile {
    /// `(x·w, y·w, z·w, w)`, with `w` positive.
    pub(super) exact: [Polynomial; 4],
    pub(super) rounded: [Dense; 4],
    pub(super) heading: Option<Heading>,
    /// For a surface whose normal vanishes along a wall, as at a pole: a positive multiple of it that need not.
    pub(super) normal: Option<[Dense; 3]>,
    /// Otherwise the tool must only keep clear of it.
    pub(super) is_touched: bool,
    /// Whether it is one point with a fan of directions.
    pub(super) is_fan: bool,
    /// In the spline's own parameters.
    pub(super) domain: Vec<Enclosure>,
    pub(super) overhang: OnceLock<Overhang>,
}

fn largest_coefficient<'a>(all: impl IntoIterator<Item = &'a Polynomial>) -> Option<Rational> {
    all.into_iter().flat_map(Polynomial::terms).map(|(_, value)| value.clone().abs()).max()
}

/// Whether a polynomial in one of a tile's parameters is proved to be positive from wall to wall.
pub(super) fn is_positive_across(polynomial: &Polynomial, axis: usize) -> bool {
    let across = &Polynomial::variable(1, 0).scaled(&2.into()) - &Polynomial::constant(1, 1);
    let line =
        polynomial.compose(1, &from_fn::<_, 2, _>(|k| if k == axis { across.clone() } else { Polynomial::zero(1) }));
    line.evaluate(&[0.into()]) > 0 && is_nowhere_zero(&line)
}

impl Tile {
    pub(super) fn new(exact: [Polynomial; 4], domain: Vec<Enclosure>) -> Tile {
        let rounded = exact.each_ref().map(Dense::new);
        Tile {
            exact,
            rounded,
            heading: None,
            normal: None,
            is_touched: true,
            is_fan: false,
            domain,
            overhang: OnceLock::new(),
        }
    }

    /// The derivative along an axis, times `w²`.
    pub(super) fn slope(&self, axis: usize) -> [Polynomial; 3] {
        slope(&self.exact, &[axis])
    }

    /// Whether its upper wall is the lower wall of the next.
    pub(super) fn reaches(&self, next: &Tile, axis: usize) -> bool {
        let [a, b] = [(self, 1), (next, -1)].map(|(tile, end)| tile.exact.each_ref().map(|p| on_wall(p, axis, end)));
        (0..3).all(|k| &a[k] * &b[3] == &b[k] * &a[3])
    }

    /// As a part of a curve; `None` if it does not move.
    pub(super) fn headed(mut self) -> Option<Tile> {
        let [x, y, _] = self.slope(0);
        let size = largest_coefficient([&x, &y])?;
        let (exact, speed) = shed([x, y], 0);
        let exact = exact.map(|each| each.scaled(&size.clone().recip()));
        let is_gentle = &exact[0] * &exact[1].derivative(0) == &exact[1] * &exact[0].derivative(0);
        let (direction, speed) = (exact.each_ref().map(Dense::new), Dense::new(&speed.scaled(&size)));
        self.heading = Some(Heading { exact, direction, speed, is_gentle });
        Some(self)
    }

    /// Fills `normal`. Doubles choose which tiles to look at.
    pub(super) fn mend_normal(&mut self) {
        let is_small = |at: [f64; 2]| {
            let [x, xu, xv] =
                [[0, 0], [1, 0], [0, 1]].map(|order| self.rounded.each_ref().map(|each| each.at(order, at)));
            let [su, sv] = [xu, xv].map(|rate| from_fn(|k| rate[k] * x[3] - x[k] * rate[3]));
            crate::triple::cross(&su, &sv).iter().all(|each: &f64| each.abs() < 1e-12)
        };
        if [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]].into_iter().any(is_small) {
            let full = cross(&self.slope(0), &self.slope(1));
            let normal = shed(shed(full.clone(), 0).0, 1).0;
            let size = largest_coefficient(&normal).filter(|_| normal != full);
            self.normal = size.map(|size| normal.map(|each| Dense::new(&each.scaled(&size.clone().recip()))));
        }
    }

    /// Of a curve: a multiple of `radius · curvature`, and one of its square less 1. Both vanish where the curve stands still.
    pub(super) fn bending(&self, radius: &Rational) -> [Polynomial; 2] {
        let velocity = self.slope(0);
        let [_, _, turn] = cross(&velocity, &velocity.each_ref().map(|each| each.derivative(0)));
        let bend = &turn.scaled(radius) * &self.exact[3].power(2);
        let excess = &bend.power(2) - &dot(&velocity, &velocity).power(3);
        [bend, excess]
    }

    /// Of a curve with `x ≥ 0`: the offset point has `x = 0` just where the first is not negative and the second is zero.
    pub(super) fn axis_gap(&self, radius: &Rational) -> [Polynomial; 2] {
        let [tx, ty] = &self.heading.as_ref().expect("a curve's tiles have headings").exact;
        let inward = &ty.scaled(radius) * &self.exact[3];
        let miss = &inward.power(2) - &(&self.exact[0].power(2) * &(&tx.power(2) + &ty.power(2)));
        [inward, miss]
    }

    /// A curve's direction at an end, with a length near 1.
    pub(super) fn direction_at(&self, end: i32) -> [Rational; 2] {
        let exact = &self.heading.as_ref().expect("a curve's tiles have headings").exact;
        let [x, y] = exact.each_ref().map(|each| each.evaluate(&[end.into(), 0.into()]));
        let size = x.clone().abs().max(y.clone().abs());
        [x / &size, y / &size]
    }

    /// The corner at its upper end, as the directions between two.
    pub(super) fn fan(&self, from: &[Rational; 2], to: &[Rational; 2]) -> Tile {
        let mut fan = Tile::new(
            self.exact.each_ref().map(|each| on_wall(each, 0, 1)),
            vec![Enclosure::point(self.domain[0].hi())],
        );
        let exact: [Polynomial; 2] = from_fn(|k| {
            &Polynomial::constant(2, &from[k] + &to[k])
                + &Polynomial::variable(2, 0).scaled(&(&to[k] - &from[k]).into())
        });
        let (direction, speed) = (exact.each_ref().map(Dense::new), Dense::new(&Polynomial::zero(2)));
        (fan.heading, fan.is_fan) = (Some(Heading { exact, direction, speed, is_gentle: true }), true);
        fan
    }
}
