//! Splines against a sweep: each tile `S(u, v)` is put into the two equations of the section at `t`.
//!
//! A solution `(u, v, t)` is one pair of coinciding points, since a point has one place on a section. The Jacobian loses
//! rank exactly where that of the general equations does, because the section's two surfaces cross transversally.

use std::sync::Arc;

use verispline_kernel::solver::{Face, Gluing, Inequality, Piece, Solution, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::difference::Difference;
use super::fit::{Probe, Sample};
use super::pairing::Pairing;
use super::repeats::Repeats;
use super::seat::{Seat, enclose};
use super::{borders, sweeps};
use crate::Settings;
use crate::complex::Complex;
use crate::hierarchy::overlapping_pairs;
use crate::polynomials::embedded;
use crate::polynomials::homogenized;
use crate::sweep::{Family, Span};

pub(super) struct Reduced<'a> {
    pub(super) complex: &'a Complex<'a>,
    family: &'a Family,
    /// One tile for each span: the ruled surface itself, or else the family's clock.
    carrier: &'a Complex<'a>,
    /// Which of the two shapes the sweep is.
    pub(super) side: usize,
    /// For fitting curves on a ruled surface, where the place along the ruling is wanted too.
    general: Option<Difference<'a>>,
    unit: Arc<[Enclosure]>,
}

impl<'a> Reduced<'a> {
    pub(super) fn new(complex: &'a Complex<'a>, family: &'a Family, carrier: &'a Complex<'a>, side: usize) -> Self {
        let general = family.is_ruled().then(|| Difference::new(complex, carrier));
        Reduced {
            complex,
            family,
            carrier,
            side,
            general,
            unit: vec![Enclosure::new(0, 1); complex.parameters + 1].into(),
        }
    }

    /// The tile and the span.
    fn split(&self, patch: usize) -> (usize, usize) {
        (patch / self.family.spans.len(), patch % self.family.spans.len())
    }

    fn patch(&self, tile: usize, span: usize) -> usize {
        tile * self.family.spans.len() + span
    }
}

impl System for Reduced<'_> {
    fn variables(&self) -> usize {
        self.unit.len()
    }

    fn patches(&self) -> Vec<usize> {
        let tiles: Vec<_> = self.complex.live_tiles().map(|tile| (tile, self.complex.tiles[tile].bounds)).collect();
        let spans: Vec<_> = self.family.spans.iter().map(Span::bounds).enumerate().collect();
        overlapping_pairs(&tiles, &spans).into_iter().map(|[tile, span]| self.patch(tile, span)).collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.unit.clone()
    }

    fn piece(&self, patch: usize) -> Piece {
        let ((tile, span), count) = (self.split(patch), self.variables());
        let [x, y, z, w] = self.complex.polynomials(tile).each_ref().map(|each| embedded(each, 0, count));
        let (values, span) = ([x, y, z, Polynomial::variable(count, count - 1), w], &self.family.spans[span]);
        let on_tile = |polynomial: &Polynomial| homogenized(polynomial).compose(count, &values);
        let inequalities = span.inequalities.iter().map(|each| Inequality { polynomial: on_tile(each), strict: false });
        Piece { equations: span.equations.iter().map(on_tile).collect(), inequalities: inequalities.collect() }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let ((tile, span), count) = (self.split(face.patch()), self.complex.parameters);
        let on_tile = self.complex.glue(tile, &face.walls()[..count]);
        let end = face.walls()[count].map(|side| self.family.glue(span, side));
        let walls = on_tile.walls[..count].iter().copied().chain([end.map(|(_, side, _)| side)]);
        let mut gluing = Gluing::alone(Face::new(self.patch(on_tile.tile, end.map_or(span, |(span, ..)| span)), walls));
        gluing.axes[..count].copy_from_slice(&on_tile.axes[..count]);
        gluing.is_shared = on_tile.is_shared || end.is_some_and(|(.., is_shared)| is_shared);
        gluing.is_border = on_tile.is_border || end.is_some_and(|(.., is_shared)| !is_shared);
        gluing.is_pole = on_tile.is_pole;
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

impl Pairing for Reduced<'_> {
    fn seats(&self, patch: usize) -> [Option<Seat<'_>>; 2] {
        let sweep = Seat { complex: self.carrier, tile: self.split(patch).1, first: self.complex.parameters };
        [0, 1].map(|side| Some(if side == self.side { sweep } else { self.seat(patch) }))
    }

    fn seat(&self, patch: usize) -> Seat<'_> {
        Seat { complex: self.complex, tile: self.split(patch).0, first: 0 }
    }

    fn probe(&self, patch: usize) -> impl Probe {
        let ((tile, span), count) = (self.split(patch), self.complex.parameters);
        let general = self.general.as_ref().map(|general| general.probe(patch));
        let section = general.is_none().then(|| Estimate::new(&self.family.spans[span]));
        move |at: &[f64; 4]| {
            if let Some(general) = &general {
                return general(at);
            }
            let jet = self.complex.tiles[tile].net.jet([at[0], if count == 2 { at[1] } else { 0.0 }]);
            let mut sample = Sample::at(jet.point, [0.0; 3]);
            sample.motions[..count].copy_from_slice(&jet.slopes[..count]);
            sample.speeds = sample.motions.map(|motion| motion.iter().map(|speed| speed.abs()).sum());
            for (row, [value, x, y, z, t]) in section.iter().flat_map(|each| each.at(jet.point, at[count])).enumerate()
            {
                sample.residuals[row] = value;
                (0..count).for_each(|axis| {
                    sample.slopes[axis][row] = (0..3).map(|k| [x, y, z][k] * jet.slopes[axis][k]).sum()
                });
                sample.slopes[count][row] = t;
                sample.speeds[count] += t.abs();
            }
            sample
        }
    }

    fn equations(&self) -> usize {
        if self.general.is_some() { 3 } else { 2 }
    }

    fn completed(&self, patch: usize, bounds: &[Enclosure]) -> Vec<Enclosure> {
        let ((tile, span), count) = (self.split(patch), self.complex.parameters);
        let [before, after] = &self.family.spans[span].inequalities[..] else { return bounds.to_vec() };
        let place = [&self.complex.enclose(tile, &bounds[..count])[..], &bounds[count..]].concat();
        let (whole, unit) = ((before + after).range(&place), Enclosure::new(0, 1));
        let share = (*whole.lo() > 0)
            .then(|| &before.range(&place) * &Enclosure::new(whole.lo().recip_ref(), whole.hi().recip_ref()));
        [bounds, &[share.and_then(|share| share.intersection(&unit)).unwrap_or(unit)]].concat()
    }

    fn complete_estimate(&self, patch: usize, at: &mut Vec<f64>) {
        let ((tile, span), count) = (self.split(patch), self.complex.parameters);
        if self.general.is_some() {
            let point = self.complex.tiles[tile].net.jet([at[0], if count == 2 { at[1] } else { 0.0 }]).point;
            let ruling = self.carrier.tiles[span].net.jet([at[count], 0.0]);
            let along = |vector: [f64; 3]| (0..3).map(|k| vector[k] * ruling.slopes[1][k]).sum::<f64>();
            at.push((along([0, 1, 2].map(|k| point[k] - ruling.point[k])) / along(ruling.slopes[1])).clamp(0.0, 1.0));
        }
    }

    fn unsure(&self, solution: &Solution, places: &[Vec<Enclosure>]) -> Vec<usize> {
        sweeps::unsure(solution, places, |vertex| {
            self.family.may_be_tip(self.split(vertex.patch).1, &vertex.bounds[self.complex.parameters])
        })
    }

    fn doubled(&self, solution: &Solution, settings: &Settings) -> Vec<(Vec<Enclosure>, Reason)> {
        let mut boxes = borders::doubled(self, solution, settings);
        // A ruled surface is its spline, whose borders those are.
        if !self.family.is_ruled() {
            let span = &|patch| self.split(patch).1;
            let place = &|patch, bounds: &[Enclosure]| enclose(self.seat(patch), bounds, None);
            let repeats = Repeats { system: self, family: self.family, axis: self.complex.parameters, span, place };
            boxes.extend(repeats.find(solution, &settings.limits));
        }
        boxes
    }
}

