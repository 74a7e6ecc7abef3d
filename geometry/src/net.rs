//! A Bézier curve or patch in doubles with an error bound: cheap proved boxes, and estimates.

use std::ops::Range;

use verispline_backends::Ball;
use verispline_kernel::spline::Patch;
use verispline_kernel::{Scalar, Side};

/// Proved bounds on `x`, `y` and `z`. They may be infinite, but are never NaN.
pub(crate) type Bounds = [[f64; 2]; 3];

pub(crate) const EVERYWHERE: Bounds = [[f64::NEG_INFINITY, f64::INFINITY]; 3];

pub(crate) fn overlap(a: &Bounds, b: &Bounds) -> bool {
    a.iter().zip(b).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
}

pub(crate) fn hull(a: &Bounds, b: &Bounds) -> Bounds {
    std::array::from_fn(|k| [a[k][0].min(b[k][0]), a[k][1].max(b[k][1])])
}

/// `(x·w, y·w, z·w, w)`.
pub(crate) type Homogeneous = [f64; 4];

/// An estimate of a point and of its derivatives by the two parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    pub(crate) point: [f64; 3],
    pub(crate) slopes: [[f64; 3]; 2],
}

/// A control net on the unit square. A curve has one column, and a plane one has `z = 0`.
#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub(crate) lengths: [usize; 2],
    /// Row-major and finite.
    pub(crate) points: Vec<Homogeneous>,
    /// For each component, a bound on the error of any point.
    pub(crate) errors: Homogeneous,
    /// Otherwise every weight is exactly 1.
    pub(crate) is_rational: bool,
}

#[inline]
fn mix(a: &Homogeneous, b: &Homogeneous, t: f64) -> Homogeneous {
    std::array::from_fn(|k| (1.0 - t) * a[k] + t * b[k])
}

impl Net {
    pub(crate) fn new(patch: &Patch<Ball>) -> Net {
        let degrees = patch.components[0].degrees();
        let lengths = [0, 1].map(|axis| degrees.get(axis).map_or(1, |degree| degree + 1));
        let (mut points, mut errors) = (vec![[0.0, 0.0, 0.0, 1.0]; lengths[0] * lengths[1]], [0.0f64; 4]);
        for (k, component) in patch.components.iter().enumerate().chain(patch.weight.iter().map(|weight| (3, weight))) {
            for (point, value) in points.iter_mut().zip(component.coefficients()) {
                (point[k], errors[k]) = (value.midpoint(), errors[k].max(value.radius()));
            }
        }
        Net { lengths, points, errors, is_rational: patch.weight.is_some() }
    }

    /// For each component, the largest size of a midpoint.
    pub(crate) fn sizes(&self) -> Homogeneous {
        self.points.iter().fold([0.0; 4], |sizes, point| std::array::from_fn(|k| sizes[k].max(point[k].abs())))
    }

    /// Holds the whole net, and so the patch, since its exact weights are positive.
    pub(crate) fn bounds(&self) -> Bounds {
        self.bounds_of(&self.points, self.errors)
    }

    /// Holds the corner at the given ends of the two parameters.
    pub(crate) fn corner(&self, ends: [Side; 2]) -> Bounds {
        let [i, j] = [0, 1].map(|axis| if ends[axis] == Side::Lower { 0 } else { self.lengths[axis] - 1 });
        self.bounds_of(std::slice::from_ref(&self.points[i * self.lengths[1] + j]), self.errors)
    }

    fn bounds_of(&self, points: &[Homogeneous], errors: Homogeneous) -> Bounds {
        let mut bounds = [[f64::INFINITY, f64::NEG_INFINITY]; 3];
        for point in points {
            for (k, [lo, hi]) in bounds.iter_mut().enumerate() {
                let ends = if self.is_rational {
                    let quotient = Ball::new(point[k], errors[k]).checked_div(&Ball::new(point[3], errors[3]));
                    quotient.map_or(EVERYWHERE[0], |quotient| quotient.bounds())
                } else {
                    [point[k] - errors[k], point[k] + errors[k]]
                };
                (*lo, *hi) = (lo.min(ends[0]), hi.max(ends[1]));
            }
        }
        bounds.map(|[lo, hi]| [lo.next_down(), hi.next_up()])
    }

