//! Polynomials as splines, with needless knots and degrees.

use serde_json::{Value, json};
use verispline_formats::{Export, Query};
use verispline_geometry::{Function, Shape, System};
use verispline_kernel::Rational;
use verispline_kernel::spline::{BSpline, Bernstein, Knots, Nurbs, SplineError};

use super::draw::Draw;

/// The curve with these coordinates, for `x` in [-1, 1].
pub(super) fn curve(draw: &mut Draw, coordinates: &[&str]) -> Value {
    rational_curve(draw, coordinates, None)
}

/// The same, divided by a weight whose Bernstein coefficients are positive.
pub(super) fn rational_curve(draw: &mut Draw, coordinates: &[&str], weight: Option<&str>) -> Value {
    let equations: Vec<&str> = coordinates.iter().copied().chain(weight).collect();
    let system = system(&json!({"op": "solve", "variables": ["x"], "domain": [[-1, 1]], "equations": equations}));
    written(draw, &system, &system.equations[..coordinates.len()], system.equations.get(coordinates.len()))
}

/// The graph of a function of `x` and `y`, over [-reach, reach] × [-2·reach, 2·reach].
pub(super) fn graph(draw: &mut Draw, height: &str, reach: f64) -> Value {
    let domain = [[-reach, reach], [-2.0 * reach, 2.0 * reach]];
    let equations = ["x", "y", height];
    let system = system(&json!({"op": "solve", "variables": ["x", "y"], "domain": domain, "equations": equations}));
    written(draw, &system, &system.equations, None)
}

/// The equations of a `solve` problem, each with knots of its own.
pub(super) fn equations(draw: &mut Draw, problem: &Value) -> Value {
    let system = system(problem);
    system.equations.chunks(1).map(|equation| written(draw, &system, equation, None)).collect()
}

fn system(problem: &Value) -> System {
    let query = Query::from_json(&problem.to_string()).expect("a planted system is well formed");
    query.problem.system().cloned().unwrap_or_default()
}

fn written(draw: &mut Draw, system: &System, coordinates: &[Function], weight: Option<&Function>) -> Value {
    let spline = refined(draw, system, coordinates, weight).expect("a planted spline is well formed");
    let text = Export::shape("", &Shape::Spline(spline)).expect("a spline can be written");
    let mut fields: serde_json::Map<_, _> = serde_json::from_str(&text).expect("a spline is written as an object");
    fields.shift_remove("name");
    fields.into()
}

fn refined(
    draw: &mut Draw,
    system: &System,
    coordinates: &[Function],
    weight: Option<&Function>,
) -> Result<Nurbs<Rational>, SplineError> {
    let bezier = |function: &Function| {
        let Function::Polynomial(polynomial) = function else { unreachable!("planted equations are text") };
        let form = Bernstein::from_polynomial(polynomial, &system.domain)?;
        let knots = form.degrees().into_iter().zip(&system.domain).map(|(degree, side)| {
            Knots::new(degree, [side.lo(), side.hi()].into_iter().flat_map(|end| vec![end.clone(); degree + 1]))
        });
        BSpline::new(knots.collect::<Result<_, _>>()?, form.coefficients().to_vec())
    };
    let components = coordinates.iter().map(bezier).collect::<Result<_, _>>()?;
    let mut spline = Nurbs::from_homogeneous(components, weight.map(bezier).transpose()?)?;
    // Each knot multiplies the pieces, so they get rarer with more parameters.
    let rarity = 2 * system.domain.len() as u32;
    for (axis, side) in system.domain.iter().enumerate() {
        if spline.degrees()[axis] == 0 || draw.one_in(rarity + 1) {
            spline = spline.raise_degree(axis, 1)?;
        }
        if draw.one_in(rarity) {
            // Roots often lie at these multiples of 3/8 in [-1, 1].
            let place = if draw.one_in(2) { (3 * draw.whole(-2, 2), 8).into() } else { draw.fraction() * 9u32 / 10u32 };
            let (knot, count) =
                (place * side.width() / 2u32 + side.midpoint(), draw.pick(&[1, spline.degrees()[axis]]));
            spline = spline.insert_knots(axis, &vec![knot; count])?;
        }
    }
    Ok(spline)
}
