//! The fields of `bisector` and `voronoi-cell` problems.

use verispline_geometry::{Bisector, Problem, VoronoiCell};
use verispline_kernel::Enclosure;

use crate::document::{Node, Object};
use crate::query::Context;
use crate::{InputError, shape, system};

pub(crate) const BISECTOR_FIELDS: &[&str] = &["a", "b", "box", "trim"];
pub(crate) const CELL_FIELDS: &[&str] = &["base", "others", "box"];

fn region(object: &Object, dimension: usize, context: &Context) -> Result<Vec<Enclosure>, InputError> {
    let side = |range: Node| {
        let ends = range.numbers(2, "numbers, lo and hi", context.budget)?;
        system::side(&ends[0], &ends[1]).map_err(|cause| range.error(cause))
    };
    object.required("box")?.list_of(dimension, "[lo, hi], one for each coordinate")?.into_iter().map(side).collect()
}

pub(crate) fn bisector(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let shape = |name| shape::read(object.required(name)?, context);
    let mut problem = Bisector::new(shape("a")?, shape("b")?, region(object, 2, context)?);
    if let Some(node) = object.optional("trim") {
        problem.trim = node.flag()?;
    }
    Ok(Problem::Bisector(problem))
}

pub(crate) fn cell(object: &Object, context: &Context) -> Result<Problem, InputError> {
    let base = shape::read(object.required("base")?, context)?;
    let others = object.required("others")?.list()?.into_iter().map(|node| shape::read(node, context));
    Ok(Problem::VoronoiCell(VoronoiCell::new(base, others.collect::<Result<_, _>>()?, region(object, 3, context)?)))
}
