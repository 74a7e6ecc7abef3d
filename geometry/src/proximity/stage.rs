//! What the three queries share: the frame and effort of a run, and the way back to an answer.

use std::rc::Rc;

use verispline_kernel::{Enclosure, Rational, Reason, Side};

use super::effort::Effort;
use super::field::Field;
use super::frame::Frame;
use super::grid::{Grid, exponent, rational};
use super::site::Site;
use super::source::{self, Source};
use super::tile::Tile;
use crate::{Answer, Place, ProblemError, Settings, Status, Undecided};

/// The errors of series are doubles, which must hold the square of the tolerance.
const FINEST: i32 = -400;

pub(super) struct Stage<'a> {
    pub(super) frame: Frame,
    pub(super) effort: Effort<'a>,
    /// In the frame's units, and less than was asked for, to leave room for the blur and for printing.
    pub(super) tolerance: Rational,
    /// How far the tiles of a ring, or a point of a cone, may be from where they belong.
    pub(super) blur: Rational,
    pieces: usize,
    settings: &'a Settings,
}

impl<'a> Stage<'a> {
    /// `outlines` are those of the sources, of which there is at least one.
    pub(super) fn new(
        sources: &[&Source],
        outlines: &[Vec<Vec<Rational>>],
        fields: &[&Field],
        settings: &'a Settings,
    ) -> Result<Self, ProblemError> {
        let corners: Vec<_> = fields.iter().map(|field| source::corners(field)).collect();
        let (points, zero) = (|| outlines.iter().chain(&corners).flatten(), Rational::new());
        let dimension = points().map(Vec::len).max().unwrap_or(1);
        let has_ring = sources.iter().any(|source| matches!(source, Source::Ring(_) | Source::Ellipse(..)));
        if dimension > 3 && (has_ring || !fields.is_empty()) {
            let cause =
                format!("primitives lie in space, and cannot be measured with shapes of {dimension} coordinates");
            return Err(ProblemError::new("op", cause));
        }
        let side = |k: usize| {
            let values = || points().map(|point| point.get(k).unwrap_or(&zero));
            Enclosure::new(values().min().unwrap_or(&zero), values().max().unwrap_or(&zero))
        };
        let frame = Frame::around(&(0..dimension).map(side).collect::<Vec<_>>());
        let pieces = |source: &&Source| if let Source::Spline(_, spline) = source { spline.piece_count() } else { 1 };
        // A section of a cylinder or cone is placed on the grid of the problem's own units.
        let placed = frame.length(&Grid::below(&settings.tolerance).step());
        let placed = if fields.is_empty() { Rational::new() } else { placed };
        let is_blurred = has_ring || fields.iter().filter_map(|field| field.as_cone()).count() > 1;
        let pieces = sources.iter().map(pieces).sum();
        let tolerance = frame.length(&settings.tolerance).min((1, 64).into()) * Rational::from((7, 8));
        if exponent(&tolerance) < FINEST {
            let cause = "the tolerance is past the limit of about 1e-120 times the extent of the shapes";
            return Err(ProblemError::new("tolerance", cause));
        }
        let effort = Effort::new(settings, &tolerance, pieces);
        let blur = if is_blurred { (effort.grid.step() + placed) * 64u32 } else { Rational::new() };
        Ok(Stage { frame, effort, tolerance, blur, pieces, settings })
    }

    /// An effort on the same grid, with an account of its own.
    pub(super) fn effort_for<'b>(&self, settings: &'b Settings) -> Effort<'b> {
        Effort::new(settings, &self.tolerance, self.pieces)
    }

    pub(super) fn tiles<'s>(&self, sources: impl IntoIterator<Item = &'s Source<'s>>) -> Vec<Rc<Tile>> {
        sources.into_iter().flat_map(|source| source.tiles(&self.frame, self.effort.grid)).collect()
    }

    pub(super) fn field(&self, field: &Field) -> Rc<Field> {
        Rc::new(field.in_frame(&self.frame))
    }

    /// Widens a distance between tiles to one between the shapes.
    pub(super) fn blurred(&self, value: &Enclosure) -> Enclosure {
        Enclosure::new(Rational::from(value.lo() - &self.blur).max(0.into()), value.hi() + &self.blur)
    }

    /// The answer for a value in the frame's units. It is finished if that is narrow enough, whatever was given up.
    /// Doubles otherwise guess the end that points of the shapes have `attained`.
    pub(super) fn answer(&self, value: &Enclosure, attained: Side) -> Answer {
        let (mut value, given_up) = (self.frame.restored_length(value), self.effort.given_up.borrow());
        let mut answer = Answer { cells: self.effort.cells.get(), ..Answer::default() };
        let is_narrow = value.width() < self.settings.tolerance;
        let was_stopped = given_up.keys().any(|reason| matches!(reason, Reason::Time | Reason::Interrupted));
        answer.status = match self.settings.backend.is_rigorous() {
            true if is_narrow => Status::Certified,
            false if is_narrow || !was_stopped => Status::Unverified,
            _ => Status::Partial,
        };
        if answer.status == Status::Unverified && !is_narrow {
            value = Enclosure::point(if attained == Side::Lower { value.lo() } else { value.hi() });
        }
        for (&reason, sides) in given_up.iter().filter(|_| answer.status == Status::Partial) {
            let sides: Vec<_> = sides.iter().map(|side| Enclosure::new(rational(side[0]), rational(side[1]))).collect();
            answer.undecided.push(Undecided { bounds: self.restored(&sides), reason });
        }
        // What doubles have found so far is no claim.
        let is_claim = answer.status != Status::Partial || self.settings.backend.is_rigorous();
        answer.summary.value = is_claim.then_some(value);
        answer
    }

    fn restored(&self, sides: &[Enclosure]) -> Vec<Enclosure> {
        let blur = Enclosure::new(-self.blur.clone(), &self.blur);
        self.frame.restored(&sides.iter().map(|side| side + &blur).collect::<Vec<_>>())
    }

    /// A site as it is seen from a point.
    pub(super) fn place(&self, site: &Site, from: &[f64]) -> Place {
        let spans = site.on.iter().flat_map(|(tile, at)| tile.spans.iter().zip(at));
        Place {
            shape: site.label.shape,
            part: site.label.part,
            parameters: spans.map(|(span, at)| Enclosure::point(span.range.width() * at + span.range.lo())).collect(),
            bounds: self.restored(&site.bounds),
            kind: site.kind(from),
        }
    }
}
