//! `--report`, `--svg` and `--obj`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, TOUCHING, with_torus};

const ALL: [&str; 6] = ["--report", "p.html", "--svg", "p.svg", "--obj", "p.obj"];

/// The points of one object of an OBJ file. Every index in the file must be that of an earlier point.
fn object(text: &str, name: &str) -> Vec<[f64; 3]> {
    let (mut current, mut count, mut points) = ("", 0, Vec::new());
    for words in text.lines().map(|line| line.split(' ').collect::<Vec<_>>()) {
        match words[0] {
            "o" => current = words[1],
            "v" => {
                count += 1;
                points.extend((current == name).then(|| [1, 2, 3].map(|k| words[k].parse::<f64>().unwrap())));
            }
            "f" | "l" | "p" => {
                assert!(words[1..].iter().all(|index| (1..=count).contains(&index.parse::<i32>().unwrap())))
            }
            other => assert_eq!(other, "#"),
        }
    }
    assert!(!points.is_empty(), "no {name}");
    points
}

fn views(page: &str) -> Vec<Value> {
    let data = page.split_once("id=\"scene\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str::<Value>(data).unwrap()["views"].as_array().unwrap().clone()
}

#[test]
fn the_model_lies_on_the_shapes_and_marks_the_tangent_point() {
    let sandbox = Sandbox::new();
    sandbox.answer(with_torus(TOUCHING, ""), &ALL).json(0);
    let model = sandbox.read("p.obj");
    assert!(object(&model, "a_torus").iter().all(|[x, y, z]| ((x.hypot(*y) - 3.0).hypot(*z) - 1.0).abs() < 1e-12));
    assert!(object(&model, "b_sphere").iter().all(|[x, y, z]| ((x - 4.1).hypot(*y).hypot(*z) - 0.1).abs() < 1e-12));
    assert!(matches!(object(&model, "singular_point")[..], [[x, y, z]] if (x - 4.0).hypot(y).hypot(z) < 1e-9));
    assert!(!sandbox.read("p.html").contains("://"));
}

#[test]
fn a_rational_spline_is_drawn_on_itself_with_its_domain() {
    let sandbox = Sandbox::new();
    let columns = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]].map(|[x, y]| [[x, y, 0], [x, y, 2]]);
    let half_cylinder = json!({"type": "spline", "degrees": [2, 1], "points": columns,
        "weights": [[1, 1], [1, 1], [2, 2], [1, 1], [1, 1]], "knots": [[2, 2, 2, 3, 3, 6, 6, 6], [0, 0, 1, 1]]});
    let plane = json!({"type": "plane", "point": [0, 0, 1], "normal": [1, 0, 2]});
    sandbox.answer(json!({"op": "intersect", "a": half_cylinder, "b": plane}).to_string(), &ALL).json(0);
    let model = sandbox.read("p.obj");
    assert!(object(&model, "a_spline").iter().all(|[x, y, _]| (x.hypot(*y) - 1.0).abs() < 1e-12));
    assert!(object(&model, "b_plane").iter().all(|[x, _, z]| (x + 2.0 * z - 2.0).abs() < 1e-12));
    assert!(object(&model, "curve").iter().all(|[x, y, z]| (x.hypot(*y) - 1.0).hypot(x + 2.0 * z - 2.0) < 1e-6));
    let views = views(&sandbox.read("p.html"));
    assert_eq!((views.len(), &views[1]["axes"], &views[1]["center"][0]), (2, &json!(["u", "v"]), &json!(4.0)));
}

#[test]
fn systems_of_any_size_get_pictures() {
    let sandbox = Sandbox::new();
    let systems: [(&[&str], usize); 4] = [
        (&["x^2 = 1"], 1),
        (&["x^2 + y^2 = 1", "y >= 0"], 1),
        (&["x^2 + y^2 = 1", "z = x"], 4),
        (&["x^2 + y^2 = 1", "z = x", "zz = y", "--variables", "x,y,z,zz"], 7),
    ];
    for (index, (statements, count)) in systems.into_iter().enumerate() {
        sandbox.run(&[&["solve", "--box", "-2:2"], statements, &ALL].concat()).text(0);
        assert_eq!(views(&sandbox.read("p.html")).len(), count);
        let model = sandbox.read("p.obj");
        assert!(
            object(&model, if index == 0 { "point" } else { "curve" })
                .iter()
                .all(|[x, y, _]| (x.hypot(*y) - 1.0).abs() < 1e-3)
        );
        if index == 1 || index == 2 {
            assert!(object(&model, "equation_1").iter().all(|[x, y, _]| (x.hypot(*y) - 1.0).abs() < 1e-2));
        }
    }
}

