//! Problems with known answers get certificates that check, and altered certificates do not.

use serde_json::{Value, json};
use verispline_checker::{Refusal, check};
use verispline_prover::prove;

fn solve(equations: &[&str], inequalities: &[&str], variables: usize) -> Value {
    let (names, domain) = (&["x", "y", "z"][..variables], vec![[-1, 1]; variables]);
    json!({"op": "solve", "variables": names, "domain": domain, "equations": equations, "inequalities": inequalities})
}

fn plane(equation: &str) -> Value {
    solve(&[equation], &[], 2)
}

fn intersect(a: Value, b: Value) -> Value {
    json!({"op": "intersect", "a": a, "b": b})
}

/// The boundary of the square [-1, 1]², drawn from the height 0 to 1: four tiles, three creases and a seam.
fn tube() -> Value {
    let points = [[1, 1], [-1, 1], [-1, -1], [1, -1], [1, 1]].map(|[x, y]| [[x, y, 0], [x, y, 1]]);
    json!({"type": "spline", "degrees": [1, 1], "knots": [[0, 0, 1, 2, 3, 4, 4], [0, 0, 1, 1]], "points": points})
}

fn flat(point: [f64; 3], normal: [i32; 3]) -> Value {
    json!({"type": "plane", "point": point, "normal": normal})
}

/// Components, isolated points, loops, ends and singular points.
fn counts([components, points, loops, ends, singular]: [usize; 5]) -> Value {
    json!({"components": components, "points": points, "loops": loops, "ends": ends, "singular": singular})
}

#[track_caller]
fn certificate(problem: &Value, expected: [usize; 5]) -> Value {
    let text = prove(problem, &counts(expected), &|| false).unwrap_or_else(|cause| panic!("{problem}: {cause}"));
    check(&text).unwrap_or_else(|refusal| panic!("{problem}: {refusal}"));
    serde_json::from_str(&text).unwrap()
}

#[track_caller]
fn refusal(certificate: &Value, alter: impl FnOnce(&mut Value)) -> String {
    let mut altered = certificate.clone();
    alter(&mut altered);
    match check(&altered.to_string()) {
        Err(Refusal::Unproved(cause)) => cause,
        other => panic!("{other:?}"),
    }
}

fn steps(certificate: &mut Value) -> &mut Vec<Value> {
    certificate["proof"]["patches"][0].as_array_mut().unwrap()
}

