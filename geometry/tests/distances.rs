//! Distances and enclosing spheres whose values are known by construction.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use verispline_backends::Backend;
use verispline_geometry::{Answer, Cone, Cylinder, Plane, Position, Problem, Settings, Shape, Sphere, Status};
use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Reason};

type Point = Vec<Rational>;

fn exact<const N: usize>(coordinates: [i32; N]) -> [Rational; N] {
    coordinates.map(Rational::from)
}

fn point(at: Point) -> Shape {
    Shape::Point(Position::new(at).unwrap())
}

fn bezier(degrees: &[usize], points: &[Point], weights: Option<&[Rational]>) -> Nurbs<Rational> {
    Nurbs::new(degrees.iter().map(|&degree| Knots::bezier(degree).unwrap()).collect(), points, weights).unwrap()
}

fn squared_distance(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).map(|(a, b)| Rational::from(a - b).square()).sum()
}

/// The reflection in the plane through the origin with this normal, which keeps distances and rationals.
fn reflected(point: &[Rational], normal: &[i32]) -> Point {
    let along: Rational = point.iter().zip(normal).map(|(x, &n)| Rational::from(x * n)).sum();
    let share = along * 2u32 / normal.iter().take(point.len()).map(|n| n * n).sum::<i32>();
    point.iter().zip(normal).map(|(x, &n)| x - share.clone() * n).collect()
}

/// The Bernstein coefficients of `(t − at)²`, and of `t − at`, in degree 2.
fn parabola(at: &Rational) -> [[Rational; 3]; 2] {
    let (lo, hi) = (-at.clone(), 1u32 - at.clone());
    let middle = Rational::from(&lo + &hi) / 2u32;
    [[lo.clone().square(), Rational::from(&lo * &hi), hi.clone().square()], [lo, middle, hi]]
}

/// `z = height + bends·(x², y²)`, with its apex at the given hundredths of its parameters.
fn bowl(apex: [i32; 2], bends: [i32; 2], height: &Rational, mirror: &[i32]) -> Shape {
    let [[xx, x], [yy, y]] = apex.map(|at| parabola(&(at, 100).into()));
    let control = |(i, j): (usize, usize)| {
        reflected(&[x[i].clone(), y[j].clone(), xx[i].clone() * bends[0] + yy[j].clone() * bends[1] + height], mirror)
    };
    Shape::Spline(bezier(&[2, 2], &(0..9).map(|k| control((k / 3, k % 3))).collect::<Vec<_>>(), None))
}

fn settings(backend: Backend, digits: u32) -> Settings {
    let mut settings = Settings::default();
    settings.backend = backend;
    settings.tolerance = (0..digits).fold(Rational::from(1), |tolerance, _| tolerance / 10u32);
    settings
}

#[track_caller]
fn proved(problem: &Problem, settings: &Settings, value: &Rational) -> Answer {
    let answer = problem.run(settings).unwrap();
    let found = answer.summary.value.as_ref().unwrap();
    assert_eq!(answer.status, Status::Certified, "{:?}", found.to_doubles());
    assert!(found.contains(value) && found.width() < settings.tolerance, "{:?}, not {value}", found.to_doubles());
    answer
}

fn mirror() -> impl Strategy<Value = Vec<i32>> {
    vec(1..9, 6)
}

