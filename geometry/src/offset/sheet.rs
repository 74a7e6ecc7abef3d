//! A plane curve or a surface as a grid of polynomial tiles on `[−1, 1]`, moved to the origin and scaled to about 1.

use std::array::from_fn;
use std::sync::OnceLock;

use verispline_kernel::spline::{Bernstein, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::dense::{Dense, Rect, deflated, on_wall};
use super::overhang::Overhang;
use crate::net::Bounds;
use crate::{Location, ProblemError, Shape};

const MAX_DEGREE: usize = 24;

/// How two strips of tiles meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joint {
    /// They do not.
    Open,
    /// With one derivative, once the parameter of one of them is scaled.
    Smooth,
    /// One of them is the fan of normals at a curve's corner that turns away from the offset.
    Round,
    /// A curve turns towards the offset, by less than a right angle.
    Kink,
    /// In any other way.
    Crease,
}

/// A box in a tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) tile: usize,
    pub(super) rect: Rect,
}

impl Place {
    pub(super) fn widths(&self) -> [f64; 2] {
        self.rect.map(|[lo, hi]| hi - lo)
    }

    pub(super) fn width(&self) -> f64 {
        self.widths()[0].max(self.widths()[1])
    }

    pub(super) fn with(mut self, axis: usize, side: [f64; 2]) -> Place {
        self.rect[axis] = side;
        self
    }

    /// Cut off the middle, where symmetric input has its coincidences.
    pub(super) fn halves(&self, axis: usize) -> [Place; 2] {
        let [lo, hi] = self.rect[axis];
        let cut = lo + 0.492_713 * (hi - lo);
        [self.with(axis, [lo, cut]), self.with(axis, [cut, hi])]
    }

    pub(super) fn centre(&self) -> Place {
        Place { tile: self.tile, rect: self.rect.map(|side| [super::model::centred(side).0; 2]) }
    }

    pub(super) fn holds(&self, other: &Place) -> bool {
        self.tile == other.tile && self.rect.iter().zip(&other.rect).all(|(a, b)| a[0] <= b[0] && b[1] <= a[1])
    }

    pub(super) fn meets(&self, other: &Place) -> bool {
        self.tile == other.tile && self.rect.iter().zip(&other.rect).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
    }

    pub(super) fn touches(&self, axis: usize, upper: bool) -> bool {
        if upper { self.rect[axis][1] == 1.0 } else { self.rect[axis][0] == -1.0 }
    }
}

/// A curve's derivative as `speed · direction / w²`, with a direction that does not vanish at the ends.
pub(super) struct Heading {
    pub(super) exact: [Polynomial; 2],
    pub(super) direction: [Dense; 2],
    pub(super) speed: Dense,
    /// Whether it is known to be straight or to turn away from the offset.
    pub(super) is_gentle: bool,
}

pub(super) struct Tile {
    /// `(x·w, y·w, z·w, w)`, with `w` positive.
    pub(super) exact: [Polynomial; 4],
    pub(super) rounded: [Dense; 4],
    pub(super) heading: Option<Heading>,
    /// Whether it is one point with a fan of directions.
    pub(super) is_fan: bool,
    /// In the spline's own parameters.
    pub(super) domain: Vec<Enclosure>,
    overhang: OnceLock<Overhang>,
}

impl Tile {
    fn new(exact: [Polynomial; 4], domain: Vec<Enclosure>) -> Tile {
        let rounded = exact.each_ref().map(Dense::new);
        Tile { exact, rounded, heading: None, is_fan: false, domain, overhang: OnceLock::new() }
    }

    /// The derivative along an axis, times `w²`.
    fn slope(&self, axis: usize) -> [Polynomial; 3] {
        let (weight, rate) = (&self.exact[3], self.exact[3].derivative(axis));
        from_fn(|k| &(&self.exact[k].derivative(axis) * weight) - &(&self.exact[k] * &rate))
    }

    /// Whether its upper wall is the lower wall of the next.
    fn reaches(&self, next: &Tile, axis: usize) -> bool {
        let [a, b] = [(self, 1), (next, -1)].map(|(tile, end)| tile.exact.each_ref().map(|p| on_wall(p, axis, end)));
        (0..3).all(|k| &a[k] * &b[3] == &b[k] * &a[3])
    }

