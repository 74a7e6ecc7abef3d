//! Parts of a curve, enclosed in doubles.

use std::cell::OnceCell;
use std::rc::Rc;

use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::curve::{Curve, Piece, Vector, point_on};
use crate::range::Range;
use crate::roots::deflated;
use crate::vector::squared;

/// A box in the plane, or a box of vectors.
pub(super) type Rect = [Range; 2];

pub(super) fn dot(a: Rect, b: Rect) -> Range {
    a[0] * b[0] + a[1] * b[1]
}

pub(super) fn cross(a: Rect, b: Rect) -> Range {
    a[0] * b[1] - a[1] * b[0]
}

pub(super) fn minus(a: Rect, b: Rect) -> Rect {
    [a[0] - b[0], a[1] - b[1]]
}

pub(super) fn hull(a: Rect, b: Rect) -> Rect {
    [a[0].hull(b[0]), a[1].hull(b[1])]
}

pub(super) fn meet(a: Rect, b: Rect) -> bool {
    a[0].meets(b[0]) && a[1].meets(b[1])
}

pub(super) fn distance_squared(a: Rect, b: Rect) -> Range {
    let [x, y] = minus(a, b);
    x.square() + y.square()
}

pub(super) fn size(rect: Rect) -> f64 {
    rect[0].width().max(rect[1].width())
}

/// Whether some direction has a positive product with every vector. The widest gap between their angles guesses it.
pub(super) fn are_one_sided(vectors: &[Rect]) -> bool {
    let mut angles: Vec<f64> = vectors.iter().map(|[x, y]| y.middle().atan2(x.middle())).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
    let Some(gap) = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))) else { return true };
    let (sine, cosine) = gap[0].midpoint(gap[1]).sin_cos();
    vectors.iter().all(|&each| dot(each, [-cosine, -sine].map(Range::point)).lo > 0.0)
}

/// A box around the vector at length 1.
pub(super) fn unit(vector: &Vector) -> Rect {
    let length = squared(vector);
    vector.each_ref().map(|x| Range::of(&(x.clone().square() / &length)).sqrt() * Range::of(&x.clone().signum()))
}

/// The exact change of coordinates that gives the curves a size of about 1 around the origin.
pub(super) struct Frame {
    origin: [Rational; 2],
    scale: Rational,
}

impl Frame {
    pub(super) fn new(curves: &[Curve; 2]) -> Frame {
        let origin = curves[0].joints[0].at.clone();
        let joints = curves.iter().flat_map(|curve| &curve.joints).map(|joint| joint.at.clone());
        let middles = curves.iter().flat_map(|curve| &curve.pieces).map(|piece| piece.at(&(1, 2).into()));
        let reach = joints.chain(middles).flat_map(|at| [0, 1].map(|k| Rational::from(&at[k] - &origin[k]).abs()));
        let reach = reach.max().map_or(0.0, |reach| reach.to_f64());
        let exponent = if reach > 0.0 { reach.log2().clamp(-150.0, 400.0) as i32 } else { 0 };
        Frame { origin, scale: Rational::from(1) << exponent }
    }

    pub(super) fn inward(&self, axis: usize, value: &Rational) -> Range {
        Range::of(&(Rational::from(value - &self.origin[axis]) / &self.scale))
    }

    pub(super) fn place(&self, point: &Vector) -> Rect {
        [0, 1].map(|k| self.inward(k, &point[k]))
    }

    pub(super) fn rect(&self, bounds: &[Enclosure]) -> Rect {
        [0, 1].map(|k| self.inward(k, bounds[k].lo()).hull(self.inward(k, bounds[k].hi())))
    }

    /// The exact side of a box, unless it is infinite.
    pub(super) fn side(&self, rect: Rect, axis: usize) -> Option<Enclosure> {
        Some(&(&rect[axis].enclosure()? * &Enclosure::point(&self.scale)) + &Enclosure::point(&self.origin[axis]))
    }

    /// The exact box, cut off at `region`.
    pub(super) fn outward(&self, rect: Rect, region: &[Enclosure]) -> Vec<Enclosure> {
        let side = |axis: usize| self.side(rect, axis)?.intersection(&region[axis]);
        (0..2).map(|axis| side(axis).unwrap_or_else(|| region[axis].clone())).collect()
    }

    /// The numerators of a piece, in the frame.
    fn numerators(&self, piece: &Piece) -> [Polynomial; 2] {
        piece.offset(&self.origin).map(|x| x.scaled(&self.scale.clone().recip()))
    }

    pub(super) fn estimate(&self, rect: Rect) -> Vec<f64> {
        (0..2).map(|axis| rect[axis].middle() * self.scale.to_f64() + self.origin[axis].to_f64()).collect()
    }
}

/// A stretch of one piece `C = X / w`, as Bernstein coefficients.
pub(super) struct Arc {
    pub(super) piece: usize,
    pub(super) span: [f64; 2],
    pub(super) bounds: Rect,
    /// Of `(X, w)`.
    net: Vec<[Range; 3]>,
    /// Of `(P, q)`, where `P` is a positive multiple of `C′`, and `x·P − q` the same multiple of `(x − C)·C′`.
    normals: Vec<[Range; 3]>,
    halves: OnceCell<[Rc<Arc>; 2]>,
}

