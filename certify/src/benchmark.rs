//! Precision against speed: the cost of each backend on a corpus, and what it buys.

mod figures;
mod findings;

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::Serialize;
use verispline_backends::Backend;
use verispline_geometry::Status;
use verispline_kernel::{Profile, Reason, Rung};

use crate::plan::{Attempt, judge};
use crate::{Corpus, Entry, Plan, Verdict};

/// The work of a backend other than `auto`: enough for 4096 bits on small cases, so that precision decides and not work.
const WORK: u64 = 1_000_000_000;

/// The least, the median and the greatest of repeated times, in seconds.
#[derive(Clone, Copy, Debug, Default, Serialize)]
struct Seconds {
    least: f64,
    median: f64,
    greatest: f64,
}

/// One backend on one case.
#[derive(Clone, Debug)]
struct Measurement {
    verdict: Verdict,
    is_certified: bool,
    /// It was stopped by the limit on work or time, which a repeat would only measure again.
    is_cut_short: bool,
    seconds: Seconds,
    cells: u64,
    /// The widest side of any point's box, or of the value.
    width: Option<f64>,
}

#[derive(Clone, Debug)]
struct Timed {
    name: String,
    /// One for each backend.
    measurements: Vec<Measurement>,
    fewest_bits: Option<u32>,
    /// The shares of `auto`'s time in balls, in recomputation and in exact algebra.
    rungs: [f64; 3],
}

/// The measurements of several backends on the cases of a corpus.
#[derive(Clone, Debug)]
pub struct Benchmark {
    backends: Vec<Backend>,
    repeats: usize,
    threads: usize,
    work: Option<u64>,
    timeout: Option<f64>,
    cases: Vec<Timed>,
    not_run: usize,
}

impl Benchmark {
    /// The precisions among which the fewest bits that certify a case are sought.
    const BITS: RangeInclusive<u32> = 24..=4096;

    /// Every kind of backend, and MPFR from 24 to 4096 bits.
    pub fn all_backends() -> Vec<Backend> {
        let mpfr = [24, 53, 128, 256, 512, 1024, 2048, 4096].map(Backend::Mpfr);
        [&[Backend::Auto, Backend::F64, Backend::Interval, Backend::Ball], &mpfr[..], &[Backend::Exact]].concat()
    }

    /// How many cases an interrupt left out.
    pub fn not_run(&self) -> usize {
        self.not_run
    }

    /// How often a backend contradicted a case with a proof, or gave no answer.
    pub fn failures(&self) -> usize {
        let all = self.cases.iter().flat_map(|case| &case.measurements);
        all.filter(|each| matches!(each.verdict, Verdict::Wrong | Verdict::Failed)).count()
    }
}

impl Plan {
    /// Times one case after the other on the current rayon pool, and calls `progress` after each.
    pub fn benchmark(&self, corpus: &Corpus, repeats: usize, progress: impl Fn(&Entry)) -> Benchmark {
        let timed = |entry: &Entry| {
            let timed = self.time(entry, repeats.max(1));
            progress(entry);
            (!self.interrupt.load(Ordering::Relaxed)).then_some(timed)
        };
        let cases: Vec<Timed> = corpus.entries().iter().map_while(timed).collect();
        Benchmark {
            backends: self.backends.clone(),
            repeats: repeats.max(1),
            threads: rayon::current_num_threads(),
            work: self.work,
            timeout: self.timeout.map(|timeout| timeout.as_secs_f64()),
            not_run: corpus.entries().len() - cases.len(),
            cases,
        }
    }

