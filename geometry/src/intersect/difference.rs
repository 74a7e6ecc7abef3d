//! Splines against splines: `A(u, v) − B(s, t) = 0` on each pair of tiles whose boxes overlap.

use std::sync::Arc;

use verispline_kernel::solver::{AxisImage, Face, Gluing, Maps, Piece, Rounded, System};
use verispline_kernel::{Enclosure, Polynomial};

use super::fit::{Probe, Sample};
use super::pairing::Pairing;
use super::seat::Seat;
use crate::complex::Complex;
use crate::hierarchy::overlapping_pairs;
use crate::net::Net;
use crate::polynomials::embedded;

pub(crate) struct Difference<'a> {
    shapes: [&'a Complex<'a>; 2],
    dimension: usize,
    /// The domain of every patch, once for each thread, so that they do not contend for its count of references.
    units: Vec<Arc<[Enclosure]>>,
}

impl<'a> Difference<'a> {
    pub(crate) fn new(a: &'a Complex<'a>, b: &'a Complex<'a>) -> Self {
        let unit = |_| vec![Enclosure::new(0, 1); a.parameters + b.parameters].into();
        let units = (0..rayon::current_num_threads()).map(unit).collect();
        Difference { shapes: [a, b], dimension: a.dimension().max(b.dimension()).max(2), units }
    }

    pub(crate) fn tiles(&self, patch: usize) -> [usize; 2] {
        [patch / self.shapes[1].tiles.len(), patch % self.shapes[1].tiles.len()]
    }

    pub(crate) fn patch(&self, [a, b]: [usize; 2]) -> usize {
        a * self.shapes[1].tiles.len() + b
    }

    fn sides(&self, patch: usize) -> [[Polynomial; 4]; 2] {
        let (tiles, firsts) = (self.tiles(patch), [0, self.shapes[0].parameters]);
        [0, 1].map(|side| {
            let own = self.shapes[side].polynomials(tiles[side]);
            own.each_ref().map(|each| embedded(each, firsts[side], self.variables()))
        })
    }

    fn nets(&self, patch: usize) -> [&'a Net; 2] {
        let tiles = self.tiles(patch);
        [0, 1].map(|side| &self.shapes[side].tiles[tiles[side]].net)
    }
}

impl System for Difference<'_> {
    fn variables(&self) -> usize {
        self.shapes[0].parameters + self.shapes[1].parameters
    }

    fn patches(&self) -> Vec<usize> {
        let [a, b] = self
            .shapes
            .map(|shape| shape.live_tiles().map(|tile| (tile, shape.tiles[tile].bounds)).collect::<Vec<_>>());
        overlapping_pairs(&a, &b).into_iter().map(|tiles| self.patch(tiles)).collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.units[rayon::current_thread_index().unwrap_or(0) % self.units.len()].clone()
    }

    fn piece(&self, patch: usize) -> Piece {
        let [a, b] = self.sides(patch);
        let equations = (0..self.dimension).map(|k| &(&a[k] * &b[3]) - &(&b[k] * &a[3])).collect();
        Piece { equations, inequalities: Vec::new() }
    }

    fn maps(&self, patch: usize) -> Option<Maps> {
        Some(Maps { sides: self.sides(patch), first: self.shapes[0].parameters })
    }

    fn glue(&self, face: &Face) -> Gluing {
        let (tiles, first) = (self.tiles(face.patch()), self.shapes[0].parameters);
        let (on_a, on_b) = face.walls().split_at(first);
        let (a, b) = (self.shapes[0].glue(tiles[0], on_a), self.shapes[1].glue(tiles[1], on_b));
        let walls = a.walls[..first].iter().chain(&b.walls[..on_b.len()]).copied();
        let mut gluing = Gluing::alone(Face::new(self.patch([a.tile, b.tile]), walls));
        let shifted = b.axes.map(|image| AxisImage { axis: image.axis + first, ..image });
        gluing.axes = a.axes[..first].iter().chain(&shifted[..on_b.len()]).copied().collect();
        gluing.is_shared = a.is_shared || b.is_shared;
        gluing.is_border = a.is_border || b.is_border;
        gluing.is_pole = a.is_pole || b.is_pole;
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }

    fn rounded(&self, patch: usize) -> Option<Rounded> {
        Some(rounded_difference(self.nets(patch), self.shapes.map(|shape| shape.parameters), self.dimension))
    }
}

/// The first `dimension` numerators of the difference of two nets that have `counts` parameters.
pub(crate) fn rounded_difference([a, b]: [&Net; 2], counts: [usize; 2], dimension: usize) -> Rounded {
    let degrees = a.lengths[..counts[0]].iter().chain(&b.lengths[..counts[1]]).map(|length| length - 1).collect();
    let is_separable = !a.is_rational && !b.is_rational;
    let groups = (0..counts[0] + counts[1]).map(|axis| usize::from(is_separable && axis >= counts[0])).collect();
    let mut midpoints = Vec::with_capacity(dimension * (a.points.len() + b.points.len()));
    let mut row = |k: usize| {
        if is_separable {
            // Measured from a point of one tile, the numbers are small, and so are the errors of splitting them.
            let (origin, start) = (a.points[0][k], midpoints.len());
            midpoints.extend(a.points.iter().map(|point| point[k] - origin));
            midpoints.extend(b.points.iter().map(|point| origin - point[k]));
            let size = midpoints[start..].iter().fold(0.0, |size: f64, value| size.max(value.abs()));
            return (a.errors[k].max(b.errors[k]) + f64::EPSILON * size).next_up();
        }
        midpoints.extend(a.points.iter().flat_map(|p| b.points.iter().map(move |q| p[k] * q[3] - q[k] * p[3])));
        // |xy − x̃ỹ| ≤ |x̃|·e(y) + e(x)·(|ỹ| + e(y)), and a product and the difference each round once.
        let error = |x: &Net, y: &Net| {
            let (size, weight) = (x.sizes()[k], y.sizes()[3]);
            size * y.errors[3] + x.errors[k] * (weight + y.errors[3]) + f64::EPSILON * (size * weight)
        };
        (error(a, b) + error(b, a)) * (1.0 + 1e-9) + 1e-290
    };
    let radii = (0..dimension).map(&mut row).collect();
    Rounded { degrees, groups, midpoints, radii }
}

impl Pairing for Difference<'_> {
    fn seats(&self, patch: usize) -> [Option<Seat<'_>>; 2] {
        let (tiles, firsts) = (self.tiles(patch), [0, self.shapes[0].parameters]);
        [0, 1].map(|side| Some(Seat { complex: self.shapes[side], tile: tiles[side], first: firsts[side] }))
    }

    fn probe(&self, patch: usize) -> impl Probe {
        let ([a, b], first, second) = (self.nets(patch), self.shapes[0].parameters, self.shapes[1].parameters);
        move |at: &[f64; 4]| {
            let (p, q) = (a.jet([at[0], at[1]]), b.jet([at[first], at[first + 1]]));
            let mut sample = Sample::at(p.point, [0, 1, 2].map(|k| p.point[k] - q.point[k]));
            sample.motions[..first].copy_from_slice(&p.slopes[..first]);
            sample.slopes = sample.motions;
            (0..second).for_each(|axis| sample.slopes[first + axis] = q.slopes[axis].map(|slope| -slope));
            sample.speeds = sample.slopes.map(|slope| slope[0].abs() + slope[1].abs() + slope[2].abs());
            sample
        }
    }

    fn equations(&self) -> usize {
        3
    }
}
