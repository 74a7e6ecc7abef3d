//! The first linear relation in a sequence of polynomials: guessed modulo primes, checked exactly.

use std::collections::HashMap;

use rug::Integer;
use verispline_kernel::Reason;

use super::ball::length;
use super::context::{Context, Outcome};
use super::modular::{Prime, Residues};
use super::monomial::Monomial;
use super::multivariate::Multivariate;

/// Coefficients, the last of them not zero, of the shortest dependent start of a sequence, and that start.
///
/// `next` continues the sequence. Independence modulo one prime proves that no shorter start is dependent.
pub fn first_relation(
    mut next: impl FnMut(&[Multivariate]) -> Outcome<Multivariate>,
    cx: &Context,
) -> Outcome<(Vec<Integer>, Vec<Multivariate>)> {
    let mut members: Vec<Multivariate> = Vec::new();
    let mut columns = HashMap::<Monomial, usize>::new();
    let mut places: Vec<Vec<usize>> = Vec::new();
    let (mut residues, mut images, mut due) = (Residues::new(0), 0, 1);
    let (mut entries, mut bits) = (0, 0);
    'primes: for prime in Prime::all() {
        let mut echelon = Echelon { prime, rows: Vec::new() };
        let relation = loop {
            let index = echelon.rows.len();
            if index == members.len() {
                let member = next(&members)?;
                entries += member.terms().len();
                bits += member.terms().len() as u64 * member.bits();
                cx.room(entries + index * (index + columns.len()) / 16, bits / entries.max(1) as u64)?;
                let place = |monomial: Monomial| {
                    let count = columns.len();
                    *columns.entry(monomial).or_insert(count)
                };
                places.push(member.terms().iter().map(|term| term.0).map(place).collect());
                members.push(member);
                (residues, images, due) = (Residues::new(index + 1), 0, 1);
            }
            let member = &members[index];
            cx.products(member.terms().len(), member.bits(), 32)?;
            let mut row = vec![0; columns.len()];
            member.terms().iter().zip(&places[index]).for_each(|(term, &place)| row[place] = prime.reduce(&term.1));
            let denominator = prime.reduce(member.denominator());
            if denominator == 0 {
                continue 'primes;
            } else if let Some(relation) = echelon.insert(row, denominator, cx)? {
                break relation;
            }
        };
        if relation.len() < members.len() {
            continue;
        }
        residues.absorb(&relation, prime, cx)?;
        images += 1;
        if images >= due {
            due += due / 3 + 1;
            if let Some(guess) = residues.cleared(cx)?
                && !guess[guess.len() - 1].is_zero()
                && holds(&guess, &members, &places, columns.len(), cx)?
            {
                return Ok((guess, members));
            }
        }
    }
    Err(Reason::Work)
}

fn holds(
    factors: &[Integer],
    members: &[Multivariate],
    places: &[Vec<usize>],
    columns: usize,
    cx: &Context,
) -> Outcome<bool> {
    let mut common = Integer::from(1);
    for member in members {
        cx.products(16, length(&common), length(member.denominator()))?;
        common.lcm_mut(member.denominator());
    }
    let mut sums = vec![Integer::new(); columns];
    for ((member, factor), places) in members.iter().zip(factors).zip(places) {
        let factor = Integer::from(&common / member.denominator()) * factor;
        cx.room(columns, length(&factor) + member.bits())?;
        cx.products(places.len() + 2, length(&factor), member.bits())?;
        for (term, &place) in member.terms().iter().zip(places) {
            sums[place] += &term.1 * &factor;
            cx.poll(&sums[place])?;
        }
    }
    Ok(sums.iter().all(Integer::is_zero))
}

struct Echelon {
    prime: Prime,
    rows: Vec<Row>,
}

struct Row {
    /// Where its entry is 1, and that of every later row is 0.
    pivot: usize,
    entries: Vec<u32>,
    /// The row as a combination of the members.
    origin: Vec<u32>,
}

impl Echelon {
    /// Adds the member `entries / denominator`, or returns its relation to the earlier ones, which ends in 1.
    fn insert(&mut self, mut entries: Vec<u32>, denominator: u32, cx: &Context) -> Outcome<Option<Vec<u32>>> {
        let mut origin = vec![0; self.rows.len()];
        origin.push(denominator);
        cx.charge(400 + (self.rows.len() + 8) * (20 + entries.len() + origin.len() / 2))?;
        for row in &self.rows {
            let factor = entries[row.pivot];
            if factor != 0 {
                self.prime.subtract(&mut entries, factor, &row.entries);
                self.prime.subtract(&mut origin, factor, &row.origin);
            }
        }
        let pivot = entries.iter().position(|&entry| entry != 0);
        let inverse = self.prime.inverse(pivot.map_or(denominator, |pivot| entries[pivot]));
        self.prime.scale(&mut origin, inverse);
        let Some(pivot) = pivot else { return Ok(Some(origin)) };
        self.prime.scale(&mut entries, inverse);
        self.rows.push(Row { pivot, entries, origin });
        Ok(None)
    }
}
