//! Small systems that a query solves on the way to its answer.

use verispline_kernel::solver::{Inequality, OnePiece, Piece, Solution};
use verispline_kernel::{Enclosure, Limits, Polynomial, Reason};

use crate::{Settings, solve};

/// Solves on a box with some width. Its sides of no width are pinned, and the solution lacks their variables.
pub(crate) fn solve_on(
    sides: &[Enclosure],
    equations: &[&Polynomial],
    inequalities: &[Inequality],
    settings: &Settings,
) -> Solution {
    let free: Vec<usize> = (0..sides.len()).filter(|&axis| !sides[axis].is_point()).collect();
    let restricted = |polynomial: &Polynomial| {
        let fixed = sides.iter().enumerate().filter(|(_, side)| side.is_point());
        let pinned = fixed.fold(polynomial.clone(), |rest, (axis, side)| rest.pinned(axis, side.lo()));
        let mut short = Polynomial::zero(free.len());
        for (exponents, value) in pinned.terms() {
            short.add_term(&free.iter().map(|&axis| exponents[axis]).collect::<Vec<u32>>(), value.clone());
        }
        short
    };
    let inequality = |each: &Inequality| Inequality { polynomial: restricted(&each.polynomial), strict: each.strict };
    let equations = equations.iter().map(|each| restricted(each)).collect();
    let piece = Piece { equations, inequalities: inequalities.iter().map(inequality).collect() };
    let domain: Vec<Enclosure> = free.iter().map(|&axis| sides[axis].clone()).collect();
    solve::solution(&OnePiece::new(&domain, piece).expect("the box has some width"), settings)
}

/// Whether there is any solution, where that is known.
pub(crate) fn is_inhabited(solution: &Solution) -> Option<bool> {
    let has_witness = !solution.vertices.is_empty() || !solution.branches.is_empty();
    solution.topology.dimension.map(|dimension| dimension >= 0).or(has_witness.then_some(true))
}

/// `None` when the common zeros in a box with width are proved to have at most this dimension.
///
/// It serves facts about the input alone. Like the gluing, those are decided exactly on every backend.
pub(crate) fn unless_at_most(
    dimension: i32,
    sides: &[Enclosure],
    equations: Vec<Polynomial>,
    limits: &Limits,
) -> Option<Reason> {
    let system = OnePiece::new(sides, Piece { equations, inequalities: Vec::new() }).expect("the box has width");
    let zeros = solve::solution(&system, &Settings { limits: limits.clone(), ..Settings::default() });
    let is_more = zeros.topology.dimension.is_none_or(|own| own > dimension);
    is_more.then(|| zeros.undecided.first().map_or(Reason::Degenerate, |each| each.reason))
}

/// Estimated points along a branch, without the rough ones where it crosses a cell's wall.
///
/// `place` takes a patch and a point of it to the coordinates that are wanted.
pub(crate) fn path_of(
    solution: &Solution,
    branch: &verispline_kernel::solver::Branch,
    place: impl Fn(usize, &[f64]) -> Vec<f64>,
) -> Vec<Vec<f64>> {
    let [from, to] = branch.ends.map(|end| {
        let vertex = &solution.vertices[end?];
        Some(place(vertex.patch, &vertex.bounds.iter().map(|side| side.midpoint().to_f64()).collect::<Vec<_>>()))
    });
    let mut path: Vec<Vec<f64>> = from.into_iter().collect();
    for segment in &branch.segments {
        let inner = segment.path.iter().take(segment.path.len().saturating_sub(1)).skip(1);
        path.extend(inner.map(|point| place(segment.patch, point)));
    }
    path.extend(to.or_else(|| path.first().filter(|_| branch.closed).cloned()));
    path
}
