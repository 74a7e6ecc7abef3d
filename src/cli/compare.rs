//! `verispline compare`.

use std::path::{Path, PathBuf};

use verispline_certify::Study;

use super::batch::Batch;
use super::findings::Findings;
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
    batch: Batch,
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
        let plan = self.batch.plan(&study.backends)?;
        self.findings.check(&[self.study.clone()].into_iter().chain(self.batch.journal()).collect::<Vec<_>>())?;
        study.problem(0)?;
        self.batch.run(
            plan,
            study.size(),
            |plan, share, bar| plan.compare(&study, share, || bar.inc(1)),
            |comparison| self.findings.publish(&comparison, self.json),
        )
    }
}
