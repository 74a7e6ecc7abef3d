//! Tears change nothing until they are opened, and then only their own side.

use verispline_geometry::{Torn, construct};
use verispline_kernel::Rational;

use crate::sample::{Spline, assert_same, polyline, twelfths, wavy, whole};

fn surface(is_rational: bool) -> Spline {
    wavy(&[2, 2], 3, is_rational).insert_knots(1, &twelfths([3, 6, 9])).unwrap()
}

fn torn(surface: &Spline, tears: &[&[[i32; 2]]]) -> Torn {
    let polyline = |tear: &&[[i32; 2]]| polyline(tear);
    Torn::new(surface, &tears.iter().map(polyline).collect::<Vec<_>>(), &()).unwrap()
}

/// Points on and between the tears and knots, each approached from two sides.
fn probes() -> impl Iterator<Item = ([Rational; 2], [Rational; 2])> {
    (0..169).flat_map(|k| [[1, 0], [-1, 1]].map(|toward| (twelfths([k / 13, k % 13]), whole(toward))))
}

/// A complete tear, one that abuts it and ends inside, one along a knot line, and a spiral.
const TEARS: &[&[[i32; 2]]] = &[
    &[[2, 0], [5, 6], [3, 12]],
    &[[4, 4], [11, 5]],
    &[[6, 12], [6, 6]],
    &[[12, 10], [7, 10], [7, 7], [10, 7], [9, 9]],
];

#[test]
fn an_untouched_tear_changes_nothing() {
    let surface = surface(true);
    let torn = torn(&surface, TEARS);
    probes().for_each(|(at, toward)| assert_eq!(torn.evaluate(&at, &toward).unwrap(), surface.evaluate(&at).unwrap()));
    for (axis, at) in [(0, 0), (0, 6), (1, 7), (1, 12)] {
        let [at] = twelfths([at]);
        assert_same(&torn.isocurve(axis, &at).unwrap().exact().unwrap(), &surface.face(axis, &at).unwrap());
    }
}

#[test]
fn one_side_does_not_move_the_other() {
    let surface = surface(true);
    let mut torn = torn(&surface, &[&[[0, 0], [12, 12]]]);
    torn.shift([1, 2], &twelfths([1, 5]), &whole([0, 0, 9])).unwrap();
    for (at, toward) in probes().filter(|(at, toward)| (&at[0], &toward[0]) > (&at[1], &toward[1])) {
        assert_eq!(torn.evaluate(&at, &toward).unwrap(), surface.evaluate(&at).unwrap());
    }
    let at = twelfths([5, 5]);
    assert!(torn.evaluate(&at, &whole([0, 1])).unwrap()[2] > surface.evaluate(&at).unwrap()[2]);
    let jumps = torn.isocurve(1, &at[1]).unwrap().spline.jumps();
    assert!(jumps.len() == 1 && jumps[0].at == at[0]);
}

#[test]
fn a_straight_tear_is_a_knot_of_full_multiplicity_and_a_short_one_is_none() {
    let surface = surface(false);
    let knotted = surface.insert_knots(0, &twelfths([4; 3])).unwrap();
    assert_eq!(
        torn(&surface, &[&[[4, 0], [4, 5]], &[[4, 12], [4, 5]]]).control_points(),
        knotted.points().unwrap().len()
    );
    assert_eq!(torn(&surface, &[&[[4, 4], [4, 5]]]).control_points(), surface.points().unwrap().len());
}

#[test]
fn refinement_and_degree_raising_keep_both_sides() {
    let mut open = torn(&surface(true), TEARS);
    for (index, at) in [([1, 2], [1, 5]), ([2, 1], [8, 1]), ([3, 4], [8, 8]), ([1, 5], [5, 11])] {
        open.shift(index, &twelfths(at), &whole([1, 2, 30])).unwrap();
    }
    let finer = open.refined(0, &twelfths([3, 6, 11]), 0).unwrap().refined(1, &twelfths([5]), 1).unwrap();
    assert!(finer.control_points() > open.control_points());
    probes().for_each(|(at, toward)| assert_eq!(finer.evaluate(&at, &toward), open.evaluate(&at, &toward)));
}

#[test]
fn a_crease_closes_and_stays_sharp() {
    let flat = construct::cuboid(&whole([0, 0]), &whole([1, 1]), &()).unwrap();
    let mut torn = torn(&flat, &[&[[0, 0], [12, 12]]]);
    torn.shift([0, 1], &twelfths([1, 11]), &whole([0, 4])).unwrap();
    torn.crease(&[0]).unwrap();
    // The one broken condition is that the two mixed coefficients have equal sums, so four points move by 1 each.
    assert_eq!(torn.evaluate(&whole([0, 1]), &whole([0, 0])).unwrap(), whole([0, 4]));
    assert_eq!(torn.evaluate(&whole([1, 0]), &whole([0, 0])).unwrap(), whole([1, 1]));
    let at = twelfths([5, 5]);
    assert_eq!(torn.evaluate(&at, &whole([0, 1])), torn.evaluate(&at, &whole([1, 0])));
}
