//! Scalar-valued tensor-product B-splines.

use std::ops::Neg;

use rug::Rational;

use super::stencil::Stencil;
use super::tensor::{Tensor, unflatten};
use super::{Knots, SplineError};
use crate::{Enclosure, Scalar, Side};

/// A piecewise polynomial function of any number of parameters.
///
/// At a jump it takes the value of the piece above, and at the end of the domain that of the last piece. Restriction,
/// degree raising, products and sums over different knots give clamped knots where the operands' were unclamped.
///
/// ```
/// # use verispline_kernel::{Enclosure, Polynomial, Rational};
/// # use verispline_kernel::spline::*;
/// let hat = BSpline::new(vec![Knots::new(1, [0, 0, 1, 2, 2])?], [0, 1, 0].map(Rational::from).into())?;
/// assert_eq!(hat.product(&hat)?.evaluate(&[(1, 2).into()])?, Rational::from((1, 4)));
/// assert_eq!(hat.derivative(0)?.coefficients(), [1, -1]);
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BSpline<S: Scalar> {
    pub(super) knots: Vec<Knots>,
    /// Its lengths are the knots' counts.
    pub(super) tensor: Tensor<S>,
}

impl<S: Scalar<Context = ()>> BSpline<S> {
    /// A spline from the knots of each parameter and its row-major coefficients.
    pub fn new(knots: Vec<Knots>, coefficients: Vec<S>) -> Result<Self, SplineError> {
        Self::with_context(knots, coefficients, ())
    }
}

impl BSpline<Rational> {
    /// The spline in another arithmetic.
    pub fn convert<S: Scalar>(&self, context: &S::Context) -> BSpline<S> {
        BSpline { knots: self.knots.clone(), tensor: self.tensor.convert(context) }
    }
}

impl<S: Scalar> BSpline<S> {
    /// As [`BSpline::new`], in an arithmetic that needs a context.
    pub fn with_context(knots: Vec<Knots>, coefficients: Vec<S>, context: S::Context) -> Result<Self, SplineError> {
        let lengths: Vec<usize> = knots.iter().map(Knots::count).collect();
        SplineError::check_count("coefficients", SplineError::check_size(lengths.clone())?, coefficients.len())?;
        Ok(BSpline { knots, tensor: Tensor { lengths, values: coefficients, context } })
    }

    /// The number of parameters.
    pub fn parameters(&self) -> usize {
        self.knots.len()
    }

    /// The knots of each parameter.
    pub fn knots(&self) -> &[Knots] {
        &self.knots
    }

    /// The degree in each parameter.
    pub fn degrees(&self) -> Vec<usize> {
        self.knots.iter().map(Knots::degree).collect()
    }

    /// The range of each parameter.
    pub fn domain(&self) -> Vec<Enclosure> {
        self.knots.iter().map(Knots::domain).collect()
    }

    /// The coefficients, row-major.
    pub fn coefficients(&self) -> &[S] {
        &self.tensor.values
    }

    /// The value at a point of the domain. A periodic parameter may have any value.
    pub fn evaluate(&self, point: &[Rational]) -> Result<S, SplineError> {
        SplineError::check_count("parameters", self.parameters(), point.len())?;
        let stencils = point.iter().enumerate().map(|(axis, at)| self.value_stencil(axis, at));
        Ok(self.tensor.contract(stencils.collect::<Result<_, _>>()?))
    }

    /// The blossom of one of the [pieces](BSpline::pieces), given for each parameter as many arguments as its degree.
    pub fn blossom(&self, piece: usize, arguments: &[Vec<Rational>]) -> Result<S, SplineError> {
        SplineError::check_count("lists of arguments", self.parameters(), arguments.len())?;
        let stencils = self.knots.iter().zip(self.spans_of(piece)?).zip(arguments).map(|((knots, span), arguments)| {
            SplineError::check_count("blossom arguments", knots.degree(), arguments.len())?;
            Ok(Stencil::blossom(knots, span, arguments))
        });
        Ok(self.tensor.contract(stencils.collect::<Result<_, SplineError>>()?))
    }

    /// The partial derivative of each piece. A degree of 0 stays 0.
    pub fn derivative(&self, axis: usize) -> Result<Self, SplineError> {
        let (lowered, stencils) = Stencil::derivative(self.axis(axis)?);
        let mut knots = self.knots.clone();
        knots[axis] = lowered;
        Ok(BSpline { knots, tensor: self.tensor.apply(axis, &stencils) })
    }

    /// The same function with more knots, given in any order and as often as each is to be inserted.
    pub fn insert_knots(&self, axis: usize, values: &[Rational]) -> Result<Self, SplineError> {
        let knots = self.axis(axis)?;
        let values = values.iter().map(|value| knots.locate(axis, value)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.rebased_along(axis, knots.inserted(&values)?))
    }

    /// The same function with one degree higher by `by`.
    pub fn raise_degree(&self, axis: usize, by: usize) -> Result<Self, SplineError> {
        let knots = self.axis(axis)?;
        SplineError::check_degree(knots.degree().saturating_add(by))?;
        SplineError::check_size([self.tensor.values.len() / knots.count(), knots.count() + by * knots.piece_count()])?;
        Ok(self.rebased_along(axis, knots.raised(by)))
    }

