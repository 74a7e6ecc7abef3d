//! Branch and bound on the determinant's control values.

use std::collections::BTreeMap;

use verispline_backends::{Backend, Visitor};
use verispline_kernel::spline::{Nurbs, SplineError};
use verispline_kernel::{Enclosure, Lines, Rational, Reason, Scalar};

use super::jacobian::Jacobian;
use crate::Settings;

/// So many coefficients may be split in doubles, and a sixteenth of that in other numbers; or `LEAST_SPLITS` cells.
const COEFFICIENTS: usize = 4_000_000;
const LEAST_SPLITS: usize = 600;

/// A sign is sought down to so many bits below the tolerance. Past that the minimum may well be zero.
const SIGN_BITS: u32 = 64;

/// How far one cell is followed down, for a good upper bound.
const DIVE: usize = 400;

#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// The minimum, within this width.
    Width(&'a Rational),
    /// The sign of the minimum of the negated determinant.
    SignOfNegation,
}

/// A box of one piece.
pub(super) struct Open {
    pub(super) piece: usize,
    pub(super) sides: Vec<Enclosure>,
    /// A lower bound on it, if one is known.
    floor: Option<Rational>,
}

pub(super) struct Minimum {
    /// An upper bound on the value `at` some parameters.
    pub(super) best: Option<Rational>,
    pub(super) at: Option<Vec<Rational>>,
    /// Lowest first. Outside these, the determinant is above `best`.
    pub(super) open: Vec<Open>,
    /// Why the goal was missed, if it was.
    pub(super) reason: Reason,
    pub(super) cells: u64,
}

impl Minimum {
    pub(super) fn of(spline: &Nurbs<Rational>, goal: Goal, settings: &Settings) -> Result<Minimum, SplineError> {
        let run = |backend: Backend, last| backend.dispatch(Descent { spline, last, goal, settings, backend });
        let first = run(settings.backend, None)?;
        if settings.backend != Backend::Auto || first.reason != Reason::Precision {
            return Ok(first);
        }
        let bits = |number: &Rational| number.numer().significant_bits().abs_diff(number.denom().significant_bits());
        let mut precision = 128 + bits(&settings.tolerance) + first.best.as_ref().map_or(0, bits);
        let mut last = first;
        while last.reason == Reason::Precision && precision <= *Backend::MPFR_BITS.end() {
            (last, precision) = (run(Backend::Mpfr(precision), Some(last))?, 4 * precision);
        }
        Ok(last)
    }

    pub(super) fn value(&self) -> Option<Enclosure> {
        let best = self.best.as_ref()?;
        Some(Enclosure::new(self.open.first().map_or(Some(best), |cell| cell.floor.as_ref())?, best))
    }

    pub(super) fn open_pieces(&self) -> Vec<usize> {
        let mut pieces: Vec<usize> = self.open.iter().map(|cell| cell.piece).collect();
        pieces.sort_unstable();
        pieces.dedup();
        pieces
    }
}

struct Descent<'a> {
    spline: &'a Nurbs<Rational>,
    /// What a lower precision found.
    last: Option<Minimum>,
    goal: Goal<'a>,
    settings: &'a Settings,
    backend: Backend,
}

#[derive(Clone)]
struct Cell<S: Scalar> {
    piece: usize,
    sides: Vec<Enclosure>,
    jacobian: Jacobian<S>,
    floor: Option<Rational>,
    /// The rounding error at the lowest control value.
    blur: Rational,
    /// Along which the control values bend most.
    axis: usize,
}

impl Minimum {
    fn cell<S: Scalar>(&mut self, piece: usize, sides: Vec<Enclosure>, jacobian: Jacobian<S>) -> Cell<S> {
        self.cells += 1;
        let mut cell = Cell { piece, sides, jacobian, floor: None, blur: Rational::new(), axis: 0 };
        let Some(controls) = cell.jacobian.controls() else { return cell };
        let lengths: Vec<usize> = cell.jacobian.numerator.degrees().iter().map(|degree| degree + 1).collect();
        let ceiling = controls.iter().map(|value| value.bounds()[1]).fold(f64::INFINITY, f64::min);
        let lowest: Option<Vec<_>> =
            controls.iter().filter(|each| each.bounds()[0] <= ceiling).map(S::enclosure).collect();
        if let Some(lowest) = lowest.and_then(|all| all.into_iter().min_by(|a, b| a.lo().cmp(b.lo()))) {
            (cell.floor, cell.blur) = (Some(lowest.lo().clone()), lowest.width());
        }
        for corner in 0..1usize << lengths.len() {
            let is_upper = |axis: usize| corner >> axis & 1 == 1;
            let index =
                (0..lengths.len()).fold(0, |at, k| at * lengths[k] + usize::from(is_upper(k)) * (lengths[k] - 1));
            let Some(value) = controls[index].enclosure() else { continue };
            if self.best.as_ref().is_none_or(|best| value.hi() < best) {
                let end =
                    |(axis, side): (usize, &Enclosure)| if is_upper(axis) { side.hi() } else { side.lo() }.clone();
                (self.best, self.at) =
                    (Some(value.hi().clone()), Some(cell.sides.iter().enumerate().map(end).collect()));
            }
        }
        let bend = |axis: usize| {
            let Lines { len, inner, .. } = Lines::along(&lengths, axis);
            let second = |at: usize| {
                let step = controls[at + inner].clone() - &controls[at];
                let [lo, hi] = (controls[at + 2 * inner].clone() - &controls[at + inner] - step).bounds();
                (lo + hi).abs()
            };
            (0..controls.len()).filter(|at| at / inner % len + 2 < len).map(second).fold(0.0, f64::max)
                * (len * len) as f64
        };
        let bends: Vec<f64> = (0..lengths.len()).map(bend).collect();
        cell.axis = (0..bends.len()).max_by(|&a, &b| bends[a].total_cmp(&bends[b])).unwrap_or(0);
        cell
    }

