//! A proved solution, and what can be asked of it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use smallvec::smallvec;

use super::cell::Cell;
use super::elimination::independent;
use super::exact::compress;
use super::face::Face;
use super::job::Job;
use super::lowering::pin;
use super::run::Run;
use super::search::plain_roots;
use super::source::Source;
use super::span::{Span, Spans, log_size};
use super::{Oracle, Piece};
use crate::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

/// A solution in the relative interior of its source's face. Whoever meets it again holds the same `Arc`.
#[derive(Debug)]
pub(crate) struct Point {
    pub(crate) source: Arc<Source>,
    /// Holds the point. Without `exact`, the source's equations are square on it, and have this one regular root.
    pub(crate) spans: Spans,
    pub(crate) exact: Option<Vec<Algebraic>>,
}

impl Point {
    /// The `log_width` of the box first put around a point that is known exactly.
    const EXACT_LOG_WIDTH: i32 = -40;

    pub(crate) fn known_exactly(source: Arc<Source>, mut coordinates: Vec<Algebraic>) -> Point {
        let mut spans = source.face.spans();
        for axis in source.face.free_axes() {
            let range = &source.domain[axis];
            coordinates[axis].refine(&inner_width(range, Self::EXACT_LOG_WIDTH));
            spans[axis] = Span::around(coordinates[axis].interval(), range, Self::EXACT_LOG_WIDTH - 2);
        }
        Point { source, spans, exact: Some(coordinates) }
    }

    pub(crate) fn face(&self) -> &Face {
        &self.source.face
    }

    /// A box around the point whose sides have about this `log_width` or less.
    pub(crate) fn narrowed(&self, run: &Run, log_width: i32) -> Result<Spans, Reason> {
        if log_size(&self.spans) <= log_width {
            return Ok(self.spans.clone());
        }
        if let Some(coordinates) = &self.exact {
            run.options.limits.check()?;
            let mut spans = self.face().spans();
            for axis in self.face().free_axes() {
                let range = &self.source.domain[axis];
                let inner = enclose(run, &coordinates[axis], &inner_width(range, log_width))?;
                spans[axis] = Span::around(&inner, range, log_width - 2);
            }
            return Ok(spans);
        }
        let mut job = Job::plain(run, self.source.clone(), smallvec![log_width; self.spans.len()]);
        job.recompute = true;
        let mut work = 0;
        let cell = Cell::lowered(&job, self.spans.clone(), &mut work)?;
        let floor = log_width.min(log_size(&self.spans)).saturating_sub(1 << 12);
        match plain_roots(&job, cell, floor, &mut work, &mut 0)?.as_slice() {
            [root] if log_size(&root.spans) <= log_width => Ok(root.spans.clone()),
            _ => Err(Reason::Precision),
        }
    }

    /// The exact box of `spans`, made a point along the axes where the coordinate is a known fraction.
    pub(crate) fn region(&self, spans: &[Span]) -> Vec<Enclosure> {
        let mut region = self.source.region(spans);
        for (side, coordinate) in region.iter_mut().zip(self.exact.iter().flatten()) {
            if let Some(value) = coordinate.as_rational() {
                *side = Enclosure::point(value);
            }
        }
        region
    }

