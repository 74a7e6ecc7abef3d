//! Exact conversion between the Bernstein and power bases, in integers, so that no step but the last takes a gcd.

use rug::{Integer, Rational};

use super::bernstein::lengths_of;
use super::tensor::{Tensor, unflatten};
use super::{BSpline, Bernstein, Knots, Nurbs, SplineError};
use crate::basis_change::BasisChange;
use crate::{Enclosure, Lines, Meter, Polynomial, Reason};

impl Bernstein<Rational> {
    /// The polynomial on `region`, stretched to the unit box, at its own degree in each variable.
    pub fn from_polynomial(polynomial: &Polynomial, region: &[Enclosure]) -> Result<Self, SplineError> {
        SplineError::check_count("ranges", polynomial.variables(), region.len())?;
        let lengths = lengths_of((0..region.len()).map(|axis| polynomial.degree(axis) as usize))?;
        let flat = |exponents: &[u32]| exponents.iter().zip(&lengths).fold(0, |at, (&k, len)| at * len + k as usize);
        let terms: Vec<_> = polynomial.terms().map(|(exponents, value)| (flat(exponents), value)).collect();
        let mut fractions = Fractions::new(&lengths, &terms);
        fractions.change_basis(&lengths, region, BasisChange::bernstein);
        let values = fractions.into_rationals().collect();
        Ok(Bernstein { tensor: Tensor { lengths, values, context: () } })
    }

    /// The polynomial in the coordinates in which the unit box is `region`, which must have width along each axis.
    pub fn to_polynomial(&self, region: &[Enclosure]) -> Result<Polynomial, SplineError> {
        SplineError::check_count("ranges", self.variables(), region.len())?;
        if let Some(axis) = region.iter().position(Enclosure::is_point) {
            return Err(SplineError::EmptyRange { axis });
        }
        let lengths = &self.tensor.lengths;
        let mut fractions = Fractions::new(lengths, &self.coefficients().iter().enumerate().collect::<Vec<_>>());
        fractions.change_basis(lengths, region, BasisChange::power);
        Ok(fractions.into_polynomial(lengths))
    }
}

impl Nurbs<Rational> {
    /// The components of one patch and then the weight, if there is one, in variables that run from 0 to 1 on it.
    #[doc(hidden)]
    pub fn polynomials(&self, piece: usize) -> Result<Vec<Polynomial>, SplineError> {
        let spans = self.components()[0].spans_of(piece)?;
        let bases: Vec<Fractions> = self.knots().iter().zip(&spans).map(|(knots, &span)| basis(knots, span)).collect();
        let polynomial = |spline: &BSpline<Rational>| {
            let Tensor { lengths, values, .. } = spline.acting_on(&spans).tensor;
            let mut fractions = Fractions::new(&lengths, &values.iter().enumerate().collect::<Vec<_>>());
            bases.iter().enumerate().for_each(|(axis, basis)| fractions.transform(Lines::along(&lengths, axis), basis));
            fractions.into_polynomial(&lengths)
        };
        Ok(self.components().iter().chain(self.weight()).map(polynomial).collect())
    }
}

/// Row `j` holds the power coefficients of the `j`th basis function that acts on the span, by Cox and de Boor.
fn basis(knots: &Knots, span: usize) -> Fractions {
    let (degree, length) = (knots.degree(), knots.degree() + 1);
    // The functions depend on ratios of differences alone, so the knots that matter may be made whole.
    let near: Vec<_> = knots.values()[span - degree..=span + length].iter().enumerate().collect();
    let t = Fractions::new(&[near.len()], &near).numerators;
    let width = Integer::from(&t[degree + 1] - &t[degree]);
    let mut functions = Fractions { numerators: vec![1.into()], denominator: 1.into() };
    for level in 1..length {
        let starts = length - level..length;
        let reaches: Vec<Integer> = starts.clone().map(|i| (&t[i + level] - &t[i]).into()).collect();
        let common = reaches.iter().fold(Integer::from(1), |common, reach| common.lcm(reach));
        let mut next = vec![Integer::new(); (level + 1) * (level + 1)];
        for (j, (i, reach)) in starts.zip(&reaches).enumerate() {
            let share = Integer::from(common.div_exact_ref(reach));
            let line = [Integer::from(&t[degree] - &t[i]) * &share, share * &width];
            for (k, value) in functions.numerators[j * level..][..level].iter().enumerate() {
                next[j * (level + 1) + k] += value * &common;
                for (place, factor) in (j * (level + 1) + k..).zip(&line) {
                    next[place] -= value * factor;
                    next[place + level + 1] += value * factor;
                }
            }
        }
        functions = Fractions { numerators: next, denominator: functions.denominator * common };
        functions.reduce();
    }
    functions
}

/// A row-major tensor of fractions over one denominator.
struct Fractions {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Fractions {
    /// Zero, but for the given entries.
    fn new(lengths: &[usize], entries: &[(usize, &Rational)]) -> Self {
        let denominator = entries.iter().fold(Integer::from(1), |common, (_, value)| common.lcm(value.denom()));
        let mut numerators = vec![Integer::new(); lengths.iter().product()];
        for &(flat, value) in entries {
            numerators[flat] = denominator.clone().div_exact(value.denom()) * value.numer();
        }
        Fractions { numerators, denominator }
    }

    /// Cancels what the denominator shares with all numerators.
    fn reduce(&mut self) {
        let shared = self
            .numerators
            .iter()
            .try_fold(self.denominator.clone(), |shared, each| Some(shared.gcd(each)).filter(|shared| *shared != 1));
        if let Some(shared) = shared {
            self.numerators.iter_mut().chain([&mut self.denominator]).for_each(|each| each.div_exact_mut(&shared));
        }
    }

    fn into_rationals(self) -> impl Iterator<Item = Rational> {
        self.numerators.into_iter().map(move |numerator| Rational::from((numerator, &self.denominator)))
    }

    fn into_polynomial(self, lengths: &[usize]) -> Polynomial {
        let mut polynomial = Polynomial::zero(lengths.len());
        for (flat, value) in self.into_rationals().enumerate().filter(|(_, value)| !value.is_zero()) {
            polynomial.add_term(&unflatten(flat, lengths).iter().map(|&k| k as u32).collect::<Vec<_>>(), value);
        }
        polynomial
    }

    /// Multiplies each line, as a row, by a square matrix.
    fn transform(&mut self, lines: Lines, matrix: &Fractions) {
        let mut result = vec![Integer::new(); self.numerators.len()];
        for first in lines.firsts() {
            for (place, weight) in matrix.numerators.iter().enumerate() {
                let [from, to] = [place / lines.len, place % lines.len].map(|k| first + k * lines.inner);
                result[to] += weight * &self.numerators[from];
            }
        }
        self.numerators = result;
        self.denominator *= &matrix.denominator;
    }

    /// Makes a change of basis along each axis.
    fn change_basis(
        &mut self,
        lengths: &[usize],
        region: &[Enclosure],
        change: fn(&Enclosure, usize, &Meter) -> Result<BasisChange, Reason>,
    ) {
        for (axis, side) in region.iter().enumerate().filter(|(axis, _)| lengths[*axis] > 1) {
            self.denominator *= Meter::unlimited(|meter| {
                let change = change(side, lengths[axis] - 1, meter)?;
                change.apply(&mut self.numerators, Lines::along(lengths, axis), 0, meter).map(|()| change.factor)
            });
        }
    }
}
