//! Shares a face's work between subdivision and exact algebra.
//!
//! Subdivision goes in stages, each down to a smaller size. When a stage grows costly, the oracle gets the cells with
//! which it began, and a budget. The two take turns with growing budgets, so the cheaper one decides.

use std::sync::Arc;

use super::cell::Cell;
use super::exact::{self, Decided};
use super::findings::{Findings, FoundVertex};
use super::job::{Job, Mode};
use super::search::{Outline, Search};
use crate::{Meter, Reason};

/// The work for one face when the caller sets none: a minute or two. It does not apply where the oracle is complete.
pub(crate) const DEFAULT_WORK: u64 = 100_000_000_000;

/// The `log_width` at which the cells of each stage stop.
const FLOORS: [i32; 12] = [-9, -16, -28, -48, -96, -192, -384, -768, -1536, -3072, -6144, -12288];

/// Cells that outlast this floor look degenerate. Doubles without an error bound go no further than the one before.
const DEGENERATE_FLOOR: i32 = -96;

/// The work of the first stage, and of a later one, after which the oracle gets its first turn; and its first budget.
const FIRST_STAGE_WORK: u64 = 2_000_000_000;
const LATER_STAGE_WORK: u64 = 20_000_000;
const ORACLE_WORK: u64 = 200_000_000;

/// The work after which the oracle first gets the face as two maps, and its budget as a multiple of the work so far.
const MAPS_WORK: u64 = 5_000_000;
const MAPS_SHARE: u64 = 16;

/// So many unsettled cells give the oracle a turn too.
const CROWD: usize = 512;

/// Without an oracle, a later stage is given up at this much work, and any stage at this many unsettled cells.
const LAST_WORK: u64 = 5_000_000_000;
const LAST_CROWD: usize = 20_000;

/// More unsettled cells than this are no simple tangency.
const STAR_CELLS: usize = 128;

const MAX_BYTES: usize = 256 << 20;

struct Escalation<'a> {
    job: &'a Job<'a>,
    allowance: u64,
    /// By the oracle, and by the stages that have ended.
    spent: u64,
    /// How often the oracle has had a turn.
    turns: u32,
    /// Why the oracle is of no use, once it is not.
    refusal: Option<Reason>,
    /// The work of subdivision after which the oracle next gets the face as two maps; `None` once that is of no use.
    maps_due: Option<u64>,
    /// By the stages that have ended.
    subdivided: u64,
}

/// Everything in `first`, which is the whole face.
pub(crate) fn settle(job: &Job, first: Cell) -> Findings {
    let mut findings = Escalation::new(job).run(first);
    if job.mode == Mode::Roots {
        admit_roots(job, &mut findings);
    }
    findings
}

/// Everything on a face that subdivision cannot begin on, for the given reason.
pub(crate) fn decide_whole(job: &Job, reason: Reason) -> Findings {
    let mut escalation = Escalation::new(job);
    let whole = Outline { spans: job.face().spans(), stops: Vec::new() };
    match job.run.options.limits.check().ok().and_then(|()| escalation.consult(None, u64::MAX)) {
        Some(Decided::Whole(findings) | Decided::Cells(findings)) => findings,
        None => Findings::undecided(whole.spans, escalation.blame(reason)),
    }
}

