//! Torn surfaces in JSON.

use verispline_geometry::{Shape, Torn};
use verispline_kernel::Rational;

use super::Fields;
use crate::InputError;
use crate::document::Node;

pub(super) fn read(fields: &Fields) -> Result<Shape, InputError> {
    let (object, budget) = (&fields.object, fields.context.budget);
    let place = |node: Node| -> Result<[Rational; 2], InputError> {
        let both = node.numbers(2, "parameters", budget)?;
        Ok([both[0].clone(), both[1].clone()])
    };
    let polyline = |node: Node| match node.is_object() {
        true => Err(node.error("expected a polyline: a list of points in the surface's domain")),
        false => node.list()?.into_iter().map(place).collect(),
    };
    let tears: Vec<Vec<_>> = object.required("tears")?.list()?.into_iter().map(polyline).collect::<Result<_, _>>()?;
    let mut torn = fields.locate(Torn::new(&fields.spline("surface")?, &tears))?;
    for node in object.optional_list("moves")? {
        let step = Fields { object: node.object()?, context: fields.context };
        step.object.allow(&[&["index", "at", "by"]])?;
        let index = step.object.required("index")?.list_of(2, "indices")?;
        let index = [index[0].count(u32::MAX as usize)?, index[1].count(u32::MAX as usize)?];
        let by = step.object.required("by")?.coordinates(budget)?;
        step.locate(torn.shift(index, &place(step.object.required("at")?)?, &by))?;
    }
    let creases = object.optional_list("creases")?.into_iter().map(|node| node.count(u32::MAX as usize));
    fields.locate(torn.crease(&creases.collect::<Result<Vec<_>, _>>()?))?;
    Ok(Shape::Torn(Box::new(torn)))
}
