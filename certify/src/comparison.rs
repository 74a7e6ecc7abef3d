//! A study, run on several methods and held against the proved answers.

mod figures;
mod findings;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use verispline_backends::Backend;
use verispline_formats::InputError;
use verispline_geometry::Status;

use crate::journal::{self, Header};
use crate::plan::judge;
use crate::provenance::digest;
use crate::{Plan, Share, Study, Verdict};

/// Only the topology is compared, so curves need not be fitted closely.
const LOOSE_FIT: f64 = 1e300;

/// How one method did on one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Trial(Verdict, String);

/// One problem's results. They hold no times, so equal runs give equal ones.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    /// The backend that certified the problem, with its summary.
    proved: Option<(String, Map<String, Value>)>,
    /// One for each method.
    trials: Vec<Trial>,
}

/// What a journal keeps of a study and a plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Setup {
    name: String,
    text: String,
    folder: PathBuf,
    seed: u64,
    /// The backends, then the external programs.
    methods: Vec<String>,
    commands: BTreeMap<String, Vec<String>>,
    work: Option<u64>,
    timeout: Option<f64>,
}

/// The verdict of every method on the problems of a study.
#[derive(Clone, Debug)]
pub struct Comparison {
    study: Study,
    setup: Setup,
    header: Header,
    machines: BTreeSet<String>,
    rows: BTreeMap<usize, Row>,
    not_run: usize,
}

impl Plan {
    /// Runs a share of a study on the current rayon pool, and calls `progress` after each problem.
    ///
    /// The proved answer is that of `auto`, which is run for it even if it is none of the backends.
    pub fn compare(&self, study: &Study, share: &Share, progress: impl Fn() + Sync) -> Result<Comparison, InputError> {
        // Mistakes in a study mostly show at the ends of its ranges.
        [0, study.size() - 1].into_iter().try_for_each(|index| study.problem(index).map(drop))?;
        let externals = self.externals.iter().map(|each| (each.name().to_owned(), each.command().to_vec()));
        let setup = Setup {
            name: study.name.clone(),
            text: study.text.clone(),
            folder: study.folder.to_string_lossy().into_owned().into(),
            seed: study.seed,
            methods: self.methods().collect(),
            commands: externals.collect(),
            work: self.work,
            timeout: self.timeout.map(|timeout| timeout.as_secs_f64()),
        };
        let identity = format!("{} {}", self.identity(), study.identity());
        let header = Header::new("compare", &identity, study.size(), share.shard, json!(setup));
        let rows = journal::complete(share, &header, &self.interrupt, |_| progress(), |index| self.row(study, index))?;
        let (not_run, machines) = (share.shard.items(study.size()).len() - rows.len(), [header.machine.clone()].into());
        let comparison = Comparison { study: study.clone(), setup, header, machines, rows, not_run };
        comparison.checked().map_err(|cause| InputError::in_file("", cause))
    }

    fn row(&self, study: &Study, index: usize) -> Result<Row, InputError> {
        let (problem, mut query) = study.problem(index)?;
        query.fit = LOOSE_FIT;
        let auto = self.attempt(&query, Backend::Auto, None);
        let others: Vec<_> = (self.backends.iter())
            .map(|&backend| (backend != Backend::Auto).then(|| self.attempt(&query, backend, Plan::work_of(backend))))
            .collect();
        let attempts = others.iter().map(|other| other.as_ref().unwrap_or(&auto));
        let proof =
            [&auto].into_iter().chain(attempts.clone()).flatten().find(|each| each.1.status == Status::Certified);
        let unjudged = || Trial(Verdict::Undecided, "there is no proved answer to compare with".to_owned());
        let own = attempts.map(|attempt| {
            let (verdict, detail) = judge(attempt, |claims| match (proof, claims.status, attempt) {
                (None, ..) => Vec::new(),
                (Some((_, proof)), _, Ok((outcome, _))) if outcome.backend.is_rigorous() => claims.against_proof(proof),
                (Some((_, proof)), ..) => claims.against_summary(&proof.summary),
            });
            if verdict == Verdict::Right && proof.is_none() { unjudged() } else { Trial(verdict, detail) }
        });
        let external = self.externals.iter().map(|external| match (external.ask(problem.clone(), self), proof) {
            (Err(cause), _) => Trial(Verdict::Failed, cause),
            (Ok(_), None) => unjudged(),
            (Ok(reply), Some((_, proof))) => {
                let (verdict, detail) = reply.verdict(&proof.summary);
                Trial(verdict, detail)
            }
        });
        let proved = proof.map(|(outcome, claims)| (outcome.backend.to_string(), claims.summary.clone()));
        Ok(Row { proved, trials: own.chain(external).collect() })
    }
}

