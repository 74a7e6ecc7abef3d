//! The solver on each backend. Compare the times within one run.

use std::hint::black_box;

use criterion::Criterion;
use verispline_backends::Backend;
use verispline_formats::Query;
use verispline_geometry::Status;
use verispline_kernel::Limits;

const CASES: [&str; 3] = ["roots/dense-2d-degree-6-seed-1", "curves/trott", "intersect/bench-4x4-4x4"];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("solve");
    group.sample_size(10);
    for case in CASES {
        let query = Query::read(format!("{}/../corpus/{case}.json", env!("CARGO_MANIFEST_DIR")));
        let query = query.expect("the corpus holds the case");
        for &backend in Backend::ALL {
            let run = || black_box(&query).run(backend, Limits::default()).expect("the case is valid");
            let name = format!("{case}/{backend}");
            group.bench_function(name, |b| b.iter(|| assert_ne!(run().answer.status, Status::Partial)));
        }
    }
    group.finish();
    criterion.final_summary();
}
