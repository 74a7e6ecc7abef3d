//! The offset of a bent tube on a 33×45 mesh, as in Elber, Grandine and Kim (2009).

use std::f64::consts::TAU;
use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use verispline_backends::Backend;
use verispline_formats::Query;
use verispline_geometry::Status;
use verispline_kernel::Limits;

/// A closed bicubic tube round `y = x²`, whose least radius of curvature is 0.5. Its circles turn by `twist · x`.
fn tube(radius: f64, [from, to]: [f64; 2], twist: f64) -> Query {
    let circle = |row: i32| {
        let x = from + (to - from) * f64::from(row) / 44.0;
        let point = |column: i32| {
            let (up, inward) = (TAU * f64::from(column % 30) / 30.0 + twist * x).sin_cos();
            let reach = radius * inward / (2.0 * x).hypot(1.0);
            [x - 2.0 * x * reach, x * x + reach, radius * up]
        };
        (0..33).map(point).collect::<Vec<_>>()
    };
    let (points, knots) = ((0..45).map(circle).collect::<Vec<_>>(), [49, 37].map(|count| Vec::from_iter(0..count)));
    let shape = format!(r#"{{"type": "spline", "degrees": [3, 3], "knots": {knots:?}, "points": {points:.6?}}}"#);
    Query::from_json(&format!(r#"{{"op": "self-intersect", "shape": {shape}}}"#)).expect("the tube is valid")
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("self-intersect");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let tubes = [
        ("thin", tube(0.3, [-1.5, 1.7], 0.0), true),
        ("offset", tube(0.8, [-1.5, 1.7], 0.0), false),
        ("offset-twisted", tube(0.8, [-1.5, 1.7], 0.1), false),
        ("offset-symmetric", tube(0.8, [-1.6, 1.6], 0.0), false),
    ];
    for (name, query, is_free) in tubes {
        let run = || {
            let answer = black_box(&query).run(Backend::Auto, Limits::default()).expect("the tube is valid").answer;
            assert_eq!((answer.status, answer.summary.free), (Status::Certified, Some(is_free)));
        };
        group.bench_function(format!("tube-33x45/{name}"), |b| b.iter(run));
    }
    group.finish();
    criterion.final_summary();
}
