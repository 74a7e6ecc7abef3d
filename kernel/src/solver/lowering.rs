//! From exact polynomials to exact Bernstein coefficients on a box.

use std::borrow::Cow;

use rug::{Integer, Rational};

use super::layout::Layout;
use super::partition::Partition;
use crate::{Enclosure, IntegerRows, Lines, Meter, Polynomial, Reason};

/// The most coefficients that one cell may have, over all its equations.
pub const MAX_COEFFICIENTS: usize = 1 << 22;

/// The most bits that they may take together.
const MAX_BITS: u64 = 1 << 32;

/// The polynomials' Bernstein coefficients on `region`, in one layout.
pub(crate) fn lower(
    polynomials: &[Polynomial],
    region: &[Enclosure],
    meter: &Meter,
) -> Result<(Layout, IntegerRows), Reason> {
    let pinned: Vec<Cow<Polynomial>> = polynomials.iter().map(|polynomial| pin(polynomial, region)).collect();
    let layout = common_layout(&pinned, region.len()).ok_or(Reason::Work)?;
    let degree = |axis: usize| layout.lines(axis).len - 1;
    let bits = |side: &Enclosure| {
        let parts =
            [side.lo(), side.hi()].map(|end| end.numer().significant_bits().max(end.denom().significant_bits()));
        u64::from(parts[0].max(parts[1]))
    };
    let growth: u64 = region.iter().enumerate().map(|(axis, side)| degree(axis) as u64 * bits(side)).sum();
    if growth.saturating_mul((layout.width() * pinned.len()) as u64) > MAX_BITS {
        return Err(Reason::Work);
    }
    let bases = region.iter().enumerate().map(|(axis, side)| BasisChange::new(side, degree(axis), meter));
    let bases: Vec<BasisChange> = bases.collect::<Result<_, _>>()?;
    let limbs = 1 + bases.iter().map(BasisChange::bits).sum::<u64>() / 64;
    // Each summand is scaled by the factors of its own axes, so it is still owed those of the others.
    let owed: Vec<Integer> = (0..layout.summands().len())
        .map(|group| (0..region.len()).filter(|&axis| layout.group(axis) != group).map(|a| &bases[a].factor).product())
        .collect();
    let mut rows = Vec::new();
    for polynomial in &pinned {
        let mut row = power_coefficients(polynomial, &layout, &owed);
        for (axis, basis) in bases.iter().enumerate() {
            basis.apply(&mut row, layout.lines(axis), limbs, meter)?;
        }
        gather_constants(&mut row, &layout);
        rows.push(row);
    }
    let summands = layout.summands().to_vec();
    Ok((layout, IntegerRows { rows, summands }))
}

/// Substitutes the variables whose sides have no width.
pub(crate) fn pin<'a>(polynomial: &'a Polynomial, region: &[Enclosure]) -> Cow<'a, Polynomial> {
    let pins = region.iter().enumerate().filter(|(axis, side)| side.is_point() && polynomial.degree(*axis) > 0);
    pins.fold(Cow::Borrowed(polynomial), |rest, (axis, side)| Cow::Owned(rest.pinned(axis, side.lo())))
}

/// Groups the variables that share a term. `None` past [`MAX_COEFFICIENTS`].
fn common_layout(polynomials: &[Cow<Polynomial>], axes: usize) -> Option<Layout> {
    let mut lengths = vec![1; axes];
    let mut linked = Partition::new(axes);
    for (exponents, _) in polynomials.iter().flat_map(|polynomial| polynomial.terms()) {
        let mut present = (0..axes).filter(|&axis| exponents[axis] > 0).peekable();
        let first = present.peek().copied().unwrap_or(0);
        for axis in present {
            lengths[axis] = lengths[axis].max(exponents[axis] as usize + 1);
            linked.join(first, axis);
        }
    }
    let first_present = lengths.iter().position(|&length| length > 1).unwrap_or(0);
    (0..axes).filter(|&axis| lengths[axis] == 1).for_each(|axis| linked.join(first_present, axis));
    let groups = linked.labels();
    let size = |group: usize| (0..axes).filter(|&a| groups[a] == group).map(|a| lengths[a] as f64).product::<f64>();
    let width: f64 = (0..=groups.iter().copied().max().unwrap_or(0)).map(size).sum();
    (width * polynomials.len() as f64 <= MAX_COEFFICIENTS as f64).then(|| Layout::new(lengths, groups))
}