fn tenths(count: usize, dimension: usize) -> impl Strategy<Value = Vec<Point>> {
    vec(vec((-10..=10).prop_map(|x| Rational::from((x, 10))), dimension), count)
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn bowls_that_turn_from_each_other_are_as_far_apart_as_their_apexes(
        apexes in [[0..=100, 0..=100], [0..=100, 0..=100]], bends in [0..4, 0..4], gap in 0..30, mirror in mirror(),
    ) {
        let gap = Rational::from((gap, 17));
        let (a, b) = (bowl(apexes[0], bends, &gap, &mirror), bowl(apexes[1], [-1, -2], &Rational::new(), &mirror));
        let answer = proved(&Problem::Distance { a: a.clone(), b: b.clone() }, &Settings::default(), &gap);
        let on = |index: usize, shape: &Shape| {
            let (Shape::Spline(spline), place) = (shape, &answer.places[index]) else { unreachable!() };
            let at = spline.evaluate(&place.parameters.iter().map(Enclosure::midpoint).collect::<Vec<_>>()).unwrap();
            assert!(place.shape == index && place.bounds.iter().zip(&at).all(|(side, x)| side.contains(x)));
            at
        };
        prop_assert!(answer.summary.value.as_ref().unwrap().power(2).contains(&squared_distance(&on(0, &a), &on(1, &b))));
    }

    /// No point moves farther than the shift, and the point that leads in its direction has nothing nearer.
    #[test]
    fn a_shifted_shape_is_as_far_as_the_shift(
        points in tenths(6, 3), weights in vec(1..4, 6), is_surface: bool, shift in 1..40, mirror in mirror(),
    ) {
        let (length, weights) = (Rational::from((shift, 70)), weights.into_iter().map(Rational::from).collect::<Vec<_>>());
        let shape = |by: &Rational| {
            let moved = |(k, p): (usize, &Point)| {
                // Spreading the points keeps the shape from folding.
                reflected(&[p[0].clone() + by, p[1].clone() + 3 * (k / 2), p[2].clone() + 3 * (k % 2)], &mirror)
            };
            let degrees: &[usize] = if is_surface { &[2, 1] } else { &[5] };
            Shape::Spline(bezier(degrees, &points.iter().enumerate().map(moved).collect::<Vec<_>>(), Some(&weights)))
        };
        let problem = Problem::Hausdorff { a: shape(&Rational::new()), b: shape(&length), one_sided: false };
        proved(&problem, &Settings::default(), &length);
    }

    #[test]
    fn a_part_of_a_curve_is_no_distance_from_the_whole(points in tenths(4, 2), from in 0..50, to in 51..=100) {
        let whole = bezier(&[3], &points, None);
        let part = whole.restrict(&[Enclosure::new((from, 100), (to, 100))]).unwrap();
        let whole = whole.insert_knots(0, &[(3, 7).into()]).unwrap();
        let problem = Problem::Hausdorff { a: Shape::Spline(part), b: Shape::Spline(whole), one_sided: true };
        proved(&problem, &Settings::default(), &Rational::new());
    }

    /// The arch `(2t − 1, 1 − (2t − 1)²)·(1, 3)` and its image through the origin touch the sphere of radius 3 at their
    /// tops, and the other control points are inside.
    #[test]
    fn two_opposite_contacts_fix_the_sphere(dimension in 2..6usize, others in tenths(8, 5), mirror in mirror()) {
        let center: Point = (1..=dimension).map(|k| Rational::from((k, 3))).collect();
        let placed = |point: &[Rational]| -> Point {
            let padded: Point = (0..dimension).map(|k| point.get(k).cloned().unwrap_or_default()).collect();
            reflected(&padded, &mirror).into_iter().zip(&center).map(|(x, c)| x + c).collect()
        };
        let curve = |points: &[Point]| {
            Shape::Spline(bezier(&[points.len() - 1], &points.iter().map(|p| placed(p)).collect::<Vec<_>>(), None))
        };
        let arch = |sign: i32| curve(&[[-1, 0], [0, 6 * sign], [1, 0]].map(|p| exact(p).to_vec()));
        let shapes = vec![curve(&others[..4]), arch(1), curve(&others[4..]), arch(-1)];
        let answer = proved(&Problem::EnclosingSphere { shapes }, &Settings::default(), &3.into());
        prop_assert!(answer.center.unwrap().iter().zip(&center).all(|(side, x)| side.contains(x) && side.width() < 1e-9));
        prop_assert_eq!(answer.places.iter().map(|place| place.shape).collect::<Vec<_>>(), [1, 3]);
    }
}

