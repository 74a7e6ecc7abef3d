//! The fields of a `critical-points` problem.

use verispline_geometry::CriticalPoints;

use crate::budget::Budget;
use crate::document::Object;
use crate::error::unknown;
use crate::{InputError, system};

pub(crate) const FIELDS: &[&str] = &["variables", "domain", "equations", "inequalities", "parameters", "all_levels"];

pub(crate) fn read(object: &Object, budget: &Budget) -> Result<CriticalPoints, InputError> {
    let mut problem = CriticalPoints::new(system::read(object, budget)?);
    let names: Vec<&str> = problem.system.variables.iter().map(String::as_str).collect();
    for node in object.optional_list("parameters")? {
        let name = node.text()?;
        let index = names.iter().position(|known| *known == name.trim());
        problem.parameters.push(index.ok_or_else(|| node.error(unknown("variable", &name, &names)))?);
    }
    if let Some(node) = object.optional("all_levels") {
        problem.all_levels = node.flag()?;
    }
    Ok(problem)
}
