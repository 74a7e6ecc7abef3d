//! `"uncertainty"` and `verispline stability`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, TORUS, TOUCHING, with_torus};

fn solve(variables: &[&str], equations: Value, inequalities: &[&str]) -> Value {
    let domain = vec![[-1, 1]; variables.len()];
    json!({"op": "solve", "variables": variables, "domain": domain, "equations": equations, "inequalities": inequalities})
}

fn intersect(a: &Value, b: Value) -> Value {
    json!({"op": "intersect", "a": a, "b": b})
}

fn margin(problem: &Value, code: i32) -> Option<f64> {
    let result = Sandbox::new().write("p.json", problem.to_string()).run(&["stability", "p.json", "--json"]).json(code);
    result["proved"].as_str().map(|radius| radius.parse().unwrap())
}

/// Beside each problem stands a radius at which the named change of its numbers makes a tangency or a new topology.
#[test]
fn the_margin_is_below_a_change_that_breaks_the_topology_and_not_far_below() {
    let torus: Value = serde_json::from_str(TORUS).unwrap();
    let sphere = |x: f64| json!({"type": "sphere", "center": [x, 0, 0], "radius": 1});
    let arch = json!({"type": "spline", "degrees": [2], "points": [[-1, 1], [0, -1], [1, 1]]});
    let heavy =
        json!({"type": "spline", "degrees": [2], "points": [[-1, 1], [0, -1], [1, 1]], "weights": [100, 300, 100]});
    let line = |y: f64| json!({"type": "spline", "degrees": [1], "points": [[-2, y], [3, y]]});
    let sheet = json!({"type": "spline", "degrees": [1, 1], "points": [[[99, -3, -2], [99, -3, 3]], [[99, 2, -2], [99, 2, 3]]]});
    let plane = json!({"type": "plane", "point": [1.003, 0, 0], "normal": [1, 0, 0]});
    let cylinder = json!({"type": "cylinder", "point": [2.004, 0, 0], "axis": [0, 1, 1], "radius": 1});
    let cone = json!({"type": "cone", "apex": [0, 0, "-1001/600"], "axis": [0, 0, 1], "slope": 0.75});
    let function =
        json!({"type": "spline", "degrees": [2], "knots": [[-1, -1, -1, 1, 1, 1]], "points": [1, -1.002, 1]});
    for (problem, breaking) in [
        // The constant term goes to 0.
        (solve(&["x"], json!(["x^2 - 0.001"]), &[]), 0.001),
        (solve(&["x", "y"], json!(["x^2 + y^2 - 0.001"]), &[]), 0.001),
        // The two constant terms meet.
        (solve(&["x"], json!(["x - 0.5"]), &["x >= 0.498"]), 0.001),
        (solve(&["x"], json!([]), &["x >= 0.498", "x <= 0.5"]), 0.001),
        // The least value is -0.001, and all control values rise.
        (solve(&["x"], json!([function]), &[]), 0.001),
        // The lowest point is at 0, or at -1/2; the curve rises and the line sinks.
        (intersect(&arch, line(0.002)), 0.001),
        (intersect(&heavy, line(-0.498)), 0.001),
        // The surfaces are 0.001 apart for each of the numbers that can close the gap, or for fewer of them.
        (intersect(&sheet, sphere(99.997)), 0.001),
        (intersect(&sphere(0.0), plane), 0.001),
        (intersect(&sphere(0.0), cone), 0.001),
        (intersect(&sphere(0.0), cylinder), 0.001),
        (intersect(&torus, sphere(4.995)), 0.001),
        (intersect(&torus, json!({"type": "point", "at": [4.004, 0, 0]})), 0.001),
    ] {
        let proved = margin(&problem, 0).unwrap();
        assert!(proved < breaking && proved > breaking / 1000.0, "{proved} for {problem}");
    }
}

#[test]
fn an_exact_coincidence_has_no_margin() {
    for problem in [
        solve(&["x"], json!(["x - 1"]), &[]),
        solve(&["x"], json!(["x - 0.5", "x^2 - 0.25"]), &[]),
        solve(&["x"], json!(["x - 0.5"]), &["x >= 0.5"]),
        solve(&["x", "y"], json!(["(x - 0.25)*(y - 0.5)"]), &[]),
        serde_json::from_str(&with_torus(TOUCHING, "")).unwrap(),
    ] {
        assert_eq!(margin(&problem, 3), None, "{problem}");
    }
}

#[test]
fn a_result_says_what_holds_for_all_nearby_inputs() {
    let (sandbox, sphere) = (Sandbox::new(), r#"{"type": "sphere", "center": [0, 0, 0], "radius": 3}"#);
    let result = sandbox.answer(with_torus(sphere, r#", "uncertainty": 1e-4"#), &[]).json(0);
    assert_eq!(result["uncertainty"], json!({"radius": "0.0001", "proved": true}));
    // The two circles stay loops, but not circles.
    assert_eq!((&result["summary"]["loops"], result["summary"].get("circles")), (&json!(2), None));

    let result = sandbox.answer(with_torus(TOUCHING, ""), &["--uncertainty", "1e-9"]).json(3);
    assert_eq!((&result["summary"], &result["undecided"][0]["reason"]), (&json!({}), &json!("uncertainty")));
    let ends = result["undecided"][0]["box"][0].as_array().unwrap().iter();
    assert!(ends.map(|end| end.as_str().unwrap().parse::<f64>().unwrap()).all(|x| (x - 4.0).abs() < 0.01));

    sandbox.answer(with_torus(sphere, r#", "uncertainty": 0"#), &[]).refused(&[
        "p.json:3",
        "uncertainty",
        "greater than 0",
    ]);
}
