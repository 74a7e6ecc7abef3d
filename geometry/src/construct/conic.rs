//! Arcs and conics.

use verispline_kernel::Scalar;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

use super::fraction::Fraction;
use super::known::{are_equal, is_positive, unproved};
use super::{Built, transformed, unit_circle};
use crate::ProblemError;

/// The squares of the sides, of a triangle that is proved to have an area.
fn sides<S: Scalar>(corners: [&[S]; 3]) -> Result<[S; 3], ProblemError> {
    if corners.iter().any(|corner| corner.len() != corners[0].len()) {
        return Err(ProblemError::new("", "its points differ in their numbers of coordinates"));
    }
    let square = |value: S| value.clone() * &value;
    let side = |[i, j]: [usize; 2]| {
        corners[i].iter().zip(corners[j]).fold(S::zero(), |sum, (a, b)| sum + square(a.clone() - b))
    };
    let [a, b, c] = [[1, 2], [2, 0], [0, 1]].map(side);
    // Heron's formula gives 16 times the square of the area.
    let area = (a.clone() + &a) * (b.clone() + &b) - square(a.clone() + &b - &c);
    if is_positive(&area) { Ok([a, b, c]) } else { Err(unproved("", "its three points lie on one line", [&area])) }
}

/// The quadratic whose homogeneous control points are these combinations of three points.
fn quadratic<S: Scalar>(points: [&[S]; 3], shares: [[S; 3]; 3], context: &S::Context) -> Built<S> {
    let knots = Knots::bezier(2)?;
    let sum = |value: &dyn Fn(usize) -> S| {
        let term = |row: &[S; 3]| (0..3).fold(S::zero(), |sum, k| sum + value(k) * &row[k]);
        BSpline::with_context(vec![knots.clone()], shares.iter().map(term).collect(), context.clone())
    };
    let numerators = (0..points[0].len()).map(|axis| sum(&|k| points[k][axis].clone())).collect::<Result<_, _>>()?;
    Fraction { numerators, weight: Some(sum(&|_| S::one())?) }.built(context)
}

/// The circular arc that is at the three points when its parameter is 0, 1/2 and 1.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 2]| point.map(Rational::from);
/// let arc = construct::arc([&at([5, 0]), &at([3, 4]), &at([-5, 0])], &())?;
/// let on_arc = arc.evaluate(&[(1, 7).into()])?;
/// assert_eq!(on_arc.into_iter().map(Rational::square).sum::<Rational>(), 25);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn arc<S: Scalar>(points: [&[S]; 3], context: &S::Context) -> Built<S> {
    // With sides `a`, `b`, `c`, the circle is `a²/x + b²/y + c²/z = 0` in barycentric coordinates. So the three terms
    // are made linear functions that add up to zero: `t`, `1 − 2t` and `t − 1`.
    let sides = sides(points)?;
    let row = |row: [i32; 3]| [0, 1, 2].map(|k| S::from_rational(&row[k].into(), context) * &sides[k]);
    quadratic(points, [[2, 0, 0], [-1, 1, -1], [0, 0, 2]].map(row), context)
}

/// The conic arc from the first point to the last, whose tangents there meet at the second.
///
/// Its middle lies `rho` of the way from the chord to that corner: an ellipse below 1/2, a hyperbola above.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 2]| point.map(Rational::from);
/// let hyperbola = construct::conic([&at([-1, 0]), &at([0, 4]), &at([1, 0])], &(3, 4).into(), &())?;
/// assert_eq!(hyperbola.evaluate(&[(1, 2).into()])?, [0, 3]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn conic<S: Scalar>(points: [&[S]; 3], rho: &S, context: &S::Context) -> Built<S> {
    sides(points)?;
    let Some(weight) = rho.checked_div(&(S::one() - rho)).filter(is_positive) else {
        return Err(unproved("rho", "it must lie strictly between 0 and 1", [rho]));
    };
    let weights = [S::one(), weight, S::one()];
    let shares = [0, 1, 2].map(|i| [0, 1, 2].map(|k| if i == k { weights[i].clone() } else { S::zero() }));
    let curve = quadratic(points, shares, context)?;
    let is_parabola = are_equal(&weights[1], &S::one());
    Ok(if is_parabola { Nurbs::from_homogeneous(curve.components().to_vec(), None)? } else { curve })
}

/// `center + a·cos + b·sin`, on `[0, 4]`, with a quarter between whole parameters.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 2]| point.map(Rational::from);
/// let ellipse = construct::ellipse(&at([1, 1]), [&at([3, 0]), &at([0, 2])], &())?;
/// assert_eq!(ellipse.evaluate(&[1.into()])?, [1, 3]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn ellipse<S: Scalar>(center: &[S], [a, b]: [&[S]; 2], context: &S::Context) -> Built<S> {
    let cause = "expected two vectors like the centre that are not parallel";
    sides([&vec![S::zero(); center.len()], a, b]).map_err(|_| unproved("axes", cause, a.iter().chain(b)))?;
    let matrix: Vec<Vec<S>> = a.iter().zip(b).map(|(a, b)| vec![a.clone(), b.clone()]).collect();
    transformed(&unit_circle().convert(context), &matrix, center, context)
}
