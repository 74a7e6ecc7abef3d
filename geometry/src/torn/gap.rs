//! The `tears` query: how wide the tears are, and that the surface is smooth off them.

use rug::Float;
use rug::float::Round;
use verispline_kernel::solver::Partition;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::Torn;
use super::map::sides;
use crate::feature::{Quotient, conclude, maximum};
use crate::{Answer, ProblemError, Settings, Shape};

pub(crate) fn tears(shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let [Shape::Torn(torn)] = shape.parts()[..] else {
        return Err(ProblemError::new("shape", "expected one torn surface"));
    };
    let (zero, one, unit) = (Polynomial::zero(1), Polynomial::constant(1, 1), [Enclosure::new(0, 1)]);
    let mut squares = vec![Quotient::of(&zero, &one, &unit)?];
    for segment in torn.tears.iter().flatten().take_while(|_| settings.limits.check().is_ok()) {
        let [left, right] = sides(segment).map(|toward| torn.trace(segment, &toward));
        for ((_, a), (_, b)) in left?.into_iter().zip(right?) {
            let (v, w) = (&a[torn.dimension()], &b[torn.dimension()]);
            let jumps = a.iter().zip(&b).map(|(a, b)| if v == w { a - b } else { &(a * w) - &(b * v) });
            let square = jumps.fold(zero.clone(), |sum, jump| &sum + &jump.power(2));
            squares.push(Quotient::of(&square, &if v == w { w.power(2) } else { (v * w).power(2) }, &unit)?);
        }
    }
    let mut answer = Answer::default();
    if let Err(reason) = settings.limits.check() {
        return Ok(conclude(answer, Some(reason), settings));
    }
    // The square root of a range of width ε² is no wider than ε.
    let (square, failure) = maximum(squares, &(settings.tolerance.clone().square() / 16), settings, &mut answer.cells);
    let bits = |value: &Rational| value.numer().significant_bits().saturating_sub(value.denom().significant_bits());
    let precision = 64 + bits(square.hi()) + bits(&settings.tolerance.clone().recip());
    let root = |square: &Rational, round: Round| {
        let mut value = Float::with_val_round(precision, square, round).0;
        value.sqrt_round(round);
        value.to_rational().expect("a square is not negative")
    };
    answer.summary.value = Some(Enclosure::new(root(square.lo(), Round::Down), root(square.hi(), Round::Up)));
    let mut pieces = Partition::new(torn.slots.len());
    for &[a, b] in &torn.map.windows {
        pieces.join(a, b);
    }
    answer.summary.topology.components = Some((0..torn.slots.len()).filter(|&k| pieces.class(k) == k).count());
    answer.summary.smooth = Some(torn.is_smooth()?);
    Ok(conclude(answer, failure, settings))
}

impl Torn {
    /// Whether, across each untorn border, the two sides have all the derivatives in common that the knots promise.
    ///
    /// It compares the exact pieces, and so does not rely on how control points are shared.
    fn is_smooth(&self) -> Result<bool, ProblemError> {
        let sheets: Vec<_> = (0..self.slots.len()).map(|each| self.sheet(each)).collect::<Result<_, _>>()?;
        for &[a, b] in &self.map.windows {
            let (cells, pair) = ([a, b].map(|each| self.map.trapezoids[each].cell), [&sheets[a], &sheets[b]]);
            let Some(axis) = (0..2).find(|&axis| cells[0][axis] != cells[1][axis]) else {
                if pair[0] != pair[1] {
                    return Ok(false);
                }
                continue;
            };
            let (knots, at) = (&self.base.knots()[axis], pair[1].domain()[axis].lo().clone());
            let Some(order) = knots.degree().checked_sub(knots.multiplicity(&at)) else {
                if !pair[0]
                    .face(axis, &at)?
                    .difference(&pair[1].face(axis, &at)?)?
                    .points()?
                    .concat()
                    .iter()
                    .all(Rational::is_zero)
                {
                    return Ok(false);
                }
                continue;
            };
            let [below, above] = pair.map(|sheet| sheet.components().iter().chain(sheet.weight()).cloned());
            for (mut below, mut above) in below.zip(above) {
                for _ in 0..=order {
                    if below.face(axis, &at)? != above.face(axis, &at)? {
                        return Ok(false);
                    }
                    (below, above) = (below.derivative(axis)?, above.derivative(axis)?);
                }
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use verispline_kernel::spline::{Knots, Nurbs};

    use super::*;

    #[test]
    fn a_control_point_that_is_split_off_the_tears_is_caught() {
        let knots = vec![Knots::new(2, [0, 0, 0, 1, 2, 2, 2]).unwrap(), Knots::bezier(1).unwrap()];
        let points: Vec<Vec<Rational>> = (0..8).map(|k| vec![(k * k).into()]).collect();
        let mut torn = Torn::new(&Nurbs::new(knots, &points, None).unwrap(), &[]).unwrap();
        assert!(torn.is_smooth().unwrap());
        torn.slots[1][0] = 0;
        assert!(!torn.is_smooth().unwrap());
    }
}
