//! Running a corpus.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde_json::json;
use verispline_backends::Backend;
use verispline_formats::{InputError, Outcome, Query};
use verispline_geometry::Status;
use verispline_kernel::{Limits, Profile};

use crate::expectation::{Claims, uncovered};
use crate::journal::{self, Header};
use crate::provenance::digest;
use crate::report::Setup;
use crate::{
    Corpus, CrossCheck, Entry, External, NoCertificate, Record, Report, Share, Verdict, certificate, cross_check,
};

/// What keeps the built-in corpus to a minute on the backends that may give up.
const OTHER_WORK: u64 = 100_000_000;

/// The tag of cases that only `auto` runs, unless the backends or the work are chosen.
const SLOW: &str = "slow";

const AGREEMENT: &str = "agreement";
pub(crate) const CERTIFICATE: &str = "certificate";

/// How to run a corpus. The default is every backend and every cross-check, each with its own work budget.
#[non_exhaustive]
pub struct Plan {
    /// The backends, each named once.
    pub backends: Vec<Backend>,
    /// The second methods.
    pub cross_checks: Vec<Box<dyn CrossCheck>>,
    /// Other programs. What they get wrong is recorded, and fails nothing.
    pub externals: Vec<External>,
    /// Whether to make and check a certificate for each case.
    pub certificates: bool,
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
        Plan {
            backends,
            cross_checks,
            externals: Vec::new(),
            certificates: false,
            work: None,
            timeout: None,
            interrupt: Arc::default(),
        }
    }
}

/// An outcome with its claims, or why there is none.
pub(crate) type Attempt = Result<(Outcome, Claims), String>;

impl Plan {
    /// Runs the cases on the current rayon pool, and calls `progress` after each.
    pub fn run(&self, corpus: &Corpus, progress: impl Fn(&Entry) + Sync) -> Report {
        self.run_share(corpus, &Share::default(), progress).expect("only a journal can fail")
    }

    /// As [`Plan::run`], for a share of the cases. It fails when the journal does.
    pub fn run_share(
        &self,
        corpus: &Corpus,
        share: &Share,
        progress: impl Fn(&Entry) + Sync,
    ) -> Result<Report, InputError> {
        let entries = corpus.entries();
        let is_bare = |index: &usize| entries[*index].case.expect.is_empty() && entries[*index].case.at.is_none();
        let setup = Setup {
            methods: self
                .methods()
                .chain(self.checks().chain(self.certificates.then_some(CERTIFICATE)).map(str::to_owned))
                .collect(),
            bare: (0..entries.len()).filter(is_bare).collect(),
        };
        let case = |Entry { name, case, .. }: &Entry| {
            let Query { problem, tolerance, uncertainty, .. } = &case.query;
            let known = (&case.expect, &case.at, &case.through, case.may_be_undecided);
            digest(format!("{:?}", (name, problem, tolerance, uncertainty, known)))
        };
        let cases: Vec<u64> = entries.iter().filter(|_| share.journal.is_some()).map(case).collect();
        let identity = format!("{} {:?} {cases:?}", self.identity(), setup.methods);
        let header = Header::new("certify", &identity, entries.len(), share.shard, json!(setup));
        let job = |index: usize| Ok(self.run_case(&entries[index], Plan::work_of));
        let finished = journal::complete(share, &header, &self.interrupt, |index| progress(&entries[index]), job)?;
        let not_run = share.shard.items(entries.len()).len() - finished.len();
        Report::of_run(&header.setup, finished, not_run).map_err(|cause| InputError::in_file("", cause))
    }

