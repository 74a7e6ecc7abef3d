//! A spline along a curve in its domain.

use std::iter::repeat_n;

use rug::Integer;
use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs, Patch, SplineError};
use verispline_kernel::{Enclosure, Polynomial, Rational, Scalar};

use super::Built;
use super::fraction::Fraction;
use super::known::are_equal;
use super::size::{check_operand, check_size, length};
use crate::ProblemError;
use crate::roots::rational_roots;

/// One piece of a curve.
pub(crate) struct Stretch<S: Scalar> {
    pub(crate) range: Enclosure,
    /// Times the weight, which comes last.
    pub(crate) coordinates: Vec<Bernstein<S>>,
    /// Whether it is known, without a look at the coefficients, to begin with those that end the piece before.
    pub(crate) is_joined: bool,
}

/// A patch's homogeneous coordinates, the weight last.
pub(crate) fn homogeneous(spline: &Nurbs<Rational>, piece: usize) -> Result<Vec<Polynomial>, ProblemError> {
    let mut all = spline.polynomials(piece)?;
    all.resize(spline.dimension() + 1, Polynomial::constant(spline.parameters(), 1));
    Ok(all)
}

/// The range of one coordinate of a patch's control points, which holds that of the patch.
pub(crate) fn hull(patch: &Patch<Rational>, axis: usize) -> Enclosure {
    let value = |(index, value): (usize, &Rational)| match &patch.weight {
        Some(weight) => Enclosure::point(value / &weight.coefficients()[index]),
        None => Enclosure::point(value),
    };
    let values = patch.components[axis].coefficients().iter().enumerate().map(value);
    values.reduce(|a, b| a.hull(&b)).expect("a patch has a control point")
}

/// The values that lie strictly inside a range, of some that rise.
fn inside<'a>(values: &'a [Rational], range: &Enclosure) -> &'a [Rational] {
    let above = &values[values.partition_point(|value| value <= range.lo())..];
    &above[..above.partition_point(|value| value < range.hi())]
}

/// `t ↦ outer(curve(t))`. The curve must stay in the domain, and meet its knot lines only at rational `t`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// let square = construct::product(&t, &t, &())?;
/// assert_eq!(construct::composed(&square, &square, &())?.evaluate(&[(1, 2).into()])?, [0.0625]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn composed<S: Scalar>(outer: &Nurbs<S>, curve: &Nurbs<Rational>, context: &S::Context) -> Built<S> {
    let refuse = |cause: String| ProblemError::new("curve", cause);
    let axes = outer.parameters();
    if curve.parameters() != 1 || curve.dimension() != axes {
        return Err(refuse(format!("expected a curve with {axes} coordinates, one for each parameter")));
    }
    check_operand(outer).and(check_operand(curve))?;
    let breaks: Vec<Vec<Rational>> = outer.knots().iter().map(Knots::breakpoints).collect();
    let degree = outer.degrees().iter().sum::<usize>() * curve.degrees()[0];
    let work =
        outer.degrees().iter().map(|degree| degree + 1).product::<usize>() * (outer.dimension() + 1) + 4 * degree;
    let digits = length(outer.components()[0].coefficients()) + degree * length(curve.components()[0].coefficients());
    let check = |stretches: usize| check_size([[degree, stretches * (degree + 1)]], work * (4 + digits));
    check(curve.piece_count())?;
    let pieces = curve.pieces();
    let met = |piece: &Patch<Rational>| -> Vec<(usize, &Rational)> {
        (0..axes).flat_map(|axis| inside(&breaks[axis], &hull(piece, axis)).iter().map(move |at| (axis, at))).collect()
    };
    check(pieces.iter().map(|piece| 1 + met(piece).len()).sum())?;
    let (mut all, mut last) = (Vec::new(), Vec::new());
    for (index, piece) in pieces.iter().enumerate() {
        let path = homogeneous(curve, index)?;
        let own = |t: &Rational| piece.domain[0].width() * t + piece.domain[0].lo();
        let mut cuts = vec![Rational::new(), 1.into()];
        for (axis, knot) in met(piece) {
            cuts.extend(rational_roots(&(&path[axis] - &path[axes].scaled(knot))).map_err(|near| {
                let place =
                    format!("it meets the line where parameter {axis} is {knot} near t = {:.6}", own(&near).to_f64());
                refuse(place + ", which is not rational, so the result is no exact spline; put a joint on that line")
            })?);
        }
        cuts.sort();
        cuts.dedup();
        let values = |t: &Rational| path.iter().map(|each| each.evaluate(std::slice::from_ref(t))).collect::<Vec<_>>();
        for range in cuts.windows(2).map(|ends| Enclosure::new(&ends[0], &ends[1])) {
            let (start, middle, mut patch) = (values(range.lo()), values(&range.midpoint()), 0);
            let mut is_joined = start == std::mem::replace(&mut last, values(range.hi()));
            for (axis, (breaks, knots)) in breaks.iter().zip(outer.knots()).enumerate() {
                let [from, at] = [&start, &middle].map(|point| Rational::from(&point[axis] / &point[axes]));
                if !knots.domain().contains(&at) {
                    return Err(refuse(format!("it is outside the domain at t = {}", own(&range.midpoint()))));
                }
                patch = patch * (breaks.len() - 1) + breaks[..breaks.len() - 1].partition_point(|knot| *knot <= at) - 1;
                let is_inner = from > breaks[0] && from < breaks[breaks.len() - 1];
                is_joined &= !is_inner || knots.multiplicity(&from) <= knots.degree();
            }
            let coordinates = along(&outer.piece(patch)?, &path, &range, context)?;
            all.push(Stretch { range: Enclosure::new(own(range.lo()), own(range.hi())), coordinates, is_joined });
        }
    }
    assembled(&all, context)
}

