//! A Boolean sum reproduces its faces, however they are given.

use verispline_geometry::construct::{self, boolean_sum, permuted, refined, reversed, tube_volume};

use crate::sample::{Spline, assert_same, bezier, square, twelfths, unit_circle, wavy, whole};

fn walls(solid: &Spline) -> Vec<Spline> {
    (0..2 * solid.parameters()).map(|k| solid.face(k / 2, &(k % 2).into()).unwrap()).collect()
}

#[test]
fn shuffled_faces_are_reproduced() {
    for (degrees, is_rational) in [(&[2, 3][..], true), (&[2, 1, 3], false), (&[1, 1, 1], true), (&[1, 2, 1, 1], false)]
    {
        let given = walls(&wavy(degrees, degrees.len().max(3), is_rational));
        let disguised = |(k, face): (usize, &Spline)| {
            let count = face.parameters();
            let turned = permuted(face, &(0..count).map(|axis| (axis + k) % count).collect::<Vec<_>>(), &()).unwrap();
            let finer = refined(&turned, 0, &twelfths([k as i32]), k % 2).unwrap();
            if k % 3 == 0 { finer } else { reversed(&finer, k % count, &()).unwrap() }
        };
        let others = given.iter().enumerate().skip(1).rev().map(disguised);
        let sum = boolean_sum(&[given[0].clone()].into_iter().chain(others).collect::<Vec<_>>(), &()).unwrap();
        walls(&sum).iter().zip(&given).for_each(|(a, b)| assert_same(a, b));
    }
}

#[test]
fn a_collapsed_side_is_matched_and_a_gap_is_named() {
    let sides = |end| [&[[0, 0], [0, 12]][..], &[[12, 0], [0, 0]], &[[12, 0], [12, 0]], &[[0, 12], end]].map(bezier);
    assert_eq!(boolean_sum(&sides([12, 0]), &()).unwrap().evaluate(&twelfths([6, 6])).unwrap(), twelfths([6, 3]));
    let cause = boolean_sum(&sides([12, 3]), &()).unwrap_err().cause;
    assert!(cause.contains("faces 3 and 2 do not meet") && cause.contains("2.50e-1"), "{cause}");
}

#[test]
fn faces_that_share_only_corners_are_refused() {
    let mut faces = walls(&construct::cuboid(&whole([0; 3]), &whole([1; 3]), &()).unwrap());
    let raised = refined(&faces[3], 0, &[], 1).unwrap();
    let mut points = raised.points().unwrap();
    points[2][1] += 1;
    faces[3] = Spline::new(raised.knots().to_vec(), &points, None).unwrap();
    assert!(boolean_sum(&faces, &()).unwrap_err().cause.contains("do not meet"));
}

#[test]
fn a_tube_is_filled() {
    let tube = construct::extruded(&unit_circle(), &whole([0, 0, 12]), &()).unwrap();
    let volume = tube_volume(&tube, 0, None, &()).unwrap();
    for (at, radius) in [([0, 5, 7], 1), ([12, 1, 7], 1), ([5, 0, 7], 1), ([2, 12, 7], 1)] {
        let point = volume.evaluate(&twelfths(at)).unwrap();
        assert_eq!((square(&point[..2]), &point[2]), (radius.into(), &7.into()));
    }
    assert!(square(&volume.evaluate(&twelfths([6, 6, 0])).unwrap()) < 0.25);
    assert!(tube_volume(&tube, 1, None, &()).unwrap_err().cause.contains("not closed"));
}
