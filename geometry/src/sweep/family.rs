//! The reduced equations of a sweep.

use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::stretch::{Stretch, T};
use crate::net::{Bounds, EVERYWHERE};
use crate::polynomials::Vector;

/// The sections between two neighbouring knots. Polynomials are in `x`, `y`, `z` and a `t` from 0 to 1.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) equations: [Polynomial; 2],
    /// Each is `≥ 0`. A ruled surface has two, which on a ruling are `s` and `1 − s` times one positive factor.
    pub(crate) inequalities: Vec<Polynomial>,
    /// Holds the sections, if they are known to be bounded.
    pub(crate) extent: Option<[Enclosure; 3]>,
    /// The curves that place the section. The first moves along with it.
    pub(super) curves: Vec<Stretch>,
    /// The normal of a circle, or the axes of an implicit section, without their weight.
    pub(super) vectors: Vec<Vector>,
}

impl Span {
    pub(crate) fn bounds(&self) -> Bounds {
        self.extent.as_ref().map_or(EVERYWHERE, |extent| extent.each_ref().map(Enclosure::to_doubles))
    }

    /// A point about which the equations are well conditioned.
    pub(crate) fn origin(&self) -> Vec<Rational> {
        self.curves[0].at(&(1, 2).into())
    }

    fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.equations.iter().chain(&self.inequalities)
    }

    /// Whether the equations depend on `t` through a factor alone.
    pub(super) fn stands_still(&self) -> bool {
        self.equations.iter().all(|equation| {
            let start = equation.pinned(T, &Rational::new());
            (1..=equation.degree(T)).all(|t| ratio(&equation.pinned(T, &t.into()), &start).is_some())
        })
    }

    /// The factors by which the polynomials at its end are those at the start of `next`, if they are multiples.
    pub(super) fn ratios(&self, next: &Span) -> Option<Vec<Rational>> {
        let pairs = self.polynomials().zip(next.polynomials());
        pairs.map(|(a, b)| ratio(&a.pinned(T, &1.into()), &b.pinned(T, &Rational::new()))).collect()
    }

    /// Whether the solver may glue its end to the start of `next`.
    pub(super) fn runs_into(&self, next: &Span) -> bool {
        self.ratios(next).is_some_and(|ratios| ratios.iter().all(Rational::is_positive))
    }
}

fn ratio(a: &Polynomial, b: &Polynomial) -> Option<Rational> {
    let (exponents, value) = b.terms().next()?;
    let factor = a.coefficient(exponents).cloned().unwrap_or_default() / value;
    (*a == b.scaled(&factor)).then_some(factor)
}

#[derive(Clone, Debug)]
pub(crate) struct Family {
    /// The map `t ↦ t`, with one piece for each span.
    pub(crate) clock: Nurbs<Rational>,
    /// At least one.
    pub(crate) spans: Vec<Span>,
    /// Whether the last section is glued to the first.
    pub(crate) is_closed: bool,
    /// Whether the first and the last section are single points, where the equations say nothing about tangency.
    pub(crate) tips: [bool; 2],
    /// The equations of an implicit section.
    pub(super) section: Option<[Polynomial; 2]>,
}

impl Family {
    pub(super) fn new(breaks: &[Rational], spans: Vec<Span>) -> Family {
        let values = breaks.first().into_iter().chain(breaks).chain(breaks.last()).cloned();
        let points: Vec<Vec<Rational>> = breaks.iter().map(|knot| vec![knot.clone()]).collect();
        let clock = Knots::new(1, values).and_then(|knots| Nurbs::new(vec![knots], &points, None));
        let is_closed = spans[spans.len() - 1].runs_into(&spans[0]);
        Family { clock: clock.expect("the breakpoints rise"), spans, is_closed, tips: [false; 2], section: None }
    }

    /// Why the solver cannot take it, if so.
    pub(super) fn check(&self) -> Result<(), String> {
        let breaks = self.clock.knots()[0].breakpoints();
        if let Some(span) = self.spans.iter().position(Span::stands_still) {
            return Err(format!("the section does not move from t = {} to {}", breaks[span], breaks[span + 1]));
        }
        if let Some(span) = self.spans.windows(2).position(|pair| !pair[0].runs_into(&pair[1])) {
            return Err(format!("the section turns abruptly at t = {}", breaks[span + 1]));
        }
        if !self.is_closed && self.spans[self.spans.len() - 1].ratios(&self.spans[0]).is_some() {
            return Err("the last section is the first one turned over, and such a seam cannot be glued".to_owned());
        }
        Ok(())
    }

    pub(crate) fn is_ruled(&self) -> bool {
        !self.spans[0].inequalities.is_empty()
    }

    /// The span and wall that stand for one end of a span, and whether another end is glued to it.
    pub(crate) fn glue(&self, span: usize, side: Side) -> (usize, Side, bool) {
        match side {
            Side::Lower => (span, side, span > 0 || self.is_closed),
            Side::Upper if span + 1 < self.spans.len() => (span + 1, Side::Lower, true),
            Side::Upper if self.is_closed => (0, Side::Lower, true),
            Side::Upper => (span, side, false),
        }
    }

    pub(crate) fn may_be_tip(&self, span: usize, t: &Enclosure) -> bool {
        let last = self.spans.len() - 1;
        (self.tips[0] && span == 0 && *t.lo() <= 0) || (self.tips[1] && span == last && *t.hi() >= 1)
    }
}
