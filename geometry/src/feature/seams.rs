//! The gluing of a surface's tiles for an equation in their normals.
//!
//! The solver needs glued faces to agree up to a positive factor. They do where their normals point the same way, or
//! where neither has a solution. Elsewhere the surface is cut, and the face becomes a border.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::solver::{Face, Gluing, Piece};
use verispline_kernel::{Limits, Polynomial, Rational, Reason, Side};

use crate::complex::{Complex, SIDES};
use crate::polynomials::{Vector, cross, dot};
use crate::roots::{deflated, is_nowhere_zero};

/// A tile, and for each parameter its value if that is pinned.
type Key = (usize, [Option<bool>; 2]);

fn key(tile: usize, walls: &[Option<Side>]) -> Key {
    (tile, [0, 1].map(|axis| walls[axis].map(|side| side == Side::Upper)))
}

fn walls(key: &Key) -> [Option<Side>; 2] {
    key.1.map(|end| end.map(|end| SIDES[usize::from(end)]))
}

/// Whether two fields along an edge are proved to be positive multiples of each other.
fn point_one_way(m: &Vector, n: &Vector) -> bool {
    let along = dot(m, n);
    cross(m, n).iter().all(Polynomial::is_zero) && along.evaluate(&[Rational::new()]) > 0 && is_nowhere_zero(&along)
}

pub(super) struct Seams<'a> {
    complex: &'a Complex<'a>,
    /// The edges that are cut, as the complex's own representatives.
    edges: BTreeSet<Key>,
    /// For each corner at a cut: the one that now stands for it, and whether that is shared.
    corners: BTreeMap<Key, (Key, bool)>,
}

impl<'a> Seams<'a> {
    pub(super) fn new(
        complex: &'a Complex<'a>,
        normals: &[Vector],
        pieces: &[Piece],
        limits: &Limits,
    ) -> Result<Self, Reason> {
        let (t, zero) = (Polynomial::variable(1, 0), Polynomial::zero(1));
        // Each face comes with the polynomial that its free parameter is.
        let on = |((_, ends), free): (&Key, &Polynomial), of: &Polynomial| {
            of.compose(
                1,
                &ends.map(|end| end.map_or_else(|| free.clone(), |end| Polynomial::constant(1, u8::from(end)))),
            )
        };
        let agree = |faces: [(&Key, &Polynomial); 2]| {
            if faces.iter().all(|&face| is_nowhere_zero(&on(face, &pieces[face.0.0].equations[0]))) {
                return true;
            }
            let [m, n] = faces.map(|face| normals[face.0.0].each_ref().map(|each| on(face, each)));
            point_one_way(&m, &n)
        };
        // A normal that vanishes at an end of a smooth edge bars gluing, but to cut a curve there would be wrong.
        let is_smooth_and_met = |faces: [(&Key, &Polynomial); 2]| {
            let [m, n] = faces.map(|face| deflated(normals[face.0.0].each_ref().map(|each| on(face, each)), 0));
            let [equation] = deflated([on(faces[0], &pieces[faces[0].0.0].equations[0])], 0);
            point_one_way(&m, &n) && !is_nowhere_zero(&equation)
        };
        let standing_for = |face: &Key| {
            let glued = complex.glue(face.0, &walls(face));
            key(glued.tile, &glued.walls)
        };
        let (mut edges, mut classes) = (BTreeSet::new(), BTreeMap::<Key, Vec<Key>>::new());
        for tile in complex.live_tiles() {
            limits.check()?;
            for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
                let (corner, edge) =
                    ((tile, [Some(a), Some(b)]), (tile, if a { [None, Some(b)] } else { [Some(b), None] }));
                classes.entry(standing_for(&corner)).or_default().push(corner);
                let (glued, other) = (complex.glue(tile, &walls(&edge)), standing_for(&edge));
                let back =
                    if glued.axes[usize::from(!a)].reversed { &Polynomial::constant(1, 1) - &t } else { t.clone() };
                let is_apex = glued.is_pole && !agree([(&edge, &t), (&edge, &zero)]);
                if is_apex || (other != edge && !agree([(&edge, &t), (&other, &back)])) {
                    if !glued.is_pole && is_smooth_and_met([(&edge, &t), (&other, &back)]) {
                        return Err(Reason::Degenerate);
                    }
                    edges.insert(other);
                }
            }
        }
        let mut corners = BTreeMap::new();
        for class in classes.values() {
            limits.check()?;
            let mut groups: Vec<Vec<Key>> = Vec::new();
            for corner in class {
                match groups.iter_mut().find(|group| agree([(&group[0], &t), (corner, &t)])) {
                    Some(group) => group.push(*corner),
                    None => groups.push(vec![*corner]),
                }
            }
            let mut beside = class.iter().flat_map(|&(tile, [u, v])| [(tile, [u, None]), (tile, [None, v])]);
            if groups.len() > 1 || beside.any(|edge| edges.contains(&standing_for(&edge))) {
                corners.extend(
                    groups.iter().flat_map(|group| group.iter().map(|&each| (each, (group[0], group.len() > 1)))),
                );
            }
        }
        Ok(Seams { complex, edges, corners })
    }

    pub(super) fn is_cut(&self) -> bool {
        !self.corners.is_empty()
    }

    pub(super) fn glue(&self, face: &Face) -> Gluing {
        let mut gluing = self.complex.gluing(face);
        if let Some((corner, is_shared)) = self.corners.get(&key(face.patch(), face.walls())) {
            gluing = Gluing::alone(Face::new(corner.0, walls(corner)));
            gluing.is_shared = *is_shared;
        } else if self.edges.contains(&key(gluing.face.patch(), gluing.face.walls())) {
            gluing = Gluing::alone(face.clone());
        }
        gluing
    }
}
