//! Points of the curve, by Newton's method with one variable held.

use nalgebra::{Matrix3, Vector3};

use super::{Node, Probe, Sample, State, Tracer, blend};
use crate::triple::{cross, dot};

/// The longest last Newton step, in tolerances. A node's direction dates from before it, and turns fast near a crossing.
const LAST_STEP: f64 = 0.25;

/// A step of Newton's method with one variable held.
struct Step {
    change: [f64; 4],
    /// The curve's direction, if it has a clear one.
    direction: Option<[f64; 4]>,
    condition: f64,
}

#[cold]
fn pseudo_inverse(matrix: &Matrix3<f64>) -> Matrix3<f64> {
    let svd = matrix.iter().all(|entry| entry.is_finite()).then(|| matrix.try_svd(true, true, 1e-15, 50)).flatten();
    svd.and_then(|svd| svd.pseudo_inverse(1e-10 * matrix.amax()).ok()).unwrap_or_default()
}

impl<P: Probe> Tracer<'_, P> {
    /// The derivatives by the variables other than `fixed`. A square system's are filled up with the identity.
    #[inline(always)]
    fn jacobian(&self, sample: &Sample, fixed: usize) -> Matrix3<f64> {
        let filler = f64::from(self.equations + 1 == self.variables);
        let column = |index: usize, unit: [f64; 3]| match index + 1 < self.variables {
            true => sample.slopes[index + usize::from(index >= fixed)],
            false => unit,
        };
        Matrix3::from([column(0, [filler, 0.0, 0.0]), column(1, [0.0, filler, 0.0]), column(2, [0.0, 0.0, filler])])
    }

    /// The Gauss–Newton step towards a tangency, with `fixed` held.
    ///
    /// A double root of the equations is found to half the digits only, but it is a simple one of their determinant.
    fn step_to_tangency(&self, at: &[f64; 4], sample: &Sample, fixed: usize) -> Option<[f64; 4]> {
        const DIFFERENCE: f64 = 1e-6;
        let axes = (0..self.variables).filter(|&axis| axis != fixed);
        let speeds = axes.clone().map(|axis| sample.speeds[axis]);
        let weight = speeds.clone().fold(0.0, f64::max) / speeds.product::<f64>();
        let slopes = self.jacobian(sample, fixed);
        let (tilt, mut rises) = (weight * slopes.determinant(), Vector3::zeros());
        for (column, axis) in axes.clone().enumerate() {
            let mut moved = *at;
            moved[axis] += DIFFERENCE;
            rises[column] = (weight * self.jacobian(&(self.probe)(&moved), fixed).determinant() - tilt) / DIFFERENCE;
        }
        let mut normal = slopes.tr_mul(&slopes) + rises * rises.transpose();
        normal.set_diagonal(&(normal.diagonal() * (1.0 + 1e-13)));
        let solution = normal.try_inverse()? * (slopes.tr_mul(&Vector3::from(sample.residuals)) + rises * tilt);
        let mut change = [0.0; 4];
        axes.enumerate().for_each(|(column, axis)| change[axis] = -solution[column]);
        change.iter().all(|entry| entry.is_finite()).then_some(change)
    }

    #[inline(always)]
    fn step(&self, sample: &Sample, fixed: usize) -> Step {
        let (unknowns, axes) = (self.variables - 1, [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]][fixed]);
        let matrix = self.jacobian(sample, fixed);
        let [a, b, c] = matrix.data.0;
        let (mut rows, determinant) = ([cross(&b, &c), cross(&c, &a), cross(&a, &b)], dot(&a, &cross(&b, &c)));
        let speed = |index: usize| if index < unknowns { sample.speeds[axes[index]] } else { 1.0 };
        let (mut factor, is_square) = (-determinant.recip(), self.equations == unknowns);
        let condition = factor.abs() * speed(0) * speed(1) * speed(2);
        let is_regular = is_square && condition < 1e9;
        if !is_regular {
            (rows, factor) = (pseudo_inverse(&matrix).transpose().data.0, -1.0);
        }
        let spread = |right: [f64; 3], own: f64| {
            let entry = |index: usize| if index < unknowns { factor * dot(&rows[index], &right) } else { 0.0 };
            match (fixed, [entry(0), entry(1), entry(2)]) {
                (0, [x, y, z]) => [own, x, y, z],
                (1, [x, y, z]) => [x, own, y, z],
                (2, [x, y, z]) => [x, y, own, z],
                (_, [x, y, z]) => [x, y, z, own],
            }
        };
        let has_direction = (is_regular && !self.is_tangential) || unknowns == 0;
        Step {
            change: spread(sample.residuals, 0.0),
            direction: if has_direction { Some(spread(sample.slopes[fixed], 1.0)) } else { None },
            condition: if is_square && !self.is_tangential { condition } else { 0.0 },
        }
    }

    #[inline(always)]
    fn node(&self, at: [f64; 4], sample: &Sample, Step { change, direction, condition }: Step) -> Node {
        let lifted = |[a, b, c, d]: [f64; 4]| {
            let [p, q, r, s] = &sample.motions;
            let motion = |k: usize| a * p[k] + b * q[k] + c * r[k] + d * s[k];
            [a, b, c, d, motion(0), motion(1), motion(2), 0.0]
        };
        let ([a, b, c, d], [x, y, z]) = (at, sample.point);
        let state = blend([1.0, 1.0], [&[a, b, c, d, x, y, z, 0.0], &lifted(change)]);
        Node { state, direction: direction.map(lifted), speeds: sample.speeds, condition }
    }

    /// A point that is already on the curve. Its direction is taken with `axis` as the parameter.
    pub(crate) fn given(&self, at: [f64; 4], axis: usize) -> Node {
        let sample = (self.probe)(&at);
        self.node(at, &sample, Step { change: [0.0; 4], ..self.step(&sample, axis) })
    }

    /// The point of the curve near `at` that has the same coordinate along `fixed`.
    pub(crate) fn project(&self, at: [f64; 4], fixed: usize) -> Node {
        self.converge(at, fixed, LAST_STEP)
    }

    /// Newton's method. It may stop after its first step if that is within `first_step` times the tolerance.
    fn converge(&self, mut at: [f64; 4], fixed: usize, first_step: f64) -> Node {
        let mut last_size = f64::INFINITY;
        let mut round = 0;
        loop {
            round += 1;
            let sample = (self.probe)(&at);
            let is_double = self.is_tangential && self.equations + 1 == self.variables;
            let deflated = is_double.then(|| self.step_to_tangency(&at, &sample, fixed)).flatten();
            let Step { mut change, direction, condition } = match deflated {
                Some(change) => Step { change, direction: None, condition: 0.0 },
                None => self.step(&sample, fixed),
            };
            for (axis, change) in change.iter_mut().enumerate() {
                let room = self.bounds[axis].map(|end| end - at[axis]);
                if !(room[0] <= *change && *change <= room[1]) {
                    *change = if change.is_finite() { change.min(room[1]).max(room[0]) } else { 0.0 };
                }
            }
            let size: f64 = (0..4).map(|axis| (change[axis] * sample.speeds[axis]).abs()).sum();
            // Steps that stop shrinking are rounding errors. So is one from residuals that are, however long it is.
            let is_noise = deflated.is_none() && sample.residuals.iter().all(|each| each.abs() <= self.blur(1.0));
            if is_noise || round == 60 || (round > 4 && size >= last_size) {
                return self.node(at, &sample, Step { change: [0.0; 4], direction, condition });
            }
            // With quadratic convergence, what is left after a small step is far smaller still.
            let small = if round == 1 { first_step } else { LAST_STEP };
            let goal = self.tolerance_at(&sample.point) * if direction.is_some() { small } else { 0.01 };
            if size <= goal || size <= 0.25 * self.blur(condition) {
                return self.node(at, &sample, Step { change, direction, condition });
            }
            (at, last_size) = (std::array::from_fn(|axis| at[axis] + change[axis]), size);
        }
    }

    pub(super) fn near(&self, guess: &State, axis: usize) -> Node {
        // A guess this good ends the halving, so its node serves only the two short pieces beside it.
        self.converge(std::array::from_fn(|k| guess[k].max(self.bounds[k][0]).min(self.bounds[k][1])), axis, 4.0)
    }
}
