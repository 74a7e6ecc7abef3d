//! `verispline bench`.

use verispline_certify::Benchmark;

use super::cases::Cases;
use super::exhibits::Exhibits;
use super::machine::Machine;
use super::methods::{Methods, progress_bar};
use super::{Exit, Failure};

/// The built-in cases for the bare command: some easy, some that need many bits, and some that no precision decides.
const USUAL: &[&str] = &[
    "roots/chebyshev-20",
    "roots/wilkinson-20",
    "roots/mignotte-1e-20",
    "roots/mignotte-1e-60",
    "roots/conics-crossing-1e-30",
    "roots/chebyshev-grid-2d-8-7",
    "curves/trott",
    "curves/tiny-loop-1e-20",
    "singular/cusp",
    "intersect/curves-nine-crossings",
    "intersect/curves-dip-1e-25",
    "torus-sphere/generic-00",
    "torus-sphere/eight-far-larger-1e-40",
];

/// Time each backend and MPFR precision, and show what each one certifies
#[derive(clap::Args)]
#[command(after_help = "Without cases or filters, a small choice of the built-in corpus is timed.

Examples:
  verispline bench --report bench.html
  verispline bench --name roots/ --backend ball,mpfr:64,mpfr:256 --csv roots.csv
  verispline bench my-cases --repeats 9 --svg plots")]
pub(super) struct Bench {
    #[command(flatten)]
    cases: Cases,
    /// How often each backend solves each case
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    repeats: u16,
    /// Print all results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    exhibits: Exhibits,
    #[command(flatten)]
    methods: Methods,
}

impl Bench {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let corpus = self.cases.or_named(USUAL).corpus(false)?;
        self.exhibits.check(&[])?;
        let (mut plan, bar) = (self.methods.plan(&Benchmark::all_backends()), progress_bar(corpus.entries().len())?);
        // On one thread the times of the rungs add up to the time of the run.
        let benchmark = Machine::ONE_THREAD.run(|interrupt| {
            plan.interrupt = interrupt;
            plan.benchmark(&corpus, self.repeats.into(), |_| bar.inc(1))
        })?;
        bar.finish_and_clear();
        self.exhibits.publish(&benchmark.present(), self.json, benchmark.not_run() == 0)?;
        Ok(Exit::of_run(benchmark.failures(), benchmark.not_run()))
    }
}
