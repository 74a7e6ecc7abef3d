//! Holds an answer against the shapes' own equations.

use std::array::from_fn;

use nalgebra::Vector3;
use verispline_geometry::{Answer, Circle, Summary};
use verispline_kernel::solver::Count;
use verispline_kernel::{Enclosure, Rational};

use crate::scene::Scene;

/// The topology of each case, read off its picture.
pub fn summary_of(case: &str) -> Summary {
    let (dimension, components, loops, junctions, singular, circles) = match case {
        "apart" | "sphere-in-tube" | "torus-in-sphere" => (-1, 0, 0, vec![], Count::Finite(0), 0),
        "touch-outside" | "touch-in-tube" | "touch-around" => (0, 1, 0, vec![], Count::Finite(1), 0),
        "one-loop" => (1, 1, 1, vec![], Count::Finite(0), 0),
        "loops-around-axis" | "loops-around-tube" => (1, 2, 2, vec![], Count::Finite(0), 0),
        "figure-eight" => (1, 1, 2, vec![4], Count::Finite(1), 0),
        "profile-circles" | "cross-section-circles" => (1, 2, 2, vec![], Count::Finite(0), 2),
        "villarceau-circles" => (1, 1, 3, vec![4, 4], Count::Finite(2), 2),
        "tangent-profile-circle" | "tangent-cross-section-circle" => (1, 1, 1, vec![], Count::Infinite, 1),
        _ => panic!("{case} is no case"),
    };
    let mut summary = Summary::default();
    summary.circles = Some(circles);
    let topology = &mut summary.topology;
    (topology.dimension, topology.components, topology.loops) = (Some(dimension), Some(components), Some(loops));
    (topology.points, topology.ends) = (Some(usize::from(dimension == 0)), Some(0));
    (topology.junctions, topology.singular) = (Some(junctions), Some(singular));
    summary
}

/// Every entry that `found` has is the true one.
pub fn entries_are_true(found: &Summary, truth: &Summary) {
    macro_rules! check {
        ($($($field:ident).+),+) => { $(assert!(found.$($field).+.is_none() || found.$($field).+ == truth.$($field).+, "{found:?}");)+ };
    }
    check!(circles, topology.dimension, topology.components, topology.points, topology.loops, topology.ends);
    check!(topology.junctions, topology.singular);
}

fn cross(a: &[Enclosure], b: &[Enclosure]) -> [Enclosure; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| &(&a[i] * &b[j]) - &(&a[j] * &b[i]))
}

/// Boxes around five points of a circle; a circle with five points on a torus or a sphere lies on it.
fn points_of(circle: &Circle) -> Vec<Vec<Enclosure>> {
    let square = |vector: &[Enclosure]| vector.iter().fold(Enclosure::point(0), |sum, entry| &sum + &entry.power(2));
    assert!(square(&circle.normal).contains(&1.into()));
    let on_circle = |guide: [i32; 3]| {
        let direction = cross(&circle.normal, &guide.map(Enclosure::point));
        let length_squared = square(&direction);
        let inverse_root = |value: &Rational| rug::Float::with_val(400, value).recip_sqrt().to_rational().unwrap();
        let slack = Enclosure::new(1 - (Rational::from(1) >> 390u32), 1 + (Rational::from(1) >> 390u32));
        let scale = &Enclosure::new(inverse_root(length_squared.lo()), inverse_root(length_squared.hi())) * &slack;
        (0..3).map(|k| &circle.center[k] + &(&(&direction[k] * &scale) * &circle.radius)).collect()
    };
    [[97, 1, 13], [5, -89, 7], [3, 11, 83], [-71, 67, 2], [-53, -59, -61]].map(on_circle).into()
}

