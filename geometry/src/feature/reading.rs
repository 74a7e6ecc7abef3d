//! From the tiles of one shape to points in space.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational, Reason};

use crate::boxes::is_within;
use crate::complex::Complex;
use crate::solve::conclude;
use crate::{Answer, Location, Point, ProblemError, Settings};

/// The splines as one complex, if they all have so many parameters.
pub(super) fn complex(splines: &[Nurbs<Rational>], parameters: usize) -> Result<Complex<'_>, ProblemError> {
    if splines.iter().any(|spline| spline.parameters() != parameters || spline.dimension() > 3) {
        let what = if parameters == 1 { "curves" } else { "surfaces" };
        return Err(ProblemError::new("shape", format!("expected {what} with at most three coordinates")));
    }
    let complex = Complex::new(parameters, &splines.iter().enumerate().collect::<Vec<_>>());
    complex.map_err(|(index, cause)| ProblemError::new("shape", format!("part {index}: {cause}")))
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
        let are_narrow = answer.points.iter().all(|point| is_within(&point.bounds, &settings.tolerance));
        if are_narrow || !answer.undecided.is_empty() || !settings.backend.is_rigorous() {
            return Ok(conclude(answer, None, settings));
        } else if round == 4 {
            break;
        }
        inner.tolerance >>= 16u32 << (2 * round);
    }
    Ok(conclude(Answer::default(), Some(Reason::Precision), settings))
}
