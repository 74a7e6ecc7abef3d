//! The circles that touch two pieces, as functions of their feet.

use verispline_kernel::Polynomial;

use crate::bisector::curve::Piece;
use crate::polynomials::embedded;

/// One pair of pieces in both parameters.
pub(super) struct Contact {
    /// `D` times both weights.
    pub(super) chord: [Polynomial; 2],
    tangents: [[Polynomial; 2]; 2],
    pub(super) places: [[Polynomial; 3]; 2],
}

fn dot(a: &[Polynomial; 2], b: &[Polynomial; 2]) -> Polynomial {
    &(&a[0] * &b[0]) + &(&a[1] * &b[1])
}

fn cross(a: &[Polynomial; 2], b: &[Polynomial; 2]) -> Polynomial {
    &(&a[0] * &b[1]) - &(&a[1] * &b[0])
}

impl Contact {
    pub(super) fn new(pieces: [&Piece; 2]) -> Contact {
        let places = [0, 1].map(|k| {
            [&pieces[k].numerators[0], &pieces[k].numerators[1], &pieces[k].weight].map(|each| embedded(each, k, 2))
        });
        let chord = [0, 1].map(|k| &(&places[0][k] * &places[1][2]) - &(&places[1][k] * &places[0][2]));
        Contact {
            chord,
            tangents: [0, 1].map(|k| pieces[k].tangent.each_ref().map(|each| embedded(each, k, 2))),
            places,
        }
    }

    pub(super) fn is_still(&self, side: usize) -> bool {
        self.tangents[side].iter().all(Polynomial::is_zero)
    }

    /// Every point of a curve pairs with a point that stands still, whose own parameter is then pinned.
    pub(super) fn equation(&self) -> Polynomial {
        let (chord, [a, b]) = (&self.chord, &self.tangents);
        match (self.is_still(0), self.is_still(1)) {
            (false, false) => &(&dot(chord, a) * &cross(chord, b)) + &(&dot(chord, b) * &cross(chord, a)),
            (_, is_second) => &Polynomial::variable(2, usize::from(is_second)) - &Polynomial::constant(2, (1, 3)),
        }
    }

    /// Zero where the tangents are parallel.
    pub(super) fn turn(&self) -> Polynomial {
        cross(&self.tangents[0], &self.tangents[1])
    }

    /// The centre on the normal of one piece, as `(x·w, y·w, w)`.
    pub(super) fn center_from(&self, own: usize) -> [Polynomial; 3] {
        let ([x, y, weight], [tx, ty]) = (&self.places[own], &self.tangents[own]);
        let length = dot(&self.chord, &self.chord);
        let factor = (&cross(&self.chord, &self.tangents[own]) * &self.places[1 - own][2]).scaled(&[2, -2][own].into());
        [&(x * &factor) - &(&length * ty), &(y * &factor) + &(&length * tx), weight * &factor]
    }

    /// Zero where the chord is normal to one piece.
    pub(super) fn lean(&self, own: usize) -> Polynomial {
        dot(&self.chord, &self.tangents[own])
    }
}
