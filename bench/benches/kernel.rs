//! The kernel's operations in each arithmetic. Compare the times within one run.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use verispline_backends::{Ball, Double, Exact, Interval, Mpfr};
use verispline_kernel::spline::{BSpline, Bernstein, Knots};
use verispline_kernel::{Rational, Scalar};

/// Scattered decimals of three digits, as files hold them.
fn coefficients(count: usize) -> Vec<Rational> {
    (0..count as i64).map(|k| Rational::from((k * k * 7919 % 2003 - 1001, 1000))).collect()
}

/// A clamped bicubic spline with `pieces` equal pieces along each side of the unit square.
fn surface(pieces: usize) -> BSpline<Rational> {
    let values = (0..pieces + 7).map(|k| (k.saturating_sub(3).min(pieces), pieces));
    let knots = Knots::new(3, values).expect("uniform knots are valid");
    BSpline::new(vec![knots; 2], coefficients((pieces + 3).pow(2))).expect("the counts agree")
}

fn algebra<S: Scalar>(criterion: &mut Criterion, backend: &str, context: &S::Context) {
    let cube = |degree: usize| {
        let exact = Bernstein::new(&[degree; 3], coefficients((degree + 1).pow(3))).expect("the counts agree");
        exact.convert::<S>(context)
    };
    let (sextic, cubic, half) = (cube(6), cube(3), Rational::from((1, 2)));
    let (f, g) = (surface(4).convert::<S>(context), surface(5).convert::<S>(context));
    criterion.bench_function(&format!("split/{backend}"), |b| b.iter(|| black_box(&sextic).split(1, &half)));
    criterion.bench_function(&format!("product/{backend}"), |b| b.iter(|| black_box(&cubic).product(&cubic)));
    criterion.bench_function(&format!("spline-product/{backend}"), |b| b.iter(|| black_box(&f).product(&g)));
}

fn extraction(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pieces");
    group.sample_size(10);
    for side in [32, 128] {
        let spline = surface(side);
        group.throughput(Throughput::Elements(spline.piece_count() as u64));
        group.bench_function(format!("{side}x{side}"), |b| b.iter(|| black_box(&spline).pieces()));
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    algebra::<Double>(&mut criterion, "f64", &());
    algebra::<Ball>(&mut criterion, "ball", &());
    algebra::<Interval>(&mut criterion, "interval", &());
    algebra::<Mpfr>(&mut criterion, "mpfr:128", &128);
    algebra::<Exact>(&mut criterion, "exact", &());
    extraction(&mut criterion);
    criterion.final_summary();
}
