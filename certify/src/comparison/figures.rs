//! What a comparison shows, in pictures.

use verispline_formats::parse_number;

use super::findings::{Sample, WORDS};
use crate::figure::{AMBER, Axis, Figure, INK, PALE, RED, WIDTH};
use crate::study::Parameter;

const COLOURS: [&str; 4] = [PALE, AMBER, RED, INK];
const LEFT: f64 = 90.0;

/// One parameter's values, in at most 100 columns or rows.
struct Bins<'a> {
    samples: &'a [Sample<'a>],
    parameter: usize,
    count: usize,
}

impl Bins<'_> {
    fn of(&self, sample: &Sample) -> usize {
        ((sample.settings[self.parameter].position * self.count as f64) as usize).min(self.count - 1)
    }

    /// At most `most` ticks, each with a value of its bin.
    fn axis(&self, pixels: [f64; 2], most: usize) -> Axis {
        let tick = |bin: usize| {
            let text = &self.samples.iter().find(|sample| self.of(sample) == bin)?.settings[self.parameter].text;
            let rounded = parse_number(text).ok().map(|value| value.to_f64()).filter(|value| value.is_normal());
            let label = rounded.filter(|_| text.len() > 8).map_or_else(|| text.clone(), |value| format!("{value:.1e}"));
            Some((bin as f64 + 0.5, label))
        };
        let ticks = (0..self.count).step_by(self.count.div_ceil(most)).filter_map(tick);
        Axis::linear(pixels, [0.0, self.count as f64], ticks.collect())
    }
}

fn span(axis: &Axis, bin: usize) -> [f64; 2] {
    [bin, bin + 1].map(|edge| axis.at(edge as f64))
}

/// The strips along the first parameter, and the map of the first two if there are two.
pub(super) fn all(parameters: &[Parameter], methods: &[String], samples: &[Sample]) -> Vec<Figure> {
    let drawn = (samples.len() / 8).isqrt().clamp(1, 40);
    let bins =
        |parameter: usize| Bins { samples, parameter, count: parameters[parameter].count().unwrap_or(drawn).min(100) };
    let mut figures = vec![strips(&parameters[0].name, methods, &bins(0))];
    figures.extend(
        parameters.get(1).map(|second| map([&parameters[0].name, &second.name], methods, [&bins(0), &bins(1)])),
    );
    figures.iter_mut().for_each(|figure| figure.legend(LEFT, &WORDS.into_iter().zip(COLOURS).collect::<Vec<_>>()));
    figures
}

fn strips(name: &str, methods: &[String], bins: &Bins) -> Figure {
    const HEIGHT: f64 = 36.0;
    let top = |method: usize| 30.0 + (HEIGHT + 8.0) * method as f64;
    let caption = format!(
        "For each method and each {name}, the shares of the problems that it gets right, leaves undecided, gets wrong without a warning, or fails on."
    );
    let mut figure = Figure::new("verdicts", caption, top(methods.len()) + 42.0);
    let axis = bins.axis([LEFT, WIDTH - 30.0], 12);
    for (method, label) in methods.iter().enumerate() {
        figure.text([LEFT - 8.0, top(method) + HEIGHT / 2.0], "end", label);
        let mut counts = vec![[0.0; 4]; bins.count];
        bins.samples.iter().for_each(|sample| counts[bins.of(sample)][sample.grade(method)] += 1.0);
        for (bin, counts) in counts.iter().enumerate() {
            let (mut y, total) = (top(method), counts.iter().sum::<f64>().max(1.0));
            for (count, colour) in counts.iter().zip(COLOURS) {
                let next = y + HEIGHT * count / total;
                figure.rectangle(span(&axis, bin), [y, next], colour);
                y = next;
            }
        }
    }
    figure.horizontal(&axis, [top(methods.len()) - 4.0; 2], name);
    figure
}

fn map(names: [&str; 2], methods: &[String], [across, up]: [&Bins; 2]) -> Figure {
    const PANEL: [f64; 2] = [(WIDTH - LEFT) / 3.0, 215.0];
    let caption = format!("The worst verdict of each method at each {} and {}.", names[0], names[1]);
    let mut figure = Figure::new("map", caption, 30.0 + PANEL[1] * methods.len().div_ceil(3) as f64);
    for (method, label) in methods.iter().enumerate() {
        let (left, top) = (LEFT + PANEL[0] * (method % 3) as f64, 50.0 + PANEL[1] * (method / 3) as f64);
        let (right, bottom) = (left + PANEL[0] - 24.0, top + PANEL[1] - 68.0);
        let (x, y) = (across.axis([left, right], 4), up.axis([bottom, top], 5));
        let mut worst = vec![vec![None; across.count]; up.count];
        for sample in across.samples {
            let cell = &mut worst[up.of(sample)][across.of(sample)];
            *cell = Some(sample.grade(method)).max(*cell);
        }
        for (row, cells) in worst.iter().enumerate() {
            let mut start = 0;
            for run in cells.chunk_by(|a, b| a == b) {
                let ends = [start, start + run.len()].map(|edge| x.at(edge as f64));
                run[0].into_iter().for_each(|grade| figure.rectangle(ends, span(&y, row), COLOURS[grade]));
                start += run.len();
            }
        }
        figure.text([left.midpoint(right), top - 10.0], "middle", label);
        figure.horizontal(&x, [bottom; 2], names[0]);
        if method % 3 == 0 {
            figure.vertical(&y, [left; 2], names[1]);
        }
    }
    figure
}
