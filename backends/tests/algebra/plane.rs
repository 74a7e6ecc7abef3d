//! Systems in at most two variables.

use verispline_kernel::{Algebraic, Enclosure, Integer, Rational, Side};

use crate::shape::{Shape, cube, decide, piece, same, shape, solve};

#[test]
fn no_variables_leave_one_point_or_none() {
    assert_eq!(solve("0; 1>", &[]).components, 1);
    assert_eq!(solve("1", &[]).components, 0);
    assert_eq!(solve("0>", &[]).components, 0);
}

#[test]
fn one_variable() {
    for (text, expected) in [
        ("(x^2-2)^2 (x^2-x-1)^3 (x^2-3)", shape(6, &[0; 6], 0, 4)),
        ("(x^2-4)(3x-1)^2", shape(3, &[0; 3], 0, 1)),
        ("(x^2-2)^2 (x-1); (x^2-2)(x+1); x>", shape(1, &[0], 0, 0)),
        ("x^40 - 2(1000x-1)^2", shape(4, &[0; 4], 0, 0)),
        ("0", shape(1, &[1, 1], 0, None)),
        ("", shape(1, &[1, 1], 0, 0)),
        ("(x^2-2)^2>", shape(3, &[1, 1], 0, 0)),
        ("x^2 (x^2-2)>=", shape(3, &[0, 1, 1, 1, 1], 0, 0)),
    ] {
        assert_eq!(solve(text, &cube(1, 2)), expected, "{text}");
    }
}

pub fn classic_curves() -> Vec<(&'static str, Shape)> {
    vec![
        ("x^2+y^2-1", shape(1, &[], 1, 0)),
        ("y^2-x^3+x^4", shape(1, &[], 1, 1)),
        ("y^2-x^4+x^6", shape(1, &[4], 2, 1)),
        ("(x^2+y^2)^2-2(x^2-y^2)", shape(1, &[4], 2, 1)),
        ("(x^2+y^2)^2-x^3+3xy^2", shape(1, &[6], 3, 1)),
        ("(x^2+y^2)^3-4x^2y^2", shape(1, &[8], 4, 1)),
        ("(x^2-2)^2+(y^2-3)^2", shape(4, &[0; 4], 0, 4)),
        ("y^2-(x^2-2)^2(x^2-3)(7/2-x^2)", shape(4, &[0, 0], 2, 2)),
        ("y^2-(x^2-2)^3+(x^2-2)^4", shape(2, &[], 2, 2)),
        ("(x^2+y^2-1)((x+2y)^2+4(2x-y)^2-5)", shape(1, &[4, 4], 3, 2)),
        ("(x^2+y^2-1)((x-1)^2+y^2-1)((x-1/2)^2+(y-4/5)^2-1)", shape(1, &[4; 6], 7, 6)),
        ("(x^2+y^2-1)^2((x-1)^2+y^2-1)", shape(1, &[4, 4], 3, None)),
        ("(x^2+y^2-1)(x-y); (x^2+y^2-1)(8xy-1)", shape(3, &[0, 0], 1, None)),
        ("x^2+y^2-1; (x+2y)^2+4(2x-y)^2-5", shape(2, &[0, 0], 0, 2)),
        ("x^2+y^2-5; y^2-x^2-1; x^3y-2xy", shape(4, &[0; 4], 0, 0)),
        ("x^2+y^2-5; y^2-x^2-1; x^2y^2-6-(1/10)^30", shape(0, &[], 0, 0)),
        ("(x^2+y^2)^2-2(x^2-y^2)+(1/10)^30", shape(2, &[], 2, 0)),
        ("(x^2+y^2)^2-2(x^2-y^2)-(1/10)^30", shape(1, &[], 1, 0)),
    ]
}

#[test]
fn classics() {
    for (text, expected) in classic_curves() {
        assert_eq!(solve(text, &cube(2, 3)), expected, "{text}");
    }
    // Hilbert's construction, which reaches Harnack's bound.
    let sextic = "((x^2+4y^2-4)(4x^2+y^2-4)+1/20(x-11/10)(x-7/5)(x-17/10)(x-39/20))(x^2+4y^2-4)+(1/10)^11";
    assert_eq!(solve(sextic, &cube(2, 3)), shape(11, &[], 11, 0));
}

