//! What a face can be within one block. The mean value theorem gives bounds of second order, so a thin gap between two
//! pieces shows in blocks that are much wider than it.

use super::site::Site;
use super::survey::Block;
use crate::range::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Patch {
    /// Proved: the face has no point there.
    Empty,
    /// It seems to be one nearly flat sheet without an edge.
    Plain,
    Intricate,
}

/// A function on a block: its value at the centre, and all its gradients.
#[derive(Clone, Copy)]
struct Linear {
    value: Range,
    slope: [Range; 3],
}

impl Linear {
    fn times(self, factor: f64) -> Linear {
        let factor = Range::point(factor);
        Linear { value: self.value * factor, slope: self.slope.map(|slope| slope * factor) }
    }

    fn minus(self, other: Linear) -> Linear {
        Linear { value: self.value - other.value, slope: [0, 1, 2].map(|k| self.slope[k] - other.slope[k]) }
    }

    fn range(self, offsets: [Range; 3]) -> Range {
        (0..3).fold(self.value, |sum, k| sum + self.slope[k] * offsets[k])
    }

    /// Estimated: the product of the two gradients.
    fn dot(self, other: Linear) -> f64 {
        (0..3).map(|k| self.slope[k].middle() * other.slope[k].middle()).sum()
    }

    /// Its values where `tie` is zero. Any multiple of that may be taken away; this one leaves the least slope.
    fn range_on(self, tie: Linear, offsets: [Range; 3]) -> Range {
        let factor = Some(self.dot(tie) / tie.dot(tie)).filter(|factor| factor.is_finite()).unwrap_or(0.0);
        let (whole, reduced) = (self.range(offsets), self.minus(tie.times(factor)).range(offsets));
        Range { lo: whole.lo.max(reduced.lo), hi: whole.hi.min(reduced.hi) }
    }
}

/// The face between the base and `site`.
pub(super) fn within(block: &Block, site: usize, sites: &[Site]) -> Patch {
    if !block.rivals.contains(&site) {
        return Patch::Empty;
    }
    let center = block.sides.map(|side| Range::point(side.middle()));
    let offsets = [0, 1, 2].map(|k| block.sides[k] - center[k]);
    let both_sides = |index: usize| {
        let outside = Linear { value: sites[index].distance(center), slope: sites[index].gradient(block.sides) };
        [outside, outside.times(-1.0)]
    };
    let others = Vec::from_iter(block.rivals.iter().filter(|&&other| other != site).map(|&other| both_sides(other)));
    let sheet = |base: Linear, own: Linear| {
        let tie = own.minus(base);
        if tie.range(offsets).is_positive().is_some() {
            return Patch::Empty;
        }
        let lead = |sides: &[Linear; 2]| {
            let [a, b] = sides.map(|side| side.minus(base).range_on(tie, offsets));
            Range { lo: a.lo.max(b.lo), hi: a.hi.max(b.hi) }
        };
        // On the face, none of these is negative.
        let margins = Vec::from_iter(others.iter().map(lead).chain([base.range_on(tie, offsets)]));
        let is_flat = tie.slope.iter().all(|slope| 4.0 * slope.width().powi(2) < tie.dot(tie));
        if margins.iter().any(|margin| margin.hi < 0.0) {
            Patch::Empty
        } else if is_flat && margins.iter().all(|margin| margin.lo > 0.0) {
            Patch::Plain
        } else {
            Patch::Intricate
        }
    };
    let own = both_sides(site);
    let sheets = both_sides(0).into_iter().flat_map(|base| own.map(|own| sheet(base, own)));
    sheets.filter(|sheet| *sheet != Patch::Empty).reduce(|_, _| Patch::Intricate).unwrap_or(Patch::Empty)
}

#[cfg(test)]
mod tests {
    use verispline_kernel::Rational;

    use super::*;
    use crate::{Cylinder, Plane, Shape, Sphere};

    /// The sphere's face is `8z = x² + y² + 8`. At (4, 0, 3) the cylinder is as near, and beyond it is nearer.
    #[test]
    fn blocks_on_the_face_are_kept_and_those_beside_it_are_not() {
        let at = |point: [i32; 3]| point.map(Rational::from);
        let shapes = [
            Shape::Plane(Plane::new(at([0, 0, 0]), at([0, 0, 1])).unwrap()),
            Shape::Sphere(Sphere::new(at([0, 0, 3]), 1.into()).unwrap()),
            Shape::Cylinder(Cylinder::new(at([8, 0, 3]), at([0, 1, 0]), 1.into()).unwrap()),
        ];
        let sites = shapes.each_ref().map(|shape| Site::new(shape).unwrap());
        let patch = |x: f64, lift: f64, reach: f64| {
            let sides = [x, 0.0, x * x / 8.0 + 1.0 + lift].map(|own| Range { lo: own - reach, hi: own + 0.5 * reach });
            within(&Block { sides, rivals: vec![1, 2], distance: Range::point(0.0) }, 1, &sites)
        };
        for step in -40..=40 {
            for reach in [10.0, 1.0, 0.1, 1e-3, 1e-9] {
                assert_ne!(patch(f64::from(step) / 10.0, 0.0, reach), Patch::Empty, "{step} {reach}");
            }
        }
        assert_eq!(patch(1.0, 0.0, 0.01), Patch::Plain);
        assert_eq!(patch(4.0, 0.0, 0.01), Patch::Intricate);
        assert_eq!(patch(1.0, 0.05, 0.01), Patch::Empty);
        assert_eq!(patch(4.05, 0.0, 0.01), Patch::Empty);
    }
}
