//! Where a run spends its time.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// A step that is dearer than subdivision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rung {
    /// A cell's coefficients are computed anew from the exact input.
    Recomputation,
    /// Exact algebra decides.
    Algebra,
}

/// The time spent on each [`Rung`], summed over all threads. It has no effect on a result.
#[derive(Debug, Default)]
pub struct Profile {
    nanoseconds: [AtomicU64; 2],
}

impl Profile {
    /// The time so far.
    pub fn spent(&self, rung: Rung) -> Duration {
        Duration::from_nanos(self.nanoseconds[rung as usize].load(Ordering::Relaxed))
    }

    pub(crate) fn add(&self, rung: Rung, since: Instant) {
        self.nanoseconds[rung as usize].fetch_add(since.elapsed().as_nanos() as u64, Ordering::Relaxed);
    }
}
