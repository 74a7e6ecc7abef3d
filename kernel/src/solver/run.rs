//! What all searches of one call share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::face::Face;
use super::findings::Findings;
use super::job::Job;
use super::lowering::{independent, pin};
use super::{Axis, Options, Piece, System};
use crate::{Block, Enclosure, IntegerRows, Polynomial};

/// A number type with its type erased, so that the solver is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic<'a> {
    pub(crate) block: &'a (dyn Fn(&IntegerRows) -> Box<dyn Block> + Sync),
    pub(crate) rigorous: bool,
}

/// The exact system on a face.
#[derive(Debug)]
pub(crate) struct Exact {
    /// The face's box.
    pub(crate) ranges: Vec<Enclosure>,
    /// As the system gave it on a patch. On a wall it has no inequalities, and `equations` for equations.
    pub(crate) piece: Piece,
    /// A basis of the equations, restricted to the face.
    pub(crate) equations: Vec<Polynomial>,
}

/// A face, with its exact system once that has been needed.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) face: Face,
    exact: OnceLock<Exact>,
}

impl Source {
    pub(crate) fn new(face: Face) -> Arc<Source> {
        Arc::new(Source { face, exact: OnceLock::new() })
    }

    /// A source on `face` that has other equations than the system's.
    pub(crate) fn with_equations(face: Face, ranges: Vec<Enclosure>, equations: Vec<Polynomial>) -> Arc<Source> {
        let piece = Piece { equations: equations.clone(), inequalities: Vec::new() };
        Arc::new(Source { face, exact: Exact { ranges, piece, equations }.into() })
    }
}

pub(crate) struct Run<'a> {
    pub(crate) system: &'a dyn System,
    pub(crate) axes: &'a [Axis],
    pub(crate) arithmetic: Arithmetic<'a>,
    pub(crate) options: &'a Options<'a>,
    walls: Mutex<HashMap<Face, Arc<Findings>>>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(system: &'a dyn System, arithmetic: Arithmetic<'a>, options: &'a Options<'a>) -> Self {
        Run { system, axes: system.axes(), arithmetic, options, walls: Mutex::default() }
    }

    pub(crate) fn exact<'s>(&self, source: &'s Source) -> &'s Exact {
        if let Some(exact) = source.exact.get() {
            return exact;
        }
        // Computed outside the lock, since the system may itself use the thread pool.
        let face = &source.face;
        let ranges: Vec<Enclosure> = (0..self.axes.len()).map(|axis| face.range(axis, self.axes)).collect();
        let mut piece = self.system.piece(&face.owner(self.axes));
        let equations = independent(piece.equations.iter().map(|equation| pin(equation, &ranges).into_owned()));
        if face.dimension() < self.axes.len() {
            piece = Piece { equations: equations.clone(), inequalities: Vec::new() };
        }
        source.exact.get_or_init(|| Exact { ranges, piece, equations })
    }

    /// The solutions of the equations on a closed wall, whatever the inequalities say.
    ///
    /// Two threads may both compute them; they get equal results, and all callers share the first.
    pub(crate) fn wall(&self, face: &Face) -> Arc<Findings> {
        if let Some(known) = self.known_walls().get(face) {
            return known.clone();
        }
        let findings = Arc::new(Job::new(self, Source::new(face.clone())).solve());
        self.known_walls().entry(face.clone()).or_insert(findings).clone()
    }

    pub(crate) fn cells_on_walls(&self) -> u64 {
        self.known_walls().values().map(|findings| findings.cells).sum()
    }

    fn known_walls(&self) -> MutexGuard<'_, HashMap<Face, Arc<Findings>>> {
        self.walls.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
