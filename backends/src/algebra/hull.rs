//! Planes through the origin that have some vectors strictly on one side.

use rug::Integer;

pub type Vector = [f64; 3];

pub fn dot(a: &Vector, b: &Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: &Vector, b: &Vector) -> Vector {
    [0, 1, 2].map(|k| a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    [0, 1, 2].map(|k| a[k] - b[k])
}

/// The direction of an integer vector, of length 1 or else 0, with an error below `2⁻⁴⁸` in each entry.
pub fn direction(vector: [&Integer; 3]) -> Vector {
    let parts = vector.map(Integer::to_f64_exp);
    let top = parts.iter().map(|part| part.1).max().unwrap_or(0);
    let scaled = parts
        .map(|(value, exponent)| if top - exponent > 60 { 0.0 } else { value / (1u64 << (top - exponent)) as f64 });
    let length = dot(&scaled, &scaled).sqrt().max(0.25);
    scaled.map(|entry| entry / length)
}

/// Whether a normal is found whose product with each direction is positive by far more than all rounding errors.
///
/// The guess is the point of their convex hull that is nearest to the origin, by descent over its triangles.
pub fn are_one_sided(directions: &[Vector]) -> bool {
    const MARGIN: f64 = 1e-12;
    let Some(&first) = directions.first() else { return true };
    let (mut normal, mut corners) = (first, vec![first]);
    for _ in 0..24 {
        let worst = directions.iter().min_by(|a, b| dot(a, &normal).total_cmp(&dot(b, &normal))).unwrap_or(&first);
        let length = dot(&normal, &normal).sqrt();
        if length > MARGIN && dot(worst, &normal) > MARGIN * length {
            return true;
        }
        let mut faces = vec![vec![*worst]];
        for (index, a) in corners.iter().enumerate() {
            faces.push(vec![*worst, *a]);
            faces.extend(corners[..index].iter().map(|b| vec![*worst, *a, *b]));
        }
        let feet = faces.into_iter().filter_map(|face| Some((foot(&face)?, face)));
        match feet.min_by(|a, b| dot(&a.0, &a.0).total_cmp(&dot(&b.0, &b.0))) {
            Some(nearer) if dot(&nearer.0, &nearer.0) < dot(&normal, &normal) => (normal, corners) = nearer,
            _ => return false,
        }
    }
    false
}

/// The foot of the origin on a point, segment or triangle, if it lies within.
fn foot(face: &[Vector]) -> Option<Vector> {
    match face {
        [a, b] => {
            let along = minus(b, a);
            let share = -dot(a, &along) / dot(&along, &along);
            (0.0..=1.0).contains(&share).then(|| [0, 1, 2].map(|k| a[k] + share * along[k]))
        }
        [a, b, c] => {
            let normal = cross(&minus(b, a), &minus(c, a));
            let is_within = [(a, b), (b, c), (c, a)].iter().all(|(p, q)| dot(&cross(p, q), &normal) > 0.0);
            is_within.then(|| normal.map(|entry| entry * dot(a, &normal) / dot(&normal, &normal)))
        }
        _ => face.first().copied(),
    }
}