    /// As a part of a curve; `None` if it does not move.
    fn headed(mut self) -> Option<Tile> {
        let [x, y, _] = self.slope(0);
        let (mut exact, mut speed) = ([x, y], Polynomial::constant(2, 1));
        let size = exact.iter().flat_map(Polynomial::terms).map(|(_, value)| value.clone().abs()).max()?;
        for end in [-1, 1] {
            while let [Some(x), Some(y)] = exact.each_ref().map(|each| deflated(each, 0, end)) {
                let factor = &Polynomial::constant(2, 1) - &Polynomial::variable(2, 0).scaled(&end.into());
                (exact, speed) = ([x, y].map(|each| each.scaled(&(-end).into())), &speed * &factor);
            }
        }
        let exact = exact.map(|each| each.scaled(&size.clone().recip()));
        let is_gentle = &exact[0] * &exact[1].derivative(0) == &exact[1] * &exact[0].derivative(0);
        let (direction, speed) = (exact.each_ref().map(Dense::new), Dense::new(&speed.scaled(&size)));
        self.heading = Some(Heading { exact, direction, speed, is_gentle });
        Some(self)
    }

    /// A curve's direction at an end, with a length near 1.
    fn direction_at(&self, end: i32) -> [Rational; 2] {
        let exact = &self.heading.as_ref().expect("a curve's tiles have headings").exact;
        let [x, y] = exact.each_ref().map(|each| each.evaluate(&[end.into(), 0.into()]));
        let size = x.clone().abs().max(y.clone().abs());
        [x / &size, y / &size]
    }

    /// The corner at its upper end, as the directions between two.
    fn fan(&self, from: &[Rational; 2], to: &[Rational; 2]) -> Tile {
        let mut fan = Tile::new(
            self.exact.each_ref().map(|each| on_wall(each, 0, 1)),
            vec![Enclosure::point(self.domain[0].hi())],
        );
        let exact: [Polynomial; 2] = from_fn(|k| {
            &Polynomial::constant(2, &from[k] + &to[k])
                + &Polynomial::variable(2, 0).scaled(&(&to[k] - &from[k]).into())
        });
        let (direction, speed) = (exact.each_ref().map(Dense::new), Dense::new(&Polynomial::zero(2)));
        (fan.heading, fan.is_fan) = (Some(Heading { exact, direction, speed, is_gentle: true }), true);
        fan
    }
}

pub(super) type Matrix = [[Rational; 3]; 3];

pub(super) struct Sheet {
    /// 1 or 2.
    pub(super) parameters: usize,
    /// Row-major.
    pub(super) tiles: Vec<Tile>,
    /// For each axis, the joint at the upper end of each strip. A closed axis has four strips or more.
    pub(super) joints: [Vec<Joint>; 2],
    pub(super) is_rational: bool,
    /// A point of the shape is `origin + unit · x` for a point `x` of a tile. The unit is a power of two.
    pub(super) origin: [f64; 3],
    pub(super) unit: f64,
}

fn refusal(cause: impl Into<String>) -> ProblemError {
    ProblemError::new("shape", cause)
}

fn checked(shape: &Shape) -> Result<&Nurbs<Rational>, ProblemError> {
    let spline = match shape.parts()[..] {
        [Shape::Spline(spline)] => spline,
        [other] => return Err(refusal(format!("it is a {}, but only a spline has an offset here", other.kind()))),
        ref parts => return Err(refusal(format!("it has {} parts; choose one spline", parts.len()))),
    };
    let (parameters, dimension) = (spline.parameters(), spline.dimension());
    if !matches!((parameters, dimension), (1, 2) | (2, 3)) {
        let found = format!("it has {parameters} parameters and {dimension} coordinates");
        return Err(refusal(found + "; only a curve in the plane and a surface in space have sides"));
    }
    if spline.degrees().iter().any(|&degree| degree > MAX_DEGREE) {
        return Err(refusal(format!("its degree is above {MAX_DEGREE}, the limit for offsets")));
    }
    match spline.jumps().first() {
        Some(jump) => Err(refusal(format!("it jumps where parameter {} is {}", jump.axis, jump.at))),
        None => Ok(spline),
    }
}

