//! Polynomials on one cell, and the tests on their coefficients.

use std::cmp::Ordering;

use rug::ops::DivRounding;
use rug::{Integer, Rational};

use crate::cell::{Cell, magnitude};
use crate::polynomial::Exponents;

/// Each row gives one linear combination of the equations. Any weights are sound; a missing one is zero.
pub type Weights = Vec<Vec<Integer>>;

/// The binary places to which `clip` finds its bounds.
const PLACES: u32 = 24;

/// Positive multiples of polynomials, in coordinates `u` that run over [-1, 1] on the cell.
pub struct Expansion<'a> {
    pub monomials: &'a [Exponents],
    pub cell: &'a Cell,
    pub rows: Vec<Vec<Integer>>,
}

fn add_size(sum: &mut Integer, value: &Integer, times: u32) {
    if value.is_negative() { *sum -= value * times } else { *sum += value * times }
}

impl Expansion<'_> {
    pub fn combine(&self, weights: &[Integer]) -> Vec<Integer> {
        let mut sum = vec![Integer::new(); self.monomials.len()];
        for (weight, row) in weights.iter().zip(&self.rows) {
            sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
        sum
    }

    /// A monomial lies in [0, 1] when all its powers are even, and else in [-1, 1].
    fn range(&self, row: &[Integer]) -> [Integer; 2] {
        let (mut lo, mut hi, mut spread) = (row[0].clone(), row[0].clone(), Integer::new());
        for (value, monomial) in row.iter().zip(self.monomials).skip(1).filter(|(value, _)| !value.is_zero()) {
            if monomial.iter().any(|power| power % 2 == 1) {
                add_size(&mut spread, value, 1);
            } else {
                *(if value.is_negative() { &mut lo } else { &mut hi }) += value;
            }
        }
        [lo - &spread, hi + &spread]
    }

    /// For each polynomial, the sign that it is proved to have all over the cell; `Equal` where there is none.
    pub fn signs(&self) -> impl Iterator<Item = Ordering> {
        let sign = |[lo, hi]: [Integer; 2]| if lo.cmp0() == hi.cmp0() { lo.cmp0() } else { Ordering::Equal };
        self.rows.iter().map(move |row| sign(self.range(row)))
    }

    /// A part of the cell that holds all its solutions, or `None` when it has none.
    ///
    /// An equation or combination `a·u + rest` can vanish only where `a·u` lies in the range of `-rest`.
    pub fn clip(&self, weights: &Weights) -> Option<Cell> {
        let (free, one) = (self.cell.free(), Integer::from(1) << PLACES);
        let mut kept = vec![[-one.clone(), one]; self.cell.sides.len()];
        let combinations: Vec<_> = weights.iter().map(|weights| self.combine(weights)).collect();
        for row in self.rows.iter().chain(&combinations) {
            let [lo, hi] = self.range(row);
            if lo > 0 || hi < 0 {
                return None;
            }
            for &axis in free.iter().filter(|&&axis| !row[1 + axis].is_zero()) {
                let (slope, size) = (&row[1 + axis], row[1 + axis].clone().abs());
                let mut ends = [size.clone() - &hi, -size - &lo].map(|end| (end << PLACES).div_floor(slope));
                ends.sort();
                let ([from, to], [least, most]) = (ends, &mut kept[axis]);
                // Both bounds are strict, so a face that moves holds no solution.
                (*least, *most) = ((from - 1u32).max(least.clone()), (to + 2u32).min(most.clone()));
                if least > most {
                    return None;
                }
            }
        }
        let finest = free.iter().map(|&axis| magnitude(&self.cell.width(axis))).max().unwrap_or(0) - PLACES as i32;
        let mut cell = self.cell.clone();
        for axis in free {
            let (middle, unit) = (cell.middle(axis), cell.width(axis) >> (PLACES + 1));
            let [lo, hi] = kept[axis].each_ref().map(|end| Rational::from(&unit * end) + &middle);
            // Rounding outward keeps the numbers short, and the cell from becoming flat.
            let grid = (magnitude(&(Rational::from(&hi - &lo) + unit)) - 7).max(finest);
            let (lo, hi) = (((lo >> grid).floor() - 1u32) << grid, ((hi >> grid).ceil() + 1u32) << grid);
            if lo > cell.sides[axis][0] {
                (cell.sides[axis][0], cell.clear[axis][0]) = (lo, true);
            }
            if hi < cell.sides[axis][1] {
                (cell.sides[axis][1], cell.clear[axis][1]) = (hi, true);
            }
        }
        Some(cell)
    }

    /// Whether the combinations, one for each of `axes`, are proved one-to-one in these axes with a regular Jacobian.
    ///
    /// Take the least size of each diagonal entry of the Jacobian over the cell, and minus the greatest size of each
    /// other entry. If that matrix has positive leading minors, every matrix within the bounds is regular.
    pub fn is_regular(&self, weights: &Weights, axes: &[usize]) -> bool {
        if weights.len() != axes.len() {
            return false;
        }
        let mut matrix: Vec<Vec<Integer>> = Vec::new();
        for (index, (weights, &own)) in weights.iter().zip(axes).enumerate() {
            let row = self.combine(weights);
            let mut bounds: Vec<Integer> = axes.iter().map(|&axis| -self.steepness(&row, axis)).collect();
            add_size(&mut bounds[index], &row[1 + own], 2);
            if bounds[index] <= 0 {
                return false;
            }
            matrix.push(bounds);
        }
        // In Bareiss's elimination, the pivots are the leading minors.
        let mut previous = Integer::from(1);
        for index in 0..axes.len() {
            let (done, below) = matrix.split_at_mut(index + 1);
            let pivot = &done[index];
            if pivot[index] <= 0 {
                return false;
            }
            for row in below {
                for column in index + 1..axes.len() {
                    row[column] = (row[column].clone() * &pivot[index] - &row[index] * &pivot[column]) / &previous;
                }
            }
            previous = pivot[index].clone();
        }
        true
    }

    /// Bounds the size of a derivative over the cell.
    pub fn steepness(&self, row: &[Integer], axis: usize) -> Integer {
        let mut sum = Integer::new();
        let terms = row.iter().zip(self.monomials).filter(|(_, monomial)| monomial[axis] > 0);
        terms.for_each(|(value, monomial)| add_size(&mut sum, value, monomial[axis]));
        sum
    }

    /// Whether the cell is proved to hold a solution for all values of the axes other than `free`, by Miranda's theorem.
    ///
    /// In each combination one linear term outweighs all other terms, so it has opposite signs on opposite faces. The
    /// linear parts are then independent, so the square matrix of weights is regular and the equations vanish too.
    pub fn has_root(&self, weights: &Weights, free: &[usize]) -> bool {
        let outweighs = |(weights, axis): (&Vec<Integer>, &usize)| {
            let (row, mut sum) = (self.combine(weights), Integer::new());
            row.iter().for_each(|value| add_size(&mut sum, value, 1));
            row[1 + axis].clone().abs() * 2u32 > sum
        };
        free.len() == self.rows.len() && free.len() == weights.len() && weights.iter().zip(free).all(outweighs)
    }
}
