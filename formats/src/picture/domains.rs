//! The answer in the parameters of the shapes.

use std::collections::BTreeSet;

use verispline_geometry::{Answer, Location, Point, Shape, Trace};
use verispline_kernel::spline::Knots;

use super::answer::{self, CURVES};
use super::scene::{Figure, Role, Scene, View};
use super::vector::Vector;

/// More knot lines would be a grey area.
const MOST_KNOTS: usize = 64;

/// One panel for each single spline, and for each part of a model that the answer lies on.
pub(super) fn draw(scene: &mut Scene, shapes: &[(String, &Shape)], answer: &Answer) {
    let mut subjects = Vec::new();
    for (index, (name, shape)) in shapes.iter().enumerate().take(2) {
        // With one shape, both sides of the answer lie on it.
        let sides = if shapes.len() == 1 { 0..2 } else { index..index + 1 };
        let fits = answer.branches.iter().flat_map(|branch| &branch.fits);
        let traces: Vec<&Trace> = fits.flat_map(|fit| fit.on[sides.clone()].iter().flatten()).collect();
        let points = answer.points.iter().chain(&answer.vertices);
        let places: Vec<(&Point, &Location)> =
            points.flat_map(|point| point.on[sides.clone()].iter().flatten().map(move |on| (point, on))).collect();
        let (parts, undecided) = (shape.parts(), answer.undecided_on[sides].iter().flatten());
        let used = traces.iter().map(|trace| trace.part).chain(places.iter().map(|(_, on)| on.part));
        let used = used.chain(undecided.clone().map(|on| on.part));
        for part in used.chain((parts.len() == 1).then_some(0)).collect::<BTreeSet<usize>>() {
            let Some(Shape::Spline(spline)) = parts.get(part) else { continue };
            let title =
                if parts.len() == 1 { format!("domain of {name}") } else { format!("domain of {name}, part {part}") };
            let traces: Vec<&Trace> = traces.iter().copied().filter(|trace| trace.part == part).collect();
            let places: Vec<_> = places.iter().copied().filter(|(_, on)| on.part == part).collect();
            let undecided: Vec<&Location> = undecided.clone().filter(|on| on.part == part).collect();
            let given = traces.iter().filter_map(|trace| trace.curve.points().next().map(<[f64]>::len));
            let given =
                given.chain(places.iter().map(|(_, on)| on).chain(&undecided).map(|on| on.parameters.len())).min();
            if spline.parameters() <= 2 && given.is_none_or(|given| given == spline.parameters()) {
                subjects.push((part, title, spline.knots(), traces, places, undecided));
            }
        }
    }
    scene.add_panels(subjects, |(part, title, knots, traces, places, undecided)| {
        let mut view = panel(title, knots);
        for region in answer.regions.iter().filter(|region| region.on.part == part) {
            answer::mark_region(&mut view, region, answer::extent(&region.on.parameters, &[0, 1]).center());
        }
        for cut in answer.cuts.iter().filter(|cut| cut.part == part) {
            let traces = cut.fits.iter().filter_map(|fit| fit.on[0].as_ref());
            traces.for_each(|trace| answer::draw_cut(&mut view, cut, answer::polyline(&trace.curve, &[0, 1])));
        }
        for trace in traces {
            view.add(Role::Curve, CURVES, Figure::Line(answer::polyline(&trace.curve, &[0, 1])));
        }
        for on in undecided {
            view.add_box(Role::Undecided, "undecided", answer::extent(&on.parameters, &[0, 1]), String::new());
        }
        super::offset::draw_in_domain(&mut view, answer);
        for (point, on) in places {
            answer::mark(&mut view, point, answer::extent(&on.parameters, &[0, 1]).center());
        }
        view
    });
}

fn panel(title: String, knots: &[Knots]) -> View {
    let frame = answer::extent(&knots.iter().map(Knots::domain).collect::<Vec<_>>(), &[0, 1]);
    let names: &[&str] = if knots.len() == 1 { &["t"] } else { &["u", "v"] };
    let mut view = View::new(title, names.iter().map(|&name| name.to_owned()).collect(), Some(frame));
    if knots.len() == 1 {
        view.add(Role::Guide, "", Figure::Line(vec![frame.lo, frame.hi]));
    }
    let Some(frame) = view.frame.map(|_| view.extent()) else { return view };
    for (axis, knots) in knots.iter().enumerate().filter(|(_, knots)| knots.piece_count() <= MOST_KNOTS) {
        for knot in &knots.breakpoints()[1..knots.piece_count()] {
            let end = |end: Vector| Vector::from_fn(|k, _| if k == axis { knot.to_f64() } else { end[k] });
            view.add(Role::Guide, "", Figure::Line(vec![end(frame.lo), end(frame.hi)]));
        }
    }
    view
}