fn power_coefficients(polynomial: &Polynomial, layout: &Layout, owed: &[Integer]) -> Vec<Integer> {
    let common = polynomial.terms().fold(Integer::from(1), |common, (_, value)| common.lcm(value.denom()));
    let mut row = vec![Integer::new(); layout.width()];
    for (exponents, value) in polynomial.terms() {
        let group = exponents.iter().position(|&exponent| exponent > 0).map_or(0, |axis| layout.group(axis));
        let offset: usize = exponents.iter().enumerate().map(|(axis, &k)| k as usize * layout.lines(axis).inner).sum();
        let scale = Integer::from(common.div_exact_ref(value.denom()));
        row[layout.summands()[group].start + offset] = scale * value.numer() * &owed[group];
    }
    row
}

/// Moves each summand's first coefficient into the first summand, so that summands do not cancel after rounding.
fn gather_constants(row: &mut [Integer], layout: &Layout) {
    for summand in &layout.summands()[1..] {
        let constant = row[summand.start].clone();
        row[summand.clone()].iter_mut().for_each(|value| *value -= &constant);
        row[layout.summands()[0].clone()].iter_mut().for_each(|value| *value += &constant);
    }
}

/// Takes power coefficients to `factor` times the Bernstein coefficients on `[start/d, (start + width)/d]`.
struct BasisChange {
    start: Integer,
    /// `d^(n−j)`.
    before_shift: Vec<Integer>,
    /// `width^j · L / C(n, j)`, where `L` is the least common multiple of the binomials.
    after_shift: Vec<Integer>,
    factor: Integer,
}

impl BasisChange {
    fn new(side: &Enclosure, degree: usize, meter: &Meter) -> Result<Self, Reason> {
        if degree == 0 {
            return Ok(BasisChange {
                start: Integer::new(),
                before_shift: Vec::new(),
                after_shift: Vec::new(),
                factor: 1.into(),
            });
        }
        let degree = degree as u32;
        let denominator = Integer::from(side.lo().denom().lcm_ref(side.hi().denom()));
        let whole = |value: Rational| (value * &denominator).into_numer_denom().0;
        let (start, width) = (whole(side.lo().clone()), whole(side.width()));
        let binomials: Vec<Integer> = (0..=degree).map(|j| Integer::binomial_u(degree, j).into()).collect();
        let common = binomials.iter().fold(Integer::from(1), |common, binomial| common.lcm(binomial));
        let powers = |base: &Integer| {
            let mut powers = vec![Integer::from(1)];
            for last in 0..degree as usize {
                meter.poll_if_long(&powers[last])?;
                powers.push(Integer::from(&powers[last] * base));
            }
            Ok(powers)
        };
        let (mut before_shift, mut after_shift) = (powers(&denominator)?, powers(&width)?);
        before_shift.reverse();
        after_shift
            .iter_mut()
            .zip(&binomials)
            .for_each(|(power, binomial)| *power *= Integer::from(&common / binomial));
        Ok(BasisChange { start, after_shift, factor: common * &before_shift[0], before_shift })
    }

    fn bits(&self) -> u64 {
        let growth = u64::from(self.start.significant_bits()) * self.before_shift.len() as u64;
        growth.max(self.factor.significant_bits().into())
    }

