//! A small box round a pinch point that lies on a knot line, where no one polynomial has the diagonal as a factor.
//!
//! Let the surface be C¹ on the box, with `height · ∂₂S > 0`. Then a double pair differs by `δ·(1, μ)` with `δ > 0` and
//! `μ` in a known range, and is a zero of the mean of `∂₁S + μ∂₂S` along it. If the derivatives of that mean by the
//! pair's middle and by `μ` lie in a set of regular matrices, it has at most one zero for each `δ ≥ 0`, and one that is
//! inside the box goes on both ways. So the double pairs in the box are arcs that end on its rim, and one more may end
//! at `δ = 0`. With no pair on the rim there are none; with just one, which an arc enters, that arc ends in a pinch.

use nalgebra::{Matrix3, Vector3};
use verispline_kernel::spline::{Bernstein, Knots};
use verispline_kernel::{Enclosure, Rational};

use super::harvest::Vertex;
use crate::boxes::meet;
use crate::complex::Complex;
use crate::intersect::Pieces;

/// The half-widths that are tried, as negative powers of two of the tile's sides.
const SIZES: std::ops::Range<u32> = 5..28;

/// How far the box reaches below and above its point along each axis, in 16ths. A symmetric curve meets one wall only.
const REACHES: [[i32; 2]; 2] = [[13, 17], [19, 14]];

type Vector = [Enclosure; 3];

pub(super) struct Capsule {
    /// In the parameters of its part, a box with some area around its singular point, if it has one.
    pub(super) pinch: Vec<Enclosure>,
    /// The box within each tile that it overlaps.
    pub(super) boxes: Vec<(usize, Vec<Enclosure>)>,
}

/// Bounds on the derivatives in a part's own parameters.
struct Derivatives {
    first: [Vector; 2],
    /// By the number of derivatives along the second axis.
    second: [Vector; 3],
}

/// A range of a part's parameter as one of a tile's, which it may reach past.
pub(super) fn in_tile(complex: &Complex, tile: usize, axis: usize, range: &Enclosure) -> Enclosure {
    let [lo, hi] = complex.range(tile, axis);
    &(range - &Enclosure::point(lo)) * &Enclosure::point(Rational::from(hi - lo).recip())
}

/// A box of the part that holds `tile`, within each tile with which it shares some area.
pub(super) fn in_tiles(complex: &Complex, tile: usize, region: &[Enclosure]) -> Vec<(usize, Vec<Enclosure>)> {
    let side = |tile: usize, axis: usize| {
        let [lo, hi] = complex.range(tile, axis);
        let common = Enclosure::new(lo, hi).intersection(&region[axis]).filter(|common| !common.is_point())?;
        Some(in_tile(complex, tile, axis, &common))
    };
    let tiles = (0..complex.tiles.len()).filter(|&other| complex.part(other).index == complex.part(tile).index);
    tiles.filter_map(|tile| Some((tile, vec![side(tile, 0)?, side(tile, 1)?]))).collect()
}

fn plus(a: &Vector, b: &Vector, factor: &Enclosure) -> Vector {
    std::array::from_fn(|k| &a[k] + &(&b[k] * factor))
}

fn quotient(above: &Enclosure, below: &Enclosure) -> Option<Enclosure> {
    (!below.contains(&Rational::new())).then(|| above * &Enclosure::new(below.lo().recip_ref(), below.hi().recip_ref()))
}

fn middle(vector: &Vector) -> Vector3<f64> {
    Vector3::from_fn(|k, _| vector[k].midpoint().to_f64())
}

