//! What every command owes to a terminal: help, completions, plain text and a quiet end.

use crate::sandbox::{Finished, Sandbox, TORUS, TOUCHING, with_torus};

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.run(&["--help"]).text(0);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names: Vec<String> = names.map(str::to_owned).collect();
    assert!(names.len() > 10, "{help}");
    names
}

#[test]
fn every_command_shows_an_example_of_itself() {
    let sandbox = Sandbox::new();
    for command in commands(&sandbox) {
        let help = sandbox.run(&[&command, "--help"]).text(0);
        let examples = help.split_once("Examples:").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("verispline {command}")), "{help}");
    }
}

#[test]
fn completions_know_every_command_and_its_options() {
    let sandbox = Sandbox::new();
    let words = [commands(&sandbox), vec!["save-failures".to_owned()]].concat();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = sandbox.run(&["completions", shell]).text(0);
        assert!(words.iter().all(|word| script.contains(word)), "{shell}");
    }
    sandbox.run(&["completions", "tcsh"]).refused(&["tcsh", "bash"]);
}

#[cfg(unix)]
#[test]
fn bash_completes_an_option() {
    let sandbox = Sandbox::new();
    let typed = "COMP_WORDS=(verispline run --ba); COMP_CWORD=2; _verispline verispline --ba run; echo $COMPREPLY";
    sandbox.write("try.sh", sandbox.run(&["completions", "bash"]).text(0) + typed);
    let output = std::process::Command::new("bash").arg(sandbox.path("try.sh")).output().unwrap();
    assert_eq!(Finished::from(output).text(0), "--backend\n");
}

#[test]
fn no_color_turns_colour_off() {
    let sandbox = Sandbox::new();
    for arguments in [&["--help"][..], &["run", "--help"], &["run", "--bad"]] {
        let has_colour = |no_color: &str| {
            let mut command = sandbox.command(arguments);
            let Finished { out, err, .. } =
                command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color).output().unwrap().into();
            (out + &err).contains('\x1b')
        };
        assert_eq!((has_colour(""), has_colour("1")), (true, false), "{arguments:?}");
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let sandbox = Sandbox::new();
    let study = r#"{"problem": {"op": "solve", "variables": ["x"], "domain": [[0, 2]], "equations": ["x = c"]},
        "parameters": {"c": [1]}}"#;
    sandbox.write("p.json", with_torus(TOUCHING, "")).write("study.json", study).write("torus.json", TORUS);
    sandbox.write("point.json", r#"{"type": "point", "at": [1, 2, 3]}"#);
    sandbox.write("x.json", r#"{"op": "solve", "variables": ["x"], "domain": [[0, 2]], "equations": ["x = 1"]}"#);
    let runs = [
        ("solve x=1 --box 0:2", 0),
        ("run p.json --certificate p.cert", 0),
        ("run p.json --backend f64 --certificate none.cert", 3),
        ("run missing.json", 2),
        ("run --bad", 2),
        ("run --help", 0),
        ("intersect torus.json point.json --json", 0),
        ("inspect torus.json", 0),
        ("convert point.json point.itd", 0),
        ("certify x.json --journal j.jsonl", 0),
        ("compare study.json --save-failures cases", 0),
        ("bench x.json --repeats 1 --backend ball", 0),
        ("stability x.json", 0),
        ("stress --seed 1 --count 1", 0),
        ("stress --seed 1 --count 1000000 --show", 0),
        ("merge j.jsonl", 0),
        ("check p.cert", 0),
        ("schema problem", 0),
        ("completions bash", 0),
    ];
    for command in commands(&sandbox) {
        assert!(runs.iter().any(|(line, _)| line.starts_with(&command)), "{command} is not tried");
    }
    for (line, code) in runs {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(&line.split(' ').collect::<Vec<_>>());
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(code), "{line}");
    }
}
