//! Splines as tiles, with the walls and corners that are one and the same.
//!
//! Neighbours in a spline are glued unless it may jump. The other walls are loose, and two of them are glued when they
//! are the same rational curve with the same parameter, either way round. So are equal corners between loose walls.

use std::collections::BTreeMap;

use rug::Rational;
use serde_json::Value;

use crate::cell::{Interval, boxes_meet};
use crate::json::{each, only};
use crate::polynomial::Polynomial;
use crate::tile::{Tile, stands_still};
use crate::{Checked, require};

/// A tile, the axis that is fixed, and its value.
pub type Wall = (usize, usize, usize);

/// A tile, and a box in its parameters.
pub type Place = (usize, Vec<Interval>);

pub struct Complex {
    pub tiles: Vec<Tile>,
    pub parameters: usize,
    is_model: bool,
    /// The other walls that each is glued to, and whether they run the other way.
    glued: BTreeMap<Wall, Vec<(Wall, bool)>>,
    /// The corners between loose walls, by their position.
    corners: BTreeMap<Vec<Polynomial>, Vec<Place>>,
}

fn fixed(end: usize) -> Interval {
    [end.into(), end.into()]
}

/// Whether a weighted curve, its ends aside, is proved to miss the point of `other` at the parameter `half / 2`.
fn misses(curve: &[Polynomial], other: &[Polynomial], half: u8) -> bool {
    let (at, weight) = ([Polynomial::constant((half, 2u8))], curve.len() - 1);
    let point: Vec<Polynomial> = other.iter().map(|each| each.compose(&at)).collect();
    let gaps = (0..weight).map(|k| &(&curve[k] * &point[weight]) - &(&point[k] * &curve[weight]));
    Polynomial::sum(gaps.flat_map(|gap| (&gap * &gap).0)).is_positive_within()
}

impl Complex {
    pub fn read(shape: &Value) -> Checked<Complex> {
        let tiles: Vec<Tile> = if shape["type"] == "model" {
            only(shape, &["type", "name", "comment", "shapes"])?;
            let part = |part: &Value| {
                require(part["type"] == "spline", "only models of splines are covered").and_then(|()| Tile::all(part))
            };
            each(&shape["shapes"], part)?.into_iter().flatten().collect()
        } else {
            Tile::all(shape)?
        };
        let kind = |tile: &Tile| (tile.continues.len(), tile.bounds.len());
        let first = tiles.first().map(kind).ok_or("the model is empty")?;
        require(tiles.iter().all(|tile| kind(tile) == first), "a model that mixes kinds of splines is not covered")?;
        let moves = |tile: &Tile| (0..first.0).all(|axis| !stands_still(&tile.map, axis));
        require(tiles.iter().all(moves), "a spline with a piece that does not move is not covered")?;
        let mut complex = Complex {
            tiles,
            parameters: first.0,
            is_model: shape["type"] == "model",
            glued: BTreeMap::new(),
            corners: BTreeMap::new(),
        };
        complex.glue();
        Ok(complex)
    }

    fn join(&mut self, a: Wall, b: Wall, reversed: bool) {
        self.glued.entry(a).or_default().push((b, reversed));
        self.glued.entry(b).or_default().push((a, reversed));
    }

    fn curve(&self, (tile, axis, end): Wall, reversed: bool) -> Vec<Polynomial> {
        let run = if reversed { [1, -1] } else { [0, 1] };
        let mut values = [Polynomial::constant(end), Polynomial::univariate(0, &run.map(Rational::from))];
        values.swap(0, axis);
        self.tiles[tile].restricted(&values)
    }

    fn glue(&mut self) {
        let axes = 0..self.parameters;
        let pairs: Vec<_> = (0..self.tiles.len()).flat_map(|tile| axes.clone().map(move |axis| (tile, axis))).collect();
        for &(tile, axis) in &pairs {
            if let Some(back) = self.tiles[tile].continues[axis] {
                self.join((tile - back, axis, 1), (tile, axis, 0), false);
            }
        }
        let walls = pairs.iter().flat_map(|&(tile, axis)| [(tile, axis, 0), (tile, axis, 1)]);
        let loose: Vec<Wall> = walls.filter(|wall| !self.glued.contains_key(wall)).collect();
        for &(tile, _, u) in loose.iter().filter(|wall| wall.1 == 0) {
            for v in (0..2).filter(|&v| loose.binary_search(&(tile, 1, v)).is_ok()) {
                let position = self.tiles[tile].restricted(&[u, v].map(Polynomial::constant));
                self.corners.entry(position).or_default().push((tile, vec![fixed(u), fixed(v)]));
            }
        }
        let mut first_with = BTreeMap::new();
        for wall in loose {
            match [false, true].into_iter().find_map(|flip| Some((*first_with.get(&self.curve(wall, flip))?, flip))) {
                Some((first, reversed)) => self.join(wall, first, reversed),
                None => drop(first_with.insert(self.curve(wall, false), wall)),
            }
        }
    }

