//! Tears whose sides are made to meet.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::spline::BSpline;
use verispline_kernel::{Enclosure, Limits, Meter, Rational, Scalar};

use super::path::Place;
use super::real::{Outcome, middle};
use super::{Torn, WORK, past_limit};
use crate::ProblemError;

/// The most control points that creases may tie together, since the exact numbers grow with them.
const MOST_TIED: usize = 160;

/// A linear form in the control points.
type Form = BTreeMap<usize, Rational>;

impl<S: Scalar> Torn<S> {
    /// Closes these tears exactly, by the least change of the homogeneous control points in the sum of squares.
    pub fn crease(&mut self, tears: &[usize]) -> Result<(), ProblemError> {
        if let Some(index) = tears.iter().find(|&&index| index >= self.tears.len()) {
            return Err(ProblemError::new("creases", format!("there is no tear {index}")));
        }
        let limits = Limits::default();
        let meter = &Meter::new(&limits, WORK);
        let conditions = self.conditions(tears, meter)?;
        let too_long = |_| ProblemError::new("creases", "closing them exactly is past the limit on work");
        for (condition, square) in orthogonal(conditions, meter).map_err(too_long)? {
            let number = |value: &Rational| S::from_rational(value, &self.context);
            for k in 0..self.base.dimension() {
                let terms = condition.iter().map(|(&slot, factor)| number(factor) * &self.points[slot][k]);
                let share = terms.fold(S::zero(), |sum, term| sum + term) * &number(&square.clone().recip());
                for (&slot, factor) in &condition {
                    self.points[slot][k] = self.points[slot][k].clone() - number(factor) * &share;
                }
            }
        }
        Ok(())
    }

    /// Forms that vanish just when the two sides of these tears meet.
    ///
    /// Between two marks, the jump times a power of the path's weight is a polynomial, whose degree is the path's times
    /// the sum of the surface's. It is zero when it is zero at more places than that.
    fn conditions(&self, tears: &[usize], meter: &Meter) -> Result<Vec<Form>, ProblemError> {
        let (mut conditions, mut tied) = (Vec::new(), BTreeSet::new());
        for (index, path) in
            self.map.network.paths.iter().enumerate().filter(|each| tears.contains(&self.owners[each.0]))
        {
            let places = self.base.degrees().iter().sum::<usize>() * path.degree() + 1;
            for lip in self.map.lips(index, meter).map_err(past_limit)? {
                let ([left, right], width) = (lip.tiles, lip.within.width() / places);
                for step in (0..places).filter(|_| self.slots[left] != self.slots[right]) {
                    meter.charge(20_000 * self.slots[left].len() as u64).map_err(past_limit)?;
                    let from = width.clone() * step + lip.within.lo();
                    let at = path.at(&middle(&Enclosure::new(from.clone() + &width, from)));
                    let mut jump = self.form(left, &at)?;
                    subtract(&mut jump, &self.form(right, &at)?, Rational::ONE, meter).map_err(past_limit)?;
                    tied.extend(jump.keys().copied());
                    if tied.len() > MOST_TIED {
                        let cause = format!("they are past the limit of {MOST_TIED} control points that are tied");
                        return Err(ProblemError::new("creases", cause));
                    }
                    conditions.push(jump);
                }
            }
        }
        Ok(conditions)
    }

    /// The value at a place of a tile's sheet.
    fn form(&self, tile: usize, at: &Place) -> Result<Form, ProblemError> {
        let mut products = vec![Rational::from(1)];
        for (knots, at) in self.local_knots(tile)?.into_iter().zip(at) {
            let unit = |one: usize| (0..knots.count()).map(|k| Rational::from(u8::from(k == one))).collect();
            let value = |one| BSpline::new(vec![knots.clone()], unit(one))?.evaluate(std::slice::from_ref(at));
            let values: Vec<Rational> = (0..knots.count()).map(value).collect::<Result<_, _>>()?;
            products = products.iter().flat_map(|a| values.iter().map(move |b| Rational::from(a * b))).collect();
        }
        Ok(self.slots[tile].iter().copied().zip(products).collect())
    }
}

/// An orthogonal basis of the forms' span, each with its square.
fn orthogonal(forms: Vec<Form>, meter: &Meter) -> Outcome<Vec<(Form, Rational)>> {
    // The reduced echelon form does not depend on the places that were sampled, so its numbers are short.
    let mut echelon: BTreeMap<usize, Form> = BTreeMap::new();
    for mut form in forms {
        for (pivot, row) in &echelon {
            let share = form.get(pivot).cloned().unwrap_or_default();
            subtract(&mut form, row, &share, meter)?;
        }
        let Some((pivot, lead)) = form.first_key_value().map(|(&slot, lead)| (slot, lead.clone())) else { continue };
        form.values_mut().for_each(|value| *value /= &lead);
        for row in echelon.values_mut() {
            let share = row.get(&pivot).cloned().unwrap_or_default();
            subtract(row, &form, &share, meter)?;
        }
        echelon.insert(pivot, form);
    }
    let mut basis: Vec<(Form, Rational)> = Vec::new();
    for row in echelon.into_values() {
        let mut form = row.clone();
        for (other, square) in &basis {
            subtract(&mut form, other, &(dot(&row, other) / square), meter)?;
        }
        let square = dot(&form, &form);
        basis.push((form, square));
    }
    Ok(basis)
}

fn dot(a: &Form, b: &Form) -> Rational {
    a.iter().filter_map(|(slot, factor)| Some(Rational::from(factor * b.get(slot)?))).sum()
}

fn subtract(form: &mut Form, other: &Form, factor: &Rational, meter: &Meter) -> Outcome<()> {
    for (&slot, value) in other.iter().filter(|_| !factor.is_zero()) {
        let words = u64::from(value.denom().significant_bits() + factor.denom().significant_bits()) / 64;
        meter.charge(500 + 600 * words + 4 * words * words)?;
        *form.entry(slot).or_default() -= Rational::from(value * factor);
    }
    form.retain(|_, value| !value.is_zero());
    Ok(())
}
