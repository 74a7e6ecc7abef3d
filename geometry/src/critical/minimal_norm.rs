//! Too many equations `G = 0` as the square system `∇‖G‖² = 0`, with `G` as a filter (Mizrahi and Elber 2015).

use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Inequality, Piece, System as _};
use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Limits, Polynomial, Rational};

use super::conditions::Conditions;
use super::creases::finite;
use super::jacobian::{product, product_meter};
use super::window::Window;
use super::{CriticalPoints, gauss_newton};
use crate::{Answer, Constraint, Function, Point, Settings, Status, System, solve};

/// In doubles, a cell is dropped once a scaled equation stays above 2 to the minus this.
const FILTER_BITS: u32 = 24;

/// In doubles, the work for one patch, after which what is left becomes starting points.
const GUESS_WORK: u64 = 2_000_000_000;

/// The critical points as the solutions of a square system, with inequalities that hold only where all the equations
/// and minors vanish. Solving it is a second method.
///
/// `None` for a problem that is not valid, has more than one polynomial piece, or is past the limit on products.
pub fn minimal_norm_system(problem: &CriticalPoints) -> Option<System> {
    let limits = Limits::default();
    let conditions = Conditions::new(problem, &limits).ok()?;
    let [patch] = conditions.patches()[..] else { return None };
    let piece = square(&scaled_piece(&conditions, patch), conditions.variables(), &Rational::new(), &limits)?;
    let constraint =
        |each: Inequality| Constraint { function: Function::Polynomial(each.polynomial), strict: each.strict };
    conditions.stop().is_none().then(|| System {
        variables: problem.system.variables.clone(),
        domain: problem.system.domain.clone(),
        equations: piece.equations.into_iter().map(Function::Polynomial).collect(),
        inequalities: piece.inequalities.into_iter().map(constraint).collect(),
    })
}

/// The paper's method, in an arithmetic that proves nothing.
///
/// Fewer equations than variables have no isolated regular minimum, so their curves are traced as they are.
pub(super) fn guess(window: &Window, settings: &Settings) -> Answer {
    let settings = &settings.with_work_at_most(GUESS_WORK);
    let is_square_or_more = |patch: usize| window.piece(patch).equations.len() >= window.variables();
    if !window.patches().into_iter().any(is_square_or_more) {
        return solve::answer(&solve::solution(window, settings), settings);
    }
    let mut solution = solve::solution(&Squared { window, limits: &settings.limits }, settings);
    let mut answer = solve::answer(&solution, settings);
    if answer.status == Status::Partial || solution.topology.dimension > Some(0) {
        return answer;
    }
    // Where the squares drown in rounding errors, the paper subdivides on by the filters alone.
    if solution.vertices.iter().any(|vertex| vertex.singular) {
        let filtered = solve::solution(window, settings);
        if !filtered.undecided.is_empty() {
            return solve::answer(&filtered, settings);
        }
        solution.vertices.extend(filtered.vertices);
        answer.cells += filtered.cells;
    }
    let domain = &window.region;
    answer.points.clear();
    for vertex in &solution.vertices {
        let piece = scaled_piece(window, vertex.patch);
        let found = gauss_newton::polish(&piece, &window.domain(vertex.patch), &vertex.bounds);
        let is_new =
            |bounds: &Vec<_>| !answer.points.iter().any(|old| gauss_newton::is_near(&old.bounds, bounds, domain));
        answer.points.extend(found.filter(is_new).map(|bounds| Point { bounds, ..Point::default() }));
    }
    answer.points.sort_by(|a, b| a.bounds.cmp(&b.bounds));
    answer.summary.topology = finite(answer.points.len());
    answer
}

struct Squared<'a> {
    window: &'a Window<'a>,
    limits: &'a Limits,
}

impl solver::System for Squared<'_> {
    fn variables(&self) -> usize {
        self.window.variables()
    }

    fn patches(&self) -> Vec<usize> {
        self.window.patches()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.window.domain(patch)
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.window.glue(face)
    }

    fn piece(&self, patch: usize) -> Piece {
        let piece = scaled_piece(self.window, patch);
        let is_empty = piece.equations.iter().any(|each| each.total_degree() == 0 && !each.is_zero());
        let slack = Rational::from(1) >> FILTER_BITS;
        (!is_empty).then(|| square(&piece, self.variables(), &slack, self.limits)).flatten().unwrap_or(piece)
    }
}

/// The piece with each equation scaled by a power of two to a size near 1 on the patch, so that all weigh alike.
fn scaled_piece(system: &dyn solver::System, patch: usize) -> Piece {
    let (mut piece, region) = (system.piece(patch), system.domain(patch));
    for equation in &mut piece.equations {
        let values = Bernstein::from_polynomial(equation, &region).map(Bernstein::into_coefficients);
        if let Some(size) = values.into_iter().flatten().map(Rational::abs).max() {
            let log = size.numer().significant_bits() as i32 - size.denom().significant_bits() as i32;
            *equation = equation.scaled(&(Rational::from(1) >> log));
        }
    }
    piece
}

/// The gradient of the sum of squares, where no equation is further than `slack` from zero.
fn square(piece: &Piece, variables: usize, slack: &Rational, limits: &Limits) -> Option<Piece> {
    let (meter, slack) = (product_meter(limits), Polynomial::constant(variables, slack));
    let (mut sum, mut inequalities) = (Polynomial::zero(variables), piece.inequalities.clone());
    for equation in &piece.equations {
        sum = &sum + &product(equation, equation, &meter).ok()?;
        inequalities
            .extend([&slack + equation, &slack - equation].map(|polynomial| Inequality { polynomial, strict: false }));
    }
    Some(Piece { equations: (0..variables).map(|axis| sum.derivative(axis)).collect(), inequalities })
}
