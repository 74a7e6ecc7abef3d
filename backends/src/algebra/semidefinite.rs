//! Lowering a complex dimension that the real solutions do not reach.

use rug::Rational;
use verispline_kernel::{Enclosure, Reason};

use super::context::{Context, Outcome};
use super::divisor::{gcd, square_free};
use super::ideal::Ideal;
use super::multivariate::Multivariate;
use super::point::every;
use super::scene::Condition;
use super::system::System;

/// Polynomials, not all in `ideal`, that vanish at every real zero of `equations` in `region`.
///
/// A polynomial that keeps its sign around the region has an extremum, and so a zero gradient, at each of its zeros.
/// That is tried on the equations' common factor, on each of them, and on the `others` of the ideal.
pub fn real_consequences(
    equations: &[Multivariate],
    others: &[Multivariate],
    ideal: &Ideal,
    region: &[Enclosure],
    depth: usize,
    cx: &Context,
) -> Outcome<Vec<Multivariate>> {
    let common = gcd(equations, cx)?;
    let cofactors = equations.iter().map(|equation| equation.without(&common, cx)).collect::<Outcome<Vec<_>>>()?;
    let one = [Multivariate::constant(1)];
    let singles = equations.iter().chain(others).map(|equation| (equation, &one[..]));
    let mut tried = Vec::new();
    for (factor, cofactors) in [(&common, &cofactors[..])].into_iter().chain(singles) {
        if factor.degree() == 0 {
            continue;
        }
        let simple = square_free(factor, cx)?;
        if tried.contains(&simple) {
            continue;
        }
        let mut vanishing = vec![simple.clone()];
        if keeps_sign(&simple, region, depth, cx)? {
            vanishing.extend(simple.support().into_iter().map(|variable| simple.derivative(variable)));
            if cofactors.len() > 1 && is_empty(vanishing.clone(), Vec::new(), region, depth, cx)? {
                vanishing = one.to_vec();
            }
        }
        let products = vanishing.iter().flat_map(|a| cofactors.iter().map(|b| a.times(b, cx)));
        let products = products.collect::<Outcome<Vec<_>>>()?;
        if !every(&products, |product| Ok(ideal.remainder(product, cx)?.is_zero()))? {
            return Ok(products);
        }
        tried.push(simple);
    }
    Err(Reason::Dimension)
}

/// Whether it is proved not to take both signs in some box that has `region` in its interior.
fn keeps_sign(polynomial: &Multivariate, region: &[Enclosure], depth: usize, cx: &Context) -> Outcome<bool> {
    let (negated, around) = (polynomial.clone().negated(), |shift: u32| -> Vec<Enclosure> {
        let widen = |side: &Enclosure| {
            let margin: Rational = side.width() >> shift;
            side + &Enclosure::new(-margin.clone(), margin)
        };
        region.iter().map(widen).collect()
    });
    for shift in [3, 32] {
        for candidate in [polynomial, &negated] {
            if is_never_positive(candidate, &around(shift), depth, cx)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// A positive maximum would be a critical point on some face of the box. Corners come first, as the cheapest.
fn is_never_positive(polynomial: &Multivariate, region: &[Enclosure], depth: usize, cx: &Context) -> Outcome<bool> {
    let support = polynomial.support();
    let mut freedoms: Vec<u32> = (0..1 << support.len()).collect();
    freedoms.sort_by_key(|free| free.count_ones());
    let faces = freedoms.into_iter().flat_map(|free| {
        (0..1u32 << support.len()).filter(move |upper| upper & free == 0).map(move |upper| (free, upper))
    });
    every(faces, |(free, upper)| {
        let equation = |(variable, side): (usize, &Enclosure)| {
            let has =
                |set: u32| support.iter().position(|&other| other == variable).is_some_and(|at| set >> at & 1 == 1);
            let end = Multivariate::constant(if has(upper) { side.hi() } else { side.lo() });
            if has(free) {
                Ok(polynomial.derivative(variable))
            } else {
                Multivariate::variable(variable).plus(-1, &end, cx)
            }
        };
        let equations = region.iter().enumerate().map(equation).collect::<Outcome<_>>()?;
        is_empty(equations, vec![Condition { polynomial: polynomial.clone(), strict: true }], region, depth, cx)
    })
}

/// Whether a system is proved to have no solution in `region`.
fn is_empty(
    equations: Vec<Multivariate>,
    inequalities: Vec<Condition>,
    region: &[Enclosure],
    depth: usize,
    cx: &Context,
) -> Outcome<bool> {
    match System::new(region.len(), equations, inequalities, depth).decide(region, &[], cx) {
        Ok(set) => Ok(set.vertices.is_empty()),
        Err(Reason::Dimension) => Ok(false),
        Err(reason) => Err(reason),
    }
}
