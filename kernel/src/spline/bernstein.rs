//! Polynomials in the Bernstein basis.

use std::ops::Neg;

use rug::Rational;
use rug::ops::Pow;

use super::stencil::Stencil;
use super::tensor::Tensor;
use super::{Knots, SplineError};
use crate::basis_change::binomial;
use crate::{Enclosure, Lines, Scalar};

/// A polynomial in the tensor-product Bernstein basis of the unit box. With no variable, it is a number.
///
/// Parameters may lie outside the box.
///
/// ```
/// # use verispline_kernel::{Rational, spline::Bernstein};
/// let x = Bernstein::new(&[1], vec![Rational::from(0), Rational::from(1)])?;
/// let [lower, _] = x.product(&x)?.split(0, &(1, 2).into())?;
/// assert_eq!(lower.coefficients(), [(0, 1), (0, 1), (1, 4)].map(Rational::from));
/// # Ok::<(), verispline_kernel::spline::SplineError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bernstein<S: Scalar> {
    pub(super) tensor: Tensor<S>,
}

impl<S: Scalar<Context = ()>> Bernstein<S> {
    /// A polynomial from its degrees and its row-major coefficients.
    pub fn new(degrees: &[usize], coefficients: Vec<S>) -> Result<Self, SplineError> {
        Self::with_context(degrees, coefficients, ())
    }
}

impl Bernstein<Rational> {
    /// The polynomial in another arithmetic.
    pub fn convert<S: Scalar>(&self, context: &S::Context) -> Bernstein<S> {
        Bernstein { tensor: self.tensor.convert(context) }
    }
}

