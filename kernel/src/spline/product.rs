//! The B-spline product by sliding windows (Chen, Riesenfeld and Cohen, "An Algorithm for Direct Multiplication of
//! B-splines").
//!
//! A coefficient of `f·g` is its blossom at a window of the product's knots: the mean, over the ways to part the window
//! in two, of the blossom of `f` at one part times that of `g` at the other. Neighbouring windows share most parts, so
//! each factor's blossom is evaluated once, on a mesh of parts, and each coefficient reads a small block of each mesh.

use std::collections::BTreeMap;

use rug::Rational;

use super::stencil::{Stencil, Window};
use super::tensor::{Tensor, total, unflatten};
use super::{BSpline, Knots, SplineError};
use crate::{Scalar, Side};

impl<S: Scalar> BSpline<S> {
    /// The product with a spline on the same domain, of any knots and degrees. It is as smooth as both factors.
    pub fn product(&self, other: &Self) -> Result<Self, SplineError> {
        SplineError::check_count("parameters", self.parameters(), other.parameters())?;
        let factors = || self.knots.iter().zip(&other.knots).enumerate();
        let knots: Vec<Knots> =
            factors().map(|(axis, (a, b))| a.merged(b, a.degree() + b.degree(), axis)).collect::<Result<_, _>>()?;
        let lengths: Vec<usize> = knots.iter().map(Knots::count).collect();
        let size = SplineError::check_size(lengths.iter().copied())?;

        let mut meshes = [self.tensor.clone(), other.tensor.clone()];
        let mut terms = Vec::new();
        for (axis, (a, b)) in factors() {
            let mut parts = [a, b].map(Parts::new);
            terms.push(slide(&knots[axis], &mut parts, &self.tensor));
            for (mesh, parts) in meshes.iter_mut().zip(parts) {
                SplineError::check_size([mesh.values.len() / mesh.lengths[axis], parts.blossoms.len()])?;
                *mesh = mesh.apply(axis, &parts.blossoms);
            }
        }
        let coefficient = |flat| {
            let windows: Vec<_> =
                unflatten(flat, &lengths).into_iter().zip(&terms).map(|(k, all)| &all[k][..]).collect();
            pair_up(&meshes, &windows, 0, [0, 0])
        };
        let values = (0..size).map(coefficient).collect();
        Ok(BSpline { knots, tensor: self.tensor.sibling(lengths, values) })
    }
}

/// One way to part a window: a place in each factor's mesh along one axis, and its share of the mean.
struct Term<S> {
    places: [usize; 2],
    share: S,
}

/// The parts at which one factor's blossom is needed along one axis.
struct Parts<'a> {
    knots: &'a Knots,
    blossoms: Vec<Stencil>,
    /// Where the parts of the last window, and of this one, are in `blossoms`.
    previous: BTreeMap<Vec<&'a Rational>, usize>,
    current: BTreeMap<Vec<&'a Rational>, usize>,
}

impl<'a> Parts<'a> {
    fn new(knots: &'a Knots) -> Self {
        Parts { knots, blossoms: Vec::new(), previous: BTreeMap::new(), current: BTreeMap::new() }
    }

    /// Moves to the next window. All pieces under a window agree on the blossom at its parts, so a value carries over
    /// when the two windows share a piece.
    fn advance(&mut self, shares_piece: bool) {
        self.previous = std::mem::take(&mut self.current);
        if !shares_piece {
            self.previous.clear();
        }
    }

    fn place(&mut self, part: Vec<&'a Rational>, window: &Window) -> usize {
        let place = self.previous.get(&part).copied().unwrap_or_else(|| {
            let span = self.knots.span_beside(window.anchor, Side::Upper);
            self.blossoms.push(Stencil::blossom(self.knots, span, part.iter().copied()));
            self.blossoms.len() - 1
        });
        self.current.insert(part, place);
        place
    }
}

/// The terms of each window of the product's knots, in the arithmetic of `like`.
fn slide<'a, S: Scalar>(product: &'a Knots, parts: &mut [Parts<'a>; 2], like: &Tensor<S>) -> Vec<Vec<Term<S>>> {
    let t = product.values();
    let terms = |index: usize| {
        let window = Window::of(product, index);
        parts.iter_mut().for_each(|parts| parts.advance(t[index] != t[index + product.degree()]));
        let partitions = window.partitions(parts[0].knots.degree()).into_iter();
        let terms = partitions.map(|partition| Term {
            places: [parts[0].place(partition.taken, &window), parts[1].place(partition.left, &window)],
            share: like.number(&partition.share),
        });
        terms.collect()
    };
    (0..product.count()).map(terms).collect()
}

/// Sums over the terms of the windows from `axis` on, at the mesh offsets that the earlier axes have chosen.
fn pair_up<S: Scalar>(meshes: &[Tensor<S>; 2], windows: &[&[Term<S>]], axis: usize, offsets: [usize; 2]) -> S {
    let Some(terms) = windows.get(axis) else {
        return meshes[0].values[offsets[0]].clone() * &meshes[1].values[offsets[1]];
    };
    total(terms.iter().map(|term| {
        let offsets = [0, 1].map(|factor| offsets[factor] * meshes[factor].lengths[axis] + term.places[factor]);
        let inner = pair_up(meshes, windows, axis + 1, offsets);
        if terms.len() == 1 { inner } else { inner * &term.share }
    }))
}
