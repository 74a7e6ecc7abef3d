//! The trimming curves of a surface's offset, however they were found, and the answer that they give.

use super::fit;
use super::place::Place;
use super::search::Search;
use super::tool::Tool;
use crate::net::Bounds;
use crate::{Answer, Branch, Settings, Trim};

/// A curve with the kept part on its left.
pub(super) struct Curve {
    pub(super) is_closed: bool,
    /// Proved places along it, each with a box around its offset.
    pub(super) cover: Vec<(Place, Bounds)>,
    /// Estimated points along it, in order.
    pub(super) points: Vec<Place>,
}

#[derive(Default)]
pub(super) struct Outline {
    pub(super) curves: Vec<Curve>,
    /// Of their images in space.
    pub(super) components: usize,
    /// Whether any image is more than a point.
    pub(super) has_length: bool,
}

impl Outline {
    /// `is_needed` is false only for places that are trimmed throughout.
    pub(super) fn answer(
        &self,
        search: &Search<4>,
        is_needed: impl Fn(&Place) -> bool + Sync,
        settings: &Settings,
    ) -> Answer {
        let (sheet, mut answer) = (search.sheet, Answer::default());
        let parameters =
            |point: &Place| (0..2).map(|axis| sheet.parameter(point.tile, axis, point.rect[axis][0])).collect();
        let in_space = |point: &Place| {
            sheet.point_in_space(search.tool.stance::<0>(sheet, *point).offset().map(|each| each.middle()))
        };
        for Curve { is_closed, cover, points } in &self.curves {
            let enclosure = cover.iter().map(|(place, _)| sheet.location(place).parameters).collect();
            answer.trims.push(Trim { closed: *is_closed, enclosure, path: points.iter().map(parameters).collect() });
            let enclosure = cover.iter().map(|(_, image)| search.in_space(image)).collect();
            let path = points.iter().map(in_space).collect();
            answer.branches.push(Branch { closed: *is_closed, enclosure, path, ..Branch::default() });
        }
        answer.patches = fit::surface(sheet, &Tool::ball(&search.tool.size), is_needed, settings.fit, search.budget);
        let topology = &mut answer.summary.topology;
        topology.dimension = Some(if self.curves.is_empty() { -1 } else { i32::from(self.has_length) });
        topology.components = Some(self.components);
        if self.curves.is_empty() || !self.has_length {
            (topology.points, topology.loops, topology.ends, topology.junctions) =
                (Some(self.components), Some(0), Some(0), Some(Vec::new()));
        }
        answer
    }
}
