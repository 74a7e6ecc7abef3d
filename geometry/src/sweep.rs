//! Surfaces that are a family of curves, each the common zeros of two equations (Seong, Kim, Kim, Elber and Martin).

mod family;
mod implicit;
mod ringed;
mod ruled;
mod sketch;
mod stretch;

use verispline_kernel::spline::{Nurbs, SplineError};
use verispline_kernel::{Polynomial, Rational};

use crate::{ProblemError, Shape, construct};
pub(crate) use family::{Family, Span};

/// A ruled, ringed or implicitly swept surface. Its first parameter `t` picks the section.
///
/// Its curves have one parameter and up to three coordinates, and their domains are stretched to that of the first.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let segment = |a, b| construct::extruded(&construct::point(&at(a), &())?, &at(b), &()); // from a to a + b
/// let pipe = Sweep::ringed(&segment([0, 0, 0], [0, 0, 4])?, None, &construct::constant(&[1.into()])?)?;
/// let slanted = Plane::new(at([0, 0, 2]), at([1, 0, 1]))?;
/// let answer = Problem::Intersect { a: Shape::Sweep(pipe), b: Shape::Plane(slanted) }.run(&Settings::default())?;
/// assert_eq!(answer.summary.topology.loops, Some(1));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    kind: &'static str,
    /// A spline. This or the family is present.
    form: Option<Box<Shape>>,
    pub(crate) family: Option<Box<Family>>,
}

impl Sweep {
    /// The segments from `from(t)` to `to(t)`.
    pub fn ruled(from: &Nurbs<Rational>, to: &Nurbs<Rational>) -> Result<Sweep, ProblemError> {
        let curves = aligned(&[("from", from), ("to", to)])?;
        let form = construct::ruled(from, to, &()).map_err(|error| ProblemError::new("to", error.cause))?;
        Ok(Sweep::new("ruled", Some(form), ruled::family(&construct::joined(&curves).map_err(at("to"))?)))
    }

    /// The circles about `center(t)` of radius `radius(t)`, across `normal(t)` or else across the centre's tangent.
    ///
    /// All are continuous. The normal is nowhere zero, and the radius is positive except perhaps at the two ends.
    pub fn ringed(
        center: &Nurbs<Rational>,
        normal: Option<&Nurbs<Rational>>,
        radius: &Nurbs<Rational>,
    ) -> Result<Sweep, ProblemError> {
        if radius.dimension() != 1 {
            return Err(ProblemError::new("radius", "expected a number, or a spline with one coordinate"));
        }
        let named: Vec<_> =
            [("center", center), ("radius", radius)].into_iter().chain(normal.map(|each| ("normal", each))).collect();
        let family = ringed::family(&continuous(&named)?)?;
        Ok(Sweep::new("ringed", ringed::form(&family), Some(family)))
    }

    /// The points `path(t) + x·axes[0](t) + y·axes[1](t) + z·axes[2](t)` whose `x, y, z` solve the equations.
    ///
    /// The equations have these three variables. There are two, or one without `z` for a section in `z = 0`, which needs
    /// only two axes. The curves are continuous, and the axes everywhere independent.
    pub fn implicit(
        section: &[Polynomial],
        path: &Nurbs<Rational>,
        axes: &[Nurbs<Rational>],
    ) -> Result<Sweep, ProblemError> {
        let named: Vec<_> = [("path", path)].into_iter().chain(axes.iter().map(|axis| ("axes", axis))).collect();
        Ok(Sweep::new("swept", None, Some(implicit::family(section, &continuous(&named)?)?)))
    }

    fn new(kind: &'static str, form: Option<Nurbs<Rational>>, family: Option<Family>) -> Sweep {
        Sweep { kind, form: form.map(|form| Box::new(Shape::Spline(form))), family: family.map(Box::new) }
    }

    /// Its `type` in a problem file.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// The same surface as a [`Shape::Spline`] in `t` and one more parameter, where one is known.
    pub fn form(&self) -> Option<&Shape> {
        self.form.as_deref()
    }
}

fn at(field: &str) -> impl Fn(SplineError) -> ProblemError + '_ {
    move |error| ProblemError::new(field, error.to_string())
}

fn aligned(named: &[(&str, &Nurbs<Rational>)]) -> Result<Vec<Nurbs<Rational>>, ProblemError> {
    if let Some((field, _)) = named.iter().find(|(_, curve)| curve.parameters() != 1 || curve.dimension() > 3) {
        return Err(ProblemError::new(*field, "expected a curve: one parameter, and at most three coordinates"));
    }
    construct::aligned(&named.iter().map(|(_, curve)| *curve).collect::<Vec<_>>(), &())
}

fn continuous(named: &[(&str, &Nurbs<Rational>)]) -> Result<Vec<Nurbs<Rational>>, ProblemError> {
    let curves = aligned(named)?;
    for (field, curve) in named {
        if let Some(jump) = curve.clamped().jumps().first() {
            return Err(ProblemError::new(*field, format!("it jumps at the knot {}", jump.at)));
        }
        stretch::check_size(curve).map_err(|cause| ProblemError::new(*field, cause))?;
    }
    Ok(curves)
}
