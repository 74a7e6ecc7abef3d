//! Exact vectors, and small linear systems.

use verispline_kernel::{Rational, Scalar, Sign};

pub(crate) fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).map(|(a, b)| Rational::from(a * b)).sum()
}

pub(crate) fn squared(a: &[Rational]) -> Rational {
    dot(a, a)
}

pub(crate) fn minus(a: &[Rational], b: &[Rational]) -> Vec<Rational> {
    a.iter().zip(b).map(|(a, b)| Rational::from(a - b)).collect()
}

/// In space.
pub(crate) fn cross(a: &[Rational], b: &[Rational]) -> Vec<Rational> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| Rational::from(&a[i] * &b[j]) - Rational::from(&a[j] * &b[i])).into()
}

/// `from + amount · direction`.
pub(crate) fn moved(from: &[Rational], amount: &Rational, direction: &[Rational]) -> Vec<Rational> {
    from.iter().zip(direction).map(|(from, direction)| Rational::from(amount * direction) + from).collect()
}

/// The part of a vector that is normal to some nonzero, mutually orthogonal ones.
pub(crate) fn rejection(vector: &[Rational], basis: &[impl AsRef<[Rational]>]) -> Vec<Rational> {
    let without = |rest: Vec<Rational>, along: &[Rational]| moved(&rest, &(-dot(&rest, along) / squared(along)), along);
    basis.iter().map(AsRef::as_ref).fold(vector.to_vec(), without)
}

/// Makes an orthogonal basis span one more vector.
pub(crate) fn extend_basis(basis: &mut Vec<Vec<Rational>>, vector: &[Rational]) {
    if basis.len() < vector.len() {
        let beyond = rejection(vector, basis);
        basis.extend((!is_zero(&beyond)).then_some(beyond));
    }
}

/// The part of a vector in space that is normal to an axis, or some other normal if that is zero.
pub(crate) fn normal_to(axis: &[Rational], vector: &[Rational]) -> Vec<Rational> {
    let units = (0..3).map(|index| (0..3).map(|k| u8::from(k == index).into()).collect());
    let mut normals = [vector.to_vec()].into_iter().chain(units).map(|each| rejection(&each, &[axis]));
    normals.find(|normal| !is_zero(normal)).expect("no axis is parallel to two unit vectors")
}

/// Normals to an axis in space, no two of them parallel.
pub(crate) fn nth_normal(axis: &[Rational], index: u32) -> Vec<Rational> {
    let first = normal_to(axis, axis);
    moved(&first, &index.into(), &cross(axis, &first))
}

pub(crate) fn rational_root(square: &Rational) -> Option<Rational> {
    let [above, below] = [square.numer(), square.denom()];
    (above.is_perfect_square() && below.is_perfect_square())
        .then(|| (above.clone().sqrt(), below.clone().sqrt()).into())
}

pub(crate) fn is_zero(vector: &[Rational]) -> bool {
    vector.iter().all(Rational::is_zero)
}

/// Solves a system whose rows end in their right-hand sides, without exchanging rows.
///
/// Fails with the index of the first pivot that is not positive, so a symmetric matrix must be positive definite.
pub(crate) fn solve_definite<S: Scalar>(mut rows: Vec<Vec<S>>) -> Result<Vec<Vec<S>>, usize> {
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
