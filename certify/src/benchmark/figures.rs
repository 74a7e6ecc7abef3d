//! What a benchmark shows, in pictures.

use verispline_backends::Backend;

use super::Timed;
use super::findings::{RUNGS, Total};
use crate::figure::{AMBER, Axis, BLUE, Figure, INK, PALE, RED, WIDTH};

/// The height of a case's bar, with its margin.
const ROW: f64 = 20.0;

pub(super) fn all(totals: &[Total], cases: &[Timed]) -> Vec<Figure> {
    [Some(pareto(totals)), precision(totals), Some(bits(cases)), Some(rungs(cases))].into_iter().flatten().collect()
}

fn percent_axis(pixels: [f64; 2], range: [f64; 2]) -> Axis {
    Axis::linear(pixels, range, (0..=4).map(|k| (f64::from(k) / 4.0, format!("{}%", 25 * k))).collect())
}

fn time_axis<'a>(pixels: [f64; 2], totals: impl Iterator<Item = &'a Total>) -> Axis {
    Axis::decades(pixels, totals.flat_map(|total| [total.seconds.least, total.seconds.greatest]))
}

fn pareto(totals: &[Total]) -> Figure {
    let caption = "The share of the cases that each backend certifies, against its time for all of them. Bars show the spread, and the line is the Pareto front.";
    let mut figure = Figure::new("pareto", caption, 420.0);
    let (x, y) = (time_axis([90.0, WIDTH - 50.0], totals.iter()), percent_axis([375.0, 15.0], [-0.05, 1.1]));
    figure.horizontal(&x, [375.0, 15.0], "seconds");
    figure.vertical(&y, [90.0, WIDTH - 50.0], "certified");
    let place = |total: &Total| [x.at(total.seconds.median), y.at(total.certified)];
    let mut front: Vec<[f64; 2]> = totals.iter().filter(|total| total.is_on_front).map(place).collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let steps = front.windows(2).flat_map(|pair| [pair[0], [pair[1][0], pair[0][1]], pair[1]]);
    figure.line(&steps.collect::<Vec<_>>(), BLUE);
    let mut taken: Vec<[f64; 2]> = totals.iter().map(place).collect();
    for total in totals {
        let [across, up] = place(total);
        figure.line(&[total.seconds.least, total.seconds.greatest].map(|time| [x.at(time), up]), INK);
        // Each label takes the nearest free place above or below its dot.
        let is_free =
            |y: &f64| taken.iter().all(|other| (other[0] - across).abs() > 56.0 || (other[1] - y).abs() > 11.0);
        let level =
            (1..12).flat_map(|k| [-13.0, 13.0].map(|step| up + step * f64::from(k))).find(is_free).unwrap_or(up);
        figure.line(&[[across, up], [across, level + 6.0f64.copysign(up - level)]], PALE);
        figure.text([across, level], "middle", &total.backend.to_string());
        taken.push([across, level]);
    }
    totals.iter().for_each(|total| figure.dot(place(total), if total.is_on_front { BLUE } else { "#fff" }));
    figure
}

fn precision(totals: &[Total]) -> Option<Figure> {
    let bits = |total: &Total| if let Backend::Mpfr(bits) = total.backend { Some(bits) } else { None };
    let mut ladder: Vec<(u32, &Total)> = totals.iter().filter_map(|total| Some((bits(total)?, total))).collect();
    ladder.sort_by_key(|(bits, _)| *bits);
    let ticks: Vec<u32> = ladder.iter().map(|(bits, _)| *bits).collect();
    ticks.get(1)?;
    let caption = "MPFR by precision: the time for all cases with its spread, and the median width of the certified boxes, which are narrowed only to the tolerance.";
    let mut figure = Figure::new("precision", caption, 300.0);
    let times = time_axis([255.0, 15.0], ladder.iter().map(|(_, total)| *total));
    let widths = Axis::decades([255.0, 15.0], ladder.iter().filter_map(|(_, total)| total.width));
    let time: fn(&Total) -> Option<[f64; 3]> =
        |total| Some([total.seconds.median, total.seconds.least, total.seconds.greatest]);
    for (left, y, title, values) in
        [(90.0, times, "seconds", time), (510.0, widths, "width", |total| Some([total.width?; 3]))]
    {
        let x = Axis::through([left, left + 315.0], &ticks);
        figure.horizontal(&x, [255.0, 15.0], "bits");
        figure.vertical(&y, [left, left + 315.0], title);
        let marks =
            |(bits, total): &(u32, &Total)| Some(values(total)?.map(|value| [x.at(f64::from(*bits)), y.at(value)]));
        let marks: Vec<[[f64; 2]; 3]> = ladder.iter().filter_map(marks).collect();
        figure.line(&marks.iter().map(|mark| mark[0]).collect::<Vec<_>>(), BLUE);
        for mark in marks {
            figure.line(&mark[1..], INK);
            figure.dot(mark[0], BLUE);
        }
    }
    Some(figure)
}

/// A figure with a labelled row for each case, in which `bar` draws between two heights.
fn by_case(
    (name, caption): (&'static str, &str),
    (axis, title): (&Axis, &str),
    cases: &[Timed],
    bar: impl Fn(&mut Figure, &Timed, [f64; 2]),
) -> Figure {
    let top = |row: usize| 28.0 + ROW * row as f64;
    let mut figure = Figure::new(name, caption, top(cases.len()) + 44.0);
    figure.horizontal(axis, [top(cases.len()), top(0)], title);
    for (row, case) in cases.iter().enumerate() {
        figure.text([282.0, top(row) + ROW / 2.0], "end", &case.name);
        bar(&mut figure, case, [top(row) + 3.0, top(row + 1) - 3.0]);
    }
    figure
}

fn bits(cases: &[Timed]) -> Figure {
    let axis = Axis::through([290.0, WIDTH - 30.0], &[24, 53, 128, 256, 512, 1024, 2048, 4096]);
    let caption = "The fewest MPFR bits, from 24 on, that certify each case. No precision decides an exact degeneracy.";
    by_case(("bits", caption), (&axis, "bits"), cases, |figure, case, heights| {
        let end = case.fewest_bits.map_or(290.0, |bits| axis.at(f64::from(bits)));
        figure.rectangle([290.0, end], heights, BLUE);
        let label = case.fewest_bits.map_or("none up to 4096".to_owned(), |bits| bits.to_string());
        figure.text([end + 5.0, heights[0].midpoint(heights[1])], "start", &label);
    })
}

fn rungs(cases: &[Timed]) -> Figure {
    const COLOURS: [&str; 3] = [PALE, AMBER, RED];
    let axis = percent_axis([290.0, WIDTH - 30.0], [0.0, 1.0]);
    let caption = "Where auto spends its time: in balls and all else, in recomputing cells from the exact input, and in exact algebra.";
    let mut figure = by_case(("auto", caption), (&axis, "share of the time"), cases, |figure, case, heights| {
        let mut start = 0.0;
        for (share, colour) in case.rungs.into_iter().zip(COLOURS) {
            figure.rectangle([axis.at(start), axis.at(start + share)], heights, colour);
            start += share;
        }
    });
    figure.legend(290.0, &RUNGS.into_iter().zip(COLOURS).collect::<Vec<_>>());
    figure
}
