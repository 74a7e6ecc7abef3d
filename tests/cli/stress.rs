//! `verispline stress`.

use serde_json::Value;

use crate::sandbox::Sandbox;

#[test]
fn planted_answers_are_found_and_a_journal_gives_them_again() {
    let sandbox = Sandbox::new();
    let arguments = ["stress", "--seed", "1", "--count", "40", "--json", "--journal", "j.jsonl"];
    let report = sandbox.run(&arguments).json(0);
    assert_eq!(report["backends"], serde_json::json!(["auto", "interval", "ball", "mpfr:128", "exact"]));
    assert_eq!(report["all"]["counts"][0], serde_json::json!([40, 0, 0]));
    assert!(!sandbox.path("stress-failures").exists());
    assert_eq!(sandbox.run(&arguments).json(0)["all"]["counts"], report["all"]["counts"]);
    sandbox.run(&["stress", "--seed", "2", "--count", "40", "--journal", "j.jsonl"]).refused(&["another run"]);
}

#[test]
fn a_failure_is_saved_as_the_case_that_show_prints() {
    let sandbox = Sandbox::new();
    let report = sandbox.run(&["stress", "--seed", "1", "--count", "10", "--work", "1", "--json"]).json(1);
    let (number, kind) = (report["failures"][0]["number"].to_string(), &report["failures"][0]["kind"]);
    let name = format!("stress-failures/{}-1-{number}.json", kind.as_str().unwrap());
    let mut saved: Value = serde_json::from_str(&sandbox.read(&name)).unwrap();
    let comment = saved.as_object_mut().unwrap().remove("comment").unwrap();
    assert!(comment.as_str().unwrap().starts_with("auto undecided"), "{comment}");
    assert_eq!(saved, sandbox.run(&["stress", "--seed", "1", "--first", &number, "--count", "1", "--show"]).json(0));
    sandbox.run(&["certify", &name, "--backend", "auto"]).text(0);
}
