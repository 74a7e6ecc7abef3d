//! Follows the steps for one patch. The cells come from the steps alone, so they cover the patch when none is left.

use std::cmp::Ordering;

use serde_json::Value;

use crate::cell::Cell;
use crate::crossing::{Crossing, arcs, faces, paired_arcs, star};
use crate::json::{at, list, text};
use crate::point::Points;
use crate::problem::{Patch, Problem};
use crate::step::Step;
use crate::summary::Graph;
use crate::theorem::{NOT_REGULAR, check_along, check_convex, check_graph, check_multiple};
use crate::{Checked, require};

struct Walk<'a> {
    problem: &'a Problem,
    index: usize,
    patch: Patch,
    steps: &'a [Value],
    /// How many steps have been read.
    read: usize,
    /// The step that a failure is blamed on.
    current: usize,
    points: &'a Points,
    graph: &'a mut Graph,
}

/// Adds the arcs of one patch to the graph.
pub fn cover(problem: &Problem, index: usize, steps: &Value, points: &Points, graph: &mut Graph) -> Checked {
    let steps = at(format_args!("proof.patches[{index}]"), list(steps))?;
    let mut walk = Walk { problem, index, patch: problem.patch(index), steps, read: 0, current: 0, points, graph };
    let result = walk.cells(Cell::unit(walk.patch.axes)).and_then(|_| {
        walk.current = walk.read;
        require(walk.read == steps.len(), "no cell is left for this step")
    });
    let word = steps.get(walk.current).and_then(|step| step.as_str()?.split(' ').next()).unwrap_or("missing");
    at(format_args!("proof.patches[{index}][{}] ({})", walk.current, word.escape_debug()), result)
}

impl Walk<'_> {
    /// Reads the steps for a patch or a face, and gives the points that are alone in their cells.
    fn cells(&mut self, whole: Cell) -> Checked<Vec<Crossing>> {
        let is_face = whole.free().len() < self.patch.axes || self.patch.on.is_some();
        let (mut pending, mut found) = (vec![whole], Vec::new());
        while let Some(cell) = pending.pop() {
            self.current = self.read;
            let step = self.steps.get(self.read).ok_or("the steps end before the patch is covered")?;
            self.read += 1;
            let system = &self.patch.system;
            match Step::parse(text(step)?)? {
                Step::Split(axis, at) => {
                    let is_within = cell.sides.get(axis).is_some_and(|[lo, hi]| *lo < at && at < *hi);
                    require(is_within, "the cut is not within the cell")?;
                    pending.extend(cell.split(axis, &at).into_iter().rev());
                }
                Step::Clip(weights) => pending.push(system.expand(&cell).clip(&weights).ok_or("nothing is left")?),
                Step::Empty(weights) => {
                    let is_barred = self.patch.conditions.expand(&cell).signs().any(Ordering::is_lt);
                    require(is_barred || system.expand(&cell).clip(&weights).is_none(), "a solution is not ruled out")?;
                }
                Step::One(point, weights) => {
                    require(system.expand(&cell).is_regular(&weights, &cell.free()), NOT_REGULAR)?;
                    let (bounds, own) = (self.points.inside(point, self.index, &cell)?, &self.points.all[point]);
                    require(self.patch.on.is_none_or(|on| own.zeros.contains(&on)), "the point is off the inequality")?;
                    self.graph.is_named[point] = true;
                    found.extend(Crossing::new(point, own, bounds, true));
                }
                Step::Multiple(point, order) => {
                    let root = self.points.native(point, self.index, &cell)?;
                    check_multiple(&self.patch, &cell, root, order)?;
                    self.graph.is_singular[point] |= !is_face;
                    self.graph.is_named[point] = true;
                    found.extend(Crossing::new(point, root, &root.bounds, false));
                }
                Step::Node(point, node) => {
                    let own = self.points.native(point, self.index, &cell)?;
                    self.graph.is_named[point] = true;
                    self.graph.is_singular[point] |= !is_face;
                    match node.check(&self.patch, &cell, own)? {
                        None => found.extend(Crossing::new(point, own, &own.bounds, false)),
                        Some(branches) => {
                            require(!is_face && self.patch.undecided(&cell).is_empty(), "no curve is due here")?;
                            let crossings = self.boundary(&cell, None)?;
                            self.graph.arcs.extend(star(&cell, point, branches, crossings)?);
                        }
                    }
                }
                Step::Valley(axis, bend, curve) => check_convex(&self.patch, &cell, axis, &curve, Some(&bend))?,
                step => {
                    require(!is_face && self.patch.equations.len() + 1 == self.patch.axes, "no curve is due here")?;
                    // A strict inequality would leave an arc without its end.
                    let may_cut = |&index: &usize| matches!(step, Step::Graph(..)) && !self.patch.inequalities[index].1;
                    require(self.patch.undecided(&cell).iter().all(may_cut), "an inequality is not proved to hold")?;
                    self.curve(&cell, step)?;
                }
            }
        }
        Ok(found)
    }

    fn curve(&mut self, cell: &Cell, step: Step) -> Checked {
        match step {
            Step::Graph(axis, weights) => {
                check_graph(&self.patch, cell, axis, &weights)?;
                let crossings = self.boundary(cell, None)?;
                self.graph.arcs.extend(arcs(cell, axis, None, crossings)?);
            }
            Step::Along(axis, wall, weights, curve) => {
                let end = check_along(&self.patch, cell, [axis, wall], &weights, &curve)?;
                if self.problem.owns(self.index, wall, end)? {
                    let crossings = self.boundary(cell, Some(wall))?;
                    let mut near = self.points.within[self.index].iter().filter(|(_, bounds)| cell.meets(bounds));
                    let is_listed = near.all(|(_, bounds)| crossings.iter().any(|each| each.bounds == *bounds));
                    require(is_listed, "a point may lie within the arc")?;
                    self.graph.arcs.extend(arcs(cell, axis, Some(wall), crossings)?);
                }
            }
            Step::Pair(axis, curve) => {
                check_convex(&self.patch, cell, axis, &curve, None)?;
                let crossings = self.boundary(cell, None)?;
                self.graph.arcs.extend(paired_arcs(cell, axis, &curve, crossings)?);
            }
            _ => return Err("this is no step for a curve".to_owned()),
        }
        Ok(())
    }

    fn boundary(&mut self, cell: &Cell, skipped: Option<usize>) -> Checked<Vec<Crossing>> {
        let (own, mut crossings) = (self.current, Vec::new());
        for face in faces(cell, skipped) {
            crossings.extend(self.cells(face)?);
        }
        for inequality in self.patch.undecided(cell) {
            let bounded = self.patch.bounded_by(inequality);
            let whole = std::mem::replace(&mut self.patch, bounded);
            crossings.extend(self.cells(cell.clone())?);
            self.patch = whole;
        }
        self.current = own;
        Ok(crossings)
    }
}
