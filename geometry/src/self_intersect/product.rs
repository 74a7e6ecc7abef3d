//! Areas of double pairs on a surface that is a product of two curves, from the pairs of those curves.
//!
//! The surface is `P(v) + ρ(v)·(E(u) − E₀)`. Either `ρ` is 1 and the curves span independent spaces, or `E` is an arc of a
//! circle and the profile `P` is turned about its axis. Then two points have one image just if they do on both curves,
//! unless the profile meets its mirror image beyond the axis.

use verispline_kernel::solver::Inequality;
use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::self_intersect;
use crate::complex::Complex;
use crate::intersect::intersect;
use crate::slice::solve_on;
use crate::vector::{dot, extend_basis, is_zero, minus, moved, rejection};
use crate::{Answer, Settings, Shape, Status, solve};

type Vector = Vec<Rational>;

/// An orthogonal basis, extended to span the differences of some points.
fn spanning(mut basis: Vec<Vector>, points: &[Vector]) -> Vec<Vector> {
    for point in points {
        extend_basis(&mut basis, &minus(point, &points[0]));
    }
    basis
}

struct Product {
    /// `E` and `P`.
    curves: [Nurbs<Rational>; 2],
    /// Of a surface of revolution. `P` and this are then in a plane whose first coordinate is `ρ`.
    mirrored: Option<Nurbs<Rational>>,
}

impl Product {
    /// With `E` along an axis. It is read from the control points, exactly.
    fn new(spline: &Nurbs<Rational>, along: usize) -> Option<Product> {
        let (knots, points) = ([along, 1 - along].map(|axis| &spline.knots()[axis]), spline.points().ok()?);
        let [rows, columns] = knots.map(Knots::count);
        let index = |i: usize, j: usize| if along == 0 { i * columns + j } else { j * rows + i };
        let weight = |i, j| spline.weight().map_or(1.into(), |each| each.coefficients()[index(i, j)].clone());
        let step = |i, j| minus(&points[index(i, j)], &points[index(0, j)]);
        let all = || (0..columns).flat_map(|j| (0..rows).map(move |i| (i, j)));
        let (far, column) = all().find(|&(i, j)| points[index(i, j)] != points[index(0, j)])?;
        let unit = step(far, column);
        let scales: Vector = (0..columns).map(|j| dot(&step(far, j), &unit) / dot(&unit, &unit)).collect();
        let fits = |(i, j): (usize, usize)| {
            weight(i, j) * weight(0, 0) == weight(i, 0) * weight(0, j)
                && is_zero(&moved(&step(i, j), &-scales[j].clone(), &step(i, column)))
        };
        all().all(fits).then_some(())?;
        let weights: [Vector; 2] =
            [(0..rows).map(|i| weight(i, 0)).collect(), (0..columns).map(|j| weight(0, j)).collect()];
        let curve = |k: usize, points: &[Vector]| Nurbs::new(vec![knots[k].clone()], points, Some(&weights[k])).ok();
        let path: Vec<Vector> = (0..rows).map(|i| step(i, column)).collect();
        let profile: Vec<Vector> =
            (0..columns).map(|j| minus(&points[index(0, j)], &points[index(0, column)])).collect();
        let plane = spanning(Vec::new(), &path);
        let Some(other) = scales.iter().position(|scale| *scale != 1) else {
            let is_free = spanning(plane.clone(), &profile).len() == plane.len() + spanning(Vec::new(), &profile).len();
            return is_free.then_some(Product { curves: [curve(0, &path)?, curve(1, &profile)?], mirrored: None });
        };
        let inward = minus(&rejection(&profile[other], &plane), &profile[other]);
        let centre: Vector = inward.into_iter().map(|each| each / (scales[other].clone() - 1)).collect();
        let lifts: Vec<Vector> = (0..columns).map(|j| moved(&profile[j], &(scales[j].clone() - 1), &centre)).collect();
        let circle = curve(0, &path.iter().map(|point| minus(point, &centre)).collect::<Vec<_>>())?;
        let complex = Complex::new(1, &[(0, &circle)]).ok()?;
        let start = circle.evaluate(&[knots[0].domain().lo().clone()]).ok()?;
        let is_round = |tile: usize| {
            let [x, y, z, w] = complex.polynomials(tile).each_ref().map(|each| each.power(2));
            &(&x + &y) + &z == w.scaled(&dot(&start, &start))
        };
        let is_upright = lifts.iter().all(|lift| plane.iter().all(|each| dot(lift, each) == 0));
        (plane.len() == 2 && is_upright && complex.live_tiles().all(is_round)).then_some(())?;
        let axis = spanning(Vec::new(), &lifts).pop()?;
        let side = |sign: i32| {
            let point = |j: usize| vec![scales[j].clone() * sign, dot(&lifts[j], &axis)];
            curve(1, &(0..columns).map(point).collect::<Vec<_>>())
        };
        Some(Product { curves: [circle.clone(), side(1)?], mirrored: Some(side(-1)?) })
    }

