//! `self-intersect` against counts that are made another way, and the places that it reports.

use proptest::prelude::*;
use serde_json::{Value, json};
use verispline::{Answer, Backend, Limits, Query, Rational};

use crate::harness::{certified, counts, query, seeded};

pub(crate) fn stored(name: &str) -> Query {
    Query::read(format!("{}/corpus/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn of(shape: Value) -> Query {
    query(&json!({"op": "self-intersect", "shape": shape}))
}

fn polygon_knots(points: usize) -> Vec<usize> {
    [0].into_iter().chain(0..points).chain([points - 1]).collect()
}

fn turn(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> i64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum()
}

/// The walls over a polygon, whose top is shifted.
fn prism(corners: &[[i64; 2]]) -> Value {
    let points: Vec<Value> = corners.iter().map(|[x, y]| json!([[x, y, 0], [x + 1, y - 2, 3]])).collect();
    json!({"type": "spline", "degrees": [1, 1], "knots": [polygon_knots(corners.len()), [0, 0, 1, 1]], "points": points})
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_polygon_and_its_prism_have_the_crossings_of_its_sides(mut corners in prop::collection::vec([-999..999i64, -999..999i64], 4..9)) {
        let count = corners.len();
        let mut triples = (0..count).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| (a, b, c))));
        prop_assume!(triples.all(|(a, b, c)| turn(corners[a], corners[b], corners[c]) != 0));
        corners.push(corners[0]);
        let parts = |a: &[[i64; 2]], b: &[[i64; 2]]| turn(a[0], a[1], b[0]) * turn(a[0], a[1], b[1]) < 0;
        let pairs = corners.windows(2).flat_map(|a| corners.windows(2).map(move |b| (a, b)));
        let crossings = pairs.filter(|(a, b)| parts(a, b) && parts(b, a)).count() / 2;
        let polygon = json!({"type": "spline", "degrees": [1], "knots": [polygon_knots(count + 1)], "points": corners});
        let summary = certified(&of(polygon), Backend::Ball).summary;
        prop_assert_eq!(summary.free, Some(crossings == 0));
        prop_assert_eq!(counts(summary.topology).0, [crossings, crossings, 0, 0]);
        let topology = certified(&of(prism(&corners)), Backend::Auto).summary.topology;
        prop_assert_eq!(counts(topology).0, [crossings, 0, 0, 2 * crossings]);
    }

    /// Swapping and reversing the parameters changes every cut, chart and order, but not the set.
    #[test]
    fn a_crumpled_sheet_has_one_topology_in_any_parameters(noise in prop::collection::vec([-190..190i64, -190..190i64, -190..190i64], 16)) {
        let at = |i: usize, j: usize| [noise[4 * i + j][0] + 100 * i as i64, noise[4 * i + j][1] + 100 * j as i64, noise[4 * i + j][2]];
        let sheet = |point: &dyn Fn(usize, usize) -> [i64; 3]| {
            let points: Vec<Vec<_>> = (0..4).map(|i| (0..4).map(|j| point(i, j)).collect()).collect();
            let knots = [0, 0, 0, 1, 2, 2, 2];
            let shape = json!({"type": "spline", "degrees": [2, 2], "knots": [knots, knots], "points": points});
            counts(certified(&of(shape), Backend::Auto).summary.topology)
        };
        prop_assert_eq!(sheet(&at), sheet(&|i, j| at(3 - j, i)));
    }
}

fn pinch_points(answer: &Answer) -> Vec<&[verispline::Enclosure]> {
    answer.vertices.iter().filter(|each| each.kind == Some("pinch")).map(|each| &each.bounds[..]).collect()
}

