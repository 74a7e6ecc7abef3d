//! The same points under other parameters, and affine maps.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational};

use super::Built;
use super::fraction::{Fraction, flat_knots};
use crate::ProblemError;

/// A spline on other knots, whose coefficient at each multi-index is the old one at `source` of it.
fn rearranged(spline: &Nurbs<Rational>, knots: Vec<Knots>, source: impl Fn(&[usize]) -> Vec<usize>) -> Built {
    let mut index = vec![0; knots.len()];
    let old = |mut flat: usize| {
        for (entry, knots) in index.iter_mut().zip(&knots).rev() {
            (*entry, flat) = (flat % knots.count(), flat / knots.count());
        }
        source(&index).iter().zip(spline.knots()).fold(0, |flat, (entry, knots)| flat * knots.count() + entry)
    };
    let order: Vec<usize> = (0..knots.iter().map(Knots::count).product()).map(old).collect();
    let moved = |each: &BSpline<Rational>| {
        BSpline::new(knots.clone(), order.iter().map(|&flat| each.coefficients()[flat].clone()).collect())
    };
    let components = spline.components().iter().map(moved).collect::<Result<_, _>>()?;
    Ok(Nurbs::from_homogeneous(components, spline.weight().map(moved).transpose()?)?)
}

/// The spline with one parameter running the other way over the same range.
pub fn reversed(spline: &Nurbs<Rational>, parameter: usize) -> Built {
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
    rearranged(&spline, knots, source)
}

/// The spline whose parameter `k` is the old parameter `order[k]`.
pub fn permuted(spline: &Nurbs<Rational>, order: &[usize]) -> Built {
    let places: Option<Vec<usize>> = (0..spline.parameters()).map(|old| order.iter().position(|&k| k == old)).collect();
    let Some(places) = places.filter(|places| places.len() == order.len()) else {
        return Err(ProblemError::new("order", "it must list each parameter once, counted from 0"));
    };
    let knots = order.iter().map(|&old| spline.knots()[old].clone()).collect();
    rearranged(spline, knots, |index| places.iter().map(|&place| index[place]).collect())
}

/// The spline with each parameter stretched to a range.
pub(super) fn stretched(spline: &Nurbs<Rational>, domain: &[Enclosure]) -> Built {
    let spline = spline.clamped();
    let stretch = |(knots, to): (&Knots, &Enclosure)| {
        let from = knots.domain();
        let image = |knot: &Rational| Rational::from(knot - from.lo()) * to.width() / from.width() + to.lo();
        Knots::new(knots.degree(), knots.values().iter().map(image))
    };
    rearranged(&spline, spline.knots().iter().zip(domain).map(stretch).collect::<Result<_, _>>()?, <[usize]>::to_vec)
}

/// The spline with zeros up to so many coordinates.
pub(super) fn padded(spline: &Nurbs<Rational>, dimension: usize) -> Built {
    let mut components = spline.components().to_vec();
    components.resize(dimension.max(components.len()), components[0].scaled(&Rational::new()));
    Ok(Nurbs::from_homogeneous(components, spline.weight().cloned())?)
}

/// A point, as a spline without parameters. Constructions take it as constant on the domain of their other operands.
pub fn point(at: &[Rational]) -> Built {
    Ok(Nurbs::new(Vec::new(), &[at.to_vec()], None)?)
}

/// The splines on the domain of the first that is no point, and with as many coordinates as any has, or `dimension`.
pub(super) fn matched(splines: &[&Nurbs<Rational>], dimension: usize) -> Result<Vec<Fraction>, ProblemError> {
    let domain = splines.iter().map(|each| each.domain()).find(|domain| !domain.is_empty()).unwrap_or_default();
    let dimension = splines.iter().map(|each| each.dimension()).fold(dimension, usize::max);
    splines.iter().map(|spline| on_domain(&padded(spline, dimension)?, &domain)).collect()
}

pub(super) fn on_domain(spline: &Nurbs<Rational>, domain: &[Enclosure]) -> Result<Fraction, ProblemError> {
    match spline.parameters() {
        0 => (domain.iter().enumerate())
            .try_fold(Fraction::of(spline)?, |all, (axis, range)| all.spread(axis, &flat_knots(range)?, &[1.into()])),
        own if own == domain.len() => Fraction::of(&stretched(spline, domain)?),
        own => Err(ProblemError::new("", format!("its operands have {} and {own} parameters", domain.len()))),
    }
}

/// The image under `x ↦ matrix·x + translation`. The matrix is a list of rows; coordinates that `x` lacks are zero.
pub fn transformed(spline: &Nurbs<Rational>, matrix: &[Vec<Rational>], translation: &[Rational]) -> Built {
    if matrix.is_empty() || matrix.iter().any(|row| row.len() != matrix[0].len() || row.len() < spline.dimension()) {
        let cause = format!("it needs rows of one length, which is at least {}", spline.dimension());
        return Err(ProblemError::new("matrix", cause));
    } else if translation.len() > matrix.len() {
        return Err(ProblemError::new("translation", format!("the image has only {} coordinates", matrix.len())));
    }
    let image = |point: &Vec<Rational>| -> Vec<Rational> {
        let shift = |k: usize| translation.get(k).cloned().unwrap_or_default();
        let row = |k: usize| matrix[k].iter().zip(point).fold(shift(k), |sum, (a, x)| sum + Rational::from(a * x));
        (0..matrix.len()).map(row).collect()
    };
    let points: Vec<Vec<Rational>> = spline.points()?.iter().map(image).collect();
    Ok(Nurbs::new(spline.knots().to_vec(), &points, spline.weight().map(BSpline::coefficients))?)
}

/// The spline with more knots along one parameter, and then a degree that is higher by `raise`.
pub fn refined(spline: &Nurbs<Rational>, parameter: usize, knots: &[Rational], raise: usize) -> Built {
    let size = |(axis, own): (usize, &Knots)| match axis == parameter {
        true => [own.degree() + raise, own.count() + knots.len() + raise * (own.piece_count() + knots.len())],
        false => [own.degree(), own.count()],
    };
    let degree = spline.knots().get(parameter).map_or(0, Knots::degree) + raise;
    super::fraction::check_size(spline.knots().iter().enumerate().map(size), degree * degree)?;
    if let Some(own) = spline.knots().get(parameter) {
        // Each new coefficient is a mean of blossoms, whose cost is the square of the degree.
        let old = own.degree();
        super::fraction::check_size([size((parameter, own))], (old.min(raise) + 1) * old * old)?;
    }
    let finer = spline.insert_knots(parameter, knots)?;
    Ok(if raise == 0 { finer } else { finer.raise_degree(parameter, raise)? })
}
