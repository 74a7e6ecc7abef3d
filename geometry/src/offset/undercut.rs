//! Whether a cutter that touches a shape anywhere has a point of it strictly inside.

use std::array::from_fn;

use verispline_kernel::{Enclosure, Rational};

use super::cell::{Cell, Verdict};
use super::division::Division;
use super::estimate;
use super::jet::Jet;
use super::pair::Referee;
use super::place::Place;
use super::search::{Budget, Search, take_crowds};
use super::section::Section;
use super::sheet::{Joint, Sheet, exact};
use super::tiling::Matrix;
use super::tool::{Profile, Tool};
use crate::{Answer, Location, ProblemError, Settings, Shape};

/// A convex body of revolution that is moved without turning. Its size is the query's radius.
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

/// The question whether a cutter gouges a plane curve or a surface.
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

/// Bounds on the size of the largest ball that gouges nowhere on one side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SafeRadius {
    /// No smaller ball gouges.
    pub at_least: Rational,
    /// Every larger ball does. `None` if no ball was found to.
    pub at_most: Option<Rational>,
}

const MAX_COEFFICIENTS: usize = 16;

/// The largest ball that is tried for the safe radius, in the sheet's unit.
const LARGEST: f64 = 16.0;

enum Finding {
    Safe,
    /// The contact, and a place around a point inside.
    Gouge(Place, Option<Place>),
    Open(Vec<Cell>),
}

/// Looks first along the cells that hold `hint`. Unless `is_patient`, what looks like a tie on a curve is left open.
fn probe<const V: usize>(search: &Search<V>, hint: Option<&Place>, is_patient: bool) -> Finding {
    if let Some(span) =
        search.spans.iter().find(|span| span.is_gentle == Some(false) && search.sheet.tiles[span.place.tile].is_touched)
    {
        return Finding::Gouge(span.place.centre(), None);
    }
    let gouge = |cell: &Cell| {
        let places = cell.witness.as_ref()?;
        Some(Finding::Gouge(cell.place.centre(), places.first().copied().filter(|_| places.len() == 1)))
    };
    let roots = search.roots();
    let mut near = roots
        .iter()
        .find(|root| hint.is_some_and(|hint| root.place.holds(hint)))
        .map(|root| search.part(root, root.place));
    while let Some(cell) = near.filter(|_| search.budget.check().is_ok()) {
        if let Some(found) = gouge(&cell) {
            return found;
        }
        let half = |place: Place, axis: usize| {
            place.halves(axis).into_iter().find(|half| hint.is_some_and(|hint| half.holds(hint)))
        };
        let part = (0..search.sheet.parameters).try_fold(cell.place, half);
        near = part
            .filter(|_| cell.verdict == Verdict::Open && search.can_split(&cell))
            .map(|part| search.part(&cell, part));
    }
    let is_final = |cell: &Cell| cell.witness.is_some();
    let (mut cells, mut stuck) = search.map(roots, |root| vec![search.part(&root, root.place)], is_final);
    while !cells.is_empty() {
        if let Some(found) = cells.iter().find_map(gouge) {
            return found;
        }
        cells.retain(|cell| cell.verdict != Verdict::Kept);
        stuck.extend(cells.extract_if(.., |cell| !search.can_split(cell)));
        if !is_patient {
            stuck.extend(take_crowds(&mut cells));
        }
        let left;
        (cells, left) = search.map(cells, |cell| search.split(&cell, cell.telling_axes()), is_final);
        stuck.extend(left);
    }
    if stuck.is_empty() { Finding::Safe } else { Finding::Open(stuck) }
}

