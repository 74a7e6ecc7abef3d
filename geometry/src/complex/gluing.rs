//! Which ends, edges and corners of a complex's tiles are one and the same.
//!
//! Neighbours in a spline are glued unless it jumps. Two other edges are glued when they are the same rational curve
//! with the same parameter, either way round; and corners of parts and poles when they are the same point. Doubles only
//! rule out pairs that cannot be equal.

use std::collections::HashMap;

use verispline_kernel::solver::{AxisImage, Partition};
use verispline_kernel::{Polynomial, Rational, Side};

use super::{Complex, SIDES};
use crate::net::{Bounds, overlap};

/// An edge of a tile, or an end of a curve's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Wall {
    tile: usize,
    axis: usize,
    side: Side,
}

impl Wall {
    fn number(self) -> usize {
        4 * self.tile + 2 * self.axis + self.side as usize
    }

    /// Its two corners, in the order of its parameter.
    fn corners(self) -> [[Side; 2]; 2] {
        SIDES.map(|end| if self.axis == 0 { [self.side, end] } else { [end, self.side] })
    }

    fn corner_numbers(self) -> [usize; 2] {
        self.corners().map(|ends| corner_number(self.tile, ends))
    }
}

fn corner_number(tile: usize, [u, v]: [Side; 2]) -> usize {
    4 * tile + 2 * u as usize + v as usize
}

fn corner_ends(number: usize) -> [Side; 2] {
    [SIDES[number / 2 % 2], SIDES[number % 2]]
}

#[derive(Clone, Copy, Debug, Default)]
struct Traits {
    is_shared: bool,
    is_border: bool,
    is_pole: bool,
}

/// A face of a tile as the whole complex has it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glued {
    pub(crate) tile: usize,
    pub(crate) walls: [Option<Side>; 2],
    pub(crate) axes: [AxisImage; 2],
    pub(crate) is_shared: bool,
    pub(crate) is_border: bool,
    pub(crate) is_pole: bool,
}

#[derive(Default)]
pub(super) struct Tables {
    /// False for a tile in a strip of no width, all of whose points lie on its neighbours.
    live: Vec<bool>,
    /// By the number of a wall: the one that stands for it, and whether that runs the other way.
    walls: Vec<(Wall, bool, Traits)>,
    /// By the number of a corner: that of the one that stands for it.
    corners: Vec<(usize, Traits)>,
}

impl Complex<'_> {
    /// The tiles that are not mere repeats of their neighbours' walls.
    pub(crate) fn live_tiles(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.tiles.len()).filter(|&tile| self.gluing.live[tile])
    }

    /// What the face of a live tile in the given walls, one entry for each parameter, is glued to.
    pub(crate) fn glue(&self, tile: usize, walls: &[Option<Side>]) -> Glued {
        let straight = [0, 1].map(|axis| AxisImage { axis, reversed: false });
        let (tile, walls, axes, traits) = match [walls[0], walls.get(1).copied().flatten()] {
            [None, None] => (tile, [None, None], straight, Traits::default()),
            [Some(u), Some(v)] => {
                let (corner, traits) = self.gluing.corners[corner_number(tile, [u, v])];
                (corner / 4, corner_ends(corner).map(Some), straight, traits)
            }
            [Some(side), None] | [None, Some(side)] => {
                let axis = usize::from(walls[0].is_none());
                let (to, reversed, traits) = self.gluing.walls[Wall { tile, axis, side }.number()];
                let (mut walls, mut axes) = ([None, None], straight);
                walls[to.axis] = Some(to.side);
                axes[axis].axis = to.axis;
                axes[1 - axis] = AxisImage { axis: 1 - to.axis, reversed };
                (to.tile, walls, axes, traits)
            }
        };
        let Traits { is_shared, is_border, is_pole } = traits;
        Glued { tile, walls, axes, is_shared, is_border, is_pole }
    }

    fn corner_bounds(&self, corner: usize) -> Bounds {
        self.tiles[corner / 4].net.corner(corner_ends(corner))
    }

    fn may_be_closed(&self, wall: Wall) -> bool {
        let [from, to] = wall.corner_numbers().map(|corner| self.corner_bounds(corner));
        overlap(&from, &to)
    }

    /// The wall as a curve in one variable, scaled so that equal curves with equal parameters compare equal.
    fn curve(&self, wall: Wall, reversed: bool) -> [Polynomial; 4] {
        let (t, one) = (Polynomial::variable(1, 0), Polynomial::constant(1, 1));
        let mut values = [Polynomial::constant(1, wall.side as i32), if reversed { &one - &t } else { t }];
        values.swap(0, wall.axis);
        let curve = self.polynomials(wall.tile).each_ref().map(|each| each.compose(1, &values[..self.parameters]));
        let scale = curve[3].evaluate(&[Rational::new()]).recip();
        curve.map(|each| each.scaled(&scale))
    }

    fn is_pole(&self, wall: Wall) -> bool {
        self.parameters == 2 && self.may_be_closed(wall) && is_constant(&self.curve(wall, false), 0)
    }

    fn is_flat_along(&self, tile: usize, axis: usize) -> bool {
        SIDES.into_iter().all(|side| self.may_be_closed(Wall { tile, axis: 1 - axis, side }))
            && is_constant(self.polynomials(tile), axis)
    }
}

