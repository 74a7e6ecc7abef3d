//! What the preconditioned equations prove about one cell.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::preconditioner::{precondition, steepest};
use super::profile::ROUNDING;
use super::rows::{Layers, PerRow, Range, Rows, filled};
use super::span::{Span, free_axes};

type PerAxis<T> = SmallVec<[T; 6]>;

thread_local! {
    /// Kept between surveys, so that none allocates or clears it.
    static LAYERS: RefCell<Layers> = RefCell::default();
}

/// Bounds from `g = Y·f`, where `f` are the cell's equations and `Y` is a guess at their inverse Jacobian.
///
/// Every zero of `f` is one of `g`, whatever `Y` is. Once [`Slopes::is_regular`] holds with a pivot for each
/// equation, `Y` is invertible and the zeros are the same.
pub(crate) struct Survey {
    /// `None` when there is nothing to combine.
    combined: Option<Rows>,
    /// Row `i` of `g` is meant to be monotone along `pivots[i]`.
    pub(crate) pivots: PerAxis<usize>,
    /// For each axis, the fractions of the side outside of which there is no zero.
    pub(crate) keep: PerAxis<[f64; 2]>,
    /// For each axis, the share of the side that rounding errors blur.
    pub(crate) blur: PerAxis<f64>,
    /// Each row with a pivot has opposite strict signs on the two walls across it.
    pub(crate) brackets: bool,
    /// The largest share of rounding errors in a row of `f`.
    pub(crate) noise: f64,
    /// The same for the rows of `g`, and for those among them that could have a pivot.
    pub(crate) combined_noise: [f64; 2],
}

impl Survey {
    /// `None` when the cell holds no zero. May replace `rows` by a combination in which they cancel less.
    ///
    /// Around a root the rows of `f` cut off little that those of `g` keep, so `has_root` spares their profiles.
    pub(crate) fn of(rows: &mut Rows, spans: &[Span], has_root: bool) -> Option<Survey> {
        let ranges = unsigned_ranges(rows)?;
        LAYERS.with_borrow_mut(|layers| Survey::of_unsigned(rows, ranges, spans, has_root, layers))
    }

    fn of_unsigned(
        rows: &mut Rows,
        mut ranges: PerRow<Range>,
        spans: &[Span],
        has_root: bool,
        layers: &mut Layers,
    ) -> Option<Survey> {
        let mut axes = PerAxis::new();
        free_axes(spans).for_each(|axis| axes.push(axis));
        let noise = ranges.iter().map(Range::noise_share).fold(0.0, f64::max);
        let (mut keep, mut pivots, mut combined): (PerAxis<_>, _, _) =
            (filled([0.0, 1.0], spans.len()), PerAxis::new(), None);
        if let [range] = &ranges[..] {
            steepest(rows.view(), range, &axes).into_iter().for_each(|axis| pivots.push(axis));
        } else {
            let view = rows.view();
            for &axis in axes.iter().filter(|_| !has_root) {
                for row in 0..ranges.len() {
                    if row.is_multiple_of(8) {
                        view.scan_layers(row, axis, &ranges, layers);
                    }
                    layers.profiles.narrow(row, &mut keep[axis])?;
                }
            }
            let mut preconditioner = precondition(view, &ranges, &axes);
            if let Some(weights) = &preconditioner.cancellation {
                *rows = rows.combine(weights);
                ranges = unsigned_ranges(rows)?;
                preconditioner = precondition(rows.view(), &ranges, &axes);
            }
            if !preconditioner.pivots.is_empty() {
                ranges = unsigned_ranges(combined.insert(rows.combine(&preconditioner.weights)))?;
            }
            pivots = preconditioner.pivots;
        }
        let view = combined.as_ref().unwrap_or(rows).view();
        let (mut blur, mut brackets): (PerAxis<_>, _) = (filled(0.0, spans.len()), true);
        for (row, (&axis, range)) in pivots.iter().zip(&ranges).enumerate() {
            view.scan_layers(row, axis, &ranges, layers);
            layers.profiles.narrow(row, &mut keep[axis])?;
            brackets &= layers.profiles.brackets(row);
            blur[axis] = range.noise_share();
        }
        let noisiest = |count: usize| ranges.iter().take(count).map(Range::noise_share).fold(0.0, f64::max);
        Some(Survey {
            combined,
            pivots,
            keep,
            blur,
            brackets,
            noise,
            combined_noise: [ranges.len(), axes.len()].map(noisiest),
        })
    }

