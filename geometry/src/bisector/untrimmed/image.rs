//! The centres that belong to one pair of pieces, in the plane.

use std::collections::VecDeque;

use verispline_backends::Ball;
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Limits, Polynomial, Scalar};

use super::contact::Contact;
use crate::boxes::{hull, meet};
use crate::range::Range;

/// A cell is halved while its image is wider than this share of the region.
const FINENESS: f64 = 1.0 / 32.0;
/// The most halvings for one pair, and the most coefficients that they may pass over.
const HALVINGS: usize = 256;
const COEFFICIENTS: usize = 1 << 18;

/// A box of parameters, and one around the centres in the region that belong to it.
pub(super) struct Cell {
    feet: Vec<Enclosure>,
    pub(super) centers: Vec<Enclosure>,
}

/// An estimated centre.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) at: [f64; 2],
    /// The signs of `D×A′` and `D·A′`.
    signs: [Option<bool>; 2],
}

impl Sample {
    /// The radius changes its sign with `D×A′`. It does so through zero only where `D·A′` changes too.
    pub(super) fn is_beyond_infinity(self, before: Sample) -> bool {
        self.signs[0] != before.signs[0] && self.signs[1] == before.signs[1]
    }
}

pub(super) struct Image {
    /// `x·w`, `y·w`, `w` and `D·A′`.
    nets: [Bernstein<Ball>; 4],
    /// They cover the zeros of the equation whose centres are in the region.
    pub(super) cells: Vec<Cell>,
}

/// With one factor that keeps them within the range of doubles.
fn nets<const N: usize>(all: [Polynomial; N]) -> [Bernstein<Ball>; N] {
    let largest = all.iter().flat_map(Polynomial::terms).map(|term| term.1.clone().abs()).max().unwrap_or(1.into());
    let (factor, square) = (largest.recip(), [Enclosure::new(0, 1), Enclosure::new(0, 1)]);
    all.map(|own| Bernstein::from_polynomial(&own.scaled(&factor), &square).expect("it has two variables").convert(&()))
}

fn range(value: &Ball) -> Range {
    let [lo, hi] = value.bounds();
    Range { lo, hi }
}

/// A value in doubles, or zero if it is lost in their rounding.
fn estimate(net: &Bernstein<Ball>, at: &[f64]) -> f64 {
    let degrees = net.degrees();
    let [rows, columns] = [0, 1].map(|axis| {
        let mut basis = vec![0.0; degrees[axis] + 1];
        basis[0] = 1.0;
        for degree in 1..basis.len() {
            (1..=degree).rev().for_each(|k| basis[k] = (1.0 - at[axis]) * basis[k] + at[axis] * basis[k - 1]);
            basis[0] *= 1.0 - at[axis];
        }
        basis
    });
    let weights = rows.iter().flat_map(|row| columns.iter().map(move |column| row * column));
    let terms = weights.zip(net.coefficients()).map(|(weight, coefficient)| weight * coefficient.midpoint());
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size): (f64, f64), term| (sum + term, size + term.abs()));
    if sum.abs() > 1e-12 * size { sum } else { 0.0 }
}

/// `None` if no centre of a cell is in the region. The nets are `x·w`, `y·w`, `w` and the equation.
fn centers(nets: &[Bernstein<Ball>; 4], region: &[Enclosure]) -> Option<Vec<Enclosure>> {
    let values = |net: &Bernstein<Ball>| net.coefficients().iter().map(range).reduce(Range::hull);
    let (weight, equation) = (values(&nets[2])?, values(&nets[3])?);
    let side = |(net, side): (&Bernstein<Ball>, &Enclosure)| {
        let part = values(net)?;
        // Unlike the quotient, this also drops a cell in which the centres go to infinity.
        let [below, above] = [side.lo(), side.hi()].map(|end| (part - weight * Range::of(end)).is_positive());
        let image = (part / weight).enclosure().map_or(Some(side.clone()), |own| own.intersection(side));
        image.filter(|_| below.is_none() || below != above)
    };
    equation.is_positive().is_none().then(|| nets.iter().zip(region).map(side).collect()).flatten()
}

impl Image {
    pub(super) fn new(contact: &Contact, region: &[Enclosure], limits: &Limits) -> Image {
        let own = usize::from(contact.is_still(0));
        let ([x, y, weight], [equation, lean]) =
            (nets(contact.center_from(own)), nets([contact.equation(), contact.lean(own)]));
        let axes = Vec::from_iter((0..2).filter(|&axis| !contact.is_still(axis)));
        let size = x.coefficients().len().max(y.coefficients().len());
        let (mut halvings, mut cells) = (HALVINGS.min(COEFFICIENTS / size), Vec::new());
        let whole = [x.clone(), y.clone(), weight.clone(), equation];
        let mut open = VecDeque::from([(vec![Enclosure::new(0, 1); 2], whole, 0)]);
        while let Some((feet, nets, depth)) = open.pop_front() {
            let Some(centers) = centers(&nets, region) else { continue };
            let is_fine = |(own, side): (&Enclosure, &Enclosure)| own.width() <= side.width().to_f64() * FINENESS;
            if halvings == 0 || centers.iter().zip(region).all(is_fine) || limits.check().is_err() {
                cells.push(Cell { feet, centers });
                continue;
            }
            halvings -= 1;
            let axis = axes[depth % axes.len()];
            let halves = nets.map(|net| net.split(axis, &(1, 2).into()).expect("it has two variables"));
            for (half, end) in [feet[axis].lo(), feet[axis].hi()].into_iter().enumerate() {
                let mut part = feet.clone();
                part[axis] = Enclosure::new(end, feet[axis].midpoint());
                open.push_back((part, halves.each_ref().map(|both| both[half].clone()), depth + 1));
            }
        }
        Image { nets: [x, y, weight, lean], cells }
    }

    /// The places in `cells` of those that meet a box of parameters.
    pub(super) fn meeting(&self, feet: &[Enclosure]) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(move |&cell| meet(&self.cells[cell].feet, feet))
    }

    /// A box around the centres in the region that belong to a box of parameters; `None` if there are none.
    pub(super) fn enclose(&self, feet: &[Enclosure]) -> Option<Vec<Enclosure>> {
        let boxes = self.meeting(feet).map(|cell| self.cells[cell].centers.clone());
        boxes.reduce(hull)
    }

    /// `None` at infinity, and where the curves cross.
    pub(super) fn sample(&self, feet: &[f64]) -> Option<Sample> {
        let [x, y, weight, lean] = self.nets.each_ref().map(|net| estimate(net, feet));
        let sign = |value: f64| (value != 0.0).then_some(value > 0.0);
        Some(Sample { at: [x / weight, y / weight], signs: [Some(sign(weight)?), sign(lean)] })
    }
}
