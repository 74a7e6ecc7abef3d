//! The figures that every answer has.

use verispline_geometry::{Answer, Cubic, Cut, Point, Region};
use verispline_kernel::Enclosure;

use super::scene::{Figure, Role, View};
use super::vector::{Extent, Vector};

pub(super) const CURVES: &str = "curve";

/// Draws the coordinates `axes` of the answer.
pub(super) fn draw(view: &mut View, answer: &Answer, axes: &[usize]) {
    for branch in &answer.branches {
        let mut line: Vec<Vector> = branch.fits.iter().flat_map(|fit| polyline(&fit.space, axes)).collect();
        if line.is_empty() {
            line = branch.path.iter().map(|point| projected(point, axes)).collect();
        }
        line.extend(line.first().copied().filter(|first| branch.closed && line.last() != Some(first)));
        view.add(Role::Curve, CURVES, Figure::Line(line));
    }
    for point in answer.points.iter().chain(&answer.vertices) {
        mark(view, point, extent(&point.bounds, axes).center());
    }
    for section in answer.sections.iter().flatten() {
        let remark = format!("t = {}", section.parameter.midpoint().to_f64() as f32);
        view.add(Role::Event, "critical section", Figure::Marker(extent(&section.bounds, axes).center(), remark));
    }
    for region in &answer.regions {
        mark_region(view, region, extent(&region.bounds, axes).center());
    }
    for (cut, fit) in answer.cuts.iter().flat_map(|cut| cut.fits.iter().map(move |fit| (cut, fit))) {
        draw_cut(view, cut, polyline(&fit.space, axes));
    }
    if !answer.extent.is_empty() {
        let sides: Vec<Enclosure> = answer.extent.iter().map(|[least, most]| least.hull(most)).collect();
        view.add_box(Role::Curve, "bounding box", extent(&sides, axes), String::new());
    }
    for part in answer.undecided.iter().filter(|part| !part.bounds.is_empty()) {
        view.add_box(Role::Undecided, "undecided", extent(&part.bounds, axes), part.reason.to_string());
    }
}

pub(super) fn mark(view: &mut View, point: &Point, at: Vector) {
    let (role, name) = match point.branches {
        _ if point.singular => (Role::Singular, "singular point"),
        0 => (Role::Point, "point"),
        _ => (Role::Vertex, "end or junction"),
    };
    let branches = match point.branches {
        0 => "isolated".to_owned(),
        1 => "end".to_owned(),
        count => format!("{count} branches"),
    };
    view.add(role, name, Figure::Marker(at, point.kind.map_or(branches.clone(), |kind| format!("{branches}, {kind}"))));
}

pub(super) fn mark_region(view: &mut View, region: &Region, at: Vector) {
    let name = format!("{} region", region.bend.name());
    view.add(Role::Class(region.bend as usize), &name, Figure::Marker(at, name.clone()));
}

pub(super) fn draw_cut(view: &mut View, cut: &Cut, line: Vec<Vector>) {
    view.add(Role::Class(4 + cut.tool as usize), &format!("{} end", cut.tool.name()), Figure::Line(line));
}

fn projected(point: &[f64], axes: &[usize]) -> Vector {
    Vector::from_fn(|k, _| axes.get(k).and_then(|&axis| point.get(axis)).copied().unwrap_or(0.0))
}

pub(super) fn extent(bounds: &[Enclosure], axes: &[usize]) -> Extent {
    let (lo, hi): (Vec<f64>, Vec<f64>) = bounds.iter().map(|side| (side.lo().to_f64(), side.hi().to_f64())).unzip();
    Extent { lo: projected(&lo, axes), hi: projected(&hi, axes) }
}

pub(super) fn polyline(curve: &Cubic, axes: &[usize]) -> Vec<Vector> {
    let pieces = curve.points().len() / 3;
    let steps = (256 / pieces.max(1)).clamp(1, 16);
    let places = (0..pieces).flat_map(|piece| (1..=steps).map(move |step| (piece, step as f64 / steps as f64)));
    let points = [(0, 0.0)].into_iter().chain(places).filter_map(|(piece, t)| curve.evaluate(piece, t));
    points.map(|point| projected(&point, axes)).collect()
}
