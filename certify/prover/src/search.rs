//! The subdivision of one patch.

mod nodes;
mod points;
mod valleys;

use rug::Rational;
use verispline_checker::rules::{
    Cell, Crossing, Expansion, Patch, Problem, Step, Weights, arcs, check_along, faces, magnitude,
};

use self::nodes::Nodes;
use crate::elimination::{Elimination, depth};
use crate::exact;
use crate::sites::Sites;

/// The work for a whole problem, in cells. One with long numbers, or a costly attempt, counts as several.
const MOST_CELLS: u64 = 2_000_000;
/// The cells for the faces of one cell, before that is cut instead.
const FACE_CELLS: u64 = 400;
/// No cell is narrower than 2 to the minus this.
const DEEPEST: u32 = 420;

enum Failure {
    /// These faces are too hard, but those of smaller cells may not be.
    Faces,
    Final(String),
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Failure::Final(cause)
    }
}

pub(crate) struct Search<'a> {
    problem: &'a Problem,
    index: usize,
    patch: &'a Patch,
    /// The patch with each inequality as an equation.
    bounded: &'a [Patch],
    sites: &'a mut Sites,
    cells: &'a mut u64,
    stop: &'a dyn Fn() -> bool,
    steps: Vec<Step>,
    /// While faces are searched: the count of cells at which they are given up.
    face_limit: Option<u64>,
    found: Vec<Crossing>,
    /// Curves that lie in walls, each with the axis that is its parameter.
    curves: Vec<(usize, Vec<Vec<Rational>>)>,
    /// Where a singular point was looked for in vain, with the order that was tried.
    refuted: Vec<(usize, Cell)>,
    nodes: Nodes,
}

impl Search<'_> {
    pub(crate) fn cover(
        problem: &Problem,
        index: usize,
        sites: &mut Sites,
        cells: &mut u64,
        stop: &dyn Fn() -> bool,
    ) -> Result<Vec<Step>, String> {
        let patch = &problem.patch(index);
        let bounded = &(0..patch.inequalities.len()).map(|index| patch.bounded_by(index)).collect::<Vec<_>>();
        let (steps, found, curves, refuted, nodes) = Default::default();
        let mut search = Search {
            problem,
            index,
            patch,
            bounded,
            sites,
            cells,
            stop,
            steps,
            face_limit: None,
            found,
            curves,
            refuted,
            nodes,
        };
        match search.cell(&Cell::unit(patch.axes)) {
            Err(Failure::Final(cause)) => Err(cause),
            _ => Ok(search.steps),
        }
    }

    fn spend(&mut self, cell: &Cell) -> Result<(), Failure> {
        *self.cells += weight(cell);
        let cause = if (self.stop)() {
            "the search was stopped".to_owned()
        } else if *self.cells > MOST_CELLS {
            "the search reached its limit of work; the set may have a degenerate singular point".to_owned()
        } else if self.face_limit.is_some_and(|limit| *self.cells > limit || depth(cell) > DEEPEST) {
            return Err(Failure::Faces);
        } else if depth(cell) > DEEPEST {
            let place: Vec<f64> = (0..cell.sides.len()).map(|axis| cell.middle(axis).to_f64()).collect();
            let place = format!("{place:.4?} of patch {}", self.index);
            format!(
                "no step covers the set at {place}: it is singular there, or degenerate against a wall or an inequality"
            )
        } else {
            return Ok(());
        };
        Err(cause.into())
    }

    fn cell(&mut self, cell: &Cell) -> Result<(), Failure> {
        self.spend(cell)?;
        let (expansion, free) = (self.patch.system.expand(cell), cell.free());
        let signs: Vec<_> = self.patch.conditions.expand(cell).signs().collect();
        if signs.iter().any(|sign| sign.is_lt()) || expansion.signs().any(|sign| sign.is_ne()) {
            self.steps.push(Step::Empty(Vec::new()));
            return Ok(());
        }
        let (weights, unused) = Elimination::weights(&expansion, &free);
        let combinations = if expansion.rows.len() > 1 { weights.clone() } else { Vec::new() };
        let Some(clipped) = expansion.clip(&combinations) else {
            self.steps.push(Step::Empty(combinations));
            return Ok(());
        };
        let is_done = if expansion.rows.len() >= free.len() {
            self.root(&expansion, &weights)? || self.multiple(cell)? || self.node(&expansion)?
        } else if expansion.rows.len() + 1 == free.len() && signs.iter().all(|sign| sign.is_gt()) {
            self.graph(&expansion, &weights, &unused)? || self.valley(&expansion)? || self.node(&expansion)?
        } else if expansion.rows.len() + 1 == free.len() {
            let may_cut = signs.iter().zip(&self.patch.inequalities).all(|(sign, (_, strict))| sign.is_gt() || !strict);
            may_cut && self.graph(&expansion, &weights, &unused)?
        } else {
            false
        };
        if is_done {
            return Ok(());
        } else if free.is_empty() {
            return Err(Failure::Faces);
        }
        let widest = -(depth(cell) as i32);
        let wide = free.iter().filter(|&&axis| magnitude(&cell.width(axis)) > widest - 16);
        if wide.map(|&axis| (clipped.width(axis) / cell.width(axis)).to_f64()).product::<f64>() < 0.6 {
            self.steps.push(Step::Clip(combinations));
            return self.cell(&clipped);
        }
        let axis = axis_to_cut(&expansion, &combinations);
        let at = cut(cell, axis, *self.cells);
        self.steps.push(Step::Split(axis, at.clone()));
        cell.split(axis, &at).iter().try_for_each(|half| self.cell(half))
    }

    fn graph(&mut self, expansion: &Expansion, weights: &Weights, unused: &[usize]) -> Result<bool, Failure> {
        let (cell, &[first]) = (expansion.cell, unused) else { return Ok(false) };
        let regular = |axis: usize| {
            let others: Vec<usize> = (0..self.patch.axes).filter(|&other| other != axis).collect();
            let weights = if axis == first { weights.clone() } else { Elimination::weights(expansion, &others).0 };
            expansion.is_regular(&weights, &others).then_some((axis, weights))
        };
        let mut axes = [first].into_iter().chain((0..self.patch.axes).filter(|&axis| axis != first));
        let Some((axis, weights)) = axes.find_map(regular) else { return Ok(false) };
        let is_paired = |crossings| arcs(cell, axis, None, crossings).is_ok();
        if self.along(cell, axis, &weights)?
            || self.boundary(Step::Graph(axis, weights.clone()), cell, None, is_paired)?
        {
            return Ok(true);
        }
        let is_at_wall = cell.sides.iter().any(|[lo, hi]| *lo == 0 || *hi == 1);
        if is_at_wall && self.curves.iter().all(|(own, _)| *own != axis) {
            let in_wall = |curve: &Vec<Vec<Rational>>| curve.iter().any(|each| *each == [0] || *each == [1]);
            self.curves.extend(exact::curve(&self.patch.system, cell, axis).filter(in_wall).map(|curve| (axis, curve)));
            return self.along(cell, axis, &weights);
        }
        Ok(false)
    }

    fn along(&mut self, cell: &Cell, axis: usize, weights: &Weights) -> Result<bool, Failure> {
        let tries = self.curves.iter().flat_map(|(_, curve)| (0..self.patch.axes).map(move |wall| (curve, wall)));
        let mut proved = tries.filter_map(|(curve, wall)| {
            Some((curve.clone(), wall, check_along(self.patch, cell, [axis, wall], weights, curve).ok()?))
        });
        let Some((curve, wall, end)) = proved.next().filter(|_| self.patch.undecided(cell).is_empty()) else {
            return Ok(false);
        };
        let step = Step::Along(axis, wall, weights.clone(), curve);
        if !self.problem.owns(self.index, wall, end)? {
            self.steps.push(step);
            return Ok(true);
        }
        self.boundary(step, cell, Some(wall), |crossings| arcs(cell, axis, Some(wall), crossings).is_ok())
    }

    /// Writes a step and those for the cell's faces, or else nothing.
    fn boundary(
        &mut self,
        step: Step,
        cell: &Cell,
        skipped: Option<usize>,
        accepts: impl FnOnce(Vec<Crossing>) -> bool,
    ) -> Result<bool, Failure> {
        let before = self.steps.len();
        self.steps.push(step);
        self.nodes.host_depth = Some(depth(cell));
        self.face_limit = Some(*self.cells + FACE_CELLS * weight(cell));
        let (whole, mut result) = (self.patch, faces(cell, skipped).iter().try_for_each(|face| self.cell(face)));
        for inequality in whole.undecided(cell) {
            self.patch = &self.bounded[inequality];
            result = result.and_then(|()| self.cell(cell));
        }
        self.patch = whole;
        let crossings = std::mem::take(&mut self.found);
        (self.face_limit, self.nodes.host_depth) = (None, None);
        match result {
            Ok(()) if accepts(crossings) => return Ok(true),
            Err(Failure::Final(cause)) => return Err(cause.into()),
            _ => self.steps.truncate(before),
        }
        Ok(false)
    }
}

