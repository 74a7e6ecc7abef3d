//! The Jacobian determinant on one piece.

use verispline_kernel::spline::{Bernstein, Nurbs, Patch, SplineError};
use verispline_kernel::{Enclosure, Polynomial, Rational, Scalar};

use crate::determinant::{derivative, determinant, homogeneous};

/// A quotient of polynomials of equal degrees. The exact coefficients of the denominator are positive.
#[derive(Clone)]
pub(super) struct Jacobian<S: Scalar> {
    pub(super) numerator: Bernstein<S>,
    pub(super) denominator: Option<Bernstein<S>>,
}

impl<S: Scalar> Jacobian<S> {
    /// With `H = (w, w·x)` it is `det(H, ∂₁H, …, ∂ₙH) / wⁿ⁺¹`, in the spline's own parameters.
    pub(super) fn of(patch: &Patch<S>, negated: bool, context: &S::Context) -> Result<Self, SplineError> {
        let (field, axes) = (homogeneous(patch), 0..patch.domain.len());
        let position = patch.weight.iter().map(|_| Ok(field.clone()));
        let rows: Vec<_> =
            position.chain(axes.clone().map(|axis| derivative(&field, axis))).collect::<Result<_, _>>()?;
        let volume: Rational = patch.domain.iter().map(Enclosure::width).product();
        let scale = S::from_rational(&(Rational::from(if negated { -1 } else { 1 }) / volume), context);
        let mut numerator = determinant(&rows)?.scaled(&scale);
        let Some(weight) = &patch.weight else { return Ok(Jacobian { numerator, denominator: None }) };
        let denominator = axes.clone().try_fold(weight.clone(), |power, _| power.product(weight))?;
        for axis in axes {
            numerator = numerator.raise_degree(axis, denominator.degrees()[axis] - numerator.degrees()[axis])?;
        }
        Ok(Jacobian { numerator, denominator: Some(denominator) })
    }

    /// Values whose hull holds the quotient, and which are its values at the corners. `None` past the precision.
    pub(super) fn controls(&self) -> Option<Vec<S>> {
        let above = self.numerator.coefficients();
        let Some(below) = &self.denominator else { return Some(above.to_vec()) };
        above.iter().zip(below.coefficients()).map(|(above, below)| above.checked_div(below)).collect()
    }

    pub(super) fn halves(&self, axis: usize) -> Result<[Self; 2], SplineError> {
        let halves = |whole: &Bernstein<S>| whole.split(axis, &(1, 2).into());
        let [lower, upper] = halves(&self.numerator)?;
        let [below, above] = self.denominator.as_ref().map(halves).transpose()?.map_or([None, None], |d| d.map(Some));
        Ok([Jacobian { numerator: lower, denominator: below }, Jacobian { numerator: upper, denominator: above }])
    }
}

/// An exact polynomial on one piece that has the sign of the determinant minus a number.
pub(super) struct Level {
    pub(super) polynomial: Polynomial,
    pub(super) domain: Vec<Enclosure>,
    /// The domain, with each parameter that the polynomial lacks held at its least value.
    pub(super) sides: Vec<Enclosure>,
    /// Whether its coefficients show that.
    pub(super) is_never_negative: bool,
    has_one_sign: bool,
}

impl Level {
    pub(super) fn new(spline: &Nurbs<Rational>, piece: usize, height: &Rational) -> Result<Level, SplineError> {
        let patch = spline.piece(piece)?;
        let Jacobian { numerator, denominator } = Jacobian::of(&patch, false, &())?;
        let one = Bernstein::new(&vec![0; spline.parameters()], vec![Rational::from(1)])?;
        let excess = numerator.difference(&denominator.unwrap_or(one).scaled(height))?;
        let (polynomial, values) = (excess.to_polynomial(&patch.domain)?, excess.coefficients());
        let side = |(axis, side): (usize, &Enclosure)| match polynomial.degree(axis) {
            0 => Enclosure::point(side.lo()),
            _ => side.clone(),
        };
        Ok(Level {
            sides: patch.domain.iter().enumerate().map(side).collect(),
            is_never_negative: !values.iter().any(Rational::is_negative),
            has_one_sign: values.iter().all(|value| value.cmp0() == values[0].cmp0()),
            polynomial,
            domain: patch.domain,
        })
    }

    /// Whether its coefficients show that it has no zero.
    pub(super) fn is_definite(&self) -> bool {
        self.has_one_sign && !self.polynomial.is_zero()
    }

    pub(super) fn at_corner(&self) -> Rational {
        self.polynomial.evaluate(&self.domain.iter().map(|side| side.lo().clone()).collect::<Vec<_>>())
    }

    pub(super) fn is_zero_at(&self, point: &[Rational]) -> bool {
        self.domain.iter().zip(point).all(|(side, x)| side.contains(x)) && self.polynomial.evaluate(point).is_zero()
    }

    /// A box in the parameters that the polynomial has, with the others taken from `rest`.
    pub(super) fn widened(&self, bounds: &[Enclosure], rest: &[Enclosure]) -> Vec<Enclosure> {
        let mut bounds = bounds.iter();
        let side = |(own, rest): (&Enclosure, &'_ Enclosure)| match own.is_point() {
            true => rest.clone(),
            false => bounds.next().unwrap_or(rest).clone(),
        };
        self.sides.iter().zip(rest).map(side).collect()
    }
}
