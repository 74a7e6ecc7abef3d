//! Subresultants of two polynomials in y, by exact evaluation at integers x and interpolation.

use std::rc::Rc;

use rug::Integer;
use rug::ops::{NegAssign, Pow};

use super::ball::{length, longest};
use super::bivariate::Bivariate;
use super::context::{Context, Memo, Outcome};
use super::univariate::Univariate;

pub struct Subresultants {
    /// For each subresultant, a bound on the degree in x of its coefficients.
    degrees: Vec<usize>,
    /// Integers at which neither leading coefficient vanishes, with all subresultants there.
    samples: Vec<(i64, Vec<Univariate>)>,
    /// Few coefficients are ever asked for, so each is interpolated on demand.
    known: Memo<(usize, usize), Univariate>,
}

impl Subresultants {
    /// Both have positive degree in y.
    pub fn of(a: &Bivariate, b: &Bivariate, cx: &Context) -> Outcome<Rc<Self>> {
        let (a, b) = if a.degree() < b.degree() { (b, a) } else { (a, b) };
        cx.products(4 * (a.degree() + 1) * (a.degree_in_x() + b.degree_in_x() + 2), a.bits().max(b.bits()), 64)?;
        cx.chains.get([a.clone(), b.clone()], || {
            let degrees: Vec<usize> = (0..b.degree()).map(|index| degree_bound(a, b, index)).collect();
            let count = degrees.iter().max().map_or(0, |most| most + 1);
            let (mut samples, mut entries, mut bits) = (Vec::new(), 0, 0);
            let mut x = 0;
            while samples.len() < count {
                let (p, q) = (a.at_x(&x.into(), cx)?, b.at_x(&x.into(), cx)?);
                if p.degree() == a.degree() && q.degree() == b.degree() {
                    let chain = chain(&p, &q, cx)?;
                    entries += chain.iter().map(|member| member.coefficients().len()).sum::<usize>();
                    bits += chain.iter().flat_map(Univariate::coefficients).map(length).sum::<u64>();
                    cx.room(entries, bits / entries.max(1) as u64)?;
                    samples.push((x, chain));
                }
                x = i64::from(x <= 0) - x;
            }
            cx.hold(entries, bits / entries.max(1) as u64);
            Ok(Rc::new(Subresultants { degrees, samples, known: Memo::default() }))
        })
    }

    /// The coefficient of `y^power` in subresultant number `index`. Number 0 is the resultant.
    pub fn coefficient(&self, index: usize, power: usize, cx: &Context) -> Outcome<Univariate> {
        self.known.get((index, power), || {
            let samples = &self.samples[..=self.degrees[index]];
            let entry = |chain: &[Univariate]| chain[index].coefficients().get(power).cloned().unwrap_or_default();
            let mut values: Vec<Integer> = samples.iter().map(|sample| entry(&sample.1)).collect();
            let (count, bits) = (values.len(), longest(&values));
            // Divided differences of an integer polynomial at integers are integers.
            for level in 1..count {
                cx.products(3 * (count - level), bits, 1)?;
                for at in (level..count).rev() {
                    let (low, high) = values.split_at_mut(at);
                    let step = samples[at].0 - samples[at - level].0;
                    high[0] -= &low[at - 1];
                    high[0].div_exact_u_mut(step.unsigned_abs() as u32);
                    if step < 0 {
                        high[0].neg_assign();
                    }
                }
            }
            for level in (0..count - 1).rev() {
                cx.products(count - level, bits, 1)?;
                for at in level..count - 1 {
                    let (low, high) = values.split_at_mut(at + 1);
                    low[at] -= &high[0] * samples[level].0;
                }
            }
            Ok(Univariate::new(values))
        })
    }
}

/// The degree of a minor of Sylvester's matrix, bounded by its rows' degrees in x and by their total degrees.
fn degree_bound(a: &Bivariate, b: &Bivariate, index: usize) -> usize {
    let (rows_a, rows_b) = (b.degree() - index, a.degree() - index);
    let shifts = (0..rows_a).chain(0..rows_b).sum::<usize>();
    let columns = (index + 1..index + rows_a + rows_b).sum::<usize>();
    let weighted = (rows_a * a.total_degree() + rows_b * b.total_degree() + shifts).saturating_sub(columns);
    weighted.min(rows_a * a.degree_in_x() + rows_b * b.degree_in_x())
}

/// All subresultants below the degree of `q`, which is positive and at most that of `p`.
fn chain(p: &Univariate, q: &Univariate, cx: &Context) -> Outcome<Vec<Univariate>> {
    let power = |base: &Integer, exponent: usize| {
        let bits = length(base) * exponent as u64;
        cx.products(1, bits, bits / 2).map(|()| Integer::from(base.pow(exponent as u32)))
    };
    let mut members = vec![Univariate::default(); q.degree()];
    let mut principal = power(q.lead(), p.degree() - q.degree())?;
    let (mut upper, mut lower) = (q.clone(), remainder(p, q, Integer::ONE, cx)?);
    while !lower.is_zero() {
        let drop = upper.degree() - lower.degree();
        let mut regular = lower.clone();
        if drop > 1 {
            members[upper.degree() - 1] = lower.clone();
            let (gain, loss) = (power(lower.lead(), drop - 1)?, power(&principal, drop - 1)?);
            cx.products(3 * lower.coefficients().len(), lower.bits() + length(&gain), length(&gain))?;
            let mut scaled = lower.coefficients().to_vec();
            cx.update(&mut scaled, |value| *value = Integer::from(&*value * &gain).div_exact(&loss))?;
            regular = Univariate::new(scaled);
        }
        members[lower.degree()] = regular.clone();
        cx.room(q.degree() * q.degree() / 4, regular.bits())?;
        if lower.degree() == 0 {
            break;
        }
        lower = remainder(&upper, &lower, &(power(&principal, drop)? * upper.lead()), cx)?;
        principal = regular.lead().clone();
        upper = regular;
    }
    Ok(members)
}

/// The pseudo-remainder of `a` by `−b`, divided by a known factor.
fn remainder(a: &Univariate, b: &Univariate, factor: &Integer, cx: &Context) -> Outcome<Univariate> {
    let mut rest = a.coefficients().to_vec();
    let lead = -b.lead().clone();
    while rest.len() > b.degree() {
        let bits = longest(&rest);
        cx.products(rest.len() + b.degree(), bits, b.bits())?;
        cx.room(rest.len(), bits + b.bits())?;
        let top = rest.pop().unwrap_or_default();
        cx.update(&mut rest, |value| *value *= &lead)?;
        let offset = rest.len() - b.degree();
        cx.add_multiple(&mut rest[offset..], &top, b.coefficients())?;
    }
    cx.products(rest.len(), longest(&rest) / 2, length(factor))?;
    cx.update(&mut rest, |value| value.div_exact_mut(factor))?;
    Ok(Univariate::new(rest))
}
