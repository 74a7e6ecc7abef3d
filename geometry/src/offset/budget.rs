//! The account of the work on a sheet.

use std::sync::atomic::{AtomicU64, Ordering};

use verispline_kernel::{Limits, Reason};

use super::pair::Referee;
use super::sheet::Sheet;
use crate::Settings;

/// What one enclosure of a clearance costs, in the units of [`Limits::work`].
const UNIT_COST: u64 = 2000;

/// The number of clearances that may be enclosed.
pub(super) struct Budget<'a> {
    limits: &'a Limits,
    pub(super) allowance: u64,
    spent: AtomicU64,
}

impl<'a> Budget<'a> {
    pub(super) fn new(sheet: &Sheet, settings: &'a Settings) -> Self {
        let (limits, tiles) = (&settings.limits, sheet.tiles.len() as u64);
        let usual = if sheet.parameters == 1 { 150_000 + 10_000 * tiles } else { 4_000_000 + 200_000 * tiles.min(200) };
        let given = limits.work.map_or(usual, |work| (work / UNIT_COST).saturating_mul(tiles));
        // What a curve needs beyond the usual is a tie, and more work serves exact algebra better.
        let has_referee = sheet.parameters == 1 && Referee::new(settings).is_some();
        Budget { limits, allowance: if has_referee { given.min(usual) } else { given }, spent: AtomicU64::new(0) }
    }

    pub(super) fn share(&self, allowance: u64) -> Budget<'a> {
        Budget { limits: self.limits, allowance, spent: AtomicU64::new(0) }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub(super) fn charge(&self, cost: u64) {
        self.spent.fetch_add(cost, Ordering::Relaxed);
    }

    /// Whether there is time left, whatever the work.
    pub(super) fn is_live(&self) -> bool {
        self.limits.check().is_ok()
    }

    pub(super) fn check(&self) -> Result<(), Reason> {
        self.limits.check()?;
        if self.spent() > self.allowance { Err(Reason::Work) } else { Ok(()) }
    }
}
