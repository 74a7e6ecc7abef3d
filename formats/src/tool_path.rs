//! The `tool_path` of a `curvature-regions` problem.

use verispline_geometry::{Isocurves, ToolPath};

use crate::InputError;
use crate::budget::Budget;
use crate::document::Node;

pub(crate) fn read(node: Node, budget: &Budget) -> Result<ToolPath, InputError> {
    let object = node.object()?;
    object.allow(&[&["radius", "along", "at", "passes"]])?;
    let isocurves = match (object.optional("at"), object.optional("passes")) {
        (Some(at), None) => {
            Isocurves::At(at.list()?.into_iter().map(|each| each.number(budget)).collect::<Result<_, _>>()?)
        }
        (None, Some(passes)) => Isocurves::Count(passes.count(usize::MAX)?),
        _ => {
            return Err(node.error(r#"give either "at", the values of the fixed parameter, or "passes", their number"#));
        }
    };
    let along = object.optional("along").map_or(Ok(0), |along| along.count(1))?;
    Ok(ToolPath::new(object.required("radius")?.number(budget)?, along, isocurves))
}
