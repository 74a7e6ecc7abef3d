//! The exact test for jumps.

use rug::Rational;

use super::stencil::Stencil;
use super::{BSpline, Nurbs};
use crate::Side;

/// A knot across which a spline is not continuous.
///
/// ```
/// # use verispline_kernel::{Enclosure, Polynomial, Rational};
/// # use verispline_kernel::spline::*;
/// let step = BSpline::new(vec![Knots::new(0, [0, 1, 2])?], [5, 7].map(Rational::from).into())?;
/// let jump = step.jumps().remove(0);
/// assert_eq!((jump.axis, jump.at), (0, 1.into()));
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Jump {
    /// The parameter, counted from 0.
    pub axis: usize,
    /// Its value; the start of the domain for a periodic seam.
    pub at: Rational,
}

impl BSpline<Rational> {
    /// The knots inside the domain, and periodic seams, on whose two sides the values differ somewhere.
    pub fn jumps(&self) -> Vec<Jump> {
        self.possible_jumps().filter(|jump| !self.sides_agree(jump)).collect()
    }

    /// Whether it has no [jump](BSpline::jumps).
    pub fn is_continuous(&self) -> bool {
        self.jumps().is_empty()
    }

    /// Only a multiplicity above the degree allows a jump.
    fn possible_jumps(&self) -> impl Iterator<Item = Jump> {
        self.knots.iter().enumerate().flat_map(|(axis, knots)| {
            let starts = knots.spans().iter().map(|&span| &knots.values()[span]);
            let crossed = starts.skip(usize::from(!knots.is_periodic()));
            crossed.filter(|at| knots.multiplicity(at) > knots.degree()).map(move |at| Jump { axis, at: at.clone() })
        })
    }

    /// The limits from below and above. They are clamped, so that equal functions have equal coefficients.
    fn sides(&self, Jump { axis, at }: &Jump) -> [Self; 2] {
        let knots = &self.knots[*axis];
        let below = if at == knots.start() { knots.end() } else { at };
        [Stencil::limit(knots, below, Side::Lower), Stencil::limit(knots, at, Side::Upper)]
            .map(|stencil| self.collapsed(*axis, stencil).clamped())
    }

    fn sides_agree(&self, jump: &Jump) -> bool {
        let [below, above] = self.sides(jump);
        below == above
    }
}

impl Nurbs<Rational> {
    /// The knots inside the domain, and periodic seams, on whose two sides the points differ somewhere. The weight
    /// may jump where the points do not.
    pub fn jumps(&self) -> Vec<Jump> {
        self.components()[0].possible_jumps().filter(|jump| !self.sides_agree(jump)).collect()
    }

    /// Whether it has no [jump](Nurbs::jumps).
    pub fn is_continuous(&self) -> bool {
        self.jumps().is_empty()
    }

    fn sides_agree(&self, jump: &Jump) -> bool {
        let weights = self.weight().map(|weight| weight.sides(jump)).filter(|[below, above]| below != above);
        self.components().iter().all(|component| match &weights {
            None => component.sides_agree(jump),
            // Piece by piece, since a product of whole splines might pass the limit on size.
            Some(weights) => {
                let [[a, b], [v, w]] =
                    [&component.sides(jump), weights].map(|sides| sides.each_ref().map(BSpline::pieces));
                (0..a.len()).all(|k| {
                    let [left, right] = [(&a, &w), (&b, &v)].map(|(f, g)| f[k].polynomial.product(&g[k].polynomial));
                    left.is_ok() && left == right
                })
            }
        })
    }
}
