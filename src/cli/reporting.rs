//! What `certify` and `merge` do with a report.

use std::path::PathBuf;

use verispline_certify::{Baseline, Report};

use super::outputs::{Outputs, unwritable, write};
use super::{Exit, Failure, print};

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
                write(path, &report.to_junit())?;
            }
            if let Some(path) = &self.save_baseline {
                Baseline::new(&report.records).write(path).map_err(|error| unwritable(path, error))?;
            }
        }
        Ok(Exit::of_run(report.failures(), report.not_run))
    }

    /// Refuses bad outputs before the run, and gives the baseline.
    pub(super) fn check(&self, journals: &[PathBuf]) -> Result<Option<Baseline>, Failure> {
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let mut outputs = Outputs::beside(journals);
        if let Some(path) = &self.save_baseline {
            outputs.claim_stored(path, |path| Ok(Baseline::read(path).map(drop)?))?;
        }
        outputs.keep(self.baseline.as_deref());
        self.junit.iter().try_for_each(|path| outputs.claim(path))?;
        Ok(baseline)
    }
}
