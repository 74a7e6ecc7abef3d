//! The solutions around a rational point at which the equations are tangent in the simplest way.
//!
//! Where the Jacobian lacks one row of full rank, the other rows give their pivots `y` as functions of the remaining
//! variables `z`, and the last row becomes one function `g(z)` with a critical zero. If every matrix within the bounds
//! on its Hessian is invertible, `g` has no other critical point, and so no closed curve of zeros. The zero is then
//! isolated, or a saddle from which four arcs run out of the box.

use super::point::all_vanish;
use crate::{Enclosure, Meter, Polynomial, Rational, Sign};

/// A singular solution in a box. Every other solution in the box is regular, and joined to the box's walls.
pub(crate) struct Star {
    pub(crate) centre: Vec<Rational>,
    /// How many arcs leave the centre into the box. Each reaches a wall without meeting another.
    pub(crate) arms: usize,
}

type Matrix = Vec<Vec<Enclosure>>;

impl Star {
    /// `None` unless the simplest point of the closed `cell` is proved to be such a centre.
    pub(crate) fn find(equations: &[Polynomial], cell: &[Enclosure], meter: &Meter) -> Option<Star> {
        let centre: Vec<Rational> = cell.iter().map(Enclosure::simplest).collect();
        let free = (cell.len() + 1).checked_sub(equations.len())?;
        if !(1..=2).contains(&free) || !all_vanish(equations, &centre, meter).ok()? {
            return None;
        }
        let reduction = Reduction::new(equations, &centre, meter)?;
        let (_, hessian) = reduction.over(&reduction.neighbourhood(cell, &centre)?)?;
        let determinant = if free == 1 { hessian[0][0].power(2) } else { determinant(&hessian) };
        if determinant.sign().filter(|sign| *sign != Sign::Zero)? == Sign::Positive {
            return Some(Star { centre, arms: 0 });
        }
        let (tangents, hessian) = reduction.over(&centre.iter().map(Enclosure::point).collect::<Vec<_>>())?;
        let mut arms = 0;
        for direction in null_directions(&hessian) {
            // Whether the arc along the direction, and the one against it, stay on the box's side of each wall.
            let mut enters = [true; 2];
            for ((side, at), row) in cell.iter().zip(&centre).zip(&tangents) {
                if at == side.lo() || at == side.hi() {
                    let rises = dot(row, &direction).sign().filter(|sign| *sign != Sign::Zero)? == Sign::Positive;
                    enters[usize::from(rises == (at == side.lo()))] = false;
                }
            }
            arms += enters.into_iter().filter(|&enters| enters).count();
        }
        Some(Star { centre, arms })
    }
}

/// Combinations of the equations. At the centre, each of `rows` has slope 1 along its pivot and 0 along the other
/// pivots, and `last` has no slope.
struct Reduction<'a> {
    rows: Vec<Polynomial>,
    pivots: Vec<usize>,
    others: Vec<usize>,
    last: Polynomial,
    meter: &'a Meter<'a>,
}

impl<'a> Reduction<'a> {
    fn new(equations: &[Polynomial], centre: &[Rational], meter: &'a Meter<'a>) -> Option<Self> {
        let slope = |row: &Polynomial, axis: usize| row.derivative(axis).evaluate_within(centre, meter).ok();
        let (mut rest, mut rows, mut pivots) = (equations.to_vec(), Vec::new(), Vec::new());
        loop {
            let places = (0..rest.len()).flat_map(|index| (0..centre.len()).map(move |axis| (index, axis)));
            let entries = places.map(|(index, axis)| Some((slope(&rest[index], axis)?, index, axis)));
            let (value, index, axis) =
                entries.collect::<Option<Vec<_>>>()?.into_iter().max_by(|a, b| a.0.cmp_abs(&b.0))?;
            if value.is_zero() {
                let others = (0..centre.len()).filter(|axis| !pivots.contains(axis)).collect();
                let [last] = rest.try_into().ok()?;
                return Some(Reduction { rows, pivots, others, last, meter });
            }
            let row = rest.swap_remove(index).scaled(&value.recip());
            for other in rest.iter_mut().chain(&mut rows) {
                *other = &*other - &row.scaled(&slope(other, axis)?);
            }
            rows.push(row);
            pivots.push(axis);
        }
    }

    /// `None` once the limits say to stop.
    fn range(&self, polynomial: &Polynomial, region: &[Enclosure]) -> Option<Enclosure> {
        self.meter.poll().and_then(|()| polynomial.range_within(region, self.meter)).ok()
    }

    /// The slopes of `rows` along the pivots, less the identity, and those along the other axes.
    fn slopes(&self, region: &[Enclosure]) -> Option<[Matrix; 2]> {
        let entry = |row: &Polynomial, pivot: usize, axis: usize| {
            Some(&self.range(&row.derivative(axis), region)? - &Enclosure::point(i32::from(axis == pivot)))
        };
        let along = |axes: &[usize]| -> Option<Matrix> {
            let row = |(row, &pivot)| axes.iter().map(|&axis| entry(row, pivot, axis)).collect::<Option<_>>();
            self.rows.iter().zip(&self.pivots).map(row).collect()
        };
        Some([along(&self.pivots)?, along(&self.others)?])
    }

