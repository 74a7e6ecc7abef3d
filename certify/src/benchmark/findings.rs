//! What a benchmark shows, in numbers.

use serde_json::{Value, json};
use verispline_backends::Backend;

use super::{Benchmark, Measurement, Seconds, Timed, figures, median};
use crate::provenance::{VERSION, machine};
use crate::table::Table;
use crate::{Presentation, Verdict};

const FORMAT: u32 = 1;

pub(super) const RUNGS: [&str; 3] = ["ball", "recomputation", "algebra"];

/// One backend over all cases.
pub(super) struct Total {
    pub(super) backend: Backend,
    /// Sums over the cases.
    pub(super) seconds: Seconds,
    cells: u64,
    /// The median over the cases that have one.
    pub(super) width: Option<f64>,
    pub(super) certified: f64,
    cut_short: usize,
    wrong: usize,
    /// No other backend is as fast and certifies as much, and is better in one of the two.
    pub(super) is_on_front: bool,
}

fn is_dominated([seconds, share]: [f64; 2], all: &[[f64; 2]]) -> bool {
    all.iter().any(|other| other[0] <= seconds && other[1] >= share && *other != [seconds, share])
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.2}", seconds * 1e3)
}

fn percent(share: f64) -> String {
    format!("{:.0}%", share * 100.0)
}

impl Benchmark {
    fn totals(&self) -> Vec<Total> {
        let total = |(column, &backend): (usize, &Backend)| {
            let all = || self.cases.iter().map(move |case| &case.measurements[column]);
            let sum = |part: fn(&Seconds) -> f64| all().fold(0.0, |sum, each| sum + part(&each.seconds));
            Total {
                backend,
                seconds: Seconds { least: sum(|s| s.least), median: sum(|s| s.median), greatest: sum(|s| s.greatest) },
                cells: all().map(|each| each.cells).sum(),
                width: median(&mut all().filter_map(|each| each.width).collect::<Vec<_>>()),
                certified: all().filter(|each| each.is_certified).count() as f64 / self.cases.len().max(1) as f64,
                cut_short: all().filter(|each| each.is_cut_short).count(),
                wrong: all().filter(|each| each.verdict.rank() > Verdict::Undecided.rank()).count(),
                is_on_front: false,
            }
        };
        let mut totals: Vec<Total> = self.backends.iter().enumerate().map(total).collect();
        let places: Vec<[f64; 2]> = totals.iter().map(|total| [total.seconds.median, total.certified]).collect();
        totals.iter_mut().zip(&places).for_each(|(total, place)| total.is_on_front = !is_dominated(*place, &places));
        totals
    }

    /// Its tables, figures and data.
    pub fn present(&self) -> Presentation {
        let totals = self.totals();
        let backend = |total: &Total| {
            let Seconds { least, median, greatest } = total.seconds;
            vec![
                total.backend.to_string(),
                milliseconds(median),
                format!("{} to {}", milliseconds(least), milliseconds(greatest)),
                total.cells.to_string(),
                total.width.map_or("-".to_owned(), |width| format!("{width:.1e}")),
                percent(total.certified),
                total.cut_short.to_string(),
                total.wrong.to_string(),
                if total.is_on_front { "yes" } else { "" }.to_owned(),
            ]
        };
        let case = |case: &Timed| {
            let bits = case.fewest_bits.map_or("none".to_owned(), |bits| bits.to_string());
            [case.name.clone(), bits].into_iter().chain(case.rungs.map(percent)).collect()
        };
        let headings =
            ["backend", "median ms", "spread ms", "cells", "median width", "certified", "cut short", "wrong", "Pareto"];
        let names: Vec<String> = self.backends.iter().map(Backend::to_string).collect();
        let interrupted =
            if self.not_run > 0 { format!("; interrupted, with {} not run", self.not_run) } else { String::new() };
        let mut facts = vec![
            ("cases", format!("{}, each timed {} times{interrupted}", self.cases.len(), self.repeats)),
            ("version", VERSION.to_owned()),
            ("backends", names.join(", ")),
            ("seed", "none, since nothing is random".to_owned()),
            ("machine", machine()),
            ("threads", self.threads.to_string()),
        ];
        facts.extend(self.work.map(|work| ("work", work.to_string())));
        facts.extend(self.timeout.map(|seconds| ("timeout", format!("{seconds} s"))));
        Presentation {
            title: "Precision against speed".to_owned(),
            comment: "Times are sums over the cases, and include those that a backend gave up on.".to_owned(),
            facts,
            tables: vec![
                Table::new("All cases together", &headings, totals.iter().map(backend)),
                Table::new(
                    "The fewest MPFR bits that certify each case, and where auto spent its time",
                    &[&["case", "bits"], &RUNGS[..]].concat(),
                    self.cases.iter().map(case),
                ),
            ],
            figures: figures::all(&totals, &self.cases),
            data: self.data(),
            json: self.json(&totals, &names),
            source: None,
        }
    }

    fn data(&self) -> Table {
        let mut rows = Vec::new();
        for case in &self.cases {
            for (backend, each) in self.backends.iter().zip(&case.measurements) {
                let mut row = vec![case.name.clone(), backend.to_string(), each.verdict.name().to_owned()];
                row.extend([each.is_certified.to_string(), each.cells.to_string()]);
                row.extend(
                    [each.seconds.median, each.seconds.least, each.seconds.greatest].map(|time| format!("{time:e}")),
                );
                row.push(each.width.map(|width| format!("{width:e}")).unwrap_or_default());
                row.push(case.fewest_bits.map(|bits| bits.to_string()).unwrap_or_default());
                row.extend(
                    case.rungs
                        .map(|share| if *backend == Backend::Auto { format!("{share:.4}") } else { String::new() }),
                );
                rows.push(row);
            }
        }
        let headings =
            ["case", "backend", "verdict", "certified", "cells", "median", "least", "greatest", "width", "fewest_bits"];
        Table::new("", &[&headings[..], &RUNGS[..]].concat(), rows)
    }

    fn json(&self, totals: &[Total], names: &[String]) -> Value {
        let total = |total: &Total| {
            json!({"backend": total.backend.to_string(), "seconds": total.seconds, "cells": total.cells,
                "width": total.width, "certified": total.certified, "cut_short": total.cut_short, "wrong": total.wrong,
                "pareto": total.is_on_front})
        };
        let measurement = |(name, each): (&String, &Measurement)| {
            json!({"backend": name, "verdict": each.verdict, "certified": each.is_certified, "seconds": each.seconds,
                "cut_short": each.is_cut_short, "cells": each.cells, "width": each.width})
        };
        let case = |case: &Timed| {
            let [ball, recomputation, algebra] = case.rungs;
            json!({"name": case.name, "fewest_bits": case.fewest_bits,
                "auto": {"ball": ball, "recomputation": recomputation, "algebra": algebra},
                "measurements": names.iter().zip(&case.measurements).map(measurement).collect::<Vec<_>>()})
        };
        json!({
            "format": FORMAT,
            "kind": "benchmark",
            "version": VERSION,
            "machines": [machine()],
            "methods": names,
            "repeats": self.repeats,
            "threads": self.threads,
            "work": self.work,
            "timeout": self.timeout,
            "not_run": self.not_run,
            "totals": totals.iter().map(total).collect::<Vec<_>>(),
            "cases": self.cases.iter().map(case).collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_keeps_what_nothing_beats() {
        let all = [[1.0, 0.0], [2.0, 0.5], [3.0, 0.5], [2.0, 0.4], [9.0, 1.0]];
        assert_eq!(all.map(|place| is_dominated(place, &all)), [false, false, true, true, false]);
    }
}
