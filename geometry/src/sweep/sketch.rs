//! Estimated points of a sweep that has no spline form.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector3};
use verispline_backends::Backend;
use verispline_kernel::solver::{OnePiece, Options, Piece};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::{Family, Sweep, stretch};

type Point = Vector3<f64>;

const STEPS: usize = 72;
const WORK: u64 = 300_000_000;

impl Sweep {
    /// Grids of estimated points, with one row for each `t`; none when there is a [form](Sweep::form) to draw.
    ///
    /// An implicit section is cut off where it no longer comes within `reach` of `center`.
    #[doc(hidden)]
    pub fn sketch(&self, center: [f64; 3], reach: f64) -> Vec<Vec<Vec<[f64; 3]>>> {
        let Some(family) = self.family.as_ref().filter(|_| self.form.is_none()) else { return Vec::new() };
        let frames = frames(family);
        let paths = match &family.section {
            Some(section) => {
                let needed = |(origin, axes): &(Point, Matrix3<f64>)| {
                    Some(axes.try_inverse()?.norm() * ((origin - Point::from(center)).norm() + reach))
                };
                outline(section, frames.iter().filter_map(needed).fold(0.0, f64::max))
            }
            None => vec![
                (0..=STEPS)
                    .map(|k| (TAU * k as f64 / STEPS as f64).sin_cos())
                    .map(|(y, x)| Point::new(x, y, 0.0))
                    .collect(),
            ],
        };
        let row = |(origin, axes): &(Point, Matrix3<f64>), path: &[Point]| {
            path.iter().map(|at| (origin + axes * at).into()).collect()
        };
        paths.iter().map(|path| frames.iter().map(|frame| row(frame, path)).collect()).collect()
    }
}

/// The origin and axes of the section at rising `t`. Those of a circle turn as little as they can.
fn frames(family: &Family) -> Vec<(Point, Matrix3<f64>)> {
    let steps = STEPS.div_ceil(family.spans.len());
    let places =
        family.spans.iter().flat_map(|span| (1..=steps).map(move |step| (span, Rational::from((step, steps)))));
    let mut across: Option<Point> = None;
    let frames = [(&family.spans[0], Rational::new())].into_iter().chain(places).map(|(span, t)| {
        let origin = Point::from_iterator(span.curves[0].at(&t).iter().map(Rational::to_f64));
        let weight = stretch::value(&span.curves[1].weight, &t);
        let vector = |k: usize| {
            Point::from(span.vectors[k].each_ref().map(|each| (stretch::value(each, &t) / &weight).to_f64()))
        };
        if family.section.is_some() {
            return (origin, Matrix3::from_columns(&[0, 1, 2].map(vector)));
        }
        let normal = vector(0).normalize();
        let last = across.unwrap_or_else(|| Point::ith(normal.iamin(), 1.0));
        let x = *across.insert((last - normal * normal.dot(&last)).normalize());
        (origin, Matrix3::from_columns(&[x, normal.cross(&x), normal]) * span.curves[1].at(&t)[0].to_f64())
    });
    frames.collect()
}

/// Paths along the section within a cube about the origin.
fn outline(section: &[Polynomial; 2], reach: f64) -> Vec<Vec<Point>> {
    let side = Rational::from_f64(reach.log2().ceil().exp2()).map(|reach| Enclosure::new(-reach.clone(), reach));
    let piece = Piece { equations: section.to_vec(), inequalities: Vec::new() };
    let Some(system) = side.and_then(|side| OnePiece::new(&[side.clone(), side.clone(), side], piece)) else {
        return Vec::new();
    };
    let mut options = Options::default();
    (options.samples, options.limits.work) = (7, Some(WORK));
    let path = |segments: &[verispline_kernel::solver::Segment]| {
        let points: Vec<Point> =
            segments.iter().flat_map(|segment| &segment.path).map(|at| Point::from_row_slice(at)).collect();
        let gap = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>() / STEPS as f64;
        let mut spaced = points.clone();
        spaced.dedup_by(|next, kept| (*next - *kept).norm() < gap);
        spaced.into_iter().chain(points.last().copied()).collect()
    };
    Backend::Auto.solve(&system, &options).branches.iter().map(|branch| path(&branch.segments)).collect()
}
