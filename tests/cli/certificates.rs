//! `--certificate`, `check` and `certify --check`.

use crate::sandbox::{Sandbox, TOUCHING, with_torus};

const CIRCLE: &str = r#"{"op": "solve", "variables": ["x", "y"], "domain": [[-2, 2], [-2, 2]],
    "equations": ["x^2 + y^2 = 2"], "expect": {"loops": 1}}"#;

#[test]
fn a_certificate_checks_until_it_is_altered() {
    let sandbox = Sandbox::new();
    sandbox.answer(CIRCLE, &["--certificate", "c"]).json(0);
    assert!(sandbox.run(&["check", "c"]).text(0).contains(r#""loops":1"#));
    let text = sandbox.read("c");
    assert!(text.contains("x^2 + y^2 = 2"));
    sandbox.write("count", text.replace(r#""loops":1"#, r#""loops":0"#)).write("cut", &text[..text.len() / 2]);
    assert!(sandbox.run(&["check", "count"]).text(1).contains("summary.loops"));
    sandbox.run(&["check", "cut"]).refused(&["cut: the file is cut short"]);
    sandbox.run(&["check", "p.json"]).refused(&["not a certificate"]);
    sandbox.answer(CIRCLE, &["--certificate", "p.json"]).refused(&["not replaced"]);
}

#[test]
fn typed_equations_and_shapes_from_files_are_written_into_the_certificate() {
    let sandbox = Sandbox::new();
    sandbox.run(&["solve", "2x² = 1", "0 < x < 3", "--box", "-1:1", "--certificate", "c"]).text(0);
    assert!(sandbox.run(&["check", "c"]).text(0).contains(r#""points":1"#));
    let ring = r#"{"shapes": [{"type": "spline", "degrees": [2], "periodic": [true], "weights": [1, 2, 1, 3],
        "points": [[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]]}]}"#;
    sandbox
        .write("ring.json", ring)
        .run(&["intersect", "ring.json", "plane:0,0,0:1,3,0", "--certificate", "c"])
        .text(0);
    std::fs::remove_file(sandbox.path("ring.json")).unwrap();
    assert!(sandbox.run(&["check", "c"]).text(0).contains(r#""points":2"#));
}

#[test]
fn a_missing_certificate_is_explained_and_counted() {
    let sandbox = Sandbox::new();
    let guessed = sandbox.answer(CIRCLE, &["--backend", "f64", "--certificate", "c"]);
    assert_eq!((guessed.code, &*guessed.err), (Some(3), "no certificate, because the result is unverified\n"));
    assert!(!sandbox.path("c").exists());
    sandbox.write("g/circle.json", CIRCLE).write("g/touch.json", with_torus(TOUCHING, ""));
    sandbox.write("g/critical.json", CIRCLE.replace("solve", "critical-points").replace("\"loops\": 1", ""));
    let report = sandbox.run(&["certify", "g", "--check", "--backend", "auto", "--verbose"]).text(0);
    assert!(report.contains("Checked certificates: 2 of 3 (66%)") && report.contains("only solve and intersect"));
}

#[test]
fn a_certificate_may_be_saved_as_utf_16() {
    let sandbox = Sandbox::new();
    sandbox.run(&["solve", "x^2 = 2", "--box", "0:2", "--certificate", "c.cert"]).text(0);
    let text = format!("\u{FEFF}{}\r\n", sandbox.read("c.cert"));
    sandbox.write("c.cert", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert!(sandbox.run(&["check", "c.cert"]).text(0).contains("\"points\":1"));
}
