//! One axis of a tensor of coefficients.

/// The lines along one axis of a row-major tensor that lies within a flat array.
///
/// Entry `k` of line `(o, i)` has the index `start + (o·len + k)·inner + i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lines {
    /// Where the tensor begins.
    pub start: usize,
    /// The product of the lengths of the earlier axes.
    pub outer: usize,
    /// The length of this axis: its degree plus one.
    pub len: usize,
    /// The product of the lengths of the later axes, which is the stride along a line.
    pub inner: usize,
}

impl Lines {
    /// The lines along `axis` of a tensor with the given lengths that begins at index 0.
    pub fn along(lengths: &[usize], axis: usize) -> Self {
        let (outer, inner) = (lengths[..axis].iter().product(), lengths[axis + 1..].iter().product());
        Lines { start: 0, outer, len: lengths[axis], inner }
    }

    /// The indices that the tensor covers.
    pub(crate) fn span(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.outer * self.len * self.inner
    }

    /// The index of the first entry of each line.
    pub fn firsts(self) -> impl Iterator<Item = usize> {
        (0..self.outer).flat_map(move |o| (0..self.inner).map(move |i| self.start + o * self.len * self.inner + i))
    }
}
