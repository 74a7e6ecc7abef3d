//! A shape to which distances are measured.

use std::rc::Rc;

use verispline_kernel::Rational;

use super::descent;
use super::effort::Effort;
use super::field::Field;
use super::nearest::{Nearest, Side, nearest};
use super::prover::Foot;
use super::site::Site;
use super::tile::Tile;
use super::tree::Tree;
use super::whole;

/// The most feet that one bound uses.
const FEET: usize = 8;
/// The most hints that a tile keeps.
const HINTS: usize = 3;

/// It has a tile or a field.
pub(super) struct Target {
    pub(super) tree: Option<Tree>,
    pub(super) fields: Vec<Rc<Field>>,
    estimators: Vec<Estimator>,
}

type Estimator = Box<dyn Fn(&[f64]) -> f64>;

impl Target {
    pub(super) fn new(mut tiles: Vec<Rc<Tile>>, fields: Vec<Rc<Field>>) -> Target {
        let estimators = fields.iter().map(|field| Box::new(field.estimator()) as Estimator).collect();
        Target { tree: Tree::new(&mut tiles), fields, estimators }
    }

    /// The same set, with a primitive for each part that is a whole sphere or torus.
    pub(super) fn simplified(tiles: &[Rc<Tile>], fields: Vec<Rc<Field>>) -> Target {
        let (wholes, rest) = whole::simplified(tiles);
        Target::new(rest, [fields, wholes].concat())
    }

    /// Guesses at the locally nearest points that are at most `spare` farther than the nearest, the nearest first.
    pub(super) fn feet(&self, from: &[f64], spare: f64) -> Vec<(Foot, f64)> {
        let fields = self.fields.iter().zip(&self.estimators);
        let mut feet: Vec<_> = fields.map(|(field, estimator)| (Foot::Field(field.clone()), estimator(from))).collect();
        let mut within = feet.iter().map(|foot| foot.1 + spare).fold(f64::INFINITY, f64::min);
        if let Some(tree) = &self.tree {
            tree.near(&from.iter().map(|&x| [x; 2]).collect::<Vec<_>>(), &mut within, &mut |tile, within| {
                for (at, distance) in descent::feet(tile, from) {
                    *within = within.min(distance + spare);
                    feet.push((Foot::Tile(tile.clone(), at), distance));
                }
            });
        }
        feet.retain(|foot| foot.1 <= within);
        feet.sort_by(|a, b| a.1.total_cmp(&b.1));
        feet.truncate(FEET);
        feet
    }

    /// An estimate of the distance from a point.
    pub(super) fn estimate(&self, from: &[f64]) -> f64 {
        self.feet(from, 0.0).first().map_or(f64::INFINITY, |foot| foot.1)
    }

    /// The proved distance from a site on a tile. Later guesses learn of a foot that they would miss.
    pub(super) fn distance(&self, site: &Site, tolerance: &Rational, effort: &Effort) -> Nearest {
        let point = Tree::Leaf(Rc::new(Tile::point(site.label, &site.point())));
        let sides = self.tree.iter().cloned().map(Side::Group).chain(self.fields.iter().cloned().map(Side::Field));
        let mut found = nearest(&sides.map(|side| (point.clone(), side)).collect::<Vec<_>>(), tolerance, effort);
        found.sites[0] = site.clone();
        if let Some((tile, at)) = &found.sites[1].on
            && *found.value.hi() < self.estimate(&site.estimate()) - 1e-14
        {
            let mut hints = tile.hints.borrow_mut();
            hints.insert(0, at.iter().map(Rational::to_f64).collect());
            hints.truncate(HINTS);
        }
        found
    }
}
