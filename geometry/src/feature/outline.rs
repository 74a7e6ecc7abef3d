//! Silhouettes and isoclines: one equation in the normal on each tile of a surface.

use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Inequality, Piece, System};
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::reading;
use super::seams::Seams;
use super::{direction_in_space, forms, in_space};
use crate::complex::{Complex, conformed};
use crate::polynomials::{Vector, cross, dot, slope};
use crate::roots::{deflated, has_one_sign};
use crate::{Answer, Branch, Point, ProblemError, Settings, Shape, solve};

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
    let direction = direction_in_space(direction, "direction")?.map(|each| Polynomial::constant(2, each));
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

/// Whether the normal is proved not to vanish at a vertex. On a pole, whose box is a whole edge, one end is asked.
fn has_normal(normal: &Vector, vertex: &solver::Vertex) -> bool {
    let unit = [Enclosure::new(0, 1), Enclosure::new(0, 1)];
    let side = |side: &Enclosure| if *side == unit[0] { Enclosure::point(0) } else { side.clone() };
    let sides: Vec<Enclosure> = vertex.bounds.iter().map(side).collect();
    normal.iter().any(|each| {
        let part = Bernstein::from_polynomial(each, &unit).and_then(|whole| whole.restrict(&sides));
        part.is_ok_and(|part| has_one_sign(part.coefficients()))
    })
}

/// At a vertex that is a corner without a normal: that corner, and the direction that the normals near it tend to.
///
/// Going `s` and `t` into the tile, the normal is `s·A + t·B` and higher terms. If `A` and `B` point the same way,
/// those terms are dwarfed from every direction.
fn limit_at_corner(normal: &Vector, vertex: &solver::Vertex) -> Option<([Rational; 2], Vector)> {
    let end = |axis: usize| {
        let exact = vertex.exact.as_ref().map(|exact| &exact[axis]);
        let is_at = |end: &Rational| {
            vertex.bounds[axis] == Enclosure::point(end) || exact.is_some_and(|exact| exact.compare(end).is_eq())
        };
        [0, 1].map(Rational::from).into_iter().find(is_at)
    };
    let corner = [end(0)?, end(1)?];
    let inward = |axis: usize| {
        let sign = if corner[axis].is_zero() { 1 } else { -1 };
        normal.each_ref().map(|each| Polynomial::constant(2, each.derivative(axis).evaluate(&corner) * sign))
    };
    let (a, b) = (inward(0), inward(1));
    let is_zero = normal.iter().all(|each| each.evaluate(&corner).is_zero());
    (is_zero && cross(&a, &b).iter().all(Polynomial::is_zero) && dot(&a, &b).evaluate(&corner) > 0)
        .then_some((corner, a))
}

struct Outline<'a> {
    complex: &'a Complex<'a>,
    seams: Seams<'a>,
    pieces: Vec<Piece>,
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
        self.seams.glue(face)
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
    let tiles = (0..complex.tiles.len()).take_while(|_| settings.limits.check().is_ok());
    let piece = |tile: usize| {
        let normal = normal(complex.polynomials(tile));
        (condition(complex.polynomials(tile), &normal), normal)
    };
    let (pieces, normals): (Vec<_>, Vec<_>) = tiles.map(piece).unzip();
    let outline = match settings.limits.check().and_then(|()| Seams::new(complex, &normals, &pieces, &settings.limits))
    {
        Ok(seams) => Outline { complex, seams, pieces },
        Err(reason) => return Ok(solve::conclude(Answer::default(), Some(reason), settings)),
    };
    reading::narrowed(settings, |settings| {
        let mut solution = solve::solution(&outline, settings);
        // A point without a normal solves every such equation, whatever the tangent plane there.
        let mut dropped = vec![false; solution.vertices.len()];
        for (vertex, is_dropped) in solution.vertices.iter().zip(&mut dropped) {
            let normal = &normals[vertex.patch];
            if vertex.branches != 0 || has_normal(normal, vertex) {
                continue;
            } else if let Some((corner, limit)) = limit_at_corner(normal, vertex) {
                let Piece { equations, inequalities } = condition(complex.polynomials(vertex.patch), &limit);
                let is_refuted = inequalities.iter().any(|each| each.polynomial.evaluate(&corner) < 0);
                *is_dropped = is_refuted || !equations[0].evaluate(&corner).is_zero();
                if *is_dropped {
                    forget_point(&mut solution.topology);
                }
            } else if settings.backend.is_rigorous() {
                *is_dropped = true;
                solution.undecided.push(solver::Undecided::new(
                    vertex.patch,
                    vertex.bounds.clone(),
                    Reason::Degenerate,
                ));
                solution.topology = Default::default();
            }
        }
        let mut answer = Answer { cells: solution.cells, ..Answer::default() };
        answer.case = outline.seams.is_cut().then_some("cut-at-creases");
        answer.summary.topology = solution.topology.clone();
        // The equation's gradient is not that of the shape, and may jump at knots.
        answer.summary.topology.singular = None;
        let point = |vertex: &solver::Vertex| Point {
            branches: vertex.branches,
            ..reading::point(complex, vertex.patch, &vertex.bounds)
        };
        let kept = solution.vertices.iter().zip(dropped).filter(|(_, is_dropped)| !is_dropped);
        let notable = kept.map(|(vertex, _)| vertex).filter(|vertex| vertex.branches != 2);
        (answer.points, answer.vertices) = notable.map(point).partition(|point| point.branches == 0);
        answer.branches = solution.branches.iter().map(|each| branch(complex, each)).collect();
        // Boxes of different tiles share no coordinates until they are in space.
        let placed = |each: &solver::Undecided| (reading::enclose(complex, each.patch, &each.bounds), each.reason);
        answer.undecided = solve::clustered(solution.undecided.iter().map(placed));
        Ok(answer)
    })
}

/// Takes one isolated point out.
fn forget_point(topology: &mut solver::Topology) {
    for count in [&mut topology.points, &mut topology.components] {
        *count = count.map(|count| count - 1);
    }
    if topology.dimension == Some(0) {
        topology.dimension = topology.components.map(|count| if count == 0 { -1 } else { 0 });
    }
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
