//! Plane curves whose branches run close together, where upright cells would have to be as small as the gap.

use rug::{Integer, Rational};
use verispline_checker::rules::{Cell, Expansion, Polynomial, Step, System, check_convex, magnitude, paired_arcs};

use super::{Failure, Search, weight};
use crate::elimination::depth;
use crate::exact::lagrange;
use crate::newton::enclose;

/// Cells above this depth are cheaper to cut.
const VALLEY_DEPTH: u32 = 6;
/// An attempt costs about as much as so many cells.
const VALLEY_CELLS: u64 = 40;
/// Where the floor of the valley is sampled, in sixteenths of the cell.
const SAMPLES: [u32; 5] = [0, 3, 8, 13, 16];
const DIGITS: u32 = 64;

/// How far the square of one variable outweighs the higher terms in the second derivative.
fn convexity(expansion: &Expansion, across: usize) -> Integer {
    let terms = expansion.rows[0].iter().zip(expansion.monomials).filter(|(_, monomial)| monomial[across] > 1);
    let share = |(value, monomial): (&Integer, &[u32; 8])| match monomial.iter().sum() {
        2u32 => value.clone().abs(),
        _ => -value.clone().abs() * monomial[across] * (monomial[across] - 1),
    };
    terms.map(share).sum()
}

/// A polynomial near the curve on which `slope` vanishes.
fn floor(slope: Polynomial, cell: &Cell, axis: usize) -> Option<Vec<Rational>> {
    let system = System::new(2, &[slope]);
    let nodes = SAMPLES.map(|sixteenths| cell.width(axis) * sixteenths / 16u32 + &cell.sides[axis][0]);
    let mut sum = Polynomial::default();
    for node in &nodes {
        sum =
            &sum + &lagrange(&nodes, node).scaled(&enclose(&system, &cell.slice(axis, node), DIGITS)?.middle(1 - axis));
    }
    let places = DIGITS as i32 - magnitude(&cell.width(1 - axis));
    Some((0..nodes.len() as u32).map(|power| (sum.coefficient(power) << places).round() >> places).collect())
}

impl Search<'_> {
    pub(super) fn valley(&mut self, expansion: &Expansion) -> Result<bool, Failure> {
        let cell = expansion.cell;
        if self.patch.axes != 2 || depth(cell) < VALLEY_DEPTH {
            return Ok(false);
        }
        *self.cells += VALLEY_CELLS * weight(cell);
        let [first, second] = [0, 1].map(|across| convexity(expansion, across));
        let axis = usize::from(first > second);
        let slope = self.patch.equations[0].derivative(1 - axis);
        let Some(curve) = (first > 0 || second > 0).then(|| floor(slope.clone(), cell, axis)).flatten() else {
            return Ok(false);
        };
        if check_convex(self.patch, cell, axis, &curve, None).is_ok() {
            let is_paired = |crossings| paired_arcs(cell, axis, &curve, crossings).is_ok();
            return self.boundary(Step::Pair(axis, curve.clone()), cell, None, is_paired);
        }
        let middle = [0, 1].map(|axis| Polynomial::constant(cell.middle(axis)));
        let bend = slope.derivative(1 - axis).compose(&middle).coefficient(0);
        let bend = Rational::from(bend.cmp0() as i32) << (magnitude(&bend) - 4);
        let is_empty = check_convex(self.patch, cell, axis, &curve, Some(&bend)).is_ok();
        self.steps.extend(is_empty.then_some(Step::Valley(axis, bend, curve)));
        Ok(is_empty)
    }
}
