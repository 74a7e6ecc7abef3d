//! Curves between neighbouring knots, as polynomials in `x`, `y`, `z` and a `t` that runs from 0 to 1.

use verispline_backends::Backend;
use verispline_kernel::solver::{Inequality, OnePiece, Options, Piece};
use verispline_kernel::spline::{Bernstein, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::polynomials::{Vector, cross, embedded};
use crate::vector::rational_root;

/// The index of `t`.
pub(super) const T: usize = 3;

const MOST_DEGREE: usize = 24;
const MOST_PIECES: usize = 2000;

/// `numerators / weight`, with a positive weight.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub(super) numerators: Vec<Polynomial>,
    pub(super) weight: Polynomial,
    pub(super) degree: usize,
}

impl Stretch {
    /// A curve between two parameters that lie on one of its pieces.
    pub(super) fn new(curve: &Nurbs<Rational>, own: &[Rational], ends: &[Rational]) -> Stretch {
        let index = own.partition_point(|knot| *knot <= ends[0]) - 1;
        let local = |knot: &Rational| Rational::from(knot - &ends[0]) / Rational::from(&ends[1] - &ends[0]);
        let region = [Enclosure::new(local(&own[index]), local(&own[index + 1]))];
        let power =
            |form: &Bernstein<Rational>| embedded(&form.to_polynomial(&region).expect("a piece has width"), T, 4);
        let piece = curve.piece(index).expect("each breakpoint but the last begins a piece");
        Stretch {
            numerators: piece.components.iter().map(power).collect(),
            weight: piece.weight.as_ref().map_or(number(1), power),
            degree: curve.degrees()[0],
        }
    }

    /// The numerators of one of the curves that were joined.
    pub(super) fn vector(&self, index: usize) -> Vector {
        [0, 1, 2].map(|k| self.numerators[3 * index + k].clone())
    }

    /// `(x, y, z)` minus that curve, times the weight.
    pub(super) fn offset(&self, index: usize) -> Vector {
        [0, 1, 2].map(|k| &(&Polynomial::variable(4, k) * &self.weight) - &self.numerators[3 * index + k])
    }

    pub(super) fn at(&self, t: &Rational) -> Vec<Rational> {
        self.numerators.iter().map(|each| value(each, t) / value(&self.weight, t)).collect()
    }

    /// Holds one coordinate, since the weight's coefficients are positive at the curve's own degree.
    pub(super) fn range(&self, k: usize) -> Enclosure {
        let [values, weights] = [&self.numerators[k], &self.weight].map(|each| coefficients(each, self.degree));
        let points = values.into_iter().zip(weights).map(|(value, weight)| Enclosure::point(value / weight));
        points.reduce(|a, b| a.hull(&b)).expect("a polynomial has a coefficient")
    }
}

pub(super) fn check_size(curve: &Nurbs<Rational>) -> Result<(), String> {
    match curve.degrees()[0] > MOST_DEGREE || curve.piece_count() > MOST_PIECES {
        true => Err(format!("it is past the limit of degree {MOST_DEGREE} and {MOST_PIECES} pieces")),
        false => Ok(()),
    }
}

/// The breakpoints of all curves, and for each span between them the stretch of each curve.
pub(super) fn stretches(curves: &[Nurbs<Rational>]) -> (Vec<Rational>, Vec<Vec<Stretch>>) {
    let own: Vec<Vec<Rational>> = curves.iter().map(|curve| curve.knots()[0].breakpoints()).collect();
    let mut all = own.concat();
    all.sort();
    all.dedup();
    let span = |ends: &[Rational]| curves.iter().zip(&own).map(|(curve, own)| Stretch::new(curve, own, ends)).collect();
    let spans = all.windows(2).map(span).collect();
    (all, spans)
}

pub(super) fn number(value: impl Into<Rational>) -> Polynomial {
    Polynomial::constant(4, value)
}

pub(super) fn value(polynomial: &Polynomial, t: &Rational) -> Rational {
    polynomial.evaluate(&[0.into(), 0.into(), 0.into(), t.clone()])
}

/// A vector that is nowhere zero, or a constant one if its direction is constant.
pub(super) fn direction(vector: Vector) -> Vector {
    let start = vector.each_ref().map(|each| each.pinned(T, &Rational::new()));
    if cross(&start, &vector).iter().all(Polynomial::is_zero) { start } else { vector }
}

/// The vectors with entries −1, 0 and 1, the simplest first.
pub(super) fn simple_directions() -> impl Iterator<Item = Vector> {
    let all = || (0..27).map(|code| [code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1]);
    let with =
        move |count: i32| all().filter(move |entries: &[i32; 3]| entries.iter().map(|k| k.abs()).sum::<i32>() == count);
    (1..=3).flat_map(with).map(|entries| entries.map(number))
}

fn in_t(polynomial: &Polynomial) -> Polynomial {
    let mut result = Polynomial::zero(1);
    polynomial.terms().for_each(|(exponents, value)| result.add_term(&exponents[T..], value.clone()));
    result
}

/// The Bernstein coefficients of a polynomial in `t`, at a degree that is no less than its own.
pub(super) fn coefficients(polynomial: &Polynomial, degree: usize) -> Vec<Rational> {
    let form = Bernstein::from_polynomial(&in_t(polynomial), &[Enclosure::new(0, 1)]);
    let raised = form.and_then(|form| form.raise_degree(0, degree - polynomial.degree(T) as usize));
    raised.expect("the degrees of a sweep are limited").into_coefficients()
}

/// A quick proof, which may fail, that a polynomial in `t` is positive.
pub(super) fn is_plainly_positive(polynomial: &Polynomial) -> bool {
    coefficients(polynomial, polynomial.degree(T) as usize).iter().all(Rational::is_positive)
}

/// Whether a polynomial in `t` is proved positive between 0 and 1, these two aside.
pub(super) fn is_positive_inside(polynomial: &Polynomial) -> bool {
    if value(polynomial, &(1, 2).into()) <= 0 || is_plainly_positive(polynomial) {
        return value(polynomial, &(1, 2).into()) > 0;
    }
    let t = Polynomial::variable(1, 0);
    let inside = Inequality { polynomial: &t - &t.power(2), strict: true };
    let piece = Piece { equations: vec![in_t(polynomial)], inequalities: vec![inside] };
    let system = OnePiece::new(&[Enclosure::new(0, 1)], piece).expect("it has one variable");
    Backend::Auto.solve(&system, &Options::default()).topology.dimension == Some(-1)
}

pub(super) fn is_positive(polynomial: &Polynomial) -> bool {
    [0, 1].into_iter().all(|end| value(polynomial, &end.into()) > 0) && is_positive_inside(polynomial)
}

/// The positive square root of a positive polynomial in `t`, if it is a polynomial. It is found as a power series.
pub(super) fn polynomial_root(square: &Polynomial) -> Option<Polynomial> {
    let first = rational_root(&value(square, &Rational::new()))?;
    let mut root = number(&first);
    for power in (1..=square.degree(T) / 2).map(|power| [0, 0, 0, power]) {
        let missing = (square - &root.power(2)).coefficient(&power).cloned().unwrap_or_default();
        root.add_term(&power, missing / &first / 2);
    }
    (root.power(2) == *square).then_some(root)
}
