//! `verispline certify`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use verispline::Backend;
use verispline_certify::{Baseline, Corpus, Filter, Plan};
use verispline_formats::write_atomically;

use super::machine::{Machine, parse_seconds, parse_work};
use super::{Exit, Failure, print};

const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

/// Run cases with known answers on several backends, and compare
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline certify
  verispline certify --name torus-sphere/ --tag hard-precision --backend f64 --backend exact
  verispline certify my-cases --junit report.xml --save-baseline baseline.json
  verispline certify my-cases --baseline baseline.json")]
pub(super) struct Certify {
    /// Case files, or folders of them [default: the built-in corpus]
    #[arg(value_name = "DIR|FILE")]
    paths: Vec<PathBuf>,
    /// auto, f64, interval, ball, mpfr:BITS or exact; may be repeated [default: all, with mpfr:128]
    #[arg(long = "backend", value_name = "B", value_delimiter = ',')]
    backends: Vec<Backend>,
    /// Only cases with this tag; may be repeated
    #[arg(long = "tag", value_name = "TAG")]
    tags: Vec<String>,
    /// Leave out cases with this tag; may be repeated
    #[arg(long = "skip-tag", value_name = "TAG")]
    skipped_tags: Vec<String>,
    /// Only cases whose group/name contains this text; may be repeated
    #[arg(long = "name", value_name = "TEXT")]
    names: Vec<String>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// List the undecided cases too
    #[arg(long, conflicts_with = "json")]
    verbose: bool,
    /// Also write the report as JUnit XML
    #[arg(long, value_name = "OUT.xml")]
    junit: Option<PathBuf>,
    /// List what has become worse since this baseline, and fail on it
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Store this run's verdicts as a baseline
    #[arg(long, value_name = "OUT.json")]
    save_baseline: Option<PathBuf>,
    /// Leave out the checks by a second method
    #[arg(long)]
    no_cross_checks: bool,
    /// Work for each piece of a case, in units of about a nanosecond [default: much for auto, little for the others]
    #[arg(long, value_name = "UNITS", value_parser = parse_work)]
    work: Option<u64>,
    /// Time for each case on each backend; unlike --work, it makes verdicts depend on the machine
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    machine: Machine,
}

impl Certify {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let corpus = self.corpus()?;
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        self.check_outputs()?;
        // The bar draws itself only when standard error is a terminal.
        let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed} {wide_msg}")?.progress_chars("=> ");
        let bar = ProgressBar::new(corpus.entries().len() as u64).with_style(style);
        let mut report = self.machine.run(|interrupt| {
            let mut plan = self.plan();
            plan.interrupt = interrupt;
            plan.run(&corpus, |entry| {
                bar.set_message(entry.name.escape_debug().to_string());
                bar.inc(1);
            })
        })?;
        bar.finish_and_clear();
        let baseline_applies = baseline.as_ref().is_none_or(|baseline| baseline.covered(&report.records) > 0);
        report.regressions =
            baseline.filter(|_| baseline_applies).map(|baseline| baseline.regressions(&report.records));
        print(match (self.json, self.verbose) {
            (true, _) => report.to_json().to_string(),
            (_, true) => format!("{report:#}"),
            _ => report.to_string(),
        })?;
        // Part of a run must not replace the stored results of a whole one.
        if report.not_run == 0 {
            if !baseline_applies {
                return Err("the baseline has no verdict for any of these cases and backends".into());
            }
            if let Some(path) = &self.junit {
                write_atomically(path, report.to_junit().as_bytes()).map_err(|error| unwritable(path, error))?;
            }
            if let Some(path) = &self.save_baseline {
                Baseline::new(&report.records).write(path).map_err(|error| unwritable(path, error))?;
            }
        }
        Ok(match (report.failures(), report.not_run) {
            (0, 0) => Exit::Finished,
            (0, _) => Exit::Partial,
            _ => Exit::Disagreement,
        })
    }

    fn corpus(&self) -> Result<Corpus, Failure> {
        let corpus = if self.paths.is_empty() { Corpus::embedded(BUILT_IN) } else { Corpus::read(&self.paths) };
        let mut corpus =
            corpus.map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\nerror: "))?;
        let found = corpus.entries().len();
        let mut filter = Filter::default();
        (filter.tags, filter.skipped_tags, filter.names) =
            (self.tags.clone(), self.skipped_tags.clone(), self.names.clone());
        corpus.retain(&filter);
        match (found, corpus.entries().len()) {
            (0, _) => Err("there is no case in the given files and folders".into()),
            (_, 0) => Err(format!("no case passes the filters, of {found} found").into()),
            _ => Ok(corpus),
        }
    }

    fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        (plan.work, plan.timeout) = (self.work, self.timeout);
        if !self.backends.is_empty() {
            plan.backends = self.backends.clone();
            plan.backends.sort();
            plan.backends.dedup();
        }
        if self.no_cross_checks {
            plan.cross_checks.clear();
        }
        plan
    }

    /// Refuses, before the run, an output that has no folder or would replace something else, such as a case.
    fn check_outputs(&self) -> Result<(), Failure> {
        let filled = |path: &&Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        for path in self.junit.iter().chain(&self.save_baseline) {
            if path.is_dir() || !std::path::absolute(path)?.parent().is_some_and(Path::is_dir) {
                return Err(unwritable(path, "it must name a file in a folder that exists"));
            }
        }
        if let Some(path) = self.junit.as_deref().filter(filled)
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        {
            return Err(unwritable(path, "XML would replace this JSON file"));
        }
        if let Some(path) = self.save_baseline.as_deref().filter(filled) {
            Baseline::read(path).map_err(|error| format!("{error}; it is not replaced"))?;
        }
        Ok(())
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("{}: cannot be written: {cause}", path.display()).into()
}
