//! A box of a tile, with the directions in which it moves.

use num_traits::Zero;
use verispline_backends::Ball;
use verispline_kernel::spline::{Bernstein, Patch};
use verispline_kernel::{Enclosure, Rational, Scalar, Side};

use super::cone::{self, Vector};
use crate::complex::Complex;
use crate::determinant::Field;

#[derive(Clone)]
pub(super) struct Block {
    pub(super) tile: usize,
    pub(super) sides: Vec<Enclosure>,
    pub(super) patch: Patch<Ball>,
    /// For each parameter, a positive multiple of the derivative.
    slopes: Vec<Field<Ball>>,
}

fn slopes<S: Scalar>(patch: &Patch<S>) -> Option<Vec<Field<S>>> {
    let slope = |numerator: &Bernstein<S>, axis: usize| match &patch.weight {
        None => numerator.derivative(axis),
        Some(w) => numerator.derivative(axis)?.product(w)?.difference(&numerator.product(&w.derivative(axis)?)?),
    };
    (0..patch.domain.len()).map(|axis| patch.components.iter().map(|each| slope(each, axis).ok()).collect()).collect()
}

impl Block {
    /// A whole tile, given in balls. `None` when its derivatives are too large to hold.
    pub(super) fn new(complex: &Complex, tile: usize, patch: Patch<Ball>) -> Option<Block> {
        let sides = vec![Enclosure::new(0, 1); complex.parameters];
        let mut block = Block { tile, sides, slopes: slopes(&patch)?, patch };
        let is_blurred = |vector: &Vector| {
            let size = vector.iter().map(|each| each.midpoint().abs()).fold(0.0, f64::max);
            vector.iter().any(|each| each.radius() > 1e-9 * size)
        };
        // Exact differences show which vectors are zero, and lose nothing far from the origin.
        if (0..complex.parameters).any(|axis| block.controls(axis, None).iter().any(is_blurred)) {
            let rounded = |field: &Field<Rational>| field.iter().map(|each| each.convert(&())).collect();
            block.slopes = slopes(complex.patch(tile))?.iter().map(rounded).collect();
        }
        Some(block)
    }

    pub(super) fn halves(&self, axis: usize, share: &Rational) -> [Block; 2] {
        let (side, mut halves) = (&self.sides[axis], [self.clone(), self.clone()]);
        let cut = side.width() * share + side.lo();
        let [lower, upper] = &mut halves;
        (lower.sides[axis], upper.sides[axis]) = (Enclosure::new(side.lo(), &cut), Enclosure::new(&cut, side.hi()));
        for (lower, upper) in lower.polynomials().zip(upper.polynomials()) {
            [*lower, *upper] = lower.split(axis, share).expect("the axis is one of the block's");
        }
        halves
    }

    fn polynomials(&mut self) -> impl Iterator<Item = &mut Bernstein<Ball>> {
        self.patch.components.iter_mut().chain(&mut self.patch.weight).chain(self.slopes.iter_mut().flatten())
    }

    /// The control vectors of the derivative along `axis`; with a side, only on that wall across the other axis.
    fn controls(&self, axis: usize, wall: Option<Side>) -> Vec<Vector> {
        let field = &self.slopes[axis];
        let (degrees, count) = (field[0].degrees(), field[0].coefficients().len());
        let is_kept = |at: &usize| {
            wall.is_none_or(|side| {
                let place = [at / (degrees[1] + 1), at % (degrees[1] + 1)];
                place[1 - axis] == side as usize * degrees[1 - axis]
            })
        };
        let vector = |at: usize| [0, 1, 2].map(|k| field.get(k).map_or(Ball::zero(), |each| each.coefficients()[at]));
        (0..count).filter(is_kept).map(vector).collect()
    }

    /// Vectors whose cone holds every step along `axis` away from its end `from`, on one wall or anywhere.
    ///
    /// Zero vectors are left out. A step that the others do not make positive lies in a wall that is one point, which
    /// is a pole if the wall is the tile's. If it is not, the zeros stay, and no test passes.
    pub(super) fn steps(&self, axis: usize, from: Side, wall: Option<Side>) -> Vec<Vector> {
        let is_zero = |vector: &Vector| vector.iter().all(Ball::is_zero);
        let mut vectors = self.controls(axis, wall);
        let collapses_inside = |side: Side| {
            !end(&self.sides[1 - axis], side).is_integer() && self.controls(axis, Some(side)).iter().all(is_zero)
        };
        if vectors.iter().any(is_zero)
            && (self.sides.len() == 1 || ![Side::Lower, Side::Upper].into_iter().any(collapses_inside))
        {
            vectors.retain(|vector| !is_zero(vector));
        }
        if from == Side::Upper { reversed(vectors) } else { vectors }
    }

    /// Whether it is proved to take no value twice: any two points are joined by a step along each axis.
    pub(super) fn is_injective(&self) -> bool {
        let first = self.steps(0, Side::Lower, None);
        let with = |from: Side| [&first[..], &self.steps(1, from, None)].concat();
        match self.sides.len() {
            1 => is_pointed(&first),
            _ => is_pointed(&with(Side::Lower)) && is_pointed(&with(Side::Upper)),
        }
    }

    /// An axis of a surface without a pole, and small whole numbers that have a positive dot product with the derivative along it.
    pub(super) fn monotone_axis(&self) -> Option<(usize, [i32; 3])> {
        let candidate = |axis: usize| {
            let is_pole = |side| self.controls(1 - axis, Some(side)).as_flattened().iter().all(Ball::is_zero);
            if is_pole(Side::Lower) || is_pole(Side::Upper) {
                return None;
            }
            let vectors = self.controls(axis, None);
            let normal = cone::normal(&vectors, true)?;
            let largest = normal.iter().fold(0.0, |largest, each| each.abs().max(largest));
            let mut rounded =
                [0.6, 2.0, 8.0, 64.0].map(|scale| normal.map(|x| (x / largest * scale).round())).into_iter();
            let whole = rounded.find(|&whole| cone::is_ahead(whole, &vectors))?;
            Some((normal.iter().map(|x| x * x).sum::<f64>(), axis, whole.map(|x| x as i32)))
        };
        (0..2).filter_map(candidate).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, axis, whole)| (axis, whole))
    }
}

pub(super) fn end(range: &Enclosure, side: Side) -> &Rational {
    if side == Side::Lower { range.lo() } else { range.hi() }
}

pub(super) fn reversed(vectors: Vec<Vector>) -> Vec<Vector> {
    vectors.into_iter().map(|vector| vector.map(|each| -each)).collect()
}

/// Whether it is proved that no positive combination of the vectors is zero.
pub(super) fn is_pointed(vectors: &[Vector]) -> bool {
    cone::normal(vectors, false).is_some()
}
