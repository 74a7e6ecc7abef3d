//! A report for a person.

use std::fmt;

use super::{Report, printable};
use crate::plan::CERTIFICATE;
use crate::{Record, Verdict};

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table(out)?;
        let lines = |chosen: &dyn Fn(&Record) -> bool| -> Vec<String> {
            let line = |r: &Record| format!("{} [{}] {}: {}", r.case, r.method, r.verdict.name(), r.detail);
            self.records.iter().filter(|record| chosen(record)).map(line).collect()
        };
        if out.alternate() {
            list(out, "Undecided", lines(&|record| record.verdict == Verdict::Undecided && !record.fails))?;
        }
        let is_excused = |record: &Record| record.verdict.rank() > 1 && !record.fails;
        list(out, "Missed by f64, which does not fail the run", lines(&|r| is_excused(r) && r.method == "f64"))?;
        list(
            out,
            "Missed by external programs, which does not fail the run",
            lines(&|r| is_excused(r) && r.method != "f64"),
        )?;
        list(out, "Failures", lines(&|record| record.fails))?;
        if let Some(regressions) = &self.regressions {
            let lines = regressions
                .iter()
                .map(|r| format!("{} [{}] was {}, is {}", r.case, r.method, r.before.name(), r.now.name()));
            list(out, "Regressions from the baseline", lines.collect())?;
            if regressions.is_empty() {
                writeln!(out, "\nNothing has regressed from the baseline.")?;
            }
        }
        if self.without_expect > 0 {
            writeln!(
                out,
                "\nCases without `expect`, where the methods only check each other: {}",
                self.without_expect
            )?;
        }
        if self.methods.iter().any(|method| method == CERTIFICATE) {
            let [right, ..] = self.tally(None, CERTIFICATE);
            writeln!(out, "\nChecked certificates: {right} of {} ({}%)", self.cases, 100 * right / self.cases.max(1))?;
        }
        let cases = format!("{} case{}", self.cases, if self.cases == 1 { "" } else { "s" });
        match (self.failures(), self.not_run) {
            (0, 0) => write!(out, "\npassed: {cases}"),
            (failures, 0) => write!(out, "\nFAILED: {cases}, {failures} of {} checks failed", self.records.len()),
            (failures, left) => write!(out, "\ninterrupted: {cases} run, {left} not; failed checks: {failures}"),
        }
    }
}

impl Report {
    fn table(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |group: Option<&str>| -> Vec<String> {
            let cells = self.methods.iter().map(|method| match self.tally(group, method) {
                [0, 0, 0] => "-".to_owned(),
                [right, undecided, wrong] => format!("{right}/{undecided}/{wrong}"),
            });
            [printable(group.unwrap_or("all"))].into_iter().chain(cells).collect()
        };
        let mut rows = vec![[&["right/undecided/wrong".to_owned()], &self.methods[..]].concat()];
        rows.extend(self.groups().into_iter().map(Some).chain([None]).map(row));
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &rows {
            write!(out, "{:<1$}", row[0], width(0))?;
            (1..row.len()).try_for_each(|column| write!(out, "  {:>1$}", row[column], width(column)))?;
            writeln!(out)?;
        }
        Ok(())
    }
}

fn list(out: &mut fmt::Formatter<'_>, title: &str, lines: Vec<String>) -> fmt::Result {
    if !lines.is_empty() {
        writeln!(out, "\n{title}:")?;
    }
    lines.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))
}
