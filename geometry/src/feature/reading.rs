//! From the tiles of one shape to points in space.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::complex::Complex;
use crate::{Answer, Location, Point, ProblemError, Settings};

pub(super) type Vector = [Polynomial; 3];

/// The splines as one complex, if they all have so many parameters.
pub(super) fn complex(splines: &[Nurbs<Rational>], parameters: usize) -> Result<Complex<'_>, ProblemError> {
    if splines.iter().any(|spline| spline.parameters() != parameters || spline.dimension() > 3) {
        let what = if parameters == 1 { "curves" } else { "surfaces" };
        return Err(ProblemError::new("shape", format!("expected {what} with at most three coordinates")));
    }
    let complex = Complex::new(parameters, &splines.iter().enumerate().collect::<Vec<_>>());
    complex.map_err(|(index, cause)| ProblemError::new("shape", format!("part {index}: {cause}")))
}

/// `Xₐ·w − X·wₐ` for the derivative along these axes. For one axis that is `w²` times the derivative of `X/w`.
pub(crate) fn slope(tile: &[Polynomial; 4], axes: &[usize]) -> Vector {
    let derived = |k: usize| axes.iter().fold(tile[k].clone(), |each, &axis| each.derivative(axis));
    [0, 1, 2].map(|k| &(&derived(k) * &tile[3]) - &(&tile[k] * &derived(3)))
}

pub(crate) fn dot(a: &Vector, b: &Vector) -> Polynomial {
    &(&(&a[0] * &b[0]) + &(&a[1] * &b[1])) + &(&a[2] * &b[2])
}

pub(crate) fn cross(a: &Vector, b: &Vector) -> Vector {
    [[1, 2], [2, 0], [0, 1]].map(|[i, j]| &(&a[i] * &b[j]) - &(&a[j] * &b[i]))
}

pub(super) fn enclose(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Vec<Enclosure> {
    complex.enclose(tile, sides)[..complex.dimension()].to_vec()
}

pub(super) fn point(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Point {
    let location = Location { part: complex.part(tile).index, parameters: complex.in_part(tile, sides) };
    Point { bounds: enclose(complex, tile, sides), on: [Some(location), None], ..Point::default() }
}

/// Solves with ever narrower boxes in the parameters, until those in space are within the tolerance.
pub(super) fn narrowed(
    settings: &Settings,
    solve: impl Fn(&Settings) -> Result<Answer, ProblemError>,
) -> Result<Answer, ProblemError> {
    let mut inner = settings.clone();
    inner.tolerance >>= 8u32;
    for round in 0u32.. {
        let answer = solve(&inner)?;
        let is_narrow =
            |side: &Enclosure| side.width() * 2u8 <= side.least_magnitude().max(1.into()) * &settings.tolerance;
        let are_narrow = answer.points.iter().flat_map(|point| &point.bounds).all(is_narrow);
        if are_narrow || !answer.undecided.is_empty() || !settings.backend.is_rigorous() {
            return Ok(super::conclude(answer, None, settings));
        } else if round == 4 {
            break;
        }
        inner.tolerance >>= 16u32 << (2 * round);
    }
    Ok(super::conclude(Answer::default(), Some(verispline_kernel::Reason::Precision), settings))
}