/// The slope across this curve varies widely within one of its cells.
#[test]
fn the_path_stays_on_a_lemniscate() {
    let (sandbox, lemniscate) = (Sandbox::new(), "(x^2 + y^2)^2 = x^2 - y^2");
    sandbox.run(&["solve", lemniscate, "y >= x/3 - 0.2", "--box", "-1.2:1.2", "--obj", "p.obj"]).text(0);
    let path = object(&sandbox.read("p.obj"), "curve");
    assert!(path.iter().all(|[x, y, _]| (x.hypot(*y).powi(4) - x * x + y * y).abs() < 1e-3));
}

#[test]
fn an_undecided_tangency_is_marked_in_the_domain() {
    let sandbox = Sandbox::new();
    let parabola = json!({"type": "spline", "degrees": [2], "points": [[-1, 1], [0.5, -2], [2, 4]]});
    let floor = json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0]});
    let options = [&ALL[..], &["--backend", "ball"]].concat();
    sandbox.answer(json!({"op": "intersect", "a": parabola, "b": floor}).to_string(), &options).json(3);
    let domain = &views(&sandbox.read("p.html"))[1];
    assert!(domain["axes"] == json!(["t"]) && domain.to_string().contains("\"undecided\""), "{domain}");
}

#[test]
fn undecided_boxes_are_marked() {
    let sandbox = Sandbox::new();
    sandbox.run(&[&["solve", "(x^2 - 2)^2", "--box", "0:2", "--backend", "ball"], &ALL[..]].concat()).text(3);
    assert!(object(&sandbox.read("p.obj"), "undecided").iter().all(|[x, ..]| (x - 2f64.sqrt()).abs() < 1e-2));
    assert!(sandbox.read("p.svg").contains(">undecided<"));
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let (sandbox, name) = (Sandbox::new(), "<b onclick=\"x\">&\u{1}.json");
    sandbox.write(name, with_torus(TOUCHING, "")).run(&[&["run", name], &ALL[..]].concat()).text(0);
    for text in ["p.html", "p.svg"].map(|file| sandbox.read(file)) {
        assert!(text.contains("&#60;b onclick=&#34;x&#34;&#62;&#38;\u{fffd}.json") && !text.contains("<b onclick"));
    }
}

#[test]
fn a_picture_does_not_replace_the_input_or_another_picture() {
    let (sandbox, problem) = (Sandbox::new(), with_torus(TOUCHING, ""));
    sandbox.answer(&problem, &["--svg", "p.json"]).refused(&["p.json:", "would replace"]);
    assert_eq!(sandbox.read("p.json"), problem);
    sandbox.answer(&problem, &["--svg", "out", "--obj", "./out"]).refused(&["./out:", "another output"]);
    sandbox.answer(&problem, &["--svg", "out", "--certificate", "out"]).refused(&["another output"]);
    sandbox.write("p.txt", &problem).run(&["run", "p.txt", "--report", "./p.txt"]).refused(&["an input"]);
    sandbox.answer(&problem, &["--report", "none/p.html"]).refused(&["none/p.html", "a folder that exists"]);
}

#[test]
fn a_distance_is_drawn_as_its_segment_and_an_enclosing_sphere_as_circles() {
    let sandbox = Sandbox::new();
    let segment = json!({"type": "spline", "degrees": [1], "points": [[-3, 0], [3, 0]]});
    let above = json!({"type": "point", "at": [1, 2]});
    let result = sandbox.answer(json!({"op": "distance", "a": above, "b": segment}).to_string(), &ALL).json(0);
    assert_eq!((&result["event"], &result["places"][0]["kind"]), (&json!("normal"), &json!("point")));
    let ends = object(&sandbox.read("p.obj"), "distance");
    assert!(matches!(ends[..], [[1.0, 2.0, 0.0], [x, 0.0, 0.0]] if (x - 1.0).abs() < 1e-9), "{ends:?}");
    sandbox.answer(json!({"op": "enclosing-sphere", "shapes": [above, segment]}).to_string(), &ALL).json(0);
    assert!(object(&sandbox.read("p.obj"), "sphere").iter().all(|[x, y, _]| (x.hypot(*y) - 3.0).abs() < 1e-6));
}
