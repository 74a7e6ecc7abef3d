//! A polynomial in two variables, rounded to doubles.

use verispline_kernel::Polynomial;

use super::model::{Model, centred};

/// A closed box of parameters. A curve's second side is `[0, 0]`.
pub(super) type Rect = [[f64; 2]; 2];

/// Row-major coefficients of powers, each within `2⁻⁵²` of the exact one, relatively.
#[derive(Clone, Debug)]
pub(super) struct Dense {
    pub(super) lengths: [usize; 2],
    coefficients: Vec<f64>,
}

/// Exact for the degrees that a sheet accepts.
fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |value, step| value * (n - step) as f64 / (step + 1) as f64)
}

impl Dense {
    pub(super) fn new(polynomial: &Polynomial) -> Dense {
        let lengths = [0, 1].map(|axis| if polynomial.is_zero() { 0 } else { polynomial.degree(axis) as usize + 1 });
        let mut coefficients = vec![0.0; lengths[0] * lengths[1]];
        for (exponents, value) in polynomial.terms() {
            coefficients[exponents[0] as usize * lengths[1] + exponents[1] as usize] = value.to_f64();
        }
        Dense { lengths, coefficients }
    }

    /// The coefficient of `xⁱyʲ` in the derivative of an order, divided by the order's factorials.
    fn entry(&self, order: [usize; 2], i: usize, j: usize) -> f64 {
        let (i, j) = (i + order[0], j + order[1]);
        self.coefficients[i * self.lengths[1] + j] * binomial(i, order[0]) * binomial(j, order[1])
    }

    /// An estimate of a Taylor coefficient at a point.
    pub(super) fn at(&self, order: [usize; 2], [x, y]: [f64; 2]) -> f64 {
        let [rows, columns] = [0, 1].map(|axis| self.lengths[axis].saturating_sub(order[axis]));
        let row = |i: usize| (0..columns).rev().fold(0.0, |sum, j| sum * y + self.entry(order, i, j));
        (0..rows).rev().fold(0.0, |sum, i| sum * x + row(i))
    }

    /// A Taylor coefficient as a function on a box, which the variables `first` and `first + 1` sweep.
    ///
    /// Moving the origin and scaling round each term at most three times for each degree, and reading it four times.
    pub(super) fn model<const V: usize>(&self, order: [usize; 2], rect: &Rect, first: usize) -> Model<V> {
        let [rows, columns] = [0, 1].map(|axis| self.lengths[axis].saturating_sub(order[axis]));
        if rows * columns == 0 {
            return Model::ZERO;
        }
        let [(x, width), (y, height)] = rect.map(centred);
        let (mut small, mut large, mut mass) = ([0.0; 16], Vec::new(), 0.0);
        let values = small.get_mut(..rows * columns).unwrap_or_else(|| {
            large.resize(rows * columns, 0.0);
            &mut large
        });
        for i in (0..rows).rev() {
            let (row, mut row_mass) = (&mut values[i * columns..][..columns], 0.0);
            for j in (0..columns).rev() {
                row[j] = self.entry(order, i, j);
                row_mass = row_mass * (y.abs() + height) + row[j].abs();
            }
            mass = mass * (x.abs() + width) + row_mass;
            (0..columns - 1).for_each(|done| (done..columns - 1).rev().for_each(|j| row[j] += y * row[j + 1]));
        }
        for done in 0..rows - 1 {
            (done * columns..(rows - 1) * columns).rev().for_each(|k| values[k] += x * values[k + columns]);
        }
        let (mut dropped, mut row_scale) = (0.0, 1.0);
        for (i, row) in values.chunks_exact_mut(columns).enumerate() {
            let mut scale = row_scale;
            for (j, value) in row.iter_mut().enumerate() {
                *value *= scale;
                scale *= height;
                dropped += if i + j > Model::<V>::ORDER { value.abs() } else { 0.0 };
            }
            row_scale *= width;
        }
        let error = dropped + (3 * (rows + columns) + 2) as f64 * (f64::EPSILON / 2.0) * mass;
        Model::from_pair(first, error, |i, j| if i < rows && j < columns { values[i * columns + j] } else { 0.0 })
    }

    pub(super) fn compose<const V: usize>(&self, [x, y]: &[Model<V>; 2]) -> Model<V> {
        let constant = |value: f64| Model::constant(value).widened(value.abs() * f64::EPSILON);
        let row = |row: &[f64]| row.iter().rev().map(|&value| constant(value)).reduce(|sum, next| sum * *y + next);
        let rows = self.coefficients.chunks(self.lengths[1].max(1)).rev().filter_map(row);
        rows.reduce(|sum, next| sum * *x + next).unwrap_or(Model::ZERO)
    }
}

/// The quotient by `variable − root`, if there is no remainder.
pub(super) fn deflated(polynomial: &Polynomial, variable: usize, root: i32) -> Option<Polynomial> {
    let mut quotient = Polynomial::zero(2);
    for (exponents, value) in polynomial.terms() {
        let (mut exponents, mut value) = ([exponents[0], exponents[1]], value.clone());
        while exponents[variable] > 0 {
            exponents[variable] -= 1;
            quotient.add_term(&exponents, value.clone());
            value *= root;
        }
    }
    on_wall(polynomial, variable, root).is_zero().then_some(quotient)
}

/// The quotients by the distance from a wall, if none has a remainder.
pub(super) fn shed_once<const N: usize>(all: &[Polynomial; N], variable: usize, end: i32) -> Option<[Polynomial; N]> {
    let quotients = all.iter().map(|each| Some(deflated(each, variable, end)?.scaled(&(-end).into())));
    quotients.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The polynomials without all common powers of the distances from two opposite walls, and the product of those.
pub(super) fn shed<const N: usize>(mut all: [Polynomial; N], variable: usize) -> ([Polynomial; N], Polynomial) {
    let (one, is_zero) = (Polynomial::constant(2, 1), all.iter().all(Polynomial::is_zero));
    let mut factor = one.clone();
    for end in [-1, 1].into_iter().filter(|_| !is_zero) {
        while let Some(quotients) = shed_once(&all, variable, end) {
            (all, factor) = (quotients, &factor * &(&one - &Polynomial::variable(2, variable).scaled(&end.into())));
        }
    }
    (all, factor)
}

/// The polynomial where a variable is 1 or −1.
pub(super) fn on_wall(polynomial: &Polynomial, variable: usize, end: i32) -> Polynomial {
    polynomial.pinned(variable, &end.into())
}
