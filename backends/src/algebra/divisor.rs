//! Greatest common divisors and square-free parts in several variables.

use rug::{Integer, Rational};
use verispline_kernel::Reason;

use super::ball::length;
use super::context::{Context, Outcome};
use super::monomial::DEGREE;
use super::multivariate::Multivariate;
use super::univariate::content;

/// The normalised gcd of some polynomials; zero if there are none.
pub fn gcd<'a>(polynomials: impl IntoIterator<Item = &'a Multivariate>, cx: &Context) -> Outcome<Multivariate> {
    polynomials.into_iter().try_fold(Multivariate::constant(0), |common, next| {
        cx.products(8 * next.terms().len(), next.bits(), 64)?;
        cx.common_factors.get([common.clone(), next.clone()], || {
            cx.hold(3 * next.terms().len(), next.bits());
            integer_gcd(&common, &next.clone().primitive(cx)?, cx)?.normalised(cx)
        })
    })
}

/// The normalised product of the distinct factors of a nonzero polynomial.
pub fn square_free(polynomial: &Multivariate, cx: &Context) -> Outcome<Multivariate> {
    let partials: Vec<_> = polynomial.support().into_iter().map(|variable| polynomial.derivative(variable)).collect();
    polynomial.without(&gcd([polynomial].into_iter().chain(&partials), cx)?, cx)?.normalised(cx)
}

/// The gcd over the integers, up to sign, by evaluating one variable at a power of two and reading the digits.
///
/// When that power exceeds twice the smaller polynomial's largest coefficient plus two, a primitive candidate that
/// divides both is their gcd. The cofactors' images share only a bounded integer at all but finitely many arguments,
/// so some power is large enough.
fn integer_gcd(a: &Multivariate, b: &Multivariate, cx: &Context) -> Outcome<Multivariate> {
    if a.is_zero() || b.is_zero() {
        return Ok(if a.is_zero() { b } else { a }.clone());
    }
    let scalar = Multivariate::constant(content(a.terms().iter().chain(b.terms()).map(|term| &term.1), cx)?);
    let (Some(&last), Some(&other)) = (a.support().last(), b.support().last()) else { return Ok(scalar) };
    if a.support() == [last] && b.support() == [last] {
        return Multivariate::from_univariate(&a.to_univariate().gcd(&b.to_univariate(), cx)?, last)?
            .times(&scalar, cx);
    }
    let variable = last.max(other);
    let (a, b) = (a.clone().primitive(cx)?, b.clone().primitive(cx)?);
    let mut bits = a.bits().min(b.bits()) as u32 + 16;
    loop {
        cx.room(1, bits.into())?;
        let at = Rational::from(1) << bits;
        let image = integer_gcd(&a.pinned(variable, &at, cx)?, &b.pinned(variable, &at, cx)?, cx)?;
        let mut terms = Vec::new();
        for (monomial, value) in image.terms() {
            let (mut rest, mut power) = (value.clone(), 0);
            while !rest.is_zero() {
                cx.products(4, length(&rest), 1)?;
                if monomial.degree() + power > DEGREE {
                    return Err(Reason::Work);
                }
                let digit = Integer::from(rest.keep_signed_bits_ref(bits));
                rest = (rest - &digit) >> bits;
                terms.push((monomial.with(variable, power), digit));
                power += 1;
            }
        }
        let guess = Multivariate::new(terms).primitive(cx)?;
        if guess.degree() == 0 || a.quotient(&guess, cx)?.is_some() && b.quotient(&guess, cx)?.is_some() {
            return guess.times(&scalar, cx);
        }
        bits = 2 * bits + 1;
    }
}