fn examples() -> Vec<(Value, [usize; 5])> {
    let sheet = json!({"type": "spline", "degrees": [1, 1], "points": [[[-3, -2, 0], [-2, 3, 0.2]], [[2, -3, 0.7], [3, 2, 1]]]});
    vec![
        (solve(&["x^2 + y^2 = 0.5", "x = y"], &[], 2), [2, 2, 0, 0, 0]),
        (solve(&["x^2 + y^2 = 1.5", "x^2 - y^2 = 0.5"], &[], 2), [4, 4, 0, 0, 0]),
        (solve(&["x^2 + y^2 = 1", "x^2 = y^2"], &["x + y >= 0"], 2), [3, 3, 0, 0, 0]),
        (solve(&["x^2 + y^2 = 1", "x^2 = y^2"], &["0 < x + y"], 2), [1, 1, 0, 0, 0]),
        (solve(&["(2*x^2 - 1)^2*(x - 1)"], &[], 1), [3, 3, 0, 0, 2]),
        (solve(&["(3*x - 1)^2 = 1e-60"], &[], 1), [2, 2, 0, 0, 0]),
        (solve(&["x^2 + y^2 + z^2 = 0.9", "z = x*y"], &[], 3), [1, 0, 1, 0, 0]),
        (solve(&["x^2 + y^2 = 0.5"], &["x + 2*y >= 0.1"], 2), [1, 0, 0, 2, 0]),
        (solve(&["x = y"], &["x^2 >= 0.3", "x + y <= 2"], 2), [2, 0, 0, 4, 0]),
        (plane("(y - x^2/2 - x/3)^2 = 1e-14"), [2, 0, 0, 4, 0]),
        (plane("(y - x^2/2 - x/3)^2 = 1e-12*(x^2 - 0.5)"), [2, 0, 0, 4, 0]),
        (solve(&["x^2 = y", "x^2 = -y"], &[], 2), [1, 1, 0, 0, 1]),
        (solve(&["z = x^2 + y^2 + x", "z = x"], &[], 3), [1, 1, 0, 0, 1]),
        (solve(&["z = x^2 - 2*y^2 + x/3", "z = x/3"], &[], 3), [1, 0, 0, 4, 1]),
        (solve(&["x^2 + y^2 + z^2 = 1", "z = 0"], &["x + y <= 3"], 3), [1, 0, 1, 0, 0]),
        (solve(&["x^2 + y^2 = 0.5"], &["x + y >= 1"], 2), [1, 1, 0, 0, 0]),
        (plane("x^2 + y^2 = 0.5"), [1, 0, 1, 0, 0]),
        (plane("x^2 + y^2 = 1"), [1, 0, 1, 0, 0]),
        (plane("x^2 + y^2 = 1.5"), [4, 0, 0, 8, 0]),
        (plane("x^2 + y^2 = 2"), [4, 4, 0, 0, 0]),
        (plane("(y + 1)*(x^2 + y^2 - 0.25)"), [2, 0, 1, 2, 0]),
        (plane("y^2 = x^2*(0.5 - x^2)"), [1, 0, 2, 0, 1]),
        (plane("(2*x^2 - 1)^2 + y^2"), [2, 2, 0, 0, 2]),
        (intersect(tube(), flat([0., 0., 0.5], [1, 0, 9])), [1, 0, 1, 0, 0]),
        (intersect(flat([0., 0., 0.], [1, -1, 0]), tube()), [2, 0, 0, 4, 0]),
        (intersect(tube(), flat([1., 1., 1.], [1, 1, 1])), [1, 1, 0, 0, 0]),
        (intersect(sheet, tube()), [1, 0, 1, 0, 0]),
    ]
}

#[test]
fn known_answers_are_proved_and_no_step_can_be_dropped_or_called_empty() {
    for (problem, expected) in examples() {
        let mut proved = certificate(&problem, expected);
        let all = steps(&mut proved).clone();
        for (index, step) in all.iter().enumerate().step_by(all.len() / 6 + 1) {
            // A proof may do without one of its clips.
            if !step.as_str().unwrap().starts_with("clip") {
                let cause = refusal(&proved, |altered| drop(steps(altered).remove(index)));
                assert!(cause.starts_with("proof.patches[0]["), "{cause}");
            }
            if step.as_str().unwrap().starts_with("one") {
                let cause = refusal(&proved, |altered| steps(altered)[index] = "empty 1,0;0,1".into());
                assert_eq!(cause, format!("proof.patches[0][{index}] (empty): a solution is not ruled out"));
            }
        }
    }
}

