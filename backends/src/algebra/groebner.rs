//! Buchberger's algorithm over the integers, with the usual criteria for dropping pairs.

use std::collections::BTreeSet;

use rug::Integer;
use rug::ops::RemRounding;
use verispline_kernel::Reason;

use super::ball::length;
use super::context::{Context, Outcome};
use super::modular::{Prime, Residues};
use super::monomial::{DEGREE, Monomial};
use super::multivariate::{Multivariate, Term, merge};
use super::point::every;
use super::univariate::content;

/// The remainder by normalised `divisors`, with no term that a leading monomial divides.
pub fn remainder(polynomial: &Multivariate, divisors: &[&Multivariate], cx: &Context) -> Outcome<Multivariate> {
    let (mut terms, mut denominator) = (polynomial.terms().to_vec(), polynomial.denominator().clone());
    let (mut settled, mut cleaned) = (0, polynomial.bits());
    while settled < terms.len() {
        cx.charge(20 + 4 * divisors.len())?;
        let (monomial, value) = &terms[terms.len() - 1 - settled];
        let Some(divisor) = divisors.iter().find(|divisor| divisor.lead().0.divides(monomial)) else {
            settled += 1;
            continue;
        };
        let (lead, shift) = (&divisor.lead().1, monomial.over(&divisor.lead().0));
        let common = content([lead, value], cx)?;
        let (a, b) = (Integer::from(lead / &common), -(value / common));
        let is_swollen = length(value) > 2 * cleaned + 256;
        terms = merge((&a, terms), (&b, &shift, divisor.terms()), cx)?;
        denominator *= a;
        if is_swollen {
            let lowest = Multivariate::fraction(terms, denominator, cx)?;
            (terms, denominator, cleaned) = (lowest.terms().to_vec(), lowest.denominator().clone(), lowest.bits());
        }
    }
    Multivariate::fraction(terms, denominator, cx)
}

struct Pair {
    members: [usize; 2],
    lcm: Monomial,
}

#[derive(Default)]
struct Completion<'a> {
    /// With one, coefficients are residues and members are monic.
    modulus: Option<&'a Integer>,
    /// Generators not yet used, the least last.
    waiting: Vec<Multivariate>,
    /// All polynomials so far, normalised.
    found: Vec<Multivariate>,
    /// Those whose leading monomials are minimal. They are reduced by each other.
    active: Vec<usize>,
    pairs: Vec<Pair>,
}

/// The reduced Gröbner basis, normalised.
pub fn basis(generators: &[Multivariate], cx: &Context) -> Outcome<Vec<Multivariate>> {
    let mut state = Completion::new(generators, None);
    let (mut primes, mut bits) = (Prime::all(), 256);
    while let Some(newest) = state.advance(cx)? {
        // With surplus equations, coefficients swell on the way to a basis that is often tiny.
        if newest > 2 * u64::from(bits)
            && generators.len() > state.bound_variables(generators).unwrap_or(usize::MAX)
            && let Some(prime) = primes.next()
        {
            if let Some(basis) = shortcut(generators, &state.members(), &prime.power(bits), cx)? {
                return Ok(basis);
            }
            bits *= 4;
        }
    }
    Ok(state.members())
}

