//! Small cases whose answers can be checked on paper.

use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Jump, Knots, Nurbs};

pub fn numbers(values: &[i32]) -> Vec<Rational> {
    values.iter().copied().map(Rational::from).collect()
}

pub fn curve(degree: usize, knots: &[i32], coefficients: &[i32]) -> BSpline<Rational> {
    BSpline::new(vec![Knots::new(degree, numbers(knots)).unwrap()], numbers(coefficients)).unwrap()
}

fn places(jumps: Vec<Jump>) -> Vec<(usize, Rational)> {
    jumps.into_iter().map(|jump| (jump.axis, jump.at)).collect()
}

#[test]
fn a_product_has_the_fewest_knots() {
    let quadratic = curve(2, &[0, 0, 0, 2, 3, 3, 3], &[1, 2, 3, 4]);
    let cubic = curve(3, &[0, 0, 0, 0, 1, 2, 3, 3, 3, 3], &[1, 2, 3, 4, 5, 6]);
    let expected = [0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3];
    assert_eq!(quadratic.product(&cubic).unwrap().knots()[0].values(), expected);
}

#[test]
fn a_periodic_spline_repeats() {
    let knots = Knots::periodic(2, [0, 1, 2, 3]).unwrap();
    assert_eq!(knots.values(), [-2, -1, 0, 1, 2, 3, 4, 5]);
    let spline = BSpline::new(vec![knots], numbers(&[2, 4, 10])).unwrap();
    // At a knot, a uniform quadratic is the mean of two coefficients.
    for (at, expected) in [(0, 3), (1, 7), (2, 6), (3, 3), (-1, 6), (301, 7)] {
        assert_eq!(spline.evaluate(&[at.into()]).unwrap(), expected);
    }
    assert!(spline.product(&spline).unwrap().knots()[0].is_periodic());
}

#[test]
fn full_multiplicity_may_or_may_not_jump() {
    assert!(curve(1, &[0, 0, 1, 1, 2, 2], &[0, 5, 5, 1]).is_continuous());
    assert_eq!(places(curve(1, &[0, 0, 1, 1, 2, 2], &[0, 5, 6, 1]).jumps()), [(0, 1.into())]);
    assert_eq!(places(curve(0, &[0, 1, 2, 3], &[4, 4, 5]).jumps()), [(0, 2.into())]);
    let seamed = |values| BSpline::new(vec![Knots::periodic(1, [0, 0, 1, 2]).unwrap()], numbers(values)).unwrap();
    assert!(seamed(&[3, 8, 3]).is_continuous());
    assert_eq!(places(seamed(&[3, 8, 4]).jumps()), [(0, 0.into())]);
}

#[test]
fn coefficients_that_act_outside_the_domain_make_no_jump() {
    let knots = vec![Knots::new(0, [0, 1, 2]).unwrap(), Knots::new(1, [-1, 0, 0, 1, 1]).unwrap()];
    assert!(BSpline::new(knots, numbers(&[7, 1, 2, 9, 1, 2])).unwrap().is_continuous());
}

#[test]
fn a_rational_surface_jumps_only_where_its_points_do() {
    let surface = |weights: &[i32]| {
        let knots = vec![Knots::new(0, [0, 1, 2]).unwrap(), Knots::bezier(1).unwrap()];
        Nurbs::new(knots, &[0, 1, 0, 1].map(|x| numbers(&[x])), Some(&numbers(weights))).unwrap()
    };
    assert!(surface(&[1, 2, 3, 6]).is_continuous());
    // The control points agree, but the two sides run along the edge at different speeds.
    assert_eq!(places(surface(&[1, 2, 3, 5]).jumps()), [(0, 1.into())]);
}

#[test]
fn negative_and_equal_weights_give_the_same_map() {
    let points = [numbers(&[0, 3]), numbers(&[6, 0])];
    let line = |weights| Nurbs::new(vec![Knots::bezier(1).unwrap()], &points, Some(&numbers(weights))).unwrap();
    assert_eq!(line(&[-1, -2]), line(&[1, 2]));
    assert_eq!(line(&[-1, -2]).evaluate(&[(1, 2).into()]).unwrap(), [4, 1]);
    assert_eq!(line(&[1, 2]).points().unwrap(), points);
    assert_eq!(line(&[5, 5]).weight(), None);
    assert_eq!(line(&[5, 5]).points().unwrap(), points);
}
