//! An upper bound on the distance from every point of a cell to a shape.
//!
//! Each foot gives the squared distance `g` to a point of the shape that moves with the cell's point. One foot is
//! enough where the nearest point moves smoothly. Two are joined across a ridge, where the nearest point jumps, and
//! across a seam, where it passes to another tile.

use verispline_kernel::{Enclosure, Rational, Scalar};

use super::arithmetic::{Arithmetic, estimate, magnitude};
use super::cell::Cell;
use super::centred::Centred;
use super::effort::FIRST_ORDER;
use super::extreme::Least;
use super::grid::rational;
use super::prover::{Bound, Foot};
use super::series::Series;
use super::tile::Tile;
use super::track::Track;

/// The most pairs of feet that are joined across ridges.
const RIDGES: usize = 4;

/// A track that leaves its tile within the cell.
struct Leaving<S> {
    track: Track<S>,
    deficits: Vec<f64>,
    /// The index of the margin that is furthest below zero, and that margin.
    side: usize,
    margin: Series<S>,
}

pub(super) struct Cover<'a, S: Scalar> {
    arithmetic: &'a Arithmetic<S>,
    cell: &'a Cell,
    point: Centred<S>,
    order: usize,
    enough_squared: Rational,
    negligible: f64,
    /// Squared distances that hold on the whole cell.
    whole: Vec<Series<S>>,
    leaving: Vec<Leaving<S>>,
    /// The best bound on the square, its proof for the negated square, and the square's estimate where that is least.
    best: Option<(Rational, Least<S>, Rational)>,
}

impl<'a, S: Scalar> Cover<'a, S> {
    pub(super) fn new(
        arithmetic: &'a Arithmetic<S>,
        cell: &'a Cell,
        order: usize,
        enough: &Rational,
        negligible: f64,
    ) -> Self {
        let (point, enough_squared) = (arithmetic.centred(cell, order), enough.clone().square());
        Cover {
            arithmetic,
            cell,
            point,
            order,
            enough_squared,
            negligible,
            whole: Vec::new(),
            leaving: Vec::new(),
            best: None,
        }
    }

    pub(super) fn bound(mut self, feet: &[Foot]) -> Option<Bound> {
        let mut cut = None;
        for (index, foot) in feet.iter().enumerate() {
            match foot {
                _ if self.is_done() => break,
                Foot::Tile(tile, at) => self.follow(tile, at),
                Foot::Field(field) => {
                    let point = self.point.divided(self.arithmetic, self.order)?;
                    for signed in field.series(&point, self.order, self.arithmetic)? {
                        self.add(signed.times(&signed, self.order).shortened(self.arithmetic));
                    }
                }
            }
            if index == 0 && !self.is_done() {
                cut = self.leaving.first().and_then(|leaving| self.cut(leaving));
                if self.leaving.is_empty() && self.needs_higher_order() {
                    break;
                }
            }
        }
        for other in 1..self.leaving.len() {
            if !self.is_done() {
                self.join_at_seam(other);
            }
        }
        let count = self.whole.len();
        let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
        let mut ridges = 0;
        for pair in pairs {
            if ridges < RIDGES && !self.is_done() {
                ridges += usize::from(self.join_at_ridge(pair).is_some());
            }
        }
        let (squared, least, attained) = self.best?;
        let others = self.whole.iter().map(|each| self.arithmetic.middle(&each.value(&least.at)));
        let attained = others.fold(attained, Rational::min);
        Some(Bound { cut, ..self.arithmetic.rooted(self.arithmetic.grid.root(&squared).hi(), &least, &attained)? })
    }

