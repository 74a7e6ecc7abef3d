//! Cubic pieces within a proved distance of the untrimmed offset.

use std::array::from_fn;

use rayon::prelude::*;

use super::budget::Budget;
use super::dual::Vector;
use super::model::{Model, inflate};
use super::place::Place;
use super::sheet::Sheet;
use super::tool::Tool;
use crate::{Cubic, Fit, OffsetPatch, Trace};

/// A surface's fit is refined only while it has no more patches than this.
const MAX_PATCHES: usize = 4096;

/// The control values of the cubic that takes these values at the nodes.
fn controls([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    [a, (24.0 * b - 10.0 * a - 8.0 * c + 3.0 * d) / 9.0, (24.0 * c - 10.0 * d - 8.0 * b + 3.0 * a) / 9.0, d]
}

const NODES: [f64; 4] = [-1.0, -0.5, 0.5, 1.0];

/// Runs from exactly 0 to 1 as a variable sweeps a side.
fn fraction(variable: usize, side: [f64; 2]) -> Model<2> {
    let start = Model::constant(side[0]);
    (Model::variable(variable, side) - start) * (Model::constant(side[1]) - start).reciprocal()
}

/// A Bézier cubic in powers of `t`, where the high terms have cancelled before a product drops any.
fn cubic([a, b, c, d]: [Model<2>; 4], t: Model<2>) -> Model<2> {
    let bends = [(c - b) - (b - a), (d - c) - (c - b)];
    a + t * ((b - a).scaled(3.0) + t * (bends[0].scaled(3.0) + t * (bends[1] - bends[0])))
}

/// Bounds a gap's length in the shape's own units, with the rounding of control points on their way there.
fn error_in_space(sheet: &Sheet, gap: &Vector<2>, controls: &[[f64; 3]]) -> f64 {
    let length = gap.iter().map(|each| each.size().powi(2)).sum::<f64>().sqrt();
    let size = controls.iter().flat_map(|&point| sheet.point_in_space(point)).fold(0.0, |most, x| x.abs().max(most));
    inflate(length) * sheet.unit + 4.0 * f64::EPSILON * size + 1e-300
}

/// The offset of places that follow each other on a curve, as one spline without gaps.
pub(super) fn curve(sheet: &Sheet, tool: &Tool<2>, places: &[Place], goal: f64, budget: &Budget) -> Fit {
    let mut open: Vec<(Place, f64)> = places.iter().rev().map(|&place| (place, f64::INFINITY)).collect();
    let (mut points, mut parameters, mut breaks, mut error) = (Vec::<[f64; 3]>::new(), Vec::new(), vec![0.0], 0.0f64);
    while let Some((place, before)) = open.pop() {
        let offset = tool.stance::<0>(sheet, place).offset();
        let values = offset.map(|each| controls(NODES.map(|node| each.at([node, 0.0]))));
        let mut piece: [[f64; 3]; 4] = from_fn(|index| values.map(|each| each[index]));
        let t = fraction(0, place.rect[0]);
        let error_of = |piece: &[[f64; 3]; 4]| {
            let gap = from_fn(|k| offset[k] - cubic(piece.map(|point| Model::constant(point[k])), t));
            error_in_space(sheet, &gap, piece)
        };
        // Half the goal is left for closing the gap to the piece before. Rounding ends the gain from splitting.
        let own = error_of(&piece);
        let gains = own > 1e-9 * sheet.unit * (1.0 + tool.radius.size()) || own < 0.5 * before;
        if own > 0.5 * goal && gains && place.width() > 1e-9 && (!own.is_finite() || budget.is_live()) {
            open.extend(place.halves(0).into_iter().rev().map(|half| (half, own)));
            continue;
        }
        piece[0] = points.pop().unwrap_or(piece[0]);
        error = error.max(error_of(&piece));
        points.extend(piece);
        let [from, to] = place.rect[0].map(|end| sheet.parameter(place.tile, 0, end));
        parameters.pop();
        parameters.extend([from, (2.0 * from + to) / 3.0, (from + 2.0 * to) / 3.0, to]);
        let (start, length) = (breaks[breaks.len() - 1], (piece[3][0] - piece[0][0]).hypot(piece[3][1] - piece[0][1]));
        breaks.push(f64::max(start + length * sheet.unit, start + 1e-12 * (start + sheet.unit)));
    }
    let space = Cubic::new(2, points.into_iter().flat_map(|point| sheet.point_in_space(point)).collect());
    Fit { breaks, space, on: [Some(Trace { part: 0, curve: Cubic::new(1, parameters) }), None], error }
}

fn patch(sheet: &Sheet, tool: &Tool<2>, place: Place) -> (Place, [[[f64; 3]; 4]; 4], f64) {
    let offset = tool.stance::<0>(sheet, place).offset();
    let nets = offset.map(|each| {
        let rows = NODES.map(|x| controls(NODES.map(|y| each.at([x, y]))));
        from_fn::<_, 4, _>(|j| controls(rows.map(|row| row[j])))
    });
    let points: [[[f64; 3]; 4]; 4] = from_fn(|i| from_fn(|j| nets.map(|net| net[j][i])));
    let [s, t] = [0, 1].map(|axis| fraction(axis, place.rect[axis]));
    let gap = from_fn(|k| offset[k] - cubic(points.map(|row| cubic(row.map(|point| Model::constant(point[k])), t)), s));
    (place, points, error_in_space(sheet, &gap, points.as_flattened()))
}

/// One point for a place whose normals have no enclosure. The offset is still within the distance of the surface.
fn lump(sheet: &Sheet, tool: &Tool<2>, place: Place) -> (Place, [[[f64; 3]; 4]; 4], f64) {
    let sides = tool.stance::<0>(sheet, place).point.map(|each| each.value.bounds().map(|end| end.clamp(-2.0, 2.0)));
    let centre = sides.map(|[lo, hi]| 0.5 * (lo + hi));
    let gap: Vector<2> = from_fn(|k| Model::within(sides[k]) - Model::constant(centre[k]));
    (place, [[centre; 4]; 4], inflate(error_in_space(sheet, &gap, &[centre]) + tool.radius.size() * sheet.unit))
}

/// Patches over all of a surface that is not known to be trimmed. The worst are refined first.
pub(super) fn surface(
    sheet: &Sheet,
    tool: &Tool<2>,
    is_needed: impl Fn(&Place) -> bool + Sync,
    goal: f64,
    budget: &Budget,
) -> Vec<OffsetPatch> {
    let (mut fresh, mut patches): (Vec<Place>, _) =
        ((0..sheet.tiles.len()).map(|tile| sheet.whole(tile)).collect(), Vec::new());
    let mut lumps: Vec<Place> = Vec::new();
    loop {
        let fitted = fresh.into_par_iter().filter(&is_needed).map(|place| patch(sheet, tool, place));
        patches.extend(fitted.collect::<Vec<_>>());
        patches.sort_by(|a, b| a.2.total_cmp(&b.2));
        let room = MAX_PATCHES.max(4 * sheet.tiles.len()).saturating_sub(patches.len() + lumps.len()) / 3;
        let worst = patches.last().map_or(0.0, |last| last.2);
        let is_poor = |error: f64| error > goal && error >= worst / 16.0 && budget.is_live();
        let count = patches.iter().rev().take(room).take_while(|each| is_poor(each.2)).count();
        if count == 0 {
            break;
        }
        let quarters = |place: Place| place.halves(0).into_iter().flat_map(|half| half.halves(1));
        let (poor, hopeless): (Vec<_>, Vec<_>) =
            patches.drain(patches.len() - count..).partition(|each| each.2.is_finite() || each.0.width() > 0.01);
        lumps.extend(hopeless.into_iter().map(|each| each.0));
        fresh = poor.into_iter().flat_map(|each| quarters(each.0)).collect();
    }
    lumps.extend(patches.extract_if(.., |each| !each.2.is_finite()).map(|each| each.0));
    patches.extend(lumps.into_iter().map(|place| lump(sheet, tool, place)));
    patches
        .sort_by(|a, b| (a.0.tile, a.0.rect).partial_cmp(&(b.0.tile, b.0.rect)).unwrap_or(std::cmp::Ordering::Equal));
    let in_space = |point: [f64; 3]| from_fn(|k| sheet.origin[k] + sheet.unit * point[k]);
    let finish = |(place, points, error): (Place, [[[f64; 3]; 4]; 4], f64)| OffsetPatch {
        domain: sheet.location(&place).parameters,
        points: points.map(|row| row.map(in_space)),
        error,
    };
    patches.into_iter().map(finish).collect()
}
