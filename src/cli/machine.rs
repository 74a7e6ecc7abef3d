//! Threads, time and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::Failure;

/// Subdivision may recurse once for each bit of precision. Untouched stack costs no memory.
pub(super) const STACK_BYTES: usize = 64 << 20;

#[derive(clap::Args)]
pub(super) struct Machine {
    /// Threads to use; the result does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Machine {
    pub(super) const ONE_THREAD: Machine = Machine { threads: Some(1) };

    /// Runs `job` on a pool of threads, with a flag that Ctrl-C sets. A second Ctrl-C ends the process.
    pub(super) fn run<T: Send>(&self, job: impl FnOnce(Arc<AtomicBool>) -> T + Send) -> Result<T, Failure> {
        let interrupt = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&interrupt);
        ctrlc::set_handler(move || {
            if flag.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        })?;
        let threads = self.threads.map_or(0, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build()?;
        Ok(pool.install(|| job(interrupt)))
    }
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = verispline_formats::parse_number(text)?.to_f64().min(f64::from(u32::MAX));
    Duration::try_from_secs_f64(seconds).map_err(|_| "a time cannot be negative".to_owned())
}

pub(super) fn parse_work(text: &str) -> Result<u64, String> {
    let units = verispline_formats::parse_number(text)?;
    units
        .numer()
        .to_u64()
        .filter(|_| units.is_integer())
        .ok_or_else(|| "expected a whole number such as 1e9".to_owned())
}
