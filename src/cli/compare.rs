//! `verispline compare`.

use std::path::{Path, PathBuf};

use verispline_certify::{Comparison, Study};

use super::exhibits::{Exhibits, check_folder, write_all};
use super::machine::Machine;
use super::methods::{Externals, Methods, progress_bar};
use super::sharing::Sharing;
use super::{Exit, Failure, print};

/// Sweep a problem over its parameters, and show where each backend is right, undecided or wrong
#[derive(clap::Args)]
#[command(after_help = r#"Built-in studies:
  tangency  tiny-loop  villarceau  close-roots  far-offsets  torus-sphere-10000

Examples:
  verispline compare --report tangency.html
  verispline compare close-roots --show > mine.json
  verispline compare mine.json --csv mine.csv --svg plots --save-failures cases
  verispline compare villarceau --external "occt=python bench/peers/occt.py"
  verispline compare mine.json --shard 2/3 --journal 2.jsonl"#)]
pub(super) struct Compare {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "tangency")]
    study: PathBuf,
    /// Print the built-in study's file, to begin one of your own from it
    #[arg(long)]
    show: bool,
    /// Decides all that is random [default: the study's, or 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print all results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    findings: Findings,
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    externals: Externals,
    #[command(flatten)]
    sharing: Sharing,
    #[command(flatten)]
    machine: Machine,
}

/// What to do with a comparison.
#[derive(clap::Args)]
pub(super) struct Findings {
    #[command(flatten)]
    exhibits: Exhibits,
    /// Save each problem on which a method is wrong or fails into this folder, as a corpus case
    #[arg(long, value_name = "DIR")]
    save_failures: Option<PathBuf>,
    /// Save those that a method leaves undecided too
    #[arg(long, requires = "save_failures")]
    with_undecided: bool,
}

impl Compare {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let built_in = Study::BUILT_IN.iter().find(|(name, _)| self.study == Path::new(name));
        let names = || Study::BUILT_IN.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        let mut study = match built_in {
            Some((_, text)) if self.show => return print(text.trim_end()).map(|()| Exit::Finished),
            Some((name, text)) if !self.study.is_file() => Study::from_json(name, text, Path::new(""))?,
            _ if self.show => return Err(format!("--show takes a built-in study: {}", names()).into()),
            _ if self.study.exists() || self.study == Path::new("-") => Study::read(&self.study)?,
            _ => {
                return Err(
                    format!("{}: neither a file nor a built-in study ({})", self.study.display(), names()).into()
                );
            }
        };
        study.seed = self.seed.unwrap_or(study.seed);
        let (mut plan, share) = (self.methods.plan(&study.backends), self.sharing.share());
        plan.externals = self.externals.checked()?;
        self.findings.check(&[self.study.clone()].into_iter().chain(share.journal.clone()).collect::<Vec<_>>())?;
        study.problem(0)?;
        if let Some(exit) = self.sharing.submit()? {
            return Ok(exit);
        }
        let bar = progress_bar(share.shard.items(study.size()).len())?;
        let comparison = self.machine.run(|interrupt| {
            plan.interrupt = interrupt;
            plan.compare(&study, &share, || bar.inc(1))
        })?;
        bar.finish_and_clear();
        self.findings.publish(&comparison?, self.json)
    }
}

impl Findings {
    pub(super) fn is_any(&self) -> bool {
        self.exhibits.is_any() || self.save_failures.is_some()
    }

    pub(super) fn check(&self, kept: &[PathBuf]) -> Result<(), Failure> {
        self.exhibits.check(kept)?;
        self.save_failures.iter().try_for_each(|folder| check_folder(folder))
    }

    pub(super) fn publish(&self, comparison: &Comparison, json: bool) -> Result<Exit, Failure> {
        self.exhibits.publish(&comparison.present(), json, comparison.not_run() == 0)?;
        if let Some(folder) = &self.save_failures {
            let cases = comparison.cases(self.with_undecided)?;
            write_all(folder, &cases)?;
            if !json {
                print(format!("cases saved in {}: {}", folder.display(), cases.len()))?;
            }
        }
        Ok(Exit::of_run(comparison.failures(), comparison.not_run()))
    }
}