/// The boxes of points and circles are narrow and disjoint, and both equations can vanish in them.
pub fn marks(scene: &Scene, answer: &Answer, tolerance: &Rational) {
    let topology = &answer.summary.topology;
    assert_eq!(Some(answer.starts.len()), topology.components);
    assert_eq!(Some(answer.points.len()), topology.points);
    assert_eq!(Some(answer.vertices.iter().map(|vertex| vertex.branches).collect()), topology.junctions);
    assert_eq!(Some(answer.circles.len()), answer.summary.circles);

    let equations = [scene.torus.implicit(), scene.sphere.implicit()];
    let tangent: Vec<_> = answer.points.iter().chain(&answer.vertices).map(|point| point.bounds.clone()).collect();
    let on_circles: Vec<_> = answer.circles.iter().flat_map(points_of).collect();
    for bounds in answer.starts.iter().chain(&tangent).chain(&on_circles) {
        assert!(equations.iter().all(|equation| equation.range(bounds).contains(&0.into())), "{bounds:?}");
    }
    for bounds in &tangent {
        let [a, b] = equations.each_ref().map(|equation| [0, 1, 2].map(|k| equation.derivative(k).range(bounds)));
        assert!(cross(&a, &b).iter().all(|entry| entry.contains(&0.into())), "not tangent in {bounds:?}");
    }
    for boxes in [&answer.starts, &tangent] {
        assert!(boxes.iter().flatten().all(|side| side.width() <= side.least_magnitude().max(1.into()) * tolerance));
        assert!(boxes.windows(2).all(|two| (0..3).any(|k| !two[0][k].meets(&two[1][k]))));
    }
}

fn vector(exact: &[Rational; 3]) -> Vector3<f64> {
    exact.each_ref().map(Rational::to_f64).into()
}

/// Paths lie on both surfaces and in their boxes, and the boxes hold points found by trigonometry.
pub fn curves(scene: &Scene, answer: &Answer) {
    let (torus, sphere) = (&scene.torus, &scene.sphere);
    let [major, minor, radius] = [torus.major(), torus.minor(), sphere.radius()].map(Rational::to_f64);
    let (origin, center, up) = (vector(torus.center()), vector(sphere.center()), vector(torus.axis()).normalize());
    let slack = 1e-9 * major + 1e-14 * origin.amax();
    let boxes: Vec<Vec<[[f64; 2]; 3]>> = (answer.branches.iter())
        .map(|branch| branch.enclosure.iter().map(|bounds| from_fn(|k| bounds[k].to_doubles())).collect())
        .collect();
    let holds = |bounds: &[[f64; 2]; 3], point: &[f64], slack: f64| {
        (0..3).all(|k| bounds[k][0] - slack <= point[k] && point[k] <= bounds[k][1] + slack)
    };
    assert_eq!(answer.branches.is_empty(), answer.summary.topology.dimension < Some(1));
    for (branch, boxes) in answer.branches.iter().zip(&boxes) {
        assert_eq!(branch.closed, answer.case != Some("villarceau-circles"));
        assert!(!branch.closed || branch.path.first() == branch.path.last());
        let path: Vec<_> = branch.path.iter().map(|point| Vector3::from_column_slice(point)).collect();
        let extent = path.iter().map(|point| (point - path[0]).norm()).fold(0.0, f64::max);
        assert!(path.windows(2).all(|two| (two[1] - two[0]).norm() <= 0.3 * extent + slack), "a jump in {path:?}");
        assert!(boxes.iter().flatten().all(|[lo, hi]| hi - lo <= extent + 100.0 * slack), "a loose box");
        for point in &path {
            let offset = point - origin;
            assert!(((point - center).norm() - radius).abs() < slack);
            assert!(((offset.cross(&up).norm() - major).hypot(offset.dot(&up)) - minor).abs() < slack);
            assert!(boxes.iter().any(|bounds| holds(bounds, point.as_slice(), 0.0)));
        }
    }

    let offset = vector(&from_fn(|k| Rational::from(&sphere.center()[k] - &torus.center()[k])));
    let first = up.cross(&Vector3::new(97.0, 1.0, 13.0)).normalize();
    for angle in (0..1000).map(f64::from) {
        let out = first * angle.cos() + up.cross(&first) * angle.sin();
        let to_center = offset - out * major;
        let (x, y) = (to_center.dot(&out), to_center.dot(&up));
        let cos = (to_center.norm_squared() + minor * minor - radius * radius) / (2.0 * minor * x.hypot(y));
        for turn in [cos.acos(), -cos.acos()].into_iter().filter(|_| cos.abs() < 0.999 && x.hypot(y) > 1e-3 * minor) {
            let (sin, cos) = (y.atan2(x) + turn).sin_cos();
            let point = origin + out * (major + minor * cos) + up * minor * sin;
            assert!(boxes.iter().flatten().any(|bounds| holds(bounds, point.as_slice(), slack)), "{point} is missed");
        }
    }
}
