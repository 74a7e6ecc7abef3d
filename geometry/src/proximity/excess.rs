//! How far points of tiles lie outside a ball, from Bernstein coefficients in integers.
//!
//! On a tile `P/w` the excess `|P/w − c|² − r²` is a quotient of polynomials, so it is at most the greatest quotient of
//! their coefficients. That bound is of the second order only, but a split takes nothing but sums. So it resolves the
//! square of a tolerance far sooner than series in MPFR do, at single contacts and along parameter lines.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Integer, Rational, Reason};

use super::arithmetic::up;
use super::bounds::{self, Bounds};
use super::cell::Cell;
use super::effort::Effort;
use super::grid::Grid;
use super::queue::Queue;
use super::site::Site;
use super::tile::Tile;
use crate::vector::squared;

/// The most coefficients that a search may add to those of whole tiles, which bounds the memory.
const ROOM: usize = 1 << 20;

/// The coefficients of `|P|²`, of each `Pₖw` and of `w²`, in steps of the grid and within one.
struct Products {
    rows: Vec<Vec<Integer>>,
    /// Those of `w²`, each within a rounding.
    weights: Vec<f64>,
}

fn in_steps(value: &Rational, grid: Grid) -> Integer {
    Rational::from(value << grid.bits).round().into_numer_denom().0
}

impl Products {
    /// `None` if the degrees are too high, or the weights too far apart for doubles.
    fn of(tile: &Tile, grid: Grid) -> Option<Products> {
        let (patch, dimension) = (&tile.exact, tile.exact.dimension());
        let degrees: Vec<usize> = patch.lengths.iter().map(|length| length - 1).collect();
        let ones = vec![Rational::from(1); patch.components[0].len()];
        let product = |j: usize, k: usize| match [j, k].map(|k| patch.components.get(k).unwrap_or(&ones)) {
            [a, b] if degrees.is_empty() => Some(vec![Rational::from(&a[0] * &b[0])]),
            both => {
                let [a, b] = both.map(|values| Bernstein::new(&degrees, values.clone()).ok());
                Some(a?.product(&b?).ok()?.into_coefficients())
            }
        };
        let mut squares = product(0, 0)?;
        for k in 1..dimension {
            squares.iter_mut().zip(product(k, k)?).for_each(|(sum, term)| *sum += term);
        }
        let rows = [Some(squares)].into_iter().chain((0..=dimension).map(|k| product(k, dimension)));
        let rows: Vec<Vec<Rational>> = rows.collect::<Option<_>>()?;
        let weights: Vec<f64> = rows[dimension + 1].iter().map(Rational::to_f64).collect();
        let rows = rows.iter().map(|row| row.iter().map(|value| in_steps(value, grid)).collect()).collect();
        weights.iter().all(|&weight| weight > 1e-30).then_some(Products { rows, weights })
    }
}

/// A box of a tile's parameters.
struct Piece<'a> {
    tile: &'a Rc<Tile>,
    sides: Vec<Enclosure>,
    /// Upper bounds on the coefficients of `|P − cw|² − r²w²`, in steps.
    above: Vec<Integer>,
    /// Those of `w²`. They are positive, so each mean adds one rounding to their relative error.
    below: Vec<f64>,
}

/// The coefficients on the two halves of an axis, by de Casteljau's algorithm. `mean` replaces its first argument.
fn halves<T: Clone>(mut values: Vec<T>, [length, stride]: [usize; 2], mean: impl Fn(&mut T, &T)) -> [Vec<T>; 2] {
    let mut lower = values.clone();
    for (lower, upper) in lower.chunks_mut(length * stride).zip(values.chunks_mut(length * stride)) {
        for level in 1..length {
            for index in 0..(length - level) * stride {
                let (before, after) = upper.split_at_mut(index + 1);
                mean(&mut before[index], &after[stride - 1]);
            }
            lower[level * stride..][..stride].clone_from_slice(&upper[..stride]);
        }
    }
    [lower, values]
}

