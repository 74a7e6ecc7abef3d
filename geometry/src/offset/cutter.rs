//! The bodies that may cut a surface, and the tool that stands for each.

use std::array::from_fn;

use verispline_kernel::Rational;

use super::jet::Jet;
use super::place::Place;
use super::sheet::{Sheet, exact};
use super::tiling::Matrix;
use super::tool::{Profile, Tool};
use crate::ProblemError;
use crate::vector::{is_zero, squared};

const MAX_COEFFICIENTS: usize = 16;

/// A convex body of revolution that is moved without turning. Its size is the query's radius.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// # let at = |point: [i32; 3]| point.map(Rational::from);
/// # let parabola = Nurbs::new(vec![Knots::bezier(2)?], &[[-2, 0, 4], [0, 0, -4], [2, 0, 4]].map(|p| at(p).to_vec()), None)?;
/// let trough = Shape::Spline(construct::extruded(&parabola, &at([0, 1, 0]), &())?); // z = x², for x from −2 to 2
/// let mut problem = Undercut::new(trough, 1.into());
/// assert_eq!(Problem::Undercut(problem.clone()).run(&Settings::default())?.summary.undercut, Some(true));
/// // As wide as that ball, but its tip has the radius 1/4, and the trough's bottom 1/2.
/// problem.cutter = Cutter::Ellipsoid { axis: at([0, 0, 1]), height: 4.into() };
/// assert_eq!(Problem::Undercut(problem).run(&Settings::default())?.summary.undercut, Some(false));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Cutter {
    /// A ball.
    #[default]
    Ball,
    /// An ellipsoid with the radius at its equator.
    Ellipsoid {
        /// Its axis.
        axis: [Rational; 3],
        /// Its positive half-length along the axis.
        height: Rational,
    },
    /// The points at least `ρ²/(2·|radius|) + c₀ρ⁴ + c₁ρ⁶ + …` above the tip, where `ρ` is the distance from the axis.
    Profile {
        /// From the tip towards the spindle.
        axis: [Rational; 3],
        /// The `cₖ`, none of them negative.
        coefficients: Vec<Rational>,
    },
}

/// The matrix that multiplies lengths along an axis.
pub(super) fn stretch(axis: &[Rational; 3], factor: Rational) -> Matrix {
    let rate = (factor - 1) / squared(axis);
    from_fn(|i| from_fn(|j| Rational::from(&axis[i] * &axis[j]) * &rate + u8::from(i == j)))
}

pub(super) fn check(cutter: &Cutter) -> Result<(), ProblemError> {
    let refuse = |field: &str, cause: &str| Err(ProblemError::new(format!("cutter.{field}"), cause));
    match cutter {
        Cutter::Ellipsoid { axis, .. } | Cutter::Profile { axis, .. } if is_zero(axis) => {
            refuse("axis", "it must not be zero")
        }
        Cutter::Ellipsoid { height, .. } if *height <= 0 => refuse("height", "it must be above zero"),
        Cutter::Profile { coefficients, .. } if coefficients.iter().any(|each| *each < 0) => {
            refuse("coefficients", "none may be negative, so that the cutter is convex")
        }
        Cutter::Profile { coefficients, .. } if coefficients.len() > MAX_COEFFICIENTS => {
            refuse("coefficients", &format!("there may be {MAX_COEFFICIENTS} at most"))
        }
        _ => Ok(()),
    }
}

pub(super) fn tool<const V: usize>(sheet: &Sheet, radius: &Rational, cutter: &Cutter) -> Result<Tool<V>, ProblemError> {
    let mut tool = Tool::ball(radius);
    let Cutter::Profile { axis, coefficients } = cutter else { return Ok(tool) };
    let (unit, mut scale) = (exact(sheet.unit), exact(sheet.unit));
    let mut scaled = vec![Rational::from(radius * 2).abs().recip()];
    for coefficient in coefficients {
        scale *= unit.clone().square();
        scaled.push(Rational::from(coefficient * &scale));
    }
    let profile = Profile::new(axis, &scaled);
    for tile in 0..sheet.tiles.len() {
        for corner in [[0.0, 0.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]] {
            let normal = Jet::new(sheet, Place { tile, rect: corner.map(|at| [at; 2]) }, 0).normal::<0>();
            if profile.height(&tool.facing(&normal)).sign() == Some(false) {
                let [u, v] = [0, 1].map(|axis| sheet.parameter(tile, axis, corner[axis]));
                let cause = format!("at ({u}, {v}) the surface faces away from it, so the cutter cannot touch there");
                return Err(ProblemError::new("cutter.axis", cause + "; the sign of the radius chooses the side"));
            }
        }
    }
    tool.profile = Some(profile);
    Ok(tool)
}
