//! From exact polynomials to exact Bernstein coefficients on a box.

use std::borrow::Cow;

use rug::Integer;

use super::layout::Layout;
use super::partition::Partition;
use crate::basis_change::BasisChange;
use crate::{Enclosure, IntegerRows, Meter, Polynomial, Reason};

/// The most coefficients that one cell may have, over all its equations.
pub const MAX_COEFFICIENTS: usize = 1 << 22;

/// The most bits that they may take together.
pub(super) const MAX_BITS: u64 = 1 << 32;

/// The polynomials' Bernstein coefficients on `region`, in one layout. Once rounded, each will take `rounded_bits`.
pub(crate) fn lower(
    polynomials: &[Polynomial],
    region: &[Enclosure],
    rounded_bits: u64,
    meter: &Meter,
) -> Result<(Layout, IntegerRows), Reason> {
    let pinned = polynomials.iter().map(|polynomial| pin(polynomial, region, meter)).collect::<Result<Vec<_>, _>>()?;
    let layout = common_layout(&pinned, region.len()).ok_or(Reason::Work)?;
    let degree = |axis: usize| layout.lines(axis).len - 1;
    let bits = |side: &Enclosure| {
        let parts =
            [side.lo(), side.hi()].map(|end| end.numer().significant_bits().max(end.denom().significant_bits()));
        u64::from(parts[0].max(parts[1]))
    };
    let growth: u64 = region.iter().enumerate().map(|(axis, side)| degree(axis) as u64 * bits(side)).sum();
    let (mut denominators, mut room) = (Vec::new(), MAX_BITS / layout.width() as u64);
    for polynomial in &pinned {
        let common = common_denominator(polynomial, room, meter)?;
        // A long coefficient spreads over the whole row.
        let numerators = polynomial.terms().map(|(_, value)| value.numer().significant_bits());
        let length = u64::from(numerators.max().unwrap_or(0)) + u64::from(common.significant_bits());
        room = room.checked_sub(rounded_bits.max(length + growth)).ok_or(Reason::Work)?;
        denominators.push(common);
    }
    let bases = region.iter().enumerate().map(|(axis, side)| BasisChange::bernstein(side, degree(axis), meter));
    let bases: Vec<BasisChange> = bases.collect::<Result<_, _>>()?;
    let limbs = 1 + bases.iter().map(BasisChange::bits).sum::<u64>() / 64;
    // Each summand is scaled by the factors of its own axes, so it is still owed those of the others.
    let owed: Vec<Integer> = (0..layout.summands().len())
        .map(|group| (0..region.len()).filter(|&axis| layout.group(axis) != group).map(|a| &bases[a].factor).product())
        .collect();
    let mut rows = Vec::new();
    for (polynomial, common) in pinned.iter().zip(&denominators) {
        let mut row = power_coefficients(polynomial, common, &layout, &owed, meter)?;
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
pub(crate) fn pin<'a>(
    polynomial: &'a Polynomial,
    region: &[Enclosure],
    meter: &Meter,
) -> Result<Cow<'a, Polynomial>, Reason> {
    let mut pins = region.iter().enumerate().filter(|(axis, side)| side.is_point() && polynomial.degree(*axis) > 0);
    pins.try_fold(Cow::Borrowed(polynomial), |rest, (axis, side)| {
        rest.pinned_within(axis, side.lo(), meter).map(Cow::Owned)
    })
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

/// Fails past `most` bits.
fn common_denominator(polynomial: &Polynomial, most: u64, meter: &Meter) -> Result<Integer, Reason> {
    let mut common = Integer::from(1);
    for (_, value) in polynomial.terms() {
        common.lcm_mut(value.denom());
        if u64::from(common.significant_bits()) > most {
            return Err(Reason::Work);
        }
        meter.poll_if_long(&common)?;
    }
    Ok(common)
}

fn power_coefficients(
    polynomial: &Polynomial,
    common: &Integer,
    layout: &Layout,
    owed: &[Integer],
    meter: &Meter,
) -> Result<Vec<Integer>, Reason> {
    let mut row = vec![Integer::new(); layout.width()];
    for (exponents, value) in polynomial.terms() {
        let group = exponents.iter().position(|&exponent| exponent > 0).map_or(0, |axis| layout.group(axis));
        let offset: usize = exponents.iter().enumerate().map(|(axis, &k)| k as usize * layout.lines(axis).inner).sum();
        let scale = Integer::from(common.div_exact_ref(value.denom()));
        let value = scale * value.numer() * &owed[group];
        meter.poll_if_long(&value)?;
        row[layout.summands()[group].start + offset] = value;
    }
    Ok(row)
}

/// Moves each summand's first coefficient into the first summand, so that summands do not cancel after rounding.
fn gather_constants(row: &mut [Integer], layout: &Layout) {
    for summand in &layout.summands()[1..] {
        let constant = row[summand.start].clone();
        row[summand.clone()].iter_mut().for_each(|value| *value -= &constant);
        row[layout.summands()[0].clone()].iter_mut().for_each(|value| *value += &constant);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Limits, Rational};

    #[test]
    fn separable_polynomial_takes_one_tensor_for_each_variable() {
        let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
        let region = [Enclosure::new(-1, 2), Enclosure::new((1, 2), 1)];
        let (layout, lowered) = Meter::unlimited(|meter| lower(&[&x.power(2) - &y], &region, 0, meter));
        assert_eq!(layout.summands(), [0..3, 3..5]);
        // x² has the coefficients 1, −2, 4 and −y has −1/2, −1; the first of those moves over. The scale is 4.
        assert_eq!(lowered.rows[0], [2, -10, 14, 0, -2]);
    }

    #[test]
    fn one_long_coefficient_is_refused_before_it_spreads_over_a_large_tensor() {
        let mut polynomial = Polynomial::zero(3);
        polynomial.add_term(&[100; 3], Rational::from(1) << 30_000u32);
        let region = vec![Enclosure::new(-1, 2); 3];
        assert_eq!(
            lower(&[polynomial], &region, 0, &Meter::new(&Limits::expired(), u64::MAX)).err(),
            Some(Reason::Work)
        );
    }

    #[test]
    fn a_long_common_denominator_stops_at_the_deadline() {
        let constant = Polynomial::constant(1, Rational::from(1) >> 30_000u32);
        let limits = Limits::expired();
        assert_eq!(
            lower(&[constant], &[Enclosure::new(0, 1)], 0, &Meter::new(&limits, u64::MAX)).err(),
            Some(Reason::Time)
        );
    }
}
