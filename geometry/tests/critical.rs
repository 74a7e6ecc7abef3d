//! Critical points of systems whose normal forms are known.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use verispline_backends::Backend;
use verispline_geometry::{Answer, CriticalPoints, Function, Problem, Settings, Status, System, minimal_norm_system};
use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

/// From terms `(coefficient, exponents)`.
fn polynomial<const N: usize>(terms: &[(i32, [u32; N])]) -> Polynomial {
    let mut sum = Polynomial::zero(N);
    terms.iter().for_each(|(value, exponents)| sum.add_term(exponents, (*value).into()));
    sum
}

fn problem(variables: usize, equations: Vec<Function>, parameters: &[usize]) -> CriticalPoints {
    let mut system = System::default();
    system.variables = (0..variables).map(|index| format!("x{index}")).collect();
    system.domain = vec![Enclosure::new(-4, 4); variables];
    system.equations = equations;
    let mut problem = CriticalPoints::new(system);
    problem.parameters = parameters.to_vec();
    problem
}

fn polynomials(equations: &[Polynomial], parameters: &[usize]) -> CriticalPoints {
    problem(equations[0].variables(), equations.iter().cloned().map(Function::Polynomial).collect(), parameters)
}

/// A quadratic spline with these knots inside `[-4, 4]` along each variable.
fn spline(inner: &[&[i32]], values: &[i32]) -> CriticalPoints {
    let knots = inner.iter().map(|inner| Knots::new(2, [&[-4; 3], *inner, &[4; 3]].concat()).unwrap()).collect();
    let points: Vec<Vec<Rational>> = values.iter().map(|&value| vec![value.into()]).collect();
    problem(inner.len(), vec![Function::Spline(Nurbs::new(knots, &points, None).unwrap())], &[])
}

fn run_on(problem: &CriticalPoints, backend: Backend) -> Answer {
    let mut settings = Settings::default();
    settings.backend = backend;
    Problem::CriticalPoints(problem.clone()).run(&settings).unwrap()
}

fn certified(problem: &CriticalPoints) -> Answer {
    let answer = run_on(problem, Backend::Auto);
    assert_eq!((answer.status, answer.summary.topology.singular), (Status::Certified, None));
    answer
}

/// Each point's direction of change, or else its kind.
fn labels(problem: &CriticalPoints) -> Vec<&'static str> {
    certified(problem).points.iter().map(|point| point.change.or(point.kind).unwrap_or("none")).collect()
}

#[test]
fn plane_singularities_get_their_kinds() {
    let with_y_squared =
        |terms: &[(i32, [u32; 2])]| polynomials(&[&polynomial(terms) + &polynomial(&[(1, [0, 2])])], &[]);
    assert_eq!(labels(&with_y_squared(&[(1, [2, 0])])), ["isolated"]);
    assert_eq!(labels(&with_y_squared(&[(-1, [2, 0])])), ["crossing"]);
    assert_eq!(labels(&with_y_squared(&[(-1, [3, 0])])), ["higher-order"]);
    // y² ± (x² − 2)², and the cusps of y² + (x² − 2)³, whose Hessian no enclosure proves singular.
    assert_eq!(labels(&with_y_squared(&[(1, [4, 0]), (-4, [2, 0]), (4, [0, 0])])), ["isolated"; 2]);
    assert_eq!(labels(&with_y_squared(&[(-1, [4, 0]), (4, [2, 0]), (-4, [0, 0])])), ["crossing"; 2]);
    let cusps = with_y_squared(&[(1, [6, 0]), (-6, [4, 0]), (12, [2, 0]), (-8, [0, 0])]);
    assert_eq!(labels(&cusps), ["higher-order"; 2]);
}

#[test]
fn a_rank_that_falls_by_two_is_of_higher_order() {
    assert_eq!(labels(&polynomials(&[polynomial(&[(1, [2, 0])]), polynomial(&[(1, [0, 2])])], &[])), ["higher-order"]);
}

