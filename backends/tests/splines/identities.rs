//! Each exact operation gives the function that it should.

use proptest::prelude::*;
use verispline_kernel::spline::{BSpline, Bernstein, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::samples::{nurbs, point, reference, seeded, spline};

fn value(spline: &BSpline<Rational>, point: &[Rational]) -> Rational {
    reference(spline, point, None)
}

fn euclidean(nurbs: &Nurbs<Rational>, point: &[Rational]) -> Vec<Rational> {
    let weight = nurbs.weight().map_or(Rational::from(1), |weight| value(weight, point));
    nurbs.components().iter().map(|component| value(component, point) / &weight).collect()
}

fn polynomial() -> impl Strategy<Value = Polynomial> {
    prop::collection::vec(([0u32..5, 0u32..3, 0u32..2], -9..9, 1..5), 0..8).prop_map(|terms| {
        let mut polynomial = Polynomial::zero(3);
        terms.into_iter().for_each(|(exponents, n, d)| polynomial.add_term(&exponents, Rational::from((n, d))));
        polynomial
    })
}

fn region() -> impl Strategy<Value = Vec<Enclosure>> {
    prop::collection::vec((-4..4, 1..5, 1..4).prop_map(|(lo, width, d)| Enclosure::new((lo, d), (lo + width, d))), 3)
}

fn stretched(point: &[Rational], region: &[Enclosure]) -> Vec<Rational> {
    point.iter().zip(region).map(|(t, range)| range.width() * t + range.lo()).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn values_derivatives_and_faces_agree_with_cox_de_boor(f in spline(2), x in point(2), axis in 0usize..2) {
        assert_eq!(f.evaluate(&x)?, value(&f, &x));
        assert_eq!(value(&f.derivative(axis)?, &x), reference(&f, &x, Some(axis)));
        assert_eq!(value(&f.face(axis, &x[axis])?, &[x[1 - axis].clone()]), value(&f, &x));
    }

    #[test]
    fn changes_of_basis_keep_the_function(f in spline(2), x in point(2), new in point(2), by in 0usize..4) {
        let expected = value(&f, &x);
        let raised = f.raise_degree(1, by)?;
        assert_eq!((raised.degrees()[1], value(&raised, &x)), (f.degrees()[1] + by, expected.clone()));
        assert_eq!(value(&f.clamped(), &x), expected);
        assert!(f.clamped().knots().iter().all(|knots| knots.is_clamped()));

        let (knots, before) = (&f.knots()[0], f.knots()[0].multiplicity(&new[0]));
        let inserted = f.insert_knots(0, &new[..1]);
        assert_eq!(inserted.is_ok(), before <= knots.degree());
        if let Ok(inserted) = inserted {
            assert_eq!(inserted.knots()[0].multiplicity(&new[0]), before + 1);
            assert_eq!(inserted.knots()[0].is_periodic(), knots.is_periodic());
            assert_eq!(value(&inserted, &x), expected);
        }
        if new[1] != 0 {
            assert_eq!(value(&f.split(1, &new[1])?[usize::from(x[1] >= new[1])], &x), expected);
        }
        let around: Vec<_> = x.iter().map(|x| Enclosure::new(x.clone() / 2, (x.clone() + 6) / 2)).collect();
        let part = f.restrict(&around)?;
        assert_eq!((part.domain(), value(&part, &x)), (around, expected));
    }

    #[test]
    fn pieces_are_the_spline_and_their_coefficients_its_blossoms(f in spline(2)) {
        let pieces = f.pieces();
        assert_eq!(pieces.len(), f.piece_count());
        let inside = [Rational::from((2, 7)), Rational::from((3, 5))];
        for (index, piece) in pieces.iter().enumerate() {
            assert_eq!(piece.polynomial.evaluate(&inside)?, value(&f, &stretched(&inside, &piece.domain)));
            let power_form = Nurbs::from(f.clone()).polynomials(index)?;
            assert_eq!(power_form[0].evaluate(&inside), value(&f, &stretched(&inside, &piece.domain)));
            let single = f.piece(index)?;
            assert_eq!((&single.domain, &single.polynomial), (&piece.domain, &piece.polynomial));
            let [p, q] = f.degrees()[..] else { unreachable!() };
            let ends = |axis: usize, degree, upper| {
                let range = &piece.domain[axis];
                (0..degree).map(|k| if k < upper { range.hi() } else { range.lo() }.clone()).collect()
            };
            let blossom = f.blossom(index, &[ends(0, p, p / 2), ends(1, q, q / 2)])?;
            assert_eq!(blossom, piece.polynomial.coefficients()[p / 2 * (q + 1) + q / 2]);
        }
    }

    #[test]
    fn sums_and_products_are_pointwise((f, g, x) in (0usize..3).prop_flat_map(|n| (spline(n), spline(n), point(n)))) {
        assert_eq!(value(&f.sum(&g)?, &x), value(&f, &x) + value(&g, &x));
        assert_eq!(value(&f.difference(&g)?, &x), value(&f, &x) - value(&g, &x));
        assert_eq!(value(&f.product(&g)?, &x), value(&f, &x) * value(&g, &x));
    }

    #[test]
    fn sliding_windows_agree_with_bezier_products((f, g) in (1usize..3).prop_flat_map(|n| (spline(n), spline(n)))) {
        for piece in f.product(&g)?.pieces() {
            let (a, b) = (f.restrict(&piece.domain)?.piece(0)?, g.restrict(&piece.domain)?.piece(0)?);
            assert_eq!(piece.polynomial, a.polynomial.product(&b.polynomial)?);
        }
    }

    #[test]
    fn rational_maps_follow_the_rules_for_fractions(f in nurbs(1), g in nurbs(1), x in point(1)) {
        let (a, b) = (euclidean(&f, &x), euclidean(&g, &x));
        assert_eq!(f.evaluate(&x)?, a);
        let (difference, product, derivative) = (f.difference(&g)?, f.product(&g)?, f.derivative(0)?);
        let (w, slope) = f.weight().map_or((1.into(), 0.into()), |w| (value(w, &x), reference(w, &x, Some(0))));
        for k in 0..2 {
            assert_eq!(euclidean(&difference, &x)[k], a[k].clone() - &b[k]);
            assert_eq!(euclidean(&product, &x)[k], a[k].clone() * &b[k]);
            let expected = (reference(&f.components()[k], &x, Some(0)) - a[k].clone() * &slope) / &w;
            assert_eq!(euclidean(&derivative, &x)[k], expected);
        }
        for derived in [difference, product, derivative, f.raise_degree(0, 2)?] {
            assert!(derived.weight().is_none_or(|weight| weight.coefficients().iter().all(|w| *w > 0)));
        }
        assert_eq!(euclidean(&f.split(0, &(7, 2).into())?[usize::from(x[0] > 3.5)], &x), a);
    }

    #[test]
    fn patches_are_the_rational_map(f in nurbs(2)) {
        let inside = [Rational::from((1, 4)), Rational::from((2, 3))];
        for (index, patch) in f.pieces().into_iter().enumerate() {
            let weight = patch.weight.as_ref().map_or(Ok(1.into()), |weight| weight.evaluate(&inside))?;
            let point: Vec<_> = patch.components.iter().map(|a| a.evaluate(&inside).unwrap() / &weight).collect();
            assert_eq!(point, euclidean(&f, &stretched(&inside, &patch.domain)));
            let power_form = f.polynomials(index)?;
            assert_eq!(power_form[0].evaluate(&inside), point[0].clone() * &weight);
            let single = f.piece(index)?;
            assert_eq!((single.domain, single.components, single.weight), (patch.domain, patch.components, patch.weight));
        }
    }

    #[test]
    fn bernstein_algebra_agrees_with_the_power_basis(
        p in polynomial(), q in polynomial(), outer in region(), inner in region(), t in point(3), axis in 0usize..3,
    ) {
        let (f, g) = (Bernstein::from_polynomial(&p, &outer)?, Bernstein::from_polynomial(&q, &outer)?);
        let x = stretched(&t, &outer);
        assert_eq!(f.evaluate(&t)?, p.evaluate(&x));
        let diagonal: Vec<_> = f.degrees().iter().zip(&t).map(|(&degree, t)| vec![t.clone(); degree]).collect();
        assert_eq!(f.blossom(&diagonal)?, p.evaluate(&x));
        assert_eq!(f.raise_degree(axis, 3)?.to_polynomial(&outer)?, p);
        assert_eq!(f.difference(&g)?.to_polynomial(&outer)?, &p - &q);
        assert_eq!(f.product(&g)?.to_polynomial(&outer)?, &p * &q);
        assert_eq!(f.derivative(axis)?.to_polynomial(&outer)?, p.derivative(axis).scaled(&outer[axis].width()));
        assert_eq!(f.restrict(&inner)?.evaluate(&t)?, p.evaluate(&stretched(&stretched(&t, &inner), &outer)));
        assert_eq!(f.face(2, &t[2])?.face(0, &t[0])?.face(0, &t[1])?.coefficients(), [p.evaluate(&x)]);
    }
}
