//! Finds what a sweep's equations count for several `t` although it is one point of the surface.
//!
//! That is a pivot, which all sections of a span pass through, or an arc of a seam that the equations do not glue.

use std::collections::BTreeMap;

use verispline_kernel::solver::{Segment, Solution, System};
use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason, Side};

use crate::boxes::hull;
use crate::slice::unless_at_most;
use crate::sweep::Family;

/// One sweep's part in a system.
pub(super) struct Repeats<'a, S> {
    pub(super) system: &'a S,
    pub(super) family: &'a Family,
    /// The variable `t`.
    pub(super) axis: usize,
    /// The span of a patch.
    pub(super) span: &'a dyn Fn(usize) -> usize,
    /// A box in space around a box of a patch.
    pub(super) place: &'a dyn Fn(usize, &[Enclosure]) -> Vec<Enclosure>,
}

impl<S: System> Repeats<'_, S> {
    /// Boxes in space around the solutions that may have been counted more than once.
    pub(super) fn find(&self, solution: &Solution, limits: &Limits) -> Vec<(Vec<Enclosure>, Reason)> {
        let mut by_patch: BTreeMap<usize, Vec<&Segment>> = BTreeMap::new();
        for segment in solution.branches.iter().flat_map(|branch| &branch.segments) {
            by_patch.entry(segment.patch).or_default().push(segment);
        }
        let pivots = by_patch.iter().filter_map(|(&patch, segments)| self.pivot(patch, segments, limits));
        pivots.chain(self.seam(solution, limits)).collect()
    }

    fn pivot(&self, patch: usize, segments: &[&Segment], limits: &Limits) -> Option<(Vec<Enclosure>, Reason)> {
        let (axis, count) = (self.axis, self.system.variables());
        // A pivot's curve runs from the first section to the last, and no other variable changes on it.
        let starts = segments.iter().filter(|each| each.fractions(axis)[0] <= 0.0);
        let ends: Vec<_> = segments.iter().filter(|each| each.fractions(axis)[1] >= 1.0).collect();
        let meet = |[a, b]: [f64; 2], [c, d]: [f64; 2]| a <= d && c <= b;
        let are_in_line =
            |a: &Segment, b: &Segment| (0..count).all(|k| k == axis || meet(a.fractions(k), b.fractions(k)));
        starts.into_iter().find(|start| ends.iter().any(|end| are_in_line(start, end)))?;

        // A polynomial vanishes for all `t` if it does for more values than its degree.
        let mut equations = vec![Polynomial::variable(count, axis)];
        for equation in self.system.piece(patch).equations {
            let degree = equation.degree(axis);
            equations.extend((0..=degree).map(|step| equation.pinned(axis, &Rational::from((step, degree.max(1))))));
        }
        let domain = self.system.domain(patch);
        unless_at_most(-1, &domain, equations, limits).map(|reason| ((self.place)(patch, &domain), reason))
    }

    fn seam(&self, solution: &Solution, limits: &Limits) -> Option<(Vec<Enclosure>, Reason)> {
        if self.family.is_closed {
            return None;
        }
        let segments = solution.branches.iter().flat_map(|branch| &branch.segments);
        let in_wall = segments.filter(|segment| segment.walls.get(self.axis) == Some(&Some(Side::Lower)));
        let mut boxes: Vec<_> = in_wall.map(|segment| (segment.patch, segment.enclosure())).collect();
        // Surfaces come without their curves, so then any arc may join two components.
        if solution.topology.dimension == Some(2) && solution.topology.components != Some(1) {
            boxes.extend(self.system.patches().into_iter().map(|patch| (patch, self.system.domain(patch).to_vec())));
        }
        let on_first = boxes.iter().filter(|(patch, _)| (self.span)(*patch) == 0);
        let places = on_first.map(|(patch, bounds)| (self.place)(*patch, bounds));
        let place = places.reduce(hull)?;
        let margin = place.iter().map(Enclosure::width).max().filter(|width| *width > 0)? / 7u32;
        let region: Vec<_> = place.iter().map(|side| side + &Enclosure::new(-margin.clone(), &margin)).collect();
        let at = |t: i32| {
            let coordinates = (0..3).map(|k| Polynomial::variable(3, k));
            coordinates.chain([Polynomial::constant(3, t)]).collect::<Vec<_>>()
        };
        let spans = &self.family.spans;
        let sections = [(&spans[0], at(0)), (&spans[spans.len() - 1], at(1))];
        let equations = sections.iter().flat_map(|(span, at)| span.equations.iter().map(|each| each.compose(3, at)));
        unless_at_most(0, &region, equations.collect(), limits).map(|reason| (place, reason))
    }
}
