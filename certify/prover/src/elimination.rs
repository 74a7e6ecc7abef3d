//! Guesses of weights.

use rug::{Float, Integer};
use verispline_checker::rules::{Cell, Expansion, Weights, magnitude};

/// About `-log₂` of a cell's widest side.
pub(crate) fn depth(cell: &Cell) -> u32 {
    cell.free().into_iter().map(|axis| (-magnitude(&cell.width(axis))).max(0) as u32).min().unwrap_or(0)
}

/// Gauss–Jordan elimination of the linear terms, with complete pivoting.
pub(crate) struct Elimination {
    /// Each row holds its linear terms, its constant, and then its weights.
    rows: Vec<Vec<Float>>,
    /// For each axis, the row that has its pivot there.
    pivots: Vec<Option<usize>>,
}

impl Elimination {
    pub(crate) fn new(expansion: &Expansion, axes: &[usize], precision: u32) -> Self {
        let (count, own) = (expansion.rows.len(), axes.len());
        let row = |(index, row): (usize, &Vec<Integer>)| {
            let terms = axes.iter().map(|axis| &row[1 + axis]).chain([&row[0]]);
            let weights = (0..count).map(|other| Float::with_val(precision, u8::from(other == index)));
            terms.map(|value| Float::with_val(precision, value)).chain(weights).collect()
        };
        let mut rows: Vec<Vec<Float>> = expansion.rows.iter().enumerate().map(row).collect();
        let mut pivots = vec![None; own];
        loop {
            let open = (0..count).filter(|&row| !pivots.contains(&Some(row)));
            let entries = open.flat_map(|row| (0..own).map(move |column| (row, column)));
            let Some((row, column)) = entries
                .filter(|&(row, column)| pivots[column].is_none() && !rows[row][column].is_zero())
                .max_by(|a, b| rows[a.0][a.1].as_abs().total_cmp(&rows[b.0][b.1].as_abs()))
            else {
                return Elimination { rows, pivots };
            };
            pivots[column] = Some(row);
            let pivot = std::mem::take(&mut rows[row]);
            for other in rows.iter_mut().filter(|other| !other.is_empty()) {
                let factor = -other[column].clone() / &pivot[column];
                other.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value += &factor * pivot);
            }
            rows[row] = pivot;
        }
    }

    /// With enough digits for the cell: near a tangency, the linear terms must cancel down to the size of the squares.
    pub(crate) fn weights(expansion: &Expansion, axes: &[usize]) -> (Weights, Vec<usize>) {
        let widths = expansion.cell.free().into_iter().map(|axis| -magnitude(&expansion.cell.width(axis)));
        Self::weights_to(expansion, axes, 14 + widths.max().unwrap_or(0).max(0))
    }

    /// The weights, those with a pivot first and in the order of their axes; and the axes that have no pivot.
    pub(crate) fn weights_to(expansion: &Expansion, axes: &[usize], digits: i32) -> (Weights, Vec<usize>) {
        let Elimination { rows, pivots } = Self::new(expansion, axes, digits as u32 + 40);
        let whole = |row: usize| {
            let weights = &rows[row][axes.len() + 1..];
            let shift = digits - weights.iter().filter_map(Float::get_exp).max().unwrap_or(0);
            weights.iter().map(|weight| (weight.clone() << shift).to_integer().unwrap_or_default()).collect()
        };
        let rest = (0..rows.len()).filter(|&row| !pivots.contains(&Some(row)));
        let weights = match rows.len() {
            1 => vec![vec![Integer::from(1)]],
            _ => pivots.iter().flatten().copied().chain(rest).map(whole).collect(),
        };
        (weights, axes.iter().zip(&pivots).filter(|(_, pivot)| pivot.is_none()).map(|(axis, _)| *axis).collect())
    }

    /// Where the linear parts vanish, in the cell's own coordinates.
    pub(crate) fn root(&self) -> Option<Vec<Float>> {
        let coordinate = |(column, row): (usize, &Option<usize>)| {
            row.map(|row| -self.rows[row][self.pivots.len()].clone() / &self.rows[row][column])
        };
        self.pivots.iter().enumerate().map(coordinate).collect()
    }
}
