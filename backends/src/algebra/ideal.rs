//! Polynomial ideals, and elimination by linear algebra on their remainders.

use std::rc::Rc;

use super::context::{Context, Memo, Outcome};
use super::divisor::square_free;
use super::groebner;
use super::monomial::Monomial;
use super::multivariate::Multivariate;
use super::relation::first_relation;
use super::representation::Representation;
use super::univariate::Univariate;

pub struct Ideal {
    pub variables: usize,
    /// A reduced Gröbner basis.
    pub basis: Vec<Multivariate>,
    pub representation: Memo<(), Rc<Representation>>,
    minimal: Memo<Multivariate, Univariate>,
    projections: Memo<usize, Multivariate>,
    torsion: Memo<(), Vec<Univariate>>,
}

impl Ideal {
    pub fn new(variables: usize, generators: Vec<Multivariate>, cx: &Context) -> Outcome<Rc<Ideal>> {
        for generator in &generators {
            cx.products(6 * generator.terms().len(), generator.bits(), 64)?;
        }
        cx.ideals.get((variables, generators.clone()), || {
            let basis = groebner::basis(&generators, cx)?;
            basis.iter().chain(&generators).for_each(|member| cx.hold(member.terms().len(), member.bits()));
            let (representation, minimal, projections, torsion) = Default::default();
            Ok(Rc::new(Ideal { variables, basis, representation, minimal, projections, torsion }))
        })
    }

    pub fn remainder(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Multivariate> {
        groebner::remainder(polynomial, &self.basis.iter().collect::<Vec<_>>(), cx)
    }

    fn leads(&self) -> impl Iterator<Item = &Monomial> {
        self.basis.iter().map(|member| &member.lead().0)
    }

    /// Whether some leading monomial has no variables but these two, which may be the same.
    fn binds(&self, a: usize, b: usize) -> bool {
        self.leads().any(|lead| lead.with(a, 0).with(b, 0).degree() == 0)
    }

    /// Whether it has finitely many complex zeros.
    pub fn is_finite(&self) -> bool {
        (0..self.variables).all(|variable| self.binds(variable, variable))
    }

    /// Whether its complex zeros have dimension two or more.
    pub fn holds_surface(&self) -> bool {
        (0..self.variables).any(|a| (0..a).any(|b| !self.binds(a, b)))
    }

    /// Whether the leading monomials show the quotient ring to be a finite module over the polynomials in variable 0.
    pub fn is_finite_over_first(&self) -> bool {
        (1..self.variables).all(|variable| self.binds(variable, variable))
    }

    /// The monomials in the variables from `first` on that no leading monomial divides. They must be finitely many.
    pub fn standard_monomials(&self, first: usize, cx: &Context) -> Outcome<Vec<Monomial>> {
        let mut standard = vec![Monomial::default()];
        for variable in first..self.variables {
            for start in std::mem::take(&mut standard) {
                let powers = (0..).map(|exponent| start.with(variable, exponent));
                let before = standard.len();
                standard.extend(powers.take_while(|monomial| !self.leads().any(|lead| lead.divides(monomial))));
                cx.charge((standard.len() - before + 1) * (20 + 4 * self.basis.len()))?;
                cx.room(standard.len(), 0)?;
            }
        }
        Ok(standard)
    }

    /// The first relation among `start · elementᵏ`, of whose remainders only the monomials that pass `keep` count.
    pub fn powers(
        &self,
        start: Monomial,
        element: &Multivariate,
        keep: impl Fn(&Monomial) -> bool,
        cx: &Context,
    ) -> Outcome<(Univariate, Vec<Multivariate>)> {
        let element = self.remainder(element, cx)?;
        let next = |earlier: &[Multivariate]| {
            let product = earlier.last().map_or(Ok(Multivariate::monomial(start)), |last| last.times(&element, cx))?;
            Ok(self.remainder(&product, cx)?.filtered(&keep))
        };
        let (relation, powers) = first_relation(next, cx)?;
        Ok((Univariate::new(relation).normalised(cx)?, powers))
    }

    /// The least polynomial that takes `element` into the ideal. There must be one.
    pub fn minimal_polynomial(&self, element: &Multivariate, cx: &Context) -> Outcome<Univariate> {
        self.minimal.get(element.clone(), || Ok(self.powers(Monomial::default(), element, |_| true, cx)?.0))
    }

    /// A square-free polynomial in variable 0 and `variable` that vanishes on the zeros, which hold no surface.
    pub fn projection(&self, variable: usize, cx: &Context) -> Outcome<Multivariate> {
        self.projections.get(variable, || {
            let mut monomials: Vec<Monomial> = Vec::new();
            let next = |earlier: &[Multivariate]| {
                // By rising degree, and within one by rising power of `variable`.
                let Some(last) = monomials.last().copied() else {
                    monomials.push(Monomial::default());
                    return self.remainder(&Multivariate::constant(1), cx);
                };
                let (monomial, factor, back) = match (last.exponent(0), last.exponent(variable)) {
                    (0, degree) => (Monomial::power(0, degree + 1), 0, degree + 1),
                    (1, j) => (Monomial::power(variable, j + 1), variable, j + 2),
                    (i, j) => (Monomial::power(0, i - 1).with(variable, j + 1), 0, i + j),
                };
                monomials.push(monomial);
                self.remainder(&earlier[earlier.len() - back].times(&Multivariate::variable(factor), cx)?, cx)
            };
            let relation = first_relation(next, cx)?.0;
            square_free(&Multivariate::new(monomials.into_iter().zip(relation)), cx)
        })
    }

    /// Polynomials in variable 0, one of which vanishes at each isolated complex zero. The quotient ring must be
    /// finite over that variable.
    ///
    /// The standard monomials that stay standard under every power of the variable span a free submodule. An isolated
    /// zero gives torsion, which survives in the quotient by that submodule, a space of finite dimension.
    pub fn torsion(&self, cx: &Context) -> Outcome<Vec<Univariate>> {
        self.torsion.get((), || {
            let first = Multivariate::variable(0);
            if self.is_finite() {
                return Ok(vec![self.minimal_polynomial(&first, cx)?]);
            }
            let is_bounded = |monomial: &Monomial| self.leads().any(|lead| lead.with(0, 0).divides(monomial));
            let mut annihilators = Vec::new();
            for generator in self.standard_monomials(1, cx)?.into_iter().filter(is_bounded) {
                let annihilator = self.powers(generator, &first, is_bounded, cx)?.0;
                if !annihilators.contains(&annihilator) {
                    annihilators.push(annihilator);
                }
            }
            Ok(annihilators)
        })
    }
}
