//! The block that any [`Scalar`] gets for free.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::{Block, Clip, IntegerRows, Side, Sketch};
use crate::{Limits, Scalar};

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

    fn clip_once(&mut self, &Clip { lines, at, keep }: &Clip) {
        let upper = S::from_rational(&at.to_rational(), &self.context);
        let lower = S::from_rational(&(1 - at.to_rational()), &self.context);
        for row in &mut self.rows {
            for first in lines.firsts() {
                let index = |k: usize| first + k * lines.inner;
                for level in 1..lines.len {
                    if self.limits.as_ref().is_some_and(|limits| limits.check().is_err()) {
                        (self.is_spoilt, self.sketch) = (true, OnceLock::new());
                        return;
                    }
                    for step in 0..lines.len - level {
                        let (left, target) = match keep {
                            Side::Upper => (step, step),
                            Side::Lower => (lines.len - 2 - step, lines.len - 1 - step),
                        };
                        row[index(target)] = row[index(left)].clone() * &lower + row[index(left + 1)].clone() * &upper;
                    }
                }
            }
        }
        self.normalize();
    }

    /// Keeps the digits of a precise arithmetic visible in doubles: summands must not cancel, nor rows underflow.
    fn normalize(&mut self) {
        self.sketch = OnceLock::new();
        let mut rows = std::mem::take(&mut self.rows);
        for row in &mut rows {
            for summand in &self.summands[1..] {
                let constant = row[summand.start].clone();
                row[summand.clone()].iter_mut().for_each(|value| *value = value.clone() - &constant);
                row[self.summands[0].clone()].iter_mut().for_each(|value| *value = value.clone() + &constant);
            }
            let size = |value: &S| value.bounds().map(f64::abs).into_iter().fold(0.0, f64::max);
            if row.iter().all(|value| size(value) * DRIFT < 1.0) {
                let factor = self.scalar(DRIFT);
                row.iter_mut().for_each(|value| *value = value.clone() * &factor);
            }
        }
        self.rows = rows;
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
        clips.iter().for_each(|clip| self.clip_once(clip));
    }

    fn select(&self, columns: &[usize], summands: &[Range<usize>]) -> Box<dyn Block> {
        let rows = self.rows.iter().map(|row| columns.iter().map(|&column| row[column].clone()).collect()).collect();
        let mut selected = self.with_rows(rows, summands.into());
        selected.normalize();
        Box::new(selected)
    }

    fn combine(&self, weights: &[f64]) -> Box<dyn Block> {
        let combination = |weights: &[f64]| {
            let mut sum = vec![S::zero(); self.rows[0].len()];
            for (&weight, row) in weights.iter().zip(&self.rows).filter(|(weight, _)| **weight != 0.0) {
                let weight = self.scalar(weight);
                sum.iter_mut().zip(row).for_each(|(sum, value)| *sum = value.clone() * &weight + &*sum);
            }
            sum
        };
        Box::new(self.with_rows(weights.chunks(self.rows.len()).map(combination).collect(), self.summands.clone()))
    }

    fn watch(&mut self, limits: &Limits) {
        // Numbers of a fixed size are quick, and reading the clock would slow them.
        self.limits = std::mem::needs_drop::<S>().then(|| Arc::new(limits.clone()));
    }

    fn cost(&self) -> u64 {
        self.cost
    }

    fn bytes(&self) -> usize {
        let each = size_of::<S>() + size_of::<f64>() + self.cost as usize / 500;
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
    use std::time::Instant;

    use super::*;
    use crate::{Lines, Ratio};

    #[test]
    fn a_clip_that_is_dropped_leaves_nothing_to_conclude_from() {
        let mut exact = IntegerRows { rows: vec![[1, 2, 3].map(Into::into).into()], summands: Vec::new() };
        exact.summands.push(0..3);
        let mut block = Dense::<Rational>::new(&exact, &());
        assert!(block.sketch().radii[0] < 1e-15);
        block.watch(&Limits { deadline: Some(Instant::now()), ..Limits::default() });
        let upper = block.split(Lines::along(&[3], 0), Ratio { below: 1, above: 2 });
        for part in [block.duplicate(), upper.combine(&[1.0]), upper] {
            assert_eq!(part.sketch().radii, [f64::INFINITY]);
        }
    }
}
