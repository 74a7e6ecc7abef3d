//! Several curves as functions of one parameter.

use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};

/// The curve that stays at one point, on `[0, 1]`.
pub fn constant(point: &[Rational]) -> Result<Nurbs<Rational>, SplineError> {
    Nurbs::new(vec![Knots::bezier(0)?], &[point.to_vec()], None)
}

/// The curves, clamped, with their domains stretched to that of the first, and with zeros up to three coordinates.
pub(crate) fn aligned(curves: &[&Nurbs<Rational>]) -> Result<Vec<Nurbs<Rational>>, SplineError> {
    let align = |curve: &&Nurbs<Rational>| {
        if curve.parameters() != 1 {
            return Err(SplineError::Count { what: "parameters", expected: 1, found: curve.parameters() });
        } else if curve.dimension() > 3 {
            return Err(SplineError::Count { what: "coordinates", expected: 3, found: curve.dimension() });
        }
        let (curve, to) = (curve.clamped(), curves[0].knots()[0].domain());
        let (own, from) = (&curve.knots()[0], curve.knots()[0].domain());
        let stretch = |knot: &Rational| Rational::from(knot - from.lo()) * to.width() / from.width() + to.lo();
        let knots = Knots::new(own.degree(), own.values().iter().map(stretch))?;
        let rebuilt = |spline: Option<&BSpline<Rational>>| {
            let values = spline.map_or_else(|| vec![Rational::new(); own.count()], |each| each.coefficients().to_vec());
            BSpline::new(vec![knots.clone()], values)
        };
        let components = (0..3).map(|k| rebuilt(curve.components().get(k))).collect::<Result<_, _>>()?;
        Nurbs::from_homogeneous(components, curve.weight().map(|weight| rebuilt(Some(weight))).transpose()?)
    };
    curves.iter().map(align).collect()
}

/// All coordinates of curves on one domain, over the product of their distinct weights.
pub(crate) fn joined(curves: &[Nurbs<Rational>]) -> Result<Nurbs<Rational>, SplineError> {
    let mut weights: Vec<&BSpline<Rational>> = Vec::new();
    for weight in curves.iter().filter_map(Nurbs::weight) {
        weights.extend(Some(weight).filter(|weight| !weights.contains(weight)));
    }
    let widened = |spline: &BSpline<Rational>, own: Option<&BSpline<Rational>>| {
        let mut others = weights.iter().filter(|&&weight| Some(weight) != own);
        others.try_fold(spline.clone(), |product, weight| product.product(weight))
    };
    let components =
        curves.iter().flat_map(|curve| curve.components().iter().map(|each| widened(each, curve.weight())));
    let weight = weights.first().map(|&first| widened(first, Some(first))).transpose()?;
    Nurbs::from_homogeneous(components.collect::<Result<_, _>>()?, weight)
}
