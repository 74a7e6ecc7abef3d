//! What the reading of an answer needs of a system that has splines on at least one side.

use verispline_kernel::solver::{Solution, System};
use verispline_kernel::{Enclosure, Reason};

use super::borders;
use super::fit::Probe;
use super::seat::Seat;
use crate::Settings;

/// A system whose solutions are the pairs of coinciding points of two operands, at least one of them splines.
pub(crate) trait Pairing: System + Sized {
    /// The tile of each shape that is splines.
    fn seats(&self, patch: usize) -> [Option<Seat<'_>>; 2];

    /// The equations of a patch in doubles.
    fn probe(&self, patch: usize) -> impl Probe;

    /// How many residuals the probe has.
    fn equations(&self) -> usize;

    /// The largest length that the probe computes with, apart from those of the tiles.
    fn size(&self) -> f64 {
        0.0
    }

    fn seat(&self, patch: usize) -> Seat<'_> {
        let [a, b] = self.seats(patch);
        a.or(b).expect("one of the operands is splines")
    }

    /// A box of the system, followed by the tiles' parameters that are none of its variables.
    fn completed(&self, _patch: usize, bounds: &[Enclosure]) -> Vec<Enclosure> {
        bounds.to_vec()
    }

    /// The same for an estimated point.
    fn complete_estimate(&self, _patch: usize, _at: &mut Vec<f64>) {}

    /// The vertices, with these boxes in space, that may not be what the system takes them for.
    fn unsure(&self, solution: &Solution, places: &[Vec<Enclosure>]) -> Vec<usize> {
        borders::loose_ends_that_may_meet(self, solution, places)
    }

    /// Boxes in space around the curves that may have been counted more than once.
    fn doubled(&self, solution: &Solution, settings: &Settings) -> Vec<(Vec<Enclosure>, Reason)> {
        borders::doubled(self, solution, settings)
    }
}
