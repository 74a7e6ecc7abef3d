//! Fitted curves lie within `fit` of the true ones, and so near their proved enclosures.

use proptest::prelude::*;
use serde_json::{Value, json};
use verispline::{Backend, Enclosure};

use crate::harness::{certified, query, seeded};

fn assert_fits(a: Value, b: Value, fit: f64, distance: impl Fn(&[f64]) -> f64) {
    let answer = certified(&query(&json!({"op": "intersect", "a": a, "b": b, "fit": fit})), Backend::Auto);
    assert!(!answer.branches.is_empty());
    for branch in &answer.branches {
        let boxes: Vec<Vec<[f64; 2]>> =
            branch.enclosure.iter().map(|sides| sides.iter().map(Enclosure::to_doubles).collect()).collect();
        assert!(!branch.fits.is_empty());
        for stretch in &branch.fits {
            assert!(stretch.error <= fit);
            for (piece, step) in (0..stretch.breaks.len() - 1).flat_map(|piece| (0..=8).map(move |step| (piece, step)))
            {
                let point = stretch.space.evaluate(piece, f64::from(step) / 8.0).unwrap();
                assert!(distance(&point) <= fit, "{point:?} is {:e} away", distance(&point));
                let holds = |sides: &Vec<[f64; 2]>| {
                    sides.iter().zip(&point).all(|([lo, hi], x)| (lo - fit..=hi + fit).contains(x))
                };
                assert!(boxes.iter().any(holds), "{point:?} is in no box");
            }
        }
    }
}

/// `z = x² + y²` over `[−2, 2]²`.
fn paraboloid() -> Value {
    let controls = [(-2, 4), (0, -4), (2, 4)];
    json!({"type": "spline", "degrees": [2, 2], "points": controls.map(|(x, xx)| controls.map(|(y, yy)| [x, y, xx + yy]))})
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn circles_of_every_kind_of_pair(tenths in 1..20, digits in 3..10) {
        let (radius, fit) = (f64::from(tenths) / 10.0, 0.1f64.powi(digits));
        let height = format!("{}/100", tenths * tenths);
        let distance = |point: &[f64]| (point[0].hypot(point[1]) - radius).hypot(point[2] - radius * radius);
        let plane = json!({"type": "plane", "point": [0, 0, height], "normal": [0, 0, 1]});
        let square = json!({"type": "spline", "degrees": [1, 1], "points": ([-3, 4].map(|x| [-4, 3].map(|y| json!([x, y, height]))))});
        let tube = json!({"type": "cylinder", "point": [0, 0, 0], "axis": [0, 0, 1], "radius": format!("{tenths}/10")});
        for (a, b) in [(paraboloid(), plane.clone()), (paraboloid(), square), (paraboloid(), tube.clone()), (tube, plane)] {
            assert_fits(a, b, fit, distance);
        }
    }
}

#[test]
fn shapes_too_large_for_the_tolerance_get_a_short_fit_that_says_so() {
    let ball = json!({"type": "sphere", "center": ["1e30", 0, "2e30"], "radius": "3e30"});
    let plane = json!({"type": "plane", "point": [0, 0, 0], "normal": [1, 2, 3]});
    let line = |from: &str, to: &str| json!({"type": "spline", "degrees": [1], "points": [[from, from], [to, to]], "weights": [1, 3]});
    for (a, b) in [(ball, plane), (line("0", "2e30"), line("3e30", "1e30"))] {
        let answer = certified(&query(&json!({"op": "intersect", "a": a, "b": b})), Backend::Auto);
        let [fit] = &answer.branches[0].fits[..] else { panic!("one stretch") };
        // Doubles near 1e30 are 1.4e14 apart.
        assert!((1e14..1e18).contains(&fit.error), "{:e}", fit.error);
        assert!(fit.breaks.len() < 30_000, "{}", fit.breaks.len());
    }
}

/// The saddle `z = x·(3x − y)` meets its floor in two lines, and directions are hard to tell near their crossing.
#[test]
fn lines_near_their_crossing() {
    let points = json!([[[-1, -2, 1], [-1, 2, 5]], [[0.5, -2, -5], [0.5, 2, -7]], [[2, -2, 16], [2, 2, 8]]]);
    let saddle = json!({"type": "spline", "degrees": [2, 1], "points": points});
    let floor = json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1]});
    assert_fits(saddle, floor, 1e-7, |p| p[2].hypot(p[0].abs().min((3.0 * p[0] - p[1]).abs() / 10f64.sqrt())));
}

/// Points on either side of a sharp tip are far apart along the axis on which the curve turns back.
#[test]
fn the_tips_of_a_long_ellipse() {
    let tube = json!({"type": "cylinder", "point": [0, 0, 0], "axis": [0, 0, 1], "radius": 1});
    for tilt in [1e-2, 1e-3] {
        let plane = json!({"type": "plane", "point": [0, 0, 0], "normal": [1, 0, tilt]});
        assert_fits(tube.clone(), plane, 1e-7, |p| (p[0].hypot(p[1]) - 1.0).abs().max((p[0] + tilt * p[2]).abs()));
    }
}

#[test]
fn the_tips_of_a_long_ellipse_that_lies_along_no_axis() {
    let tube = json!({"type": "cylinder", "point": [0, 0, 0], "axis": [2, -1, 3], "radius": 1});
    let plane = json!({"type": "plane", "point": [0, 0, 0], "normal": [5, -9, -7]});
    assert_fits(tube, plane, 1e-7, |p| {
        let (along, off) = ((2.0 * p[0] - p[1] + 3.0 * p[2]).powi(2) / 14.0, 5.0 * p[0] - 9.0 * p[1] - 7.0 * p[2]);
        ((p.iter().map(|x| x * x).sum::<f64>() - along).sqrt() - 1.0).abs().max(off.abs() / 155f64.sqrt())
    });
}

/// Doubles near 2⁴⁰ are 2e-4 apart, and the loop is 3e-5 wide.
#[test]
fn a_loop_that_doubles_cannot_resolve_is_fitted_where_it_is() {
    let torus = json!({"type": "torus", "center": [1099511627776u64, 0, 0], "axis": [0, 0, 1], "major": 3, "minor": 1});
    let ball = json!({"type": "sphere", "center": ["1099511627780.1", 0, 0], "radius": "0.100000001"});
    let answer = certified(&query(&json!({"op": "intersect", "a": torus, "b": ball})), Backend::Auto);
    let [fit] = &answer.branches[0].fits[..] else { panic!("one stretch") };
    assert!(fit.space.points().all(|p| (p[0] - 1099511627780.0).hypot(p[1]).hypot(p[2]) < 0.1));
}
