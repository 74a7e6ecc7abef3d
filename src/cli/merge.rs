//! `verispline merge`.

use std::path::PathBuf;

use verispline_certify::Merged;

use super::findings::Findings;
use super::reporting::Reporting;
use super::{Exit, Failure, joined};

/// Join the journals of the shards of certify or compare into the result of one run
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline merge 1.jsonl 2.jsonl 3.jsonl --report study.html
  verispline merge shards/*.jsonl --junit report.xml")]
pub(super) struct Merge {
    /// One journal for each shard, in any order
    #[arg(required = true, value_name = "JOURNAL")]
    journals: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten, next_help_heading = "For compare")]
    findings: Findings,
    #[command(flatten, next_help_heading = "For certify")]
    reporting: Reporting,
}

impl Merge {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        match Merged::read(&self.journals).map_err(joined)? {
            Merged::Certify(report) if !self.findings.is_any() => {
                let baseline = self.reporting.check(&self.journals)?;
                self.reporting.publish(report, baseline, self.json)
            }
            Merged::Compare(comparison) if !self.reporting.is_any() => {
                self.findings.check(&self.journals)?;
                self.findings.publish(&comparison, self.json)
            }
            Merged::Certify(_) => Err("these are journals of certify, and an option is for those of compare".into()),
            _ => Err("these are journals of compare, and an option is for those of certify".into()),
        }
    }
}
