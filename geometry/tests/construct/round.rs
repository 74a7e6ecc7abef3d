//! Turns by any angle, and round shapes about any axis.

use rug::Float;
use verispline_geometry::construct::{self, Rounded, Rounding, Turn};
use verispline_geometry::{Cone, Cylinder, Shape, Sphere, Torus};
use verispline_kernel::{Enclosure, Rational};

use crate::assert_lies_on;
use crate::sample::{point, square, whole};

fn turned(start: [i32; 3], axis: [i32; 3], turn: Turn) -> (Vec<Rational>, Rounded) {
    let arc = construct::revolved(&point(start), &whole([0; 3]), &whole(axis), &turn, &()).unwrap();
    (arc.spline.evaluate(&[arc.spline.domain()[0].hi().clone()]).unwrap(), arc)
}

#[test]
fn rational_turns_are_exact_and_follow_the_right_hand() {
    for (start, axis, turn, end) in [
        ([1, 0, 7], [0, 0, 3], Turn::Degrees(90.into()), [0, 1, 7]),
        ([1, 0, 7], [0, 0, 3], Turn::Degrees((-270).into()), [0, 1, 7]),
        ([3, 0, 0], [1, 1, 1], Turn::Degrees(180.into()), [-1, 2, 2]),
        ([3, 0, 0], [1, 1, 1], Turn::Degrees(240.into()), [0, 0, 3]),
        ([1, -1, 0], [1, 1, 1], Turn::Degrees(60.into()), [1, 0, -1]),
        ([5, 0, 0], [0, 0, 2], Turn::HalfTangent((-2).into()), [-3, -4, 0]),
    ] {
        let (found, arc) = turned(start, axis, turn);
        assert_eq!((found, arc.rounding), (whole(end).to_vec(), None));
    }
}

/// `(1, −1, 0)` turns about `(1, 1, 1)` towards `(1, 1, −2)/√3`.
#[test]
fn other_turns_stay_on_the_circle_and_end_within_their_bound() {
    for tenths in [1, 300, 900, 1351, 1799, 1801, 2700, 3599, -450, -2000] {
        let degrees = Rational::from((tenths, 10));
        let (end, arc) = turned([1, -1, 0], [1, 1, 1], Turn::Degrees(degrees.clone()));
        assert_eq!(arc.rounding, Some(Rounding::Angle));
        let mut swept = Float::new(200);
        let mut last = (Float::with_val(200, 1), Float::new(200));
        for step in 1..=16 {
            let at = arc.spline.evaluate(&[degrees.clone().abs() / 90 * step / 16]).unwrap();
            assert!(square(&at) == 2 && at.iter().sum::<Rational>() == 0 && (step < 16 || at == end));
            let cosine = Float::with_val(200, at[0].clone() - &at[1]) / 2u8;
            let sine = Float::with_val(200, 3).sqrt() * &at[2] / -2i32;
            let across = sine.clone() * &last.0 - cosine.clone() * &last.1;
            swept += across.atan2_u(&(cosine.clone() * &last.0 + sine.clone() * &last.1), 360);
            last = (cosine, sine);
        }
        assert!((swept - degrees).abs() < 1e-15, "{tenths}");
    }
}

#[test]
fn round_shapes_are_exact_where_the_axis_has_a_square_that_is_two_squares() {
    let center = || whole([1, -2, 3]);
    let sphere = Shape::Sphere(Sphere::new(center(), (7, 2).into()).unwrap());
    assert_lies_on(&construct::form(&sphere, None).unwrap().exact().unwrap(), &sphere.implicit().unwrap());
    // Among these squares are 18 = 3² + 3², 26 = 5² + 1², and some with large prime factors.
    for axis in [
        [0, 0, 1],
        [0, 0, -3],
        [2, -3, 6],
        [1, 1, 0],
        [1, -1, 4],
        [3, 4, -1],
        [600, 33, 800],
        [3, 5, 1000],
        [4, 1, 1000],
        [-12, 17, 0],
    ] {
        let axis = whole(axis);
        let is_two_squares = (0..1001).any(|p| (square(&axis) - Rational::from(p * p)).numer().is_perfect_square());
        let circle = construct::circle(&whole([0; 3]), &7.into(), Some(&axis), &()).unwrap();
        assert_eq!(circle.rounding.is_none(), is_two_squares, "{axis:?}");
        let [a, b] = [0, 1].map(|t| construct::point(&circle.spline.evaluate(&[t.into()]).unwrap(), &()).unwrap());
        let normal = construct::cross(&a, &b, &()).unwrap().points().unwrap().remove(0);
        assert!(normal.iter().zip(&axis).all(|(a, b)| a.cmp0() == b.cmp0()));
        for shape in [
            Torus::new(center(), axis.clone(), 5.into(), 2.into()).map(Shape::Torus),
            Cylinder::new(center(), axis.clone(), 2.into()).map(Shape::Cylinder),
            Cone::new(center(), axis.clone(), (2, 3).into()).map(Shape::Cone),
        ] {
            let shape = shape.unwrap();
            match construct::form(&shape, Some(&Enclosure::new(-1, 2))).unwrap().exact() {
                Ok(spline) => assert_lies_on(&spline, &shape.implicit().unwrap()),
                Err(_) => assert!(!is_two_squares),
            }
        }
    }
}

#[test]
fn about_other_axes_only_the_radius_is_rounded() {
    let circle = construct::circle(&whole([0; 3]), &7.into(), Some(&whole([1, 2, 3])), &()).unwrap();
    assert_eq!(circle.rounding, Some(Rounding::Radius));
    let points = [0, 3, 17].map(|fifths| circle.spline.evaluate(&[(fifths, 5).into()]).unwrap());
    for at in &points {
        assert!(
            square(at) == square(&points[0]) && at.iter().zip(1..).map(|(x, n)| x.clone() * n).sum::<Rational>() == 0
        );
        assert!((square(at) / 49u8 - 1u8).abs() < 2e-16);
    }
}
