//! What all steps of one search read.

use verispline_backends::Backend;
use verispline_kernel::{Enclosure, Meter, Rational};

use super::arc::{Frame, Rect};
use super::curve::Curve;
use super::feet::Pair;
use super::hinge::Hinges;
use crate::Settings;
use crate::boxes::is_within;
use crate::range::Range;

pub(super) struct Scene<'a> {
    pub(super) curves: &'a [Curve; 2],
    pub(super) region: &'a [Enclosure],
    pub(super) settings: &'a Settings,
    pub(super) frame: Frame,
    pub(super) hinges: Hinges<'a>,
    pub(super) meter: Meter<'a>,
    /// All arcs and joints.
    pub(super) whole: Pair,
    /// The lower and upper wall of the box along each axis, in the frame. They may fall between doubles.
    pub(super) walls: [[Range; 2]; 2],
}

/// Whether exact algebra may be asked.
pub(super) fn is_exact(settings: &Settings) -> bool {
    matches!(settings.backend, Backend::Auto | Backend::Exact)
}

impl<'a> Scene<'a> {
    pub(super) fn new(curves: &'a [Curve; 2], region: &'a [Enclosure], settings: &'a Settings, work: u64) -> Self {
        let (frame, meter) = (Frame::new(curves), Meter::new(&settings.limits, work));
        let hinges =
            if is_exact(settings) { Hinges::new(curves, region, &frame, &meter) } else { Hinges::none(curves) };
        let walls = [0, 1].map(|k| [region[k].lo(), region[k].hi()].map(|end| frame.inward(k, end)));
        Scene { curves, region, settings, whole: Pair::all(curves, &frame), frame, hinges, meter, walls }
    }

    /// The exact level of the lower or upper wall along an axis.
    pub(super) fn level(&self, axis: usize, side: usize) -> &'a Rational {
        [self.region[axis].lo(), self.region[axis].hi()][side]
    }

    /// Holds the box.
    pub(super) fn rect(&self) -> Rect {
        self.walls.map(|[lo, hi]| lo.hull(hi))
    }

    /// Whether a place is proved to be in the box, and off its walls.
    pub(super) fn surrounds(&self, place: Rect) -> bool {
        (0..2).all(|k| self.walls[k][0].hi < place[k].lo && place[k].hi < self.walls[k][1].lo)
    }

    pub(super) fn outward(&self, rect: Rect) -> Vec<Enclosure> {
        self.frame.outward(rect, self.region)
    }

    /// Whether the box of a vertex obeys the tolerance.
    pub(super) fn is_narrow(&self, bounds: &[Enclosure]) -> bool {
        is_within(bounds, &self.settings.tolerance)
    }
}