/// A patch's homogeneous coordinates along a range of a path, whose own are given. In both, the weight is last.
pub(crate) fn along<S: Scalar>(
    patch: &Patch<S>,
    path: &[Polynomial],
    range: &Enclosure,
    context: &S::Context,
) -> Result<Vec<Bernstein<S>>, SplineError> {
    let (degrees, weight) = (patch.components[0].degrees(), &path[path.len() - 1]);
    let number = |value: &S| Bernstein::with_context(&[0], vec![value.clone()], context.clone());
    let one = Bernstein::new(&[0], vec![Rational::from(1)])?;
    let powers = |base: &Polynomial, most: usize| {
        let (base, mut all) = (Bernstein::from_polynomial(base, std::slice::from_ref(range))?, vec![one.clone()]);
        for power in 0..most {
            all.push(all[power].product(&base)?);
        }
        Ok::<_, SplineError>(all)
    };
    // The Bernstein polynomials of each parameter along the path, times that power of its weight.
    let mut bases: Vec<Vec<Bernstein<S>>> = Vec::new();
    for ((side, coordinate), &degree) in patch.domain.iter().zip(path).zip(&degrees) {
        let share = (coordinate - &weight.scaled(side.lo())).scaled(&side.width().recip());
        let (rising, falling) = (powers(&share, degree)?, powers(&(weight - &share), degree)?);
        let basis = |k: usize| {
            let ways = Rational::from(Integer::from(degree).binomial(k as u32));
            Ok(rising[k].product(&falling[degree - k])?.scaled(&ways).convert(context))
        };
        bases.push((0..=degree).map(basis).collect::<Result<_, SplineError>>()?);
    }
    let substituted = |polynomial: &Bernstein<S>| {
        let mut values: Vec<_> = polynomial.coefficients().iter().map(number).collect::<Result<_, _>>()?;
        for basis in bases.iter().rev() {
            let sum = |row: &[Bernstein<S>]| {
                row.iter().zip(basis).try_fold(number(&S::zero())?, |sum, (value, each)| match value.coefficients() {
                    [factor] => sum.sum(&each.scaled(factor)),
                    _ => sum.sum(&value.product(each)?),
                })
            };
            values = values.chunks(basis.len()).map(sum).collect::<Result<_, _>>()?;
        }
        lowered(values.swap_remove(0).into_coefficients(), context)
    };
    let below = match &patch.weight {
        Some(weight) => substituted(weight),
        None => Ok(powers(weight, degrees.iter().sum())?.pop().expect("there is a power").convert(context)),
    };
    patch.components.iter().map(substituted).chain([below]).collect()
}

/// The polynomial with these coefficients, at the least degree that it is known to have.
fn lowered<S: Scalar>(mut values: Vec<S>, context: &S::Context) -> Result<Bernstein<S>, SplineError> {
    for degree in (1..values.len()).rev() {
        // Raising a degree gives `n·cₖ = (n − k)·bₖ + k·bₖ₋₁`.
        let mut lower = vec![values[0].clone()];
        for k in 1..degree {
            let share = |count: usize| S::from_rational(&(count, degree - k).into(), context);
            lower.push(share(degree) * &values[k] - share(k) * &lower[k - 1]);
        }
        if !are_equal(&lower[degree - 1], &values[degree]) {
            break;
        }
        values = lower;
    }
    Bernstein::with_context(&[values.len() - 1], values, context.clone())
}

/// The curve of these pieces, which follow one another. It may jump.
pub(crate) fn assembled<S: Scalar>(stretches: &[Stretch<S>], context: &S::Context) -> Built<S> {
    let degree = stretches.iter().flat_map(|each| &each.coordinates).map(|each| each.degrees()[0]).fold(1, usize::max);
    let (mut values, mut columns) = (Vec::new(), vec![Vec::<S>::new(); stretches[0].coordinates.len()]);
    for Stretch { range, coordinates, is_joined } in stretches {
        let raised = |each: &Bernstein<S>| Ok(each.raise_degree(0, degree - each.degrees()[0])?.into_coefficients());
        let next: Vec<Vec<S>> = coordinates.iter().map(raised).collect::<Result<_, SplineError>>()?;
        let meets = |(column, next): (&Vec<S>, &Vec<S>)| column.last().is_some_and(|last| are_equal(last, &next[0]));
        let shared = usize::from(*is_joined || columns.iter().zip(&next).all(meets));
        values.extend(repeat_n(range.lo(), degree + 1 - shared));
        columns.iter_mut().zip(next).for_each(|(column, next)| column.extend(next.into_iter().skip(shared)));
    }
    values.extend(repeat_n(stretches[stretches.len() - 1].range.hi(), degree + 1));
    let knots = Knots::new(degree, values)?;
    let splines = columns.into_iter().map(|column| BSpline::with_context(vec![knots.clone()], column, context.clone()));
    let mut numerators: Vec<_> = splines.collect::<Result<_, _>>()?;
    let weight = numerators.pop().filter(|weight| !weight.coefficients().iter().all(|each| are_equal(each, &S::one())));
    Fraction { numerators, weight }.built(context)
}
