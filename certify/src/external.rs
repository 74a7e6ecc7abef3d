//! Other people's kernels, run as programs.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde_json::{Map, Value};
use verispline_backends::Backend;
use verispline_formats::{Disk, Files, parse_number};
use verispline_geometry::Status;

use crate::expectation::Claims;
use crate::plan::CERTIFICATE;
use crate::{Plan, Verdict};

/// The time for one problem when the plan sets none.
const TIMEOUT: Duration = Duration::from_secs(30);
const MOST_OUTPUT: u64 = 16 << 20;

/// The fields of a case that would give its answer away.
const HIDDEN: [&str; 6] = ["expect", "at", "through", "source", "tags", "may_be_undecided"];

/// A program that is given the path of a problem file, and prints a JSON object with a `summary`.
///
/// It is written `NAME=COMMAND`. The command is split at spaces outside quotes, and no shell sees it. The path takes
/// the place of the word `{}`, or else comes last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct External {
    name: String,
    words: Vec<String>,
}

/// What a program answered.
pub(crate) struct Reply {
    claims: Claims,
    pub(crate) seconds: f64,
}

impl FromStr for External {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, command) = text.split_once('=').ok_or("expected NAME=COMMAND")?;
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)) {
            return Err("a name has only letters, digits, -, _ and .".to_owned());
        } else if name.parse::<Backend>().is_ok()
            || Plan::default().checks().chain([CERTIFICATE]).any(|check| check == name)
        {
            return Err(format!("the name {name} is taken by a built-in method"));
        }
        let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
        for character in command.chars() {
            match (quote, character) {
                (Some(open), _) if character == open => quote = None,
                (None, '"' | '\'') => (quote, word) = (Some(character), word.or(Some(String::new()))),
                (None, _) if character.is_whitespace() => words.extend(word.take()),
                _ => word.get_or_insert_default().push(character),
            }
        }
        words.extend(word);
        match quote {
            Some(open) => Err(format!("the quote {open} is not closed")),
            None if words.is_empty() => Err("the command is empty".to_owned()),
            None => Ok(External { name: name.to_owned(), words }),
        }
    }
}

impl External {
    /// Its column in a report.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The program and its arguments.
    pub fn command(&self) -> &[String] {
        &self.words
    }

    /// Whether there is such a program, so that a slip of the keyboard can be told from a crash.
    pub fn exists(&self) -> bool {
        let program = Path::new(&self.words[0]);
        let is_file = |path: &Path| path.is_file() || path.with_extension(std::env::consts::EXE_EXTENSION).is_file();
        let folders = std::env::var_os("PATH").unwrap_or_default();
        match program.components().count() {
            1 => std::env::split_paths(&folders).any(|folder| is_file(&folder.join(program))),
            _ => is_file(program),
        }
    }

    /// Asks about the problem in a case file.
    pub(crate) fn ask_about(&self, case: &Path, plan: &Plan) -> Result<Reply, String> {
        let text = Disk.read_text(case).map_err(|error| error.to_string())?;
        let mut problem = serde_json::from_str(&text).map_err(|error| format!("the case cannot be read: {error}"))?;
        anchor_files(&mut problem, case.parent().unwrap_or(Path::new("")));
        self.ask(problem, plan)
    }

    /// The error says how the program failed.
    pub(crate) fn ask(&self, mut problem: Value, plan: &Plan) -> Result<Reply, String> {
        if let Some(fields) = problem.as_object_mut() {
            fields.retain(|key, _| !HIDDEN.contains(&key.as_str()));
        }
        let start = Instant::now();
        let printed = self.printed(&problem, plan.timeout.unwrap_or(TIMEOUT), &plan.interrupt);
        let printed = printed.map_err(|error| error.to_string())?;
        // Libraries chatter on standard output, so the answer may also be a line among others.
        let mut objects = [&*printed].into_iter().chain(printed.lines().rev()).flat_map(serde_json::from_str::<Value>);
        let reply =
            objects.find(|each| each["summary"].is_object()).ok_or("it printed no JSON object with a summary")?;
        let entries = reply["summary"].as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let summary = entries.map(|(key, value)| (key.clone(), normalized(key, value))).collect();
        let status = if reply["status"] == "partial" { Status::Partial } else { Status::Unverified };
        let seconds = reply["seconds"].as_f64().unwrap_or(start.elapsed().as_secs_f64());
        Ok(Reply { claims: Claims { status, summary, points: Vec::new() }, seconds })
    }

