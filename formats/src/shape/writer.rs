//! Splines and points as the JSON that reads back to them exactly.

use serde_json::{Value, json};
use verispline_geometry::Shape;
use verispline_kernel::Rational;
use verispline_kernel::spline::Knots;

use crate::number::exact_text;

/// One shape, or why it cannot be written.
pub(crate) fn object(name: &str, shape: &Shape) -> Result<String, String> {
    let numbers = |values: &[Rational]| values.iter().map(exact_text).collect::<Value>();
    let spline = match shape {
        Shape::Point(point) => return Ok(json!({"name": name, "type": "point", "at": numbers(point.at())}).to_string()),
        Shape::Spline(spline) if spline.knots().iter().any(Knots::is_periodic) => &spline.clamped(),
        Shape::Spline(spline) => spline,
        _ => return Err(format!("a shape of type {} is no spline or point", shape.kind())),
    };
    let nested = |flat: Vec<Value>| {
        let group = |items: Vec<Value>, knots: &Knots| items.chunks(knots.count()).map(Value::from).collect();
        spline.knots().iter().rev().fold(flat, group).swap_remove(0)
    };
    let points = spline.points().map_err(|error| error.to_string())?;
    let knots: Value = spline.knots().iter().map(|knots| numbers(knots.values())).collect();
    let mut object = json!({"name": name, "type": "spline", "degrees": spline.degrees(), "knots": knots});
    object["points"] = nested(points.iter().map(|point| numbers(point)).collect());
    if let Some(weight) = spline.weight() {
        object["weights"] = nested(weight.coefficients().iter().map(|each| exact_text(each).into()).collect());
    }
    Ok(object.to_string())
}
