//! Systems in three and more variables.

use verispline_kernel::solver::Piece;
use verispline_kernel::{Rational, Reason, Side};

use crate::expression::parse;
use crate::plane::{classic_curves, square_root};
use crate::shape::{Shape, cube, decide, piece, same, shape, solve};

#[test]
fn points() {
    for (text, expected) in [
        ("x^2-2; y^2-3; z^2-2", shape(8, &[0; 8], 0, 0)),
        ("x^2-4; y^2-5; z^2-2", shape(0, &[], 0, 0)),
        ("x^2-4; y^2-4; z^2-2; xyz>", shape(4, &[0; 4], 0, 0)),
        ("(x^2-2)^2(x-1); y^2-x; z^2-x^2", shape(8, &[0; 8], 0, 4)),
        ("x^2+y^2+z^2-3; xy-z^2; x^2y-z^3; y^3-xz^2", shape(4, &[0; 4], 0, 2)),
        ("x^2; y^2; z^2; xy; yz", shape(1, &[0], 0, 1)),
        ("x^2+y^2+z^2-1; (x-1)^2+(y-2)^2+(z-2)^2-4", shape(1, &[0], 0, 1)),
        ("x^2+y^2+z^2-2; 2x^2+3y^2+z^2-2", shape(2, &[0; 2], 0, 2)),
    ] {
        assert_eq!(solve(text, &cube(3, 2)), expected, "{text}");
    }
}

#[test]
fn critical_sets() {
    for (text, expected) in [
        ("x^2+y^2+z^2+2xyz-1", shape(4, &[0; 4], 0, 0)),
        ("x^2y^2+x^2z^2+y^2z^2-xyz", shape(1, &[1, 1, 1, 1, 1, 1, 6], 0, None)),
        ("x^2-y^2z", shape(1, &[1, 1], 0, None)),
    ] {
        let surface = parse(3, text);
        let equations = (0..3).map(|axis| surface.derivative(axis)).chain([surface.clone()]).collect();
        let set = decide(&Piece { equations, inequalities: vec![] }, &cube(3, 2), &[]).unwrap();
        assert_eq!(Shape::of(&set), expected, "{text}");
    }
}

#[test]
fn curves() {
    for (text, expected) in [
        ("x^2+y^2+z^2-4; (x-1)^2+y^2-1", shape(1, &[4], 2, 1)),
        ("x^2+y^2-2; x^2+z^2-2", shape(1, &[4, 4], 3, 2)),
        ("x^2+y^2-2; x^2+z^2-1", shape(2, &[], 2, 0)),
        ("x^2+y^2-2; x^2+z^2-1; z>=", shape(2, &[1; 4], 0, 0)),
        ("x^2+y^2-2; x^2+z^2-2; y-z>", shape(1, &[], 0, 0)),
        ("x^2+y^2-2; x^2+z^2-2; y-z>=", shape(1, &[3, 3], 2, 2)),
        ("(x^2+y^2-2)^2; x^2+z^2-1", shape(2, &[], 2, None)),
        ("x^2+y^2-1; z^2-4", shape(2, &[], 2, 0)),
        ("x^2+y^2-8; z^2-x^2+3", shape(8, &[0; 8], 0, 0)),
        ("x^2+(y-3)^2-1; z^2+x^2-1", shape(2, &[0; 2], 0, 0)),
        ("xy; yz; zx", shape(1, &[1, 1, 1, 1, 1, 1, 6], 0, None)),
        ("x^2-2; y^2-3", shape(4, &[1; 8], 0, 0)),
        // A circle, with an embedded point, and points on its axis.
        ("(x^2+y^2-1)x; (x^2+y^2-1)y; zx; zy; z(z^2-2)", shape(4, &[0; 3], 1, None)),
        ("z^2; z(x-1); zy; x^2+y^2-1", shape(1, &[], 1, None)),
        ("y-x^2; z-x^3", shape(1, &[1, 1], 0, 0)),
    ] {
        assert_eq!(solve(text, &cube(3, 2)), expected, "{text}");
    }
    assert_eq!(solve("x^2+y^2-1; z^2+w^2-1; xz-yw-1/2", &cube(4, 2)), shape(2, &[], 2, 0));
    assert_eq!(solve("x-z; y-w; x^3-3y^2x-z^2-w^2", &cube(4, 2)), shape(4, &[0, 1, 1, 1, 1, 1, 1], 0, 1));
    let set = decide(&piece(3, "x^2+y^2-1; (z-2)(z^2+1)"), &cube(3, 2), &[]).unwrap();
    assert!(!set.edges.is_empty() && set.edges.iter().all(|edge| edge.walls == [None, None, Some(Side::Upper)]));
}

