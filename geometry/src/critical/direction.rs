//! Whether moving curves merge or split at a saddle, which no derivative at the point tells.

use rayon::prelude::*;
use verispline_kernel::{Enclosure, Rational};

use super::conditions::Conditions;
use super::kind::MERGE_OR_SPLIT;
use super::window::Window;

use crate::{Answer, Settings, Status, solve};

/// The work for one slice of one patch, after which the direction is left open.
const WORK: u64 = 200_000_000;

/// Gives each saddle its direction where that can be proved. The equations have no crease.
///
/// In a slab of the parameter that holds no other event, and in which no solution reaches a wall, the number of
/// components changes only at the saddle. So it is enough to count them at the slab's two ends.
pub(super) fn add(answer: &mut Answer, conditions: &Conditions, settings: &Settings) {
    let (problem, system) = (conditions.problem, &conditions.problem.system);
    let &[time] = &problem.parameters[..] else { return };
    let are_curves = system.equations.len() + 2 == system.domain.len() && system.inequalities.is_empty();
    if !are_curves || problem.all_levels || answer.status != Status::Certified || !answer.branches.is_empty() {
        return;
    }
    let settings = settings.with_work_at_most(WORK);
    let moments: Vec<Enclosure> = answer.points.iter().map(|point| point.bounds[time].clone()).collect();
    let change = |index: usize| {
        let mut region = system.domain.clone();
        region[time] = slab(&moments, index, &system.domain[time])?;
        let components = |axis: usize, at: &Rational| {
            let mut wall = region.clone();
            wall[axis] = Enclosure::point(at);
            solve::solution(&Window::new(&conditions.given, conditions.given.grid(), wall), &settings)
                .topology
                .components
        };
        let is_clear =
            |axis: usize| [region[axis].lo(), region[axis].hi()].map(|at| components(axis, at)) == [Some(0); 2];
        problem.columns().into_iter().all(is_clear).then_some(())?;
        let (before, after) = (components(time, region[time].lo())?, components(time, region[time].hi())?);
        (before != after).then_some(if after < before { "merge" } else { "split" })
    };
    let saddles = answer.points.par_iter_mut().enumerate().filter(|(_, point)| point.kind == Some(MERGE_OR_SPLIT));
    saddles.for_each(|(index, point)| point.change = change(index));
}

/// A part of `range` with short ends, whose interior holds one of the moments, and that meets no other.
fn slab(moments: &[Enclosure], index: usize, range: &Enclosure) -> Option<Enclosure> {
    let own = &moments[index];
    let ends = [range.lo(), range.hi()].map(Enclosure::point);
    let others = moments[..index].iter().chain(&moments[index + 1..]).chain(&ends);
    let gap = others.map(|other| (other - own).least_magnitude()).min()?.min(range.width() >> 6u32);
    let step = Enclosure::new(gap.clone() / 4, gap.clone() / 2);
    let (lo, hi) = (&Enclosure::point(own.lo()) - &step, &Enclosure::point(own.hi()) + &step);
    (gap > 0).then(|| Enclosure::new(lo.simplest(), hi.simplest()))
}
