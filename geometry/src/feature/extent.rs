//! Greatest values of rational functions, and bounding boxes, by branch and bound in exact arithmetic.

use std::collections::BTreeMap;

use verispline_kernel::spline::{Bernstein, Patch};
use verispline_kernel::{Enclosure, Meter, Rational, Reason};

use super::forms;
use crate::solve::conclude;
use crate::{Answer, ProblemError, Settings, Shape};

/// The work for each piece, unless the limits give it.
const WORK: u64 = 4_000_000_000;

/// A numerator and a denominator of the same degrees. The denominator is positive on the unit box.
struct Quotient([Bernstein<Rational>; 2]);

impl Quotient {
    fn new(above: &Bernstein<Rational>, below: &Bernstein<Rational>) -> Result<Self, ProblemError> {
        let raised = |own: &Bernstein<Rational>, other: &Bernstein<Rational>| own.sum(&other.scaled(&Rational::new()));
        Ok(Quotient([raised(above, below)?, raised(below, above)?]))
    }

    /// Their hull holds all values. `None` until the denominator's coefficients are positive.
    fn ratios(&self) -> Option<Vec<Rational>> {
        let [above, below] = self.0.each_ref().map(Bernstein::coefficients);
        above.iter().zip(below).map(|(a, b)| b.is_positive().then(|| Rational::from(a / b))).collect()
    }

    /// The greatest value at a corner.
    fn attained(&self) -> Rational {
        let [above, below] = self.0.each_ref().map(Bernstein::coefficients);
        let corners = self.0[0].degrees().into_iter().fold(vec![0], |corners: Vec<usize>, degree| {
            corners.into_iter().flat_map(|at| [0, degree].map(|end| at * (degree + 1) + end)).collect()
        });
        corners.into_iter().map(|at| Rational::from(&above[at] / &below[at])).max().expect("a box has a corner")
    }

    /// Cut across the axis along which the ratios bend most, so that a ridge along another is not cut up.
    fn halves(&self) -> [Quotient; 2] {
        let (degrees, ratios) = (self.0[0].degrees(), self.ratios().unwrap_or_default());
        let bend = |&axis: &usize| {
            let step: usize = degrees[axis + 1..].iter().map(|degree| degree + 1).product();
            let firsts = (0..ratios.len()).filter(|at| at / step % (degrees[axis] + 1) + 2 <= degrees[axis]);
            firsts.map(|at| (ratios[at + step].clone() * 2u8 - &ratios[at] - &ratios[at + 2 * step]).abs()).max()
        };
        let axis = (0..degrees.len()).max_by_key(bend).unwrap_or(0);
        let [[a, b], [v, w]] =
            self.0.each_ref().map(|each| each.split(axis, &(1, 2).into()).expect("it has this axis"));
        [Quotient([a, v]), Quotient([b, w])]
    }
}

/// An enclosure of the greatest value of at least one function, and why it is wider than `width`, if it is.
///
/// Denominators of several variables have positive coefficients.
fn maximum(
    mut fresh: Vec<Quotient>,
    width: &Rational,
    settings: &Settings,
    cells: &mut u64,
) -> (Enclosure, Option<Reason>) {
    let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK).saturating_mul(fresh.len() as u64));
    let (mut queue, mut best) = (BTreeMap::new(), fresh[0].attained());
    loop {
        while let Some(cell) = fresh.pop() {
            *cells += 1;
            best = best.max(cell.attained());
            match cell.ratios().and_then(|ratios| ratios.into_iter().max()) {
                Some(bound) if bound > best => queue.extend([((bound, *cells), cell)]),
                Some(_) => {}
                None => fresh.extend(cell.halves()),
            }
        }
        let Some(((bound, _), cell)) = queue.pop_last() else { return (Enclosure::point(best), None) };
        let range = Enclosure::new(&best, bound.max(best.clone()));
        if range.width() <= *width {
            return (range, None);
        }
        let size = cell.0[0].coefficients().len() * (4 + cell.0[0].degrees().into_iter().max().unwrap_or(0));
        if let Err(reason) = meter.charge(500 * size as u64).and_then(|()| settings.limits.check()) {
            return (range, Some(reason));
        }
        fresh.extend(cell.halves());
    }
}

pub(super) fn bounding_box(shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let patches: Vec<Patch<Rational>> = forms(shape)?.iter().flat_map(|spline| spline.pieces()).collect();
    let (mut answer, mut failure, width) = (Answer::default(), None, settings.tolerance.clone() / 4);
    for axis in 0..patches.iter().map(|patch| patch.components.len()).fold(0, usize::max) {
        let mut reach = |sign: i32| -> Result<Enclosure, ProblemError> {
            let function = |patch: &Patch<Rational>| {
                let constant = |value: i32| Bernstein::new(&vec![0; patch.domain.len()], vec![Rational::from(value)]);
                let above = patch.components.get(axis).map_or(constant(0)?, |each| each.scaled(&sign.into()));
                Quotient::new(&above, patch.weight.as_ref().unwrap_or(&constant(1)?))
            };
            let functions = patches.iter().map(function).collect::<Result<_, _>>()?;
            let (range, reason) = maximum(functions, &width, settings, &mut answer.cells);
            failure = failure.or(reason);
            Ok(range)
        };
        let ends = [-&reach(-1)?, reach(1)?];
        answer.extent.push(ends);
    }
    let longer = |a: Enclosure, b: Enclosure| Enclosure::new(a.lo().max(b.lo()), a.hi().max(b.hi()));
    answer.summary.value = answer.extent.iter().map(|[least, most]| most - least).reduce(longer);
    Ok(conclude(answer, failure, settings))
}