/// The basis, if its image modulo a power of a prime p is enough to guess it.
///
/// `known` are members of the ideal, with a pure power of each variable among their leading monomials. If p spares
/// their leading coefficients, the quotient ring is a finite module over the integers localised at p, so its dimension
/// over the rationals is at most that modulo p. An ideal that holds the generators and has that dimension is theirs.
fn shortcut(
    generators: &[Multivariate],
    known: &[Multivariate],
    modulus: &Integer,
    cx: &Context,
) -> Outcome<Option<Vec<Multivariate>>> {
    if known.iter().any(|member| Integer::from(member.lead().1.gcd_ref(modulus)) != 1) {
        return Ok(None);
    }
    let image = match Completion::new(&[known, generators].concat(), Some(modulus)).finish(cx) {
        Err(Reason::Degenerate) => return Ok(None),
        image => image?,
    };
    let mut guess = Vec::new();
    for member in &image {
        let (monomials, values): (Vec<Monomial>, _) = member.terms().iter().cloned().unzip();
        let Some(values) = (Residues { values, modulus: modulus.clone() }).cleared(cx)? else { return Ok(None) };
        guess.push(Multivariate::new(monomials.into_iter().zip(values)).normalised(cx)?);
    }
    let divisors: Vec<&Multivariate> = guess.iter().collect();
    if !every(generators, |generator| Ok(remainder(generator, &divisors, cx)?.is_zero()))? {
        return Ok(None);
    }
    let basis = Completion::new(&guess, None).finish(cx)?;
    let is_expected = |member: &Multivariate| image.iter().any(|other| other.lead().0.divides(&member.lead().0));
    Ok(basis.iter().all(is_expected).then_some(basis))
}

/// The monic remainder by monic `divisors`. Fails as degenerate if its leading coefficient has no inverse.
fn modular_remainder(
    polynomial: &Multivariate,
    divisors: &[&Multivariate],
    modulus: &Integer,
    cx: &Context,
) -> Outcome<Multivariate> {
    let (mut rest, mut settled) = (polynomial.terms().to_vec(), Vec::new());
    while let Some((monomial, value)) = rest.pop() {
        cx.products(4 + divisors.len() / 4, length(&value), length(modulus))?;
        let value = value.rem_euc(modulus);
        match divisors.iter().find(|divisor| divisor.lead().0.divides(&monomial)) {
            _ if value.is_zero() => {}
            Some(divisor) => {
                let tail = &divisor.terms()[..divisor.terms().len() - 1];
                rest = merge((Integer::ONE, rest), (&-value, &monomial.over(&divisor.lead().0), tail), cx)?;
            }
            None => settled.push((monomial, value)),
        }
    }
    cx.products(3 * settled.len() + 30, length(modulus), length(modulus))?;
    let lead = settled.first().map_or(Integer::ONE, |term| &term.1);
    let inverse = lead.clone().invert(modulus).map_err(|_| Reason::Degenerate)?;
    cx.update(settled.iter_mut().map(|term| &mut term.1), |value| {
        *value = Integer::from(&*value * &inverse) % modulus
    })?;
    Ok(Multivariate::new(settled))
}

impl<'a> Completion<'a> {
    fn new(generators: &[Multivariate], modulus: Option<&'a Integer>) -> Self {
        let mut waiting: Vec<Multivariate> = generators.iter().filter(|member| !member.is_zero()).cloned().collect();
        waiting.sort_by_key(|generator| std::cmp::Reverse(generator.lead().0));
        Completion { modulus, waiting, ..Completion::default() }
    }

    fn finish(mut self, cx: &Context) -> Outcome<Vec<Multivariate>> {
        while self.advance(cx)?.is_some() {}
        Ok(self.members())
    }

    /// Works off the least generator or pair, if any is left, and returns the length of the new coefficients.
    fn advance(&mut self, cx: &Context) -> Outcome<Option<u64>> {
        cx.charge(100 + 10 * self.pairs.len())?;
        let least = (0..self.pairs.len()).min_by_key(|&index| self.pairs[index].lcm);
        let is_due = |generator: &mut Multivariate| least.is_none_or(|i| generator.lead().0 <= self.pairs[i].lcm);
        let next = match (self.waiting.pop_if(is_due), least) {
            (Some(generator), _) => generator,
            (None, Some(index)) => {
                let pair = self.pairs.swap_remove(index);
                self.cancel_leads(&pair, cx)?
            }
            (None, None) => return Ok(None),
        };
        let reduced = self.reduce(&next, None, cx)?;
        let bits = reduced.bits();
        if !reduced.is_zero() {
            let is_unit = reduced.degree() == 0;
            self.insert(reduced, cx)?;
            if is_unit {
                self.waiting.clear();
                self.pairs.clear();
            }
        }
        Ok(Some(bits))
    }

