use serde_json::{Value, json};
use verispline_formats::{InputError, Query};
use verispline_geometry::{Problem, Shape};

use crate::sample::{BPT, STEP, Sample, assert_mentions, edited};

fn named() -> Sample {
    let ball = |name, radius| json!({"name": name, "type": "sphere", "center": [0, 0, 0], "radius": radius});
    let line = json!({"name": "line", "type": "spline", "degrees": [1], "points": [0, 1]});
    Sample::new("json", json!({"shapes": [ball("spout-0", 1), ball("lid", 2), line, ball("spout-1", 4)]}).to_string())
}

/// The kind of the shape, and the radii of its spheres.
fn radii(shape: &Shape) -> String {
    let radius =
        |part: &Shape| if let Shape::Sphere(sphere) = part { format!(" {}", sphere.radius()) } else { " -".to_owned() };
    shape.kind().to_owned() + &shape.parts().into_iter().map(radius).collect::<String>()
}

fn read(shape: Value) -> Result<Shape, InputError> {
    let problem = json!({"op": "intersect", "a": shape, "b": {"type": "point", "at": [0]}});
    let Problem::Intersect { a, .. } = Query::from_json(&problem.to_string())?.problem else { unreachable!() };
    Ok(a)
}

#[test]
fn names_lists_and_patterns_select() {
    let file = named();
    let with = |field: &str, value: Value| json!({"type": "file", "path": file.path, field: value});
    for (shape, keys, expected) in [
        (with("name", json!("lid")), "#lid", "sphere 2"),
        (with("index", json!(3)), "#3", "sphere 4"),
        (with("name", json!("spout-*")), "#*OUT*", "model 1 4"),
        (with("name", json!(["lid", "spout-*", "lid"])), "#1,spout-0,3,3", "model 2 1 4"),
        (with("index", json!([1, 2])), "#1-2", "model 2 -"),
        (with("index", json!([1])), "#l*d", "model 2"),
        (with("index", Value::Null), "", "model 1 2 4"),
        (
            json!({"type": "model", "shapes": [with("index", json!([3, 0])), with("index", json!(1))]}),
            "#3,0,1",
            "model 4 1 2",
        ),
    ] {
        assert_eq!([radii(&read(shape).unwrap()), radii(&file.shape(keys))], [expected; 2]);
    }
    assert_mentions(&read(with("name", json!(["lid", "x*"]))).unwrap_err().to_string(), &["a.name[1]:", "matches"]);
    assert_eq!(read(with("index", json!([]))).unwrap_err().place, "a.index");
    assert_eq!(read(json!({"type": "model", "shapes": []})).unwrap_err().place, "a.shapes");
}

#[test]
fn curves_are_taken_when_there_is_no_surface() {
    let text = "[OBJECT A [POINT 0 0 0]] [OBJECT B [CURVE BEZIER 1 E1 [0]] [CURVE BEZIER 1 E1 [1]]]";
    let shape = Sample::new("itd", text).shape("");
    assert_eq!(shape.parts().iter().map(|part| part.kind()).collect::<Vec<_>>(), ["spline"; 2]);
}

#[test]
fn an_index_is_told_from_an_entity() {
    assert_mentions(&Sample::new("stp", STEP).select("#20").unwrap_err().cause, &["no index 20", "write ##20"]);
    assert_mentions(&Sample::new("stp", edited(STEP, "#40=", "#8=")).notes("#8"), &["shape 8 (#42)", "write ##8"]);
}

#[test]
fn bezier_patches_run_row_by_row() {
    let file = Sample::new("bpt", BPT);
    file.assert_value("#0", "1/4 1/2", "1/4 1 0");
    file.assert_value("#1", "1 1", "1 1 0.1000000000000000000001");
    Sample::new("bpt", edited(BPT, "2", "30000000")).assert_refused(&[":13:", "cut short", "patch 2"]);
    Sample::new("bpt", edited(BPT, "2", "1")).assert_refused(&[":9:", "goes on"]);
}

#[test]
fn a_gap_is_noted_only_when_it_is_small() {
    for (gap, weights, closure) in [
        ("0", [1, 2, 1, 2], "closed"),
        ("0", [1, 2, 3, 6], "closed"),
        ("0", [1, 2, 2, 1], "open"),
        ("1e-7", [1, 2, 1, 2], "nearly"),
        ("1e-400", [1, 1, 1, 1], "nearly"),
        ("1e-5", [1, 1, 1, 1], "open"),
    ] {
        let points = json!([[[0, 0], [0, 1]], [[1, 0], [1, 1]], [[0, 0], [gap, 1]]]);
        let weights = json!([weights[..2], [1, 1], weights[2..]]);
        let shape = json!({"type": "spline", "degrees": [2, 1], "points": points, "weights": weights});
        let file = Sample::new("json", shape.to_string());
        assert_eq!(file.inventory()["shapes"][0]["closure"], json!([closure, "open"]), "{shape}");
        let inline = Query::intersect(&shape.to_string(), "point:0").unwrap().notes.concat();
        assert_eq!(
            [file.notes(""), inline].map(|notes| notes.contains("nearly closes along u")),
            [closure == "nearly"; 2]
        );
    }
}
