//! Cubic Hermite blends between curves on two surfaces (Kim and Elber, "Freeform Surface Blends").

use rug::Float;
use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational};

use super::field::slope;
use super::fraction::{Fraction, Spline, cross, determinant, dot, is_zero, rejection, times, weight_product};
use super::parameters::{on_domain, padded, stretched};
use super::{Built, composed, loft};
use crate::ProblemError;
use crate::roots::first_zero;

/// The most pieces of the factor that normalises a cross tangent.
const MOST_SPANS: usize = 256;

/// The direction in which a blend leaves a rail `C(t) = S(u(t), v(t))`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CrossTangent {
    /// `v′·Sᵤ − u′·Sᵥ`: to the right of the rail, and across it in the domain.
    DomainNormal,
    /// `C′ × (Sᵤ × Sᵥ)`: to the right of the rail, and across it in space.
    Perpendicular,
    /// The way to the other rail, projected onto the tangent plane.
    Toward,
    /// This vector or curve of vectors, projected onto the tangent plane.
    Guide(Nurbs<Rational>),
    /// `r·Sᵤ + s·Sᵥ`, for this pair or curve of pairs `(r, s)`.
    Combination(Nurbs<Rational>),
}

/// One side of a blend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rail {
    /// The surface.
    pub surface: Nurbs<Rational>,
    /// A curve in its domain.
    pub curve: Nurbs<Rational>,
    /// The derivative of the blend away from the rail.
    pub tangent: CrossTangent,
    /// If given, the tangent is brought to a length that provably differs from 1 by no more than this.
    pub normalize: Option<Rational>,
    /// A function that then multiplies it.
    pub scale: Option<Nurbs<Rational>>,
}

impl Rail {
    /// A rail whose tangent is neither normalised nor scaled.
    pub fn new(surface: Nurbs<Rational>, curve: Nurbs<Rational>, tangent: CrossTangent) -> Self {
        Rail { surface, curve, tangent, normalize: None, scale: None }
    }

    /// The curve in space, over this domain.
    fn path(&self, domain: &[Enclosure]) -> Result<Fraction, ProblemError> {
        if self.surface.parameters() != 2 || self.surface.dimension() > 3 {
            return Err(ProblemError::new("surface", "expected a surface in space"));
        }
        let path = composed(&padded(&self.surface, 3)?, &self.curve)?;
        if path.is_continuous() { on_domain(&path, domain) } else { Err(ProblemError::new("curve", "the rail jumps")) }
    }

    /// The cross tangent, proved to span the surface's tangent plane together with the rail's own.
    fn cross_tangent(&self, path: &Fraction, other: &Fraction) -> Result<Fraction, ProblemError> {
        let domain = path.numerators[0].domain();
        let (map, curve) = (Fraction::of(&padded(&self.surface, 3)?)?, stretched(&self.curve, &domain)?);
        let mut partials = slope(&map, &[0])?;
        partials.numerators.extend(slope(&map, &[1])?.numerators);
        let partials = Fraction::of(&composed(&partials.built()?, &curve)?)?;
        let (u, v) = partials.numerators.split_at(3);
        let (normal, along) = (partials.over_both(&partials, cross(u, v)?)?, slope(path, &[0])?);
        let given = |spline: &Nurbs<Rational>, dimension: usize, field: &str| match spline.dimension() {
            own if own <= dimension && spline.parameters() <= 1 => on_domain(&padded(spline, dimension)?, &domain),
            _ => Err(ProblemError::new(field, format!("expected a constant or a curve, of dimension {dimension}"))),
        };
        let combined = |pair: &Fraction, r: &Spline, s: &Spline| {
            let numerators = u.iter().zip(v).map(|(u, v)| determinant([u, v], [&-s, r])).collect::<Result<_, _>>()?;
            partials.over_both(pair, numerators)
        };
        let projected = |guide: Fraction| -> Result<Fraction, ProblemError> {
            let (numerators, square) = rejection(&guide.numerators, &normal.numerators)?;
            Ok(Fraction { numerators, weight: weight_product(Some(&square), guide.weight.as_ref())? })
        };
        let mut tangent = match &self.tangent {
            CrossTangent::DomainNormal => {
                let pair = slope(&Fraction::of(&curve)?, &[0])?;
                combined(&pair, &pair.numerators[1], &-&pair.numerators[0])?
            }
            CrossTangent::Perpendicular => along.over_both(&normal, cross(&along.numerators, &normal.numerators)?)?,
            CrossTangent::Toward => projected(Fraction::total([Ok(other.clone()), Ok(path.clone().negated())])?)?,
            CrossTangent::Guide(guide) => projected(given(guide, 3, "guide")?)?,
            CrossTangent::Combination(pair) => {
                let pair = given(pair, 2, "combination")?;
                combined(&pair, &pair.numerators[0], &pair.numerators[1])?
            }
        };
        let refuse = |cause: String| ProblemError::new("tangent", cause);
        for vector in [&along, &tangent] {
            if !is_zero(&dot(&vector.numerators, &normal.numerators)?) {
                return Err(refuse("it leaves the tangent plane".to_owned()));
            }
        }
        if let Some(t) = first_zero(&dot(&cross(&along.numerators, &tangent.numerators)?, &normal.numerators)?) {
            let cause = "it is zero or runs along the rail, or the rail or the surface is singular";
            return Err(refuse(format!("there is no common tangent plane near t = {:.6}: {cause}", t.to_f64())));
        }
        if let Some(jump) = tangent.clone().built()?.jumps().first() {
            return Err(refuse(format!("it jumps at t = {}, where the rail or the surface is not C1", jump.at)));
        }
        if let Some(bound) = &self.normalize {
            tangent = tangent.times(&Fraction { numerators: vec![unit_factor(&tangent, bound)?], weight: None })?;
        }
        let Some(scale) = &self.scale else { return Ok(tangent) };
        let factor = given(scale, 1, "scale")?;
        if !scale.is_continuous() || first_zero(&factor.numerators[0]).is_some() {
            return Err(ProblemError::new("scale", "it must be continuous and nowhere zero"));
        }
        tangent.times(&factor)
    }
}

