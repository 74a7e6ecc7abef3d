//! Local arguments for a ball at the knot lines of a surface across which the curvature jumps.
//!
//! Where two such lines cross, one of the four tiles may bend more than the ball in a direction that leaves it both ways.
//! The crossing is then kept and the rest of that tile's corner is trimmed, so two trimming curves run into the crossing.
//! They look the same at every size, and no splitting of chords decides them.

use std::array::from_fn;

use super::dense::Rect;
use super::dual::Vector;
use super::jet::Jet;
use super::model::Model;
use super::place::Place;
use super::search::Search;
use super::tool::Stance;
use super::trend::Trend;
use super::zone::{hessian, is_definite};
use crate::triple::dot;

/// What is trimmed of a place that bends more than the ball, all in one direction.
pub(super) enum Hollow {
    All,
    /// All but perhaps the tile's corner at these walls, from which neither that direction nor its opposite enters it.
    AllBut([bool; 2]),
}

impl Hollow {
    pub(super) fn new<const V: usize>(place: &Place, stance: &Stance<V, 2>) -> Option<Hollow> {
        // Half the Hessian of the clearance at the contact.
        let [uu, uv, vv] = [[0, 0], [0, 1], [1, 1]]
            .map(|[i, j]| dot(&stance.point.map(|each| each.slopes[i]), &stance.centre.map(|each| each.slopes[j])));
        let angle = 0.5 * (-2.0 * uv.middle()).atan2(vv.middle() - uu.middle());
        let gouges = |&[x, y]: &[f64; 2]| {
            ((uu.scaled(x) + uv.scaled(2.0 * y)).scaled(x) + vv.scaled(y).scaled(y)).sign() == Some(false)
        };
        let [x, y] = [[1.0, 0.0], [0.0, 1.0], [angle.cos(), angle.sin()]].into_iter().find(gouges)?;
        let corners = [false, true].map(|upper| [upper, upper != ((x > 0.0) == (y > 0.0))]);
        let is_held = |walls: &[bool; 2]| x != 0.0 && y != 0.0 && (0..2).all(|axis| place.touches(axis, walls[axis]));
        match corners.each_ref().map(is_held) {
            [false, false] => Some(Hollow::All),
            [true, true] => None,
            [_, is_second] => Some(Hollow::AllBut(corners[usize::from(is_second)])),
        }
    }
}

/// The clearance over the part of a box that lies in one tile, in the parameters of the contact's tile.
struct Part<const V: usize> {
    /// For each axis, whether it lies past a wall.
    is_past: [bool; 2],
    tangents: [Vector<V>; 2],
    hessian: [Model<V>; 3],
    is_convex: bool,
}

/// The slopes of the clearance at its minima in a box around a place. `None` if the contact is the only one.
///
/// Let the clearance be strictly convex up to a wall, so that the step `d` to another minimum crosses it. Let it also be
/// strictly convex along the wall. That derivative is zero at both ends of the step, so the slant of `d` is a mean of
/// `−G_along,across / G_along,along`, or lies between that and zero if a border stops the step. As the contact moves towards
/// the wall and the centre by `c′`, the clearance changes by `−2·c′·(S(u + d) − S(u))`, in which `d` is now a factor.
pub(super) fn trend<const V: usize>(
    search: &Search<V>,
    place: &Place,
    stance: &Stance<V, 2>,
    (around, is_stopped): (Rect, [bool; 2]),
) -> Option<Trend> {
    let (sheet, overhang) = (search.sheet, search.sheet.overhang(place.tile));
    let is_upper = around.map(|[_, hi]| hi >= 1.0);
    if (0..2).any(|axis| is_upper[axis] && around[axis][0] <= -1.0)
        || overhang.terms.iter().any(|term| term.quotients[0].is_none())
    {
        return Some(Trend::NONE);
    }
    let part = |other: Place| {
        let is_past = from_fn(|axis| sheet.strips(other.tile)[axis] != sheet.strips(place.tile)[axis]);
        let scales: [Model<V>; 2] = from_fn(|axis| {
            let ratio = overhang.ratios[axis][usize::from(is_upper[axis])].filter(|_| is_past[axis]).unwrap_or(1.0);
            Model::constant(ratio.recip()).widened(2.0 * f64::EPSILON / ratio)
        });
        let mut jet = Jet::new(sheet, other, 2);
        let own = hessian(&mut jet, &search.tool, &stance.offset());
        Part {
            is_past,
            tangents: from_fn(|axis| jet.get(1 + axis).map(|each| each * scales[axis])),
            hessian: from_fn(|k| own[k] * scales[k / 2] * scales[k.div_ceil(2)]),
            is_convex: is_definite(own),
        }
    };
    let parts: Vec<Part<V>> = overhang.places(sheet, place.tile, around).into_iter().map(part).collect();
    let sign = |across: usize| {
        let along = 1 - across;
        let mut slants = if is_stopped[along] { [0.0; 2] } else { [f64::INFINITY, f64::NEG_INFINITY] };
        for part in &parts {
            let bend = part.hessian[2 * along];
            (bend.is_positive() && (part.is_convex || part.is_past[across])).then_some(())?;
            let [lo, hi] = (-part.hessian[1] * bend.reciprocal()).bounds();
            slants = [slants[0].min(lo), slants[1].max(hi)];
        }
        let motion = stance.centre.map(|each| each.slopes[across]);
        let is_ahead = |part: &Part<V>| {
            let rates = part.tangents.each_ref().map(|tangent| dot(tangent, &motion));
            slants.iter().all(|&slant| (rates[across] + rates[along].scaled(slant)).is_positive())
        };
        parts.iter().all(is_ahead).then_some(!is_upper[across])
    };
    parts.iter().any(|part| !part.is_convex).then(|| Trend::of(sign))
}
