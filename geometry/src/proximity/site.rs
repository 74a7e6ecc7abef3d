//! A point of a shape at which a distance is measured.

use std::rc::Rc;

use verispline_kernel::{Enclosure, Rational};

use super::descent::{self, Jet};
use super::grid::Grid;
use super::tile::{Label, Tile};

#[derive(Clone)]
pub(super) struct Site {
    pub(super) label: Label,
    /// The tile and the parameters on it; `None` on a field.
    pub(super) on: Option<(Rc<Tile>, Vec<Rational>)>,
    /// A box around it, which is a point on a tile.
    pub(super) bounds: Vec<Enclosure>,
}

impl Site {
    /// The exact point of a tile near some parameters within it.
    pub(super) fn new(tile: &Rc<Tile>, at: &[Rational], grid: Grid) -> Site {
        let at: Vec<Rational> = at.iter().map(|at| grid.round(at).max(0.into()).min(1.into())).collect();
        let bounds = tile.exact.point(&at).into_iter().map(Enclosure::point).collect();
        Site { label: tile.label, on: Some((tile.clone(), at)), bounds }
    }

    pub(super) fn corner(tile: &Rc<Tile>, grid: Grid) -> Site {
        Site::new(tile, &vec![Rational::new(); tile.parameters()], grid)
    }

    pub(super) fn point(&self) -> Vec<Rational> {
        self.bounds.iter().map(Enclosure::midpoint).collect()
    }

    pub(super) fn estimate(&self) -> Vec<f64> {
        self.bounds.iter().map(|side| side.lo().to_f64()).collect()
    }

    /// How it lies on its shape, as seen from another point: an estimate.
    pub(super) fn kind(&self, from: &[f64]) -> &'static str {
        let Some((tile, at)) = &self.on else { return "normal" };
        let at: Vec<f64> = at.iter().map(Rational::to_f64).collect();
        let jet = Jet::of(tile, &at);
        let offset: Vec<f64> = jet.point.iter().zip(from).map(|(x, from)| x - from).collect();
        let mut kind = if at.is_empty() { "point" } else { "normal" };
        for ((span, slope), at) in tile.spans.iter().zip(&jet.slopes).zip(at) {
            let lengths = descent::dot(slope, slope).sqrt() * descent::dot(&offset, &offset).sqrt();
            if (at - 0.5).abs() > 0.5 - 1e-6 && descent::dot(slope, &offset).abs() > 1e-3 * lengths + 1e-14 {
                kind = if span.is_border[usize::from(at > 0.5)] || kind == "border" { "border" } else { "crease" };
            }
        }
        kind
    }
}
