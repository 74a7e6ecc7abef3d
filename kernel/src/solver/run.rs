//! What all searches of one call share.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::findings::Findings;
use super::job::Job;
use super::layout::Layout;
use super::rows::Rows;
use super::source::Source;
use super::{Face, Gluing, Options, System};
use crate::{Block, FromDoubles, IntegerRows};

/// A number type with its type erased, so that the solver is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic<'a> {
    pub(crate) block: &'a (dyn Fn(&IntegerRows) -> Box<dyn Block> + Sync),
    pub(crate) block_from_doubles: Option<FromDoubles>,
    pub(crate) rigorous: bool,
    /// What one coefficient takes in a block, at least.
    pub(crate) coefficient_bits: u64,
}

/// Holds a value on a cache line of its own, so that threads do not contend for it by accident.
#[derive(Default)]
#[repr(align(128))]
struct Shard<T>(Mutex<T>);

impl<T> Shard<T> {
    fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Run<'a> {
    pub(crate) system: &'a dyn System,
    pub(crate) arithmetic: Arithmetic<'a>,
    pub(crate) options: &'a Options<'a>,
    walls: Vec<Shard<FxHashMap<Face, Arc<Findings>>>>,
    /// For each thread, since every cell counts a reference to its layout.
    layouts: Vec<Shard<Vec<Arc<Layout>>>>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(system: &'a dyn System, arithmetic: Arithmetic<'a>, options: &'a Options<'a>) -> Self {
        let threads = rayon::current_num_threads();
        let walls = (0..8 * threads - 7).map(|_| Shard::default()).collect();
        Run { system, arithmetic, options, walls, layouts: (0..threads).map(|_| Shard::default()).collect() }
    }

    /// The solutions of the equations on a closed wall, whatever the inequalities say, in the face that stands for it.
    ///
    /// Two threads may both compute them; they get equal results, and all callers share the first.
    pub(crate) fn wall(&self, gluing: &Gluing) -> Arc<Findings> {
        let shard = &self.walls[FxBuildHasher.hash_one(gluing.face.patch() / 16) as usize % self.walls.len()];
        if let Some(known) = shard.lock().get(&gluing.face) {
            return known.clone();
        }
        let findings = Arc::new(Job::new(self, Source::new(self.system, gluing.clone())).solve());
        shard.lock().entry(gluing.face.clone()).or_insert(findings).clone()
    }

    pub(crate) fn cells_on_walls(&self) -> u64 {
        self.walls.iter().map(|shard| shard.lock().values().map(|findings| findings.cells).sum::<u64>()).sum()
    }

    /// The equations on a face without any exact arithmetic, if both the system and the arithmetic can do that.
    pub(crate) fn rounded_rows(&self, face: &Face) -> Option<Rows> {
        let block_from_doubles = self.arithmetic.block_from_doubles?;
        let rounded = self.system.rounded(face.patch())?;
        let layout = {
            let mut layouts = self.layouts[rayon::current_thread_index().unwrap_or(0) % self.layouts.len()].lock();
            let known = layouts.iter().find(|layout| layout.is(&rounded.degrees, &rounded.groups)).cloned();
            known.unwrap_or_else(|| {
                let lengths = rounded.degrees.iter().map(|degree| degree + 1).collect();
                layouts.push_mut(Arc::new(Layout::new(lengths, rounded.groups.clone()))).clone()
            })
        };
        if rounded.radii.is_empty() || rounded.midpoints.len() != rounded.radii.len() * layout.width() {
            return None;
        }
        let rows = Rows::new(layout, block_from_doubles(&rounded.midpoints, &rounded.radii));
        let walls = face.walls().iter().enumerate().filter_map(|(axis, side)| Some((axis, (*side)?)));
        Some(walls.fold(rows, |rows, (axis, side)| rows.wall(axis, side)))
    }
}