/// A span's equations in doubles, about a point near its middle.
struct Estimate {
    origin: [f64; 4],
    terms: [Vec<([i32; 4], f64)>; 2],
}

impl Estimate {
    fn new(span: &Span) -> Estimate {
        let middle = span.origin();
        let origin = [middle[0].to_f64(), middle[1].to_f64(), middle[2].to_f64(), 0.5];
        let shift = |k: usize| {
            &Polynomial::variable(4, k) + &Polynomial::constant(4, Rational::from_f64(origin[k]).unwrap_or_default())
        };
        let terms = span.equations.each_ref().map(|equation| {
            let shifted = equation.compose(4, &[0, 1, 2, 3].map(shift));
            let largest = shifted.terms().map(|(_, value)| value.clone().abs()).max().unwrap_or(1.into());
            let term = |(exponents, value): (&[u32], &Rational)| {
                (std::array::from_fn(|k| exponents[k] as i32), Rational::from(value / &largest).to_f64())
            };
            shifted.terms().map(term).collect()
        });
        Estimate { origin, terms }
    }

    /// Each equation and its four derivatives, scaled to be about a distance.
    fn at(&self, [x, y, z]: [f64; 3], t: f64) -> [[f64; 5]; 2] {
        let at: [f64; 4] = std::array::from_fn(|k| [x, y, z, t][k] - self.origin[k]);
        self.terms.each_ref().map(|terms| {
            let mut sums = [0.0; 5];
            for (exponents, value) in terms {
                let powers: [f64; 4] = std::array::from_fn(|k| at[k].powi(exponents[k]));
                sums[0] += value * powers.iter().product::<f64>();
                for k in (0..4).filter(|&k| exponents[k] > 0) {
                    let others: f64 = (0..4).filter(|&other| other != k).map(|other| powers[other]).product();
                    sums[k + 1] += value * others * f64::from(exponents[k]) * at[k].powi(exponents[k] - 1);
                }
            }
            let steepness = sums[1].hypot(sums[2]).hypot(sums[3]).max(f64::MIN_POSITIVE);
            sums.map(|sum| sum / steepness)
        })
    }
}
