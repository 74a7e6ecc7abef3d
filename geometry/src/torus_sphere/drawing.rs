//! The points, circles and curves of a known case, at the precision that they need.

use rug::Float;
use verispline_kernel::{Enclosure, Rational, Reason};

use super::Pair;
use super::arc::Arc;
use super::case::{Case, End};
use super::circles::circles;
use super::endpoint::Endpoint;
use super::span::enclosures;
use super::trace::{Route, branches, is_accurate, routes};
use crate::{Answer, Point, Settings, boxes};

/// The first precision after doubles.
const FIRST_BITS: u32 = 256;

/// An answer with its geometry alone.
///
/// For the true case every formula converges, so doubling the precision ends. A guessed case may be false, and takes
/// what the first precision gives, so it never fails.
pub(super) fn draw(pair: &Pair, case: Case, settings: &Settings) -> Result<Answer, Reason> {
    if matches!(case, Case::Apart | Case::SphereInTube | Case::TorusInSphere) {
        return Ok(Answer::default());
    }
    let drawing = Drawing { pair, case, routes: routes(case), tolerance: &settings.tolerance };
    if let Some(answer) = drawing.attempt::<f64>(f64::MANTISSA_DIGITS) {
        return Ok(answer);
    }
    let mut bits = FIRST_BITS;
    loop {
        if let Some(answer) = drawing.attempt::<Float>(bits) {
            return Ok(answer);
        }
        if !settings.backend.is_rigorous() {
            return Ok(drawing.regardless(bits).unwrap_or_default());
        }
        settings.limits.check()?;
        bits = bits.checked_mul(2).ok_or(Reason::Precision)?;
    }
}

struct Drawing<'a> {
    pair: &'a Pair<'a>,
    case: Case,
    routes: Vec<Route>,
    tolerance: &'a Rational,
}

impl Drawing<'_> {
    /// `None` when the precision is too low.
    fn attempt<E: Endpoint>(&self, bits: u32) -> Option<Answer> {
        let arc = Arc::<E>::new(self.pair, self.case, bits);
        let marks = self.marks(&arc, bits).filter(|marks| self.is_sharp(marks))?;
        // Cancellation is mostly in the arc's ends, so once they are precise, doubles can do the rest.
        let doubles = arc.to_doubles();
        let branches = if self.routes.is_empty() || is_accurate(&doubles) {
            branches(&doubles, &self.routes)?
        } else {
            is_accurate(&arc).then(|| branches(&arc, &self.routes))??
        };
        Some(Answer { branches, ..marks })
    }

    /// The geometry, however wide its boxes are.
    fn regardless(&self, bits: u32) -> Option<Answer> {
        let arc = Arc::<Float>::new(self.pair, self.case, bits);
        Some(Answer { branches: branches(&arc, &self.routes)?, ..self.marks(&arc, bits)? })
    }

    /// All but the branches.
    fn marks<E: Endpoint>(&self, arc: &Arc<E>, bits: u32) -> Option<Answer> {
        let bounds =
            |end: usize, image: usize| enclosures(&arc.points(&arc.angles(&arc.ends[end]))[image]).map(Vec::from);
        let tangent = |end, branches, kind| {
            Some(Point { bounds: bounds(end, 0)?, branches, singular: true, kind: Some(kind), ..Point::default() })
        };
        let mut answer = Answer { circles: circles(self.pair, self.case, arc, bits)?, ..Answer::default() };
        match self.case.ends() {
            None => answer.points.push(tangent(0, 0, "isolated")?),
            Some(ends) => {
                let junctions = (0..2).filter(|&end| ends[end] == End::Junction);
                answer.vertices = junctions.map(|end| tangent(end, 4, "crossing")).collect::<Option<_>>()?;
            }
        }
        answer.starts = match answer.points.first().or(answer.vertices.first()) {
            Some(point) => vec![point.bounds.clone()],
            None => self.routes.iter().map(|route| bounds(route.from, route.images[0])).collect::<Option<_>>()?,
        };
        Some(answer)
    }

    /// Whether all boxes are within the tolerance, and those of different points are disjoint.
    fn is_sharp(&self, marks: &Answer) -> bool {
        let narrow = |side: &Enclosure| side.width() <= side.least_magnitude().max(1.into()) * self.tolerance;

        let circles =
            marks.circles.iter().flat_map(|circle| circle.center.iter().chain(&circle.normal).chain([&circle.radius]));
        let vertices = marks.vertices.iter().flat_map(|vertex| &vertex.bounds);
        marks.starts.iter().flatten().chain(vertices).chain(circles).all(narrow)
            && marks.starts.windows(2).all(|two| !boxes::meet(&two[0], &two[1]))
            && marks.vertices.windows(2).all(|two| !boxes::meet(&two[0].bounds, &two[1].bounds))
    }
}
