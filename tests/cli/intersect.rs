//! `run` on shapes, and on files as people save them.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};
use verispline::Rational;
use verispline_formats::parse_number;

use crate::sandbox::{Finished, Sandbox, TORUS, TOUCHING, with_torus};

/// Whether a printed box holds a point.
pub(crate) fn holds(sides: &Value, point: &[i32]) -> bool {
    let end = |end: &Value| -> Rational { parse_number(end.as_str().unwrap()).unwrap() };
    sides.as_array().unwrap().len() == point.len()
        && point.iter().enumerate().all(|(axis, x)| end(&sides[axis][0]) <= *x && *x <= end(&sides[axis][1]))
}

#[track_caller]
fn assert_touches(finished: Finished) {
    let result = finished.json(0);
    assert_eq!(
        (&result["format"], &result["op"], &result["status"]),
        (&json!(1), &json!("intersect"), &json!("certified"))
    );
    assert_eq!(
        result["summary"],
        json!({"dimension": 0, "components": 1, "points": 1, "loops": 0, "ends": 0, "junctions": [], "singular": 1, "circles": 0})
    );
    assert!(holds(&result["points"][0]["box"], &[4, 0, 0]));
}

#[test]
fn encodings_and_line_ends_do_not_change_the_result() {
    let (sandbox, clean) = (Sandbox::new(), with_torus(TOUCHING, ", \"source\": \"é\""));
    let marked = format!("\u{FEFF}{}\r\n", clean.replace('\n', "\r\n"));
    assert_touches(sandbox.answer(&clean, &[]));
    assert_touches(sandbox.answer(&marked, &[]));
    assert_touches(sandbox.answer(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), &[]));
    assert_touches(sandbox.answer(clean.chars().map(|latin| latin as u8).collect::<Vec<_>>(), &[]));
}

#[test]
fn the_status_and_the_exit_code_follow_the_backend() {
    let (sandbox, problem) = (Sandbox::new(), with_torus(TOUCHING, ""));
    assert_touches(sandbox.answer(&problem, &["--backend", "exact", "--threads", "1"]));
    assert_eq!(sandbox.answer(&problem, &["--backend", "f64"]).json(0)["status"], "unverified");
    let partial = sandbox.answer(&problem, &["--backend", "interval"]).json(3);
    assert_eq!(partial["status"], "partial");
    assert!(partial["undecided"].as_array().unwrap().iter().any(|part| holds(&part["box"], &[4, 0, 0])));
    assert!(sandbox.run(&["run", "p.json"]).text(0).starts_with("certified: 1 point\n"));
}

#[test]
fn a_circle_comes_with_its_centre_and_radius() {
    let result =
        Sandbox::new().answer(with_torus(r#"{"type": "sphere", "center": [0, 0, 0], "radius": 4}"#, ""), &[]).json(0);
    assert_eq!(result["summary"]["singular"], "infinite");
    assert!(
        holds(&result["circles"][0]["center"], &[0, 0, 0]) && holds(&json!([result["circles"][0]["radius"]]), &[4])
    );
}

#[test]
fn shapes_come_from_files_beside_the_problem() {
    let sandbox = Sandbox::new();
    let named = TOUCHING.replacen('{', r#"{"name": "ball", "#, 1);
    sandbox.write("job/parts/all.json", format!(r#"{{"shapes": [{TORUS}, {named}]}}"#));
    sandbox.write("job/parts/one.json", r#"{"shapes": [{"type": "file", "path": "all.json", "index": 1}]}"#);
    for reference in [r#""parts/all.json", "name": "ball""#, r#""parts\\all.json", "index": 1"#, r#""parts/one.json""#]
    {
        sandbox.write("job/p.json", with_torus(&format!(r#"{{"type": "file", "path": {reference}}}"#), ""));
        assert_touches(sandbox.run(&["run", "job/p.json", "--json"]));
    }
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    for listening in [true, false] {
        let mut command = sandbox.command(&["run", "-", "--json"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take_if(|_| !listening);
        child.stdin.take().unwrap().write_all(with_torus(TOUCHING, "").as_bytes()).unwrap();
        let finished = Finished::from(child.wait_with_output().unwrap());
        assert_eq!((finished.code, finished.err.as_str()), (Some(0), ""));
        if listening {
            assert_touches(finished);
        }
    }
}

/// The least and the greatest number along one axis of some printed boxes.
fn reach<'a>(boxes: impl IntoIterator<Item = &'a Value>, axis: usize) -> [Rational; 2] {
    let ends = boxes.into_iter().flat_map(|sides| sides[axis].as_array().unwrap());
    let ends: Vec<Rational> = ends.map(|end| parse_number(end.as_str().unwrap()).unwrap()).collect();
    [ends.iter().min(), ends.iter().max()].map(|end| end.unwrap().clone())
}

fn with_unit_cylinder(other: &Value) -> Value {
    let cylinder = json!({"type": "cylinder", "point": [0, 0, 0], "axis": [0, 0, 1], "radius": 1});
    Sandbox::new().answer(json!({"op": "intersect", "a": cylinder, "b": other}).to_string(), &[]).json(0)
}

/// The plane `x + εz = 0` cuts the cylinder in an ellipse that reaches `z = ±1/ε`.
#[test]
fn the_boxes_of_a_long_ellipse_cover_it_and_little_more() {
    for (tilt, slack) in [("1e-2", 1e2), ("1e-30", 1e4), ("1e-1300", 1e100)] {
        let result = with_unit_cylinder(&json!({"type": "plane", "point": [0, 0, 0], "normal": [1, 0, tilt]}));
        assert_eq!((&result["summary"]["loops"], result.get("windows")), (&json!(1), None));
        let branches = result["branches"].as_array().unwrap();
        let [lo, hi] = reach(branches.iter().flat_map(|branch| branch["enclosure"].as_array().unwrap()), 2);
        for share in [-lo, hi].map(|end| end * parse_number(tilt).unwrap()) {
            assert!((1.0..slack).contains(&share.to_f64()), "{tilt}: {}", share.to_f64());
        }
    }
}

#[test]
fn lines_are_covered_up_to_the_window() {
    let result = with_unit_cylinder(&json!({"type": "plane", "point": [0, 0, 0], "normal": [1, 0, 0]}));
    let branches = result["branches"].as_array().unwrap();
    assert_eq!(branches.len(), 2);
    for branch in branches {
        assert_eq!(branch["unbounded"], true);
        let ([lo, hi], [from, to]) =
            (reach(branch["enclosure"].as_array().unwrap(), 2), reach([&result["windows"][0]], 2));
        assert!(lo <= from && to <= hi);
    }
}

#[test]
fn a_far_branch_comes_into_the_window() {
    let plane = |height: i32, normal: [f64; 3]| json!({"type": "plane", "point": [0, 0, height], "normal": normal});
    let cone = json!({"type": "cone", "apex": [0, 0, 0], "axis": [0, 0, 1], "slope": 1});
    for (a, b, point) in [
        (plane(0, [0.0, 0.0, 1.0]), plane(1, [0.05, 0.0, 1.0]), [20, 0, 0]),
        (cone, plane(1, [1.01, 0.0, 1.0]), [100, 0, -100]),
    ] {
        let result = Sandbox::new().answer(json!({"op": "intersect", "a": a, "b": b}).to_string(), &[]).json(0);
        let mut boxes =
            result["branches"].as_array().unwrap().iter().flat_map(|each| each["enclosure"].as_array().unwrap());
        assert!(boxes.any(|sides| holds(sides, &point)) && holds(&result["windows"][0], &point), "{result}");
    }
}
