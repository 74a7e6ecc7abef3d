//! Ruled, ringed and swept surfaces in JSON.

use verispline_geometry::{Function, Shape, Sweep, construct};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use super::Fields;
use crate::InputError;
use crate::document::Node;
use crate::equation::{self, Statement};

/// The most control points that a construction may multiply out to.
const MOST_POINTS: usize = 1_000_000;
/// The most that the degrees of its curves may add up to.
const MOST_DEGREES: usize = 256;
/// The least work for a control point. It bounds their memory too, which is not counted otherwise.
const POINT_WORK: usize = 50;

pub(super) fn ruled(fields: &Fields) -> Result<Shape, InputError> {
    let (from, to) = (named(fields, "from")?, named(fields, "to")?);
    check_size(fields, 2, [&from, &to])?;
    fields.locate(Sweep::ruled(&from, &to).map(Shape::Sweep))
}

pub(super) fn ringed(fields: &Fields) -> Result<Shape, InputError> {
    let (center, radius) = (named(fields, "center")?, named(fields, "radius")?);
    let normal = fields.object.optional("normal").map(|node| curve(fields, node)).transpose()?;
    fields.locate(Sweep::ringed(&center, normal.as_ref(), &radius).map(Shape::Sweep))
}

pub(super) fn swept(fields: &Fields) -> Result<Shape, InputError> {
    let (node, path) = (fields.object.required("section")?, named(fields, "path")?);
    if !node.is_object() {
        let texts = if node.is_list() { node.list()? } else { vec![node] };
        let section: Vec<Polynomial> =
            texts.into_iter().map(|text| equation(fields, text)).collect::<Result<_, _>>()?;
        let axes = axes(fields, section.len().clamp(1, 2) + 1)?;
        check_size(fields, 1, axes.iter().chain([&path]))?;
        return fields.locate(Sweep::implicit(&section, &path, &axes).map(Shape::Sweep));
    }
    let section = curve(fields, node)?;
    let axes = axes(fields, section.dimension())?;
    let Some(axes) = axes.get(..section.dimension()) else {
        return Err(node.error(format!("it has {} coordinates, and needs an axis for each", section.dimension())));
    };
    check_size(fields, section.knots()[0].count(), axes.iter().chain([&path]))?;
    let surface =
        construct::swept(&section, &path, axes, &()).map_err(|error| fields.object.node.error(error.cause))?;
    Ok(Shape::Spline(surface))
}

/// Those given, or else the first coordinate axes.
fn axes(fields: &Fields, count: usize) -> Result<Vec<Nurbs<Rational>>, InputError> {
    let Some(list) = fields.object.optional("axes") else {
        let unit = |axis: usize| constant(fields.object.node, &[0, 1, 2].map(|k| i32::from(k == axis).into()));
        return (0..count).map(unit).collect();
    };
    match list.list()? {
        items if items.len() > 3 => Err(list.error("expected at most three axes")),
        items => items.into_iter().map(|node| curve(fields, node)).collect(),
    }
}

fn equation(fields: &Fields, node: Node) -> Result<Polynomial, InputError> {
    match equation::parse(&node.text()?, &["x", "y", "z"].map(str::to_owned), fields.context.budget) {
        Ok(Statement::Equation(Function::Polynomial(polynomial))) => Ok(polynomial),
        Ok(_) => Err(node.error("expected an equation, not an inequality")),
        Err(cause) => Err(node.error(cause)),
    }
}

fn named(fields: &Fields, name: &str) -> Result<Nurbs<Rational>, InputError> {
    curve(fields, fields.object.required(name)?)
}

/// A shape that is one curve, or a constant.
fn curve(fields: &Fields, node: Node) -> Result<Nurbs<Rational>, InputError> {
    let budget = fields.context.budget;
    let curve = match node {
        _ if node.is_list() => constant(node, &node.coordinates(budget)?)?,
        _ if !node.is_object() => constant(node, &[node.number(budget)?])?,
        _ => match super::read(node, fields.context)?.parts()[..] {
            [Shape::Spline(spline)] => spline.clone(),
            [Shape::Point(point)] => constant(node, point.at())?,
            _ => return Err(node.error("expected one spline curve, or a constant")),
        },
    };
    let is_curve = curve.parameters() == 1 && curve.dimension() <= 3;
    if is_curve { Ok(curve) } else { Err(node.error("expected a curve: one parameter, and at most three coordinates")) }
}

fn constant(node: Node, point: &[Rational]) -> Result<Nurbs<Rational>, InputError> {
    construct::constant(point).map_err(|error| node.error(error.to_string()))
}

/// `across` is the number of control points of the section.
fn check_size<'a>(
    fields: &Fields,
    across: usize,
    curves: impl IntoIterator<Item = &'a Nurbs<Rational>>,
) -> Result<(), InputError> {
    let (degrees, pieces) =
        curves.into_iter().fold((0, 0), |(d, p), curve| (d + curve.degrees()[0], p + curve.piece_count()));
    let points = ((degrees + 1) * pieces).saturating_mul(across);
    if degrees > MOST_DEGREES || points > MOST_POINTS {
        let cause =
            format!("it is past the limit of {MOST_POINTS} control points, or of degrees that sum to {MOST_DEGREES}");
        return Err(fields.object.node.error(cause));
    }
    fields.locate(fields.spend((points * (POINT_WORK + degrees)) as u64))
}
