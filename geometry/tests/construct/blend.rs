//! A blend meets both surfaces with their tangent planes.

use verispline_geometry::construct::{self, CrossTangent, Rail, blend, composed, transformed};
use verispline_kernel::Rational;

use crate::sample::{assert_same, bezier, is_zero, point, polyline, square, twelfths, wavy, whole};

fn rails(tangent: &CrossTangent, is_rational: bool) -> [Rail; 2] {
    let surface = wavy(&[2, 1], 3, is_rational);
    let tilt = [[1, 0, 0], [0, 1, 0], [0, 1, 1]].map(|row| whole(row).to_vec());
    let other = transformed(&wavy(&[2, 1], 3, false), &tilt, &whole([0, -150, 20]), &()).unwrap();
    let curves = [bezier(&[[0, 2], [12, 4]]), bezier(&[[1, 9], [3, 10], [5, 9]])];
    [Rail::new(surface, curves[0].clone(), tangent.clone()), Rail::new(other, curves[1].clone(), tangent.clone())]
}

#[test]
fn normals_are_parallel_along_both_rails() {
    use CrossTangent::*;
    for (k, tangent) in
        [DomainNormal, Perpendicular, Toward, Guide(point([1, -5, 1])), Combination(point([1, -3]))].iter().enumerate()
    {
        let rails = rails(tangent, k == 0);
        let surface = blend(&rails[0], &rails[1], &()).unwrap();
        for (side, rail) in rails.iter().enumerate() {
            let border = surface.face(1, &side.into()).unwrap();
            assert_same(&border, &composed(&rail.surface, &rail.curve, &()).unwrap());
            let normal = composed(&construct::normal(&rail.surface, &()).unwrap(), &rail.curve, &()).unwrap();
            // The weight is constant across, so the control points next to the border give the cross derivative.
            let next =
                surface.components().iter().map(|each| each.derivative(1).unwrap().face(1, &side.into()).unwrap());
            let across = verispline_kernel::spline::Nurbs::from_homogeneous(next.collect(), None).unwrap();
            assert!(!is_zero(&across) && is_zero(&construct::dot(&across, &normal, &()).unwrap()), "{tangent:?}");
        }
    }
}

#[test]
fn a_normalised_tangent_has_its_length() {
    let [mut from, to] = rails(&CrossTangent::Combination(point([1, -3])), false);
    (from.normalize, from.scale) = (Some((1, 100_000).into()), Some(point([5])));
    let across = blend(&from, &to, &()).unwrap().derivative(1).unwrap();
    for step in 0..=37 {
        let length = square(&across.evaluate(&[(step, 37).into(), Rational::new()]).unwrap()).to_f64().sqrt();
        assert!((length / 5.0 - 1.0).abs() <= 1e-5, "{length}");
    }
}

#[test]
fn a_tangent_that_turns_along_the_rail_is_refused() {
    let [mut from, to] = rails(&CrossTangent::Toward, false);
    from.curve = bezier(&[[0, 2], [12, 2]]);
    from.tangent = CrossTangent::Combination(bezier(&[[12, -4], [12, 8]]));
    let error = blend(&from, &to, &()).unwrap_err();
    assert!(error.place == "from.tangent" && error.cause.contains("t = 0.333333"), "{error}");
    assert_eq!(composed(&from.surface, &from.curve, &()).unwrap().knots()[0].breakpoints(), twelfths([0, 6, 12]));
}

#[test]
fn a_rail_that_turns_back_at_a_knot_is_refused() {
    let floor = construct::cuboid(&whole([0, 0]), &whole([1, 1]), &()).unwrap();
    let rail = |surface: &_, points: &[[i32; 2]]| {
        Rail::new(Clone::clone(surface), polyline(points), CrossTangent::Guide(point([0, 1])))
    };
    let to = rail(&floor, &[[0, 11], [12, 11]]);
    assert!(blend(&rail(&floor, &[[0, 2], [6, 5], [9, 2]]), &to, &()).is_ok());
    for end in [[3, 5], [3, 2]] {
        let error = blend(&rail(&floor, &[[0, 2], [6, 2], end]), &to, &()).unwrap_err();
        assert!(error.place == "from.tangent" && error.cause.contains("t = 1, where the rail turns back"), "{error}");
    }
    // Here the surface is folded flat, so the rail reverses in space alone.
    let folded = construct::extruded(&polyline(&[[0, 0], [12, 0], [6, 0]]), &whole([0, 1]), &()).unwrap();
    let error = blend(&rail(&folded, &[[0, 2], [24, 2]]), &to, &()).unwrap_err();
    assert!(error.cause.contains("straight back at t = 1/2"), "{error}");
}
