//! Whether a cutter that touches a shape anywhere has a point of it strictly inside.

use verispline_kernel::{Enclosure, Rational};

use super::budget::Budget;
use super::cell::Cell;
use super::cutter::{Cutter, check, stretch, tool};
use super::division::Division;
use super::pair::Referee;
use super::place::Place;
use super::probe::{Finding, probe};
use super::safe_radius::{SafeRadius, safe_radius};
use super::search::Search;
use super::section::Section;
use super::sheet::{Sheet, exact};
use super::tool::Tool;
use crate::{Answer, Location, ProblemError, Settings, Shape};

/// The question whether a cutter gouges a plane curve or a surface.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let ball = |radius: i32| Problem::Undercut(Undercut::new(Shape::Spline(circle.clone()), radius.into()));
/// assert_eq!(ball(3).run(&Settings::default())?.summary.undercut, Some(true));
/// assert_eq!(ball(-3).run(&Settings::default())?.summary.undercut, Some(false)); // It rolls round the outside.
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Undercut {
    /// What is cut.
    pub shape: Shape,
    /// Positive to the left of a curve, and along `Sᵤ × Sᵥ`.
    pub radius: Rational,
    /// Only a surface takes another than the ball.
    pub cutter: Cutter,
}

impl Undercut {
    /// With a ball.
    pub fn new(shape: Shape, radius: Rational) -> Self {
        Undercut { shape, radius, cutter: Cutter::Ball }
    }
}

/// A position in which the cutter gouges.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let answer = Problem::Undercut(Undercut::new(Shape::Spline(circle), 3.into())).run(&Settings::default())?;
/// // The ball is centred 1 past the middle of the circle.
/// let center = answer.gouge.unwrap().center;
/// assert!((&center[0].power(2) + &center[1].power(2)).contains(&1.into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gouge {
    /// Where it touches.
    pub contact: Location,
    /// A box around its centre, or the tip of a profile.
    pub center: Vec<Enclosure>,
    /// A box around a point that is strictly inside it. It may be left out where the shape bends more than the ball.
    pub inside: Option<Location>,
}

pub(crate) fn undercut(problem: &Undercut, settings: &Settings) -> Result<Answer, ProblemError> {
    check(&problem.cutter)?;
    // Squeezing along its axis makes an ellipsoid a ball, and keeps what touches and what is inside.
    let stretches = match &problem.cutter {
        Cutter::Ellipsoid { axis, height } if problem.radius != 0 => {
            let factor = problem.radius.clone().abs() / height;
            Some([stretch(axis, factor.clone()), stretch(axis, factor.recip())])
        }
        _ => None,
    };
    let sheet = Sheet::new(&problem.shape, problem.radius > 0, stretches.as_ref().map(|both| &both[0]))?;
    if sheet.parameters == 1 && !matches!(problem.cutter, Cutter::Ball) {
        return Err(ProblemError::new("cutter", "a plane curve is cut by a ball only"));
    }
    let radius = sheet.scaled("radius", &problem.radius)?;
    let mut answer = if sheet.parameters == 1 {
        decide::<2>(&sheet, Tool::ball(&radius), problem, settings, |contact, inside| {
            gouge::<2>(&sheet, &Tool::ball(&radius), contact, inside)
        })
    } else {
        let tool = tool::<4>(&sheet, &radius, &problem.cutter)?;
        let section = tool.profile.is_none().then(|| Section::new(&sheet, radius > 0)).flatten();
        let by_section = section.map(|section| {
            // A point of the mirror image is inside only where the parallels bend more than the ball, or its original is too.
            let lifted = |contact: &Place, inside: Option<&Place>| {
                gouge(&sheet, &tool, &section.lift(contact)?, inside.and_then(|place| section.lift(place)).as_ref())
            };
            decide::<2>(&section.curve, Tool::ball(&radius), problem, settings, lifted)
        });
        match by_section.filter(|answer| answer.undecided.is_empty()) {
            Some(answer) => answer,
            None => decide(
                &sheet,
                self::tool::<4>(&sheet, &radius, &problem.cutter)?,
                problem,
                settings,
                |contact, inside| gouge(&sheet, &tool, contact, inside),
            ),
        }
    };
    if let Some([_, back]) = &stretches {
        let boxes = answer.undecided.iter_mut().map(|each| &mut each.bounds);
        for sides in boxes.chain(answer.gouge.as_mut().map(|gouge| &mut gouge.center)) {
            let mixed = |row: &[Rational; 3]| {
                row.iter()
                    .zip(&*sides)
                    .fold(Enclosure::point(0), |sum, (entry, side)| &sum + &(side * &Enclosure::point(entry)))
            };
            *sides = back.iter().map(mixed).collect();
        }
    }
    super::conclude(&mut answer, settings);
    Ok(answer)
}

