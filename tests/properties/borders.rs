//! Patches that share part of an edge are never counted as if they were apart.

use serde_json::{Value, json};
use verispline::{Backend, Limits, Status};

use crate::harness::{counts, query, topology};

/// The rectangle between `x = from` and `x = to` that leaves the x-axis towards `(0, y, z)`.
fn flap([from, to]: [i32; 2], [y, z]: [i32; 2]) -> Value {
    json!({"type": "spline", "degrees": [1, 1], "points": ([from, to].map(|x| [[x, 0, 0], [x, y, z]]))})
}

fn on_the_floor(flaps: &[Value]) -> Value {
    let floor = json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1]});
    json!({"op": "intersect", "a": {"type": "model", "shapes": flaps}, "b": floor})
}

#[test]
fn a_set_along_borders_that_overlap_in_part_is_one_piece() {
    let t_junction = [flap([0, 2], [1, 1]), flap([0, 1], [-1, 1]), flap([1, 2], [-1, 1])];
    let staggered = [flap([0, 2], [1, 1]), flap([1, 3], [-1, 1])];
    let lying = [flap([0, 2], [1, 0]), flap([1, 3], [-1, 0])];
    for flaps in [&t_junction[..], &staggered, &lying] {
        let answer = query(&on_the_floor(flaps)).run(Backend::Auto, Limits::default()).unwrap().answer;
        let found = &answer.summary.topology;
        assert_eq!((answer.status, found.components), (Status::Certified, Some(1)));
        assert!(found.loops.is_none_or(|count| count == 0), "{found:?}");
    }
}

#[test]
fn borders_that_only_follow_each_other_are_decided() {
    let row = [flap([0, 1], [1, 1]), flap([1, 2], [1, 1]), flap([3, 4], [1, 1])];
    assert_eq!(counts(topology(&on_the_floor(&row))), ([2, 0, 0, 4], vec![]));
    assert_eq!(topology(&on_the_floor(&[flap([0, 1], [1, 0]), flap([2, 3], [1, 0])])).components, Some(2));
}
