//! Sifting a cell's chords and rivals: each is dropped, split, kept, or found to trim all of the cell.

use std::array::from_fn;
use std::collections::VecDeque;

use super::{Cell, FINEST, Rival};
use crate::offset::atlas::Address;
use crate::offset::chord::Chords;
use crate::offset::dense::Rect;
use crate::offset::dual::Dual;
use crate::offset::jet::Jet;
use crate::offset::jump;
use crate::offset::model::Model;
use crate::offset::newton::Newton;
use crate::offset::place::Place;
use crate::offset::search::Search;
use crate::offset::sheet::Joint;
use crate::offset::tool::Stance;
use crate::offset::trend::Trend;
use crate::triple::{difference, dot};

/// The side of a rival or chord to split, if it is more to blame for a clearance's width than the cell is.
fn blame<const V: usize>(clearance: &Model<V>, widths: [f64; 2], cell: &Place, is_cheap: bool) -> Option<usize> {
    let variation = clearance.variation();
    let (own, other) = variation[..V].split_at(V / 2);
    let (own, widest) = (own.iter().sum::<f64>(), usize::from(widths[1] > widths[0]));
    let (theirs, is_rough) = (other.iter().sum::<f64>(), clearance.error > own || !clearance.size().is_finite());
    let is_worth_trying = is_cheap && widths[widest] > 1.5 * cell.width() && 8.0 * theirs > own;
    let axis = if theirs > own + clearance.error {
        usize::from(other.last() > other.first())
    } else if is_worth_trying || (is_rough && widths[widest] > cell.width()) {
        widest
    } else {
        return None;
    };
    (widths[axis] > FINEST).then_some(axis)
}

impl Cell {
    /// How far a cell's cost may grow before its lists are passed on as they are.
    fn allowance(&self) -> u64 {
        // A point cannot be split, so what it leaves open keeps all its cells splitting.
        let base = if self.place.width() == 0.0 { 30_000 } else { 1500 };
        self.cost + base + 8 * (self.rivals.len() + self.chords.len()) as u64
    }

    /// True if all of the cell is trimmed.
    pub(super) fn sift_chords<const V: usize>(
        &mut self,
        search: &Search<V>,
        stance: &Stance<V, 2>,
        slopes: &mut Trend,
    ) -> bool {
        if self.chords.is_empty() {
            return false;
        }
        let (sheet, place, allowance) = (search.sheet, self.place, self.allowance());
        let chords = Chords::new(sheet, place, stance, search.tool.radius);
        let (mut open, mut left) = (VecDeque::from(std::mem::take(&mut self.chords)), Vec::new());
        self.cost += 10;
        while let Some(chord) = open.pop_front() {
            let ends = chord.ends(&place);
            let Some(overshoots) = chords.overshoots(&ends).filter(|_| !chords.leads_out(&chord)) else { continue };
            let (Dual { value: clearance, .. }, way) = chords.clearance::<0>(&chord);
            self.cost += 3;
            if clearance.is_positive_in_valley() {
                continue;
            }
            let is_real = |from: &Place| chords.overshoots(&chord.centre().ends(from)) == Some([false; 2]);
            if clearance.bounds_along(0)[1] < 0.0 && is_real(&place.centre()) {
                self.witness = Some(chords.overhang.places(sheet, place.tile, chord.centre().ends(&place.centre())));
                if clearance.bounds_along(2)[1] < 0.0 && is_real(&place) {
                    return true;
                }
            }
            if let Some(axis) =
                blame(&clearance, chords.widths(&chord), &place, false).filter(|_| self.cost < allowance)
            {
                open.extend(chord.halves(axis));
                continue;
            }
            left.push((chord, overshoots, clearance, way));
        }
        let mut across = Trend::NONE;
        let hull = |a: Rect, b: Rect| from_fn(|axis| [a[axis][0].min(b[axis][0]), a[axis][1].max(b[axis][1])]);
        let around = left.iter().map(|each| each.0.ends(&place)).fold(place.rect, hull);
        if (0..2).any(|axis| chords.overhang.is_rough(axis, &around)) {
            let is_stopped = from_fn(|axis| left.iter().any(|each| each.1[axis]));
            self.cost += 12;
            let Some(trend) = jump::trend(search, &place, stance, (around, is_stopped)) else { return false };
            across = slopes.and(trend);
        }
        if across != Trend::NONE && self.rivals.is_empty() {
            *slopes = Trend::NONE;
        }
        for (chord, overshoots, clearance, way) in left {
            if *slopes != Trend::NONE {
                let (length, ends) = (chord.shortest(), chord.ends(&place));
                let is_long = length > 16.0 * place.width() && ends.iter().all(|[lo, hi]| hi - lo < length);
                if is_long && overshoots.contains(&true) {
                    let places = chords.overhang.places(sheet, place.tile, ends);
                    self.rivals.extend(places.into_iter().map(|place| Rival {
                        place,
                        was_chord: true,
                        address: Address::NONE,
                    }));
                    continue;
                }
                let (trend, cost) = chords.trend(&chord, &way, *slopes);
                (*slopes, self.cost) = (slopes.and(trend), self.cost + cost);
            }
            let [along_u, along_v, ..] = clearance.variation();
            self.variation.iter_mut().zip([along_u, along_v, clearance.error]).for_each(|(sum, part)| *sum += part);
            self.chords.push(chord);
        }
        *slopes = slopes.or(across);
        false
    }

