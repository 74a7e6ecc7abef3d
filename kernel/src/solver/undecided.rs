//! The boxes about which nothing is claimed.

use crate::{Enclosure, Rational, Reason};

/// So many boxes are still worth reading, and cheap to compare in pairs.
const MAX_BOXES: usize = 128;

/// A box that may hold any number of solutions.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let x = Polynomial::variable(1, 0);
/// # let piece = Piece { equations: vec![&x.power(2) - &Polynomial::constant(1, 2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(0, 2)], piece).unwrap();
/// // The system is x² = 2 on [0, 2].
/// let mut options = Options::default();
/// options.limits.deadline = Some(std::time::Instant::now());
/// let open = &solve::<Rational>(&system, &(), &options).proved().undecided[0];
/// assert_eq!((&open.bounds[0], open.reason), (&Enclosure::new(0, 2), Reason::Time));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Undecided {
    /// The patch in whose coordinates the box is.
    #[doc(hidden)]
    pub patch: usize,
    /// The box.
    pub bounds: Vec<Enclosure>,
    /// Why it is undecided.
    pub reason: Reason,
}

impl Undecided {
    /// An undecided box.
    #[doc(hidden)]
    pub fn new(patch: usize, bounds: Vec<Enclosure>, reason: Reason) -> Self {
        Undecided { patch, bounds, reason }
    }

    pub(crate) fn meets(&self, region: &[Enclosure]) -> bool {
        self.bounds.iter().zip(region).all(|(own, other)| own.meets(other))
    }

    fn absorb(&mut self, other: &Undecided) {
        self.bounds.iter_mut().zip(&other.bounds).for_each(|(own, other)| *own = own.hull(other));
        self.reason = self.reason.min(other.reason);
    }

    fn size(&self) -> Rational {
        self.bounds.iter().map(Enclosure::width).max().unwrap_or_default()
    }

    /// Whether the gap between the two is no more than the larger one's size.
    fn is_near(&self, other: &Undecided) -> bool {
        let reach = self.size().max(other.size());
        self.bounds.iter().zip(&other.bounds).all(|(a, b)| (a - b).least_magnitude() <= reach)
    }
}

/// Fewer boxes that cover the given ones, which share one system of coordinates; their patches are not looked at.
///
/// Neighbours in the list should be near each other, as a search leaves them.
pub fn cluster(mut boxes: Vec<Undecided>) -> Vec<Undecided> {
    boxes.dedup_by(|next, kept| {
        let is_near = next.is_near(kept);
        if is_near {
            kept.absorb(next);
        }
        is_near
    });
    let run = boxes.len().div_ceil(8 * MAX_BOXES).max(1);
    let mut clusters: Vec<Undecided> = Vec::new();
    for chunk in boxes.chunks(run) {
        let mut hull = chunk[0].clone();
        chunk[1..].iter().for_each(|other| hull.absorb(other));
        while let Some(near) = clusters.iter().position(|cluster| cluster.is_near(&hull)) {
            hull.absorb(&clusters.remove(near));
        }
        let is_full = clusters.len() == MAX_BOXES;
        match clusters.last_mut().filter(|_| is_full) {
            Some(last) => last.absorb(&hull),
            None => clusters.push(hull),
        }
    }
    clusters
}
