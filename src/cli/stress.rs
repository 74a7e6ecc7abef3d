//! `verispline stress`.

use std::path::PathBuf;

use verispline::Backend;

use super::machine::Machine;
use super::methods::{Methods, progress_bar};
use super::outputs::check_folder;
use super::{Exit, Failure, print, print_all};

/// Hunt for a wrong proof among random problems with planted answers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline stress --seed 1
  verispline stress --seed 1 --first 50000 --count 50000 --journal second-half.jsonl
  verispline stress --seed 1 --first 17 --count 1 --show > case.json")]
#[command(mut_arg("backends", |backends| backends.help("auto, interval, ball, mpfr:BITS, exact or f64; may be repeated [default: all but f64]")))]
pub(super) struct Stress {
    /// Decides the problems
    #[arg(long, value_name = "S")]
    seed: u64,
    /// How many problems to run
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: u32,
    /// The number of the first problem
    #[arg(long, value_name = "I", default_value_t = 0)]
    first: u32,
    /// Save each failure into this folder, as a corpus case
    #[arg(long, value_name = "DIR", default_value = "stress-failures")]
    save_failures: PathBuf,
    /// Append each result to this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    /// Print the problems as cases, one on each line, and run nothing
    #[arg(long, conflicts_with_all = ["journal", "save_failures"])]
    show: bool,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    machine: Machine,
}

impl Stress {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let mut stress = verispline_certify::Stress::new(self.seed, self.count);
        (stress.first, stress.journal) = (self.first, self.journal);
        if self.show {
            return print_all((0..self.count as usize).map(|offset| stress.case(offset))).map(|()| Exit::Finished);
        }
        check_folder(&self.save_failures)?;
        stress.folder = Some(self.save_failures);
        let rigorous: Vec<Backend> = Backend::ALL.iter().copied().filter(|backend| backend.is_rigorous()).collect();
        let (mut plan, bar) = (self.methods.plan(&rigorous), progress_bar(self.count as usize)?);
        plan.cross_checks.clear();
        let hunt = self.machine.run(|interrupt| {
            plan.interrupt = interrupt;
            plan.stress(&stress, || bar.inc(1))
        })?;
        bar.finish_and_clear();
        let hunt = hunt?;
        if self.json { print(hunt.to_json()) } else { print(&hunt) }?;
        Ok(Exit::of_run(hunt.failures(), hunt.not_run()))
    }
}
