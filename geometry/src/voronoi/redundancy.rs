//! Whether a polynomial is a sum of others with factors that are not negative, by the simplex method in rationals.

use std::collections::BTreeSet;

use verispline_kernel::{Limits, Polynomial, Rational, Reason};

/// Minimises the sum of artificial variables, with Bland's rule against cycling.
pub(super) fn is_in_cone(target: &Polynomial, generators: &[&Polynomial], limits: &Limits) -> Result<bool, Reason> {
    let columns = || generators.iter().copied().chain([target]);
    let monomials: BTreeSet<&[u32]> = columns().flat_map(|each| each.terms().map(|term| term.0)).collect();
    let row = |monomial: &&[u32]| -> Vec<Rational> {
        let sign = if target.coefficient(monomial).is_some_and(Rational::is_negative) { -1 } else { 1 };
        columns().map(|each| each.coefficient(monomial).cloned().unwrap_or_default() * sign).collect()
    };
    let (mut rows, last): (Vec<Vec<Rational>>, usize) = (monomials.iter().map(row).collect(), generators.len());
    let mut basis: Vec<usize> = (last..last + rows.len()).collect();
    loop {
        limits.check()?;
        let gain = |column: usize| -> Rational {
            rows.iter().zip(&basis).filter(|(_, basic)| **basic >= last).map(|(row, _)| &row[column]).sum()
        };
        if gain(last).is_zero() {
            return Ok(true);
        }
        let Some(column) = (0..last).find(|&column| gain(column).is_positive()) else { return Ok(false) };
        let ratio = |&k: &usize| (Rational::from(&rows[k][last] / &rows[k][column]), basis[k]);
        let leaving = (0..rows.len()).filter(|&k| rows[k][column].is_positive()).min_by_key(ratio);
        let leaving = leaving.expect("a column with a gain has a positive entry");
        let pivot: Vec<Rational> = rows[leaving].iter().map(|entry| (entry / &rows[leaving][column]).into()).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= Rational::from(&factor * own));
        }
        (rows[leaving], basis[leaving]) = (pivot, column);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quadrant_holds_sums_and_no_differences() {
        let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
        let holds = |target: Polynomial| is_in_cone(&target, &[&(&x + &y), &(&x - &y)], &Limits::default()).unwrap();
        assert!(holds(x.clone()) && holds(&x + &y));
        assert!(!holds(y.clone()) && !holds(-&x) && !holds(x.power(2)));
    }
}
