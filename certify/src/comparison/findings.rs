//! What a comparison shows, in numbers.

use serde_json::{Map, Value, json};
use verispline_kernel::Reason;

use super::{Comparison, Row, Trial, figures, word};
use crate::study::Setting;
use crate::table::Table;
use crate::{Presentation, Verdict};

const FORMAT: u32 = 1;

/// From good to bad.
pub(super) const WORDS: [&str; 4] = ["right", "undecided", "wrong", "failed"];

/// A problem's parameters, with its results.
pub(super) struct Sample<'a> {
    index: usize,
    pub(super) settings: Vec<Setting>,
    row: &'a Row,
}

impl Sample<'_> {
    /// The place in [`WORDS`] of one method's verdict.
    pub(super) fn grade(&self, method: usize) -> usize {
        let verdict = self.row.trials[method].0;
        verdict.rank() + usize::from(verdict == Verdict::Failed)
    }
}

/// One method over the whole study.
struct Total<'a> {
    counts: [usize; 4],
    /// For each grade, the sample that comes first along the gap.
    firsts: [Option<&'a Sample<'a>>; 4],
}

impl<'a> Total<'a> {
    fn of(samples: &'a [Sample], method: usize) -> Self {
        let graded = |grade: usize| samples.iter().filter(move |sample| sample.grade(method) == grade);
        let first = |grade| graded(grade).min_by(|a, b| a.settings[0].position.total_cmp(&b.settings[0].position));
        Total { counts: [0, 1, 2, 3].map(|grade| graded(grade).count()), firsts: [0, 1, 2, 3].map(first) }
    }

    fn first_gap(&self, grade: usize) -> Option<&str> {
        self.firsts[grade].map(|sample| sample.settings[0].text.as_str())
    }
}

impl Comparison {
    /// Its tables, figures and data.
    pub fn present(&self) -> Presentation {
        let (study, methods) = (&self.study, &self.setup.methods);
        let sample = |(&index, row)| Sample { index, settings: study.settings(index), row };
        let samples: Vec<Sample> = self.rows.iter().map(sample).collect();
        let totals: Vec<Total> = (0..methods.len()).map(|method| Total::of(&samples, method)).collect();
        let line = |(method, total): (&String, &Total)| {
            let gaps = [1, 2].map(|grade| total.first_gap(grade).unwrap_or("-").to_owned());
            [method.clone()].into_iter().chain(total.counts.map(|count| count.to_string())).chain(gaps).collect()
        };
        let title = format!("Verdicts, and the {} at which each first fails", study.parameters[0].name);
        let headings = [&["method"], &WORDS[..], &["first undecided", "first wrong"]].concat();
        let mut examples = Vec::new();
        for (method, total) in totals.iter().enumerate() {
            for sample in total.firsts[2..].iter().flatten() {
                let Trial(verdict, detail) = &sample.row.trials[method];
                let name = format!("{} {}", methods[method], word(*verdict));
                examples.push(vec![name, study.describe(sample.index), detail.clone()]);
            }
        }
        Presentation {
            title: study.title.clone(),
            comment: study.comment.clone(),
            facts: self.facts(),
            tables: vec![
                Table::new(title, &headings, methods.iter().zip(&totals).map(line)),
                Table::new("First failures", &["method", "at", "how"], examples),
            ],
            figures: figures::all(&study.parameters, methods, &samples),
            data: self.data(&samples),
            json: self.json(&samples, &totals),
            source: Some(study.text.clone()),
        }
    }

    fn unproved(&self) -> usize {
        self.rows.values().filter(|row| row.proved.is_none()).count()
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (setup, shard) = (&self.setup, self.header.shard);
        let mut problems = format!("{}, of which {} have no proved answer", self.rows.len(), self.unproved());
        if self.not_run > 0 {
            problems += &format!("; interrupted, with {} not run", self.not_run);
        }
        let mut facts = vec![("problems", problems), ("version", self.header.version.clone())];
        let trials = self.rows.values().flat_map(|row| &row.trials);
        let starved = trials.filter(|trial| trial.1.contains(&Reason::Work.to_string())).count();
        facts.extend((starved > 0).then(|| ("note", format!("{starved} verdicts are undecided for lack of --work"))));
        facts.extend((shard.count > 1).then(|| ("shard", shard.to_string())));
        facts.extend([("backends", setup.methods.join(", ")), ("seed", setup.seed.to_string())]);
        facts.extend(setup.commands.iter().map(|(name, words)| ("external", format!("{name} = {words:?}"))));
        facts.extend(setup.work.map(|work| ("work", work.to_string())));
        facts.extend(setup.timeout.map(|seconds| ("timeout", format!("{seconds} s"))));
        facts.extend(self.machines.iter().map(|machine| ("machine", machine.clone())));
        facts
    }

    fn data(&self, samples: &[Sample]) -> Table {
        let names: Vec<&str> = self.study.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let mut rows = Vec::new();
        for sample in samples {
            let proved = sample.row.proved.as_ref().map(|(_, summary)| json!(summary).to_string()).unwrap_or_default();
            for (method, Trial(verdict, detail)) in self.setup.methods.iter().zip(&sample.row.trials) {
                let values = sample.settings.iter().map(|setting| setting.text.clone());
                let results = [method.clone(), word(*verdict).to_owned(), detail.clone(), proved.clone()];
                rows.push([sample.index.to_string()].into_iter().chain(values).chain(results).collect());
            }
        }
        Table::new("", &[&["problem"], &names[..], &["method", "verdict", "detail", "proved"]].concat(), rows)
    }

    fn json(&self, samples: &[Sample], totals: &[Total]) -> Value {
        let setup = &self.setup;
        let total = |(method, total): (&String, &Total)| {
            let [right, undecided, wrong, failed] = total.counts;
            json!({"method": method, "right": right, "undecided": undecided, "wrong": wrong, "failed": failed,
                "first_undecided": total.first_gap(1), "first_wrong": total.first_gap(2)})
        };
        let problem = |sample: &Sample| {
            let named = self.study.parameters.iter().zip(&sample.settings);
            let values: Map<_, _> =
                named.map(|(parameter, value)| (parameter.name.clone(), json!(value.text))).collect();
            let trials = setup.methods.iter().zip(&sample.row.trials);
            let verdicts: Map<_, _> =
                trials.clone().map(|(name, trial)| (name.clone(), word(trial.0).into())).collect();
            let explained = trials.filter(|(_, trial)| !trial.1.is_empty());
            let details: Map<_, _> = explained.map(|(name, trial)| (name.clone(), json!(trial.1))).collect();
            let proved = sample.row.proved.as_ref().map(|(_, summary)| summary);
            json!({"index": sample.index, "values": values, "proved": proved, "verdicts": verdicts, "details": details})
        };
        json!({
            "format": FORMAT,
            "kind": "comparison",
            "version": self.header.version,
            "machines": self.machines,
            "seed": setup.seed,
            "methods": setup.methods,
            "externals": setup.commands,
            "work": setup.work,
            "timeout": setup.timeout,
            "shard": self.header.shard,
            "study": serde_json::from_str::<Value>(&setup.text).unwrap_or_default(),
            "not_run": self.not_run,
            "unproved": self.unproved(),
            "totals": setup.methods.iter().zip(totals).map(total).collect::<Vec<_>>(),
            "problems": samples.iter().map(problem).collect::<Vec<_>>(),
        })
    }
}
