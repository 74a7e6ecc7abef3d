//! The same points under other parameters, and affine maps.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::Built;
use super::fraction::{Fraction, flat_knots};
use super::size::{check_operand, check_size, length, size};
use crate::ProblemError;

/// A spline on other knots, whose coefficient at each multi-index is the old one at `source` of it.
fn rearranged<S: Scalar>(
    spline: &Nurbs<S>,
    knots: Vec<Knots>,
    source: impl Fn(&[usize]) -> Vec<usize>,
    context: &S::Context,
) -> Built<S> {
    let mut index = vec![0; knots.len()];
    let old = |mut flat: usize| {
        for (entry, knots) in index.iter_mut().zip(&knots).rev() {
            (*entry, flat) = (flat % knots.count(), flat / knots.count());
        }
        source(&index).iter().zip(spline.knots()).fold(0, |flat, (entry, knots)| flat * knots.count() + entry)
    };
    let order: Vec<usize> = (0..knots.iter().map(Knots::count).product()).map(old).collect();
    let moved = |each: &BSpline<S>| {
        let values = order.iter().map(|&flat| each.coefficients()[flat].clone());
        BSpline::with_context(knots.clone(), values.collect(), context.clone())
    };
    let components = spline.components().iter().map(moved).collect::<Result<_, _>>()?;
    Ok(Nurbs::from_homogeneous(components, spline.weight().map(moved).transpose()?)?)
}

/// The spline with one parameter running the other way over the same range.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// assert_eq!(construct::reversed(&t, 0, &())?.evaluate(&[(1, 4).into()])?, [0.75]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn reversed<S: Scalar>(spline: &Nurbs<S>, parameter: usize, context: &S::Context) -> Built<S> {
    check_operand(spline)?;
    let spline = spline.clamped();
    let mut knots = spline.knots().to_vec();
    let own = knots.get_mut(parameter).ok_or_else(|| ProblemError::new("parameter", "there is no such parameter"))?;
    let (ends, last): (Rational, _) = (own.domain().midpoint() * 2, own.count() - 1);
    *own = Knots::new(own.degree(), own.values().iter().rev().map(|knot| &ends - knot))?;
    let source = |index: &[usize]| {
        let mut index = index.to_vec();
        index[parameter] = last - index[parameter];
        index
    };
    rearranged(&spline, knots, source, context)
}

/// The spline whose parameter `k` is the old parameter `order[k]`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// assert_eq!(construct::permuted(&square, &[1, 0], &())?.evaluate(&[1.into(), 0.into()])?, [0, 1]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn permuted<S: Scalar>(spline: &Nurbs<S>, order: &[usize], context: &S::Context) -> Built<S> {
    let places: Option<Vec<usize>> = (0..spline.parameters()).map(|old| order.iter().position(|&k| k == old)).collect();
    let Some(places) = places.filter(|places| places.len() == order.len()) else {
        return Err(ProblemError::new("order", "it must list each parameter once, counted from 0"));
    };
    let knots = order.iter().map(|&old| spline.knots()[old].clone()).collect();
    rearranged(spline, knots, |index| places.iter().map(|&place| index[place]).collect(), context)
}

/// The spline with each parameter stretched to a range.
pub(super) fn stretched<S: Scalar>(spline: &Nurbs<S>, domain: &[Enclosure], context: &S::Context) -> Built<S> {
    let spline = spline.clamped();
    let stretch = |(knots, to): (&Knots, &Enclosure)| {
        let from = knots.domain();
        let image = |knot: &Rational| Rational::from(knot - from.lo()) * to.width() / from.width() + to.lo();
        Knots::new(knots.degree(), knots.values().iter().map(image))
    };
    let knots = spline.knots().iter().zip(domain).map(stretch).collect::<Result<_, _>>()?;
    rearranged(&spline, knots, <[usize]>::to_vec, context)
}

/// The spline with zeros up to so many coordinates.
pub(super) fn padded<S: Scalar>(spline: &Nurbs<S>, dimension: usize) -> Built<S> {
    let mut components = spline.components().to_vec();
    components.resize(dimension.max(components.len()), components[0].scaled(&S::zero()));
    Ok(Nurbs::from_homogeneous(components, spline.weight().cloned())?)
}

/// A point, as a spline without parameters. Constructions take it as constant on the domain of their other operands.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// assert_eq!(construct::point(&[3, 4].map(Rational::from), &())?.evaluate(&[])?, [3, 4]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn point<S: Scalar>(at: &[S], context: &S::Context) -> Built<S> {
    let component = |value: &S| BSpline::with_context(Vec::new(), vec![value.clone()], context.clone());
    Ok(Nurbs::from_homogeneous(at.iter().map(component).collect::<Result<_, _>>()?, None)?)
}

/// The splines on the domain of the first that is no point, and with as many coordinates as any has, or `dimension`.
pub(super) fn matched<S: Scalar>(
    splines: &[&Nurbs<S>],
    dimension: usize,
    context: &S::Context,
) -> Result<Vec<Fraction<S>>, ProblemError> {
    let domain = splines.iter().map(|each| each.domain()).find(|domain| !domain.is_empty()).unwrap_or_default();
    let dimension = splines.iter().map(|each| each.dimension()).fold(dimension, usize::max);
    splines.iter().map(|spline| on_domain(&padded(spline, dimension)?, &domain, context)).collect()
}

