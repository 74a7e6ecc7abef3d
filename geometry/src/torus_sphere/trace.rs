//! Paths along the curve, and boxes that cover it.

use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

use super::arc::{Angles, Arc, Image, OTHER_ROOT, OTHER_SIDE, Section};
use super::case::{Case, End};
use super::endpoint::Endpoint;
use super::span::{Span, Vector, enclosures, larger};
use crate::Branch;

/// Each arc starts with this many steps.
const STEPS: u32 = 24;
/// A step is halved while its box is wider than this share of its arc.
const WIDEST_STEP: f64 = 0.25;
/// Bounds on the halving. They limit how fine the boxes are, never what they cover.
const ROUNDS: usize = 48;
const MOST_STEPS: usize = 1024;
/// So many steps share one box of the result.
const STEPS_IN_BOX: usize = 3;
/// The error of a path should be below this share of its arc, or else below the next share of its coordinates.
const ERROR_IN_EXTENT: f64 = 1e-10;
const ERROR_IN_COORDINATE: f64 = 256.0 * f64::EPSILON;

/// A branch as a chain of arcs, which are run forth and back in turn.
pub(super) struct Route {
    /// The end at which the first arc begins.
    pub from: usize,
    pub images: Vec<Image>,
}

/// Joins the four arcs at their ends. A branch stops at a junction.
pub(super) fn routes(case: Case) -> Vec<Route> {
    let Some(ends) = case.ends() else { return Vec::new() };
    let from = usize::from(ends[0] != End::Junction && ends[1] == End::Junction);
    let mut routes: Vec<Route> = Vec::new();
    for first in 0..if case.is_double() { 1 } else { 4 } {
        let (mut images, mut image) = (Vec::new(), first);
        while !images.contains(&image) && !routes.iter().any(|route| route.images.contains(&image)) {
            images.push(image);
            image ^= match ends[(from + images.len()) % 2] {
                End::Turn => OTHER_ROOT,
                End::Pass => OTHER_SIDE,
                End::Junction => break,
            };
        }
        if !images.is_empty() {
            routes.push(Route { from, images });
        }
    }
    routes
}

/// The four arcs at one value of their parameter.
struct Sample<E> {
    /// From 0 at the near end to 1 at the far one.
    time: f64,
    section: Section<E>,
    angles: Angles<E>,
    points: [Vector<E>; 4],
    /// Boxes around the arcs from the previous sample to this one, once they are known.
    step: Option<[Vector<E>; 4]>,
}

impl<E: Endpoint> Sample<E> {
    /// The share `sin²` cancels the square roots that vanish at the ends, so the curve is smooth in `time`.
    fn new(arc: &Arc<E>, time: f64) -> Self {
        let section = arc.section(if time < 1.0 { (FRAC_PI_2 * time).sin().powi(2) } else { 1.0 });
        let angles = arc.angles(&section);
        Sample { time, points: arc.points(&angles), section, angles, step: None }
    }
}

fn hull<'a, E: Endpoint + 'a>(boxes: impl IntoIterator<Item = &'a Vector<E>>) -> Option<Vector<E>> {
    let mut boxes = boxes.into_iter();
    let first = boxes.next()?.clone();
    Some(boxes.fold(first, |hull, other| from_fn(|k| hull[k].hull(&other[k]))))
}

fn width<E: Endpoint>(bounds: &Vector<E>) -> E {
    bounds.iter().map(Span::width).fold(E::exact(0.0), larger)
}

/// The width of one arc's samples together, and that of the widest alone.
fn extent_and_error<E: Endpoint>(samples: &[Sample<E>], image: Image) -> [E; 2] {
    let points = || samples.iter().map(|sample| &sample.points[image]);
    [hull(points()).map_or(E::exact(0.0), |hull| width(&hull)), points().map(width).fold(E::exact(0.0), larger)]
}

/// Whether paths would be accurate, judged at the ends and the middle of each arc.
pub(super) fn is_accurate<E: Endpoint>(arc: &Arc<E>) -> bool {
    let samples = [0.0, 0.5, 1.0].map(|time| Sample::new(arc, time));
    let share = |value: E, share: f64| value.times::<false>(&E::exact(share));
    (0..4).all(|image| {
        let [extent, error] = extent_and_error(&samples, image);
        let size = samples[1].points[image].iter().map(Span::least_magnitude).fold(E::exact(0.0), larger);
        error < f64::INFINITY && error <= larger(share(extent, ERROR_IN_EXTENT), share(size, ERROR_IN_COORDINATE))
    })
}

/// Samples from end to end, each but the first with its step.
fn samples<E: Endpoint>(arc: &Arc<E>) -> Vec<Sample<E>> {
    let mut samples: Vec<_> = (0..=STEPS).map(|step| Sample::new(arc, f64::from(step) / f64::from(STEPS))).collect();
    for round in 0..=ROUNDS {
        for index in 1..samples.len() {
            if samples[index].step.is_none() {
                let ends = [&samples[index - 1], &samples[index]];
                let swept = arc.sweep(ends.map(|end| &end.section), ends.map(|end| &end.angles));
                samples[index].step = Some(arc.points(&swept));
            }
        }
        let allowed = [0, OTHER_ROOT].map(|image| {
            let [extent, error] = extent_and_error(&samples, image);
            let times = |value: E, factor| value.times::<true>(&E::exact(factor));
            (image, larger(times(extent, WIDEST_STEP), times(error, 8.0)))
        });
        let too_wide = |sample: &Sample<E>| {
            sample.step.as_ref().is_some_and(|step| allowed.iter().any(|(image, most)| width(&step[*image]) > *most))
        };
        if round == ROUNDS || samples.len() > MOST_STEPS || !samples.iter().any(too_wide) {
            break;
        }
        let mut finer: Vec<Sample<E>> = Vec::with_capacity(2 * samples.len());
        for mut sample in samples {
            if let Some(previous) = finer.last().filter(|_| too_wide(&sample)) {
                finer.push(Sample::new(arc, previous.time.midpoint(sample.time)));
                sample.step = None;
            }
            finer.push(sample);
        }
        samples = finer;
    }
    samples
}

/// The branches along `routes`, or `None` when rounding leaves a box unbounded.
pub(super) fn branches<E: Endpoint>(arc: &Arc<E>, routes: &[Route]) -> Option<Vec<Branch>> {
    if routes.is_empty() {
        return Some(Vec::new());
    }
    let samples = samples(arc);
    let branch = |route: &Route| {
        let mut branch = Branch { closed: route.images.len() > 1, ..Branch::default() };
        for (index, &image) in route.images.iter().enumerate() {
            // The arc's first point is the last one's end.
            branch.path.pop();
            let (first_point, first_box) = (branch.path.len(), branch.enclosure.len());
            branch.path.extend(samples.iter().map(|sample| sample.points[image].iter().map(Span::estimate).collect()));
            for group in samples[1..].chunks(STEPS_IN_BOX) {
                let bounds = hull(group.iter().filter_map(|sample| Some(&sample.step.as_ref()?[image])))?;
                branch.enclosure.push(enclosures(&bounds)?.into());
            }
            if (route.from + index) % 2 == 1 {
                branch.path[first_point..].reverse();
                branch.enclosure[first_box..].reverse();
            }
        }
        Some(branch)
    };
    routes.iter().map(branch).collect()
}
