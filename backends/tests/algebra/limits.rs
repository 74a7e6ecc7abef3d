//! Giving up.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Limits, Meter, Reason};

use crate::shape::{cube, piece};

#[test]
fn a_small_allowance_or_an_interrupt_stops_hard_systems() {
    const ALLOWANCE: u64 = 5_000_000;
    let mut interrupted = Limits::default();
    interrupted.interrupt = Some(Arc::new(AtomicBool::new(true)));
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