    /// A box around the cell in which `y ↦ y − rows(y, z)` is a contraction for every `z`.
    fn neighbourhood(&self, cell: &[Enclosure], centre: &[Rational]) -> Option<Vec<Enclosure>> {
        let short = cell.iter().map(Enclosure::width).max()?;
        let long = (norm(&self.slopes(cell)?[1]).ceil() * 2u32 + 2u32) * &short;
        let side = |(axis, at): (usize, &Rational)| {
            let radius = if self.pivots.contains(&axis) { &long } else { &short };
            Enclosure::new(at - radius, at + radius)
        };
        let region: Vec<Enclosure> = centre.iter().enumerate().map(side).collect();
        let [along, across] = self.slopes(&region)?;
        (norm(&along) * &long + norm(&across) * short < long).then_some(region)
    }

    /// Bounds in a box on the derivative of each variable by `z`, and on the Hessian of `g`.
    fn over(&self, region: &[Enclosure]) -> Option<(Matrix, Matrix)> {
        let [along, across] = self.slopes(region)?;
        // By Neumann's series, the inverse of `I + along` is within twice that norm of the identity.
        let spread = Some(norm(&along) * 2u32).filter(|spread| *spread < 1)?;
        let spread = Enclosure::new(-spread.clone(), spread);
        let unit = |i: usize, j: usize| Enclosure::point(i32::from(i == j));
        let count = self.rows.len();
        let inverse: Matrix = (0..count).map(|i| (0..count).map(|j| &unit(i, j) + &spread).collect()).collect();
        let tangent = |axis: usize, column: usize| match self.pivots.iter().position(|&pivot| pivot == axis) {
            Some(row) => -&dot(&inverse[row], across.iter().map(|slopes| &slopes[column])),
            None => unit(axis, self.others[column]),
        };
        let (axes, columns) = (0..region.len(), 0..self.others.len());
        let tangents: Matrix = axes.clone().map(|axis| columns.clone().map(|k| tangent(axis, k)).collect()).collect();

        let gradient: Vec<Enclosure> =
            self.pivots.iter().map(|&axis| self.range(&self.last.derivative(axis), region)).collect::<Option<_>>()?;
        // The bounds on the inverse are symmetric, so its rows serve as its columns.
        let multipliers: Vec<Enclosure> = inverse.iter().map(|column| dot(&gradient, column)).collect();
        let bend = |i: usize, j: usize| {
            let of = |row: &Polynomial| self.range(&row.derivative(i).derivative(j), region);
            Some(&of(&self.last)? - &dot(&multipliers, &self.rows.iter().map(of).collect::<Option<Vec<_>>>()?))
        };
        let bends: Matrix = axes.clone().map(|i| axes.clone().map(|j| bend(i, j)).collect()).collect::<Option<_>>()?;
        let column = |k: usize| tangents.iter().map(move |row| &row[k]);
        let entry = |i, j| dot(&bends.iter().map(|row| dot(row, column(j))).collect::<Vec<_>>(), column(i));
        let hessian = columns.clone().map(|i| columns.clone().map(|j| entry(i, j)).collect()).collect();
        Some((tangents, hessian))
    }
}

fn dot<'a>(a: &[Enclosure], b: impl IntoIterator<Item = &'a Enclosure>) -> Enclosure {
    a.iter().zip(b).fold(Enclosure::point(0), |sum, (a, b)| &sum + &(a * b))
}

/// The largest sum of magnitudes in a row.
fn norm(matrix: &Matrix) -> Rational {
    let magnitude = |entry: &Enclosure| entry.hi().clone().max(-entry.lo().clone());
    matrix.iter().map(|row| row.iter().map(magnitude).sum::<Rational>()).max().unwrap_or_default()
}

fn determinant(form: &Matrix) -> Enclosure {
    &(&form[0][0] * &form[1][1]) - &form[0][1].power(2)
}

/// The two lines on which an exact indefinite form vanishes.
fn null_directions(form: &Matrix) -> [[Enclosure; 2]; 2] {
    let (a, b, c) = (&form[0][0], &form[0][1], &form[1][1]);
    if a.lo().is_zero() {
        return [[Enclosure::point(1), Enclosure::point(0)], [-c, b + b]];
    }
    let (numerator, denominator) = (-determinant(form).lo().clone()).into_numer_denom();
    let (floor, scale) = (((numerator * &denominator) << 256u32).sqrt(), denominator << 128u32);
    let root = Enclosure::new((&floor, &scale), (floor.clone() + 1u32, &scale));
    [[&root - b, a.clone()], [&-&root - b, a.clone()]]
}
