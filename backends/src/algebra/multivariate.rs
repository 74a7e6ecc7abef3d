//! Sparse polynomials as integer terms over one denominator, with metered arithmetic.

use std::collections::BTreeMap;

use rug::{Integer, Rational};
use verispline_kernel::{Enclosure, Polynomial, Reason, Sign};

use super::ball::{Ball, height, length, longest, resolution};
use super::context::{Context, Outcome};
use super::monomial::{DEGREE, Monomial, VARIABLES};
use super::univariate::{Univariate, content};

pub type Term = (Monomial, Integer);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Multivariate {
    /// Rising, and none is zero.
    terms: Vec<Term>,
    /// Positive.
    denominator: Integer,
}

/// `a · left + b · shift · right`, for rising terms and nonzero factors.
pub fn merge(
    (a, mut left): (&Integer, Vec<Term>),
    (b, shift, right): (&Integer, &Monomial, &[Term]),
    cx: &Context,
) -> Outcome<Vec<Term>> {
    let bits = [&left[..], right].map(|terms| longest(terms.iter().map(|term| &term.1)));
    cx.room(left.len() + right.len(), (bits[0] + length(a)).max(bits[1] + length(b)))?;
    cx.products(left.len(), bits[0], length(a))?;
    cx.products(2 * right.len() + 4, bits[1], length(b) / 2)?;
    let mut sum = Vec::with_capacity(left.len() + right.len());
    if *a != 1 {
        cx.update(left.iter_mut().map(|term| &mut term.1), |value| *value *= a)?;
    }
    let mut left = left.into_iter().peekable();
    for (monomial, value) in right {
        let monomial = monomial.times(shift);
        sum.extend(std::iter::from_fn(|| left.next_if(|term| term.0 < monomial)));
        let total = left.next_if(|term| term.0 == monomial).map(|term| term.1).unwrap_or_default() + b * value;
        cx.poll(&total)?;
        if !total.is_zero() {
            sum.push((monomial, total));
        }
    }
    sum.extend(left);
    Ok(sum)
}

impl Multivariate {
    /// The sum of terms with distinct monomials.
    pub fn new(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut terms: Vec<Term> = terms.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_by_key(|term| term.0);
        Multivariate { terms, denominator: 1.into() }
    }

    /// Rising nonzero terms over a positive denominator, in lowest terms.
    pub fn fraction(mut terms: Vec<Term>, mut denominator: Integer, cx: &Context) -> Outcome<Self> {
        let common = content([&denominator].into_iter().chain(terms.iter().map(|term| &term.1)), cx)?;
        if common != 1 {
            cx.products(terms.len(), longest(terms.iter().map(|term| &term.1)), length(&common))?;
            cx.update(terms.iter_mut().map(|term| &mut term.1), |value| value.div_exact_mut(&common))?;
            denominator.div_exact_mut(&common);
        }
        Ok(Multivariate { terms, denominator })
    }

    pub fn constant(value: impl Into<Rational>) -> Self {
        let (numerator, denominator) = value.into().into_numer_denom();
        Multivariate { denominator, ..Self::new([(Monomial::default(), numerator)]) }
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self::new([(monomial, 1.into())])
    }

    pub fn variable(index: usize) -> Self {
        Self::monomial(Monomial::power(index, 1))
    }

    pub fn from_univariate(polynomial: &Univariate, variable: usize) -> Outcome<Self> {
        if polynomial.degree() > DEGREE {
            return Err(Reason::Work);
        }
        let terms = polynomial.coefficients().iter().enumerate();
        Ok(Self::new(terms.map(|(power, value)| (Monomial::power(variable, power), value.clone()))))
    }

    /// A positive multiple of `polynomial`.
    pub fn import(polynomial: &Polynomial, cx: &Context) -> Outcome<Self> {
        Self::exactly(polynomial, cx)?.primitive(cx)
    }