    /// Its output goes to files, so that neither a full pipe nor one that a child of its own holds open can block us.
    fn printed(&self, problem: &Value, timeout: Duration, interrupt: &AtomicBool) -> io::Result<String> {
        let folder = tempfile::tempdir()?;
        let [input, out, err] = ["problem.json", "out", "err"].map(|name| folder.path().join(name));
        fs::write(&input, problem.to_string())?;
        let mut command = Command::new(&self.words[0]);
        command.args(self.words[1..].iter().map(|word| if word == "{}" { &input } else { Path::new(word) }));
        command.args((!self.words.iter().any(|word| word == "{}")).then_some(&input));
        command.stdin(Stdio::null()).stdout(File::create(&out)?).stderr(File::create(&err)?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(|error| io::Error::other(format!("it cannot be started: {error}")))?;
        let (mut running, start) = (Running(child), Instant::now());
        let status = loop {
            let status = running.0.try_wait()?;
            if out.metadata()?.len() + err.metadata()?.len() > MOST_OUTPUT {
                return Err(io::Error::other(format!("it printed more than {} MiB", MOST_OUTPUT >> 20)));
            } else if let Some(status) = status {
                break status;
            } else if start.elapsed() > timeout || interrupt.load(Ordering::Relaxed) {
                return Err(io::Error::other(format!("it gave no answer in {} s", timeout.as_secs_f64())));
            }
            std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_micros(200), Duration::from_millis(20)));
        };
        let text = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        // 3 is our own code for a partial answer, so that another build of verispline can take part.
        if !matches!(status.code(), Some(0 | 3)) {
            let complaints = text(&err)?.replace(&*input.to_string_lossy(), "problem.json");
            let last = complaints.lines().rfind(|line| !line.trim().is_empty());
            let last: String = last.iter().flat_map(|line| ": ".chars().chain(line.chars().take(200))).collect();
            return Err(io::Error::other(format!("it ended with {status}{last}")));
        }
        text(&out)
    }
}

/// A program that is ended, with all that it started, if it is still running when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            #[cfg(unix)]
            let _ = nix::sys::signal::killpg(nix::unistd::Pid::from_raw(self.0.id() as i32), nix::sys::signal::SIGKILL);
            let _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
}

impl Reply {
    /// Holds the entries that the program gives against those that are known.
    pub(crate) fn verdict(&self, known: &Map<String, Value>) -> (Verdict, String) {
        match self.claims.against_summary(known) {
            found if !found.is_empty() => (Verdict::Missed, found.join("; ")),
            _ if self.claims.status == Status::Partial => (Verdict::Undecided, "it says partial".to_owned()),
            _ if !self.claims.summary.keys().any(|key| known.contains_key(key)) => {
                (Verdict::Undecided, "its summary has no entry whose value is known".to_owned())
            }
            _ => (Verdict::Right, String::new()),
        }
    }
}

/// An entry as results write it: `2.0` as `2`, junctions in order, and a value as two strings.
fn normalized(key: &str, value: &Value) -> Value {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let whole = |value: &Value| parse_number(&text(value)).ok().filter(|n| n.is_integer())?.numer().to_i64();
    match (key, value) {
        ("value", Value::Array(ends)) => ends.iter().map(text).collect(),
        ("value", _) => vec![text(value); 2].into(),
        ("junctions", Value::Array(counts)) if counts.iter().all(|count| whole(count).is_some()) => {
            let mut counts: Vec<i64> = counts.iter().filter_map(whole).collect();
            counts.sort_unstable();
            counts.into()
        }
        _ => whole(value).map_or_else(|| value.clone(), Value::from),
    }
}

/// Makes the paths of a problem's shapes absolute, so that it can be read from anywhere, and gives them.
pub(crate) fn anchor_files(problem: &mut Value, folder: &Path) -> Vec<String> {
    let is_file = problem["type"].as_str().is_some_and(|kind| kind.trim().eq_ignore_ascii_case("file"));
    match problem {
        Value::Object(fields) if is_file => {
            let Some(Value::String(path)) = fields.get_mut("path") else { return Vec::new() };
            let joined = folder.join(path.replace('\\', "/"));
            *path = std::path::absolute(&joined).unwrap_or(joined).to_string_lossy().into_owned();
            vec![path.clone()]
        }
        Value::Object(fields) => fields.values_mut().flat_map(|each| anchor_files(each, folder)).collect(),
        Value::Array(items) => items.iter_mut().flat_map(|each| anchor_files(each, folder)).collect(),
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_split_without_a_shell() {
        let external: External = r#"mine=./k  'a b' "it's" '' $HOME;x=1"#.parse().unwrap();
        assert_eq!(external.command(), ["./k", "a b", "it's", "", "$HOME;x=1"]);
        for bad in ["mine", "=k", "mine=", "mine='k", "f64=k", "agreement=k", "certificate=k", "a b=k"] {
            assert!(bad.parse::<External>().is_err(), "{bad}");
        }
    }
}
