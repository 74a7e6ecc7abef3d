//! A box of parameters in one tile.

use super::dense::Rect;

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) tile: usize,
    pub(super) rect: Rect,
}

impl Place {
    pub(super) fn widths(&self) -> [f64; 2] {
        self.rect.map(|[lo, hi]| hi - lo)
    }

    pub(super) fn width(&self) -> f64 {
        self.widths()[0].max(self.widths()[1])
    }

    pub(super) fn with(mut self, axis: usize, side: [f64; 2]) -> Place {
        self.rect[axis] = side;
        self
    }

    /// Cut off the middle, where symmetric input has its coincidences.
    pub(super) fn halves(&self, axis: usize) -> [Place; 2] {
        let [lo, hi] = self.rect[axis];
        let cut = lo + 0.492_713 * (hi - lo);
        [self.with(axis, [lo, cut]), self.with(axis, [cut, hi])]
    }

    pub(super) fn centre(&self) -> Place {
        Place { tile: self.tile, rect: self.rect.map(|side| [super::model::centred(side).0; 2]) }
    }

    pub(super) fn holds(&self, other: &Place) -> bool {
        self.tile == other.tile && self.rect.iter().zip(&other.rect).all(|(a, b)| a[0] <= b[0] && b[1] <= a[1])
    }

    pub(super) fn meets(&self, other: &Place) -> bool {
        self.tile == other.tile && self.rect.iter().zip(&other.rect).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
    }

    /// Along a curve.
    pub(super) fn order(&self, other: &Place) -> std::cmp::Ordering {
        self.tile.cmp(&other.tile).then(self.rect[0][0].total_cmp(&other.rect[0][0]))
    }

    /// Whether the next starts where it ends, in one tile of a curve.
    pub(super) fn precedes(&self, next: &Place) -> bool {
        self.tile == next.tile && self.rect[0][1] == next.rect[0][0]
    }

    pub(super) fn touches(&self, axis: usize, upper: bool) -> bool {
        if upper { self.rect[axis][1] == 1.0 } else { self.rect[axis][0] == -1.0 }
    }
}
