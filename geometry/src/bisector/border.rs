//! The part of the bisector that lies on the walls of the box. The rest is found without regard to them, and cut off here.

use verispline_kernel::Reason;

use super::arc::{Rect, hull, meet};
use super::cell::Site;
use super::scene::Scene;
use super::sketch::Sketch;
use super::wall;

/// A zero on a wall: one by itself, an end of a span, or a corner or hinge within one.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) node: usize,
    pub(super) place: Rect,
    /// False if its box may hold a span that is too short for doubles.
    pub(super) is_single: bool,
}

/// The zeros from one mark to the next.
pub(super) struct Span {
    pub(super) ends: [Mark; 2],
    pub(super) axis: usize,
    /// The junctions on it, each with the middle of its cell along the wall.
    pub(super) junctions: Vec<(f64, usize)>,
}

#[derive(Default)]
pub(super) struct Border {
    pub(super) marks: Vec<Mark>,
    pub(super) spans: Vec<Span>,
    /// The stretches whose zeros are not known.
    pub(super) doubts: Vec<(Rect, Reason)>,
}

/// What a cell holds of the border, if that is connected.
#[derive(Clone, Copy)]
pub(super) enum Share {
    Nothing,
    /// With parts of the spans that end there.
    Mark(Mark),
    /// A part of the span with this number.
    Span(usize),
}

impl Span {
    fn rect(&self) -> Rect {
        hull(self.ends[0].place, self.ends[1].place)
    }

    /// Whether a box on a cut holds the point where that crosses it.
    fn passes(&self, place: Rect) -> bool {
        let ([from, to], along, across) = (self.ends.map(|end| end.place), self.axis, 1 - self.axis);
        let level = self.rect()[across];
        from[along].hi < place[along].lo
            && place[along].hi < to[along].lo
            && place[across].lo <= level.lo
            && level.hi <= place[across].hi
    }
}

impl Border {
    pub(super) fn new(scene: &Scene, sketch: &mut Sketch) -> Result<Border, Reason> {
        let mut border = Border::default();
        wall::survey(scene, sketch, &mut border)?;
        // Two walls find a corner.
        border.marks.sort_by_key(|mark| mark.node);
        border.marks.dedup_by_key(|mark| mark.node);
        Ok(border)
    }

    pub(super) fn marks_in(&self, rect: Rect) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| meet(mark.place, rect))
    }

    pub(super) fn spans_in(&self, rect: Rect) -> impl Iterator<Item = usize> {
        (0..self.spans.len()).filter(move |&index| meet(self.spans[index].rect(), rect))
    }

    pub(super) fn doubts_in(&self, rect: Rect) -> impl Iterator<Item = &(Rect, Reason)> {
        self.doubts.iter().filter(move |(place, _)| meet(*place, rect))
    }

    /// Of a cell whose sides meet no mark. `None` if it is not known to be connected.
    pub(super) fn share(&self, rect: Rect) -> Option<Share> {
        let (marks, spans) = (Vec::from_iter(self.marks_in(rect)), Vec::from_iter(self.spans_in(rect)));
        let ends_at = |mark: &Mark, span: usize| self.spans[span].ends.iter().any(|end| end.node == mark.node);
        match (&marks[..], &spans[..]) {
            _ if self.doubts_in(rect).next().is_some() => None,
            ([], []) => Some(Share::Nothing),
            ([], &[span]) => Some(Share::Span(span)),
            (&[mark], _) if spans.iter().all(|&span| ends_at(mark, span)) => Some(Share::Mark(*mark)),
            _ => None,
        }
    }

    /// Where the zeros in a box on a cut are, which are connected and not strictly inside the box.
    pub(super) fn site(&self, scene: &Scene, place: Rect) -> Option<Site> {
        if !meet(scene.rect(), place) {
            return Some(Site::Outside);
        }
        let walls = (0..2).flat_map(|k| scene.walls[k].iter().filter(move |wall| wall.meets(place[k])));
        let is_on_span = walls.count() == 1 && self.spans.iter().any(|span| span.passes(place));
        // No cell beside a doubt is settled, so there it does not matter.
        (is_on_span || self.doubts_in(place).next().is_some()).then_some(Site::Wall)
    }

    pub(super) fn link_spans(self, sketch: &mut Sketch) {
        for mut span in self.spans {
            span.junctions.sort_by(|a, b| a.0.total_cmp(&b.0));
            let inner = span.junctions.iter().map(|junction| junction.1);
            let nodes = Vec::from_iter([span.ends[0].node].into_iter().chain(inner).chain([span.ends[1].node]));
            for pair in nodes.windows(2) {
                sketch.link([pair[0], pair[1]], hull(sketch.places[pair[0]], sketch.places[pair[1]]));
            }
        }
    }
}