fn weight(cell: &Cell) -> u64 {
    1 + u64::from(depth(cell) / 24)
}

/// The axis along which the equations and their combinations change most, unless another is far wider.
fn axis_to_cut(expansion: &Expansion, combinations: &Weights) -> usize {
    let (cell, free) = (expansion.cell, expansion.cell.free());
    let mut scores: Vec<f64> = free.iter().map(|&axis| cell.width(axis).to_f64()).collect();
    let widest = scores.iter().copied().fold(0.0, f64::max);
    scores.iter_mut().for_each(|score| *score = if *score < widest * 1e-7 { f64::MIN } else { *score / widest * 0.01 });
    let combined: Vec<_> = combinations.iter().map(|weights| expansion.combine(weights)).collect();
    for row in expansion.rows.iter().chain(&combined) {
        let slopes: Vec<_> = free.iter().map(|&axis| expansion.steepness(row, axis).to_f64_exp()).collect();
        let top = slopes.iter().map(|slope| slope.1).max().unwrap_or(0);
        let slopes: Vec<f64> = slopes.iter().map(|(value, power)| value * 0.5f64.powi((top - power) as i32)).collect();
        let sum = slopes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        scores.iter_mut().zip(slopes).for_each(|(score, slope)| *score += slope / sum);
    }
    free.into_iter().zip(scores).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(axis, _)| axis)
}

/// A short number near the middle, scattered so that symmetric input puts nothing special on the cut.
fn cut(cell: &Cell, axis: usize, seed: u64) -> Rational {
    let grid = magnitude(&cell.width(axis)) - 10;
    let scatter = (seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 59) as i32 - 16;
    (((cell.middle(axis) >> (grid + 1)).floor() + scatter) * 2u32 + 1u32) << grid
}
