//! A point of a tile that follows the points of a cell as their nearest.

use verispline_kernel::{Rational, Scalar};

use super::arithmetic::{Arithmetic, estimate};
use super::bezier::Bezier;
use super::centred::{Centred, Homogeneous, crossed};
use super::grid::rational;
use super::monomials::Monomials;
use super::series::Series;
use super::tile::Tile;
use crate::vector::solve_definite;

/// Any choice of parameters on a tile gives an upper bound on the distance to it, so the choice needs no proof.
pub(super) struct Track<S> {
    /// The tile in powers of the offsets from `start`.
    powers: Bezier<S>,
    start: Vec<S>,
    /// Polynomials on the cell.
    offsets: Vec<Series<S>>,
}

impl<S: Scalar> Track<S> {
    /// Solves for the `free` parameters as power series. Fails with one that should not be free: the distance has no
    /// minimum along it, or that lies far outside the tile.
    pub(super) fn new(
        arithmetic: &Arithmetic<S>,
        (tile, start): (&Tile, &[f64]),
        free: &[usize],
        point: &Homogeneous<S>,
        order: usize,
    ) -> Result<Self, usize> {
        let (table, near) = (point.0[0].table, start);
        let start: Vec<S> = start.iter().map(|&at| arithmetic.number(&rational(at))).collect();
        let powers = arithmetic.expanded(tile, start.iter().map(|at| (at.clone(), Rational::from(1))));
        let mut track = Track { powers, offsets: vec![Series::zero(table, 0); start.len()], start };
        if free.is_empty() {
            return Ok(track);
        }
        let slopes: Vec<Bezier<S>> = free.iter().map(|&axis| derivative(&track.powers, axis)).collect();
        let inverse = track.settle(arithmetic, &slopes, free, point, near)?;
        for degree in (1..=order).filter(|_| table.variables > 0) {
            let residuals = track.residuals(&track.offsets, &slopes, point, degree);
            for (&axis, row) in free.iter().zip(&inverse) {
                let mut step = Series::zero(table, degree);
                row.iter().zip(&residuals).for_each(|(entry, residual)| step.add_scaled(entry, residual));
                let offset = &mut track.offsets[axis];
                offset.continue_with(degree, &-S::one(), &step, arithmetic);
                let outside = (near[axis] + estimate(&offset.terms[0]) - 0.5).abs() - 0.5;
                if outside > 2.0 * offset.spread() + 1e-14 || offset.spread() > 2.0 {
                    return Err(axis);
                }
            }
        }
        Ok(track)
    }

    /// Finds the offsets for the cell's centre by Newton's method, and gives the inverse Jacobian there.
    fn settle(
        &mut self,
        arithmetic: &Arithmetic<S>,
        slopes: &[Bezier<S>],
        free: &[usize],
        point: &Homogeneous<S>,
        near: &[f64],
    ) -> Result<Vec<Vec<S>>, usize> {
        let table = Monomials::of(free.len());
        let at_centre = |series: &Series<S>| Series::constant(table, series.terms[0].clone());
        let centre = (point.0.iter().map(at_centre).collect(), point.1.as_ref().map(at_centre));
        let mut last = false;
        for _ in 0..12 {
            let mut offsets: Vec<_> = self.offsets.iter().map(at_centre).collect();
            for (variable, &axis) in free.iter().enumerate() {
                offsets[axis].raise(1);
                offsets[axis].terms[1 + variable] = S::one();
            }
            let row = |(i, residual): (usize, &Series<S>)| {
                let identity = (0..free.len()).map(|j| if i == j { S::one() } else { S::zero() });
                (0..free.len()).map(|j| residual.slope(j)).chain(identity).chain([residual.terms[0].clone()]).collect()
            };
            let rows = self.residuals(&offsets, slopes, &centre, 1).iter().enumerate().map(row).collect();
            let mut inverse = solve_definite::<S>(rows).map_err(|pivot| free[pivot])?;
            let mut longest = 0.0f64;
            for (&axis, step) in free.iter().zip(inverse.iter_mut().filter_map(Vec::pop)) {
                let offset = &mut self.offsets[axis].terms[0];
                (*offset, longest) =
                    (arithmetic.settled(&(-step.clone() + &*offset)), longest.max(estimate(&step).abs()));
                if !(-0.5..=1.5).contains(&(near[axis] + estimate(offset))) {
                    return Err(axis);
                }
            }
            // The Jacobian belongs to the offsets before the step, so that step must be all but nothing.
            if last || arithmetic.has_converged(longest.sqrt() / 8.0) {
                return Ok(inverse);
            }
            last = arithmetic.has_converged(longest);
        }
        Err(free[0])
    }

