//! `verispline run`, `solve` and `intersect`.

use std::path::PathBuf;
use std::time::Duration;

use verispline::{Backend, InputError, Limits, Query, Rational, Statements, Status};
use verispline_formats::{Draft, Unread};

use super::machine::{Machine, parse_seconds, parse_work};
use super::outputs::Outputs;
use super::pictures::Pictures;
use super::reading::read_within;
use super::{Exit, Failure, certificates, print};

/// Answer the problem in a JSON file
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  verispline run corpus/curves/trott.json
  verispline run corpus/torus-sphere/villarceau.json --backend exact --json
  echo '{"op": "solve", "variables": ["x"], "domain": [[0, 2]], "equations": ["x^2 = 2"]}' | verispline run -"#)]
pub(super) struct Run {
    /// The problem file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// Solve polynomial equations and inequalities in a box
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  verispline solve "x^2 + y^2 = 1" "x = y" --box -1:1
  verispline solve "y^2 = x^3 - x" "y >= 0" --box x=-2:2 --box y=-3:3
  verispline solve "x^2 = 2" --box 0:2 --tolerance 1e-50"#)]
pub(super) struct Solve {
    /// Equations such as "x^2 + y^2 = 1", and inequalities such as "0 < x <= y"
    #[arg(required = true, value_name = "STATEMENT")]
    statements: Vec<String>,
    /// LO:HI for every variable, or NAME=LO:HI for one; may be repeated
    #[arg(long = "box", required = true, value_name = "RANGE")]
    ranges: Vec<String>,
    /// The variables, in the order of the result's boxes [default: the names used, sorted]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    variables: Vec<String>,
    #[command(flatten)]
    options: Options,
}

/// Intersect two shapes from STEP, IGES, .itd, .bpt or JSON files, or typed in
#[derive(clap::Args)]
#[command(after_help = "\
A shape is one of:
  part.stp                  the file's only shape, or else all its surfaces
  part.stp#3                by index, as `verispline inspect` lists it; also #0,2,5 and #4-11
  part.stp##274             by STEP entity; part.igs#D5 by IGES entity
  'teapot.json#spout-*'     by name, in which * stands for any text
  point:AT                  plane:POINT:NORMAL     sphere:CENTER:RADIUS
  cylinder:POINT:AXIS:RADIUS  cone:APEX:AXIS:SLOPE   torus:CENTER:AXIS:MAJOR:MINOR

Examples:
  verispline intersect part.stp#3 plane:0,0,0:0,0,1
  verispline intersect torus:0,0,0:0,0,1:3:1 sphere:4.1,0,0:0.1")]
pub(super) struct Intersect {
    /// One shape
    a: String,
    /// The other
    b: String,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
struct Options {
    /// auto, f64, interval, ball, mpfr:BITS or exact
    #[arg(long, value_name = "B", default_value = "auto")]
    backend: Backend,
    /// Print the whole result as JSON
    #[arg(long)]
    json: bool,
    /// The widest that a point's box may be, relative to coordinates above 1 [default: the file's, or 1e-9]
    #[arg(long, value_name = "WIDTH", value_parser = parse_tolerance)]
    tolerance: Option<Rational>,
    /// Prove the topology for every input whose numbers lie within this distance [default: the file's, or none]
    #[arg(long, value_name = "R", value_parser = parse_tolerance)]
    uncertainty: Option<Rational>,
    /// Stop with a partial result after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Stop with a partial result after this much work on a piece; a unit is about a nanosecond, and repeatable
    #[arg(long, value_name = "UNITS", value_parser = parse_work)]
    work: Option<u64>,
    /// Also write a proof of the summary, for `verispline check`
    #[arg(long, value_name = "OUT")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    pictures: Pictures,
}

impl Run {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let name = self.file.file_name().filter(|name| *name != "-").unwrap_or("standard input".as_ref());
        let draft = Draft::read(&self.file)?;
        self.options.answer(draft.op, &name.to_string_lossy(), Some(&self.file), move || draft.query())
    }
}

impl Solve {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let mut statements = Statements::new(&self.statements, &self.ranges);
        statements.variables = self.variables.iter().map(|name| name.trim().to_owned()).collect();
        self.options.answer("solve", &statements.texts.join(", "), None, move || Query::solve(&statements))
    }
}

impl Intersect {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let Intersect { a, b, options } = self;
        options.answer("intersect", &format!("{a} with {b}"), None, move || Query::intersect(&a, &b))
    }
}

impl Options {
    fn answer(
        self,
        op: &'static str,
        title: &str,
        file: Option<&PathBuf>,
        read: impl FnOnce() -> Result<Query, InputError> + Send + 'static,
    ) -> Result<Exit, Failure> {
        let mut outputs = Outputs::beside(file);
        self.pictures.claim(&mut outputs)?;
        self.certificate.iter().try_for_each(|path| certificates::claim(path, &mut outputs))?;
        let Some((mut query, deadline)) = read_within(self.timeout, read)? else {
            let unread = Unread { op, backend: self.backend };
            return if self.json { print(unread.to_json()) } else { print(unread) }.map(|()| Exit::Partial);
        };
        query.tolerance = self.tolerance.unwrap_or(query.tolerance);
        query.uncertainty = self.uncertainty.or(query.uncertainty);
        self.pictures.prepare(&mut query);
        let (outcome, limits) = self.machine.run(|interrupt| {
            let mut limits = Limits::default();
            (limits.deadline, limits.interrupt, limits.work) = (deadline, Some(interrupt), self.work);
            query.run(self.backend, limits.clone()).map(|outcome| (outcome, limits))
        })??;
        let printed = if self.json { print(outcome.to_json()) } else { print(&outcome) };
        self.pictures.write(title, &query, &outcome).and(printed)?;
        if let Some(path) = &self.certificate {
            return certificates::write(path, verispline_certify::certificate(&query, &outcome, &limits));
        }
        Ok(if outcome.answer.status == Status::Partial { Exit::Partial } else { Exit::Finished })
    }
}

fn parse_tolerance(text: &str) -> Result<Rational, String> {
    Some(verispline_formats::parse_number(text)?)
        .filter(Rational::is_positive)
        .ok_or("it must be above zero".to_owned())
}
