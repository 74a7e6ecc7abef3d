//! The sign and the minimum of the Jacobian determinant of a map from n parameters into n dimensions.
//!
//! Bernstein coefficients bound the minimum from below and corners from above. What those bounds leave open, a valley
//! too long to cover or a minimum next to zero, is a question about a level set, and goes to the solver.

mod jacobian;
mod minimum;

use verispline_backends::Backend;
use verispline_kernel::solver::{self, Inequality};
use verispline_kernel::spline::{Nurbs, SplineError};
use verispline_kernel::{Enclosure, Rational, Reason};

use crate::slice::{is_inhabited, solve_on};
use crate::{Answer, Location, Point, ProblemError, Settings, Shape, Undecided};
use jacobian::Level;
use minimum::{Goal, Minimum};

/// The cost of a determinant grows with the factorial of this.
const MAX_PARAMETERS: usize = 4;

/// The work for a level set of one piece in three or more variables, where exact algebra is not complete.
const LEVEL_WORK: u64 = 8_000_000_000;

pub(crate) fn regularity(shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let spline = match shape.parts()[..] {
        [Shape::Spline(spline)] => spline,
        _ => return Err(ProblemError::new("shape", format!("regularity takes one spline, not a {}", shape.kind()))),
    };
    let (parameters, dimension) = (spline.parameters(), spline.dimension());
    if parameters != dimension || parameters > MAX_PARAMETERS {
        let need = format!("regularity needs as many of each, and at most {MAX_PARAMETERS}");
        return Err(ProblemError::new(
            "shape",
            format!("it has {parameters} parameters and {dimension} coordinates; {need}"),
        ));
    }
    let settings = if parameters > 2 { settings.with_default_work(LEVEL_WORK) } else { settings.clone() };
    let mut inquiry = Inquiry { spline, settings: &settings, answer: Answer::default(), undecided: Vec::new() };
    inquiry.run().map_err(|error| ProblemError::new("shape", format!("its determinant is too large: {error}")))?;
    let Inquiry { mut answer, undecided, .. } = inquiry;
    let undecided = solver::cluster(undecided).into_iter();
    answer.undecided =
        undecided.map(|each| Undecided { bounds: image(spline, &each.bounds), reason: each.reason }).collect();
    answer.status = crate::solve::status_of(answer.undecided.is_empty(), &settings);
    Ok(answer)
}

/// A box in space around the image of a box of parameters.
fn image(spline: &Nurbs<Rational>, sides: &[Enclosure]) -> Vec<Enclosure> {
    let thick = |(side, range): (&Enclosure, &Enclosure)| {
        let margin = if side.is_point() { range.width() >> 64u32 } else { Rational::new() };
        Enclosure::new(side.lo() - margin.clone(), side.hi() + margin).intersection(range).unwrap_or(range.clone())
    };
    let part = spline.restrict(&sides.iter().zip(&spline.domain()).map(thick).collect::<Vec<_>>());
    let points = part.as_ref().unwrap_or(spline).points().unwrap_or_default();
    let range = |k: usize| points.iter().map(|point| Enclosure::point(&point[k])).reduce(|a, b| a.hull(&b));
    (0..spline.dimension()).filter_map(range).collect()
}

struct Inquiry<'a> {
    spline: &'a Nurbs<Rational>,
    settings: &'a Settings,
    answer: Answer,
    undecided: Vec<solver::Undecided>,
}

