//! Arcs, conics and surfaces of revolution.

use rug::Float;
use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

use super::fraction::Fraction;
use super::parameters::{matched, point, transformed};
use super::{Built, circle, moved};
use crate::ProblemError;
use crate::sweep::square_root;

fn square(vector: impl IntoIterator<Item = Rational>) -> Rational {
    vector.into_iter().map(Rational::square).sum()
}

fn check_triangle(corners: [&[Rational]; 3]) -> Result<[Rational; 3], ProblemError> {
    if corners.iter().any(|corner| corner.len() != corners[0].len()) {
        return Err(ProblemError::new("", "its points differ in their numbers of coordinates"));
    }
    let side = |[i, j]: [usize; 2]| square(corners[i].iter().zip(corners[j]).map(|(a, b)| Rational::from(a - b)));
    let [a, b, c] = [[1, 2], [2, 0], [0, 1]].map(side);
    if (a.clone() + &b - &c).square() == a.clone() * &b * 4 {
        return Err(ProblemError::new("", "its three points lie on one line"));
    }
    Ok([a, b, c])
}

/// The circular arc that is at the three points when its parameter is 0, 1/2 and 1.
///
/// With sides `a`, `b`, `c`, the circle is `a²/x + b²/y + c²/z = 0` in barycentric coordinates. So the three terms are
/// made linear functions that add up to zero: `t`, `1 − 2t` and `t − 1`.
pub fn arc(points: [&[Rational]; 3]) -> Built {
    let (sides, knots) = (check_triangle(points)?, Knots::bezier(2)?);
    let sum = |value: &dyn Fn(usize) -> Rational| {
        let term = |row: [i32; 3]| (0..3).map(|k| value(k) * &sides[k] * row[k]).sum();
        BSpline::new(vec![knots.clone()], [[2, 0, 0], [-1, 1, -1], [0, 0, 2]].map(term).to_vec())
    };
    let numerators = (0..points[0].len()).map(|axis| sum(&|k| points[k][axis].clone())).collect::<Result<_, _>>()?;
    Fraction { numerators, weight: Some(sum(&|_| 1.into())?) }.built()
}

/// The conic arc from the first point to the last, whose tangents there meet at the second.
///
/// Its middle lies `rho` of the way from the chord to that corner: an ellipse below 1/2, a hyperbola above.
pub fn conic(points: [&[Rational]; 3], rho: &Rational) -> Built {
    check_triangle(points)?;
    if *rho <= 0 || *rho >= 1 {
        return Err(ProblemError::new("rho", "it must lie strictly between 0 and 1"));
    }
    let weights = [1.into(), rho / (1 - rho.clone()), 1.into()];
    Ok(Nurbs::new(vec![Knots::bezier(2)?], &points.map(<[Rational]>::to_vec), Some(&weights))?)
}

/// `center + a·cos + b·sin`, with the parameters of [`circle`].
pub fn ellipse(center: &[Rational], [a, b]: [&[Rational]; 2]) -> Built {
    check_triangle([&vec![Rational::new(); center.len()], a, b])
        .map_err(|_| ProblemError::new("axes", "expected two vectors like the centre that are not parallel"))?;
    let matrix: Vec<Vec<Rational>> = a.iter().zip(b).map(|(a, b)| vec![a.clone(), b.clone()]).collect();
    transformed(&circle(), &matrix, center)
}

/// The shape turned by the right-hand rule about a line. The new, last parameter runs from 0 to `quarters`.
///
/// The quaternion `s + t·axis` is a rational rotation whatever the length of the axis. But an odd number of quarters is
/// rational only if that length is.
pub fn revolved(shape: &Nurbs<Rational>, base: &[Rational; 3], axis: &[Rational; 3], quarters: usize) -> Built {
    let whole = square(axis.clone());
    let exact = square_root(&whole);
    if whole.is_zero() {
        return Err(ProblemError::new("axis", "it has no length"));
    } else if shape.dimension() > 3 {
        return Err(ProblemError::new("shape", "it has more than three coordinates"));
    } else if !(1..=4).contains(&quarters) || (quarters % 2 == 1 && exact.is_none()) {
        return Err(ProblemError::new("quarters", "expected 2 or 4, or also 1 or 3 if the axis has a rational length"));
    }
    let length = exact.or_else(|| Float::with_val(8, &whole).sqrt().to_rational()).expect("the length is finite");
    let (n, norm) = (axis.each_ref().map(|each| Rational::from(each / &length)), whole / length.square());
    let stops = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]];
    let control = |k: usize| {
        let ([s, t], [u, v]) = (stops[k / 2], stops[k.div_ceil(2)]);
        let weight: Rational = norm.clone() * (t * v) + s * u;
        (vec![(2 * s * u - weight.clone()) / &weight, (s * v + t * u) / weight.clone()], weight)
    };
    let (points, weights): (Vec<_>, Vec<_>) = (0..=2 * quarters).map(control).unzip();
    let values = [0].into_iter().chain((0..=quarters).flat_map(|knot| [knot; 2])).chain([quarters]);
    let turn = Nurbs::new(vec![Knots::new(2, values)?], &points, Some(&weights))?;

    let along = |i: usize, j: usize| Rational::from(&n[i] * &n[j]) / &norm;
    let entry = |row: usize, j: usize| match (row / 3, row % 3) {
        (0, i) => along(i, j),
        (1, i) => i32::from(i == j) - along(i, j),
        (_, i) if i == j => Rational::new(),
        (_, i) => n[3 - i - j].clone() * if j == (i + 1) % 3 { -1 } else { 1 },
    };
    let matrix: Vec<Vec<Rational>> = (0..9).map(|row| (0..3).map(|j| entry(row, j)).collect()).collect();
    let offset = Fraction::total(matched(&[shape, &-&point(base)?], 3)?.into_iter().map(Ok))?.built()?;
    Ok(moved(&turn, &transformed(&offset, &matrix, base)?, &())?)
}
