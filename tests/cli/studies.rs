//! `compare`, `bench`, `merge` and external programs.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, TOUCHING, with_torus};

/// The sphere cuts the torus for a positive gap, and misses it for a negative one. Doubles cannot see 1e-30.
fn study() -> Sandbox {
    let sphere = r#"{"type": "sphere", "center": ["4 + size", 0, 0], "radius": "size + gap"}"#;
    let parameters = r#"{"gap": [1e-2, -1e-2, 1e-30, -1e-30], "size": {"random": [1, 2], "count": 3}}"#;
    let sandbox = Sandbox::new();
    let text = format!(r#"{{"title": "<b>", "problem": {}, "parameters": {parameters}}}"#, with_torus(sphere, ""));
    sandbox.write("s.json", text);
    sandbox
}

fn total<'a>(result: &'a Value, method: &str) -> &'a Value {
    result["totals"].as_array().unwrap().iter().find(|total| total["method"] == method).unwrap()
}

#[test]
fn compare_finds_where_doubles_fail_and_saves_the_cases() {
    let sandbox = study();
    let outputs = ["--csv", "s.csv", "--report", "s.html", "--svg", "plots", "--save-failures", "cases"];
    let result = sandbox.run(&[&["compare", "s.json", "--json"], &outputs[..]].concat()).json(0);
    let loops: Vec<&Value> =
        result["problems"].as_array().unwrap().iter().map(|each| &each["proved"]["loops"]).collect();
    assert_eq!(json!(loops), json!([1, 1, 1, 0, 0, 0, 1, 1, 1, 0, 0, 0]));
    assert_eq!(
        (&total(&result, "ball")["undecided"], &total(&result, "ball")["first_undecided"]),
        (&json!(6), &json!("1e-30"))
    );
    assert_eq!(total(&result, "exact")["right"], 12);
    // Doubles see the same problem for both signs, so they get at least one of each pair wrong.
    let wrong = total(&result, "f64")["wrong"].as_u64().unwrap();
    assert!((3..=6).contains(&wrong));
    let report = sandbox.run(&["certify", "cases", "--backend", "auto,f64", "--no-cross-checks", "--json"]).json(0);
    assert_eq!((&report["cases"], &total(&report, "f64")["wrong"]), (&json!(wrong), &json!(wrong)));
    assert_eq!(sandbox.read("s.csv").lines().count(), 1 + 12 * 6);
    let page = sandbox.read("s.html");
    assert!(page.contains("<h1>&lt;b&gt;</h1>") && page.matches("<svg").count() == 2);
    assert!(sandbox.read("plots/map.svg").contains("seed: 1"));
}

#[test]
fn bad_studies_and_outputs_are_refused() {
    let sandbox = study();
    let good = sandbox.read("s.json");
    for (from, to, parts) in [
        ("size + gap", "size + gap + tpyo", &["problem.b.radius", "tpyo"][..]),
        ("size + gap", "gap", &["problem.b.radius", "greater than 0", "gap = -1e-30"]),
        ("size + gap", "size", &["parameters.gap", "uses it"]),
        ("\"count\": 3", "\"count\": 1000000", &["1000000 problems"]),
        ("\"random\": [1, 2]", "\"log\": [0, 2]", &["parameters.size", "one sign"]),
        ("\"title\"", "\"titel\"", &["bad.json:1:", "did you mean \"title\""]),
        ("\"count\": 3", "\"count\": 3, \"count\": 4", &["parameters.size.count", "twice"]),
        ("[1, 2]", "[1, 2,]", &["remove the comma"]),
        ("[1, 2]", &format!("[{}1]", "1,".repeat(2_000_000)), &["past the limit"]),
        ("[1, 2]", "[1, 2, 3]", &["parameters.size", "two ends"]),
    ] {
        sandbox.write("bad.json", good.replace(from, to)).run(&["compare", "bad.json"]).refused(parts);
    }
    sandbox.run(&["compare", "s.json", "--csv", "s.json"]).refused(&["would replace"]);
    sandbox.run(&["compare", "s.json", "--journal", "s.json"]).refused(&["not a journal"]);
    sandbox.run(&["compare", "s.json", "--external", "k=./absent"]).refused(&["no program"]);
    assert_eq!(sandbox.read("s.json"), good);
}

#[test]
fn a_journal_cut_anywhere_resumes_to_the_straight_run() {
    let sandbox = study();
    let run = || sandbox.run(&["compare", "s.json", "--json", "--journal", "j", "--backend", "f64,ball"]).text(0);
    let (straight, journal) = (run(), sandbox.read("j"));
    let header = journal.find('\n').unwrap();
    for length in [0, 9, 200, header, header + 1, journal.len() * 3 / 4, journal.len() - 2, journal.len() - 1] {
        sandbox.write("j", &journal[..length]);
        assert_eq!((run(), sandbox.read("j").len()), (straight.clone(), journal.len()));
    }
    // What the journal has is believed, and not computed again.
    sandbox.write("j", journal.replacen("\"right\"", "\"undecided\"", 1));
    assert_ne!(run(), straight);
    sandbox.run(&["compare", "s.json", "--journal", "j"]).refused(&["another run"]);
}

