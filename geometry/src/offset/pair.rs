//! A ball at one tile of a plane curve against the points of another, as polynomials, and exact algebra on them.

use verispline_backends::{Algebra, Backend};
use verispline_kernel::solver::{ExactSet, Inequality, Oracle, Piece};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason, Sign};

use super::sheet::Sheet;
use crate::Settings;

/// For all exact questions of one query, unless the limits give another.
const WORK: u64 = 10_000_000_000;

/// Answers exact questions on one account.
pub(super) struct Referee<'a>(Meter<'a>);

impl<'a> Referee<'a> {
    /// `None` on a backend without exact algebra.
    pub(super) fn new(settings: &'a Settings) -> Option<Self> {
        let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK));
        matches!(settings.backend, Backend::Auto | Backend::Exact).then_some(Referee(meter))
    }

    /// The points of a cell at which the equations are zero and the bounds are above zero, or at it unless `strict`.
    pub(super) fn solve(
        &self,
        equations: &[&Polynomial],
        (bounds, strict): (&[&Polynomial], bool),
        cell: Vec<Enclosure>,
    ) -> Result<ExactSet, Reason> {
        if strict && bounds.iter().any(|each| each.is_zero()) {
            return Ok(ExactSet::default());
        }
        let bounds = bounds.iter().filter(|each| !each.is_zero());
        let piece = Piece {
            equations: equations.iter().filter(|each| !each.is_zero()).map(|&each| each.clone()).collect(),
            inequalities: bounds.map(|&each| Inequality { polynomial: each.clone(), strict }).collect(),
        };
        Algebra::default().decide(&piece, &[cell], &[], &self.0)?.pop().ok_or(Reason::Degenerate)
    }

    pub(super) fn sign(&self, polynomial: &Polynomial, point: &[Algebraic]) -> Result<Sign, Reason> {
        Algebra::default().sign(polynomial, point, &self.0)
    }

    /// Whether two numbers are the same. If not, their intervals are narrowed until they are apart.
    pub(super) fn coincide(&self, a: &mut Algebraic, b: &mut Algebraic) -> Result<bool, Reason> {
        if Algebra::default().equal(a, b, &self.0)? {
            return Ok(true);
        }
        while a.interval().meets(b.interval()) {
            let width = a.interval().width().max(b.interval().width()) / 4u8;
            self.0.charge(1 << 16)?;
            a.refine(&width);
            b.refine(&width);
        }
        Ok(false)
    }
}

pub(super) fn is_empty(set: &ExactSet) -> bool {
    set.sheets.is_empty() && set.edges.is_empty() && set.vertices.iter().all(|vertex| !vertex.included)
}

/// The parameters of a whole tile.
pub(super) fn whole() -> Enclosure {
    Enclosure::new(-1, 1)
}

/// A polynomial in the second variable alone.
pub(super) fn along_other(polynomial: &Polynomial, own: &Rational) -> Polynomial {
    polynomial.compose(1, &[Polynomial::constant(1, own), Polynomial::variable(1, 0)])
}

/// A polynomial in the first variable alone.
pub(super) fn along_own(polynomial: &Polynomial, other: &Rational) -> Polynomial {
    polynomial.compose(1, &[Polynomial::variable(1, 0), Polynomial::constant(1, other)])
}

/// The ball touches at the first variable, where the direction is `T`. `Δ` leads to the point at the second, whose
/// direction is `S`. Each field is a positive multiple of its formula.
pub(super) struct Pair {
    /// `Δ`.
    pub(super) way: [Polynomial; 2],
    /// `2·radius·(T × Δ)`: positive on the ball's side of the tangent.
    pub(super) rise: Polynomial,
    /// `rise² − |Δ|⁴·|T|²`. The point is strictly inside the ball just where this and `rise` are positive.
    pub(super) depth: Polynomial,
    /// `2(T × Δ)(Δ·S) − |Δ|²(T × S)`: zero where one circle is tangent at both points.
    pub(super) touch: Polynomial,
    /// `T × S`.
    pub(super) turn: Polynomial,
    /// `T·S`.
    along: Polynomial,
    /// `rise`, seen from the other point.
    back: Polynomial,
}

impl Pair {
    pub(super) fn new(sheet: &Sheet, radius: &Rational, [own, other]: [usize; 2]) -> Result<Pair, Reason> {
        let swap = [1, 0].map(|variable| Polynomial::variable(2, variable));
        let direction =
            |tile: usize| sheet.tiles[tile].heading.as_ref().map(|each| &each.exact).ok_or(Reason::Degenerate);
        let (from, to) = (&sheet.tiles[own].exact, sheet.tiles[other].exact.each_ref().map(|p| p.compose(2, &swap)));
        let (t, s) = (direction(own)?, direction(other)?.each_ref().map(|each| each.compose(2, &swap)));
        let dot = |a: &[Polynomial; 2], b: &[Polynomial; 2]| &(&a[0] * &b[0]) + &(&a[1] * &b[1]);
        let cross = |a: &[Polynomial; 2], b: &[Polynomial; 2]| &(&a[0] * &b[1]) - &(&a[1] * &b[0]);
        let way = [0, 1].map(|k| &(&to[k] * &from[3]) - &(&from[k] * &to[3]));
        let (aside, square, turn) = (cross(t, &way).scaled(&2.into()), dot(&way, &way), cross(t, &s));
        let rise = aside.scaled(radius);
        Ok(Pair {
            depth: &(&(&rise * &from[3]) * &to[3]).power(2) - &(&square.power(2) * &dot(t, t)),
            touch: &(&aside * &dot(&way, &s)) - &(&square * &turn),
            along: dot(t, &s),
            back: cross(&way, &s).scaled(radius),
            way,
            rise,
            turn,
        })
    }

    /// For a zero of `depth` and `touch`: whether the points differ and have the same offset point.
    pub(super) fn face_each_other(&self, referee: &Referee, at: &[Algebraic]) -> Result<bool, Reason> {
        Ok(referee.sign(&self.rise, at)? == Sign::Positive && referee.sign(&self.back, at)? == Sign::Positive)
    }

    /// Whether two parameters have the same offset point.
    pub(super) fn share_a_centre(&self, referee: &Referee, at: &[Algebraic]) -> Result<bool, Reason> {
        let conditions = match referee.sign(&self.rise, at)? {
            Sign::Negative => return Ok(false),
            Sign::Positive => vec![(&self.back, Sign::Positive), (&self.depth, Sign::Zero), (&self.touch, Sign::Zero)],
            Sign::Zero => {
                let zeros = self.way.iter().chain([&self.turn]).map(|each| (each, Sign::Zero));
                zeros.chain([(&self.along, Sign::Positive)]).collect()
            }
        };
        conditions.into_iter().try_fold(true, |holds, (each, sign)| Ok(holds && referee.sign(each, at)? == sign))
    }
}
