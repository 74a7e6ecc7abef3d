//! The knots at which the equations' derivatives jump.

use verispline_kernel::spline::BSpline;
use verispline_kernel::{Enclosure, Rational};

use super::CriticalPoints;
use crate::Function;

/// For each variable, rising knots strictly inside its range.
pub(super) struct RoughKnots(Vec<Vec<Rational>>);

impl RoughKnots {
    /// Where the Jacobian's polynomials jump. Along a parameter, that takes a jump of a numerator itself.
    pub(super) fn creases(problem: &CriticalPoints) -> Self {
        Self::new(problem, 1)
    }

    /// Where a derivative of an entry of the Jacobian, or one by a parameter, jumps too.
    pub(super) fn bends(problem: &CriticalPoints) -> Self {
        Self::new(problem, 2)
    }

    fn new(problem: &CriticalPoints, order: usize) -> Self {
        let mut splines: Vec<&BSpline<Rational>> = Vec::new();
        for function in &problem.system.equations {
            if let Function::Spline(spline) = function {
                splines.extend(spline.components().iter().chain(spline.weight().filter(|_| problem.all_levels)));
            }
        }
        let along = |(axis, range): (usize, &Enclosure)| {
            let order = order - usize::from(problem.parameters.contains(&axis));
            let mut knots: Vec<Rational> = splines.iter().flat_map(|spline| jumps(spline, axis, order)).collect();
            knots.retain(|knot| range.lo() < knot && knot < range.hi());
            knots.sort();
            knots.dedup();
            knots
        };
        RoughKnots(problem.system.domain.iter().enumerate().map(along).collect())
    }

    /// Whether one of the knots lies in this side of a box.
    pub(super) fn meets_side(&self, axis: usize, side: &Enclosure) -> bool {
        let knots = &self.0[axis];
        knots.get(knots.partition_point(|knot| knot < side.lo())).is_some_and(|knot| knot <= side.hi())
    }

    pub(super) fn meets(&self, bounds: &[Enclosure]) -> bool {
        bounds.iter().enumerate().any(|(axis, side)| self.meets_side(axis, side))
    }

    /// The boxes into which the knots cut the domain.
    pub(super) fn blocks(&self, domain: &[Enclosure]) -> Vec<Vec<Enclosure>> {
        self.0.iter().zip(domain).fold(vec![Vec::new()], |blocks, (knots, range)| {
            let breaks: Vec<&Rational> = [range.lo()].into_iter().chain(knots).chain([range.hi()]).collect();
            let longer =
                |block: &[Enclosure], ends: &[&Rational]| [block, &[Enclosure::new(ends[0], ends[1])]].concat();
            blocks.iter().flat_map(|block| breaks.windows(2).map(|ends| longer(block, ends))).collect()
        })
    }
}

/// The knots along `axis` across which a derivative along it, of at most this order, is not continuous.
fn jumps(spline: &BSpline<Rational>, axis: usize, order: usize) -> Vec<Rational> {
    let mut found: Vec<Rational> =
        spline.jumps().into_iter().filter(|jump| jump.axis == axis).map(|jump| jump.at).collect();
    if order > 0 {
        found.extend(match spline.derivative(axis) {
            Ok(derivative) => jumps(&derivative, axis, order - 1),
            Err(_) => spline.knots()[axis].breakpoints(),
        });
    }
    found
}
