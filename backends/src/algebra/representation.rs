//! The zeros of a zero-dimensional ideal as rational functions of the roots of one polynomial.

use std::rc::Rc;

use rug::Integer;
use verispline_kernel::Enclosure;

use super::context::{Context, Outcome};
use super::finite::combination;
use super::ideal::Ideal;
use super::monomial::Monomial;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::Point;
use super::real::{Real, locate, persist};
use super::relation::first_relation;
use super::univariate::Univariate;

/// A rational univariate representation.
pub struct Representation {
    /// A linear form that takes different values at all complex zeros.
    form: Multivariate,
    /// The square-free polynomial of those values.
    defining: Univariate,
    /// Each coordinate as a numerator and a denominator in the form.
    fractions: Vec<(Univariate, Univariate)>,
}

impl Representation {
    /// `eliminants` are the minimal polynomials of the variables.
    fn new(ideal: &Rc<Ideal>, eliminants: &[Univariate], cx: &Context) -> Outcome<Self> {
        let variables: Vec<Multivariate> = (0..eliminants.len()).map(Multivariate::variable).collect();
        // With a square-free polynomial in each variable, the ideal is radical (Seidenberg's lemma).
        let mut ideal = ideal.clone();
        for (index, eliminant) in eliminants.iter().enumerate() {
            let simple = eliminant.square_free(cx)?;
            if simple.degree() < eliminant.degree() {
                let simple = ideal.remainder(&Multivariate::from_univariate(&simple, index)?, cx)?;
                if !simple.is_zero() {
                    ideal = Ideal::new(variables.len(), [&ideal.basis[..], &[simple]].concat(), cx)?;
                }
            }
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
        Ok(Representation { form, defining, fractions })
    }
}

/// The zeros in `region` of the zero-dimensional ideal of `equations`.
pub fn zeros(ideal: &Rc<Ideal>, equations: &[Multivariate], region: &[Enclosure], cx: &Context) -> Outcome<Vec<Point>> {
    let (mut eliminants, mut candidates) = (Vec::new(), Vec::new());
    for (index, side) in region.iter().enumerate() {
        eliminants.push(ideal.minimal_polynomial(&Multivariate::variable(index), cx)?);
        candidates.push(Number::roots(&eliminants[index], side, cx)?);
        if candidates[index].is_empty() {
            return Ok(Vec::new());
        }
    }
    let representation = ideal.representation.get((), || Representation::new(ideal, &eliminants, cx).map(Rc::new))?;
    let Representation { form, defining, fractions } = &*representation;
    let mut points = Vec::new();
    'roots: for root in Number::simple_roots(defining.clone(), &form.range(region, cx)?.enclosure(), cx)? {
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
        points.push(Point { coordinates, witnesses: equations.to_vec(), conjugates: defining.degree() as u64 });
    }
    Ok(points)
}
