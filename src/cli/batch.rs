//! The options that `certify` and `compare` share.

use std::path::PathBuf;

use indicatif::ProgressBar;
use verispline::{Backend, InputError};
use verispline_certify::{External, Plan, Share};

use super::machine::Machine;
use super::methods::{Methods, progress_bar};
use super::sharing::Sharing;
use super::{Exit, Failure};

#[derive(clap::Args)]
pub(super) struct Batch {
    #[command(flatten)]
    methods: Methods,
    /// Also run this program, without a shell: it gets a problem file's path and prints {"summary": ...}; may be repeated
    #[arg(long = "external", value_name = "NAME=COMMAND")]
    externals: Vec<External>,
    #[command(flatten)]
    sharing: Sharing,
    #[command(flatten)]
    machine: Machine,
}

impl Batch {
    /// `usual` are the backends for when none is given.
    pub(super) fn plan(&self, usual: &[Backend]) -> Result<Plan, Failure> {
        for (index, program) in self.externals.iter().enumerate() {
            let name = program.name();
            if self.externals[..index].iter().any(|other| other.name() == name) {
                return Err(format!("--external {name}: this name is given twice").into());
            } else if !program.exists() {
                return Err(format!("--external {name}: there is no program {:?}", program.command()[0]).into());
            }
        }
        let mut plan = self.methods.plan(usual);
        plan.externals = self.externals.clone();
        Ok(plan)
    }

    pub(super) fn journal(&self) -> Option<PathBuf> {
        self.sharing.share().journal
    }

    /// Runs its share of `total` problems and publishes the result, or else hands the whole command to Slurm.
    pub(super) fn run<T: Send>(
        &self,
        mut plan: Plan,
        total: usize,
        job: impl FnOnce(&Plan, &Share, &ProgressBar) -> Result<T, InputError> + Send,
        publish: impl FnOnce(T) -> Result<Exit, Failure>,
    ) -> Result<Exit, Failure> {
        if let Some(exit) = self.sharing.submit()? {
            return Ok(exit);
        }
        let share = self.sharing.share();
        let bar = progress_bar(share.shard.items(total).len())?;
        let result = self.machine.run(|interrupt| {
            plan.interrupt = interrupt;
            job(&plan, &share, &bar)
        })?;
        bar.finish_and_clear();
        publish(result?)
    }
}
