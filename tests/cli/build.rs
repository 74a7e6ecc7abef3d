//! Constructions in problem files, `build`, and the queries about one shape.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn torn() -> Value {
    json!({"type": "torn", "surface": {"type": "box", "from": [0, 0], "to": [1, 1]}, "tears": [[[0, 0], [1, 1]]],
        "moves": [{"index": [0, 1], "at": [0, 1], "by": [0, 4]}]})
}

fn assert_holds(range: &Value, value: f64) {
    let [lo, hi] = [0, 1].map(|end| range[end].as_str().unwrap().parse::<f64>().unwrap());
    assert!(lo <= value && value <= hi && hi - lo <= 1e-9, "{range} for {value}");
}

#[test]
fn a_built_file_is_the_same_shape() {
    let sandbox = Sandbox::new();
    let arc = json!({"type": "arc", "from": [5, 0], "through": [4, 3], "to": [3, -4]});
    sandbox.write("in.json", json!({"type": "extruded", "shape": arc, "by": [0, 0, "1/4"]}).to_string());
    for out in ["out.json", "out.itd"] {
        sandbox.run(&["build", "in.json", out]).text(0);
        let problem = json!({"op": "bounding-box", "shape": {"type": "file", "path": out}});
        let result = sandbox.answer(problem.to_string(), &["--svg", "box.svg"]).json(0);
        for (axis, ends) in [[-5.0, 5.0], [-5.0, 5.0], [0.0, 0.25]].into_iter().enumerate() {
            (0..2).for_each(|end| assert_holds(&result["extent"][axis][end], ends[end]));
        }
        assert!(sandbox.read("box.svg").contains("bounding box"));
    }
    sandbox.run(&["build", "out.json", "again.json"]).text(0);
    assert_eq!(sandbox.read("out.json"), sandbox.read("again.json"));
}

#[test]
fn extrema_have_kinds_and_hits_an_order() {
    let sandbox = Sandbox::new();
    let ellipse = json!({"type": "ellipse", "center": [0, 0], "axes": [[2, 0], [0, 1]]});
    let result = sandbox.answer(json!({"op": "curvature-extrema", "shape": ellipse}).to_string(), &[]).json(0);
    for point in result["points"].as_array().unwrap() {
        assert_holds(&point["box"][usize::from(point["kind"] == "maximum")], 0.0);
    }
    let ray = json!({"op": "ray", "shape": ellipse, "origin": [9, 0], "direction": [-1, 0]});
    let hits = sandbox.answer(ray.to_string(), &[]).json(0);
    assert_holds(&hits["points"][0]["box"][0], 2.0);
    assert_holds(&hits["points"][1]["b"]["parameters"][0], 11.0);
}

#[test]
fn a_torn_surface_is_drawn_and_its_isocurves_are_shapes() {
    let sandbox = Sandbox::new();
    let result = sandbox.answer(json!({"op": "tears", "shape": torn()}).to_string(), &["--svg", "torn.svg"]).json(0);
    assert_holds(&result["summary"]["value"], 1.0);
    assert!(sandbox.read("torn.svg").contains("shape: torn"));
    let iso =
        json!({"type": "iso", "shape": {"type": "refined", "shape": torn(), "raise": 1}, "parameter": 1, "at": 0.5});
    let result = sandbox.answer(json!({"op": "bounding-box", "shape": iso}).to_string(), &[]).json(0);
    assert_holds(&result["extent"][1][1], 2.5);
}

#[test]
fn a_built_torn_surface_keeps_its_tears_and_moves() {
    let sandbox = Sandbox::new();
    let mut shape = torn();
    shape["tears"] = json!([{"type": "conic", "from": [0, 0], "corner": [0.5, 0], "to": [1, 1], "rho": 0.5}]);
    sandbox.write("in.json", json!({"type": "refined", "shape": shape, "knots": [0.5], "raise": 1}).to_string());
    sandbox.run(&["build", "in.json", "out.json"]).text(0);
    sandbox.run(&["build", "out.json", "again.json"]).text(0);
    assert_eq!(sandbox.read("out.json"), sandbox.read("again.json"));
    let problem = json!({"op": "tears", "shape": {"type": "file", "path": "out.json"}});
    // Along v = u², the gap is 4(1 − u)u².
    assert_holds(&sandbox.answer(problem.to_string(), &[]).json(0)["summary"]["value"], 16.0 / 27.0);
}

