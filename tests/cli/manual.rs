//! The commands and the JSON that README.md and docs/ show.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::sandbox::{Finished, Sandbox};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A command with one of these words needs another program.
const OUTSIDE_TOOLS: &[&str] = &["--slurm", "--external"];

/// Commands that take long. Only their options are checked.
const LONG: &[&str] = &[
    "verispline certify",
    "verispline certify --check --backend auto",
    "verispline bench --report bench.html",
    "verispline compare touch.json --report touch.html --svg plots --csv touch.csv --save-failures cases",
    "verispline stress --seed 1 --first 50000 --count 50000 --journal second-half.jsonl",
];

/// The files of the reader's own that the pages speak of.
fn desk() -> Sandbox {
    let (sandbox, root) = (Sandbox::new(), Path::new(ROOT));
    let problem = r#"{"op": "solve", "variables": ["x"], "domain": [[0, 2]], "equations": ["x^2 = 2"]}"#;
    let study = format!(r#"{{"problem": {}, "parameters": {{"c": [1, 2, 3]}}}}"#, problem.replace("= 2", "= c"));
    let patch = |name: &str, z: i32| {
        let points = format!("[[[0, 0, {z}], [0, 1, {z}]], [[1, 0, 1], [1, 1, 2]]]");
        format!(r#"{{"name": "{name}", "type": "spline", "degrees": [1, 1], "points": {points}}}"#)
    };
    sandbox.write("problem.json", problem).write("my-cases/root.json", problem).write("study.json", study);
    sandbox.write("teapot.json", format!(r#"{{"shapes": [{}, {}]}}"#, patch("spout-1", 0), patch("body-1", 3)));
    for name in ["part.stp", "part.igs"] {
        sandbox.write(name, fs::read(root.join("formats/tests/cad/files").join(name)).unwrap());
    }
    symlink(root.join("corpus"), sandbox.path("corpus")).unwrap();
    fs::create_dir_all(sandbox.path("target/release")).unwrap();
    symlink(env!("CARGO_BIN_EXE_verispline"), sandbox.path("target/release/verispline")).unwrap();
    sandbox
}

/// Each page, with the texts of its fenced blocks in a language.
fn blocks(language: &str) -> Vec<(PathBuf, Vec<String>)> {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([Path::new(ROOT).join("README.md")]).filter(|page| page.extension() == Some("md".as_ref()));
    let of_page = |page: PathBuf| {
        let text = fs::read_to_string(&page).unwrap();
        let fenced = text.split("\n```").skip(1).step_by(2);
        (page, fenced.filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.to_owned())).collect())
    };
    pages.map(of_page).collect()
}

/// Every line that calls `verispline` must exit with 0, or with N if its comment says "exits with N".
#[test]
fn the_commands_run() {
    let (mut count, mut faults) = (0, Vec::new());
    for (page, blocks) in blocks("sh") {
        let sandbox = desk();
        let path = format!("{}:{}", sandbox.path("target/release").display(), std::env::var("PATH").unwrap());
        for line in blocks.iter().flat_map(|block| block.lines()) {
            let (command, comment) = line.split_once(" # ").map_or((line, ""), |(a, b)| (a.trim_end(), b));
            let words: Vec<&str> = command.split(' ').collect();
            let program = words.iter().find(|word| !word.contains('='));
            if !program.is_some_and(|program| ["verispline", "target/release/verispline"].contains(program)) {
                continue;
            }
            let is_skipped = LONG.contains(&command) || words.iter().any(|word| OUTSIDE_TOOLS.contains(word));
            // An unknown option is an error even before --help.
            let script = if is_skipped { format!("{command} --help") } else { command.to_owned() };
            let output =
                Command::new("sh").args(["-c", &script]).current_dir(sandbox.path("")).env("PATH", &path).output();
            let Finished { code, err, .. } = output.unwrap().into();
            let wanted = comment.split_once("exits with ").map_or(0, |(_, code)| code[..1].parse().unwrap());
            faults.extend((code != Some(wanted)).then(|| format!("{}: {command}: {code:?} {err}", page.display())));
            count += 1;
        }
    }
    assert!(count > 30 && faults.is_empty(), "of {count}:\n{}", faults.join("\n"));
}

/// Every problem must be certified and meet its `expect`, and every study must be read. A block that does not begin
/// with a brace is an excerpt.
#[test]
fn the_problems_are_certified() {
    let (sandbox, mut count, mut faults) = (desk(), 0, Vec::new());
    // Some queries take only splines, and the sample's primitives are its entities from #40 on.
    let sample = sandbox.read("part.stp");
    let splines =
        sample.split_inclusive('\n').filter(|line| !(40..50).any(|entity| line.starts_with(&format!("#{entity}"))));
    sandbox.write("part.stp", splines.collect::<String>());
    for (page, blocks) in blocks("json") {
        for block in blocks.iter().filter(|block| block.starts_with('{')) {
            let file: Value = serde_json::from_str(block).unwrap_or_else(|error| panic!("{}: {error}", page.display()));
            let arguments = match (file.get("op"), file.get("problem")) {
                (Some(_), _) if file.get("status").is_none() => "certify shown.json --backend auto --no-cross-checks",
                (_, Some(_)) => "compare shown.json --shard 1/100 --journal shown.jsonl",
                _ => continue,
            };
            sandbox.write("shown.json", block).write("shown.jsonl", "");
            let Finished { code, out, err } = sandbox.run(&arguments.split(' ').collect::<Vec<_>>());
            faults.extend((code != Some(0)).then(|| format!("{}: {block}\n{out}{err}", page.display())));
            count += 1;
        }
    }
    assert!(count > 10 && faults.is_empty(), "of {count}:\n{}", faults.join("\n"));
}
