//! Singular points with a regular Hessian.

use std::collections::BTreeMap;

use rug::Rational;
use serde_json::Value;
use verispline_checker::rules::{Cell, Crossing, Expansion, Node, Point, Step, System, star};

use super::{Failure, Search};
use crate::elimination::{Elimination, depth};
use crate::exact::{self, DIGITS};
use crate::newton::enclose;

/// Regular input seldom needs cells this deep.
const NODE_DEPTH: u32 = 11;

/// The inequality that is an equation, the equation that is left out, the solved axes and the others.
type Choice = (Option<usize>, usize, Vec<usize>, Vec<usize>);

#[derive(Default)]
pub(super) struct Nodes {
    systems: BTreeMap<Choice, System>,
    /// Singular points that are known, so that smaller cells need not find them again.
    known: Vec<(Option<usize>, Value, Point)>,
    /// Each search in vain puts the next off to a greater depth, since minors are costly.
    misses: u32,
    /// The depth of the cell whose faces are searched. A face may hold a whole curve, which a large cell settles cheaply.
    pub(super) host_depth: Option<u32>,
}

fn sheet<'a>(expansion: &Expansion<'a>, last: usize) -> Expansion<'a> {
    let rows = [&expansion.rows[..last], &expansion.rows[last + 1..]].concat();
    Expansion { rows, ..*expansion }
}

impl Search<'_> {
    pub(super) fn node(&mut self, expansion: &Expansion) -> Result<bool, Failure> {
        let Some((entry, own, node, branches)) = self.witness(expansion) else { return Ok(false) };
        let (cell, point) = (expansion.cell, self.list(expansion.cell, entry, &own)?);
        let Some(branches) = branches else {
            self.steps.push(Step::Node(point, node));
            self.found.extend(Crossing::new(point, &own, &own.bounds, false));
            return Ok(true);
        };
        self.boundary(Step::Node(point, node), cell, None, |crossings| star(cell, point, branches, crossings).is_ok())
    }

    fn witness(&mut self, expansion: &Expansion) -> Option<(Value, Point, Node, Option<usize>)> {
        let (cell, free, patch) = (expansion.cell, expansion.cell.free(), self.patch);
        let known = self.nodes.known.iter().find(|(on, _, point)| *on == patch.on && cell.holds(&point.bounds));
        let known = known.map(|(_, entry, point)| (entry.clone(), point.clone()));
        let reach = Rational::from(16) >> depth(cell);
        let around = Cell::new(cell.sides.iter().map(|[lo, hi]| [lo.clone() - &reach, hi.clone() + &reach]).collect());
        let is_beside = self.nodes.known.iter().any(|(on, _, point)| *on == patch.on && around.meets(&point.bounds));
        let is_due = known.is_some() || (!is_beside && depth(cell) >= NODE_DEPTH + 4 * self.nodes.misses);
        if !is_due || self.nodes.host_depth.is_some_and(|host| host < NODE_DEPTH) || expansion.rows.len() > free.len() {
            return None;
        }
        let (last, solved, others) = (0..expansion.rows.len()).find_map(|last| {
            let sheet = sheet(expansion, last);
            let (weights, others) = Elimination::weights(&sheet, &free);
            let solved: Vec<usize> = free.iter().copied().filter(|axis| !others.contains(axis)).collect();
            sheet.is_regular(&weights, &solved).then_some((last, solved, others))
        })?;
        let choice = (patch.on, last, solved.clone(), others.clone());
        let build = || System::new(patch.axes, &patch.critical(last, &solved, &others));
        self.nodes.systems.entry(choice.clone()).or_insert_with(build);
        let (entry, point) = known.or_else(|| self.singular_point(cell, &choice))?;
        let (mut wide, critical) = (Cell::new(cell.sides.clone()), &self.nodes.systems[&choice]);
        let sheet = System::new(patch.axes, &patch.sheet(last));
        let sheet_weights = (0..6).find_map(|_| {
            for &axis in &solved {
                let (middle, width) = (wide.middle(axis), wide.width(axis));
                wide.sides[axis] = [Rational::from(&middle - &width), middle + width];
            }
            let sheet = sheet.expand(&wide);
            Some(Elimination::weights(&sheet, &solved).0).filter(|weights| sheet.has_root(weights, &solved))
        })?;
        let critical = critical.expand(&wide);
        let critical_weights =
            Some(Elimination::weights(&critical, &free).0).filter(|each| critical.is_regular(each, &free))?;
        let solved = solved.iter().map(|&axis| (axis, wide.sides[axis].clone())).collect();
        let node = Node { last, solved, sheet_weights, critical_weights };
        let branches = node.check(patch, cell, &point).ok()?;
        Some((entry, point, node, branches))
    }

    fn singular_point(&mut self, cell: &Cell, choice: &Choice) -> Option<(Value, Point)> {
        self.nodes.misses += 1;
        // Clipping leaves cells thin, and the point may be many of their widths away.
        let (mut near, reach) = (cell.clone(), Rational::from(1) >> depth(cell));
        for axis in cell.free() {
            near.sides[axis] = [cell.middle(axis) - &reach, cell.middle(axis) + &reach];
        }
        for digits in [32, 128, DIGITS] {
            near = enclose(&self.nodes.systems[choice], &near, digits)?;
            let expansion = self.patch.system.expand(&near);
            expansion.clip(&Elimination::weights(&expansion, &near.free()).0)?;
        }
        // It is kept even if it lies beside this cell.
        let entry = exact::point(&near)?;
        let point = Point::read(self.patch, &entry).ok()?;
        if !self.nodes.known.iter().any(|(on, _, known)| *on == self.patch.on && known.bounds.meets(&point.bounds)) {
            self.nodes.misses = 0;
            self.nodes.known.push((self.patch.on, entry.clone(), point));
        }
        self.admit(cell, entry)
    }
}
