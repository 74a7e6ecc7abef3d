//! `verispline certify`.

use super::batch::Batch;
use super::cases::Cases;
use super::reporting::Reporting;
use super::{Exit, Failure};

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
    batch: Batch,
}

impl Certify {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let mut plan = self.batch.plan(&[])?;
        plan.certificates = self.check;
        if self.no_cross_checks {
            plan.cross_checks.clear();
        }
        let corpus = self.cases.corpus(!plan.externals.is_empty())?;
        let baseline = self.reporting.check(self.batch.journal().as_slice())?;
        self.batch.run(
            plan,
            corpus.entries().len(),
            |plan, share, bar| {
                plan.run_share(&corpus, share, |entry| {
                    bar.set_message(entry.name.escape_debug().to_string());
                    bar.inc(1);
                })
            },
            |report| self.reporting.publish(report, baseline, self.json),
        )
    }
}
