//! The sides of curved tears, against their implicit equations and their symmetries.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use verispline_geometry::construct::{self, Rounding};
use verispline_geometry::{Feature, Problem, Settings, Shape, Summary, Torn};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational};

use crate::sample::{Spline, assert_same, bezier, polyline, square, twelfths, wavy, whole};

fn circle(center: [i32; 2], radius: i32) -> Spline {
    construct::circle(&twelfths(center), &(radius, 12).into(), None, &()).unwrap().spline
}

fn flat() -> Spline {
    construct::cuboid(&whole([0, 0]), &whole([1, 1]), &()).unwrap()
}

fn summary(torn: Torn) -> Summary {
    let problem = Problem::Feature { shape: Shape::Torn(Box::new(torn)), feature: Feature::Tears };
    let answer = problem.run(&Settings::default()).unwrap();
    assert!(answer.undecided.is_empty() && answer.summary.smooth == Some(true));
    answer.summary
}

#[test]
fn pieces_are_counted_through_tangencies_loops_and_overlaps() {
    let again = construct::arc([&twelfths([9, 10]), &twelfths([3, 10]), &twelfths([2, 3])], &()).unwrap();
    let knotted = flat().insert_knots(0, &twelfths([1, 5, 6])).unwrap().insert_knots(1, &twelfths([4, 11])).unwrap();
    for (index, (tears, pieces)) in [
        (vec![circle([6, 6], 6)], 5),
        (vec![circle([5, 5], 3), circle([7, 6], 3)], 4),
        (vec![circle([5, 5], 3), circle([7, 6], 3), circle([5, 7], 3)], 8),
        (vec![circle([6, 6], 5), circle([6, 8], 3), circle([6, 3], 2)], 5),
        (vec![circle([6, 6], 5), again], 2),
        (vec![bezier(&[[2, 1], [16, 11], [-3, 12], [11, 2]])], 2),
        // A cusp, and a line that is run along three times.
        (vec![bezier(&[[0, 0], [12, 12], [0, 12], [12, 0]])], 2),
        (vec![bezier(&[[0, 0], [20, 20], [-9, -9], [12, 12]]), circle([6, 6], 1)], 4),
        (vec![bezier(&[[4, 0], [4, 20], [4, -9], [4, 11]]), circle([5, 10], 2)], 3),
        (vec![circle([6, 6], 3), polyline(&[[0, 3], [9, 3], [9, 12]])], 4),
    ]
    .into_iter()
    .enumerate()
    {
        for surface in [&flat(), &knotted] {
            let torn = Torn::new(surface, &tears, &()).unwrap_or_else(|error| panic!("{index}: {error}"));
            assert_eq!(summary(torn).topology.components, Some(pieces), "{index}");
        }
    }
    assert!(Torn::new(&flat(), &[circle([6, 5], 6)], &()).unwrap_err().cause.contains("leaves"));
}

/// Every copy inside the circle is moved by the same vector, which moves that side rigidly.
fn lifted_disc(surface: &Spline) -> Torn {
    let mut torn = Torn::new(surface, &[circle([6, 6], 5)], &()).unwrap();
    for [i, j] in (0..16).map(|k| [k / 4, k % 4]) {
        torn.shift([i, j], &twelfths([5 + i as i32 / 2 * 2, 5 + j as i32 / 2 * 2]), &whole([0, 3, 4])).unwrap();
    }
    torn
}

#[test]
fn one_side_of_a_circle_moves_alone_and_refinement_keeps_both() {
    let surface = wavy(&[2, 2], 3, true).insert_knots(1, &twelfths([6])).unwrap();
    let torn = lifted_disc(&surface);
    let finer = torn.refined(0, &twelfths([2, 7]), 0).unwrap().refined(1, &twelfths([3]), 1).unwrap();
    for (k, toward) in (0..169).flat_map(|k| [[1, 0], [-1, 1], [3, -4]].map(|toward| (k, toward))) {
        let (at, [u, v]) = (twelfths([k / 13, k % 13]), [k / 13 - 6, k % 13 - 6]);
        let is_inside = (u * u + v * v, u * toward[0] + v * toward[1]) < (25, 0);
        let mut expected = surface.evaluate(&at).unwrap();
        expected.iter_mut().zip([0, 3, 4]).for_each(|(value, by)| *value += by * i32::from(is_inside));
        assert_eq!(torn.evaluate(&at, &whole(toward)).unwrap(), expected, "{at:?} {toward:?}");
        assert_eq!(finer.evaluate(&at, &whole(toward)).unwrap(), expected);
    }
    assert!(summary(finer).value.is_some_and(|gap| gap.contains(&5.into()) && gap.width() < 1e-9));
}

