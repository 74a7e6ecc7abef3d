//! The hunt for a wrong proof, among problems whose answers are planted.

mod draw;
mod figure;
mod hunt;
mod intersections;
mod measures;
mod plant;
mod roots;
mod spline;
mod systems;

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};
use verispline_backends::Backend;
use verispline_formats::{InputError, write_atomically};

use crate::journal::{self, Header};
use crate::{Corpus, Plan, Share};
use draw::Draw;
pub use hunt::Hunt;
use hunt::Trial;
use plant::Plant;

/// Enough for a regular problem, and soon spent on a degeneracy that the backend cannot decide.
const OTHER_WORK: u64 = 2_000_000;

/// A name, its share of the problems, and its maker.
type Kind = (&'static str, u32, fn(&mut Draw) -> Plant);

/// The dear kinds get small shares.
const KINDS: &[Kind] = &[
    ("roots", 30, systems::roots),
    ("grid-2", 20, |draw| systems::grid(draw, 2)),
    ("grid-3", 8, |draw| systems::grid(draw, 3)),
    ("circle-cut", 10, systems::circle_cut),
    ("plane-curve", 5, systems::plane_curve),
    ("space-curve", 1, systems::space_curve),
    ("curve-curve", 14, intersections::curve_curve),
    ("curve-primitive", 16, intersections::curve_primitive),
    ("curve-surface", 6, intersections::curve_surface),
    ("surface-plane", 2, intersections::surface_plane),
    ("surface-primitive", 4, intersections::surface_primitive),
    ("surface-surface", 1, intersections::surface_surface),
    ("primitives", 1, intersections::primitives),
    ("torus-sphere", 6, intersections::torus_sphere),
    ("distance", 6, measures::distance),
    ("hausdorff", 2, measures::hausdorff),
    ("self-intersect", 6, measures::self_intersect),
];

/// A run of numbered problems. Each follows from its number and the seed alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stress {
    /// Decides the problems.
    pub seed: u64,
    /// The number of the first problem.
    pub first: u32,
    /// How many problems there are.
    pub count: u32,
    /// Where each failure is saved as a case, as soon as it is found. It is made when it is needed.
    pub folder: Option<PathBuf>,
    /// See [`Share::journal`].
    pub journal: Option<PathBuf>,
}

impl Stress {
    /// The first `count` problems of a seed, with nothing saved.
    pub fn new(seed: u64, count: u32) -> Self {
        Stress { seed, first: 0, count, folder: None, journal: None }
    }

    /// The problem that is `offset` after the first, as a corpus case.
    pub fn case(&self, offset: usize) -> Value {
        self.planted(offset).1
    }

    fn number(&self, offset: usize) -> usize {
        self.first as usize + offset
    }

    fn planted(&self, offset: usize) -> (&'static str, Value) {
        let (seed, number) = (self.seed, self.number(offset));
        let mut draw = Draw::new(seed, number);
        let tickets: Vec<&Kind> = KINDS.iter().flat_map(|kind| std::iter::repeat_n(kind, kind.1 as usize)).collect();
        let (kind, _, make) = draw.pick(&tickets);
        let mut case = make(&mut draw).disguised(&mut draw);
        case["source"] = format!("planted by verispline stress --seed {seed} --first {number} --count 1").into();
        case["tags"] = json!(["stress", kind]);
        (kind, case)
    }

    fn trial(&self, plan: &Plan, offset: usize) -> Result<Trial, InputError> {
        let start = Instant::now();
        let (kind, mut case) = self.planted(offset);
        let name = format!("{kind}-{}-{}.json", self.seed, self.number(offset));
        let corpus = Corpus::embedded(&[(&name, case.to_string().as_bytes())]).map_err(|mut all| all.remove(0))?;
        let records = plan.run_case(&corpus.entries()[0], |backend| (backend != Backend::Auto).then_some(OTHER_WORK));
        let trial = Trial::new(kind, &records, plan.backends.len(), start.elapsed());
        if let Some(folder) = self.folder.as_ref().filter(|_| !trial.faults.is_empty() && !plan.is_interrupted()) {
            case["comment"] = trial.faults.join(". ").into();
            let path = folder.join(name);
            std::fs::create_dir_all(folder)
                .and_then(|()| write_atomically(&path, format!("{case}\n").as_bytes()))
                .map_err(|error| InputError::in_file(path.display(), format!("cannot be written: {error}")))?;
        }
        Ok(trial)
    }
}

impl Plan {
    /// Runs the problems on the current rayon pool, and calls `progress` after each. It fails when a file does.
    pub fn stress(&self, stress: &Stress, progress: impl Fn() + Sync) -> Result<Hunt, InputError> {
        let share = Share { journal: stress.journal.clone(), ..Share::default() };
        let identity = format!("{} {} {}", self.identity(), stress.seed, stress.first);
        let header = Header::new("stress", &identity, stress.count as usize, share.shard, Value::Null);
        let job = |offset| stress.trial(self, offset);
        let trials = journal::complete(&share, &header, &self.interrupt, |_| progress(), job)?;
        Ok(Hunt::new(stress, &self.backends, &trials))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_follows_from_its_seed_and_number() {
        let (whole, part) = (Stress::new(7, 10), Stress { first: 6, ..Stress::new(7, 2) });
        assert_eq!(whole.case(7), part.case(1));
        assert_ne!(whole.case(7)["through"], Stress::new(8, 10).case(7)["through"]);
    }

    #[test]
    fn every_kind_gives_cases_that_can_be_read() {
        let (stress, mut seen) = (Stress::new(1, 400), std::collections::BTreeSet::new());
        for (kind, case) in (0..400).map(|offset| stress.planted(offset)) {
            let corpus = Corpus::embedded(&[("case.json", case.to_string().as_bytes())]).unwrap();
            assert!(!corpus.entries()[0].case.expect.is_empty(), "{case}");
            seen.insert(kind);
        }
        assert_eq!(seen.len(), KINDS.len());
    }
}
