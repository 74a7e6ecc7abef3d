//! Points with algebraic coordinates, and the exact values of polynomials at them.

use std::rc::Rc;

use rug::Integer;
use verispline_kernel::{Enclosure, Reason, Sign};

use super::ball::{Ball, length};
use super::context::{Context, Outcome};
use super::ideal::Ideal;
use super::multivariate::Multivariate;
use super::number::Number;
use super::real::{Real, persist};
use super::relation::first_relation;
use super::univariate::Univariate;

#[derive(Clone)]
pub struct Point {
    pub coordinates: Vec<Number>,
    /// Polynomials known to vanish here. They only save work.
    pub witnesses: Vec<Multivariate>,
    /// A bound on the number of its conjugates over the rationals.
    pub conjugates: u64,
}

impl Point {
    pub fn new(coordinates: Vec<Number>) -> Self {
        Point { coordinates, witnesses: Vec::new(), conjugates: u64::MAX }
    }

    pub fn balls(&self, bits: u32, cx: &Context) -> Outcome<Vec<Ball>> {
        self.coordinates.iter().map(|coordinate| coordinate.ball(bits, cx)).collect()
    }

    pub fn is_within(&self, region: &[Enclosure], cx: &Context) -> Outcome<bool> {
        every(self.coordinates.iter().zip(region), |(coordinate, side)| coordinate.is_within(side, cx))
    }

    pub fn equals(&self, other: &Point, cx: &Context) -> Outcome<bool> {
        every(self.coordinates.iter().zip(&other.coordinates), |(a, b)| Ok(a.compare(b, cx)?.is_eq()))
    }

