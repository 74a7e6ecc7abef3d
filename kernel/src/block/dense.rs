//! The block that any [`Scalar`] gets for free.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::{Block, Clip, IntegerRows, Side, Sketch};
use crate::{Limits, Reason, Scalar};

/// Rows larger than this, or smaller than its inverse, are scaled back, so that their sketch stays within doubles.
const DRIFT: f64 = (1u128 << 100) as f64;

/// One scalar for each coefficient.
#[derive(Clone)]
pub(crate) struct Dense<S: Scalar> {
    rows: Vec<Vec<S>>,
    summands: Arc<[Range<usize>]>,
    context: S::Context,
    /// Midpoints and radii, computed when first asked for.
    sketch: OnceLock<(Vec<f64>, Vec<f64>)>,
    cost: u64,
    limits: Option<Arc<Limits>>,
    /// An operation was dropped halfway, so the rows mean nothing.
    is_spoilt: bool,
}

/// Looks at the limits once in so many operations.
struct Watch {
    limits: Option<Arc<Limits>>,
    period: u32,
    left: u32,
}

impl Watch {
    fn tick(&mut self) -> Result<(), Reason> {
        if self.left > 0 {
            self.left -= 1;
            return Ok(());
        }
        self.left = self.period;
        self.limits.as_deref().map_or(Ok(()), Limits::check)
    }
}

impl<S: Scalar> Dense<S> {
    pub(crate) fn new(exact: &IntegerRows, context: &S::Context) -> Self {
        let convert = |row: &Vec<rug::Integer>| {
            let bits = row.iter().map(|value| value.significant_bits()).max().unwrap_or(0);
            row.iter().map(|value| S::from_rational(&(Rational::from(value) >> bits), context)).collect()
        };
        let rows = exact.rows.iter().map(convert).collect();
        let (summands, cost) = (exact.summands.as_slice().into(), operation_cost::<S>(exact, context));
        Dense {
            rows,
            summands,
            context: context.clone(),
            sketch: OnceLock::new(),
            cost,
            limits: None,
            is_spoilt: false,
        }
    }

    fn with_rows(&self, rows: Vec<Vec<S>>, summands: Arc<[Range<usize>]>) -> Self {
        let (context, limits) = (self.context.clone(), self.limits.clone());
        Dense { rows, summands, context, sketch: OnceLock::new(), limits, ..*self }
    }

    fn scalar(&self, value: f64) -> S {
        S::from_rational(&Rational::from_f64(value).unwrap_or_default(), &self.context)
    }

    /// Changes the rows, unless the limits stop that.
    fn change(&mut self, change: impl FnOnce(&Self, &mut [Vec<S>], &mut Watch) -> Result<(), Reason>) {
        // Numbers of a fixed size are quick, and reading the clock would slow them.
        let period = if std::mem::needs_drop::<S>() { 8 } else { 4096 };
        let mut watch = Watch { limits: self.limits.clone(), period, left: 0 };
        let mut rows = std::mem::take(&mut self.rows);
        self.is_spoilt = self.is_spoilt || change(self, &mut rows, &mut watch).is_err();
        (self.rows, self.sketch) = (rows, OnceLock::new());
    }

    fn clip_once(
        &self,
        rows: &mut [Vec<S>],
        &Clip { lines, at, keep }: &Clip,
        watch: &mut Watch,
    ) -> Result<(), Reason> {
        let upper = S::from_rational(&at.to_rational(), &self.context);
        let lower = S::from_rational(&(1 - at.to_rational()), &self.context);
        for row in &mut *rows {
            for first in lines.firsts() {
                let index = |k: usize| first + k * lines.inner;
                for level in 1..lines.len {
                    for step in 0..lines.len - level {
                        watch.tick()?;
                        let (left, target) = match keep {
                            Side::Upper => (step, step),
                            Side::Lower => (lines.len - 2 - step, lines.len - 1 - step),
                        };
                        row[index(target)] = row[index(left)].clone() * &lower + row[index(left + 1)].clone() * &upper;
                    }
                }
            }
        }
        self.normalize(rows, watch)
    }

    /// Keeps the digits of a precise arithmetic visible in doubles: summands must not cancel, nor rows underflow.
    fn normalize(&self, rows: &mut [Vec<S>], watch: &mut Watch) -> Result<(), Reason> {
        for row in rows {
            for summand in &self.summands[1..] {
                let constant = row[summand.start].clone();
                for value in &mut row[summand.clone()] {
                    watch.tick()?;
                    *value = value.clone() - &constant;
                }
                for value in &mut row[self.summands[0].clone()] {
                    watch.tick()?;
                    *value = value.clone() + &constant;
                }
            }
            let size = |value: &S| value.bounds().map(f64::abs).into_iter().fold(0.0, f64::max);
            if row.iter().all(|value| size(value) * DRIFT < 1.0) {
                let factor = self.scalar(DRIFT);
                row.iter_mut().for_each(|value| *value = value.clone() * &factor);
            }
        }
        Ok(())
    }

