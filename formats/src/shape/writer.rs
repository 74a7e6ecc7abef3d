//! Splines, points and torn surfaces as the JSON that reads back to them exactly.

use serde_json::{Value, json};
use verispline_geometry::{Shape, Torn};
use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs};

use crate::number::exact_text;

/// One shape, or why it cannot be written.
pub(crate) fn object(name: &str, shape: &Shape) -> Result<String, String> {
    let mut object = json!({"name": name});
    match shape {
        Shape::Point(point) => (object["type"], object["at"]) = ("point".into(), numbers(point.at())),
        Shape::Spline(each) => object = spline(object, each)?,
        Shape::Torn(each) => object = torn(object, each)?,
        _ => return Err(format!("a shape of type {} is no spline or point", shape.kind())),
    }
    Ok(object.to_string())
}

fn numbers(values: &[Rational]) -> Value {
    values.iter().map(exact_text).collect()
}

/// Its creases and refinements are multiplied out to moves.
fn torn(mut object: Value, torn: &Torn) -> Result<Value, String> {
    let moves = torn.moves().map_err(|error| error.cause)?;
    object["type"] = "torn".into();
    object["surface"] = spline(json!({}), torn.surface())?;
    object["tears"] = torn.tears().iter().map(|tear| spline(json!({}), tear)).collect::<Result<_, _>>()?;
    object["moves"] =
        moves.iter().map(|(index, at, by)| json!({"index": index, "at": numbers(at), "by": numbers(by)})).collect();
    Ok(object)
}

fn spline(mut object: Value, spline: &Nurbs<Rational>) -> Result<Value, String> {
    let spline = if spline.knots().iter().any(Knots::is_periodic) { &spline.clamped() } else { spline };
    let nested = |flat: Vec<Value>| {
        let group = |items: Vec<Value>, knots: &Knots| items.chunks(knots.count()).map(Value::from).collect();
        spline.knots().iter().rev().fold(flat, group).swap_remove(0)
    };
    let points = spline.points().map_err(|error| error.to_string())?;
    (object["type"], object["degrees"]) = ("spline".into(), spline.degrees().into());
    object["knots"] = spline.knots().iter().map(|knots| numbers(knots.values())).collect();
    object["points"] = nested(points.iter().map(|point| numbers(point)).collect());
    if let Some(weight) = spline.weight() {
        object["weights"] = nested(weight.coefficients().iter().map(|each| exact_text(each).into()).collect());
    }
    Ok(object)
}
