//! Solves in a number type of one's own: intervals of `f32`.
//!
//! Run it with `cargo run --example own_number`.

use std::ops::{Add, Mul, Neg, Sub};

use num_traits::{One, Zero};
use verispline_kernel::solver::{OnePiece, Options, Piece, solve};
use verispline_kernel::{Enclosure, Polynomial, Proved, Rational, Scalar, Sign};

/// The reals from `lo` to `hi`. An end may be infinite, but is never NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Single {
    lo: f32,
    hi: f32,
}

impl Single {
    /// Holds the exact values of which these are the nearest `f32`s.
    fn around(rounded: &[f32]) -> Single {
        if rounded.iter().any(|value| value.is_nan()) {
            return Single { lo: f32::NEG_INFINITY, hi: f32::INFINITY };
        }
        let lo = rounded.iter().copied().fold(f32::INFINITY, f32::min);
        let hi = rounded.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        Single { lo: lo.next_down(), hi: hi.next_up() }
    }
}

impl Add<&Single> for Single {
    type Output = Single;

    fn add(self, other: &Single) -> Single {
        Single::around(&[self.lo + other.lo, self.hi + other.hi])
    }
}

impl Sub<&Single> for Single {
    type Output = Single;

    fn sub(self, other: &Single) -> Single {
        Single::around(&[self.lo - other.hi, self.hi - other.lo])
    }
}

impl Mul<&Single> for Single {
    type Output = Single;

    fn mul(self, other: &Single) -> Single {
        Single::around(&[self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi])
    }
}

impl Neg for Single {
    type Output = Single;

    fn neg(self) -> Single {
        Single { lo: -self.hi, hi: -self.lo }
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Single {
            type Output = Single;

            fn $method(self, other: Single) -> Single {
                self.$method(&other)
            }
        }
    )*};
}

by_value!(Add add, Sub sub, Mul mul);

impl Zero for Single {
    fn zero() -> Single {
        Single { lo: 0.0, hi: 0.0 }
    }

    fn is_zero(&self) -> bool {
        *self == Single::zero()
    }
}

impl One for Single {
    fn one() -> Single {
        Single { lo: 1.0, hi: 1.0 }
    }
}

impl Scalar for Single {
    type Context = ();
    // Every operation rounds outward. A type that does not must say `Guessed`.
    type Evidence = Proved;

    fn from_rational(value: &Rational, (): &()) -> Single {
        Single::around(&Enclosure::point(value).to_doubles().map(|end| end as f32))
    }

    fn checked_div(&self, divisor: &Single) -> Option<Single> {
        (divisor.lo > 0.0 || divisor.hi < 0.0).then(|| *self * Single::around(&[1.0 / divisor.lo, 1.0 / divisor.hi]))
    }

    fn sign(&self) -> Option<Sign> {
        let [lo, hi] = [self.lo, self.hi].map(|end| end.partial_cmp(&0.0));
        lo.filter(|_| lo == hi).map(Sign::from)
    }

    fn enclosure(&self) -> Option<Enclosure> {
        Some(Enclosure::new(Rational::from_f32(self.lo)?, Rational::from_f32(self.hi)?))
    }

    fn bounds(&self) -> [f64; 2] {
        [self.lo.into(), self.hi.into()]
    }
}

fn main() {
    let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
    let circle = &(&x.power(2) + &y.power(2)) - &Polynomial::constant(2, 1);
    let piece = Piece { equations: vec![circle, &x - &y], inequalities: Vec::new() };
    let system = OnePiece::new(&[Enclosure::new(-1, 1), Enclosure::new(-1, 1)], piece).expect("the box has width");

    let solution = solve::<Single>(&system, &(), &Options::default()).proved();
    println!("The unit circle meets the line x = y in {} points:", solution.vertices.len());
    for vertex in &solution.vertices {
        println!("  x in {:?}, y in {:?}", vertex.bounds[0].to_doubles(), vertex.bounds[1].to_doubles());
    }

    assert!(solution.undecided.is_empty() && solution.topology.points == Some(2));
    let half = Rational::from((1, 2));
    assert!(solution.vertices.iter().flat_map(|vertex| &vertex.bounds).all(|side| side.power(2).contains(&half)));
}

#[test]
fn finds_both_points() {
    main();
}
