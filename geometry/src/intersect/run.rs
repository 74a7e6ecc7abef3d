//! Joins the fitted pieces of a branch into splines.

use verispline_kernel::Rational;

use super::fit::{Pieces, State};
use super::seat::Seat;
use crate::{Branch, Cubic, Fit, Trace};

/// Pieces that are continuous in the parameters of one part of each shape.
#[derive(Default)]
pub(crate) struct Run {
    /// For each shape that is splines: the part, and how many parameters it has.
    parts: [Option<(usize, usize)>; 2],
    /// The parameters of the first shape, those of the second, and the point.
    controls: Vec<State>,
    error: f64,
}

impl Run {
    /// Appends the pieces, unless they begin in another part or across a seam.
    pub(crate) fn extend(&mut self, seats: [Option<Seat>; 2], pieces: &Pieces) -> bool {
        let parts = seats.map(|seat| seat.map(|seat| (seat.complex.part(seat.tile).index, seat.complex.parameters)));
        // For each parameter: the system's variable, and the start and width of its range.
        let ranges: [(usize, f64, f64); 4] = std::array::from_fn(|k| {
            seats[k / 2].filter(|seat| k % 2 < seat.complex.parameters).map_or((0, 0.0, 0.0), |seat| {
                let [lo, hi] = seat.complex.range(seat.tile, k % 2).map(Rational::to_f64);
                (seat.first + k % 2, lo, hi - lo)
            })
        });
        let mut controls = pieces.controls.iter().map(|state| -> State {
            std::array::from_fn(|k| {
                ranges.get(k).map_or(state[k], |&(variable, start, width)| start + width * state[variable])
            })
        });
        if let Some((last, first)) = self.controls.last().and_then(|last| Some((last, controls.next()?))) {
            let goes_on = (0..4).all(|k| (last[k] - first[k]).abs() <= 1e-4 * ranges[k].2 + 1e-14 * first[k].abs());
            if parts != self.parts || !goes_on {
                return false;
            }
        }
        (self.parts, self.error) = (parts, self.error.max(pieces.error));
        self.controls.extend(controls);
        true
    }

    /// Ends a branch's fits with this run, and takes their nodes as its path.
    pub(crate) fn complete(self, branch: &mut Branch) {
        branch.fits.extend(self.finish());
        let nodes =
            branch.fits.iter().enumerate().flat_map(|(rank, fit)| fit.space.points().step_by(3).skip(rank.min(1)));
        branch.path = nodes.map(<[f64]>::to_vec).collect();
    }

    /// `None` without pieces, or when doubles cannot hold them.
    pub(crate) fn finish(self) -> Option<Fit> {
        if self.controls.len() < 4
            || !self.controls.as_flattened().iter().fold(true, |all, value| all & value.is_finite())
        {
            return None;
        }
        let cubic = |first: usize, dimension: usize| {
            let coordinates = match dimension {
                3 => {
                    self.controls.iter().flat_map(|state| [state[first], state[first + 1], state[first + 2]]).collect()
                }
                2 => self.controls.iter().flat_map(|state| [state[first], state[first + 1]]).collect(),
                _ => self.controls.iter().map(|state| state[first]).collect(),
            };
            Cubic::new(dimension, coordinates)
        };
        let mut breaks = vec![0.0f64];
        for piece in self.controls.windows(4).step_by(3) {
            let (last, chord) =
                (breaks[breaks.len() - 1], (4..7).map(|k| (piece[3][k] - piece[0][k]).powi(2)).sum::<f64>());
            breaks.push((last + chord.sqrt()).max(last.next_up()));
        }
        let on = [0, 1]
            .map(|side| self.parts[side].map(|(part, parameters)| Trace { part, curve: cubic(2 * side, parameters) }));
        Some(Fit { breaks, space: cubic(4, 3), on, error: self.error })
    }
}