impl<S: Scalar> Bernstein<S> {
    /// As [`Bernstein::new`], in an arithmetic that needs a context.
    pub fn with_context(degrees: &[usize], coefficients: Vec<S>, context: S::Context) -> Result<Self, SplineError> {
        let lengths = lengths_of(degrees.iter().copied())?;
        SplineError::check_count("coefficients", lengths.iter().product(), coefficients.len())?;
        Ok(Bernstein { tensor: Tensor { lengths, values: coefficients, context } })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.tensor.lengths.len()
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> Vec<usize> {
        self.tensor.lengths.iter().map(|length| length - 1).collect()
    }

    /// The coefficients, row-major.
    pub fn coefficients(&self) -> &[S] {
        &self.tensor.values
    }

    /// The coefficients, row-major, without a copy.
    pub fn into_coefficients(self) -> Vec<S> {
        self.tensor.values
    }

    /// The value at a point.
    pub fn evaluate(&self, point: &[Rational]) -> Result<S, SplineError> {
        SplineError::check_count("parameters", self.variables(), point.len())?;
        Ok(self.tensor.contract(self.degrees().into_iter().zip(point).map(|(degree, at)| basis(degree, at)).collect()))
    }

    /// The blossom, given for each variable as many arguments as its degree.
    pub fn blossom(&self, arguments: &[Vec<Rational>]) -> Result<S, SplineError> {
        SplineError::check_count("lists of arguments", self.variables(), arguments.len())?;
        let stencils = self.degrees().into_iter().zip(arguments).map(|(degree, arguments)| {
            SplineError::check_count("blossom arguments", degree, arguments.len())?;
            Ok(Stencil::blossom(&Knots::unit(degree), degree, arguments))
        });
        Ok(self.tensor.contract(stencils.collect::<Result<_, SplineError>>()?))
    }

    /// The partial derivative. A degree of 0 stays 0.
    pub fn derivative(&self, axis: usize) -> Result<Self, SplineError> {
        let (_, stencils) = Stencil::derivative(&Knots::unit(self.degree(axis)?));
        Ok(Bernstein { tensor: self.tensor.apply(axis, &stencils) })
    }

    /// The parts below and above `at`, each stretched to the unit box, by de Casteljau's algorithm.
    pub fn split(&self, axis: usize, at: &Rational) -> Result<[Self; 2], SplineError> {
        let degree = self.degree(axis)?;
        let (below, above) = (self.tensor.number(at), self.tensor.number(&(1 - at.clone())));
        let (mut lower, mut upper) = (self.clone(), self.clone());
        let lines = Lines::along(&self.tensor.lengths, axis);
        let (kept, work, stride) = (&mut lower.tensor.values, &mut upper.tensor.values, lines.inner);
        for start in (0..work.len()).step_by(lines.len * stride) {
            for level in 1..=degree {
                for i in start..start + (lines.len - level) * stride {
                    work[i] = work[i].clone() * &above + work[i + stride].clone() * &below;
                }
                kept[start + level * stride..][..stride].clone_from_slice(&work[start..][..stride]);
            }
        }
        Ok([lower, upper])
    }

    /// The polynomial on another box, stretched to the unit box.
    pub fn restrict(&self, region: &[Enclosure]) -> Result<Self, SplineError> {
        SplineError::check_count("ranges", self.variables(), region.len())?;
        let mut part = self.clone();
        for (axis, range) in region.iter().enumerate() {
            let (lo, hi) = (range.lo(), range.hi());
            if hi.is_zero() {
                [_, part] = part.split(axis, lo)?;
                [part, _] = part.split(axis, &(range.width() / (1 - lo.clone())))?;
                continue;
            }
            if *hi != 1 {
                [part, _] = part.split(axis, hi)?;
            }
            if !lo.is_zero() {
                [_, part] = part.split(axis, &Rational::from(lo / hi))?;
            }
        }
        Ok(part)
    }

    /// The polynomial in the other variables when one has the value `at`.
    pub fn face(&self, axis: usize, at: &Rational) -> Result<Self, SplineError> {
        Ok(Bernstein { tensor: self.tensor.collapse(axis, basis(self.degree(axis)?, at)) })
    }

    /// The same polynomial with one degree higher by `by`.
    pub fn raise_degree(&self, axis: usize, by: usize) -> Result<Self, SplineError> {
        let degree = self.degree(axis)?;
        if by == 0 {
            return Ok(self.clone());
        }
        let raised = SplineError::check_degree(degree.saturating_add(by))?;
        SplineError::check_size([self.tensor.values.len() / (degree + 1), raised + 1])?;
        let stencil = |j: usize| {
            let (first, whole) = (j.saturating_sub(by), binomial(raised, j));
            let weight = |i| Rational::from((binomial(degree, i) * binomial(by, j - i), &whole));
            Stencil { first, weights: (first..=j.min(degree)).map(weight).collect() }
        };
        Ok(Bernstein { tensor: self.tensor.apply(axis, &(0..=raised).map(stencil).collect::<Vec<_>>()) })
    }

    /// The polynomial times a number.
    pub fn scaled(&self, factor: &S) -> Self {
        Bernstein { tensor: self.tensor.map(|value| value.clone() * factor) }
    }

    /// The sum, at the higher degree in each variable.
    pub fn sum(&self, other: &Self) -> Result<Self, SplineError> {
        SplineError::check_count("variables", self.variables(), other.variables())?;
        let (mut left, mut right) = (self.clone(), other.clone());
        for (axis, (p, q)) in self.degrees().into_iter().zip(other.degrees()).enumerate() {
            if p != q {
                let lower = if p < q { &mut left } else { &mut right };
                *lower = lower.raise_degree(axis, p.abs_diff(q))?;
            }
        }
        Ok(Bernstein { tensor: left.tensor.plus(&right.tensor) })
    }

    /// The difference, at the higher degree in each variable.
    pub fn difference(&self, other: &Self) -> Result<Self, SplineError> {
        self.sum(&-other)
    }

    /// The product: a convolution, once each coefficient is multiplied by its binomials.
    pub fn product(&self, other: &Self) -> Result<Self, SplineError> {
        SplineError::check_count("variables", self.variables(), other.variables())?;
        let lengths: Vec<usize> = self.degrees().iter().zip(&other.tensor.lengths).map(|(p, n)| p + n).collect();
        let mut values = vec![S::zero(); SplineError::check_size(lengths.iter().copied())?];
        let terms = |factor: &Self| -> Vec<(usize, S)> {
            let offsets = factor.tensor.lengths.iter().zip(&lengths).fold(vec![0], |offsets, (&own, &full)| {
                offsets.iter().flat_map(|offset| (0..own).map(move |k| offset * full + k)).collect()
            });
            offsets.into_iter().zip(times_binomials(factor.tensor.clone(), 1).values).collect()
        };
        let right = terms(other);
        for (i, a) in terms(self) {
            for (j, b) in &right {
                values[i + j] = a.clone() * b + &values[i + j];
            }
        }
        Ok(Bernstein { tensor: times_binomials(self.tensor.sibling(lengths, values), -1) })
    }

    fn degree(&self, axis: usize) -> Result<usize, SplineError> {
        SplineError::check_index("variable", axis, self.variables())?;
        Ok(self.tensor.lengths[axis] - 1)
    }
}

/// Equal degrees and coefficients.
impl<S: Scalar + PartialEq> PartialEq for Bernstein<S> {
    fn eq(&self, other: &Self) -> bool {
        self.tensor.lengths == other.tensor.lengths && self.tensor.values == other.tensor.values
    }
}

impl<S: Scalar + Eq> Eq for Bernstein<S> {}

impl<S: Scalar> Neg for &Bernstein<S> {
    type Output = Bernstein<S>;

    fn neg(self) -> Bernstein<S> {
        Bernstein { tensor: self.tensor.map(|value| -value.clone()) }
    }
}

/// The lengths of the tensor of these degrees, if it is within the limits.
pub(super) fn lengths_of(degrees: impl Iterator<Item = usize>) -> Result<Vec<usize>, SplineError> {
    let lengths = degrees.map(|degree| Ok(SplineError::check_degree(degree)? + 1)).collect::<Result<Vec<_>, _>>()?;
    SplineError::check_size(lengths.iter().copied())?;
    Ok(lengths)
}

/// The values of the basis polynomials.
fn basis(degree: usize, at: &Rational) -> Stencil {
    let rest: Rational = 1 - at.clone();
    let weight = |k: usize| at.clone().pow(k as u32) * rest.clone().pow((degree - k) as u32) * binomial(degree, k);
    Stencil { first: 0, weights: (0..=degree).map(weight).collect() }
}

/// Multiplies entry `k` along each axis by a power of `degree` choose `k`.
fn times_binomials<S: Scalar>(tensor: Tensor<S>, exponent: i32) -> Tensor<S> {
    (0..tensor.lengths.len()).fold(tensor, |tensor, axis| {
        let degree = tensor.lengths[axis] - 1;
        let stencil = |first| Stencil { first, weights: vec![Rational::from(binomial(degree, first)).pow(exponent)] };
        if degree < 2 { tensor } else { tensor.apply(axis, &(0..=degree).map(stencil).collect::<Vec<_>>()) }
    })
}
