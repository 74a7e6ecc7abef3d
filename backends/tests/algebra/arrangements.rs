//! Random systems whose answers follow from elementary geometry.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use verispline_kernel::solver::Piece;
use verispline_kernel::{Algebraic, Polynomial, Rational};

use crate::expression::parse;
use crate::plane::square_root;
use crate::shape::{Shape, cube, decide, same, shape};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 0, ..Config::default() }
}

/// The shape of a product of curves after a shear and a shift, in a box that holds all their crossings.
fn product(factors: impl Iterator<Item = String>, [shear, dx, dy]: [i32; 3]) -> Shape {
    let change = [format!("x+({shear}/4)y+({dx}/7)"), format!("y+({dy}/5)")].map(|text| parse(2, &text));
    let product = parse(2, &factors.map(|factor| format!("({factor})")).collect::<String>()).compose(2, &change);
    Shape::of(&decide(&Piece { equations: vec![product], inequalities: vec![] }, &cube(2, 100), &[]).unwrap())
}

/// A dense polynomial in three variables without constant and linear terms.
fn flat_at_origin(degree: u32, coefficients: &mut impl Iterator<Item = i32>) -> Polynomial {
    let mut polynomial = Polynomial::zero(3);
    for exponents in (0..125).map(|k| [k % 5, k / 5 % 5, k / 25]) {
        if (2..=degree).contains(&exponents.iter().sum::<u32>()) {
            polynomial.add_term(&exponents, coefficients.next().unwrap().into());
        }
    }
    polynomial
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn lines(lines in prop::collection::btree_set((-2..=2i32, -2..=2i32), 1..6), motion in [-4..=4, -9..=9, -9..=9]) {
        // y = ax + b, and the line x = 0, which meets them all.
        let mut crossings = BTreeMap::<(Rational, Rational), BTreeSet<Option<(i32, i32)>>>::new();
        for &(a, b) in &lines {
            crossings.entry((0.into(), b.into())).or_default().extend([None, Some((a, b))]);
            for &(c, d) in lines.iter().filter(|other| other.0 != a) {
                let x = Rational::from((d - b, a - c));
                crossings.entry((x.clone(), x * a + b)).or_default().insert(Some((a, b)));
            }
        }
        let mut degrees: Vec<usize> = crossings.values().map(|through| 2 * through.len()).collect();
        degrees.extend(vec![1; 2 * lines.len() + 2]);
        degrees.sort_unstable();
        let loops = degrees.iter().sum::<usize>() / 2 + 1 - degrees.len();
        let factors = lines.iter().map(|(a, b)| format!("({a})x+({b})-y")).chain(["x".to_owned()]);
        prop_assert_eq!(product(factors, motion), shape(1, &degrees, loops, crossings.len()));
    }

    #[test]
    fn a_circle_and_lines(
        square in 1..=9,
        levels in prop::collection::btree_set(-3..=3i32, 1..4),
        motion in [-4..=4, -9..=9, -9..=9],
    ) {
        let meetings = |level: &i32| [2, 1, 0][((level * level).cmp(&square) as i32 + 1) as usize];
        let nodes: usize = levels.iter().map(meetings).sum();
        let apart = levels.iter().filter(|level| meetings(level) == 0).count();
        let secants = levels.iter().filter(|level| meetings(level) == 2).count();
        let factors = levels.iter().map(|level| format!("y-({level})")).chain([format!("x^2+y^2-{square}")]);
        let degrees = [vec![1; 2 * levels.len()], vec![4; nodes]].concat();
        prop_assert_eq!(product(factors, motion), shape(1 + apart, &degrees, 1 + secants, nodes));
    }

    #[test]
    fn planted_irrational_points(factors in prop::array::uniform12(-9..=9)) {
        // Both vanish at (±√2, ±√3), and are tangent there.
        let linear = |k: usize| format!("(({})x+({})y+({}))", factors[k], factors[k + 1], 2 * factors[k + 2] + 1);
        let first = format!("{}(x^2-2)+{}(y^2-3)", linear(0), linear(3));
        let second = format!("{first}+{}(x^2-2)^2+{}(y^2-3)^2", linear(6), linear(9));
        let piece = Piece { equations: vec![parse(2, &first), parse(2, &second)], inequalities: vec![] };
        let set = decide(&piece, &cube(2, 2), &[]).unwrap();
        for (a, b) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let planted = [square_root(2, a), square_root(3, b)];
            prop_assert!(set.vertices.iter().any(|vertex| vertex.singular && same(&vertex.point, &planted)));
        }
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn planted_singular_points_in_space(coefficients in prop::collection::vec(-9..=9, 128)) {
        let mut coefficients = coefficients.into_iter();
        let shift = ["x-1/3", "y+1/2", "z-1/5"].map(|text| parse(3, text));
        let planted = [(1, 3), (-1, 2), (1, 5)].map(|value| Algebraic::from(Rational::from(value)));
        // The large quadratic terms make the surfaces' difference a saddle in their common tangent plane.
        for (degree, starts, branches) in [(3, &["z", "y", "y+z"][..], 0), (3, &["z", "z+40x^2-40y^2"], 4)] {
            let equation = |start: &&str| (&parse(3, start) + &flat_at_origin(degree, &mut coefficients)).compose(3, &shift);
            let piece = Piece { equations: starts.iter().map(equation).collect(), inequalities: vec![] };
            let set = decide(&piece, &cube(3, 1), &[]).unwrap();
            let index = set.vertices.iter().position(|vertex| same(&vertex.point, &planted)).unwrap();
            prop_assert!(set.vertices[index].singular);
            prop_assert_eq!(set.edges.iter().flat_map(|edge| edge.ends).filter(|&end| end == index).count(), branches);
        }
    }

    #[test]
    fn the_only_tangency_of_two_dense_surfaces(coefficients in prop::collection::vec(-999..=999, 32)) {
        let mut coefficients = coefficients.into_iter();
        let shift = ["x-1/3", "y+1/2", "z-1/5"].map(|text| parse(3, text));
        let [f, g] = [(); 2].map(|()| (&parse(3, "z") + &flat_at_origin(3, &mut coefficients)).compose(3, &shift));
        let minor = |(a, b)| &(&f.derivative(a) * &g.derivative(b)) - &(&f.derivative(b) * &g.derivative(a));
        let equations = [(0, 1), (0, 2), (1, 2)].map(minor).into_iter().chain([f.clone(), g.clone()]).collect();
        let set = decide(&Piece { equations, inequalities: vec![] }, &cube(3, 9), &[]).unwrap();
        let planted = [(1, 3), (-1, 2), (1, 5)].map(|value| Algebraic::from(Rational::from(value)));
        prop_assert!(set.vertices.len() == 1 && same(&set.vertices[0].point, &planted));
    }
}
