//! What `compare` and `merge` do with a comparison.

use std::path::PathBuf;

use verispline_certify::Comparison;

use super::exhibits::Exhibits;
use super::outputs::{check_folder, write_all};
use super::{Exit, Failure, print};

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
