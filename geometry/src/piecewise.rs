//! A system of polynomials and splines, as polynomials on the patches of their common grid.

use std::sync::Arc;

use verispline_kernel::solver::{self, Face, Gluing, Grid, Inequality, Piece};
use verispline_kernel::spline::BSpline;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::{Function, ProblemError, System};

/// The most patches that the knots of a system may make.
const MAX_PATCHES: usize = 1_000_000;

/// A checked [`System`] in the form that the solver takes. A rational spline gives its numerator, which has its sign.
pub(crate) struct Piecewise<'a> {
    system: &'a System,
    grid: Grid,
}

impl<'a> Piecewise<'a> {
    pub(crate) fn new(system: &'a System) -> Result<Self, ProblemError> {
        let variables = system.domain.len();
        if variables == 0 || system.variables.len() != variables {
            let cause = format!("{variables} ranges for {} variables", system.variables.len());
            return Err(ProblemError::new("domain", cause + "; there must be one for each, and at least one"));
        }
        let mut breaks: Vec<Vec<Rational>> =
            system.domain.iter().map(|range| vec![range.lo().clone(), range.hi().clone()]).collect();
        let equations = system.equations.iter().enumerate().map(|(k, each)| (format!("equations[{k}]"), each));
        let inequalities = system.inequalities.iter().enumerate();
        for (place, function) in equations.chain(inequalities.map(|(k, c)| (format!("inequalities[{k}]"), &c.function)))
        {
            check(function, system).map_err(|cause| ProblemError::new(place, cause))?;
            if let Function::Spline(spline) = function {
                for ((breaks, knots), range) in breaks.iter_mut().zip(spline.knots()).zip(&system.domain) {
                    breaks.extend(knots.breakpoints().into_iter().filter(|knot| range.contains(knot)));
                }
            }
        }
        if let Some(index) = system.domain.iter().position(Enclosure::is_point) {
            let cause = "the range has no width; put the value into the equations instead";
            return Err(ProblemError::new(format!("domain[{index}]"), cause));
        }
        for breaks in &mut breaks {
            breaks.sort();
            breaks.dedup();
        }
        match Grid::new(&breaks).filter(|grid| grid.patch_count() <= MAX_PATCHES) {
            Some(grid) => Ok(Piecewise { system, grid }),
            None => Err(ProblemError::new("equations", format!("their knots make more than {MAX_PATCHES} patches"))),
        }
    }

    pub(crate) fn polynomial(&self, function: &Function, patch: usize) -> Polynomial {
        match function {
            Function::Polynomial(polynomial) => polynomial.clone(),
            Function::Spline(spline) => piece_on(&spline.components()[0], &self.grid.domain(patch)),
        }
    }

    /// The denominator of a rational spline on a patch.
    pub(crate) fn weight(&self, function: &Function, patch: usize) -> Option<Polynomial> {
        let Function::Spline(spline) = function else { return None };
        Some(piece_on(spline.weight()?, &self.grid.domain(patch)))
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }
}

/// The piece that covers these sides.
fn piece_on(spline: &BSpline<Rational>, sides: &[Enclosure]) -> Polynomial {
    let index = spline.knots().iter().zip(sides).fold(0, |index, (knots, side)| {
        index * knots.piece_count() + knots.breakpoints().partition_point(|knot| knot <= side.lo()) - 1
    });
    let piece = spline.piece(index);
    piece.and_then(|piece| piece.polynomial.to_polynomial(&piece.domain)).expect("the spline covers the domain")
}

fn check(function: &Function, system: &System) -> Result<(), String> {
    let (variables, spline) = match function {
        Function::Polynomial(polynomial) => (polynomial.variables(), None),
        Function::Spline(spline) => (spline.parameters(), Some(spline)),
    };
    if variables != system.domain.len() {
        return Err(format!("it has {variables} variables, but the problem has {}", system.domain.len()));
    }
    let Some(spline) = spline else { return Ok(()) };
    if spline.dimension() != 1 {
        return Err(format!("its points have {} coordinates; a function's have one", spline.dimension()));
    }
    for ((own, range), name) in spline.domain().iter().zip(&system.domain).zip(&system.variables) {
        if !own.encloses(range) {
            return Err(format!("its knots cover only {} to {} of the range of {name}", own.lo(), own.hi()));
        }
    }
    let is_inside = |axis: usize, at: &Rational| system.domain[axis].lo() < at && at < system.domain[axis].hi();
    match spline.jumps().into_iter().find(|jump| is_inside(jump.axis, &jump.at)) {
        Some(jump) => Err(format!("it jumps at {} = {}; solve on each side", system.variables[jump.axis], jump.at)),
        None => Ok(()),
    }
}

impl solver::System for Piecewise<'_> {
    fn variables(&self) -> usize {
        self.system.domain.len()
    }

    fn patches(&self) -> Vec<usize> {
        (0..self.grid.patch_count()).collect()
    }

    fn domain(&self, patch: usize) -> Arc<[Enclosure]> {
        self.grid.domain(patch)
    }

    fn glue(&self, face: &Face) -> Gluing {
        self.grid.glue(face)
    }

    fn piece(&self, patch: usize) -> Piece {
        let equations = self.system.equations.iter().map(|function| self.polynomial(function, patch));
        let inequalities = self.system.inequalities.iter().map(|constraint| Inequality {
            polynomial: self.polynomial(&constraint.function, patch),
            strict: constraint.strict,
        });
        Piece { equations: equations.collect(), inequalities: inequalities.collect() }
    }
}
