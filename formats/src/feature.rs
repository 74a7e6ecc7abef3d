//! The everyday questions about one shape, in JSON.

use verispline_geometry::{Feature, Problem};
use verispline_kernel::Rational;

use crate::document::Object;
use crate::query::Context;
use crate::{InputError, shape};

pub(crate) fn of_shape(feature: Feature, object: &Object, context: &Context) -> Result<Problem, InputError> {
    Ok(Problem::Feature { shape: shape::read(object.required("shape")?, context)?, feature })
}

fn vector(name: &str, object: &Object, context: &Context) -> Result<Vec<Rational>, InputError> {
    object.required(name)?.coordinates(context.budget)
}

pub(crate) fn contour(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let up = Ok([0, 0, 1].map(Rational::from).to_vec());
    let normal = object.optional("normal").map_or(up, |node| node.coordinates(context.budget))?;
    let list = object.required("levels")?;
    let nodes = if list.is_list() { list.list()? } else { vec![list] };
    let levels = nodes.into_iter().map(|node| node.number(context.budget)).collect::<Result<_, _>>()?;
    of_shape(Feature::Contour { normal, levels }, object, context)
}

pub(crate) fn silhouette(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let feature = match (object.optional("eye"), object.optional("direction")) {
        (Some(eye), None) => Feature::Silhouette { eye: eye.coordinates(context.budget)? },
        (None, Some(node)) => {
            Feature::Isocline { direction: node.coordinates(context.budget)?, signed_square: 0.into() }
        }
        _ => return Err(object.node.error("give either an \"eye\" or a \"direction\"")),
    };
    of_shape(feature, object, context)
}

pub(crate) fn isocline(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let signed_square = match (object.optional("cosine"), object.optional("angle")) {
        (Some(node), None) => Some(node.number(context.budget)?)
            .filter(|cosine| *cosine > -1 && *cosine < 1)
            .map(|cosine| cosine.clone().abs() * cosine)
            .ok_or_else(|| node.error("it must lie strictly between -1 and 1"))?,
        (None, Some(node)) => {
            let angle = node.number(context.budget)?;
            let index = [30, 45, 60, 90, 120, 135, 150].into_iter().position(|exact| angle == exact);
            let cause = "only 30, 45, 60, 90, 120, 135 and 150 degrees are exact; give another as a \"cosine\"";
            Rational::from((3 - index.ok_or_else(|| node.error(cause))? as i32, 4))
        }
        _ => return Err(object.node.error("give either a \"cosine\" or an \"angle\"")),
    };
    of_shape(Feature::Isocline { direction: vector("direction", object, context)?, signed_square }, object, context)
}

pub(crate) fn ray(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let (origin, direction) = (vector("origin", object, context)?, vector("direction", object, context)?);
    of_shape(Feature::Ray { origin, direction }, object, context)
}

pub(crate) fn point_in_curve(object: &Object, context: &Context) -> Result<Problem, InputError> {
    of_shape(Feature::Winding(vector("point", object, context)?), object, context)
}
