//! `certify` on small corpora with planted faults.

use serde_json::{Value, json};
use verispline::{Answer, Backend, Problem, Query};
use verispline_certify::{Corpus, CrossCheck, Plan, Verdict};

use crate::sandbox::{Sandbox, TOUCHING, with_torus};

const FAR: &str = r#"{"type": "sphere", "center": [9, 0, 0], "radius": 1}"#;

fn certify(sandbox: &Sandbox, options: &[&str], code: i32) -> Value {
    sandbox.run(&[&["certify", "cases", "--json", "--no-cross-checks"], options].concat()).json(code)
}

fn verdicts(report: &Value) -> Vec<String> {
    let line = |record: &Value| ["case", "method", "verdict"].map(|key| record[key].as_str().unwrap()).join(" ");
    report["records"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_built_in_corpus_needs_no_files_and_shows_f64_failing() {
    let finished =
        Sandbox::new().run(&["certify", "--name", "torus-sphere/", "--backend", "f64,exact", "--no-cross-checks"]);
    assert_eq!(finished.err, "", "no progress bar without a terminal");
    let text = finished.text(0);
    assert!(text.contains("[f64] missed") && text.contains("\npassed: "), "{text}");
}

#[test]
fn a_wrong_proof_fails_and_a_wrong_guess_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("cases/g/far.json", with_torus(FAR, r#", "expect": {"components": 1}"#));
    assert_eq!(verdicts(&certify(&sandbox, &["--backend", "f64"], 0)), ["g/far f64 missed"]);
    let report = certify(&sandbox, &["--backend", "ball", "--backend", "exact"], 1);
    assert_eq!(verdicts(&report), ["g/far ball wrong", "g/far exact wrong", "g/far agreement right"]);
    assert_eq!(report["records"][0]["detail"], "components is 0, not 1");
    assert_eq!(report["totals"][0], json!({"group": "g", "method": "ball", "right": 0, "undecided": 0, "wrong": 1}));
}

#[test]
fn filters_choose_cases_and_an_empty_choice_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("cases/g/far.json", with_torus(FAR, r#", "tags": ["easy"], "expect": {"dimension": -1}"#));
    sandbox.write("cases/h/touch.json", with_torus(TOUCHING, r#", "at": [[4, 0, 0.001]]"#));
    assert_eq!(verdicts(&certify(&sandbox, &["--backend", "auto", "--tag", "easy"], 0)), ["g/far auto right"]);
    assert_eq!(verdicts(&certify(&sandbox, &["--backend", "auto", "--skip-tag", "easy"], 1)), ["h/touch auto wrong"]);
    sandbox.run(&["certify", "cases", "--name", "none"]).refused(&["no case passes"]);
    sandbox.write("cases/g/typo.json", with_torus(FAR, r#", "expect": {"lopos": 0}"#));
    sandbox.run(&["certify", "cases"]).refused(&["typo.json:3:", "expect.lopos", "did you mean \"loops\""]);
}

#[test]
fn a_baseline_lists_what_regressed() {
    let sandbox = Sandbox::new();
    sandbox.write("cases/g/one.json", with_torus(FAR, ""));
    certify(&sandbox, &["--backend", "ball", "--save-baseline", "cases/base.json"], 0);
    let stored: Value = serde_json::from_str(&sandbox.read("cases/base.json")).unwrap();
    assert_eq!(stored, json!({"format": 1, "kind": "certify-baseline", "verdicts": {"g/one": {"ball": "right"}}}));
    let against = ["--backend", "ball", "--baseline", "cases/base.json"];
    assert_eq!(certify(&sandbox, &against, 0)["regressions"], json!([]));

    sandbox.write("cases/g/one.json", with_torus(TOUCHING, ""));
    certify(&sandbox, &["--backend", "ball"], 0);
    assert_eq!(
        certify(&sandbox, &against, 1)["regressions"],
        json!([{"case": "g/one", "method": "ball", "before": "right", "now": "undecided", "fails": true}])
    );
    let unrelated = sandbox.run(&["certify", "cases", "--backend", "f64", "--baseline", "cases/base.json"]);
    assert!(unrelated.code == Some(2) && unrelated.err.contains("no verdict"));
    sandbox.run(&["certify", "cases", "--save-baseline", "cases/g/one.json"]).refused(&["not replaced"]);
    sandbox.run(&["certify", "cases", "--junit", "cases/g/one.json"]).refused(&["would replace"]);
    sandbox.run(&["certify", "cases", "--junit", "out", "--save-baseline", "out"]).refused(&["another output"]);
    assert_eq!(sandbox.read("cases/g/one.json"), with_torus(TOUCHING, ""));
}

#[test]
fn junit_counts_failures_and_keeps_names_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("cases/a&b/touch.json", with_torus(TOUCHING, r#", "expect": {"singular": "infinite"}"#));
    certify(&sandbox, &["--backend", "ball,exact", "--junit", "out.xml"], 1);
    let xml = sandbox.read("out.xml");
    assert!(xml.contains(r#"<testsuite name="a&amp;b" tests="3" failures="1" errors="0" skipped="2""#), "{xml}");
    assert!(xml.contains(r#"<failure message="wrong: singular is 1, not &quot;infinite&quot;"/>"#), "{xml}");
}

/// Panics on an empty set, and restates anything else as one.
struct Faulty;

impl CrossCheck for Faulty {
    fn name(&self) -> &str {
        "faulty"
    }

    fn restate(&self, _: &Problem, proved: &Answer) -> Option<Problem> {
        assert!(!proved.points.is_empty(), "planted");
        Some(Query::from_json(&with_torus(FAR, "")).unwrap().problem)
    }
}

#[test]
fn a_panic_and_a_differing_second_method_are_failures_of_their_case() {
    let (far, touching) = (with_torus(FAR, ""), with_torus(TOUCHING, ""));
    let corpus = Corpus::embedded(&[("g/far.json", far.as_bytes()), ("g/touch.json", touching.as_bytes())]).unwrap();
    let mut plan = Plan::default();
    plan.backends = vec![Backend::Exact];
    plan.cross_checks = vec![Box::new(Faulty)];
    let report = plan.run(&corpus, |_| ());
    let verdicts: Vec<Verdict> = report.records.iter().map(|record| record.verdict).collect();
    assert_eq!(verdicts, [Verdict::Right, Verdict::Failed, Verdict::Right, Verdict::Wrong]);
    assert_eq!((report.records[1].detail.as_str(), report.failures()), ("panic: planted", 2));
}

#[test]
fn an_interrupt_keeps_the_finished_cases() {
    let far = with_torus(FAR, "");
    let corpus = Corpus::embedded(&["g/a.json", "g/b.json", "g/c.json"].map(|name| (name, far.as_bytes()))).unwrap();
    let mut plan = Plan::default();
    plan.cross_checks.clear();
    let stop = |_: &_| plan.interrupt.store(true, std::sync::atomic::Ordering::Relaxed);
    let report = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| plan.run(&corpus, stop));
    assert_eq!((report.cases, report.not_run, &report.to_json()["passed"]), (1, 2, &json!(false)));
}