#[test]
fn shards_merge_to_the_straight_run_and_wanting_ones_are_named() {
    let sandbox = study();
    for number in ["1", "2", "3"] {
        sandbox.run(&["compare", "s.json", "--shard", &format!("{number}/3"), "--journal", number]).text(0);
    }
    let straight = sandbox.run(&["compare", "s.json", "--json", "--report", "straight.html"]).text(0);
    assert_eq!(sandbox.run(&["merge", "3", "1", "2", "--json", "--report", "merged.html"]).text(0), straight);
    assert_eq!(sandbox.read("merged.html"), sandbox.read("straight.html"));

    sandbox.run(&["compare", "s.json", "--shard", "2/3", "--journal", "other", "--seed", "7"]).text(0);
    sandbox.run(&["merge", "1", "3"]).refused(&["missing shard 2/3"]);
    sandbox.run(&["merge", "other", "1", "3"]).refused(&["other: foreign shard", "missing shard 2/3"]);
    sandbox.run(&["merge", "1", "2", "3", "1"]).refused(&["1/3 is given twice"]);
    let cut = sandbox.read("2").trim_end().trim_end_matches('}').to_owned();
    sandbox.write("2", cut).run(&["merge", "1", "2", "3"]).refused(&["2/3 is unfinished"]);
}

#[test]
fn a_journal_may_have_been_through_an_editor() {
    let sandbox = study();
    let straight = sandbox.run(&["compare", "s.json", "--journal", "j.jsonl", "--json"]).json(0);
    let edited = format!("\u{FEFF}{}", sandbox.read("j.jsonl").replace('\n', "\r\n \r\n"));
    for saved in [&edited, edited.trim_end()] {
        assert_eq!(sandbox.write("j.jsonl", saved).run(&["merge", "j.jsonl", "--json"]).json(0), straight);
    }
    let wide: Vec<u8> = edited.encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write("j.jsonl", wide).run(&["merge", "j.jsonl"]).refused(&["UTF-16"]);
    sandbox.run(&["merge", "."]).refused(&["ordinary file"]);
}

#[test]
fn shards_of_certify_merge_to_the_straight_run() {
    let (sandbox, certify) = (Sandbox::new(), ["certify", "--name", "torus-sphere/outer", "--no-cross-checks"]);
    for number in ["1", "2"] {
        sandbox.run(&[&certify[..], &["--shard", &format!("{number}/2"), "--journal", number]].concat()).text(0);
    }
    let straight = sandbox.run(&[&certify[..], &["--verbose", "--save-baseline", "a.json"]].concat()).text(0);
    assert_eq!(sandbox.run(&["merge", "2", "1", "--verbose", "--save-baseline", "b.json"]).text(0), straight);
    assert_eq!(sandbox.read("a.json"), sandbox.read("b.json"));
}

#[cfg(unix)]
#[test]
fn external_programs_are_judged_and_may_crash_or_hang() {
    let sandbox = study();
    sandbox.write("one.sh", "echo chatter; echo '{\"summary\": {\"loops\": 1.0}}'");
    sandbox.write("crash.sh", "echo broken >&2; kill -SEGV $$").write("hang.sh", "sleep 60");
    let own = format!("own='{}' run {{}} --json", env!("CARGO_BIN_EXE_verispline"));
    let programs = ["--external", &own, "--external", "one=sh one.sh", "--external", "crash=sh crash.sh"];
    let result = sandbox.run(&[&["compare", "s.json", "--json"], &programs[..]].concat()).json(0);
    let counts = [("own", "right"), ("one", "right"), ("one", "wrong"), ("crash", "failed")];
    assert_eq!(json!(counts.map(|(method, verdict)| &total(&result, method)[verdict])), json!([12, 6, 6, 12]));
    assert!(result["problems"][0]["details"]["crash"].as_str().unwrap().ends_with("broken"));

    let certify = ["certify", "--name", "torus-sphere/generic-00", "--backend", "f64", "--json", "--external"];
    assert_eq!(total(&sandbox.run(&[&certify[..], &[&own]].concat()).json(0), "own")["right"], 1);
    let hung = sandbox.run(&[&certify[..], &["hang=sh hang.sh", "--timeout", "0.2"]].concat()).json(0);
    assert_eq!(hung["records"][1]["detail"], "it gave no answer in 0.2 s");
}

#[test]
fn bench_finds_the_bits_that_a_gap_needs() {
    let sandbox = Sandbox::new();
    let near = r#"{"type": "sphere", "center": [4.1, 0, 0], "radius": 0.100000000000000000000000000001}"#;
    sandbox.write("c/near.json", with_torus(near, "")).write("c/touching.json", with_torus(TOUCHING, ""));
    let result = sandbox.run(&["bench", "c", "--json", "--repeats", "2", "--svg", "plots", "--csv", "b.csv"]).json(0);
    // A gap of 1e-30 is the hundredth bit, and rounding errors take a few more.
    assert!((100..120).contains(&result["cases"][0]["fewest_bits"].as_u64().unwrap()));
    assert_eq!(result["cases"][1]["fewest_bits"], Value::Null);
    assert!(result["cases"][1]["auto"]["algebra"].as_f64().unwrap() > 0.0);
    let shares: Vec<f64> =
        result["totals"].as_array().unwrap().iter().map(|each| each["certified"].as_f64().unwrap()).collect();
    assert_eq!(shares, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1.0]);
    assert_eq!((sandbox.read("b.csv").lines().count(), sandbox.path("plots").read_dir().unwrap().count()), (27, 4));
}
