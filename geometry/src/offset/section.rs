//! A right extrusion or a whole surface of revolution, as the plane curve that decides its offset.
//!
//! The nearest point to a ball's centre lies in the plane through the contact that is normal to the extrusion, or that
//! holds the axis. So the ball gouges just if it does in that plane, where a profile has a mirror image beyond the axis.

use std::array::from_fn;
use std::collections::BTreeSet;

use verispline_kernel::{Polynomial, Rational, Sign};

use super::budget::Budget;
use super::cell::{Cell, Verdict};
use super::dense::{on_wall, shed};
use super::division::Division;
use super::outline::{Curve, Outline};
use super::pair::Referee;
use super::place::Place;
use super::search::Search;
use super::sheet::{Joint, Sheet};
use super::tile::{Tile, is_positive_across};
use super::tool::Tool;
use crate::polynomials::{cross, dot};
use crate::vector::rational_root;
use crate::{Answer, Settings};

type Vector = [Polynomial; 3];

/// How many parts a trimming curve has in each tile.
const STEPS: usize = 16;

pub(super) struct Section<'a> {
    surface: &'a Sheet,
    /// The parameter along which the surface is extruded or turned.
    along: usize,
    is_revolved: bool,
    /// It has the ball on the same side as the surface has.
    pub(super) curve: Sheet,
}

fn value(constant: &Polynomial) -> Rational {
    constant.evaluate(&[0.into(), 0.into()])
}

fn scaled(vector: &Vector, factor: &Rational) -> Vector {
    vector.each_ref().map(|each| each.scaled(factor))
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    from_fn(|k| &a[k] - &b[k])
}

fn is_zero(vector: &Vector) -> bool {
    vector.iter().all(Polynomial::is_zero)
}

/// `None` if the length of a constant vector is zero or irrational.
fn unit(vector: &Vector) -> Option<Vector> {
    rational_root(&value(&dot(vector, vector)))
        .filter(|length| *length > 0)
        .map(|length| scaled(vector, &length.recip()))
}

/// A map's value halfway across a tile, at a step along it.
fn sample<const N: usize>(map: &[Polynomial; N], along: usize, step: i32) -> [Polynomial; N] {
    map.each_ref().map(|each| each.pinned(along, &step.into()).pinned(1 - along, &0.into()))
}

/// `(point − origin)·w`.
fn from_origin(tile: &Tile, origin: &Vector) -> Vector {
    from_fn(|k| &tile.exact[k] - &(&origin[k] * &tile.exact[3]))
}

/// An origin, and two unit vectors that span the plane of a section.
struct Frame {
    origin: Vector,
    axes: [Vector; 2],
}

/// Whether each tile moves forward along a parameter, on the line halfway across the first strip.
fn moves_forward(sheet: &Sheet, along: usize, forward: impl Fn(&Tile) -> Vector) -> bool {
    let rate = |tile: &Tile| dot(&tile.slope(along), &forward(tile)).pinned(1 - along, &0.into());
    (0..sheet.joints[along].len()).all(|strip| is_positive_across(&rate(sheet.along(along, strip, 0)), along))
}

fn extrusion(sheet: &Sheet, along: usize) -> Option<Frame> {
    let axis = unit(&sample(&sheet.tiles[0].slope(along), along, 0))?;
    let fits = |tile: &Tile| is_zero(&cross(&tile.slope(along), &axis)) && dot(&tile.slope(1 - along), &axis).is_zero();
    if !sheet.tiles.iter().all(fits) || !moves_forward(sheet, along, |_| axis.clone()) {
        return None;
    }
    // The reflection that takes the third unit vector to the axis, or to its opposite, gives the other two.
    let basis = |index: usize| -> Vector { from_fn(|k| Polynomial::constant(2, u8::from(k == index))) };
    let mirror = minus(&axis, &scaled(&basis(2), &if value(&axis[2]) > 0 { -1 } else { 1 }.into()));
    let reflected =
        |k: usize| minus(&basis(k), &scaled(&mirror, &(value(&mirror[k]) * 2 / value(&dot(&mirror, &mirror)))));
    Some(Frame { origin: scaled(&axis, &0.into()), axes: from_fn(reflected) })
}

