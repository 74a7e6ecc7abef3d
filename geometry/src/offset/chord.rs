//! The clearance of a ball near its contact with a surface, with the trivial double zero divided out.
//!
//! The other point is at `u + r·e`, where one entry of `e` is 1 and the other lies in `[−1, 1]`. In homogeneous
//! coordinates it is `X + r·X₁ + r²·X₂`. With `Yᵢ = Pᵢ − S(u)·wᵢ`, the first of which is tangent, the clearance is a
//! positive multiple of `r²·(|Y₁ + r·Y₂|² − 2·radius·w·N·Y₂)`. At `r = 0` the bracket compares the normal curvature with
//! the ball's, so local and global gouging are one condition.

use std::array::from_fn;

use super::dense::Rect;
use super::dual::{Dual, Vector};
use super::model::Model;
use super::overhang::Overhang;
use super::place::Place;
use super::sheet::Sheet;
use super::tool::Stance;
use super::trend::Trend;
use crate::triple::dot;

/// A box of steps in the parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    /// Where `e` is 1.
    axis: usize,
    /// The range of `r`, on one side of zero, and that of the other entry of `e`.
    pub(super) rect: Rect,
    /// The part of the range of an unsure share past a wall that is meant, from 0 to 1.
    portion: [f64; 2],
}

impl Chord {
    pub(super) fn all(reach: f64) -> Vec<Chord> {
        let lengths = [[-reach, 0.0], [0.0, reach]];
        (0..2)
            .flat_map(|axis| lengths.map(|length| Chord { axis, rect: [length, [-1.0, 1.0]], portion: [0.0, 1.0] }))
            .collect()
    }

    fn as_place(&self) -> Place {
        Place { tile: 0, rect: self.rect }
    }

    pub(super) fn halves(&self, along: usize) -> [Chord; 2] {
        self.as_place().halves(along).map(|half| Chord { rect: half.rect, ..*self })
    }

    pub(super) fn centre(&self) -> Chord {
        Chord { rect: self.as_place().centre().rect, ..*self }
    }

    /// Its steps, sorted by how much of them lies past the first wall. Only enclosures over all of one have a meaning.
    ///
    /// Those that hardly cross it are told apart most finely, since a slight gouge ends as soon as they do.
    fn portions(self) -> Option<[Chord; 2]> {
        let [lo, hi] = self.portion;
        let (cut, is_wide) = if lo == 0.0 { (hi / 8.0, hi > 1e-4) } else { (0.5 * (lo + hi), hi - lo > 0.125) };
        is_wide.then(|| [[cut, hi], [lo, cut]].map(|portion| Chord { portion, ..self }))
    }

    pub(super) fn shortest(&self) -> f64 {
        self.rect[0][0].abs().min(self.rect[0][1].abs())
    }

    /// A box around its ends from all points of a place, in the parameters of that tile.
    pub(super) fn ends(&self, from: &Place) -> Rect {
        let [r, m] = self.rect;
        let products = [r[0] * m[0], r[0] * m[1], r[1] * m[0], r[1] * m[1]];
        let aside = [products.into_iter().fold(1.0, f64::min), products.into_iter().fold(-1.0, f64::max)];
        from_fn(|axis| {
            let ([lo, hi], step) = (from.rect[axis], if axis == self.axis { r } else { aside });
            [lo + step[0] - 4.0 * f64::EPSILON, hi + step[1] + 4.0 * f64::EPSILON]
        })
    }
}

/// What all chords from one place share.
pub(super) struct Chords<'a, const V: usize> {
    pub(super) overhang: &'a Overhang,
    place: Place,
    stance: &'a Stance<V, 2>,
    radius: Model<V>,
    /// The Taylor coefficients of the homogeneous coordinates, by their orders.
    table: Vec<Vec<[Dual<V, 2>; 4]>>,
}

