//! Singular points with a regular Hessian.
//!
//! All equations but one are solved for some of the axes, over the whole of the other one or two. On that sheet, the
//! last equation is a function `φ` on a segment or rectangle. Its critical points are where the sheet's equations and
//! the Jacobian's minors vanish, and these are shown to have one root, a regular one, at which `φ = 0`.
//!
//! On a segment, `φ` then has no other zero, by Rolle's theorem. On a rectangle it has no closed curve of zeros, which
//! would enclose an extremum of another value. So every branch reaches the cell's boundary.

use rug::Rational;

use crate::cell::{Cell, Interval};
use crate::expansion::{Expansion, Weights};
use crate::point::Point;
use crate::polynomial::Polynomial;
use crate::problem::Patch;
use crate::system::System;
use crate::{Checked, require};

/// The witness for a singular point.
#[derive(Clone, Debug)]
pub struct Node {
    /// The equation that is left out of the sheet.
    pub last: usize,
    /// The axes that are solved for, rising, each with a range that holds both the sheet and the cell's side.
    pub solved: Vec<(usize, Interval)>,
    pub sheet_weights: Weights,
    pub critical_weights: Weights,
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<Polynomial>], columns: &[usize]) -> Polynomial {
    let Some((first, rest)) = rows.split_first() else { return Polynomial::constant(1) };
    (0..columns.len()).rev().fold(Polynomial::default(), |later, rank| {
        &(&first[columns[rank]] * &determinant(rest, &[&columns[..rank], &columns[rank + 1..]].concat())) - &later
    })
}

/// Whether the Jacobian in these axes has a positive determinant at the cell's middle.
fn is_positive(expansion: &Expansion, axes: &[usize]) -> bool {
    let slopes = |row: &Vec<_>| row[1..=expansion.cell.sides.len()].iter().map(Rational::from).collect::<Vec<_>>();
    let rows: Vec<Vec<_>> =
        expansion.rows.iter().map(|row| slopes(row).into_iter().map(Polynomial::constant).collect()).collect();
    determinant(&rows, axes).coefficient(0) > 0
}

impl Patch {
    /// All equations but one.
    pub fn sheet(&self, last: usize) -> Vec<Polynomial> {
        [&self.equations[..last], &self.equations[last + 1..]].concat()
    }

    /// The sheet's equations, then for each of `others` the minor in the solved axes and that one.
    pub fn critical(&self, last: usize, solved: &[usize], others: &[usize]) -> Vec<Polynomial> {
        let gradient = |equation: &Polynomial| (0..self.axes).map(|axis| equation.derivative(axis)).collect();
        let jacobian: Vec<Vec<Polynomial>> = self.equations.iter().map(gradient).collect();
        let minors = others.iter().map(|&other| determinant(&jacobian, &[solved, &[other]].concat()));
        self.sheet(last).into_iter().chain(minors).collect()
    }
}

impl Node {
    /// Gives the number of branches that the cell's boundary must show, or `None` on a segment, where there are none.
    pub fn check(&self, patch: &Patch, cell: &Cell, point: &Point) -> Checked<Option<usize>> {
        let (free, mut wide) = (cell.free(), Cell::new(cell.sides.clone()));
        let solved: Vec<usize> = self.solved.iter().map(|(axis, _)| *axis).collect();
        let others: Vec<usize> = free.iter().copied().filter(|axis| !solved.contains(axis)).collect();
        let fits = self.last < patch.equations.len() && solved.len() + 1 == patch.equations.len();
        require(
            fits && (1..=2).contains(&others.len()) && solved.len() + others.len() == free.len(),
            "the axes do not fit",
        )?;
        for (axis, side) in &self.solved {
            require(side[0] <= cell.sides[*axis][0] && cell.sides[*axis][1] <= side[1], "a range is too narrow")?;
            wide.sides[*axis] = side.clone();
        }
        let sheet = System::new(patch.axes, &patch.sheet(self.last));
        let sheet = sheet.expand(&wide);
        let is_sheet = sheet.has_root(&self.sheet_weights, &solved) && sheet.is_regular(&self.sheet_weights, &solved);
        require(is_sheet, "the other equations are not proved to have one solution over each point")?;
        let equations = patch.critical(self.last, &solved, &others);
        let critical = System::new(patch.axes, &equations);
        let critical = critical.expand(&wide);
        require(critical.is_regular(&self.critical_weights, &free), "the Hessian is not proved regular")?;
        let mut vanishing = patch.equations.iter().chain(&equations[solved.len()..]);
        require(vanishing.all(|each| point.is_zero_of(each)), "the point is not proved singular")?;
        if others.len() == 1 {
            return Ok(None);
        }
        require(cell.walls_of(&point.bounds).is_empty(), "the point lies on the cell's boundary")?;
        // At the point, the first determinant is the second times a square times that of the Hessian of `φ`. Neither
        // changes its sign in the box.
        let is_definite = is_positive(&critical, &[&solved[..], &others].concat()) == is_positive(&sheet, &solved);
        Ok(Some(if is_definite { 0 } else { 4 }))
    }
}
