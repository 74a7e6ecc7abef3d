//! Splines on a grid of parameters, in doubles.

use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots};

/// The basis functions at one parameter.
#[derive(Clone, Debug)]
pub(super) struct Stop {
    /// The first coefficient that matters.
    first: usize,
    weights: Vec<f64>,
}

/// Clamped knots, with the domain stretched to `[0, 1]`.
pub(super) struct Axis {
    degree: usize,
    knots: Vec<f64>,
    /// The knots at which a piece begins.
    spans: Vec<usize>,
}

impl Axis {
    pub(super) fn new(knots: &Knots) -> Axis {
        let (domain, degree) = (knots.domain(), knots.degree());
        let fraction = |knot: &Rational| (Rational::from(knot - domain.lo()) / domain.width()).to_f64();
        let values: Vec<f64> = knots.values().iter().map(fraction).collect();
        let spans = (degree..knots.count()).filter(|&span| values[span] < values[span + 1]).collect();
        Axis { degree, knots: values, spans }
    }

    /// By the recurrence of Cox and de Boor.
    fn stop(&self, span: usize, t: f64) -> Stop {
        let mut weights = vec![1.0];
        for level in 1..=self.degree {
            let mut carried = 0.0;
            for (k, weight) in weights.iter_mut().enumerate() {
                let (left, right) = (self.knots[span + k + 1 - level], self.knots[span + k + 1]);
                let share = *weight * (t - left) / (right - left);
                (*weight, carried) = (carried + *weight - share, share);
            }
            weights.push(carried);
        }
        Stop { first: span - self.degree, weights }
    }

    /// At a fraction of the domain.
    pub(super) fn at(&self, t: f64) -> Stop {
        self.stop(self.spans[self.spans.partition_point(|&span| self.knots[span] <= t).max(1) - 1], t)
    }

    /// About `steps` stops that include the knots, in runs that end where the spline may jump.
    pub(super) fn runs(&self, steps: usize) -> Vec<Vec<Stop>> {
        let steps = steps.div_ceil(self.spans.len());
        let run = |spans: &[usize]| {
            let places = spans.iter().flat_map(|&span| (1..=steps).map(move |step| (span, step as f64 / steps as f64)));
            let stop =
                |(span, t): (usize, f64)| self.stop(span, (1.0 - t) * self.knots[span] + t * self.knots[span + 1]);
            [(spans[0], 0.0)].into_iter().chain(places).map(stop).collect()
        };
        self.spans.chunk_by(|before, after| after - before <= self.degree).map(run).collect()
    }
}

/// The coefficients of a clamped spline.
pub(super) struct Lattice {
    counts: Vec<usize>,
    values: Vec<f64>,
}

impl Lattice {
    /// The spline divided by `scale`.
    pub(super) fn new(spline: &BSpline<Rational>, scale: &Rational) -> Lattice {
        let values = spline.coefficients().iter().map(|value| Rational::from(value / scale).to_f64()).collect();
        Lattice { counts: spline.knots().iter().map(Knots::count).collect(), values }
    }

    /// The spline, scaled so that its largest coefficient has size 1.
    pub(super) fn normalized(spline: &BSpline<Rational>) -> Lattice {
        Lattice::new(spline, &largest(spline))
    }

    /// The row-major values at all combinations of stops.
    pub(super) fn sample(&self, stops: &[&[Stop]]) -> Vec<f64> {
        let mut values: Option<Vec<f64>> = None;
        for (axis, stops) in stops.iter().enumerate() {
            let inner: usize = self.counts[axis + 1..].iter().product();
            let mut next = Vec::new();
            for block in values.as_ref().unwrap_or(&self.values).chunks(self.counts[axis] * inner) {
                for stop in *stops {
                    let terms =
                        |at: usize| stop.weights.iter().zip(block[stop.first * inner + at..].iter().step_by(inner));
                    next.extend((0..inner).map(|at| terms(at).map(|(weight, value)| weight * value).sum::<f64>()));
                }
            }
            values = Some(next);
        }
        values.unwrap_or_default()
    }
}

/// The largest size of a coefficient, or 1 for the zero function.
pub(super) fn largest(spline: &BSpline<Rational>) -> Rational {
    let sizes = spline.coefficients().iter().map(|value| value.clone().abs());
    sizes.max().filter(|size| *size != 0).unwrap_or(1.into())
}
