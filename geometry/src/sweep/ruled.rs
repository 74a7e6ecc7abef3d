//! A ruling as two planes, cut off by two inequalities.
//!
//! A point is on the line through `C` along `D` when `m = (P − C) × D` is zero. Since `m` is always across `D`, two of
//! its components do, but only if they span that plane with `D`. Where they fail to, the two planes coincide and all
//! their points are spurious solutions; so the components are proved to span it for every `t`.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use super::stretch::{self, Stretch, number};
use super::{Family, Span};
use crate::polynomials::{Vector, cross, dot};

/// `ends` has the coordinates of both curves. `None` when a ruling has no length, or the curves jump or are too large.
pub(super) fn family(ends: &Nurbs<Rational>) -> Option<Family> {
    stretch::check_size(ends).ok().filter(|()| ends.is_continuous())?;
    let (breaks, spans) = stretch::stretches(std::slice::from_ref(ends));
    let along = |ends: &Stretch| [0, 1, 2].map(|k| &ends.numerators[3 + k] - &ends.numerators[k]);
    let rulings: Vec<Vector> = spans.iter().map(|curves| along(&curves[0])).collect();
    let leads = |k: &Vector| rulings.iter().all(|ruling| stretch::is_plainly_positive(&dot(ruling, k)));
    let is_missed =
        |k: &Vector| rulings.iter().map(|ruling| cross(ruling, k)).all(|n| stretch::is_positive(&dot(&n, &n)));
    let leader = stretch::simple_directions().find(leads);
    let k = leader
        .clone()
        .or_else(|| [[0, 0, 1], [0, 1, 0], [1, 0, 0], [2, 3, 7]].map(|k| k.map(number)).into_iter().find(is_missed))?;
    let span = |(curves, ruling): (Vec<Stretch>, Vector)| {
        let (ends, ruling) = (&curves[0], stretch::direction(ruling));
        let (components, measure) = match leader {
            // No ruling is across `k`, so two constant vectors across it do. This keeps the degree low.
            Some(_) => (across(&k), &k),
            // No ruling is along `k`.
            None => ([k.clone(), cross(&ruling, &k)], &ruling),
        };
        let moment = cross(&ends.offset(0), &ruling);
        Span {
            equations: components.map(|component| dot(&moment, &component)),
            inequalities: vec![dot(&ends.offset(0), measure), -&dot(&ends.offset(1), measure)],
            extent: Some([0, 1, 2].map(|k| ends.range(k).hull(&ends.range(3 + k)))),
            vectors: Vec::new(),
            curves,
        }
    };
    let family = Family::new(&breaks, spans.into_iter().zip(rulings).map(span).collect());
    family.check().ok().map(|()| family)
}

/// Two independent vectors across a constant one.
fn across(k: &Vector) -> [Vector; 2] {
    let axis = k.iter().position(|entry| !Polynomial::is_zero(entry)).unwrap_or(0);
    [1, 2].map(|step| cross(k, &[0, 1, 2].map(|other| number(i32::from(other == (axis + step) % 3)))))
}