#[test]
fn lifted_plane_curves_keep_their_shape() {
    let change = ["x+z", "y-1/3z+1/7", "z+1/2y"].map(|text| parse(3, text));
    for (text, expected) in classic_curves() {
        // A graph is eliminated; two sheets are not, and double the curve.
        for (surface, sheets) in [("z-1/4xy", 1), ("z^2-2", 2)] {
            let mut lifted = piece(3, &format!("{text}; {surface}"));
            if sheets == 2 && lifted.equations[0].total_degree() > 4 {
                continue;
            }
            lifted.equations.iter_mut().for_each(|equation| *equation = equation.compose(3, &change));
            let mut degrees = expected.degrees.repeat(sheets);
            degrees.sort_unstable();
            let singular = expected.singular.map(|count| sheets * count);
            let expected = shape(sheets * expected.components, &degrees, sheets * expected.loops, singular);
            assert_eq!(
                decide(&lifted, &cube(3, 20), &[]).map(|set| Shape::of(&set)),
                Ok(expected),
                "{text}; {surface}"
            );
        }
    }
}

#[test]
fn complex_surfaces_with_few_real_points() {
    for (text, expected) in [
        ("x^2+y^2+z^2", shape(1, &[0], 0, 1)),
        ("x^2+y^2+z^2+xy+1/100", shape(0, &[], 0, 0)),
        ("(x-y)^2+(z-1)^2", shape(1, &[1, 1], 0, None)),
        ("(x^2+y^2+z^2-2)^2+(z-x)^2", shape(1, &[], 1, None)),
        ("(x^2+y^2+z^2)((x-1)^2+y^2+z^2)", shape(2, &[0, 0], 0, 2)),
        ("((x-y)^2+z^2+1)(x^2+y^2-1); ((x-y)^2+z^2+1)z", shape(1, &[], 1, 0)),
        ("((x-1)^2+y^2+z^2)(x^2+y^2-1); ((x-1)^2+y^2+z^2)z", shape(1, &[], 1, 1)),
    ] {
        assert_eq!(solve(text, &cube(3, 2)), expected, "{text}");
    }
    assert_eq!(solve("x^2+y^2; z^2+w^2-1", &cube(4, 2)), shape(1, &[], 1, None));
    for text in ["", "z-2", "x^2+y^2+z^2-1/1000", "(x^2+y^2+z^2-1)^2", "x^2+y^2-z^2", "xz; yz"] {
        assert_eq!(decide(&piece(3, text), &cube(3, 2), &[]).err(), Some(Reason::Dimension), "{text}");
    }
}

#[test]
fn graphs_are_cut_into_sheets_by_the_walls() {
    // |4xy| ≤ 2 is a cross, and |z| ≤ 2 leaves of the last a strip on either side of x = 0.
    for (text, sheets) in [("z", 1), ("z-4xy", 1), ("z-4x^2+4", 2)] {
        assert_eq!(decide(&piece(3, text), &cube(3, 2), &[]).unwrap().sheets.len(), sheets, "{text}");
    }
}

#[test]
fn pins_become_vertices() {
    let pin = vec![square_root(2, -1), square_root(3, 1), Rational::from(1).into()];
    for text in ["x^2+y^2-5; x^2+z^2-3", "(x^2-2)(z-1); (y^2-3)(z-1); x^2+y^2-5z^2", "z-x^2+1; x^2+y^2-5"] {
        let set = decide(&piece(3, text), &cube(3, 3), std::slice::from_ref(&pin)).unwrap();
        assert!(set.vertices.iter().any(|vertex| same(&vertex.point, &pin)), "{text}");
        assert_eq!(Shape::of(&set), solve(text, &cube(3, 3)), "{text}");
    }
}
