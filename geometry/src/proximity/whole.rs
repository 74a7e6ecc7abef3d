//! The exact test that tiles make up a whole sphere or torus.
//!
//! Such tiles are far better measured to as a primitive: that takes no parameters, and nearest points have no power
//! series at a pole.

use std::collections::HashMap;
use std::rc::Rc;

use verispline_kernel::Rational;
use verispline_kernel::spline::{Bernstein, SplineError};

use super::field::{Field, Profile};
use super::host::are_same;
use super::tile::Tile;
use crate::vector::{rational_root, squared};

/// The primitives for the parts that are whole spheres or tori, and the other tiles.
pub(super) fn simplified(tiles: &[Rc<Tile>]) -> (Vec<Rc<Field>>, Vec<Rc<Tile>>) {
    let (mut fields, mut rest) = (Vec::new(), Vec::new());
    for part in tiles.chunk_by(|a, b| a.label == b.label) {
        match whole(part) {
            Some(field) => fields.push(Rc::new(field)),
            None => rest.extend_from_slice(part),
        }
    }
    (fields, rest)
}

/// The sphere or torus with rational radii that a tile is known to lie on.
fn surface(tile: &Tile) -> Option<Field> {
    if !tile.exact.is_rational || tile.parameters() != 2 || tile.bounds.len() != 3 {
        return None;
    }
    let Some(radius_squared) = &tile.carrier().radius_squared else {
        return tile.host().filter(|host| matches!(host.profile, Profile::Ring { .. })).cloned();
    };
    let profile = Profile::Ring { major: Rational::new(), minor: rational_root(radius_squared)? };
    Field::new(tile.label, tile.carrier().origin.clone(), &[0, 0, 1].map(Rational::from), profile)
}

/// Let each tile lie on the surface and keep one orientation, and let their oriented edges cancel. Then they form a
/// cycle that covers a positive area, so its degree is not zero, and it misses no point.
fn whole(tiles: &[Rc<Tile>]) -> Option<Field> {
    let field = surface(tiles.first()?)?;
    let mut edges: HashMap<Vec<Rational>, i32> = HashMap::new();
    for tile in tiles {
        surface(tile).filter(|own| are_same(own, &field))?;
        let turn = orientation(tile, &field).ok()??;
        let (rows, columns) = (tile.exact.lengths[0], tile.exact.lengths[1]);
        let last_row = (rows - 1) * columns;
        for (start, stride, count, sense) in
            [(0, columns, rows, 1), (last_row, 1, columns, 1), (columns - 1, columns, rows, -1), (0, 1, columns, -1)]
        {
            let forward: Vec<usize> = (0..count).map(|k| start + k * stride).collect();
            let backward: Vec<usize> = forward.iter().rev().copied().collect();
            if forward.iter().any(|&index| !tile.exact.control(index).eq(tile.exact.control(start))) {
                *edges.entry(edge(tile, &forward)).or_default() += turn * sense;
                *edges.entry(edge(tile, &backward)).or_default() -= turn * sense;
            }
        }
    }
    edges.values().all(|&count| count == 0).then_some(field)
}

/// The homogeneous control points of an edge, scaled so that the first weight is 1.
fn edge(tile: &Tile, indices: &[usize]) -> Vec<Rational> {
    let components = &tile.exact.components;
    let point =
        |&index: &usize| components.iter().map(move |values| (&values[index] / &components[3][indices[0]]).into());
    indices.iter().flat_map(point).collect()
}

/// The sign of the determinant of the outward normal and the two derivatives, if it has only one besides zero.
fn orientation(tile: &Tile, field: &Field) -> Result<Option<i32>, SplineError> {
    let degrees: Vec<usize> = tile.exact.lengths.iter().map(|length| length - 1).collect();
    let component = |k: usize| Bernstein::new(&degrees, tile.exact.components[k].clone());
    let radius = (0..3).map(|k| component(k)?.difference(&component(3)?.scaled(&field.origin[k])));
    let radius = radius.collect::<Result<Vec<_>, _>>()?;
    let mut slopes = Vec::new();
    for axis in 0..2 {
        slopes.push(radius.iter().map(|x| x.derivative(axis)).collect::<Result<Vec<_>, _>>()?);
    }
    let mut normal = radius.clone();
    if let Profile::Ring { major, minor } = &field.profile
        && !major.is_zero()
    {
        // With `y` from the centre, the torus has the normal `(|y|² − R² − r²)y + 2R²(y·a)a / |a|²`.
        let (weight, major) = (component(3)?, major.clone().square());
        let sum =
            |term: &dyn Fn(usize) -> Result<Bernstein<Rational>, SplineError>| term(0)?.sum(&term(1)?)?.sum(&term(2)?);
        let square = weight.product(&weight)?;
        let level =
            sum(&|k| radius[k].product(&radius[k]))?.difference(&square.scaled(&(minor.clone().square() + &major)))?;
        let height = sum(&|k| Ok(radius[k].scaled(&field.axis[k])))?.product(&square)?;
        let factor = major * 2u32 / squared(&field.axis);
        for k in 0..3 {
            normal[k] = level.product(&radius[k])?.sum(&height.scaled(&(&factor * &field.axis[k]).into()))?;
            for (axis, slope) in slopes.iter_mut().enumerate() {
                slope[k] = slope[k].product(&weight)?.difference(&radius[k].product(&weight.derivative(axis)?)?)?;
            }
        }
    }
    let across = |j: usize, k: usize| slopes[0][j % 3].product(&slopes[1][k % 3]);
    let term = |k: usize| normal[k].product(&across(k + 1, k + 2)?.difference(&across(k + 2, k + 1)?)?);
    let determinant = term(0)?.sum(&term(1)?)?.sum(&term(2)?)?;
    let has = |test: fn(&Rational) -> bool| i32::from(determinant.coefficients().iter().any(test));
    Ok(Some(has(Rational::is_positive) - has(Rational::is_negative)).filter(|&sign| sign != 0))
}
