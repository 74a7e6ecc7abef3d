//! The equations of double points, in the parameters of `p` and then those of `q`.

use verispline_kernel::Polynomial;

use crate::complex::Complex;
use crate::polynomials::embedded;

/// The numerators of `b − a`, for homogeneous points.
fn chord(a: &[Polynomial; 4], b: &[Polynomial; 4], dimension: usize) -> Vec<Polynomial> {
    (0..dimension).map(|k| &(&b[k] * &a[3]) - &(&a[k] * &b[3])).collect()
}

/// A positive multiple of `S(p) − S(q)`.
pub(super) fn difference(complex: &Complex, tiles: [usize; 2]) -> Vec<Polynomial> {
    let count = complex.parameters;
    let [p, q] = [0, 1].map(|k| complex.polynomials(tiles[k]).each_ref().map(|f| embedded(f, k * count, 2 * count)));
    chord(&q, &p, complex.dimension().max(2))
}

/// Equations whose solutions on one tile are its double pairs, and its singular points paired with themselves.
///
/// On a curve that is the chord over `Δt`. On a surface, a step `Δ₁` along `axis` and a step `Δ₂` along the other give
/// the chord as `Δ₁P + Δ₂Q`, up to positive factors, where `Q` is a mean of derivatives and so `height · Q > 0`. Hence
/// a double pair has `Δ₁ ≠ 0` and `P ∥ Q`; and given `P ∥ Q`, the chord is zero as soon as its height is.
pub(super) fn within_tile(complex: &Complex, tile: usize, axis: usize, height: Option<[i32; 3]>) -> Vec<Polynomial> {
    let (count, dimension) = (complex.parameters, complex.dimension().max(2));
    let point = |is_moved: [bool; 2]| {
        let variable = |k: usize| Polynomial::variable(2 * count, k + count * usize::from(is_moved[k]));
        let at: Vec<Polynomial> = (0..count).map(variable).collect();
        complex.polynomials(tile).each_ref().map(|each| each.compose(2 * count, &at))
    };
    let (p, between, q) = (point([false; 2]), point([axis == 0, axis == 1]), point([true; 2]));
    let slope = |from, to, axis: usize| -> Vec<Polynomial> {
        chord(from, to, dimension).iter().map(|each| over_step(each, axis, axis + count)).collect()
    };
    let first = slope(&p, &between, axis);
    let Some(height) = height else { return first };
    let second = slope(&between, &q, 1 - axis);
    let height_of = |vector: &[Polynomial]| {
        vector.iter().zip(height).fold(Polynomial::zero(4), |sum, (each, share)| &sum + &each.scaled(&share.into()))
    };
    let (rise, lift) = (height_of(&first), height_of(&second));
    let pivot = (0..dimension).max_by_key(|&k| height[k].abs());
    let parallel = (0..dimension).filter(|&k| Some(k) != pivot).map(|k| &(&first[k] * &lift) - &(&second[k] * &rise));
    parallel.chain([height_of(&chord(&p, &q, dimension))]).collect()
}

/// The quotient by `to − from` of a polynomial that is zero where those two variables are equal.
///
/// It is the sum of each term's own quotient, since the remainders add up to zero.
fn over_step(polynomial: &Polynomial, from: usize, to: usize) -> Polynomial {
    let mut quotient = Polynomial::zero(polynomial.variables());
    for (exponents, value) in polynomial.terms() {
        let mut term = exponents.to_vec();
        for moved in 0..exponents[to] {
            (term[from], term[to]) = (exponents[from] + moved, exponents[to] - 1 - moved);
            quotient.add_term(&term, value.clone());
        }
    }
    quotient
}

/// The quotient by a variable that divides each term.
pub(super) fn divided(polynomial: &Polynomial, variable: usize) -> Polynomial {
    let mut quotient = Polynomial::zero(polynomial.variables());
    for (exponents, value) in polynomial.terms() {
        let mut term = exponents.to_vec();
        term[variable] -= 1;
        quotient.add_term(&term, value.clone());
    }
    quotient
}
