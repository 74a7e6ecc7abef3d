//! A Jacobian of polynomials, and its minors.

use std::collections::BTreeMap;

use verispline_kernel::{Limits, Meter, Polynomial, Reason};

/// The most products of two terms for the minors of one patch: about a second.
const MAX_PRODUCTS: u64 = 4_000_000;

/// The most nonzero minors of one size.
const MAX_MINORS: usize = 20_000;

/// What a product of two terms with short coefficients costs, in the units of [`Meter`].
const PRODUCT_WORK: u64 = 256;

/// Why minors could not be formed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Size,
    Limits(Reason),
}

pub(super) fn past_limit() -> String {
    format!(
        "the minors of their Jacobian are past the limit of {MAX_MINORS} minors of one size, or of {MAX_PRODUCTS} \
         products of two terms; eliminate a variable or lower a degree"
    )
}

/// Nonzero minors by their columns, which rise.
pub(super) type Minors = BTreeMap<Vec<usize>, Polynomial>;

/// A meter for the products of one patch.
pub(super) fn product_meter(limits: &Limits) -> Meter<'_> {
    Meter::new(limits, MAX_PRODUCTS * PRODUCT_WORK)
}

/// `a·b`, charged before it is formed. Long coefficients count as several products.
pub(super) fn product(a: &Polynomial, b: &Polynomial, meter: &Meter) -> Result<Polynomial, Reason> {
    let size = |factor: &Polynomial| -> u64 {
        let bits = factor.terms().map(|(_, value)| value.numer().significant_bits() + value.denom().significant_bits());
        bits.map(|bits| 1 + u64::from(bits) / 512).sum()
    };
    meter.charge(size(a).saturating_mul(size(b)).saturating_mul(PRODUCT_WORK))?;
    Ok(a * b)
}

/// The gradient of `numerator / weight`, times the square of the weight.
pub(super) fn gradient(
    numerator: &Polynomial,
    weight: Option<&Polynomial>,
    meter: &Meter,
) -> Result<Vec<Polynomial>, Stop> {
    let entry = |axis: usize| match weight {
        None => Ok(numerator.derivative(axis)),
        Some(weight) => {
            let rise = product(&numerator.derivative(axis), weight, meter)?;
            Ok(&rise - &product(numerator, &weight.derivative(axis), meter)?)
        }
    };
    (0..numerator.variables()).map(entry).collect()
}

/// The minors that use all of `rows`, and as many of `columns`.
///
/// Laplace's expansion, row by row, forms each smaller minor once: at most `m·2ᵐ⁻¹` products for `m` columns.
pub(super) fn minors(
    rows: &[&[Polynomial]],
    columns: &[usize],
    variables: usize,
    meter: &Meter,
) -> Result<Minors, Stop> {
    if rows.len() > columns.len() {
        return Ok(Minors::new());
    }
    let mut level = Minors::from([(Vec::new(), Polynomial::constant(variables, 1))]);
    for row in rows {
        for (used, minor) in std::mem::take(&mut level) {
            for &column in columns.iter().filter(|&&column| !row[column].is_zero()) {
                let Err(place) = used.binary_search(&column) else { continue };
                let term = product(&minor, &row[column], meter)?;
                let is_negated = (used.len() - place) % 2 == 1;
                let key = [&used[..place], &[column], &used[place..]].concat();
                let sum = level.entry(key).or_insert_with(|| Polynomial::zero(variables));
                *sum = if is_negated { &*sum - &term } else { &*sum + &term };
            }
            if level.len() > MAX_MINORS {
                return Err(Stop::Size);
            }
        }
        level.retain(|_, minor| !minor.is_zero());
    }
    Ok(level)
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        if reason == Reason::Work { Stop::Size } else { Stop::Limits(reason) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minors_of_a_vandermonde_matrix_are_products_of_differences() {
        let x = |index| Polynomial::variable(4, index);
        let rows: Vec<Vec<Polynomial>> = (0..3).map(|power| (0..4).map(|j| x(j).power(power)).collect()).collect();
        let rows: Vec<&[Polynomial]> = rows.iter().map(Vec::as_slice).collect();
        let found = minors(&rows, &[0, 1, 2, 3], 4, &product_meter(&Limits::default())).unwrap();
        assert_eq!(found.len(), 4);
        for (columns, minor) in found {
            let [a, b, c] = [0, 1, 2].map(|k| x(columns[k]));
            assert_eq!(minor, &(&(&b - &a) * &(&c - &a)) * &(&c - &b));
        }
    }
}
