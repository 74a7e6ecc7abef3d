//! Sharper enclosures for a rival that can only matter where the clearance's gradient is zero.
//!
//! There a function keeps its value when any multiple of the gradient is added. The multiples are guessed so that the
//! dependence on the rival's parameters cancels.

use super::model::Model;

pub(super) struct Newton<const V: usize> {
    /// Half the gradient.
    gradient: [Model<V>; 2],
    /// Newton's step in the rival's variables, which is zero where the gradient is.
    steps: [Model<V>; 2],
}

impl<const V: usize> Newton<V> {
    /// From the gradient of a surface's clearance. An entry that need not vanish is `None`.
    pub(super) fn new(entries: [Option<Model<V>>; 2]) -> Option<Self> {
        let row = |axis: usize| {
            entries[axis].map_or([1 - axis, axis].map(|k| k as f64), |each| [each.linear(2), each.linear(3)])
        };
        let ([a, b], [c, d]) = (row(0), row(1));
        let (scale, gradient) = ((a * d - b * c).recip(), entries.map(|each| each.unwrap_or(Model::ZERO)));
        let step = |[x, y]: [f64; 2]| gradient[0].scaled(x * scale) + gradient[1].scaled(y * scale);
        (scale.is_finite() && entries.iter().any(Option::is_some))
            .then(|| Newton { gradient, steps: [[d, -b], [-c, a]].map(step) })
    }

    /// Whether the gradient is nowhere zero, or the clearance is positive wherever it is.
    pub(super) fn excludes(&self, clearance: Model<V>, widths: [f64; 2]) -> bool {
        let drop = |axis: usize| (self.gradient[axis] * self.steps[axis]).scaled(0.5 * widths[axis]);
        self.steps.iter().any(|step| step.sign().is_some()) || (clearance - drop(0) - drop(1)).is_positive()
    }

    /// The sign that a function has wherever the gradient is zero.
    pub(super) fn sign(&self, function: Model<V>) -> Option<bool> {
        (0..2).fold(function, |rest, axis| rest - self.steps[axis].scaled(function.linear(2 + axis))).sign()
    }
}