#[test]
fn a_plane_through_a_standing_torus_has_four_events_even_without_algebra() {
    let squares = polynomial(&[(1, [2, 0, 0, 0]), (1, [0, 2, 0, 0]), (1, [0, 0, 2, 0]), (3, [0; 4])]);
    let torus = &squares.power(2) - &polynomial(&[(16, [2, 0, 0, 0]), (16, [0, 2, 0, 0])]);
    // The tilt makes the events irrational, so that only a chart proves them without algebra.
    let plane = polynomial(&[(7, [1, 0, 0, 0]), (1, [0, 1, 0, 0]), (1, [0, 0, 1, 0]), (-7, [0, 0, 0, 1])]);
    for backend in [Backend::Auto, Backend::Ball] {
        let answer = run_on(&polynomials(&[torus.clone(), plane.clone()], &[3]), backend);
        let found: Vec<_> = answer.points.iter().map(|point| (point.kind.unwrap(), point.change.unwrap())).collect();
        let (round, saddle) = ("birth-or-death", "merge-or-split");
        assert_eq!(found, [(round, "birth"), (saddle, "split"), (saddle, "merge"), (round, "death")]);
    }
}

#[test]
fn events_that_are_not_generic_or_not_enclosed_get_no_direction() {
    let moving = |terms: &[(i32, [u32; 3])]| labels(&polynomials(&[polynomial(terms)], &[2]));
    assert_eq!(moving(&[(1, [2, 0, 0]), (1, [0, 2, 0]), (-1, [0, 0, 2])]), ["higher-order"]);
    assert_eq!(moving(&[(1, [1, 1, 0]), (-1, [0, 0, 1])]), ["merge-or-split"]);
}

#[test]
fn all_levels_finds_the_wells_and_the_pass_between_them() {
    let mut wells = polynomials(&[polynomial(&[(1, [4, 0]), (-4, [2, 0]), (1, [0, 2]), (9, [0, 0])])], &[]);
    assert!(labels(&wells).is_empty());
    wells.all_levels = true;
    assert_eq!(labels(&wells), ["isolated", "crossing", "isolated"]);
}

#[test]
fn dependent_equations_are_degenerate_everywhere() {
    let line = polynomial(&[(1, [1, 0, 0]), (1, [0, 1, 0]), (1, [0, 0, 1])]);
    let mut dependent = polynomials(&[line.clone(), line.power(2)], &[]);
    dependent.all_levels = true;
    let answer = certified(&dependent);
    assert_eq!((answer.case, answer.summary.topology.dimension), (Some("everywhere-degenerate"), Some(3)));
    assert_eq!(certified(&polynomials(&[line], &[])).case, None);
}

#[test]
fn a_point_on_a_crease_counts_once_if_either_side_is_critical() {
    for (values, count) in [([2, 1, 0, 0, 1], 1), ([1, 0, 0, 1, 2], 1), ([2, 1, 0, 1, 2], 0)] {
        for backend in [Backend::Auto, Backend::F64] {
            assert_eq!(run_on(&spline(&[&[0, 0]], &values), backend).summary.topology.points, Some(count));
        }
    }
    // Critical from both sides at 0, with a crease there since it has a corner elsewhere on that knot line.
    let values = [[2, 1, 1, 3, 2], [0, -1, -1, -1, 0], [2, 1, 1, -1, 2]].concat();
    assert_eq!(labels(&spline(&[&[], &[0, 0]], &values)).iter().filter(|label| **label == "none").count(), 1);
}

#[test]
fn a_critical_curve_in_a_crease_is_not_counted_twice() {
    // x² on the left, and x·(x + y²) on the right up to scale: all of x = 0 is critical for the left piece.
    let values = [[1, 1, 1], [0, 0, 0], [0, 0, 0], [1, -1, 1], [3, -1, 3]].concat();
    let answer = run_on(&spline(&[&[0, 0], &[]], &values), Backend::Auto);
    assert_eq!((answer.status, answer.undecided[0].reason), (Status::Partial, Reason::Degenerate));
    assert!(answer.points.is_empty());
}

