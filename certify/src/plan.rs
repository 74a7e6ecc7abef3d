//! Running a corpus.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use verispline_backends::Backend;
use verispline_formats::{Outcome, Query};
use verispline_geometry::Status;
use verispline_kernel::Limits;

use crate::expectation::Claims;
use crate::{Corpus, CrossCheck, Entry, Record, Report, Verdict, cross_check};

/// `auto` has to decide every case. The others may give up, and get what keeps the built-in corpus to a minute.
const AUTO_WORK: u64 = 20_000_000_000;
const OTHER_WORK: u64 = 100_000_000;

const AGREEMENT: &str = "agreement";

/// How to run a corpus. The default is every backend and every cross-check, each with its own work budget.
#[non_exhaustive]
pub struct Plan {
    /// The backends, each named once.
    pub backends: Vec<Backend>,
    /// The second methods.
    pub cross_checks: Vec<Box<dyn CrossCheck>>,
    /// One [`Limits::work`] for all methods, in place of their own.
    pub work: Option<u64>,
    /// The time for one case by one method. With it, verdicts depend on the machine.
    pub timeout: Option<Duration>,
    /// Once this is set, the report is closed with the cases that are finished.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Plan {
    fn default() -> Self {
        let (backends, cross_checks) = (Backend::ALL.to_vec(), cross_check::built_in());
        Plan { backends, cross_checks, work: None, timeout: None, interrupt: Arc::default() }
    }
}

/// An outcome with its claims, or why there is none.
type Attempt = Result<(Outcome, Claims), String>;

impl Plan {
    /// Runs the cases on the current rayon pool, and calls `progress` after each.
    pub fn run(&self, corpus: &Corpus, progress: impl Fn(&Entry) + Sync) -> Report {
        let stopped = || self.interrupt.load(Ordering::Relaxed);
        // Each thread takes cases from a counter. Were they jobs of the pool, a thread that waits inside one case could
        // steal another whole case, and spend the first one's time on it.
        let next = AtomicUsize::new(0);
        let take = || {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let entry = corpus.entries().get(index).filter(|_| !stopped())?;
            let records = Some(self.run_case(entry)).filter(|_| !stopped())?;
            progress(entry);
            Some((index, records))
        };
        let by_thread = rayon::broadcast(|_| std::iter::from_fn(take).collect::<Vec<_>>());
        let finished: BTreeMap<usize, Vec<Record>> = by_thread.into_iter().flatten().collect();
        let checks = [AGREEMENT].into_iter().chain(self.cross_checks.iter().map(|check| check.name()));
        let mut methods: Vec<String> = self.backends.iter().map(Backend::to_string).collect();
        methods.extend(checks.map(str::to_owned));
        methods.retain(|method| finished.values().flatten().any(|record| record.method == *method));
        let bare = |entry: &&Entry| entry.case.expect.is_empty() && entry.case.at.is_none();
        Report {
            cases: finished.len(),
            not_run: corpus.entries().len() - finished.len(),
            without_expect: corpus.entries().iter().filter(bare).count(),
            methods,
            records: finished.into_values().flatten().collect(),
            regressions: None,
        }
    }

    fn run_case(&self, entry: &Entry) -> Vec<Record> {
        let query = &entry.case.query;
        let work = |backend| if backend == Backend::Auto { AUTO_WORK } else { OTHER_WORK };
        let attempts: Vec<Attempt> = self.backends.iter().map(|&each| self.attempt(query, each, work(each))).collect();
        let proofs: Vec<_> = attempts.iter().flatten().filter(|(outcome, _)| outcome.backend.is_rigorous()).collect();
        let certified = proofs.iter().find(|(_, claims)| claims.status == Status::Certified);
        let mut records = Vec::new();
        for (&backend, attempt) in self.backends.iter().zip(&attempts) {
            let mut record = judge(entry, &backend.to_string(), attempt, |claims| {
                let found = claims.against_case(&entry.case);
                match certified {
                    Some((_, proof)) if found.is_empty() && !backend.is_rigorous() => {
                        claims.against_summary(&proof.summary)
                    }
                    _ => found,
                }
            });
            let must_decide = backend == Backend::Auto && !entry.case.may_be_undecided;
            record.fails |= must_decide && record.verdict == Verdict::Undecided;
            records.push(record);
        }
        if proofs.len() > 1 {
            records.push(agreement(entry, &proofs));
        }
        if let Some((outcome, proof)) = certified {
            for check in &self.cross_checks {
                let restated = guarded(|| Ok(check.restate(&query.problem, &outcome.answer)));
                let Some(restated) = restated.transpose() else { continue };
                let attempt =
                    restated.and_then(|problem| self.attempt(&query.restated(problem), Backend::Auto, check.work()));
                records.push(judge(entry, check.name(), &attempt, |claims| claims.against_proof(proof)));
            }
        }
        records
    }