impl<'a> Escalation<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        let options = job.run.options;
        let is_complete = options.oracle.is_some() && job.face().dimension() <= 2;
        let allowance = options.limits.work.unwrap_or(if is_complete { u64::MAX } else { DEFAULT_WORK });
        Escalation { job, allowance, spent: 0, turns: 0, refusal: None, maps_due: Some(MAPS_WORK), subdivided: 0 }
    }

    fn has_oracle(&self) -> bool {
        self.job.run.options.oracle.is_some() && self.refusal.is_none()
    }

    fn run(mut self, first: Cell) -> Findings {
        let mut settled = Findings::default();
        let mut search = Search::new(vec![first], 0);
        let mut reason = Reason::Degenerate;
        for floor in FLOORS.into_iter().filter(|&floor| self.job.run.arithmetic.rigorous || floor > DEGENERATE_FLOOR) {
            let began = (floor != FLOORS[0]).then(|| unsettled(&search));
            search.floor = floor;
            let outcome = self.stage(&mut search, began.as_deref());
            self.subdivided = self.subdivided.saturating_add(search.work);
            self.spent = self.spent.saturating_add(std::mem::take(&mut search.work));
            settled.cells += std::mem::take(&mut search.findings.cells);
            match outcome {
                Ok(Some(decided)) => return decided.completing(settled),
                Ok(None) => settled.absorb(std::mem::take(&mut search.findings)),
                Err(stopped) => {
                    settled.absorb(std::mem::take(&mut search.findings));
                    reason = stopped;
                    break;
                }
            }
            if !(search.parked.is_empty() && search.stuck.is_empty())
                && floor != FLOORS[0]
                && let Some(decided) = self.consult_on_maps(ORACLE_WORK)
            {
                return decided.completing(settled);
            }
            self.take_stars(&mut search, &mut settled);
            std::mem::swap(&mut search.open, &mut search.parked);
            if search.open.is_empty() || (self.has_oracle() && !search.stuck.is_empty()) {
                break;
            }
            if floor <= DEGENERATE_FLOOR
                && let Some(decided) = self.consult(Some(&unsettled(&search)), self.turn_budget(0))
            {
                return decided.completing(settled);
            }
        }
        let rest = unsettled(&search);
        if !rest.is_empty()
            && self.job.run.options.limits.check().is_ok()
            && let Some(decided) = self.consult(Some(&rest), u64::MAX)
        {
            return decided.completing(settled);
        }
        let stuck = search.stuck.into_iter().map(|(outline, reason)| (outline.spans, self.blame(reason)));
        let left = search.open.into_iter().chain(search.parked).map(|cell| (cell.spans, self.blame(reason)));
        settled.undecided.extend(stuck.chain(left));
        settled
    }

    /// Runs one stage to its end, unless the oracle decides the cells with which it `began`.
    fn stage(&mut self, search: &mut Search, began: Option<&[Outline]>) -> Result<Option<Decided>, Reason> {
        let mut turn_work = if began.is_some() { LATER_STAGE_WORK.max(self.spent) } else { FIRST_STAGE_WORK };
        let mut turn_crowd = CROWD;
        while !search.open.is_empty() {
            self.job.run.options.limits.check()?;
            let crowd = search.parked.len() + search.stuck.len();
            if self.spent.saturating_add(search.work) > self.allowance || search.bytes() > MAX_BYTES {
                return Err(Reason::Work);
            }
            if !self.has_oracle() && (crowd > LAST_CROWD || (began.is_some() && search.work > LAST_WORK)) {
                return Err(Reason::Degenerate);
            }
            let work = self.subdivided.saturating_add(search.work);
            if self.maps_due.is_some_and(|due| work > due) {
                self.maps_due = Some(work.saturating_mul(4));
                if let Some(decided) = self.consult_on_maps(work.saturating_mul(MAPS_SHARE)) {
                    return Ok(Some(decided));
                }
            }
            if search.work > turn_work || crowd > turn_crowd {
                if let Some(decided) = self.consult(began, self.turn_budget(search.work)) {
                    return Ok(Some(decided));
                }
                (turn_work, turn_crowd) = (turn_work.max(search.work).saturating_mul(4), turn_crowd.max(crowd) * 4);
            }
            search.round(self.job);
        }
        Ok(None)
    }

    fn turn_budget(&self, stage_work: u64) -> u64 {
        ORACLE_WORK.saturating_mul(4u64.saturating_pow(self.turns)).max(stage_work)
    }

    /// Settles the cells at the end of a stage that hold a simple tangency. In two variables the oracle does that.
    fn take_stars(&self, search: &mut Search, settled: &mut Findings) {
        let job = self.job;
        let is_few = search.parked.len() + search.stuck.len() <= STAR_CELLS;
        let Some(oracle) = job.run.options.oracle.filter(|_| is_few && job.face().dimension() > 2) else { return };
        let mut stays = |cell: &Outline| {
            let is_tried = job.inequalities().is_empty() && job.run.options.limits.check().is_ok();
            is_tried.then(|| exact::decide_star(job, oracle, cell)).flatten().map(|star| settled.absorb(star)).is_none()
        };
        search.parked.retain(|cell| stays(&Outline::of(cell)));
        search.stuck.retain(|(cell, _)| stays(cell));
    }

    /// Gives the oracle a turn on the whole face as two maps.
    fn consult_on_maps(&mut self, budget: u64) -> Option<Decided> {
        let oracle = self.job.run.options.oracle.filter(|_| self.maps_due.is_some())?;
        let meter = self.meter(budget);
        let outcome = exact::decide_maps(self.job, oracle, &meter);
        self.spent = self.spent.saturating_add(meter.spent().min(budget));
        self.maps_due = self.maps_due.filter(|_| matches!(outcome, Err(Reason::Work)));
        outcome.ok().flatten()
    }

    fn meter(&self, budget: u64) -> Meter<'a> {
        Meter::new(&self.job.run.options.limits, budget.min(self.allowance.saturating_sub(self.spent)))
    }

    /// Gives the oracle a turn on some cells, or on the whole face.
    fn consult(&mut self, cells: Option<&[Outline]>, budget: u64) -> Option<Decided> {
        let oracle = self.job.run.options.oracle.filter(|_| self.refusal.is_none())?;
        if let Some(decided) = self.consult_on_maps(budget) {
            return Some(decided);
        }
        let meter = self.meter(budget);
        let outcome = exact::decide(self.job, oracle, cells, &meter);
        self.spent = self.spent.saturating_add(meter.spent().min(budget));
        self.turns += 1;
        self.refusal = outcome.as_ref().err().copied().filter(|reason| *reason != Reason::Work || budget == u64::MAX);
        outcome.ok()
    }

    /// The reason to report for a cell that subdivision left for the reason `own`.
    fn blame(&self, own: Reason) -> Reason {
        if let Some(reason) = self.job.run.options.limits.check().err().or(self.refusal) {
            return reason;
        }
        let is_surface = self.job.is_patch() && self.job.exact().equations.len() + 2 <= self.job.variables();
        if is_surface && own != Reason::Work { Reason::Dimension } else { own }
    }
}

