//! The segments that attain a distance, and an enclosing sphere.

use std::f64::consts::TAU;

use verispline_geometry::Answer;
use verispline_kernel::Enclosure;

use super::answer::extent;
use super::scene::{Figure, Role, View};
use super::vector::Vector;

pub(super) fn draw(view: &mut View, answer: &Answer) {
    let at = |bounds: &[Enclosure]| extent(bounds, &[0, 1, 2]).center();
    let name = if answer.center.is_some() { "contact" } else { "place" };
    for place in &answer.places {
        view.add(Role::Point, name, Figure::Marker(at(&place.bounds), place.kind.to_owned()));
    }
    if let Some((center, radius)) = answer.center.as_ref().zip(answer.summary.value.as_ref()) {
        view.add(Role::Vertex, "centre", Figure::Marker(at(center), String::new()));
        // Three great circles hide nothing of what is inside.
        for first in 0..if center.len() > 2 { 3 } else { 1 } {
            let [x, y] = [first, (first + 1) % 3].map(|axis| Vector::ith(axis, radius.midpoint().to_f64()));
            let turns = (0..=128).map(|step| (TAU * f64::from(step) / 128.0).sin_cos());
            let center = at(center);
            view.add(Role::Curve, "sphere", Figure::Line(turns.map(|(sin, cos)| center + cos * x + sin * y).collect()));
        }
    } else if let [from, feet @ ..] = &answer.places[..] {
        for foot in feet {
            view.add(Role::Curve, "distance", Figure::Line(vec![at(&from.bounds), at(&foot.bounds)]));
        }
    }
}
