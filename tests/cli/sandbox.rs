//! A scratch folder in which to run the command.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const TORUS: &str = r#"{"type": "torus", "center": [0, 0, 0], "axis": [0, 0, 1], "major": 3, "minor": 1}"#;

/// A sphere that touches [`TORUS`] at (4, 0, 0), but only if 4.1 and 0.1 are read exactly.
pub(crate) const TOUCHING: &str = r#"{"type": "sphere", "center": [4.1, 0, 0], "radius": 0.1}"#;

/// The problem of intersecting [`TORUS`] with a shape. `more` holds further fields, each after a comma.
pub(crate) fn with_torus(shape: &str, more: &str) -> String {
    format!("{{\"op\": \"intersect\",\n \"a\": {TORUS},\n \"b\": {shape}{more}}}")
}

pub(crate) struct Sandbox(TempDir);

pub(crate) struct Finished {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Sandbox(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_verispline"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Finished {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a problem, saved as `p.json`, with `--json`.
    pub(crate) fn answer(&self, problem: impl AsRef<[u8]>, options: &[&str]) -> Finished {
        self.write("p.json", problem).run(&[&["run", "p.json", "--json"], options].concat())
    }
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Finished { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Finished {
    #[track_caller]
    pub(crate) fn text(self, code: i32) -> String {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub(crate) fn json(self, code: i32) -> Value {
        serde_json::from_str(&self.text(code)).unwrap()
    }

    /// Asserts that the input was refused, with a short message that has all these parts.
    #[track_caller]
    pub(crate) fn refused(self, parts: &[&str]) {
        assert_eq!((self.code, self.out.as_str()), (Some(2), ""), "{parts:?}: {}", self.err);
        assert!(self.err.len() < 600 && parts.iter().all(|part| self.err.contains(part)), "{parts:?}: {}", self.err);
    }
}
