//! Bad input exits 2, naming the file, the place and the cause.

use crate::sandbox::{Sandbox, TORUS, with_torus};

fn system(fields: &str) -> String {
    format!("{{\"op\": \"solve\", \"variables\": [\"x\"],\r\n {fields}}}")
}

fn equation(text: &str) -> String {
    system(&format!(r#""domain": [[0, 1]], "equations": ["x", {text}]"#))
}

fn spline(fields: &str) -> String {
    with_torus(&format!(r#"{{"type": "spline", {fields}}}"#), "")
}

#[track_caller]
fn refuse_all(table: &[(String, &[&str])]) {
    let sandbox = Sandbox::new();
    table.iter().for_each(|(problem, parts)| sandbox.answer(problem, &[]).refused(parts));
}

#[test]
fn malformed_json() {
    refuse_all(&[
        (String::new(), &["p.json: the file is empty"]),
        ("[]".into(), &["p.json:1:1: expected an object, found a list"]),
        ("{\"op\": \"solve\"".into(), &["p.json:1:", "not closed"]),
        (system(r#""domain": [[0, 1]],"#), &["p.json:2:21: malformed JSON", "remove the comma"]),
        (system(r#""tolerance": 0,5"#), &["p.json:2:17:", "0.5, not 0,5"]),
        (system(r#""tolerance": 1/3"#), &["p.json:2:16:", "in quotes"]),
        (system(r#""variables": ["y"]"#), &["p.json:2:15: variables:", "given twice"]),
    ]);
}

#[test]
fn misspelt_missing_and_meaningless_fields() {
    refuse_all(&[
        (system(r#""equatoins": []"#), &["p.json:2:", "unknown field \"equatoins\"; did you mean \"equations\"?"]),
        (r#"{"Op": "solve"}"#.into(), &["did you mean \"op\"?"]),
        (r#"{"op": "slove"}"#.into(), &["p.json:1:8: op:", "did you mean \"solve\"?"]),
        (r#"{"format": 2, "op": "solve"}"#.into(), &["format 1 only"]),
        (system(r#""equations": []"#), &["\"domain\" is missing"]),
        (system(r#""domain": [[1, 0]]"#), &["p.json:2:13: domain[0]:", "empty"]),
        (system(r#""domain": [[0,5, 1]]"#), &["domain[0]:", "0.5, not 0,5"]),
        (system(r#""domain": [["0,5", 1]]"#), &["domain[0][0]:", "0.5, not 0,5"]),
        (system(r#""domain": [[0, 1], [0, 1]]"#), &["domain:", "one for each variable, found 2"]),
        (system(r#""tolerance": 0"#), &["tolerance:", "above zero"]),
        (with_torus(r#"{"type": "spere"}"#, ""), &["p.json:3:16: b.type:", "did you mean \"sphere\"?"]),
        (with_torus(r#"{"type": "sphere", "centre": []}"#, ""), &["b.centre:", "did you mean \"center\"?"]),
        (with_torus(r#"{"type": "sphere", "center": [0, 0, 0], "radius": -1}"#, ""), &["p.json:3:57: b.radius:"]),
    ]);
}

#[test]
fn bad_equations() {
    refuse_all(&[
        (equation(r#""x^2 + * 1""#), &["p.json:2:41: equations[1]: column 7, at \"* 1\""]),
        (equation(r#""x + y""#), &["equations[1]: column 5", "unknown variable \"y\""]),
        (equation(r#""x >= 0""#), &["equations[1]:", "move it to \"inequalities\""]),
        (equation("1"), &["equations[1]: expected a string, found a number"]),
        (
            equation(r#"{"type": "spline", "degrees": [1], "points": [[0, 1], [1, 0]]}"#),
            &["equations[1].points:", "one number"],
        ),
        (
            equation(r#"{"type": "spline", "degrees": [1], "points": [0, 1], "knots": [[1, 1, 2, 2]]}"#),
            &["x leaves", "[1, 2]"],
        ),
    ]);
}

#[test]
fn bad_splines() {
    let line = r#""degrees": [1], "points": [[0, 0], [1, 1], [2, 0]]"#;
    refuse_all(&[
        (spline(&format!(r#"{line}, "knots": [[0, 0, 2, 1, 3]]"#)), &["b.knots[0][3]:", "must not decrease"]),
        (spline(&format!(r#"{line}, "knots": [[0, 0, 1, 1]]"#)), &["b.knots[0]: expected 5 knots", "found 4"]),
        (spline(&format!(r#"{line}, "knots": [[0, 1, 1, 1, 2]]"#)), &["b.knots[0]:", "empty"]),
        (spline(line), &["b.points:", "needs 2 control points, not 3"]),
        (spline(r#""degrees": [1], "points": [[0, 0], [1, 1, 1]]"#), &["b.points[1]: expected 2 coordinates"]),
        (spline(r#""degrees": [1, 1], "points": [[0, 0], [1]]"#), &["b.points[1]: expected 2 items"]),
        (spline(r#""degrees": [1], "points": []"#), &["b.points:", "at least one"]),
        (spline(r#""degrees": [1], "points": [[], []]"#), &["b.points:", "at least one coordinate"]),
        (spline(r#""degrees": [1.5], "points": [0, 1]"#), &["b.degrees[0]:", "whole number"]),
        (spline(r#""degrees": [1], "points": [0, 1], "weights": [1, 0]"#), &["b.weights[1]:", "zero"]),
        (spline(r#""degrees": [1], "points": [0, 1], "weights": [1, -1]"#), &["b.weights[1]:", "sign"]),
    ]);
}

#[test]
fn bad_references() {
    let sandbox = Sandbox::new();
    let named = TORUS.replacen('{', r#"{"name": "ring", "#, 1);
    sandbox.write("two.json", format!(r#"{{"shapes": [{named}, {{"type": "plane"}}]}}"#));
    sandbox.write("ping.json", r#"{"shapes": [{"type": "file", "path": "pong.json"}]}"#);
    sandbox.write("pong.json", r#"{"shapes": [{"type": "file", "path": "./ping.json"}]}"#);
    for (reference, parts) in [
        (r#""p.json""#, ["b.path:", "refers to itself"]),
        (r#""ping.json""#, ["pong.json:1:38: shapes[0].path:", "refers to itself"]),
        (r#""none.json""#, ["b.path:", "none.json: cannot be read"]),
        (r#""part.xyz""#, ["b.path:", "unknown file extension \"xyz\""]),
        (r#""two.json""#, ["two.json:1:", "shapes[1]: the field \"point\" is missing"]),
        (r#""two.json", "name": "rign""#, ["b.name:", "did you mean \"ring\"?"]),
        (r#""two.json", "index": 2"#, ["b.index:", "from 0 to 1"]),
        (r#""two.json", "index": 1"#, ["two.json:1:", "shapes[1]: the field \"point\" is missing"]),
    ] {
        sandbox.answer(with_torus(&format!(r#"{{"type": "file", "path": {reference}}}"#), ""), &[]).refused(&parts);
    }
}

#[test]
fn input_past_a_limit() {
    let texts = [
        "x^1000000000",
        "1e999999999",
        "((9^999)^999)^999",
        "(x + 1e-9999)^999",
        &"(".repeat(100_000),
        &"1".repeat(10_001),
    ];
    refuse_all(&texts.map(|text| (equation(&format!("\"{text}\"")), &["equations[1]: column", "limit"][..])));
    refuse_all(&[
        ("[".repeat(100_000), &["p.json:1:65:", "nesting"]),
        (" ".repeat((32 << 20) + 1), &["32 MiB"]),
        (system(r#""domain": [[0, 1e999999999]]"#), &["domain[0][1]:", "exponent"]),
        (spline(&format!(r#""degrees": [1], "points": [{}0]"#, "1e9999,".repeat(30_000))), &["b.points[", "64 MiB"]),
    ]);
    Sandbox::new().run(&["solve", "(a+b+c+d+1)^999", "--box", "0:1"]).refused(&["column 12", "limit"]);
}

#[test]
fn what_is_cheap_to_write_and_dear_to_read_is_refused() {
    let fields: Vec<String> = (0..1001).map(|k| format!("\"k{k}\": 0")).collect();
    let points =
        |point: &str, count| spline(&format!(r#""degrees": [1], "points": [{}]"#, vec![point; count].join(",")));
    let wide = format!("[{}]", ["0"; 32].join(","));
    refuse_all(&[
        (system(&fields.join(",")), &["1000 fields"]),
        (points(&wide, 22_000), &["b.points: ", "64 MiB"]),
        (points("\"0x1p33000/0x1p33000\"", 9000), &["b.points[", "64 MiB"]),
    ]);
}

#[test]
fn constructions_share_one_limit() {
    let curve = format!(r#"{{"type": "spline", "degrees": [200], "points": [{}]}}"#, ["1"; 201].join(","));
    let step = format!(r#"{{"type": "refined", "shape": {curve}}}"#);
    let (sandbox, file) = (Sandbox::new(), |count| format!(r#"{{"shapes": [{}]}}"#, vec![&*step; count].join(",")));
    sandbox.write("few.json", file(4)).run(&["inspect", "few.json"]).text(0);
    sandbox.write("many.json", file(5)).run(&["inspect", "many.json"]).refused(&["shapes[4]:", "together"]);
}

#[test]
fn small_files_cannot_multiply_each_other_without_end() {
    let sandbox = Sandbox::new();
    for level in 0..3 {
        let reference = format!(r#"{{"type": "file", "path": "{}.json"}}"#, level + 1);
        sandbox.write(&format!("{level}.json"), format!(r#"{{"shapes": [{}]}}"#, vec![reference; 25].join(",")));
    }
    sandbox.write("3.json", r#"{"type": "point", "at": [0]}"#).run(&["inspect", "0.json"]).refused(&["256 MiB"]);
}

#[test]
fn bad_arguments() {
    let sandbox = Sandbox::new();
    for (arguments, part) in [
        (&["run", "none.json"][..], "none.json: cannot be read"),
        (&["run", "p.json", "--backend", "float"], "not a backend"),
        (&["run", "p.json", "--timeout=-1"], "negative"),
        (&["solve", "-x +", "--box", "-1:1"], "\"-x +\": column 5"),
        (&["solve", "x", "--box", "1:-1"], "empty"),
        (&["solve", "x", "--box", "0,5:1"], "0.5, not 0,5"),
        (&["solve", "x = y", "--box", "x=0:1"], "y has no range"),
        (&["solve", "x", "--box", "z=0:1"], "unknown variable \"z\""),
        (&["solve", "x = y + z", "--box", "0:1,0:2"], "one for each of x, y, z"),
        (&["solve", "xy = 1", "x = y", "--box", "0:1"], "write x*y"),
        (&["solve", "sin(x)", "--box", "0:1"], "no functions"),
    ] {
        sandbox.run(arguments).refused(&[part]);
    }
}