impl Piece<'_> {
    /// The number of coefficients along an axis, and the distance between them.
    fn line(&self, axis: usize) -> [usize; 2] {
        let mut lengths = self.tile.exact.lengths[axis..].iter().map(|length| 2 * length - 1);
        [lengths.next().unwrap_or(1), lengths.product()]
    }

    fn quotients(&self) -> Vec<f64> {
        self.above.iter().zip(&self.below).map(|(above, below)| above.to_f64() / below).collect()
    }

    /// The greatest quotient at a corner, which is the excess there, and the corner by the bits of its upper ends.
    fn highest_corner(&self, quotients: &[f64]) -> (f64, usize) {
        let index = |corner: usize| -> usize {
            let upper = (0..self.sides.len()).filter(|axis| corner >> axis & 1 == 1);
            upper.map(|axis| self.line(axis)).map(|[length, stride]| (length - 1) * stride).sum()
        };
        let corners = (0..1 << self.sides.len()).map(|corner| (quotients[index(corner)], corner));
        corners.fold((0.0, 0), |best, each| if each.0 > best.0 { each } else { best })
    }

    /// Across the axis along which the quotients bend most, so that a ring of contacts is not cut up.
    fn split(self) -> Option<[Self; 2]> {
        let quotients = self.quotients();
        let bend = |axis: usize| {
            let [length, stride] = self.line(axis);
            let inner = (0..quotients.len()).filter(|index| (1..length - 1).contains(&(index / stride % length)));
            inner
                .map(|k| (quotients[k - stride] + quotients[k + stride] - 2.0 * quotients[k]).abs())
                .fold(0.0, f64::max)
        };
        let (_, axis) = (0..self.sides.len()).map(|axis| (bend(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (line, Piece { tile, sides, above, below }) = (self.line(axis), self);
        let rounded_up = |a: &mut Integer, b: &Integer| {
            *a += b;
            *a += 1u32;
            *a >>= 1u32;
        };
        let ([a, b], [v, w]) = (halves(above, line, rounded_up), halves(below, line, |a, b| *a = a.midpoint(*b)));
        Some([(sides[axis].lo(), a, v), (sides[axis].hi(), b, w)].map(|(end, above, below)| {
            let mut sides = sides.clone();
            sides[axis] = Enclosure::new(end, sides[axis].midpoint());
            Piece { tile, sides, above, below }
        }))
    }
}

/// Searches for one ball after the other.
pub(super) struct Excess<'a> {
    effort: &'a Effort<'a>,
    /// The control points and products of tiles, which outlive it, so that their addresses name them.
    known: HashMap<*const Tile, (Bounds, OnceCell<Option<Products>>)>,
}

impl<'a> Excess<'a> {
    pub(super) fn new(effort: &'a Effort<'a>) -> Self {
        Excess { effort, known: HashMap::new() }
    }

    /// A bound on the excess of all points, and a point that has most of it unless the bound is within the goal.
    ///
    /// The ball is about a point on the grid and within the frame, and its radius is at most the frame's diagonal.
    pub(super) fn greatest<'t>(
        &mut self,
        tiles: impl Iterator<Item = &'t Rc<Tile>>,
        (center, radius_squared): (&Rc<Tile>, &Rational),
        goal: &Rational,
    ) -> Result<(Rational, Option<Site>), Reason> {
        let (effort, grid) = (self.effort, self.effort.grid);
        let (at, radius) = (center.exact.components.concat(), grid.root(radius_squared).to_doubles()[0]);
        let factors = at.iter().map(|x| Rational::from(x * -2i32)).chain([squared(&at) - radius_squared]);
        let factors: Vec<Integer> = [1.into()].into_iter().chain(factors).map(|x| in_steps(&x, grid)).collect();
        // Each term is off by its factor and its coefficient, in steps. The sum is rounded down.
        let margin = 16 * (at.len() as u64 + 2);
        let mut fresh = Vec::new();
        for tile in tiles {
            let whole = || (Cell::whole(tile, effort.first()).hull, OnceCell::new());
            let (hull, products) = self.known.entry(Rc::as_ptr(tile)).or_insert_with(whole);
            effort.charge(10 * hull.len() as u64)?;
            if bounds::reach(hull, &center.bounds) <= radius {
                continue;
            }
            if products.get().is_none() {
                effort.charge(500 * (hull.len() * tile.exact.components[0].len()) as u64)?;
            }
            let Products { rows, weights } =
                products.get_or_init(|| Products::of(tile, grid)).as_ref().ok_or(Reason::Precision)?;
            effort.charge(50 * (rows.len() * weights.len()) as u64)?;
            let coefficient = |index: usize| {
                let sum: Integer = rows.iter().zip(&factors).map(|(row, factor)| &row[index] * factor).sum();
                (sum >> grid.bits) + margin
            };
            let (sides, above) = (vec![Enclosure::new(0, 1); tile.parameters()], (0..weights.len()).map(coefficient));
            fresh.push(Piece { tile, sides, above: above.collect(), below: weights.clone() });
        }
        self.search(fresh, in_steps(goal, grid).to_f64())
    }

    fn search(&self, mut fresh: Vec<Piece>, goal: f64) -> Result<(Rational, Option<Site>), Reason> {
        let (mut open, mut room, grid) = (Queue::default(), ROOM, self.effort.grid);
        let (mut attained, mut best) = (0.0, None);
        loop {
            for piece in fresh.drain(..) {
                let quotients = piece.quotients();
                let (excess, corner) = piece.highest_corner(&quotients);
                if excess > attained {
                    let end = |(axis, side): (usize, &Enclosure)| [side.lo(), side.hi()][corner >> axis & 1].clone();
                    (attained, best) =
                        (excess, Some((piece.tile, Vec::from_iter(piece.sides.iter().enumerate().map(end)))));
                }
                let bound = quotients.into_iter().fold(0.0, f64::max);
                if bound > 0.0 {
                    // Positive doubles are in the order of their bits.
                    open.push(up(bound).to_bits(), 0, piece);
                } else {
                    room += piece.above.len();
                }
            }
            let (bound, piece) = open.pop().map_or((0.0, None), |(bits, piece)| (f64::from_bits(bits), Some(piece)));
            let Some(piece) = piece.filter(|_| bound > goal.max(1.125 * attained)) else {
                let site = best.filter(|_| bound > goal).map(|(tile, at)| Site::new(tile, &at, grid));
                return Ok((Rational::from_f64(bound).ok_or(Reason::Precision)? >> grid.bits, site));
            };
            room = room.checked_sub(piece.above.len()).ok_or(Reason::Work)?;
            let lengths: usize = piece.tile.exact.lengths.iter().sum();
            self.effort.charge(2000 + (piece.above.len() * (100 + 10 * lengths)) as u64)?;
            fresh.extend(piece.split().ok_or(Reason::Precision)?);
        }
    }
}
