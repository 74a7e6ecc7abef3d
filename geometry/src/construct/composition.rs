//! A spline along a curve in its domain.

use std::iter::repeat_n;

use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::Built;
use super::fraction::{Fraction, check_size};
use crate::ProblemError;
use crate::roots::rational_roots;

/// One piece of a curve: its range, and its coordinates times the weight and then the weight, on `[0, 1]`.
pub(crate) type Stretch = (Enclosure, Vec<Polynomial>);

/// A patch's homogeneous coordinates, the weight last.
pub(crate) fn homogeneous(spline: &Nurbs<Rational>, piece: usize) -> Result<Vec<Polynomial>, ProblemError> {
    let mut all = spline.polynomials(piece)?;
    all.resize(spline.dimension() + 1, Polynomial::constant(spline.parameters(), 1));
    Ok(all)
}

/// `t ↦ outer(curve(t))`. The curve must stay in the domain, and meet its knot lines only at rational `t`.
pub fn composed(outer: &Nurbs<Rational>, curve: &Nurbs<Rational>) -> Built {
    assembled(&stretches(outer, curve)?)
}

pub(crate) fn stretches(outer: &Nurbs<Rational>, curve: &Nurbs<Rational>) -> Result<Vec<Stretch>, ProblemError> {
    let refuse = |cause: String| ProblemError::new("curve", cause);
    let axes = outer.parameters();
    if curve.parameters() != 1 || curve.dimension() != axes {
        return Err(refuse(format!("expected a curve with {axes} coordinates, one for each parameter")));
    }
    let breaks: Vec<Vec<Rational>> = outer.knots().iter().map(Knots::breakpoints).collect();
    let (total, inner) = (outer.degrees().iter().sum::<usize>(), curve.degrees()[0]);
    let count = (curve.piece_count() + breaks.iter().map(Vec::len).sum::<usize>()) * (total * inner + 1);
    check_size([[total * inner, count]], outer.degrees().iter().map(|degree| degree + 1).product::<usize>() * total)?;
    let mut all = Vec::new();
    for (piece, ends) in curve.knots()[0].breakpoints().windows(2).enumerate() {
        let path = homogeneous(curve, piece)?;
        let own = |t: &Rational| Rational::from(&ends[1] - &ends[0]) * t + &ends[0];
        let mut cuts = vec![Rational::new(), 1.into()];
        for (axis, knot) in breaks.iter().enumerate().flat_map(|(axis, all)| all.iter().map(move |knot| (axis, knot))) {
            let offset = &path[axis] - &path[axes].scaled(knot);
            cuts.extend(rational_roots(&offset).map_err(|near| {
                let place =
                    format!("it meets the line where parameter {axis} is {knot} near t = {:.6}", own(&near).to_f64());
                refuse(place + ", which is not rational, so the result is no exact spline; put a joint on that line")
            })?);
        }
        cuts.sort();
        cuts.dedup();
        for range in cuts.windows(2).map(|ends| Enclosure::new(&ends[0], &ends[1])) {
            let line = &Polynomial::variable(1, 0).scaled(&range.width()) + &Polynomial::constant(1, range.lo());
            let mut local: Vec<Polynomial> =
                path.iter().map(|each| each.compose(1, std::slice::from_ref(&line))).collect();
            let (mut patch, middle) = (0, [range.midpoint()]);
            for (axis, breaks) in breaks.iter().enumerate() {
                let at = path[axis].evaluate(&middle) / path[axes].evaluate(&middle);
                if at < breaks[0] || at > breaks[breaks.len() - 1] {
                    return Err(refuse(format!("it is outside the domain at t = {}", own(&middle[0]))));
                }
                let span = breaks[..breaks.len() - 1].partition_point(|knot| *knot <= at) - 1;
                let width = Rational::from(&breaks[span + 1] - &breaks[span]);
                local[axis] = (&local[axis] - &local[axes].scaled(&breaks[span])).scaled(&width.recip());
                patch = patch * (breaks.len() - 1) + span;
            }
            let substituted = |polynomial: &Polynomial| {
                let mut form = Polynomial::zero(axes + 1);
                for (powers, value) in polynomial.terms() {
                    form.add_term(&[powers, &[total as u32 - powers.iter().sum::<u32>()]].concat(), value.clone());
                }
                form.compose(1, &local)
            };
            let range = Enclosure::new(own(range.lo()), own(range.hi()));
            all.push((range, homogeneous(outer, patch)?.iter().map(substituted).collect()));
        }
    }
    Ok(all)
}

/// The curve of these pieces, which follow one another. It has the least degree, and may jump.
pub(crate) fn assembled(stretches: &[Stretch]) -> Built {
    let degree = stretches.iter().flat_map(|(_, all)| all).map(|each| each.degree(0) as usize).fold(1, usize::max);
    let (mut values, mut columns) = (Vec::new(), vec![Vec::<Rational>::new(); stretches[0].1.len()]);
    for (range, polynomials) in stretches {
        let coefficients = |polynomial: &Polynomial| -> Result<Vec<Rational>, ProblemError> {
            let piece = Bernstein::from_polynomial(polynomial, &[Enclosure::new(0, 1)])?;
            Ok(piece.raise_degree(0, degree - piece.degrees()[0])?.into_coefficients())
        };
        let next: Vec<Vec<Rational>> = polynomials.iter().map(coefficients).collect::<Result<_, _>>()?;
        let shared = usize::from(columns.iter().zip(&next).all(|(column, next)| column.last() == next.first()));
        values.extend(repeat_n(range.lo(), degree + 1 - shared));
        columns.iter_mut().zip(next).for_each(|(column, next)| column.extend(next.into_iter().skip(shared)));
    }
    values.extend(repeat_n(stretches[stretches.len() - 1].0.hi(), degree + 1));
    let knots = Knots::new(degree, values)?;
    let splines = columns.into_iter().map(|column| BSpline::new(vec![knots.clone()], column));
    let mut numerators: Vec<_> = splines.collect::<Result<_, _>>()?;
    let weight = numerators.pop().filter(|weight| weight.coefficients().iter().any(|value| *value != 1));
    Fraction { numerators, weight }.built()
}