    pub fn exactly(polynomial: &Polynomial, cx: &Context) -> Outcome<Self> {
        if polynomial.variables() > VARIABLES || polynomial.total_degree() as usize > DEGREE {
            return Err(Reason::Work);
        }
        let mut common = Integer::from(1);
        for (_, value) in polynomial.terms() {
            cx.products(16, length(&common), height(value))?;
            common.lcm_mut(value.denom());
            cx.room(polynomial.terms().len(), length(&common) + height(value))?;
        }
        let terms = polynomial.terms().map(|(exponents, value)| {
            let powers = exponents.iter().enumerate();
            let monomial = powers.fold(Monomial::default(), |product, (index, &k)| product.with(index, k as usize));
            let value = Integer::from(&common / value.denom()) * value.numer();
            cx.poll(&value).map(|()| (monomial, value))
        });
        Ok(Multivariate { terms: Self::new(terms.collect::<Outcome<Vec<_>>>()?).terms, denominator: common })
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The greatest term of a nonzero polynomial.
    pub fn lead(&self) -> &Term {
        &self.terms[self.terms.len() - 1]
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Option<&Integer> {
        self.terms.binary_search_by_key(monomial, |term| term.0).ok().map(|index| &self.terms[index].1)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.terms.last().map_or(0, |term| term.0.degree())
    }

    pub fn degree_in(&self, variable: usize) -> usize {
        self.terms.iter().map(|term| term.0.exponent(variable)).max().unwrap_or(0)
    }

    /// The variables that occur.
    pub fn support(&self) -> Vec<usize> {
        (0..VARIABLES).filter(|&variable| self.terms.iter().any(|term| term.0.exponent(variable) > 0)).collect()
    }

    pub fn bits(&self) -> u64 {
        longest(self.terms.iter().map(|term| &term.1))
    }

    pub fn as_constant(&self) -> Option<Rational> {
        let numerator = self.terms.first().map(|term| term.1.clone()).unwrap_or_default();
        (self.degree() == 0).then(|| (numerator, &self.denominator).into())
    }

    /// The numerator of a polynomial in which no other variable occurs.
    pub fn to_univariate(&self) -> Univariate {
        let mut coefficients = vec![Integer::new(); self.degree() + 1];
        self.terms.iter().for_each(|(monomial, value)| coefficients[monomial.degree()] = value.clone());
        Univariate::new(coefficients)
    }

    /// The positive multiple with coprime integer coefficients.
    pub fn primitive(self, cx: &Context) -> Outcome<Self> {
        let common = content(self.terms.iter().rev().map(|term| &term.1), cx)?.max(1.into());
        Self::fraction(self.terms, common, cx)
    }

    /// The primitive multiple with a positive leading coefficient.
    pub fn normalised(self, cx: &Context) -> Outcome<Self> {
        if self.terms.last().is_some_and(|term| term.1.is_negative()) { self.negated() } else { self }.primitive(cx)
    }

    pub fn negated(self) -> Self {
        Multivariate { terms: self.terms.into_iter().map(|(monomial, value)| (monomial, -value)).collect(), ..self }
    }

    /// Drops the terms whose monomials fail a test.
    pub fn filtered(mut self, keep: impl Fn(&Monomial) -> bool) -> Self {
        self.terms.retain(|term| keep(&term.0));
        self
    }

    /// The coefficient of one power of a variable.
    pub fn slice(&self, variable: usize, power: usize) -> Self {
        let terms = self.terms.iter().filter(|term| term.0.exponent(variable) == power);
        let terms = terms.map(|(monomial, value)| (monomial.with(variable, 0), value.clone())).collect();
        Multivariate { terms, denominator: self.denominator.clone() }
    }

    /// The quotient by `variable − value`, and the remainder. The variable does not occur in `value`.
    pub fn divided(&self, variable: usize, value: &Self, cx: &Context) -> Outcome<[Self; 2]> {
        let (mut quotient, mut rest) = (Self::constant(0), Self::constant(0));
        for power in (0..=self.degree_in(variable)).rev() {
            quotient = quotient.times(&Self::variable(variable), cx)?.plus(1, &rest, cx)?;
            rest = rest.times(value, cx)?.plus(1, &self.slice(variable, power), cx)?;
        }
        Ok([quotient, rest])
    }

    /// The value where the first variables, which are all that occur, have these values.
    pub fn at(&self, point: &[Rational], cx: &Context) -> Outcome<Rational> {
        let pin = |rest: Self, (variable, value)| rest.pinned(variable, value, cx);
        point.iter().enumerate().try_fold(self.clone(), pin)?.as_constant().ok_or(Reason::Degenerate)
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let terms = self.terms.iter().filter(|term| term.0.exponent(variable) > 0).map(|(monomial, value)| {
            let exponent = monomial.exponent(variable);
            (monomial.with(variable, exponent - 1), Integer::from(value * exponent))
        });
        Multivariate { terms: terms.collect(), denominator: self.denominator.clone() }
    }

    /// `self + factor · other`.
    pub fn plus(self, factor: impl Into<Integer>, other: &Self, cx: &Context) -> Outcome<Self> {
        let factor = factor.into();
        if factor.is_zero() {
            return Ok(self);
        }
        let common = content([&self.denominator, &other.denominator], cx)?;
        let (a, b) = (Integer::from(&other.denominator / &common), &self.denominator / common * factor);
        let terms = merge((&a, self.terms), (&b, &Monomial::default(), &other.terms), cx)?;
        Self::fraction(terms, a * self.denominator, cx)
    }

    pub fn times(&self, other: &Self, cx: &Context) -> Outcome<Self> {
        if self.terms.len() > other.terms.len() {
            return other.times(self, cx);
        } else if self.degree() + other.degree() > DEGREE {
            return Err(Reason::Work);
        }
        let mut terms = Vec::new();
        for (monomial, value) in &self.terms {
            terms = merge((Integer::ONE, terms), (value, monomial, &other.terms), cx)?;
        }
        Self::fraction(terms, (&self.denominator * &other.denominator).into(), cx)
    }

    /// The quotient of the numerators, if it has integer coefficients. The divisor is not zero.
    pub fn quotient(&self, divisor: &Self, cx: &Context) -> Outcome<Option<Self>> {
        let (mut rest, mut quotient) = (self.terms.clone(), Vec::new());
        let lead = divisor.lead();
        while let Some((monomial, value)) = rest.last() {
            if !lead.0.divides(monomial) || !value.is_divisible(&lead.1) {
                return Ok(None);
            }
            let (shift, factor) = (monomial.over(&lead.0), value.clone().div_exact(&lead.1));
            rest = merge((Integer::ONE, rest), (&factor.as_neg(), &shift, &divisor.terms), cx)?;
            quotient.push((shift, factor));
        }
        Ok(Some(Self::new(quotient)))
    }

    /// The quotient by a factor that is known to leave integer coefficients.
    pub fn without(&self, factor: &Self, cx: &Context) -> Outcome<Self> {
        self.quotient(factor, cx)?.ok_or(Reason::Degenerate)
    }

    /// Gives one variable a value.
    pub fn pinned(&self, variable: usize, value: &Rational, cx: &Context) -> Outcome<Self> {
        let degree = self.degree_in(variable);
        let bits = degree as u64 * height(value);
        cx.room(degree + 1, bits)?;
        let mut powers = vec![Integer::from(1)];
        for _ in 0..degree {
            cx.products(3, bits, height(value))?;
            powers[0] *= value.denom();
        }
        for power in 0..degree {
            cx.products(2, bits, height(value))?;
            powers.push(Integer::from(&powers[power] / value.denom()) * value.numer());
        }
        let mut sums = BTreeMap::<Monomial, Integer>::new();
        for (monomial, term) in &self.terms {
            cx.products(3, length(term), bits)?;
            cx.room(sums.len(), length(term) + bits)?;
            *sums.entry(monomial.with(variable, 0)).or_default() += term * &powers[monomial.exponent(variable)];
        }
        Self::fraction(Self::new(sums).terms, powers.swap_remove(0) * &self.denominator, cx)
    }

    /// Replaces each variable by a polynomial.
    pub fn compose(&self, values: &[Self], cx: &Context) -> Outcome<Self> {
        if values.iter().enumerate().all(|(index, value)| *value == Self::variable(index)) {
            return Ok(self.clone());
        }
        let numerator = horner(self.terms.iter().collect(), values, cx)?;
        Self::fraction(numerator.terms, numerator.denominator * &self.denominator, cx)
    }

    /// Encloses the values. There is at least one ball, and one for each variable that occurs.
    pub fn ball(&self, at: &[Ball], cx: &Context) -> Outcome<Ball> {
        let bits = at[0].bits;
        let mut powers: Vec<Vec<Ball>> = at.iter().map(|ball| vec![ball.clone()]).collect();
        let mut sum = Ball::whole(&Integer::ZERO, bits);
        for (monomial, value) in &self.terms {
            let mut term = Ball::whole(value, bits);
            for (variable, powers) in powers.iter_mut().enumerate().filter(|entry| monomial.exponent(entry.0) > 0) {
                while powers.len() < monomial.exponent(variable) {
                    let last = &powers[powers.len() - 1];
                    cx.room(powers.len(), longest([&last.middle, &last.radius]))?;
                    cx.products(4, longest([&last.middle, &last.radius]), length(&at[variable].middle))?;
                    powers.push(last.times(&at[variable]));
                }
                let power = &powers[monomial.exponent(variable) - 1];
                cx.products(4, length(&term.middle), length(&power.middle))?;
                term = term.times(power);
            }
            sum.add(&term);
        }
        Ok(Ball { middle: sum.middle / &self.denominator, radius: sum.radius / &self.denominator + 2, bits })
    }

    /// Encloses the values in a box.
    pub fn range(&self, region: &[Enclosure], cx: &Context) -> Outcome<Ball> {
        let bits = 2 * resolution(region) + 64;
        let mut balls: Vec<Ball> = region.iter().map(|side| Ball::around(side, bits)).collect();
        if balls.is_empty() {
            balls.push(Ball::whole(&Integer::ZERO, bits));
        }
        self.ball(&balls, cx)
    }

    /// The nonzero sign that one enclosure proves for a whole box, if any.
    pub fn sign_on(&self, region: &[Enclosure], cx: &Context) -> Outcome<Option<Sign>> {
        Ok(self.range(region, cx)?.sign())
    }
}

/// Horner's rule in the last of the variables that have `values`, for terms that agree in all later ones.
fn horner(mut terms: Vec<&Term>, values: &[Multivariate], cx: &Context) -> Outcome<Multivariate> {
    let Some((value, earlier)) = values.split_last() else {
        return Ok(Multivariate::constant(terms.iter().map(|term| &term.1).sum::<Integer>()));
    };
    let exponent = |term: &&Term| term.0.exponent(earlier.len());
    terms.sort_by_key(exponent);
    let mut sum = Multivariate::constant(0);
    for level in (0..=terms.last().map_or(0, exponent)).rev() {
        let run = terms.split_off(terms.partition_point(|term| exponent(term) < level));
        sum = sum.times(value, cx)?;
        if !run.is_empty() {
            sum = sum.plus(1, &horner(run, earlier, cx)?, cx)?;
        }
    }
    Ok(sum)
}
