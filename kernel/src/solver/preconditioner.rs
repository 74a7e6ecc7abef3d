//! Guesses a combination of the equations whose Jacobian is near the identity. Nothing here needs to be right.

use smallvec::{SmallVec, smallvec};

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
    pub(crate) cancellation: Option<Matrix>,
}

/// Gauss–Jordan elimination with complete pivoting on the rows of `jacobian`, whose functions have the given `sizes`.
pub(crate) fn precondition(mut jacobian: Matrix, sizes: &[f64], axes: &[usize]) -> Preconditioner {
    let (rows, columns) = (sizes.len(), axes.len());
    let mut weights: Matrix = smallvec![0.0; rows * rows];
    for (row, size) in sizes.iter().enumerate() {
        let scale = if (1e-120..1e120).contains(size) { size.recip() } else { 1.0 };
        weights[row * rows + row] = scale;
        jacobian[row * columns..][..columns].iter_mut().for_each(|entry| *entry *= scale);
    }
    let (jacobian, mut pivot_columns) = (jacobian.as_mut_slice(), SmallVec::<[usize; 6]>::new());
    let mut smallest = f64::INFINITY;
    for row in 0..rows.min(columns) {
        let (mut largest, mut place) = (0.0, 0);
        for (index, entry) in jacobian.iter().enumerate().skip(row * columns) {
            if entry.abs() > largest {
                (largest, place) = (entry.abs(), index);
            }
        }
        smallest = smallest.min(largest);
        if largest < NEGLIGIBLE {
            break;
        }
        let (from, column) = (place / columns, place % columns);
        (0..columns).for_each(|k| jacobian.swap(row * columns + k, from * columns + k));
        (0..rows).for_each(|k| weights.swap(row * rows + k, from * rows + k));
        (row + 1..rows).for_each(|target| eliminate(jacobian, &mut weights, [rows, columns], row, target, column));
        pivot_columns.push(column);
    }
    let cancellation = (smallest < CANCELLED && !pivot_columns.is_empty()).then(|| weights.clone());
    for (row, &column) in pivot_columns.iter().enumerate().rev() {
        (0..row).for_each(|target| eliminate(jacobian, &mut weights, [rows, columns], row, target, column));
        let scale = jacobian[row * columns + column].recip();
        weights[row * rows..][..rows].iter_mut().for_each(|weight| *weight *= scale);
    }
    weights.iter_mut().filter(|weight| !weight.is_finite()).for_each(|weight| *weight = 0.0);
    Preconditioner { weights, pivots: pivot_columns.iter().map(|&column| axes[column]).collect(), cancellation }
}

/// Subtracts the multiple of row `source` that clears `column` of row `target`.
#[inline]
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
        (0..columns).for_each(|k| jacobian[target * columns + k] -= multiple * jacobian[source * columns + k]);
        (0..rows).for_each(|k| weights[target * rows + k] -= multiple * weights[source * rows + k]);
        jacobian[target * columns + column] = 0.0;
    }
}
