//! Inserts knots into a model's surfaces where a corner of one lies inside a border of another.
//!
//! Borders are glued Bézier edge by Bézier edge, so a T-junction must first become a corner on both sides. Inserting a
//! knot never changes a surface, so nothing proved depends on which are found.

use std::borrow::Cow;
use std::collections::BTreeSet;

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Limits, Rational, Side};

use super::{Complex, SIDES};
use crate::Shape;
use crate::hierarchy::overlapping_pairs;
use crate::net::{Bounds, overlap};

/// A new knot runs across its surface, and may make a T-junction on the far border. It is followed this far.
const MAX_ROUNDS: usize = 8;

/// A tile's edge that is glued to nothing: the parameter along it, and the end of the other.
#[derive(Clone, Copy)]
struct Edge {
    tile: usize,
    along: usize,
    side: Side,
}

/// The same shape with the same parts, whose borders match where they can.
pub(crate) fn conformed<'a>(shape: &'a Shape, limits: &Limits) -> Cow<'a, Shape> {
    let mut shape = Cow::Borrowed(shape);
    for _ in 0..MAX_ROUNDS {
        let Shape::Model(parts) = &*shape else { break };
        let surfaces = parts.iter().enumerate().filter_map(|(index, part)| match part {
            Shape::Spline(spline) if spline.parameters() == 2 && spline.dimension() <= 3 => Some((index, spline)),
            _ => None,
        });
        let surfaces: Vec<(usize, &Nurbs<Rational>)> = surfaces.collect();
        let complex = (surfaces.len() > 1).then(|| Complex::new(2, &surfaces).ok()).flatten();
        let knots = complex.map(|complex| missing_knots(&complex, limits)).unwrap_or_default();
        if knots.is_empty() {
            break;
        }
        let mut parts = parts.clone();
        for (index, axis, knot) in knots {
            if let Shape::Spline(spline) = &mut parts[index]
                && let Ok(refined) = spline.insert_knots(axis, &[knot])
            {
                *spline = refined;
            }
        }
        shape = Cow::Owned(Shape::Model(parts));
    }
    shape
}

/// Each as its part, its parameter and its value.
fn missing_knots(complex: &Complex, limits: &Limits) -> BTreeSet<(usize, usize, Rational)> {
    let all =
        complex.live_tiles().flat_map(|tile| (0..4).map(move |k| Edge { tile, along: k / 2, side: SIDES[k % 2] }));
    let is_loose = |edge: &Edge| complex.glue(edge.tile, &edge.place(None, Some(edge.side))).is_border;
    let edges: Vec<Edge> = all.filter(is_loose).collect();
    let corners: Vec<(usize, [Side; 2])> =
        edges.iter().flat_map(|edge| SIDES.map(|end| (edge.tile, edge.place(end, edge.side)))).collect();
    let edge_bounds: Vec<(usize, Bounds)> =
        edges.iter().map(|edge| edge.bounds(complex, [0.0, 1.0])).enumerate().collect();
    let corner_bounds: Vec<(usize, Bounds)> =
        corners.iter().map(|&(tile, ends)| complex.tiles[tile].net.corner(ends)).enumerate().collect();
    let knot = |[edge, corner]: [usize; 2]| {
        let (edge, (tile, ends), bounds) = (edges[edge], corners[corner], &corner_bounds[corner].1);
        let range = edge.passing(complex, bounds, [0.0, 1.0], &mut 200)?;
        let at = ends.map(|end| Rational::from(end as i32));
        let point = complex.polynomials(tile).each_ref().map(|each| each.evaluate(&at));
        let t = Enclosure::new(Rational::from_f64(range[0])?, Rational::from_f64(range[1])?).simplest();
        let at = edge.place(t.clone(), Rational::from(edge.side as i32));
        let own = complex.polynomials(edge.tile).each_ref().map(|each| each.evaluate(&at));
        let is_on_edge = (0..3).all(|k| Rational::from(&own[k] * &point[3]) == Rational::from(&point[k] * &own[3]));
        let [lo, hi] = complex.range(edge.tile, edge.along);
        is_on_edge.then(|| (complex.part(edge.tile).index, edge.along, Rational::from(hi - lo) * t + lo))
    };
    let pairs = overlapping_pairs(&edge_bounds, &corner_bounds).into_iter();
    pairs.take_while(|_| limits.check().is_ok()).filter_map(knot).collect()
}

impl Edge {
    /// Two values in the order of the parameters.
    fn place<T>(&self, along: T, across: T) -> [T; 2] {
        if self.along == 0 { [along, across] } else { [across, along] }
    }

    fn bounds(&self, complex: &Complex, range: [f64; 2]) -> Bounds {
        complex.tiles[self.tile].net.bounds_over(self.place(range, [f64::from(self.side as u8); 2]))
    }

    /// A short range away from the ends in which the edge may pass through `point`, found in a few `steps`.
    fn passing(&self, complex: &Complex, point: &Bounds, [from, to]: [f64; 2], steps: &mut u32) -> Option<[f64; 2]> {
        const SHORT: f64 = 1e-11;
        const MARGIN: f64 = 1e-6;
        *steps = steps.checked_sub(1)?;
        if to < MARGIN || from > 1.0 - MARGIN || !overlap(&self.bounds(complex, [from, to]), point) {
            return None;
        }
        if to - from < SHORT {
            return Some([from - SHORT, to + SHORT]);
        }
        let middle = from.midpoint(to);
        self.passing(complex, point, [from, middle], steps)
            .or_else(|| self.passing(complex, point, [middle, to], steps))
    }
}