#[test]
fn an_isocurve_jumps_on_the_circle_or_says_that_it_is_rounded() {
    let surface = wavy(&[2, 2], 3, true).insert_knots(1, &twelfths([6])).unwrap();
    let torn = lifted_disc(&surface);
    let jumps = |curve: &Spline| curve.jumps().into_iter().map(|jump| jump.at).collect::<Vec<_>>();
    assert_eq!(jumps(&torn.isocurve(0, &(9, 12).into()).unwrap().exact().unwrap()), twelfths([2, 10]));
    let rounded = torn.isocurve(1, &(7, 12).into()).unwrap();
    assert_eq!((rounded.rounding, jumps(&rounded.spline).len()), (Some(Rounding::Jump), 2));
    for at in jumps(&rounded.spline) {
        // The true jumps are √24 twelfths from the middle, where the slope of this square is 118.
        assert!((square(&[at * 12 - 6]) - 24u8).abs() < 1e-14);
    }
    let shut = Torn::new(&surface, &[circle([6, 6], 5)], &()).unwrap().isocurve(1, &(7, 12).into()).unwrap();
    assert_same(&shut.exact().unwrap(), &surface.face(1, &(7, 12).into()).unwrap());
}

/// The jump across a crease is a multiple of its implicit equation, which a biquadratic can hold for a circle.
#[test]
fn a_round_crease_closes_and_stays_sharp() {
    let surface = flat().raise_degree(0, 1).unwrap().raise_degree(1, 1).unwrap();
    let mut torn = Torn::new(&surface, &[circle([6, 6], 5)], &()).unwrap();
    torn.shift([1, 1], &twelfths([6, 6]), &whole([0, 1])).unwrap();
    torn.crease(&[0]).unwrap();
    let [inner, outer] = [[6, 6], [0, 6]].map(|at| torn.evaluate(&twelfths(at), &whole([0, 0])).unwrap());
    let [inward, outward] = [-1, 1].map(|sign| torn.evaluate(&twelfths([9, 10]), &whole([sign, 0])).unwrap());
    assert!(inward == outward && inner != outer);
    assert!(torn.isocurve(0, &(1, 2).into()).unwrap().spline.derivative(0).unwrap().jumps().len() == 2);
    assert_eq!(summary(torn).value, Some(Enclosure::point(0)));
}

#[test]
fn each_side_is_drawn_up_to_the_tear() {
    let mut torn = Torn::new(&flat(), &[circle([6, 6], 5)], &()).unwrap();
    (0..4).for_each(|k| torn.shift([k / 2, k % 2], &twelfths([6, 6]), &whole([0, 10])).unwrap());
    let radii = |is_inner: bool| {
        let points = torn.sketch().concat().concat().into_iter().filter(move |point| (point[1] > 5.0) == is_inner);
        points.map(|[u, v, _]| 12.0 * (u - 0.5).hypot(v % 10.0 - 0.5))
    };
    assert!((radii(true).fold(0.0, f64::max) - 5.0).abs() < 1e-3);
    assert!((radii(false).fold(9.0, f64::min) - 5.0).abs() < 1e-3);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(10), failure_persistence: None, ..Default::default() })]

    /// The slabs run another way, so no decision is shared. The coarse grid makes coincidences common.
    #[test]
    fn turning_the_domain_changes_no_count(nets in prop::collection::vec(prop::collection::vec([0..5, 0..5], 2..5), 1..4)) {
        prop_assume!(nets.iter().all(|net| net.iter().any(|point| *point != net[0])));
        let surface: Nurbs<Rational> = flat().insert_knots(0, &twelfths([6])).unwrap().insert_knots(1, &twelfths([6])).unwrap();
        let counts = [false, true].map(|is_turned| {
            let place = |&[u, v]: &[i32; 2]| if is_turned { [12 - 3 * v, 3 * u] } else { [3 * u, 3 * v] };
            let tears: Vec<_> = nets.iter().map(|net| bezier(&net.iter().map(place).collect::<Vec<_>>())).collect();
            let torn = Torn::new(&surface, &tears, &()).unwrap();
            (torn.control_points(), summary(torn).topology.components)
        });
        prop_assert_eq!(counts[0], counts[1]);
    }
}
