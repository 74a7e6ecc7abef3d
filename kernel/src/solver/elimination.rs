//! Exact linear combinations of equations.

use std::borrow::Cow;

use rug::{Integer, Rational};

use super::lowering::MAX_BITS;
use crate::{Meter, Polynomial, Reason};

/// Replaces the rows by an invertible combination in which none is nearly a combination of the others.
///
/// This is Bareiss's elimination on each row's largest entry. Cancellation that would drown in rounding errors, as
/// between two nearly tangent surfaces, happens here, exactly.
pub(crate) fn separate(rows: &mut [Vec<Integer>], meter: &Meter) -> Result<(), Reason> {
    let mut previous = Integer::from(1);
    for done in 1..rows.len() {
        let (upper, lower) = rows.split_at_mut(done);
        let pivot_row = &upper[done - 1];
        let Some((column, pivot)) = pivot_row.iter().enumerate().max_by(|a, b| a.1.cmp_abs(b.1)) else { continue };
        if pivot.is_zero() {
            continue;
        }
        // The new entries are minors with one more row than the pivot. Twice its length stands in for theirs.
        if 2 * u64::from(pivot.significant_bits()) * (lower.len() * pivot_row.len()) as u64 > MAX_BITS {
            return Err(Reason::Work);
        }
        let limbs = 1 + u64::from(pivot.significant_bits() / 64);
        for row in lower {
            meter.charge(row.len() as u64 * (60 + 3 * limbs * limbs.min(64)))?;
            let multiple = row[column].clone();
            for (value, above) in row.iter_mut().zip(pivot_row) {
                *value *= pivot;
                *value -= &multiple * above;
                value.div_exact_mut(&previous);
                meter.poll_if_long(value)?;
            }
        }
        previous.clone_from(pivot);
    }
    Ok(())
}

/// A subset of the polynomials that is a basis of their span over the rationals.
pub(crate) fn independent(
    polynomials: impl IntoIterator<Item = Polynomial>,
    meter: &Meter,
) -> Result<Vec<Polynomial>, Reason> {
    let (mut basis, mut echelon): (Vec<Polynomial>, Vec<Polynomial>) = (Vec::new(), Vec::new());
    let mut polynomials = polynomials.into_iter().peekable();
    while let Some(polynomial) = polynomials.next() {
        let mut rest = Cow::Borrowed(&polynomial);
        for reducer in &echelon {
            if let Some((leading, scale)) = reducer.terms().next_back()
                && let Some(value) = rest.coefficient(leading)
            {
                let multiple = -Rational::from(value / scale);
                for (exponents, value) in reducer.terms() {
                    let term = Rational::from(value * &multiple);
                    meter.poll_if_tall(&term)?;
                    rest.to_mut().add_term(exponents, term);
                }
            }
        }
        if !rest.is_zero() {
            echelon.extend(polynomials.peek().map(|_| rest.into_owned()));
            basis.push(polynomial);
        }
    }
    Ok(basis)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dependent_polynomials_are_left_out() {
        let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
        let (sum, difference) = (&x + &y, &x - &y);
        let basis =
            Meter::unlimited(|meter| independent([Polynomial::zero(2), sum.clone(), difference.clone(), y], meter));
        assert_eq!(basis, [sum, difference]);
    }
}
