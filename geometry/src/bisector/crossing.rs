//! The cell in which the curves cross, and four branches of the bisector meet.

use std::rc::Rc;

use super::arc::{Arc, Rect, cross, dot, hull, meet, minus, size};
use super::curve::Curve;
use super::feet::{Feet, Pair};
use crate::range::Range;

/// A connected stretch of a curve that holds all feet of a cell, and whose tangents are less than a right angle apart.
///
/// Each point of the cell off the curve is then on one side of it, whichever foot that is judged from.
struct Stretch {
    /// Each arc, and whether it runs against the stretch.
    arcs: Vec<(Rc<Arc>, bool)>,
    tangents: Rect,
}

/// The fewest arcs that cover a range of parameters; one short arc for a single parameter.
fn cover(arc: &Rc<Arc>, [from, to]: [f64; 2], arcs: &mut Vec<Rc<Arc>>) {
    if arc.span[1] <= from || to <= arc.span[0] {
    } else if (from <= arc.span[0] && arc.span[1] <= to) || arc.is_least() {
        arcs.push(arc.clone());
    } else {
        arc.halves().iter().for_each(|half| cover(half, [from, to], arcs));
    }
}

impl Stretch {
    fn new(feet: &Feet, curve: &Curve, whole: &Feet) -> Option<Stretch> {
        let first = feet.arcs.first()?;
        let spans = feet.arcs.iter().map(|arc| Range { lo: arc.span[0], hi: arc.span[1] });
        let span = spans.reduce(Range::hull)?;
        let parts = match &feet.corners[..] {
            [] if feet.arcs.iter().all(|arc| arc.piece == first.piece) => {
                vec![(first.piece, [span.lo, span.hi], false)]
            }
            [corner] => Stretch::around(feet, &curve.joints[corner.joint].ends)?,
            _ => return None,
        };
        let mut arcs = Vec::new();
        for (piece, span, is_reversed) in parts {
            let mut own = Vec::new();
            cover(&whole.arcs[piece], span, &mut own);
            arcs.extend(own.into_iter().map(|arc| (arc, is_reversed)));
        }
        let unit = |vector: Rect, is_reversed: bool| {
            let length = vector[0].middle().hypot(vector[1].middle()).max(f64::MIN_POSITIVE);
            vector.map(|side| side / Range::point(if is_reversed { -length } else { length }))
        };
        let tangents = arcs.iter().flat_map(|(arc, is_reversed)| arc.tangents().map(|each| unit(each, *is_reversed)));
        let tangents = tangents.reduce(hull)?;
        (dot(tangents, tangents).lo > 0.0).then_some(Stretch { arcs, tangents })
    }

    /// The ranges of the two pieces that meet at a joint, each from there to its farthest foot.
    fn around(feet: &Feet, ends: &[(usize, usize)]) -> Option<Vec<(usize, [f64; 2], bool)>> {
        let &[before, after] = ends else { return None };
        let mut reaches = [f64::EPSILON; 2];
        for arc in &feet.arcs {
            let reach = |(piece, end): (usize, usize)| match (piece == arc.piece, end) {
                (false, _) => f64::INFINITY,
                (true, 0) => arc.span[1],
                (true, _) => 1.0 - arc.span[0],
            };
            let nearer = usize::from(reach(after) < reach(before));
            reaches[nearer] = reaches[nearer].max(Some(reach([before, after][nearer])).filter(|reach| *reach <= 1.0)?);
        }
        let part = |(piece, end): (usize, usize), k: usize| {
            (piece, if end == 0 { [0.0, reaches[k]] } else { [1.0 - reaches[k], 1.0] }, end == k)
        };
        Some(vec![part(before, 0), part(after, 1)])
    }

    /// Whether a point with these feet is on the left.
    fn side(&self, point: Rect, feet: &Feet) -> Option<bool> {
        cross(self.tangents, minus(point, feet.bounds())).is_positive()
    }
}

/// A box around the crossing, if the bisector in the cell is proved to be four branches from it to the four `exits`.
///
/// With signed distances `s` and `t`, the bisector is `s = t` and `s = −t`. Where the curves' tangents differ, each is
/// a graph. One that has just two exits, with `s` of opposite signs, is one arc through the crossing.
pub(super) fn find(pair: &Pair, whole: &Pair, curves: &[Curve; 2], exits: &[Rect]) -> Option<Rect> {
    let [a, b] = [0, 1].map(|k| Stretch::new(&pair.0[k], &curves[k], &whole.0[k]));
    let (a, b) = (a?, b?);
    cross(a.tangents, b.tangents).is_positive()?;
    let mut quadrants = 0;
    for &exit in exits {
        let Pair([on_a, on_b]) = pair.of_point(exit);
        quadrants |= 1 << (2 * u8::from(a.side(exit, &on_a)?) + u8::from(b.side(exit, &on_b)?));
    }
    (exits.len() == 4 && quadrants == 15)
        .then(|| meeting([a, b].map(|own| own.arcs.into_iter().map(|arc| arc.0).collect())))?
}

/// A box around the common points of two sets of arcs.
fn meeting(mut arcs: [Vec<Rc<Arc>>; 2]) -> Option<Rect> {
    loop {
        for k in 0..2 {
            let others: Vec<Rect> = arcs[1 - k].iter().map(|arc| arc.bounds).collect();
            arcs[k].retain(|arc| others.iter().any(|other| meet(*other, arc.bounds)));
        }
        let open = arcs.iter().flatten().filter(|arc| !arc.is_least());
        let largest = open.map(|arc| size(arc.bounds)).fold(0.0, f64::max);
        if largest < 1e-13 || arcs[0].len() + arcs[1].len() > 2048 {
            return arcs[0].iter().map(|arc| arc.bounds).reduce(hull);
        }
        let split = |arc: &Rc<Arc>| {
            if arc.is_least() || size(arc.bounds) < 0.5 * largest { vec![arc.clone()] } else { arc.halves().into() }
        };
        arcs = arcs.map(|own| own.iter().flat_map(split).collect());
    }
}