    /// Whether this is the point with these coordinates, given that it solves the equations on this face.
    pub(crate) fn is_at(&self, oracle: &dyn Oracle, coordinates: &[Algebraic], meter: &Meter) -> Result<bool, Reason> {
        let region = self.source.region(&self.spans);
        let within = |(x, side): (&Algebraic, &Enclosure)| x.compare(side.lo()).is_ge() && x.compare(side.hi()).is_le();
        if !coordinates.iter().zip(&region).all(within) {
            return Ok(false);
        }
        for (own, other) in self.exact.iter().flatten().zip(coordinates) {
            if !oracle.equal(own, other, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The sign here of the inequality with this index.
    pub(crate) fn sign(&self, job: &Job, inequality: usize) -> Result<Sign, Reason> {
        let (run, meter) = (job.run, job.meter());
        let polynomial = &self.source.exact(run.system).piece.inequalities[inequality].polynomial;
        let mut region = self.region(&self.spans);
        let mut known_nonzero = false;
        for doublings in 0..12 {
            let range = polynomial.range_within(&region, &meter)?;
            if let Some(sign) = range.sign() {
                return Ok(sign);
            }
            if doublings == 2 {
                match self.exact_sign(run, polynomial, &region, &meter) {
                    Ok(Some(sign)) => return Ok(sign),
                    Ok(None) => known_nonzero = true,
                    Err(_) if !run.arithmetic.rigorous => return Ok(Sign::Zero),
                    Err(Reason::Degenerate) => {}
                    Err(reason) => return Err(reason),
                }
            }
            if doublings > 3 && !known_nonzero {
                break;
            }
            match self.narrowed(run, -(40 << doublings)) {
                Ok(spans) => region = self.region(&spans),
                Err(_) if !run.arithmetic.rigorous => return Ok(range.midpoint().cmp0().into()),
                Err(reason) => return Err(reason),
            }
        }
        Err(Reason::Degenerate)
    }

    /// The sign by exact means, or `None` when it is only known not to be zero. `region` is a narrowed box.
    fn exact_sign(
        &self,
        run: &Run,
        polynomial: &Polynomial,
        region: &[Enclosure],
        meter: &Meter,
    ) -> Result<Option<Sign>, Reason> {
        let oracle = run.options.oracle.ok_or(Reason::Degenerate);
        if let Some(coordinates) = &self.exact {
            return oracle?.sign(polynomial, coordinates, meter).map(Some);
        }
        let isolating = self.source.region(&self.spans);
        let pinned = |each: &Polynomial| pin(each, &isolating, meter).map(Cow::into_owned);
        let mut equations: Vec<Polynomial> =
            self.source.exact(run.system).equations.iter().map(pinned).collect::<Result<_, _>>()?;
        let guess: Vec<Rational> = region.iter().map(Enclosure::simplest).collect();
        let is_inside = isolating.iter().zip(&guess).all(|(side, value)| side.contains(value));
        if is_inside && all_vanish(&equations, &guess, meter)? {
            return Ok(Some(polynomial.evaluate_within(&guess, meter)?.cmp0().into()));
        }
        equations.push(pinned(polynomial)?);
        if independent(equations.iter().cloned(), meter)?.len() < equations.len() {
            return Ok(Some(Sign::Zero));
        }
        let (piece, cell) = compress(&Piece { equations, inequalities: Vec::new() }, &isolating);
        let sets = oracle?.decide(&piece, &[cell], &[], meter)?;
        Ok(sets.iter().any(|set| !set.vertices.is_empty()).then_some(Sign::Zero))
    }
}

/// Whether a rational point solves the equations.
pub(crate) fn all_vanish(equations: &[Polynomial], point: &[Rational], meter: &Meter) -> Result<bool, Reason> {
    equations.iter().try_fold(true, |so_far, each| Ok(so_far && each.evaluate_within(point, meter)?.is_zero()))
}

/// The width of an interval that leaves room around it in a part of `range` of this `log_width`.
fn inner_width(range: &Enclosure, log_width: i32) -> Rational {
    range.width() >> (2 - log_width.min(0))
}

/// An interval around the number that is no wider than `width`.
fn enclose(run: &Run, number: &Algebraic, width: &Rational) -> Result<Enclosure, Reason> {
    if number.interval().width() <= *width {
        return Ok(number.interval().clone());
    }
    let bits = (width.denom().significant_bits() + 1).saturating_sub(width.numer().significant_bits());
    run.options.oracle.ok_or(Reason::Precision)?.enclose(number, bits, &Meter::new(&run.options.limits, u64::MAX))
}

/// Makes equal points that are known exactly into one.
#[derive(Default)]
pub(crate) struct Registry {
    points: HashMap<Face, Vec<Arc<Point>>>,
}

impl Registry {
    /// The first point given that equals `point`.
    pub(crate) fn intern(&mut self, run: &Run, point: &Arc<Point>, meter: &Meter) -> Result<Arc<Point>, Reason> {
        let (Some(oracle), Some(coordinates)) = (run.options.oracle, &point.exact) else { return Ok(point.clone()) };
        let known = self.points.entry(point.face().clone()).or_default();
        for other in known.iter() {
            let near = point.spans.iter().zip(&other.spans).all(|(a, b)| a.overlap(b).is_some());
            if Arc::ptr_eq(other, point) || (near && other.is_at(oracle, coordinates, meter)?) {
                return Ok(other.clone());
            }
        }
        known.push(point.clone());
        Ok(point.clone())
    }
}
