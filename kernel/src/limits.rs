//! When to give up, and why.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use crate::{Integer, Profile, Rational, Rung};

/// Why a part of the domain is undecided.
///
/// ```
/// # use verispline_kernel::*;
/// assert_eq!(Reason::Time.name(), "time");
/// assert_eq!(Reason::Time.to_string(), "the time ran out");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The deadline passed.
    Time,
    /// The caller asked to stop.
    Interrupted,
    /// The work limit was reached, or one of the fixed limits on memory.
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
            Reason::Work => "the limit on work or memory was reached",
            Reason::Precision => "rounding errors of this backend hide the answer",
            Reason::Degenerate => "a singular point or an exact coincidence, which this backend could not decide",
            Reason::Dimension => "the solutions may form a surface, whose topology is only found in two variables",
        })
    }
}

/// Bounds on one run. The default has none but the solver's own.
///
/// ```
/// # use verispline_kernel::*;
/// use std::time::{Duration, Instant};
///
/// let mut limits = Limits::default();
/// limits.deadline = Some(Instant::now() + Duration::from_secs(3600));
/// assert_eq!(limits.check(), Ok(()));
/// limits.interrupt = Some(std::sync::Arc::new(true.into()));
/// assert_eq!(limits.check(), Err(Reason::Interrupted));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// Stop at this moment.
    pub deadline: Option<Instant>,
    /// Stop once this is set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Work allowed for each polynomial piece, in operations of about a nanosecond each. Unlike a deadline, it is
    /// repeatable, though not from one release to the next.
    pub work: Option<u64>,
    /// Where to record the time of the dearer steps.
    #[doc(hidden)]
    pub profile: Option<Arc<Profile>>,
}

impl Limits {
    #[cfg(test)]
    pub(crate) fn expired() -> Limits {
        Limits { deadline: Some(Instant::now()), ..Limits::default() }
    }

    /// Runs a step, and adds its time to the profile if there is one.
    #[doc(hidden)]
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
            self.poll()
        } else {
            Ok(())
        }
    }

    /// Runs a step that nothing may stop.
    pub(crate) fn unlimited<T>(step: impl FnOnce(&Meter) -> Result<T, Reason>) -> T {
        step(&Meter::new(&Limits::default(), u64::MAX)).expect("only the meter fails")
    }

    /// Reads the clock.
    pub(crate) fn poll(&self) -> Result<(), Reason> {
        self.limits.check()
    }

    /// Reads the clock if `value` is so long that one operation on it takes longer than that.
    #[inline]
    pub fn poll_if_long(&self, value: &Integer) -> Result<(), Reason> {
        if value.capacity() > 1 << 14 { self.poll() } else { Ok(()) }
    }

    /// The same for either part of a fraction.
    pub(crate) fn poll_if_tall(&self, value: &Rational) -> Result<(), Reason> {
        self.poll_if_long(value.numer()).and_then(|()| self.poll_if_long(value.denom()))
    }

    /// The work recorded so far.
    pub fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }
}
