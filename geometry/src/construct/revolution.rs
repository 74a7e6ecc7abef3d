//! Shapes turned about a line.
//!
//! The quaternion `s + t·axis` is a rational rotation whatever the length of the axis, and a segment of such quaternions
//! is a quadratic arc. So every point of a result is exactly a turned point, and only the last angle may be rounded.

use rug::Float;
use rug::float::Constant;
use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Rational, Scalar};

use super::fraction::Fraction;
use super::parameters::{matched, point, transformed};
use super::rounded::{PRECISION, near, root};
use super::size::{check_size, length, size};
use super::{Rounded, Rounding, moved};
use crate::ProblemError;
use crate::vector::rational_root;

/// The quaternions of whole quarters about an axis of unit length.
const QUARTERS: [[i32; 2]; 5] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]];

/// How far to turn. A negative turn goes the other way.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let (start, origin, up) = (construct::point(&at([5, 0, 0]), &())?, at([0, 0, 0]), at([0, 0, 1]));
/// let arc = construct::revolved(&start, &origin, &up, &construct::Turn::HalfTangent((1, 2).into()), &())?.exact()?;
/// assert_eq!(arc.evaluate(&[(1, 2).into()])?, [3, 4, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Turn {
    /// At most 360 of them. The new parameter runs from 0 to their number over 90.
    Degrees(Rational),
    /// The tangent of half the angle. The new parameter runs from 0 to its magnitude.
    HalfTangent(Rational),
}

/// The shape turned by the right-hand rule about the line through `base`. The new parameter is the last.
///
/// The angle is exact if the tangent of its half is a rational multiple of the axis's length, as for any half or whole
/// turn, or a third of a turn about `(1, 1, 1)`.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let (start, origin, up) = (construct::point(&at([5, 0, 0]), &())?, at([0, 0, 0]), at([0, 0, 1]));
/// let arc = construct::revolved(&start, &origin, &up, &construct::Turn::Degrees((-90).into()), &())?.exact()?;
/// assert_eq!(arc.evaluate(&[1.into()])?, [0, -5, 0]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn revolved<S: Scalar>(
    shape: &Nurbs<S>,
    base: &[S; 3],
    axis: &[Rational; 3],
    turn: &Turn,
    context: &S::Context,
) -> Result<Rounded<S>, ProblemError> {
    let whole: Rational = axis.iter().map(|each| each.clone().square()).sum();
    if whole.is_zero() {
        return Err(ProblemError::new("axis", "it has no length"));
    } else if shape.dimension() > 3 {
        return Err(ProblemError::new("shape", "it has more than three coordinates"));
    }
    let (Turn::Degrees(amount) | Turn::HalfTangent(amount)) = turn;
    let scale = rational_root(&whole).or_else(|| Float::with_val(8, &whole).sqrt().to_rational());
    let scale: Rational = scale.expect("the length is finite") * if amount.is_negative() { -1 } else { 1 };
    let (n, norm) = (axis.each_ref().map(|each| Rational::from(each / &scale)), whole / scale.square());
    let (stops, end, is_exact) = stops(turn, &norm)?;
    let arcs = arcs(&stops, end, &norm)?;
    let digits = length(shape.components()[0].coefficients()) + length(&n) + length(&stops.concat());
    check_size(size(shape.knots()).chain(size(arcs.knots())), 16 * (1 + digits))?;

    let along = |i: usize, j: usize| Rational::from(&n[i] * &n[j]) / &norm;
    let entry = |row: usize, j: usize| match (row / 3, row % 3) {
        (0, i) => along(i, j),
        (1, i) => i32::from(i == j) - along(i, j),
        (_, i) if i == j => Rational::new(),
        (_, i) => n[3 - i - j].clone() * if j == (i + 1) % 3 { -1 } else { 1 },
    };
    let row = |row: usize| (0..3).map(|j| S::from_rational(&entry(row, j), context)).collect();
    let offset =
        Fraction::total(matched(&[shape, &-&point(base, context)?], 3, context)?.into_iter().map(Ok), context)?;
    let motion = transformed(&offset.built(context)?, &(0..9).map(row).collect::<Vec<_>>(), base, context)?;
    let spline = moved(&arcs.convert(context), &motion, context)?;
    Ok(Rounded { spline, rounding: (!is_exact).then_some(Rounding::Angle) })
}

