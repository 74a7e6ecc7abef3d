//! The exact test that tiles make up a whole sphere.
//!
//! Nearest points have no power series at a pole, so such tiles are far better measured to as a primitive.

use std::collections::HashMap;
use std::rc::Rc;

use verispline_kernel::Rational;
use verispline_kernel::spline::{Bernstein, SplineError};

use super::field::{Field, Profile};
use super::grid::Grid;
use super::tile::Tile;

/// The sphere, if the tiles cover one whose radius is rational.
///
/// Let each tile lie on the sphere and keep one orientation, and let their oriented edges cancel. Then they form a
/// cycle that covers a positive area, so its degree is not zero, and it misses no point.
pub(super) fn globe(tiles: &[Rc<Tile>], grid: Grid) -> Option<Field> {
    let is_candidate = |tile: &&Rc<Tile>| tile.exact.is_rational && tile.parameters() == 2 && tile.bounds.len() == 3;
    let first = tiles.first().filter(is_candidate)?.carrier();
    let radius = Some(grid.root(first.radius_squared.as_ref()?)).filter(|radius| radius.is_point())?;
    let mut edges: HashMap<Vec<Rational>, i32> = HashMap::new();
    for tile in tiles {
        let carrier = Some(tile).filter(is_candidate)?.carrier();
        if (&carrier.origin, &carrier.radius_squared) != (&first.origin, &first.radius_squared) {
            return None;
        }
        let turn = orientation(tile, &first.origin).ok()??;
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
    let profile = Profile::Ring { major: Rational::new(), minor: radius.lo().clone() };
    let (origin, axis) = (first.origin.clone(), [0, 0, 1].map(Rational::from).to_vec());
    edges.values().all(|&count| count == 0).then(|| Field { label: tiles[0].label, origin, axis, profile })
}

/// The homogeneous control points of an edge, scaled so that the first weight is 1.
fn edge(tile: &Tile, indices: &[usize]) -> Vec<Rational> {
    let components = &tile.exact.components;
    let point =
        |&index: &usize| components.iter().map(move |values| (&values[index] / &components[3][indices[0]]).into());
    indices.iter().flat_map(point).collect()
}

/// The sign of the determinant of the radius and the two derivatives, if it has only one besides zero.
fn orientation(tile: &Tile, center: &[Rational]) -> Result<Option<i32>, SplineError> {
    let degrees: Vec<usize> = tile.exact.lengths.iter().map(|length| length - 1).collect();
    let component = |k: usize| Bernstein::new(&degrees, tile.exact.components[k].clone());
    let radius = (0..3).map(|k| component(k)?.difference(&component(3)?.scaled(&center[k])));
    let radius = radius.collect::<Result<Vec<_>, _>>()?;
    let slopes = |j: usize, k: usize| radius[j % 3].derivative(0)?.product(&radius[k % 3].derivative(1)?);
    let term = |k: usize| radius[k].product(&slopes(k + 1, k + 2)?.difference(&slopes(k + 2, k + 1)?)?);
    let determinant = term(0)?.sum(&term(1)?)?.sum(&term(2)?)?;
    let has = |test: fn(&Rational) -> bool| i32::from(determinant.coefficients().iter().any(test));
    Ok(Some(has(Rational::is_positive) - has(Rational::is_negative)).filter(|&sign| sign != 0))
}
