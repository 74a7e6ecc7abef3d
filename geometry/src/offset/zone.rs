//! Local arguments: places around the point of contact in which no other point reaches the tool.

use super::dual::Vector;
use super::jet::Jet;
use super::model::Model;
use super::place::Place;
use super::sheet::{Joint, Sheet};
use super::tool::Tool;
use crate::net::Bounds;
use crate::triple::{cross, difference, dot};

/// A short stretch of a curve.
pub(super) struct Span {
    pub(super) place: Place,
    /// True if it bends less than the ball throughout, false if more.
    pub(super) is_gentle: Option<bool>,
    /// Around its unit normals.
    normals: Bounds,
}

/// Whether every vector of one box makes an acute angle with every vector of the other.
pub(super) fn is_acute(a: &Bounds, b: &Bounds) -> bool {
    let (mut least, mut size) = (0.0, 0.0);
    for (a, b) in a.iter().zip(b) {
        let products = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
        least += products.into_iter().fold(f64::INFINITY, f64::min);
        size += products.into_iter().map(f64::abs).sum::<f64>();
    }
    least > 4.0 * f64::EPSILON * size + 1e-200
}

/// Whether some boxes of plane vectors are proved to lie in one open half-plane.
pub(super) fn share_a_half_plane(ways: &[Bounds]) -> bool {
    let [x, y, _] = ways[0].map(|[lo, hi]| lo + hi);
    let corners = ways.iter().flat_map(|[xs, ys, _]| xs.iter().flat_map(move |a| ys.map(|b| (*a, b))));
    let angles = corners.map(|(a, b)| (x * b - y * a).atan2(x * a + y * b));
    let [least, most] = angles.fold([0.0f64; 2], |[least, most], angle| [least.min(angle), most.max(angle)]);
    let (sine, cosine) = (y.atan2(x) + 0.5 * (least + most)).sin_cos();
    ways.iter().all(|way| is_acute(way, &[[cosine; 2], [sine; 2], [0.0; 2]]))
}

/// The whole curve, in order.
pub(super) fn spans<const V: usize>(sheet: &Sheet, radius: Model<V>) -> Vec<Span> {
    let mut spans = Vec::new();
    for (index, tile) in sheet.tiles.iter().enumerate().take(sheet.joints[0].len()) {
        let Some(heading) = &tile.heading else { continue };
        let (mut open, limit) = (vec![sheet.whole(index)], spans.len() + 4000);
        while let Some(place) = open.pop() {
            let jet = Jet::<V>::new(sheet, place, 0);
            let [direction, rate] = [0, 1].map(|order| jet.direction(order).unwrap_or([Model::UNKNOWN; 3]));
            let scale = dot(&direction, &direction).inverse_root();
            let [speed, weight] = [&heading.speed, &tile.rounded[3]].map(|each| each.model([0, 0], &place.rect, 0));
            // A nonnegative multiple of `1 − radius · curvature`.
            let slack = speed - radius * cross(&direction, &rate)[2] * weight * weight * scale * scale * scale;
            let normals = [-direction[1], direction[0], direction[2]].map(|each| (each * scale).bounds());
            let is_regular = scale.is_positive();
            let is_gentle = if heading.is_gentle { Some(true) } else { slack.sign() }.filter(|_| is_regular);
            let is_settled = is_gentle.is_some() || slack.size() < 1e-12 * speed.size();
            let is_narrow = normals.iter().all(|[lo, hi]| hi - lo < 0.4);
            if (is_settled && is_narrow) || place.width() < 1e-13 || spans.len() > limit {
                spans.push(Span { place, is_gentle, normals });
            } else {
                open.extend(place.halves(0).into_iter().rev());
            }
        }
    }
    spans
}

/// The indices of the spans that cover a place with some width.
pub(super) fn covering(spans: &[Span], place: &Place) -> std::ops::Range<usize> {
    let [lo, hi] = place.rect[0];
    let start = spans.partition_point(|span| (span.place.tile, span.place.rect[0][1]) <= (place.tile, lo));
    start..spans.partition_point(|span| (span.place.tile, span.place.rect[0][0]) < (place.tile, hi))
}

