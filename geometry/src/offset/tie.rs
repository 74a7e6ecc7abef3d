//! Gouging between two tiles of a plane curve, by exact algebra: a ball that fits exactly, as in a fillet or a slot.

use verispline_backends::Algebra;
use verispline_kernel::solver::{Inequality, Oracle, Piece};
use verispline_kernel::{Enclosure, Limits, Meter, Polynomial, Rational, Reason};

use super::sheet::Sheet;

/// For one pair of tiles, unless the limits give another.
const WORK: u64 = 4_000_000_000;

/// Whether a ball that touches one tile has a point of the other strictly inside.
///
/// With `Δ` the way between the points and `T` the direction, that is `|Δ|²·|T| < 2·radius·(T × Δ)`: the right side is
/// positive and its square is the larger.
pub(super) fn gouges(
    sheet: &Sheet,
    radius: &Rational,
    [own, other]: [usize; 2],
    limits: &Limits,
) -> Result<bool, Reason> {
    let (tile, swap) = (&sheet.tiles[own], [1, 0].map(|variable| Polynomial::variable(2, variable)));
    let (from, to) = (&tile.exact, sheet.tiles[other].exact.each_ref().map(|each| each.compose(2, &swap)));
    let [tx, ty] = &tile.heading.as_ref().ok_or(Reason::Degenerate)?.exact;
    let [x, y] = [0, 1].map(|k| &(&to[k] * &from[3]) - &(&from[k] * &to[3]));
    let rise = (&(tx * &y) - &(ty * &x)).scaled(&Rational::from(radius * 2));
    let reach = &(&x.power(2) + &y.power(2)).power(2) * &(&tx.power(2) + &ty.power(2));
    let depth = &(&(&rise * &from[3]) * &to[3]).power(2) - &reach;
    if rise.is_zero() || depth.is_zero() {
        return Ok(false);
    }
    let inequalities = [rise, depth].map(|polynomial| Inequality { polynomial, strict: true }).into();
    let (piece, meter) =
        (Piece { equations: Vec::new(), inequalities }, Meter::new(limits, limits.work.unwrap_or(WORK)));
    let sets = Algebra::default().decide(&piece, &[vec![Enclosure::new(-1, 1); 2]], &[], &meter)?;
    Ok(sets.iter().any(|set| {
        !set.sheets.is_empty() || !set.edges.is_empty() || set.vertices.iter().any(|vertex| vertex.included)
    }))
}
