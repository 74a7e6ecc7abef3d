//! Estimated curves of a chart, in doubles.

use verispline_kernel::solver::{Branch, Solution};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::chart::Chart;
use crate::Settings;
use crate::intersect::{Pieces, Sample, Tracer};
use crate::slice::path_of;

/// Fits cubics to the chart's own equations, which stay regular at a pinch point.
pub(super) fn follow(chart: &Chart, solution: &Solution, branch: &Branch, settings: &Settings) -> Pieces {
    let maps = [chart.map(0), chart.map(1)].map(|map| map.iter().map(Estimate::new).collect::<Vec<_>>());
    let path = path_of(solution, branch, |patch, at| maps[patch].iter().map(|each| each.at(at).0).collect());
    let is_tangential = branch.segments.iter().any(|each| each.singular);
    let (count, equations) =
        (chart.complex.parameters, chart.equations().iter().map(Estimate::new).collect::<Vec<_>>());
    let probe = |at: &[f64; 4]| {
        let jets = [0, 1].map(|k| chart.complex.tiles[chart.tiles[k]].net.jet([at[k * count], at[k * count + 1]]));
        let mut sample = Sample::at(jets[0].point, [0.0; 3]);
        sample.motions[..count].copy_from_slice(&jets[0].slopes[..count]);
        let speed: f64 = jets.iter().flat_map(|jet| jet.slopes.as_flattened()).map(|each| each.abs()).sum();
        sample.speeds[..2 * count].fill(speed / (2 * count) as f64);
        for (row, (value, gradient)) in equations.iter().map(|each| each.at(at)).enumerate() {
            let scale = speed / gradient.iter().map(|each| each.abs()).sum::<f64>().max(1e-200);
            sample.residuals[row] = scale * value;
            (0..4).for_each(|variable| sample.slopes[variable][row] = scale * gradient[variable]);
        }
        sample
    };
    let bounds = std::array::from_fn(|k| chart.sides.get(k).map_or([0.0; 2], Enclosure::to_doubles));
    let (tolerance, size, limits) = (settings.fit, chart.complex.size(chart.tiles[0]), &settings.limits);
    let tracer = Tracer {
        probe,
        variables: 2 * count,
        equations: equations.len(),
        bounds,
        is_tangential,
        tolerance,
        size,
        limits,
    };
    let mut pieces = Pieces::default();
    tracer.follow(&path, true, &mut pieces);
    pieces
}

/// A polynomial of up to four variables in doubles.
struct Estimate(Vec<([i32; 4], f64)>);

impl Estimate {
    fn new(polynomial: &Polynomial) -> Estimate {
        let term = |(exponents, value): (&[u32], &Rational)| {
            (std::array::from_fn(|k| exponents.get(k).map_or(0, |&power| power as i32)), value.to_f64())
        };
        Estimate(polynomial.terms().map(term).collect())
    }

    /// The value and the gradient.
    fn at(&self, point: &[f64]) -> (f64, [f64; 4]) {
        let (mut sum, mut gradient) = (0.0, [0.0; 4]);
        let point: [f64; 4] = std::array::from_fn(|k| point.get(k).copied().unwrap_or(0.0));
        for (powers, value) in &self.0 {
            let lower: [f64; 4] = std::array::from_fn(|k| point[k].powi((powers[k] - 1).max(0)));
            let full: [f64; 4] = std::array::from_fn(|k| if powers[k] == 0 { 1.0 } else { lower[k] * point[k] });
            sum += value * full.iter().product::<f64>();
            for (k, slope) in gradient.iter_mut().enumerate() {
                let others = full[(k + 1) % 4] * full[(k + 2) % 4] * full[(k + 3) % 4];
                *slope += value * f64::from(powers[k]) * lower[k] * others;
            }
        }
        (sum, gradient)
    }
}
