//! Sums and products piece by piece.
//!
//! The kernel keeps all the smoothness of its operands, at a cost of the degree's fourth power for each piece. At high
//! degrees few control points are saved by that, so here a result is only stored as continuous, at the cost of a square.

use std::any::Any;
use std::iter::repeat_n;

use verispline_kernel::spline::{BSpline, Bernstein, Knots, SplineError};
use verispline_kernel::{Enclosure, Integer, Rational, Scalar};

/// Results of a higher degree than this are worked out piece by piece.
pub(super) const HIGH_DEGREE: usize = 12;

/// All multi-indices below these lengths, row-major.
fn indices(lengths: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
    lengths.into_iter().fold(vec![Vec::new()], |all, length| {
        all.iter().flat_map(|index| (0..length).map(move |k| [&index[..], &[k]].concat())).collect()
    })
}

/// Where the coefficients of a piece are, on knots whose multiplicities are at least their degrees.
fn places(knots: &[Knots], starts: impl Iterator<Item = Rational>) -> Vec<usize> {
    knots.iter().zip(starts).fold(vec![0], |places, (knots, start)| {
        let last = knots.values().partition_point(|knot| *knot <= start) - 1;
        places.iter().flat_map(|place| (last - knots.degree()..=last).map(move |k| place * knots.count() + k)).collect()
    })
}

/// Whether the coefficients on these knots are those of the pieces.
pub(super) fn is_cut(knots: &Knots) -> bool {
    knots.is_clamped() && knots.breakpoints().iter().all(|at| knots.multiplicity(at) >= knots.degree())
}

/// As [`BSpline::pieces`], but quick on knots that are [cut](is_cut).
pub(super) fn pieces<S: Scalar>(spline: &BSpline<S>, context: &S::Context) -> Vec<(Vec<Enclosure>, Bernstein<S>)> {
    let (knots, breaks): (_, Vec<_>) = (spline.knots(), spline.knots().iter().map(Knots::breakpoints).collect());
    if !knots.iter().all(is_cut) {
        return spline.pieces().into_iter().map(|piece| (piece.domain, piece.polynomial)).collect();
    }
    let piece = |index: Vec<usize>| {
        let domain: Vec<Enclosure> =
            breaks.iter().zip(index).map(|(at, k)| Enclosure::new(&at[k], &at[k + 1])).collect();
        let places = places(knots, domain.iter().map(|side| side.lo().clone()));
        let values = places.into_iter().map(|place| spline.coefficients()[place].clone()).collect();
        (domain, Bernstein::with_context(&spline.degrees(), values, context.clone()).expect("they are one piece's"))
    };
    indices(knots.iter().map(Knots::piece_count)).into_iter().map(piece).collect()
}

/// The spline whose pieces `combine` makes of those of two clamped splines on one domain. `degree` gives its degrees.
pub(super) fn combined<S: Scalar>(
    [a, b]: [&BSpline<S>; 2],
    degree: fn(usize, usize) -> usize,
    combine: impl Fn(&Bernstein<S>, &Bernstein<S>) -> Result<Bernstein<S>, SplineError>,
    context: &S::Context,
) -> Result<BSpline<S>, SplineError> {
    let merged = |(a, b): (&Knots, &Knots)| {
        let (degree, mut breaks) = (degree(a.degree(), b.degree()), [a.breakpoints(), b.breakpoints()].concat());
        breaks.sort();
        breaks.dedup();
        let may_jump = |at: &Rational| [a, b].iter().any(|knots| knots.multiplicity(at) > knots.degree());
        Knots::new(degree, breaks.iter().flat_map(|at| repeat_n(at, degree + usize::from(may_jump(at)))))
    };
    let knots: Vec<Knots> = a.knots().iter().zip(b.knots()).map(merged).collect::<Result<_, _>>()?;
    let breaks: Vec<Vec<Rational>> = knots.iter().map(Knots::breakpoints).collect();
    let operands =
        [a, b].map(|each| (pieces(each, context), each.knots().iter().map(Knots::breakpoints).collect::<Vec<_>>()));
    let mut values = vec![S::zero(); knots.iter().map(Knots::count).product()];
    for index in indices(knots.iter().map(Knots::piece_count)) {
        let cell = || breaks.iter().zip(&index).map(|(at, &k)| [&at[k], &at[k + 1]]);
        let [a, b] = operands.each_ref().map(|(pieces, breaks)| {
            let span = |flat: usize, (breaks, [lo, _]): (&Vec<Rational>, [&Rational; 2])| {
                flat * (breaks.len() - 1) + breaks.partition_point(|at| at <= lo) - 1
            };
            let (domain, polynomial) = &pieces[breaks.iter().zip(cell()).fold(0, span)];
            let share = |(side, ends): (&Enclosure, [&Rational; 2])| {
                let [lo, hi] = ends.map(|end| Rational::from(end - side.lo()) / side.width());
                Enclosure::new(lo, hi)
            };
            restricted(polynomial, &domain.iter().zip(cell()).map(share).collect::<Vec<_>>(), context)
        });
        let piece = combine(&a?, &b?)?.into_coefficients();
        places(&knots, cell().map(|[lo, _]| lo.clone()))
            .into_iter()
            .zip(piece)
            .for_each(|(place, value)| values[place] = value);
    }
    BSpline::with_context(knots, values, context.clone())
}

fn as_exact<S: Scalar>(polynomial: &Bernstein<S>) -> Option<&Bernstein<Rational>> {
    (polynomial as &dyn Any).downcast_ref()
}

/// As [`Bernstein::restrict`]. Fractions go by way of the power basis, where the kernel works in integers.
fn restricted<S: Scalar>(
    polynomial: &Bernstein<S>,
    region: &[Enclosure],
    context: &S::Context,
) -> Result<Bernstein<S>, SplineError> {
    let unit = vec![Enclosure::new(0, 1); region.len()];
    let Some(exact) = as_exact(polynomial).filter(|_| region != unit) else { return polynomial.restrict(region) };
    let mut part = Bernstein::from_polynomial(&exact.to_polynomial(&unit)?, region)?;
    for (axis, degree) in exact.degrees().into_iter().enumerate() {
        part = part.raise_degree(axis, degree - part.degrees()[axis])?;
    }
    Ok(part.convert(context))
}

/// The product. Fractions are first cleared of their denominators, which saves a gcd in each term.
pub(super) fn product<S: Scalar>(
    a: &Bernstein<S>,
    b: &Bernstein<S>,
    context: &S::Context,
) -> Result<Bernstein<S>, SplineError> {
    let Some((a, b)) = as_exact(a).zip(as_exact(b)) else { return a.product(b) };
    let [m, n] = [a, b].map(|factor| {
        Rational::from(factor.coefficients().iter().fold(Integer::from(1), |all, each| all.lcm(each.denom())))
    });
    Ok(a.scaled(&m).product(&b.scaled(&n))?.scaled(&(m * n).recip()).convert(context))
}
