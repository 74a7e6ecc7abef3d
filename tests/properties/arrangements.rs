//! Products of lines and circles, sheared and shifted into lines and ellipses, have the topology of their arrangement.

use proptest::prelude::*;
use proptest::sample::subsequence;
use serde_json::json;
use verispline::Count;

use crate::harness::{counts, in_square, seeded, topology};

/// A line `u = at`, `v = at`, or the circle of this radius about the origin.
fn factors(across: &[i32], along: &[i32], radii: &[i32], [u, v]: &[String; 2]) -> String {
    let lines =
        across.iter().map(|at| format!("({u} - ({at}))")).chain(along.iter().map(|at| format!("({v} - ({at}))")));
    lines.chain(radii.iter().map(|radius| format!("({u}^2 + {v}^2 - {radius}^2)"))).collect()
}

/// How many curves pass through each point where some meet, and how many circles meet nothing.
fn meetings(across: &[i32], along: &[i32], radii: &[i32]) -> (Vec<usize>, usize) {
    let on_circle = |u: i32, v: i32| radii.iter().any(|radius| u * u + v * v == radius * radius);
    let grid = across.iter().flat_map(|&u| along.iter().map(move |&v| 2 + usize::from(on_circle(u, v))));
    let mut curves: Vec<usize> = grid.collect();
    let triples = curves.iter().filter(|&&count| count == 3).count();
    let cuts = |radius: &i32| -> usize {
        across.iter().chain(along).map(|at| (1 + (radius - at.abs()).signum()) as usize).sum()
    };
    // A point of three curves has been counted for both of its lines.
    curves.extend(vec![2; radii.iter().map(cuts).sum::<usize>() - 2 * triples]);
    (curves, radii.iter().filter(|radius| cuts(radius) == 0).count())
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn lines_and_ellipses(
        across in subsequence(&[-5, -3, 0, 4], 1..=2),
        along in subsequence(&[-4, 0, 3, 5], 1),
        radii in subsequence(&[1, 3, 5], 0..=2),
        [p, q, right, up] in prop::array::uniform4(-2..=2),
    ) {
        // The map has a determinant of at least 3/4, so all that meets does so well inside the square.
        let frame = [format!("(x + ({p}/4)y + ({right}/3))"), format!("(y + ({q}/4)x + ({up}/7))")];
        let found = topology(&in_square(16, json!([factors(&across, &along, &radii, &frame)])));
        let (curves, lone) = meetings(&across, &along, &radii);
        let mut junctions: Vec<usize> = curves.iter().map(|count| 2 * count).collect();
        junctions.sort_unstable();
        let ends = 2 * (across.len() + along.len());
        let edges = (junctions.iter().sum::<usize>() + ends) / 2;
        let loops = edges + 1 - junctions.len() - ends + lone;
        prop_assert_eq!(found.singular, Some(Count::Finite(junctions.len())));
        prop_assert_eq!(counts(found), ([1 + lone, 0, loops, ends], junctions));
    }
}
