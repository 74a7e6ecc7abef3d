//! `regularity` where the determinant is least at a corner, and its witnesses.

use proptest::prelude::*;
use serde_json::json;
use verispline::{Backend, Limits, Rational};

use crate::harness::{certified, query, rigorous, seeded};
use crate::self_intersections::stored;

proptest! {
    #![proptest_config(seeded(32))]

    /// A bilinear map's determinant is affine, and at each corner it is the cross product of the two sides there.
    #[test]
    fn a_quadrilateral_is_regular_when_it_is_convex(p in prop::array::uniform4([-4..5i32, -4..5i32])) {
        let cross = |k: usize| {
            let [a, b] = [1, 3].map(|step| [0, 1].map(|axis| p[(k + step) % 4][axis] - p[k][axis]));
            a[0] * b[1] - a[1] * b[0]
        };
        let (least, most) = ((0..4).map(cross).min().unwrap(), (0..4).map(cross).max().unwrap());
        let shape = json!({"type": "spline", "degrees": [1, 1], "points": [[p[0], p[3]], [p[1], p[2]]]});
        for backend in rigorous() {
            let summary = certified(&query(&json!({"op": "regularity", "shape": shape})), backend).summary;
            prop_assert_eq!(summary.regular, Some(least * most > 0));
            prop_assert!(summary.value.unwrap().contains(&least.into()));
        }
    }
}

/// The determinant is `10⁻²⁰ − (x² − 2)² − (y − 1)²`.
#[test]
fn a_fold_has_a_witness_of_each_sign() {
    let answer = certified(&stored("regularity/mirrored-with-a-small-fold"), Backend::Auto);
    let sign = |point: &verispline::Point| {
        let [x, y] = [0, 1].map(|k| point.on[0].as_ref().unwrap().parameters[k].lo().clone());
        let depth: Rational = (x.square() - 2u32).square() + (y - 1u32).square();
        (point.kind.unwrap(), depth * 10u128.pow(20) < 1)
    };
    assert_eq!(answer.points.iter().map(sign).collect::<Vec<_>>(), [("negative", false), ("positive", true)]);
}

#[test]
fn a_minimum_of_zero_at_an_irrational_point_is_exact() {
    let summary = certified(&stored("regularity/touching-zero-at-root-two"), Backend::Auto).summary;
    assert_eq!((summary.regular, summary.value), (Some(false), Some(verispline::Enclosure::point(0))));
}

#[test]
fn a_map_into_more_dimensions_is_refused() {
    let problem = json!({"op": "regularity", "shape": {"type": "spline", "degrees": [1], "points": [[0, 0], [1, 1]]}});
    let error = query(&problem).run(Backend::Auto, Limits::default()).unwrap_err().to_string();
    assert!(error.contains("1 parameters and 2 coordinates"), "{error}");
}
