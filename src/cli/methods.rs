//! Which methods to run, and within what limits.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use verispline::Backend;
use verispline_certify::Plan;

use super::Failure;
use super::machine::{parse_seconds, parse_work};

#[derive(clap::Args)]
pub(super) struct Methods {
    /// auto, f64, interval, ball, mpfr:BITS or exact; may be repeated [default: every kind]
    #[arg(long = "backend", value_name = "B", value_delimiter = ',')]
    backends: Vec<Backend>,
    /// Work for each piece of a problem, in units of about a nanosecond [default: much for auto, little for the others]
    #[arg(long, value_name = "UNITS", value_parser = parse_work)]
    work: Option<u64>,
    /// Time for each problem by each method; unlike --work, it makes verdicts depend on the machine
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

impl Methods {
    /// The backends are those that were given, or else the `usual` ones, or else the plan's own.
    pub(super) fn plan(&self, usual: &[Backend]) -> Plan {
        let mut plan = Plan::default();
        (plan.work, plan.timeout) = (self.work, self.timeout);
        if let Some(chosen) = [&self.backends[..], usual].into_iter().find(|backends| !backends.is_empty()) {
            plan.backends = chosen.to_vec();
            plan.backends.sort();
            plan.backends.dedup();
        }
        plan
    }
}

/// It draws itself only when standard error is a terminal.
pub(super) fn progress_bar(length: usize) -> Result<ProgressBar, Failure> {
    let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed} {wide_msg}")?.progress_chars("=> ");
    Ok(ProgressBar::new(length as u64).with_style(style))
}
