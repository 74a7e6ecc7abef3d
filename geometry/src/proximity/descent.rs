//! Guesses at nearest points, in doubles.

use verispline_backends::Double;

use super::tile::Tile;
use crate::vector::solve_definite;

/// A point with its first and second derivatives, each a vector.
pub(super) struct Jet {
    pub(super) point: Vec<f64>,
    pub(super) slopes: Vec<Vec<f64>>,
    /// For each two parameters, the later first.
    bends: Vec<([usize; 2], Vec<f64>)>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

pub(super) fn middle(ranges: &[[f64; 2]]) -> Vec<f64> {
    ranges.iter().map(|[lo, hi]| lo.midpoint(*hi)).collect()
}

pub(super) fn point(tile: &Tile, at: &[f64]) -> Vec<f64> {
    tile.rounded.point(&at.iter().copied().map(Double).collect::<Vec<_>>()).iter().map(|value| value.0).collect()
}

impl Jet {
    pub(super) fn of(tile: &Tile, at: &[f64]) -> Jet {
        let (mut powers, dimension) = (tile.rounded.clone(), tile.bounds.len());
        for (axis, &at) in at.iter().enumerate() {
            let degree = powers.lengths[axis] - 1;
            let factors = [1, degree, degree * degree.saturating_sub(1)].map(|factor| Double(factor as f64));
            powers.expand(axis, &Double(at), &factors[..=degree.min(2)]);
        }
        let derivative = |component: usize, axes: &[usize]| {
            let exists = |axis: &usize| axes.iter().filter(|other| *other == axis).count() < powers.lengths[*axis];
            match powers.components.get(component) {
                Some(values) if axes.iter().all(exists) => {
                    values[axes.iter().map(|&a| powers.stride(a)).sum::<usize>()].0
                }
                _ => f64::from(u8::from(axes.is_empty())),
            }
        };
        let weight = |axes: &[usize]| derivative(dimension, axes);
        let quotient = |axes: &[usize], lower: &dyn Fn(usize) -> f64| -> Vec<f64> {
            (0..dimension).map(|k| (derivative(k, axes) - lower(k)) / weight(&[])).collect()
        };
        let point = quotient(&[], &|_| 0.0);
        let slopes: Vec<_> = (0..at.len()).map(|i| quotient(&[i], &|k| weight(&[i]) * point[k])).collect();
        let bend = |[i, j]: [usize; 2]| {
            let weights = [weight(&[i, j]), weight(&[i]), weight(&[j])];
            ([i, j], quotient(&[i, j], &|k| dot(&weights, &[point[k], slopes[j][k], slopes[i][k]])))
        };
        let bends = (0..at.len()).flat_map(|i| (0..=i).map(move |j| [i, j])).map(bend).collect();
        Jet { point, slopes, bends }
    }

    /// The difference, in the parameters of both.
    pub(super) fn minus(mut self, other: Jet) -> Jet {
        let (first, negated) = (self.slopes.len(), |vector: Vec<f64>| vector.into_iter().map(|x| -x).collect());
        self.slopes.extend(other.slopes.into_iter().map(negated));
        self.bends.extend(other.bends.into_iter().map(|(axes, bend)| (axes.map(|axis| first + axis), negated(bend))));
        self.about(&other.point)
    }