    /// The parts below and above a parameter strictly inside the domain. They keep their parameters.
    pub fn split(&self, axis: usize, at: &Rational) -> Result<[Self; 2], SplineError> {
        let knots = self.axis(axis)?;
        let part = |end| Ok(self.rebased_along(axis, self.knots_within(axis, &Enclosure::new(at, end))?));
        Ok([part(knots.start())?, part(knots.end())?])
    }

    /// The same function on a box within the domain, which must have width along each axis.
    pub fn restrict(&self, region: &[Enclosure]) -> Result<Self, SplineError> {
        SplineError::check_count("ranges", self.parameters(), region.len())?;
        let knots = region.iter().enumerate().map(|(axis, range)| self.knots_within(axis, range));
        Ok(self.rebased(&knots.collect::<Result<Vec<_>, _>>()?))
    }

    /// The same function over clamped knots, none periodic.
    pub fn clamped(&self) -> Self {
        self.rebased(&self.knots.iter().map(|knots| knots.restricted(&knots.domain())).collect::<Vec<_>>())
    }

    /// The function of the other parameters when one has the value `at`.
    pub fn face(&self, axis: usize, at: &Rational) -> Result<Self, SplineError> {
        Ok(self.collapsed(axis, self.value_stencil(axis, at)?))
    }

    /// The spline times a number.
    pub fn scaled(&self, factor: &S) -> Self {
        BSpline { knots: self.knots.clone(), tensor: self.tensor.map(|value| value.clone() * factor) }
    }

    /// The sum with a spline on the same domain, of any knots and degrees.
    pub fn sum(&self, other: &Self) -> Result<Self, SplineError> {
        let knots = other.knots_shared_with(&self.knots)?;
        Ok(BSpline { tensor: self.rebased(&knots).tensor.plus(&other.rebased(&knots).tensor), knots })
    }

    /// The difference from a spline on the same domain, of any knots and degrees.
    pub fn difference(&self, other: &Self) -> Result<Self, SplineError> {
        self.sum(&-other)
    }

    /// The least basis that holds both this spline and those over `others`.
    pub(super) fn knots_shared_with(&self, others: &[Knots]) -> Result<Vec<Knots>, SplineError> {
        SplineError::check_count("parameters", others.len(), self.parameters())?;
        let merge = |(axis, (a, b)): (usize, (&Knots, &Knots))| {
            if a == b { Ok(a.clone()) } else { a.merged(b, a.degree().max(b.degree()), axis) }
        };
        let knots = others.iter().zip(&self.knots).enumerate().map(merge).collect::<Result<Vec<_>, _>>()?;
        SplineError::check_size(knots.iter().map(Knots::count))?;
        Ok(knots)
    }

    /// The same function over knots that can express it.
    pub(super) fn rebased(&self, targets: &[Knots]) -> Self {
        let mut changed = targets.iter().enumerate().filter(|&(axis, target)| *target != self.knots[axis]);
        let Some((axis, target)) = changed.next() else { return self.clone() };
        let first = self.rebased_along(axis, target.clone());
        changed.fold(first, |spline, (axis, target)| spline.rebased_along(axis, target.clone()))
    }

    fn rebased_along(&self, axis: usize, target: Knots) -> Self {
        let tensor = self.tensor.apply(axis, &Stencil::conversion(&self.knots[axis], &target));
        let mut knots = self.knots.clone();
        knots[axis] = target;
        BSpline { knots, tensor }
    }

    pub(super) fn collapsed(&self, axis: usize, stencil: Stencil) -> Self {
        let mut knots = self.knots.clone();
        knots.remove(axis);
        BSpline { knots, tensor: self.tensor.collapse(axis, stencil) }
    }

    /// The span of one piece along each axis.
    pub(super) fn spans_of(&self, piece: usize) -> Result<Vec<usize>, SplineError> {
        let counts: Vec<usize> = self.knots.iter().map(Knots::piece_count).collect();
        SplineError::check_index("piece", piece, counts.iter().product())?;
        Ok(unflatten(piece, &counts).into_iter().zip(&self.knots).map(|(k, knots)| knots.spans()[k]).collect())
    }

    fn axis(&self, axis: usize) -> Result<&Knots, SplineError> {
        SplineError::check_index("parameter", axis, self.parameters())?;
        Ok(&self.knots[axis])
    }

    fn value_stencil(&self, axis: usize, at: &Rational) -> Result<Stencil, SplineError> {
        let knots = self.axis(axis)?;
        Ok(Stencil::limit(knots, &knots.locate(axis, at)?, Side::Upper))
    }

    fn knots_within(&self, axis: usize, range: &Enclosure) -> Result<Knots, SplineError> {
        let knots = &self.knots[axis];
        knots.check_inside(axis, range.lo())?;
        knots.check_inside(axis, range.hi())?;
        if range.is_point() { Err(SplineError::EmptyRange { axis }) } else { Ok(knots.restricted(range)) }
    }
}

/// Equal knots and coefficients.
impl<S: Scalar + PartialEq> PartialEq for BSpline<S> {
    fn eq(&self, other: &Self) -> bool {
        self.knots == other.knots && self.tensor.values == other.tensor.values
    }
}

impl<S: Scalar + Eq> Eq for BSpline<S> {}

impl<S: Scalar> Neg for &BSpline<S> {
    type Output = BSpline<S>;

    fn neg(self) -> BSpline<S> {
        BSpline { knots: self.knots.clone(), tensor: self.tensor.map(|value| -value.clone()) }
    }
}