    /// The rows of `g`, given those of `f`.
    pub(crate) fn rows<'a>(&'a self, rows: &'a Rows) -> &'a Rows {
        self.combined.as_ref().unwrap_or(rows)
    }

    /// Bounds on the Jacobian of `g`.
    pub(crate) fn slopes(&self, rows: &Rows) -> Slopes {
        Slopes { entries: self.rows(rows).view().slopes(), axes: self.keep.len() }
    }
}

/// `None` when a row has no zero.
#[inline(always)]
fn unsigned_ranges(rows: &Rows) -> Option<PerRow<Range>> {
    let ranges = rows.view().ranges();
    ranges.iter().all(|range| range.sign().is_none()).then_some(ranges)
}

/// Bounds on the partial derivatives of each row along each axis.
pub(crate) struct Slopes {
    entries: SmallVec<[[f64; 2]; 16]>,
    axes: usize,
}

impl Slopes {
    /// A bound on the size of one entry.
    pub(crate) fn magnitude(&self, row: usize, axis: usize) -> f64 {
        let [lo, hi] = self.entries[row * self.axes + axis];
        hi.max(-lo)
    }

    /// Whether the entry is proved positive.
    pub(crate) fn rises(&self, row: usize, axis: usize) -> bool {
        self.entries[row * self.axes + axis][0] > 0.0
    }

    /// Whether every matrix within the bounds of the first rows and the `pivots` columns is invertible.
    ///
    /// It is when some positive scaling of the columns makes all of them strictly diagonally dominant. By the mean
    /// value theorem, row by row, those rows then take no value twice where the other variables are fixed.
    pub(crate) fn is_regular(&self, pivots: &[usize]) -> bool {
        let least = |(row, &axis): (usize, &usize)| {
            let [lo, hi] = self.entries[row * self.axes + axis];
            lo.max(-hi)
        };
        if pivots.iter().enumerate().any(|pivot| least(pivot) < 1e-250) {
            return false;
        } else if pivots.len() == 1 {
            return true;
        }
        let diagonal: PerAxis<f64> = pivots.iter().enumerate().map(least).collect();
        let mut scales: PerAxis<f64> = filled(1.0, pivots.len());
        let needed = |row: usize, scales: &[f64]| {
            let others = pivots.iter().zip(scales).enumerate().filter(|(column, _)| *column != row);
            others.map(|(_, (&axis, scale))| self.magnitude(row, axis) * scale).sum::<f64>() / diagonal[row]
        };
        (0..4).any(|_| {
            let dominant =
                (0..pivots.len()).all(|row| needed(row, &scales) * (1.0 + ROUNDING) + ROUNDING < scales[row]);
            (0..pivots.len()).for_each(|row| scales[row] = (1.0 + 1.1 * needed(row, &scales)).min(1e30));
            dominant
        })
    }

    /// The free axes, those first along which the equations bend most. A mild preference for wide sides breaks the
    /// ties that a term like `x·y` makes.
    pub(crate) fn axes_to_split(&self, spans: &[Span], shrunk: &[f64]) -> PerAxis<usize> {
        let mut scores: PerAxis<f64> = filled(1e-9, self.axes);
        for row in self.entries.chunks_exact(self.axes) {
            let total: f64 = row.iter().map(|[lo, hi]| hi.max(-lo)).sum();
            if total > 0.0 && total.is_finite() {
                scores.iter_mut().zip(row).for_each(|(score, [lo, hi])| *score += (hi - lo) / total);
            }
        }
        let mut axes: PerAxis<usize> = free_axes(spans).collect();
        for &axis in &axes {
            scores[axis] = (scores[axis] * shrunk[axis]).log2() + 0.25 * f64::from(spans[axis].log_width());
        }
        axes.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        axes
    }
}
