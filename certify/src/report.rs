//! The result of running a corpus.

mod junit;
mod table;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::provenance::VERSION;
use crate::{Record, Regression};

const FORMAT: u32 = 1;

/// Every verdict of one run. It displays as a table and a list of what went wrong; `{:#}` lists the undecided too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How many cases were run.
    pub cases: usize,
    /// How many were left out by an interrupt.
    pub not_run: usize,
    /// How many have no known answer, so that only the methods check each other.
    pub without_expect: usize,
    /// The backends, then the cross-checks that applied to some case.
    pub methods: Vec<String>,
    /// In the order of the cases, then of the methods.
    pub records: Vec<Record>,
    /// What became worse, if the records were held against a baseline.
    pub regressions: Option<Vec<Regression>>,
}

/// What a report needs besides its records.
#[derive(Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) methods: Vec<String>,
    /// The numbers of the cases without a known answer.
    pub(crate) bare: Vec<usize>,
}

impl Report {
    pub(crate) fn of_run(
        setup: &Value,
        finished: BTreeMap<usize, Vec<Record>>,
        not_run: usize,
    ) -> Result<Report, String> {
        let Setup { mut methods, bare } = Setup::deserialize(setup).map_err(|error| error.to_string())?;
        methods.retain(|method| finished.values().flatten().any(|record| record.method == *method));
        Ok(Report {
            cases: finished.len(),
            not_run,
            without_expect: bare.iter().filter(|index| finished.contains_key(index)).count(),
            methods,
            records: finished.into_values().flatten().collect(),
            regressions: None,
        })
    }

    /// How many records and regressions fail the run.
    pub fn failures(&self) -> usize {
        self.records.iter().filter(|record| self.fails(record)).count()
    }

    /// The result that `verispline certify --json` prints.
    pub fn to_json(&self) -> Value {
        let mut totals = Vec::new();
        for group in self.groups() {
            for method in &self.methods {
                let [right, undecided, wrong] = self.tally(Some(group), method);
                totals.push(
                    json!({"group": group, "method": method, "right": right, "undecided": undecided, "wrong": wrong}),
                );
            }
        }
        json!({
            "format": FORMAT,
            "kind": "certify-report",
            "version": VERSION,
            "passed": self.failures() == 0 && self.not_run == 0,
            "cases": self.cases,
            "not_run": self.not_run,
            "without_expect": self.without_expect,
            "methods": self.methods,
            "totals": totals,
            "records": self.records,
            "regressions": self.regressions,
        })
    }

    fn regression(&self, record: &Record) -> Option<&Regression> {
        self.regressions.iter().flatten().find(|each| each.case == record.case && each.method == record.method)
    }

    fn fails(&self, record: &Record) -> bool {
        record.fails || self.regression(record).is_some_and(|regression| regression.fails)
    }

    fn groups(&self) -> std::collections::BTreeSet<&str> {
        self.records.iter().map(|record| record.group.as_str()).collect()
    }

    /// Right, undecided and wrong, in one group or in all.
    fn tally(&self, group: Option<&str>, method: &str) -> [usize; 3] {
        let mut counts = [0; 3];
        let chosen = |record: &&Record| record.method == method && group.is_none_or(|group| record.group == group);
        self.records.iter().filter(chosen).for_each(|record| counts[record.verdict.rank()] += 1);
        counts
    }
}

/// Users' text with the characters escaped that a terminal would obey or XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(shown).collect()
}

/// The same, for an element or a quoted attribute of XML or HTML.
pub(crate) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
