//! `critical-points` from a file.

use crate::sandbox::Sandbox;

fn growing_circle(fields: &str) -> String {
    format!(
        r#"{{"op": "critical-points", "variables": ["x", "y", "time"], "domain": [[-1, 1], [-1, 1], [-1, 1]],
            "equations": ["x^2 + y^2 = time"], {fields}}}"#
    )
}

#[test]
fn an_event_has_its_kind_and_the_summary_has_no_singular() {
    let result = Sandbox::new().answer(growing_circle(r#""parameters": ["time"]"#), &[]).json(0);
    assert_eq!([&result["points"][0]["kind"], &result["points"][0]["change"]], ["birth-or-death", "birth"]);
    assert_eq!(result["summary"].get("singular"), None);
}

#[test]
fn bad_fields_are_named() {
    let refused = |fields, parts| Sandbox::new().answer(growing_circle(fields), &[]).refused(parts);
    refused(r#""parameters": ["tiem"]"#, &["p.json:2:", "parameters[0]", "did you mean \"time\"?"]);
    refused(r#""parameters": ["x", "x"]"#, &["p.json:2:", "parameters[1]", "x is given twice"]);
    refused(r#""all_levels": "yes""#, &["all_levels", "true or false"]);
}

/// `x·|x| + s + t` has one root for all `s` and `t`, although each of its pieces has a fold.
#[test]
fn opposite_folds_at_a_knot_are_no_birth() {
    let points = [-1, 0, 0, 0, 1].map(|x| [-1, 1].map(|s| [-1, 1].map(|t| x + s + t)));
    let problem = format!(
        r#"{{"op": "critical-points", "variables": ["x", "s", "t"], "parameters": ["s", "t"],
            "domain": [[-1, 1], [-1, 1], [-1, 1]],
            "equations": [{{"type": "spline", "degrees": [2, 1, 1], "points": {points:?},
                            "knots": [[-1, -1, -1, 0, 0, 1, 1, 1], [-1, -1, 1, 1], [-1, -1, 1, 1]]}}]}}"#
    );
    let result = Sandbox::new().answer(problem, &[]).json(0);
    let ends = result["vertices"].as_array().unwrap();
    assert_eq!(ends.iter().map(|end| end.get("kind")).collect::<Vec<_>>(), [None, None]);
}
