//! Cubic Hermite blends between curves on two surfaces (Kim and Elber, "Freeform Surface Blends").

use verispline_kernel::spline::{BSpline, Nurbs};
use verispline_kernel::{Enclosure, Evidence, Rational, Scalar, Sign};

use super::bezier::pieces;
use super::field::slope;
use super::fraction::{Fraction, cross, determinant, dot, rejection, weight_product};
use super::known::{Lapse, first_jump, first_lapse, is_positive, unproved};
use super::normalization::unit_factor;
use super::parameters::{on_domain, padded, stretched};
use super::{Built, composed, derivative, loft};
use crate::ProblemError;

/// The direction in which a blend leaves a rail `C(t) = S(u(t), v(t))`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// use construct::{CrossTangent, Rail};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// let raised = construct::sum(&square, &construct::point(&[2, 0, 1].map(Rational::from), &())?, &())?;
/// let edge = |u: i32| construct::iso(&square, 0, &u.into()); // the line at u in a domain
/// let guide = CrossTangent::Guide(construct::point(&[1, 1, 9].map(Rational::from), &())?);
/// let from = Rail::new(square.clone(), edge(1)?, guide);
/// let ramp = construct::blend(&from, &Rail::new(raised, edge(0)?, CrossTangent::Toward), &())?;
/// assert_eq!(construct::derivative(&ramp, 1, &())?.evaluate(&[0.into(), 0.into()])?, [1, 1, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CrossTangent<S: Scalar = Rational> {
    /// `v′·Sᵤ − u′·Sᵥ`: to the right of the rail, and across it in the domain.
    DomainNormal,
    /// `C′ × (Sᵤ × Sᵥ)`: to the right of the rail, and across it in space.
    Perpendicular,
    /// The way to the other rail, projected onto the tangent plane.
    Toward,
    /// This vector or curve of vectors, projected onto the tangent plane.
    Guide(Nurbs<S>),
    /// `r·Sᵤ + s·Sᵥ`, for this pair or curve of pairs `(r, s)`.
    Combination(Nurbs<S>),
}

/// One side of a blend.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// use construct::{CrossTangent, Rail};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// let raised = construct::sum(&square, &construct::point(&[2, 0, 1].map(Rational::from), &())?, &())?;
/// let edge = |u: i32| construct::iso(&square, 0, &u.into()); // the line at u in a domain
/// let mut from = Rail::new(square.clone(), edge(1)?, CrossTangent::Toward);
/// from.scale = Some(construct::point(&[3.into()], &())?);
/// let ramp = construct::blend(&from, &Rail::new(raised, edge(0)?, CrossTangent::Toward), &())?;
/// assert_eq!(construct::derivative(&ramp, 1, &())?.evaluate(&[0.into(), 0.into()])?, [3, 0, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rail<S: Scalar = Rational> {
    /// The surface.
    pub surface: Nurbs<S>,
    /// A curve in its domain.
    pub curve: Nurbs<Rational>,
    /// The derivative of the blend away from the rail.
    pub tangent: CrossTangent<S>,
    /// If given, the tangent is brought to a length that provably differs from 1 by no more than this.
    pub normalize: Option<Rational>,
    /// A function that then multiplies it.
    pub scale: Option<Nurbs<S>>,
}

impl<S: Scalar> Rail<S> {
    /// A rail whose tangent is neither normalised nor scaled.
    pub fn new(surface: Nurbs<S>, curve: Nurbs<Rational>, tangent: CrossTangent<S>) -> Self {
        Rail { surface, curve, tangent, normalize: None, scale: None }
    }

    /// The curve in space, over this domain.
    fn path(&self, domain: &[Enclosure], context: &S::Context) -> Result<Fraction<S>, ProblemError> {
        if self.surface.parameters() != 2 || self.surface.dimension() > 3 {
            return Err(ProblemError::new("surface", "expected a surface in space"));
        }
        let path = composed(&padded(&self.surface, 3)?, &self.curve, context)?;
        match first_jump(&path, 0)? {
            Some(at) => {
                Err(unproved("curve", format!("the rail jumps at t = {at}"), path.components()[0].coefficients()))
            }
            None => on_domain(&path, domain, context),
        }
    }

