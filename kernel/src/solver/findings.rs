//! What the search of a face has found.

use std::sync::Arc;

use super::face::{AxisImage, AxisMap, Face, Gluing, identity};
use super::point::Point;
use super::span::{Span, Spans, copied};
use crate::{Enclosure, Reason, Side};

/// A point as one face sees it. On a seam, the two walls of one patch see the same point.
#[derive(Clone, Debug)]
pub(crate) struct Sighting {
    pub(crate) point: Arc<Point>,
    /// A box around the point, relative to the face that sees it.
    pub(crate) spans: Spans,
    /// For each side of that box that has width, the axis of the point's own face.
    axes: AxisMap,
}

fn seen(spans: &[Span], image: AxisImage) -> Span {
    if image.reversed { spans[image.axis].mirrored() } else { spans[image.axis].clone() }
}

/// A box on the face that stands for `wall`, as a box on `wall`.
pub(crate) fn spans_through(spans: &[Span], wall: &Face, gluing: &Gluing) -> Spans {
    let span = |(side, &image): (&Option<Side>, &AxisImage)| side.map_or_else(|| seen(spans, image), Span::wall);
    wall.walls().iter().zip(&gluing.axes).map(span).collect()
}

impl Sighting {
    /// The point as its own face sees it.
    pub(crate) fn of(point: impl Into<Arc<Point>>) -> Sighting {
        let point = point.into();
        Sighting { spans: copied(&point.spans), axes: identity(point.spans.len()), point }
    }

    /// A sighting from the face that stands for `wall`, as `wall` and the faces that it bounds see it.
    pub(crate) fn through(&self, wall: &Face, gluing: &Gluing) -> Sighting {
        let compose = |image: &AxisImage| {
            let next = self.axes[image.axis];
            AxisImage { axis: next.axis, reversed: next.reversed != image.reversed }
        };
        let axes = gluing.axes.iter().map(compose).collect();
        Sighting { point: self.point.clone(), spans: spans_through(&self.spans, wall, gluing), axes }
    }

    /// Takes over a box on the point's own face.
    pub(crate) fn narrow_to(&mut self, spans: &[Span]) {
        let sides = self.spans.iter_mut().zip(&self.axes).filter(|(own, _)| !own.is_pinned());
        sides.for_each(|(own, &image)| *own = seen(spans, image));
    }

    pub(crate) fn is_same(&self, other: &Sighting) -> bool {
        let same_wall = |(a, b): (&Span, &Span)| !a.is_pinned() || a.touches(Side::Upper) == b.touches(Side::Upper);
        Arc::ptr_eq(&self.point, &other.point) && self.spans.iter().zip(&other.spans).all(same_wall)
    }
}

/// A point that is isolated, or may be notable in another way.
#[derive(Clone, Debug)]
pub(crate) struct FoundVertex {
    pub(crate) sighting: Sighting,
    /// Whether it satisfies the inequalities.
    pub(crate) included: bool,
    pub(crate) singular: bool,
}

impl FoundVertex {
    pub(crate) fn regular(sighting: Sighting) -> Self {
        FoundVertex { sighting, included: true, singular: false }
    }
}

/// A proved box, in the form that was cheapest to get.
#[derive(Clone, Debug)]
pub(crate) enum Cover {
    Cell(Spans),
    Exact(Vec<Enclosure>),
}

/// An open arc of solutions. An end that is not also found as a vertex is regular and included.
#[derive(Clone, Debug)]
pub(crate) struct FoundEdge {
    pub(crate) ends: [Arc<Point>; 2],
    pub(crate) cover: Cover,
    /// An axis along which it is strictly monotone, if one is known.
    pub(crate) monotone: Option<usize>,
    pub(crate) path: Vec<Vec<f64>>,
    pub(crate) singular: bool,
    /// For each axis, the wall in which it lies; empty when it lies in none.
    pub(crate) walls: Vec<Option<Side>>,
    pub(crate) crossed: [Option<usize>; 2],
    pub(crate) on_pole: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub(crate) vertices: Vec<FoundVertex>,
    pub(crate) edges: Vec<FoundEdge>,
    /// The points that each two-dimensional part connects.
    pub(crate) sheets: Vec<Vec<Arc<Point>>>,
    pub(crate) undecided: Vec<(Spans, Reason)>,
    /// There are curves in walls that other patches share and this one owns. They are not among `edges`, since they
    /// must first be cut where the neighbours' curves arrive.
    pub(crate) owns_shared_curves: bool,
    /// There is a curve, listed or not, all of whose points are singular.
    pub(crate) has_singular_curve: bool,
    /// There is a curve or more, listed or not.
    pub(crate) is_infinite: bool,
    pub(crate) cells: u64,
}

impl Findings {
    pub(crate) fn undecided(spans: Spans, reason: Reason) -> Findings {
        Findings { undecided: vec![(spans, reason)], ..Findings::default() }
    }

    pub(crate) fn absorb(&mut self, other: Findings) {
        self.vertices.extend(other.vertices);
        self.edges.extend(other.edges);
        self.sheets.extend(other.sheets);
        self.undecided.extend(other.undecided);
        self.owns_shared_curves |= other.owns_shared_curves;
        self.has_singular_curve |= other.has_singular_curve;
        self.is_infinite |= other.is_infinite;
        self.cells += other.cells;
    }
}
