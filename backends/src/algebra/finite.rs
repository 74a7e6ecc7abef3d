//! The real zeros of systems that have finitely many complex ones.

use rug::Integer;
use rug::ops::Pow;
use verispline_kernel::Enclosure;

use super::ball::resolution;
use super::bivariate::Bivariate;
use super::context::{Context, Outcome};
use super::fibre::Height;
use super::ideal::Ideal;
use super::monomial::Monomial;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::{Point, every};
use super::real::{Real, locate, persist};
use super::relation::first_relation;
use super::site::Site;
use super::univariate::Univariate;

/// `Σ baseᵏ · members[k]`. For all but finitely many bases it avoids any given proper subspace.
pub fn combination(members: &[Multivariate], base: u32, cx: &Context) -> Outcome<Multivariate> {
    let mut terms = members.iter().zip(0u32..);
    terms.try_fold(Multivariate::constant(0), |sum, (member, k)| sum.plus(Integer::from(base).pow(k), member, cx))
}

/// The zeros in `region` of nonzero polynomials in two variables without a common factor.
pub fn plane_zeros(equations: &[Multivariate], region: &[Enclosure], cx: &Context) -> Outcome<Vec<Point>> {
    let mut points = Vec::new();
    if equations.iter().any(|equation| equation.degree() == 0) {
        return Ok(points);
    }
    let degree = equations.iter().map(Multivariate::degree).max().unwrap_or(0) as u64;
    for x in Number::roots(&eliminant(equations, [0, 1], cx)?, &region[0], cx)? {
        let (mut heights, mut rest) = (None, equations.iter());
        while let (None, Some(equation)) = (&heights, rest.as_slice().first()) {
            heights = Height::all(&Bivariate::from_sparse(equation, [0, 1], cx)?, &x, &region[1], cx)?;
            rest.next();
        }
        for height in heights.unwrap_or_default() {
            let site = Site { x: x.clone(), heights: vec![height.clone()] };
            if site.may_vanish(rest.as_slice(), resolution(region), cx)?
                && every(rest.clone(), |other| height.is_root_of(&Bivariate::from_sparse(other, [0, 1], cx)?, cx))?
            {
                let y = Number::identify(&eliminant(equations, [1, 0], cx)?, |bits| height.enclosure(bits, cx), cx)?;
                if y.is_within(&region[1], cx)? {
                    let (coordinates, witnesses) = (vec![x.clone(), y], equations.to_vec());
                    points.push(Point { coordinates, witnesses, conjugates: degree * degree });
                }
            }
        }
    }
    Ok(points)
}

/// A nonzero polynomial in the first of `axes` that vanishes at all zeros of coprime equations.
fn eliminant(equations: &[Multivariate], axes: [usize; 2], cx: &Context) -> Outcome<Univariate> {
    let first = Bivariate::from_sparse(&equations[0], axes, cx)?;
    // A second resultant removes most of the roots that a third equation would.
    let (mut common, mut wanted, mut base) = (Univariate::default(), (equations.len() - 1).min(2), 0);
    while wanted > 0 {
        let other = Bivariate::from_sparse(&combination(&equations[1..], base, cx)?, axes, cx)?;
        let resultant = first.eliminant(&other, cx)?;
        wanted -= usize::from(!resultant.is_zero());
        common = common.gcd(&resultant, cx)?;
        base += 1;
    }
    Ok(common)
}

/// The zeros in `region` of a system with finitely many complex zeros, by a rational univariate representation.
pub fn zeros(equations: Vec<Multivariate>, region: &[Enclosure], cx: &Context) -> Outcome<Vec<Point>> {
    let variables: Vec<Multivariate> = (0..region.len()).map(Multivariate::variable).collect();
    let mut ideal = Ideal::new(region.len(), equations.clone(), cx)?;
    let (mut eliminants, mut candidates, mut reduced) = (Vec::new(), Vec::new(), Vec::new());
    for (index, side) in region.iter().enumerate() {
        let eliminant = ideal.minimal_polynomial(&variables[index], cx)?;
        candidates.push(Number::roots(&eliminant, side, cx)?);
        if candidates[index].is_empty() {
            return Ok(Vec::new());
        }
        let simple = eliminant.square_free(cx)?;
        if simple.degree() < eliminant.degree() {
            reduced.push(Multivariate::from_univariate(&simple, index)?);
        }
        eliminants.push(eliminant);
    }
    // With a square-free polynomial in each variable, the ideal is radical (Seidenberg's lemma).
    if !reduced.is_empty() {
        ideal = Ideal::new(region.len(), [&ideal.basis[..], &reduced].concat(), cx)?;
    }
    let count = ideal.standard_monomials(0, cx)?.len();

    // A form takes different values at all zeros when its powers span the quotient ring.
    let (mut form, mut base) = (variables[0].clone(), 0);
    if let Some(index) = eliminants.iter().position(|eliminant| eliminant.degree() >= count) {
        form = variables[index].clone();
    }
    let (defining, powers) = loop {
        let (defining, powers) = ideal.powers(Monomial::default(), &form, |_| true, cx)?;
        if defining.degree() == count {
            break (defining, powers);
        }
        base += 1;
        form = combination(&variables, base, cx)?;
    };

    // Times the derivative, the coordinates are polynomials in the form with short coefficients.
    let slope = defining.derivative();
    let mut terms = slope.coefficients().iter().zip(&powers);
    let weight = terms.try_fold(Multivariate::constant(0), |sum, (factor, power)| sum.plus(factor, power, cx))?;
    let mut fractions = Vec::new();
    for variable in &variables {
        let target = ideal.remainder(&weight.times(variable, cx)?, cx)?.negated();
        let next = |earlier: &[Multivariate]| Ok(powers[..count].get(earlier.len()).unwrap_or(&target).clone());
        let mut relation = first_relation(next, cx)?.0;
        let scale = relation.pop().unwrap_or_default();
        let denominator = slope.coefficients().iter().map(|value| Integer::from(value * &scale)).collect();
        fractions.push((Univariate::new(relation), Univariate::new(denominator)));
    }

    let mut points = Vec::new();
    'roots: for root in Number::simple_roots(defining, &form.range(region, cx)?.enclosure(), cx)? {
        let mut coordinates = Vec::new();
        for (index, (numerator, denominator)) in fractions.iter().enumerate() {
            let enclose = |bits: u32| {
                persist(bits + 32, cx, |precision| {
                    let at = root.ball(precision, cx)?;
                    let value = numerator.ball(&at, cx)?.over(&denominator.ball(&at, cx)?);
                    Ok(value
                        .filter(|ball| ball.radius.significant_bits() + bits < ball.bits)
                        .map(|ball| ball.enclosure()))
                })
            };
            let rough = enclose(16)?;
            if !rough.meets(&region[index]) {
                continue 'roots;
            }
            let coordinate = if region[index].encloses(&rough) {
                candidates[index][locate(&candidates[index], enclose, cx)?].clone()
            } else {
                Number::identify(&eliminants[index], enclose, cx)?
            };
            if !coordinate.is_within(&region[index], cx)? {
                continue 'roots;
            }
            coordinates.push(coordinate);
        }
        points.push(Point { coordinates, witnesses: equations.clone(), conjugates: count as u64 });
    }
    Ok(points)
}