#[test]
fn walls_vertical_lines_and_inequalities() {
    for (text, expected) in [
        ("x^2+y^2-2", shape(4, &[0; 4], 0, 0)),
        ("(x-2)^2+y^2-1", shape(1, &[0], 0, 0)),
        ("(x^2-1)(y^2-1)", shape(1, &[], 1, 4)),
        ("(2x^2-1)(3y^2-1)", shape(1, &[1, 1, 1, 1, 1, 1, 1, 1, 4, 4, 4, 4], 1, 4)),
        ("(x-1)(x^2+y^2-1)", shape(1, &[1, 1, 4], 1, 1)),
        ("4xy-1", shape(2, &[1; 4], 0, 0)),
        ("8x^4-8x^2-8y^4+8y^2", shape(1, &[1, 1, 1, 1, 4, 4, 4, 4, 4], 4, 5)),
        ("x^2+y^2-1; x+y>=", shape(1, &[1, 1], 0, 0)),
        ("x^2+y^2-1; (x+y)^2>", shape(2, &[], 0, 0)),
        ("x^2+y^2-1; (x+y)^2-2>=", shape(2, &[0, 0], 0, 0)),
        ("x^2+y^2-1; (x+y)^2-2>", shape(0, &[], 0, 0)),
        ("xy; x^2+y^2>", shape(4, &[1; 4], 0, 0)),
        ("xy; x>=", shape(1, &[1, 1, 1, 3], 0, 1)),
        ("x^2+y^2-1>=; 1-x^2-y^2>=", shape(1, &[], 1, 0)),
    ] {
        assert_eq!(solve(text, &cube(2, 1)), expected, "{text}");
    }
    let set = decide(&piece(2, "x-1"), &cube(2, 1), &[]).unwrap();
    assert_eq!(set.edges.iter().map(|edge| &edge.walls[..]).collect::<Vec<_>>(), [[Some(Side::Upper), None]]);
}

#[test]
fn sheets_have_the_right_components() {
    for (text, components) in [
        ("0", 1),
        ("xy>=", 1),
        ("xy>", 2),
        ("x^2y^2>", 4),
        ("x^2+y^2>", 1),
        ("1-x^2-y^2>", 1),
        ("(x^2+y^2-1)(x^2+y^2-2)>", 2),
        ("(x^2+y^2)(x^2+y^2-1)>=", 2),
        ("x^2+y^2-4>", 4),
        ("x^2+y^2-4>=", 1),
        ("x^2>=; y^2>; 1-x^2-y^2>", 2),
        ("2(x^2-y^2)-(x^2+y^2)^2>", 2),
        ("2(x^2-y^2)-(x^2+y^2)^2>=", 1),
        ("y^2(x^2-1)>=", 1),
    ] {
        let set = decide(&piece(2, text), &cube(2, 2), &[]).unwrap();
        assert!(!set.sheets.is_empty(), "{text}");
        assert_eq!(Shape::of(&set).components, components, "{text}");
    }
}

pub fn square_root(square: i32, sign: i32) -> Algebraic {
    Algebraic::new([-square, 0, 1].map(Integer::from).into(), Enclosure::new(0, sign * square))
}

#[test]
fn pins_in_the_closure_become_vertices() {
    let on = vec![square_root(2, 1), square_root(3, -1)];
    let pins = [on.clone(), vec![square_root(2, 1), square_root(7, 1)], on.clone()];
    for (text, included) in [
        ("x^2+y^2-5", Some(true)),
        ("(x^2-2)(y-x)", Some(true)),
        ("x^2+y^2-5; 2-x^2>", Some(false)),
        ("x^2+y^2-5; y>", None),
        ("6-x^2-y^2>", Some(true)),
        ("x^2+y^2-5>=; -y>", Some(true)),
        ("5-x^2-y^2>", Some(false)),
    ] {
        let set = decide(&piece(2, text), &cube(2, 3), &pins).unwrap();
        assert_eq!(set.vertices.iter().find(|at| same(&at.point, &on)).map(|at| at.included), included, "{text}");
        let unpinned = decide(&piece(2, text), &cube(2, 3), &[]).unwrap();
        assert_eq!(Shape::of(&set).components, Shape::of(&unpinned).components, "{text}");
    }
}

#[test]
fn a_tiny_cell_around_an_irrational_node() {
    let start = Rational::from((Integer::from(2) << 200u32).sqrt()) >> 100u32;
    let side = Enclosure::new(&start, start.clone() + (Rational::from(1) >> 100u32));
    let text = "(x^2+y^2-4)(x^2+3xy-y^3+2y-8)";
    assert_eq!(solve(text, &[side.clone(), side]), shape(1, &[1, 1, 1, 1, 4], 0, 1));
}
