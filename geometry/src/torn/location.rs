//! The tile at a point, and on either side of a tear.
//!
//! Tiles of one knot cell that no tear separates have the same control points, so any of them will do.

use verispline_kernel::{Enclosure, Meter, Rational, Reason};

use super::map::Map;
use super::path::Place;
use super::real::{Outcome, Real, distinct, middle, search};

/// A part of a path between two marks.
pub(super) struct Lip<'a> {
    pub(super) ends: [&'a Real; 2],
    /// A range of parameters between them.
    pub(super) within: Enclosure,
    /// To its left and to its right. On the domain's border, both are inside.
    pub(super) tiles: [usize; 2],
}

impl Map {
    /// A tile that is entered from a point of the domain in a direction. Ties go to higher parameters, the second first.
    pub(super) fn locate(&self, at: &Place, toward: &Place, meter: &Meter) -> Outcome<usize> {
        let mut at = at.clone();
        let axes = [[0, 1], [1, 0], [0, -1], [-1, 0]].map(|axis| axis.map(Rational::from));
        for direction in [toward].into_iter().chain(&axes) {
            if let Some(tile) = self.around(&at, meter)? {
                return Ok(tile);
            }
            at = self.step(&at, direction, meter)?;
        }
        self.around(&at, meter)?.ok_or(Reason::Degenerate)
    }

    /// A tile that has points arbitrarily near, unless the point may be on a tear or a knot line.
    fn around(&self, [u, v]: &Place, meter: &Meter) -> Outcome<Option<usize>> {
        if self.stops[0].binary_search(u).is_ok() {
            return Ok(None);
        }
        let [across, up] = [u, v].map(|value| Real::from(value.clone()));
        let cut = search(self.cuts.len(), |cut| self.cuts[cut].compare(&across, meter))?;
        let passes = |slab: usize| {
            let levels = &self.slabs[slab].levels;
            search(levels.len(), |level| self.height(&levels[level], u, meter)?.compare(&up, meter))
        };
        let slab = match cut {
            Ok(cut) if passes(cut - 1)?.is_ok() => return Ok(None),
            Ok(cut) => cut,
            Err(next) => next - 1,
        };
        Ok(passes(slab)?.err().map(|above| self.slabs[slab].first + above - 1))
    }

    /// A point in that direction, before any tear or knot line is crossed. It slides along the domain's border.
    fn step(&self, at: &Place, direction: &Place, meter: &Meter) -> Outcome<Place> {
        let (mut direction, mut reach) = (direction.clone(), Rational::from(1));
        for ((stops, at), speed) in self.stops.iter().zip(at).zip(&mut direction) {
            let next = match speed.is_positive() {
                true => stops.get(stops.partition_point(|stop| stop <= at)),
                false => stops[..stops.partition_point(|stop| stop < at)].last(),
            };
            match next.filter(|_| !speed.is_zero()) {
                Some(next) => reach = reach.min(Rational::from(next - at) / &*speed),
                None => *speed = Rational::new(),
            }
        }
        let moved = |by: &Rational| [0, 1].map(|axis| Rational::from(&direction[axis] * by) + &at[axis]);
        let start = Real::from(Rational::new());
        let swept = |reach: &Rational| {
            let end = moved(reach);
            [0, 1].map(|axis| Enclosure::new(&at[axis], &end[axis]))
        };
        let mut region = swept(&reach);
        for path in self.network.paths.iter().filter(|_| !direction.iter().all(Rational::is_zero)) {
            meter.charge(200)?;
            for hit in if path.is_near(&region) { path.hits(at, &direction, meter)? } else { Vec::new() } {
                if *hit.bounds().lo() < reach && hit.compare(&start, meter)?.is_gt() {
                    reach = reach.min(start.gap(&hit, meter)?.hi().clone());
                    region = swept(&reach);
                }
            }
        }
        Ok(moved(&middle(&Enclosure::new(0, reach))))
    }

    /// The parts of a path, along each of which both sides stay on the same control points.
    pub(super) fn lips(&self, path: usize, meter: &Meter) -> Outcome<Vec<Lip<'_>>> {
        let (marks, path) = (&self.network.marks[path], &self.network.paths[path]);
        let velocity = [0, 1].map(|axis| path.velocity(axis));
        let lip = |ends| {
            let [from, to]: [&Real; 2] = ends;
            let within = from.gap(to, meter)?;
            let t = [middle(&within)];
            let (at, [du, dv]) = (path.at(&t[0]), velocity.each_ref().map(|each| each.evaluate(&t)));
            let side = |sign: i32| self.locate(&at, &[dv.clone() * -sign, du.clone() * sign], meter);
            Ok(Lip { ends, within, tiles: [side(1)?, side(-1)?] })
        };
        marks.windows(2).map(|ends| lip([&ends[0].t, &ends[1].t])).collect()
    }

    /// The places where the line with one parameter fixed meets knot lines and tears, and a tile between each two.
    pub(super) fn section(&self, parameter: usize, at: &Rational, meter: &Meter) -> Outcome<(Vec<Real>, Vec<usize>)> {
        let place =
            |fixed: &Rational, free: &Rational| [0, 1].map(|k| if k == parameter { fixed } else { free }.clone());
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        let mut cuts: Vec<Real> = self.stops[1 - parameter].iter().cloned().map(Real::from).collect();
        for path in self.network.paths.iter().filter(|path| path.hull[parameter].contains(at)) {
            cuts.extend(path.hits(&place(at, zero), &place(zero, one), meter)?);
        }
        let cuts = distinct(&cuts, meter)?.0;
        let tile =
            |ends: &[Real]| self.locate(&place(at, &ends[0].between(&ends[1], meter)?), &place(one, zero), meter);
        let tiles = cuts.windows(2).map(tile).collect::<Outcome<_>>()?;
        Ok((cuts, tiles))
    }
}
