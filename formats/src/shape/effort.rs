//! What constructions cost, so that all those of one problem can share a limit.
//!
//! These are estimates from sizes alone, in products of small fractions. Each step's own limit is the geometry's.

use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};

use crate::budget;

/// Up to this degree, knots cost no more than the memory that is counted anyway.
const LOW_DEGREE: usize = 12;

/// How a construction's time grows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// With its result, which the limit on memory bounds.
    Copying,
    /// Each coefficient is a blossom.
    Cutting,
    /// Its operands are cut into pieces, and each coefficient is a sum of products of theirs.
    Multiplying,
}

impl Effort {
    pub(super) fn of(kind: &str) -> Effort {
        match kind {
            "nurbs" | "extruded" | "revolved" | "transformed" | "reversed" | "permuted" => Effort::Copying,
            "refined" | "region" => Effort::Cutting,
            _ => Effort::Multiplying,
        }
    }

    pub(super) fn of_operand(self, spline: &Nurbs<Rational>) -> u64 {
        let is_dear = |knots: &&Knots| knots.piece_count() > 1 && knots.degree() > LOW_DEGREE;
        let cut = |knots: &Knots| knots.piece_count() as u64 * cube(knots.degree()) * (1 + knots.degree() as u64 / 16);
        if self == Effort::Multiplying { spline.knots().iter().filter(is_dear).map(cut).sum() } else { 0 }
    }

    pub(super) fn of_result(self, spline: &Nurbs<Rational>) -> u64 {
        let degrees = spline.degrees().into_iter();
        let each = match self {
            Effort::Copying => 0,
            Effort::Cutting => degrees.max().filter(|&degree| degree > LOW_DEGREE).map_or(0, cube) / 8,
            Effort::Multiplying => degrees.map(|degree| degree as u64 / 2 + 1).product(),
        };
        coefficients(spline).map(|value| 1 + budget::bits(value) / 512).sum::<u64>().saturating_mul(each)
    }
}

fn cube(degree: usize) -> u64 {
    (degree as u64).pow(3)
}

/// Those of the coordinates and of the weight.
pub(super) fn coefficients(spline: &Nurbs<Rational>) -> impl Iterator<Item = &Rational> {
    spline.components().iter().chain(spline.weight()).flat_map(BSpline::coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn no_single_step_is_past_the_shared_limit_but_many_are() {
        let curve = Nurbs::new(vec![Knots::bezier(200).unwrap()], &vec![vec![Rational::from(1)]; 201], None).unwrap();
        let budget = Budget::default();
        let allowed = (0..9).take_while(|_| budget.construct(Effort::of("region").of_result(&curve)).is_ok());
        assert_eq!((allowed.count(), Effort::of("reversed").of_result(&curve)), (4, 0));
    }
}
