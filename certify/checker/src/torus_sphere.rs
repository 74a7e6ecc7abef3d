//! A torus with a sphere, by the classification that `docs/torus-sphere.md` proves. It needs no witness.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use rug::Rational;
use serde_json::{Value, json};

use crate::primitive::{equations, length, vector};
use crate::{Checked, json::only};

fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).map(|(a, b)| Rational::from(a * b)).sum()
}

/// The sign of `value + sign·√square`.
fn sign_with_root(value: Rational, sign: Ordering, square: &Rational) -> Ordering {
    match value.clone().square().cmp(square) {
        Greater => value.cmp0(),
        Equal if value == 0 || value.cmp0() != sign => Equal,
        _ => sign,
    }
}

/// The summary, or `None` for any other problem.
pub fn summary(problem: &Value) -> Checked<Option<Value>> {
    let find = |kind: &str| [&problem["a"], &problem["b"]].into_iter().find(|shape| shape["type"] == kind);
    let (true, Some(torus), Some(sphere)) = (problem["op"] == "intersect", find("torus"), find("sphere")) else {
        return Ok(None);
    };
    only(problem, &["op", "a", "b"])?;
    equations(torus, 3).and(equations(sphere, 3))?;
    let (major, minor, radius) = (length(torus, "major")?, length(torus, "minor")?, length(sphere, "radius")?);
    let offset: Vec<Rational> =
        vector(sphere, "center")?.into_iter().zip(vector(torus, "center")?).map(|(to, from)| to - from).collect();
    let axis = vector(torus, "axis")?;
    // The squares of the centre's distance, of its height `h`, and of its distance `a` from the axis.
    let (distance, height) = (dot(&offset, &offset), dot(&offset, &axis).square() / dot(&axis, &axis));
    let (off_axis, major) = (distance.clone() - &height, major.square());
    let spread = off_axis.clone() * &major * 4u32;
    // From 0 to 4: nested, tangent inside, crossing, tangent outside, apart.
    let [near, far] = [Less, Greater].map(|side| {
        let against = |reach: Rational| sign_with_root(distance.clone() + &major - reach.square(), side, &spread);
        2 + against(radius.clone() - &minor) as i32 + against(radius.clone() + &minor) as i32
    });
    let power = distance - major + minor.clone().square() - radius.clone().square();
    let two_circles = |holds: bool| if holds { 2 } else { 0 };
    let (components, loops, junctions, circles) = match (near, far) {
        (0, _) if radius <= minor => (0, 0, 0, 0),
        (1, _) if radius < minor => (1, 0, 0, 0),
        (1, _) if radius == minor => (1, 1, 0, 1),
        (0, 0) | (4, 4) => (0, 0, 0, 0),
        (0, 1) | (3, 4) => (1, 0, 0, 0),
        (1, 1) | (3, 3) => (1, 1, 0, 1),
        (0, 2) | (2, 4) => (1, 1, 0, 0),
        (0 | 2, 3) | (1, 2 | 4) => (1, 2, 1, 0),
        (1, 3) => (1, 3, 2, 2),
        (2, 2) => (2, 2, 0, two_circles(off_axis == 0)),
        (0, 4) => (2, 2, 0, two_circles(height == 0 && power == 0)),
        _ => return Err("the far circle is nearer than the near one".to_owned()),
    };
    let points = usize::from(components == 1 && loops == 0);
    Ok(Some(json!({
        "dimension": if loops > 0 { 1 } else { components - 1 },
        "components": components,
        "points": points,
        "loops": loops,
        "ends": 0,
        "junctions": vec![4; junctions],
        "singular": if circles == 1 { json!("infinite") } else { json!(points + junctions) },
        "circles": circles,
    })))
}
