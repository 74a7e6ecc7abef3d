//! The `tears` query: how wide the tears are, and that the surface is smooth off them.

use rug::Float;
use rug::float::Round;
use verispline_kernel::solver::Partition;
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason};

use super::real::{Outcome, Real, roots};
use super::{Torn, WORK};
use crate::construct::along;
use crate::solve::conclude;
use crate::{Answer, ProblemError, Settings, Shape};

pub(crate) fn tears(shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let [Shape::Torn(torn)] = shape.parts()[..] else {
        return Err(ProblemError::new("shape", "expected one torn surface"));
    };
    let (mut answer, mut square) = (Answer::default(), Enclosure::point(0));
    // The square root of a range of width ε² is no wider than ε.
    let width = settings.tolerance.clone().square() / 16;
    for path in 0..torn.owners.len() {
        let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK));
        if let Err(reason) = settings.limits.check().and_then(|()| torn.widen(&mut square, path, &width, &meter)) {
            return Ok(conclude(answer, Some(reason), settings));
        }
    }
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
    Ok(conclude(answer, None, settings))
}

impl Torn {
    /// Raises bounds on the square of the widest gap, which stay within `width`, to take in one path.
    ///
    /// Between two marks that square is one rational function. It is greatest at a mark or where its derivative is zero.
    fn widen(&self, widest: &mut Enclosure, path: usize, width: &Rational, meter: &Meter) -> Outcome<()> {
        for lip in self.map.lips(path, meter)? {
            if self.slots[lip.tiles[0]] == self.slots[lip.tiles[1]] {
                continue;
            }
            let degree = (self.base.degrees().iter().sum::<usize>() * self.map.network.paths[path].degree()) as u64;
            meter.charge(20_000 * degree * degree)?;
            let [above, weight] = self.jump(path, lip.tiles).map_err(|_| Reason::Work)?;
            let slope = &(&above.derivative(0) * &weight) - &(&above * &weight.derivative(0)).scaled(&2.into());
            let mut places: Vec<Algebraic> = lip.ends.map(Real::root).to_vec();
            for t in roots(slope, meter)? {
                let place = Real::parameter(&t, meter)?;
                if place.compare(lip.ends[0], meter)?.is_gt() && place.compare(lip.ends[1], meter)?.is_lt() {
                    places.push(t);
                }
            }
            let below = weight.power(2);
            for t in places {
                let value = Real::of([&above, &below], &t, meter)?;
                if value.bounds().hi() > widest.lo() {
                    let value = value.enclosure(width, meter)?;
                    *widest = Enclosure::new(value.lo().max(widest.lo()), value.hi().max(widest.hi()));
                }
            }
        }
        Ok(())
    }

    /// The squared distance between two sheets along a path is the first polynomial over the square of the second.
    fn jump(&self, path: usize, tiles: [usize; 2]) -> Result<[Polynomial; 2], ProblemError> {
        let unit = [Enclosure::new(0, 1)];
        let side = |tile: usize| -> Result<Vec<Polynomial>, ProblemError> {
            let all = along(&self.sheet(tile)?.piece(0)?, &self.map.network.paths[path].polynomials, &unit[0], &())?;
            Ok(all.iter().map(|each| each.to_polynomial(&unit)).collect::<Result<_, _>>()?)
        };
        let (a, b) = (side(tiles[0])?, side(tiles[1])?);
        let (v, w) = (&a[self.dimension()], &b[self.dimension()]);
        let jumps = a.iter().zip(&b).map(|(a, b)| if v == w { a - b } else { &(a * w) - &(b * v) });
        Ok([jumps.fold(Polynomial::zero(1), |sum, jump| &sum + &jump.power(2)), if v == w { w.clone() } else { v * w }])
    }

    /// Whether, across each untorn border, the two sides have all the derivatives in common that the knots promise.
    ///
    /// It compares the exact pieces, and so does not rely on how control points are shared.
    fn is_smooth(&self) -> Result<bool, ProblemError> {
        let sheets: Vec<_> = (0..self.slots.len()).map(|each| self.sheet(each)).collect::<Result<_, _>>()?;
        for &[a, b] in &self.map.windows {
            let (cells, pair) = ([a, b].map(|each| self.map.tiles[each].cell), [&sheets[a], &sheets[b]]);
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
        let mut torn = Torn::new(&Nurbs::new(knots, &points, None).unwrap(), &[], &()).unwrap();
        assert!(torn.is_smooth().unwrap());
        torn.slots[1][0] = 0;
        assert!(!torn.is_smooth().unwrap());
    }
}
