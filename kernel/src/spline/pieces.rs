//! Bézier extraction.

use std::iter::repeat_n;

use super::stencil::Stencil;
use super::{BSpline, Bernstein, Knots, Nurbs, SplineError};
use crate::{Enclosure, Scalar};

/// One polynomial piece of a [`BSpline`].
///
/// ```
/// # use verispline_kernel::{Enclosure, Polynomial, Rational};
/// # use verispline_kernel::spline::*;
/// let hat = BSpline::new(vec![Knots::new(1, [0, 0, 1, 2, 2])?], [0, 1, 0].map(Rational::from).into())?;
/// let falling = hat.piece(1)?;
/// assert_eq!(falling.domain, [Enclosure::new(1, 2)]);
/// assert_eq!(falling.polynomial.coefficients(), [1, 0]);
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece<S: Scalar> {
    /// The box of parameters that the unit box stands for.
    pub domain: Vec<Enclosure>,
    /// The spline on that box.
    pub polynomial: Bernstein<S>,
}

/// One Bézier patch of a [`Nurbs`].
///
/// ```
/// # use verispline_kernel::{Enclosure, Polynomial, Rational};
/// # use verispline_kernel::spline::*;
/// let points = [[1, 0], [1, 1], [0, 1]].map(|point| point.map(Rational::from).to_vec());
/// let arc = Nurbs::new(vec![Knots::bezier(2)?], &points, Some(&[1, 1, 2].map(Rational::from)))?;
/// let patch = arc.piece(0)?;
/// assert_eq!(patch.components[1].coefficients(), [0, 1, 2]);
/// assert_eq!(patch.weight.unwrap().coefficients(), [1, 1, 2]);
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Patch<S: Scalar> {
    /// The box of parameters that the unit box stands for.
    pub domain: Vec<Enclosure>,
    /// Each coordinate times the weight.
    pub components: Vec<Bernstein<S>>,
    /// The denominator, whose exact coefficients are positive; `None` stands for 1.
    pub weight: Option<Bernstein<S>>,
}

impl<S: Scalar> BSpline<S> {
    /// The number of polynomial pieces.
    pub fn piece_count(&self) -> usize {
        self.knots.iter().map(Knots::piece_count).product()
    }

    /// All pieces, row-major, in time linear in their number.
    pub fn pieces(&self) -> Vec<Piece<S>> {
        let pieces = self.polynomials(&self.saturation()).into_iter().zip(self.piece_domains());
        pieces.map(|(polynomial, domain)| Piece { domain, polynomial }).collect()
    }

    /// Entry `index` of [`BSpline::pieces`], in time that does not depend on their number.
    pub fn piece(&self, index: usize) -> Result<Piece<S>, SplineError> {
        let spans = self.spans_of(index)?;
        let mut tensor = self.acting_on(&spans).tensor;
        for (axis, (knots, &span)) in self.knots.iter().zip(&spans).enumerate() {
            let (degree, t) = (knots.degree(), knots.values());
            let stencil = |k| {
                let ends = repeat_n(&t[span], degree - k).chain(repeat_n(&t[span + 1], k));
                Stencil { first: 0, ..Stencil::blossom(knots, span, ends) }
            };
            tensor = tensor.apply(axis, &(0..=degree).map(stencil).collect::<Vec<_>>());
        }
        Ok(Piece { domain: self.domain_of(&spans), polynomial: Bernstein { tensor } })
    }

    /// For each axis, the knots on which the coefficients are those of the pieces, and the map to them if they differ.
    fn saturation(&self) -> Vec<(Knots, Option<Vec<Stencil>>)> {
        let saturate = |knots: &Knots| {
            let target = knots.saturated();
            let stencils = (target != *knots).then(|| Stencil::conversion(knots, &target));
            (target, stencils)
        };
        self.knots.iter().map(saturate).collect()
    }

    fn polynomials(&self, saturation: &[(Knots, Option<Vec<Stencil>>)]) -> Vec<Bernstein<S>> {
        let maps = saturation.iter().enumerate().filter_map(|(axis, (_, stencils))| Some((axis, stencils.as_ref()?)));
        let tensor = maps.fold(self.tensor.clone(), |tensor, (axis, stencils)| tensor.apply(axis, stencils));
        let saturated = BSpline { knots: saturation.iter().map(|(knots, _)| knots.clone()).collect(), tensor };
        saturated.all_spans().map(|spans| saturated.acting_on(&spans)).collect()
    }

    fn piece_domains(&self) -> impl Iterator<Item = Vec<Enclosure>> {
        self.all_spans().map(|spans| self.domain_of(&spans))
    }

    fn all_spans(&self) -> impl Iterator<Item = Vec<usize>> {
        (0..).map_while(|index| self.spans_of(index).ok())
    }

    fn domain_of(&self, spans: &[usize]) -> Vec<Enclosure> {
        self.knots.iter().zip(spans).map(|(knots, &span)| knots.span_range(span)).collect()
    }

    /// The coefficients that act on one piece. They are that piece if the knots are saturated.
    pub(super) fn acting_on(&self, spans: &[usize]) -> Bernstein<S> {
        let ranges = self.knots.iter().zip(spans).map(|(knots, span)| (span - knots.degree(), knots.degree() + 1));
        Bernstein { tensor: self.tensor.block(ranges) }
    }
}

impl<S: Scalar> Nurbs<S> {
    /// The number of Bézier patches.
    pub fn piece_count(&self) -> usize {
        self.components()[0].piece_count()
    }

    /// All patches, row-major, in time linear in their number.
    pub fn pieces(&self) -> Vec<Patch<S>> {
        let saturation = self.components()[0].saturation();
        let polynomials = |spline: &BSpline<S>| spline.polynomials(&saturation).into_iter();
        let mut components: Vec<_> = self.components().iter().map(polynomials).collect();
        let mut weights = self.weight().map(polynomials);
        let patch = |domain| Patch {
            domain,
            components: components.iter_mut().filter_map(Iterator::next).collect(),
            weight: weights.as_mut().and_then(Iterator::next),
        };
        self.components()[0].piece_domains().map(patch).collect()
    }

    /// Entry `index` of [`Nurbs::pieces`], in time that does not depend on their number.
    pub fn piece(&self, index: usize) -> Result<Patch<S>, SplineError> {
        let polynomial = |spline: &BSpline<S>| Ok(spline.piece(index)?.polynomial);
        let first = &self.components()[0];
        Ok(Patch {
            domain: first.domain_of(&first.spans_of(index)?),
            components: self.components().iter().map(polynomial).collect::<Result<_, SplineError>>()?,
            weight: self.weight().map(polynomial).transpose()?,
        })
    }
}
