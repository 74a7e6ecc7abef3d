//! The network while it is being found, with the place of each node in the frame and the means to narrow it.

use std::collections::BTreeMap;

use verispline_kernel::solver::Undecided;
use verispline_kernel::{Enclosure, Meter, Reason, Sign};

use super::arc::Rect;
use super::curve::Vector;
use super::network::{Link, Network, Node};
use super::scene::{Scene, is_exact};
use super::{contact, exact};
use crate::boxes::meet;

/// How to narrow the box of an end or junction.
pub(super) enum Rough {
    /// On a wall along this axis, where the sign goes from one value to the other.
    Change(usize, [Sign; 2]),
    /// The only common point of the curves in this cell.
    Crossing(Rect),
    /// There is no way.
    Fixed,
}

pub(super) struct Sketch<'a> {
    scene: &'a Scene<'a>,
    network: Network,
    /// The box of each node, in the frame.
    pub(super) places: Vec<Rect>,
    /// The nodes that may be too wide.
    pub(super) rough: BTreeMap<usize, Rough>,
    /// The nodes at rational points: hinges, corners of the box, and so on.
    points: BTreeMap<Vector, usize>,
    /// Pairs of nodes in one component, which links need not show if the bisector holds an area.
    ties: Vec<[usize; 2]>,
    /// Whether the bisector is proved to hold an area within the box.
    pub(super) has_area: bool,
}

impl<'a> Sketch<'a> {
    pub(super) fn new(scene: &'a Scene<'a>) -> Self {
        let (network, rough, points) = Default::default();
        Sketch { scene, network, places: Vec::new(), rough, points, ties: Vec::new(), has_area: false }
    }

    pub(super) fn node(&mut self, place: Rect) -> usize {
        self.network.nodes.push(Node { bounds: self.scene.outward(place), estimate: self.scene.frame.estimate(place) });
        self.places.push(place);
        self.places.len() - 1
    }

    pub(super) fn node_in(&mut self, bounds: Vec<Enclosure>) -> usize {
        let node = self.node(self.scene.frame.rect(&bounds));
        self.confine(node, bounds);
        node
    }

    /// The one node at a point.
    pub(super) fn node_at(&mut self, point: &Vector) -> usize {
        if !self.points.contains_key(point) {
            let node = self.node_in(point.iter().map(Enclosure::point).collect());
            self.points.insert(point.clone(), node);
        }
        self.points[point]
    }

    pub(super) fn is_at(&self, node: usize, point: &Vector) -> bool {
        self.points.get(point) == Some(&node)
    }

    /// Gives a node a better box.
    pub(super) fn confine(&mut self, node: usize, bounds: Vec<Enclosure>) {
        self.network.nodes[node].bounds = bounds;
    }

    pub(super) fn link(&mut self, ends: [usize; 2], rect: Rect) {
        self.network.links.push(Link { ends, enclosure: self.scene.outward(rect), inner: Vec::new() });
    }

    /// Records that the nodes are in one component.
    pub(super) fn tie(&mut self, nodes: &[usize]) {
        self.ties.extend(nodes.windows(2).map(|pair| [pair[0], pair[1]]));
    }

    pub(super) fn leave_undecided(&mut self, bounds: Vec<Enclosure>, reason: Reason) {
        self.network.undecided.push(Undecided::new(0, bounds, reason));
    }

    pub(super) fn finish(mut self, cells: u64) -> Network {
        if self.has_area {
            self.network.sheets = self.places.first().map(|_| [0, 0]).into_iter().chain(self.ties).collect();
        } else if self.scene.settings.backend.is_rigorous() {
            let mut degrees = vec![0; self.places.len()];
            self.network.links.iter().flat_map(|link| link.ends).for_each(|node| degrees[node] += 1);
            for (node, rough) in std::mem::take(&mut self.rough).into_iter().filter(|(node, _)| degrees[*node] != 2) {
                match self.narrowed(node, &rough) {
                    Ok(bounds) => self.confine(node, bounds),
                    Err(reason) => self.leave_undecided(self.network.nodes[node].bounds.clone(), reason),
                }
            }
        }
        Network { cells, ..self.network }
    }

    /// The box of a node within the tolerance, by exact algebra if doubles did not bring it there.
    fn narrowed(&self, node: usize, rough: &Rough) -> Result<Vec<Enclosure>, Reason> {
        let (scene, bounds) = (self.scene, &self.network.nodes[node].bounds);
        if scene.is_narrow(bounds) {
            return Ok(bounds.clone());
        } else if !is_exact(scene.settings) {
            return Err(Reason::Precision);
        }
        let feet = scene.whole.narrowed(self.places[node]);
        let meter = Meter::new(&scene.settings.limits, scene.settings.limits.work.unwrap_or(super::WORK));
        match *rough {
            Rough::Change(axis, signs) => {
                exact::change(scene.curves, &feet, bounds.clone(), (axis, signs), |own| scene.is_narrow(own), &meter)
            }
            Rough::Crossing(cell) => {
                let cell = [0, 1].map(|axis| scene.frame.side(cell, axis));
                let is_fit = |found: &[Enclosure]| {
                    let is_inside =
                        cell.iter().zip(found).all(|(side, own)| side.iter().any(|side| side.encloses(own)));
                    let is_elsewhere = !meet(bounds, found);
                    (is_elsewhere || (is_inside && scene.is_narrow(found))).then_some(!is_elsewhere)
                };
                contact::crossing(scene.curves, &feet, is_fit, &meter)
            }
            Rough::Fixed => Err(Reason::Precision),
        }
    }
}
