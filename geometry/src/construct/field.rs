//! Sums, products, normals and curvatures, as splines.
//!
//! For `S = X/w`, the first derivatives are `Dₐ/w²` with `Dₐ = Xₐ·w − X·wₐ`. Up to a tangent vector, the second ones
//! are `(Xₐᵦ·w − X·wₐᵦ)/w²`.

use verispline_kernel::Scalar;
use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};

use super::Built;
use super::fraction::{self, Fraction, determinant, plus, rejection, scaled, times, weight_product};
use super::parameters::{matched, on_domain, padded};
use super::size::check_size;
use crate::ProblemError;

/// The sum. Here and in the products, the domain of `b` is stretched to that of `a`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// assert_eq!(construct::sum(&t, &t, &())?.evaluate(&[(1, 2).into()])?, [1]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn sum<S: Scalar>(a: &Nurbs<S>, b: &Nurbs<S>, context: &S::Context) -> Built<S> {
    Fraction::total(matched(&[a, b], 1, context)?.into_iter().map(Ok), context)?.built(context)
}

/// The product of `a` and a function `b` with one coordinate.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// assert_eq!(construct::product(&t, &t, &())?.evaluate(&[(1, 2).into()])?, [0.25]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn product<S: Scalar>(a: &Nurbs<S>, b: &Nurbs<S>, context: &S::Context) -> Built<S> {
    if b.dimension() != 1 {
        return Err(ProblemError::new("b", "expected a number, or a spline with one coordinate"));
    }
    let domain = if a.parameters() == 0 { b } else { a }.domain();
    on_domain(a, &domain, context)?.times(&on_domain(b, &domain, context)?, context)?.built(context)
}

/// The dot product.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// assert_eq!(construct::dot(&circle, &circle, &())?.evaluate(&[(1, 7).into()])?, [4]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn dot<S: Scalar>(a: &Nurbs<S>, b: &Nurbs<S>, context: &S::Context) -> Built<S> {
    let both = matched(&[a, b], 1, context)?;
    both[0]
        .over_both(&both[1], vec![fraction::dot(&both[0].numerators, &both[1].numerators, context)?], context)?
        .built(context)
}

/// The cross product, with three coordinates.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let up = construct::point(&[0, 0, 1].map(Rational::from), &())?;
/// assert_eq!(construct::cross(&up, &circle, &())?.evaluate(&[0.into()])?, [0, 2, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn cross<S: Scalar>(a: &Nurbs<S>, b: &Nurbs<S>, context: &S::Context) -> Built<S> {
    if a.dimension().max(b.dimension()) > 3 {
        return Err(ProblemError::new("", "a cross product takes at most three coordinates"));
    }
    let both = matched(&[a, b], 3, context)?;
    both[0]
        .over_both(&both[1], fraction::cross(&both[0].numerators, &both[1].numerators, context)?, context)?
        .built(context)
}

/// The numerators of the module's formulas, for the derivative along these parameters.
pub(super) fn slope<S: Scalar>(
    map: &Fraction<S>,
    axes: &[usize],
    context: &S::Context,
) -> Result<Fraction<S>, ProblemError> {
    let derived = |spline: &BSpline<S>| -> Result<BSpline<S>, SplineError> {
        axes.iter().try_fold(spline.clone(), |spline, &axis| spline.derivative(axis))
    };
    let numerator = |each: &BSpline<S>| match &map.weight {
        Some(weight) => determinant([&derived(each)?, &derived(weight)?], [each, weight], context),
        None => Ok(derived(each)?),
    };
    let numerators = map.numerators.iter().map(numerator).collect::<Result<_, _>>()?;
    map.over_both(map, numerators, context)
}

/// The partial derivative.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let t = construct::cuboid(&[Rational::from(0)], &[1.into()], &())?; // t ↦ t on [0, 1]
/// let square = construct::product(&t, &t, &())?;
/// assert_eq!(construct::derivative(&square, 0, &())?.evaluate(&[1.into()])?, [2]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn derivative<S: Scalar>(spline: &Nurbs<S>, parameter: usize, context: &S::Context) -> Built<S> {
    slope(&Fraction::of(spline, context)?, &[parameter], context)?.built(context)
}

