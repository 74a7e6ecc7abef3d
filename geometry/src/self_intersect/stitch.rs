//! Which vertices of different systems are one pair of points.
//!
//! Each system lists all its solutions on its border. So if a vertex lies in the domain of another system, and its box
//! meets that of just one vertex there, the two are the same. Distances play no part, except in a guess.

use verispline_kernel::solver::Partition;
use verispline_kernel::{Enclosure, Rational};

use super::contact::{Key, key};
use crate::complex::{Complex, wall_at};
use crate::hierarchy::overlapping_pairs;
use crate::net::Bounds;

/// In a guess, parameters this close are equal.
pub(super) const GUESS_GAP: f64 = 1e-6;

/// A box around a point, in the face that stands for the one inside which it lies.
pub(super) struct Spot {
    face: Key,
    /// Along the face's free axes.
    sides: Vec<Enclosure>,
    /// The part of the face that the point's system covers.
    reach: Vec<Enclosure>,
}

impl Spot {
    pub(super) fn new(complex: &Complex, tile: usize, sides: &[Enclosure], reach: &[Enclosure]) -> Spot {
        let walls: Vec<_> = sides.iter().map(wall_at).collect();
        let glued = complex.glue(tile, &walls);
        let carried = |sides: &[Enclosure]| {
            let free = (0..sides.len()).filter(|&axis| walls[axis].is_none() && !glued.is_pole);
            free.map(|k| if glued.axes[k].reversed { &Enclosure::point(1) - &sides[k] } else { sides[k].clone() })
                .collect()
        };
        Spot { face: key(complex, tile, &walls), sides: carried(sides), reach: carried(reach) }
    }

    fn may_be(&self, other: &Spot, slack: &Rational) -> bool {
        self.face == other.face && self.sides.iter().zip(&other.sides).all(|(a, b)| (a - b).least_magnitude() <= *slack)
    }

    fn is_within_reach_of(&self, other: &Spot) -> bool {
        self.sides.iter().zip(&other.reach).all(|(side, reach)| reach.encloses(side))
    }

    fn is_exact(&self) -> bool {
        self.sides.iter().all(Enclosure::is_point)
    }
}

/// A vertex of one system.
pub(super) struct Sighting {
    pub(super) system: usize,
    pub(super) spots: [Spot; 2],
    /// Whether both spots are one point.
    pub(super) is_diagonal: bool,
    pub(super) is_on_border: bool,
    pub(super) in_space: Bounds,
}

impl Sighting {
    /// The orders of the other's spots in which they may be these.
    fn orders<'a>(&'a self, other: &'a Sighting, slack: &'a Rational) -> impl Iterator<Item = [&'a Spot; 2]> {
        let [a, b] = &other.spots;
        let fits = move |[a, b]: &[&Spot; 2]| self.spots[0].may_be(a, slack) && self.spots[1].may_be(b, slack);
        [[a, b], [b, a]].into_iter().filter(move |order| self.is_diagonal == other.is_diagonal && fits(order))
    }

    fn is_proved_to_be(&self, other: &Sighting) -> bool {
        let zero = Rational::new();
        let orders: Vec<[&Spot; 2]> = self.orders(other, &zero).collect();
        if self.is_diagonal {
            return !orders.is_empty() && self.spots[0].is_exact() && other.spots[0].is_exact();
        }
        orders.iter().any(|order| self.spots.iter().zip(order).all(|(own, other)| own.is_within_reach_of(other)))
    }
}

/// The classes of equal sightings, and the sightings of which that is not proved.
pub(super) fn stitch(sightings: &[Sighting], is_rigorous: bool) -> (Partition, Vec<usize>) {
    let slack = Rational::from_f64(if is_rigorous { 0.0 } else { GUESS_GAP }).unwrap_or_default();
    let margin = |[lo, hi]: [f64; 2]| if is_rigorous { 0.0 } else { 1e-3 * (1.0 + lo.abs() + hi.abs()) };
    let boxes = sightings.iter().enumerate().filter(|(_, each)| each.is_on_border || !is_rigorous);
    let widened = |bounds: Bounds| bounds.map(|side| [side[0] - margin(side), side[1] + margin(side)]);
    let boxes: Vec<(usize, Bounds)> = boxes.map(|(index, each)| (index, widened(each.in_space))).collect();
    let mut pairs = overlapping_pairs(&boxes, &boxes);
    pairs.retain(|&[a, b]| a != b && sightings[a].orders(&sightings[b], &slack).next().is_some());
    let mut classes = Partition::new(sightings.len());
    for candidates in pairs.chunk_by(|a, b| a[0] == b[0]) {
        for &[a, b] in candidates {
            let rivals = candidates.iter().filter(|other| sightings[other[1]].system == sightings[b].system).count();
            let is_unique = sightings[a].is_diagonal || (rivals == 1 && sightings[a].system != sightings[b].system);
            if !is_rigorous || (is_unique && sightings[a].is_proved_to_be(&sightings[b])) {
                classes.join(a, b);
            }
        }
    }
    let unsure = pairs.into_iter().filter(|&[a, b]| classes.class(a) != classes.class(b)).map(|[a, _]| a).collect();
    (classes, unsure)
}