    /// The polynomial with the rational coordinates filled in.
    pub fn specialise(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Multivariate> {
        polynomial.support().into_iter().try_fold(polynomial.clone(), |rest, variable| {
            match self.coordinates[variable].as_rational() {
                Some(value) => rest.pinned(variable, &value, cx),
                None => Ok(rest),
            }
        })
    }

    pub fn sign(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Sign> {
        let polynomial = self.specialise(polynomial, cx)?.primitive(cx)?;
        if let Some(value) = polynomial.as_constant() {
            return Ok(value.cmp0().into());
        } else if let [variable] = polynomial.support()[..] {
            return self.coordinates[variable].sign_of(&polynomial.to_univariate(), cx);
        }
        let gap = self.gap(&polynomial);
        // The last doubling lands just past the gap, where a zero is first provable.
        let enough = gap.saturating_add(polynomial.bits() + 256);
        let start = enough >> enough.ilog2().saturating_sub(4);
        persist(start as u32 + 1, cx, |bits| {
            let value = polynomial.ball(&self.balls(bits, cx)?, cx)?;
            let is_tiny = (length(&value.radius) + 1).saturating_add(gap) < u64::from(value.bits);
            Ok(value.sign().or(is_tiny.then_some(Sign::Zero)))
        })
    }

    pub fn is_zero_of(&self, polynomials: &[Multivariate], cx: &Context) -> Outcome<bool> {
        every(polynomials, |polynomial| Ok(self.sign(polynomial, cx)? == Sign::Zero))
    }

    /// A `k` such that an integer polynomial is zero here or at least `2^−k` in magnitude (Liouville's inequality).
    ///
    /// The product of its values at all conjugates is a fraction whose denominator, like the other factors, is
    /// bounded by the coordinates' Mahler measures, and those by the sums of their polynomials' magnitudes.
    fn gap(&self, polynomial: &Multivariate) -> u64 {
        let support = polynomial.support();
        let conjugates = |fixed: Option<usize>| {
            let degrees = support.iter().filter(|&&other| Some(other) != fixed).map(|&i| self.coordinates[i].degree());
            degrees.fold(1, |product: u64, degree| product.saturating_mul(degree as u64)).min(self.conjugates)
        };
        let norm = |bits: u64, terms: usize| bits + length(&Integer::from(terms));
        let own = conjugates(None).saturating_mul(norm(polynomial.bits(), polynomial.terms().len()));
        support.iter().fold(own, |sum, &variable| {
            let defining = self.coordinates[variable].polynomial();
            let measure = norm(defining.bits(), defining.degree() + 1) * polynomial.degree_in(variable) as u64;
            sum.saturating_add(measure.saturating_mul(conjugates(Some(variable))))
        })
    }

    pub fn value(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Number> {
        let polynomial = self.specialise(polynomial, cx)?;
        let support = polynomial.support();
        if let Some(value) = polynomial.as_constant() {
            return Ok(value.into());
        } else if polynomial == Multivariate::variable(support[0]) {
            return Ok(self.coordinates[support[0]].clone());
        }
        let defining = self.ideal(support, cx)?.minimal_polynomial(&polynomial, cx)?;
        Number::identify(&defining, |bits| Ok(polynomial.ball(&self.balls(bits, cx)?, cx)?.enclosure()), cx)
    }

    /// A nonzero polynomial with the roots that `relation` has here in the variable after the point's own.
    pub fn eliminate(&self, relation: &Multivariate, cx: &Context) -> Outcome<Univariate> {
        let unknown = self.coordinates.len();
        let mut relation = relation.clone();
        for (variable, value) in self.coordinates.iter().map(Number::as_rational).enumerate() {
            relation = value.map_or(Ok(relation.clone()), |value| relation.pinned(variable, &value, cx))?;
        }
        let mut degree = relation.degree_in(unknown);
        while self.sign(&relation.slice(unknown, degree), cx)? == Sign::Zero {
            degree = degree.checked_sub(1).ok_or(Reason::Degenerate)?;
        }
        let relation = relation.filtered(|monomial| monomial.exponent(unknown) <= degree).primitive(cx)?;
        if degree == 0 || relation.support() == [unknown] {
            return if degree == 0 { Err(Reason::Degenerate) } else { Ok(relation.to_univariate()) };
        }
        let ideal = self.ideal((0..unknown).collect(), cx)?;
        let relation = ideal.remainder(&relation, cx)?.primitive(cx)?;
        let lead = relation.slice(unknown, degree);
        // With `c` for `lead`, the remainders of `cⁿ·xʲ` for `j ≤ n` lie in a space of dimension `n`.
        let count = degree * ideal.standard_monomials(0, cx)?.len();
        let mut scales = vec![Multivariate::constant(1)];
        for _ in 0..count {
            scales.push(ideal.remainder(&scales[scales.len() - 1].times(&lead, cx)?, cx)?);
        }
        let (mut power, step) = (Multivariate::constant(1), lead.times(&Multivariate::variable(unknown), cx)?);
        let next = |_: &[Multivariate]| {
            let member = ideal.remainder(&power.times(&scales.pop().ok_or(Reason::Degenerate)?, cx)?, cx)?;
            let excess = power.slice(unknown, degree - 1).times(&relation, cx)?;
            power = ideal.remainder(&power.times(&step, cx)?.plus(-1, &excess, cx)?, cx)?;
            Ok(member)
        };
        Univariate::new(first_relation(next, cx)?.0).normalised(cx)
    }

    /// A cheap ideal that vanishes here and leaves finitely many values for the variables in `support`.
    fn ideal(&self, support: Vec<usize>, cx: &Context) -> Outcome<Rc<Ideal>> {
        /// Up to this product of degrees, the coordinates' own polynomials are the quickest way.
        const SMALL: usize = 16;
        let count = self.coordinates.len();
        let own = |variable: usize| Multivariate::from_univariate(&self.coordinates[variable].polynomial(), variable);
        let size = support.iter().map(|&variable| self.coordinates[variable].degree()).fold(1, usize::saturating_mul);
        if size <= SMALL || support.iter().any(|&variable| self.coordinates[variable].degree() == size) {
            return Ideal::new(count, support.into_iter().map(own).collect::<Outcome<_>>()?, cx);
        }
        let mut spare = (0..count).map(own).collect::<Outcome<Vec<_>>>()?;
        spare.sort_by_key(|polynomial| std::cmp::Reverse(polynomial.degree()));
        let mut generators = self.witnesses.clone();
        generators.sort_by_key(Multivariate::degree);
        if generators.iter().take(count).map(Multivariate::degree).fold(1, usize::saturating_mul) > 2 * size {
            generators.append(&mut spare);
        }
        // Surplus generators make a basis swell, so low-degree witnesses get only as many as they need.
        loop {
            let ideal = Ideal::new(count, generators.clone(), cx)?;
            match spare.pop() {
                Some(next) if !ideal.is_finite() => generators.push(next),
                _ => return Ok(ideal),
            }
        }
    }
}

/// `Iterator::all` for a test that can fail.
pub fn every<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Outcome<bool>) -> Outcome<bool> {
    for item in items {
        if !test(item)? {
            return Ok(false);
        }
    }
    Ok(true)
}
