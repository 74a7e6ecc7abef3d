//! The point and the tangents over the places of rivals. All cells halve tiles alike, so the coarse ones are shared.

use std::sync::OnceLock;

use super::dual::Vector;
use super::jet::Jet;
use super::place::Place;
use super::sheet::Sheet;

/// At most this many places are remembered, each in under 2 kB.
const ROOM: usize = 70_000;

/// For each axis: 1 for a whole tile, and `2k` and `2k + 1` for the halves of `k`. Any other place has a 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Address([usize; 2]);

impl Address {
    pub(super) const WHOLE: Address = Address([1; 2]);
    pub(super) const NONE: Address = Address([0; 2]);

    pub(super) fn half(mut self, axis: usize, which: usize) -> Address {
        self.0[axis] = if (1..ROOM).contains(&self.0[axis]) { 2 * self.0[axis] + which } else { 0 };
        self
    }
}

pub(super) struct Atlas<const V: usize> {
    /// Addresses below this are remembered.
    side: usize,
    entries: Vec<OnceLock<Box<[Vector<V>; 3]>>>,
}

impl<const V: usize> Atlas<V> {
    pub(super) fn new(sheet: &Sheet) -> Self {
        let side = if sheet.parameters == 2 { (ROOM / sheet.tiles.len()).isqrt().min(64) } else { 0 };
        Atlas { side, entries: (0..sheet.tiles.len() * side * side).map(|_| OnceLock::new()).collect() }
    }

    /// The point and then the two tangents, if the place is one to remember.
    pub(super) fn get(&self, sheet: &Sheet, place: Place, Address([i, j]): Address) -> Option<&[Vector<V>; 3]> {
        let make = || {
            let mut jet = Jet::new(sheet, place, V / 2);
            Box::new([jet.get(0), jet.tangent(0), jet.tangent(1)])
        };
        let is_remembered = (1..self.side).contains(&i) && (1..self.side).contains(&j);
        is_remembered.then(|| &**self.entries[(place.tile * self.side + i) * self.side + j].get_or_init(make))
    }
}