impl Sheet {
    /// The shape, or its image under a matrix, for offsets to its positive or its negative side.
    pub(super) fn new(shape: &Shape, is_positive: bool, matrix: Option<&Matrix>) -> Result<Sheet, ProblemError> {
        let spline = checked(shape)?;
        let parameters = spline.parameters();
        let square = vec![Enclosure::new(-1, 1); parameters];
        let power = |piece: Option<&Bernstein<Rational>>, absent: i32| match piece {
            Some(piece) => crate::complex::embedded(&piece.to_polynomial(&square).expect("the box fits"), 0, 2),
            None => Polynomial::constant(2, absent),
        };
        let (origin, unit) = frame(spline, matrix)?;
        let pieces = spline.pieces();
        let weights = pieces.iter().flat_map(|piece| &piece.weight).flat_map(Bernstein::coefficients);
        let lightening = weights.max().map_or(1.into(), |weight| weight.clone().recip());
        let scale = &lightening / exact(unit);
        let tile = |piece: &verispline_kernel::spline::Patch<Rational>| {
            let (mut point, weight) = (from_fn(|k| power(piece.components.get(k), 0)), power(piece.weight.as_ref(), 1));
            if let Some(matrix) = matrix {
                let mixed = |row: &[Rational; 3]| {
                    row.iter()
                        .zip(&point)
                        .fold(Polynomial::zero(2), |sum, (entry, each): (_, &Polynomial)| &sum + &each.scaled(entry))
                };
                point = matrix.each_ref().map(mixed);
            }
            let [x, y, z] = from_fn(|k| (&point[k] - &weight.scaled(&exact(origin[k]))).scaled(&scale));
            Tile::new([x, y, z, weight.scaled(&lightening)], piece.domain.to_vec())
        };
        let count = |axis: usize| spline.knots().get(axis).map_or(1, |knots| knots.piece_count());
        let mut sheet = Sheet {
            parameters,
            tiles: pieces.iter().map(tile).collect(),
            joints: [0, 1].map(|axis| vec![Joint::Open; count(axis)]),
            is_rational: spline.weight().is_some(),
            origin,
            unit,
        };
        for axis in 0..parameters {
            sheet.drop_idle_strips(axis);
            if sheet.tiles.is_empty() {
                let kind = if parameters == 1 { "a single point" } else { "collapsed to a curve" };
                return Err(refusal(format!("it is {kind}, which has no sides")));
            }
        }
        let closed = [0, 1].map(|axis| axis < parameters && sheet.is_closed(axis));
        for axis in (0..2).filter(|&axis| closed[axis]) {
            while sheet.joints[axis].len() < 4 {
                sheet.halve(axis);
            }
        }
        if parameters == 1 {
            sheet.join_curve(closed[0], is_positive)?;
        } else {
            (0..2).for_each(|axis| sheet.join_strips(axis, closed[axis]));
        }
        Ok(sheet)
    }

    /// A strip in which nothing moves along the axis is no more than the wall that its neighbours share.
    fn drop_idle_strips(&mut self, axis: usize) {
        let is_idle = |strip, across| self.along(axis, strip, across).slope(axis).iter().all(Polynomial::is_zero);
        let moves = |strip| !(0..self.joints[1 - axis].len()).all(|across| is_idle(strip, across));
        let moves: Vec<bool> = (0..self.joints[axis].len()).map(moves).collect();
        let is_kept: Vec<bool> = (0..self.tiles.len()).map(|tile| moves[self.strips(tile)[axis]]).collect();
        let mut is_kept = is_kept.into_iter();
        self.tiles.retain(|_| is_kept.next() == Some(true));
        self.joints[axis].truncate(moves.iter().filter(|&&moves| moves).count());
    }

    fn is_closed(&self, axis: usize) -> bool {
        let last = self.joints[axis].len() - 1;
        (0..self.joints[1 - axis].len()).all(|k| self.along(axis, last, k).reaches(self.along(axis, 0, k), axis))
    }

    fn along(&self, axis: usize, strip: usize, across: usize) -> &Tile {
        &self.tiles[self.tile_at(if axis == 0 { [strip, across] } else { [across, strip] })]
    }

