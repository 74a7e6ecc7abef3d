//! Trimmed offsets of a closed cubic curve with 50 control points, and of a bicubic surface with 10 × 10.

use std::f64::consts::TAU;
use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use verispline_backends::Backend;
use verispline_formats::Query;
use verispline_geometry::Status;
use verispline_kernel::Limits;

/// Between −1 and 1, without a pattern.
fn noise(index: usize) -> f64 {
    ((index * index * 7919 + index * 104_729) % 2003) as f64 / 1001.0 - 1.0
}

fn curve() -> String {
    let point = |index: usize| {
        let ((sine, cosine), radius) = ((TAU * index as f64 / 50.0).sin_cos(), 10.0 + 3.0 * noise(index));
        format!("[{:.3}, {:.3}]", radius * cosine, radius * sine)
    };
    let (points, knots): (Vec<String>, Vec<usize>) =
        ((0..53).map(|index| point(index % 50)).collect(), (0..57).collect());
    format!(r#""degrees": [3], "knots": [{knots:?}], "points": [{}]"#, points.join(", "))
}

fn surface() -> String {
    let row =
        |i: usize| (0..10).map(|j| format!("[{i}, {j}, {:.2}]", noise(10 * i + j))).collect::<Vec<_>>().join(", ");
    let (rows, knots): (Vec<String>, _) = ((0..10).map(row).collect(), [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 7, 7, 7]);
    format!(r#""degrees": [3, 3], "knots": [{knots:?}, {knots:?}], "points": [[{}]]"#, rows.join("], ["))
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("offset");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, shape, distance) in [("curve-50", curve(), 1.0), ("surface-10x10", surface(), 0.6)] {
        let text = format!(r#"{{"op": "offset", "shape": {{"type": "spline", {shape}}}, "distance": {distance}}}"#);
        let query = Query::from_json(&text).expect("the problem is valid");
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let answer =
                    black_box(&query).run(Backend::Auto, Limits::default()).expect("the shape is valid").answer;
                assert!(answer.status == Status::Certified && answer.branches.len() > 1, "it is trimmed, with a proof");
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
