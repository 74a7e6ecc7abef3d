//! The geometry of offsets and gouges, against closed forms and against sampling.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use verispline_backends::Backend;
use verispline_formats::{Picture, Query};
use verispline_geometry::{Answer, Status};
use verispline_kernel::{Enclosure, Limits, Rational};

fn certified(problem: &Value) -> Answer {
    let answer = Query::from_json(&problem.to_string()).unwrap().run(Backend::Auto, Limits::default()).unwrap().answer;
    assert_eq!(answer.status, Status::Certified, "{problem}");
    answer
}

fn middle(sides: &[Enclosure]) -> Vec<f64> {
    sides.iter().map(|side| side.midpoint().to_f64()).collect()
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// `y = x²`, with `x` from −2 to 2 as the parameter.
fn parabola() -> Value {
    json!({"type": "spline", "degrees": [2], "knots": [[-2, -2, -2, 2, 2, 2]], "points": [[-2, 4], [0, -4], [2, 4]]})
}

/// `z = x² + y²/4`, with `x` from −1 to 1 and `y` from −2 to 2 as the parameters.
fn paraboloid() -> Value {
    let points = [(-1, 1), (0, -1), (1, 1)].map(|(x, a)| [(-2, 1), (0, -1), (2, 1)].map(|(y, b)| [x, y, a + b]));
    json!({"type": "spline", "degrees": [2, 2], "knots": [[-1, -1, -1, 1, 1, 1], [-2, -2, -2, 2, 2, 2]], "points": points})
}

#[test]
fn a_parabolas_corner_and_splines_are_where_the_formula_puts_them() {
    let answer = certified(&json!({"op": "offset", "shape": parabola(), "distance": 1, "fit": 1e-9}));
    let corner = &answer.vertices.iter().find(|vertex| vertex.kind == Some("corner")).unwrap().bounds;
    assert!(corner[0].contains(&0.into()) && corner[1].contains(&(5, 4).into()) && corner[1].width() < 1e-9);
    assert_eq!(answer.branches.len(), 2);
    for fit in answer.branches.iter().flat_map(|branch| &branch.fits) {
        assert!(fit.error <= 1e-9);
        for (piece, t) in (0..fit.breaks.len() - 1).flat_map(|piece| [0.0, 0.1, 0.5, 1.0].map(|t| (piece, t))) {
            let x = fit.on[0].as_ref().unwrap().curve.evaluate(piece, t).unwrap()[0];
            let length = (2.0 * x).hypot(1.0);
            assert!(x * x > 0.75 - 1e-9);
            assert!(
                gap(&fit.space.evaluate(piece, t).unwrap(), &[x - 2.0 * x / length, x * x + 1.0 / length]) <= fit.error
            );
        }
    }
}

#[test]
fn a_paraboloid_is_trimmed_along_an_ellipse_and_fitted_within_the_bound() {
    let problem = json!({"op": "offset", "shape": paraboloid(), "distance": 0.625, "fit": 1e-4});
    let query = Query::from_json(&problem.to_string()).unwrap();
    let outcome = query.run(Backend::Auto, Limits::default()).unwrap();
    let [trim] = &outcome.answer.trims[..] else { panic!("one loop") };
    assert!(trim.closed && outcome.answer.status == Status::Certified);
    // The ellipse is 4x² + y²/4 = 4d² − 1, and the kept part lies outside, so the loop runs clockwise.
    assert!(trim.path.iter().all(|point| ((2.0 * point[0]).hypot(0.5 * point[1]) - 0.75).abs() < 0.01));
    assert!(trim.path.windows(2).map(|step| step[0][0] * step[1][1] - step[0][1] * step[1][0]).sum::<f64>() < -3.0);
    for (sine, cosine) in (0..100).map(|step| f64::from(step).sin_cos()) {
        let point = [0.375 * cosine, 1.5 * sine].map(|at| Rational::from_f64(at).unwrap());
        assert!(trim.enclosure.iter().any(|sides| sides[0].contains(&point[0]) && sides[1].contains(&point[1])));
    }
    assert!(!outcome.answer.patches.is_empty());
    for patch in &outcome.answer.patches {
        let [x, y] = middle(&patch.domain)[..] else { panic!("two parameters") };
        let (scale, weights) = (0.625 / gap(&[2.0 * x, 0.5 * y, 1.0], &[0.0; 3]), [0.125, 0.375, 0.375, 0.125]);
        let fitted =
            [0, 1, 2].map(|k| (0..16).map(|n| weights[n / 4] * weights[n % 4] * patch.points[n / 4][n % 4][k]).sum());
        let expected = [x - 2.0 * x * scale, y - 0.5 * y * scale, x * x + 0.25 * y * y + scale];
        assert!(gap(&fitted, &expected) <= patch.error && patch.error <= 1e-4);
    }
    assert!(Picture::new("", &query, &outcome).to_obj().contains("offset"));
}

#[test]
fn a_gouge_shows_a_point_inside_the_ball_and_the_safe_radius_is_enclosed() {
    let answer = certified(&json!({"op": "undercut", "shape": paraboloid(), "radius": 0.75, "tolerance": 1e-3}));
    let (gouge, safe) = (answer.gouge.unwrap(), answer.safe_radius.unwrap());
    let away = |at: Vec<f64>| gap(&[at[0], at[1], at[0] * at[0] + 0.25 * at[1] * at[1]], &middle(&gouge.center));
    assert!((away(middle(&gouge.contact.parameters)) - 0.75).abs() < 1e-12);
    assert!(away(middle(&gouge.inside.as_ref().unwrap().parameters)) < 0.75 - 1e-9);
    let bounds = Enclosure::new(safe.at_least, safe.at_most.unwrap());
    assert!(bounds.contains(&(1, 2).into()) && bounds.width() <= 1e-3);
    let outside = certified(&json!({"op": "undercut", "shape": parabola(), "radius": -1}));
    assert!(
        outside.gouge.is_none() && outside.safe_radius.is_some_and(|safe| safe.at_least > 1 && safe.at_most.is_none())
    );
}

#[test]
fn bad_input_is_refused_by_name() {
    let line = |points: Value| json!({"type": "spline", "degrees": [1], "knots": [[0, 0, 1, 2, 2]], "points": points});
    let offset = |shape: Value, distance: f64| json!({"op": "offset", "shape": shape, "distance": distance});
    let cut = |shape: Value, cutter: Value| json!({"op": "undercut", "shape": shape, "radius": 1, "cutter": cutter});
    for (problem, words) in [
        (offset(parabola(), 0.0), "must not be zero"),
        (offset(parabola(), 1e30), "factor of 1e12"),
        (offset(line(json!([[0, 0], [2, 0], [1, 0]])), 1.0), "turns back at parameter 1"),
        (offset(line(json!([[0, 0, 0], [2, 0, 0], [1, 1, 1]])), 1.0), "3 coordinates"),
        (offset(json!({"type": "sphere", "center": [0, 0, 0], "radius": 1}), 1.0), "only a spline"),
        (cut(parabola(), json!({"type": "profile"})), "ball only"),
        (cut(paraboloid(), json!({"type": "profile", "axis": [1, 0, 0]})), "faces away"),
        (cut(paraboloid(), json!({"type": "profile", "coefficients": [-1]})), "convex"),
        (cut(paraboloid(), json!({"type": "ellipsoid", "height": 0})), "above zero"),
    ] {
        let error = Query::from_json(&problem.to_string()).unwrap().run(Backend::Auto, Limits::default()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// Points and unit left normals of a uniform quadratic B-spline.
fn samples(points: &[[f64; 2]]) -> Vec<[[f64; 2]; 2]> {
    let at = |p: &[[f64; 2]], t: f64| {
        let point =
            [0, 1].map(|k| 0.5 * (1.0 - t).powi(2) * p[0][k] + (0.5 + t - t * t) * p[1][k] + 0.5 * t * t * p[2][k]);
        let [x, y] = [0, 1].map(|k| (1.0 - t) * (p[1][k] - p[0][k]) + t * (p[2][k] - p[1][k]));
        [point, [-y / x.hypot(y), x / x.hypot(y)]]
    };
    points.windows(3).flat_map(|p| (0..=200).map(move |step| at(p, f64::from(step) / 200.0))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_offset_of_any_curve_is_the_part_that_sampling_keeps(
        points in prop::collection::vec([-4.0..4.0f64, -4.0..4.0f64], 4..8),
        distance in prop_oneof![-1.5..-0.2f64, 0.2..1.5f64],
    ) {
        let knots: Vec<usize> = (0..points.len() + 3).collect();
        let shape = json!({"type": "spline", "degrees": [2], "knots": [knots], "points": points});
        let (answer, samples) = (certified(&json!({"op": "offset", "shape": shape, "distance": distance})), samples(&points));
        let depth = |point: &[f64]| distance.abs() - samples.iter().map(|each| gap(&each[0], point)).fold(f64::MAX, f64::min);
        let path: Vec<&Vec<f64>> = answer.branches.iter().flat_map(|branch| &branch.path).collect();
        prop_assert!(path.iter().step_by(3).all(|point| (-5e-3..1e-6).contains(&depth(point))));
        // A point is kept for sure if a slightly larger ball is clear as well.
        for [point, normal] in samples.iter().step_by(9) {
            let [centre, larger] = [1.0, 1.1].map(|scale| [0, 1].map(|k| point[k] + scale * distance * normal[k]));
            if depth(&larger) < 1e-9 - 0.1 * distance.abs() {
                let mut boxes = answer.branches.iter().flat_map(|branch| &branch.enclosure).map(|sides| sides.iter().map(Enclosure::to_doubles));
                prop_assert!(boxes.any(|sides| sides.zip(centre).all(|([lo, hi], at)| lo - 1e-9 <= at && at <= hi + 1e-9)));
            }
        }
    }
}

#[test]
fn a_patch_without_any_normal_proves_no_gouge() {
    let segment =
        json!({"type": "spline", "degrees": [1, 1], "points": [[[0, 0, 0], [1, 0, 0]], [[2, 0, 0], [3, 0, 0]]]});
    let query = Query::from_json(&json!({"op": "undercut", "shape": segment, "radius": 1}).to_string()).unwrap();
    let mut limits = Limits::default();
    limits.work = Some(1_000_000);
    assert_eq!(query.run(Backend::Auto, limits).unwrap().answer.status, Status::Partial);
}

fn polygon(points: &[[i32; 2]]) -> Value {
    let last = points.len();
    let knots: Vec<usize> = [0].into_iter().chain(0..=last).chain([last]).collect();
    let points = [points, &points[..1]].concat();
    json!({"type": "spline", "degrees": [1], "knots": [knots], "points": points})
}

#[test]
fn a_rectangle_at_half_its_width_leaves_its_middle_line_once() {
    let problem = json!({"op": "offset", "shape": polygon(&[[0, 0], [4, 0], [4, 2], [0, 2]]), "distance": 1});
    let answer = certified(&problem);
    let ([branch], [_, _]) = (&answer.branches[..], &answer.vertices[..]) else { panic!("one arc with two ends") };
    for x in [1, 3] {
        let is_there = |sides: &[Enclosure]| sides[0].contains(&x.into()) && sides[1].contains(&1.into());
        assert!(answer.vertices.iter().any(|end| is_there(&end.bounds) && end.bounds[0].width() < 1e-9));
    }
    assert!((gap(&branch.path[0], &branch.path[branch.path.len() - 1]) - 2.0).abs() < 1e-9);
    assert!(branch.fits.iter().all(|fit| fit.error < 1e-7));
    let query = Query::from_json(&problem.to_string()).unwrap();
    assert_eq!(query.run(Backend::Ball, Limits::default()).unwrap().answer.status, Status::Partial);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Default::default() })]

    /// The points at least so far inside a simple polygon are a retract of those that are a little less far.
    #[test]
    fn a_tie_has_as_many_components_as_a_distance_just_below(heights in prop::collection::vec(1..4, 3..6)) {
        let top = (0..heights.len()).rev().flat_map(|k| [[2 * k as i32 + 2, heights[k]], [2 * k as i32, heights[k]]]);
        let shape = polygon(&[[0, 0], [2 * heights.len() as i32, 0]].into_iter().chain(top).collect::<Vec<_>>());
        let count = |distance: &str| certified(&json!({"op": "offset", "shape": shape, "distance": distance})).summary.topology.components;
        prop_assert_eq!(count("1"), count("0.999999"));
    }
}

/// `z = x² + y²` over the unit disc, turned about its axis, with `ρ` as the second parameter. Its normal points down.
fn bowl() -> Value {
    let circle = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points = circle
        .map(|at| [(0.0, 0.0), (0.5, 0.0), (1.0, 1.0)].map(|(r, z)| [r * f64::from(at[0]), r * f64::from(at[1]), z]));
    let weights = [1, 1, 2, 1, 1, 1, 2, 1, 1].map(|weight| [weight; 3]);
    let knots = json!([[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [0, 0, 0, 1, 1, 1]]);
    json!({"type": "spline", "degrees": [2, 2], "knots": knots, "points": points, "weights": weights})
}

/// A ball of radius `d` in `z = ρ²` touches the circle `ρ² = d² − ¼` when its centre is on the axis, at `d² + ¼`.
#[test]
fn a_paraboloid_of_revolution_is_trimmed_to_one_point_in_either_form() {
    let points = [(-1, 1), (0, -1), (1, 1)].map(|(x, a)| [(-1, 1), (0, -1), (1, 1)].map(|(y, b)| [x, y, a + b]));
    let graph = json!({"type": "spline", "degrees": [2, 2], "knots": [[-1, -1, -1, 1, 1, 1], [-1, -1, -1, 1, 1, 1]], "points": points});
    for (shape, distance) in [(graph, 0.625), (bowl(), -0.625)] {
        let answer = certified(&json!({"op": "offset", "shape": shape, "distance": distance, "fit": 1e-2}));
        let ([trim], [branch]) = (&answer.trims[..], &answer.branches[..]) else { panic!("one circle") };
        assert!(trim.closed && branch.path.iter().all(|point| gap(point, &[0.0, 0.0, 0.640625]) < 1e-2));
        let holds_centre = |sides: &Vec<Enclosure>| sides[0].contains(&0.into()) && sides[2].contains(&(41, 64).into());
        assert!(branch.enclosure.iter().all(holds_centre));
        // The kept part, which is the outer one, lies on the left.
        if distance > 0.0 {
            assert!(
                trim.path.windows(2).map(|step| step[0][0] * step[1][1] - step[0][1] * step[1][0]).sum::<f64>() < -0.5
            );
        } else {
            assert!(trim.path.iter().all(|point| (point[1] - 0.375).abs() < 1e-9) && trim.path[0][0] < trim.path[1][0]);
        }
    }
}

#[test]
fn patches_reach_a_pole_and_a_turned_surface_has_its_profiles_safe_radius() {
    let answer = certified(&json!({"op": "offset", "shape": bowl(), "distance": 0.5, "fit": 1e-3}));
    let at_pole: Vec<_> = answer.patches.iter().filter(|patch| *patch.domain[1].lo() == 0).collect();
    assert_eq!(at_pole.iter().map(|patch| patch.domain[0].width()).sum::<Rational>(), 4);
    assert!(at_pole.iter().all(|patch| patch.points.iter().all(|row| gap(&row[0], &[0.0, 0.0, -0.5]) <= 1e-2)));
    let answer = certified(&json!({"op": "undercut", "shape": bowl(), "radius": -0.75}));
    let (gouge, safe) = (answer.gouge.unwrap(), answer.safe_radius.unwrap());
    let (radius, centre) = (middle(&gouge.contact.parameters)[1], middle(&gouge.center));
    assert!(radius * radius < 0.3125 && (gap(&centre, &[radius, 0.0, radius * radius]) - 0.75).abs() < 1e-12);
    assert!(safe.at_least <= 0.5 && safe.at_least > 0.499_999 && safe.at_most.is_some_and(|most| most < 0.500_001));
}

/// The case derives the two rays, to first order.
#[test]
fn a_wedge_is_trimmed_up_to_a_crossing_of_knot_lines() {
    let case = include_str!("../../corpus/offset/wedge-at-knot-crossing.json");
    let answer = certified(&serde_json::from_str(case).unwrap());
    let [trim] = &answer.trims[..] else { panic!("one curve") };
    let aside = |point: &Vec<f64>| point[0].min(point[1]) + 0.2 * point[0].max(point[1]);
    assert!(trim.path.iter().all(|point| aside(point).abs() < 0.004), "{:?}", trim.path);
    assert!(!trim.closed && trim.path.iter().any(|point| gap(point, &[0.0, 0.0]) < 0.001));
}

#[test]
fn patches_cover_a_sharp_crest() {
    let points = [(-0.01, 1), (0.0, -1), (0.01, 1)].map(|(x, y)| [0, 1].map(|z| json!([x, y, z])));
    let shape = json!({"type": "spline", "degrees": [2, 1], "points": points});
    let answer = certified(&json!({"op": "offset", "shape": shape, "distance": 1, "fit": 0.01}));
    let area = |domain: &[Enclosure]| domain[0].width() * domain[1].width();
    assert_eq!(answer.patches.iter().map(|patch| area(&patch.domain)).sum::<Rational>(), 1);
}

#[test]
fn a_fits_parameter_skips_a_span_on_which_the_curve_stands_still() {
    let shape = json!({"type": "spline", "degrees": [1], "knots": [[0, 0, 1, 2, 3, 3]], "points": [[0, 0], [1, 0], [1, 0], [2, 0]]});
    let answer = certified(&json!({"op": "offset", "shape": shape, "distance": -1}));
    let fits: Vec<_> = answer.branches.iter().flat_map(|branch| &branch.fits).collect();
    assert!(!fits.is_empty());
    for (fit, piece) in fits.into_iter().flat_map(|fit| (0..fit.breaks.len() - 1).map(move |piece| (fit, piece))) {
        let [x, at] =
            [&fit.space, &fit.on[0].as_ref().unwrap().curve].map(|curve| curve.evaluate(piece, 0.75).unwrap()[0]);
        assert!((at - x - f64::from(x > 1.0)).abs() < 1e-9, "{x} has the parameter {at}");
    }
}

/// Swapping the parameters turns the normal round, and changes nothing else.
#[test]
fn a_trim_that_ends_on_a_jump_of_the_curvature_is_decided_either_way_round() {
    let heights = [[0.61, 0.77, 0.4], [0.28, -0.1, -0.8], [0.61, -0.55, -0.36], [-0.31, -0.76, -0.33]];
    let point = |i: usize, j: usize| json!([7 - j, i, heights[i][j]]);
    let knots = [json!([0, 0, 0, 1, 2, 3, 4]), json!([0, 1, 2, 3, 4, 5])];
    let summary = |points: Value, knots: [&Value; 2], distance: i32| {
        let shape = json!({"type": "spline", "degrees": [2, 2], "points": points, "knots": knots});
        certified(&json!({"op": "offset", "shape": shape, "distance": distance, "fit": 0.01})).summary
    };
    let given = summary(json!([0, 1, 2, 3].map(|i| [0, 1, 2].map(|j| point(i, j)))), [&knots[0], &knots[1]], 1);
    let swapped = summary(json!([0, 1, 2].map(|j| [0, 1, 2, 3].map(|i| point(i, j)))), [&knots[1], &knots[0]], -1);
    assert_eq!((given.topology.dimension, given), (Some(1), swapped));
}
