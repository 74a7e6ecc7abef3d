//! The points found so far, so that each is listed once.

use std::collections::BTreeMap;

use rug::Rational;
use serde_json::Value;
use verispline_checker::rules::{Cell, Point};

/// A patch, and one of its planes or all of it.
type Key = (usize, Option<(usize, Rational)>);

#[derive(Default)]
pub(crate) struct Sites {
    pub(crate) entries: Vec<Value>,
    pub(crate) points: BTreeMap<usize, Point>,
    images: Vec<Vec<(usize, Cell)>>,
    by_plane: BTreeMap<Key, Vec<usize>>,
}

fn keys(patch: usize, cell: &Cell) -> impl Iterator<Item = Key> {
    let fixed = (0..cell.sides.len()).filter(|&axis| !cell.is_free(axis));
    fixed.map(move |axis| (patch, Some((axis, cell.middle(axis))))).chain([(patch, None)])
}

impl Sites {
    /// A point whose box passes the test, of those in the cell's plane.
    pub(crate) fn find(
        &self,
        patch: usize,
        cell: &Cell,
        test: impl Fn(&Point, &Cell) -> bool,
    ) -> Option<(usize, &Cell)> {
        let points = self.by_plane.get(&keys(patch, cell).next()?)?.iter().rev();
        let images = points.flat_map(|&point| self.images[point].iter().map(move |image| (point, image)));
        images
            .filter(|(_, image)| image.0 == patch)
            .map(|(point, image)| (point, &image.1))
            .find(|each| test(&self.points[&each.0], each.1))
    }

    /// Adds a point of the cell. One that is known already, by a box too wide for this cell, is replaced.
    pub(crate) fn add(&mut self, cell: &Cell, entry: Value, own: Point, images: Vec<(usize, Cell)>) -> usize {
        let known = self.find(images[0].0, cell, |_, bounds| bounds.meets(&images[0].1));
        let point = known.map_or(self.entries.len(), |(point, _)| point);
        for key in images.iter().flat_map(|(patch, bounds)| keys(*patch, bounds)) {
            self.by_plane.entry(key).or_default().push(point);
        }
        self.entries.resize(self.entries.len().max(point + 1), Value::Null);
        self.images.resize(self.entries.len(), Vec::new());
        (self.entries[point], self.images[point]) = (entry, images);
        self.points.insert(point, own);
        point
    }
}
