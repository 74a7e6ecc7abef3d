//! Shapes in JSON.

mod blend;
mod construction;
mod effort;
mod file;
mod sweep;
mod torn;
pub(crate) mod writer;

use verispline_geometry::{Cone, Cylinder, Plane, Position, ProblemError, Shape, Sphere, Torus};
use verispline_kernel::Rational;

use self::effort::Effort;
use crate::document::{Node, Object};
use crate::query::Context;
use crate::{InputError, closure, selection, spline};

type Reader = fn(&Fields) -> Result<Shape, InputError>;

/// Each `type`, with its own fields and their reader.
const TYPES: &[(&str, (&[&str], Reader))] = &[
    ("spline", (spline::FIELDS, spline)),
    ("point", (&["at"], point)),
    ("plane", (&["point", "normal"], plane)),
    ("sphere", (&["center", "radius"], sphere)),
    ("cylinder", (&["point", "axis", "radius"], cylinder)),
    ("cone", (&["apex", "axis", "slope"], cone)),
    ("torus", (&["center", "axis", "major", "minor"], torus)),
    ("ruled", (&["from", "to"], sweep::ruled)),
    ("ringed", (&["center", "normal", "radius"], sweep::ringed)),
    ("swept", (&["section", "path", "axes"], sweep::swept)),
    ("model", (&["shapes"], model)),
    ("file", (&["path", "index"], |fields| file::read(&fields.object, fields.context))),
];

/// The fields that every shape may have.
pub(crate) const COMMON_FIELDS: &[&str] = &["type", "name", "comment"];

/// The fields of a type whose fields are all numbers and points.
pub(crate) fn primitive_fields(kind: &str) -> Option<&'static [&'static str]> {
    let (_, (fields, _)) = TYPES.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind))?;
    ["point", "plane", "sphere", "cylinder", "cone", "torus"].contains(&&*kind.to_lowercase()).then_some(fields)
}

pub(crate) fn read(node: Node, context: &Context) -> Result<Shape, InputError> {
    let object = node.object()?;
    let (kind, (fields, reader)) = object.required("type")?.choice("type", &[TYPES, construction::TYPES].concat())?;
    object.allow(&[fields, COMMON_FIELDS])?;
    reader(&Fields { object, context, effort: Effort::of(kind) })
}

struct Fields<'a> {
    object: Object<'a>,
    context: &'a Context<'a>,
    effort: Effort,
}

impl Fields<'_> {
    fn number(&self, name: &str) -> Result<Rational, InputError> {
        self.object.required(name)?.number(self.context.budget)
    }

    fn vector(&self, name: &str) -> Result<[Rational; 3], InputError> {
        let mut coordinates = self.object.required(name)?.numbers(3, "coordinates", self.context.budget)?;
        Ok(std::array::from_fn(|index| std::mem::take(&mut coordinates[index])))
    }

    /// Counts a step against the limit that all constructions share.
    fn spend(&self, products: u64) -> Result<(), ProblemError> {
        self.context.budget.construct(products).map_err(|cause| ProblemError::new("", cause))
    }

    fn locate<T>(&self, shape: Result<T, ProblemError>) -> Result<T, InputError> {
        shape.map_err(|error| self.object.optional(&error.place).unwrap_or(self.object.node).error(error.cause))
    }
}

fn spline(fields: &Fields) -> Result<Shape, InputError> {
    let Fields { object, context, .. } = fields;
    let shape = Shape::Spline(spline::read(object, context.budget)?);
    // The shapes of a file of shapes are checked when they are chosen, under their names there.
    if context.parent.is_none() {
        for note in closure::notes(&shape) {
            context.notes.about("", || object.node.path(), note);
        }
    }
    Ok(shape)
}

fn model(fields: &Fields) -> Result<Shape, InputError> {
    let list = fields.object.required("shapes")?;
    let shapes = list.list()?.into_iter().map(|node| read(node, fields.context)).collect::<Result<Vec<_>, _>>()?;
    if shapes.is_empty() { Err(list.error("a model needs at least one shape")) } else { Ok(selection::model(shapes)) }
}

fn point(fields: &Fields) -> Result<Shape, InputError> {
    fields.locate(Position::new(fields.object.required("at")?.coordinates(fields.context.budget)?).map(Shape::Point))
}

fn plane(fields: &Fields) -> Result<Shape, InputError> {
    fields.locate(Plane::new(fields.vector("point")?, fields.vector("normal")?).map(Shape::Plane))
}

fn sphere(fields: &Fields) -> Result<Shape, InputError> {
    fields.locate(Sphere::new(fields.vector("center")?, fields.number("radius")?).map(Shape::Sphere))
}

fn cylinder(fields: &Fields) -> Result<Shape, InputError> {
    let cylinder = Cylinder::new(fields.vector("point")?, fields.vector("axis")?, fields.number("radius")?);
    fields.locate(cylinder.map(Shape::Cylinder))
}

fn cone(fields: &Fields) -> Result<Shape, InputError> {
    fields.locate(Cone::new(fields.vector("apex")?, fields.vector("axis")?, fields.number("slope")?).map(Shape::Cone))
}

fn torus(fields: &Fields) -> Result<Shape, InputError> {
    let (center, axis) = (fields.vector("center")?, fields.vector("axis")?);
    fields.locate(Torus::new(center, axis, fields.number("major")?, fields.number("minor")?).map(Shape::Torus))
}
