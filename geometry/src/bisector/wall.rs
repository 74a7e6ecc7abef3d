//! The zeros of `F` on a short stretch of a wall, by exact algebra, where the bisector touches it or has a kink on it.
//!
//! A foot's normal meets the wall at a rational function of its parameter, and the squared distance is another. Making
//! both agree for the two curves gives two equations in two variables.

use std::collections::{BTreeMap, BTreeSet};

use verispline_backends::Algebra;
use verispline_kernel::solver::{Oracle, Piece};
use verispline_kernel::{Enclosure, Meter, Polynomial, Rational, Reason};

use super::contact::product;
use super::curve::{Curve, Vector};
use super::exact::quotient;
use super::feet::{Feet, Pair};
use crate::range::Range;

/// The points whose coordinate along `axis` is in `range`, and whose other one is `level`.
pub(super) struct Stretch<'a> {
    pub(super) axis: usize,
    pub(super) level: &'a Rational,
    pub(super) range: &'a Enclosure,
}

/// The points of the wall that have their foot at one joint, or within one span of a piece.
struct Family {
    span: Enclosure,
    /// The place along the wall and the squared distance, each as a quotient.
    quotients: [[Polynomial; 2]; 2],
}

/// What is left of the stretch.
pub(super) enum Candidate {
    None,
    Rational(Vector),
    Irrational,
}

impl Stretch<'_> {
    fn point(&self, along: &Rational) -> Vector {
        [0, 1].map(|k| if k == self.axis { along } else { self.level }.clone())
    }

    fn families(&self, curve: &Curve, feet: &Feet) -> Option<Vec<Family>> {
        let (one, axis, mut families) = (Polynomial::constant(1, 1), self.axis, Vec::new());
        for at in feet.corners.iter().map(|corner| &curve.joints[corner.joint].at) {
            let along = &Polynomial::variable(1, 0) - &Polynomial::constant(1, &at[axis]);
            let across = Polynomial::constant(1, Rational::from(&at[1 - axis] - self.level).square());
            let quotients = [[Polynomial::variable(1, 0), one.clone()], [&along.power(2) + &across, one.clone()]];
            families.push(Family { span: self.range.clone(), quotients });
        }
        let mut spans: BTreeMap<usize, Range> = BTreeMap::new();
        for arc in &feet.arcs {
            let own = Range { lo: arc.span[0], hi: arc.span[1] };
            spans.entry(arc.piece).and_modify(|all| *all = all.hull(own)).or_insert(own);
        }
        for (index, span) in spans {
            let (piece, span) = (&curve.pieces[index], span.enclosure()?);
            let ([along, across], height) =
                ([axis, 1 - axis].map(|k| &piece.tangent[k]), &piece.offset(&self.point(&0.into()))[1 - axis]);
            let below = &piece.weight * along;
            // No normal may be parallel to the wall.
            let sign =
                below.range(std::slice::from_ref(&span)).sign().map(|_| below.evaluate(&[span.lo().clone()]).signum());
            let sign = sign.filter(|sign| !sign.is_zero())?;
            let place =
                [&(&piece.numerators[axis] * along) + &(height * across), below.clone()].map(|each| each.scaled(&sign));
            let square = [&height.power(2) * &(&along.power(2) + &across.power(2)), below.power(2)];
            families.push(Family { span, quotients: [place, square] });
        }
        Some(families)
    }

    /// The one point of it that may be a zero. Fails if there may be more.
    pub(super) fn candidate(&self, curves: &[Curve; 2], feet: &Pair, meter: &Meter) -> Result<Candidate, Reason> {
        let [on_a, on_b] = [0, 1].map(|side| self.families(&curves[side], &feet.0[side]));
        let (on_a, on_b) = on_a.zip(on_b).ok_or(Reason::Degenerate)?;
        let (mut rational, mut irrational) = (BTreeSet::new(), 0);
        for (a, b) in on_a.iter().flat_map(|a| on_b.iter().map(move |b| (a, b))) {
            let agree = |(a, b): (&[Polynomial; 2], &[Polynomial; 2])| &product(&a[0], &b[1]) - &product(&a[1], &b[0]);
            let system = Piece {
                equations: a.quotients.iter().zip(&b.quotients).map(agree).collect(),
                inequalities: Vec::new(),
            };
            let set =
                Algebra::default().decide(&system, &[vec![a.span.clone(), b.span.clone()]], &[], meter)?.swap_remove(0);
            if !set.edges.is_empty() || !set.sheets.is_empty() {
                return Err(Reason::Degenerate);
            }
            for mut vertex in set.vertices {
                vertex.point[0].refine(&(Rational::from(1) >> 64u32));
                let [above, below] = &a.quotients[0];
                match quotient(above, below, &vertex.point[0]).ok_or(Reason::Precision)? {
                    place if !place.meets(self.range) => {}
                    place if place.is_point() => _ = rational.insert(place.lo().clone()),
                    _ => irrational += 1,
                }
            }
        }
        match (rational.pop_first(), rational.len() + irrational) {
            (None, 0) => Ok(Candidate::None),
            (None, 1) => Ok(Candidate::Irrational),
            (Some(along), 0) => Ok(Candidate::Rational(self.point(&along))),
            _ => Err(Reason::Degenerate),
        }
    }
}