#[test]
fn on_a_knot_where_the_hessian_jumps_both_sides_must_be_definite() {
    let sum = |x: [i32; 4]| spline(&[&[0], &[]], &x.map(|a| [a + 1, a - 1, a + 1]).concat());
    assert_eq!(labels(&sum([2, 0, 0, 1])), ["isolated"]);
    assert_eq!(labels(&sum([-1, 0, 0, 1])), ["none"]);
    assert_eq!(labels(&sum([-1, 0, 0, -1])), ["crossing"]);
}

#[test]
fn the_minimal_norm_finds_the_contact_of_a_circle_and_a_line() {
    let circle = polynomial(&[(1, [2, 0]), (1, [0, 2]), (-2, [0, 0])]);
    let contact = polynomials(&[circle, polynomial(&[(1, [1, 0]), (1, [0, 1]), (-2, [0, 0])])], &[]);
    let proved = Problem::Solve(minimal_norm_system(&contact).unwrap()).run(&Settings::default()).unwrap();
    for (answer, status) in [(proved, Status::Certified), (run_on(&contact, Backend::F64), Status::Unverified)] {
        assert_eq!((answer.status, answer.summary.topology.points), (status, Some(1)));
        assert!(answer.points[0].bounds.iter().all(|side| (side.midpoint().to_f64() - 1.0).abs() < 1e-9));
    }
}

#[test]
fn bad_parameters_and_too_many_minors_are_refused() {
    let refusal = |problem| Problem::CriticalPoints(problem).run(&Settings::default()).unwrap_err().to_string();
    let line = [polynomial(&[(1, [1, 0])])];
    assert_eq!(refusal(polynomials(&line, &[1, 1])), "parameters[1]: x1 is given twice");
    assert_eq!(refusal(polynomials(&line, &[2])), "parameters[0]: there is no variable number 2");
    let row = |power: u32| {
        let term = |j: usize| Polynomial::variable(32, j).scaled(&(j as u64 + 1).pow(power).into());
        (0..32).fold(Polynomial::zero(32), |sum, j| &sum + &term(j))
    };
    assert!(refusal(polynomials(&(0..8).map(row).collect::<Vec<_>>(), &[])).contains("past the limit"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// `z = bend·x²` and `z = (bend + a)·x² + b·y² + drift·t`, with mixed equations and sheared, shifted variables.
    #[test]
    fn kinds_survive_changes_of_variables_and_equations(
        [a, b, drift] in prop::array::uniform3(prop::sample::select(vec![-2i32, -1, 1, 3])),
        [bend, mix, p, q, r, shift] in prop::array::uniform6(-3..=3i32),
        moves: bool,
    ) {
        let first = polynomial(&[(1, [0, 0, 1, 0]), (-bend, [2, 0, 0, 0])]);
        let gap = polynomial(&[(a, [2, 0, 0, 0]), (b, [0, 2, 0, 0]), (drift, [0, 0, 0, 1])]);
        let variables = 3 + usize::from(moves);
        let x = |index| Polynomial::variable(variables, index);
        let plus = |own: usize, factor: i32, other: &Polynomial| &x(own) + &other.scaled(&(factor, 3).into());
        let y = plus(1, shift, &Polynomial::constant(variables, 1));
        let u = plus(0, p, &y);
        let z = &plus(2, q, &u) + &y.scaled(&r.into());
        let values = [u, y, z, if moves { x(3) } else { Polynomial::zero(3) }];
        let second = &gap + &first.scaled(&mix.into());
        let equations = [&first + &second, second].map(|each| each.compose(variables, &values));
        let expected = match (a * b > 0, moves) {
            (true, false) => "isolated",
            (false, false) => "crossing",
            (true, true) => if a * drift < 0 { "birth" } else { "death" },
            (false, true) => "merge-or-split",
        };
        prop_assert_eq!(labels(&polynomials(&equations, if moves { &[3] } else { &[] })), [expected]);
    }
}