    /// True if all of the cell is trimmed.
    pub(super) fn sift_rivals<const V: usize>(
        &mut self,
        search: &Search<V>,
        stance: &Stance<V, 2>,
        slopes: &mut Trend,
    ) -> bool {
        let (sheet, offset, allowance) = (search.sheet, stance.offset(), self.allowance());
        let mut open = VecDeque::from(std::mem::take(&mut self.rivals));
        while let Some(rival) = open.pop_front() {
            let place = rival.place;
            if self.zone.iter().any(|part| part.holds(&place))
                || (self.has_chords
                    && !rival.was_chord
                    && sheet.overhang(self.place.tile).covers(sheet, &self.place, &place))
            {
                continue;
            }
            let mut jet = Jet::new(sheet, place, V / 2);
            let known = search.atlas.get(sheet, place, rival.address);
            let way = difference(&known.map_or_else(|| jet.get(0), |known| known[0]), &offset);
            let clearance = search.tool.clearance(&way);
            self.cost += 1;
            if clearance.is_positive_in_valley() {
                continue;
            }
            if clearance.bounds_along(0)[1] < 0.0 {
                self.witness = Some(vec![place.centre()]);
                if clearance.bounds_along(V / 2)[1] < 0.0 {
                    return true;
                }
            }
            let gradient = search.tool.gradient(&way);
            let mut tangent = |axis: usize| known.map_or_else(|| jet.tangent(axis), |known| known[1 + axis]);
            let rates: [Model<V>; 2] =
                from_fn(|axis| if axis < sheet.parameters { dot(&gradient, &tangent(axis)) } else { Model::ZERO });
            let descent = (0..sheet.parameters).find_map(|axis| {
                let upper = !rates[axis].sign()?;
                (place.widths()[axis] > 0.0 || !place.touches(axis, upper)).then_some((axis, upper))
            });
            if let Some((axis, upper)) = descent {
                if place.touches(axis, upper) && self.needs_wall(search, place.tile, axis, upper) {
                    let place = place.with(axis, [if upper { 1.0 } else { -1.0 }; 2]);
                    open.push_back(Rival { place, address: Address::NONE, ..rival });
                }
                continue;
            }
            let is_free = |axis: usize| {
                let stops = |upper: bool| {
                    place.touches(axis, upper) && sheet.beyond(place.tile, axis, upper).0 != Joint::Smooth
                };
                !stops(false) && !stops(true)
            };
            let newton = (V == 4).then(|| Newton::new(from_fn(|axis| is_free(axis).then_some(rates[axis])))).flatten();
            if newton.as_ref().is_some_and(|newton| newton.excludes(clearance, place.widths())) {
                continue;
            }
            if let Some(axis) = blame(&clearance, place.widths(), &self.place, V == 4).filter(|_| self.cost < allowance)
            {
                let half = |(which, place)| Rival { place, address: rival.address.half(axis, which), ..rival };
                open.extend(place.halves(axis).into_iter().enumerate().map(half));
                continue;
            }
            let sign = |axis: usize| {
                let slope = slopes
                    .is_alive(axis)
                    .then(|| -dot(&way, &stance.centre.each_ref().map(|each| each.slopes[axis])))?;
                slope.sign().or_else(|| newton.as_ref()?.sign(slope))
            };
            *slopes = slopes.and(Trend::of(sign));
            self.rivals.push(rival);
        }
        false
    }

    /// Whether a wall towards which the clearance falls must stay a rival. It falls on across a smooth joint, and of two
    /// tiles that share a wall, the one nearer to the cell answers for it.
    fn needs_wall<const V: usize>(&self, search: &Search<V>, tile: usize, axis: usize, upper: bool) -> bool {
        let sheet = search.sheet;
        let other = match sheet.beyond(tile, axis, upper) {
            (Joint::Open, _) => return true,
            (Joint::Smooth, _) => return false,
            (Joint::Round, fan) if fan == self.place.tile => return false,
            (Joint::Round, fan) => sheet.beyond(fan, axis, upper).1,
            (Joint::Kink | Joint::Crease, other) => other,
        };
        let away = |tile: usize| {
            let gap = sheet.strips(tile)[axis].abs_diff(sheet.strips(self.place.tile)[axis]);
            gap.min(sheet.joints[axis].len() - gap)
        };
        away(tile) <= away(other)
    }
}
