//! Whether vectors all point into one open half-space. Doubles guess its normal, and balls prove it.

use nalgebra::Vector3;
use verispline_backends::Ball;
use verispline_kernel::{Scalar, Sign};

pub(super) type Vector = [Ball; 3];

type Unit = Vector3<f64>;

const MAX_STEPS: usize = 48;

/// Whether `normal` has a positive dot product with each vector.
pub(super) fn is_ahead(normal: [f64; 3], vectors: &[Vector]) -> bool {
    let [a, b, c] = normal.map(|each| Ball::new(each, 0.0));
    vectors.iter().all(|[x, y, z]| (a * x + b * y + c * z).sign() == Some(Sign::Positive))
}

/// A normal for which [`is_ahead`] holds. The longer it is, up to 1, the narrower the cone of the vectors.
///
/// With `is_best` it is near the cone's axis; otherwise it is the first that is found.
pub(super) fn normal(vectors: &[Vector], is_best: bool) -> Option<[f64; 3]> {
    let unit = |vector: &Vector| {
        let vector = Unit::from(vector.map(|each| each.midpoint()));
        (vector / vector.amax()).try_normalize(0.0).filter(|unit| unit.x.is_finite())
    };
    let units: Vec<Unit> = vectors.iter().map(unit).collect::<Option<_>>()?;
    // The point of their hull that is nearest to the origin, as Gilbert, Johnson and Keerthi find it.
    let (mut support, mut nearest) = (vec![*units.first()?], units[0]);
    for _ in 0..MAX_STEPS {
        let worst = *units.iter().min_by(|a, b| a.dot(&nearest).total_cmp(&b.dot(&nearest)))?;
        if worst.dot(&nearest) > nearest.norm_squared() * if is_best { 0.95 } else { 0.25 } {
            break;
        }
        let (closer, face) = nearest_face(worst, &support);
        if closer.norm_squared() >= nearest.norm_squared() {
            break;
        }
        (nearest, support) = (closer, face);
    }
    Some(nearest.into()).filter(|&normal| is_ahead(normal, vectors))
}

/// Among the vertex, edges and triangles that `new` spans with `others`: the nearest point, and its face.
fn nearest_face(new: Unit, others: &[Unit]) -> (Unit, Vec<Unit>) {
    let mut best = (new, vec![new]);
    let mut offer = |point: Unit, face: &[Unit]| {
        if point.norm_squared() < best.0.norm_squared() {
            best = (point, face.to_vec());
        }
    };
    for (index, &a) in others.iter().enumerate() {
        let share = new.dot(&(new - a)) / (new - a).norm_squared();
        if (0.0..=1.0).contains(&share) {
            offer(new + share * (a - new), &[new, a]);
        }
        for &b in &others[..index] {
            let normal = (a - new).cross(&(b - new));
            if [(new, a), (a, b), (b, new)].iter().all(|(from, to)| from.cross(to).dot(&normal) > 0.0) {
                offer(normal * (normal.dot(&new) / normal.norm_squared()), &[new, a, b]);
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nearly_flat_cone_is_told_from_a_full_one() {
        let fan = |lift: f64| [[1.0, 0.0, lift], [-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [0.0, 0.0, 1.0]];
        let has_normal = |lift| normal(&fan(lift).map(|v| v.map(|x| Ball::new(x, 0.0))), false).is_some();
        assert_eq!([1e-6, 0.0, -1e-6].map(has_normal), [true, false, false]);
    }
}