/// The coefficients of three polynomials at one degree, divided by the largest of the one numbered in `leading`.
fn coefficients(polynomials: [Polynomial; 3], leading: &[usize]) -> Vec<[Range; 3]> {
    let degree = polynomials.iter().map(|each| each.degree(0)).max().unwrap_or(0);
    let columns = polynomials.map(|each| {
        let own = Bernstein::from_polynomial(&each, &[Enclosure::new(0, 1)]);
        let raised = own.and_then(|own| own.raise_degree(0, (degree - each.degree(0)) as usize));
        raised.expect("the degree of a curve is bounded").into_coefficients()
    });
    let largest = leading.iter().flat_map(|&k| &columns[k]).map(|value| value.clone().abs()).max().unwrap_or(1.into());
    (0..=degree as usize).map(|k| columns.each_ref().map(|column| Range::of(&(column[k].clone() / &largest)))).collect()
}

/// De Casteljau's algorithm at the middle.
fn halve(rows: &[[Range; 3]]) -> [Vec<[Range; 3]>; 2] {
    let (mut left, mut right) = (Vec::with_capacity(rows.len()), rows.to_vec());
    for last in (0..rows.len()).rev() {
        left.push(right[0]);
        for k in 0..last {
            right[k] = [0, 1, 2].map(|column| right[k][column].mean(right[k + 1][column]));
        }
    }
    [left, right]
}

impl Arc {
    pub(super) fn whole(index: usize, piece: &Piece, frame: &Frame) -> Arc {
        let (weight, [tx, ty]) = (&piece.weight, &piece.tangent);
        let [x, y] = frame.numerators(piece);
        let normals = coefficients([tx * weight, ty * weight, &(&x * tx) + &(&y * ty)], &[0, 1]);
        Arc::new(index, [0.0, 1.0], coefficients([x, y, weight.clone()], &[2]), normals)
    }

    /// For the points of a line along an axis. If that is the normal at an end, the arc does not face it for that reason
    /// alone, since the joint stands for that foot. Of its tangents, only the sign along the axis is left.
    pub(super) fn seen_from_line(&self, piece: &Piece, frame: &Frame, axis: usize, level: &Rational) -> Arc {
        let (own, along, across) = (frame.numerators(piece), &piece.tangent[axis], &piece.tangent[1 - axis]);
        let height =
            &own[1 - axis] - &piece.weight.scaled(&(Rational::from(level - &frame.origin[1 - axis]) / &frame.scale));
        let [slant, q] = deflated([along * &piece.weight, &(&own[axis] * along) + &(&height * across)], 0);
        let [x, y] = point_on(axis, slant, Polynomial::zero(1));
        Arc::new(self.piece, self.span, self.net.clone(), coefficients([x, y, q], &[0, 1, 2]))
    }

    fn new(piece: usize, span: [f64; 2], net: Vec<[Range; 3]>, normals: Vec<[Range; 3]>) -> Arc {
        let mut bounds = net.iter().map(|&[x, y, w]| [x / w, y / w]).reduce(hull).expect("a net has points");
        // Without their common degree, the weights can change sign, and the hull then says nothing.
        if net.iter().any(|point| point[2].is_positive() != Some(true)) {
            bounds = [Range { lo: f64::NEG_INFINITY, hi: f64::INFINITY }; 2];
        }
        Arc { piece, span, bounds, net, normals, halves: OnceCell::new() }
    }

    /// Whether the parameters of its halves would be rounded.
    pub(super) fn is_least(&self) -> bool {
        self.span[1] - self.span[0] <= f64::EPSILON
    }

    /// They are kept, since neighbouring cells ask for the same ones, down to where each asks for its own.
    pub(super) fn halves(&self) -> [Rc<Arc>; 2] {
        let make = || {
            let ([from, to], [net, net_after], [normals, normals_after]) =
                (self.span, halve(&self.net), halve(&self.normals));
            let middle = 0.5 * (from + to);
            let left = Arc::new(self.piece, [from, middle], net, normals);
            [Rc::new(left), Rc::new(Arc::new(self.piece, [middle, to], net_after, normals_after))]
        };
        if self.span[1] - self.span[0] > 1e-3 && self.piece < 64 {
            self.halves.get_or_init(make).clone()
        } else {
            make()
        }
    }

    pub(super) fn start(&self) -> Rect {
        let [x, y, w] = self.net[0];
        [x / w, y / w]
    }

    /// Boxes whose convex hull holds it.
    pub(super) fn controls(&self) -> impl Iterator<Item = Rect> + '_ {
        self.net.iter().map(|&[x, y, w]| if w.lo > 0.0 { [x / w, y / w] } else { self.bounds })
    }

    /// Boxes of vectors, of which every tangent is a combination without negative factors.
    pub(super) fn tangents(&self) -> impl Iterator<Item = Rect> + '_ {
        self.normals.iter().map(|&[x, y, _]| [x, y])
    }

    /// False when no normal of it meets the box.
    pub(super) fn may_face(&self, rect: Rect) -> bool {
        let mut signs = self.normals.iter().map(|&[x, y, q]| (dot(rect, [x, y]) - q).is_positive());
        let first = signs.next().flatten();
        first.is_none() || signs.any(|sign| sign != first)
    }
}

/// A joint of a curve.
pub(super) struct Corner {
    pub(super) joint: usize,
    pub(super) at: Rect,
    /// The directions in which the curve leaves it.
    leaving: Vec<Rect>,
}

impl Corner {
    pub(super) fn new(joint: usize, curve: &Curve, frame: &Frame) -> Corner {
        let own = &curve.joints[joint];
        let direction = |&(piece, end): &(usize, usize)| curve.pieces[piece].leaving(end).each_ref().map(Range::of);
        Corner { joint, at: frame.place(&own.at), leaving: own.ends.iter().map(direction).collect() }
    }

    /// False when the curve leaves it towards every point of the box.
    pub(super) fn may_face(&self, rect: Rect) -> bool {
        !self.leaving.iter().any(|&direction| dot(minus(rect, self.at), direction).lo > 0.0)
    }
}
