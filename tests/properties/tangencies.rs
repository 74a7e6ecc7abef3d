//! Spline surfaces that touch, against the same pairs with one of them implicit, and against their known curves.

use proptest::prelude::*;
use serde_json::{Value, json};
use verispline::{Backend, Enclosure};

use crate::harness::{certified, counts, query, seeded, topology};

const CIRCLE: [[i32; 2]; 9] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
const WEIGHTS: [i32; 9] = [1, 1, 2, 1, 1, 1, 2, 1, 1];

/// Five times a rotation: a turn about `x` with rational sine, and then a shift of the coordinates.
fn turned([x, y, z]: [i32; 3], turn: usize) -> [i32; 3] {
    let [cosine, sine] = [[5, 0], [3, 4], [-4, 3]][turn / 3];
    let mut point = [5 * x, cosine * y - sine * z, sine * y + cosine * z];
    point.rotate_left(turn % 3);
    point
}

/// A line, or a chain of quarter circles, of radii and heights, revolved about `z` and placed.
fn revolved(profile: &[[i32; 2]], place: impl Fn([i32; 3]) -> [i32; 3]) -> Value {
    let degree = (profile.len() - 1).min(2);
    let knots = |degree: usize, count: usize| -> Vec<usize> {
        (0..=count + degree).map(|k| k.clamp(1, count + degree - 1).div_ceil(degree) - 1).collect()
    };
    let row = |[x, y]: [i32; 2]| profile.iter().map(|&[r, z]| place([r * x, r * y, z])).collect::<Vec<_>>();
    let weights = WEIGHTS.map(|a| WEIGHTS[..profile.len()].iter().map(|b| a * b).collect::<Vec<_>>());
    let knots = [knots(2, 9), knots(degree, profile.len())];
    json!({"type": "spline", "degrees": [2, degree], "knots": knots, "points": CIRCLE.map(row), "weights": weights})
}

/// The sphere of radius `5·fifth`.
fn sphere(fifth: i32, center: [i32; 3], turn: usize) -> Value {
    let profile = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]].map(|point| point.map(|x| x * fifth));
    revolved(&profile, |point| std::array::from_fn(|k| turned(point, turn)[k] + center[k]))
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Each sphere touches the cylinder: from outside, in Viviani's curve, from inside, or along a circle.
    #[test]
    fn a_sphere_as_a_spline_meets_a_cylinder_as_the_implicit_one_does(kind in 0..4usize, turn in 0..9usize) {
        let (fifth, center) = [(1, [9, 12, 0]), (4, [6, 8, 0]), (1, [0, 5, 1]), (2, [0, 0, 0])][kind];
        let cylinder = revolved(&[[10, -30], [10, 30]], |point| point);
        let meeting = |ball: Value| counts(topology(&json!({"op": "intersect", "a": cylinder, "b": ball})));
        let implicit = json!({"type": "sphere", "center": center, "radius": 5 * fifth});
        prop_assert_eq!(meeting(sphere(fifth, center, turn)), meeting(implicit));
    }
}

/// The sphere of radius 15 at height 25 touches the cone on the circle of radius 12 at height 16.
#[test]
fn a_tangent_circle_is_fitted_and_enclosed_from_either_side() {
    let (cone, ball) = (revolved(&[[0, 0], [30, 40]], |point| point), sphere(3, [0, 0, 25], 4));
    for (a, b) in [(&cone, &ball), (&ball, &cone)] {
        let answer = certified(&query(&json!({"op": "intersect", "a": a, "b": b, "fit": 1e-8})), Backend::Auto);
        let [branch] = &answer.branches[..] else { panic!("one loop") };
        assert!(branch.closed && (16..20_000).contains(&branch.path.len()), "{}", branch.path.len());
        let boxes: Vec<Vec<[f64; 2]>> =
            branch.enclosure.iter().map(|sides| sides.iter().map(Enclosure::to_doubles).collect()).collect();
        for point in &branch.path {
            assert!((point[0].hypot(point[1]) - 12.0).hypot(point[2] - 16.0) <= 1e-8, "{point:?}");
            let holds = |sides: &Vec<[f64; 2]>| {
                sides.iter().zip(point).all(|([lo, hi], x)| (lo - 1e-8..=hi + 1e-8).contains(x))
            };
            assert!(boxes.iter().any(holds), "{point:?} is in no box");
        }
    }
}
