//! Curves or surfaces as Bézier patches that are glued where they share an end or an edge.
//!
//! Every patch has the unit interval or square as its domain. Knots, seams, poles and the borders between the parts of
//! a model are all told from the exact geometry, in `gluing`.

mod conform;
mod gluing;

use std::sync::OnceLock;

use verispline_backends::Ball;
use verispline_kernel::solver::{Face, Gluing};
use verispline_kernel::spline::{Bernstein, Nurbs, Patch};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use crate::net::{Bounds, Net};
pub(crate) use conform::conformed;
pub(crate) use gluing::Glued;

pub(crate) const SIDES: [Side; 2] = [Side::Lower, Side::Upper];

/// One spline of a complex.
pub(crate) struct Part<'a> {
    pub(crate) spline: &'a Nurbs<Rational>,
    /// Its place in the shape's list of parts.
    pub(crate) index: usize,
    /// The breakpoints of each parameter; `0, 1` for the one that a curve lacks.
    breaks: [Vec<Rational>; 2],
    first_patch: usize,
}

impl Part<'_> {
    fn counts(&self) -> [usize; 2] {
        self.breaks.each_ref().map(|breaks| breaks.len() - 1)
    }
}

/// One Bézier patch.
pub(crate) struct Tile {
    part: usize,
    /// Its index along each parameter of the part.
    place: [usize; 2],
    pub(crate) net: Net,
    pub(crate) bounds: Bounds,
    patch: OnceLock<Patch<Rational>>,
    polynomials: OnceLock<[Polynomial; 4]>,
}

pub(crate) struct Complex<'a> {
    /// 1 or 2.
    pub(crate) parameters: usize,
    parts: Vec<Part<'a>>,
    pub(crate) tiles: Vec<Tile>,
    gluing: gluing::Tables,
}