impl Derivatives {
    fn on_tile(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Option<Derivatives> {
        let patch = complex.patch(tile);
        let range = |polynomial: &Bernstein<Rational>, axes: &[usize]| {
            let slope = |rest: Bernstein<Rational>, &axis: &usize| {
                Some(rest.derivative(axis).ok()?.scaled(&patch.domain[axis].width().recip()))
            };
            let values = axes.iter().try_fold(polynomial.clone(), slope)?.restrict(sides).ok()?.into_coefficients();
            Some(Enclosure::new(values.iter().min()?, values.iter().max()?))
        };
        let weight = |axes: &[usize]| {
            patch.weight.as_ref().map_or(Some(Enclosure::point(u8::from(axes.is_empty()))), |w| range(w, axes))
        };
        // Leibniz's rule on `w·S`, with the lower derivatives of `S` given beside the axes that are left for `w`.
        let own = weight(&[])?;
        let derivative = |axes: &[usize], lower: &[(&Vector, &[usize])]| -> Option<Vector> {
            let coordinate = |k: usize| {
                let rest =
                    |sum: Enclosure, (known, axes): &(&Vector, &[usize])| Some(&sum - &(&known[k] * &weight(axes)?));
                quotient(&lower.iter().try_fold(range(patch.components.get(k)?, axes)?, rest)?, &own)
            };
            Some([coordinate(0)?, coordinate(1)?, coordinate(2)?])
        };
        let point = derivative(&[], &[])?;
        let first = [derivative(&[0], &[(&point, &[0])])?, derivative(&[1], &[(&point, &[1])])?];
        let second =
            |a: usize, b: usize| derivative(&[a, b], &[(&point, &[a, b]), (&first[a], &[b]), (&first[b], &[a])]);
        Some(Derivatives { second: [second(0, 0)?, second(0, 1)?, second(1, 1)?], first })
    }

    fn hull(self, other: Derivatives) -> Derivatives {
        let hull = |a: &Vector, b: &Vector| std::array::from_fn(|k| a[k].hull(&b[k]));
        let first = std::array::from_fn(|k| hull(&self.first[k], &other.first[k]));
        Derivatives { first, second: std::array::from_fn(|k| hull(&self.second[k], &other.second[k])) }
    }

    /// The range of `μ`, and the columns of the matrices, for pairs that differ along `axis` by `width` at most.
    fn linearised(&self, axis: usize, width: &Rational) -> Option<(Enclosure, [Vector; 3])> {
        let height = middle(&self.first[1 - axis]);
        let height: Vec<Rational> = height.iter().map(|&each| Rational::from_f64(each)).collect::<Option<_>>()?;
        let rise = |vector: &Vector| {
            (0..3).fold(Enclosure::point(0), |sum, k| &sum + &(&vector[k] * &Enclosure::point(&height[k])))
        };
        let slope = -&quotient(&rise(&self.first[axis]), &rise(&self.first[1 - axis]))?;
        let [along, across] = [2 * axis, 1]
            .map(|own| plus(&self.second[own], &self.second[if axis == 0 { own + 1 } else { own - 1 }], &slope));
        let turn = plus(&self.first[1 - axis], &across, &Enclosure::new(-width.clone() / 2, width.clone() / 2));
        Some((slope, [along, across, turn]))
    }
}

/// If `‖I − YJ‖ < 0.9` in some scaled norm for all the matrices `J`, with `Y` near the inverse of their middle, they
/// are regular. Then this bounds the step from a point with that `residual` to a zero, by ten times `‖Y·residual‖`.
fn steps_to_zero(columns: &[Vector; 3], residual: &Vector) -> Option<Vector3<f64>> {
    let inverse = Matrix3::from_columns(&columns.each_ref().map(middle)).try_inverse()?;
    let miss = |row: usize, vector: &Vector, goal: bool| {
        let term = |sum: Enclosure, k: usize| {
            Some(&sum - &(&vector[k] * &Enclosure::point(Rational::from_f64(inverse[(row, k)])?)))
        };
        let [lo, hi] = (0..3).try_fold(Enclosure::point(u8::from(goal)), term)?.to_doubles();
        Some(lo.abs().max(hi.abs()))
    };
    let excess = Matrix3::from_fn(|row, column| miss(row, &columns[column], row == column).unwrap_or(f64::INFINITY));
    // Any positive scales will do. Both margins are far above the rounding errors of three positive terms.
    let scales = (0..8).fold(Vector3::repeat(1.0), |scales, _| excess * scales * 1.2 + Vector3::repeat(1.0));
    let contracts = (excess * scales).iter().zip(&scales).all(|(image, scale)| *image < 0.89 * scale && *scale < 1e100);
    let size = (0..3).try_fold(1e-200f64, |size, row| Some(size.max(miss(row, residual, false)? / scales[row])))?;
    contracts.then(|| scales * (10.0 * size))
}

impl Capsule {
    /// Round the singular point next to a box of a tile, if the hypotheses hold on a box of some size.
    pub(super) fn near(complex: &Complex, tile: usize, sides: &[Enclosure]) -> Option<Capsule> {
        let (spline, domain) = (complex.part(tile).spline, &complex.patch(tile).domain);
        let mut point: Vec<Rational> = sides.iter().map(Enclosure::midpoint).collect();
        let at = |point: &[Rational]| {
            Derivatives::on_tile(complex, tile, &point.iter().map(Enclosure::point).collect::<Vec<_>>())
        };
        let speeds = at(&point)?.first.map(|each| middle(&each).norm());
        let axis = usize::from(speeds[1] * domain[1].width().to_f64() < speeds[0] * domain[0].width().to_f64());
        for _ in 0..4 {
            let derivatives = at(&point)?;
            let (slope, columns) = derivatives.linearised(axis, &Rational::new())?;
            let residual = middle(&plus(&derivatives.first[axis], &derivatives.first[1 - axis], &slope));
            let step = Matrix3::from_columns(&columns.each_ref().map(middle)).try_inverse()? * residual;
            for (k, step) in [(axis, step[0]), (1 - axis, step[1])] {
                point[k] = Rational::from_f64((point[k].to_f64() - step / domain[k].width().to_f64()).clamp(0.0, 1.0))?;
            }
        }
        let centre = complex.in_part(tile, &point.iter().map(Enclosure::point).collect::<Vec<_>>());
        let there = at(&point)?;
        let own_slope = there.linearised(axis, &Rational::new())?.0;
        SIZES.into_iter().find_map(|bits| {
            let around = |k: usize| {
                let centre = (point[k].clone() << (bits + 4)).round();
                Enclosure::new((centre.clone() - REACHES[k][0]) >> (bits + 4), (centre + REACHES[k][1]) >> (bits + 4))
            };
            let region = complex.in_part(tile, &[around(0), around(1)]);
            let is_smooth = |(side, knots): (&Enclosure, &Knots)| {
                let is_crease = |knot: &Rational| side.contains(knot) && knots.multiplicity(knot) >= knots.degree();
                let is_in_way = |knot: &Rational| is_crease(knot) || knot == side.lo() || knot == side.hi();
                let domain = knots.domain();
                domain.lo() < side.lo() && side.hi() < domain.hi() && !knots.breakpoints().iter().any(is_in_way)
            };
            region.iter().zip(spline.knots()).all(is_smooth).then_some(())?;
            let boxes = in_tiles(complex, tile, &region);
            // Pairs of tiles that do not touch are never left out, so no tile may lie between two others.
            boxes.iter().flat_map(|(_, sides)| sides).all(|side| side.width() < 1).then_some(())?;
            let each = boxes.iter().map(|(tile, sides)| Derivatives::on_tile(complex, *tile, sides));
            let (slope, columns) = each.reduce(|a, b| Some(a?.hull(b?)))??.linearised(axis, &region[axis].width())?;
            let own = own_slope.midpoint().clamp(slope.lo(), slope.hi());
            let steps =
                steps_to_zero(&columns, &plus(&there.first[axis], &there.first[1 - axis], &Enclosure::point(own)))?;
            let pinch = |k: usize| {
                let step = Rational::from_f64(steps[usize::from(k != axis)])?;
                (&centre[k] + &Enclosure::new(-step.clone(), step)).intersection(&region[k])
            };
            Some(Capsule { pinch: vec![pinch(0)?, pinch(1)?], boxes })
        })
    }

