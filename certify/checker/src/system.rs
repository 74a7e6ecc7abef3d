//! Polynomials as rows of whole coefficients over shared monomials.

use std::collections::{BTreeMap, BTreeSet};

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::cell::Cell;
use crate::expansion::Expansion;
use crate::polynomial::{Exponents, Polynomial, VARIABLES};

/// Each row is a positive multiple of its polynomial.
pub struct System {
    /// With each monomial, all that divide it. First comes 1, then each variable.
    pub monomials: Vec<Exponents>,
    /// For each axis, the runs of monomials that differ only in its power, from power zero up.
    runs: Vec<Vec<Vec<usize>>>,
    rows: Vec<Vec<Integer>>,
}

impl System {
    pub fn new(axes: usize, polynomials: &[Polynomial]) -> Self {
        let mut monomials = vec![[0; VARIABLES]];
        monomials.extend((0..axes).map(|axis| std::array::from_fn(|other| u32::from(other == axis))));
        let mut seen: BTreeSet<Exponents> = monomials.iter().copied().collect();
        let mut pending: Vec<Exponents> = polynomials.iter().flat_map(|each| each.0.keys().copied()).collect();
        while let Some(monomial) = pending.pop() {
            if seen.insert(monomial) {
                monomials.push(monomial);
                let divided = |axis| std::array::from_fn(|k| monomial[k].saturating_sub(u32::from(k == axis)));
                pending.extend((0..axes).map(divided));
            }
        }
        let runs_along = |axis: usize| {
            let mut runs = BTreeMap::<Exponents, Vec<usize>>::new();
            for (index, mut rest) in monomials.iter().copied().enumerate() {
                rest[axis] = 0;
                runs.entry(rest).or_default().push(index);
            }
            runs.values_mut().for_each(|run| run.sort_by_key(|&index| monomials[index][axis]));
            runs.into_values().collect()
        };
        let row = |polynomial: &Polynomial| {
            let scale = polynomial.0.values().fold(Integer::from(1), |scale, value| scale.lcm(value.denom()));
            let whole = |value: &Rational| Integer::from(&scale / value.denom()) * value.numer();
            monomials.iter().map(|monomial| polynomial.0.get(monomial).map(whole).unwrap_or_default()).collect()
        };
        System { runs: (0..axes).map(runs_along).collect(), rows: polynomials.iter().map(row).collect(), monomials }
    }

    /// Substitutes `middle + radius·u` for each variable, and scales the rows by powers of two to one size.
    pub fn expand<'a>(&'a self, cell: &'a Cell) -> Expansion<'a> {
        let mut rows = self.rows.clone();
        // Fixed axes go first, since they leave many coefficients zero.
        let mut axes: Vec<usize> = (0..self.runs.len()).collect();
        axes.sort_by_key(|&axis| cell.is_free(axis));
        for axis in axes.into_iter().filter(|_| !self.rows.is_empty()) {
            let (middle, radius) = (cell.middle(axis), cell.width(axis) >> 1u32);
            let below = Integer::from(middle.denom().lcm_ref(radius.denom()));
            let [middle, radius] = [middle, radius].map(|value| Integer::from(&below / value.denom()) * value.numer());
            let degree = self.runs[axis].iter().map(Vec::len).max().unwrap_or(1) - 1;
            let [belows, radii] = [below, radius]
                .map(|base| (0..=degree as u32).map(|power| Integer::from((&base).pow(power))).collect::<Vec<_>>());
            for (row, run) in (0..rows.len()).flat_map(|row| self.runs[axis].iter().map(move |run| (row, run))) {
                let row = &mut rows[row];
                let run = &run[..run.iter().rposition(|&index| !row[index].is_zero()).map_or(0, |last| last + 1)];
                run.iter().enumerate().for_each(|(power, &index)| row[index] *= &belows[degree - power]);
                // Horner's scheme, once for each coefficient, shifts the origin to the middle.
                for done in 0..if cell.is_free(axis) { run.len() } else { 1 } {
                    for power in (done + 1..run.len()).rev() {
                        let higher = std::mem::take(&mut row[run[power]]);
                        row[run[power - 1]] += &higher * &middle;
                        row[run[power]] = higher;
                    }
                }
                run.iter().enumerate().skip(1).for_each(|(power, &index)| row[index] *= &radii[power]);
            }
        }
        let size = |row: &Vec<Integer>| row.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let largest = rows.iter().map(size).max().unwrap_or(0);
        for row in &mut rows {
            let shift = largest - size(row);
            row.iter_mut().for_each(|value| *value <<= shift);
        }
        Expansion { monomials: &self.monomials, cell, rows }
    }
}
