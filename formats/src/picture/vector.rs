//! Points and boxes in doubles.

use nalgebra::Vector3;
use verispline_kernel::Rational;

pub(super) type Vector = Vector3<f64>;

/// Missing coordinates are zero, and those past the third are dropped.
pub(super) fn rounded(exact: &[Rational]) -> Vector {
    Vector::from_fn(|k, _| exact.get(k).map_or(0.0, Rational::to_f64))
}

/// Two unit vectors across a direction that is not zero, and one along it.
pub(super) fn frame(along: Vector) -> [Vector; 3] {
    let along = (along / along.amax()).normalize();
    let least = Vector::ith(along.iamin(), 1.0);
    let first = (least - along * least.dot(&along)).normalize();
    [first, along.cross(&first), along]
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) lo: Vector,
    pub(super) hi: Vector,
}

impl Extent {
    pub(super) fn of<'a>(points: impl IntoIterator<Item = &'a Vector>) -> Option<Extent> {
        let each = points.into_iter().map(|&point| Extent { lo: point, hi: point });
        each.reduce(|a, b| Extent { lo: a.lo.inf(&b.lo), hi: a.hi.sup(&b.hi) })
    }

    pub(super) fn center(&self) -> Vector {
        0.5 * (self.lo + self.hi)
    }

    pub(super) fn size(&self) -> Vector {
        self.hi - self.lo
    }

    /// Bit `k` of a corner's index tells its end along axis `k`.
    pub(super) fn corners(&self) -> [Vector; 8] {
        std::array::from_fn(|index| Vector::from_fn(|k, _| if index >> k & 1 == 1 { self.hi[k] } else { self.lo[k] }))
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = [Vector; 2]> + use<> {
        let corners = self.corners();
        let pairs = (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit)));
        pairs.filter(|(from, to)| from != to).map(move |(from, to)| [corners[from], corners[to]])
    }
}
