//! A guess at the tightest place near a gouge, in plain doubles. It only chooses which radii to prove.

use nalgebra::Vector3;

use super::jet::ORDERS;
use super::place::Place;
use super::sheet::{Joint, Sheet};

/// A point as two numbers for each parameter's strip: tile `k` runs from `2k − 1` to `2k + 1`.
type Spot = [f64; 2];

fn spot(sheet: &Sheet, place: &Place) -> Spot {
    [0, 1].map(|axis| 2.0 * sheet.strips(place.tile)[axis] as f64 + place.centre().rect[axis][0])
}

fn place(sheet: &Sheet, spot: Spot) -> Place {
    let [(row, x), (column, y)] = [0, 1].map(|axis| {
        let (joints, shifted) = (&sheet.joints[axis], spot[axis] + 1.0);
        let length = 2.0 * joints.len() as f64;
        let within =
            if joints.last() == Some(&Joint::Open) { shifted.clamp(0.0, length) } else { shifted.rem_euclid(length) };
        let strip = ((within / 2.0) as usize).min(joints.len() - 1);
        (strip, within - 2.0 * strip as f64 - 1.0)
    });
    Place { tile: sheet.tile_at([row, column]), rect: [[x; 2], [y; 2]] }
}

/// The point, the unit normal, and the largest curvature towards it.
fn local(sheet: &Sheet, spot: Spot, side: f64) -> (Vector3<f64>, Vector3<f64>, f64) {
    let place = place(sheet, spot);
    let (tile, at) = (&sheet.tiles[place.tile], place.rect.map(|side| side[0]));
    let [x, xu, xv, xuu, xuv, xvv] = ORDERS.map(|order| tile.rounded.each_ref().map(|each| each.at(order, at)));
    let point = Vector3::from_fn(|k, _| x[k] / x[3]);
    let reduced = |of: [f64; 4]| Vector3::from_fn(|k, _| (of[k] - point[k] * of[3]) / x[3]);
    let (su, sv) = (reduced(xu), reduced(xv));
    if let Some(heading) = &tile.heading {
        let [tx, ty] = heading.direction.each_ref().map(|each| each.at([0, 0], at));
        let normal = Vector3::new(-ty, tx, 0.0).normalize() * side;
        return (point, normal, 2.0 * normal.dot(&reduced(xuu)) / su.norm_squared());
    }
    let normal = su.cross(&sv).normalize() * side;
    let [l, m, n] = [(xuu, 2.0), (xuv, 1.0), (xvv, 2.0)].map(|(of, factor)| factor * normal.dot(&reduced(of)));
    // The second fundamental form in an orthonormal frame that starts with `su`.
    let (length, slant) = (su.norm(), su.dot(&sv) / su.norm_squared());
    let height = (sv - su * slant).norm();
    let (a, b) = (l / (length * length), (m - slant * l) / (length * height));
    let c = (n - 2.0 * slant * m + slant * slant * l) / (height * height);
    (point, normal, 0.5 * (a + c) + (0.5 * (a - c)).hypot(b))
}

/// Pattern search (Hooke and Jeeves), which also finds a maximum at a knot or a border.
fn climb(axes: &[usize], start: [f64; 4], height: impl Fn([f64; 4]) -> f64) -> ([f64; 4], f64) {
    let explore = |mut best: ([f64; 4], f64), step: f64| {
        for (&axis, step) in axes.iter().flat_map(|axis| [(axis, step), (axis, -step)]) {
            let mut point = best.0;
            point[axis] += step;
            best = Some((point, height(point))).filter(|trial| trial.1 > best.1).unwrap_or(best);
        }
        best
    };
    let (mut best, mut before, mut step) = ((start, height(start).max(0.0)), start, 0.25);
    for _ in 0..1000 {
        let ahead = std::array::from_fn(|k| 2.0 * best.0[k] - before[k]);
        let trial = explore((ahead, height(ahead).max(0.0)), step);
        if trial.1 > best.1 * (1.0 + 1e-15) {
            (before, best) = (best.0, trial);
        } else if before != best.0 {
            before = best.0;
        } else if step > 1e-13 {
            step /= 4.0;
        } else {
            break;
        }
    }
    best
}

/// The least radius at which a ball is found to gouge near a contact, and where it then touches.
pub(super) fn tightest(sheet: &Sheet, side: f64, contact: &Place, inside: Option<&Place>) -> (f64, Place) {
    let (axes, [u, v]): (&[usize], _) =
        (if sheet.parameters == 1 { &[0, 2] } else { &[0, 1, 2, 3] }, spot(sheet, contact));
    let [s, t] = spot(sheet, inside.unwrap_or(contact));
    let pair = climb(axes, [u, v, s, t], |[u, v, s, t]| {
        let (point, normal, _) = local(sheet, [u, v], side);
        let way = local(sheet, [s, t], side).0 - point;
        // Less its rounding error, which would otherwise win as the points meet.
        (2.0 * normal.dot(&way) - 4.0 * f64::EPSILON) / way.norm_squared()
    });
    let bend = |start: [f64; 4]| climb(&axes[..sheet.parameters], start, |[u, v, ..]| local(sheet, [u, v], side).2);
    let best = [bend(pair.0), bend([u, v, s, t])]
        .into_iter()
        .fold(pair, |best, each| if each.1 > best.1 { each } else { best });
    (best.1.recip(), place(sheet, [best.0[0], best.0[1]]))
}