pub(super) fn on_domain<S: Scalar>(
    spline: &Nurbs<S>,
    domain: &[Enclosure],
    context: &S::Context,
) -> Result<Fraction<S>, ProblemError> {
    check_operand(spline)?;
    match spline.parameters() {
        0 => (domain.iter().enumerate()).try_fold(Fraction::of(spline, context)?, |all, (axis, range)| {
            all.spread(axis, &flat_knots(range)?, &[1.into()], context)
        }),
        own if own == domain.len() => Fraction::of(&stretched(spline, domain, context)?, context),
        own => Err(ProblemError::new("", format!("its operands have {} and {own} parameters", domain.len()))),
    }
}

/// The image under `x ↦ matrix·x + translation`. The matrix is a list of rows; coordinates that `x` lacks are zero.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// let lifted = construct::transformed(&t, &[vec![2.into()], vec![0.into()]], &[1.into(), 5.into()], &())?;
/// assert_eq!(lifted.evaluate(&[1.into()])?, [3, 5]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn transformed<S: Scalar>(
    spline: &Nurbs<S>,
    matrix: &[Vec<S>],
    translation: &[S],
    context: &S::Context,
) -> Built<S> {
    if matrix.is_empty() || matrix.iter().any(|row| row.len() != matrix[0].len() || row.len() < spline.dimension()) {
        let cause = format!("it needs rows of one length, which is at least {}", spline.dimension());
        return Err(ProblemError::new("matrix", cause));
    } else if translation.len() > matrix.len() {
        return Err(ProblemError::new("translation", format!("the image has only {} coordinates", matrix.len())));
    }
    let digits = length(spline.components()[0].coefficients()) + length(matrix.iter().flatten().chain(translation));
    check_size(size(spline.knots()), matrix.len() * (spline.dimension() + 1) * (1 + digits))?;
    let component = |(k, row): (usize, &Vec<S>)| {
        let value = |index: usize| {
            let shift = translation.get(k).cloned().unwrap_or_else(S::zero);
            let shift = spline.weight().into_iter().fold(shift, |shift, weight| shift * &weight.coefficients()[index]);
            row.iter().zip(spline.components()).fold(shift, |sum, (a, x)| sum + a.clone() * &x.coefficients()[index])
        };
        let values = (0..spline.components()[0].coefficients().len()).map(value);
        BSpline::with_context(spline.knots().to_vec(), values.collect(), context.clone())
    };
    let components = matrix.iter().enumerate().map(component).collect::<Result<_, _>>()?;
    Ok(Nurbs::from_homogeneous(components, spline.weight().cloned())?)
}

/// The spline with more knots along one parameter, and then a degree that is higher by `raise`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// let finer = construct::refined(&t, 0, &[(1, 2).into()], 2)?;
/// assert_eq!((finer.degrees(), finer.piece_count()), (vec![3], 2));
/// assert_eq!(finer.evaluate(&[(1, 4).into()])?, [0.25]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn refined<S: Scalar>(spline: &Nurbs<S>, parameter: usize, knots: &[Rational], raise: usize) -> Built<S> {
    check_size([[raise, 1]], 1)?;
    let size = |(axis, own): (usize, &Knots)| match axis == parameter {
        true => [own.degree() + raise, own.count() + knots.len() + raise * (own.piece_count() + knots.len())],
        false => [own.degree(), own.count()],
    };
    let degree = spline.knots().get(parameter).map_or(0, Knots::degree) + raise;
    check_size(spline.knots().iter().enumerate().map(size), degree * degree)?;
    if let Some(own) = spline.knots().get(parameter) {
        // Each new coefficient is a mean of blossoms, whose cost is the square of the degree.
        let old = own.degree();
        check_size([size((parameter, own))], (old.min(raise) + 1) * old * old)?;
    }
    let finer = spline.insert_knots(parameter, knots)?;
    Ok(if raise == 0 { finer } else { finer.raise_degree(parameter, raise)? })
}

/// The part over a box within the domain, with its parameters kept.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let half = construct::region(&circle, &[Enclosure::new(1, 3)])?;
/// assert_eq!(half.piece_count(), 2);
/// assert_eq!(half.evaluate(&[2.into()])?, [-2, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn region<S: Scalar>(spline: &Nurbs<S>, domain: &[Enclosure]) -> Built<S> {
    check_size(size(spline.knots()), spline.degrees().iter().sum())?;
    // Each coefficient near a cut is a blossom, whose numbers grow with the degree.
    spline
        .degrees()
        .into_iter()
        .try_for_each(|degree| check_size([[degree, 2 * degree]], degree.pow(2) * (1 + degree / 4)))?;
    spline.restrict(domain).map_err(|error| ProblemError::new("domain", error.to_string()))
}

/// The isocurve, isosurface or point at which one parameter has a value.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// assert_eq!(construct::iso(&square, 0, &(1, 4).into())?.evaluate(&[1.into()])?, [0.25, 1.0]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn iso<S: Scalar>(spline: &Nurbs<S>, parameter: usize, at: &Rational) -> Built<S> {
    check_size(size(spline.knots()), 1)?;
    Ok(spline.face(parameter, at)?)
}
