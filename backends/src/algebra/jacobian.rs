//! The rank of a matrix of polynomials at a point.

use std::collections::BTreeMap;

use rug::Integer;
use verispline_kernel::Sign;

use super::ball::{Ball, length};
use super::context::{Context, Memo, Outcome};
use super::multivariate::Multivariate;
use super::point::Point;

/// The derivatives of the original equations by the original variables, as functions of a frame's variables.
pub struct Jacobian {
    rows: Vec<Vec<Multivariate>>,
    columns: usize,
    minors: Memo<(), Vec<Multivariate>>,
}

impl Jacobian {
    pub fn new(equations: &[Multivariate], lift: &[Multivariate], cx: &Context) -> Outcome<Self> {
        let row = |equation: &Multivariate| (0..lift.len()).map(|i| equation.derivative(i).compose(lift, cx)).collect();
        let rows = equations.iter().map(row).collect::<Outcome<_>>()?;
        Ok(Jacobian { rows, columns: lift.len(), minors: Memo::default() })
    }

    /// Whether there are fewer equations than variables. Otherwise every point of a curve of solutions is singular.
    pub fn is_wide(&self) -> bool {
        self.rows.len() < self.columns
    }

    /// The distinct nonzero maximal minors of a wide matrix.
    pub fn minors(&self, cx: &Context) -> Outcome<Vec<Multivariate>> {
        self.minors.get((), || {
            // Laplace's expansion, row by row, keyed by the set of columns used.
            let mut level = BTreeMap::from([(0u32, Multivariate::constant(1))]);
            for row in &self.rows {
                for (used, minor) in std::mem::take(&mut level) {
                    for (column, entry) in row.iter().enumerate().filter(|entry| used >> entry.0 & 1 == 0) {
                        let sign = 1 - 2 * ((used >> column).count_ones() % 2) as i32;
                        let sum = level.remove(&(used | 1 << column)).unwrap_or_else(|| Multivariate::constant(0));
                        cx.room(level.len() * sum.terms().len(), sum.bits())?;
                        level.insert(used | 1 << column, sum.plus(sign, &minor.times(entry, cx)?, cx)?);
                    }
                }
            }
            let mut minors = Vec::new();
            for minor in level.into_values() {
                let minor = minor.normalised(cx)?;
                if !minor.is_zero() && !minors.contains(&minor) {
                    minors.push(minor);
                }
            }
            minors.sort_by_key(Multivariate::degree);
            Ok(minors)
        })
    }

    pub fn is_singular(&self, point: &Point, cx: &Context) -> Outcome<bool> {
        let full = self.rows.len().min(self.columns);
        for bits in [24, 160] {
            let at = point.balls(bits, cx)?;
            if proved_rank(self.map(|entry| entry.ball(&at, cx))?, cx)? == full {
                return Ok(false);
            }
        }
        let mut rows = self.map(|entry| point.specialise(entry, cx))?;
        for row in &mut rows {
            let common = row.iter().fold(Integer::from(1), |common, entry| common.lcm(entry.denominator()));
            for entry in row {
                *entry = entry.times(&Multivariate::constant(&common), cx)?;
            }
        }
        // Bareiss's elimination, with pivots that do not vanish at the point.
        let (mut previous, mut spare) = (Multivariate::constant(1), self.columns - full);
        for column in 0..self.columns {
            let mut found = None;
            for (index, row) in rows.iter().enumerate() {
                if found.is_none() && point.sign(&row[column], cx)? != Sign::Zero {
                    found = Some(index);
                }
            }
            let Some(index) = found else {
                let Some(left) = spare.checked_sub(1) else { return Ok(true) };
                spare = left;
                continue;
            };
            let pivot = rows.remove(index);
            for row in &mut rows {
                for later in column + 1..self.columns {
                    let cross = row[column].times(&pivot[later], cx)?;
                    row[later] = row[later].times(&pivot[column], cx)?.plus(-1, &cross, cx)?.without(&previous, cx)?;
                }
            }
            previous = pivot[column].clone();
        }
        Ok(false)
    }

    fn map<T>(&self, convert: impl Fn(&Multivariate) -> Outcome<T>) -> Outcome<Vec<Vec<T>>> {
        self.rows.iter().map(|row| row.iter().map(&convert).collect()).collect()
    }
}

/// A lower bound on the rank of every matrix in the balls.
pub fn proved_rank(mut rows: Vec<Vec<Ball>>, cx: &Context) -> Outcome<usize> {
    let count = rows.len();
    for column in 0..rows.first().map_or(0, Vec::len) {
        let usable = (0..rows.len()).filter(|&index| rows[index][column].sign().is_some());
        let Some(best) = usable.max_by(|&a, &b| rows[a][column].middle.cmp_abs(&rows[b][column].middle)) else {
            continue;
        };
        let pivot = rows.swap_remove(best);
        for row in &mut rows {
            cx.products(6 * row.len(), length(&pivot[column].middle), 256)?;
            if let Some(factor) = row[column].over(&pivot[column]) {
                row.iter_mut().zip(&pivot).for_each(|(entry, term)| entry.subtract(&term.times(&factor)));
            }
        }
    }
    Ok(count - rows.len())
}
