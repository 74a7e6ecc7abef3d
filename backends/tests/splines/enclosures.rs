//! Every rigorous arithmetic encloses the exact one through chains of spline operations.

use proptest::prelude::*;
use verispline_backends::{Ball, Double, Interval, Mpfr};
use verispline_kernel::spline::{BSpline, Bernstein, SplineError};
use verispline_kernel::{Enclosure, Rational, Scalar};

use crate::samples::{nurbs, point, seeded, spline};

/// An operation, an axis, and a place in the unit interval.
type Step = (u8, usize, Rational);

fn steps() -> impl Strategy<Value = Vec<Step>> {
    prop::collection::vec((0u8..8, 0usize..2, (1..10).prop_map(|tenths| Rational::from((tenths, 10)))), 16)
}

/// About 1, 1e300, 1e-320, 1e154 and 1e-160 (whose squares leave the range), and past both ends of the doubles.
fn scale() -> impl Strategy<Value = Rational> {
    prop::sample::select(vec![0, 0, 997, 1019, -1063, 511, -531, 1100, -1100]).prop_map(|k: i32| Rational::from(1) << k)
}

/// Every coefficient met on the way. Degrees are kept low, so that the exact run stays quick.
fn chain<S: Scalar>(mut f: BSpline<S>, g: &BSpline<S>, steps: &[Step]) -> Result<Vec<S>, SplineError> {
    let mut seen = Vec::new();
    for (operation, axis, share) in steps {
        let (axis, domain) = (*axis, f.domain());
        let at = domain[axis].width() * share + domain[axis].lo();
        let is_small = f.coefficients().len() < 60;
        f = match operation {
            0 if is_small => f.product(&g.restrict(&domain)?)?,
            1 if is_small => f.raise_degree(axis, 1)?,
            2 => f.difference(&g.restrict(&domain)?)?,
            3 => f.derivative(axis)?,
            4 if f.knots()[axis].multiplicity(&at) == 0 => f.insert_knots(axis, &[at])?,
            _ => f.split(axis, &at)?[usize::from(operation % 2)].clone(),
        };
        seen.extend_from_slice(f.coefficients());
    }
    let mut piece: Bernstein<S> = f.piece(0)?.polynomial.product(&g.pieces()[0].polynomial)?;
    for (operation, axis, share) in steps {
        piece = piece.split(*axis, share)?[usize::from(operation % 2)].clone();
    }
    seen.push(piece.restrict(&[Enclosure::new((1, 3), 2), Enclosure::new(-1, 0)])?.evaluate(&[1.into(), 3.into()])?);
    seen.extend(piece.into_coefficients());
    Ok(seen)
}

fn assert_encloses<S: Scalar>(values: &[S], exact: &[Rational]) {
    assert_eq!(values.len(), exact.len());
    for (value, exact) in values.iter().zip(exact) {
        assert!(value.enclosure().is_none_or(|enclosure| enclosure.contains(exact)), "{value:?} misses {exact}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn chains_enclose_the_exact_coefficients(f in spline(2), g in spline(2), a in scale(), b in scale(), steps in steps()) {
        let (f, g) = (f.scaled(&a), g.scaled(&b));
        let exact = chain(f.clone(), &g, &steps)?;
        assert_encloses(&chain::<Ball>(f.convert(&()), &g.convert(&()), &steps)?, &exact);
        assert_encloses(&chain::<Interval>(f.convert(&()), &g.convert(&()), &steps)?, &exact);
        assert_encloses(&chain::<Mpfr>(f.convert(&8), &g.convert(&8), &steps)?, &exact);
        assert_encloses(&chain::<Mpfr>(f.convert(&128), &g.convert(&128), &steps)?, &exact);
    }

    #[test]
    fn rational_derivatives_are_enclosed_tightly(f in nurbs(2), x in point(2)) {
        let exact = f.derivative(1)?.evaluate(&x)?;
        let balls = f.convert::<Ball>(&()).derivative(1)?.evaluate(&x)?;
        let precise = f.convert::<Mpfr>(&200).derivative(1)?.evaluate(&x)?;
        let doubles = f.convert::<Double>(&()).derivative(1)?.evaluate(&x)?;
        assert_encloses(&balls, &exact);
        assert_encloses(&precise, &exact);
        for k in 0..2 {
            assert!(balls[k].radius() < 1e-9 && precise[k].enclosure().unwrap().width() < 1e-50);
            assert!((doubles[k].0 - exact[k].to_f64()).abs() < 1e-9);
        }
    }
}