impl<'a, const V: usize> Chords<'a, V> {
    pub(super) fn new(sheet: &'a Sheet, place: Place, stance: &'a Stance<V, 2>, radius: Model<V>) -> Self {
        let tile = &sheet.tiles[place.tile];
        let overhang = sheet.overhang(place.tile);
        let [rows, columns] = [0, 1].map(|axis| tile.rounded.iter().fold(2, |most, each| each.lengths[axis].max(most)));
        let row = |i: usize| -> Vec<[Model<V>; 4]> {
            (0..=columns).map(|j| tile.rounded.each_ref().map(|each| each.model([i, j], &place.rect, 0))).collect()
        };
        let plain: Vec<_> = (0..=rows).map(row).collect();
        let entry = |i: usize, j: usize| {
            let times = |model: Model<V>, count: usize| model * Model::constant(count as f64);
            from_fn(|k| Dual {
                value: plain[i][j][k],
                slopes: [times(plain[i + 1][j][k], i + 1), times(plain[i][j + 1][k], j + 1)],
            })
        };
        let table = (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect();
        Chords { overhang, place, stance, radius, table }
    }

    /// A chord's widths as they bear on the error. That of a short one over a knot is mostly the cell's doing.
    pub(super) fn widths(&self, chord: &Chord) -> [f64; 2] {
        let ([length, slant], ends) = (chord.as_place().widths(), chord.ends(&self.place));
        let is_rough =
            (0..2).any(|axis| self.overhang.is_rough(axis, &ends)) && chord.shortest() < 8.0 * self.place.width();
        [length, slant * if is_rough { slant } else { slant.sqrt() }]
    }

    /// For each axis, whether a box reaches past a wall that chords cannot cross; `None` if all of it lies beyond.
    pub(super) fn overshoots(&self, ends: &Rect) -> Option<[bool; 2]> {
        let is_past = |axis: usize, [below, above]: [f64; 2]| {
            let [lower, upper] = self.overhang.ratios[axis];
            (lower.is_none() && below < -1.0) || (upper.is_none() && above > 1.0)
        };
        let is_gone = (0..2).any(|axis| is_past(axis, [ends[axis][1], ends[axis][0]]));
        (!is_gone).then(|| from_fn(|axis| is_past(axis, ends[axis])))
    }

    /// Whether the place lies in a wall that chords cannot cross, and all steps of a chord lead out through it.
    pub(super) fn leads_out(&self, chord: &Chord) -> bool {
        [(0, false), (0, true), (1, false), (1, true)].into_iter().any(|(axis, upper)| {
            let [lo, hi] = if axis == chord.axis { [1.0; 2] } else { chord.rect[1] };
            self.overhang.ratios[axis][usize::from(upper)].is_none()
                && self.place.rect[axis] == [if upper { 1.0 } else { -1.0 }; 2]
                && if upper == (chord.rect[0][1] > 0.0) { lo > 0.0 } else { hi < 0.0 }
        })
    }

    /// How a chord's clearances change along each axis, as far as `wanted` asks; and the cost of finding out.
    ///
    /// As the contact moves, either the other point or the step to it may stay fixed. Both show that a gouge goes on.
    pub(super) fn trend(&self, chord: &Chord, way: &Vector<V>, wanted: Trend) -> (Trend, u64) {
        let ends = chord.ends(&self.place);
        let at_fixed_end = |axis: usize| {
            let is_towards = dot(way, &self.stance.centre.each_ref().map(|each| each.slopes[axis])).sign()?;
            Some(is_towards != (chord.rect[0][1] > 0.0))
        };
        let mut proved = if chord.shortest() > 0.0 { Trend::of(at_fixed_end) } else { Trend::NONE };
        // A step that leaves the surface proves nothing of the points further along.
        let overshoots = self.overshoots(&ends).unwrap_or([true; 2]);
        let at_fixed_step = |chord: &Chord| {
            let (clearance, _) = self.clearance::<2>(chord);
            let sign = |axis: usize| clearance.slopes[axis].sign().filter(|_| !overshoots[axis]);
            if clearance.value.is_positive() { wanted } else { Trend::of(sign) }
        };
        if wanted.without(proved) == Trend::NONE {
            return (proved, 0);
        }
        proved = proved.or(at_fixed_step(chord));
        // Where the curvature jumps, only the steps that lie mostly on one side can gouge.
        let is_rough =
            (0..2).any(|axis| self.overhang.is_rough(axis, &ends)) && chord.shortest() < 4.0 * self.place.width();
        let is_lost = |axis: usize| wanted.is_alive(axis) && !wanted.and(proved).is_alive(axis);
        if !is_rough || !(0..2).any(is_lost) {
            return (proved, 8);
        }
        let (mut shared, mut cost) = (wanted.and(Trend::along([0, 1].map(is_lost))), 8);
        let mut open: Vec<Chord> = chord.portions().into_iter().flatten().collect();
        while let Some(portion) = open.pop().filter(|_| shared != Trend::NONE) {
            cost += 3;
            if self.clearance::<0>(&portion).0.value.is_positive_in_valley() {
                continue;
            }
            let left = shared.and(at_fixed_step(&portion));
            cost += 8;
            match portion.portions().filter(|_| (0..2).any(|axis| shared.is_alive(axis) && !left.is_alive(axis))) {
                Some(parts) => open.extend(parts),
                None => shared = left,
            }
        }
        (proved.or(shared), cost)
    }

    /// The bracket, with positive multiples of `K` derivatives at a fixed step; and `Y₁ + r·Y₂`.
    pub(super) fn clearance<const K: usize>(&self, chord: &Chord) -> (Dual<V, K>, Vector<V>) {
        let (r, one) = (Model::variable(2, chord.rect[0]), Model::constant(1.0));
        let e: [Model<V>; 2] = from_fn(|axis| if axis == chord.axis { one } else { Model::variable(3, chord.rect[1]) });
        let zero = Dual::fixed(Model::ZERO);
        let [mut first, mut second] = [[zero; 4]; 2];
        let steps = e.map(|each| each * r);
        let mut above: Vec<Model<V>> = Vec::new();
        for (i, row) in self.table.iter().enumerate() {
            // `e₀ⁱ·e₁ʲ·r^(i+j−2)`, and no power of `r` in the first two orders.
            let mut monomials: Vec<Model<V>> = Vec::with_capacity(row.len());
            for (j, entry) in row.iter().enumerate() {
                let factors = if i + j > 2 { &steps } else { &e };
                monomials.push(match (i, j) {
                    (0, 0) => one,
                    (_, 0) => above[0] * factors[0],
                    _ => monomials[j - 1] * factors[1],
                });
                let sum = if i + j == 1 { &mut first } else { &mut second };
                for k in (0..4).filter(|_| i + j > 0) {
                    sum[k] = sum[k] + entry[k].truncated().times(monomials[j]);
                }
            }
            above = monomials;
        }
        let steep = self.add_overhang(chord, r, &steps, &mut second);
        // Across a jump in curvature the derivative grows like `1/r`, so all of it is taken times `|r|`.
        let length = if chord.rect[0][1] > 0.0 { r } else { -r };
        let tame = |each: Dual<V, K>| Dual {
            value: each.value,
            slopes: from_fn(|axis| if steep[axis].is_some() { each.slopes[axis] * length } else { each.slopes[axis] }),
        };
        let (first, mut second) = (first.map(tame), second.map(tame));
        for (axis, steep) in steep.iter().enumerate().filter_map(|(axis, each)| Some((axis, each.as_ref()?))) {
            (0..4).for_each(|k| second[k].slopes[axis] = second[k].slopes[axis] + steep[k]);
        }
        let [point, normal] =
            [&self.stance.point, &self.stance.normal].map(|all| all.each_ref().map(|each| tame(each.truncated())));
        let tangent = |part: &[Dual<V, K>; 4]| -> [Dual<V, K>; 3] { from_fn(|k| part[k] - point[k] * part[3]) };
        let (along, bend) = (tangent(&first), tangent(&second));
        let way = from_fn(|k| along[k] + bend[k].times(r));
        let weight = tame(self.table[0][0][3].truncated()) + (first[3] + second[3].times(r)).times(r);
        (dot(&way, &way) - (weight * dot(&normal, &bend)).times(self.radius + self.radius), way.map(|each| each.value))
    }

    /// Adds to `X₂` what lies past the walls. The share of a chord that does is at most 1, even as `r` vanishes.
    ///
    /// The parts of its derivatives that have no bound as `r` does are returned instead, times `|r|`.
    fn add_overhang<const K: usize>(
        &self,
        chord: &Chord,
        r: Model<V>,
        steps: &[Model<V>; 2],
        sum: &mut [Dual<V, K>; 4],
    ) -> [Option<[Model<V>; 4]>; K] {
        let end: [Model<V>; 2] = from_fn(|axis| Model::variable(axis, self.place.rect[axis]) + steps[axis]);
        let sorted = std::cell::Cell::new(None);
        // The share is `slant − gap/|r|` where that is positive. `None` if it nowhere is.
        let squared_share = |axis: usize, upper: bool| {
            let outward = |[lo, hi]: [f64; 2], is_kept: bool| if is_kept { [lo, hi] } else { [-hi, -lo] };
            let (is_forward, slants) =
                (chord.rect[0][1] > 0.0, if axis == chord.axis { [1.0; 2] } else { chord.rect[1] });
            let (slants, lengths) = (outward(slants, upper == is_forward), outward(chord.rect[0], is_forward));
            let [farthest, nearest] = outward(self.place.rect[axis], upper).map(|at| 1.0 - at);
            let share = |slant: f64, gap: f64, length: f64| if gap == 0.0 { slant } else { slant - gap / length.abs() };
            let most = share(slants[1], nearest, lengths[1]) + if nearest == 0.0 { 0.0 } else { 4.0 * f64::EPSILON };
            let least = (share(slants[0], farthest, lengths[0]) - 4.0 * f64::EPSILON).max(0.0);
            let portion =
                if sorted.get().is_none_or(|wall| wall == (axis, upper)) { chord.portion } else { [0.0, 1.0] };
            let squares = portion.map(|part| least * least + (most * most - least * least) * part);
            let rough = Model::within(squares).widened(8.0 * f64::EPSILON);
            sorted.set(sorted.get().or((most > 0.0).then_some((axis, upper))));
            let past = if upper { end[axis] } else { -end[axis] } - Model::constant(1.0);
            let fine = || {
                if farthest == 0.0 && axis != chord.axis {
                    Model::variable(3, chord.rect[1])
                } else {
                    past * r.reciprocal()
                }
            };
            let square =
                (least > 0.0).then(fine).map(|share| share * share).filter(|square| square.error < rough.error);
            // The share itself, signed like the way past the wall.
            let once = || {
                let ends = [(squares[0] - 8.0 * f64::EPSILON).max(0.0), squares[1] + 8.0 * f64::EPSILON];
                let rough = Model::within(ends.map(f64::sqrt)).widened(4.0 * f64::EPSILON);
                let share =
                    if least > 0.0 { past * if is_forward { r } else { -r }.reciprocal() } else { Model::UNKNOWN };
                if share.error < rough.error { share } else { rough }.scaled(if upper { 1.0 } else { -1.0 })
            };
            (most > 0.0).then(|| [square.unwrap_or(rough), if K > 0 { once() } else { Model::UNKNOWN }])
        };
        let mut steep = [None; K];
        for term in &self.overhang.terms {
            let walls = (0..2).filter_map(|axis| Some((axis, term.walls[axis]?)));
            let shares: Option<Vec<_>> = walls.map(|(axis, upper)| Some((axis, squared_share(axis, upper)?))).collect();
            let Some(shares) = shares else { continue };
            let part = |slope: Option<usize>| -> [Model<V>; 4] {
                let factors =
                    shares.iter().map(|(axis, share)| share[usize::from(slope == Some(*axis) && term.is_rough[*axis])]);
                let factor = factors.reduce(|a, b| a * b * r * r).unwrap_or(Model::UNKNOWN);
                let quotients = term.quotients[slope.map_or(0, |axis| 1 + axis)].as_ref();
                from_fn(|k| quotients.map_or(Model::UNKNOWN, |each| each[k].compose(&end) * factor))
            };
            let (value, mut slopes): (_, [_; K]) = (part(None), from_fn(|axis| part(Some(axis))));
            for axis in (0..K).filter(|&axis| term.is_rough[axis] && term.walls[axis].is_some()) {
                let (known, new) =
                    (steep[axis].unwrap_or([Model::ZERO; 4]), std::mem::replace(&mut slopes[axis], [Model::ZERO; 4]));
                steep[axis] = Some(from_fn(|k| known[k] + new[k]));
            }
            for (k, sum) in sum.iter_mut().enumerate() {
                *sum = *sum + Dual { value: value[k], slopes: from_fn(|axis| slopes[axis][k]) };
            }
        }
        steep
    }
}
