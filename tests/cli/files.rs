//! `inspect`, `convert`, and `intersect` without a problem file.

use crate::sandbox::{Sandbox, TORUS};

const WIRE: &str = "[OBJECT WIRE [CURVE BEZIER 3 E2 [0 0] [1 1] [0 1e-9]]]";

#[test]
fn shapes_are_typed_in_or_named() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.json", format!(r#"{{"shapes": [{TORUS}]}}"#));
    for torus in ["torus:0,0,0:0,0,1:3:1", "ring.json", "ring.json#0", TORUS] {
        let result =
            sandbox.run(&["intersect", torus, "sphere:41/10,0,-0:0.1", "--json", "--backend", "exact"]).json(0);
        assert_eq!(result["summary"]["points"], 1);
    }
    for (shape, part) in [
        ("sphere:0,0,0", "expected sphere:CENTER:RADIUS"),
        ("sphere:0,0:1", "center: expected 3 coordinates"),
        ("ball:0,0,0:1", "expected a file of shapes"),
        ("none.stp#1", "none.stp: cannot be read"),
        ("ring.json#1", "no index 1"),
    ] {
        sandbox.run(&["intersect", "ring.json", shape]).refused(&[part]);
    }
}

#[test]
fn notes_reach_both_outputs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "ball.stp",
        "ISO-10303-21;DATA;#1=CARTESIAN_POINT('',(4.1,0.,0.));#2=AXIS2_PLACEMENT_3D('',#1,$,$);
         #3=SPHERICAL_SURFACE('',#2,0.1);#4=ADVANCED_FACE('',(),#3,.T.);ENDSEC;END-ISO-10303-21;",
    );
    let note = "ball.stp: trimming is not applied";
    assert!(sandbox.run(&["intersect", TORUS, "ball.stp"]).text(0).contains(&format!("note: {note}")));
    let result = sandbox.run(&["intersect", TORUS, "ball.stp", "--json"]).json(0);
    assert!(result["notes"][0].as_str().unwrap().starts_with(note));
}

#[test]
fn a_converted_file_lists_as_its_source() {
    let sandbox = Sandbox::new();
    sandbox.write("a.itd", WIRE).run(&["convert", "a.itd", "b.itd"]).text(0);
    let table = "b.itd: 1 shape, length unit not stated
index  name  type         degrees  mesh  closure
0      WIRE  curve in 2D  2        3     nearly
note: shape 0 (WIRE): nearly closes along u but does not: its borders differ by about 1.0e-9, so it is taken as open\n";
    assert_eq!(sandbox.run(&["inspect", "b.itd"]).text(0), table);
    sandbox.run(&["convert", "a.itd#0", "./a.itd"]).refused(&["the file being read"]);
    sandbox.run(&["convert", "a.itd", "a.stp"]).refused(&["only .itd"]);
    assert_eq!(sandbox.read("a.itd"), WIRE);
}
