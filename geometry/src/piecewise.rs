//! A system of polynomials and splines, as polynomials on the patches of their common grid.

use verispline_kernel::solver::{self, Axis, Inequality, Piece};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::{Function, ProblemError, System};

/// The most patches that the knots of a system may make.
const MAX_PATCHES: f64 = 1e6;

/// A checked [`System`] in the form that the solver takes. A rational spline gives its numerator, which has its sign.
pub(crate) struct Piecewise<'a> {
    system: &'a System,
    axes: Vec<Axis>,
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
        let axis = |(index, mut breaks): (usize, Vec<Rational>)| {
            breaks.sort();
            breaks.dedup();
            let cause = "the range has no width; put the value into the equations instead";
            Axis::new(&breaks).ok_or_else(|| ProblemError::new(format!("domain[{index}]"), cause))
        };
        let axes: Vec<Axis> = breaks.into_iter().enumerate().map(axis).collect::<Result<_, _>>()?;
        if axes.iter().map(|axis| axis.sides().len() as f64).product::<f64>() > MAX_PATCHES {
            return Err(ProblemError::new("equations", format!("their knots make more than {MAX_PATCHES} patches")));
        }
        Ok(Piecewise { system, axes })
    }

    fn polynomial(&self, function: &Function, patch: &[usize]) -> Polynomial {
        match function {
            Function::Polynomial(polynomial) => polynomial.clone(),
            Function::Spline(spline) => {
                let sides = self.axes.iter().zip(patch).map(|(axis, &side)| &axis.sides()[side]);
                numerator_on(spline, sides)
            }
        }
    }
}

/// The first component of the piece that covers these sides.
fn numerator_on<'a>(spline: &Nurbs<Rational>, sides: impl Iterator<Item = &'a Enclosure>) -> Polynomial {
    let index = spline.knots().iter().zip(sides).fold(0, |index, (knots, side)| {
        index * knots.piece_count() + knots.breakpoints().partition_point(|knot| knot <= side.lo()) - 1
    });
    let piece = spline.components()[0].piece(index);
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
    fn axes(&self) -> &[Axis] {
        &self.axes
    }

    fn piece(&self, patch: &[usize]) -> Piece {
        let equations = self.system.equations.iter().map(|function| self.polynomial(function, patch));
        let inequalities = self.system.inequalities.iter().map(|constraint| Inequality {
            polynomial: self.polynomial(&constraint.function, patch),
            strict: constraint.strict,
        });
        Piece { equations: equations.collect(), inequalities: inequalities.collect() }
    }
}