    /// The names of the backends, then of the external programs.
    pub(crate) fn methods(&self) -> impl Iterator<Item = String> {
        self.backends.iter().map(Backend::to_string).chain(self.externals.iter().map(|each| each.name().to_owned()))
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = &str> {
        [AGREEMENT].into_iter().chain(self.cross_checks.iter().map(|check| check.name()))
    }

    /// What of it the verdicts of its methods depend on.
    pub(crate) fn identity(&self) -> String {
        let commands: Vec<&[String]> = self.externals.iter().map(External::command).collect();
        format!("{:?}", (self.methods().collect::<Vec<_>>(), commands, self.work, self.timeout))
    }

    /// None for `auto`: it has to decide every case, so it keeps each query's own limits.
    pub(crate) fn work_of(backend: Backend) -> Option<u64> {
        (backend != Backend::Auto).then_some(OTHER_WORK)
    }

    /// The records of the backends come first, in their order.
    pub(crate) fn run_case(&self, entry: &Entry, work_of: fn(Backend) -> Option<u64>) -> Vec<Record> {
        let query = &entry.case.query;
        let is_slow = self.work.is_none() && entry.case.tags.iter().any(|tag| tag == SLOW);
        let backends = if is_slow && self.backends == Backend::ALL { &[Backend::Auto] } else { &self.backends[..] };
        let attempts: Vec<Attempt> = backends.iter().map(|&each| self.attempt(query, each, work_of(each))).collect();
        let proofs: Vec<_> = attempts.iter().flatten().filter(|(outcome, _)| outcome.backend.is_rigorous()).collect();
        let certified = proofs.iter().find(|(_, claims)| claims.status == Status::Certified);
        let mut records = Vec::new();
        for (&backend, attempt) in backends.iter().zip(&attempts) {
            let mut record = judged(entry, &backend.to_string(), attempt, |claims| {
                let mut found = claims.against_case(&entry.case);
                found.extend(attempt.iter().flat_map(|(outcome, _)| uncovered(&entry.case, outcome)));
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
        for external in &self.externals {
            let mut known = certified.map(|(_, proof)| proof.summary.clone()).unwrap_or_default();
            known.extend(entry.case.expect.clone());
            let reply = external.ask_about(&entry.path, self);
            let seconds = reply.as_ref().map_or(0.0, |reply| reply.seconds);
            let (verdict, detail) = reply.map_or_else(|cause| (Verdict::Failed, cause), |reply| reply.verdict(&known));
            records.push(Record { fails: false, seconds, ..record(entry, external.name(), verdict, detail) });
        }
        if proofs.len() > 1 {
            records.push(agreement(entry, &proofs));
        }
        if let Some((outcome, proof)) = certified {
            for check in &self.cross_checks {
                let restated = guarded(|| Ok(check.restate(&query.problem, &outcome.answer)));
                let Some(restated) = restated.transpose() else { continue };
                let attempt = restated
                    .and_then(|problem| self.attempt(&query.restated(problem), Backend::Auto, Some(check.work())));
                records.push(judged(entry, check.name(), &attempt, |claims| claims.against_proof(proof)));
            }
        }
        if self.certificates {
            records.push(self.certify(entry, certified.map(|(outcome, _)| outcome)));
        }
        records
    }

    fn certify(&self, entry: &Entry, outcome: Option<&Outcome>) -> Record {
        let Some(outcome) = outcome else {
            return record(entry, CERTIFICATE, Verdict::Undecided, "no backend certifies it".to_owned());
        };
        let start = Instant::now();
        let (verdict, detail) = match guarded(|| Ok(certificate(&entry.case.query, outcome, &self.limits()))) {
            Ok(Ok(_)) => (Verdict::Right, String::new()),
            Ok(Err(cause @ NoCertificate::Unavailable(_))) => (Verdict::Undecided, cause.to_string()),
            Ok(Err(cause)) => (Verdict::Wrong, cause.to_string()),
            Err(cause) => (Verdict::Failed, cause),
        };
        Record { seconds: start.elapsed().as_secs_f64(), ..record(entry, CERTIFICATE, verdict, detail) }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        limits.interrupt = Some(Arc::clone(&self.interrupt));
        limits
    }

    pub(crate) fn attempt(&self, query: &Query, backend: Backend, work: Option<u64>) -> Attempt {
        self.attempt_with(query, backend, work, None)
    }

    pub(crate) fn attempt_with(
        &self,
        query: &Query,
        backend: Backend,
        work: Option<u64>,
        profile: Option<Arc<Profile>>,
    ) -> Attempt {
        let mut limits = self.limits();
        limits.profile = profile;
        limits.work = self.work.or(work);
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

fn judged(entry: &Entry, method: &str, attempt: &Attempt, contradictions: impl Fn(&Claims) -> Vec<String>) -> Record {
    let (verdict, detail) = judge(attempt, contradictions);
    let seconds = attempt.as_ref().map_or(0.0, |(outcome, _)| outcome.seconds);
    Record { seconds, ..record(entry, method, verdict, detail) }
}

/// The verdict, and why it is not right.
pub(crate) fn judge(attempt: &Attempt, contradictions: impl Fn(&Claims) -> Vec<String>) -> (Verdict, String) {
    let (outcome, claims) = match attempt {
        Ok(answered) => answered,
        Err(cause) => return (Verdict::Failed, cause.clone()),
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
    (verdict, brief(&details))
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