/// On `(u, v², v³ + v(u² − 1))` the double curve is `y = 1 − x²` in the plane `z = 0`, where `(u, v)` meets `(u, −v)`.
#[test]
fn the_fit_follows_the_double_curve_between_its_pinch_points() {
    let answer = certified(&stored("self-intersect/two-pinch-points"), Backend::Auto);
    for x in [-1, 1] {
        let holds =
            |sides: &&[verispline::Enclosure]| sides.iter().zip([x, 0, 0]).all(|(side, x)| side.contains(&x.into()));
        assert_eq!(pinch_points(&answer).into_iter().filter(holds).count(), 1);
    }
    let ([branch], mut length) = (&answer.branches[..], 0.0) else { panic!("{:?}", answer.branches) };
    for (fit, piece) in branch.fits.iter().flat_map(|fit| (0..fit.breaks.len() - 1).map(move |piece| (fit, piece))) {
        let at = fit.space.evaluate(piece, 0.3).unwrap();
        let [p, q] = fit.on.each_ref().map(|on| on.as_ref().unwrap().curve.evaluate(piece, 0.3).unwrap());
        let errors = [at[0] * at[0] + at[1] - 1.0, at[2], p[0] - at[0], q[0] - at[0], p[1] + q[1]];
        assert!(errors.iter().all(|error| error.abs() < 1e-6), "{errors:?}");
        length += fit.breaks[piece + 1] - fit.breaks[piece];
    }
    assert!((length - (5f64.sqrt() + 0.5 * 2f64.asinh())).abs() < 0.01, "{length}");
}

#[test]
fn a_pinch_point_on_a_knot_line_is_enclosed_closely() {
    let answer = certified(&stored("self-intersect/pinch-on-knot"), Backend::Auto);
    let [sides] = pinch_points(&answer)[..] else { panic!("{:?}", answer.vertices) };
    assert!(sides.iter().all(|side| side.contains(&Rational::new()) && side.width() < 1e-6), "{sides:?}");
}

#[test]
fn overlapping_walls_are_counted() {
    let overwound = [[0, 0], [4, 0], [4, 4], [-1, 4], [-1, 0], [2, 0]];
    let twice = [[0, 0], [9, 0], [9, 2], [7, 2], [7, 0], [5, 0], [5, 3], [3, 3], [3, 0], [1, 0]];
    for (corners, count) in [(&overwound[..], 1), (&twice[..], 2)] {
        let summary = certified(&of(prism(corners)), Backend::Auto).summary;
        assert_eq!(summary.free, Some(false));
        assert_eq!((summary.topology.dimension, summary.topology.components), (Some(2), Some(count)));
    }
}

/// The profile crosses the axis once, and its mirror image at (1, 1), which half a turn brings onto it.
#[test]
fn a_turned_profile_that_meets_its_mirror_image_has_more_than_its_apex() {
    let row = |[x, y]: [i32; 2]| [[2, 0], [-1, 3], [-1, 0]].map(|[radius, z]| [radius * x, radius * y, z]);
    let points = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]].map(row);
    let (knots, weights) = (json!([[0, 0, 0, 1, 1, 2, 2, 2], [0, 0, 1, 2, 2]]), [1, 1, 2, 1, 1].map(|each| [each; 3]));
    let shape = json!({"type": "spline", "degrees": [2, 1], "knots": knots, "points": points, "weights": weights});
    let mut limits = Limits::default();
    limits.work = Some(20_000_000);
    assert_ne!(of(shape).run(Backend::Auto, limits).unwrap().answer.summary.topology.components, Some(1));
}

#[test]
fn other_shapes_are_refused() {
    let refusal = |shape| of(shape).run(Backend::Auto, Limits::default()).unwrap_err().to_string();
    assert!(refusal(json!({"type": "sphere", "center": [0, 0, 0], "radius": 1})).contains("not a sphere"));
    assert!(
        refusal(json!({"type": "spline", "degrees": [1], "points": [[0, 0, 0, 0], [1, 1, 1, 1]]}))
            .contains("4 coordinates")
    );
    assert!(refusal(json!({"type": "spline", "degrees": [1], "points": [[1, 1], [1, 1]]})).contains("does not move"));
}