    /// One straight piece from a pair on its rim to the singular point.
    pub(super) fn chord(&self, complex: &Complex, entry: &Vertex) -> Pieces {
        let state = |at: [f64; 4]| -> [f64; 8] {
            let [x, y, z] = complex.tiles[entry.tiles[0]].net.jet([at[0], at[1]]).point;
            [at[0], at[1], at[2], at[3], x, y, z, 0.0]
        };
        let from = state([0, 1, 2, 3].map(|k| entry.sides[k].midpoint().to_f64()));
        let to =
            state([0, 1, 2, 3].map(|k| in_tile(complex, entry.tiles[k / 2], k % 2, &self.pinch[k % 2]).lo().to_f64()));
        let controls = (0..4).map(|step| std::array::from_fn(|k| from[k] + (to[k] - from[k]) * f64::from(step) / 3.0));
        Pieces { controls: controls.collect(), error: (4..7).map(|k| (to[k] - from[k]).abs()).sum() }
    }

    /// Its box in a tile, if that meets the given one.
    pub(super) fn meeting(&self, tile: usize, sides: &[Enclosure]) -> Option<&[Enclosure]> {
        let (_, own) = self.boxes.iter().find(|each| each.0 == tile)?;
        meet(own, sides).then_some(own)
    }

    pub(super) fn meets(&self, other: &Capsule) -> bool {
        other.boxes.iter().any(|(tile, sides)| self.meeting(*tile, sides).is_some())
    }

    pub(super) fn holds(&self, tile: usize, sides: &[Enclosure]) -> bool {
        self.meeting(tile, sides).is_some_and(|own| own.iter().zip(sides).all(|(own, other)| own.encloses(other)))
    }
}
