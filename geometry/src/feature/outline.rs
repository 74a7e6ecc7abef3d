//! Silhouettes and isoclines: one equation in the normal on each tile of a surface.

use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Inequality, Piece, System};
use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::reading::{self, Vector, cross, dot, slope};
use super::{forms, in_space};
use crate::complex::{Complex, conformed};
use crate::roots::{deflated, is_nowhere_zero};
use crate::{Answer, Branch, Point, ProblemError, Settings, Shape, Undecided, solve};

pub(super) fn silhouette(shape: &Shape, eye: &[Rational], settings: &Settings) -> Result<Answer, ProblemError> {
    let eye = in_space(eye, "eye")?;
    find(shape, settings, |tile, normal| {
        let sight = [0, 1, 2].map(|k| &tile[k] - &tile[3].scaled(&eye[k]));
        Piece { equations: vec![dot(normal, &sight)], inequalities: Vec::new() }
    })
}

pub(super) fn isocline(
    shape: &Shape,
    direction: &[Rational],
    signed_square: &Rational,
    settings: &Settings,
) -> Result<Answer, ProblemError> {
    let direction = in_space(direction, "direction")?.map(|each| Polynomial::constant(2, each));
    if signed_square.clone().abs() >= 1 {
        return Err(ProblemError::new("angle", "it must lie strictly between 0 and 180 degrees"));
    }
    let factor = dot(&direction, &direction).scaled(&signed_square.clone().abs());
    find(shape, settings, |_, normal| {
        let height = dot(normal, &direction);
        if signed_square.is_zero() {
            return Piece { equations: vec![height], inequalities: Vec::new() };
        }
        let side = Inequality { polynomial: height.scaled(&signed_square.clone().signum()), strict: false };
        Piece { equations: vec![&height.power(2) - &(&factor * &dot(normal, normal))], inequalities: vec![side] }
    })
}

/// `(Dᵤ × Dᵥ)/w` as three determinants, without the factors that make it vanish along a pole.
fn normal(tile: &[Polynomial; 4]) -> Vector {
    let of = |map: &dyn Fn(&Polynomial) -> Polynomial| [0, 1, 2].map(|k| map(&tile[k]));
    let (at, u, v) = (of(&Polynomial::clone), slope(tile, &[0]), of(&|each| each.derivative(1)));
    let (first, second) = (cross(&u, &v), cross(&at, &of(&|each| each.derivative(0))));
    deflated(deflated([0, 1, 2].map(|k| &first[k] + &(&second[k] * &tile[3].derivative(1))), 0), 1)
}

struct Outline<'a> {
    complex: &'a Complex<'a>,
    normals: Vec<Vector>,
    pieces: Vec<Piece>,
}

impl Outline<'_> {
    /// A place where glued tiles disagree about the curve. The solver needs them to agree up to a positive factor.
    fn crease(&self, tile: usize) -> Option<[Enclosure; 2]> {
        let sides = [None, Some(Side::Lower), Some(Side::Upper)];
        let faces = sides.into_iter().flat_map(|u| sides.map(|v| [u, v])).skip(1);
        let t = Polynomial::variable(1, 0);
        let on = |walls: [Option<Side>; 2], free: &Polynomial| {
            walls.map(|wall| wall.map_or_else(|| free.clone(), |side| Polynomial::constant(1, side as i32)))
        };
        let disagrees = |&walls: &[Option<Side>; 2]| {
            let glued = self.complex.glue(tile, &walls);
            let is_reversed = walls.iter().zip(glued.axes).any(|(wall, image)| wall.is_none() && image.reversed);
            let back = if is_reversed { &Polynomial::constant(1, 1) - &t } else { t.clone() };
            let both = [(tile, on(walls, &t)), (glued.tile, on(glued.walls, &back))];
            let [f, g] = both.each_ref().map(|(tile, at)| self.pieces[*tile].equations[0].compose(1, at));
            if glued.is_pole && !f.is_zero() && !is_nowhere_zero(&f) {
                return true;
            }
            if (glued.tile, glued.walls) == (tile, walls) || (is_nowhere_zero(&f) && is_nowhere_zero(&g)) {
                return false;
            }
            let [m, n] =
                both.each_ref().map(|(tile, at)| self.normals[*tile].each_ref().map(|each| each.compose(1, at)));
            let along = dot(&m, &n);
            let is_parallel = cross(&m, &n).iter().all(Polynomial::is_zero);
            !(is_parallel && along.evaluate(&[Rational::new()]) > 0 && is_nowhere_zero(&along))
        };
        let walls = faces.into_iter().find(disagrees)?;
        Some(walls.map(|wall| wall.map_or(Enclosure::new(0, 1), |side| Enclosure::point(side as i32))))
    }
}