fn is_constant(map: &[Polynomial; 4], variable: usize) -> bool {
    let slope = map[3].derivative(variable);
    map[..3].iter().all(|numerator| &numerator.derivative(variable) * &map[3] == numerator * &slope)
}

impl Tables {
    pub(super) fn of(complex: &Complex) -> Result<Tables, (usize, String)> {
        let count = complex.tiles.len();
        let alone = |number: usize| {
            (Wall { tile: number / 4, axis: number / 2 % 2, side: SIDES[number % 2] }, false, Traits::default())
        };
        let tables =
            Tables { live: vec![true; count], walls: (0..4 * count).map(alone).collect(), corners: Vec::new() };
        let mut builder = Builder { complex, tables, corners: Partition::new(4 * count), loose: Vec::new() };
        for part in 0..complex.parts.len() {
            builder.join_neighbours(part).map_err(|cause| (complex.parts[part].index, cause))?;
        }
        builder.join_equal_walls();
        builder.join_equal_corners();
        Ok(builder.finish())
    }
}

struct Builder<'a> {
    complex: &'a Complex<'a>,
    tables: Tables,
    corners: Partition,
    /// The walls that have no neighbour in their own spline, and are no poles.
    loose: Vec<Wall>,
}

impl Builder<'_> {
    fn join(&mut self, wall: Wall, to: Wall, reversed: bool) {
        let traits = Traits { is_shared: true, ..self.tables.walls[to.number()].2 };
        self.tables.walls[to.number()].2 = traits;
        self.tables.walls[wall.number()] = (to, reversed, traits);
        let (own, other) = (wall.corner_numbers(), to.corner_numbers());
        (0..2).for_each(|end| self.corners.join(own[end], other[end ^ usize::from(reversed)]));
    }

    fn join_neighbours(&mut self, part: usize) -> Result<(), String> {
        let (complex, part) = (self.complex, &self.complex.parts[part]);
        let (counts, jumps) = (part.counts(), part.spline.jumps());
        let tile_at = |axis: usize, along: usize, across: usize| {
            part.first_patch + if axis == 0 { along * counts[1] + across } else { across * counts[1] + along }
        };
        let mut strips = [vec![0], vec![0]];
        for (axis, strips) in strips.iter_mut().enumerate().take(complex.parameters) {
            let is_flat =
                |along: &usize| (0..counts[1 - axis]).all(|k| complex.is_flat_along(tile_at(axis, *along, k), axis));
            *strips = (0..counts[axis]).filter(|along| !is_flat(along)).collect();
            if strips.is_empty() || (strips.len() < counts[axis] && !jumps.is_empty()) {
                return Err(format!(
                    "a part of it does not move with parameter {axis}; give that part as a curve or a point"
                ));
            }
        }
        self.tables.live[part.first_patch..][..counts[0] * counts[1]].fill(false);
        for axis in 0..complex.parameters {
            for (&across, (rank, &along)) in
                strips[1 - axis].iter().flat_map(|k| strips[axis].iter().enumerate().map(move |each| (k, each)))
            {
                let tile = tile_at(axis, along, across);
                if complex.is_flat_along(tile, axis) {
                    return Err(format!("one of its patches does not move with parameter {axis}, and so has no area"));
                }
                self.tables.live[tile] = true;
                let [lower, upper] = SIDES.map(|side| Wall { tile, axis, side });
                for wall in [lower, upper].into_iter().filter(|&wall| complex.is_pole(wall)) {
                    self.tables.walls[wall.number()].2.is_pole = true;
                    self.corners.join(wall.corner_numbers()[0], wall.corner_numbers()[1]);
                }
                let jumps_at =
                    |along: usize| jumps.iter().any(|jump| jump.axis == axis && jump.at == part.breaks[axis][along]);
                let before = rank.checked_sub(1).filter(|_| !jumps_at(along)).map(|rank| strips[axis][rank]);
                match before {
                    Some(before) => self.join(Wall { tile: tile_at(axis, before, across), ..upper }, lower, false),
                    None => self.loose.push(lower),
                }
                self.loose.extend(strips[axis].get(rank + 1).is_none_or(|&next| jumps_at(next)).then_some(upper));
            }
        }
        Ok(())
    }

    fn join_equal_walls(&mut self) {
        let complex = self.complex;
        self.loose.retain(|wall| !self.tables.walls[wall.number()].2.is_pole);
        let ends: Vec<[Bounds; 2]> =
            self.loose.iter().map(|wall| wall.corner_numbers().map(|corner| complex.corner_bounds(corner))).collect();
        let may_be_equal =
            |a: usize, b: usize| (0..2).any(|flip| (0..2).all(|end| overlap(&ends[a][end], &ends[b][end ^ flip])));
        let keys =
            ends.iter().map(|[from, to]| std::array::from_fn(|k| [from[k][0].min(to[k][0]), from[k][1].min(to[k][1])]));
        let mut first_with_curve: HashMap<[Polynomial; 4], Wall> = HashMap::new();
        for index in with_partners(&keys.collect::<Vec<Bounds>>(), may_be_equal) {
            let wall = self.loose[index];
            let found = [false, true]
                .into_iter()
                .find_map(|flip| Some((*first_with_curve.get(&complex.curve(wall, flip))?, flip)));
            match found {
                Some((first, reversed)) => self.join(wall, first, reversed),
                None => drop(first_with_curve.insert(complex.curve(wall, false), wall)),
            }
        }
    }

    fn join_equal_corners(&mut self) {
        let complex = self.complex;
        if complex.parameters == 1 {
            return;
        }
        let mut meeting = vec![0u8; self.tables.walls.len()];
        self.loose.iter().flat_map(|wall| wall.corner_numbers()).for_each(|corner| meeting[corner] += 1);
        let poles = (0..meeting.len()).filter(|&wall| self.tables.walls[wall].2.is_pole);
        let tips = poles.map(|wall| self.tables.walls[wall].0.corner_numbers()[0]);
        let corners: Vec<usize> = (0..meeting.len()).filter(|&corner| meeting[corner] == 2).chain(tips).collect();
        let bounds: Vec<Bounds> = corners.iter().map(|&corner| complex.corner_bounds(corner)).collect();
        let mut first_at: HashMap<[Rational; 3], usize> = HashMap::new();
        for corner in with_partners(&bounds, |_, _| true).into_iter().map(|index| corners[index]) {
            let at = corner_ends(corner).map(|end| Rational::from(end as i32));
            let [x, y, z, w] = complex.polynomials(corner / 4).each_ref().map(|each| each.evaluate(&at));
            self.corners.join(corner, *first_at.entry([x, y, z].map(|value| value / &w)).or_insert(corner));
        }
    }

    fn finish(mut self) -> Tables {
        let mut traits = vec![Traits::default(); self.tables.walls.len()];
        for wall in &self.loose {
            let own = &mut self.tables.walls[wall.number()].2;
            own.is_border = !own.is_shared;
        }
        for &(wall, _, own) in self.tables.walls.iter().filter(|(_, _, own)| own.is_border || own.is_pole) {
            for class in wall.corner_numbers().map(|corner| self.corners.class(corner)) {
                traits[class].is_border |= own.is_border;
                traits[class].is_pole |= own.is_pole;
            }
        }
        let classes: Vec<usize> = (0..traits.len()).map(|corner| self.corners.class(corner)).collect();
        classes.iter().enumerate().for_each(|(corner, &class)| traits[class].is_shared |= corner != class);
        Tables { corners: classes.into_iter().map(|class| (class, traits[class])).collect(), ..self.tables }
    }
}

/// In rising order, the indices whose box meets that of another with which `may_be_equal` holds.
fn with_partners(boxes: &[Bounds], may_be_equal: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let numbered: Vec<(usize, Bounds)> = boxes.iter().copied().enumerate().collect();
    let pairs = crate::hierarchy::overlapping_pairs(&numbered, &numbered);
    let mut indices: Vec<usize> =
        pairs.into_iter().filter(|&[a, b]| a != b && may_be_equal(a, b)).map(|[a, _]| a).collect();
    indices.dedup();
    indices
}
