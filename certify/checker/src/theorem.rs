//! The conditions under which a step describes all of a cell's solutions.

use std::cmp::Ordering;

use rug::Rational;

use crate::cell::Cell;
use crate::expansion::Weights;
use crate::point::Point;
use crate::polynomial::Polynomial;
use crate::problem::Patch;
use crate::system::System;
use crate::{Checked, require};

pub const NOT_REGULAR: &str = "the Jacobian is not proved regular";

/// Proves that each slice across the axis has at most one solution, and that the curve is smooth there.
pub fn check_graph(patch: &Patch, cell: &Cell, axis: usize, weights: &Weights) -> Checked {
    let others: Vec<usize> = (0..patch.axes).filter(|&other| other != axis).collect();
    require(axis < patch.axes && patch.system.expand(cell).is_regular(weights, &others), NOT_REGULAR)
}

/// Proves that all the cell's solutions lie on the curve, and gives the end of the wall in which that lies.
///
/// The curve solves the equations, and in a box around both it and the cell each slice has at most one solution.
pub fn check_along(
    patch: &Patch,
    cell: &Cell,
    [axis, wall]: [usize; 2],
    weights: &Weights,
    curve: &[Vec<Rational>],
) -> Checked<usize> {
    require(curve.len() == patch.axes && curve.iter().all(|each| each.len() <= 16), "the curve has the wrong size")?;
    let curve: Vec<Polynomial> = curve.iter().map(|each| Polynomial::univariate(0, each)).collect();
    require(curve.get(axis) == Some(&Polynomial::variable(0)), "the curve's parameter is not the axis")?;
    let end = (0..2).find(|&end| curve.get(wall) == Some(&Polynomial::constant(end)) && cell.sides[wall][end] == end);
    let end = end.ok_or("the curve is not in a wall of the cell and the patch")?;
    require(patch.equations.iter().all(|each| each.compose(&curve).is_zero()), "the curve is no solution")?;
    check_graph(patch, &hull(cell, axis, &curve), axis, weights).map(|()| end)
}

fn sign_on(cell: &Cell, function: Polynomial) -> Ordering {
    System::new(cell.sides.len(), &[function]).expand(cell).signs().next().unwrap_or(Ordering::Equal)
}

/// By Rolle's theorem, a function whose derivative of some order has no zero has no more roots than that order.
pub fn check_multiple(patch: &Patch, cell: &Cell, point: &Point, order: usize) -> Checked {
    let (&[axis], [equation]) = (&cell.free()[..], &patch.equations[..]) else {
        return Err("this step is for one equation on a segment".to_owned());
    };
    require((2..=equation.degree() as usize).contains(&order), "the order is out of range")?;
    let mut function = equation.clone();
    for _ in 0..order {
        require(point.is_zero_of(&function), "the root is not proved to have this order")?;
        function = function.derivative(axis);
    }
    require(sign_on(cell, function).is_ne(), "the next derivative may vanish")
}

/// A box that holds the cell, and the curve over the cell's side along `axis`.
fn hull(cell: &Cell, axis: usize, curve: &[Polynomial]) -> Cell {
    let mut hull = Cell::new(cell.sides.clone());
    for ([lo, hi], coordinate) in hull.sides.iter_mut().zip(curve) {
        let [from, to] = coordinate.range(&cell.sides[axis]);
        (*lo, *hi) = (from.min(lo.clone()), to.max(hi.clone()));
    }
    hull
}

/// For one equation `f` in two variables that is convex across a polynomial `p` over `axis`; or `-f` is.
///
/// With no `bend`, proves that `f < 0` along `p`, so that each slice has at most one root on each side, a simple one.
/// With one, proves that `f'' > bend > 0` and `2·bend·f > f'²` along `p`, so that `f > 0` by Taylor's theorem.
pub fn check_convex(patch: &Patch, cell: &Cell, axis: usize, curve: &[Rational], bend: Option<&Rational>) -> Checked {
    let (2, [equation], 0..2, 0..16) = (patch.axes, &patch.equations[..], axis, curve.len()) else {
        return Err("this step is for one equation in two variables, and a short polynomial".to_owned());
    };
    let mut curve = [Polynomial::variable(0), Polynomial::univariate(0, curve)];
    curve.swap(0, axis);
    let (slope, segment) = (equation.derivative(1 - axis), Cell::new(vec![cell.sides[axis].clone()]));
    let excess = &slope.derivative(1 - axis) - &Polynomial::constant(bend.cloned().unwrap_or_default());
    let sign = sign_on(&hull(cell, axis, &curve), excess);
    require(sign.is_ne() && bend.is_none_or(|bend| bend.cmp0() == sign), "the equation is not proved convex")?;
    let value = equation.compose(&curve);
    let Some(bend) = bend else {
        return require(sign_on(&segment, value) == sign.reverse(), "the polynomial does not part the branches");
    };
    let slope = slope.compose(&curve);
    let margin = &value.scaled(&(bend.clone() * 2u32)) - &(&slope * &slope);
    require(sign_on(&segment, margin).is_gt(), "a solution is not ruled out")
}
