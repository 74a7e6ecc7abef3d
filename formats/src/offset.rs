//! The fields of `offset` and `undercut`, and their parts of a result.

use serde_json::{Value, json};
use verispline_geometry::{Answer, Cutter, Location, OffsetPatch, Problem, SafeRadius, Trim, Undercut};
use verispline_kernel::{Enclosure, Rational};

use crate::decimal::Digits;
use crate::document::{Node, Object};
use crate::query::Context;
use crate::{InputError, shape};

pub(crate) const OFFSET_FIELDS: &[&str] = &["shape", "distance", "fit"];
pub(crate) const UNDERCUT_FIELDS: &[&str] = &["shape", "radius", "cutter"];

pub(crate) fn offset(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = shape::read(object.required("shape")?, context)?;
    Ok(Problem::Offset { shape, distance: object.required("distance")?.number(context.budget)? })
}

pub(crate) fn undercut(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = shape::read(object.required("shape")?, context)?;
    let mut problem = Undercut::new(shape, object.required("radius")?.number(context.budget)?);
    if let Some(node) = object.optional("cutter") {
        problem.cutter = cutter(node, context)?;
    }
    Ok(Problem::Undercut(problem))
}

type CutterReader = fn(&Object, [Rational; 3], &Context) -> Result<Cutter, InputError>;

const CUTTERS: &[(&str, (&[&str], CutterReader))] = &[
    ("ball", (&[], |_, _, _| Ok(Cutter::Ball))),
    ("ellipsoid", (&["axis", "height"], ellipsoid)),
    ("profile", (&["axis", "coefficients"], profile)),
];

fn cutter(node: Node, context: &Context) -> Result<Cutter, InputError> {
    let object = node.object()?;
    let (_, (fields, reader)) = object.required("type")?.choice("type", CUTTERS)?;
    object.allow(&[fields, &["type"]])?;
    let axis = match object.optional("axis") {
        Some(node) => node.numbers(3, "coordinates", context.budget)?,
        None => vec![0.into(), 0.into(), 1.into()],
    };
    reader(&object, std::array::from_fn(|k| axis[k].clone()), context)
}

fn ellipsoid(object: &Object, axis: [Rational; 3], context: &Context) -> Result<Cutter, InputError> {
    Ok(Cutter::Ellipsoid { axis, height: object.required("height")?.number(context.budget)? })
}

fn profile(object: &Object, axis: [Rational; 3], context: &Context) -> Result<Cutter, InputError> {
    let coefficients = object.optional_list("coefficients")?.into_iter().map(|node| node.number(context.budget));
    Ok(Cutter::Profile { axis, coefficients: coefficients.collect::<Result<_, _>>()? })
}

/// The two bounds, rounded outward.
pub(crate) fn printed(radius: &SafeRadius, digits: Digits) -> (String, Option<String>) {
    let print = |bound: &Rational| digits.print(&Enclosure::point(bound));
    let [lo, _] = print(&radius.at_least);
    (lo, radius.at_most.as_ref().map(print).map(|[_, hi]| hi))
}

/// Adds the entries that the answer has.
pub(crate) fn write(result: &mut Value, answer: &Answer, digits: Digits) {
    let sides = |sides: &[Enclosure]| -> Value { sides.iter().map(|side| json!(digits.print(side))).collect() };
    let trim = |trim: &Trim| {
        let enclosure: Value = trim.enclosure.iter().map(|each| sides(each)).collect();
        json!({"closed": trim.closed, "enclosure": enclosure, "path": trim.path})
    };
    let patch =
        |patch: &OffsetPatch| json!({"domain": sides(&patch.domain), "error": patch.error, "points": patch.points});
    if !answer.trims.is_empty() || !answer.patches.is_empty() {
        result["trims"] = answer.trims.iter().map(trim).collect();
        result["patches"] = answer.patches.iter().map(patch).collect();
    }
    if let Some(gouge) = &answer.gouge {
        let place = |location: &Location| sides(&location.parameters);
        let inside = gouge.inside.as_ref().map(place);
        result["gouge"] = json!({"contact": place(&gouge.contact), "center": sides(&gouge.center), "inside": inside});
    }
    if let Some(radius) = &answer.safe_radius {
        result["safe_radius"] = json!(printed(radius, digits));
    }
}
