//! The kind of a critical point.

use verispline_kernel::solver::Vertex;
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational};

use super::arithmetic::{AtPoint, OnBox};
use super::conditions::Conditions;
use super::normal_form::{NormalForm, normal_form};
use super::smoothness::RoughKnots;
use super::window::patches_at;

use crate::{Point, Settings, solve};

pub(super) const MERGE_OR_SPLIT: &str = "merge-or-split";

/// The work for each attempt on one point, after which it is left without a kind.
const WORK: u64 = 500_000_000;

/// A box that is too wide is narrowed by this many bits, and then by the next.
const NARROWINGS: [u32; 2] = [64, 320];

pub(super) struct Classifier<'a> {
    conditions: &'a Conditions<'a>,
    creases: &'a RoughKnots,
    bends: RoughKnots,
    settings: Settings,
}

impl<'a> Classifier<'a> {
    pub(super) fn new(conditions: &'a Conditions<'a>, creases: &'a RoughKnots, settings: &Settings) -> Self {
        let (bends, settings) = (RoughKnots::bends(conditions.problem), settings.with_work_at_most(WORK));
        Classifier { conditions, creases, bends, settings }
    }

    /// Gives `point`, which is `vertex` in the answer, what can be proved of its kind.
    pub(super) fn label(&self, point: &mut Point, vertex: &Vertex) {
        let is_event = !self.conditions.problem.parameters.is_empty();
        point.kind = self.form(vertex).map(|form| match form {
            NormalForm::Definite { rises } if is_event => {
                point.change = rises.map(|rises| if rises { "birth" } else { "death" });
                "birth-or-death"
            }
            NormalForm::Definite { .. } => "isolated",
            NormalForm::Indefinite if is_event => MERGE_OR_SPLIT,
            NormalForm::Indefinite => "crossing",
            NormalForm::Degenerate => "higher-order",
        });
    }

    fn form(&self, vertex: &Vertex) -> Option<NormalForm> {
        let problem = self.conditions.problem;
        if problem.system.equations.len() > problem.columns().len() || self.creases.meets(&vertex.bounds) {
            return None;
        }
        let bounds = &vertex.bounds;
        let bent: Vec<usize> = (0..bounds.len()).filter(|&axis| self.bends.meets_side(axis, &bounds[axis])).collect();
        if !bent.iter().all(|&axis| bounds[axis].is_point()) {
            return None;
        }
        let patches = patches_at(self.conditions.given.grid(), bounds, &bent);
        let first = self.form_on(patches[0], vertex)?;
        // Definite pieces that agree make a definite whole. Other forms are not told apart piece by piece.
        // With several parameters there is no `rises` to compare, and `x·|x| + s + t` would pass for a birth.
        let can_agree = matches!(first, NormalForm::Definite { .. }) && problem.parameters.len() < 2;
        let agrees = |&patch: &usize| can_agree && self.form_on(patch, vertex) == Some(first);
        patches[1..].iter().all(agrees).then_some(first)
    }

    fn form_on(&self, patch: usize, vertex: &Vertex) -> Option<NormalForm> {
        let (problem, limits) = (self.conditions.problem, &self.settings.limits);
        limits.check().ok()?;
        let (local, columns) = (self.conditions.local(patch)?, problem.columns());
        let on_box = |bounds: &[Enclosure]| normal_form(&OnBox(bounds), &local.jacobian, &columns, &problem.parameters);
        let narrower = |&bits: &u32| on_box(&self.narrowed(vertex, bits)?);
        on_box(&vertex.bounds).or_else(|| NARROWINGS.iter().find_map(narrower)).or_else(|| {
            let at = AtPoint { point: vertex.exact.as_ref()?, meter: Meter::new(limits, limits.work?) };
            normal_form(&at, &local.jacobian, &columns, &problem.parameters)
        })
    }

    /// A box around the vertex that is narrower by about so many bits.
    fn narrowed(&self, vertex: &Vertex, bits: u32) -> Option<Vec<Enclosure>> {
        let width: Rational = vertex.bounds.iter().map(Enclosure::width).filter(|width| *width > 0).min()? >> bits;
        if let Some(coordinates) = &vertex.exact {
            let refined = |mut coordinate: Algebraic| {
                coordinate.refine(&width);
                coordinate.interval().clone()
            };
            return Some(coordinates.iter().cloned().map(refined).collect());
        }
        let window = self.conditions.window(vertex.bounds.clone());
        let solution = solve::solution(&window, &Settings { tolerance: width, ..self.settings.clone() });
        let is_alone = solution.topology.dimension == Some(0) && solution.vertices.len() == 1;
        is_alone.then(|| window.lift(&solution.vertices[0].bounds))
    }
}
