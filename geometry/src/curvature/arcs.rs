//! The parabolic curves as branches: one for each arc within a panel, and for each wall.

use rayon::prelude::*;
use verispline_kernel::{Enclosure, Rational};

use super::atlas::Atlas;
use super::in_space;
use super::panel::Panel;
use crate::complex::Complex;
use crate::intersect::{Run, Sample, Seat, Tracer};
use crate::net::Net;
use crate::slice::path_of;
use crate::{Branch, Settings};

pub(super) fn parabolic(complex: &Complex, atlas: &Atlas, settings: &Settings) -> Vec<Branch> {
    let mut branches: Vec<Branch> =
        atlas.panels.par_iter().flat_map_iter(|panel| within(complex, panel, settings)).collect();
    let edges = atlas.parabolic_edges.iter();
    branches.extend(edges.map(|edge| isocurve(complex, edge.tile, &edge.sides(edge.hull()), settings)));
    branches
}

fn within(complex: &Complex, panel: &Panel, settings: &Settings) -> Vec<Branch> {
    let Some(parabolic) = &panel.parabolic else { return Vec::new() };
    let (degrees, values) = (parabolic.controls.degrees(), parabolic.controls.coefficients());
    let largest = values.iter().map(|value| value.clone().abs()).max().unwrap_or(1.into());
    let points = values.iter().map(|value| [Rational::from(value / &largest).to_f64(), 0.0, 0.0, 1.0]).collect();
    let net = Net { lengths: [degrees[0] + 1, degrees[1] + 1], points, errors: [0.0; 4], is_rational: false };
    let [starts, widths] =
        [0, 1].map(|k| [0, 1].map(|axis| [panel.sides[axis].lo().to_f64(), panel.sides[axis].width().to_f64()][k]));
    let level = |at: [f64; 2]| {
        let jet = net.jet([0, 1].map(|axis| (at[axis] - starts[axis]) / widths[axis]));
        (jet.point[0], [0, 1].map(|axis| jet.slopes[axis][0] / widths[axis]))
    };
    let branch = |branch: &verispline_kernel::solver::Branch| {
        let path = path_of(&parabolic.solution, branch, |_, at| at.to_vec());
        // A multiple zero drowns in rounding errors, and its estimated points are all there is.
        let is_multiple = branch.segments.iter().any(|each| each.singular);
        let settings = &Settings { fit: if is_multiple { f64::INFINITY } else { settings.fit }, ..settings.clone() };
        let mut result = traced(complex, panel.tile, &panel.sides, level, &path, settings);
        result.enclosure =
            branch.segments.iter().map(|each| in_space(complex, panel.tile, &each.enclosure())).collect();
        result.fits.retain(|_| !is_multiple);
        result
    };
    parabolic.solution.branches.iter().map(branch).collect()
}

/// The image of a box of a tile that has a width along one axis.
pub(super) fn isocurve(complex: &Complex, tile: usize, sides: &[Enclosure], settings: &Settings) -> Branch {
    let (axis, bounds) = (usize::from(sides[1].is_point()), [0, 1].map(|k| sides[k].to_doubles()));
    let level = |at: [f64; 2]| (at[axis] - bounds[axis][0], [0, 1].map(|k| f64::from(k == axis)));
    let at = |step: i32| bounds.map(|[lo, hi]| lo + (hi - lo) * f64::from(step) / 4.0).to_vec();
    let branch = traced(complex, tile, sides, level, &(0..=4).map(at).collect::<Vec<_>>(), settings);
    Branch { enclosure: vec![in_space(complex, tile, sides)], ..branch }
}

/// Fits the zeros of a function, given with its gradient, along estimated points.
fn traced(
    complex: &Complex,
    tile: usize,
    sides: &[Enclosure],
    level: impl Fn([f64; 2]) -> (f64, [f64; 2]),
    path: &[Vec<f64>],
    settings: &Settings,
) -> Branch {
    let probe = |at: &[f64; 4]| {
        let (jet, (value, gradient)) = (complex.tiles[tile].net.jet([at[0], at[1]]), level([at[0], at[1]]));
        let speed: f64 = jet.slopes.as_flattened().iter().map(|each| each.abs()).sum();
        let scale = speed / (gradient[0].abs() + gradient[1].abs()).max(1e-200);
        let mut sample = Sample::at(jet.point, [scale * value, 0.0, 0.0]);
        for (axis, slope) in gradient.into_iter().enumerate() {
            (sample.motions[axis], sample.slopes[axis][0], sample.speeds[axis]) =
                (jet.slopes[axis], scale * slope, speed / 2.0);
        }
        sample
    };
    let bounds = std::array::from_fn(|k| sides.get(k).map_or([0.0; 2], Enclosure::to_doubles));
    let (mut pieces, mut run, mut branch) = (Default::default(), Run::default(), Branch::default());
    let (tolerance, size, limits) = (settings.fit, complex.size(tile), &settings.limits);
    Tracer { probe, variables: 2, equations: 1, bounds, is_tangential: false, tolerance, size, limits }.follow(
        path,
        true,
        &mut pieces,
    );
    run.extend([Some(Seat { complex, tile, first: 0 }), None], &pieces);
    run.complete(&mut branch);
    branch
}