    fn halves<S: Scalar>(&mut self, cell: &Cell<S>) -> Result<[Cell<S>; 2], SplineError> {
        let (side, [lower, upper]) = (&cell.sides[cell.axis], cell.jacobian.halves(cell.axis)?);
        Ok([(side.lo(), lower), (side.hi(), upper)].map(|(end, jacobian)| {
            let mut sides = cell.sides.clone();
            sides[cell.axis] = Enclosure::new(end, side.midpoint());
            self.cell(cell.piece, sides, jacobian)
        }))
    }

    /// Whether nothing in the cell can matter. A cell that ties with the best is kept, so that one always is.
    fn is_above<S: Scalar>(&self, cell: &Cell<S>) -> bool {
        cell.floor.is_some() && self.best.is_some() && cell.floor > self.best
    }

    /// `None` while the lowest cell is worth splitting.
    fn verdict<S: Scalar>(&self, cell: &Cell<S>, goal: Goal, tolerance: &Rational) -> Option<Reason> {
        let Some((floor, best)) = cell.floor.as_ref().zip(self.best.as_ref()) else { return Some(Reason::Precision) };
        let gap = Rational::from(best - floor);
        let is_met = match goal {
            Goal::Width(width) => gap <= *width,
            Goal::SignOfNegation => *floor > 0 || *best < 0 || gap <= tolerance.clone() >> SIGN_BITS,
        };
        if is_met { Some(Reason::Degenerate) } else { (gap <= cell.blur.clone() * 4).then_some(Reason::Precision) }
    }
}

impl Visitor for Descent<'_> {
    type Output = Result<Minimum, SplineError>;

    fn visit<S: Scalar>(self, context: &S::Context) -> Self::Output {
        let (limits, tolerance) = (&self.settings.limits, &self.settings.tolerance);
        let pieces = self.last.as_ref().map_or_else(|| (0..self.spline.piece_count()).collect(), Minimum::open_pieces);
        let (best, at, cells) = self.last.map_or((None, None, 0), |last| (last.best, last.at, last.cells));
        let mut found = Minimum { best, at, open: Vec::new(), reason: Reason::Work, cells };
        let (spline, mut queue) = (self.spline.convert::<S>(context), BTreeMap::new());
        let (mut size, mut serial) = (1, 0..);
        for piece in pieces {
            if let Err(reason) = limits.check() {
                return Ok(Minimum { best: None, reason, ..found });
            }
            let patch = spline.piece(piece)?;
            let jacobian = Jacobian::of(&patch, matches!(self.goal, Goal::SignOfNegation), context)?;
            size = jacobian.numerator.coefficients().len();
            let cell = found.cell(piece, patch.domain, jacobian);
            queue.extend((!found.is_above(&cell)).then(|| ((cell.floor.clone(), serial.next()), cell)));
        }
        let is_cheap = !matches!(self.backend, Backend::Mpfr(_) | Backend::Exact);
        let splits =
            (COEFFICIENTS / size / if is_cheap { 1 } else { 16 }).clamp(LEAST_SPLITS, 40_000) + 8 * queue.len();
        for split in 0..=splits {
            let Some(lowest) = queue.first_entry() else { break };
            if split == splits {
                let mut cell = lowest.get().clone();
                for _ in 0..DIVE {
                    if found.verdict(&cell, Goal::Width(&(tolerance.clone() / 16)), tolerance).is_some() {
                        break;
                    }
                    let [lower, upper] = found.halves(&cell)?;
                    cell = if lower.floor <= upper.floor { lower } else { upper };
                }
            } else if let Some(reason) = found.verdict(lowest.get(), self.goal, tolerance).or(limits.check().err()) {
                found.reason = reason;
                break;
            } else {
                let halves = found.halves(&lowest.remove())?.into_iter().filter(|cell| !found.is_above(cell));
                queue.extend(halves.map(|cell| ((cell.floor.clone(), serial.next()), cell)));
            }
        }
        let open = queue.into_values().filter(|cell| !found.is_above(cell));
        found.open = open.map(|Cell { piece, sides, floor, .. }| Open { piece, sides, floor }).collect();
        Ok(found)
    }
}
