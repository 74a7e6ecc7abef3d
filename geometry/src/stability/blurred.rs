//! A system whose coefficients are known only within bounds.

use std::sync::Arc;

use verispline_backends::{Backend, Ball};
use verispline_kernel::solver::{self, Face, Gluing, MAX_COEFFICIENTS, Options, Piece, Rounded, Solution, System};
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason, Scalar};

use crate::{Undecided, solve};

/// The work for one face when the caller sets none. A proof that needs more is close to failing anyway.
const WORK: u64 = 1_000_000_000;

/// One equation of a family, on one patch.
pub(crate) struct Row {
    pub(crate) middle: Polynomial,
    /// No member has a higher degree in any variable.
    pub(crate) degrees: Vec<usize>,
    /// No member's Bernstein coefficients are farther from the middle's.
    pub(crate) radius: Rational,
}

/// The rows at common degrees; `None` when they would have too many coefficients.
pub(crate) fn rounded(rows: &[Row], region: &[Enclosure]) -> Option<Rounded> {
    let degree = |axis: usize| rows.iter().map(|row| row.degrees[axis]).max().unwrap_or(0);
    let degrees: Vec<usize> = (0..region.len()).map(degree).collect();
    let size = degrees.iter().try_fold(rows.len(), |size, degree| size.checked_mul(degree + 1));
    size.filter(|size| *size <= MAX_COEFFICIENTS)?;
    let (mut midpoints, mut radii) = (Vec::new(), Vec::new());
    for row in rows {
        let mut exact = Bernstein::from_polynomial(&row.middle, region).ok()?;
        for (axis, own) in exact.degrees().into_iter().enumerate().filter(|&(axis, own)| own < degrees[axis]) {
            exact = exact.raise_degree(axis, degrees[axis] - own).ok()?;
        }
        // Dividing by the largest number keeps all within the range of doubles.
        let scale = exact.coefficients().iter().map(|value| value.clone().abs()).fold(row.radius.clone(), Ord::max);
        let scale = if scale.is_zero() { Rational::from(1) } else { scale };
        let mut rounding = 0.0f64;
        for value in exact.coefficients() {
            let ball = Ball::from_rational(&Rational::from(value / &scale), &());
            midpoints.push(ball.midpoint());
            rounding = rounding.max(ball.radius());
        }
        radii.push((Enclosure::point(&row.radius / scale).to_doubles()[1] + rounding).next_up());
    }
    Some(Rounded { groups: vec![0; degrees.len()], degrees, midpoints, radii })
}

/// The patches and gluing of one system, with the coefficients of a family.
struct Blurred<'a> {
    frame: &'a dyn System,
    family: &'a (dyn Fn(usize) -> Option<Rounded> + Sync),
}

impl System for Blurred<'_> {
    fn variables(&self) -> usize {
        self.frame.variables()
    }

    fn patches(&self) -> Vec<usize> {
        self.frame.patches()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.frame.domain(patch)
    }

    fn piece(&self, patch: usize) -> Piece {
        self.frame.piece(patch)
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.frame.glue(face)
    }

    fn has_one_frame(&self) -> bool {
        self.frame.has_one_frame()
    }

    fn rounded(&self, patch: usize) -> Option<Rounded> {
        (self.family)(patch)
    }
}

/// Where the proof for a family fails, in the coordinates that `place` gives; and whether no member has a solution.
pub(crate) fn doubts(
    frame: &dyn System,
    family: &(dyn Fn(usize) -> Option<Rounded> + Sync),
    place: &dyn Fn(&solver::Undecided) -> Vec<Enclosure>,
    limits: &Limits,
) -> (Vec<Undecided>, bool) {
    let mut options = Options::default();
    (options.is_family, options.limits) = (true, limits.clone());
    options.limits.work.get_or_insert(WORK);
    let Solution { undecided, topology, .. } = Backend::Ball.solve(&Blurred { frame, family }, &options);
    let placed = |each: &solver::Undecided| {
        let is_own = matches!(each.reason, Reason::Precision | Reason::Degenerate);
        (place(each), if is_own { Reason::Uncertainty } else { each.reason })
    };
    (solve::clustered(undecided.iter().map(placed)), topology.dimension == Some(-1))
}
