//! The zeros of one polynomial on `[0, 1]`, as constructions and queries on curves need them.

use rug::Integer;
use verispline_kernel::solver::{OnePiece, Piece, Solution};
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::{Settings, solve};

/// The work that a construction gives the solver for one polynomial, since it runs before any time-out.
const WORK: u64 = 2_000_000_000;

/// The solver's answer for polynomials in one variable.
pub(crate) fn solved(equations: &[&Polynomial], settings: &Settings) -> Solution {
    let piece = Piece { equations: equations.iter().copied().cloned().collect(), inequalities: Vec::new() };
    solve::solution(&OnePiece::new(&[Enclosure::new(0, 1)], piece).expect("there is one variable"), settings)
}

/// The polynomials without the powers of `x` and `1 − x` that divide them all. Inside `(0, 1)` signs stay the same.
pub(crate) fn deflated<const N: usize>(mut all: [Polynomial; N], x: usize) -> [Polynomial; N] {
    for end in [0, 1] {
        while all.iter().any(|each| !each.is_zero()) && all.iter().all(|each| each.pinned(x, &end.into()).is_zero()) {
            all = all.map(|each| {
                let mut quotient = Polynomial::zero(each.variables());
                for (powers, value) in each.terms().filter(|(powers, _)| powers[x] > 0) {
                    // The quotient of `xᵏ − 1` by `1 − x` is minus the sum of all lower powers.
                    let mut lower = powers.to_vec();
                    for power in if end == 0 { powers[x] - 1 } else { 0 }..powers[x] {
                        lower[x] = power;
                        quotient.add_term(&lower, value.clone() * (1 - 2 * end));
                    }
                }
                quotient
            });
        }
    }
    all
}

pub(crate) fn has_one_sign(coefficients: &[Rational]) -> bool {
    coefficients.iter().all(Rational::is_positive) || coefficients.iter().all(Rational::is_negative)
}

/// Boxes that hold all zeros of a polynomial that is not zero, each with whether it is proved to hold exactly one.
pub(crate) fn zeros(polynomial: &Polynomial, tolerance: Rational) -> Vec<(Enclosure, bool)> {
    if Bernstein::from_polynomial(polynomial, &[Enclosure::new(0, 1)]).is_ok_and(|b| has_one_sign(b.coefficients())) {
        return Vec::new();
    }
    let mut settings = Settings { tolerance, ..Settings::default() };
    settings.limits.work = Some(WORK);
    let solution = solved(&[polynomial], &settings);
    let proved = solution.vertices.iter().map(|vertex| (vertex.bounds[0].clone(), true));
    proved.chain(solution.undecided.iter().map(|each| (each.bounds[0].clone(), false))).collect()
}

/// Whether it is proved to have no zero.
pub(crate) fn is_nowhere_zero(polynomial: &Polynomial) -> bool {
    !polynomial.is_zero() && zeros(polynomial, Settings::default().tolerance).is_empty()
}

/// All zeros inside `(0, 1)`, or a place near one that is not shown to be rational. The zero polynomial gives none.
pub(crate) fn rational_roots(polynomial: &Polynomial) -> Result<Vec<Rational>, Rational> {
    let [polynomial] = deflated([polynomial.clone()], 0);
    let Some(leading) = polynomial.coefficient(&[polynomial.degree(0)]) else { return Ok(Vec::new()) };
    if polynomial.degree(0) == 1 {
        let root = -polynomial.evaluate(&[Rational::new()]) / leading;
        return Ok(Some(root).into_iter().filter(|root| *root > 0 && *root < 1).collect());
    }
    // A root's denominator divides the leading integer coefficient, so it is the simplest number in so narrow a box.
    let common = polynomial.terms().fold(Integer::from(1), |common, (_, value)| common.lcm(value.denom()));
    let root = |(bounds, is_proved): (Enclosure, bool)| {
        let guess = bounds.simplest();
        if is_proved && polynomial.evaluate(std::slice::from_ref(&guess)).is_zero() { Ok(guess) } else { Err(guess) }
    };
    let width = (leading.clone() * common).square().recip() / 4u8;
    zeros(&polynomial, width.min(Settings::default().tolerance)).into_iter().map(root).collect()
}
