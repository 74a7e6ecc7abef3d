//! A problem as a certificate states it: whole in itself, and in the plain syntax that the checker reads.

use serde_json::{Value, json};
use verispline_formats::Query;
use verispline_geometry::{Function, Problem, Shape, System};
use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs};

const FIELDS: [&str; 7] = ["op", "variables", "domain", "equations", "inequalities", "a", "b"];

/// The problem as it was written where the checker can read that, and else written out again.
pub(crate) fn statement(query: &Query) -> Result<Value, String> {
    let written = query.text().and_then(|text| serde_json::from_str::<serde_json::Map<_, _>>(text).ok());
    let written = written.map(|fields| fields.into_iter().filter(|(key, _)| FIELDS.contains(&key.as_str())).collect());
    match (written.filter(verispline_prover::can_read), &query.problem) {
        (Some(written), _) => Ok(written),
        (_, Problem::Solve(own)) => system(own),
        (_, Problem::Intersect { a, b }) => Ok(json!({"op": "intersect", "a": shape(a)?, "b": shape(b)?})),
        _ => Err("only solve and intersect are covered".to_owned()),
    }
}

fn numbers<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Value {
    values.into_iter().map(Rational::to_string).collect()
}

fn system(system: &System) -> Result<Value, String> {
    let text = |function: &Function, relation: &str| {
        let Function::Polynomial(polynomial) = function else {
            return Err("a spline in place of an equation or inequality is not covered".to_owned());
        };
        let term = |(exponents, value): (&[u32], &Rational)| {
            let factors = system.variables.iter().zip(exponents).filter(|(_, power)| **power > 0);
            factors.fold(value.to_string(), |term, (name, power)| format!("{term}*{name}^{power}"))
        };
        let sum = polynomial.terms().rev().map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ");
        Ok(format!("{} {relation} 0", if sum.is_empty() { "0" } else { &sum }))
    };
    let inequalities =
        system.inequalities.iter().map(|each| text(&each.function, if each.strict { ">" } else { ">=" }));
    Ok(json!({
        "op": "solve",
        "variables": system.variables,
        "domain": system.domain.iter().map(|side| json!([side.lo().to_string(), side.hi().to_string()])).collect::<Value>(),
        "equations": system.equations.iter().map(|each| text(each, "=")).collect::<Result<Value, _>>()?,
        "inequalities": inequalities.collect::<Result<Value, _>>()?,
    }))
}

fn shape(whole: &Shape) -> Result<Value, String> {
    let parts = whole.parts();
    let [part] = parts[..] else {
        return Ok(json!({"type": "model", "shapes": parts.into_iter().map(shape).collect::<Result<Value, _>>()?}));
    };
    let (vectors, lengths): (Vec<(_, &[Rational])>, Vec<_>) = match part {
        Shape::Spline(own) => return spline(own),
        Shape::Point(own) => (vec![("at", own.at())], vec![]),
        Shape::Plane(own) => (vec![("point", own.point()), ("normal", own.normal())], vec![]),
        Shape::Sphere(own) => (vec![("center", own.center())], vec![("radius", own.radius())]),
        Shape::Cylinder(own) => (vec![("point", own.point()), ("axis", own.axis())], vec![("radius", own.radius())]),
        Shape::Cone(own) => (vec![("apex", own.apex()), ("axis", own.axis())], vec![("slope", own.slope())]),
        Shape::Torus(own) => {
            (vec![("center", own.center()), ("axis", own.axis())], vec![("major", own.major()), ("minor", own.minor())])
        }
        _ => return Err(format!("a {} shape with no spline form is not covered", part.kind())),
    };
    let vectors = vectors.into_iter().map(|(name, vector)| (name, numbers(vector)));
    let lengths = lengths.into_iter().map(|(name, length)| (name, length.to_string().into()));
    Ok([("type", part.kind().into())].into_iter().chain(vectors).chain(lengths).collect())
}

fn spline(spline: &Nurbs<Rational>) -> Result<Value, String> {
    let spline = spline.clamped();
    let nest = |flat: Vec<Value>| -> Value {
        let group = |flat: Vec<Value>, knots: &Knots| flat.chunks(knots.count()).map(Value::from).collect();
        spline.knots()[1..].iter().rev().fold(flat, group).into()
    };
    let points = spline.points().map_err(|error| error.to_string())?;
    let mut entry = json!({
        "type": "spline",
        "degrees": spline.degrees(),
        "knots": spline.knots().iter().map(|knots| numbers(knots.values())).collect::<Value>(),
        "points": nest(points.iter().map(numbers).collect()),
    });
    if let Some(weight) = spline.weight() {
        entry["weights"] = nest(weight.coefficients().iter().map(|each| each.to_string().into()).collect());
    }
    Ok(entry)
}
