//! Approximate roots.

use rug::Rational;
use verispline_checker::rules::{Cell, System, magnitude};

use crate::elimination::{Elimination, depth};

/// A box around a root near the cell, about `2^-digits` as wide. Sides that are single values stay as they are.
pub(crate) fn enclose(system: &System, cell: &Cell, digits: u32) -> Option<Cell> {
    let free = cell.free();
    let scales: Vec<i32> = free.iter().map(|&axis| magnitude(&cell.width(axis))).collect();
    let mut centre: Vec<Rational> = free.iter().map(|&axis| cell.middle(axis)).collect();
    let around = |centre: &[Rational], shrink: u32| {
        let mut sides = cell.sides.clone();
        for ((&axis, middle), &scale) in free.iter().zip(centre).zip(&scales) {
            let radius = Rational::from(1) << (scale - shrink as i32);
            sides[axis] = [middle.clone() - &radius, radius + middle];
        }
        Cell::new(sides)
    };
    for _ in 0..24 {
        let step = Elimination::new(&system.expand(&around(&centre, 0)), &free, digits + depth(cell) + 40).root()?;
        let size = step.iter().filter_map(|each| each.get_exp()).max().unwrap_or(-2 * digits as i32);
        if size > 3 {
            return None;
        }
        // Each step doubles the right digits, and more of them would only cost time.
        let kept = (24 - 3 * size.min(0)).min(digits as i32 + 8);
        for ((middle, step), &scale) in centre.iter_mut().zip(step).zip(&scales) {
            let moved = (step.to_rational()? << scale) + &*middle;
            *middle = (moved << (kept - scale)).round() >> (kept - scale);
        }
        if 2 * size < -(digits as i32) - 16 {
            return Some(around(&centre, digits));
        }
    }
    None
}
