//! From a spline to a sheet: its tiles, and how they join.

use std::array::from_fn;

use verispline_kernel::spline::{Bernstein, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::dense::on_wall;
use super::sheet::{Joint, Sheet, exact};
use super::tile::Tile;
use crate::{ProblemError, Shape};

const MAX_DEGREE: usize = 24;

pub(super) type Matrix = [[Rational; 3]; 3];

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
            Some(piece) => crate::polynomials::embedded(&piece.to_polynomial(&square).expect("the box fits"), 0, 2),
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
        let tiles = pieces.iter().map(tile).collect();
        let mut sheet =
            Sheet::of_tiles(parameters, [0, 1].map(count), tiles, spline.weight().is_some(), (origin, unit));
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
            // A profile from pole to pole is closed by its mirror image, and then needs four strips too.
            let is_pole = |sheet: &Sheet, axis: usize, end: i32| {
                sheet.tiles[0].slope(1 - axis).iter().all(|each| on_wall(each, axis, end).is_zero())
            };
            for axis in 0..2 {
                if sheet.joints[axis].len() == 1 && is_pole(&sheet, axis, -1) && is_pole(&sheet, axis, 1) {
                    sheet.halve(axis);
                }
            }
            (0..2).for_each(|axis| sheet.join_strips(axis, closed[axis]));
            sheet.tiles.iter_mut().for_each(Tile::mend_normal);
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

    pub(super) fn along(&self, axis: usize, strip: usize, across: usize) -> &Tile {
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

    pub(super) fn join_curve(&mut self, is_closed: bool, is_positive: bool) -> Result<(), ProblemError> {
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
