//! Every rigorous arithmetic encloses the exact result, at every scale.

use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use verispline_backends::{Ball, Double, Interval, Mpfr};
use verispline_kernel::{Rational, Scalar, Sign};

/// Doubles and fractions: ordinary, near overflow (1e300), subnormal (1e-320), and past both ends.
fn number() -> impl Strategy<Value = Rational> {
    let numerator = prop_oneof![-4i64..=4, -(1i64 << 53)..1 << 53, Just((1 << 53) - 1)];
    let denominator = prop_oneof![Just(1u32), 1u32..1000];
    let exponent = prop_oneof![4 => -60..5, 1 => 940..1030, 1 => -1130..-940, 1 => -590..-470, 1 => 450..520];
    (numerator, denominator, exponent).prop_map(|(n, d, exponent): (_, _, i32)| Rational::from((n, d)) << exponent)
}

fn assert_holds<S: Scalar>(value: &S, exact: &Rational) {
    let [lo, hi] = value.bounds();
    assert!(lo <= *exact && *exact <= hi, "the bounds of {value:?} miss {exact}");
    assert!(value.enclosure().is_none_or(|enclosure| enclosure.contains(exact)), "{value:?} misses {exact}");
    assert!(value.sign().is_none_or(|sign| Some(sign) == exact.sign()), "{value:?} has not the sign of {exact}");
}

fn apply<S: Scalar>(operation: u8, a: &S, b: &S) -> Option<S> {
    match operation {
        0 => Some(a.clone() + b),
        1 => Some(a.clone() - b),
        2 => Some(a.clone() * b),
        3 => a.checked_div(b),
        _ => Some(-a.clone()),
    }
}

/// Applies each step to two earlier values. Their ends are tried too, since a lone exact value sits well inside.
fn check_chain<S: Scalar>(inputs: &[Rational], steps: &[(u8, usize, usize)], context: &S::Context) {
    let mut values = vec![(S::zero(), Rational::zero()), (S::one(), Rational::one())];
    values.extend(inputs.iter().map(|input| (S::from_rational(input, context), input.clone())));
    values.iter().for_each(|(value, exact)| assert_holds(value, exact));
    let ends = |value: &S| value.enclosure().map_or(vec![], |ends| vec![ends.lo().clone(), ends.hi().clone()]);
    for &(operation, first, second) in steps {
        let ((a, x), (b, y)) = (&values[first % values.len()], &values[second % values.len()]);
        let Some(result) = apply(operation, a, b) else {
            assert!(matches!(b.sign(), None | Some(Sign::Zero)), "{b:?} is refused as a divisor");
            continue;
        };
        let exactly = |x: &Rational, y: &Rational| apply(operation, x, y).expect("an accepted divisor holds no zero");
        for x in ends(a) {
            ends(b).iter().for_each(|y| assert_holds(&result, &exactly(&x, y)));
        }
        let exact = exactly(x, y);
        assert_holds(&result, &exact);
        if exact.numer().significant_bits() + exact.denom().significant_bits() < 10_000 {
            values.push((result, exact));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn chains_enclose_the_exact_result(
        inputs in prop::collection::vec(number(), 1..6),
        steps in prop::collection::vec((0u8..5, 0usize..1000, 0usize..1000), 60),
    ) {
        check_chain::<Ball>(&inputs, &steps, &());
        check_chain::<Interval>(&inputs, &steps, &());
        check_chain::<Mpfr>(&inputs, &steps, &2);
        check_chain::<Mpfr>(&inputs, &steps, &128);
    }
}

fn check_tightness<S: Scalar>(context: &S::Context, bits: u32) {
    let number = |n: i32, d: i32| S::from_rational(&Rational::from((n, d)), context);
    let five_halves = (number(3, 4) * number(8, 1) - S::one()).checked_div(&number(2, 1)).unwrap();
    assert_eq!(five_halves.bounds(), [2.5, 2.5]);
    assert!((S::from_rational(&(Rational::from((1, 3)) << 5000u32), context) * S::zero()).is_zero());
    assert!(S::one().checked_div(&S::zero()).is_none());
    assert!(S::one().checked_div(&(number(1, 3) - number(1, 3))).is_none());
    let rounded = (S::zero() + S::one() * number(1, 3) - S::one()).checked_div(&number(5, 7)).unwrap();
    assert_holds(&rounded, &Rational::from((-14, 15)));
    assert!(rounded.enclosure().unwrap().width() < Rational::from(16) >> bits);
}

#[test]
fn exact_results_stay_exact_and_rounded_ones_keep_their_precision() {
    check_tightness::<Ball>(&(), 53);
    check_tightness::<Interval>(&(), 53);
    check_tightness::<Mpfr>(&20, 20);
    check_tightness::<Mpfr>(&300, 300);
}

#[test]
fn a_ball_that_overflows_is_the_whole_line() {
    let large = Ball::new(1e300, 0.0);
    for ball in [large * large, large * large - large * large, Ball::new(f64::NAN, 0.0), Ball::new(1.0, f64::NAN)] {
        assert_eq!((ball.bounds(), ball.sign(), ball.enclosure()), ([f64::NEG_INFINITY, f64::INFINITY], None, None));
    }
}

#[test]
fn doubles_round_to_nearest_and_believe_the_result() {
    let tenths = |n: i32| Double::from_rational(&Rational::from((n, 10)), &());
    assert_eq!(tenths(1), Double(0.1));
    assert_eq!((tenths(1) + tenths(2) - tenths(3)).sign(), Some(Sign::Positive));
    assert_eq!(tenths(1).checked_div(&tenths(0)), None);
    assert_eq!((Double(f64::NAN).sign(), Double(f64::NAN).bounds()), (None, [f64::NEG_INFINITY, f64::INFINITY]));
}
