//! The commands and their exit codes.

mod batch;
mod bench;
mod cases;
mod certificates;
mod certify;
mod compare;
mod exhibits;
mod files;
mod findings;
mod machine;
mod merge;
mod methods;
mod outputs;
mod pictures;
mod query;
mod reading;
mod reference;
mod reporting;
mod sharing;
mod stability;
mod stress;

use std::error::Error;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use verispline::InputError;

const AFTER_HELP: &str = "\
Examples:
  verispline solve \"x^2 + y^2 = 1\" \"x = y\" --box -1:1
  verispline run problem.json --backend exact --json
  verispline inspect part.stp
  verispline intersect part.stp#3 plane:0,0,0:0,0,1
  verispline certify
  verispline compare --report study.html

Exit codes:
  0  finished: certified, or unverified under f64; for certify and check, everything agreed
  1  certify, check, compare, bench or stress found a disagreement
  2  bad input or usage
  3  partial: the result says what is undecided, and why; or there is no certificate";

/// Proved roots, curves and intersections for freeform geometry.
#[derive(Parser)]
#[command(name = "verispline", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(query::Solve),
    Run(query::Run),
    Intersect(query::Intersect),
    Inspect(files::Inspect),
    #[command(visible_alias = "build")]
    Convert(files::Convert),
    Certify(certify::Certify),
    Compare(compare::Compare),
    Bench(bench::Bench),
    Stability(stability::Stability),
    Stress(stress::Stress),
    Merge(merge::Merge),
    Check(certificates::Check),
    Schema(reference::Schema),
    Completions(reference::Completions),
}

#[derive(Clone, Copy)]
enum Exit {
    Finished = 0,
    Disagreement = 1,
    BadInput = 2,
    Partial = 3,
}

impl Exit {
    /// For a run of many problems, of which an interrupt may have left some out.
    fn of_run(failures: usize, not_run: usize) -> Exit {
        match (failures, not_run) {
            (0, 0) => Exit::Finished,
            (0, _) => Exit::Partial,
            _ => Exit::Disagreement,
        }
    }
}

type Failure = Box<dyn Error + Send + Sync>;

/// Several errors as one, each on a line.
fn joined(errors: Vec<InputError>) -> String {
    errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\nerror: ")
}

pub(crate) fn main() -> ExitCode {
    let result = match Arguments::parse_from(arguments()).command {
        Command::Solve(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Intersect(command) => command.execute(),
        Command::Inspect(command) => command.execute(),
        Command::Convert(command) => command.execute(),
        Command::Certify(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Bench(command) => command.execute(),
        Command::Stability(command) => command.execute(),
        Command::Stress(command) => command.execute(),
        Command::Merge(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Schema(command) => command.execute(),
        Command::Completions(command) => command.execute(),
    };
    let exit = result.unwrap_or_else(|error| {
        warn(format_args!("error: {error}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

/// The arguments, with a space before those of `solve` that begin with a minus sign, as `-x^2 + 2` and `-1:1` do, so
/// that they are not taken for short options. Letting them all begin with hyphens would swallow the long options too.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if let [_, command, rest @ ..] = &mut arguments[..]
        && command == "solve"
    {
        for argument in rest {
            if let Some(text) =
                argument.to_str().filter(|text| text.starts_with('-') && !text.starts_with("--") && *text != "-h")
            {
                *argument = format!(" {text}").into();
            }
        }
    }
    arguments
}

/// Prints a line. A reader that has stopped listening, as `head` does, is no error.
fn print(text: impl Display) -> Result<(), Failure> {
    print_all([text])
}

/// Prints lines for as long as the reader listens.
fn print_all(lines: impl IntoIterator<Item = impl Display>) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match lines.into_iter().try_for_each(|line| writeln!(out, "{line}")).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot print: {error}").into()),
        _ => Ok(()),
    }
}

/// Prints a line to standard error. With that closed, the exit code is all that can be said.
fn warn(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}
