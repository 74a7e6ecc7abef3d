//! The pairs of points of two blocks, as a system in which pairs of one point with itself lie on known faces only.

use std::sync::{Arc, OnceLock};

use verispline_kernel::solver::{Face, Gluing, Inequality, Piece, Rounded, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::block::{Block, end};
use super::quotient::{difference, divided, within_tile};
use crate::complex::{Complex, Glued, wall_at};
use crate::intersect::rounded_difference;
use crate::net::Net;

#[derive(Clone)]
pub(super) enum Form {
    /// Blocks that do not touch: `S(p) − S(q)`.
    Apart([Net; 2]),
    /// The same for blocks that touch in the face with these walls.
    Touching(Vec<Option<Side>>),
    /// One block, with the diagonal divided out. Along `axis`, `p = λy` and `q = y`, which orders each pair.
    ///
    /// On a surface the dot product with `height` rises along the other axis, so no double pair agrees along this one.
    Within { axis: usize, height: Option<[i32; 3]> },
    /// Blocks that share a pole and nothing else, each with the variable and the end at which that lies.
    ///
    /// Their distances from it are `(r, λr)` in one patch and `(λr, r)` in the other, and `r` is divided out.
    Fan([(usize, Side); 2]),
}

#[derive(Clone)]
pub(super) struct Chart<'a> {
    pub(super) complex: &'a Complex<'a>,
    pub(super) tiles: [usize; 2],
    /// The box of both blocks, in the parameters of their tiles.
    pub(super) sides: Vec<Enclosure>,
    pub(super) form: Form,
    /// Whether pairs of a point with itself are removed by inequalities.
    pub(super) is_open: bool,
    domain: Arc<[Enclosure]>,
    equations: OnceLock<Vec<Polynomial>>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(complex: &'a Complex<'a>, blocks: [&Block; 2], form: Form) -> Self {
        let sides = [&blocks[0].sides[..], &blocks[1].sides].concat();
        let is_scaled = |variable: usize| match form {
            Form::Within { axis, .. } => variable % complex.parameters == axis,
            Form::Fan([(a, _), (b, _)]) => variable == a || variable == b,
            _ => false,
        };
        let range = |k: usize| if is_scaled(k) { Enclosure::new(0, 1) } else { sides[k].clone() };
        let (domain, tiles) = ((0..sides.len()).map(range).collect(), blocks.map(|block| block.tile));
        Chart { complex, tiles, sides, form, is_open: false, domain, equations: OnceLock::new() }
    }

    fn variable(&self, index: usize) -> Polynomial {
        Polynomial::variable(self.sides.len(), index)
    }

    fn constant(&self, value: impl Into<Rational>) -> Polynomial {
        Polynomial::constant(self.sides.len(), value)
    }

    /// The distance from one end of a side, given as a share of it.
    fn inward(&self, variable: usize, from: Side, share: &Polynomial) -> Polynomial {
        let side = &self.sides[variable];
        let step = if from == Side::Lower { side.width() } else { -side.width() };
        &self.constant(end(side, from)) + &share.scaled(&step)
    }

    /// The parameters of the two tiles, in the variables of a patch.
    pub(super) fn map(&self, patch: usize) -> Vec<Polynomial> {
        let mut map: Vec<Polynomial> = (0..self.sides.len()).map(|index| self.variable(index)).collect();
        let (ends, long) = match self.form {
            Form::Within { axis, .. } => ([(axis + self.complex.parameters, Side::Lower), (axis, Side::Lower)], 0),
            Form::Fan(ends) => (ends, patch),
            _ => return map,
        };
        let (radius, both) = (map[ends[0].0].clone(), &map[ends[0].0] * &map[ends[1].0]);
        for (rank, (variable, from)) in ends.into_iter().enumerate() {
            map[variable] = self.inward(variable, from, if rank == long { &radius } else { &both });
        }
        map
    }

    /// A box of a patch in the parameters of the two tiles. What lies in a block's wall gets its exact parameter.
    pub(super) fn in_tiles(&self, patch: usize, bounds: &[Enclosure]) -> Vec<Enclosure> {
        self.map(patch).iter().map(|each| each.range(bounds)).collect()
    }

    /// Functions that are nowhere negative. A solution pairs a point with itself just where one of them is zero.
    pub(super) fn gaps(&self) -> Vec<Polynomial> {
        match &self.form {
            Form::Apart(_) => Vec::new(),
            Form::Touching(walls) => {
                let distance = |(variable, wall): (usize, &Option<Side>)| {
                    let offset = &self.variable(variable) - &self.constant(end(&self.sides[variable], (*wall)?));
                    Some(if *wall == Some(Side::Lower) { offset } else { -&offset })
                };
                vec![walls.iter().enumerate().filter_map(distance).fold(self.constant(0), |sum, each| &sum + &each)]
            }
            Form::Within { axis, .. } => {
                vec![&self.constant(1) - &self.variable(*axis), self.variable(axis + self.complex.parameters)]
            }
            Form::Fan([(radius, _), _]) => vec![self.variable(*radius)],
        }
    }

    /// The box of a face.
    pub(super) fn face(&self, walls: &[Option<Side>]) -> Vec<Enclosure> {
        let side = |(variable, range): (usize, &Enclosure)| match walls.get(variable) {
            Some(Some(side)) => Enclosure::point(end(range, *side)),
            _ => range.clone(),
        };
        self.domain.iter().enumerate().map(side).collect()
    }

    /// For each parameter that is fixed on a face: how that wall of its tile is glued, unless it is a cut of our own.
    pub(super) fn rims(&self, patch: usize, walls: &[Option<Side>]) -> Vec<Option<Glued>> {
        let (sides, count) = (self.in_tiles(patch, &self.face(walls)), self.complex.parameters);
        let rim = |(variable, side): (usize, &Enclosure)| {
            let mut wall = [None; 2];
            wall[variable % count] = Some(wall_at(side)?);
            Some(self.complex.glue(self.tiles[variable / count], &wall))
        };
        sides.iter().enumerate().filter(|(_, side)| side.is_point()).map(rim).collect()
    }

    /// The equations in the parameters of the two tiles.
    pub(super) fn equations(&self) -> &[Polynomial] {
        self.equations.get_or_init(|| match self.form {
            Form::Within { axis, height } => within_tile(self.complex, self.tiles[0], axis, height),
            _ => difference(self.complex, self.tiles),
        })
    }
}

