//! Models of a sheet's point, derivatives and normal over a place.

use std::array::from_fn;

use super::dual::{Dual, Vector};
use super::model::Model;
use super::place::Place;
use super::sheet::Sheet;
use crate::triple::{cross, dot};

/// The orders of `S, Sᵤ, Sᵥ, Sᵤᵤ, Sᵤᵥ, Sᵥᵥ`.
pub(super) const ORDERS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

/// The derivatives over a place, each found when it is first asked for.
pub(super) struct Jet<'a, const V: usize> {
    sheet: &'a Sheet,
    place: Place,
    /// The variable that sweeps the first side of the place.
    first: usize,
    derivatives: Vec<Vector<V>>,
    /// For a rational sheet: the reciprocal of the weight, and then the weight's derivatives.
    weights: Vec<Model<V>>,
}

impl<'a, const V: usize> Jet<'a, V> {
    pub(super) fn new(sheet: &'a Sheet, place: Place, first: usize) -> Self {
        Jet { sheet, place, first, derivatives: Vec::with_capacity(3), weights: Vec::new() }
    }

    /// The derivative with this index in [`ORDERS`].
    pub(super) fn get(&mut self, index: usize) -> Vector<V> {
        for (next, order) in ORDERS.into_iter().enumerate().take(index + 1).skip(self.derivatives.len()) {
            let component = |k: usize| {
                let model = self.sheet.tiles[self.place.tile].rounded[k].model(order, &self.place.rect, self.first);
                if order.contains(&2) { model + model } else { model }
            };
            let mut derivative: Vector<V> = from_fn(component);
            if self.sheet.is_rational {
                let weight = component(3);
                self.weights.push(if next == 0 { weight.reciprocal() } else { weight });
                // Leibniz's rule for `S·w`, as pairs of a derivative of `S` and one of `w`.
                let [i, j] = [[0, 0], [0, 0], [0, 0], [1, 1], [1, 2], [2, 2]][next];
                let pairs = &[[0, next], [i, j], [j, i]][..[0, 1, 1, 3, 3, 3][next]];
                derivative = from_fn(|k| {
                    let known = pairs.iter().map(|&[s, w]| self.derivatives[s][k] * self.weights[w]);
                    known.fold(derivative[k], |rest, term| rest - term) * self.weights[0]
                });
            }
            self.derivatives.push(derivative);
        }
        self.derivatives[index]
    }

    /// A curve's direction or its derivative.
    pub(super) fn direction(&self, order: usize) -> Option<Vector<V>> {
        let heading = self.sheet.tiles[self.place.tile].heading.as_ref()?;
        let [x, y] = heading.direction.each_ref().map(|each| each.model([order, 0], &self.place.rect, self.first));
        Some([x, y, Model::ZERO])
    }

    /// A positive multiple of the derivative along an axis, wherever that is not zero.
    pub(super) fn tangent(&mut self, axis: usize) -> Vector<V> {
        self.direction(0).unwrap_or_else(|| self.get(1 + axis))
    }

    fn dual<const K: usize>(&mut self, value: usize, slopes: [usize; 2]) -> [Dual<V, K>; 3] {
        let (value, slopes): (_, [_; K]) = (self.get(value), from_fn(|axis| self.get(slopes[axis])));
        from_fn(|k| Dual { value: value[k], slopes: from_fn(|axis| slopes[axis][k]) })
    }

    pub(super) fn point<const K: usize>(&mut self) -> [Dual<V, K>; 3] {
        self.dual(0, [1, 2])
    }

    /// The unit normal: to the left of a curve, and along `Sᵤ × Sᵥ`.
    pub(super) fn normal<const K: usize>(&mut self) -> [Dual<V, K>; 3] {
        let normal = match self.direction(0) {
            Some(direction) => {
                let rate = if K > 0 { self.direction(1) } else { None }.unwrap_or([Model::ZERO; 3]);
                let [x, y, zero]: [Dual<V, K>; 3] = from_fn(|k| Dual {
                    value: direction[k],
                    slopes: from_fn(|axis| if axis == 0 { rate[k] } else { Model::ZERO }),
                });
                [zero - y, x, zero]
            }
            None => match &self.sheet.tiles[self.place.tile].normal {
                Some(normal) => normal.each_ref().map(|each| {
                    let model = |order: [usize; 2]| each.model(order, &self.place.rect, self.first);
                    Dual { value: model(ORDERS[0]), slopes: from_fn(|axis| model(ORDERS[1 + axis])) }
                }),
                None => cross(&self.dual(1, [3, 4]), &self.dual(2, [4, 5])),
            },
        };
        // Zero times an unknown is zero, which would pass for a normal where there is none.
        if normal.iter().all(|each| each.value.is_zero()) {
            return [Dual { value: Model::UNKNOWN, slopes: [Model::UNKNOWN; K] }; 3];
        }
        let scale = dot(&normal, &normal).inverse_root();
        normal.map(|each| each * scale)
    }
}
