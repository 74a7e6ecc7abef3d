//! The passes over a panel of a sketch, all of its rows at once, in the widest vectors that the processor has.
//!
//! Minima and maxima are exact, and a difference rounds once, so every instruction set gives the same result.

use multiversion::multiversion;

use crate::Lines;

/// The least and the greatest value in each lane.
pub(crate) type Extremes = [[f64; 8]; 2];

/// Calls `$function::<LANES>` on a panel, seen as one array of lanes for each coefficient.
macro_rules! by_lanes {
    ($function:ident, $panel:expr, $lanes:expr $(, $argument:expr)*) => {
        match $lanes {
            1 => $function::<1>($panel.as_chunks().0 $(, $argument)*),
            2 => $function::<2>($panel.as_chunks().0 $(, $argument)*),
            4 => $function::<4>($panel.as_chunks().0 $(, $argument)*),
            _ => $function::<8>($panel.as_chunks().0 $(, $argument)*),
        }
    };
}

#[derive(Clone, Copy)]
struct Running<const LANES: usize>([f64; LANES], [f64; LANES]);

impl<const LANES: usize> Running<LANES> {
    const EMPTY: Self = Running([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);

    #[inline(always)]
    fn include(&mut self, values: &[f64; LANES]) {
        for (lane, &value) in values.iter().enumerate() {
            self.0[lane] = if self.0[lane] < value { self.0[lane] } else { value };
            self.1[lane] = if self.1[lane] > value { self.1[lane] } else { value };
        }
    }

    /// Long runs go through whole vectors, however few the lanes.
    #[inline(always)]
    fn include_all(&mut self, mut run: &[[f64; LANES]]) {
        if run.len() * LANES >= 16 {
            let ((vectors, rest), mut wide) = (run.as_flattened().as_chunks::<8>(), Running::<8>::EMPTY);
            for vector in vectors {
                wide.include(vector);
            }
            for (lows, highs) in wide.0.as_chunks().0.iter().zip(wide.1.as_chunks().0) {
                self.include(lows);
                self.include(highs);
            }
            run = rest.as_chunks().0;
        }
        for values in run {
            self.include(values);
        }
    }

    #[inline(always)]
    fn store(&self, extremes: &mut Extremes) {
        extremes[0][..LANES].copy_from_slice(&self.0);
        extremes[1][..LANES].copy_from_slice(&self.1);
    }
}

/// The extremes of the given columns.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(crate) fn extremes(panel: &[f64], lanes: usize, columns: std::ops::Range<usize>, result: &mut Extremes) {
    #[inline(always)]
    fn pass<const LANES: usize>(panel: &[[f64; LANES]], columns: std::ops::Range<usize>, result: &mut Extremes) {
        let mut running = Running::EMPTY;
        running.include_all(&panel[columns]);
        running.store(result);
    }
    by_lanes!(pass, panel, lanes, columns, result);
}

/// For each place along the lines, the extremes over all lines.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(crate) fn layers(panel: &[f64], lanes: usize, lines: Lines, results: &mut [Extremes]) {
    #[inline(always)]
    fn pass<const LANES: usize>(panel: &[[f64; LANES]], lines: Lines, results: &mut [Extremes]) {
        for (k, result) in results.iter_mut().enumerate() {
            let mut running = Running::EMPTY;
            let mut first = lines.start + k * lines.inner;
            for _ in 0..lines.outer {
                match lines.inner {
                    1 => running.include(&panel[first]),
                    run => running.include_all(&panel[first..first + run]),
                }
                first += lines.len * lines.inner;
            }
            running.store(result);
        }
    }
    by_lanes!(pass, panel, lanes, lines, results);
}

/// The extremes of the rounded differences between neighbours along the lines.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(crate) fn steps(panel: &[f64], lanes: usize, lines: Lines, result: &mut Extremes) {
    #[inline(always)]
    fn pass<const LANES: usize>(panel: &[[f64; LANES]], lines: Lines, result: &mut Extremes) {
        let (mut running, size) = (Running::EMPTY, lines.len * lines.inner);
        for slab in 0..lines.outer {
            let slab = &panel[lines.start + slab * size..][..size];
            for (next, this) in slab[lines.inner..].iter().zip(slab) {
                let mut step = *next;
                for lane in 0..LANES {
                    step[lane] -= this[lane];
                }
                running.include(&step);
            }
        }
        running.store(result);
    }
    by_lanes!(pass, panel, lanes, lines, result);
}

/// The sum over all lines of the last entry less the first.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
pub(crate) fn rises(panel: &[f64], lanes: usize, lines: Lines, result: &mut [f64; 8]) {
    #[inline(always)]
    fn pass<const LANES: usize>(panel: &[[f64; LANES]], lines: Lines, result: &mut [f64; 8]) {
        let (mut sums, last) = ([0.0; LANES], (lines.len - 1) * lines.inner);
        for slab in 0..lines.outer {
            let slab = &panel[lines.start + slab * lines.len * lines.inner..];
            for (from, to) in slab.iter().zip(&slab[last..][..lines.inner]) {
                for lane in 0..LANES {
                    sums[lane] += to[lane] - from[lane];
                }
            }
        }
        result[..LANES].copy_from_slice(&sums);
    }
    by_lanes!(pass, panel, lanes, lines, result);
}
