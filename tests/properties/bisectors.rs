//! Bisectors that meet the walls of their box in a special way, and those of mirror images.

use proptest::prelude::*;
use serde_json::json;
use verispline::{Answer, Backend, Limits, Query, Status};

use crate::harness::{certified, counts, query, seeded};

type Polygon = Vec<[i32; 2]>;

/// Of two Bézier curves.
fn bisector(curves: [Polygon; 2], region: [[i32; 2]; 2]) -> Query {
    let [a, b] = curves.map(|points| json!({"type": "spline", "degrees": [points.len() - 1], "points": points}));
    query(&json!({"op": "bisector", "a": a, "b": b, "box": region}))
}

fn with_image(points: Polygon, image: fn([i32; 2]) -> [i32; 2]) -> [Polygon; 2] {
    [points.iter().copied().map(image).collect(), points]
}

fn has_vertex(answer: &Answer, at: [i32; 2], branches: usize) -> bool {
    let mut vertices = answer.vertices.iter().filter(|vertex| vertex.branches == branches);
    vertices.any(|vertex| vertex.bounds.iter().zip(at).all(|(side, x)| side.contains(&x.into()) && side.width() < 1e-8))
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_wall_on_the_mirror_is_the_bisector(points in prop::collection::vec([1..9, -9..9], 3..6)) {
        let answer = certified(&bisector(with_image(points, |[x, y]| [-x, y]), [[0, 9], [-7, 8]]), Backend::Auto);
        prop_assert_eq!(counts(answer.summary.topology.clone()), ([1, 0, 0, 2], vec![]));
        prop_assert!(has_vertex(&answer, [0, -7], 1) && has_vertex(&answer, [0, 8], 1));
    }

    /// One stays below the diagonal and the other above, and their wedge is outside the box.
    #[test]
    fn mirror_images_from_a_corner_leave_the_diagonal(steps in prop::collection::vec([1..6, 0..6], 2..4)) {
        let points = [[0, 0]].into_iter().chain(steps.iter().map(|[lead, y]| [y + lead, *y])).collect();
        let answer = certified(&bisector(with_image(points, |[x, y]| [y, x]), [[0, 9], [0, 11]]), Backend::Auto);
        prop_assert_eq!(counts(answer.summary.topology.clone()), ([1, 0, 0, 2], vec![]));
        prop_assert!(has_vertex(&answer, [0, 0], 1) && has_vertex(&answer, [9, 9], 1));
    }
}

/// The arch's ends are both at distance √13 from (0, −3), and the rest of it is farther.
#[test]
fn a_branch_crosses_the_mirror_where_a_foot_jumps() {
    let curves = with_image(vec![[-3, -1], [-2, 3], [1, 3], [2, 0]], |[x, y]| [-x, y]);
    assert!(has_vertex(&certified(&bisector(curves.clone(), [[-4, 4], [-4, 4]]), Backend::Auto), [0, -3], 4));
    assert!(has_vertex(&certified(&bisector(curves, [[0, 4], [-4, 4]]), Backend::Auto), [0, -3], 3));
}

/// Both leave the origin, one upwards and one to the upper left. The end at (2, 2) is as near as the origin at (2, 0).
#[test]
fn a_rim_in_a_wall_ends_where_another_point_is_as_near() {
    let curves = [vec![[0, 0], [0, 4], [2, 2]], vec![[0, 0], [-1, 1], [-3, 1]]];
    let answer = certified(&bisector(curves, [[1, 5], [0, 1]]), Backend::Auto);
    assert_eq!(counts(answer.summary.topology.clone()), ([1, 0, 0, 2], vec![]));
    assert!(has_vertex(&answer, [1, 0], 1) && has_vertex(&answer, [2, 0], 1));
}

/// Balls cannot prove that the bisector ends in the corner, but they prove the rest of the diagonal.
#[test]
fn only_the_place_of_trouble_on_a_wall_is_undecided() {
    let problem = bisector(with_image(vec![[3, 1], [5, 1], [6, 4]], |[x, y]| [y, x]), [[0, 9], [0, 11]]);
    let answer = problem.run(Backend::Ball, Limits::default()).unwrap().answer;
    assert_eq!((answer.status, answer.undecided.len()), (Status::Partial, 1));
    assert!(answer.undecided[0].bounds.iter().all(|side| *side.lo() == 0 && *side.hi() < 0.25));
    assert!(has_vertex(&answer, [9, 9], 1));
}
