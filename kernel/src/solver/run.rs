//! What all searches of one call share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
}

pub(crate) struct Run<'a> {
    pub(crate) system: &'a dyn System,
    pub(crate) arithmetic: Arithmetic<'a>,
    pub(crate) options: &'a Options<'a>,
    walls: Mutex<HashMap<Face, Arc<Findings>>>,
    layouts: Mutex<Vec<Arc<Layout>>>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(system: &'a dyn System, arithmetic: Arithmetic<'a>, options: &'a Options<'a>) -> Self {
        Run { system, arithmetic, options, walls: Mutex::default(), layouts: Mutex::default() }
    }

    /// The solutions of the equations on a closed wall, whatever the inequalities say, in the face that stands for it.
    ///
    /// Two threads may both compute them; they get equal results, and all callers share the first.
    pub(crate) fn wall(&self, gluing: &Gluing) -> Arc<Findings> {
        if let Some(known) = lock(&self.walls).get(&gluing.face) {
            return known.clone();
        }
        let findings = Arc::new(Job::new(self, Source::new(self.system, gluing.clone())).solve());
        lock(&self.walls).entry(gluing.face.clone()).or_insert(findings).clone()
    }

    pub(crate) fn cells_on_walls(&self) -> u64 {
        lock(&self.walls).values().map(|findings| findings.cells).sum()
    }

    /// The equations on a face without any exact arithmetic, if both the system and the arithmetic can do that.
    pub(crate) fn rounded_rows(&self, face: &Face) -> Option<Rows> {
        let block_from_doubles = self.arithmetic.block_from_doubles?;
        let rounded = self.system.rounded(face.patch())?;
        let layout = {
            let mut layouts = lock(&self.layouts);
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
