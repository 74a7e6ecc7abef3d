//! A system in the variables that remain after the easy ones are eliminated.

use rug::{Integer, Rational};
use verispline_kernel::Enclosure;

use super::context::{Context, Outcome};
use super::finite::combination;
use super::monomial::Monomial;
use super::multivariate::Multivariate;

/// `lift` and `forms` are inverse bijections between the zeros of `equations` and those of the original system.
#[derive(Clone)]
pub struct Frame {
    /// Linearly independent.
    pub equations: Vec<Multivariate>,
    /// Each original variable as a polynomial in the frame's.
    pub lift: Vec<Multivariate>,
    /// Each of the frame's variables, at least two, as a linear form in the original ones.
    pub forms: Vec<Multivariate>,
}

fn identity(count: usize) -> Vec<Multivariate> {
    (0..count).map(Multivariate::variable).collect()
}

impl Frame {
    pub fn new(variables: usize, equations: &[Multivariate], cx: &Context) -> Outcome<Frame> {
        let mut frame = Frame { equations: equations.to_vec(), lift: identity(variables), forms: identity(variables) };
        // Fewer than two variables are solved in the plane, where the missing ones are zero.
        for missing in variables..2 {
            frame.equations.push(Multivariate::variable(missing));
            frame.forms.push(Multivariate::constant(0));
        }
        while frame.forms.len() > 2
            && let Some((variable, value)) = frame.solvable(cx)?
        {
            let mut values = identity(frame.forms.len() - 1);
            values.insert(variable, Multivariate::constant(0));
            values[variable] = value.compose(&values, cx)?;
            frame.forms.remove(variable);
            frame.substitute(&values, cx)?;
        }
        frame.equations = echelon(&frame.equations, |_| false, cx)?;
        Ok(frame)
    }

    /// A variable that some linear combination of the equations gives as a polynomial in the others, of least degree.
    fn solvable(&self, cx: &Context) -> Outcome<Option<(usize, Multivariate)>> {
        let mut best: Option<(usize, Multivariate)> = None;
        for variable in (0..self.forms.len()).rev() {
            let alone = Monomial::power(variable, 1);
            let is_tangled = |monomial: &Monomial| monomial.exponent(variable) > 0 && *monomial != alone;
            for row in echelon(&self.equations, is_tangled, cx)? {
                if let Some(factor) = row.coefficient(&alone)
                    && !row.terms().iter().any(|term| is_tangled(&term.0))
                    && best.as_ref().is_none_or(|best| row.degree() < best.1.degree())
                {
                    let scale = Multivariate::constant(Rational::from((-1, factor)));
                    best = Some((variable, row.filtered(|monomial| *monomial != alone).times(&scale, cx)?));
                }
            }
        }
        Ok(best)
    }

    fn substitute(&mut self, values: &[Multivariate], cx: &Context) -> Outcome<()> {
        for equation in &mut self.equations {
            *equation = equation.compose(values, cx)?.normalised(cx)?;
        }
        for coordinate in &mut self.lift {
            *coordinate = coordinate.compose(values, cx)?;
        }
        Ok(())
    }

    /// The frame with another first variable: each variable in turn, then ever more slanted combinations of all.
    pub fn turned(&self, turn: usize, cx: &Context) -> Outcome<Frame> {
        let (mut frame, mut values) = (self.clone(), identity(self.forms.len()));
        if let Some(slant) = (turn + 1).checked_sub(values.len()).filter(|&slant| slant > 0) {
            frame.forms[0] = combination(&self.forms, slant as u32, cx)?;
            values[0] = combination(&values, slant as u32, cx)?.negated().plus(2, &values[0], cx)?;
        } else {
            frame.forms.swap(0, turn);
            values.swap(0, turn);
        }
        frame.substitute(&values, cx)?;
        Ok(frame)
    }

    /// A box with sides of positive width around the image of a cell.
    pub fn region(&self, cell: &[Enclosure]) -> Vec<Enclosure> {
        let side = |form: &Multivariate| {
            let range = form.support().into_iter().zip(form.terms());
            let range = range.map(|(variable, term)| &Enclosure::point(&term.1) * &cell[variable]);
            range.reduce(|sum, term| &sum + &term).unwrap_or_else(|| Enclosure::new(-1, 1))
        };
        self.forms.iter().map(side).collect()
    }
}

/// A basis of the span with distinct pivots, rising in degree. Monomials that pass `is_first` are the first pivots.
fn echelon(
    polynomials: &[Multivariate],
    is_first: impl Fn(&Monomial) -> bool,
    cx: &Context,
) -> Outcome<Vec<Multivariate>> {
    let mut rows: Vec<(Monomial, Multivariate)> = Vec::new();
    for polynomial in polynomials {
        let mut row = polynomial.clone().normalised(cx)?;
        while !row.is_zero() {
            cx.charge(10 * (row.terms().len() + rows.len()))?;
            let (pivot, value) = row.terms().iter().rfind(|term| is_first(&term.0)).unwrap_or(row.lead()).clone();
            let Some((_, other)) = rows.iter().find(|other| other.0 == pivot) else {
                rows.push((pivot, row));
                break;
            };
            let scale = Multivariate::constant(other.coefficient(&pivot).unwrap_or(&Integer::ZERO));
            row = row.times(&scale, cx)?.plus(-value, other, cx)?.normalised(cx)?;
        }
    }
    rows.sort_by_key(|row| row.1.lead().0);
    Ok(rows.into_iter().map(|row| row.1).collect())
}
