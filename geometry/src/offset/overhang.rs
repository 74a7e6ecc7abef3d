//! How a surface differs, beyond the walls of a tile, from the tile's own polynomial.
//!
//! With `ξ` and `η` the distances past two walls, the difference is `ξ²·A + η²·B + ξ²η²·C` wherever the homogeneous
//! coordinates have a continuous derivative.

use std::array::from_fn;

use verispline_kernel::{Polynomial, Rational};

use super::dense::{Dense, Rect, deflated};
use super::place::Place;
use super::sheet::{Joint, Sheet};

/// One of `A`, `B` and `C`.
pub(super) struct Term {
    /// For each axis, whether it lies past the upper or the lower wall, or past none.
    pub(super) walls: [Option<bool>; 2],
    /// The term and its two derivatives, each divided by the squares. `None` where that leaves a remainder.
    pub(super) quotients: [Option<[Dense; 4]>; 3],
    /// For each axis, whether the curvature jumps. That derivative is then divided by the distance, not its square.
    pub(super) is_rough: [bool; 2],
}

pub(super) struct Overhang {
    pub(super) terms: Vec<Term>,
    /// For each axis and wall: the length of the neighbour in lengths of the tile, if chords can cross to it.
    pub(super) ratios: [[Option<f64>; 2]; 2],
    /// The longest chord along either axis. It ends within the neighbours.
    pub(super) reach: f64,
}

/// Exceeds the roundings in going between the parameters of neighbours, whose lengths differ by 10⁴ at most.
const SLACK: f64 = 1e-11;

impl Overhang {
    pub(super) fn new(sheet: &Sheet, tile: usize) -> Overhang {
        let ratio = |axis: usize, upper: bool| -> Rational {
            sheet.tiles[sheet.beyond(tile, axis, upper).1].domain[axis].width() / sheet.tiles[tile].domain[axis].width()
        };
        let end = |upper: bool| if upper { 1 } else { -1 };
        let neighbour = |walls: [Option<bool>; 2]| {
            let (mut other, mut values) = (tile, [0, 1].map(|axis| Polynomial::variable(2, axis)));
            for (axis, upper) in (0..2).filter_map(|axis| Some((axis, walls[axis]?))) {
                let wall = Polynomial::constant(2, end(upper));
                values[axis] = &(&values[axis] - &wall).scaled(&ratio(axis, upper).recip()) - &wall;
                other = sheet.beyond(other, axis, upper).1;
            }
            sheet.tiles[other].exact.each_ref().map(|each| each.compose(2, &values))
        };
        let term = |walls: [Option<bool>; 2]| {
            let less = |a: [Polynomial; 4], b: [Polynomial; 4]| -> [Polynomial; 4] { from_fn(|k| &a[k] - &b[k]) };
            let mut excess = less(neighbour(walls), neighbour([None; 2]));
            if walls.iter().all(Option::is_some) {
                excess = less(less(excess, neighbour([walls[0], None])), neighbour([None, walls[1]]));
                excess = from_fn(|k| &excess[k] + &sheet.tiles[tile].exact[k].scaled(&2.into()));
            }
            let quotient = |slope: Option<usize>, spared: usize| {
                let divided = |each: &Polynomial| {
                    let start = slope.map_or_else(|| each.clone(), |axis| each.derivative(axis));
                    let first = slope.unwrap_or(0);
                    let axes = [first, first, 1 - first, 1 - first].into_iter().skip(spared);
                    let mut roots = axes.filter_map(|axis| Some((axis, end(walls[axis]?))));
                    roots.try_fold(start, |rest, (axis, root)| deflated(&rest, axis, root)).map(|p| Dense::new(&p))
                };
                Some([divided(&excess[0])?, divided(&excess[1])?, divided(&excess[2])?, divided(&excess[3])?])
            };
            let mut quotients = [None, Some(0), Some(1)].map(|slope| quotient(slope, 0));
            let is_rough = [0, 1].map(|axis| quotients[1 + axis].is_none());
            (0..2).filter(|&axis| is_rough[axis]).for_each(|axis| quotients[1 + axis] = quotient(Some(axis), 1));
            Term { walls, quotients, is_rough }
        };
        let mut overhang = Overhang { terms: Vec::new(), ratios: [[None; 2]; 2], reach: 0.5 };
        for (axis, upper) in [(0, false), (0, true), (1, false), (1, true)] {
            let length = ratio(axis, upper).to_f64();
            if sheet.beyond(tile, axis, upper).0 == Joint::Smooth && (1e-4..=1e4).contains(&length) {
                let term = term(from_fn(|k| (k == axis).then_some(upper)));
                if term.quotients[0].is_some() {
                    overhang.ratios[axis][usize::from(upper)] = Some(length);
                    overhang.reach = overhang.reach.min(length);
                    overhang.terms.push(term);
                }
            }
        }
        for corner in [[false, false], [false, true], [true, false], [true, true]] {
            if (0..2).all(|axis| overhang.ratios[axis][usize::from(corner[axis])].is_some()) {
                overhang.terms.push(term(corner.map(Some)));
            }
        }
        overhang
    }

    /// Whether a box reaches past a wall across an axis at which the curvature jumps.
    pub(super) fn is_rough(&self, axis: usize, ends: &Rect) -> bool {
        let is_past = |upper: bool| if upper { ends[axis][1] > 1.0 } else { ends[axis][0] < -1.0 };
        self.terms.iter().any(|term| term.is_rough[axis] && term.walls[axis].is_some_and(is_past))
    }

    /// Whether all of `other` is at the end of a chord from each point of `own`.
    pub(super) fn covers(&self, sheet: &Sheet, own: &Place, other: &Place) -> bool {
        (0..2).all(|axis| {
            let strip = |tile: usize| sheet.strips(tile)[axis];
            let across = |upper: bool| {
                let ratio = self.ratios[axis][usize::from(upper)]?;
                let wall = if upper { 1.0 } else { -1.0 };
                let is_there = strip(sheet.beyond(own.tile, axis, upper).1) == strip(other.tile);
                is_there.then(|| other.rect[axis].map(|end| wall + (end + wall) * ratio))
            };
            let same = (strip(own.tile) == strip(other.tile)).then_some(other.rect[axis]);
            let side = same.or_else(|| across(false)).or_else(|| across(true));
            side.is_some_and(|[lo, hi]| (hi - own.rect[axis][0]).max(own.rect[axis][1] - lo) + SLACK < self.reach)
        })
    }

    /// Places that cover what chords can reach of a box in the parameters of a tile.
    pub(super) fn places(&self, sheet: &Sheet, tile: usize, rect: Rect) -> Vec<Place> {
        let mut places = vec![Place { tile, rect }];
        for (axis, [lo, hi]) in rect.into_iter().enumerate() {
            for own in std::mem::take(&mut places) {
                places.extend((lo <= 1.0 && hi >= -1.0).then(|| own.with(axis, [lo.max(-1.0), hi.min(1.0)])));
                for (upper, wall, is_past) in [(false, -1.0, lo <= -1.0), (true, 1.0, hi >= 1.0)] {
                    if let Some(ratio) = self.ratios[axis][usize::from(upper)].filter(|_| is_past) {
                        let side = [(lo, -SLACK), (hi, SLACK)]
                            .map(|(end, slack)| ((end - wall) / ratio - wall + slack).clamp(-1.0, 1.0));
                        places.push(Place { tile: sheet.beyond(own.tile, axis, upper).1, ..own.with(axis, side) });
                    }
                }
            }
        }
        places
    }
}
