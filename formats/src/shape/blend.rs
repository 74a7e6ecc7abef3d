//! Blends in JSON.

use verispline_geometry::Shape;
use verispline_geometry::construct::{self, CrossTangent, Rail};

use super::Fields;
use crate::InputError;

type Reader = fn(&Fields) -> Result<CrossTangent, InputError>;

/// Each `tangent`, with its own fields and their reader.
const TANGENTS: &[(&str, (&[&str], Reader))] = &[
    ("toward", (&[], |_| Ok(CrossTangent::Toward))),
    ("perpendicular", (&[], |_| Ok(CrossTangent::Perpendicular))),
    ("domain-normal", (&[], |_| Ok(CrossTangent::DomainNormal))),
    ("guide", (&["guide"], |fields| fields.spline("guide").map(CrossTangent::Guide))),
    ("combination", (&["combination"], |fields| fields.spline("combination").map(CrossTangent::Combination))),
];

pub(super) fn read(fields: &Fields) -> Result<Shape, InputError> {
    let side = |name| fields.object.required(name)?.object().map(|object| Fields { object, ..*fields });
    let (from, to) = (side("from")?, side("to")?);
    match construct::blend(&rail(&from)?, &rail(&to)?, &()) {
        Err(mut error) if error.place.contains('.') => {
            let (side, field) = error.place.split_once('.').unwrap_or_default();
            let side = if side == "from" { from } else { to };
            error.place = field.to_owned();
            side.locate(Err(error))
        }
        blend => fields.built(blend),
    }
}

fn rail(fields: &Fields) -> Result<Rail, InputError> {
    let object = &fields.object;
    let (_, (own, tangent)) =
        object.optional("tangent").map_or(Ok(TANGENTS[0]), |node| node.choice("tangent", TANGENTS))?;
    object.allow(&[&["surface", "curve", "tangent", "normalize", "scale"], own])?;
    let mut rail = Rail::new(fields.spline("surface")?, fields.spline("curve")?, tangent(fields)?);
    rail.normalize = object.optional("normalize").map(|node| node.number(fields.context.budget)).transpose()?;
    rail.scale = object.optional("scale").map(|node| fields.operand(node)).transpose()?;
    Ok(rail)
}