    /// About what one coefficient holds on the heap. A third shows a type's precision, and a sample how far exact
    /// numbers have grown.
    fn heap_bytes(&self) -> usize {
        if !std::mem::needs_drop::<S>() {
            return 0;
        }
        let third = S::from_rational(&Rational::from((1, 3)), &self.context);
        let samples = self.rows.iter().map(|row| &row[row.len() / 2]).chain([&third]).filter_map(S::enclosure);
        let bits = samples.map(|each| each.lo().numer().significant_bits() + each.lo().denom().significant_bits());
        (bits.max().unwrap_or(0) as usize / 8).max(self.cost as usize / 500)
    }
}

/// Estimates an operation's cost from what the type shows of itself: whether it allocates, and how it rounds a third.
fn operation_cost<S: Scalar>(exact: &IntegerRows, context: &S::Context) -> u64 {
    if !std::mem::needs_drop::<S>() {
        return 1_000;
    }
    match S::from_rational(&Rational::from((1, 3)), context).enclosure() {
        Some(third) if !third.is_point() => 30_000 + 50 * u64::from(third.width().denom().significant_bits()),
        // Exact coefficients grow with the degree, for which the row's length stands in.
        _ => 150_000 + 1_000 * exact.rows.first().map_or(0, |row| row.len().min(200)) as u64,
    }
}

impl<S: Scalar> Block for Dense<S> {
    fn duplicate(&self) -> Box<dyn Block> {
        Box::new(self.clone())
    }

    fn sketch(&self) -> Sketch<'_> {
        let (midpoints, radii) = self.sketch.get_or_init(|| {
            let (count, width) = (self.rows.len(), self.rows.first().map_or(0, Vec::len));
            let mut midpoints = vec![0.0; Sketch::padded_rows(count) * width];
            if self.is_spoilt {
                return (midpoints, vec![f64::INFINITY; count]);
            }
            let sketch =
                |(index, row): (usize, &Vec<S>)| sketch_row(row, Sketch::places(count, width, index), &mut midpoints);
            let radii = self.rows.iter().enumerate().map(sketch).collect();
            (midpoints, radii)
        });
        Sketch { midpoints, radii }
    }

    fn clip(&mut self, clips: &[Clip]) {
        self.change(|block, rows, watch| clips.iter().try_for_each(|clip| block.clip_once(rows, clip, watch)));
    }

    fn select(&self, columns: &[usize], summands: &[Range<usize>]) -> Box<dyn Block> {
        let rows = self.rows.iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect();
        let mut selected = self.with_rows(rows, summands.into());
        selected.change(Self::normalize);
        Box::new(selected)
    }

    fn combine(&self, weights: &[f64]) -> Box<dyn Block> {
        let zeros = self.rows.iter().map(|row| vec![S::zero(); row.len()]).collect();
        let mut combined = self.with_rows(zeros, self.summands.clone());
        combined.change(|_, sums, watch| {
            for (sum, weights) in sums.iter_mut().zip(weights.chunks(self.rows.len())) {
                for (&weight, row) in weights.iter().zip(&self.rows).filter(|(weight, _)| **weight != 0.0) {
                    let weight = self.scalar(weight);
                    for (sum, value) in sum.iter_mut().zip(row) {
                        watch.tick()?;
                        *sum = value.clone() * &weight + &*sum;
                    }
                }
            }
            Ok(())
        });
        Box::new(combined)
    }

    fn watch(&mut self, limits: &Limits) {
        self.limits = Some(Arc::new(limits.clone()));
    }

    fn cost(&self) -> u64 {
        self.cost
    }

    fn bytes(&self) -> usize {
        let each = size_of::<S>() + size_of::<f64>() + self.heap_bytes();
        self.rows.iter().map(|row| row.len() * each).sum()
    }
}

/// Puts the row's midpoints in their places and returns its radius.
fn sketch_row<S: Scalar>(row: &[S], places: impl Iterator<Item = usize>, midpoints: &mut [f64]) -> f64 {
    let mut radius = 0.0f64;
    for (value, place) in row.iter().zip(places) {
        let [lo, hi] = value.bounds();
        let representable = lo.abs() <= 1e150 && hi.abs() <= 1e150;
        let middle = if representable { 0.5 * lo + 0.5 * hi } else { 0.0 };
        radius = if representable { radius.max(hi - middle).max(middle - lo) } else { f64::INFINITY };
        midpoints[place] = middle;
    }
    radius.next_up()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Lines, Ratio};

    #[test]
    fn a_clip_that_is_dropped_leaves_nothing_to_conclude_from() {
        let mut exact = IntegerRows { rows: vec![[1, 2, 3].map(Into::into).into()], summands: Vec::new() };
        exact.summands.push(0..3);
        let mut block = Dense::<Rational>::new(&exact, &());
        assert!(block.sketch().radii[0] < 1e-15);
        block.watch(&Limits::expired());
        let upper = block.split(Lines::along(&[3], 0), Ratio { below: 1, above: 2 });
        for part in [block.duplicate(), upper.combine(&[1.0]), upper] {
            assert_eq!(part.sketch().radii, [f64::INFINITY]);
        }
    }
}
