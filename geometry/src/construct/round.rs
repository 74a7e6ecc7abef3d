//! Circles, spheres and tori as rational splines.

use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Polynomial, Rational};

use super::moved;
use crate::{Sphere, Torus};

/// The control points and weights of four quarter circles. Weights `a, b, c` give one when `2b² = ac`.
const CIRCLE: [([i32; 2], i32); 9] = [
    ([1, 0], 1),
    ([1, 1], 1),
    ([0, 1], 2),
    ([-1, 1], 1),
    ([-1, 0], 1),
    ([-1, -1], 1),
    ([0, -1], 2),
    ([1, -1], 1),
    ([1, 0], 1),
];

/// The first quarters of the unit circle, under an affine map of its points.
fn arcs(quarters: usize, map: impl Fn([i32; 2]) -> Vec<Rational>) -> Nurbs<Rational> {
    let (points, weights): (Vec<_>, Vec<_>) =
        CIRCLE[..=2 * quarters].iter().map(|&(point, weight)| (map(point), Rational::from(weight))).unzip();
    let values = [0].into_iter().chain((0..=quarters).flat_map(|knot| [knot; 2])).chain([quarters]);
    Knots::new(2, values)
        .and_then(|knots| Nurbs::new(vec![knots], &points, Some(&weights)))
        .expect("the table is a spline")
}

/// The unit circle in the plane, anticlockwise from `(1, 0)`, on `[0, 4]`.
pub fn circle() -> Nurbs<Rational> {
    arcs(4, |point| point.map(Rational::from).into())
}

/// The sphere, with its poles along `z`.
pub fn sphere(sphere: &Sphere) -> Nurbs<Rational> {
    let frame = [0, 1, 2].map(|axis| [0, 1, 2].map(|k| Rational::from(i32::from(k == axis))));
    revolved(sphere.center(), &frame, 2, |[up, out]| [out, up].map(|factor| sphere.radius().clone() * factor))
}

/// `None` when the length of the axis is irrational, since the torus then has no rational frame.
pub fn torus(torus: &Torus) -> Option<Nurbs<Rational>> {
    let profile = |[out, up]: [i32; 2]| [torus.minor().clone() * out + torus.major(), torus.minor().clone() * up];
    Some(revolved(torus.center(), &frame(torus.axis())?, 4, profile))
}

/// Orthonormal vectors, the last along `axis`, if its length is rational and not zero.
pub(super) fn frame(axis: &[Rational; 3]) -> Option<[[Rational; 3]; 3]> {
    let length = crate::sweep::square_root(&axis.iter().map(|each| each.clone().square()).sum());
    let length = length.filter(Rational::is_positive)?;
    let (normal, side) = (axis.each_ref().map(|each| Polynomial::constant(1, each)), if axis[2] < 0 { -1 } else { 1 });
    let ([x, y], weight) = reflected_axes(&normal, &Polynomial::constant(1, &length), 2, side);
    let value = |polynomial: &Polynomial| polynomial.evaluate(&[Rational::new()]);
    let [x, y] = [x, y].map(|vector| vector.map(|each| value(&each) / value(&weight)));
    Some([x, y, axis.clone().map(|each| each / &length)])
}

/// `profile` is an affine map from the unit circle to the distance from the frame's last axis and the height along it.
fn revolved(
    center: &[Rational; 3],
    [x, y, z]: &[[Rational; 3]; 3],
    quarters: usize,
    profile: impl Fn([i32; 2]) -> [Rational; 2],
) -> Nurbs<Rational> {
    let motion = arcs(quarters, |point| {
        let [radius, height] = profile(point);
        let origin = center.iter().zip(z).map(|(center, z)| height.clone() * z + center);
        origin.chain(x.iter().chain(y).map(|each| radius.clone() * each)).collect()
    });
    moved(&circle(), &motion, &()).expect("the motion has two axes")
}

/// Two orthonormal vectors across `normal`, whose length is given, as numerators over one weight.
///
/// The reflection along `v = normal + length·k` takes the unit vector `k = side·e[axis]` to the normal's line, and so
/// the other two coordinate axes to the plane across it. The weight `|v|²/2` vanishes only where the normal opposes `k`.
pub(crate) fn reflected_axes(
    normal: &[Polynomial; 3],
    length: &Polynomial,
    axis: usize,
    side: i32,
) -> ([[Polynomial; 3]; 2], Polynomial) {
    let mut mirror = normal.clone();
    mirror[axis] = &normal[axis] + &length.scaled(&side.into());
    let weight = length * &mirror[axis].scaled(&side.into());
    let image = |other: usize| {
        [0, 1, 2].map(|k| &weight.scaled(&i32::from(k == other).into()) - &(&mirror[other] * &mirror[k]))
    };
    ([image((axis + 1) % 3), image((axis + 2) % 3)], weight)
}