#[test]
fn each_alteration_is_refused_with_its_place() {
    let proved = certificate(&plane("x^2 + y^2 = 0.5"), [1, 0, 1, 0, 0]);
    let add_point = |altered: &mut Value, point: Value| altered["proof"]["points"].as_array_mut().unwrap().push(point);
    let on_circle = json!({"patch": 0, "polynomial": [0, 1], "between": [0, 0], "coordinates": [["3/4"], ["3/4"]]});
    let mut off_circle = on_circle.clone();
    off_circle["coordinates"][0][0] = "2/3".into();
    let mut no_root = on_circle.clone();
    no_root["polynomial"] = json!([1, 0, 1]);
    let cases = [
        (refusal(&proved, |c| c["summary"]["loops"] = 2.into()), "summary.loops: 2 is claimed, but the proof gives 1"),
        (refusal(&proved, |c| c["summary"] = json!({})), "summary: nothing is claimed"),
        (
            refusal(&proved, |c| c["problem"]["equations"][0] = "x^2 + y^2 = 0.5000001".into()),
            "proof.points[0]: it is not",
        ),
        (refusal(&proved, |c| c["problem"]["inequalities"] = json!(["x > 0.3"])), "inequalit"),
        (refusal(&proved, |c| c["problem"]["parameters"] = json!(["x"])), "problem: the field \"parameters\""),
        (
            refusal(&proved, |c| c["proof"]["points"][1]["box"] = json!([[0.5, 0.5], [0.6, 0.7]])),
            "proof.points[1]: it is not",
        ),
        (refusal(&proved, |c| add_point(c, proved["proof"]["points"][0].clone())), "its box meets that of point"),
        (refusal(&proved, |c| add_point(c, on_circle)), "no step names it"),
        (refusal(&proved, |c| add_point(c, off_circle)), "it is not proved to be a solution"),
        (refusal(&proved, |c| add_point(c, no_root)), "does not change sign"),
        (refusal(&proved, |c| c["proof"]["patches"] = json!([])), "proof.patches: 0 are covered"),
        (refusal(&proved, |c| steps(c).push("empty -".into())), "no cell is left"),
        (refusal(&proved, |c| steps(c)[0] = "split 0 2".into()), "[0][0] (split): the cut is not within"),
        (refusal(&proved, |c| steps(c)[0] = "graph 0 1".into()), "[0][0] (graph): the Jacobian is not"),
        (refusal(&proved, |c| steps(c)[0] = "along 0 1 1 0,1;0".into()), "[0][0] (along): the curve is no solution"),
        (refusal(&proved, |c| steps(c)[0] = "trust me".into()), "[0][0] (trust): there is no such step"),
    ];
    for (cause, expected) in cases {
        assert!(cause.contains(expected), "{cause}");
    }
    let text = proved.to_string();
    for length in 1..text.len() {
        assert!(matches!(check(&text[..length]), Err(Refusal::Unreadable(cause)) if cause.contains("cut short")));
    }
}

/// Whatever is done to the steps, the checker neither panics nor proves other counts.
#[test]
fn scrambled_steps_prove_nothing_false() {
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    for (problem, expected) in examples() {
        let proved = certificate(&problem, expected);
        for _ in 0..12 {
            let mut altered = proved.clone();
            let all = steps(&mut altered);
            let (target, source) = (below(all.len()), below(all.len()));
            let mut words: Vec<String> = all[source].as_str().unwrap().split(' ').map(str::to_owned).collect();
            let word = 1 + below(words.len() - 1);
            words[word] = ["0", "1", "9", "-", "0;0", &words[word]][below(6)].to_owned();
            all[[source, target][below(2)]] = words.join(" ").into();
            if let Err(refusal) = check(&altered.to_string()) {
                assert!(refusal.to_string().starts_with("proof."), "{problem}: {refusal}");
            }
        }
    }
}

