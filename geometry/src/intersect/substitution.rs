//! Splines against a primitive or a point: each tile is put into the implicit equations.

use std::sync::Arc;

use num_traits::Zero;
use verispline_backends::Ball;
use verispline_kernel::solver::{Face, Gluing, Piece, Rounded, System};
use verispline_kernel::{Enclosure, Integer, Polynomial, Rational, Scalar};

use super::field::Field;
use super::fit::{Probe, Sample};
use super::operand::Implicit;
use super::pairing::Pairing;
use super::seat::Seat;
use crate::complex::Complex;
use crate::net::Net;
use crate::polynomials::homogenized;
use crate::stability::Loose;

pub(super) struct Substitution<'a> {
    complex: &'a Complex<'a>,
    /// Which of the two shapes the complex is.
    side: usize,
    /// The implicit equations in `(x·w, y·w, z·w, w)`, all of one degree.
    forms: Vec<Polynomial>,
    /// Their terms, each as the variables of its factors in rising order; sorted.
    terms: Vec<Vec<(Vec<usize>, Ball)>>,
    /// The point from which the terms measure, if that is not zero.
    origin: Option<[Ball; 3]>,
    field: Field,
    unit: Arc<[Enclosure]>,
}

impl<'a> Substitution<'a> {
    pub(super) fn new(complex: &'a Complex<'a>, implicit: &Implicit, side: usize) -> Self {
        let forms: Vec<Polynomial> = implicit.equations().iter().map(homogenized).collect();
        let terms = forms.iter().map(|form| {
            form.terms().rev().map(|(exponents, value)| (factors(exponents), Ball::from_rational(value, &()))).collect()
        });
        let (terms, unit) = (terms.collect(), vec![Enclosure::new(0, 1); complex.parameters].into());
        Substitution { complex, side, forms, terms, origin: None, field: Field::of(&implicit.shape), unit }
    }

    /// The system whose rounded coefficients hold those of a family of primitives, given by forms about `origin`.
    pub(super) fn of_family(
        complex: &'a Complex<'a>,
        implicit: &Implicit,
        origin: &[Rational; 3],
        forms: &[Loose],
    ) -> Self {
        let terms =
            |form: &Loose| form.balls().into_iter().map(|(exponents, ball)| (factors(&exponents), ball)).collect();
        let origin = Some(origin.each_ref().map(|value| Ball::from_rational(value, &())));
        Substitution { terms: forms.iter().map(terms).collect(), origin, ..Substitution::new(complex, implicit, 0) }
    }
}

fn factors(exponents: &[u32]) -> Vec<usize> {
    (0..4).flat_map(|k| vec![k; exponents[k] as usize]).collect()
}

/// Bernstein coefficients times their binomials, in which a product is a plain convolution.
struct Scaled {
    lengths: [usize; 2],
    values: Vec<Ball>,
}

fn binomials(lengths: [usize; 2]) -> Vec<Ball> {
    let [down, across] = lengths.map(|length| {
        let binomial = |k: usize| Integer::from(Integer::binomial_u(length as u32 - 1, k as u32));
        (0..length).map(|k| Ball::from_rational(&binomial(k).into(), &())).collect::<Vec<Ball>>()
    });
    down.iter().flat_map(|&a| across.iter().map(move |b| a * b)).collect()
}

impl Scaled {
    fn components(net: &Net) -> [Scaled; 4] {
        let binomials = binomials(net.lengths);
        [0, 1, 2, 3].map(|k| {
            let values =
                net.points.iter().zip(&binomials).map(|(point, scale)| Ball::new(point[k], net.errors[k]) * scale);
            Scaled { lengths: net.lengths, values: values.collect() }
        })
    }

    /// The sum of sorted terms without their first `depth` factors, in which they agree.
    fn horner(terms: &[(Vec<usize>, Ball)], depth: usize, components: &[Scaled; 4]) -> Scaled {
        let left = terms[0].0.len() - depth;
        let lengths = components[0].lengths.map(|length| (length - 1) * left + 1);
        if left == 0 {
            return Scaled { lengths, values: vec![terms[0].1] };
        }
        let mut values = vec![Ball::zero(); lengths[0] * lengths[1]];
        for run in terms.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
            let (factor, rest) = (&components[run[0].0[depth]], Scaled::horner(run, depth + 1, components));
            for (index, a) in factor.values.iter().enumerate() {
                let corner = index / factor.lengths[1] * lengths[1] + index % factor.lengths[1];
                for (sums, row) in values[corner..].chunks_mut(lengths[1]).zip(rest.values.chunks(rest.lengths[1])) {
                    sums.iter_mut().zip(row).for_each(|(sum, b)| *sum = *sum + *a * b);
                }
            }
        }
        Scaled { lengths, values }
    }
}

impl System for Substitution<'_> {
    fn variables(&self) -> usize {
        self.complex.parameters
    }

    fn patches(&self) -> Vec<usize> {
        self.complex.live_tiles().collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.unit.clone()
    }

    fn piece(&self, tile: usize) -> Piece {
        let equations = self.forms.iter().map(|form| form.compose(self.variables(), self.complex.polynomials(tile)));
        Piece { equations: equations.collect(), inequalities: Vec::new() }
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.complex.gluing(face)
    }

    fn has_one_frame(&self) -> bool {
        false
    }

    fn rounded(&self, tile: usize) -> Option<Rounded> {
        let mut components = Scaled::components(&self.complex.tiles[tile].net);
        let [coordinates @ .., weights] = &mut components;
        for (component, shift) in coordinates.iter_mut().zip(self.origin.iter().flatten()) {
            component.values.iter_mut().zip(&weights.values).for_each(|(value, w)| *value = *value - *shift * w);
        }
        let rows: Vec<Scaled> = self.terms.iter().map(|terms| Scaled::horner(terms, 0, &components)).collect();
        let (lengths, binomials) = (rows[0].lengths, binomials(rows[0].lengths));
        let (mut midpoints, mut radii) = (Vec::new(), vec![0.0f64; rows.len()]);
        for (row, radius) in rows.iter().zip(&mut radii) {
            for (value, binomial) in row.values.iter().zip(&binomials) {
                let coefficient = value.checked_div(binomial)?;
                midpoints.push(coefficient.midpoint());
                *radius = radius.max(coefficient.radius());
            }
        }
        let degrees = lengths[..self.variables()].iter().map(|length| length - 1).collect();
        Some(Rounded { degrees, groups: vec![0; self.variables()], midpoints, radii })
    }
}

impl Pairing for Substitution<'_> {
    fn seats(&self, tile: usize) -> [Option<Seat<'_>>; 2] {
        [0, 1].map(|side| (side == self.side).then_some(Seat { complex: self.complex, tile, first: 0 }))
    }

    fn probe(&self, tile: usize) -> impl Probe {
        move |at: &[f64; 4]| {
            let jet = self.complex.tiles[tile].net.jet([at[0], at[1]]);
            let (distance, normal) = self.field.at(jet.point);
            let mut sample = Sample::at(jet.point, [distance, 0.0, 0.0]);
            for (axis, motion) in jet.slopes.into_iter().enumerate() {
                sample.motions[axis] = motion;
                sample.slopes[axis][0] = (0..3).map(|k| normal[k] * motion[k]).sum();
                sample.speeds[axis] = motion.iter().map(|speed| speed.abs()).sum();
            }
            sample
        }
    }

    fn equations(&self) -> usize {
        1
    }

    fn size(&self) -> f64 {
        self.field.reach()
    }
}