    /// The cross tangent, proved to span the surface's tangent plane together with the rail's own.
    fn cross_tangent(
        &self,
        path: &Fraction<S>,
        other: &Fraction<S>,
        context: &S::Context,
    ) -> Result<Fraction<S>, ProblemError> {
        let domain = path.numerators[0].domain();
        let (map, curve) = (Fraction::of(&padded(&self.surface, 3)?, context)?, stretched(&self.curve, &domain, &())?);
        let mut partials = slope(&map, &[0], context)?;
        partials.numerators.extend(slope(&map, &[1], context)?.numerators);
        let partials = composed(&partials.built(context)?, &curve, context)?;
        let (is_smooth, partials) = (first_jump(&partials, 0)?.is_none(), Fraction::of(&partials, context)?);
        let (u, v) = partials.numerators.split_at(3);
        let (normal, along) =
            (partials.over_both(&partials, cross(u, v, context)?, context)?, slope(path, &[0], context)?);
        let given = |spline: &Nurbs<S>, dimension: usize, field: &str| match spline.dimension() {
            own if own <= dimension && spline.parameters() <= 1 => {
                on_domain(&padded(spline, dimension)?, &domain, context)
            }
            _ => Err(ProblemError::new(field, format!("expected a constant or a curve, of dimension {dimension}"))),
        };
        let combined = |pair: &Fraction<S>, r: &BSpline<S>, s: &BSpline<S>| {
            let numerators =
                u.iter().zip(v).map(|(u, v)| determinant([u, v], [&-s, r], context)).collect::<Result<_, _>>()?;
            partials.over_both(pair, numerators, context)
        };
        let projected = |guide: Fraction<S>| -> Result<Fraction<S>, ProblemError> {
            let (numerators, square) = rejection(&guide.numerators, &normal.numerators, context)?;
            Ok(Fraction { numerators, weight: weight_product(Some(&square), guide.weight.as_ref(), context)? })
        };
        let mut tangent = match &self.tangent {
            CrossTangent::DomainNormal => {
                let pair = slope(&Fraction::of(&curve.convert(context), context)?, &[0], context)?;
                combined(&pair, &pair.numerators[1], &-&pair.numerators[0])?
            }
            CrossTangent::Perpendicular => {
                along.over_both(&normal, cross(&along.numerators, &normal.numerators, context)?, context)?
            }
            CrossTangent::Toward => {
                projected(Fraction::total([Ok(other.clone()), Ok(path.clone().negated())], context)?)?
            }
            CrossTangent::Guide(guide) => projected(given(guide, 3, "guide")?)?,
            CrossTangent::Combination(pair) => {
                let pair = given(pair, 2, "combination")?;
                combined(&pair, &pair.numerators[0], &pair.numerators[1])?
            }
        };
        check_planes(&along, &tangent, &normal, context)?;
        // These two are made of the first derivatives alone, so rounded coefficients need not show their continuity.
        let is_continuous = matches!(self.tangent, CrossTangent::DomainNormal | CrossTangent::Perpendicular)
            && is_smooth
            && derivative(&curve, 0, &())?.is_continuous();
        if let Some(at) = first_jump(&tangent.clone().built(context)?, 0)?.filter(|_| !is_continuous) {
            let cause = format!("it jumps at t = {at}, where the rail or the surface is not C1");
            return Err(unproved("tangent", cause, tangent.numerators.iter().flat_map(BSpline::coefficients)));
        }
        if let Some(bound) = &self.normalize {
            tangent = tangent
                .times(&Fraction { numerators: vec![unit_factor(&tangent, bound, context)?], weight: None }, context)?;
        }
        let Some(scale) = &self.scale else { return Ok(tangent) };
        let factor = given(scale, 1, "scale")?;
        if first_jump(&factor.clone().built(context)?, 0)?.is_some()
            || first_lapse(&factor.numerators[0], context).is_some()
        {
            return Err(unproved(
                "scale",
                "it must be continuous and nowhere zero",
                factor.numerators[0].coefficients(),
            ));
        }
        tangent.times(&factor, context)
    }
}

