//! The offset of a surface, its trimming loops, and a cutter that gouges.

use std::f64::consts::TAU;

use verispline_geometry::{Answer, Cutter, OffsetPatch, Problem};

use super::answer::{CURVES, extent};
use super::scene::{Figure, Mesh, Role, View};
use super::vector::Vector;

/// About how many quads the offset gets.
const QUADS: usize = 12_000;

fn mesh(patch: &OffsetPatch, steps: usize) -> Mesh {
    let weights = |t: f64| [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
    Mesh::of([steps; 2], |u, v| {
        let row =
            |row: &[[f64; 3]; 4]| -> Vector { row.iter().zip(weights(v)).map(|(p, w)| Vector::from(*p) * w).sum() };
        patch.points.iter().zip(weights(u)).map(|(points, weight)| row(points) * weight).sum()
    })
}

pub(super) fn draw(view: &mut View, problem: &Problem, answer: &Answer) {
    let steps = (QUADS / answer.patches.len().max(1)).isqrt().clamp(1, 32);
    answer.patches.iter().for_each(|patch| view.add(Role::Input(1), "offset", Figure::Mesh(mesh(patch, steps))));
    let (Problem::Undercut(problem), Some(gouge)) = (problem, &answer.gouge) else { return };
    let (center, radius) = (extent(&gouge.center, &[0, 1, 2]).center(), problem.radius.to_f64().abs());
    view.add(Role::Singular, "gouging cutter", Figure::Marker(center, String::new()));
    let rim = |step: u32| (TAU * f64::from(step) / 128.0).sin_cos();
    let ball = match (&problem.cutter, gouge.center.len()) {
        (Cutter::Ball, 2) => {
            Figure::Line((0..=128).map(rim).map(|(y, x)| center + radius * Vector::new(x, y, 0.0)).collect())
        }
        (Cutter::Ball, _) => Figure::Mesh(Mesh::sphere(center, radius)),
        _ => return,
    };
    view.add(Role::Input(1), "ball", ball);
}

pub(super) fn draw_in_domain(view: &mut View, answer: &Answer) {
    let size = view.extent().size();
    for trim in &answer.trims {
        let points: Vec<Vector> = trim.path.iter().map(|point| Vector::new(point[0], point[1], 0.0)).collect();
        // A curve that crosses a seam goes on at the far side.
        for line in points.chunk_by(|a, b| (0..2).all(|k| (a[k] - b[k]).abs() < 0.5 * size[k])) {
            view.add(Role::Curve, CURVES, Figure::Line(line.to_vec()));
        }
    }
    if let Some(gouge) = &answer.gouge {
        let contact = extent(&gouge.contact.parameters, &[0, 1]).center();
        view.add(Role::Singular, "contact", Figure::Marker(contact, String::new()));
    }
}
