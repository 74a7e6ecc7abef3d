//! Which equations serve a pair of operands of which one is a sweep.

use verispline_kernel::solver::{Count, Solution, Vertex};
use verispline_kernel::{Enclosure, Side};

use super::difference::Difference;
use super::operand::Operand;
use super::reduced::Reduced;
use super::substitution::Substitution;
use super::{reading, sections, spatial};
use crate::complex::Complex;
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;
use crate::sweep::Family;
use crate::{Answer, ProblemError, Settings, Status, boxes};

/// The work on one piece after which the reduced equations give way to a spline form, and the search for critical
/// sections is given up.
const TRIAL_WORK: u64 = 300_000_000;

pub(super) struct Swept<'a> {
    family: &'a Family,
    clock: Complex<'a>,
    form: Option<Complex<'a>>,
}

impl<'a> Swept<'a> {
    /// `index` is the sweep's place in its model.
    pub(super) fn operand(family: &'a Family, index: usize, form: Option<Complex<'a>>) -> Operand<'a> {
        match form {
            Some(form) if family.is_ruled() && !is_plain_band(&form, family) => Operand::Splines(form),
            form => {
                let clock = Complex::new(1, &[(index, &family.clock)]).expect("a clock moves");
                Operand::Swept(Box::new(Swept { family, clock, form }))
            }
        }
    }

    fn meet(&self, other: &Complex, side: usize, settings: &Settings) -> Answer {
        let carrier = self.form.as_ref().filter(|_| self.family.is_ruled()).unwrap_or(&self.clock);
        let (reduced, trial) =
            (Reduced::new(other, self.family, carrier, side), settings.with_work_at_most(TRIAL_WORK));
        let mut answer = reading::answer(&reduced, if self.form.is_some() { &trial } else { settings });
        let is_open = answer.status == Status::Partial;
        if let Some(form) = self.form.as_ref().filter(|_| is_open && settings.limits.check().is_ok()) {
            let [a, b] = if side == 0 { [form, other] } else { [other, form] };
            let general = reading::answer(&Difference::new(a, b), settings);
            return Answer { cells: answer.cells + general.cells, ..general };
        }
        answer.method = Some("reduced");
        if !is_open && other.parameters == 2 && answer.summary.topology.singular != Some(Count::Infinite) {
            answer.sections = sections::critical(&reduced, &trial);
        }
        answer
    }
}

/// Whether a ruled surface is glued to itself in no way but that of its family. The reduced equations have no walls at
/// the ends of the rulings, and so can neither collapse an apex nor glue anything there.
fn is_plain_band(form: &Complex, family: &Family) -> bool {
    let count = family.spans.len();
    let rims = |tile: usize| [Side::Lower, Side::Upper].map(|side| form.glue(tile, &[None, Some(side)]));
    let are_rims_free = (0..count).flat_map(rims).all(|rim| rim.is_border && !rim.is_shared && !rim.is_pole);
    let corners = [(0, Side::Lower), (count - 1, Side::Upper)].into_iter().flat_map(|(tile, end)| {
        [Side::Lower, Side::Upper]
            .map(|side| form.glue(tile, &[Some(end), Some(side)]))
            .map(|corner| (corner.tile, corner.walls))
    });
    let corners: Vec<_> = corners.collect();
    let is_same = |a: usize, b: usize| corners[a] == corners[b];
    let are_corners_right = (0..4).all(|a| (0..a).all(|b| is_same(a, b) == (family.is_closed && a == b + 2)));
    form.live_tiles().count() == count && are_rims_free && are_corners_right
}

/// `side` tells which of the two shapes the sweep is.
pub(super) fn intersect(
    sweep: &Swept,
    other: &Operand,
    side: usize,
    settings: &Settings,
) -> Result<Answer, ProblemError> {
    let answer = match (other, &sweep.form) {
        (Operand::Splines(other), _) => Some(sweep.meet(other, side, settings)),
        (Operand::Implicit(other), Some(form)) => {
            Some(reading::answer(&Substitution::new(form, other, side), settings))
        }
        (Operand::Implicit(other), None) => spatial::intersect(&[sweep.family], Some(other), settings),
        (Operand::Swept(other), own) => match (own, &other.form) {
            (_, Some(form)) => Some(sweep.meet(form, side, settings)),
            (Some(form), None) => Some(other.meet(form, 1 - side, settings)),
            (None, None) => spatial::intersect(&[sweep.family, other.family], None, settings),
        },
    };
    let cause = "an implicit section may be unbounded, so the other shape must be bounded; give a patch of it";
    answer.ok_or_else(|| ProblemError::new(["a", "b"][side], cause))
}

/// The vertices at a tip, and the ends that may be one point of two borders that are not glued.
pub(super) fn unsure(
    solution: &Solution,
    places: &[Vec<Enclosure>],
    may_be_tip: impl Fn(&Vertex) -> bool,
) -> Vec<usize> {
    let vertices = || solution.vertices.iter().enumerate();
    let ends = vertices().filter(|(_, vertex)| vertex.is_on_border || vertex.branches < 2);
    let ends: Vec<(usize, Bounds)> =
        ends.map(|(index, _)| (index, [0, 1, 2].map(|k| places[index][k].to_doubles()))).collect();
    let may_meet = |&[a, b]: &[usize; 2]| a != b && boxes::meet(&places[a], &places[b]);
    let tips = vertices().filter(|(_, vertex)| may_be_tip(vertex)).map(|(index, _)| index);
    overlapping_pairs(&ends, &ends).into_iter().filter(may_meet).map(|[index, _]| index).chain(tips).collect()
}