    fn apply(&self, row: &mut [Integer], lines: Lines, limbs: u64, meter: &Meter) -> Result<(), Reason> {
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
            if let Some(top) = line.iter().rposition(|value| !value.is_zero()) {
                scale(&mut line, &self.before_shift, meter)?;
                for level in 0..top {
                    meter.charge(pass_cost)?;
                    for k in (level..top).rev() {
                        meter.poll_if_long(&line[k + 1])?;
                        let (low, high) = line.split_at_mut(k + 1);
                        low[k] += &high[0] * &self.start;
                    }
                }
                scale(&mut line, &self.after_shift, meter)?;
                for level in 1..lines.len {
                    meter.poll_if_long(&line[level])?;
                    for k in (level..lines.len).rev() {
                        let (low, high) = line.split_at_mut(k);
                        high[0] += &low[k - 1];
                    }
                }
            }
            exchange(row, &mut line);
        }
        Ok(())
    }
}

fn scale(line: &mut [Integer], factors: &[Integer], meter: &Meter) -> Result<(), Reason> {
    line.iter_mut().zip(factors).try_for_each(|(value, factor)| {
        *value *= factor;
        meter.poll_if_long(value)
    })
}

/// Replaces the rows by an invertible combination in which none is nearly a combination of the others.
///
/// This is Bareiss's elimination on each row's largest entry. Cancellation that would drown in rounding errors, as
/// between two nearly tangent surfaces, happens here, exactly.
pub(crate) fn separate(rows: &mut [Vec<Integer>], meter: &Meter) -> Result<(), Reason> {
    let mut previous = Integer::from(1);
    for done in 1..rows.len() {
        let (upper, lower) = rows.split_at_mut(done);
        let pivot_row = &upper[done - 1];
        let Some((column, pivot)) = pivot_row.iter().enumerate().max_by(|a, b| a.1.cmp_abs(b.1)) else { continue };
        if pivot.is_zero() {
            continue;
        }
        let limbs = 1 + u64::from(pivot.significant_bits() / 64);
        for row in lower {
            meter.charge(row.len() as u64 * (60 + 3 * limbs * limbs.min(64)))?;
            let multiple = row[column].clone();
            for (value, above) in row.iter_mut().zip(pivot_row) {
                *value *= pivot;
                *value -= &multiple * above;
                value.div_exact_mut(&previous);
            }
        }
        previous.clone_from(pivot);
    }
    Ok(())
}

/// A subset of the polynomials that is a basis of their span over the rationals.
pub(crate) fn independent(polynomials: impl IntoIterator<Item = Polynomial>) -> Vec<Polynomial> {
    let (mut basis, mut echelon): (Vec<Polynomial>, Vec<Polynomial>) = (Vec::new(), Vec::new());
    let mut polynomials = polynomials.into_iter().peekable();
    while let Some(polynomial) = polynomials.next() {
        let mut rest = Cow::Borrowed(&polynomial);
        for reducer in &echelon {
            if let Some((leading, scale)) = reducer.terms().next_back()
                && let Some(value) = rest.coefficient(leading)
            {
                rest = Cow::Owned(&*rest + &reducer.scaled(&-Rational::from(value / scale)));
            }
        }
        if !rest.is_zero() {
            echelon.extend(polynomials.peek().map(|_| rest.into_owned()));
            basis.push(polynomial);
        }
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    #[test]
    fn separable_polynomial_takes_one_tensor_for_each_variable() {
        let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
        let region = [Enclosure::new(-1, 2), Enclosure::new((1, 2), 1)];
        let (layout, lowered) = lower(&[&x.power(2) - &y], &region, &Meter::new(&Limits::default(), u64::MAX)).unwrap();
        assert_eq!(layout.summands(), [0..3, 3..5]);
        // x² has the coefficients 1, −2, 4 and −y has −1/2, −1; the first of those moves over. The scale is 4.
        assert_eq!(lowered.rows[0], [2, -10, 14, 0, -2]);
    }

    #[test]
    fn dependent_polynomials_are_left_out() {
        let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
        let (sum, difference) = (&x + &y, &x - &y);
        let basis = independent([Polynomial::zero(2), sum.clone(), difference.clone(), y]);
        assert_eq!(basis, [sum, difference]);
    }
}
