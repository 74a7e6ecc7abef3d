//! Tears whose sides are made to meet.

use std::collections::BTreeMap;

use verispline_kernel::Rational;
use verispline_kernel::spline::BSpline;

use super::Torn;
use super::map::{Place, between, sides};
use crate::ProblemError;

/// The most control points that creases may tie together, since the exact numbers grow with them.
const MOST_TIED: usize = 160;

/// A linear form in the control points.
type Form = BTreeMap<usize, Rational>;

impl Torn {
    /// Closes these tears exactly, by the least change of the homogeneous control points in the sum of squares.
    ///
    /// Within a cell the jump along a segment is a polynomial, whose degree is the sum of the surface's. It is zero when
    /// it is zero at more places than that, which are linear conditions; the control points are projected onto them.
    pub fn crease(&mut self, tears: &[usize]) -> Result<(), ProblemError> {
        let refuse = |cause: String| ProblemError::new("creases", cause);
        let (mut conditions, places) = (Vec::new(), self.base.degrees().iter().sum::<usize>() + 1);
        for &index in tears {
            for segment in self.tears.get(index).ok_or_else(|| refuse(format!("there is no tear {index}")))? {
                let [left, right] = sides(segment).map(|toward| self.map.along(segment, &toward));
                for ((range, left), (_, right)) in left.into_iter().zip(right) {
                    for step in (0..places).filter(|_| self.slots[left] != self.slots[right]) {
                        let at = between(segment, &(range.width() * step / places + range.lo()));
                        let mut jump = self.form(left, &at)?;
                        subtract(&mut jump, &self.form(right, &at)?, &1.into());
                        conditions.push(jump);
                    }
                }
            }
        }
        let tied: std::collections::BTreeSet<usize> = conditions.iter().flat_map(Form::keys).copied().collect();
        if tied.len() > MOST_TIED {
            return Err(refuse(format!("they tie {} control points, past the limit of {MOST_TIED}", tied.len())));
        }
        let mut orthogonal: Vec<(Form, Rational)> = Vec::new();
        for mut condition in conditions {
            for (other, square) in &orthogonal {
                let share = apply(&condition, |slot| other.get(&slot)) / square;
                subtract(&mut condition, other, &share);
            }
            let square = apply(&condition, |slot| condition.get(&slot));
            orthogonal.extend((!square.is_zero()).then_some((condition, square)));
        }
        for (condition, square) in &orthogonal {
            for k in 0..self.dimension() {
                let share = apply(condition, |slot| Some(&self.points[slot][k])) / square;
                condition.iter().for_each(|(&slot, value)| self.points[slot][k] -= Rational::from(value * &share));
            }
        }
        Ok(())
    }

    /// The value at a place of a trapezoid's sheet.
    fn form(&self, trapezoid: usize, at: &Place) -> Result<Form, ProblemError> {
        let mut products = vec![Rational::from(1)];
        for (knots, at) in self.local_knots(trapezoid)?.into_iter().zip(at) {
            let unit = |one: usize| (0..knots.count()).map(|k| Rational::from(u8::from(k == one))).collect();
            let value = |one| BSpline::new(vec![knots.clone()], unit(one))?.evaluate(std::slice::from_ref(at));
            let values: Vec<Rational> = (0..knots.count()).map(value).collect::<Result<_, _>>()?;
            products = products.iter().flat_map(|a| values.iter().map(move |b| Rational::from(a * b))).collect();
        }
        Ok(self.slots[trapezoid].iter().copied().zip(products).collect())
    }
}

fn apply<'a>(form: &Form, value: impl Fn(usize) -> Option<&'a Rational>) -> Rational {
    form.iter().filter_map(|(&slot, factor)| Some(Rational::from(factor * value(slot)?))).sum()
}

fn subtract(form: &mut Form, other: &Form, factor: &Rational) {
    for (&slot, value) in other.iter().filter(|_| !factor.is_zero()) {
        *form.entry(slot).or_default() -= Rational::from(value * factor);
    }
    form.retain(|_, value| !value.is_zero());
}
