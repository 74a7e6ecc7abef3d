//! The same spline on other knots.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Side};

use crate::complex::{Complex, Glued};

/// The spline without its idle knots, unless a pole or a seam depends on one.
///
/// Gluing is read from Bézier edges. So a knot across which nothing changes may still carry a pole, or end an edge that
/// matches another.
pub(crate) fn coarsened(spline: &Nurbs<Rational>) -> Nurbs<Rational> {
    let coarse = without_idle_knots(spline);
    if spline.parameters() != 2 || coarse.piece_count() == spline.piece_count() {
        return coarse;
    }
    let (before, mut after) = (edges(spline), edges(&coarse));
    after.retain(|edge| edge.glued.is_pole || edge.glued.is_border);
    let stays_glued = |old: &Edge| {
        let new = after.iter().find(|new| new.line == old.line && new.range.encloses(&old.range));
        if old.glued.is_pole { new.is_some_and(|new| new.glued.is_pole) } else { old.glued.is_border || new.is_none() }
    };
    if before.iter().all(stays_glued) { coarse } else { spline.clone() }
}

/// An edge of a tile, in the surface's own parameters.
struct Edge {
    /// The parameter that is fixed, and its value.
    line: (usize, Rational),
    range: Enclosure,
    glued: Glued,
}

/// None for a surface that the queries refuse.
fn edges(surface: &Nurbs<Rational>) -> Vec<Edge> {
    let Ok(complex) = Complex::new(2, &[(0, surface)]) else { return Vec::new() };
    let mut edges = Vec::new();
    for tile in complex.live_tiles() {
        for (axis, side) in [(0, Side::Lower), (0, Side::Upper), (1, Side::Lower), (1, Side::Upper)] {
            let (at, [lo, hi]) = (complex.range(tile, axis)[side as usize], complex.range(tile, 1 - axis));
            let glued = complex.glue(tile, &[0, 1].map(|k| (k == axis).then_some(side)));
            edges.push(Edge { line: (axis, at.clone()), range: Enclosure::new(lo, hi), glued });
        }
    }
    edges
}

/// The spline without the knots across which it is one polynomial.
fn without_idle_knots(spline: &Nurbs<Rational>) -> Nurbs<Rational> {
    let mut spline = spline.clamped();
    for axis in 0..spline.parameters() {
        let breakpoints = spline.knots()[axis].breakpoints();
        for knot in &breakpoints[1..breakpoints.len() - 1] {
            while let Some(coarser) = without_knot(&spline, axis, knot) {
                spline = coarser;
            }
        }
    }
    spline
}

/// Undoes one insertion of an inner knot, if that leaves every coefficient's spline as it is.
///
/// Insertion gives `Pᵢ = αᵢQᵢ + (1 − αᵢ)Qᵢ₋₁`. That is solved for `Q` from the left, and the last equation is the test.
fn without_knot(spline: &Nurbs<Rational>, axis: usize, knot: &Rational) -> Option<Nurbs<Rational>> {
    let (degree, count) = (spline.knots()[axis].degree(), spline.knots()[axis].count());
    let values = spline.knots()[axis].values();
    let first = values.partition_point(|value| value < knot);
    let last = values.partition_point(|value| value <= knot).checked_sub(1).filter(|&last| last >= first)?;
    let stride: usize = spline.knots()[axis + 1..].iter().map(Knots::count).product();
    let coarser = |each: &BSpline<Rational>| -> Option<Vec<Rational>> {
        let mut all = Vec::new();
        for slab in each.coefficients().chunks(count * stride) {
            let mut rows = slab[(last - degree - 1) * stride..][..stride].to_vec();
            for i in last - degree..first {
                let share = Rational::from(knot - &values[i]) / Rational::from(&values[i + degree + 1] - &values[i]);
                for given in &slab[i * stride..][..stride] {
                    let before = &rows[rows.len() - stride];
                    rows.push(Rational::from(given - before) / &share + before);
                }
            }
            if rows[rows.len() - stride..] != slab[first * stride..][..stride] {
                return None;
            }
            all.extend_from_slice(&slab[..(last - degree - 1) * stride]);
            all.extend(rows);
            all.extend_from_slice(&slab[(first + 1) * stride..]);
        }
        Some(all)
    };
    if last - first > degree {
        return None;
    }
    let all: Vec<_> = spline.components().iter().chain(spline.weight()).map(coarser).collect::<Option<_>>()?;
    let mut knots = spline.knots().to_vec();
    knots[axis] = Knots::new(degree, [&values[..last], &values[last + 1..]].concat()).ok()?;
    let mut all: Vec<_> = all.into_iter().map(|each| BSpline::new(knots.clone(), each).ok()).collect::<Option<_>>()?;
    let weight = spline.weight().and_then(|_| all.pop());
    let is_positive = |weight: &BSpline<Rational>| weight.coefficients().iter().all(Rational::is_positive);
    weight.as_ref().is_none_or(is_positive).then(|| Nurbs::from_homogeneous(all, weight).ok())?
}

/// Each span cut in three. The cuts are symmetric, so edges that were glued either way round still match.
pub(crate) fn with_spans_cut(spline: &Nurbs<Rational>) -> Nurbs<Rational> {
    (0..spline.parameters()).fold(spline.clone(), |spline, axis| {
        let cuts = |ends: &[Rational]| {
            [23, 41].map(|share| Rational::from(&ends[1] - &ends[0]) * Rational::from((share, 64)) + &ends[0])
        };
        let cuts: Vec<Rational> = spline.knots()[axis].breakpoints().windows(2).flat_map(cuts).collect();
        spline.insert_knots(axis, &cuts).unwrap_or(spline)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inserted_knots_go_and_true_ones_stay() {
        let knots = vec![Knots::new(2, [0, 0, 0, 1, 3, 3, 3]).unwrap(), Knots::bezier(3).unwrap()];
        let points: Vec<Vec<Rational>> = (0..16).map(|k| vec![(k * k * k % 11).into(), (k * k % 7).into()]).collect();
        let weights: Vec<Rational> = (0..16).map(|k| (1 + k % 3).into()).collect();
        let spline = Nurbs::new(knots, &points, Some(&weights)).unwrap();
        let finer = with_spans_cut(&spline).insert_knots(0, &[1.into(), 2.into(), 2.into()]).unwrap();
        assert_eq!(finer.piece_count(), 21);
        let coarse = without_idle_knots(&finer);
        assert_eq!(coarse.knots()[0].values(), spline.knots()[0].values());
        assert_eq!(coarse.points().unwrap(), points);
    }
}
