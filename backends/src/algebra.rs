//! Exact algebra: the solution sets, signs and equalities that enclosures cannot decide.
//!
//! `docs/algebra.md` explains the methods. Where one of their invariants is found broken, the answer is
//! [`Reason::Degenerate`].

mod ball;
mod bernstein;
mod bivariate;
mod bracket;
mod context;
mod curve;
mod divisor;
mod drawing;
mod fibre;
mod finite;
mod flat;
mod frame;
mod graph;
mod groebner;
mod host;
mod hull;
mod ideal;
mod isolation;
mod jacobian;
mod lifting;
mod map;
mod meeting;
mod modular;
mod monomial;
mod multivariate;
mod number;
mod overlap;
mod plane;
mod point;
mod real;
mod relation;
mod representation;
mod scene;
mod semidefinite;
mod sheets;
mod site;
mod space;
mod subresultants;
mod sweep;
mod system;
mod univariate;

use verispline_kernel::solver::{ExactSet, Inequality, Maps, Oracle, Piece};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Reason, Sign};

use context::{Context, Outcome};
use multivariate::Multivariate;
use number::Number;
use point::Point;
use real::Real;
use scene::Condition;
use system::System;

/// The exact [`Oracle`]. Given enough work it decides every system in one or two variables, and in more variables
/// every system whose complex solutions are points and curves.
///
/// ```
/// # use verispline_backends::Algebra;
/// # use verispline_kernel::solver::{Oracle, Piece};
/// # use verispline_kernel::{Enclosure, Limits, Meter, Polynomial};
/// let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
/// let cusp = Piece { equations: vec![&y.power(2) - &x.power(3)], inequalities: vec![] };
/// let (cell, limits) = (vec![Enclosure::new(-2, 2); 2], Limits::default());
/// let sets = Algebra::default().decide(&cusp, &[cell], &[], &Meter::new(&limits, 1 << 30)).unwrap();
/// assert_eq!(sets[0].edges.len(), 2);
/// assert_eq!(sets[0].vertices.iter().filter(|vertex| vertex.singular).count(), 1);
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Algebra;

fn import(point: &[Algebraic], cx: &Context) -> Outcome<Point> {
    Ok(Point::new(point.iter().map(|coordinate| Number::import(coordinate, cx)).collect::<Outcome<_>>()?))
}

impl Oracle for Algebra {
    fn decide(
        &self,
        piece: &Piece,
        cells: &[Vec<Enclosure>],
        pins: &[Vec<Algebraic>],
        meter: &Meter,
    ) -> Result<Vec<ExactSet>, Reason> {
        let cx = &Context::new(meter);
        let variables = cells.first().map_or(0, Vec::len);
        if variables > monomial::VARIABLES {
            return Err(Reason::Work);
        }
        let condition = |Inequality { polynomial, strict }: &Inequality| {
            Ok(Condition { polynomial: Multivariate::import(polynomial, cx)?, strict: *strict })
        };
        let equations = piece.equations.iter().map(|equation| Multivariate::import(equation, cx));
        let inequalities = piece.inequalities.iter().map(condition).collect::<Outcome<_>>()?;
        let system = System::new(variables, equations.collect::<Outcome<_>>()?, inequalities, 0);
        let pins = pins.iter().map(|pin| import(pin, cx)).collect::<Outcome<Vec<_>>>()?;
        cells.iter().map(|cell| system.decide(cell, &pins, cx)).collect()
    }

    fn decide_maps(&self, maps: &Maps, pins: &[Vec<Algebraic>], meter: &Meter) -> Result<Option<ExactSet>, Reason> {
        let cx = &Context::new(meter);
        meeting::decide(maps, &pins.iter().map(|pin| import(pin, cx)).collect::<Outcome<Vec<_>>>()?, cx)
    }

    fn sign(&self, polynomial: &Polynomial, point: &[Algebraic], meter: &Meter) -> Result<Sign, Reason> {
        let cx = &Context::new(meter);
        import(point, cx)?.sign(&Multivariate::import(polynomial, cx)?, cx)
    }

    fn enclose(&self, number: &Algebraic, bits: u32, meter: &Meter) -> Result<Enclosure, Reason> {
        let cx = &Context::new(meter);
        Number::import(number, cx)?.enclosure(bits, cx)
    }

    fn equal(&self, a: &Algebraic, b: &Algebraic, meter: &Meter) -> Result<bool, Reason> {
        let cx = &Context::new(meter);
        Ok(a.interval().meets(b.interval()) && Number::import(a, cx)?.compare(&Number::import(b, cx)?, cx)?.is_eq())
    }
}
