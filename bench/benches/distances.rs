//! Distances and enclosing spheres of the sizes that the literature reports on. Each run must be certified.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode};
use verispline_formats::Query;
use verispline_geometry::{Problem, Settings, Shape, Status};
use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs};

/// Scattered decimals in `[−1, 1]`, from a linear congruential generator.
struct Scatter(u64);

impl Scatter {
    fn next(&mut self) -> Rational {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        Rational::from(((self.0 >> 33) as i64 % 20_001 - 10_000, 10_000))
    }

    /// A rough bicubic sheet over `[0, 9]²`, with 10 × 10 control points.
    fn surface(&mut self) -> Shape {
        let knots = Knots::new(3, (0..14usize).map(|k| k.saturating_sub(3).min(7))).expect("uniform knots are valid");
        let point = |k: u32| vec![self.next() / 4u32 + k / 10, self.next() / 4u32 + k % 10, self.next()];
        Shape::Spline(
            Nurbs::new(vec![knots; 2], &(0..100).map(point).collect::<Vec<_>>(), None).expect("the counts agree"),
        )
    }

    /// A cubic of size 1 somewhere in a square of size 100.
    fn curve(&mut self) -> Shape {
        let at = [self.next() * 50u32, self.next() * 50u32];
        let points: Vec<_> = (0..4).map(|_| at.iter().map(|x| self.next() + x).collect()).collect();
        Shape::Spline(
            Nurbs::new(vec![Knots::bezier(3).expect("3 is a degree")], &points, None).expect("the counts agree"),
        )
    }
}

fn stored(name: &str) -> Problem {
    let path = format!("{}/../corpus/distance/{name}.json", env!("CARGO_MANIFEST_DIR"));
    Query::read(path).expect("the corpus holds the case").problem
}

fn main() {
    let (mut criterion, mut scatter) = (Criterion::default().configure_from_args(), Scatter(1));
    let mut group = criterion.benchmark_group("distances");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let surfaces = Problem::Hausdorff { a: scatter.surface(), b: scatter.surface(), one_sided: false };
    let curves = Problem::EnclosingSphere { shapes: (0..40_000).map(|_| scatter.curve()).collect() };
    for (name, problem, digits) in [
        ("distance-50-point-curves", stored("distance-bench-50-points"), 9),
        ("hausdorff-50-point-curves", stored("hausdorff-bench-50-points"), 9),
        ("hausdorff-10x10-surfaces", surfaces, 6),
        ("enclosing-40000-curves", curves, 9),
    ] {
        let mut settings = Settings::default();
        settings.tolerance = Rational::from((1, 10u64.pow(digits)));
        let run = || black_box(&problem).run(&settings).expect("the problem is valid");
        group.bench_function(name, |b| b.iter(|| assert_eq!(run().status, Status::Certified)));
    }
    group.finish();
    criterion.final_summary();
}