fn revolution(sheet: &Sheet, along: usize) -> Option<Frame> {
    if sheet.joints[along].contains(&Joint::Open) {
        return None;
    }
    let [start, middle, end] = [-1, 0, 1].map(|step| {
        let [x, y, z, w] = sample(&sheet.tiles[0].exact, along, step);
        scaled(&[x, y, z], &value(&w).recip())
    });
    let (a, b) = (minus(&middle, &start), minus(&end, &start));
    let normal = cross(&a, &b);
    let axis = unit(&normal)?;
    let chords = minus(&scaled(&b, &value(&dot(&a, &a))), &scaled(&a, &value(&dot(&b, &b))));
    let outward = scaled(&cross(&normal, &chords), &(value(&dot(&normal, &normal)) * 2u8).recip());
    let centre = minus(&start, &outward);
    let origin = minus(&centre, &scaled(&axis, &value(&dot(&centre, &axis))));
    let around = |tile: &Tile| cross(&axis, &from_origin(tile, &origin));
    let fits = |tile: &Tile| {
        is_zero(&cross(&tile.slope(along), &around(tile))) && dot(&tile.slope(1 - along), &around(tile)).is_zero()
    };
    let axes = [unit(&outward)?, axis.clone()];
    (sheet.tiles.iter().all(fits) && moves_forward(sheet, along, around)).then_some(Frame { origin, axes })
}

/// The image beyond the axis, run backwards so that the ball stays on its side.
fn mirrored(tile: &Tile) -> Tile {
    let backwards = [-&Polynomial::variable(2, 0), Polynomial::variable(2, 1)];
    let [x, y, z, w] = tile.exact.each_ref().map(|each| each.compose(2, &backwards));
    Tile { is_touched: false, ..Tile::new([-&x, y, z, w], tile.domain.clone()) }
}

impl<'a> Section<'a> {
    /// `None` unless the surface is of either kind, exactly, and the plane has rational unit vectors.
    pub(super) fn new(surface: &'a Sheet, is_positive: bool) -> Option<Self> {
        let found = |along: usize| {
            let frame = extrusion(surface, along).map(|frame| (frame, false));
            Some((along, frame.or_else(|| Some((revolution(surface, along)?, true)))?))
        };
        let (along, (Frame { origin, axes: [right, up] }, is_revolved)) =
            (0..2).filter(|_| surface.parameters == 2).find_map(found)?;
        let first = &surface.tiles[0];
        let [normal, heading] = [cross(&first.slope(0), &first.slope(1)), first.slope(1 - along)];
        let left = minus(
            &up.each_ref().map(|k| k * &dot(&heading, &right)),
            &right.each_ref().map(|k| k * &dot(&heading, &up)),
        );
        // The first wall is where the section lies; a rate of turning may vanish nowhere on it.
        let side = value(&sample(&[dot(&normal, &left)], along, -1)[0]);
        let up = scaled(&up, &(side != 0).then(|| side.signum())?);
        let renamed = from_fn::<_, 2, _>(|k| Polynomial::variable(2, usize::from(k == along)));
        let profile = |strip: usize| {
            let tile = surface.along(1 - along, strip, 0);
            let way = from_origin(tile, &origin);
            let all = [dot(&way, &right), dot(&way, &up), Polynomial::zero(2), tile.exact[3].clone()];
            let domain = vec![tile.domain[1 - along].clone()];
            Tile::new(all.map(|each| on_wall(&each, along, -1).compose(2, &renamed)), domain)
        };
        let mut tiles: Vec<Tile> = (0..surface.joints[1 - along].len()).map(profile).collect();
        let (mut is_closed, mut apart) = (!surface.joints[1 - along].contains(&Joint::Open), Vec::new());
        if is_revolved {
            let last = tiles.len() - 1;
            let is_pole = |tile: usize, end: i32| on_wall(&tiles[tile].exact[0], 0, end).is_zero();
            let poles = [is_pole(0, -1), is_pole(last, 1)];
            let is_off_axis = |tile: &Tile| is_positive_across(&shed([tile.exact[0].clone()], 0).0[0], 0);
            if !tiles.iter().all(is_off_axis) || (0..last).any(|tile| is_pole(tile, 1)) || (is_closed && poles[0]) {
                return None;
            }
            let images = tiles.iter().rev().map(mirrored).collect::<Vec<_>>();
            match poles {
                [false, false] => apart = images,
                [true, false] => drop(tiles.splice(..0, images)),
                [_, true] => tiles.extend(images),
            }
            is_closed |= poles == [true; 2];
        }
        let mut curve = Sheet::of_tiles(1, [tiles.len(), 1], tiles, surface.is_rational, ([0.0; 3], surface.unit));
        curve.join_curve(is_closed, is_positive).ok().filter(|_| !is_closed || curve.tiles.len() >= 4)?;
        curve.tiles.iter_mut().for_each(|tile| tile.is_touched &= !tile.is_fan);
        curve.tiles.extend(apart.into_iter().filter_map(Tile::headed));
        Some(Section { surface, along, is_revolved, curve })
    }