    fn is_done(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.0 <= self.enough_squared)
    }

    /// Whether the bound would be enough but for its truncation, which other feet do not mend.
    fn needs_higher_order(&self) -> bool {
        self.best.as_ref().is_some_and(|(most, least, _)| {
            Rational::from(most - &self.enough_squared) < 1.5 * least.truncation
                && least.truncation < most.to_f64() / 16.0
        })
    }

    /// Keeps the better bound. `least` is that of the negated `squared`.
    fn offer(&mut self, squared: &Series<S>, least: Least<S>) {
        if let Some(most) = least.exact().map(|least| -least)
            && self.best.as_ref().is_none_or(|best| most < best.0)
        {
            let attained = self.arithmetic.middle(&squared.value(&least.at));
            self.best = Some((most, least, attained));
        }
    }

    fn add(&mut self, squared: Series<S>) {
        self.offer(&squared, squared.negated().least(self.arithmetic));
        self.whole.push(squared);
    }

    /// Adds a track on a tile, and holds one parameter after the other still until it stays within the tile.
    fn follow(&mut self, tile: &Tile, at: &[f64]) {
        let mut free: Vec<usize> = (0..at.len()).collect();
        let (count, point) = (self.leaving.len(), self.point.homogeneous());
        while !self.is_done() {
            let held = match Track::new(self.arithmetic, (tile, at), &free, &point, self.order) {
                Err(axis) => axis,
                Ok(track) => {
                    let mut margins = track.margins();
                    let deficit = |(side, margin): (usize, &Series<S>)| match margin.clearance() {
                        None if free.contains(&(side / 2)) => margin.least(self.arithmetic).deficit(),
                        _ => 0.0,
                    };
                    let deficits: Vec<f64> = margins.iter().enumerate().map(deficit).collect();
                    let worst = (0..deficits.len()).max_by(|&a, &b| deficits[a].total_cmp(&deficits[b]));
                    let worst = worst.filter(|&side| deficits[side] > self.negligible);
                    if worst.is_none_or(|side| deficits[side] < margins[side].spread() / 8.0)
                        && let Some(squared) =
                            track.squared_distance(self.arithmetic, &self.point, &deficits, self.order)
                    {
                        self.add(squared);
                    }
                    let Some(side) = worst else { return };
                    if self.leaving.len() == count {
                        self.leaving.push(Leaving { track, deficits, side, margin: margins.swap_remove(side) });
                    }
                    // Holding a parameter costs an error of the second order, whatever the order of the series.
                    if self.order > FIRST_ORDER && self.best.is_some() {
                        return;
                    }
                    side / 2
                }
            };
            free.retain(|&axis| axis != held);
        }
    }

    /// Where a track leaves its tile, if that is along one value of a parameter of the cell.
    fn cut(&self, Leaving { margin, deficits, side, .. }: &Leaving<S>) -> Option<(usize, Rational)> {
        let axis = margin.steepest()?;
        let root = margin.crossing(axis, &vec![S::zero(); margin.table.variables], self.arithmetic)?;
        let doubt = margin.face(axis, &root).spread() + margin.sizes()[margin.order] + self.negligible / 16.0;
        let (range, root) = (&self.cell.sides[axis], self.arithmetic.middle(&root));
        let play = rational(doubt / magnitude(&margin.slope(axis)) / 4.0);
        let local = Enclosure::new(&root - &play, &root + &play);
        let at =
            (&(&local * &Enclosure::point(range.width() >> 1u32)) + &Enclosure::point(range.midpoint())).simplest();
        (deficits[*side] > 4.0 * doubt && *range.lo() < at && at < *range.hi()).then_some((axis, at))
    }

    /// Joins the first track that leaves its tile with another.
    ///
    /// If `m₂ + λm₁ ≥ −ε` for their margins and some function `λ > 0`, then at each point one of the margins is at
    /// least `−ε`. So the greater of their two bounds holds, each with a deficit of only `ε` on that side.
    fn join_at_seam(&mut self, other: usize) -> Option<()> {
        let pair = [&self.leaving[0], &self.leaving[other]];
        let [first, second] = pair.map(|leaving| &leaving.margin);
        let axis = first.steepest()?;
        if estimate(&first.slope(axis)) * estimate(&second.slope(axis)) >= 0.0 {
            return None;
        }
        let factor = second.quotient(first, axis, self.order, self.arithmetic)?.negated();
        factor.clearance()?;
        let deficit = factor.times(first, self.order).plus(second).least(self.arithmetic).deficit();
        if deficit > pair[0].deficits[pair[0].side] / 2.0 {
            return None;
        }
        let [first, second] = pair.map(|leaving| {
            let mut deficits = leaving.deficits.clone();
            deficits[leaving.side] = deficit;
            let squared = leaving.track.squared_distance(self.arithmetic, &self.point, &deficits, self.order)?;
            let least = squared.negated().least(self.arithmetic);
            Some((least.exact()?, squared, least))
        });
        let (_, squared, least) = std::cmp::min_by(first?, second?, |a, b| a.0.cmp(&b.0));
        self.offer(&squared, least);
        Some(())
    }

    /// The lesser of `g₁` and `g₂` is at most `g₁ − λ(g₁ − g₂)` for any function `λ` with values in `[0, 1]`. With
    /// `λ` the quotient of `g₁` by `g₁ − g₂`, what remains is their value along the ridge.
    fn join_at_ridge(&mut self, pair: [usize; 2]) -> Option<()> {
        let [first, second] = pair.map(|index| &self.whole[index]);
        let difference = first.clone().minus(second);
        let axis = difference.steepest()?;
        let is_ridge = estimate(&first.slope(axis)) * estimate(&second.slope(axis)) < 0.0;
        if !is_ridge || estimate(&difference.terms[0]).abs() > difference.spread() {
            return None;
        }
        let share = first.quotient(&difference, axis, self.order, self.arithmetic)?;
        share.clearance().and(share.negated().shifted(&S::one()).clearance())?;
        let mixed = first.clone().minus(&share.times(&difference, self.order));
        let mut least = mixed.negated().least(self.arithmetic);
        if let Some(crossing) = difference.crossing(axis, &least.at, self.arithmetic) {
            least.at[axis] = crossing;
        }
        self.offer(&mixed, least);
        Some(())
    }
}
