//! The eight signs that decide the case, in any arithmetic.
//!
//! The radii are `R` (major), `r` (minor) and `δ` (sphere). The sphere's centre is at the distance `a` from the axis
//! and the height `h` above the main plane. The plane through it and the axis cuts the tube in a near and a far circle,
//! whose centres are at the distances `d` with `d² = R² + a² + h² ∓ 2Ra`.

use std::array::from_fn;

use verispline_backends::Visitor;
use verispline_kernel::{Rational, Scalar, Sign};

use super::Pair;

/// Signs of polynomials in the input. `T` is [`Sign`], or an `Option` of it where rounding may hide one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signs<T> {
    /// The product and the sum of `d² − (δ + r)²` over both circles.
    pub outer: [T; 2],
    /// The product and the sum of `d² − (δ − r)²` over both circles.
    pub inner: [T; 2],
    /// `δ − r`.
    pub size: T,
    /// `a²`.
    pub off_axis: T,
    /// `h`.
    pub height: T,
    /// `K = a² + h² − R² + r² − δ²`.
    pub power: T,
}

impl Signs<Option<Sign>> {
    /// Every way to fill in the unknown signs. In a rigorous arithmetic, the true signs are among them.
    pub fn completions(self) -> impl Iterator<Item = Signs<Sign>> {
        let Signs { outer, inner, size, off_axis, height, power } = self;
        let all = [outer[0], outer[1], inner[0], inner[1], size, off_axis, height, power];
        let count = all.iter().map(|sign| if sign.is_some() { 1 } else { 3 }).product();
        (0..count).map(move |mut digits: usize| {
            let mut fill = |sign: Option<Sign>| {
                sign.unwrap_or_else(|| {
                    let digit = digits % 3;
                    digits /= 3;
                    [Sign::Positive, Sign::Negative, Sign::Zero][digit]
                })
            };
            Signs {
                outer: outer.map(&mut fill),
                inner: inner.map(&mut fill),
                size: fill(size),
                off_axis: fill(off_axis),
                height: fill(height),
                power: fill(power),
            }
        })
    }
}

impl Visitor for &Pair<'_> {
    type Output = Signs<Option<Sign>>;

    fn visit<S: Scalar>(self, context: &S::Context) -> Self::Output {
        self.signs(|value, exponent, _| S::from_rational(&Rational::from(value >> exponent), context))
    }
}

impl Pair<'_> {
    /// `convert` gets a number, the power of two to divide it by, and how many numbers of the input it is the sum of.
    pub(super) fn signs<S: Scalar>(&self, convert: impl Fn(&Rational, i32, u8) -> S) -> Signs<Option<Sign>> {
        // Each polynomial is homogeneous in the lengths and in the axis, so both may be scaled away from overflow.
        let radii = [self.torus.major(), self.torus.minor(), self.sphere.radius()];
        let length = largest_exponent(radii.into_iter().chain(&self.offset));
        let axis_length = largest_exponent(self.torus.axis());
        let [major, minor, radius] = radii.map(|value| convert(value, length, 1));
        let offset = self.offset.each_ref().map(|value| convert(value, length, 2));
        let axis = self.torus.axis().each_ref().map(|value| convert(value, axis_length, 1));

        let square = |value: S| value.clone() * &value;
        let dot = |a: &[S; 3], b: &[S; 3]| a.iter().zip(b).fold(S::zero(), |sum, (a, b)| sum + a.clone() * b);
        let minor_of = |i: usize, j: usize| offset[i].clone() * &axis[j] - offset[j].clone() * &axis[i];
        let moment = from_fn(|index| minor_of(index, (index + 1) % 3));
        let (distance_squared, axis_squared, off_axis) =
            (dot(&offset, &offset), dot(&axis, &axis), dot(&moment, &moment));
        let spread = square(major.clone() + &major) * &off_axis;
        let major_squared = square(major);
        let against = |reach: S| {
            let mean = distance_squared.clone() + &major_squared - square(reach);
            [(square(mean.clone()) * &axis_squared - &spread).sign(), mean.sign()]
        };
        let (sum, difference) = (radius.clone() + &minor, radius - &minor);
        Signs {
            size: difference.sign(),
            off_axis: off_axis.sign(),
            height: dot(&offset, &axis).sign(),
            power: (distance_squared.clone() - &major_squared - sum.clone() * &difference).sign(),
            outer: against(sum),
            inner: against(difference),
        }
    }
}

/// About `log₂` of the largest magnitude.
fn largest_exponent<'a>(values: impl IntoIterator<Item = &'a Rational>) -> i32 {
    let exponent = |value: &Rational| value.numer().significant_bits() as i32 - value.denom().significant_bits() as i32;
    values.into_iter().filter(|value| !value.is_zero()).map(exponent).max().unwrap_or(0)
}