    /// The strip of the surface that a tile of the curve comes from.
    fn strip(&self, tile: usize) -> usize {
        let (across, domain) = (1 - self.along, &self.curve.tiles[tile].domain[0]);
        let is_source = |strip: &usize| self.surface.along(across, *strip, 0).domain[across] == *domain;
        (0..self.surface.joints[across].len()).find(is_source).unwrap_or(0)
    }

    /// A place of the curve, swept over a side in a strip.
    fn swept(&self, place: &Place, strip: usize, side: [f64; 2]) -> Place {
        let strips = from_fn(|axis| if axis == self.along { strip } else { self.strip(place.tile) });
        Place { tile: self.surface.tile_at(strips), rect: [place.rect[0]; 2] }.with(self.along, side)
    }

    /// The same place on the surface; `None` if it belongs to the mirror image.
    pub(super) fn lift(&self, place: &Place) -> Option<Place> {
        self.curve.tiles[place.tile].is_touched.then(|| self.swept(place, 0, [-1.0; 2]))
    }

    fn trim(&self, search: &Search<4>, place: &Place, is_trimmed_after: bool) -> Curve {
        let at = |step: usize| 2.0 * step as f64 / STEPS as f64 - 1.0;
        let count = self.surface.joints[self.along].len();
        let steps = (0..count).flat_map(|strip| (0..STEPS).map(move |step| (strip, step)));
        let parts = steps.clone().map(|(strip, step)| self.swept(place, strip, [at(step), at(step + 1)]));
        let cover = parts.map(|part| (part, search.tool.stance::<0>(self.surface, part).image())).collect();
        let point = |(strip, step): (usize, usize)| self.swept(&place.centre(), strip, [at(step); 2]);
        let mut points: Vec<Place> = steps.chain([(count - 1, STEPS)]).map(point).collect();
        if is_trimmed_after == (self.along == 0) {
            points.reverse();
        }
        Curve { is_closed: self.is_revolved, cover, points }
    }

    /// `None` if the curve's open cells cannot be decided.
    pub(super) fn offset(&self, search: &Search<4>, settings: &Settings) -> Option<Answer> {
        let (curve, budget) = (&self.curve, Budget::new(&self.curve, settings));
        let plane = Search::<2>::new(curve, Tool::ball(&search.tool.size), false, &budget);
        let cells = plane.refine(plane.assessed_roots(), 1e-9, false);
        search.budget.charge(budget.spent());

        let with = |verdict: Verdict| cells.iter().filter(move |cell| cell.verdict == verdict);
        let mut kept: Vec<Place> = with(Verdict::Kept).map(|cell| cell.place).collect();
        let (open, mut outline) = (with(Verdict::Open).collect::<Vec<&Cell>>(), Outline::default());
        if !open.is_empty() {
            let (referee, mut classes) = (Referee::new(settings)?, BTreeSet::new());
            for window in &Division::new(&plane, &referee, open).ok()?.windows {
                kept.extend((0..window.is_kept.len()).filter(|&k| window.is_kept[k]).map(|k| window.place(k, k + 1)));
                for (index, mark) in window.marks.iter().enumerate().filter(|each| each.1.is_kept) {
                    let is_border = |upper: bool| {
                        let is_there = mark.at.compare(&if upper { 1 } else { -1 }.into()).is_eq();
                        is_there && curve.beyond(window.tile, 0, upper).0 == Joint::Open
                    };
                    let sides = window.trimmed_beside(index);
                    if sides == [false; 2] || is_border(false) || is_border(true) {
                        continue;
                    }
                    let trims = (0..2).filter(|&side| sides[side]);
                    outline.curves.extend(trims.map(|side| self.trim(search, &window.place(index, index), side == 1)));
                    classes.insert(mark.class);
                    let at = [mark.at.clone(), Rational::new().into()];
                    let is_zero = |each: &Polynomial| referee.sign(each, &at).ok().map(|sign| sign == Sign::Zero);
                    let [side, miss] = curve.tiles[window.tile].axis_gap(&search.tool.size);
                    outline.has_length |=
                        !self.is_revolved || referee.sign(&side, &at).ok()? == Sign::Negative || !is_zero(&miss)?;
                }
            }
            outline.components = classes.len();
        }
        let (across, mut needed) = (1 - self.along, vec![Vec::new(); self.surface.joints[1 - self.along].len()]);
        kept.iter().for_each(|place| needed[self.strip(place.tile)].push(place.rect[0]));
        let is_needed = |place: &Place| {
            let [lo, hi] = place.rect[across];
            needed[self.surface.strips(place.tile)[across]].iter().any(|side| lo < side[1] && side[0] < hi)
        };
        Some(outline.answer(search, is_needed, settings))
    }
}
