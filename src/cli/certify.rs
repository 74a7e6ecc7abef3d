//! `verispline certify`.

use std::path::{Path, PathBuf};

use verispline::InputError;
use verispline_certify::{Baseline, Corpus, Filter, Report};
use verispline_formats::write_atomically;

use super::machine::Machine;
use super::methods::{Externals, Methods, progress_bar};
use super::sharing::Sharing;
use super::{Exit, Failure, print};

const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

/// Run cases with known answers on several backends, and compare
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline certify
  verispline certify --name torus-sphere/ --tag hard-precision --backend f64 --backend exact
  verispline certify my-cases --junit report.xml --save-baseline baseline.json
  verispline certify my-cases --baseline baseline.json
  verispline certify --shard 2/3 --journal 2.jsonl")]
pub(super) struct Certify {
    #[command(flatten)]
    cases: Cases,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reporting: Reporting,
    /// Make and check a certificate for each case, and report the share that has one
    #[arg(long)]
    check: bool,
    /// Leave out the checks by a second method
    #[arg(long)]
    no_cross_checks: bool,
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    externals: Externals,
    #[command(flatten)]
    sharing: Sharing,
    #[command(flatten)]
    machine: Machine,
}

/// Which cases to run.
#[derive(clap::Args)]
pub(super) struct Cases {
    /// Case files, or folders of them [default: the built-in corpus]
    #[arg(value_name = "DIR|FILE")]
    paths: Vec<PathBuf>,
    /// Only cases with this tag; may be repeated
    #[arg(long = "tag", value_name = "TAG")]
    tags: Vec<String>,
    /// Leave out cases with this tag; may be repeated
    #[arg(long = "skip-tag", value_name = "TAG")]
    skipped_tags: Vec<String>,
    /// Only cases whose group/name contains this text; may be repeated
    #[arg(long = "name", value_name = "TEXT")]
    names: Vec<String>,
}

/// What to do with a report.
#[derive(clap::Args)]
pub(super) struct Reporting {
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
}

impl Certify {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let (mut plan, share) = (self.methods.plan(&[]), self.sharing.share());
        plan.externals = self.externals.checked()?;
        plan.certificates = self.check;
        if self.no_cross_checks {
            plan.cross_checks.clear();
        }
        let corpus = self.cases.corpus(!plan.externals.is_empty())?;
        let baseline = self.reporting.check(share.journal.as_slice())?;
        if let Some(exit) = self.sharing.submit()? {
            return Ok(exit);
        }
        let bar = progress_bar(share.shard.items(corpus.entries().len()).len())?;
        let report = self.machine.run(|interrupt| {
            plan.interrupt = interrupt;
            plan.run_share(&corpus, &share, |entry| {
                bar.set_message(entry.name.escape_debug().to_string());
                bar.inc(1);
            })
        })?;
        bar.finish_and_clear();
        self.reporting.publish(report?, baseline, self.json)
    }
}

impl Reporting {
    pub(super) fn is_any(&self) -> bool {
        self.verbose || self.junit.is_some() || self.baseline.is_some() || self.save_baseline.is_some()
    }

    pub(super) fn publish(&self, mut report: Report, baseline: Option<Baseline>, json: bool) -> Result<Exit, Failure> {
        let baseline_applies = baseline.as_ref().is_none_or(|baseline| baseline.covered(&report.records) > 0);
        report.regressions =
            baseline.filter(|_| baseline_applies).map(|baseline| baseline.regressions(&report.records));
        print(match (json, self.verbose) {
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
        Ok(Exit::of_run(report.failures(), report.not_run))
    }

    /// Refuses, before the run, an output that has no folder or would replace something else, such as a case.
    /// Gives the baseline.
    pub(super) fn check(&self, journals: &[PathBuf]) -> Result<Option<Baseline>, Failure> {
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let filled = |path: &&Path| path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        for path in self.junit.iter().chain(&self.save_baseline) {
            if path.is_dir() || !std::path::absolute(path)?.parent().is_some_and(Path::is_dir) {
                return Err(unwritable(path, "it must name a file in a folder that exists"));
            } else if journals.iter().any(|journal| std::path::absolute(journal).ok() == std::path::absolute(path).ok())
            {
                return Err(unwritable(path, "it is a journal"));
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
        Ok(baseline)
    }
}

impl Cases {
    /// Takes the built-in cases with these names, unless any choice was made.
    pub(super) fn or_named(mut self, names: &[&str]) -> Self {
        if self.paths.is_empty() && [&self.tags, &self.skipped_tags, &self.names].iter().all(|list| list.is_empty()) {
            self.names = names.iter().map(|name| (*name).to_owned()).collect();
        }
        self
    }

    /// With `on_disk`, the built-in cases become files that other programs can read.
    pub(super) fn corpus(&self, on_disk: bool) -> Result<Corpus, Failure> {
        let corpus = match (self.paths.is_empty(), on_disk) {
            (true, false) => Corpus::embedded(BUILT_IN),
            (true, true) => Corpus::unpacked(BUILT_IN),
            (false, _) => Corpus::read(&self.paths),
        };
        let mut corpus = corpus.map_err(joined)?;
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
}

pub(super) fn joined(errors: Vec<InputError>) -> String {
    errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\nerror: ")
}

pub(super) fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("{}: cannot be written: {cause}", path.display()).into()
}
