//! Proved distances between boxes and between hulls of control points, in doubles.

use verispline_backends::Ball;
use verispline_kernel::Scalar;

/// The two ends of each coordinate.
pub(super) type Bounds = Vec<[f64; 2]>;

/// Covers what underflows in a sum of squares.
const UNDERFLOW: f64 = 1e-150;

/// Covers the roundings in the length of a difference.
fn margin(dimension: usize) -> f64 {
    (dimension + 8) as f64 * f64::EPSILON
}

/// The box around a flat list of points.
pub(super) fn around(points: &[[f64; 2]], dimension: usize) -> Bounds {
    points.chunks(dimension).fold(points[..dimension].to_vec(), |all, point| joined(&all, point))
}

pub(super) fn joined(a: &[[f64; 2]], b: &[[f64; 2]]) -> Bounds {
    a.iter().zip(b).map(|(a, b)| [a[0].min(b[0]), a[1].max(b[1])]).collect()
}

pub(super) fn widest(bounds: &[[f64; 2]]) -> f64 {
    bounds.iter().map(|[lo, hi]| hi - lo).fold(0.0, f64::max)
}

/// No two points of the boxes are nearer.
pub(super) fn gap(a: &[[f64; 2]], b: &[[f64; 2]]) -> f64 {
    let squared: f64 = a.iter().zip(b).map(|(a, b)| (a[0] - b[1]).max(b[0] - a[1]).max(0.0).powi(2)).sum();
    (squared.sqrt() * (1.0 - margin(a.len())) - UNDERFLOW).max(0.0)
}

/// No point in the hull of a flat list of points is farther from a point of the box.
pub(super) fn reach(points: &[[f64; 2]], from: &[[f64; 2]]) -> f64 {
    let squared = |point: &[[f64; 2]]| -> f64 {
        point.iter().zip(from).map(|(a, b)| (a[1] - b[0]).max(b[1] - a[0]).powi(2)).sum()
    };
    points.chunks(from.len()).map(squared).fold(0.0, f64::max).sqrt() * (1.0 + margin(from.len())) + UNDERFLOW
}

/// The width of a slab across `direction` that has the hull of `above` on one side and that of `below` on the other.
pub(super) fn separation(above: &[[f64; 2]], below: &[[f64; 2]], direction: &[f64]) -> f64 {
    let exact = |value: f64| Ball::new(value, 0.0);
    let lowest = |points: &[[f64; 2]], sign: f64| {
        let height = |point: &[[f64; 2]]| {
            let terms =
                point.iter().zip(direction).map(|(x, n)| exact(x[usize::from(sign * n < 0.0)]) * exact(sign * n));
            terms.fold(exact(0.0), |sum, term| sum + term).bounds()[0]
        };
        exact(points.chunks(direction.len()).map(height).fold(f64::INFINITY, f64::min))
    };
    let length = direction.iter().map(|n| n * n).sum::<f64>().sqrt() * (1.0 + margin(direction.len())) + UNDERFLOW;
    let width = (lowest(above, 1.0) + lowest(below, -1.0)).checked_div(&exact(length));
    width.map_or(0.0, |width| width.bounds()[0].max(0.0))
}