/// `Sᵤ × Sᵥ` of a surface, or the derivative of a plane curve turned to its left. Neither has unit length.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// assert_eq!(construct::normal(&square, &())?.evaluate(&[0.into(), 1.into()])?, [0, 0, 1]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn normal<S: Scalar>(spline: &Nurbs<S>, context: &S::Context) -> Built<S> {
    match (spline.parameters(), spline.dimension()) {
        (1, 2) => {
            let along = slope(&Fraction::of(spline, context)?, &[0], context)?;
            Fraction { numerators: vec![-&along.numerators[1], along.numerators[0].clone()], ..along }.built(context)
        }
        (2, ..=3) => {
            let map = Fraction::of(&padded(spline, 3)?, context)?;
            let (u, v) = (slope(&map, &[0], context)?, slope(&map, &[1], context)?);
            u.over_both(&v, fraction::cross(&u.numerators, &v.numerators, context)?, context)?.built(context)
        }
        _ => Err(ProblemError::new("shape", "expected a plane curve, or a surface in space")),
    }
}

/// A curve's curvature times its unit principal normal, or a surface's mean curvature times its unit normal.
///
/// These vectors are rational, which their lengths are not.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// assert_eq!(construct::curvature_vector(&circle, &())?.evaluate(&[0.into()])?, [-0.5, 0.0]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn curvature_vector<S: Scalar>(spline: &Nurbs<S>, context: &S::Context) -> Built<S> {
    if spline.parameters() != 1 {
        let Forms { first: [u, v], second: [l, m, n], normal, square, weight } = Forms::of(spline, context)?;
        let (e, f, g) =
            (fraction::dot(&u, &u, context)?, fraction::dot(&u, &v, context)?, fraction::dot(&v, &v, context)?);
        let trace =
            plus(&determinant([&e, &f], [&m, &n], context)?, &determinant([&g, &f], [&m, &l], context)?, context)?;
        let factor =
            weight_product(Some(&trace.scaled(&S::from_rational(&(1, 2).into(), context))), weight.as_ref(), context)?;
        return Fraction {
            numerators: scaled(&normal, factor.as_ref(), context)?,
            weight: Some(times(&square, &square, context)?),
        }
        .built(context);
    }
    let map = Fraction::of(spline, context)?;
    let (first, second) = (slope(&map, &[0], context)?, slope(&map, &[0, 0], context)?);
    let (across, square) = rejection(&second.numerators, &first.numerators, context)?;
    Fraction {
        numerators: scaled(&across, first.weight.as_ref(), context)?,
        weight: Some(times(&square, &square, context)?),
    }
    .built(context)
}

/// The Gaussian curvature of a surface.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?; // z = uv
/// assert_eq!(construct::gaussian_curvature(&saddle, &())?.evaluate(&[0.into(), 0.into()])?, [-1]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn gaussian_curvature<S: Scalar>(surface: &Nurbs<S>, context: &S::Context) -> Built<S> {
    let Forms { second: [l, m, n], square, weight, .. } = Forms::of(surface, context)?;
    let factor = weight_product(weight.as_ref(), weight.as_ref(), context)?;
    let numerators = scaled(&[determinant([&l, &m], [&m, &n], context)?], factor.as_ref(), context)?;
    Fraction { numerators, weight: Some(times(&square, &square, context)?) }.built(context)
}

/// A surface's fundamental forms, without their denominators.
struct Forms<S: Scalar> {
    first: [Vec<BSpline<S>>; 2],
    second: [BSpline<S>; 3],
    normal: Vec<BSpline<S>>,
    /// Of the normal's length.
    square: BSpline<S>,
    /// `w²`.
    weight: Option<BSpline<S>>,
}

impl<S: Scalar> Forms<S> {
    fn of(surface: &Nurbs<S>, context: &S::Context) -> Result<Self, ProblemError> {
        if surface.parameters() != 2 || surface.dimension() > 3 {
            return Err(ProblemError::new("shape", "expected a surface in space"));
        }
        // The fourth power of the normal's length comes last and is the largest step, so it is checked first.
        let factor = if surface.weight().is_some() { 16 } else { 8 };
        let degree = |knots: &Knots| (factor * knots.degree()).saturating_sub(4);
        let terms: usize = surface.knots().iter().map(|knots| degree(knots) / 2 + 1).product();
        check_size(
            surface.knots().iter().map(|knots| [degree(knots), degree(knots) * knots.piece_count() + 1]),
            2 * terms,
        )?;
        let map = Fraction::of(&padded(surface, 3)?, context)?;
        let (u, v) = (slope(&map, &[0], context)?, slope(&map, &[1], context)?);
        let normal = fraction::cross(&u.numerators, &v.numerators, context)?;
        let height = |axes: [usize; 2]| fraction::dot(&slope(&map, &axes, context)?.numerators, &normal, context);
        let (second, square) =
            ([height([0, 0])?, height([0, 1])?, height([1, 1])?], fraction::dot(&normal, &normal, context)?);
        Ok(Forms { first: [u.numerators, v.numerators], second, normal, square, weight: u.weight })
    }
}
