//! Exact vectors, and small linear systems.

use verispline_kernel::{Rational, Scalar, Sign};

pub(super) fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).map(|(a, b)| Rational::from(a * b)).sum()
}

pub(super) fn squared(a: &[Rational]) -> Rational {
    dot(a, a)
}

pub(super) fn minus(a: &[Rational], b: &[Rational]) -> Vec<Rational> {
    a.iter().zip(b).map(|(a, b)| Rational::from(a - b)).collect()
}

/// `from + amount · direction`.
pub(super) fn moved(from: &[Rational], amount: &Rational, direction: &[Rational]) -> Vec<Rational> {
    from.iter().zip(direction).map(|(from, direction)| Rational::from(amount * direction) + from).collect()
}

/// The part of a vector that is normal to some nonzero, mutually orthogonal ones.
pub(super) fn rejection(vector: &[Rational], basis: &[impl AsRef<[Rational]>]) -> Vec<Rational> {
    let without = |rest: Vec<Rational>, along: &[Rational]| moved(&rest, &(-dot(&rest, along) / squared(along)), along);
    basis.iter().map(AsRef::as_ref).fold(vector.to_vec(), without)
}

pub(super) fn is_zero(vector: &[Rational]) -> bool {
    vector.iter().all(Rational::is_zero)
}

/// Solves a system whose rows end in their right-hand sides, without exchanging rows.
///
/// Fails with the index of the first pivot that is not positive, so a symmetric matrix must be positive definite.
pub(super) fn solve_definite<S: Scalar>(mut rows: Vec<Vec<S>>) -> Result<Vec<Vec<S>>, usize> {
    let size = rows.len();
    for index in 0..size {
        let mut row = std::mem::take(&mut rows[index]);
        let inverse = S::one().checked_div(&row[index]).filter(|_| row[index].sign() == Some(Sign::Positive));
        let inverse = inverse.ok_or(index)?;
        row[index..].iter_mut().for_each(|entry| *entry = entry.clone() * &inverse);
        for other in rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = other[index].clone();
            for (entry, above) in other.iter_mut().zip(&row).skip(index + 1) {
                *entry = entry.clone() - factor.clone() * above;
            }
        }
        rows[index] = row;
    }
    Ok(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}