    /// For each free parameter, a positive multiple of the derivative of the squared distance.
    fn residuals(
        &self,
        offsets: &[Series<S>],
        slopes: &[Bezier<S>],
        point: &Homogeneous<S>,
        order: usize,
    ) -> Vec<Series<S>> {
        let cut = |series: &Series<S>| series.truncated(order);
        let point = (point.0.iter().map(cut).collect(), point.1.as_ref().map(cut));
        let basis = basis(&self.powers.lengths, offsets, point_table(&point), order);
        let foot = combined(&self.powers, &basis);
        let offset = crossed(&foot, &point, order);
        let residual = |slope: &Bezier<S>| {
            let slope = combined(slope, &basis);
            Series::dot(&offset, &if foot.1.is_some() { crossed(&slope, &foot, order) } else { slope.0 }, order)
        };
        slopes.iter().map(residual).collect()
    }

    /// For each parameter, how far it is inside the tile from the lower end and from the upper end.
    pub(super) fn margins(&self) -> Vec<Series<S>> {
        let parameters = self.offsets.iter().zip(&self.start).map(|(offset, start)| offset.clone().shifted(start));
        parameters.flat_map(|parameter| [parameter.clone(), parameter.negated().shifted(&S::one())]).collect()
    }

    /// The squared distance to the tile's point at the nearest parameters within the tile, wherever no margin is
    /// further below zero than its entry of `deficits`.
    pub(super) fn squared_distance(
        &self,
        arithmetic: &Arithmetic<S>,
        point: &Centred<S>,
        deficits: &[f64],
        order: usize,
    ) -> Option<Series<S>> {
        let clamped = |(offset, ends): (&Series<S>, &[f64])| Series { error: ends[0].max(ends[1]), ..offset.clone() };
        let offsets: Vec<_> = self.offsets.iter().zip(deficits.chunks(2)).map(clamped).collect();
        let mut powers = self.powers.clone();
        let centre = arithmetic.centre(&mut powers);
        let offset = combined(&powers, &basis(&powers.lengths, &offsets, point_table(&point.offset), order));
        let offset = Centred { centre, offset }.minus(point, arithmetic, order).divided(arithmetic, order)?;
        Some(Series::dot(&offset, &offset, order).shortened(arithmetic))
    }
}

fn point_table<S>(point: &Homogeneous<S>) -> &'static Monomials {
    point.0[0].table
}

/// The derivative of a patch that is given in powers.
fn derivative<S: Scalar>(powers: &Bezier<S>, axis: usize) -> Bezier<S> {
    let (length, stride, mut slope) = (powers.lengths[axis], powers.stride(axis), powers.clone());
    let factors: Vec<S> = std::iter::successors(Some(S::one()), |k| Some(S::one() + k)).take(length - 1).collect();
    for (slope, values) in slope.components.iter_mut().zip(&powers.components) {
        for (index, entry) in slope.iter_mut().enumerate() {
            *entry = factors.get(index / stride % length).map_or_else(S::zero, |k| values[index + stride].clone() * k);
        }
    }
    slope
}

/// The products of the powers of the offsets, row-major.
fn basis<S: Scalar>(
    lengths: &[usize],
    offsets: &[Series<S>],
    table: &'static Monomials,
    order: usize,
) -> Vec<Series<S>> {
    let mut basis = vec![Series::constant(table, S::one())];
    for (length, offset) in lengths.iter().zip(offsets).rev() {
        let stride = basis.len();
        (0..stride * (length - 1)).for_each(|index| basis.push(offset.times(&basis[index], order)));
    }
    basis
}

fn combined<S: Scalar>(powers: &Bezier<S>, basis: &[Series<S>]) -> Homogeneous<S> {
    let component = |values: &Vec<S>| {
        let mut sum = Series::zero(basis[0].table, 0);
        values.iter().zip(basis).for_each(|(value, power)| sum.add_scaled(value, power));
        sum
    };
    let mut all: Vec<_> = powers.components.iter().map(component).collect();
    let weight = all.pop_if(|_| powers.is_rational);
    (all, weight)
}
