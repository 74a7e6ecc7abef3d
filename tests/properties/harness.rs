//! States problems as a user does, and runs them.

use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use verispline::{Answer, Backend, Limits, Query, Status, Topology};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 32, ..Config::default() }
}

pub(crate) fn rigorous() -> impl Iterator<Item = Backend> {
    Backend::ALL.iter().copied().filter(|backend| backend.is_rigorous())
}

/// Equations in `x` and `y` on the square `[−reach, reach]²`.
pub(crate) fn in_square(reach: i32, equations: Value) -> Value {
    json!({"op": "solve", "variables": ["x", "y"], "domain": [[-reach, reach], [-reach, reach]], "equations": equations})
}

pub(crate) fn query(problem: &Value) -> Query {
    Query::from_json(&problem.to_string()).unwrap()
}

#[track_caller]
pub(crate) fn certified(query: &Query, backend: Backend) -> Answer {
    let answer = query.run(backend, Limits::default()).unwrap().answer;
    assert_eq!(answer.status, Status::Certified, "{backend}: {:?}", answer.undecided);
    answer
}

#[track_caller]
pub(crate) fn topology(problem: &Value) -> Topology {
    certified(&query(problem), Backend::Auto).summary.topology
}

/// The components, isolated points, loops and ends; and the junctions.
pub(crate) fn counts(topology: Topology) -> ([usize; 4], Vec<usize>) {
    let counts = [topology.components, topology.points, topology.loops, topology.ends];
    (counts.map(Option::unwrap), topology.junctions.unwrap())
}
