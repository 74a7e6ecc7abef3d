//! The circles that touch two pieces, as functions of their feet.

use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::bisector::curve::Piece;
use crate::polynomials::embedded;
use crate::range::Range;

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

    pub(super) fn center(&self) -> Center {
        let parts = self.center_from(usize::from(self.is_still(0)));
        let largest =
            parts.iter().flat_map(Polynomial::terms).map(|term| term.1.clone().abs()).max().unwrap_or(1.into());
        let term =
            |(powers, value): (&[u32], &Rational)| ([powers[0], powers[1]], Range::of(&(value.clone() / &largest)));
        Center(parts.each_ref().map(|part| part.terms().map(term).collect()))
    }
}

/// The terms of the centre's homogeneous coordinates.
pub(super) struct Center([Vec<([u32; 2], Range)>; 3]);

impl Center {
    pub(super) fn over(&self, sides: [Range; 2]) -> [Range; 2] {
        let degree = self.0.iter().flatten().flat_map(|term| term.0).max().unwrap_or(0) as usize;
        let powers = |side: Range| {
            std::iter::successors(Some(Range::point(1.0)), |&power| Some(power * side)).take(degree + 1).collect()
        };
        let [s, t]: [Vec<Range>; 2] = sides.map(powers);
        let term = |&([i, j], value): &([u32; 2], Range)| value * s[i as usize] * t[j as usize];
        let [x, y, w] = self.0.each_ref().map(|terms| terms.iter().map(term).fold(Range::point(0.0), |a, b| a + b));
        [x / w, y / w]
    }

    /// A box around the centres in `region` that belong to a box of parameters; `None` if there are none.
    pub(super) fn enclose(&self, sides: &[Enclosure], region: &[Enclosure]) -> Option<Vec<Enclosure>> {
        let image = self.over([0, 1].map(|k| Range::of(sides[k].lo()).hull(Range::of(sides[k].hi()))));
        (0..2)
            .map(|k| image[k].enclosure().map_or(Some(region[k].clone()), |side| side.intersection(&region[k])))
            .collect()
    }
}