impl System for Outline<'_> {
    fn variables(&self) -> usize {
        2
    }

    fn patches(&self) -> Vec<usize> {
        self.complex.live_tiles().collect()
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        vec![Enclosure::new(0, 1); 2].into()
    }

    fn piece(&self, tile: usize) -> Piece {
        self.pieces[tile].clone()
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.complex.gluing(face)
    }

    fn has_one_frame(&self) -> bool {
        false
    }
}

fn find(
    shape: &Shape,
    settings: &Settings,
    condition: impl Fn(&[Polynomial; 4], &Vector) -> Piece,
) -> Result<Answer, ProblemError> {
    let splines = forms(&conformed(shape, &settings.limits))?;
    let complex = &reading::complex(&splines, 2)?;
    let mut outline = Outline { complex, normals: Vec::new(), pieces: Vec::new() };
    let stopped =
        || settings.limits.check().err().map(|reason| super::conclude(Answer::default(), Some(reason), settings));
    for tile in 0..complex.tiles.len() {
        outline.normals.push(normal(complex.polynomials(tile)));
        outline.pieces.push(condition(complex.polynomials(tile), &outline.normals[tile]));
        if let Some(answer) = stopped() {
            return Ok(answer);
        }
    }
    for tile in complex.live_tiles() {
        if let Some(sides) = outline.crease(tile) {
            let place = reading::near(complex, tile, &sides);
            let cause =
                format!("the curve may meet a crease, an apex or a flipped patch {place}; ask for each side's region");
            return Err(ProblemError::new("shape", cause));
        } else if let Some(answer) = stopped() {
            return Ok(answer);
        }
    }
    reading::narrowed(settings, |settings| {
        let solution = solve::solution(&outline, settings);
        let mut answer = Answer { cells: solution.cells, ..Answer::default() };
        answer.summary.topology = solution.topology.clone();
        // The equation's gradient is not that of the shape, and may jump at knots.
        answer.summary.topology.singular = None;
        let point = |vertex: &solver::Vertex| Point {
            branches: vertex.branches,
            ..reading::point(complex, vertex.patch, &vertex.bounds)
        };
        let notable = solution.vertices.iter().filter(|vertex| vertex.branches != 2);
        (answer.points, answer.vertices) = notable.map(point).partition(|point| point.branches == 0);
        answer.branches = solution.branches.iter().map(|each| branch(complex, each)).collect();
        let undecided = |each: &solver::Undecided| Undecided {
            bounds: reading::enclose(complex, each.patch, &each.bounds),
            reason: each.reason,
        };
        answer.undecided = solver::cluster(solution.undecided).iter().map(undecided).collect();
        Ok(answer)
    })
}

fn branch(complex: &Complex, branch: &solver::Branch) -> Branch {
    let mut result = Branch { closed: branch.closed, ..Branch::default() };
    for segment in &branch.segments {
        result.enclosure.push(reading::enclose(complex, segment.patch, &segment.enclosure()));
        let net = &complex.tiles[segment.patch].net;
        let path = segment.path.iter().skip(usize::from(!result.path.is_empty()));
        result.path.extend(path.map(|at| net.jet([at[0], at[1]]).point[..complex.dimension()].to_vec()));
    }
    result
}
