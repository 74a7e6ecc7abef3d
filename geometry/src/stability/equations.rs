//! The stability of a system of equations and inequalities.

use verispline_kernel::solver::System as _;
use verispline_kernel::{Enclosure, Limits, Rational, Reason};

use super::{Loose, Row, blurred};
use crate::piecewise::Piecewise;
use crate::{Function, ProblemError, System, Undecided};

/// The set's strata are cut out by the equations with any choice of the inequalities' borders, so each choice is proved
/// stable by itself. A choice without solutions needs no further border.
pub(super) fn doubts(system: &System, radius: &Rational, limits: &Limits) -> Result<Vec<Undecided>, ProblemError> {
    let frame = Piecewise::new(system)?;
    if system.equations.len() + 1 < system.domain.len() {
        return Ok(vec![Undecided { bounds: system.domain.clone(), reason: Reason::Dimension }]);
    }
    let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
    let mut doubts = Vec::new();
    while let Some(chosen) = choices.pop() {
        let borders = chosen.iter().map(|&index| &system.inequalities[index].function);
        let functions: Vec<&Function> = system.equations.iter().chain(borders).collect();
        let family = |patch: usize| {
            let rows: Vec<Row> = functions.iter().map(|function| row(&frame, function, patch, radius)).collect();
            blurred::rounded(&rows, &frame.domain(patch))
        };
        // Without equations the set is the whole domain, which does not move.
        let (found, is_empty) = match functions.is_empty() {
            true => (Vec::new(), false),
            false => blurred::doubts(&frame, &family, &|each| each.bounds.clone(), limits),
        };
        if found.is_empty() && !is_empty {
            let later = chosen.last().map_or(0, |last| last + 1)..system.inequalities.len();
            choices.extend(later.map(|index| [&chosen[..], &[index]].concat()));
        }
        doubts.extend(found);
    }
    Ok(doubts)
}

fn row(frame: &Piecewise, function: &Function, patch: usize, radius: &Rational) -> Row {
    let region: &[Enclosure] = &frame.domain(patch);
    match function {
        Function::Polynomial(polynomial) => Loose::around(polynomial, radius).row(region),
        // Each Bernstein coefficient of the numerator is a convex combination of control values times their weights.
        Function::Spline(spline) => {
            let weights = spline.weight().into_iter().flat_map(|weight| weight.coefficients());
            let weight = weights.map(|weight| weight.clone().abs()).max().unwrap_or(1.into());
            Row { middle: frame.polynomial(function, patch), degrees: spline.degrees(), radius: weight * radius }
        }
    }
}