#[test]
fn whatever_is_rounded_is_noted() {
    let sandbox = Sandbox::new();
    let torus = json!({"type": "torus", "center": [0, 0, 0], "axis": [1, 1, 1], "major": 2, "minor": 1});
    for (shape, word) in [
        (json!({"type": "revolved", "shape": [1, 0], "angle": 45}), Some("angle")),
        (json!({"type": "revolved", "shape": [1, 0], "half_tangent": 0.5}), None),
        (json!({"type": "circle", "center": [0, 0, 0], "radius": 1, "normal": [1, 1, 0]}), None),
        (json!({"type": "circle", "center": [0, 0, 0], "radius": 1, "normal": [1, 1, 1]}), Some("radii")),
        (json!({"type": "iso", "shape": torus, "at": 0}), Some("radii")),
    ] {
        let result = sandbox.answer(json!({"op": "bounding-box", "shape": shape}).to_string(), &[]).json(0);
        sandbox.write("in.json", shape.to_string());
        let from_file = json!({"op": "bounding-box", "shape": {"type": "file", "path": "in.json"}});
        for notes in [&result["notes"], &sandbox.answer(from_file.to_string(), &[]).json(0)["notes"]] {
            assert_eq!(notes[0].as_str().map(|note| word.is_some_and(|word| note.contains(word))), word.map(|_| true));
        }
    }
}

#[test]
fn the_nearest_point_has_its_parameters() {
    let parabola = json!({"type": "spline", "degrees": [2], "points": [[0, 0], [1, 0], [2, 4]]});
    let problem = json!({"op": "distance", "a": parabola, "b": {"type": "point", "at": [3, 0]}});
    let result = Sandbox::new().answer(problem.to_string(), &[]).json(0);
    let parameter: f64 = result["places"][0]["parameters"][0][0].as_str().unwrap().parse().unwrap();
    assert!((parameter - 0.5).abs() < 1e-4, "{result}");
}

#[test]
fn refusals_name_the_field_and_the_cause() {
    let square = json!({"type": "box", "from": [0, 0], "to": [1, 1]});
    let roof = json!({"type": "extruded", "by": [0, 1, 0], "shape":
        {"type": "interpolated", "degree": 1, "through": [[0, 0, 0], [1, 0, 1], [2, 0, 0]]}});
    let rail = |end| json!({"surface": square, "curve": {"type": "interpolated", "through": [[0, 0], [end, 0]]}});
    let bounds = |shape: Value| json!({"op": "bounding-box", "shape": shape});
    let huge = (0..12).fold(
        roof.clone(),
        |shape, _| json!({"type": "normal", "shape": {"type": "refined", "raise": 40, "shape": shape}}),
    );
    for (problem, parts) in [
        (json!({"op": "intersect", "a": square, "b": torn()}), ["b:", "no torn surface"]),
        (json!({"op": "silhouette", "shape": roof}), ["eye", "direction"]),
        (json!({"op": "isocline", "shape": roof, "direction": [0, 0, 1], "angle": 10}), ["angle:", "cosine"]),
        (json!({"op": "ray", "shape": roof, "origin": [0, 0, 1], "direction": [0, 0]}), ["direction:", "zero"]),
        (json!({"op": "point-in-curve", "shape": rail(1)["curve"], "point": [0, 1]}), ["shape:", "not closed"]),
        (bounds(json!({"type": "blend", "from": rail(1), "to": rail(2)})), ["shape.to.curve:", "outside"]),
        (bounds(json!({"type": "region", "shape": square, "domain": [[0, 2], [0, 1]]})), ["shape.domain:", "outside"]),
        (
            bounds(json!({"type": "torus", "center": [0, 0, 0], "axis": [1, 1, 1], "major": 2, "minor": 1})),
            ["shape:", "nurbs"],
        ),
        (bounds(json!({"type": "revolved", "shape": [1, 0], "angle": 400})), ["shape.angle:", "360"]),
        (bounds(json!({"type": "boolean-sum", "faces": [square]})), ["faces:", "4 curves"]),
        (bounds(huge), ["shape", "limit"]),
    ] {
        Sandbox::new().answer(problem.to_string(), &[]).refused(&parts);
    }
}
