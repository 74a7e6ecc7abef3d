//! Dense arrays of coefficients.

use rug::Rational;

use super::stencil::Stencil;
use crate::{Lines, Scalar};

/// A row-major array, with the context that its numbers were made in.
#[derive(Clone, Debug)]
pub(super) struct Tensor<S: Scalar> {
    /// None is zero, and their product is the number of values.
    pub lengths: Vec<usize>,
    pub values: Vec<S>,
    pub context: S::Context,
}

impl<S: Scalar> Tensor<S> {
    /// Other values in the same context.
    pub fn sibling(&self, lengths: Vec<usize>, values: Vec<S>) -> Self {
        Tensor { lengths, values, context: self.context.clone() }
    }

    pub fn number(&self, value: &Rational) -> S {
        S::from_rational(value, &self.context)
    }

    pub fn map(&self, map: impl Fn(&S) -> S) -> Self {
        self.sibling(self.lengths.clone(), self.values.iter().map(map).collect())
    }

    /// The sum with a tensor of the same lengths.
    pub fn plus(mut self, other: &Self) -> Self {
        self.values = self.values.into_iter().zip(&other.values).map(|(a, b)| a + b).collect();
        self
    }

    /// Replaces the entries along one axis by one entry for each stencil.
    pub fn apply(&self, axis: usize, stencils: &[Stencil]) -> Self {
        let Lines { outer, len, inner, .. } = Lines::along(&self.lengths, axis);
        // A weight of `None` is 1, so that a copied coefficient gains no error.
        let terms = |stencil: &Stencil| -> Vec<(usize, Option<S>)> {
            let nonzero = (stencil.first..).zip(&stencil.weights).filter(|(_, weight)| !weight.is_zero());
            nonzero.map(|(k, weight)| (k % len * inner, (*weight != 1).then(|| self.number(weight)))).collect()
        };
        let rows: Vec<_> = stencils.iter().map(terms).collect();
        let mut values = Vec::with_capacity(outer * rows.len() * inner);
        for slab in self.values.chunks(len * inner) {
            for row in &rows {
                values.extend((0..inner).map(|i| {
                    total(row.iter().map(|(offset, weight)| match weight {
                        Some(weight) => slab[offset + i].clone() * weight,
                        None => slab[offset + i].clone(),
                    }))
                }));
            }
        }
        let mut lengths = self.lengths.clone();
        lengths[axis] = rows.len();
        self.sibling(lengths, values)
    }

    /// Combines the entries along one axis, which goes.
    pub fn collapse(&self, axis: usize, stencil: Stencil) -> Self {
        let mut collapsed = self.apply(axis, &[stencil]);
        collapsed.lengths.remove(axis);
        collapsed
    }

    /// Combines all entries by one stencil for each axis, reading only those that the stencils reach.
    pub fn contract(&self, stencils: Vec<Stencil>) -> S {
        let block = self.block(stencils.iter().map(|stencil| (stencil.first, stencil.weights.len())));
        let scalar =
            stencils.into_iter().fold(block, |rest, stencil| rest.collapse(0, Stencil { first: 0, ..stencil }));
        total(scalar.values)
    }

    /// The part with a given first index and length along each axis. Indices wrap round.
    pub fn block(&self, ranges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let (mut offsets, mut lengths) = (vec![0], Vec::with_capacity(self.lengths.len()));
        for ((first, length), &full) in ranges.into_iter().zip(&self.lengths) {
            offsets =
                offsets.iter().flat_map(|at| (first..first + length).map(move |k| at * full + k % full)).collect();
            lengths.push(length);
        }
        self.sibling(lengths, offsets.into_iter().map(|offset| self.values[offset].clone()).collect())
    }
}

impl Tensor<Rational> {
    pub fn convert<S: Scalar>(&self, context: &S::Context) -> Tensor<S> {
        let values = self.values.iter().map(|value| S::from_rational(value, context)).collect();
        Tensor { lengths: self.lengths.clone(), values, context: context.clone() }
    }
}

/// The sum, without the cost of adding to zero.
pub(super) fn total<S: Scalar>(terms: impl IntoIterator<Item = S>) -> S {
    terms.into_iter().reduce(|sum, term| sum + term).unwrap_or_else(S::zero)
}

/// The index along each axis of entry `flat` of a row-major array.
pub(super) fn unflatten(mut flat: usize, lengths: &[usize]) -> Vec<usize> {
    let mut indices = vec![0; lengths.len()];
    for (index, length) in indices.iter_mut().zip(lengths).rev() {
        (*index, flat) = (flat % length, flat / length);
    }
    indices
}
