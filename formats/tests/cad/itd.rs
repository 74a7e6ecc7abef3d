use serde_json::json;
use verispline_formats::Export;
use verispline_geometry::Shape;

use crate::sample::{IGES, ITD, STEP, Sample, assert_mentions, edited, numbers};

#[test]
fn the_first_parameter_runs_fastest() {
    let file = Sample::new("itd", ITD);
    file.assert_value("#arc", "1/2", "3 4");
    file.assert_value("#LOOP", "5", "3 0");
    // 1 + 8u²v
    file.assert_value("#MONOMIAL", "1/2 1/3", "5/3");
    file.assert_value("#TUBE", "7/2 1/4", "0 2 1/4");
    // u + 4v + 6w
    file.assert_value("#FIELD", "1/10 1/100 1/1000", "0.146");
    // u + 10v
    file.assert_value("#MANY", "1/2 2", "20.5");
    file.assert_value("#CUT", "1 1/2", "2 1 0.05");
    let Shape::Point(point) = file.shape("#SPOT") else { panic!() };
    assert_eq!(point.at(), numbers("1/4 1/2"));
}

#[test]
fn objects_group_their_shapes() {
    let file = Sample::new("itd", ITD);
    assert_eq!(file.shape("#ARCS").parts().len(), 2);
    assert_mentions(&file.notes(""), &["(CUT): trimming is not applied", "POLYGON: 1"]);
    assert_mentions(&file.select("#POLE").unwrap_err().cause, &["one sign"]);
    assert_eq!(file.inventory()["shapes"][3]["closure"], json!(["closed", "open"]));
}

#[test]
fn writing_keeps_every_digit() {
    for (extension, text, count) in [("itd", ITD, 7), ("stp", STEP, 6), ("igs", IGES, 2)] {
        let file = Sample::new(extension, text);
        let copy = Sample::new("itd", Export::itd(&file.path).unwrap().text);
        (0..count).map(|index| format!("#{index}")).for_each(|key| assert_eq!(copy.spline(&key), file.spline(&key)));
    }
    assert_mentions(&Export::itd(&Sample::new("stp", STEP).path).unwrap().notes.join("\n"), &["has no torus"]);
}

#[test]
fn fractions_are_written_as_exact_decimals() {
    let line =
        r#"{"type": "spline", "degrees": [1], "points": [["1/3", -0.05], [1, 2]], "knots": [[0, 0, "1/7", "1/7"]]}"#;
    let export = Export::itd(&Sample::new("json", line).path).unwrap();
    assert_mentions(&export.text, &["BSPLINE 2 2 P2", "[KV 0 0 1 1]", "[3 1 -0.15]", "[3 3 6]"]);
    assert_mentions(&export.notes[0], &["multiplied by 7"]);
    Sample::new("itd", export.text).assert_value("", "0", "1/3 -0.05");
}

#[test]
fn faults_name_their_line() {
    for (old, new, parts) in [
        ("[5 25 0]", "[5 25]", &[":4:", "expected 3 numbers"][..]),
        ("BSPLINE 3 2 2 2", "BSPLINE 30000000 2 2 2", &[":8:", "expected 30000003 knots"]),
        ("BEZIER 2 3 2", "BEZIER 999 999 999", &[":10:", "found 12"]),
        ("BEZIER 2 3 2", "BEZIER 2 0 2", &[":10:", "cannot be 0"]),
        ("TRIVAR", "TRIVR", &[":10:", "did you mean \"TRIVAR\""]),
        ("[NUMBER 3]]", "[NUMBER 3]", &[":17:", "cut short"]),
        ("[NUMBER 3]]", "[NUMBER 3]]]", &[":17:", "closes nothing"]),
        ("[NUMBER 3]]", &"[OBJECT A ".repeat(100_000), &[":17:", "nesting"]),
    ] {
        Sample::new("itd", edited(ITD, old, new)).assert_refused(parts);
    }
}
