//! Bad input names its place and cause.

use std::fmt::Debug;

use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs, SplineError};
use verispline_kernel::{Enclosure, Polynomial};

use crate::examples::{curve, numbers};

#[track_caller]
fn assert_says<T: Debug>(result: Result<T, SplineError>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}

#[test]
fn bad_knots() {
    assert_says(Knots::new(1, [0, 0, 2, 1, 3, 3]), "knot 3 is below");
    assert_says(Knots::new(2, [0, 0, 1, 1]), "4 knots are too few for degree 2");
    assert_says(Knots::for_points(2, 4, numbers(&[0, 0, 0, 1, 1, 1])), "need 7 knots, not 6");
    assert_says(Knots::new(1, [0, 1, 1, 2]), "knots 1 and 2, which bound it, are equal");
    assert_says(Knots::new(1, [0, 0, 1, 1, 1, 2, 2]), "knot 2 has multiplicity 3");
    assert_says(Knots::new(usize::MAX, [0, 1]), "above the limit");
    assert_says(Knots::periodic(1, [0]), "too few");
    assert_says(Knots::periodic(1, [0, 0]), "domain is empty");
    assert_says(Knots::periodic(1, [0, 1, 1]), "expected 1 knot at the end of the period, found 2");
}

#[test]
fn bad_points_and_weights() {
    let knots = || vec![Knots::bezier(1).unwrap()];
    let points = [numbers(&[0, 0]), numbers(&[1, 1])];
    assert_says(Nurbs::new(knots(), &[], None), "expected 2 control points, found 0");
    assert_says(Nurbs::new(knots(), &[numbers(&[0, 0]), numbers(&[1])], None), "point 1 has 1 coordinates");
    assert_says(Nurbs::new(knots(), &[vec![], vec![]], None), "at least one coordinate");
    assert_says(Nurbs::new(knots(), &points, Some(&[])), "expected 2 weights, found 0");
    assert_says(Nurbs::new(knots(), &points, Some(&numbers(&[0, 0]))), "weight 0 is zero");
    assert_says(Nurbs::new(knots(), &points, Some(&numbers(&[1, -1]))), "weight 1 differs in sign");
    assert_says(BSpline::new(knots(), numbers(&[1])), "expected 2 coefficients, found 1");
    assert_says(Bernstein::new(&[1, 2], numbers(&[1])), "expected 6 coefficients, found 1");
}

#[test]
fn bad_requests() {
    let (f, g) = (curve(1, &[0, 0, 1, 1], &[0, 1]), curve(1, &[0, 0, 2, 2], &[0, 1]));
    assert_says(f.sum(&g), "domains of parameter 0 differ: [0, 1] and [0, 2]");
    assert_says(f.product(&g), "domains of parameter 0 differ");
    assert_says(f.evaluate(&[2.into()]), "2 is outside the domain [0, 1] of parameter 0");
    assert_says(f.evaluate(&[]), "expected 1 parameters, found 0");
    assert_says(f.derivative(1), "no parameter 1");
    assert_says(f.split(0, &1.into()), "no width");
    assert_says(f.restrict(&[Enclosure::new(-1, 1)]), "-1 is outside");
    assert_says(f.piece(1), "no piece 1");
    assert_says(f.blossom(0, &[vec![]]), "expected 1 blossom arguments");
    assert_says(f.raise_degree(0, usize::MAX), "above the limit");
    let mut huge = Polynomial::zero(3);
    huge.add_term(&[1000; 3], 1.into());
    assert_says(Bernstein::from_polynomial(&huge, &vec![Enclosure::new(0, 1); 3]), "more than the limit");
}
