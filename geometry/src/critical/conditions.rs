//! The equations and their Jacobian's maximal minors, as a system for the solver.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use verispline_kernel::solver::{Chart, Face, Gluing, Piece, System};
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Limits, Polynomial};

use super::CriticalPoints;
use super::jacobian::{self, Minors, Stop};
use super::window::Window;
use crate::ProblemError;
use crate::piecewise::Piecewise;
use crate::roots::has_one_sign;

/// The solver asks for a patch again for each of its walls, so this many are kept.
const KEPT_PATCHES: usize = 64;

/// Each chart holds a copy of the equations.
const MAX_CHARTS: usize = 256;

/// It meets the solver's contract only between creases.
pub(super) struct Conditions<'a> {
    pub(super) problem: &'a CriticalPoints,
    pub(super) given: Piecewise<'a>,
    columns: Vec<usize>,
    limits: &'a Limits,
    kept: Mutex<HashMap<usize, Arc<Local>>>,
    /// Once this is set, some patch was passed off as empty, and the solver's answer is void.
    stop: OnceLock<Stop>,
}

/// The problem on one patch.
pub(super) struct Local {
    given: Piece,
    /// By all variables. Where a critical point may lie, each row is a positive multiple of its function's gradient.
    pub(super) jacobian: Vec<Vec<Polynomial>>,
    minors: Minors,
    charts: OnceLock<Vec<Chart>>,
}

impl<'a> Conditions<'a> {
    pub(super) fn new(problem: &'a CriticalPoints, limits: &'a Limits) -> Result<Self, ProblemError> {
        let given = Piecewise::new(&problem.system)?;
        problem.check()?;
        let (columns, kept, stop) = (problem.columns(), Mutex::default(), OnceLock::new());
        Ok(Conditions { problem, given, columns, limits, kept, stop })
    }

    pub(super) fn window(&self, region: Vec<Enclosure>) -> Window<'_> {
        Window::new(self, self.given.grid(), region)
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// Whether every maximal minor is the zero polynomial on every patch, or there is none.
    pub(super) fn is_everywhere_degenerate(&self) -> bool {
        let is_degenerate = |patch: usize| self.local(patch).is_some_and(|local| local.minors.is_empty());
        self.problem.system.equations.len() > self.columns.len() || self.patches().into_iter().all(is_degenerate)
    }

    /// `None` once the run is [stopped](Self::stop).
    pub(super) fn local(&self, patch: usize) -> Option<Arc<Local>> {
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(local) = kept().get(&patch) {
            return Some(local.clone());
        } else if self.stop().is_some() {
            return None;
        }
        let local = Arc::new(self.form(patch).map_err(|stop| self.stop.set(stop)).ok()?);
        let mut kept = kept();
        if kept.len() == KEPT_PATCHES {
            kept.clear();
        }
        kept.insert(patch, local.clone());
        Some(local)
    }

    fn form(&self, patch: usize) -> Result<Local, Stop> {
        let (given, meter) = (self.given.piece(patch), jacobian::product_meter(self.limits));
        // Where a rational function is zero, its gradient is its numerator's over the weight.
        let weight = |function| self.problem.all_levels.then(|| self.given.weight(function, patch)).flatten();
        let functions = given.equations.iter().zip(&self.problem.system.equations);
        let jacobian: Vec<Vec<Polynomial>> = functions
            .map(|(numerator, function)| jacobian::gradient(numerator, weight(function).as_ref(), &meter))
            .collect::<Result<_, _>>()?;
        let rows: Vec<&[Polynomial]> = jacobian.iter().map(Vec::as_slice).collect();
        let minors = jacobian::minors(&rows, &self.columns, self.variables(), &meter)?;
        Ok(Local { given, jacobian, minors, charts: OnceLock::new() })
    }

    /// Whether an equation's coefficients have one strict sign, which saves most patches of a spline their minors.
    fn is_empty(&self, patch: usize) -> bool {
        if self.problem.all_levels || self.given.grid().patch_count() == 1 {
            return false;
        }
        let region = self.domain(patch);
        let forms = self.given.piece(patch).equations.into_iter();
        forms
            .filter_map(|equation| Bernstein::from_polynomial(&equation, &region).ok())
            .any(|form| has_one_sign(form.coefficients()))
    }

    /// Where a minor of one size less is not zero, the rank is deficient exactly if the minors that border it vanish.
    fn bordering_charts(&self, local: &Local) -> Vec<Chart> {
        let (variables, meter) = (self.variables(), jacobian::product_meter(self.limits));
        let mut charts = Vec::new();
        for omitted in 0..local.jacobian.len() {
            let mut rows: Vec<&[Polynomial]> = local.jacobian.iter().map(Vec::as_slice).collect();
            rows.remove(omitted);
            let Ok(guards) = jacobian::minors(&rows, &self.columns, variables, &meter) else { break };
            let square = guards.into_iter().filter_map(|(inner, guard)| {
                let bordering = local.minors.iter().filter(|(outer, _)| inner.iter().all(|each| outer.contains(each)));
                let equations = local.given.equations.iter().chain(bordering.map(|(_, minor)| minor));
                let equations: Vec<Polynomial> = equations.cloned().collect();
                (equations.len() == variables).then_some(Chart { guard, equations })
            });
            charts.extend(square.take(MAX_CHARTS - charts.len()));
        }
        charts
    }
}

impl System for Conditions<'_> {
    fn variables(&self) -> usize {
        self.given.variables()
    }

    fn patches(&self) -> Vec<usize> {
        self.given.patches()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.given.domain(patch)
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.given.glue(face)
    }

    fn piece(&self, patch: usize) -> Piece {
        let Some(local) = (!self.is_empty(patch)).then(|| self.local(patch)).flatten() else {
            return Piece { equations: vec![Polynomial::constant(self.variables(), 1)], inequalities: Vec::new() };
        };
        let mut piece = local.given.clone();
        if self.problem.all_levels {
            piece.equations.clear();
        }
        piece.equations.extend(local.minors.values().cloned());
        piece
    }

    fn charts(&self, patch: usize) -> Vec<Chart> {
        match self.local(patch).filter(|_| !self.problem.all_levels) {
            Some(local) => local.charts.get_or_init(|| self.bordering_charts(&local)).clone(),
            None => Vec::new(),
        }
    }
}
