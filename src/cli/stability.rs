//! `verispline stability`.

use std::path::PathBuf;
use std::time::Duration;

use verispline::{Limits, Margin};
use verispline_formats::Draft;

use super::machine::{Machine, parse_seconds, parse_work};
use super::reading::read_within;
use super::{Exit, Failure, print, warn};

/// Search for the largest uncertainty of a problem's numbers under which its topology is proved to hold
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline stability corpus/curves/trott.json
  verispline run corpus/curves/trott.json --uncertainty 1e-6")]
pub(super) struct Stability {
    /// A problem file with the op solve or intersect, or - for standard input
    file: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Stop after this long, with the largest uncertainty proved so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Work for each piece in each attempt, in units of about a nanosecond [default: 1e9]
    #[arg(long, value_name = "UNITS", value_parser = parse_work)]
    work: Option<u64>,
    #[command(flatten)]
    machine: Machine,
}

impl Stability {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let draft = Draft::read(&self.file)?;
        let margin = match read_within(self.timeout, move || draft.query())? {
            Some((query, deadline)) => self.machine.run(|interrupt| {
                let mut limits = Limits::default();
                (limits.deadline, limits.interrupt, limits.work) = (deadline, Some(interrupt), self.work);
                query.margin(&limits)
            })??,
            None => {
                warn("the time ran out while the problem was being read");
                Margin::default()
            }
        };
        if self.json { print(margin.to_json()) } else { print(&margin) }?;
        Ok(if margin.proved.is_some() && !margin.was_stopped() { Exit::Finished } else { Exit::Partial })
    }
}
