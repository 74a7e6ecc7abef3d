//! Signs and equalities.

use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Algebraic, Enclosure, Integer, Rational, Sign};

use crate::expression::parse;
use crate::plane::square_root;
use crate::shape::{metered, same};

#[test]
fn signs_tell_zero_from_almost_zero() {
    let point = [square_root(2, 1), square_root(3, 1), square_root(6, 1), Rational::from((1, 3)).into()];
    for (text, expected) in [
        ("xy-z", Sign::Zero),
        ("xy+z", Sign::Positive),
        ("xy-z-(1/10)^200", Sign::Negative),
        ("(x+y)^2-5-6zw", Sign::Zero),
        ("(x-1)^300", Sign::Positive),
        ("(y-x)^40(z-3)", Sign::Negative),
        ("x^2-6w", Sign::Zero),
        ("0", Sign::Zero),
    ] {
        assert_eq!(metered(|meter| Algebra::default().sign(&parse(4, text), &point, meter)), Ok(expected), "{text}");
    }
}

#[test]
fn equality_sees_through_polynomials_and_intervals() {
    // (x² − 2)(x² − 3), and (x − 1)(x + 1)².
    let quartic = |lo, hi| Algebraic::new([6, 0, -5, 0, 1].map(Integer::from).into(), Enclosure::new((lo, 2), (hi, 2)));
    let one = Algebraic::new([-1, -1, 1, 1].map(Integer::from).into(), Enclosure::new(0, 3));
    assert!(same(&[quartic(0, 3)], &[square_root(2, 1)]));
    assert!(!same(&[quartic(3, 4)], &[square_root(2, 1)]));
    assert!(!same(&[quartic(0, 3)], &[quartic(3, 4)]));
    assert!(same(std::slice::from_ref(&one), &[Rational::from(1).into()]));
    assert!(!same(&[one], &[square_root(2, 1)]));
}
