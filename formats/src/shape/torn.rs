//! Torn surfaces in JSON.

use verispline_geometry::{Shape, Torn};
use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs};

use super::Fields;
use crate::InputError;
use crate::document::Node;

/// Each piece of a tear is cut exactly by the knot lines and by the other tears.
const PIECE_WORK: u64 = 20_000;

pub(super) fn read(fields: &Fields) -> Result<Shape, InputError> {
    let (object, budget) = (&fields.object, fields.context.budget);
    let place = |node: Node| -> Result<[Rational; 2], InputError> {
        let both = node.numbers(2, "parameters", budget)?;
        Ok([both[0].clone(), both[1].clone()])
    };
    let tear = |node: Node| {
        if !node.is_list() {
            return fields.operand(node);
        }
        let points: Vec<_> = node.list()?.into_iter().map(|at| place(at).map(Vec::from)).collect::<Result<_, _>>()?;
        let last = points.len().checked_sub(1).filter(|&last| last > 0);
        let last = last.ok_or_else(|| node.error("a polyline needs two or more points"))?;
        let knots = Knots::new(1, [0].into_iter().chain(0..=last).chain([last]));
        knots.and_then(|knots| Nurbs::new(vec![knots], &points, None)).map_err(|error| node.error(error.to_string()))
    };
    let tears: Vec<_> = object.required("tears")?.list()?.into_iter().map(tear).collect::<Result<_, _>>()?;
    let surface = fields.spline("surface")?;
    let pieces: usize = tears.iter().map(Nurbs::piece_count).sum();
    fields.locate(fields.spend(fields.effort.of_result(&surface).saturating_add(pieces as u64 * PIECE_WORK)))?;
    let mut torn = fields.locate(Torn::new(&surface, &tears, &()))?;
    for node in object.optional_list("moves")? {
        let step = Fields { object: node.object()?, ..*fields };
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