    fn halve(&mut self, axis: usize) {
        let mut counts = self.joints.each_ref().map(Vec::len);
        counts[axis] *= 2;
        let half = |index: usize| {
            let mut strips = [index / counts[1], index % counts[1]];
            let is_upper = strips[axis] % 2 == 1;
            strips[axis] /= 2;
            let whole = &self.tiles[self.tile_at(strips)];
            let (mut values, mut domain) = ([0, 1].map(|k| Polynomial::variable(2, k)), whole.domain.clone());
            values[axis] =
                (&values[axis] + &Polynomial::constant(2, if is_upper { 1 } else { -1 })).scaled(&(1, 2).into());
            let side = &whole.domain[axis];
            domain[axis] = Enclosure::new(side.midpoint(), if is_upper { side.hi() } else { side.lo() });
            Tile::new(whole.exact.each_ref().map(|each| each.compose(2, &values)), domain)
        };
        self.tiles = (0..counts[0] * counts[1]).map(half).collect();
        self.joints[axis] = vec![Joint::Open; counts[axis]];
    }

    fn join_curve(&mut self, is_closed: bool, is_positive: bool) -> Result<(), ProblemError> {
        let tiles: Vec<Tile> = std::mem::take(&mut self.tiles).into_iter().filter_map(Tile::headed).collect();
        let mut starts: Vec<_> = tiles.iter().map(|tile| Some(tile.direction_at(-1))).collect();
        starts[0].take_if(|_| !is_closed);
        starts.rotate_left(1);
        self.joints[0].clear();
        for (tile, next) in tiles.into_iter().zip(starts) {
            let (from, mut fan) = (tile.direction_at(1), None);
            let joint = match &next {
                None => Joint::Open,
                Some(to) => {
                    let turn = Rational::from(&from[0] * &to[1]) - Rational::from(&from[1] * &to[0]);
                    let goes_on = Rational::from(&from[0] * &to[0]) + Rational::from(&from[1] * &to[1]) > 0;
                    match (turn == 0, (turn > 0) == is_positive, goes_on) {
                        (true, _, true) => Joint::Smooth,
                        (true, _, false) => {
                            let at = tile.domain[0].hi();
                            return Err(refusal(format!("it turns back at parameter {at}; split it there")));
                        }
                        (_, true, true) => Joint::Kink,
                        (_, true, false) => Joint::Crease,
                        (_, false, _) => {
                            fan = Some(tile.fan(&from, to));
                            Joint::Round
                        }
                    }
                }
            };
            self.tiles.push(tile);
            self.tiles.extend(fan);
            self.joints[0].resize(self.tiles.len(), joint);
        }
        Ok(())
    }

    fn join_strips(&mut self, axis: usize, is_closed: bool) {
        let count = self.joints[axis].len();
        for strip in 0..count - usize::from(!is_closed) {
            let mut ratio: Option<Rational> = None;
            let is_smooth = (0..self.joints[1 - axis].len()).all(|across| {
                let tiles = [(self.along(axis, strip, across), 1), (self.along(axis, (strip + 1) % count, across), -1)];
                let [before, after] = [0, 1].map(|k| {
                    let ((tile, end), (other, other_end)) = (tiles[k], tiles[1 - k]);
                    let weight = on_wall(&other.exact[3], axis, other_end).power(2);
                    tile.slope(axis).map(|each| &on_wall(&each, axis, end) * &weight)
                });
                let leading =
                    |map: &[Polynomial; 3]| map.iter().flat_map(Polynomial::terms).next().map(|t| t.1.clone());
                let Some((a, b)) = leading(&before).zip(leading(&after)) else { return false };
                let ratio = ratio.get_or_insert(b / a);
                *ratio > 0 && before.map(|each| each.scaled(ratio)) == after
            });
            self.joints[axis][strip] = if is_smooth { Joint::Smooth } else { Joint::Crease };
        }
    }

    pub(super) fn overhang(&self, tile: usize) -> &Overhang {
        self.tiles[tile].overhang.get_or_init(|| Overhang::new(self, tile))
    }

    pub(super) fn strips(&self, tile: usize) -> [usize; 2] {
        [tile / self.joints[1].len(), tile % self.joints[1].len()]
    }

    pub(super) fn tile_at(&self, [row, column]: [usize; 2]) -> usize {
        row * self.joints[1].len() + column
    }

    /// The joint at a wall, and the tile beyond it unless the joint is open.
    pub(super) fn beyond(&self, tile: usize, axis: usize, upper: bool) -> (Joint, usize) {
        let (mut strips, count) = (self.strips(tile), self.joints[axis].len());
        let own = strips[axis];
        strips[axis] = (own + if upper { 1 } else { count - 1 }) % count;
        (self.joints[axis][if upper { own } else { strips[axis] }], self.tile_at(strips))
    }