/// The surface `(t, s)` that is cubic in `s`, from one rail at `s = 0` to the other at `s = 1`.
///
/// It is only returned with a proof that along each whole rail it has a tangent plane, which is the surface's. An
/// error's place begins with `from.` or `to.`.
pub fn blend(from: &Rail, to: &Rail) -> Built {
    let domain = from.curve.domain();
    let within = |name: &'static str| move |e: ProblemError| ProblemError::new(format!("{name}.{}", e.place), e.cause);
    let (start, end) = (from.path(&domain).map_err(within("from"))?, to.path(&domain).map_err(within("to"))?);
    let leaving = from.cross_tangent(&start, &end).map_err(within("from"))?;
    let arriving = to.cross_tangent(&end, &start).map_err(within("to"))?.negated();
    loft::cubic(&[start, end, leaving, arriving])
}

/// A quadratic spline `M` with `|M·T|` within `bound` of 1, for a continuous `T` without zeros.
///
/// `M` is a quasi-interpolant of rounded values of `1/|T|`. The bound holds on a span when the Bernstein coefficients
/// of `M²·|T|²` lie between `(1 ± bound)²` times those of the denominator; other spans are halved.
fn unit_factor(tangent: &Fraction, bound: &Rational) -> Result<Spline, ProblemError> {
    let refuse = |cause: String| ProblemError::new("normalize", cause);
    if *bound <= 0 || *bound >= 1 {
        return Err(refuse("it must lie strictly between 0 and 1".to_owned()));
    }
    let weight = tangent.weight.as_ref().map(|weight| times(weight, weight)).transpose()?;
    let square: Nurbs<Rational> =
        Fraction { numerators: vec![dot(&tangent.numerators, &tangent.numerators)?], weight }.built()?;
    let one = Bernstein::new(&[0], vec![Rational::from(1)])?;
    let span = |mut patch: verispline_kernel::spline::Patch<Rational>| {
        (patch.domain.remove(0), [patch.components.remove(0), patch.weight.unwrap_or_else(|| one.clone())])
    };
    let mut spans: Vec<(Enclosure, [Bernstein<Rational>; 2])> = square.pieces().into_iter().map(span).collect();
    let [low, high] = [-1i32, 1].map(|sign| (bound.clone() * sign + 1u8).square());
    let (domain, most) = (square.knots()[0].domain(), MOST_SPANS + spans.len());
    while spans.len() <= most {
        let mut samples = Vec::new();
        for (_, [above, below]) in &spans {
            let sample = |halves: i32| -> Result<Rational, ProblemError> {
                let at = [Rational::from((halves, 2))];
                let inverse = Float::with_val(40, below.evaluate(&at)? / above.evaluate(&at)?).sqrt();
                Ok(inverse.to_rational().expect("the tangent has a length"))
            };
            samples.push([sample(0)?, sample(1)?, sample(2)?]);
        }
        let inner = samples.iter().map(|[a, b, c]| (b.clone() * 4u8 - a - c) / 2u8);
        let coefficients =
            [samples[0][0].clone()].into_iter().chain(inner).chain([samples[spans.len() - 1][2].clone()]);
        let values = [domain.lo(); 3].into_iter().chain(spans.iter().map(|span| span.0.hi())).chain([domain.hi(); 2]);
        let factor = BSpline::new(vec![Knots::new(2, values)?], coefficients.collect())?;
        let mut next = Vec::new();
        for ((range, [above, below]), piece) in spans.iter().zip(factor.pieces()) {
            let length = piece.polynomial.product(&piece.polynomial)?.product(above)?;
            let margins = [length.difference(&below.scaled(&low))?, below.scaled(&high).difference(&length)?];
            if margins.iter().flat_map(Bernstein::coefficients).all(|margin| *margin >= 0) {
                next.push((range.clone(), [above.clone(), below.clone()]));
                continue;
            }
            let (half, middle) = (Rational::from((1, 2)), range.midpoint());
            let halves = above.split(0, &half)?.into_iter().zip(below.split(0, &half)?).zip([range.lo(), range.hi()]);
            next.extend(halves.map(|(pair, end)| (Enclosure::new(end, &middle), pair.into())));
        }
        if next.len() == spans.len() {
            return Ok(factor);
        }
        spans = next;
    }
    Err(refuse(format!("so tight a bound is past the limit of {MOST_SPANS} further spans")))
}
