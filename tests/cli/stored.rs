//! Files as the first release stored them. Every later one must read them, so the samples are never changed.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Each file that is read, with a command that reads it.
const READERS: &[(&str, &str)] = &[
    ("problem.json", "run problem.json"),
    ("shapes.json", "run problem.json"),
    ("cases/root.json", "certify cases"),
    ("baseline.json", "certify cases --baseline baseline.json"),
    ("study.json", "compare study.json"),
    ("root.cert", "check root.cert"),
    ("certify.jsonl", "merge certify.jsonl"),
    ("compare.jsonl", "merge compare.jsonl"),
];

fn samples() -> Sandbox {
    let (sandbox, folder) = (Sandbox::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored"));
    for name in READERS.iter().map(|(name, _)| *name).chain(["result.json"]) {
        sandbox.write(name, fs::read(folder.join(name)).unwrap());
    }
    sandbox
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

/// Whether `now` has each field of `then`, with a value of the same type.
fn has_fields(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, then)| now.get(key).is_some_and(|now| has_fields(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            then.first().is_none_or(|then| now.iter().any(|now| has_fields(now, then)))
        }
        _ => std::mem::discriminant(now) == std::mem::discriminant(then),
    }
}

#[test]
fn a_result_keeps_its_fields() {
    let sandbox = samples();
    let then: Value = serde_json::from_str(&sandbox.read("result.json")).unwrap();
    let now = sandbox.run(&words("run problem.json --json")).json(0);
    assert!(has_fields(&now, &then), "{now}");
    // The plane cuts the square from wall to wall.
    assert_eq!((&now["format"], &now["summary"]["ends"], &then["summary"]["ends"]), (&json!(1), &json!(2), &json!(2)));
}

#[test]
fn stored_files_keep_their_meaning() {
    let sandbox = samples();
    let json = |command: &str, code| sandbox.run(&words(&format!("{command} --json"))).json(code);
    assert!(sandbox.run(&words("check root.cert")).text(0).contains(r#""points":1"#));
    for command in ["certify cases --backend ball", "merge certify.jsonl"] {
        let record = &json(command, 0)["records"][0];
        assert!(record["case"] == "cases/root" && record["verdict"] == "right", "{record}");
    }
    let worse = json("certify cases --backend ball --work 0 --baseline baseline.json", 1);
    assert_eq!(worse["regressions"][0]["before"], "right");
    for command in ["compare study.json", "merge compare.jsonl"] {
        assert_eq!(json(command, 0)["totals"][0]["right"], 3, "{command}");
    }
}

#[test]
fn a_later_format_is_refused_before_its_new_fields() {
    for (name, command) in READERS {
        let sandbox = samples();
        let later = sandbox.read(name).replace("\"format\": 1", "\"format\":1");
        sandbox.write(name, later.replacen("\"format\":1", "\"new\":0,\"format\":2", 1));
        sandbox.run(&words(command)).refused(&[name, "of format 2", "format 1 only"]);
    }
}

#[test]
fn another_file_is_not_taken_for_a_journal_or_a_study() {
    let sandbox = samples();
    sandbox.write("long.json", format!("[{}\"journal\"]\n", "0,".repeat(9000)));
    sandbox.run(&words("merge long.json")).refused(&["not a journal"]);
    sandbox.write("study.json", sandbox.read("study.json").replace("\"study\"", "\"journal\""));
    sandbox.run(&words("compare study.json")).refused(&["kind:", "study"]);
}
