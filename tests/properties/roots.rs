//! Planted roots are all found, once each.

use proptest::prelude::*;
use proptest::sample::subsequence;
use serde_json::json;
use verispline::{Backend, Count, Query, Rational};
use verispline_formats::parse_number;

use crate::harness::{certified, query, rigorous, seeded};

/// The walls, the middle, the solver's first cut, other places inside, and two outside the unit interval.
const PLACES: [&str; 9] = ["0", "1", "1/2", "0.4871", "1/3", "0.334", "6/7", "-0.001", "1.5"];

/// Places that doubles cannot tell apart, with repeats for multiple roots.
const CLUSTERS: [&str; 8] =
    ["0", "0", "1e-30", "-1e-30", "1/3", "1/3", "0.333333333333333333333333", "1.00000000000000000001"];

/// Each variable has its own product of factors. Adding multiples of earlier products to it keeps the ideal.
fn planted(places: &[Vec<&str>], mix: i32) -> Query {
    let variables = &["x", "y", "z", "w"][..places.len()];
    let product = |k: usize| places[k].iter().map(|at| format!("({} - ({at}))", variables[k])).collect::<String>();
    let equation =
        |k: usize| (0..k).fold(product(k), |sum, j| format!("{sum} + ({mix} + {}){}", variables[k], product(j)));
    let equations: Vec<String> = (0..places.len()).map(equation).collect();
    query(&json!({"op": "solve", "variables": variables, "domain": vec![[0, 1]; places.len()], "equations": equations}))
}

fn assert_found(places: &[Vec<&str>], mix: i32, backend: Backend) {
    let mut roots: Vec<(Vec<Rational>, bool)> = vec![(Vec::new(), false)];
    for places in places {
        let runs = places.chunk_by(|a, b| a == b).map(|run| (parse_number(run[0]).unwrap(), run.len() > 1));
        let inside = runs.filter(|(at, _)| *at >= 0 && *at <= 1);
        let longer = inside.flat_map(|(at, repeats)| {
            roots
                .iter()
                .map(move |(root, multiple)| (root.iter().chain([&at]).cloned().collect(), *multiple || repeats))
        });
        roots = longer.collect();
    }
    let answer = certified(&planted(places, mix), backend);
    let multiple = roots.iter().filter(|(_, multiple)| *multiple).count();
    assert_eq!(answer.summary.topology.singular, Some(Count::Finite(multiple)));
    assert_eq!((answer.summary.topology.points, answer.points.len()), (Some(roots.len()), roots.len()), "{backend}");
    for point in &answer.points {
        assert!(point.bounds.iter().all(|side| side.width() * 1_000_000_000 <= 1), "{backend}: {point:?}");
    }
    let holders = roots.iter().flat_map(|(root, _)| {
        let holds = |&index: &usize| answer.points[index].bounds.iter().zip(root).all(|(side, x)| side.contains(x));
        (0..roots.len()).filter(holds).collect::<Vec<usize>>()
    });
    let mut holders: Vec<usize> = holders.collect();
    holders.sort_unstable();
    assert!(holders.into_iter().eq(0..roots.len()), "{backend}: {:?}", answer.points);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn simple_roots_on_every_backend(
        places in prop::collection::vec(subsequence(&PLACES, 1..=2), 1..=3),
        mix in -2..=2,
    ) {
        rigorous().for_each(|backend| assert_found(&places, mix, backend));
    }

    #[test]
    fn multiple_and_clustered_roots_with_exact_algebra(
        places in prop::collection::vec(subsequence(&CLUSTERS, 2..=3), 1..=2),
        mix in -2..=2,
    ) {
        assert_found(&places, mix, Backend::Auto);
    }
}