    /// Holds the part over a box within the unit square.
    ///
    /// Each level of de Casteljau's algorithm takes convex combinations with three roundings on a term, so it adds less
    /// than `4u` times the largest coefficient to the error, and under 10⁻³⁰⁰ by underflow.
    pub(crate) fn bounds_over(&self, sides: [[f64; 2]; 2]) -> Bounds {
        let ([rows, columns], sizes) = (self.lengths, self.sizes());
        if sizes.iter().any(|&size| size > 1e300) {
            return self.bounds();
        }
        let mut points = self.points.clone();
        (0..columns).for_each(|column| restrict(&mut points, column..rows * columns, columns, sides[0]));
        (0..rows).for_each(|row| restrict(&mut points, row * columns..(row + 1) * columns, 1, sides[1]));
        let growth = 2.0 * (rows + columns) as f64 * 2.5 * f64::EPSILON;
        self.bounds_of(&points, std::array::from_fn(|k| (self.errors[k] + growth * sizes[k] + 1e-290).next_up()))
    }

    pub(crate) fn jet(&self, [u, v]: [f64; 2]) -> Jet {
        let [value, along_u, along_v] = match self.lengths {
            [4, 4] => self.homogeneous_jet([4, 4], &mut [[0.0; 4]; 12], u, v),
            [rows, columns] if 2 * rows + columns <= 24 => {
                self.homogeneous_jet(self.lengths, &mut [[0.0; 4]; 24], u, v)
            }
            [rows, columns] => self.homogeneous_jet(self.lengths, &mut vec![[0.0; 4]; 2 * rows + columns], u, v),
        };
        if !self.is_rational {
            let plain = |[x, y, z, _]: Homogeneous| [x, y, z];
            return Jet { point: plain(value), slopes: [plain(along_u), plain(along_v)] };
        }
        let scale = value[3].recip();
        let point = [0, 1, 2].map(|k| value[k] * scale);
        Jet { point, slopes: [along_u, along_v].map(|d| [0, 1, 2].map(|k| (d[k] - point[k] * d[3]) * scale)) }
    }

    /// Inlined so that constant lengths unroll it.
    #[inline(always)]
    fn homogeneous_jet(
        &self,
        [rows, columns]: [usize; 2],
        room: &mut [Homogeneous],
        u: f64,
        v: f64,
    ) -> [Homogeneous; 3] {
        let (line, room) = room.split_at_mut(columns);
        let (values, slopes) = room.split_at_mut(rows);
        for (row, points) in self.points[..rows * columns].chunks_exact(columns).enumerate() {
            line.copy_from_slice(points);
            [values[row], slopes[row]] = value_and_slope(line, v);
        }
        let [value, along_u] = value_and_slope(&mut values[..rows], u);
        [value, along_u, value_and_slope(&mut slopes[..rows], u)[0]]
    }
}

#[inline(always)]
fn value_and_slope(line: &mut [Homogeneous], t: f64) -> [Homogeneous; 2] {
    let degree = line.len() - 1;
    if degree == 0 {
        return [line[0], [0.0; 4]];
    }
    for left in (2..=degree).rev() {
        (0..left).for_each(|k| line[k] = mix(&line[k], &line[k + 1], t));
    }
    [mix(&line[0], &line[1], t), std::array::from_fn(|k| degree as f64 * (line[1][k] - line[0][k]))]
}

/// Restricts one line of a net to an interval that holds `[from, to]`.
fn restrict(points: &mut [Homogeneous], line: Range<usize>, stride: usize, [from, to]: [f64; 2]) {
    let (length, at) = (line.len().div_ceil(stride), |k: usize| line.start + k * stride);
    let start = if to > 0.0 { (from / to).next_down().max(0.0) } else { 0.0 };
    for level in 1..length {
        (level..length).rev().for_each(|k| points[at(k)] = mix(&points[at(k - 1)], &points[at(k)], to));
    }
    for level in 1..length {
        (0..length - level).for_each(|k| points[at(k)] = mix(&points[at(k)], &points[at(k + 1)], start));
    }
}