/// The quaternions at the knots, the last parameter, and whether the last angle is exact. `norm` is the axis's square.
///
/// An error of `ε` times `t/s` changes the angle by at most `ε` radians.
fn stops(turn: &Turn, norm: &Rational) -> Result<(Vec<[Rational; 2]>, Rational, bool), ProblemError> {
    let quarters = |count: usize| QUARTERS[..count].iter().map(|stop| stop.map(Rational::from));
    let degrees = match turn {
        Turn::Degrees(degrees) if !degrees.is_zero() && degrees.clone().abs() <= 360 => degrees.clone().abs(),
        Turn::Degrees(_) => return Err(ProblemError::new("angle", "expected degrees from -360 to 360, other than 0")),
        Turn::HalfTangent(tangent) if tangent.is_zero() => return Err(ProblemError::new("half_tangent", "it is zero")),
        Turn::HalfTangent(tangent) => {
            let (ratio, is_exact) = root(&(tangent.clone().square() / norm));
            return Ok((quarters(1).chain([[1.into(), ratio]]).collect(), tangent.clone().abs(), is_exact));
        }
    };
    // By Niven's theorem, these are the other rational angles whose half has a tangent with a rational square.
    let squares = [(60, (1, 3)), (90, (1, 1)), (120, (3, 1)), (240, (3, 1)), (270, (1, 1)), (300, (1, 3))];
    let (last, is_exact) = match squares.into_iter().find(|(angle, _)| degrees == *angle) {
        _ if degrees == 180 => (QUARTERS[2].map(Rational::from), true),
        _ if degrees == 360 => (QUARTERS[4].map(Rational::from), true),
        Some((angle, square)) => {
            let (ratio, is_exact) = root(&(Rational::from(square) / norm));
            ([(180i32 - angle).signum().into(), ratio], is_exact)
        }
        None => {
            let half = Float::with_val(PRECISION, Constant::Pi) * Rational::from(&degrees / 360);
            let (sine, cosine) = half.sin_cos(Float::new(PRECISION));
            let side = if cosine < 0 { -1 } else { 1 };
            ([side.into(), near(&(sine / cosine.abs() / Float::with_val(PRECISION, norm).sqrt()))], false)
        }
    };
    // The last span takes what is left, from 45 to 135 degrees, so that none is a sliver.
    let end: Rational = degrees / 90;
    let spans = (1..4).filter(|&spans| end > Rational::from((2 * spans + 1, 2))).count() + 1;
    let largest = last[0].clone().abs().max(last[1].clone().abs());
    Ok((quarters(spans).chain([last.map(|each| each / &largest)]).collect(), end, is_exact))
}

/// The cosine, and the sine over the axis's length, between quaternions at the parameters `0, 1, …` and then `end`.
fn arcs(stops: &[[Rational; 2]], end: Rational, norm: &Rational) -> super::Built {
    let spans = stops.len() - 1;
    let control = |k: usize| {
        let ([s, t], [u, v]) = (&stops[k / 2], &stops[k.div_ceil(2)]);
        let (plain, turned) = (Rational::from(s * u), Rational::from(t * v) * norm);
        let weight = plain.clone() + &turned;
        (vec![(plain - turned) / &weight, (Rational::from(s * v) + Rational::from(t * u)) / &weight], weight)
    };
    let (points, weights): (Vec<_>, Vec<_>) = (0..=2 * spans).map(control).unzip();
    let inner = [0].into_iter().chain((0..spans).flat_map(|knot| [knot; 2])).map(Rational::from);
    Ok(Nurbs::new(vec![Knots::new(2, inner.chain(vec![end; 3]))?], &points, Some(&weights))?)
}

/// The unit circle in the plane, anticlockwise from `(1, 0)`, on `[0, 4]`.
pub(crate) fn unit_circle() -> Nurbs<Rational> {
    arcs(&QUARTERS.map(|stop| stop.map(Rational::from)), 4.into(), &1.into()).expect("the table is a spline")
}