/// Proves that the rail's direction and the cross tangent span the tangent plane, the same way round all along.
fn check_planes<S: Scalar>(
    along: &Fraction<S>,
    tangent: &Fraction<S>,
    normal: &Fraction<S>,
    context: &S::Context,
) -> Result<(), ProblemError> {
    // Both lie in it by their formulas. Exact arithmetic confirms that, and any other can only fail to refute it.
    for vector in [along, tangent] {
        let height = dot(&vector.numerators, &normal.numerators, context)?;
        if height.coefficients().iter().any(|value| value.sign().is_some_and(|sign| sign != Sign::Zero))
            && S::Evidence::RIGOROUS
        {
            return Err(ProblemError::new("tangent", "it leaves the tangent plane"));
        }
    }
    let volume = dot(&cross(&along.numerators, &tangent.numerators, context)?, &normal.numerators, context)?;
    let cause = match first_lapse(&volume, context) {
        Some(Lapse::Zero(t)) => format!(
            "there is no common tangent plane near t = {:.6}: it is zero or runs along the rail, or the rail or the \
             surface is singular",
            t.to_f64()
        ),
        Some(Lapse::Flip(t)) => {
            format!("it changes sides at t = {t}, where the rail turns back, so the blend would fold")
        }
        None => match first_reversal(along, context)? {
            Some(t) => format!("the rail turns straight back at t = {t}, so the blend would fold"),
            None => return Ok(()),
        },
    };
    Err(unproved("tangent", cause, volume.coefficients()))
}

/// The first knot on whose two sides a field of vectors in space may point opposite ways.
fn first_reversal<S: Scalar>(field: &Fraction<S>, context: &S::Context) -> Result<Option<Rational>, ProblemError> {
    let field = Fraction { weight: None, ..field.clone() }.built(context)?;
    let columns: Vec<_> = field.components().iter().map(|each| pieces(each, context)).collect();
    let is_reversed = |&piece: &usize| {
        let end = |k: usize| columns[k][piece - 1].1.coefficients()[field.degrees()[0]].clone();
        let product = |i: usize, j: usize| end(i) * &columns[j][piece].1.coefficients()[0];
        let turns = |(i, j)| matches!((product(i, j) - product(j, i)).sign(), Some(Sign::Negative | Sign::Positive));
        !is_positive(&(product(0, 0) + product(1, 1) + product(2, 2)))
            && ![(0, 1), (1, 2), (2, 0)].into_iter().any(turns)
    };
    Ok((1..columns[0].len()).find(is_reversed).map(|piece| columns[0][piece].0[0].lo().clone()))
}

/// The surface `(t, s)` that is cubic in `s`, from one rail at `s = 0` to the other at `s = 1`.
///
/// It is only returned with a proof that along each whole rail it has a tangent plane, which is the surface's. An
/// error's place begins with `from.` or `to.`. The factor that normalises a tangent is guessed and then proved, so it
/// may differ from one arithmetic to another.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// use construct::{CrossTangent, Rail};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// let raised = construct::sum(&square, &construct::point(&[2, 0, 1].map(Rational::from), &())?, &())?;
/// let edge = |u: i32| construct::iso(&square, 0, &u.into()); // the line at u in a domain
/// let from = Rail::new(square.clone(), edge(1)?, CrossTangent::Toward);
/// let ramp = construct::blend(&from, &Rail::new(raised, edge(0)?, CrossTangent::Toward), &())?;
/// assert_eq!(ramp.evaluate(&[0.into(), (1, 2).into()])?, [1.5, 0.0, 0.5]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn blend<S: Scalar>(from: &Rail<S>, to: &Rail<S>, context: &S::Context) -> Built<S> {
    let domain = from.curve.domain();
    let within = |name: &'static str| move |e: ProblemError| ProblemError::new(format!("{name}.{}", e.place), e.cause);
    let (start, end) =
        (from.path(&domain, context).map_err(within("from"))?, to.path(&domain, context).map_err(within("to"))?);
    let leaving = from.cross_tangent(&start, &end, context).map_err(within("from"))?;
    let arriving = to.cross_tangent(&end, &start, context).map_err(within("to"))?.negated();
    loft::cubic(&[start, end, leaving, arriving], context)
}
