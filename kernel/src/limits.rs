//! When to give up, and why.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use crate::{Integer, Profile, Rung};

/// Why a part of the domain is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The deadline passed.
    Time,
    /// The caller asked to stop.
    Interrupted,
    /// The work limit was reached.
    Work,
    /// Rounding errors hide the answer.
    Precision,
    /// The solutions look singular, or coincide with something, and no available method decides that.
    Degenerate,
    /// The solutions may form a surface or more, whose topology is only found in two variables.
    Dimension,
    /// Some input within the given uncertainty may have another topology.
    Uncertainty,
}

impl Reason {
    /// The word for it in results.
    pub fn name(self) -> &'static str {
        match self {
            Reason::Time => "time",
            Reason::Interrupted => "interrupted",
            Reason::Work => "work",
            Reason::Precision => "precision",
            Reason::Degenerate => "degenerate",
            Reason::Dimension => "dimension",
            Reason::Uncertainty => "uncertainty",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Reason::Uncertainty => "the topology may change here within the uncertainty",
            Reason::Time => "the time ran out",
            Reason::Interrupted => "the run was interrupted",
            Reason::Work => "the work limit was reached",
            Reason::Precision => "rounding errors of this backend hide the answer",
            Reason::Degenerate => "a singular point or an exact coincidence, which this backend could not decide",
            Reason::Dimension => "the solutions may form a surface, whose topology is only found in two variables",
        })
    }
}

/// Bounds on one run. The default has none but the solver's own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Stop at this moment.
    pub deadline: Option<Instant>,
    /// Stop once this is set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Work allowed for each polynomial piece, in the units of [`Meter`]. Unlike a deadline, it is repeatable.
    pub work: Option<u64>,
    /// Where to record the time of the dearer steps.
    pub profile: Option<Arc<Profile>>,
}

impl Limits {
    /// Runs a step, and adds its time to the profile if there is one.
    pub fn timed<T>(&self, rung: Rung, step: impl FnOnce() -> T) -> T {
        let Some(profile) = &self.profile else { return step() };
        let start = Instant::now();
        let result = step();
        profile.add(rung, start);
        result
    }

    /// Fails once the deadline has passed or the interrupt is set.
    pub fn check(&self) -> Result<(), Reason> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Reason::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Reason::Time)
        } else {
            Ok(())
        }
    }
}

/// Counts work against an allowance. A unit is an operation count scaled to about a nanosecond, never a clock reading.
#[derive(Debug)]
pub struct Meter<'a> {
    limits: &'a Limits,
    allowance: u64,
    spent: AtomicU64,
}

impl<'a> Meter<'a> {
    /// The clock is read once in about this many units.
    const POLL_BITS: u32 = 16;

    /// A meter that fails past `allowance`, or when `limits` says to stop.
    pub fn new(limits: &'a Limits, allowance: u64) -> Self {
        Meter { limits, allowance, spent: AtomicU64::new(0) }
    }

    /// Records work that is about to be done.
    pub fn charge(&self, units: u64) -> Result<(), Reason> {
        let before = self.spent();
        let after = before.saturating_add(units);
        self.spent.fetch_add(after - before, Ordering::Relaxed);
        if after > self.allowance {
            Err(Reason::Work)
        } else if before >> Self::POLL_BITS != after >> Self::POLL_BITS {
            self.limits.check()
        } else {
            Ok(())
        }
    }

    /// Reads the clock if `value` is so long that one operation on it takes longer than that.
    pub(crate) fn poll_if_long(&self, value: &Integer) -> Result<(), Reason> {
        if value.capacity() > 1 << 14 { self.limits.check() } else { Ok(()) }
    }

    /// The work recorded so far.
    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }
}
