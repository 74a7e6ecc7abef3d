//! The everyday constructions against their definitions.

use verispline_geometry::construct::{self, composed};
use verispline_geometry::{Shape, Sphere};
use verispline_kernel::{Enclosure, Rational};

use crate::sample::{Spline, assert_same, bezier, is_zero, point, square, twelfths, wavy, whole};

#[test]
fn an_arc_passes_its_points_on_one_circle() {
    for points in [[[5, 0], [4, 3], [3, 4]], [[5, 0], [4, 3], [4, -3]], [[5, 0], [0, -5], [-5, 0]]] {
        let points = points.map(whole);
        let arc = construct::arc(points.each_ref().map(|point| &point[..]), &()).unwrap();
        (0..3).for_each(|k| assert_eq!(arc.evaluate(&[(k, 2).into()]).unwrap(), points[k]));
        assert!(is_zero(&construct::sum(&construct::dot(&arc, &arc, &()).unwrap(), &point([-25]), &()).unwrap()));
    }
    assert!(construct::arc([&whole([0, 0]), &whole([1, 1]), &whole([3, 3])], &()).is_err());
}

#[test]
fn lofts_meet_their_sections() {
    let sections =
        [wavy(&[2], 3, true), wavy(&[3], 3, false), wavy(&[1], 3, false), wavy(&[4], 3, false), wavy(&[2], 3, false)];
    let stops = whole([0, 1, 5, 6, 10]);
    for degree in 1..=5 {
        let loft = construct::interpolated(&sections, &stops, degree, &()).unwrap();
        sections.iter().zip(&stops).for_each(|(section, at)| assert_same(&loft.face(1, at).unwrap(), section));
    }
    let patch = construct::hermite([&sections[1], &sections[2]], [&sections[3], &sections[4]], &()).unwrap();
    for end in 0..2usize {
        assert_same(&patch.face(1, &end.into()).unwrap(), &sections[1 + end]);
        assert_same(&patch.derivative(1).unwrap().face(1, &end.into()).unwrap(), &sections[3 + end]);
    }
}

#[test]
fn a_composition_is_the_surface_at_the_curve() {
    let surface = wavy(&[2, 3], 3, true);
    // u = 1/3 + 2t²/3 is 1/2 at t = 1/2, and u = t² is so at an irrational t.
    let curve = bezier(&[[4, 0], [4, 12], [12, 3]]);
    let image = composed(&surface, &curve, &()).unwrap();
    for at in (0..=12).map(|step| twelfths([step])) {
        assert_eq!(image.evaluate(&at), surface.evaluate(&curve.evaluate(&at).unwrap()));
    }
    assert!(composed(&surface, &bezier(&[[0, 0], [0, 12], [12, 3]]), &()).unwrap_err().cause.contains("t = 0.707107"));
    assert!(composed(&surface, &bezier(&[[0, 0], [0, 13]]), &()).unwrap_err().cause.contains("outside"));
}

#[test]
fn a_sphere_and_a_circle_have_their_curvatures() {
    let sphere = construct::form(&Shape::Sphere(Sphere::new(whole([0; 3]), 3.into()).unwrap()), None).unwrap().spline;
    assert!(construct::gaussian_curvature(&sphere, &()).unwrap_err().cause.contains("pole"));
    let patch = sphere.restrict(&[Enclosure::new((1, 2), 1), Enclosure::new(0, 1)]).unwrap();
    let circle = construct::circle(&whole([0, 0]), &3.into(), None, &()).unwrap().spline;
    let at = twelfths([7, 5]);
    assert_eq!(construct::gaussian_curvature(&patch, &()).unwrap().evaluate(&at).unwrap(), [Rational::from((1, 9))]);
    for (shape, at) in [(&patch, &at[..]), (&circle, &at[..1])] {
        let inward: Vec<Rational> = shape.evaluate(at).unwrap().into_iter().map(|x| x / -9).collect();
        assert_eq!(construct::curvature_vector(shape, &()).unwrap().evaluate(at).unwrap(), inward);
    }
    let normal = construct::normal(&patch, &()).unwrap();
    assert!(square(&normal.evaluate(&at).unwrap()) > 0 && is_zero(&construct::cross(&normal, &patch, &()).unwrap()));
}

/// At these degrees they are worked out piece by piece, here across different knots and a jump.
#[test]
fn sums_and_products_of_high_degree_agree_with_their_operands() {
    let smooth = wavy(&[13, 2], 1, false).insert_knots(1, &twelfths([5])).unwrap();
    let knots = wavy(&[2, 1], 1, false).insert_knots(0, &twelfths([4; 3])).unwrap().knots().to_vec();
    let points: Vec<_> = (0..14).map(|k| vec![Rational::from((k * k % 11, 3))]).collect();
    let broken = Spline::new(knots, &points, None).unwrap();
    let (sum, product) =
        (construct::sum(&smooth, &broken, &()).unwrap(), construct::dot(&smooth, &broken, &()).unwrap());
    for at in (0..=12).map(|step| twelfths([step, step * 5 % 13])) {
        let [a, b] = [&smooth, &broken].map(|each| each.evaluate(&at).unwrap().remove(0));
        assert_eq!((sum.evaluate(&at).unwrap(), product.evaluate(&at).unwrap()), (vec![a.clone() + &b], vec![a * b]));
    }
}
