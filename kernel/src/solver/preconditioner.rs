//! Guesses a combination of the equations whose Jacobian is near the identity. Nothing here needs to be right.

use smallvec::SmallVec;

use super::rows::{Range, View, filled};

type Matrix = SmallVec<[f64; 36]>;

/// A slope this small, against a row of size 1, counts as none.
const NEGLIGIBLE: f64 = 1e-18;

/// A pivot this small means that the rows cancel in many of their digits.
const CANCELLED: f64 = 1.0 / (1u64 << 24) as f64;

pub(crate) struct Preconditioner {
    /// Square and row-major. Row `i` of the combination rises along `pivots[i]`, and is level along the other pivots.
    /// Rows past the pivots are level along all axes.
    pub(crate) weights: Matrix,
    pub(crate) pivots: SmallVec<[usize; 6]>,
    /// When rows cancel: a well-conditioned combination that performs the cancellation.
    pub(crate) cancellation: Option<Vec<f64>>,
}

/// The pivot of a single row, which needs no combination.
pub(crate) fn steepest(row: View, range: &Range, axes: &[usize]) -> Option<usize> {
    if let [axis] = axes {
        return Some(*axis);
    }
    let mut slopes = filled::<f64, 6>(0.0, axes.len());
    row.mean_slopes(axes, &mut slopes);
    let (axis, slope) = axes.iter().zip(&slopes).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    (slope.abs() > NEGLIGIBLE * range.size()).then_some(*axis)
}

/// Gauss–Jordan elimination with complete pivoting on the mean Jacobian of functions that have the given `ranges`.
pub(crate) fn precondition(view: View, ranges: &[Range], axes: &[usize]) -> Preconditioner {
    // With constant sizes the loops unroll.
    match (ranges.len(), axes.len()) {
        (2, 2) => invert(view, &ranges[..2], &axes[..2]),
        (2, 3) => invert(view, &ranges[..2], &axes[..3]),
        (3, 3) => invert(view, &ranges[..3], &axes[..3]),
        (3, 4) => invert(view, &ranges[..3], &axes[..4]),
        (4, 4) => invert(view, &ranges[..4], &axes[..4]),
        (5, 5) => invert(view, &ranges[..5], &axes[..5]),
        (6, 6) => invert(view, &ranges[..6], &axes[..6]),
        _ => invert(view, ranges, axes),
    }
}

#[inline(always)]
fn invert(view: View, ranges: &[Range], axes: &[usize]) -> Preconditioner {
    let (rows, columns) = (ranges.len(), axes.len());
    let (mut jacobian, mut matrix): (Matrix, Matrix) = (filled(0.0, rows * columns), filled(0.0, rows * rows));
    view.mean_slopes(axes, &mut jacobian);
    let (jacobian, weights) = (&mut jacobian[..rows * columns], &mut matrix[..rows * rows]);
    for (row, size) in ranges.iter().map(Range::size).enumerate() {
        let scale = if (1e-120..1e120).contains(&size) { size.recip() } else { 1.0 };
        weights[row * rows + row] = scale;
        jacobian[row * columns..][..columns].iter_mut().for_each(|entry| *entry *= scale);
    }
    let mut pivot_columns = SmallVec::<[usize; 6]>::new();
    let mut smallest = f64::INFINITY;
    for row in 0..rows.min(columns) {
        let (mut largest, mut place) = (0.0, 0);
        for (index, entry) in (row * columns..).zip(&jacobian[row * columns..]) {
            if entry.abs() > largest {
                (largest, place) = (entry.abs(), index);
            }
        }
        smallest = smallest.min(largest);
        if largest < NEGLIGIBLE {
            break;
        }
        let (from, column) = (place / columns, place % columns);
        if from != row {
            let [a, b] = two_rows(jacobian, columns, row, from);
            a.swap_with_slice(b);
            let [a, b] = two_rows(weights, rows, row, from);
            a.swap_with_slice(b);
        }
        for target in row + 1..rows {
            eliminate(jacobian, weights, [rows, columns], row, target, column);
        }
        pivot_columns.push(column);
    }
    let cancellation = (smallest < CANCELLED && !pivot_columns.is_empty()).then(|| weights.to_vec());
    for (row, &column) in pivot_columns.iter().enumerate().rev() {
        for target in 0..row {
            eliminate(jacobian, weights, [rows, columns], row, target, column);
        }
        let scale = jacobian[row * columns + column].recip();
        weights[row * rows..][..rows].iter_mut().for_each(|weight| *weight *= scale);
    }
    weights.iter_mut().filter(|weight| !weight.is_finite()).for_each(|weight| *weight = 0.0);
    Preconditioner { weights: matrix, pivots: pivot_columns.iter().map(|&column| axes[column]).collect(), cancellation }
}

#[inline(always)]
fn two_rows(matrix: &mut [f64], length: usize, a: usize, b: usize) -> [&mut [f64]; 2] {
    let (low, high) = matrix.split_at_mut(a.max(b) * length);
    let (first, second) = (&mut low[a.min(b) * length..][..length], &mut high[..length]);
    if a < b { [first, second] } else { [second, first] }
}

#[inline(always)]
fn subtract([target, source]: [&mut [f64]; 2], multiple: f64) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= multiple * *source;
    }
}

/// Subtracts the multiple of row `source` that clears `column` of row `target`.
#[inline(always)]
fn eliminate(
    jacobian: &mut [f64],
    weights: &mut [f64],
    shape: [usize; 2],
    source: usize,
    target: usize,
    column: usize,
) {
    let [rows, columns] = shape;
    let multiple = jacobian[target * columns + column] / jacobian[source * columns + column];
    if multiple != 0.0 {
        subtract(two_rows(jacobian, columns, target, source), multiple);
        subtract(two_rows(weights, rows, target, source), multiple);
        jacobian[target * columns + column] = 0.0;
    }
}