impl Comparison {
    /// The whole run of which `header` describes a shard.
    pub(crate) fn of_run(
        header: &Header,
        machines: BTreeSet<String>,
        rows: BTreeMap<usize, Row>,
    ) -> Result<Self, String> {
        let setup: Setup = serde_json::from_str(&header.setup.to_string()).map_err(|error| error.to_string())?;
        let mut study = Study::from_json(&setup.name, &setup.text, &setup.folder).map_err(|error| error.to_string())?;
        study.seed = setup.seed;
        let mut header = header.clone();
        header.shard = Default::default();
        Comparison { study, setup, header, machines, rows, not_run: 0 }.checked()
    }

    fn checked(self) -> Result<Self, String> {
        let fits = self.rows.values().all(|row| row.trials.len() == self.setup.methods.len());
        if fits { Ok(self) } else { Err("the journal's results do not fit its methods".to_owned()) }
    }

    /// How many problems an interrupt left out.
    pub fn not_run(&self) -> usize {
        self.not_run
    }

    /// How often a backend contradicted a proof with a proof, or gave no answer. Wrong guesses do not count.
    pub fn failures(&self) -> usize {
        let trials = self.rows.values().flat_map(|row| self.setup.methods.iter().zip(&row.trials));
        let fails = |(method, Trial(verdict, _)): &(&String, &Trial)| {
            matches!(verdict, Verdict::Wrong | Verdict::Failed) && !self.setup.commands.contains_key(*method)
        };
        trials.filter(fails).count()
    }

    /// Each problem on which a method was wrong or failed, or also undecided, as a corpus case with a name for its file.
    pub fn cases(&self, with_undecided: bool) -> Result<Vec<(String, String)>, InputError> {
        let mut cases = Vec::new();
        for (&index, row) in &self.rows {
            let bad = |(_, Trial(verdict, _)): &(&String, &Trial)| verdict.rank() + usize::from(with_undecided) > 1;
            let told =
                |(method, Trial(verdict, detail)): (&String, &Trial)| format!("{method} {}: {detail}", word(*verdict));
            let failures: Vec<String> = self.setup.methods.iter().zip(&row.trials).filter(bad).map(told).collect();
            if failures.is_empty() {
                continue;
            }
            let (mut case, origin) = (self.study.problem(index)?.0, self.study.describe(index));
            case.as_object_mut()
                .into_iter()
                .for_each(|fields| fields.retain(|key, _| !["expect", "at", "through"].contains(&&**key)));
            let name = format!("study-{:016x}.json", digest(case.to_string()));
            case["comment"] = format!("{}, with {origin}. {}", self.study.title, failures.join(". ")).into();
            if let Some((backend, summary)) = &row.proved {
                case["expect"] = json!(summary);
                case["source"] = format!("certified by verispline {} with {backend}", self.header.version).into();
            } else {
                case["may_be_undecided"] = true.into();
            }
            case["tags"] = json!(["study"]);
            cases.push((name, format!("{case}\n")));
        }
        Ok(cases)
    }
}

/// A study calls a contradicted answer wrong, whether or not it claimed a proof.
fn word(verdict: Verdict) -> &'static str {
    if verdict == Verdict::Missed { Verdict::Wrong.name() } else { verdict.name() }
}
