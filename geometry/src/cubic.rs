//! Fitted curves.

/// The control points of cubic Bézier pieces laid end to end: a first point, and three more for each piece.
#[derive(Clone, Debug, PartialEq)]
pub struct Cubic {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Cubic {
    pub(crate) fn new(dimension: usize, coordinates: Vec<f64>) -> Cubic {
        Cubic { dimension, coordinates }
    }

    /// The control points, in order.
    pub fn points(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The point at `t` in `[0, 1]` of one piece, or `None` when there is no such piece.
    pub fn evaluate(&self, piece: usize, t: f64) -> Option<Vec<f64>> {
        let controls = self.coordinates.get(piece.checked_mul(3 * self.dimension)?..)?.get(..4 * self.dimension)?;
        let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        Some((0..self.dimension).map(|k| (0..4).map(|j| weights[j] * controls[j * self.dimension + k]).sum()).collect())
    }
}

/// A fitted curve in the parameters of one part of a shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// The curve.
    pub curve: Cubic,
}

/// A stretch of a branch as cubic splines that share one parameter. It is estimated, except in an offset.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The rising parameters at the ends of the pieces, about the length along the curve.
    pub breaks: Vec<f64>,
    /// The curve in space.
    pub space: Cubic,
    /// The curve on each of the two shapes that has parameters.
    pub on: [Option<Trace>; 2],
    /// An estimate of the largest distance from the true curve; in an offset, a proved bound.
    pub error: f64,
}

impl Fit {
    /// The knots that make each curve's points those of a cubic B-spline.
    pub fn knots(&self) -> Vec<f64> {
        let inner = self.breaks.iter().flat_map(|knot| [knot; 3]);
        self.breaks.first().into_iter().chain(inner).chain(self.breaks.last()).copied().collect()
    }
}
