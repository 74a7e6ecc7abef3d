//! Buchberger's algorithm over the integers, with the usual criteria for dropping pairs.

use rug::Integer;
use verispline_kernel::Reason;

use super::ball::length;
use super::context::{Context, Outcome};
use super::monomial::{DEGREE, Monomial};
use super::multivariate::{Multivariate, Term, merge};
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
struct Completion {
    /// All polynomials so far, normalised.
    found: Vec<Multivariate>,
    /// Those whose leading monomials are minimal. They are reduced by each other.
    active: Vec<usize>,
    pairs: Vec<Pair>,
}

/// The reduced Gröbner basis, normalised.
pub fn basis(generators: &[Multivariate], cx: &Context) -> Outcome<Vec<Multivariate>> {
    let mut waiting: Vec<&Multivariate> = generators.iter().filter(|generator| !generator.is_zero()).collect();
    waiting.sort_by_key(|generator| std::cmp::Reverse(generator.lead().0));
    let mut state = Completion::default();
    loop {
        cx.charge(100 + 10 * state.pairs.len())?;
        let least = (0..state.pairs.len()).min_by_key(|&index| state.pairs[index].lcm);
        let is_due = |generator: &mut &Multivariate| least.is_none_or(|i| generator.lead().0 <= state.pairs[i].lcm);
        let next = match (waiting.pop_if(is_due), least) {
            (Some(generator), _) => generator.clone(),
            (None, Some(index)) => {
                let pair = state.pairs.swap_remove(index);
                state.cancel_leads(&pair, cx)?
            }
            (None, None) => return Ok(state.active.iter().map(|&index| state.found[index].clone()).collect()),
        };
        let reduced = remainder(&next, &state.divisors(None), cx)?.normalised(cx)?;
        if reduced.is_zero() {
            continue;
        } else if reduced.degree() == 0 {
            return Ok(vec![reduced]);
        }
        state.insert(reduced, cx)?;
    }
}

impl Completion {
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
                self.found[index] = remainder(&self.found[index], &self.divisors(Some(index)), cx)?.normalised(cx)?;
            }
        }
        Ok(())
    }
}