#[test]
fn every_backend_holds_the_value_and_only_precise_ones_reach_a_fine_tolerance() {
    let (gap, mirror) = (Rational::from((1, 3)), [1, 2, 4]);
    let (a, b) = (point(reflected(&exact([0, 0, 0]), &mirror)), bowl([30, 60], [1, 2], &gap, &mirror));
    let problem = Problem::Distance { a, b };
    for backend in [Backend::Auto, Backend::Interval, Backend::Ball, Backend::Mpfr(128), Backend::Exact] {
        proved(&problem, &settings(backend, 9), &gap);
    }
    proved(&problem, &settings(Backend::Auto, 40), &gap);
    for backend in [Backend::Ball, Backend::Interval, Backend::Mpfr(8)] {
        let answer = problem.run(&settings(backend, 40)).unwrap();
        assert_eq!((answer.status, answer.undecided[0].reason), (Status::Partial, Reason::Precision), "{backend}");
        assert!(answer.summary.value.unwrap().contains(&gap));
    }
    assert_eq!(problem.run(&settings(Backend::F64, 40)).unwrap().status, Status::Unverified);
}

#[test]
fn a_run_that_is_cut_short_still_holds_the_value() {
    let (low, high) = (bowl([30, 60], [1, 2], &0.into(), &[1, 2, 4]), bowl([30, 60], [1, 2], &1.into(), &[1, 2, 4]));
    let problem = Problem::Hausdorff { a: low, b: high, one_sided: false };
    for work in [0, 100_000, 500_000] {
        let mut settings = Settings::default();
        settings.limits.work = Some(work);
        let answer = problem.run(&settings).unwrap();
        assert_eq!((answer.status, answer.undecided[0].reason), (Status::Partial, Reason::Work));
        assert!(answer.summary.value.unwrap().contains(&1.into()));
    }
}

#[test]
fn unbounded_shapes_are_measured_or_refused_by_name() {
    let plane = |height| Shape::Plane(Plane::new(exact([5, 1, height]), exact([0, 0, 2])).unwrap());
    let tube = |axis| Shape::Cylinder(Cylinder::new(exact([0, 0, 0]), exact(axis), 1.into()).unwrap());
    let cone = Shape::Cone(Cone::new(exact([0, 0, 0]), exact([0, 0, 1]), 1.into()).unwrap());
    let ball = Shape::Sphere(Sphere::new(exact([0, 0, 0]), 2.into()).unwrap());
    let hausdorff = |a, b, one_sided| Problem::Hausdorff { a, b, one_sided };
    for (problem, value) in [
        (Problem::Distance { a: plane(1), b: plane(4) }, 3),
        (Problem::Distance { a: plane(4), b: tube([1, 1, 0]) }, 3),
        (Problem::Distance { a: plane(4), b: tube([1000, 1000, 1]) }, 0),
        (Problem::Distance { a: cone.clone(), b: plane(4) }, 0),
        (Problem::Distance { a: ball.clone(), b: plane(7) }, 5),
        (hausdorff(plane(1), plane(4), false), 3),
        (hausdorff(tube([1, 1, 0]), plane(4), true), 5),
        (hausdorff(ball.clone(), plane(7), true), 9),
    ] {
        proved(&problem, &Settings::default(), &value.into());
    }
    for (problem, place, word) in [
        (hausdorff(ball.clone(), plane(7), false), "b", "infinite"),
        (hausdorff(plane(4), tube([1, 1, 0]), true), "a", "infinite"),
        (Problem::EnclosingSphere { shapes: vec![ball.clone(), cone] }, "shapes[1]", "unbounded"),
        (Problem::EnclosingSphere { shapes: Vec::new() }, "shapes", "at least one"),
        (Problem::Distance { a: ball, b: point(exact([1, 2, 3, 4]).to_vec()) }, "op", "4 coordinates"),
    ] {
        let error = problem.run(&Settings::default()).unwrap_err();
        assert!(error.place == place && error.cause.contains(word), "{error}");
    }
}

