//! Ruled, ringed and swept surfaces. Their topology is tested by `corpus/swept`.

use serde_json::{Value, json};

use crate::intersect::holds;
use crate::sandbox::Sandbox;

fn case(name: &str) -> Value {
    let path = format!("{}/corpus/swept/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn answer(problem: &Value) -> Value {
    Sandbox::new().answer(problem.to_string(), &[]).json(0)
}

fn bezier(points: Value) -> Value {
    json!({"type": "spline", "degrees": [points.as_array().unwrap().len() - 1], "points": points})
}

fn numbers(list: &Value) -> Vec<f64> {
    let number = |value: &Value| value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap());
    list.as_array().unwrap().iter().map(number).collect()
}

fn is_about(bounds: &Value, value: f64) -> bool {
    numbers(bounds).iter().all(|end| (end - value).abs() < 1e-9)
}

/// The rulings `y = 6t − 3` touch the unit circle at `y = ±1`.
#[test]
fn critical_sections_bound_a_loop() {
    let result = answer(&case("ruled-loop"));
    let [first, last] = &result["sections"].as_array().unwrap()[..] else { panic!("{}", result["sections"]) };
    assert!(is_about(&first["t"], 1.0 / 3.0) && holds(&first["box"], &[0, -1, 0]));
    assert!(is_about(&last["t"], 2.0 / 3.0) && holds(&last["box"], &[0, 1, 0]));
    assert_eq!(answer(&case("ruled-over-seam"))["sections"], json!([]));
}

/// The circle about `(c, c, c)` reaches `z = c ± √(2/3)/2`, and `c = 2t − 1`.
#[test]
fn critical_circles_touch_the_surface() {
    let result = answer(&case("ringed-skew-ellipse"));
    let [first, last] = &result["sections"].as_array().unwrap()[..] else { panic!("{}", result["sections"]) };
    let reach = (2.0f64 / 3.0).sqrt() / 4.0;
    assert!(is_about(&first["t"], 0.5 - reach) && is_about(&last["t"], 0.5 + reach));
}

/// The strip is `(7s/2 − 3, 6t − 3, 0)`.
#[test]
fn a_ruled_surface_gives_both_its_parameters_on_either_side() {
    let given = case("ruled-cut-by-ends");
    for (side, other) in [("a", "b"), ("b", "a")] {
        let result = answer(&json!({"op": "intersect", side: given["a"], other: given["b"]}));
        assert_eq!(result["method"], "reduced");
        assert!([0, 1].iter().all(|&end| is_about(&result["vertices"][end][side]["parameters"][1], 1.0)));
        let fit = &result["branches"][0]["fits"][0];
        let points = fit["points"].as_array().unwrap().iter().zip(fit[side]["points"].as_array().unwrap());
        for (index, (point, on)) in points.map(|(point, on)| (numbers(point), numbers(on))).enumerate() {
            assert!((3.5 * on[1] - 3.0 - point[0]).hypot(6.0 * on[0] - 3.0 - point[1]) < 1e-6);
            assert!(index % 3 != 0 || (point[0].hypot(point[1]) - 1.0).abs() < 1e-7);
        }
    }
}

#[test]
fn a_curve_on_a_ringed_surface_is_fitted_with_its_section() {
    let result = answer(&case("ringed-skew-ellipse"));
    let fit = &result["branches"][0]["fits"][0];
    let points = fit["points"].as_array().unwrap().iter().zip(fit["a"]["points"].as_array().unwrap());
    for (point, on) in points.step_by(3) {
        let offset: Vec<f64> = numbers(point).iter().map(|x| x - (2.0 * numbers(on)[0] - 1.0)).collect();
        assert!(
            offset.iter().sum::<f64>().abs() < 1e-7 && (offset[0].hypot(offset[1]).hypot(offset[2]) - 0.5).abs() < 1e-7
        );
    }
}

