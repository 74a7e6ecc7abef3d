//! Polynomials that have the signs of a patch's curvatures.

use verispline_kernel::spline::{Bernstein, Patch, SplineError};
use verispline_kernel::{Enclosure, Lines, Rational, Scalar, Sign};

use super::Bend;
use crate::determinant::{cofactors, derivative, dot, homogeneous};

/// The second fundamental form `L, M, N`, times a factor that is positive wherever there is a normal.
#[derive(Clone)]
pub(super) struct Forms<S: Scalar> {
    /// `LN − M²`.
    pub(super) gauss: Bernstein<S>,
    /// `L`, which is not zero where `gauss` is positive.
    pub(super) normal: Bernstein<S>,
}

impl<S: Scalar> Forms<S> {
    /// With `H = (w, w·S)`, `det(H, Hu, Hv, Huu) = w⁴ (Su × Sv) · Suu`, and so for the other two.
    pub(super) fn of(patch: &Patch<S>) -> Result<Self, SplineError> {
        let field = homogeneous(patch);
        let (u, v) = (derivative(&field, 0)?, derivative(&field, 1)?);
        let (uu, uv, vv) = (derivative(&u, 0)?, derivative(&u, 1)?, derivative(&v, 1)?);
        let plane = cofactors(&[field, u, v][usize::from(patch.weight.is_none())..])?;
        let (l, m, n) = (dot(&plane, &uu)?, dot(&plane, &uv)?, dot(&plane, &vv)?);
        Ok(Forms { gauss: l.product(&n)?.difference(&m.product(&m)?)?, normal: l })
    }

    /// How the whole patch bends, if the coefficients show it.
    pub(super) fn bend(&self) -> Option<Bend> {
        bend(shared_sign(&self.gauss)?, self.normal.coefficients()[0].sign())
    }
}

pub(super) fn shared_sign<S: Scalar>(polynomial: &Bernstein<S>) -> Option<Sign> {
    let values = polynomial.coefficients();
    values[0].sign().filter(|&sign| values.iter().all(|value| value.sign() == Some(sign)))
}

fn bend(gauss: Sign, normal: Option<Sign>) -> Option<Bend> {
    match (gauss, normal) {
        (Sign::Negative, _) => Some(Bend::Saddle),
        (Sign::Zero, _) => Some(Bend::Developable),
        (_, Some(Sign::Negative)) => Some(Bend::Convex),
        (_, Some(Sign::Positive)) => Some(Bend::Concave),
        _ => None,
    }
}

impl Forms<Rational> {
    /// On a box, each divided by its distance from any wall along which it is zero. For each axis and end, whether
    /// `gauss` was.
    pub(super) fn within(&self, sides: &[Enclosure]) -> Result<(Self, [[bool; 2]; 2]), SplineError> {
        let (gauss, walls) = without_walls(self.gauss.restrict(sides)?)?;
        Ok((Forms { gauss, normal: without_walls(self.normal.restrict(sides)?)?.0 }, walls))
    }

    /// `None` where either form is zero and the answer depends on it.
    pub(super) fn bend_at(&self, point: &[Rational]) -> Option<Bend> {
        let gauss = self.gauss.evaluate(point).ok()?.sign().filter(|&sign| sign != Sign::Zero)?;
        bend(gauss, self.normal.evaluate(point).ok()?.sign())
    }
}

/// `Bᵢⁿ(t) / t = (n / i) Bᵢ₋₁ⁿ⁻¹(t)`, and likewise at the other end. The factor `n` is dropped.
fn without_walls(mut polynomial: Bernstein<Rational>) -> Result<(Bernstein<Rational>, [[bool; 2]; 2]), SplineError> {
    let mut walls = [[false; 2]; 2];
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        loop {
            let mut degrees = polynomial.degrees();
            let Lines { len, inner, .. } = Lines::along(&[degrees[0] + 1, degrees[1] + 1], axis);
            let depth = |at: usize| (at / inner % len).abs_diff(end * (len - 1));
            let values = polynomial.coefficients().iter().enumerate();
            if len == 1 || values.clone().any(|(at, value)| depth(at) == 0 && !value.is_zero()) {
                break;
            }
            (degrees[axis], walls[axis][end]) = (len - 2, true);
            let rest = values.filter(|(at, _)| depth(*at) > 0).map(|(at, value)| value.clone() / depth(at));
            polynomial = Bernstein::new(&degrees, rest.collect())?;
        }
    }
    Ok((polynomial, walls))
}
