//! The cell of a plane among three cylinders, which took Hanniel and Elber (2008) 14.8 s; a lattice; and two bisectors.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use verispline_backends::Backend;
use verispline_formats::Query;
use verispline_geometry::Status;
use verispline_kernel::Limits;

const CASES: [&str; 4] = [
    "cell-plane-among-three-cylinders",
    "cell-cubic-lattice",
    "bisector-cubics-mirrored",
    "bisector-ellipses-crossing",
];

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("voronoi");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for name in CASES {
        let query = Query::read(format!("{}/../corpus/voronoi/{name}.json", env!("CARGO_MANIFEST_DIR")));
        let query = query.expect("the corpus holds the case");
        let run = || black_box(&query).run(Backend::Auto, Limits::default()).expect("the case is valid");
        group.bench_function(name, |b| b.iter(|| assert_eq!(run().answer.status, Status::Certified)));
    }
    group.finish();
    criterion.final_summary();
}