    fn attempt(&self, query: &Query, backend: Backend, work: u64) -> Attempt {
        let mut limits = Limits::default();
        limits.work = Some(self.work.unwrap_or(work));
        limits.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        limits.interrupt = Some(Arc::clone(&self.interrupt));
        guarded(|| {
            let outcome = query.run(backend, limits).map_err(|error| error.to_string())?;
            let claims = Claims::from(&outcome);
            let finished = if backend.is_rigorous() { Status::Certified } else { Status::Unverified };
            if ![finished, Status::Partial].contains(&claims.status) {
                return Err(format!("{backend} may not answer with the status {}", outcome.status()));
            }
            Ok((outcome, claims))
        })
    }
}

/// Turns a panic into an error. A job shares nothing that it could leave half changed.
fn guarded<T>(job: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(format!("panic: {}", message.unwrap_or("no message")))
    })
}

fn record(entry: &Entry, method: &str, verdict: Verdict, detail: String) -> Record {
    let (case, group, fails) =
        (entry.name.clone(), entry.group.clone(), matches!(verdict, Verdict::Wrong | Verdict::Failed));
    Record { case, group, method: method.to_owned(), verdict, fails, detail, seconds: 0.0 }
}

fn judge(entry: &Entry, method: &str, attempt: &Attempt, contradictions: impl Fn(&Claims) -> Vec<String>) -> Record {
    let (outcome, claims) = match attempt {
        Ok(answered) => answered,
        Err(cause) => return record(entry, method, Verdict::Failed, cause.clone()),
    };
    let (verdict, details) = match contradictions(claims) {
        found if !found.is_empty() => {
            (if outcome.backend.is_rigorous() { Verdict::Wrong } else { Verdict::Missed }, found)
        }
        _ if claims.status == Status::Partial => {
            let reasons: BTreeSet<_> = outcome.answer.undecided.iter().map(|part| part.reason).collect();
            (Verdict::Undecided, reasons.iter().map(ToString::to_string).collect())
        }
        none => (Verdict::Right, none),
    };
    Record { seconds: outcome.seconds, ..record(entry, method, verdict, brief(&details)) }
}

/// Right when at least two backends certify and no two contradict each other.
fn agreement(entry: &Entry, proofs: &[&(Outcome, Claims)]) -> Record {
    let mut found = Vec::new();
    for (index, (later, claims)) in proofs.iter().enumerate() {
        for (earlier, other) in &proofs[..index] {
            let named = |cause| format!("{} against {}: {cause}", later.backend, earlier.backend);
            found.extend(claims.against_proof(other).into_iter().map(named));
        }
    }
    match proofs.iter().filter(|(_, claims)| claims.status == Status::Certified).count() {
        _ if !found.is_empty() => record(entry, AGREEMENT, Verdict::Wrong, brief(&found)),
        0 | 1 => record(entry, AGREEMENT, Verdict::Undecided, "fewer than two backends certify it".to_owned()),
        _ => record(entry, AGREEMENT, Verdict::Right, String::new()),
    }
}

fn brief(details: &[String]) -> String {
    match details.split_at_checked(4) {
        Some((first, rest)) if !rest.is_empty() => format!("{}; and {} more", first.join("; "), rest.len()),
        _ => details.join("; "),
    }
}
