//! Splines without any symmetry, and exact comparisons.

use verispline_geometry::construct;
use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs};

pub(crate) type Spline = Nurbs<Rational>;

pub(crate) fn whole<const N: usize>(values: [i32; N]) -> [Rational; N] {
    values.map(Rational::from)
}

pub(crate) fn twelfths<const N: usize>(values: [i32; N]) -> [Rational; N] {
    values.map(|value| Rational::from((value, 12)))
}

pub(crate) fn point<const N: usize>(values: [i32; N]) -> Spline {
    construct::point(&whole(values), &()).unwrap()
}

pub(crate) fn bezier(points: &[[i32; 2]]) -> Spline {
    let points: Vec<_> = points.iter().map(|&point| twelfths(point).to_vec()).collect();
    Nurbs::new(vec![Knots::bezier(points.len() - 1).unwrap()], &points, None).unwrap()
}

/// On the unit cube, with one inner knot along parameter 0. Its coordinates are near 40 times its indices.
pub(crate) fn wavy(degrees: &[usize], dimension: usize, is_rational: bool) -> Spline {
    let mut knots: Vec<Knots> = degrees.iter().map(|&degree| Knots::bezier(degree).unwrap()).collect();
    let (ends, middle) = (knots[0].values().split_at(degrees[0] + 1), twelfths([6]));
    knots[0] = Knots::new(degrees[0], [ends.0, &middle, ends.1].concat()).unwrap();
    let counts: Vec<usize> = knots.iter().map(Knots::count).collect();
    let coordinate = |flat: usize, k: usize| {
        let index = counts.get(k).map_or(0, |count| flat / counts[k + 1..].iter().product::<usize>() % count);
        Rational::from(40 * index + (flat * flat * (k + 2) + 3 * flat + k) % 7)
    };
    let all = 0..counts.iter().product();
    let points: Vec<Vec<Rational>> =
        all.clone().map(|flat| (0..dimension).map(|k| coordinate(flat, k)).collect()).collect();
    let weights: Vec<Rational> = all.map(|flat| (8 + flat * flat % 3).into()).collect();
    Nurbs::new(knots, &points, is_rational.then_some(&weights)).unwrap()
}

pub(crate) fn is_zero(spline: &Spline) -> bool {
    spline.components().iter().flat_map(|each| each.coefficients()).all(Rational::is_zero)
}

#[track_caller]
pub(crate) fn assert_same(a: &Spline, b: &Spline) {
    assert!(is_zero(&a.difference(b).unwrap()));
}

pub(crate) fn square(vector: &[Rational]) -> Rational {
    vector.iter().map(|each| each.clone().square()).sum()
}

pub(crate) fn unit_circle() -> Spline {
    construct::circle(&whole([0, 0]), &1.into(), None, &()).unwrap().exact().unwrap()
}

/// In twelfths, with its corners at whole parameters.
pub(crate) fn polyline(points: &[[i32; 2]]) -> Spline {
    let knots = Knots::new(1, [0].into_iter().chain(0..points.len()).chain([points.len() - 1])).unwrap();
    Nurbs::new(vec![knots], &points.iter().map(|&point| twelfths(point).to_vec()).collect::<Vec<_>>(), None).unwrap()
}