    fn about(mut self, origin: &[f64]) -> Jet {
        self.point.iter_mut().zip(origin).for_each(|(x, origin)| *x -= origin);
        self
    }
}

/// Where in a box a vector is shortest, and that vector: a local minimum, by damped Newton steps.
pub(super) fn shortest(vector: &dyn Fn(&[f64]) -> Jet, ranges: &[[f64; 2]], mut at: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
    let (mut jet, mut damping) = (vector(&at), 1e-13);
    for _ in 0..80 {
        let gradient: Vec<f64> = jet.slopes.iter().map(|slope| dot(slope, &jet.point)).collect();
        let is_free = |&i: &usize| if gradient[i] > 0.0 { at[i] > ranges[i][0] } else { at[i] < ranges[i][1] };
        let free: Vec<usize> = (0..at.len()).filter(is_free).collect();
        let scale =
            free.iter().map(|&i| dot(&jet.slopes[i], &jet.slopes[i]) + gradient[i].abs()).fold(1e-200, f64::max);
        let hessian = |i: usize, j: usize| {
            let bend = jet.bends.iter().find(|(axes, _)| *axes == [i.max(j), i.min(j)]);
            let damped = if i == j { damping * scale } else { 0.0 };
            dot(&jet.slopes[i], &jet.slopes[j]) + bend.map_or(0.0, |(_, bend)| dot(bend, &jet.point)) + damped
        };
        let row = |&i: &usize| free.iter().map(|&j| hessian(i, j)).chain([gradient[i]]).map(Double).collect();
        if let Ok(steps) = solve_definite::<Double>(free.iter().map(row).collect()) {
            let mut next = at.clone();
            free.iter()
                .zip(steps)
                .for_each(|(&i, step)| next[i] = (at[i] - step[0].0).max(ranges[i][0]).min(ranges[i][1]));
            if distance(&next, &at) < 1e-16 {
                break;
            }
            let moved = vector(&next);
            let gain = dot(&jet.point, &jet.point).sqrt() - dot(&moved.point, &moved.point).sqrt();
            if gain > -1e-15 {
                (at, jet, damping) = (next, moved, (damping / 16.0).max(1e-13));
                if gain < 1e-16 {
                    break;
                }
                continue;
            }
        }
        damping = (damping * 8.0).max(1e-2);
        if damping > 1e6 {
            break;
        }
    }
    (at, jet.point)
}

/// A local minimum of a function on the unit box that may have kinks, by steps along the axes.
pub(super) fn compass(function: &dyn Fn(&[f64]) -> f64, ranges: &[[f64; 2]]) -> (Vec<f64>, f64) {
    let (mut at, mut share) = (middle(ranges), 0.5);
    let mut least = function(&at);
    for _ in 0..150 {
        let before = least;
        for (axis, sign) in (0..at.len()).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let mut next = at.clone();
            next[axis] = (at[axis] + sign * share * (ranges[axis][1] - ranges[axis][0])).clamp(0.0, 1.0);
            let value = function(&next);
            if value < least {
                (at, least) = (next, value);
            }
        }
        share *= if least < before { 1.0 } else { 0.25 };
        if share < 1e-17 {
            break;
        }
    }
    (at, least)
}

/// The parameters of the points of a tile that are locally nearest to a point, with their distances.
pub(super) fn feet(tile: &Tile, from: &[f64]) -> Vec<(Vec<f64>, f64)> {
    let count = |length: &usize| match tile.parameters() {
        1 => 2 * length + 1,
        2 => length + 2,
        _ => 3,
    };
    let counts: Vec<usize> = tile.rounded.lengths.iter().map(count).collect();
    let strides: Vec<usize> = (0..counts.len()).map(|axis| counts[..axis].iter().product()).collect();
    let steps =
        |index: usize| counts.iter().zip(&strides).map(move |(&count, &stride)| (index / stride % count, count));
    let parameters = |index| steps(index).map(|(step, count)| step as f64 / (count - 1) as f64).collect::<Vec<_>>();
    let sample = |index| point(tile, &parameters(index));
    let samples = tile.samples.get_or_init(|| (0..counts.iter().product()).flat_map(sample).collect());
    let distances: Vec<f64> = samples.chunks(from.len()).map(|sample| distance(sample, from)).collect();
    let is_lowest = |&index: &usize| {
        steps(index).zip(&strides).all(|((step, count), stride)| {
            (step == 0 || distances[index - stride] >= distances[index])
                && (step + 1 == count || distances[index + stride] >= distances[index])
        })
    };
    let mut starts: Vec<usize> = (0..distances.len()).filter(is_lowest).collect();
    starts.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
    let (mut feet, unit) = (Vec::<(Vec<f64>, f64)>::new(), vec![[0.0, 1.0]; counts.len()]);
    // On a border the derivative may vanish, which would hold the descent there.
    let inside = |index| parameters(index).into_iter().map(|at| at.clamp(1e-3, 1.0 - 1e-3)).collect();
    for start in starts.into_iter().take(4).map(inside).chain(tile.hints.borrow().iter().cloned()) {
        let (at, offset) = shortest(&|at| Jet::of(tile, at).about(from), &unit, start);
        if feet.iter().all(|(other, _)| distance(other, &at) > 1e-7) {
            feet.push((at, dot(&offset, &offset).sqrt()));
        }
    }
    feet
}