    fn members(&self) -> Vec<Multivariate> {
        self.divisors(None).into_iter().cloned().collect()
    }

    /// The number of the generators' variables, if each has a pure power among the leading monomials.
    fn bound_variables(&self, generators: &[Multivariate]) -> Option<usize> {
        let is_bound = |variable| self.active.iter().any(|&i| self.found[i].lead().0.with(variable, 0).degree() == 0);
        let variables: BTreeSet<usize> = generators.iter().flat_map(Multivariate::support).collect();
        variables.iter().copied().all(is_bound).then_some(variables.len())
    }

    fn reduce(&self, polynomial: &Multivariate, except: Option<usize>, cx: &Context) -> Outcome<Multivariate> {
        match self.modulus {
            Some(modulus) => modular_remainder(polynomial, &self.divisors(except), modulus, cx),
            None => remainder(polynomial, &self.divisors(except), cx)?.normalised(cx),
        }
    }

    fn divisors(&self, except: Option<usize>) -> Vec<&Multivariate> {
        let others = self.active.iter().filter(|&&index| Some(index) != except);
        let mut divisors: Vec<_> = others.map(|&index| &self.found[index]).collect();
        divisors.sort_by_key(|divisor| divisor.lead().0);
        divisors
    }

    /// The S-polynomial.
    fn cancel_leads(&self, pair: &Pair, cx: &Context) -> Outcome<Multivariate> {
        if pair.lcm.degree() > DEGREE {
            return Err(Reason::Work);
        }
        let [f, g] = pair.members.map(|index| &self.found[index]);
        let common = content([&f.lead().1, &g.lead().1], cx)?;
        let (a, b) = (Integer::from(&g.lead().1 / &common), -(&f.lead().1 / common));
        let shift = pair.lcm.over(&f.lead().0);
        let left: Vec<Term> = f.terms().iter().map(|term| (term.0.times(&shift), term.1.clone())).collect();
        Ok(Multivariate::new(merge((&a, left), (&b, &pair.lcm.over(&g.lead().0), g.terms()), cx)?))
    }

    fn insert(&mut self, polynomial: Multivariate, cx: &Context) -> Outcome<()> {
        let (new, lead) = (self.found.len(), polynomial.lead().0);
        self.found.push(polynomial);
        let count: usize = self.found.iter().map(|member| member.terms().len()).sum();
        let bits: u64 = self.found.iter().map(|member| member.terms().len() as u64 * member.bits()).sum();
        cx.room(count + self.pairs.len(), bits / count as u64)?;
        cx.charge(10 * self.active.len().pow(2) + 40 * self.pairs.len() + 4 * count)?;

        let found = &self.found;
        let lcm_with = |index: usize| found[index].lead().0.lcm(&lead);
        let is_coprime = |pair: &Pair| pair.lcm == lead.times(&found[pair.members[0]].lead().0);
        self.pairs.retain(|pair| !lead.divides(&pair.lcm) || pair.members.iter().any(|&i| lcm_with(i) == pair.lcm));
        let mut fresh: Vec<Pair> = self.active.iter().map(|&i| Pair { members: [i, new], lcm: lcm_with(i) }).collect();
        let mut kept: Vec<Pair> = Vec::new();
        while let Some(pair) = fresh.pop() {
            if is_coprime(&pair) || !fresh.iter().chain(&kept).any(|other| other.lcm.divides(&pair.lcm)) {
                kept.push(pair);
            }
        }
        self.pairs.extend(kept.into_iter().filter(|pair| !is_coprime(pair)));
        self.active.retain(|&index| !lead.divides(&found[index].lead().0));
        self.active.push(new);

        // Reduced tails keep the coefficients short.
        for index in self.active.clone() {
            if index != new && self.found[index].terms().iter().any(|term| lead.divides(&term.0)) {
                self.found[index] = self.reduce(&self.found[index], Some(index), cx)?;
            }
        }
        Ok(())
    }
}
