//! Random splines, and their values by the textbook recursion.

use std::iter::repeat_n;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() }
}

/// Clamped, unclamped or periodic knots on `[0, 6]`, of degree 0 to 3, with any legal multiplicities.
fn knots() -> impl Strategy<Value = Knots> {
    let inner = prop::collection::btree_map(1..6, 0usize..12, 0..3);
    (0usize..4, 0..3, inner, [0usize..12, 0usize..12], [0usize..12, 0usize..12]).prop_map(
        |(p, kind, inner, ends, dead)| {
            let inner = inner.into_iter().flat_map(|(knot, repeats)| repeat_n(knot, 1 + repeats % (p + 1)));
            let [first, last] = ends.map(|repeats| if kind == 0 { p + 1 } else { 1 + repeats % (p + 1) });
            let from_start = repeat_n(0, first).chain(inner);
            if kind == 2 {
                return Knots::periodic(p, from_start.chain([6])).unwrap();
            }
            // Extra outer knots give basis functions that vanish on the whole domain.
            let outer =
                |repeats: usize, dead: usize| (p + 1 - repeats + if kind == 0 { 0 } else { dead % repeats }) as i32;
            let values = (-outer(first, dead[0])..0).chain(from_start).chain(repeat_n(6, last));
            Knots::new(p, values.chain(7..7 + outer(last, dead[1]))).unwrap()
        },
    )
}

fn fractions(numerators: std::ops::Range<i32>, count: usize) -> impl Strategy<Value = Vec<Rational>> {
    prop::collection::vec((numerators, 1..4).prop_map(Rational::from), count)
}

pub fn spline(parameters: usize) -> impl Strategy<Value = BSpline<Rational>> {
    prop::collection::vec(knots(), parameters).prop_flat_map(|knots| {
        let count = knots.iter().map(Knots::count).product();
        fractions(-20..20, count).prop_map(move |values| BSpline::new(knots.clone(), values).unwrap())
    })
}

/// A map into the plane, rational or not.
pub fn nurbs(parameters: usize) -> impl Strategy<Value = Nurbs<Rational>> {
    prop::collection::vec(knots(), parameters).prop_flat_map(|knots| {
        let count = knots.iter().map(Knots::count).product();
        let weights = prop::option::weighted(0.8, fractions(1..5, count));
        (prop::collection::vec(fractions(-9..9, 2), count), weights)
            .prop_map(move |(points, weights)| Nurbs::new(knots.clone(), &points, weights.as_deref()).unwrap())
    })
}

/// A point of `[0, 6)ⁿ`, often on a knot.
pub fn point(parameters: usize) -> impl Strategy<Value = Vec<Rational>> {
    prop::collection::vec((0..18).prop_map(|thirds| Rational::from((thirds, 3))), parameters)
}

/// Derivative number `order` of basis function `i`, by Cox and de Boor, continuous from the right.
fn basis(t: &[Rational], i: usize, degree: usize, order: usize, x: &Rational) -> Rational {
    if degree == 0 {
        return Rational::from(u8::from(order == 0 && t[i] <= *x && *x < t[i + 1]));
    }
    let term = |i: usize, value: Rational, slope: i32| {
        let width = Rational::from(&t[i + degree] - &t[i]);
        let factor = if order == 0 { value } else { Rational::from(degree) * slope };
        if width == 0 { width } else { factor / width * basis(t, i, degree - 1, order.saturating_sub(1), x) }
    };
    term(i, x.clone() - &t[i], 1) + term(i + 1, t[i + degree + 1].clone() - x, -1)
}

/// The value, or the partial derivative along one axis.
pub fn reference(spline: &BSpline<Rational>, point: &[Rational], along: Option<usize>) -> Rational {
    let mut terms = vec![(0, Rational::from(1))];
    for (axis, (knots, x)) in spline.knots().iter().zip(point).enumerate() {
        let (t, p, count) = (knots.values(), knots.degree(), knots.count());
        let values = (0..t.len() - p - 1).map(|i| (i, basis(t, i, p, usize::from(along == Some(axis)), x)));
        let values: Vec<_> = values.filter(|(_, value)| *value != 0).collect();
        terms = (terms.iter())
            .flat_map(|(flat, weight)| values.iter().map(move |(i, b)| (flat * count + i % count, weight.clone() * b)))
            .collect();
    }
    terms.into_iter().map(|(flat, weight)| weight * &spline.coefficients()[flat]).sum()
}
