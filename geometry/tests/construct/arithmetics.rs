//! In a rounding arithmetic, a construction encloses the exact one, or says what it cannot tell.

use verispline_backends::{Ball, Mpfr};
use verispline_geometry::Torn;
use verispline_geometry::construct::{self as make, Built, CrossTangent, Rail, Turn};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Rational, Scalar};

use crate::sample::{Spline, bezier, polyline, twelfths, unit_circle, wavy, whole};

/// Every construction, on operands that are rounded wherever that is allowed.
fn all<S: Scalar>(cx: &S::Context) -> Vec<Built<S>> {
    let number = |twelfths: i32| S::from_rational(&(twelfths, 12).into(), cx);
    let [a, b, c] = [[1, 2, 4], [8, -5, 7], [10, 11, -1]].map(|point| point.map(number));
    let rounded = |spline: &Spline| {
        let sevenths = make::product(spline, &make::point(&[(1, 7).into()], &()).unwrap(), &()).unwrap();
        sevenths.convert::<S>(cx)
    };
    let [curve, other, surface] =
        [wavy(&[2], 3, true), wavy(&[3], 3, false), wavy(&[2, 2], 3, false)].each_ref().map(rounded);
    let walls = |k: usize| wavy(&[2, 3], 3, true).face(k / 2, &(k % 2).into()).unwrap().convert::<S>(cx);
    let tube = make::extruded(&unit_circle(), &whole([0, 0, 2]), &()).unwrap().convert::<S>(cx);
    let lifted = make::sum(&surface, &make::point(&[0, -600, 70].map(number), cx).unwrap(), cx).unwrap();
    let blend = |tangent: CrossTangent<S>| {
        let rail = |surface: &Nurbs<S>| Rail::new(surface.clone(), bezier(&[[0, 2], [12, 4]]), tangent.clone());
        make::blend(&rail(&surface), &rail(&lifted), cx)
    };
    let mut torn =
        Torn::new(&surface, &[bezier(&[[0, 0], [12, 2], [9, 12]]), polyline(&[[0, 7], [5, 12]])], cx).unwrap();
    torn.shift([1, 1], &twelfths([1, 11]), &a).unwrap();
    torn.shift([2, 1], &twelfths([11, 1]), &b).unwrap();
    torn.crease(&[1]).unwrap();
    vec![
        make::arc([&a, &b, &c], cx),
        make::conic([&a, &b, &c], &number(8), cx),
        make::ellipse(&a, [&b, &c], cx),
        make::circle(&a, &number(5), Some(&whole([1, 1, 4])), cx).and_then(|circle| circle.exact()),
        make::cuboid(&a, &b, cx),
        make::extruded(&curve, &a, cx),
        make::revolved(&curve, &a, &whole([1, 2, 3]), &Turn::Degrees(200.into()), cx).map(|turned| turned.spline),
        make::ruled(&curve, &other, cx),
        make::swept(&other, &curve, &[other.clone(), curve.clone(), other.clone()], cx),
        make::hermite([&curve, &other], [&other, &make::point(&a, cx).unwrap()], cx),
        make::interpolated(&[curve.clone(), other.clone(), curve.clone()], &twelfths([0, 5, 12]), 2, cx),
        make::transformed(&curve, &[a.to_vec(), b.to_vec()], &c[..2], cx),
        make::reversed(&make::permuted(&surface, &[1, 0], cx).unwrap(), 1, cx),
        make::composed(&surface, &bezier(&[[4, 0], [4, 12], [12, 3]]), cx),
        make::cross(&curve, &other, cx),
        make::dot(&curve, &other, cx),
        make::derivative(&curve, 0, cx),
        make::normal(&surface, cx),
        make::curvature_vector(&curve, cx),
        make::gaussian_curvature(&rounded(&wavy(&[1, 2], 3, false)), cx),
        make::boolean_sum(&[0, 3, 1, 2].map(walls), cx),
        make::tube_volume(&tube, 0, Some(&twelfths([7, 20, 35])), cx),
        blend(CrossTangent::Toward),
        blend(CrossTangent::Perpendicular),
        blend(CrossTangent::DomainNormal),
        torn.refined(0, &twelfths([4]), 1).and_then(|torn| torn.isocurve(1, &(2, 3).into())).map(|iso| iso.spline),
    ]
}

fn assert_encloses<S: Scalar>(exact: &[Built], context: &S::Context, width: f64) {
    for (index, (exact, found)) in exact.iter().zip(all::<S>(context)).enumerate() {
        let (exact, found) = (exact.as_ref().unwrap(), found.unwrap_or_else(|error| panic!("{index}: {error}")));
        for step in 0..=7 {
            let sides = exact.domain().into_iter().zip([step, 7 - step, step * 3 % 8]);
            let at: Vec<Rational> = sides.map(|(side, k)| side.width() * k / 7 + side.lo()).collect();
            for (exact, found) in exact.evaluate(&at).unwrap().iter().zip(found.evaluate(&at).unwrap()) {
                let found = found.enclosure().unwrap();
                assert!(found.contains(exact), "{index} at {at:?}");
                assert!(found.width() < width * exact.to_f64().abs().max(1.0), "{index}: {:e}", found.width().to_f64());
            }
        }
    }
}

#[test]
fn results_enclose_the_exact_ones() {
    let exact = all::<Rational>(&());
    assert_encloses::<Ball>(&exact, &(), 1e-6);
    assert_encloses::<Mpfr>(&exact, &200, 1e-50);
}

#[test]
fn an_unknown_equality_is_named() {
    let sides = |middle: [i32; 2], corner: [i32; 2]| {
        [&[[0, 0], middle, [0, 12]][..], &[[0, 0], [12, 0]], &[[12, 0], corner], &[[0, 12], corner]]
            .map(|points| bezier(points).convert::<Ball>(&()))
    };
    assert!(make::boolean_sum(&sides([1, 5], [12, 12]), &()).is_ok());
    let error = make::boolean_sum(&sides([0, 6], [12, 13]), &()).unwrap_err();
    assert!(error.cause.contains("cannot tell whether face 2 meets"), "{error}");
}