#[test]
fn a_field_given_twice_is_refused() {
    let text = certificate(&plane("x^2 + 1"), [0; 5]).to_string();
    let twice = text.replace(r#""equations""#, r#""equations":["x = y"],"equations""#);
    assert!(matches!(check(&twice), Err(Refusal::Unreadable(cause)) if cause.contains("twice")));
    // serde_json reads this as an object with two fields, which would make up for the one that is dropped.
    for name in ["$serde_json::private::RawValue", "\\u0024serde_json::private::RawValue"] {
        let padding = format!(r#""proof":{{"more":{{"{name}":"{{\"a\":0,\"b\":0}}"}},"#);
        let hidden = twice.replace(r#""proof":{"#, &padding);
        assert!(matches!(check(&hidden), Err(Refusal::Unreadable(cause)) if cause.contains("reserved")));
    }
    let decoy = text.replace(r#""problem":"#, r#""Problem":{},"problem":"#);
    assert!(matches!(check(&decoy), Err(Refusal::Unreadable(cause)) if cause.contains("Problem")));
}

/// The plane holds both sides of a seam, whose parameters differ: one segment, and no loop.
#[test]
fn a_curve_along_an_unglued_seam_is_not_counted_twice() {
    let points = [[0, 0], [3, 1], [-3, 1], [0, 0]].map(|[x, y]| [[x, y, 0], [x, y, 1]]);
    let drop =
        json!({"type": "spline", "degrees": [3, 1], "points": points, "weights": [[1, 1], [1, 1], [1, 1], [1, 2]]});
    let corner = |v: u8| json!({"patch": 0, "polynomial": [0, 1], "between": [0, 0], "coordinates": [[0], [v]]});
    let steps = [
        "split 0 1/8",
        "along 1 0 1 0;0,1",
        "one 0 1",
        "one 1 1",
        "split 0 7/8",
        "empty -",
        "along 1 0 1 1;0,1",
        "one 0 1",
        "one 1 1",
    ];
    let forged = json!({
        "kind": "certificate", "format": 1, "problem": intersect(drop, flat([0.; 3], [0, 1, 0])),
        "summary": {"loops": 1, "ends": 0}, "proof": {"points": [corner(0), corner(1)], "patches": [steps]},
    });
    assert!(refusal(&forged, |_| ()).contains("without being glued"));
    certificate(&intersect(tube(), flat([0.; 3], [0, 0, 1])), [1, 0, 1, 0, 0]);
}

#[test]
fn a_torus_with_a_sphere_is_classified_again() {
    let torus = json!({"type": "torus", "center": [0, 0, 0], "axis": [0, 0, 2], "major": 5, "minor": 3});
    let sphere = |x: i32, radius: &str| json!({"type": "sphere", "center": [x, 0, 0], "radius": radius});
    let villarceau = certificate(&intersect(torus.clone(), sphere(3, "5")), [1, 0, 3, 0, 2]);
    assert!(refusal(&villarceau, |c| c["problem"]["b"]["radius"] = "5.000001".into()).starts_with("summary."));
    certificate(&intersect(sphere(9, "1"), torus.clone()), [1, 1, 0, 0, 1]);
    certificate(&intersect(sphere(5, "2.9"), torus), [0; 5]);
}

#[test]
fn what_is_not_covered_is_said() {
    let cone = json!({"type": "spline", "degrees": [1, 1], "points": [[[0, 0, 0], [1, 0, 1]], [[0, 0, 0], [0, 1, 1]]]});
    let strip = |x: i32, height: i32| json!({"type": "spline", "degrees": [1, 1], "points": [[[x, 0, 0], [x, height, 0]], [[x + 1, 0, 0], [x + 1, height, 0]]]});
    let junction = json!({"type": "model", "shapes": [strip(0, 1), strip(1, 2)]});
    for (problem, expected) in [
        (intersect(junction, flat([0., 0.3, 0.], [0, 1, 0])), "without being glued"),
        (intersect(cone, flat([0.; 3], [0, 0, 1])), "pole"),
        (intersect(flat([0.; 3], [0, 1, 0]), flat([0.; 3], [0, 0, 1])), "only a torus with a sphere"),
        (solve(&["x^3 = y", "x^3 = -y"], &[], 2), "singular"),
    ] {
        let cause = prove(&problem, &counts([0; 5]), &|| false).unwrap_err();
        assert!(cause.contains(expected), "{cause}");
    }
}

#[test]
fn the_checker_depends_on_no_other_crate_of_the_workspace() {
    let manifest = include_str!("../../checker/Cargo.toml");
    let dependencies: Vec<&str> = manifest.split_once("dependencies]").unwrap().1.split_whitespace().collect();
    assert_eq!(dependencies, ["rug.workspace", "=", "true", "serde_json.workspace", "=", "true"]);
}
