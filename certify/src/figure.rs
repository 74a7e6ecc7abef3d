//! A plot, drawn in SVG with nothing but attributes so that any tool can set it in a paper.

use crate::report::escaped;

pub(crate) const WIDTH: f64 = 840.0;

/// Colours that stay apart in grey and for colour-blind readers.
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const PALE: &str = "#b7d8ec";
pub(crate) const AMBER: &str = "#f0b429";
pub(crate) const RED: &str = "#b5281c";
pub(crate) const INK: &str = "#222222";
const RULE: &str = "#dddddd";

pub(crate) struct Figure {
    pub(crate) name: &'static str,
    pub(crate) caption: String,
    height: f64,
    body: String,
}

/// Maps a range of numbers to a range of pixels.
#[derive(Clone)]
pub(crate) struct Axis {
    pixels: [f64; 2],
    range: [f64; 2],
    is_log: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    pub(crate) fn linear(pixels: [f64; 2], range: [f64; 2], ticks: Vec<(f64, String)>) -> Axis {
        Axis { pixels, range, is_log: false, ticks }
    }

    /// The whole decades around the positive `values`.
    pub(crate) fn decades(pixels: [f64; 2], values: impl IntoIterator<Item = f64>) -> Axis {
        let logs: Vec<f64> = values.into_iter().map(f64::log10).filter(|log| log.is_finite()).collect();
        let lo = logs.iter().copied().reduce(f64::min).unwrap_or(0.0).floor() as i32;
        let hi = (logs.iter().copied().reduce(f64::max).unwrap_or(0.0).ceil() as i32).max(lo + 1);
        let ticks =
            (lo..=hi).step_by((hi - lo) as usize / 9 + 1).map(|power| (10f64.powi(power), format!("1e{power}")));
        Axis { pixels, range: [lo, hi].map(f64::from), is_log: true, ticks: ticks.collect() }
    }

    /// A logarithmic axis with a tick at each of the rising `values`.
    pub(crate) fn through(pixels: [f64; 2], values: &[u32]) -> Axis {
        let [lo, hi] = [values.first(), values.last()].map(|end| f64::from(*end.unwrap_or(&1)).log10());
        let ticks = values.iter().map(|&value| (f64::from(value), value.to_string())).collect();
        Axis { pixels, range: [lo - 0.1, hi + 0.1], is_log: true, ticks }
    }

    pub(crate) fn at(&self, value: f64) -> f64 {
        let ([from, to], [lo, hi]) = (self.pixels, self.range);
        from + (to - from) * (((if self.is_log { value.log10() } else { value }) - lo) / (hi - lo)).clamp(0.0, 1.0)
    }
}

impl Figure {
    pub(crate) fn new(name: &'static str, caption: impl Into<String>, height: f64) -> Figure {
        Figure { name, caption: caption.into(), height, body: String::new() }
    }

    pub(crate) fn rectangle(&mut self, [left, right]: [f64; 2], [top, bottom]: [f64; 2], colour: &str) {
        let (y, width, height) = (top.min(bottom), right - left, (bottom - top).abs());
        if width > 0.0 && height > 0.0 {
            self.body += &format!(
                "<rect x=\"{left:.2}\" y=\"{y:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" fill=\"{colour}\" \
                 shape-rendering=\"crispEdges\"/>\n"
            );
        }
    }

    pub(crate) fn line(&mut self, points: &[[f64; 2]], colour: &str) {
        let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        self.body += &format!("<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\"/>\n", points.join(" "));
    }

    pub(crate) fn dot(&mut self, [x, y]: [f64; 2], colour: &str) {
        self.body += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{colour}\" stroke=\"{INK}\"/>\n");
    }

    /// `anchor` is `start`, `middle` or `end`, and `y` is the middle of the line. Only the end of a long text is shown.
    pub(crate) fn text(&mut self, [x, y]: [f64; 2], anchor: &str, text: &str) {
        let shown = match text.char_indices().nth_back(44) {
            Some((cut, _)) => format!("…{}", &text[cut..]),
            None => text.to_owned(),
        };
        self.body +=
            &format!("<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{}</text>\n", y + 4.0, escaped(&shown));
    }

    pub(crate) fn legend(&mut self, mut x: f64, entries: &[(&str, &str)]) {
        for (label, colour) in entries {
            self.rectangle([x, x + 12.0], [6.0, 18.0], colour);
            self.text([x + 17.0, 12.0], "start", label);
            x += 40.0 + 6.5 * label.len() as f64;
        }
    }

    /// Draws an axis along `y`, with grid lines up to `top`.
    pub(crate) fn horizontal(&mut self, axis: &Axis, [y, top]: [f64; 2], title: &str) {
        for (value, label) in &axis.ticks {
            let x = axis.at(*value);
            self.line(&[[x, y], [x, top]], RULE);
            self.line(&[[x, y], [x, y + 4.0]], INK);
            self.text([x, y + 14.0], "middle", label);
        }
        self.line(&axis.pixels.map(|x| [x, y]), INK);
        self.text([axis.pixels[0].midpoint(axis.pixels[1]), y + 32.0], "middle", title);
    }

    /// Draws an axis along `x`, with grid lines across to `right`.
    pub(crate) fn vertical(&mut self, axis: &Axis, [x, right]: [f64; 2], title: &str) {
        for (value, label) in &axis.ticks {
            let y = axis.at(*value);
            self.line(&[[x, y], [right, y]], RULE);
            self.line(&[[x - 4.0, y], [x, y]], INK);
            self.text([x - 7.0, y], "end", label);
        }
        self.line(&axis.pixels.map(|y| [x, y]), INK);
        let middle = axis.pixels[0].midpoint(axis.pixels[1]);
        self.body += &format!("<g transform=\"translate({:.1} {middle:.1}) rotate(-90)\">", x - 66.0);
        self.text([0.0, 0.0], "middle", title);
        self.body += "</g>\n";
    }

    pub(crate) fn to_svg(&self, description: &str) -> String {
        let (height, caption, description) = (self.height, escaped(&self.caption), escaped(description));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\" fill=\"{INK}\">\n<title>{caption}</title><desc>{description}</desc>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}