/// Two arcs are symmetric about the origin and farthest from it inside, so the radius fixes the centre only to second order.
#[test]
fn the_centre_is_within_the_tolerance_between_two_smooth_contacts() {
    let arc = |sign: i32| [[2, -3], [9, 0], [2, 4]].map(|at| exact(at.map(|x| sign * x)).to_vec());
    let shapes = [1, -1].map(|sign| Shape::Spline(bezier(&[2], &arc(sign), None))).to_vec();
    let answer = Problem::EnclosingSphere { shapes }.run(&Settings::default()).unwrap();
    assert!(answer.center.unwrap().iter().all(|side| side.contains(&0.into()) && side.width() < 1e-9));
}

/// Two domes have their tops 3 from the origin on opposite sides, and the rest is nearer.
#[test]
fn the_centre_between_two_surfaces_is_within_the_tolerance_on_every_backend() {
    let dome = |sign: i32| bowl([30, 60], [-sign, -2 * sign], &(3 * sign).into(), &[1, 2, 4]);
    let problem = Problem::EnclosingSphere { shapes: vec![dome(1), dome(-1)] };
    for backend in [Backend::Auto, Backend::Ball] {
        let center = proved(&problem, &settings(backend, 9), &3.into()).center.unwrap();
        assert!(center.iter().all(|side| side.contains(&0.into()) && side.width() < 1e-9), "{backend}");
    }
}

/// With slope 3/4 and perpendicular axes, a common normal is `(3, √7, 3) / 5`. Turning both cones changes nothing.
#[test]
fn cones_are_as_far_apart_as_their_parallel_tangent_planes() {
    let cone = |apex, axis| Shape::Cone(Cone::new(exact(apex), exact(axis), (3, 4).into()).unwrap());
    for (apex, axes) in [([0, 15, 0], [[0, 0, 1], [1, 0, 0]]), ([5, 10, 10], [[2, 1, -2], [2, -2, 1]])] {
        let problem = Problem::Distance { a: cone([0; 3], axes[0]), b: cone(apex, axes[1]) };
        let value = problem.run(&settings(Backend::Auto, 30)).unwrap().summary.value.unwrap();
        assert!(value.power(2).contains(&63.into()) && value.width() < 1e-30);
    }
    // The second has its apex inside the first.
    proved(
        &Problem::Distance { a: cone([0; 3], [0, 0, 1]), b: cone([0, 1, 9], [1, 0, 0]) },
        &Settings::default(),
        &0.into(),
    );
}

#[test]
fn the_centre_of_points_is_as_tight_as_the_radius() {
    let shapes = [[6, 6], [1, 1], [-2, 6], [2, -2], [2, 8]].map(|at| point(exact(at).to_vec())).to_vec();
    let answer = proved(&Problem::EnclosingSphere { shapes }, &Settings::default(), &5.into());
    assert!(answer.center.unwrap().iter().zip(exact([2, 3])).all(|(side, x)| side.contains(&x) && side.width() < 1e-9));
    assert_eq!(answer.places.iter().map(|place| place.shape).collect::<Vec<_>>(), [0, 2, 3, 4]);
}

/// Such weights crowd the whole lower segment into parameters that the descent in doubles does not try.
#[test]
fn parallel_segments_have_one_nearest_point_whatever_the_weights() {
    let weights = [1.into(), Rational::from(1) << 67u32];
    let segment = |y: i32, weights| Shape::Spline(bezier(&[1], &[-1, 1].map(|x| exact([x, y]).to_vec()), weights));
    let problem = Problem::Hausdorff { a: segment(1, None), b: segment(0, Some(&weights[..])), one_sided: true };
    assert_eq!(proved(&problem, &Settings::default(), &1.into()).places.len(), 2);
}