fn gouge<const V: usize>(sheet: &Sheet, tool: &Tool<V>, contact: &Place, inside: Option<&Place>) -> Option<Gouge> {
    let center = sheet.in_space(&tool.stance::<0>(sheet, *contact).image(), tool.reach());
    Some(Gouge { contact: sheet.location(contact), center, inside: inside.map(|place| sheet.location(place)) })
}

/// Whether any of the open cells of a curve gouges; `None` if exact algebra cannot tell.
fn breaks_tie(search: &Search<2>, cells: &[Cell], referee: &Referee) -> Option<bool> {
    let division = Division::new(search, referee, cells.iter().collect()).ok()?;
    Some(division.windows.iter().any(|window| window.is_kept.contains(&false)))
}

fn decide<const V: usize>(
    sheet: &Sheet,
    tool: Tool<V>,
    problem: &Undercut,
    settings: &Settings,
    describe: impl Fn(&Place, Option<&Place>) -> Option<Gouge>,
) -> Answer {
    let (radius, budget) = (tool.size.clone(), Budget::new(sheet, settings));
    let search = Search::new(sheet, tool, false, &budget);
    let quadric = sheet.quadric().filter(|_| search.tool.profile.is_none());
    let quadric = quadric.and_then(|quadric| Some((quadric, quadric.side(sheet, radius > 0, settings)?)));
    let is_clear =
        |radius: &Rational| quadric.is_some_and(|(quadric, side)| quadric.is_clear(sheet, side, radius, settings));
    let referee = Referee::new(settings).filter(|_| sheet.parameters == 1);
    let mut finding = if is_clear(&radius) { Finding::Safe } else { probe(&search, None, referee.is_none()) };
    let mut tie = None;
    if let (Finding::Open(cells), Some(referee)) = (&finding, &referee) {
        tie = breaks_tie(&Search::new(sheet, Tool::ball(&radius), false, &budget), cells, referee);
        if tie.is_none() {
            finding = probe(&search, None, true);
        }
    }
    let (mut answer, gouges) = (Answer::default(), tie.unwrap_or(matches!(finding, Finding::Gouge(..))));
    match &finding {
        Finding::Gouge(contact, inside) => answer.gouge = describe(contact, inside.as_ref()),
        Finding::Open(cells) if tie.is_none() => answer.undecided = search.undecided(cells.iter()),
        _ => {}
    }
    answer.summary.undercut = Some(gouges);
    answer.cells = budget.spent();
    if matches!(problem.cutter, Cutter::Ball) {
        let (gap, extra) = (
            (settings.tolerance.to_f64() / sheet.unit).max(1e-12),
            budget.share(budget.allowance / if V == 2 { 2 } else { 5 }),
        );
        let (mut lo, mut hi) = safe_radius::<V>(sheet, &radius, &finding, gap, &extra, is_clear);
        match (answer.undecided.is_empty(), gouges) {
            (false, _) => {}
            (true, false) => lo = lo.max(radius.abs()),
            (true, true) => hi = hi.into_iter().chain([radius.abs()]).min(),
        }
        answer.safe_radius =
            Some(SafeRadius { at_least: lo * exact(sheet.unit), at_most: hi.map(|hi| hi * exact(sheet.unit)) });
        answer.cells += extra.spent();
    }
    answer
}
