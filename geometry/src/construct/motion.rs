//! Shapes under an affine spline motion.

use verispline_kernel::Scalar;
use verispline_kernel::spline::{BSpline, Knots, MAX_COEFFICIENTS, Nurbs, SplineError};

use super::{Built, aligned, joined};

/// The map `(t, s) ↦ T(t) + Σ Kᵢ(s)·Aᵢ(t)`. Both `t` and `s` may stand for several parameters.
///
/// `motion` has the three coordinates of `T`, and then those of one axis `Aᵢ` for each coordinate of the section `K`.
pub(crate) fn moved<S: Scalar>(
    section: &Nurbs<S>,
    motion: &Nurbs<S>,
    context: &S::Context,
) -> Result<Nurbs<S>, SplineError> {
    let (knots, expected) = ([motion.knots(), section.knots()].concat(), 3 + 3 * section.dimension());
    if motion.dimension() != expected {
        return Err(SplineError::Count { what: "coordinates", expected, found: motion.dimension() });
    } else if knots.iter().map(Knots::count).fold(1, usize::saturating_mul) > MAX_COEFFICIENTS {
        return Err(SplineError::TooLarge);
    }
    let [(along, outer), (across, inner)] = [motion, section].map(|spline| {
        let ones = || vec![S::from_rational(&1.into(), context); spline.components()[0].coefficients().len()];
        (spline.components(), spline.weight().map_or_else(ones, |weight| weight.coefficients().to_vec()))
    });
    let tensor = |value: &dyn Fn(usize, usize) -> S| {
        let values = (0..outer.len()).flat_map(|i| (0..inner.len()).map(move |j| value(i, j)));
        BSpline::with_context(knots.clone(), values.collect(), context.clone())
    };
    let component = |k: usize| {
        tensor(&|i, j| {
            let at = |axis: usize| along[3 * axis + k].coefficients()[i].clone();
            across.iter().zip(1..).fold(at(0) * &inner[j], |sum, (each, axis)| sum + at(axis) * &each.coefficients()[j])
        })
    };
    let is_rational = motion.weight().is_some() || section.weight().is_some();
    let weight = is_rational.then(|| tensor(&|i, j| outer[i].clone() * &inner[j])).transpose()?;
    Nurbs::from_homogeneous((0..3).map(component).collect::<Result<_, _>>()?, weight)
}

/// The map `(t, s) ↦ path(t) + Σ sectionᵢ(s)·axes[i](t)`, with one of `axes` for each coordinate of the section.
///
/// The axes are curves, whose domains are stretched to the path's.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let segment = |a, b| construct::extruded(&construct::point(&at(a), &())?, &at(b), &()); // from a to a + b
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let axes = [segment([1, 0, 0], [1, 0, 0])?, segment([0, 1, 0], [0, 1, 0])?]; // They grow to twice their length.
/// let funnel = construct::swept(&circle, &segment([0, 0, 0], [0, 0, 5])?, &axes, &())?;
/// assert_eq!(funnel.evaluate(&[1.into(), 0.into()])?, [4, 0, 5]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn swept<S: Scalar>(section: &Nurbs<S>, path: &Nurbs<S>, axes: &[Nurbs<S>], context: &S::Context) -> Built<S> {
    Ok(moved(section, &joined(&aligned(&[path].into_iter().chain(axes).collect::<Vec<_>>(), context)?)?, context)?)
}

/// The surface `(t, s) ↦ (1 − s)·from(t) + s·to(t)`, with `s` in `[0, 1]` and the domain of `to` stretched to `from`'s.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let segment = |a, b| construct::extruded(&construct::point(&at(a), &())?, &at(b), &()); // from a to a + b
/// let twisted = construct::ruled(&segment([0, 0, 0], [4, 0, 0])?, &segment([0, 0, 2], [0, 4, 0])?, &())?;
/// assert_eq!(twisted.evaluate(&[1.into(), (1, 2).into()])?, [2, 2, 1]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn ruled<S: Scalar>(from: &Nurbs<S>, to: &Nurbs<S>, context: &S::Context) -> Built<S> {
    let ends = joined(&aligned(&[from, to], context)?)?;
    let (from, to) = ends.components().split_at(3);
    let axis = to.iter().zip(from).map(|(to, from)| to.difference(from));
    let components = from.iter().cloned().map(Ok).chain(axis).collect::<Result<_, _>>()?;
    let segment = Nurbs::new(vec![Knots::bezier(1)?], &[vec![0.into()], vec![1.into()]], None)?.convert(context);
    Ok(moved(&segment, &Nurbs::from_homogeneous(components, ends.weight().cloned())?, context)?)
}