    /// The joints that a place touches.
    pub(super) fn joints_at(&self, place: &Place) -> impl Iterator<Item = Joint> {
        let walls = (0..self.parameters).flat_map(|axis| [(axis, false), (axis, true)]);
        walls
            .filter(|&(axis, upper)| place.touches(axis, upper))
            .map(|(axis, upper)| self.beyond(place.tile, axis, upper).0)
    }

    pub(super) fn whole(&self, tile: usize) -> Place {
        Place { tile, rect: from_fn(|axis| if axis < self.parameters { [-1.0, 1.0] } else { [0.0; 2] }) }
    }

    /// A box in the shape's own coordinates. One that is unbounded is cut down to where an offset at this distance lies.
    pub(super) fn in_space(&self, bounds: &Bounds, distance: f64) -> Vec<Enclosure> {
        let limit = (2.0 + 2.0 * distance.abs()).min(f64::MAX);
        let end = |k: usize, end: f64| exact(end.clamp(-limit, limit)) * exact(self.unit) + exact(self.origin[k]);
        (0..=self.parameters).map(|k| Enclosure::new(end(k, bounds[k][0]), end(k, bounds[k][1]))).collect()
    }

    pub(super) fn point_in_space(&self, point: [f64; 3]) -> Vec<f64> {
        (0..=self.parameters).map(|k| self.origin[k] + self.unit * point[k]).collect()
    }

    /// A length in the sheet's unit. `field` names it in an error.
    pub(super) fn scaled(&self, field: &str, length: &Rational) -> Result<Rational, ProblemError> {
        let scaled = length / exact(self.unit);
        if *length == 0 {
            Err(ProblemError::new(field, "it must not be zero, since its sign chooses the side"))
        } else if !(1e-12..=1e12).contains(&scaled.to_f64().abs()) {
            Err(ProblemError::new(field, "it must be within a factor of 1e12 of the size of the shape"))
        } else {
            Ok(scaled)
        }
    }

    /// An estimate of one of the spline's own parameters.
    pub(super) fn parameter(&self, tile: usize, axis: usize, at: f64) -> f64 {
        let range = &self.tiles[tile].domain[axis];
        0.5 * (range.lo().to_f64() * (1.0 - at) + range.hi().to_f64() * (1.0 + at))
    }

    /// A place in the spline's own parameters.
    pub(super) fn location(&self, place: &Place) -> Location {
        let side = |(range, side): (&Enclosure, &[f64; 2])| {
            let [lo, hi] = side.map(|end| range.midpoint() + range.width() * exact(end) / 2);
            Enclosure::new(lo, hi)
        };
        Location { part: 0, parameters: self.tiles[place.tile].domain.iter().zip(&place.rect).map(side).collect() }
    }
}

pub(super) fn exact(value: f64) -> Rational {
    Rational::from_f64(value).expect("the number is finite")
}

/// An origin and a unit in which no coordinate of the shape exceeds 1 by more than a rounding.
fn frame(spline: &Nurbs<Rational>, matrix: Option<&Matrix>) -> Result<([f64; 3], f64), ProblemError> {
    let points = spline.points().map_err(|error| refusal(error.to_string()))?;
    let coordinate = |point: &Vec<Rational>, k: usize| match matrix {
        Some(matrix) => matrix[k].iter().zip(point).map(|(entry, value)| Rational::from(entry * value)).sum(),
        None => point.get(k).cloned().unwrap_or_default(),
    };
    let (mut origin, mut reach) = ([0.0; 3], 0.0f64);
    for (k, origin) in origin.iter_mut().enumerate() {
        let values = points.iter().map(|point| Enclosure::point(coordinate(point, k)));
        let range = values.reduce(|a, b| a.hull(&b)).unwrap_or(Enclosure::point(0));
        *origin = range.midpoint().to_f64();
        if origin.abs() > 1e150 {
            return Err(refusal("its coordinates exceed 1e150, the limit for offsets"));
        }
        let [lo, hi] = (&range - &Enclosure::point(exact(*origin))).to_doubles();
        reach = reach.max(hi).max(-lo);
    }
    if !(1e-150..=1e150).contains(&reach) {
        return Err(refusal("its size must lie between 1e-150 and 1e150 for an offset"));
    }
    Ok((origin, 2f64.powi(reach.log2().ceil() as i32)))
}
