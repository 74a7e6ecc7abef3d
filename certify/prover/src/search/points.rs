//! The steps that name a point.

use serde_json::{Value, json};
use verispline_checker::rules::{Cell, Crossing, Expansion, Point, Step, System, Weights, check_multiple};

use super::{Failure, Search};
use crate::elimination::{Elimination, depth};
use crate::exact::{self, DIGITS, texts};
use crate::newton::enclose;

/// The binary digits by which a point's box is narrower than its cell, at each attempt.
const NARROWING: [u32; 3] = [48, 240, DIGITS];
/// Singular points are looked for in cells below this depth, which regular input seldom reaches.
const SINGULAR_DEPTH: u32 = 8;
const HIGHEST_ORDER: usize = 8;

impl Search<'_> {
    pub(super) fn root(&mut self, expansion: &Expansion, weights: &Weights) -> Result<bool, Failure> {
        let (cell, free) = (expansion.cell, expansion.cell.free());
        let weights = weights[..free.len()].to_vec();
        if !expansion.is_regular(&weights, &free) {
            return Ok(false);
        }
        let fits =
            |own: &Point, bounds: &Cell| cell.holds(bounds) && self.patch.on.is_none_or(|on| own.zeros.contains(&on));
        let known = self.sites.find(self.index, cell, fits);
        let (point, bounds) = match known {
            Some((point, bounds)) => (point, bounds.clone()),
            None => match self.locate(cell) {
                Some((entry, point)) => (self.list(cell, entry, &point)?, point.bounds),
                None => return Ok(false),
            },
        };
        self.steps.push(Step::One(point, weights));
        self.found.extend(Crossing::new(point, &self.sites.points[&point], &bounds, true));
        Ok(true)
    }

    /// The root of a regular cell: in a box where that will do, and else exactly.
    fn locate(&self, cell: &Cell) -> Option<(Value, Point)> {
        let mut near = cell.clone();
        for digits in NARROWING {
            near = enclose(&self.patch.system, cell, digits).filter(|near| cell.meets(near))?;
            let expansion = self.patch.system.expand(&near);
            expansion.clip(&Vec::new())?;
            let weights = Elimination::weights_to(&expansion, &near.free(), 20 + depth(cell) as i32).0;
            let sides: Value = near.sides.iter().map(|side| texts(side)).collect();
            if let Some(found) = self.admit(cell, json!({"box": sides, "weights": Step::table(&weights)})) {
                return Some(found);
            }
        }
        self.admit(cell, exact::point(&near)?)
    }

    pub(super) fn admit(&self, cell: &Cell, entry: Value) -> Option<(Value, Point)> {
        let point = Point::read(self.patch, &entry).ok().filter(|point| cell.holds(&point.bounds))?;
        Some((entry, point))
    }

    pub(super) fn list(&mut self, cell: &Cell, mut entry: Value, point: &Point) -> Result<usize, Failure> {
        entry["patch"] = self.index.into();
        if let Some(on) = self.patch.on {
            entry["on"] = on.into();
        }
        Ok(self.sites.add(cell, entry, point.clone(), self.problem.images(self.index, &point.bounds)?))
    }

    fn is_worth_trying(&self, cell: &Cell, order: usize) -> bool {
        depth(cell) >= SINGULAR_DEPTH && !self.refuted.iter().any(|(own, near)| *own == order && cell.meets(near))
    }

    /// The root of `derivatives` in the cell, if it is an algebraic solution of the patch's equation.
    fn exact_root(&mut self, cell: &Cell, derivatives: &System, order: usize) -> Option<(Value, Point)> {
        enclose(derivatives, cell, NARROWING[0]).filter(|near| cell.meets(near))?;
        let near = enclose(derivatives, cell, DIGITS)?;
        let may_vanish = self.patch.system.expand(&near).signs().all(|sign| sign.is_eq());
        let found = may_vanish.then(|| self.admit(cell, exact::point(&near)?)).flatten();
        self.refuted.extend(found.is_none().then_some((order, near)));
        found
    }

    pub(super) fn multiple(&mut self, cell: &Cell) -> Result<bool, Failure> {
        let (&[axis], [equation], true) = (&cell.free()[..], &self.patch.equations[..], self.is_worth_trying(cell, 0))
        else {
            return Ok(false);
        };
        // The lowest derivative with no zero in the cell gives the order.
        let row = self.patch.system.expand(cell).rows.swap_remove(0);
        let mut terms = vec![rug::Integer::new(); equation.degree() as usize + 1];
        for (monomial, value) in self.patch.system.monomials.iter().zip(row).filter(|(_, value)| *value != 0) {
            terms[monomial[axis] as usize] = value.abs();
        }
        let leads = |&order: &usize| {
            let weighted = |power: usize| rug::Integer::from(power).binomial(order as u32) * &terms[power];
            terms[order] > (order + 1..terms.len()).map(weighted).sum::<rug::Integer>()
        };
        let Some(order) = (1..terms.len().min(HIGHEST_ORDER + 1)).find(leads).filter(|&order| order > 1) else {
            return Ok(false);
        };
        if !self.is_worth_trying(cell, order) {
            return Ok(false);
        }
        let derivative = (1..order).fold(equation.clone(), |function, _| function.derivative(axis));
        let found = self.exact_root(cell, &System::new(self.patch.axes, &[derivative]), order);
        let Some((entry, root)) = found.filter(|(_, root)| check_multiple(self.patch, cell, root, order).is_ok())
        else {
            return Ok(false);
        };
        let point = self.list(cell, entry, &root)?;
        self.steps.push(Step::Multiple(point, order));
        self.found.extend(Crossing::new(point, &root, &root.bounds, false));
        Ok(true)
    }
}
