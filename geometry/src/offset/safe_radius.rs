//! The largest ball that gouges nowhere.

use verispline_kernel::Rational;

use super::budget::Budget;
use super::estimate;
use super::probe::{Finding, probe};
use super::search::Search;
use super::sheet::{Joint, Sheet, exact};
use super::tool::Tool;

/// Bounds on the size of the largest ball that gouges nowhere on one side.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let answer = Problem::Undercut(Undercut::new(Shape::Spline(circle), 1.into())).run(&Settings::default())?;
/// let safe = answer.safe_radius.unwrap();
/// assert!(1.99 < safe.at_least && safe.at_least <= 2 && safe.at_most.unwrap() >= 2);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SafeRadius {
    /// No smaller ball gouges.
    pub at_least: Rational,
    /// Every larger ball does. `None` if no ball was found to.
    pub at_most: Option<Rational>,
}

/// The largest ball that is tried for the safe radius, in the sheet's unit.
const LARGEST: f64 = 16.0;

/// Narrows the bounds by proving radii on both sides of an estimate, and by halving where that misleads.
pub(super) fn safe_radius<const V: usize>(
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