    /// A pole is one point but a whole wall of parameters, so no step may put a solution there.
    fn refuse_pole(&self, wall: Wall) -> Checked {
        let is_pole = self.parameters == 2 && stands_still(&self.curve(wall, false), 0);
        require(!is_pole, "the set passes through a pole, which is not covered")
    }

    /// Whether no earlier wall is glued to this one. Of walls that are one, that holds for the first alone.
    pub fn owns(&self, wall: Wall) -> Checked<bool> {
        self.refuse_pole(wall)?;
        require(!self.is_model || self.glued.contains_key(&wall), "a curve along a model's border is not covered")?;
        require(self.is_alone(wall), "borders that meet there without being glued are not covered")?;
        Ok(self.glued.get(&wall).into_iter().flatten().all(|(other, _)| wall < *other))
    }

    /// Whether a wall is glued, or shares no stretch with another unglued wall, where a curve would be counted twice.
    ///
    /// Of two arcs that share a stretch, one has an end or its middle strictly within the other.
    fn is_alone(&self, wall: Wall) -> bool {
        if self.parameters != 2 || self.glued.contains_key(&wall) {
            return true;
        }
        let near =
            (0..self.tiles.len()).filter(|&tile| boxes_meet(&self.tiles[tile].bounds, &self.tiles[wall.0].bounds));
        let walls = near.flat_map(|tile| [(tile, 0, 0), (tile, 0, 1), (tile, 1, 0), (tile, 1, 1)]);
        let loose = walls.filter(|other| *other != wall && !self.glued.contains_key(other));
        let own = self.curve(wall, false);
        let mut curves = loose.map(|other| self.curve(other, false)).filter(|curve| !stands_still(curve, 0));
        curves.all(|other| (0..3).all(|half| misses(&own, &other, half) && misses(&other, &own, half)))
    }

    /// For a place on a surface's wall that is glued to nothing, a box around it in space.
    pub fn on_border(&self, tile: usize, sides: &[Interval]) -> Checked<Option<Vec<Interval>>> {
        let mut walls = (0..2).flat_map(|axis| [(tile, axis, 0), (tile, axis, 1)]).filter(|_| self.parameters == 2);
        let Some(wall) = walls.find(|wall| sides[wall.1] == fixed(wall.2) && !self.glued.contains_key(wall)) else {
            return Ok(None);
        };
        let mut ranges: Vec<Interval> =
            self.curve(wall, false).iter().map(|each| each.range(&sides[1 - wall.1])).collect();
        let [light, heavy] = ranges.pop().filter(|weight| weight[0] > 0).ok_or("its box is too wide")?;
        let divide =
            |[lo, hi]: Interval| [(lo.clone() / &light).min(lo / &heavy), (hi.clone() / &light).max(hi / &heavy)];
        Ok(Some(ranges.into_iter().map(divide).collect()))
    }

    /// All the places of one point. Each side must be a single value, or lie strictly between 0 and 1.
    pub fn places(&self, start: Place) -> Checked<Vec<Place>> {
        let (mut places, mut done) = (vec![start], 0);
        while let Some(place) = places.get(done).cloned() {
            let mut found: Vec<Place> =
                self.corners.values().find(|same| same.contains(&place)).cloned().unwrap_or_default();
            let (tile, sides) = place;
            for (axis, end) in (0..self.parameters).flat_map(|axis| [(axis, 0), (axis, 1)]) {
                if sides[axis] != fixed(end) {
                    continue;
                }
                self.refuse_pole((tile, axis, end))?;
                for &((tile, to, end), reversed) in self.glued.get(&(tile, axis, end)).into_iter().flatten() {
                    let mut image = vec![fixed(end)];
                    if let Some([lo, hi]) = sides.get(1 - axis).cloned() {
                        image.insert(1 - to, if reversed { [1 - hi, 1 - lo] } else { [lo, hi] });
                    }
                    found.push((tile, image));
                }
            }
            for place in found {
                if !places.contains(&place) {
                    places.push(place);
                }
            }
            done += 1;
        }
        Ok(places)
    }
}
