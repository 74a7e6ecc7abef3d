//! Exact changes of basis along one axis of a tensor of integers. They take no gcd.

use rug::{Integer, Rational};

use crate::{Enclosure, Lines, Meter, Reason};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    Power,
    Bernstein,
}

/// Puts `(start + step·x) / d` for `x` in a polynomial of degree `n`: a scaling, a Taylor shift, and another scaling.
///
/// Bernstein coefficients `b` and power coefficients `a` on `[0, 1]` are related by `aₖ = C(n, k)·Δᵏb₀`. The binomials
/// are part of the scalings.
pub(crate) struct BasisChange {
    from: Basis,
    to: Basis,
    start: Integer,
    /// Multiples of `d^(n−k)`.
    before_shift: Vec<Integer>,
    /// Multiples of `stepᵏ`.
    after_shift: Vec<Integer>,
    /// The result is this positive multiple of the true one.
    pub(crate) factor: Integer,
}

impl BasisChange {
    /// From the power coefficients of `p(x)` to those of `p(offset + slope·x)`.
    pub(crate) fn substitution(
        offset: &Rational,
        slope: &Rational,
        degree: usize,
        meter: &Meter,
    ) -> Result<Self, Reason> {
        let denominator = Integer::from(offset.denom().lcm_ref(slope.denom()));
        let whole = |value: &Rational| Integer::from(denominator.div_exact_ref(value.denom())) * value.numer();
        let powers = |base: &Integer| {
            let mut powers = vec![Integer::from(1)];
            for last in 0..degree {
                meter.poll_if_long(&powers[last])?;
                powers.push(Integer::from(&powers[last] * base));
            }
            Ok(powers)
        };
        let (mut before_shift, after_shift) = (powers(&denominator)?, powers(&whole(slope))?);
        before_shift.reverse();
        let (start, factor) = (if degree == 0 { Integer::new() } else { whole(offset) }, before_shift[0].clone());
        Ok(BasisChange { from: Basis::Power, to: Basis::Power, start, before_shift, after_shift, factor })
    }

    /// From power coefficients to the Bernstein coefficients on `side`.
    pub(crate) fn bernstein(side: &Enclosure, degree: usize, meter: &Meter) -> Result<Self, Reason> {
        let mut change = Self::substitution(side.lo(), &side.width(), degree, meter)?;
        let binomials: Vec<Integer> = (0..=degree).map(|k| binomial(degree, k)).collect();
        let common = binomials.iter().fold(Integer::from(1), |common, binomial| common.lcm(binomial));
        let shares: Vec<Integer> = binomials.into_iter().map(|binomial| &common / binomial).collect();
        scale(&mut change.after_shift, &shares, meter)?;
        Ok(BasisChange { to: Basis::Bernstein, factor: change.factor * common, ..change })
    }

    /// From the Bernstein coefficients on `side`, which has width, to power coefficients.
    pub(crate) fn power(side: &Enclosure, degree: usize, meter: &Meter) -> Result<Self, Reason> {
        let slope = side.width().recip();
        let mut change = Self::substitution(&(-slope.clone() * side.lo()), &slope, degree, meter)?;
        scale(&mut change.before_shift, &(0..=degree).map(|k| binomial(degree, k)).collect::<Vec<_>>(), meter)?;
        Ok(BasisChange { from: Basis::Bernstein, ..change })
    }

    /// About how many bits it adds to a coefficient.
    pub(crate) fn bits(&self) -> u64 {
        match self.before_shift.len() {
            1 => 1,
            length => {
                (u64::from(self.start.significant_bits()) * length as u64).max(self.factor.significant_bits().into())
            }
        }
    }

    /// Changes each of the lines. The work is charged as for numbers of so many `limbs`.
    pub(crate) fn apply(&self, row: &mut [Integer], lines: Lines, limbs: u64, meter: &Meter) -> Result<(), Reason> {
        if lines.len == 1 {
            return Ok(());
        }
        let pass_cost = lines.len as u64 * (15 + limbs * (1 + u64::from(self.start.significant_bits() / 64)));
        let mut line = vec![Integer::new(); lines.len];
        for first in lines.firsts() {
            let exchange = |row: &mut [Integer], line: &mut [Integer]| {
                (0..lines.len).for_each(|k| std::mem::swap(&mut row[first + k * lines.inner], &mut line[k]));
            };
            exchange(row, &mut line);
            self.apply_to_line(&mut line, pass_cost, meter)?;
            exchange(row, &mut line);
        }
        Ok(())
    }

    fn apply_to_line(&self, line: &mut [Integer], pass_cost: u64, meter: &Meter) -> Result<(), Reason> {
        if self.from == Basis::Bernstein {
            triangle(line, |value, before| *value -= before, meter)?;
        }
        let Some(top) = line.iter().rposition(|value| !value.is_zero()) else { return Ok(()) };
        scale(line, &self.before_shift, meter)?;
        for level in 0..top {
            meter.charge(pass_cost)?;
            for k in (level..top).rev().take_while(|_| !self.start.is_zero()) {
                meter.poll_if_long(&line[k + 1])?;
                let (low, high) = line.split_at_mut(k + 1);
                low[k] += &high[0] * &self.start;
            }
        }
        scale(line, &self.after_shift, meter)?;
        if self.to == Basis::Bernstein {
            triangle(line, |value, before| *value += before, meter)?;
        }
        Ok(())
    }
}

/// `n` choose `k`, for a `k` no larger than a degree.
pub(crate) fn binomial(n: usize, k: usize) -> Integer {
    Integer::from(n).binomial(k as u32)
}

fn scale(line: &mut [Integer], factors: &[Integer], meter: &Meter) -> Result<(), Reason> {
    line.iter_mut().zip(factors).try_for_each(|(value, factor)| {
        *value *= factor;
        meter.poll_if_long(value)
    })
}

/// Pascal's triangle: entry `k` becomes the `k`th sum or difference of the first.
fn triangle(line: &mut [Integer], combine: impl Fn(&mut Integer, &Integer), meter: &Meter) -> Result<(), Reason> {
    for level in 1..line.len() {
        meter.poll_if_long(&line[level])?;
        for k in (level..line.len()).rev() {
            let (low, high) = line.split_at_mut(k);
            combine(&mut high[0], &low[k - 1]);
        }
    }
    Ok(())
}