impl<'a> Complex<'a> {
    /// The splines, each with its index, have the given number of parameters and at most three coordinates.
    ///
    /// Fails with the index of one that collapses in a way that has no topology, and the cause.
    pub(crate) fn new(parameters: usize, splines: &[(usize, &'a Nurbs<Rational>)]) -> Result<Self, (usize, String)> {
        let (mut parts, mut tiles) = (Vec::new(), Vec::new());
        for &(index, spline) in splines {
            let breaks =
                |axis: usize| spline.knots().get(axis).map_or(vec![0.into(), 1.into()], |knots| knots.breakpoints());
            let part = Part { spline, index, breaks: [breaks(0), breaks(1)], first_patch: tiles.len() };
            let columns = part.counts()[1];
            for (number, patch) in spline.convert::<Ball>(&()).pieces().iter().enumerate() {
                let (net, place) = (Net::new(patch), [number / columns, number % columns]);
                tiles.push(Tile {
                    part: parts.len(),
                    place,
                    bounds: net.bounds(),
                    net,
                    patch: OnceLock::new(),
                    polynomials: OnceLock::new(),
                });
            }
            parts.push(part);
        }
        let mut complex = Complex { parameters, parts, tiles, gluing: gluing::Tables::default() };
        complex.gluing = gluing::Tables::of(&complex)?;
        Ok(complex)
    }

    /// Widens the nets and boxes to hold the tiles of all splines whose control points move by at most `radius` in each
    /// coordinate. A tile's homogeneous points then move by at most that times their weights.
    pub(crate) fn blur(&mut self, radius: f64) {
        for tile in &mut self.tiles {
            let shift = (radius * (tile.net.sizes()[3] + tile.net.errors[3]).next_up()).next_up();
            for error in &mut tile.net.errors[..self.parts[tile.part].spline.dimension()] {
                *error = (*error + shift).next_up();
            }
            tile.bounds = tile.net.bounds();
        }
    }

    pub(crate) fn part(&self, tile: usize) -> &Part<'a> {
        &self.parts[self.tiles[tile].part]
    }

    /// What a face is glued to, in a system whose patches are the tiles.
    pub(crate) fn gluing(&self, face: &Face) -> Gluing {
        let glued = self.glue(face.patch(), face.walls());
        let mut gluing = Gluing::alone(Face::new(glued.tile, glued.walls[..self.parameters].iter().copied()));
        gluing.axes = glued.axes[..self.parameters].into();
        (gluing.is_shared, gluing.is_border, gluing.is_pole) = (glued.is_shared, glued.is_border, glued.is_pole);
        gluing
    }

    /// The most coordinates that a part has.
    pub(crate) fn dimension(&self) -> usize {
        self.parts.iter().map(|part| part.spline.dimension()).max().unwrap_or(0)
    }

    /// An estimate of how far a tile's point moves, at most, for a unit of its parameters.
    pub(crate) fn speed(&self) -> f64 {
        let extent = |tile: &Tile| tile.bounds.iter().map(|[lo, hi]| hi - lo).fold(0.0, f64::max);
        self.tiles.iter().map(extent).fold(0.0, f64::max)
    }

    /// About how many bits the longest coefficient has before its point, even past the range of doubles.
    pub(crate) fn whole_bits(&self) -> u32 {
        let values = self.parts.iter().flat_map(|part| part.spline.components()).flat_map(|each| each.coefficients());
        values
            .map(|value| value.numer().significant_bits().saturating_sub(value.denom().significant_bits()))
            .fold(0, u32::max)
    }

    /// The largest finite coordinate in a tile's box.
    pub(crate) fn size(&self, tile: usize) -> f64 {
        self.tiles[tile]
            .bounds
            .as_flattened()
            .iter()
            .filter(|end| end.is_finite())
            .fold(0.0, |size, end| end.abs().max(size))
    }

    pub(crate) fn patch(&self, tile: usize) -> &Patch<Rational> {
        let Part { spline, first_patch, .. } = self.part(tile);
        self.tiles[tile]
            .patch
            .get_or_init(|| spline.piece(tile - first_patch).expect("each tile is a piece of its part"))
    }

    /// The tile as `(x·w, y·w, z·w, w)`, with `w` positive on it.
    pub(crate) fn polynomials(&self, tile: usize) -> &[Polynomial; 4] {
        self.tiles[tile].polynomials.get_or_init(|| {
            let Part { spline, first_patch, .. } = self.part(tile);
            let mut all = spline.polynomials(tile - first_patch).expect("each tile is a piece of its part").into_iter();
            let [x, y, z] = [0, 1, 2].map(|k| (k < spline.dimension()).then(|| all.next()).flatten());
            let [x, y, z] = [x, y, z].map(|each| each.unwrap_or_else(|| Polynomial::zero(self.parameters)));
            [x, y, z, all.next().unwrap_or_else(|| Polynomial::constant(self.parameters, 1))]
        })
    }

    /// An exact box around the part of a tile over a box. It shrinks with that box, down to a point.
    pub(crate) fn enclose(&self, tile: usize, sides: &[Enclosure]) -> [Enclosure; 3] {
        let patch = self.patch(tile);
        let over =
            |piece: &Bernstein<Rational>| piece.restrict(sides).expect("the box is in the tile").into_coefficients();
        let weights = patch.weight.as_ref().map(over);
        [0, 1, 2].map(|k| {
            let mut values = patch.components.get(k).map(over).unwrap_or_default();
            values.iter_mut().zip(weights.iter().flatten()).for_each(|(value, weight)| *value /= weight);
            values.into_iter().map(Enclosure::point).reduce(|a, b| a.hull(&b)).unwrap_or(Enclosure::point(0))
        })
    }

    /// The range of one of the part's own parameters on a tile.
    pub(crate) fn range(&self, tile: usize, axis: usize) -> [&Rational; 2] {
        let (breaks, place) = (&self.part(tile).breaks[axis], self.tiles[tile].place[axis]);
        [&breaks[place], &breaks[place + 1]]
    }

    /// A box of a tile in the part's own parameters.
    pub(crate) fn in_part(&self, tile: usize, sides: &[Enclosure]) -> Vec<Enclosure> {
        let side = |(axis, side): (usize, &Enclosure)| {
            let [lo, hi] = self.range(tile, axis);
            &(side * &Enclosure::point(hi - lo)) + &Enclosure::point(lo)
        };
        sides.iter().enumerate().map(side).collect()
    }
}

/// The wall of a tile in which a side of a box lies.
pub(crate) fn wall_at(side: &Enclosure) -> Option<Side> {
    SIDES.into_iter().find(|&end| side.is_point() && *side.lo() == end as i32)
}