/// The stretch around a place of a curve that bends less than the ball and turns by less than a right angle.
///
/// Over the tangent at the contact it is a graph whose angle has `d(sin θ)/dx = curvature < 1/radius`, so it stays
/// strictly below the ball. A corner that turns away only lowers it.
pub(super) fn along_curve(sheet: &Sheet, spans: &[Span], place: &Place, normals: &Bounds) -> Vec<Place> {
    let fits = |span: &Span| span.is_gentle == Some(true) && is_acute(&span.normals, normals);
    let own = covering(spans, place);
    if own.is_empty() || !spans[own.clone()].iter().all(fits) {
        return Vec::new();
    }
    let step = |index: usize, upper: bool| {
        let from = &spans[index].place;
        let goes_on =
            !from.touches(0, upper) || matches!(sheet.beyond(from.tile, 0, upper).0, Joint::Smooth | Joint::Round);
        Some((index + if upper { 1 } else { spans.len() - 1 }) % spans.len())
            .filter(|&next| goes_on && fits(&spans[next]))
    };
    let walk = |from: usize, upper: bool| std::iter::successors(Some(from), move |&k| step(k, upper)).take(spans.len());
    let mut zone: Vec<Place> = Vec::new();
    for index in walk(walk(own.start, false).last().unwrap_or(own.start), true) {
        let next = spans[index].place;
        match zone.last_mut() {
            Some(last) if last.tile == next.tile => last.rect[0][1] = next.rect[0][1],
            _ => zone.push(next),
        }
    }
    zone
}

/// A box around a place of a surface on which the clearance is strictly convex, or nothing.
///
/// The contact is a critical point of the clearance, and so its only minimum in the box. Scaling a parameter in a
/// neighbouring strip makes the surface smooth across the joint and keeps the Hessian positive.
pub(super) fn on_surface<const V: usize>(
    sheet: &Sheet,
    tool: &Tool<V>,
    place: &Place,
    offset: &Vector<V>,
) -> Vec<Place> {
    let mut zone = vec![*place];
    for axis in 0..2 {
        let margin = (1.5 * place.widths()[axis]).min(1.0);
        let [lo, hi] = [place.rect[axis][0] - margin, place.rect[axis][1] + margin];
        for own in std::mem::take(&mut zone) {
            zone.push(own.with(axis, [lo.max(-1.0), hi.min(1.0)]));
            for (upper, side) in [(false, [(lo + 2.0).max(0.0), 1.0]), (true, [-1.0, (hi - 2.0).min(0.0)])] {
                if let ((Joint::Smooth, tile), true) = (sheet.beyond(own.tile, axis, upper), side[0] < side[1]) {
                    zone.push(Place { tile, ..own.with(axis, side) });
                }
            }
        }
    }
    let is_convex = |part: &Place| is_definite(hessian(&mut Jet::new(sheet, *part, 2), tool, offset));
    if zone.iter().all(is_convex) { zone } else { Vec::new() }
}

/// Half the second derivatives of the clearance, by the parameters of the other point.
pub(super) fn hessian<const V: usize>(jet: &mut Jet<V>, tool: &Tool<V>, offset: &Vector<V>) -> [Model<V>; 3] {
    let way = difference(&jet.get(0), offset);
    let gradient = tool.gradient(&way);
    [[1, 1, 3], [1, 2, 4], [2, 2, 5]]
        .map(|[a, b, second]| tool.hessian(&way, &jet.get(a), &jet.get(b)) + dot(&gradient, &jet.get(second)))
}

pub(super) fn is_definite<const V: usize>([uu, uv, vv]: [Model<V>; 3]) -> bool {
    let (least, mixed) = ([uu, vv].map(|each| each.bounds()[0]), uv.size());
    least[0] > 0.0 && (least[0] * least[1] > super::model::inflate(mixed * mixed) || (uu * vv - uv * uv).is_positive())
}
