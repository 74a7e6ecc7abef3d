//! The curves of a torn surface along which one parameter is fixed.

use verispline_kernel::spline::{Bernstein, Nurbs};
use verispline_kernel::{Enclosure, Limits, Meter, Rational, Scalar};

use super::real::Real;
use super::{Torn, WORK, past_limit};
use crate::ProblemError;
use crate::construct::{BITS, Rounded, Rounding, Stretch, are_same, assembled};

impl<S: Scalar> Torn<S> {
    /// The curve, with jumps at the tears, along which one parameter is fixed. Along a tear it is the upper side.
    ///
    /// Knots are rational. So where it crosses an open tear at an irrational parameter, that jump is moved a little.
    pub fn isocurve(&self, parameter: usize, at: &Rational) -> Result<Rounded<S>, ProblemError> {
        let domain = self.base.domain();
        if domain.get(parameter).is_none_or(|range| !range.contains(at)) {
            return Err(ProblemError::new("at", "expected parameter 0 or 1, and a value in its range"));
        }
        let limits = Limits::default();
        let meter = &Meter::new(&limits, WORK);
        let (cuts, tiles) = self.map.section(parameter, at, meter).map_err(past_limit)?;
        // Each run of one polynomial, with the cut that it starts at.
        let mut runs: Vec<(&Real, Nurbs<S>)> = Vec::new();
        for (cut, tile) in cuts.iter().zip(tiles) {
            let curve = self.sheet(tile)?.face(parameter, at)?;
            let goes_on = |(_, last): &(_, Nurbs<S>)| {
                let mut pairs = last.components().iter().zip(curve.components());
                pairs.all(|(a, b)| are_same(Some(a), Some(b))) && are_same(last.weight(), curve.weight())
            };
            if !runs.last().is_some_and(goes_on) {
                runs.push((cut, curve));
            }
        }
        let ends: Vec<&Real> = runs.iter().map(|run| run.0).chain(cuts.last()).collect();
        let (width, mut rounding) = (domain[1 - parameter].width() >> BITS, None);
        let knot = |k: usize| {
            if let Some(exact) = ends[k].as_rational() {
                return Ok(exact.clone());
            }
            // The ends of the range are rational, so this one has neighbours, and it stays between them.
            let room = Enclosure::new(ends[k - 1].gap(ends[k], meter)?.hi(), ends[k].gap(ends[k + 1], meter)?.lo());
            let near = ends[k].enclosure(&width, meter)?.intersection(&room).expect("both hold it").simplest();
            if ends[k].compare(&near.clone().into(), meter)?.is_ne() {
                rounding = Some(Rounding::Jump);
            }
            Ok(near)
        };
        let knots: Vec<Rational> = (0..ends.len()).map(knot).collect::<Result<_, _>>().map_err(past_limit)?;
        let mut stretches = Vec::new();
        for ((_, curve), ends) in runs.iter().zip(knots.windows(2)) {
            let (range, one) = (Enclosure::new(&ends[0], &ends[1]), vec![S::one()]);
            let piece = curve.restrict(std::slice::from_ref(&range))?.piece(0)?;
            let weight = piece.weight.map_or_else(|| Bernstein::with_context(&[0], one, self.context.clone()), Ok)?;
            stretches.push(Stretch { range, coordinates: [piece.components, vec![weight]].concat(), is_joined: false });
        }
        Ok(Rounded { spline: assembled(&stretches, &self.context)?, rounding })
    }
}
