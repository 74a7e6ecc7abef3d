//! Splines with one more parameter, the last, that pass through given points, curves or surfaces.

use std::iter::repeat_n;

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Rational, Scalar};

use super::Built;
use super::fraction::Fraction;
use super::parameters::{matched, point};
use super::size::check_size;
use crate::ProblemError;

const MOST_SECTIONS: usize = 200;

/// `Σ sectionⱼ · fⱼ(t)`, where `fⱼ` has the coefficients `columns[j]`.
fn lofted<S: Scalar>(
    sections: &[Fraction<S>],
    knots: &Knots,
    columns: &[Vec<Rational>],
    context: &S::Context,
) -> Built<S> {
    let axis = sections[0].numerators[0].parameters();
    Fraction::total(
        sections.iter().zip(columns).map(|(each, column)| each.spread(axis, knots, column, context)),
        context,
    )?
    .built(context)
}

/// `(…, t) ↦ shape(…) + t·by`, with `t` in `[0, 1]`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let tube = construct::extruded(&circle, &[0, 0, 6].map(Rational::from), &())?;
/// assert_eq!(tube.evaluate(&[1.into(), (1, 2).into()])?, [0, 2, 3]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn extruded<S: Scalar>(shape: &Nurbs<S>, by: &[S], context: &S::Context) -> Built<S> {
    let columns = [[1, 1], [0, 1]].map(|column| column.map(Rational::from).to_vec());
    lofted(&matched(&[shape, &point(by, context)?], 1, context)?, &Knots::bezier(1)?, &columns, context)
}

/// The cubic on `[0, 1]` with these values and derivatives at its ends.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let number = |value: i32| construct::point(&[Rational::from(value)], &());
/// let cube = construct::hermite([&number(0)?, &number(1)?], [&number(0)?, &number(3)?], &())?;
/// assert_eq!(cube.evaluate(&[(1, 2).into()])?, [0.125]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn hermite<S: Scalar>(ends: [&Nurbs<S>; 2], tangents: [&Nurbs<S>; 2], context: &S::Context) -> Built<S> {
    cubic(&matched(&[ends, tangents].concat(), 1, context)?, context)
}

/// From the two ends and then the two tangents.
pub(super) fn cubic<S: Scalar>(data: &[Fraction<S>], context: &S::Context) -> Built<S> {
    let thirds = [[3, 3, 0, 0], [0, 0, 3, 3], [0, 1, 0, 0], [0, 0, -1, 0]];
    lofted(data, &Knots::bezier(3)?, &thirds.map(|column| column.map(|k| Rational::from((k, 3))).to_vec()), context)
}

/// The spline that passes through each section at its parameter. The degree is lowered if the sections are too few.
///
/// Each inner knot is the mean of `degree` parameters in a row. The collocation matrix is then totally positive and
/// regular, so elimination needs no pivoting.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let number = |value: i32| construct::point(&[Rational::from(value)], &());
/// let squares = [number(0)?, number(1)?, number(9)?];
/// let parabola = construct::interpolated(&squares, &[0, 1, 3].map(Rational::from), 2, &())?;
/// assert_eq!(parabola.evaluate(&[2.into()])?, [4]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn interpolated<S: Scalar>(
    sections: &[Nurbs<S>],
    parameters: &[Rational],
    degree: usize,
    context: &S::Context,
) -> Built<S> {
    let count = sections.len();
    if !(2..=MOST_SECTIONS).contains(&count) {
        return Err(ProblemError::new("through", format!("expected 2 to {MOST_SECTIONS} items, found {count}")));
    } else if parameters.len() != count || !parameters.is_sorted_by(|a, b| a < b) {
        return Err(ProblemError::new("parameters", format!("expected {count} numbers that rise")));
    } else if !(1..=9).contains(&degree) {
        return Err(ProblemError::new("degree", "expected a degree from 1 to 9"));
    }
    let (degree, sections) = (degree.min(count - 1), matched(&sections.iter().collect::<Vec<_>>(), 1, context)?);
    let largest = sections.iter().map(|each| each.numerators[0].coefficients().len()).max().unwrap_or(1);
    // The entries of the inverse are about as long as all parameters together, for each degree above the first.
    let digits = count
        * (degree - 1)
        * parameters
            .iter()
            .map(|at| at.numer().significant_bits().max(at.denom().significant_bits()) as usize)
            .fold(0, usize::max)
        / 512;
    check_size([[degree, count], [0, largest + degree]], 8 * count * (1 + digits))?;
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
    lofted(&sections, &knots, &rows.into_iter().map(|mut row| row.split_off(count)).collect::<Vec<_>>(), context)
}
