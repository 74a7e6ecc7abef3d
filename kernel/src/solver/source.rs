//! A face with its coordinates and its exact system.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::elimination::independent;
use super::lowering::pin;
use super::span::Span;
use super::{Face, Gluing, Piece, System};
use crate::{Enclosure, Meter, Polynomial, Rational, Reason, Side};

/// The exact system on a face.
#[derive(Debug)]
pub(crate) struct Exact {
    /// As the system gave it for the face's patch.
    pub(crate) piece: Piece,
    /// A basis of the equations, restricted to the face.
    pub(crate) equations: Vec<Polynomial>,
}

/// A face that stands for itself. Its exact system is only computed when it is needed.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) face: Face,
    pub(crate) is_shared: bool,
    pub(crate) is_border: bool,
    pub(crate) is_pole: bool,
    /// The box of the face's patch.
    pub(crate) domain: Arc<[Enclosure]>,
    /// Its ends as doubles.
    ends: OnceLock<SmallVec<[[f64; 2]; 4]>>,
    exact: OnceLock<Exact>,
}

impl Source {
    pub(crate) fn new(system: &dyn System, gluing: Gluing) -> Arc<Source> {
        let Gluing { face, is_shared, is_border, is_pole, .. } = gluing;
        let domain = system.domain(face.patch());
        Arc::new(Source { face, is_shared, is_border, is_pole, domain, ends: OnceLock::new(), exact: OnceLock::new() })
    }

    pub(crate) fn of_patch(system: &dyn System, patch: usize) -> Arc<Source> {
        Source::new(system, Gluing::alone(Face::whole(patch, system.variables())))
    }

    /// The same face with other equations.
    pub(crate) fn with_equations(&self, system: &dyn System, equations: Vec<Polynomial>) -> Arc<Source> {
        let exact = Exact { piece: self.exact(system).piece.clone(), equations }.into();
        Arc::new(Source {
            face: self.face.clone(),
            domain: self.domain.clone(),
            ends: self.ends.clone(),
            exact,
            ..*self
        })
    }

    pub(crate) fn exact(&self, system: &dyn System) -> &Exact {
        self.exact.get().unwrap_or_else(|| Meter::unlimited(|meter| self.exact_within(system, meter)))
    }

    pub(crate) fn exact_within(&self, system: &dyn System, meter: &Meter) -> Result<&Exact, Reason> {
        if let Some(exact) = self.exact.get() {
            return Ok(exact);
        }
        // Computed outside the lock, since the system may itself use the thread pool.
        let (piece, ranges) = (system.piece(self.face.patch()), self.ranges());
        let pinned = piece.equations.iter().map(|equation| pin(equation, &ranges, meter).map(Cow::into_owned));
        let equations = independent(pinned.collect::<Result<Vec<_>, _>>()?, meter)?;
        Ok(self.exact.get_or_init(|| Exact { piece, equations }))
    }

    /// The face's box.
    pub(crate) fn ranges(&self) -> Vec<Enclosure> {
        let range = |(side, wall): (&Enclosure, &Option<Side>)| match wall {
            None => side.clone(),
            Some(Side::Lower) => Enclosure::point(side.lo()),
            Some(Side::Upper) => Enclosure::point(side.hi()),
        };
        self.domain.iter().zip(self.face.walls()).map(range).collect()
    }

    /// The exact box of a cell.
    pub(crate) fn region(&self, spans: &[Span]) -> Vec<Enclosure> {
        spans.iter().zip(&*self.domain).map(|(span, side)| span.enclosure(side)).collect()
    }

    /// An estimate of the point at the given fractions of a cell.
    pub(crate) fn estimate(&self, spans: &[Span], fractions: &[f64]) -> Vec<f64> {
        let ends = || self.domain.iter().map(|side| [side.lo(), side.hi()].map(Rational::to_f64)).collect();
        let sides = spans.iter().zip(self.ends.get_or_init(ends)).zip(fractions);
        sides.map(|((span, [lo, hi]), &fraction)| lo + span.estimate(fraction) * (hi - lo)).collect()
    }
}
