//! Giving up.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use verispline_backends::{Algebra, Backend, Interval};
use verispline_kernel::solver::{OnePiece, Options, Oracle};
use verispline_kernel::{Algebraic, Enclosure, IntegerRows, Limits, Lines, Meter, Ratio, Rational, Reason, Scalar};

use crate::shape::{cube, piece};

fn interrupted() -> Limits {
    let mut limits = Limits::default();
    limits.interrupt = Some(Arc::new(AtomicBool::new(true)));
    limits
}

#[test]
fn a_small_allowance_or_an_interrupt_stops_hard_systems() {
    const ALLOWANCE: u64 = 5_000_000;
    let interrupted = interrupted();
    for (variables, text) in [
        (2, "(3x+5y+1)^30-(x-7y)^29+xy-1"),
        (3, "(x+2y+3z+1)^7-x^6-1; (3x-y+z)^7-y^5z-2; (x-y-z)^7-z^6+xy"),
        (3, "(x+2y+3z+1)^7-x^6-1; (3x-y+z)^7-y^5z-2"),
    ] {
        for (limits, reason) in [(&Limits::default(), Reason::Work), (&interrupted, Reason::Interrupted)] {
            let meter = Meter::new(limits, ALLOWANCE);
            let outcome = Algebra::default().decide(&piece(variables, text), &[cube(variables, 1)], &[], &meter);
            assert_eq!(outcome.err(), Some(reason));
            assert!(meter.spent() < 2 * ALLOWANCE, "work is charged in small steps");
        }
    }
}

#[test]
fn an_interrupt_stops_the_narrowing_of_a_number() {
    let root_two = Algebraic::new([-2, 0, 1].map(Into::into).into(), Enclosure::new(1, 2));
    let outcome = Algebra::default().enclose(&root_two, 1 << 22, &Meter::new(&interrupted(), u64::MAX));
    assert_eq!(outcome, Err(Reason::Interrupted));
}

#[test]
fn a_multiple_root_is_narrowed_to_thousands_of_digits() {
    let system = OnePiece::new(&[Enclosure::new(1, 2)], piece(1, "(x^21-2)^2")).unwrap();
    let mut options = Options::default();
    options.tolerance = Rational::from(1) >> 20_000u32;
    let solution = Backend::Auto.solve(&system, &options);
    let root = &solution.vertices[0].bounds[0];
    assert_eq!(solution.topology.points, Some(1));
    assert!(root.width() <= options.tolerance && root.power(21).contains(&2.into()));
}

#[test]
fn a_cell_that_would_not_fit_in_memory_is_undecided() {
    let system = OnePiece::new(&cube(3, 1), piece(3, "3x^60y^60z^60-1; x-y; y-z")).unwrap();
    let solution = Backend::Mpfr(65_536).solve(&system, &Options::default());
    assert_eq!(solution.undecided.iter().map(|each| each.reason).collect::<Vec<_>>(), [Reason::Work]);
}

#[test]
fn an_interrupt_stops_a_split_of_intervals() {
    let mut rows = IntegerRows::default();
    rows.rows.push([1, 2, 3].map(Into::into).into());
    rows.summands.push(0..3);
    let mut block = Interval::block(&rows, &());
    block.watch(&interrupted());
    assert_eq!(block.split(Lines::along(&[3], 0), Ratio { below: 1, above: 2 }).sketch().radii, [f64::INFINITY]);
}
