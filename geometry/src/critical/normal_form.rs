//! The system near a critical point, to second order.
//!
//! Where the rank falls short by one, all equations but one cut out a manifold, on which the last is a function
//! `g = Q(y)/2 + g_t·t + …` of the coordinates `y` and the parameters `t`. Invertible combinations of the equations,
//! and of the variables that are not parameters, bring out `Q` and `g_t` up to a common factor that is not zero.

use verispline_kernel::{Polynomial, Rational, Sign};

use super::arithmetic::Arithmetic;

/// What the terms up to the second order prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NormalForm {
    /// `Q` is definite, and `g_t` is not zero if there are parameters. With exactly one, `rises` says whether the
    /// solutions lie at its greater values.
    Definite { rises: Option<bool> },
    /// The same with a regular `Q` that takes both signs.
    Indefinite,
    /// The rank falls short by more, `Q` is singular, or `g_t` is zero.
    Degenerate,
}

type Matrix<T> = Vec<Vec<T>>;

/// The derivatives of one equation: `[0]` by the parameters, `[1]` by the other variables, then the Hessian's rows.
type Jet<T> = Matrix<T>;

/// The point must be critical, and there must be no more equations than `columns`, and at least one.
pub(super) fn normal_form<A: Arithmetic>(
    at: &A,
    jacobian: &[Vec<Polynomial>],
    columns: &[usize],
    parameters: &[usize],
) -> Option<NormalForm> {
    let jet = |row: &Vec<Polynomial>| -> Jet<A::Value> {
        let first = [parameters, columns].map(|axes| axes.iter().map(|&axis| at.value(&row[axis])).collect());
        let second = columns.iter().map(|&i| columns.iter().map(|&j| at.value(&row[i].derivative(j))).collect());
        first.into_iter().chain(second).collect()
    };
    let mut jets: Vec<Jet<A::Value>> = jacobian.iter().map(jet).collect();
    while jets.len() > 1 {
        let entries = (0..jets.len()).flat_map(|row| (0..jets[row][1].len()).map(move |column| (row, column)));
        let mut is_unknown = false;
        let pivot = entries.into_iter().find(|&(row, column)| {
            let sign = at.sign(&jets[row][1][column]);
            is_unknown |= sign.is_none();
            sign.is_some_and(|sign| sign != Sign::Zero)
        });
        let Some((row, column)) = pivot else { return (!is_unknown).then_some(NormalForm::Degenerate) };
        let pivot = jets.remove(row);
        jets = jets.iter().map(|jet| eliminate(at, jet, &pivot, column)).collect::<Option<_>>()?;
    }
    let drift: Vec<Option<Sign>> = jets[0][0].iter().map(|value| at.sign(value)).collect();
    if !drift.is_empty() && drift.iter().all(|sign| *sign == Some(Sign::Zero)) {
        return Some(NormalForm::Degenerate);
    }
    let signs = symmetric_function_signs(at, &jets[0][2..])?;
    if (*signs.last()?)? == Sign::Zero {
        return Some(NormalForm::Degenerate);
    } else if !drift.is_empty() && !drift.iter().flatten().any(|sign| *sign != Sign::Zero) {
        return None;
    }
    // The eigenvalues are real, so they all have one sign exactly if their symmetric functions have its powers.
    let mut is_refuted = true;
    for way in [Sign::Positive, Sign::Negative] {
        let wanted = || signs.iter().zip([way, Sign::Positive].into_iter().cycle());
        if wanted().all(|(sign, wanted)| *sign == Some(wanted)) {
            return Some(NormalForm::Definite { rises: (drift.len() == 1).then(|| drift[0] != Some(way)) });
        }
        is_refuted &= wanted().any(|(sign, wanted)| sign.is_some_and(|sign| sign != wanted));
    }
    is_refuted.then_some(NormalForm::Indefinite)
}

/// Clears one column of `jet` with `pivot`, and restricts it to the directions along which `pivot` is stationary.
fn eliminate<A: Arithmetic>(
    at: &A,
    jet: &Jet<A::Value>,
    pivot: &Jet<A::Value>,
    column: usize,
) -> Option<Jet<A::Value>> {
    let mix = |[s, t]: &[A::Value; 2], own: &A::Value, other: &A::Value| at.dot(&[(s, own), (t, other)]);
    let mix_rows = |weights: &[A::Value; 2], own: &[A::Value], other: &[A::Value]| -> Option<Vec<A::Value>> {
        own.iter().zip(other).map(|(own, other)| mix(weights, own, other)).collect()
    };
    let lead = &pivot[1][column];
    let weights = at.eliminator(&jet[1][column], lead);
    let cleared: Jet<A::Value> = jet.iter().zip(pivot).map(|(a, b)| mix_rows(&weights, a, b)).collect::<Option<_>>()?;
    let others = (0..pivot[1].len()).filter(|&other| other != column);
    let basis: Vec<_> = others.map(|other| (other, at.eliminator(&pivot[1][other], lead))).collect();
    let restrict = |row: &[A::Value]| -> Option<Vec<A::Value>> {
        basis.iter().map(|(other, weights)| mix(weights, &row[*other], &row[column])).collect()
    };
    let mut reduced = vec![cleared[0].clone(), restrict(&cleared[1])?];
    for (other, weights) in &basis {
        reduced.push(restrict(&mix_rows(weights, &cleared[2 + other], &cleared[2 + column])?)?);
    }
    Some(reduced)
}

/// The signs of the elementary symmetric functions of the eigenvalues, from the trace to the determinant.
///
/// Faddeev and LeVerrier: with `M₁ = Q`, `eₖ = trace(Mₖ)/k` and `Mₖ₊₁ = eₖ·Q − Q·Mₖ`.
fn symmetric_function_signs<A: Arithmetic>(at: &A, form: &[Vec<A::Value>]) -> Option<Vec<Option<Sign>>> {
    let (size, minus) = (form.len(), at.constant((-1).into()));
    let mut power = form.to_vec();
    let mut signs = Vec::new();
    for order in 1..=size {
        let share = at.constant(Rational::from((1, order)));
        let function = at.dot(&(0..size).map(|k| (&share, &power[k][k])).collect::<Vec<_>>())?;
        signs.push(at.sign(&function));
        let next = |i: usize, j: usize| {
            let product = at.dot(&(0..size).map(|k| (&form[i][k], &power[k][j])).collect::<Vec<_>>())?;
            at.dot(&[(&function, &form[i][j]), (&minus, &product)])
        };
        if order < size {
            power = (0..size).map(|i| (0..size).map(|j| next(i, j)).collect()).collect::<Option<_>>()?;
        }
    }
    Some(signs)
}
