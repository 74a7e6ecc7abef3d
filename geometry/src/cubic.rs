//! Fitted curves.

/// The control points of cubic Bézier pieces laid end to end: a first point, and three more for each piece.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let level = Feature::Contour { normal: vec![0.into(), 0.into(), 4.into()], levels: vec![1.into()] };
/// let answer = Problem::Feature { shape: saddle, feature: level }.run(&Settings::default())?;
/// let curve = &answer.branches[0].fits[0].space;
/// assert!((curve.evaluate(0, 0.5).unwrap()[2] - 0.25).abs() < 1e-7);
/// assert_eq!(curve.evaluate(curve.points().len() / 3, 0.5), None);
/// # Ok::<(), ProblemError>(())
/// ```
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
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let level = Feature::Contour { normal: vec![0.into(), 0.into(), 4.into()], levels: vec![1.into()] };
/// let answer = Problem::Feature { shape: saddle, feature: level }.run(&Settings::default())?;
/// let on_saddle = answer.branches[0].fits[0].on[0].as_ref().unwrap();
/// let at = on_saddle.curve.evaluate(0, 0.5).unwrap();
/// assert!((at[0] * at[1] - 0.25).abs() < 1e-6);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// The curve.
    pub curve: Cubic,
}

/// A stretch of a branch as cubic splines that share one parameter. It is estimated, except in an offset.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let level = Feature::Contour { normal: vec![0.into(), 0.into(), 4.into()], levels: vec![1.into()] };
/// let answer = Problem::Feature { shape: saddle, feature: level }.run(&Settings::default())?;
/// let fit = &answer.branches[0].fits[0];
/// assert_eq!(fit.knots().len(), fit.space.points().len() + 4);
/// # Ok::<(), ProblemError>(())
/// ```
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
