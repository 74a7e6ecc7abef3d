//! A Bézier patch with any number of parameters and coordinates.
//!
//! The searches restrict and expand small patches in their inner loops, so these work in place on plain vectors.

use verispline_kernel::{Rational, Scalar};

use crate::vector::minus;

/// A map from the unit box.
#[derive(Clone)]
pub(super) struct Bezier<S> {
    /// One more than the degree, for each parameter.
    pub(super) lengths: Vec<usize>,
    /// Row-major coefficients of each coordinate times the weight, and then of the weight if there is one.
    pub(super) components: Vec<Vec<S>>,
    pub(super) is_rational: bool,
}

impl<S: Scalar> Bezier<S> {
    pub(super) fn map<T>(&self, convert: impl Fn(&S) -> T) -> Bezier<T> {
        let components = self.components.iter().map(|values| values.iter().map(&convert).collect()).collect();
        Bezier { lengths: self.lengths.clone(), components, is_rational: self.is_rational }
    }

    pub(super) fn dimension(&self) -> usize {
        self.components.len() - usize::from(self.is_rational)
    }

    pub(super) fn stride(&self, axis: usize) -> usize {
        self.lengths[axis + 1..].iter().product()
    }

    /// The coordinates of one control point, or `None` where its weight may be zero.
    pub(super) fn control(&self, index: usize) -> impl Iterator<Item = Option<S>> {
        let weight = self.components.last().filter(|_| self.is_rational).map(|weights| &weights[index]);
        self.components[..self.dimension()].iter().map(move |values| match weight {
            Some(weight) => values[index].checked_div(weight),
            None => Some(values[index].clone()),
        })
    }

    /// Rewrites each line along an axis, and keeps its first entries.
    fn rewrite(&mut self, axis: usize, kept: usize, change: &mut dyn FnMut(&mut [S])) {
        let (length, stride) = (self.lengths[axis], self.stride(axis));
        let mut line = Vec::with_capacity(length);
        for values in &mut self.components {
            let blocks = values.len() / (length * stride);
            for (block, offset) in (0..blocks).flat_map(|block| (0..stride).map(move |offset| (block, offset))) {
                line.extend((0..length).map(|k| values[(block * length + k) * stride + offset].clone()));
                change(&mut line);
                for (k, value) in line.drain(..).enumerate().take(kept) {
                    values[(block * kept + k) * stride + offset] = value;
                }
            }
            values.truncate(blocks * kept * stride);
        }
        self.lengths[axis] = kept;
    }

    /// Keeps the part of an axis below `to`, and of that the part above the share `from`.
    pub(super) fn restrict(&mut self, axis: usize, from: &S, to: &S) {
        let (before, after) = (S::one() - from, S::one() - to);
        self.rewrite(axis, self.lengths[axis], &mut |line| {
            for level in (1..line.len()).filter(|_| !after.is_zero()) {
                for k in (level..line.len()).rev() {
                    line[k] = line[k - 1].clone() * &after + line[k].clone() * to;
                }
            }
            for left in (1..line.len()).rev().filter(|_| !from.is_zero()) {
                (0..left).for_each(|k| line[k] = line[k].clone() * &before + line[k + 1].clone() * from);
            }
        });
    }

    /// Along an axis, changes to the coefficients of the powers of `(t − at)/r`, as many as there are `factors`.
    ///
    /// Factor `k` is `rᵏ` times the degree choose `k`. The coefficient is that times the `k`th difference of the
    /// `k + 1` values that de Casteljau's algorithm passes through.
    pub(super) fn expand(&mut self, axis: usize, at: &S, factors: &[S]) {
        let (rest, mut differences) = (S::one() - at, Vec::new());
        self.rewrite(axis, factors.len(), &mut |line| {
            for power in (0..line.len()).rev() {
                let coefficient = factors.get(power).map(|factor| {
                    differences.extend_from_slice(&line[..=power]);
                    for left in (1..=power).rev() {
                        (0..left).for_each(|k| differences[k] = differences[k + 1].clone() - &differences[k]);
                    }
                    let coefficient = differences[0].clone() * factor;
                    differences.clear();
                    coefficient
                });
                (0..power).for_each(|k| line[k] = line[k].clone() * &rest + line[k + 1].clone() * at);
                if let Some(coefficient) = coefficient {
                    line[power] = coefficient;
                }
            }
        });
    }

    /// The point at these parameters. A coordinate is zero where the weight may be.
    pub(super) fn point(&self, at: &[S]) -> Vec<S> {
        let mut value = self.clone();
        at.iter().enumerate().for_each(|(axis, at)| value.expand(axis, at, &[S::one()]));
        value.control(0).map(|coordinate| coordinate.unwrap_or_else(S::zero)).collect()
    }
}

impl Bezier<Rational> {
    /// The difference of the points at each parameter, if the patches have the same degrees and weights.
    pub(super) fn minus(&self, other: &Self) -> Option<Self> {
        let dimension = self.dimension();
        if self.lengths != other.lengths || self.components[dimension..] != other.components[dimension..] {
            return None;
        }
        let differences = self.components.iter().zip(&other.components).take(dimension).map(|(a, b)| minus(a, b));
        let components = differences.chain(self.components[dimension..].iter().cloned()).collect();
        Some(Bezier { lengths: self.lengths.clone(), components, is_rational: self.is_rational })
    }
}
