//! The five examples of Mizrahi and Elber (2015) that they give equations for: proved, and by their own method.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use verispline_backends::Backend;
use verispline_formats::Query;
use verispline_geometry::Status;
use verispline_kernel::Limits;

const EXAMPLES: [&str; 5] =
    ["equation-7", "monkey-saddle-paraboloid", "monkey-saddle-plane", "steiner-surface", "moving-torus"];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("critical-points");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for name in EXAMPLES {
        let path = format!("{}/../corpus/critical/mizrahi-elber-{name}.json", env!("CARGO_MANIFEST_DIR"));
        let query = Query::read(path).expect("the corpus holds the example");
        for (backend, status) in [(Backend::Auto, Status::Certified), (Backend::F64, Status::Unverified)] {
            let run = || black_box(&query).run(backend, Limits::default()).expect("the example is valid");
            group.bench_function(format!("{name}/{backend}"), |b| b.iter(|| assert_eq!(run().answer.status, status)));
        }
    }
    group.finish();
    criterion.final_summary();
}