impl Inquiry<'_> {
    fn run(&mut self) -> Result<(), SplineError> {
        let width = self.settings.tolerance.clone() / 2;
        let mut least = Minimum::of(self.spline, Goal::Width(&width), self.settings)?;
        self.answer.cells += least.cells;
        let is_guess = !self.settings.backend.is_rigorous() && self.settings.limits.check().is_ok();
        let Some((mut value, at)) = least.value().zip(least.at.clone()) else {
            self.undecided.push(solver::Undecided::new(0, self.spline.domain(), least.reason));
            return Ok(());
        };
        if value.width() > width {
            let floor = Rational::from(value.hi() - &width);
            if is_guess || (least.reason == Reason::Work && self.stays_above(&least, &floor)?) {
                value = Enclosure::new(floor, value.hi());
            } else {
                let open = least.open.iter().map(|cell| solver::Undecided::new(0, cell.sides.clone(), least.reason));
                self.undecided.extend(open);
            }
        }
        self.witness(
            at.into_iter().map(Enclosure::point).collect(),
            if *value.hi() < 0 { "negative" } else { "least" },
        );
        let regular = if *value.lo() > 0 { Some(true) } else { self.is_regular(&mut least, is_guess)? };
        if regular == Some(false) && value.contains(&0.into()) && self.is_never_negative(&least)? {
            value = Enclosure::point(0);
        }
        (self.answer.summary.regular, self.answer.summary.value) = (regular, Some(value));
        Ok(())
    }

    fn witness(&mut self, parameters: Vec<Enclosure>, kind: &'static str) {
        let corner: Vec<Rational> = parameters.iter().map(|side| side.lo().clone()).collect();
        let bounds = match parameters.iter().all(Enclosure::is_point) {
            true => self.spline.evaluate(&corner).unwrap_or_default().into_iter().map(Enclosure::point).collect(),
            false => image(self.spline, &parameters),
        };
        self.answer.points.retain(|point| point.on[0].as_ref().is_none_or(|on| on.parameters != parameters));
        let on = [Some(Location { part: 0, parameters }), None];
        self.answer.points.push(Point { bounds, kind: Some(kind), on, ..Point::default() });
    }

    /// Whether the determinant is proved to exceed `floor` on the pieces that `least` left open.
    fn stays_above(&mut self, least: &Minimum, floor: &Rational) -> Result<bool, SplineError> {
        for piece in least.open_pieces() {
            let level = Level::new(self.spline, piece, floor)?;
            if level.at_corner() <= 0 || self.has_zero(&level).0 != Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the level set has a point, with the solution if the solver was needed.
    fn has_zero(&mut self, level: &Level) -> (Option<bool>, solver::Solution) {
        if level.is_definite() {
            return (Some(false), solver::Solution::default());
        }
        let solution = solve_on(&level.sides, &[&level.polynomial], &[], self.settings);
        self.answer.cells += solution.cells;
        (is_inhabited(&solution), solution)
    }

    /// For a determinant that is not known to be positive.
    fn is_regular(&mut self, least: &mut Minimum, is_guess: bool) -> Result<Option<bool>, SplineError> {
        let mut pieces = least.open_pieces();
        let mut signs = [false; 2];
        if least.best.as_ref().is_some_and(|best| *best < 0) {
            let most = Minimum::of(self.spline, Goal::SignOfNegation, self.settings)?;
            self.answer.cells += most.cells;
            let Some((value, at)) = most.value().zip(most.at.clone()) else {
                self.undecided.push(solver::Undecided::new(0, self.spline.domain(), most.reason));
                return Ok(None);
            };
            if *value.lo() > 0 {
                return Ok(Some(true));
            }
            if *value.hi() < 0 {
                self.witness(at.into_iter().map(Enclosure::point).collect(), "positive");
                return Ok(Some(false));
            }
            (pieces, signs[0]) = (most.open_pieces(), true);
            least.open.extend(most.open);
        } else {
            signs[1] = pieces.len() < self.spline.piece_count();
        }
        let mut undecided = Vec::new();
        for piece in pieces {
            let level = Level::new(self.spline, piece, &Rational::new())?;
            let guesses = least.open.iter().filter(|cell| cell.piece == piece).take(8);
            let guesses = guesses.map(|cell| cell.sides.iter().map(Enclosure::simplest).collect::<Vec<_>>());
            if let Some(zero) = least.at.iter().cloned().chain(guesses).find(|point| level.is_zero_at(point)) {
                self.witness(zero.into_iter().map(Enclosure::point).collect(), "zero");
                return Ok(Some(false));
            }
            if let Err(reason) = self.settings.limits.check() {
                undecided.push(solver::Undecided::new(0, level.domain, reason));
                continue;
            }
            let (found, solution) = self.has_zero(&level);
            match found {
                Some(true) => {
                    if let Some(vertex) = solution.vertices.first() {
                        self.witness(level.widened(&vertex.bounds, &level.sides), "zero");
                    }
                    return Ok(Some(false));
                }
                Some(false) => signs[usize::from(level.at_corner() > 0)] = true,
                None => undecided.extend(
                    solution
                        .undecided
                        .iter()
                        .map(|each| solver::Undecided::new(0, level.widened(&each.bounds, &level.domain), each.reason)),
                ),
            }
        }
        // Opposite signs without a zero: it folds along a knot.
        let folds = signs == [true; 2];
        if folds || undecided.is_empty() || is_guess {
            return Ok(Some(!folds && undecided.is_empty()));
        }
        self.undecided.extend(undecided);
        Ok(None)
    }

    fn is_never_negative(&mut self, least: &Minimum) -> Result<bool, SplineError> {
        if !matches!(self.settings.backend, Backend::Auto | Backend::Exact) {
            return Ok(false);
        }
        let settings = self.settings.with_default_work(LEVEL_WORK / 8);
        for piece in least.open_pieces() {
            let level = Level::new(self.spline, piece, &Rational::new())?;
            if level.is_never_negative {
                continue;
            }
            let negative = Inequality { polynomial: -&level.polynomial, strict: true };
            if level.is_definite() || is_inhabited(&solve_on(&level.sides, &[], &[negative], &settings)) != Some(false)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
