//! Splines with one more parameter, the last, that pass through given points, curves or surfaces.

use std::iter::repeat_n;

use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

use super::Built;
use super::fraction::{Fraction, check_size};
use super::parameters::{matched, point};
use crate::ProblemError;

const MOST_SECTIONS: usize = 200;

/// `Σ sectionⱼ · fⱼ(t)`, where `fⱼ` has the coefficients `columns[j]`.
pub(super) fn lofted(sections: &[Fraction], knots: &Knots, columns: &[Vec<Rational>]) -> Built {
    let axis = sections[0].numerators[0].parameters();
    Fraction::total(sections.iter().zip(columns).map(|(each, column)| each.spread(axis, knots, column)))?.built()
}

/// `(…, t) ↦ shape(…) + t·by`, with `t` in `[0, 1]`.
pub fn extruded(shape: &Nurbs<Rational>, by: &[Rational]) -> Built {
    let columns = [[1, 1], [0, 1]].map(|column| column.map(Rational::from).to_vec());
    lofted(&matched(&[shape, &point(by)?], 1)?, &Knots::bezier(1)?, &columns)
}

/// The cubic on `[0, 1]` with these values and derivatives at its ends.
pub fn hermite(ends: [&Nurbs<Rational>; 2], tangents: [&Nurbs<Rational>; 2]) -> Built {
    cubic(&matched(&[ends, tangents].concat(), 1)?)
}

/// From the two ends and then the two tangents.
pub(super) fn cubic(data: &[Fraction]) -> Built {
    let thirds = [[3, 3, 0, 0], [0, 0, 3, 3], [0, 1, 0, 0], [0, 0, -1, 0]];
    lofted(data, &Knots::bezier(3)?, &thirds.map(|column| column.map(|k| Rational::from((k, 3))).to_vec()))
}

/// The spline that passes through each section at its parameter. The degree is lowered if the sections are too few.
///
/// Each inner knot is the mean of `degree` parameters in a row. The collocation matrix is then totally positive and
/// regular, so elimination needs no pivoting.
pub fn interpolated(sections: &[Nurbs<Rational>], parameters: &[Rational], degree: usize) -> Built {
    let count = sections.len();
    if !(2..=MOST_SECTIONS).contains(&count) {
        return Err(ProblemError::new("through", format!("expected 2 to {MOST_SECTIONS} items, found {count}")));
    } else if parameters.len() != count || !parameters.is_sorted_by(|a, b| a < b) {
        return Err(ProblemError::new("parameters", format!("expected {count} numbers that rise")));
    } else if !(1..=9).contains(&degree) {
        return Err(ProblemError::new("degree", "expected a degree from 1 to 9"));
    }
    let (degree, sections) = (degree.min(count - 1), matched(&sections.iter().collect::<Vec<_>>(), 1)?);
    let largest = sections.iter().map(|each| each.numerators[0].coefficients().len()).max().unwrap_or(1);
    check_size([[degree, count], [0, largest]], 8 * count)?;
    let means = parameters[1..count - 1].windows(degree).map(|run| run.iter().sum::<Rational>() / degree);
    let end = |index: usize| repeat_n(parameters[index].clone(), degree + 1);
    let knots = Knots::new(degree, end(0).chain(means).chain(end(count - 1)))?;
    let unit = |one: usize| (0..count).map(|k| Rational::from(u8::from(k == one))).collect::<Vec<_>>();
    // Row j is basis function j at all parameters, and beside it row j of the identity.
    let mut rows = Vec::new();
    for j in 0..count {
        let basis = BSpline::new(vec![knots.clone()], unit(j))?;
        let value =
            |i: usize| if i.abs_diff(j) > degree { Ok(Rational::new()) } else { basis.evaluate(&parameters[i..=i]) };
        rows.push([(0..count).map(value).collect::<Result<Vec<_>, _>>()?, unit(j)].concat());
    }
    for (pivot, others) in (0..count).map(|k| (k, k + 1..count)).chain((0..count).rev().map(|k| (k, 0..k))) {
        let row: Vec<Rational> = rows[pivot].iter().map(|value| Rational::from(value / &rows[pivot][pivot])).collect();
        for other in rows[others].iter_mut().filter(|other| !other[pivot].is_zero()) {
            let factor = other[pivot].clone();
            other.iter_mut().zip(&row).for_each(|(value, above)| *value -= Rational::from(above * &factor));
        }
        rows[pivot] = row;
    }
    lofted(&sections, &knots, &rows.into_iter().map(|mut row| row.split_off(count)).collect::<Vec<_>>())
}