impl System for Chart<'_> {
    fn variables(&self) -> usize {
        self.sides.len()
    }

    fn patches(&self) -> Vec<usize> {
        if matches!(self.form, Form::Fan(_)) { vec![0, 1] } else { vec![0] }
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.domain.clone()
    }

    fn piece(&self, patch: usize) -> Piece {
        let mapped = |equation: &Polynomial| equation.compose(self.variables(), &self.map(patch));
        let equation = |equation: &Polynomial| match self.form {
            Form::Within { .. } => mapped(equation),
            Form::Fan([(radius, _), _]) => divided(&mapped(equation), radius),
            _ => equation.clone(),
        };
        let gaps = if self.is_open { self.gaps() } else { Vec::new() };
        let inequalities = gaps.into_iter().map(|polynomial| Inequality { polynomial, strict: true }).collect();
        Piece { equations: self.equations().iter().map(equation).collect(), inequalities }
    }

    fn glue(&self, face: &Face) -> Gluing {
        let mut gluing = Gluing::alone(face.clone());
        match self.form {
            Form::Fan([_, (ratio, _)]) if face.walls()[ratio] == Some(Side::Upper) => {
                gluing.face = Face::new(0, face.walls().iter().copied());
                (gluing.is_shared, gluing.is_border) = (true, face.walls().iter().flatten().count() > 1);
            }
            Form::Apart(_) | Form::Touching(_) => {
                let count = self.complex.parameters;
                gluing.is_pole = face.walls().iter().enumerate().any(|(variable, wall)| {
                    let walls = [0, 1].map(|axis| wall.filter(|_| axis == variable % count));
                    wall.is_some_and(|side| *end(&self.sides[variable], side) == side as i32)
                        && self.complex.glue(self.tiles[variable / count], &walls).is_pole
                });
            }
            _ => {}
        }
        gluing
    }

    fn has_one_frame(&self) -> bool {
        false
    }

    fn rounded(&self, _: usize) -> Option<Rounded> {
        let Form::Apart([a, b]) = &self.form else { return None };
        Some(rounded_difference([a, b], [self.complex.parameters; 2], self.complex.dimension().max(2)))
    }
}
