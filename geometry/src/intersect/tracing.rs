//! Cubics along a curve in which two primitives meet.

use nalgebra::{Matrix3, Rotation3, Vector3};

use super::field::Field;
use super::fit::{Pieces, Probe, Sample, Tracer};
use super::operand::Implicit;
use super::run::Run;
use crate::{Branch, Settings, Shape};

struct Pair<'a> {
    fields: [Field; 2],
    is_tangential: bool,
    settings: &'a Settings,
}

/// Fits the branch's path. With `has_vertices`, the ends of a bounded one may be singular, and are taken as they are.
pub(super) fn fit_branch(
    branch: &mut Branch,
    shapes: [&Implicit; 2],
    is_tangential: bool,
    has_vertices: bool,
    settings: &Settings,
) {
    if shapes.iter().any(|each| matches!(*each.shape, Shape::Point(_))) {
        return;
    }
    let pair = Pair { fields: shapes.map(|each| Field::of(&each.shape)), is_tangential, settings };
    let (mut pieces, keep_ends) = (Pieces::default(), has_vertices && !branch.unbounded);
    let tracer = pair.tracer(|&[x, y, z, _]: &[f64; 4]| pair.sample([x, y, z]));
    tracer.follow(&branch.path, keep_ends, &mut pieces);
    if tracer.is_poor(pieces.error) && !is_tangential {
        let turned = pair.follow_turned(&branch.path, keep_ends);
        pieces = if turned.error < pieces.error { turned } else { pieces };
    }
    let mut run = Run::default();
    run.extend([None, None], &pieces);
    branch.fits.extend(run.finish());
}

impl Pair<'_> {
    #[inline(always)]
    fn sample(&self, point: [f64; 3]) -> Sample {
        let ((first, across), (second, along)) = (self.fields[0].at(point), self.fields[1].at(point));
        let mut sample = Sample::at(point, [first, second, 0.0]);
        for k in 0..3 {
            (sample.slopes[k], sample.motions[k][k], sample.speeds[k]) = ([across[k], along[k], 0.0], 1.0, 1.0);
        }
        sample
    }

    /// The sample whose variables are the coordinates along the columns of an orthogonal `frame`.
    fn turned_sample(&self, frame: &Matrix3<f64>, &[x, y, z, _]: &[f64; 4]) -> Sample {
        let mut sample = self.sample((frame * Vector3::new(x, y, z)).into());
        let slopes = Matrix3::from([sample.slopes[0], sample.slopes[1], sample.slopes[2]]) * frame;
        sample.slopes[..3].copy_from_slice(&slopes.data.0);
        sample.motions[..3].copy_from_slice(&frame.data.0);
        sample
    }

    fn tracer<P: Probe>(&self, probe: P) -> Tracer<'_, P> {
        let (tolerance, limits, is_tangential) = (self.settings.fit, &self.settings.limits, self.is_tangential);
        let (bounds, size) = ([[f64::MIN, f64::MAX]; 4], self.fields[0].reach().max(self.fields[1].reach()));
        Tracer { probe, variables: 3, equations: 2, bounds, is_tangential, tolerance, size, limits }
    }

    /// A unit tangent, which points the same way all along a regular curve; zero where the shapes are tangent.
    fn tangent(&self, point: &Vector3<f64>) -> Vector3<f64> {
        let [a, b] = self.fields.each_ref().map(|field| Vector3::from(field.at((*point).into()).1));
        a.cross(&b).try_normalize(1e-9).unwrap_or_default()
    }

    /// An arc round a sharp tip may be a graph over no axis, but is one over the mean of its ends' tangents.
    fn follow_turned(&self, path: &[Vec<f64>], keep_ends: bool) -> Pieces {
        let mut points: Vec<Vector3<f64>> = path.iter().map(|point| Vector3::from_column_slice(point)).collect();
        let in_frame = |direction: Vector3<f64>| {
            let frame = Rotation3::rotation_between(&Vector3::x(), &direction).unwrap_or_default().into_inner();
            let local = move |point: &Vector3<f64>| -> [f64; 4] { frame.tr_mul(point).push(0.0).into() };
            (self.tracer(move |at: &[f64; 4]| self.turned_sample(&frame, at)), local)
        };
        let kept = usize::from(keep_ends);
        for point in points.iter_mut().take(path.len().saturating_sub(kept)).skip(kept) {
            let (tracer, local) = in_frame(self.tangent(point));
            *point = Vector3::from_column_slice(&tracer.project(local(point), 0).state[4..7]);
        }
        let mut pieces = Pieces::default();
        for ends @ [from, to] in points.array_windows() {
            let mean = (self.tangent(from) + self.tangent(to)).try_normalize(1e-9);
            let (tracer, local) = in_frame(mean.unwrap_or(to - from));
            let [from, to] = ends.each_ref().map(|end| tracer.given(local(end), 0));
            tracer.join(&from, &to, 0, &mut pieces);
        }
        pieces
    }
}