    fn time(&self, entry: &Entry, repeats: usize) -> Timed {
        let (query, profile) = (&entry.case.query, Arc::new(Profile::default()));
        // This run also warms the caches.
        let profiled = self.attempt_with(query, Backend::Auto, None, Some(Arc::clone(&profile)));
        let [recomputation, algebra] =
            [Rung::Recomputation, Rung::Algebra].map(|rung| profile.spent(rung).as_secs_f64());
        let total = profiled.as_ref().map_or(0.0, |(outcome, _)| outcome.seconds).max(recomputation + algebra);
        let rungs =
            [total - recomputation - algebra, recomputation, algebra].map(|part| part.max(0.0) / total.max(1e-12));
        let proof = profiled.iter().map(|(_, claims)| claims).find(|claims| claims.status == Status::Certified);

        let attempt =
            |backend: Backend| self.attempt(query, backend, Plan::work_of(backend).map(|work| work.max(WORK)));
        let first_round: Vec<_> = self.backends.iter().map(|&backend| attempt(backend)).collect();
        let mut times: Vec<Vec<f64>> =
            first_round.iter().map(|each| each.iter().map(|run| run.0.seconds).collect()).collect();
        // The backends take turns, so that a busy moment of the machine does not fall on one alone.
        for _ in 1..repeats {
            for ((&backend, times), first) in self.backends.iter().zip(&mut times).zip(&first_round) {
                if !is_cut_short(first) {
                    times.extend(attempt(backend).map(|(outcome, _)| outcome.seconds));
                }
            }
        }
        let measurement = |(attempt, mut times): (&Attempt, Vec<f64>)| {
            let (verdict, _) = judge(attempt, |claims| {
                [
                    claims.against_case(&entry.case),
                    proof.map_or(Vec::new(), |proof| claims.against_summary(&proof.summary)),
                ]
                .concat()
            });
            let answer = attempt.as_ref().ok().map(|(outcome, _)| &outcome.answer);
            let certified = answer.filter(|answer| answer.status == Status::Certified && verdict == Verdict::Right);
            let sides = certified.into_iter().flat_map(|answer| {
                let points = answer.points.iter().chain(&answer.vertices).flat_map(|point| &point.bounds);
                points.chain(answer.starts.iter().flatten()).chain(&answer.summary.value)
            });
            let median = median(&mut times).unwrap_or(0.0);
            let [least, greatest] = [times.first(), times.last()].map(|time| time.copied().unwrap_or(0.0));
            Measurement {
                verdict,
                is_certified: certified.is_some(),
                is_cut_short: is_cut_short(attempt),
                seconds: Seconds { least, median, greatest },
                cells: answer.map_or(0, |answer| answer.cells),
                width: sides.map(|side| side.width().to_f64()).reduce(f64::max),
            }
        };
        let measurements: Vec<Measurement> = first_round.iter().zip(times).map(measurement).collect();
        let certifies = |bits: u32| match self.backends.iter().position(|each| *each == Backend::Mpfr(bits)) {
            Some(known) => measurements[known].is_certified,
            None => attempt(Backend::Mpfr(bits)).is_ok_and(|(_, claims)| claims.status == Status::Certified),
        };
        Timed { name: entry.name.clone(), fewest_bits: fewest_bits(certifies), measurements, rungs }
    }
}

fn is_cut_short(attempt: &Attempt) -> bool {
    let mut undecided = attempt.iter().flat_map(|(outcome, _)| &outcome.answer.undecided);
    undecided.any(|part| matches!(part.reason, Reason::Work | Reason::Time))
}

/// Doubles the precision until it certifies, then bisects: the result certifies, and one bit less does not.
fn fewest_bits(certifies: impl Fn(u32) -> bool) -> Option<u32> {
    let (least, most) = Benchmark::BITS.into_inner();
    let (mut below, mut above) = (least - 1, least);
    while !certifies(above) {
        (below, above) = (above, Some((above + 1).next_power_of_two()).filter(|bits| *bits <= most)?);
    }
    while above - below > 1 {
        let middle = below.midpoint(above);
        *(if certifies(middle) { &mut above } else { &mut below }) = middle;
    }
    Some(above)
}

/// Sorts the values too.
fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    Some(values.get(values.len() / 2)?.midpoint(values[(values.len() - 1) / 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_each_threshold() {
        let found = [2, 24, 25, 64, 133, 4096, 4097].map(|needed| fewest_bits(|bits| bits >= needed));
        assert_eq!(found, [Some(24), Some(24), Some(25), Some(64), Some(133), Some(4096), None]);
    }
}
