//! Topology is unchanged by exact rigid motions and by knot insertion.

use proptest::prelude::*;
use serde_json::json;
use verispline::shape::{Knots, Nurbs, Plane, Shape};
use verispline::{Enclosure, Function, Problem, Rational, Settings, Status, System, Topology};

use crate::harness::{counts, in_square, seeded, topology};

fn solved(problem: Problem) -> Topology {
    let answer = problem.run(&Settings::default()).unwrap();
    assert_eq!(answer.status, Status::Certified, "{:?}", answer.undecided);
    answer.summary.topology
}

fn bezier(degree: usize, points: &[Vec<Rational>]) -> Nurbs<Rational> {
    Nurbs::new(vec![Knots::bezier(degree).unwrap(); 2], points, None).unwrap()
}

fn refined(spline: Nurbs<Rational>, quarters: [i32; 2]) -> Nurbs<Rational> {
    (0..2).fold(spline, |spline, axis| spline.insert_knots(axis, &[(quarters[axis], 4).into()]).unwrap())
}

fn zeros(function: Nurbs<Rational>) -> Topology {
    let mut system = System::default();
    system.variables = vec!["u".into(), "v".into()];
    system.domain = vec![Enclosure::new(0, 1); 2];
    system.equations = vec![Function::Spline(function)];
    solved(Problem::Solve(system))
}

/// The image under the reflections in the planes through the origin with these normals: a rotation.
fn turned(point: [i32; 3], normals: [[i32; 3]; 2]) -> [Rational; 3] {
    normals.into_iter().fold(point.map(Rational::from), |point, normal| {
        let along: Rational = point.iter().zip(normal).map(|(x, n)| x.clone() * n).sum();
        let factor = along * 2 / normal.iter().map(|n| n * n).sum::<i32>();
        std::array::from_fn(|k| point[k].clone() - Rational::from(&factor * normal[k]))
    })
}

fn normal() -> impl Strategy<Value = [i32; 3]> {
    (-2..=2, -2..=2, 1..=2).prop_map(|(x, y, z)| [x, y, z])
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Small heights put many zeros on corners, edges and the new knot lines.
    #[test]
    fn a_graph_meets_its_floor_in_the_zeros_of_its_height(
        heights in prop::array::uniform9(-2..=2),
        normals in [normal(), normal()],
        shift in prop::array::uniform3(-9..=9),
        quarters in [1..=3, 1..=3],
    ) {
        let height = bezier(2, &heights.map(|height: i32| vec![height.into()]));
        let expected = zeros(height.clone());
        prop_assert_eq!(&zeros(refined(height, quarters)), &expected);

        let moved = |point: [i32; 3]| turned(std::array::from_fn(|k| point[k] + shift[k]), normals);
        let net: Vec<_> = (0..9).zip(heights).map(|(k, height)| moved([k / 3, k % 3, height]).to_vec()).collect();
        let square = bezier(1, &[[-1, -1, 0], [-1, 3, 0], [3, -1, 0], [3, 3, 0]].map(|corner| moved(corner).to_vec()));
        let plane = Plane::new(moved([0, 0, 0]), turned([0, 0, 1], normals)).unwrap();
        for (a, b) in [(refined(bezier(2, &net), quarters), Shape::Plane(plane)), (bezier(2, &net), Shape::Spline(square))] {
            prop_assert_eq!(&solved(Problem::Intersect { a: Shape::Spline(a), b }), &expected);
        }
    }

    #[test]
    fn a_turned_and_shifted_figure_eight_stays_one(m in 1..6, n in 0..6, [right, up] in [-3..=3, -3..=3]) {
        let (cosine, sine) = (format!("({}/{})", m * m - n * n, m * m + n * n), format!("({}/{})", 2 * m * n, m * m + n * n));
        let (u, v) = (format!("({cosine}x - {sine}y + ({right}/5))"), format!("({sine}x + {cosine}y + ({up}/5))"));
        let found = topology(&in_square(2, json!([format!("({u}^2 + {v}^2)^2 = {u}^2 - {v}^2")])));
        prop_assert_eq!(counts(found), ([1, 0, 2, 0], vec![4]));
    }
}