/// Narrows the bounds by proving radii on both sides of an estimate, and by halving where that misleads.
fn safe_radius<const V: usize>(
    sheet: &Sheet,
    radius: &Rational,
    first: &Finding,
    gap: f64,
    budget: &Budget,
    is_clear: impl Fn(&Rational) -> bool,
) -> (Rational, Option<Rational>) {
    if sheet.parameters == 1 && sheet.joints[0].iter().any(|joint| matches!(joint, Joint::Kink | Joint::Crease)) {
        return (0.into(), Some(0.into()));
    }
    let (side, size) = (radius.to_f64().signum(), radius.clone().abs());
    let guess = |finding: &Finding| match finding {
        Finding::Gouge(contact, inside) => Some(estimate::tightest(sheet, side, contact, inside.as_ref())),
        Finding::Open(cells) if sheet.parameters == 1 => Some((size.to_f64(), cells[0].place.centre())),
        Finding::Open(cells) => {
            Some(estimate::tightest(sheet, side, &cells[0].place, cells[0].rivals.last().map(|rival| &rival.place)))
        }
        Finding::Safe => None,
    };
    let mut lo = if matches!(first, Finding::Safe) { size.clone() } else { 0.into() };
    let mut hi = matches!(first, Finding::Gouge(..)).then(|| size.clone());
    let (mut target, mut margins) = (guess(first), [0.45 * gap; 2]);
    let mut largest = LARGEST;
    for _ in 0..60 {
        let (floor, ceiling) = (lo.to_f64(), hi.as_ref().map_or(f64::INFINITY, Rational::to_f64));
        let is_inside = |trial: &f64| floor * (1.0 + 1e-14) < *trial && *trial < ceiling * (1.0 - 1e-14);
        let aimed = target.and_then(|(at, _)| [at + margins[1], at - margins[0]].into_iter().find(is_inside));
        let is_spent = margins.iter().any(|&margin| margin > gap)
            && target.is_some_and(|(at, _)| ceiling - floor < 2.0 * (margins[0] + margins[1]) && floor < at);
        let trial = aimed.unwrap_or(if hi.is_some() { 0.5 * (floor + ceiling) } else { largest });
        if ceiling - floor <= gap || !is_inside(&trial) || (aimed.is_none() && is_spent) || budget.check().is_err() {
            break;
        }
        let share = budget.share(budget.allowance / 3);
        let search = Search::<V>::new(sheet, Tool::ball(&exact(side * trial)), false, &share);
        let hint = target.as_ref().map(|target| &target.1);
        let finding = if is_clear(&search.tool.size) { Finding::Safe } else { probe(&search, hint, true) };
        budget.charge(share.spent());
        match finding {
            Finding::Safe => lo = exact(trial),
            Finding::Gouge(..) => {
                hi = Some(exact(trial));
                target = guess(&finding)
                    .filter(|new| new.0 < trial && target.is_none_or(|old| old.0 > trial || new.0 < old.0 - gap))
                    .or(target);
            }
            Finding::Open(_) => match target.filter(|_| aimed.is_some()) {
                Some((at, _)) => {
                    margins[usize::from(trial > at)] =
                        (margins[usize::from(trial > at)] * 1e4).min(0.5 * at).max(2.0 * (trial - at).abs())
                }
                None if hi.is_none() => largest /= 8.0,
                None => break,
            },
        }
    }
    (lo, hi)
}

/// The matrix that multiplies lengths along an axis.
fn stretch(axis: &[Rational; 3], factor: Rational) -> Matrix {
    let rate = (factor - 1) / axis.iter().map(|each| each.clone().square()).sum::<Rational>();
    from_fn(|i| from_fn(|j| Rational::from(&axis[i] * &axis[j]) * &rate + u8::from(i == j)))
}

fn check(cutter: &Cutter) -> Result<(), ProblemError> {
    let refuse = |field: &str, cause: &str| Err(ProblemError::new(format!("cutter.{field}"), cause));
    match cutter {
        Cutter::Ellipsoid { axis, .. } | Cutter::Profile { axis, .. } if axis.iter().all(|each| *each == 0) => {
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

fn tool<const V: usize>(sheet: &Sheet, radius: &Rational, cutter: &Cutter) -> Result<Tool<V>, ProblemError> {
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
