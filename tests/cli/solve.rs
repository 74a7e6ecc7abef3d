//! Systems of equations, typed in and from files.

use serde_json::{Value, json};
use verispline::Rational;
use verispline_formats::parse_number;

use crate::intersect::holds;
use crate::sandbox::Sandbox;

const CIRCLE: &str = r#"{"op": "solve", "variables": ["x", "y"], "domain": [[-2, 2], [-2, 2]],
    "equations": ["x^2 + y^2 = 1"], "expect": {"loops": 1}}"#;

fn solve(arguments: &[&str], code: i32) -> Value {
    Sandbox::new().run(&[&["solve", "--json"], arguments].concat()).json(code)
}

/// The first side of each point's box, in rising order.
fn ranges(result: &Value) -> Vec<[Rational; 2]> {
    let ends = |point: &Value| [0, 1].map(|end| parse_number(point["box"][0][end].as_str().unwrap()).unwrap());
    let mut ranges: Vec<_> = result["points"].as_array().unwrap().iter().map(ends).collect();
    ranges.sort();
    ranges
}

#[test]
fn the_short_answer_states_the_count_and_the_variables() {
    let text = Sandbox::new().run(&["solve", "x^2+y^2=1", "x=y", "--box", "-1:1"]).text(0);
    assert!(text.starts_with("certified: 2 points\n") && text.contains("variables: x, y\n"), "{text}");
    assert!(text.contains("x in [-0.7071067") && text.contains("y in [0.7071067"), "{text}");
}

#[test]
fn boxes_inequalities_and_the_order_of_variables_apply() {
    let system = ["-x10^2 + 9", "x2^2 = 4", "-5 < x10 < 0", "--box", "x2=0:5", "--box", "-7:7"];
    let sorted = solve(&system, 0);
    assert_eq!((&sorted["variables"], &sorted["summary"]["points"]), (&json!(["x2", "x10"]), &json!(1)));
    assert!(holds(&sorted["points"][0]["box"], &[2, -3]));
    assert!(holds(&solve(&[&system[..], &["--variables", "x10,x2"]].concat(), 0)["points"][0]["box"], &[-3, 2]));
}

#[test]
fn printed_boxes_keep_the_tolerance_and_stay_apart() {
    let [lo, hi] = ranges(&solve(&["x^2 = 2", "--box", "0:2", "--tolerance", "1e-50"], 0)).remove(0);
    assert!(hi.clone() - &lo <= parse_number("1.5e-50").unwrap() && lo.square() < 2 && hi.square() > 2);
    let close = ranges(&solve(&["(3x - 1)^2 = 2e-120", "--box", "0:1"], 0));
    let third = Rational::from((1, 3));
    assert!(close.len() == 2 && close[0][1] < close[1][0] && close[0][0] < third && third < close[1][1]);
    let [lo, hi] = ranges(&solve(&["x^2 = 2e800", "--box", "0:1e401"], 0)).remove(0);
    assert!(parse_number("1.41421e400").unwrap() < lo && hi < parse_number("1.41422e400").unwrap());
}

#[test]
fn splines_serve_as_equations_and_inequalities() {
    let problem = r#"{"op": "solve", "variables": ["t"], "domain": [[0, 6]],
        "equations": [{"type": "spline", "degrees": [1], "knots": [[0, 0, 3, 6, 6]], "points": [-1, 2, -1]}],
        "inequalities": [{"function": {"type": "spline", "degrees": [1], "knots": [[0, 0, 6, 6]], "points": [[-1], [1]]},
                          "relation": "RELATION"}]}"#;
    for (relation, root) in [("<=", 1), (">", 5)] {
        let result = Sandbox::new().answer(problem.replace("RELATION", relation), &[]).json(0);
        assert!(result["summary"]["points"] == 1 && holds(&result["points"][0]["box"], &[root]), "{result}");
    }
}

#[test]
fn running_out_of_time_or_work_is_partial() {
    for (option, reason) in [("--timeout", "time"), ("--work", "work")] {
        let result = Sandbox::new().answer(CIRCLE, &[option, "0"]).json(3);
        assert_eq!((&result["status"], &result["undecided"][0]["reason"]), (&json!("partial"), &json!(reason)));
    }
}

/// Nobody writes to the pipe, so reading the shape would never end.
#[cfg(unix)]
#[test]
fn reading_counts_toward_the_time() {
    let sandbox = Sandbox::new();
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("s.json")).status().unwrap().success());
    let problem = r#"{"op": "regularity", "shape": {"type": "file", "path": "s.json"}}"#;
    let result = sandbox.answer(problem, &["--timeout", "0"]).json(3);
    assert_eq!(
        (&result["op"], &result["status"], &result["summary"]),
        (&json!("regularity"), &json!("partial"), &json!({}))
    );
    assert_eq!((&result["undecided"][0]["box"], &result["undecided"][0]["reason"]), (&json!([]), &json!("time")));
}

/// The work runs out between two close roots, of which one is proved in a box that touches the undecided one.
#[test]
fn a_partial_answer_loses_no_root() {
    let roots = ["-29/40", "41/120", "42991621/125829120"];
    let equation = roots.map(|root| format!("(x - ({root}))")).join("*");
    for work in ["1e4", "1e5", "2e6"] {
        let options = ["solve", &equation, "--box", "-1:1", "--json", "--backend", "interval", "--work", work];
        let result: Value = serde_json::from_str(&Sandbox::new().run(&options).out).unwrap();
        let boxes = || ["points", "undecided"].into_iter().flat_map(|list| result[list].as_array().unwrap());
        for root in roots.map(|root| parse_number(root).unwrap()) {
            let end = |entry: &Value, end: usize| parse_number(entry["box"][0][end].as_str().unwrap()).unwrap();
            assert!(boxes().any(|entry| end(entry, 0) <= root && root <= end(entry, 1)), "{result}");
        }
    }
}

#[test]
fn auto_must_decide_a_case_unless_the_case_excuses_it() {
    let (sandbox, starved) = (Sandbox::new(), ["certify", "c.json", "--backend", "auto", "--work", "0"]);
    assert!(sandbox.write("c.json", CIRCLE).run(&starved).text(1).contains("[auto] undecided"));
    let excused = CIRCLE.replacen('{', r#"{"may_be_undecided": true, "#, 1);
    assert!(sandbox.write("c.json", excused).run(&starved).text(0).contains("0/1/0"));
}

#[test]
fn the_general_solver_confirms_regular_torus_cases() {
    let report =
        Sandbox::new().run(&["certify", "--name", "torus-sphere/generic", "--backend", "exact", "--json"]).json(0);
    assert_eq!(
        (&report["totals"][1]["method"], &report["totals"][1]["right"]),
        (&json!("general-solver"), &report["cases"])
    );
}

#[test]
fn the_quick_cases_of_the_corpus_are_certified() {
    let options = ["certify", "--backend", "auto,ball", "--skip-tag", "slow", "--json"];
    let report = Sandbox::new().run(&options).json(0);
    assert_eq!(report["passed"], true);
}
