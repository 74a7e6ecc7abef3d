//! Vectors and forms of exact polynomials, from which queries state their equations.

use verispline_kernel::Polynomial;

pub(crate) type Vector = [Polynomial; 3];

pub(crate) fn dot(a: &Vector, b: &Vector) -> Polynomial {
    &(&(&a[0] * &b[0]) + &(&a[1] * &b[1])) + &(&a[2] * &b[2])
}

pub(crate) fn cross(a: &Vector, b: &Vector) -> Vector {
    [[1, 2], [2, 0], [0, 1]].map(|[i, j]| &(&a[i] * &b[j]) - &(&a[j] * &b[i]))
}

/// `Xₐ·w − X·wₐ` for the derivative along these axes. For one axis that is `w²` times the derivative of `X/w`.
pub(crate) fn slope(tile: &[Polynomial; 4], axes: &[usize]) -> Vector {
    let derived = |k: usize| axes.iter().fold(tile[k].clone(), |each, &axis| each.derivative(axis));
    [0, 1, 2].map(|k| &(&derived(k) * &tile[3]) - &(&tile[k] * &derived(3)))
}

/// The polynomial with its variables placed from `first` on among `variables`.
pub(crate) fn embedded(polynomial: &Polynomial, first: usize, variables: usize) -> Polynomial {
    let (mut result, mut all) = (Polynomial::zero(variables), vec![0; variables]);
    for (exponents, value) in polynomial.terms() {
        all[first..first + exponents.len()].copy_from_slice(exponents);
        result.add_term(&all, value.clone());
    }
    result
}

/// The form of the same degree in the first three variables and their weight, which becomes the last variable.
pub(crate) fn homogenized(polynomial: &Polynomial) -> Polynomial {
    let order = |exponents: &[u32]| exponents[..3].iter().sum::<u32>();
    let degree = polynomial.terms().map(|(exponents, _)| order(exponents)).max().unwrap_or(0);
    let mut form = Polynomial::zero(polynomial.variables() + 1);
    for (exponents, value) in polynomial.terms() {
        form.add_term(&[exponents, &[degree - order(exponents)]].concat(), value.clone());
    }
    form
}
