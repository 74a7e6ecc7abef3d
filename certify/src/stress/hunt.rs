//! What a stress run found.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use verispline_backends::Backend;

use super::Stress;
use crate::provenance::VERSION;
use crate::table::Table;
use crate::{Record, Verdict};

/// The `format` of the JSON.
const FORMAT: u32 = 1;

/// How many failures the text lists.
const LISTED: usize = 20;

/// How one problem went.
#[derive(Serialize, Deserialize)]
pub(super) struct Trial {
    kind: String,
    /// One for each backend.
    verdicts: Vec<Verdict>,
    pub(super) faults: Vec<String>,
    seconds: f64,
}

impl Trial {
    pub(super) fn new(kind: &str, records: &[Record], backends: usize, time: Duration) -> Trial {
        let fault = |record: &Record| format!("{} {}: {}", record.method, record.verdict.name(), record.detail);
        Trial {
            kind: kind.to_owned(),
            verdicts: records.iter().take(backends).map(|record| record.verdict).collect(),
            faults: records.iter().filter(|record| record.fails).map(fault).collect(),
            seconds: time.as_secs_f64(),
        }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
struct Tally {
    problems: usize,
    seconds: f64,
    /// Right, undecided and wrong, for each backend.
    counts: Vec<[usize; 3]>,
}

impl Tally {
    fn add(&mut self, trial: &Trial, backends: usize) {
        self.problems += 1;
        self.seconds += trial.seconds;
        self.counts.resize(backends, [0; 3]);
        self.counts.iter_mut().zip(&trial.verdicts).for_each(|(counts, verdict)| counts[verdict.rank()] += 1);
    }

    fn row(&self, name: &str) -> Vec<String> {
        let counts = self.counts.iter().map(|[right, undecided, wrong]| format!("{right}/{undecided}/{wrong}"));
        let mean = format!("{:.1}", 1000.0 * self.seconds / self.problems as f64);
        [name.to_owned(), self.problems.to_string(), mean].into_iter().chain(counts).collect()
    }
}

#[derive(Clone, Debug, Serialize)]
struct Failure {
    number: usize,
    kind: String,
    faults: Vec<String>,
}

/// The counts and failures of a [`Stress`]. It displays as a table.
#[derive(Clone, Debug)]
pub struct Hunt {
    stress: Stress,
    backends: Vec<String>,
    kinds: BTreeMap<String, Tally>,
    all: Tally,
    failures: Vec<Failure>,
}

impl Hunt {
    pub(super) fn new(stress: &Stress, backends: &[Backend], trials: &BTreeMap<usize, Trial>) -> Hunt {
        let (mut kinds, mut all, mut failures) = (BTreeMap::<_, Tally>::new(), Tally::default(), Vec::new());
        for (&offset, trial) in trials {
            all.add(trial, backends.len());
            kinds.entry(trial.kind.clone()).or_default().add(trial, backends.len());
            if !trial.faults.is_empty() {
                let (kind, faults) = (trial.kind.clone(), trial.faults.clone());
                failures.push(Failure { number: stress.number(offset), kind, faults });
            }
        }
        let backends = backends.iter().map(Backend::to_string).collect();
        Hunt { stress: stress.clone(), backends, kinds, all, failures }
    }

    /// The problems on which a proof was wrong, a backend crashed, or `auto` was undecided.
    pub fn failures(&self) -> usize {
        self.failures.len()
    }

    /// The problems that an interrupt left out.
    pub fn not_run(&self) -> usize {
        self.stress.count as usize - self.all.problems
    }

    /// What `verispline stress --json` prints.
    pub fn to_json(&self) -> Value {
        json!({"format": FORMAT, "kind": "stress", "version": VERSION, "seed": self.stress.seed,
            "first": self.stress.first,
            "backends": self.backends, "all": self.all, "kinds": self.kinds, "not_run": self.not_run(),
            "failures": self.failures})
    }
}

impl fmt::Display for Hunt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.all.problems > 0 {
            let backends = self.backends.iter().map(String::as_str);
            let headings: Vec<&str> = ["kind", "problems", "ms each"].into_iter().chain(backends).collect();
            let rows = self.kinds.iter().map(|(kind, tally)| tally.row(kind)).chain([self.all.row("all")]);
            let title = format!("Seed {}, as right/undecided/wrong", self.stress.seed);
            writeln!(out, "{}", Table::new(title, &headings, rows).to_text())?;
        }
        for Failure { number, kind, faults } in self.failures.iter().take(LISTED) {
            writeln!(
                out,
                "{}",
                crate::report::printable(&format!("problem {number} ({kind}): {}", faults.join(". ")))
            )?;
        }
        write!(out, "{} passed, {} failed", self.all.problems - self.failures(), self.failures())?;
        if self.not_run() > 0 {
            write!(out, ", {} not run", self.not_run())?;
        }
        match &self.stress.folder {
            Some(folder) if self.failures() > 0 => write!(out, "; the failures are saved in {}", folder.display()),
            _ => Ok(()),
        }
    }
}
