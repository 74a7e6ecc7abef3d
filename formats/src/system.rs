//! The fields of a system of equations.

use verispline_geometry::{Constraint, Function, System};
use verispline_kernel::{Enclosure, Rational};

use crate::InputError;
use crate::budget::{Budget, VARIABLES};
use crate::document::{Node, Object};
use crate::equation::{self, Statement};
use crate::error::quoted;

pub(crate) const FIELDS: &[&str] = &["variables", "domain", "equations", "inequalities"];

pub(crate) fn read(object: &Object, budget: &Budget) -> Result<System, InputError> {
    let mut system = System::default();
    let variables = object.required("variables")?;
    system.variables = variables.list()?.into_iter().map(Node::text).collect::<Result<_, _>>()?;
    check_variables(&system.variables).map_err(|cause| variables.error(cause))?;
    for range in object.required("domain")?.list_of(system.variables.len(), "[lo, hi], one for each variable")? {
        let ends = range.numbers(2, "numbers, lo and hi", budget)?;
        system.domain.push(side(&ends[0], &ends[1]).map_err(|cause| range.error(cause))?);
    }
    for node in object.required("equations")?.list()? {
        system.equations.push(read_equation(node, &system.variables, budget)?);
    }
    for node in object.optional_list("inequalities")? {
        system.inequalities.extend(read_inequalities(node, &system.variables, budget)?);
    }
    Ok(system)
}

pub(crate) fn check_variables(names: &[String]) -> Result<(), String> {
    if names.is_empty() {
        return Err("there must be at least one variable".to_owned());
    } else if names.len() > VARIABLES {
        return Err(format!("{} variables are past the limit of {VARIABLES}", names.len()));
    }
    for (index, name) in names.iter().enumerate() {
        if !equation::is_name(name) {
            return Err(format!("{} is not a name: use a letter, then letters, digits or _", quoted(name)));
        } else if names[..index].contains(name) {
            return Err(format!("the variable {} is given twice", quoted(name)));
        }
    }
    Ok(())
}

pub(crate) fn side(lo: &Rational, hi: &Rational) -> Result<Enclosure, &'static str> {
    if lo <= hi { Ok(Enclosure::new(lo, hi)) } else { Err("the range is empty: its lower end is above its upper end") }
}

fn read_statement(node: Node, variables: &[String], budget: &Budget) -> Result<Statement, InputError> {
    equation::parse(&node.text()?, variables, budget).map_err(|cause| node.error(cause))
}

fn read_equation(node: Node, variables: &[String], budget: &Budget) -> Result<Function, InputError> {
    match read_statement(node, variables, budget)? {
        Statement::Equation(function) => Ok(function),
        Statement::Inequalities(_) => Err(node.error("this is an inequality; move it to \"inequalities\"")),
    }
}

fn read_inequalities(node: Node, variables: &[String], budget: &Budget) -> Result<Vec<Constraint>, InputError> {
    match read_statement(node, variables, budget)? {
        Statement::Inequalities(chain) => Ok(chain),
        Statement::Equation(_) => Err(node.error("an inequality needs one of >=, <=, > and <")),
    }
}
