//! The parts of a shape that are intersected as one.

use std::borrow::Cow;

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use super::sweeps::Swept;
use crate::complex::Complex;
use crate::{Position, ProblemError, Shape, Sweep};

pub(super) enum Operand<'a> {
    /// All curves of a shape, or all its surfaces.
    Splines(Complex<'a>),
    Implicit(Implicit<'a>),
    /// A sweep that is a whole shape, or has no spline form.
    Swept(Box<Swept<'a>>),
}

/// A point or a primitive.
pub(super) struct Implicit<'a> {
    pub(super) shape: Cow<'a, Shape>,
}

impl Implicit<'_> {
    /// Equations in `x`, `y` and `z` whose Jacobian has full rank wherever the shape is smooth.
    pub(super) fn equations(&self) -> Vec<Polynomial> {
        let Shape::Point(point) = &*self.shape else { return self.shape.implicit().into_iter().collect() };
        let offset = |k: usize| Polynomial::constant(3, point.at().get(k).cloned().unwrap_or_default());
        (0..3).map(|k| &Polynomial::variable(3, k) - &offset(k)).collect()
    }
}

impl<'a> Operand<'a> {
    /// `field` names the shape in errors.
    pub(super) fn all_of(shape: &'a Shape, field: &str) -> Result<Vec<Operand<'a>>, ProblemError> {
        let parts = shape.parts();
        let refuse = |index: usize, cause: String| ProblemError::of_part(field, index, parts.len(), &cause);
        let (mut operands, mut splines) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (index, &part) in parts.iter().enumerate() {
            let (parameters, dimension) = match part {
                Shape::Spline(spline) => (spline.parameters(), spline.dimension()),
                Shape::Point(point) => (0, point.at().len()),
                _ => (0, 3),
            };
            if parameters > 2 || dimension > 3 {
                let size = format!("it has {parameters} parameters and {dimension} coordinates");
                return Err(refuse(
                    index,
                    size + "; only points, curves and surfaces in a plane or in space are intersected",
                ));
            }
            match part {
                Shape::Spline(spline) => match as_point(spline) {
                    Some(point) => {
                        operands.push(Operand::Implicit(Implicit { shape: Cow::Owned(Shape::Point(point)) }))
                    }
                    None => splines[parameters - 1].push((index, spline)),
                },
                Shape::Sweep(sweep) => {
                    operands.extend(sweep.family.iter().map(|family| Swept::operand(family, index, None)))
                }
                _ => operands.push(Operand::Implicit(Implicit { shape: Cow::Borrowed(part) })),
            }
        }
        for (splines, parameters) in splines.iter().zip(1..).filter(|(splines, _)| !splines.is_empty()) {
            let complex = Complex::new(parameters, splines).map_err(|(index, cause)| refuse(index, cause))?;
            operands.push(match shape {
                Shape::Sweep(Sweep { family: Some(family), .. }) => Swept::operand(family, 0, Some(complex)),
                _ => Operand::Splines(complex),
            });
        }
        Ok(operands)
    }

    /// How many coordinates it was given with.
    pub(super) fn dimension(&self) -> usize {
        match self {
            Operand::Splines(complex) => complex.dimension(),
            Operand::Swept(_) => 3,
            Operand::Implicit(implicit) => match &*implicit.shape {
                Shape::Point(point) => point.at().len(),
                _ => 3,
            },
        }
    }
}

/// The one point of a spline all of whose control points coincide.
fn as_point(spline: &Nurbs<Rational>) -> Option<Position> {
    let weight =
        |index: usize| spline.weight().map_or(Rational::from(1), |weight| weight.coefficients()[index].clone());
    let point = |index: usize| -> Vec<Rational> {
        spline.components().iter().map(|component| &component.coefficients()[index] / weight(index)).collect()
    };
    let first = point(0);
    (1..spline.components()[0].coefficients().len())
        .all(|index| point(index) == first)
        .then(|| Position::new(first).ok())?
}