    /// How often the profile meets the axis between its knots. On a knot that would be a pole.
    fn crossings(&self, settings: &Settings) -> Option<usize> {
        let complex = Complex::new(1, &[(0, &self.curves[1])]).ok()?;
        let count = |tile: usize| {
            let radius = &complex.polynomials(tile)[0];
            let at = Polynomial::variable(radius.variables(), 0);
            let inside = Inequality { polynomial: &at - &at.power(2), strict: true };
            solve_on(&[Enclosure::new(0, 1)], &[radius], &[inside], settings).topology.components
        };
        complex.live_tiles().map(count).sum()
    }

    /// The components of the pairs, if they have an area. `has_borders` tells whether a parameter's ends are unglued.
    fn components(&self, has_borders: impl Fn(usize) -> bool, settings: &Settings) -> Option<usize> {
        let crossings = if self.mirrored.is_some() { self.crossings(settings)? } else { 0 };
        let shapes = self.curves.clone().map(Shape::Spline);
        let pairs = |k: usize| {
            let topology = self_intersect(&shapes[k], settings).ok()?.summary.topology;
            topology.dimension.zip(topology.components)
        };
        let count = match ([pairs(0)?, pairs(1)?], crossings) {
            // Each crossing is the image of a whole line of the parameters.
            ([(-1, _), (-1, _)], 1..) => crossings,
            // An arc of pairs is swept along the other curve. Gluing at the ends of that may join components.
            ([(1, count), (-1, _)], 0) if count == 1 || has_borders(1) => count,
            ([(-1, _), (1, count)], 0) if count == 1 || has_borders(0) => count,
            _ => return None,
        };
        let Some(mirrored) = self.mirrored.clone() else { return Some(count) };
        let Answer { status, summary, .. } = intersect(&shapes[1], &Shape::Spline(mirrored), settings).ok()?;
        let met = summary.topology;
        (status != Status::Partial && met.dimension? <= 0 && met.components? == crossings).then_some(count)
    }
}

/// `None` unless the surface is such a product, and its double pairs are proved to have an area.
pub(super) fn overlap(spline: &Nurbs<Rational>, settings: &Settings) -> Option<Answer> {
    (spline.parameters() == 2 && spline.jumps().is_empty()).then_some(())?;
    let (along, product) = (0..2).find_map(|along| Some((along, Product::new(spline, along)?)))?;
    let complex = Complex::new(2, &[(0, spline)]).ok()?;
    let has_borders = |curve: usize| {
        let axis = (along + curve) % 2;
        let domain = spline.knots()[axis].domain();
        let is_free = |tile: usize, side: Side, end: &Rational| {
            complex.range(tile, axis)[side as usize] != end
                || complex.glue(tile, &[0, 1].map(|k| (k == axis).then_some(side))).is_border
        };
        let ends = [(Side::Lower, domain.lo()), (Side::Upper, domain.hi())];
        (0..complex.tiles.len()).all(|tile| ends.iter().all(|&(side, end)| is_free(tile, side, end)))
    };
    let components = product.components(has_borders, settings)?;
    let mut answer = Answer { status: solve::status_of(true, settings), ..Answer::default() };
    let summary = &mut answer.summary;
    (summary.free, summary.topology.dimension, summary.topology.components) = (Some(false), Some(2), Some(components));
    Some(answer)
}