#[test]
fn what_the_reduced_equations_cannot_decide_goes_to_the_spline_form() {
    let result = answer(&case("ruled-apex-on-surface"));
    assert_eq!((&result["method"], &result["summary"]["points"]), (&Value::Null, &json!(1)));
}

/// The same surfaces as splines, written out here, must give the same topology.
#[test]
fn random_ruled_surfaces_agree_with_their_splines() {
    let (mut state, mut curves) = (1u64, 0);
    let mut random = move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        format!("{}/1009", (state >> 33) as i64 % 5001 - 2500)
    };
    let dome = case("ruled-loop")["b"].clone();
    for _ in 0..12 {
        let rows: Vec<Value> =
            (0..3).map(|_| json!([[random(), random(), random()], [random(), random(), random()]])).collect();
        let [from, to] = [0, 1].map(|end| bezier(rows.iter().map(|row| row[end].clone()).collect()));
        let shapes = [
            json!({"type": "ruled", "from": from, "to": to}),
            json!({"type": "spline", "degrees": [2, 1], "points": rows}),
        ];
        let [reduced, general] = shapes.map(|shape| answer(&json!({"op": "intersect", "a": shape, "b": dome})));
        assert_eq!((&reduced["method"], &reduced["summary"]), (&json!("reduced"), &general["summary"]));
        curves += reduced["branches"].as_array().unwrap().len();
    }
    assert!(curves >= 6);
}

#[test]
fn bad_sweeps_are_refused_at_their_field() {
    let line = || bezier(json!([[0, 0, 0], [0, 0, 1]]));
    let bent = json!({"type": "spline", "degrees": [1], "knots": [[0, 0, 1, 2, 2]], "points": [[0, 0, 0], [0, 0, 1], [0, 1, 1]]});
    let cases = [
        (json!({"type": "ruled", "from": line(), "to": case("ruled-loop")["b"]}), ["a.to", "expected a curve"]),
        (json!({"type": "ringed", "center": line(), "radius": bezier(json!([1, -1, 1]))}), ["a.radius", "above zero"]),
        (
            json!({"type": "ringed", "center": line(), "radius": 1, "normal": bezier(json!([[1, 0, 0], [-2, 0, 0]]))}),
            ["a.normal", "zero"],
        ),
        (json!({"type": "ringed", "center": [0, 0, 0], "radius": 1}), ["a.center", "no tangent"]),
        (
            json!({"type": "ringed", "center": [0, 0, 0], "radius": 1, "normal": [0, 0, 1]}),
            ["a.center", "does not move"],
        ),
        (json!({"type": "ringed", "center": bent, "radius": 1}), ["a.center", "abruptly at t = 1"]),
        (json!({"type": "swept", "section": "x = z", "path": line()}), ["a.section", "one equation in x and y"]),
        (
            json!({"type": "swept", "section": "x = y^2", "path": line(), "axes": [[1, 0, 0], [2, 0, 0]]}),
            ["a.axes", "dependent"],
        ),
        (json!({"type": "swept", "section": "x = y^2", "path": line()}), ["a", "must be bounded"]),
    ];
    for (shape, parts) in cases {
        let problem =
            json!({"op": "intersect", "a": shape, "b": {"type": "plane", "point": [0, 0, 0], "normal": [1, 0, 0]}});
        Sandbox::new().answer(problem.to_string(), &[]).refused(&parts);
    }
}

#[test]
fn certify_confirms_sweeps_and_tori_as_splines() {
    for name in ["swept/ruled-over-seam", "swept/ringed-torus-two-loops", "torus-sphere/generic-01"] {
        let report = Sandbox::new().run(&["certify", "--name", name, "--backend", "ball", "--json"]).json(0);
        let check = report["totals"].as_array().unwrap().iter().find(|total| total["method"] == "as-nurbs");
        assert_eq!(check.unwrap()["right"], 1, "{name}");
    }
}
