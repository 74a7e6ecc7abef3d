//! The points on a cell's boundary, and how they are joined.

use rug::Rational;

use crate::cell::Cell;
use crate::point::Point;
use crate::polynomial::Polynomial;
use crate::{Checked, require};

/// A solution that a step has found.
#[derive(Clone)]
pub struct Crossing {
    pub point: usize,
    pub bounds: Cell,
    /// Whether it is a regular root of the cell or face where it was found.
    is_regular: bool,
    /// How many inequalities are equalities there.
    zeros: usize,
}

impl Crossing {
    /// `None` for a point that an inequality bars.
    pub fn new(point: usize, own: &Point, bounds: &Cell, is_regular: bool) -> Option<Self> {
        own.is_admitted.then(|| Crossing { point, bounds: bounds.clone(), is_regular, zeros: own.zeros.len() })
    }

    /// Whether it is a regular root of just one face or inequality, so that the curve enters or leaves the cell there.
    fn is_plain(&self, cell: &Cell, skipped: Option<usize>) -> bool {
        let walls = cell.walls_of(&self.bounds).into_iter().filter(|&wall| Some(wall) != skipped);
        self.is_regular && walls.count() + self.zeros == 1
    }
}

fn distinct(mut crossings: Vec<Crossing>) -> Vec<Crossing> {
    crossings.sort_by(|a, b| (&a.bounds.sides, a.is_regular).cmp(&(&b.bounds.sides, b.is_regular)));
    crossings.dedup_by(|a, b| a.bounds == b.bounds);
    crossings
}

/// The faces that need steps, in their order.
pub fn faces(cell: &Cell, skipped: Option<usize>) -> Vec<Cell> {
    let all = (0..cell.sides.len()).filter(|&axis| Some(axis) != skipped).flat_map(|axis| [(axis, 0), (axis, 1)]);
    all.filter(|&(axis, end)| !cell.clear[axis][end])
        .map(|(axis, end)| cell.slice(axis, &cell.sides[axis][end]))
        .collect()
}

/// Joins the boundary points of a graph over `axis`.
///
/// Between two consecutive ones, the curve is inside the cell throughout or nowhere. It is outside before the first
/// and after the last, and changes at a regular root of a single face. So one other point can be allowed for.
pub fn arcs(cell: &Cell, axis: usize, skipped: Option<usize>, crossings: Vec<Crossing>) -> Checked<Vec<[usize; 2]>> {
    let mut crossings = distinct(crossings);
    crossings.sort_by(|a, b| a.bounds.sides[axis].cmp(&b.bounds.sides[axis]));
    let is_ordered = crossings.windows(2).all(|pair| pair[0].bounds.sides[axis][1] < pair[1].bounds.sides[axis][0]);
    require(is_ordered, "the order of the boundary points is not proved")?;
    let count = crossings.len();
    let special = match (0..count).filter(|&rank| !crossings[rank].is_plain(cell, skipped)).collect::<Vec<_>>()[..] {
        [] if count.is_multiple_of(2) => count,
        [rank] => rank,
        _ => return Err("the boundary points cannot be paired".to_owned()),
    };
    // Gap `k` lies between the points `k - 1` and `k`.
    let inside = (1..count).filter(|&gap| if gap <= special { gap } else { count - gap } % 2 == 1);
    Ok(inside.map(|gap| [crossings[gap - 1].point, crossings[gap].point]).collect())
}

/// Joins the boundary points on each side of a polynomial over `axis` that meets no solution.
pub fn paired_arcs(cell: &Cell, axis: usize, curve: &[Rational], crossings: Vec<Crossing>) -> Checked<Vec<[usize; 2]>> {
    let (curve, mut below, mut above) = (Polynomial::univariate(0, curve), Vec::new(), Vec::new());
    for crossing in crossings {
        let ([lo, hi], [from, to]) = (&crossing.bounds.sides[1 - axis], curve.range(&crossing.bounds.sides[axis]));
        require(*hi < from || *lo > to, "a boundary point is not proved to lie on one side")?;
        if *hi < from { below.push(crossing) } else { above.push(crossing) }
    }
    Ok([arcs(cell, axis, None, below)?, arcs(cell, axis, None, above)?].concat())
}

/// Joins a singular point to the boundary, where its branches must be all that there is.
pub fn star(cell: &Cell, centre: usize, branches: usize, crossings: Vec<Crossing>) -> Checked<Vec<[usize; 2]>> {
    let crossings = distinct(crossings);
    let is_star = crossings.len() == branches && crossings.iter().all(|each| each.is_plain(cell, None));
    require(is_star, "the curve must cross the boundary once for each branch")?;
    Ok(crossings.iter().map(|crossing| [centre, crossing.point]).collect())
}