fn unsettled(search: &Search) -> Vec<Outline> {
    let cells = search.open.iter().chain(&search.parked).map(Outline::of);
    search.stuck.iter().map(|(outline, _)| outline.clone()).chain(cells).collect()
}

/// Drops repeats, which two cells that share a wall's root make, and tests the roots against the inequalities.
fn admit_roots(job: &Job, findings: &mut Findings) {
    let mut kept: Vec<FoundVertex> = Vec::with_capacity(findings.vertices.len());
    for mut vertex in std::mem::take(&mut findings.vertices) {
        let sighting = &vertex.sighting;
        if !Arc::ptr_eq(&sighting.point.source, &job.source) && kept.iter().any(|old| old.sighting.is_same(sighting)) {
            continue;
        }
        let inequalities = if findings.is_infinite { &[] } else { job.inequalities() };
        let mut failure = None;
        for (index, inequality) in inequalities.iter().enumerate() {
            match sighting.point.sign(job, index) {
                Ok(sign) => vertex.included &= inequality.admits(sign),
                Err(reason) => failure = Some(reason),
            }
        }
        match failure.filter(|_| vertex.included) {
            Some(reason) => findings.undecided.push((vertex.sighting.spans, reason)),
            None => kept.push(vertex),
        }
    }
    findings.vertices = kept;
}
